/* The BWT stage of a block compressor: one allocation up front, in place, and safe on a corrupt
 * block.
 *
 *     block_stage encode < file > blocks
 *     block_stage decode < blocks > file
 *
 * A block is its length and its primary index, as 32 bits each with the low byte first, and then
 * its word. Some corrupt blocks are the BWT of another text, so a real format also has a checksum.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <dbwt.h>

enum { BLOCK_SIZE = 900000, HEADER_SIZE = 8 };

static void put32(uint8_t *bytes, uint64_t number) {
    for (int i = 0; i < 4; i++) {
        bytes[i] = (uint8_t)(number >> 8 * i);
    }
}

static uint32_t get32(const uint8_t *bytes) {
    return bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

/* Each returns NULL, or what went wrong. */
static const char *encode(uint8_t *block, const dbwt_options *options) {
    size_t length = 0;
    while (!feof(stdin) && !ferror(stdin) && (length = fread(block, 1, BLOCK_SIZE, stdin)) > 0) {
        const dbwt_word text = DBWT_WORD(DBWT_ENCODING_BYTES, block, length);
        uint64_t index = 0;
        if (dbwt_transform(&text, block, length, &index, options) != DBWT_OK) {
            return options->message;
        }
        uint8_t header[HEADER_SIZE];
        put32(header, length);
        put32(header + 4, index);
        fwrite(header, 1, HEADER_SIZE, stdout);
        fwrite(block, 1, length, stdout);
    }
    return NULL;
}

static const char *decode(uint8_t *block, const dbwt_options *options) {
    uint8_t header[HEADER_SIZE] = {0};
    size_t got = 0;
    while ((got = fread(header, 1, HEADER_SIZE, stdin)) > 0) {
        /* Only the length has to be checked here: dbwt takes any index and any symbols. */
        const size_t length = get32(header);
        if (got < HEADER_SIZE || length > BLOCK_SIZE || fread(block, 1, length, stdin) < length) {
            return "a block is cut short, or its length is wrong";
        }
        const dbwt_word word = DBWT_WORD(DBWT_ENCODING_BYTES, block, length);
        if (dbwt_invert(&word, get32(header + 4), block, length, options) != DBWT_OK) {
            return options->message;
        }
        fwrite(block, 1, length, stdout);
    }
    return NULL;
}

int main(int argc, char **argv) {
    if (argc != 2 || (strcmp(argv[1], "encode") != 0 && strcmp(argv[1], "decode") != 0)) {
        fprintf(stderr, "usage: %s encode|decode < IN > OUT\n", argv[0]);
        return 2;
    }
    uint64_t forward = 0;
    uint64_t back = 0;
    dbwt_workspace_bound(DBWT_TASK_TRANSFORM, DBWT_ENCODING_BYTES, BLOCK_SIZE, &forward);
    dbwt_workspace_bound(DBWT_TASK_INVERT_IN_PLACE, DBWT_ENCODING_BYTES, BLOCK_SIZE, &back);

    char message[256];
    dbwt_options options = DBWT_OPTIONS_INIT;
    options.flags = DBWT_PRIMARY_INDEX | DBWT_IN_PLACE;
    options.message = message;
    options.message_size = sizeof message;
    options.workspace_size = forward > back ? forward : back;
    options.workspace = malloc(options.workspace_size + BLOCK_SIZE);

    const char *failure = "out of memory";
    if (options.workspace != NULL) {
        uint8_t *block = (uint8_t *)options.workspace + options.workspace_size;
        failure = argv[1][0] == 'e' ? encode(block, &options) : decode(block, &options);
    }
    if (failure == NULL && (ferror(stdin) || fflush(stdout) != 0 || ferror(stdout))) {
        failure = "cannot read or write";
    }
    if (failure != NULL) {
        fprintf(stderr, "%s: %s\n", argv[0], failure);
    }
    free(options.workspace);
    return failure != NULL;
}
