/* The contract of dbwt.h: answers, statuses, and no access outside a buffer. */
#include "harness.h"

#include <dbwt.h>

#define EQUAL(items, ...)                                                                          \
    (memcmp(items, (const uint64_t[]){__VA_ARGS__}, sizeof((const uint64_t[]){__VA_ARGS__})) == 0)

static const dbwt_options defaults = DBWT_OPTIONS_INIT;

static const dbwt_word *encoded(uint32_t encoding, const void *symbols, uint64_t length) {
    uint64_t size = 0;
    CHECK(dbwt_encoded_size(encoding, length, &size) == DBWT_OK);
    const dbwt_word word = DBWT_WORD(encoding, INPUT(uint8_t, symbols, size), length);
    return INPUT(dbwt_word, &word, 1);
}

static const dbwt_word *spelled(const char *text) {
    return encoded(DBWT_ENCODING_BYTES, text, strlen(text));
}

/* The nice positions of annnaa under these options, or of an equal word. */
static dbwt_status search(const dbwt_word *word, const dbwt_options *options, uint64_t **positions,
                          uint64_t *count) {
    *positions = OUTPUT(uint64_t, 3);
    return dbwt_find_nice_positions(word, *positions, 3, count, INPUT(dbwt_options, options, 1));
}

static void about(void) {
    CHECK(dbwt_version() == DBWT_VERSION && strchr(dbwt_version_string(), '.') != NULL);
    for (dbwt_status a = -1; a <= DBWT_NOT_JUDGED; a++) {
        for (dbwt_status b = -1; b < a; b++) {
            CHECK(strcmp(dbwt_status_message(a), dbwt_status_message(b)) != 0);
        }
    }
    CHECK(dbwt_max_nice_positions(0) == 1 && dbwt_max_nice_positions(7) == 4);
    CHECK(dbwt_max_nice_positions(UINT64_MAX) == UINT64_C(1) << 63);
}

static void outputs_of_every_size(void) {
    const uint8_t *word = INPUT(uint8_t, "annnaa", 6);
    uint64_t *count = OUTPUT(uint64_t, 1);
    uint64_t *three = OUTPUT(uint64_t, 3);
    uint64_t *one = OUTPUT(uint64_t, 1);
    CHECK(dbwt_nice_positions(word, 6, three, 3, count, NULL) == DBWT_OK);
    CHECK(*count == 2 && EQUAL(three, 3, 7, UNWRITTEN));
    CHECK(dbwt_nice_positions(word, 6, one, 1, count, NULL) == DBWT_OUTPUT_TOO_SMALL &&
          *count == 2 && *one == 3);
    CHECK(dbwt_nice_positions(word, 6, one, 0, count, NULL) == DBWT_OUTPUT_TOO_SMALL &&
          *count == 2);
    CHECK(dbwt_nice_positions(word, 6, NULL, 0, count, NULL) == DBWT_OK && *count == 2);
    CHECK(dbwt_nice_positions(NULL, 0, one, 1, count, NULL) == DBWT_OK && *count == 1 && *one == 1);
    CHECK(dbwt_nice_positions(INPUT(uint8_t, "banana", 6), 6, one, 1, count, NULL) == DBWT_OK &&
          *count == 0);
}

static void bad_pointers(void) {
    uint64_t *memory = OUTPUT(uint64_t, 8);
    uint64_t *odd = (uint64_t *)(void *)((char *)memory + 4);
    const uint8_t *word = INPUT(uint8_t, "annnaa", 6);
    uint64_t count = 99;
    CHECK(dbwt_nice_positions(NULL, 6, memory, 3, &count, NULL) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_nice_positions(word, 6, NULL, 3, &count, NULL) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_nice_positions(word, 6, memory, 3, NULL, NULL) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_nice_positions(word, 6, odd, 3, &count, NULL) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_nice_positions(word, 6, NULL, 0, odd, NULL) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_nice_positions(word, 6, memory, SIZE_MAX, &count, NULL) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_nice_positions(word, SIZE_MAX, memory, 3, &count, NULL) == DBWT_TOO_LARGE);
    CHECK(dbwt_nice_positions(word, 6, memory, 3, memory + 2, NULL) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_nice_positions((uint8_t *)memory + 23, 6, memory, 3, &count, NULL) ==
          DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_nice_positions(word, 6, NULL, 0, &count, (dbwt_options *)(void *)odd) ==
          DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_find_nice_positions(NULL, memory, 3, &count, NULL) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_stream_nice_positions(spelled("a"), NULL, NULL, NULL) == DBWT_INVALID_ARGUMENT);

    dbwt_options options = defaults;
    options.workspace_size = 32;
    void *workspaces[] = {NULL, odd, memory + 2};
    for (size_t i = 0; i < 3; i++) {
        options.workspace = workspaces[i];
        CHECK(dbwt_nice_positions(word, 6, memory, 3, &count, &options) == DBWT_INVALID_ARGUMENT);
    }
    const dbwt_word in_place = DBWT_WORD(DBWT_ENCODING_BYTES, memory, 6);
    CHECK(dbwt_invert(&in_place, 7, memory, 6, NULL) == DBWT_INVALID_ARGUMENT);
    options = defaults;
    options.message = (char *)memory;
    options.message_size = 8;
    CHECK(dbwt_test_position(&in_place, 1, &options) == DBWT_NOT_NICE);
    CHECK(count == 99 && EQUAL(memory, UNWRITTEN, UNWRITTEN, UNWRITTEN, UNWRITTEN));
    /* Buffers that only touch do not overlap. */
    CHECK(dbwt_nice_positions((uint8_t *)memory + 32, 6, memory, 3, memory + 3, NULL) == DBWT_OK);
}

