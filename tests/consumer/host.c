/* A host with its own libsais and a second Rust library. */
#include <inttypes.h>
#include <stdio.h>

#include <dbwt.h>

int32_t libsais_bwt(const uint8_t *text, uint8_t *word, int32_t *scratch, int32_t length,
                    int32_t spare, int32_t *counts);
int32_t other_catches_its_panic(void);

int main(void) {
    uint8_t word[6];
    int32_t scratch[6];
    uint64_t positions[2];
    uint64_t count = 0;
    const int32_t primary_index = libsais_bwt((const uint8_t *)"ananna", word, scratch, 6, 0, NULL);
    if (dbwt_nice_positions(word, 6, positions, 2, &count, NULL) != DBWT_OK || primary_index != 2 ||
        !other_catches_its_panic()) {
        return 1;
    }
    printf("%" PRIu64 " %" PRIu64 "\n", positions[0], positions[1]);
    return 0;
}
