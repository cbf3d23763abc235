/* A program as it was built against a released header, run with today's library. */
#include "../c/harness.h"

#include <stddef.h>

#include <dbwt.h>

static void suite(void) {
    const dbwt_word word = DBWT_WORD(DBWT_ENCODING_BYTES, "annnaa", 6);
    dbwt_options options = DBWT_OPTIONS_INIT;
    options.flags = DBWT_PRIMARY_INDEX;
    options.range_start = 3;
    CHECK(dbwt_version() >= DBWT_VERSION);

    /* Every smaller struct too, cut off at a page that faults. */
    for (; options.struct_size >= 16; options.struct_size -= 8) {
        const void *cut = guarded_with(&options, options.struct_size);
        const int has_range = options.struct_size > offsetof(dbwt_options, range_start);
        uint64_t *positions = OUTPUT(uint64_t, 2);
        uint64_t count = 0;
        CHECK(dbwt_find_nice_positions(INPUT(dbwt_word, &word, 1), positions, 2, &count, cut) ==
              DBWT_OK);
        CHECK(count == (has_range ? 1 : 2) && positions[0] == (has_range ? 6 : 2));
        CHECK(dbwt_test_position(&word, 3, cut) == DBWT_NOT_NICE);
    }
}

int main(void) { return run_on_both_sides(suite); }