static void options_known_and_unknown(void) {
    const dbwt_word *word = spelled("annnaa");
    uint64_t *found = NULL;
    uint64_t count = 0;
    dbwt_options options = defaults;
    for (options.engine = 0; options.engine <= DBWT_ENGINE_RUNS; options.engine++) {
        CHECK(search(word, &options, &found, &count) == DBWT_OK && EQUAL(found, 3, 7, UNWRITTEN));
    }
    options.message = OUTPUT(char, 8);
    options.message_size = 8;
    CHECK(search(word, &options, &found, &count) == DBWT_INVALID_ARGUMENT);
    CHECK(strcmp(options.message, "unknown") == 0);

    options = defaults;
    options.flags = 4;
    CHECK(search(word, &options, &found, &count) == DBWT_INVALID_ARGUMENT);
    options.flags = DBWT_SENTINEL_LAST;
    CHECK(search(spelled("TGCATAA"), &options, &found, &count) == DBWT_OK &&
          EQUAL(found, 5, 7, UNWRITTEN));
    options.flags = DBWT_PRIMARY_INDEX;
    options.range_count = 6;
    CHECK(search(word, &options, &found, &count) == DBWT_OK && EQUAL(found, 2, UNWRITTEN));
    options.range_start = 3;
    options.range_count = UINT64_MAX;
    CHECK(search(word, &options, &found, &count) == DBWT_OK && EQUAL(found, 6, UNWRITTEN));
    options.range_start = 7;
    CHECK(search(word, &options, &found, &count) == DBWT_INVALID_ARGUMENT);

    struct {
        dbwt_options known;
        uint64_t future;
    } larger = {DBWT_OPTIONS_INIT, 0};
    larger.known.struct_size = sizeof larger;
    CHECK(dbwt_test_position(word, 3, &larger.known) == DBWT_OK);
    larger.future = 1;
    larger.known.message = OUTPUT(char, 9);
    larger.known.message_size = 9;
    CHECK(dbwt_test_position(word, 3, &larger.known) == DBWT_INVALID_ARGUMENT);
    CHECK(strcmp(larger.known.message, "a struct") == 0);
    const uint32_t sizes[] = {8, 20, UINT32_MAX - 7};
    for (size_t i = 0; i < 3; i++) {
        options = defaults;
        options.struct_size = sizes[i];
        CHECK(search(word, &options, &found, &count) == DBWT_INVALID_ARGUMENT);
    }
}

