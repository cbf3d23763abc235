/* Batches, the census by word, explanations and one more sentinel, between pages that fault. */
#include "harness.h"

#include <dbwt.h>

static void a_batch(void) {
    static const uint64_t ends[] = {6, 6, 12};
    const dbwt_word words = DBWT_WORD(DBWT_ENCODING_BYTES, INPUT(char, "annnaabanana", 12), 12);
    uint64_t *counts = OUTPUT(uint64_t, 3);
    CHECK(dbwt_count_nice_positions(&words, INPUT(uint64_t, ends, 2), counts, 2, NULL) ==
          DBWT_INVALID_ARGUMENT);
    CHECK(counts[0] == UNWRITTEN);
    CHECK(dbwt_count_nice_positions(&words, INPUT(uint64_t, ends, 3), counts, 3, NULL) == DBWT_OK);
    CHECK(counts[0] == 2 && counts[1] == 1 && counts[2] == 0);
    counts = OUTPUT(uint64_t, 2);
    CHECK(dbwt_count_nice_positions(&words, NULL, counts, 2, NULL) == DBWT_OK);
    CHECK(counts[0] == 2 && counts[1] == 0);
    CHECK(dbwt_count_nice_positions(&words, counts, counts, 2, NULL) == DBWT_INVALID_ARGUMENT);
}

static void a_census_by_word(void) {
    uint8_t *counts = OUTPUT(uint8_t, 3);
    CHECK(dbwt_census_by_word(2, 4, 14, counts, 3, NULL) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_census_by_word(2, 4, 13, counts, 3, NULL) == DBWT_OK);
    CHECK(counts[1] == 2 && counts[2] == 1);
}

static void an_explanation(uint32_t format, const char *start) {
    const dbwt_word word = DBWT_WORD(DBWT_ENCODING_BYTES, INPUT(char, "annnaa", 6), 6);
    uint64_t length = 0;
    CHECK(dbwt_explain(&word, 2, format, NULL, 0, &length, NULL) == DBWT_OK);
    const uint64_t whole = length;
    char *text = OUTPUT(char, whole - 1);
    CHECK(dbwt_explain(&word, 2, format, text, whole - 1, &length, NULL) == DBWT_OUTPUT_TOO_SMALL);
    text = OUTPUT(char, length);
    CHECK(dbwt_explain(&word, 2, format, text, whole, &length, NULL) == DBWT_OK && length == whole);
    CHECK(memcmp(text, start, strlen(start)) == 0 && text[whole - 1] == '\n');
    CHECK(dbwt_explain(&word, 8, format, NULL, 0, &length, NULL) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_explain(&word, 2, 9, NULL, 0, &length, NULL) == DBWT_INVALID_ARGUMENT);
}

static int32_t mark(void *marks, const uint64_t *positions, size_t count) {
    for (size_t i = 0; i < count; i++) {
        *(unsigned *)marks |= 1U << positions[i];
    }
    return 0;
}

static void one_more_sentinel(void) {
    const dbwt_word column = DBWT_WORD(DBWT_ENCODING_BYTES, INPUT(char, "annnaa", 6), 6);
    dbwt_options options = DBWT_OPTIONS_INIT;
    options.flags = DBWT_NAMED_SENTINEL;
    options.sentinel_symbol = '$';
    uint64_t minimum = 0;
    uint64_t preferred = 0;
    CHECK(dbwt_workspace_size(&column, DBWT_TASK_COLLECTION_POSITIONS, &minimum, &preferred,
                              &options) == DBWT_OK);
    options.workspace = OUTPUT(char, minimum);
    options.workspace_size = minimum;
    unsigned marks = 0;
    CHECK(dbwt_stream_collection_nice_positions(&column, mark, &marks, &options) == DBWT_OK);
    CHECK(marks == (1U << 3 | 1U << 7));
    CHECK(dbwt_stream_collection_nice_positions(&column, NULL, NULL, NULL) ==
          DBWT_INVALID_ARGUMENT);
}

static void suite(void) {
    a_batch();
    a_census_by_word();
    an_explanation(DBWT_EXPLAIN_TEXT, "word          annnaa (n = 6)\n");
    an_explanation(DBWT_EXPLAIN_SVG, "<svg ");
    one_more_sentinel();
}

int main(void) { return run_on_both_sides(suite); }
