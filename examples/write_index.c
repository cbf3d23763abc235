/* An indexer that checks what it has just written. It builds bwa's five files, byte for byte, for
 * a FASTA of one record without N or a description.
 *
 *     write_index ref.fa PREFIX */
#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <dbwt.h>

enum { MOST_BASES = 1 << 24, SAMPLE_INTERVAL = 32, BLOCK = 128 };

struct index {
    char name[256];
    uint64_t bases;
    uint8_t *text; /* the genome, then its reverse complement */
    uint8_t *word;
    uint64_t header[5]; /* the primary index and the running totals */
};

static void die(const char *cause) {
    fprintf(stderr, "write_index: %s\n", cause);
    exit(2);
}

static void *zeros(uint64_t count, size_t size) {
    void *items = calloc(count, size);
    if (items == NULL) {
        die("out of memory");
    }
    return items;
}

static void read_genome(struct index *index, const char *path) {
    static const char letters[] = "ACGT";
    FILE *file = fopen(path, "r");
    if (file == NULL || fscanf(file, ">%255s", index->name) != 1) {
        die("cannot read the FASTA");
    }
    index->text = zeros(MOST_BASES, 2);
    for (int letter = getc(file); letter != EOF; letter = getc(file)) {
        const char *base = letter == 0 ? NULL : strchr(letters, toupper(letter));
        if (base != NULL && index->bases < MOST_BASES) {
            index->text[index->bases++] = (uint8_t)(base - letters);
        } else if (!isspace(letter)) {
            die("this example takes one short record of A, C, G and T");
        }
    }
    fclose(file);
    if (index->bases == 0) {
        die("the record is empty");
    }
    for (uint64_t i = 0; i < index->bases; i++) {
        index->text[(2 * index->bases) - 1 - i] = (uint8_t)(3 - index->text[i]);
    }
}

static void write_pac(const struct index *index, FILE *file) {
    for (uint64_t first = 0; first <= index->bases; first += 4) {
        unsigned byte = 0;
        for (uint64_t i = first; i < first + 4; i++) {
            byte = byte << 2U | (i < index->bases ? index->text[i] : 0U);
        }
        putc((int)byte, file);
    }
    putc((int)(index->bases % 4), file);
}

static void write_ann(const struct index *index, FILE *file) {
    fprintf(file, "%" PRIu64 " 1 11\n0 %s (null)\n0 %" PRIu64 " 0\n", index->bases, index->name,
            index->bases);
}

static void write_amb(const struct index *index, FILE *file) {
    fprintf(file, "%" PRIu64 " 1 0\n", index->bases);
}

static void write_bwt(const struct index *index, FILE *file) {
    const uint64_t length = 2 * index->bases;
    uint64_t counts[4] = {0};
    fwrite(index->header, sizeof index->header, 1, file);
    for (uint64_t first = 0; first < length; first += 16) {
        uint32_t symbols = 0;
        if (first % BLOCK == 0) {
            fwrite(counts, sizeof counts, 1, file);
        }
        for (uint64_t i = first; i < first + 16 && i < length; i++) {
            symbols |= (uint32_t)index->word[i] << (30 - (2 * (i - first)));
            counts[index->word[i]]++;
        }
        fwrite(&symbols, sizeof symbols, 1, file);
    }
    fwrite(counts, sizeof counts, 1, file);
}

/* Walks the text from its end, and notes the offset in each sampled row. */
static void write_sa(const struct index *index, FILE *file) {
    const uint64_t length = 2 * index->bases;
    const uint64_t sizes[] = {SAMPLE_INTERVAL, length};
    uint64_t next_row[] = {1, 1 + index->header[1], 1 + index->header[2], 1 + index->header[3]};
    uint64_t *row_before = zeros(length + 1, sizeof *row_before);
    uint64_t *samples = zeros((length / SAMPLE_INTERVAL) + 1, sizeof *samples);
    for (uint64_t i = 0; i < length; i++) {
        row_before[i + (i >= index->header[0])] = next_row[index->word[i]]++;
    }
    for (uint64_t row = 0, offset = length; offset > 0; row = row_before[row], offset--) {
        if (row % SAMPLE_INTERVAL == 0) {
            samples[row / SAMPLE_INTERVAL] = offset;
        }
    }
    fwrite(index->header, sizeof index->header, 1, file);
    fwrite(sizes, sizeof sizes, 1, file);
    fwrite(samples + 1, sizeof *samples, length / SAMPLE_INTERVAL, file);
    free(row_before);
    free(samples);
}

/* No write is checked here: a full disk, like a bug above, shows when the index is verified. */
static void write_part(const struct index *index, const char *prefix, const char *suffix,
                       void (*fill)(const struct index *, FILE *)) {
    char path[4096];
    const int length = snprintf(path, sizeof path, "%s%s", prefix, suffix);
    FILE *file = length < (int)sizeof path ? fopen(path, "wb") : NULL;
    if (file == NULL) {
        die("cannot create the index's files");
    }
    fill(index, file);
    fclose(file);
}

static int32_t print_finding(void *context, const dbwt_finding *finding) {
    (void)context;
    if (finding->severity != DBWT_SEVERITY_NOTE) {
        printf("%s: %s: %s\n", finding->code, finding->file, finding->message);
    }
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        die("usage: write_index FASTA PREFIX");
    }
    struct index index = {"", 0, NULL, NULL, {0}};
    read_genome(&index, argv[1]);
    const dbwt_word text = DBWT_WORD(DBWT_ENCODING_BYTES, index.text, 2 * index.bases);
    dbwt_options options = DBWT_OPTIONS_INIT;
    options.flags = DBWT_PRIMARY_INDEX;
    options.threads = 2;
    index.word = zeros(text.length, 1);
    dbwt_status status = dbwt_transform(&text, index.word, text.length, index.header, &options);
    if (status != DBWT_OK) {
        die(dbwt_status_message(status));
    }
    for (uint64_t i = 0; i < text.length; i++) {
        for (unsigned base = index.word[i]; base < 4; base++) {
            index.header[1 + base]++;
        }
    }
    write_part(&index, argv[2], ".pac", write_pac);
    write_part(&index, argv[2], ".ann", write_ann);
    write_part(&index, argv[2], ".amb", write_amb);
    write_part(&index, argv[2], ".bwt", write_bwt);
    write_part(&index, argv[2], ".sa", write_sa);
    free(index.text);
    free(index.word);

    status = dbwt_verify_index(argv[2], argv[1], print_finding, NULL, &options);
    puts(status == DBWT_OK ? "the index is sound" : dbwt_status_message(status));
    return status == DBWT_OK ? 0 : 1;
}
