/* Samples, working in place and bounds on the workspace, with buffers between pages that fault. */
#include "harness.h"

#include <dbwt.h>

/* Long enough for the compact LF tables and for two threads, and no multiple of any block. */
enum { LONG = 140003 };

static const dbwt_options defaults = DBWT_OPTIONS_INIT;

/* Options with exactly the least workspace. */
static dbwt_options tight(const dbwt_word *word, uint32_t task) {
    dbwt_options options = defaults;
    options.flags = DBWT_IN_PLACE;
    options.threads = 2;
    uint64_t minimum = 0;
    uint64_t preferred = 0;
    uint64_t *bound = OUTPUT(uint64_t, 1);
    CHECK(dbwt_workspace_size(word, task, &minimum, &preferred, &options) == DBWT_OK);
    CHECK(dbwt_workspace_bound(task, word->encoding, word->length, bound) == DBWT_OK);
    CHECK(minimum <= *bound);
    options.workspace = OUTPUT(char, minimum);
    options.workspace_size = minimum;
    return options;
}

static void samples_of_banana(void) {
    const dbwt_word word = DBWT_WORD(DBWT_ENCODING_BYTES, INPUT(char, "annbaa", 6), 6);
    uint64_t *samples = OUTPUT(uint64_t, 3);
    CHECK(dbwt_sample_suffix_array(&word, 5, 0, samples, 3, NULL) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_sample_suffix_array(&word, 8, 3, samples, 3, NULL) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_sample_suffix_array(&word, 5, 2, samples, 3, NULL) == DBWT_OUTPUT_TOO_SMALL);
    CHECK(samples[0] == UNWRITTEN);
    CHECK(dbwt_sample_suffix_array(&word, 4, 4, samples, 3, NULL) == DBWT_NOT_NICE);
    CHECK(dbwt_sample_suffix_array(&word, 5, 3, samples, 3, NULL) == DBWT_OK);
    CHECK(samples[0] == 6 && samples[1] == 1 && samples[2] == 2);
    dbwt_options options = defaults;
    options.flags = DBWT_PRIMARY_INDEX;
    CHECK(dbwt_sample_inverse_suffix_array(&word, 4, 3, samples, 3, &options) == DBWT_OK);
    CHECK(samples[0] == 4 && samples[1] == 2 && samples[2] == 0);
}

static int32_t cancel_midway(void *context, double fraction) {
    (void)context;
    return fraction > 0.2;
}

/* Each array's samples are found among all values of the other. */
static void samples_of_a_long_word(const dbwt_word *word, uint64_t position) {
    dbwt_options options = tight(word, DBWT_TASK_SAMPLE);
    uint64_t *rows = OUTPUT(uint64_t, LONG + 1);
    CHECK(dbwt_sample_inverse_suffix_array(word, position, 1, rows, LONG + 1, &options) == DBWT_OK);
    for (uint64_t interval = 31; interval <= 32; interval++) {
        const size_t count = LONG / interval + 1;
        uint64_t *offsets = OUTPUT(uint64_t, count);
        CHECK(dbwt_sample_suffix_array(word, position, interval, offsets, count, &options) ==
              DBWT_OK);
        for (size_t k = 0; k < count; k++) {
            CHECK(offsets[k] <= LONG && rows[offsets[k]] == k * interval);
        }
    }
    options.threads = 1;
    options.progress = cancel_midway;
    CHECK(dbwt_sample_suffix_array(word, position, 1, rows, LONG + 1, &options) == DBWT_CANCELLED);
    options.workspace_size--;
    CHECK(dbwt_sample_suffix_array(word, position, 1, rows, LONG + 1, &options) ==
          DBWT_WORKSPACE_TOO_SMALL);
}

