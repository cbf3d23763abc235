/* A guard in front of libdivsufsort's inverse, which reads out of bounds on an invalid index.
 *
 *     guard_divsufsort WORD PRIMARY_INDEX     as in: annbaa 4 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <dbwt.h>
#include <divsufsort.h>

static dbwt_status safe_inverse(const sauchar_t *bwt, sauchar_t *text, saidx_t length,
                                saidx_t primary_index) {
    const dbwt_word word = DBWT_WORD(DBWT_ENCODING_BYTES, bwt, length);
    dbwt_options options = DBWT_OPTIONS_INIT;
    options.flags = DBWT_PRIMARY_INDEX;

    dbwt_status status = dbwt_test_position(&word, (uint64_t)primary_index, &options);
    if (status != DBWT_OK) {
        return status;
    }
    /* In place, since for one symbol libdivsufsort writes nothing. */
    memcpy(text, bwt, (size_t)length);
    return inverse_bw_transform(text, text, NULL, length, primary_index) == 0 ? DBWT_OK
                                                                              : DBWT_OUT_OF_MEMORY;
}

int main(int argc, char **argv) {
    char *end = NULL;
    long primary_index = argc == 3 ? strtol(argv[2], &end, 10) : -1;
    if (primary_index < 0 || primary_index > INT32_MAX || end == argv[2] || *end != '\0') {
        fprintf(stderr, "usage: %s WORD PRIMARY_INDEX\n", argv[0]);
        return 2;
    }
    size_t length = strlen(argv[1]);
    sauchar_t *text = calloc(length + 1, 1);
    dbwt_status status = DBWT_OUT_OF_MEMORY;
    if (text != NULL) {
        status =
            safe_inverse((const sauchar_t *)argv[1], text, (saidx_t)length, (saidx_t)primary_index);
    }
    puts(status == DBWT_OK ? (const char *)text : dbwt_status_message(status));
    free(text);
    return status == DBWT_OK ? 0 : 1;
}