static void encodings_true_and_false(void) {
    const uint16_t wide[] = {1, 256, 256, 256, 1, 1};
    const uint32_t wider[] = {2, 1U << 31, 1U << 31, 1U << 31, 2, 2};
    const uint8_t packed[] = {0xFC, 0xF0};
    const uint32_t bwa = 0x3F000000;
    uint32_t blocks[17] = {0};
    const uint64_t totals[] = {3, 0, 0, 3};
    blocks[8] = bwa;
    memcpy(blocks + 9, totals, sizeof totals);
    const uint64_t lengths[] = {1, 3, 2};
    const dbwt_word runs = DBWT_RUNS(INPUT(char, "ana", 3), INPUT(uint64_t, lengths, 3), 3);
    const dbwt_word *words[] = {
        encoded(DBWT_ENCODING_U16, wide, 6),          encoded(DBWT_ENCODING_U32, wider, 6),
        encoded(DBWT_ENCODING_PACKED, packed, 6),     encoded(DBWT_ENCODING_BWA_PACKED, &bwa, 6),
        encoded(DBWT_ENCODING_BWA_BLOCKS, blocks, 6), &runs};
    uint64_t *found = NULL;
    uint64_t count = 0;
    for (size_t i = 0; i < 6; i++) {
        CHECK(search(words[i], &defaults, &found, &count) == DBWT_OK &&
              EQUAL(found, 3, 7, UNWRITTEN));
    }
    uint16_t *text = OUTPUT(uint16_t, 6);
    CHECK(dbwt_invert(words[0], 7, text, 6, NULL) == DBWT_OK && text[0] == 256 && text[5] == 1);

    blocks[9]++;
    CHECK(dbwt_test_position(encoded(DBWT_ENCODING_BWA_BLOCKS, blocks, 6), 3, NULL) ==
          DBWT_INVALID_WORD);
    dbwt_word lie = runs;
    lie.struct_size = sizeof(dbwt_word *);
    CHECK(dbwt_test_position(&lie, 1, NULL) == DBWT_INVALID_ARGUMENT);
    lie = runs;
    lie.length = 7;
    CHECK(dbwt_test_position(&lie, 3, NULL) == DBWT_INVALID_WORD);
    lie.length = 6;
    lie.run_lengths = (const uint64_t[]){UINT64_MAX, 5, 2};
    CHECK(dbwt_test_position(&lie, 3, NULL) == DBWT_INVALID_WORD);
    lie.encoding = DBWT_ENCODING_BYTES;
    CHECK(dbwt_test_position(&lie, 3, NULL) == DBWT_INVALID_ARGUMENT);
    lie = *words[0];
    lie.symbols = (const char *)lie.symbols + 1;
    CHECK(dbwt_test_position(&lie, 3, NULL) == DBWT_INVALID_ARGUMENT);
    lie.encoding = 7;
    CHECK(dbwt_test_position(&lie, 3, NULL) == DBWT_INVALID_ARGUMENT);
}

static void texts(void) {
    char *text = OUTPUT(char, 6);
    uint64_t *number = OUTPUT(uint64_t, 1);
    CHECK(dbwt_test_position(spelled("annbaa"), 4, NULL) == DBWT_NOT_NICE);
    CHECK(dbwt_test_position(spelled("annbaa"), 0, NULL) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_invert(spelled("annbaa"), 4, text, 6, NULL) == DBWT_NOT_NICE);
    CHECK(dbwt_invert(spelled("annbaa"), 5, text, 5, NULL) == DBWT_OUTPUT_TOO_SMALL);
    CHECK(memcmp(text, "\xAB\xAB\xAB\xAB\xAB\xAB", 6) == 0);
    CHECK(dbwt_invert(spelled("annbaa"), 5, text, 6, NULL) == DBWT_OK &&
          memcmp(text, "banana", 6) == 0);
    CHECK(dbwt_transform(spelled("banana"), text, 6, number, NULL) == DBWT_OK);
    CHECK(memcmp(text, "annbaa", 6) == 0 && *number == 5);
    CHECK(dbwt_transform_rotations(spelled("banana"), text, 6, number, NULL) == DBWT_OK);
    CHECK(memcmp(text, "nnbaaa", 6) == 0 && *number == 4);
    CHECK(dbwt_invert_rotations(spelled("banana"), 1, text, 6, NULL) == DBWT_NOT_NICE);
    CHECK(dbwt_invert_rotations(spelled("nnbaaa"), 7, text, 6, NULL) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_invert_rotations(spelled("nnbaaa"), 4, text, 5, NULL) == DBWT_OUTPUT_TOO_SMALL);
    CHECK(memcmp(text, "nnbaaa", 6) == 0);
    CHECK(dbwt_invert_rotations(spelled("nnbaaa"), 4, text, 6, NULL) == DBWT_OK &&
          memcmp(text, "banana", 6) == 0);
    CHECK(dbwt_rotation_preimage(spelled("bbbaaa"), text, 6, number, NULL) == DBWT_OK);
    CHECK(memcmp(text, "ababab", 6) == 0 && *number == 3);
    CHECK(dbwt_rotation_preimage(spelled("banana"), NULL, 0, number, NULL) == DBWT_OK &&
          *number == 0);
}

