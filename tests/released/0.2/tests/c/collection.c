/* The functions on BWTs of several strings, with buffers between pages that fault. */
#include "harness.h"

#include <dbwt.h>

static void strings_come_back(const dbwt_word *column) {
    uint64_t *numbers = OUTPUT(uint64_t, 2);
    CHECK(dbwt_check_collection(column, numbers, numbers + 1, NULL) == DBWT_OK);
    CHECK(numbers[0] == 3 && numbers[1] == 0);

    uint64_t count = 0;
    CHECK(dbwt_string_lengths(column, NULL, 0, &count, NULL) == DBWT_OK && count == 3);
    uint64_t *lengths = OUTPUT(uint64_t, 3);
    count = 0;
    CHECK(dbwt_string_lengths(column, lengths, 2, &count, NULL) == DBWT_OUTPUT_TOO_SMALL);
    CHECK(count == 3 && lengths[0] == UNWRITTEN);
    CHECK(dbwt_string_lengths(column, lengths, 3, &count, NULL) == DBWT_OK);
    CHECK(lengths[0] == 2 && lengths[1] == 0 && lengths[2] == 2);

    char *text = OUTPUT(char, 7);
    CHECK(dbwt_invert_collection(column, 0, UINT64_MAX, text, 6, &count, NULL) ==
          DBWT_OUTPUT_TOO_SMALL);
    CHECK(count == 7 && (uint8_t)text[0] == 0xAB);
    CHECK(dbwt_invert_collection(column, 0, UINT64_MAX, text, 7, &count, NULL) == DBWT_OK);
    CHECK(count == 7 && memcmp(text, "AC$$CA$", 7) == 0);

    CHECK(dbwt_invert_collection(column, 1, 5, NULL, 0, &count, NULL) == DBWT_OUTPUT_TOO_SMALL);
    text = OUTPUT(char, count);
    CHECK(dbwt_invert_collection(column, 1, 5, text, count, &count, NULL) == DBWT_OK);
    CHECK(count == 4 && memcmp(text, "$CA$", 4) == 0);
    CHECK(dbwt_invert_collection(column, 3, 1, NULL, 0, &count, NULL) == DBWT_OK && count == 0);
    CHECK(dbwt_invert_collection(column, 4, 1, text, 4, &count, NULL) == DBWT_INVALID_ARGUMENT);
}

static void the_minimum_workspace_is_enough(const dbwt_word *column, uint32_t engine) {
    for (uint32_t task = DBWT_TASK_CHECK_COLLECTION; task <= DBWT_TASK_INVERT_COLLECTION; task++) {
        dbwt_options options = DBWT_OPTIONS_INIT;
        options.engine = engine;
        uint64_t minimum = 0;
        uint64_t preferred = 0;
        CHECK(dbwt_workspace_size(column, task, &minimum, &preferred, &options) == DBWT_OK);
        options.workspace = OUTPUT(char, minimum);
        for (options.workspace_size = minimum - 1; options.workspace_size <= minimum;
             options.workspace_size++) {
            uint64_t numbers[2];
            char text[7];
            const dbwt_status status =
                task == DBWT_TASK_CHECK_COLLECTION
                    ? dbwt_check_collection(column, numbers, numbers + 1, &options)
                    : dbwt_invert_collection(column, 0, 3, text, 7, numbers, &options);
            CHECK(status ==
                  (options.workspace_size < minimum ? DBWT_WORKSPACE_TOO_SMALL : DBWT_OK));
        }
    }
}

static void a_column_that_is_no_bwt(void) {
    const dbwt_word column = DBWT_WORD(DBWT_ENCODING_BYTES, INPUT(char, "$$CCAA", 6), 6);
    uint64_t strings = 0;
    uint64_t unreached = 0;
    CHECK(dbwt_check_collection(&column, &strings, &unreached, NULL) == DBWT_OK);
    CHECK(strings == 2 && unreached == 4);
    uint64_t *output = OUTPUT(uint64_t, 2);
    CHECK(dbwt_string_lengths(&column, output, 2, &strings, NULL) == DBWT_NOT_NICE);
    CHECK(dbwt_invert_collection(&column, 0, 1, output, 6, &strings, NULL) == DBWT_NOT_NICE);
    CHECK(output[0] == UNWRITTEN && output[1] == UNWRITTEN);

    dbwt_options options = DBWT_OPTIONS_INIT;
    options.flags = DBWT_SENTINEL_LAST;
    CHECK(dbwt_check_collection(&column, &strings, &unreached, &options) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_check_collection(&column, &strings, &strings, NULL) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_check_collection(&column, NULL, &unreached, NULL) == DBWT_INVALID_ARGUMENT);
}

static void suite(void) {
    static const uint64_t ones[] = {1, 1, 1, 1, 1, 1, 1};
    const char *symbols = INPUT(char, "C$AC$A$", 7);
    const dbwt_word columns[] = {DBWT_WORD(DBWT_ENCODING_BYTES, symbols, 7),
                                 DBWT_RUNS(symbols, INPUT(uint64_t, ones, 7), 7)};
    for (size_t i = 0; i < 2; i++) {
        strings_come_back(&columns[i]);
        the_minimum_workspace_is_enough(&columns[i], DBWT_ENGINE_AUTO);
        the_minimum_workspace_is_enough(&columns[i], DBWT_ENGINE_RUNS);
    }
    a_column_that_is_no_bwt();
}

int main(void) { return run_on_both_sides(suite); }
