/* Checks a bwa index where it is mapped, without copying it.
 *
 *     check_bwa ref.fa.bwt */
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <dbwt.h>

struct bwa_header {
    uint64_t primary_index;
    uint64_t running_totals[4];
};

static int check(const struct bwa_header *header, uint64_t file_size) {
    const dbwt_word word =
        DBWT_WORD(DBWT_ENCODING_BWA_BLOCKS, header + 1, header->running_totals[3]);
    uint64_t size = 0;

    /* The library reads as far as the length says, so the length must fit the file. */
    if (dbwt_encoded_size(word.encoding, word.length, &size) != DBWT_OK ||
        sizeof *header + size != file_size) {
        puts("the file's size does not match its header");
        return 1;
    }
    char message[256] = "the counts are right and the primary index is valid";
    dbwt_options options = DBWT_OPTIONS_INIT;
    options.flags = DBWT_PRIMARY_INDEX;
    options.threads = 2;
    options.message = message;
    options.message_size = sizeof message;

    dbwt_status status = dbwt_test_position(&word, header->primary_index, &options);
    puts(message);
    return status == DBWT_OK ? 0 : status == DBWT_OUT_OF_MEMORY ? 2 : 1;
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: %s INDEX.bwt\n", argv[0]);
        return 2;
    }
    struct stat about;
    int file = open(argv[1], O_RDONLY);
    if (file < 0 || fstat(file, &about) != 0) {
        perror(argv[1]);
        return 2;
    }
    size_t size = (size_t)about.st_size;
    if (size < sizeof(struct bwa_header)) {
        puts("the file is shorter than a header");
        return 1;
    }
    void *map = mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0);
    if (map == MAP_FAILED) {
        perror(argv[1]);
        return 2;
    }
    int result = check(map, size);
    munmap(map, size);
    close(file);
    return result;
}
