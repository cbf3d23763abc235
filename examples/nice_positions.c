/* Prints the nice positions of a word.
 *
 *     nice_positions          of annnaa
 *     nice_positions FILE     of the bytes in FILE, such as a BWT from libsais */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include <dbwt.h>

static int print_nice_positions(const uint8_t *word, size_t length) {
    /* Pages that are never written cost nothing, so the bound is a cheap capacity. */
    size_t capacity = (size_t)dbwt_max_nice_positions(length);
    uint64_t *positions = malloc(capacity * sizeof *positions);
    uint64_t count = 0;
    dbwt_status status = DBWT_OUT_OF_MEMORY;

    if (positions != NULL) {
        dbwt_options options = DBWT_OPTIONS_INIT;
        options.threads = 2;
        status = dbwt_nice_positions(word, length, positions, capacity, &count, &options);
    }
    if (status == DBWT_OK) {
        for (uint64_t i = 0; i < count; i++) {
            printf("%" PRIu64 "\n", positions[i]);
        }
    } else {
        fprintf(stderr, "%s\n", dbwt_status_message(status));
    }
    free(positions);
    return status == DBWT_OK ? 0 : 2;
}

int main(int argc, char **argv) {
    if (argc < 2) {
        return print_nice_positions((const uint8_t *)"annnaa", 6);
    }
    FILE *file = fopen(argv[1], "rb");
    long length = file != NULL && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    uint8_t *word =
        length >= 0 && fseek(file, 0, SEEK_SET) == 0 ? malloc((size_t)length + 1) : NULL;
    int result = 2;
    if (word != NULL && fread(word, 1, (size_t)length, file) == (size_t)length) {
        result = print_nice_positions(word, (size_t)length);
    } else {
        perror(argv[1]);
    }
    free(word);
    if (file != NULL) {
        fclose(file);
    }
    return result;
}