static void there_and_back(uint32_t encoding, size_t width, uint8_t mask) {
    uint8_t *text = OUTPUT(uint8_t, width * LONG);
    uint8_t *block = OUTPUT(uint8_t, width * LONG);
    uint64_t *position = OUTPUT(uint64_t, 1);
    fill_randomly(text, width * LONG, mask);
    memcpy(block, text, width * LONG);
    const dbwt_word word = DBWT_WORD(encoding, block, LONG);
    const dbwt_options forward = tight(&word, DBWT_TASK_TRANSFORM);

    CHECK(dbwt_transform(&word, block, LONG, position, &forward) == DBWT_OK);
    samples_of_a_long_word(&word, *position);
    dbwt_options back = tight(&word, DBWT_TASK_INVERT_IN_PLACE);
    CHECK(dbwt_invert(&word, *position - 1, block, LONG, &back) == DBWT_NOT_NICE);
    CHECK(dbwt_invert(&word, *position, block, LONG, &back) == DBWT_OK);
    CHECK(memcmp(block, text, width * LONG) == 0);

    CHECK(dbwt_transform_rotations(&word, block, LONG, position, &forward) == DBWT_OK);
    back = tight(&word, DBWT_TASK_INVERT_IN_PLACE);
    CHECK(dbwt_invert_rotations(&word, *position, block, LONG, &back) == DBWT_OK);
    back.workspace_size = 64;
    CHECK(dbwt_invert(&word, 1, block, LONG, &back) == DBWT_WORKSPACE_TOO_SMALL);
    CHECK(memcmp(block, text, width * LONG) == 0);
}

static void only_the_same_buffer_may_be_shared(void) {
    char *block = OUTPUT(char, 16);
    memcpy(block, "annbaa", 7);
    dbwt_word word = DBWT_WORD(DBWT_ENCODING_BYTES, block, 6);
    dbwt_options options = defaults;
    uint64_t number = 0;
    CHECK(dbwt_transform(&word, block, 6, &number, &options) == DBWT_INVALID_ARGUMENT);
    options.flags = DBWT_IN_PLACE;
    CHECK(dbwt_invert(&word, 5, block + 1, 6, &options) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_invert(&word, 5, block, 5, &options) == DBWT_OUTPUT_TOO_SMALL);
    CHECK(dbwt_transform(&word, block, 6, (uint64_t *)(void *)block, &options) ==
          DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_rotation_preimage(&word, block, 6, &number, &options) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_invert(&word, 5, block + 6, 6, &options) == DBWT_OK);
    word.encoding = DBWT_ENCODING_PACKED;
    CHECK(dbwt_transform(&word, block, 6, &number, &options) == DBWT_INVALID_ARGUMENT);
    CHECK(memcmp(block, "annbaabanana", 12) == 0);

    CHECK(dbwt_workspace_bound(6, DBWT_ENCODING_BYTES, 1, &number) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_workspace_bound(DBWT_TASK_INVERT, 99, 1, &number) == DBWT_INVALID_ARGUMENT);
    CHECK(dbwt_workspace_bound(DBWT_TASK_INVERT, 0, UINT64_MAX, &number) == DBWT_TOO_LARGE);
}

static void a_message_never_lands_on_the_word(void) {
    char *block = OUTPUT(char, 64);
    const dbwt_word word = DBWT_WORD(DBWT_ENCODING_BYTES, block, 64);
    dbwt_options options = DBWT_OPTIONS_INIT;
    options.flags = DBWT_IN_PLACE;
    options.message = block + 8;
    options.message_size = 32;
    CHECK(dbwt_invert(&word, 65, block, 1, &options) == DBWT_OUTPUT_TOO_SMALL);
    CHECK((uint8_t)block[8] == 0xAB);
}

static void suite(void) {
    a_message_never_lands_on_the_word();
    samples_of_banana();
    there_and_back(DBWT_ENCODING_BYTES, 1, 3);
    there_and_back(DBWT_ENCODING_BYTES, 1, 255);
    there_and_back(DBWT_ENCODING_U16, 2, 7);
    only_the_same_buffer_may_be_shared();
}

int main(void) { return run_on_both_sides(suite); }