static int32_t add_interval(void *context, const dbwt_pseudo_cycle *cycle,
                            const uint64_t *elements) {
    CHECK(elements[cycle->left_count] == cycle->critical_last);
    *(uint64_t *)context |=
        (UINT64_C(2) << cycle->critical_last) - (UINT64_C(1) << cycle->critical_first);
    return 0;
}

static void theory(void) {
    const dbwt_word *word = spelled("annnaa");
    uint64_t *seven = OUTPUT(uint64_t, 7);
    uint64_t *two = OUTPUT(uint64_t, 2);
    uint64_t *count = OUTPUT(uint64_t, 1);
    CHECK(dbwt_standard_permutation(word, 3, seven, 7, NULL) == DBWT_OK &&
          EQUAL(seven, 2, 5, 1, 6, 7, 3, 4));
    CHECK(dbwt_standard_permutation(word, DBWT_NO_SENTINEL, two, 2, NULL) == DBWT_OUTPUT_TOO_SMALL);
    int32_t *sign = OUTPUT(int32_t, 1);
    CHECK(dbwt_permutation_sign(word, 2, sign, NULL) == DBWT_OK && *sign == -1);
    CHECK(dbwt_cycles(word, 4, seven, 7, two, 2, count, NULL) == DBWT_OK);
    CHECK(*count == 2 && EQUAL(two, 5, 2) && EQUAL(seven, 1, 2, 5, 7, 4, 3, 6));
    CHECK(dbwt_cycles(word, 5, NULL, 0, two, 2, count, NULL) == DBWT_OUTPUT_TOO_SMALL &&
          *count == 3);
    CHECK(dbwt_cycles(word, 4, two, 2, NULL, 0, count, NULL) == DBWT_OUTPUT_TOO_SMALL &&
          EQUAL(two, 1, 2));
    CHECK(dbwt_bad_cycles(word, 2, seven, 7, two, 2, count, NULL) == DBWT_OK);
    CHECK(*count == 1 && two[0] == 5 && EQUAL(seven, 3, 5, 7, 4, 6));

    dbwt_bounds *bounds = OUTPUT(dbwt_bounds, 1);
    CHECK(dbwt_find_bounds(word, bounds, NULL) == DBWT_OK && EQUAL(bounds, 2, 2, 0, 1, 3, 3));
    dbwt_pseudo_cycle *cycle = OUTPUT(dbwt_pseudo_cycle, 1);
    CHECK(dbwt_witness(word, 2, two, 2, cycle, NULL) == DBWT_OUTPUT_TOO_SMALL);
    CHECK(dbwt_witness(word, 3, two, 2, cycle, NULL) == DBWT_OK && EQUAL(cycle, 0, 0, 0, 0));
    CHECK(dbwt_witness(word, 4, two, 2, cycle, NULL) == DBWT_OK && EQUAL(cycle, 1, 1, 4, 5) &&
          EQUAL(two, 3, 5));
    CHECK(dbwt_check_pseudo_cycle(word, two, 2, NULL, 0, cycle, NULL) == DBWT_OK &&
          EQUAL(cycle, 0, 0, 0, 0));
    CHECK(dbwt_check_pseudo_cycle(word, two, 1, two + 1, 1, cycle, NULL) == DBWT_OK &&
          EQUAL(cycle, 1, 1, 4, 5));
    uint64_t covered = 0;
    CHECK(dbwt_stream_pseudo_cycles(word, add_interval, &covered, NULL) == DBWT_OK &&
          covered == 0x76);

    CHECK(dbwt_cycle_counts(word, seven, 7, count, NULL) == DBWT_OK &&
          EQUAL(seven, 3, 2, 1, 2, 3, 2, 1));
    CHECK(dbwt_cycle_counts(word, two, 2, count, NULL) == DBWT_OUTPUT_TOO_SMALL && *count == 7);
    dbwt_step *steps = OUTPUT(dbwt_step, 7);
    CHECK(dbwt_trace(word, steps, 7, count, NULL) == DBWT_OK);
    CHECK(EQUAL(steps + 2, 3, 1, 5, DBWT_CHANGE_MERGE, 4, 2, 6, DBWT_CHANGE_SPLIT));
    dbwt_census_row *rows = OUTPUT(dbwt_census_row, 3);
    CHECK(dbwt_census(2, 4, 0, 1, rows, 3, NULL) == DBWT_OK &&
          EQUAL(rows, 3, 0, 0, 6, 2, 2, 1, 1, 1));
    CHECK(dbwt_census(2, 5, 0, 1, rows, 3, NULL) == DBWT_OUTPUT_TOO_SMALL);
    CHECK(dbwt_census(2, 64, 0, 1, rows, 3, NULL) == DBWT_TOO_LARGE);
}

/* Long enough for the compact maps and for two threads, and no multiple of any block. */
enum { LONG = 140003 };

static void exact_workspaces(const dbwt_word *word, uint64_t position, uint32_t threads) {
    for (uint32_t task = 0; task <= DBWT_TASK_TRACE; task++) {
        dbwt_options options = defaults;
        options.threads = threads;
        options.range_start = task == DBWT_TASK_TRACE ? LONG : 0;
        uint64_t minimum = 0;
        uint64_t preferred = 0;
        CHECK(dbwt_workspace_size(word, task, &minimum, &preferred, &options) == DBWT_OK);
        CHECK(0 < minimum && minimum <= preferred);
        options.workspace = OUTPUT(char, minimum);
        char *symbols = OUTPUT(char, LONG);
        uint64_t *numbers = OUTPUT(uint64_t, 3);
        for (options.workspace_size = minimum - 1; options.workspace_size <= minimum;
             options.workspace_size++) {
            const dbwt_status status =
                task == DBWT_TASK_NICE_POSITIONS
                    ? dbwt_find_nice_positions(word, NULL, 0, numbers, &options)
                : task == DBWT_TASK_TEST_POSITION ? dbwt_test_position(word, position, &options)
                : task == DBWT_TASK_INVERT ? dbwt_invert(word, position, symbols, LONG, &options)
                : task == DBWT_TASK_TRANSFORM
                    ? dbwt_transform(word, symbols, LONG, numbers, &options)
                : task == DBWT_TASK_CYCLES
                    ? dbwt_cycles(word, position, NULL, 0, NULL, 0, numbers, &options)
                    : dbwt_cycle_counts(word, numbers + 1, 2, numbers, &options);
            CHECK(status ==
                  (options.workspace_size < minimum ? DBWT_WORKSPACE_TOO_SMALL : DBWT_OK));
        }
    }
}

static int32_t stop_at_once(void *context, const uint64_t *positions, size_t count) {
    *(uint64_t *)context = count > 0 ? positions[0] : 0;
    return 1;
}

static int32_t cancel_midway(void *context, double fraction) {
    CHECK(fraction >= *(double *)context);
    *(double *)context = fraction;
    return fraction > 0.1;
}

static void long_words(void) {
    static uint8_t text[LONG];
    static uint8_t packed[LONG / 4 + 1];
    uint8_t *bwt = OUTPUT(uint8_t, LONG);
    uint64_t position = 0;
    fill_randomly(text, LONG, 3);
    CHECK(dbwt_transform(encoded(DBWT_ENCODING_BYTES, text, LONG), bwt, LONG, &position, NULL) ==
          DBWT_OK);
    for (size_t i = 0; i < LONG; i++) {
        packed[i / 4] |= (uint8_t)(bwt[i] << 2 * (i % 4));
    }
    const dbwt_word *word = encoded(DBWT_ENCODING_BYTES, bwt, LONG);
    exact_workspaces(word, position, 1);
    exact_workspaces(encoded(DBWT_ENCODING_PACKED, packed, LONG), position, 2);
    CHECK(dbwt_invert(word, position, bwt, LONG, NULL) == DBWT_OK && memcmp(bwt, text, LONG) == 0);

    uint64_t first = 0;
    CHECK(dbwt_stream_nice_positions(word, stop_at_once, &first, NULL) == DBWT_CANCELLED);
    CHECK(first <= position && dbwt_test_position(word, first, NULL) == DBWT_OK);
    double fraction = 0;
    dbwt_options options = defaults;
    options.progress = cancel_midway;
    options.progress_context = &fraction;
    CHECK(dbwt_find_nice_positions(word, NULL, 0, &first, &options) == DBWT_CANCELLED &&
          fraction < 1);
    options = defaults;
    options.memory_limit = 1;
    CHECK(dbwt_test_position(word, position, &options) == DBWT_WORKSPACE_TOO_SMALL);
    CHECK(dbwt_workspace_size(word, 999, &first, &position, NULL) == DBWT_INVALID_ARGUMENT);
}

static void suite(void) {
    about();
    outputs_of_every_size();
    bad_pointers();
    options_known_and_unknown();
    encodings_true_and_false();
    texts();
    theory();
    long_words();
}

int main(void) { return run_on_both_sides(suite); }
