/* `bwa bwt2sa`, with dbwt in place of bwa's bwt_cal_sa.
 *
 *     bwa_sa ref.fa.bwt ref.fa.sa [THREADS] */
#include <stdio.h>
#include <stdlib.h>

#include <bwa/bwt.h>
#include <dbwt.h>

/* Leaves `bwt` as bwt_cal_sa does. Unlike that, it notices a BWT that is damaged. */
static dbwt_status sample(bwt_t *bwt, int interval, uint32_t threads) {
    const dbwt_word word = DBWT_WORD(DBWT_ENCODING_BWA_BLOCKS, bwt->bwt, bwt->seq_len);
    uint64_t size = 0;
    /* The length comes from the file, and the library reads as far as it says. */
    if (dbwt_encoded_size(word.encoding, word.length, &size) != DBWT_OK ||
        size != 4 * bwt->bwt_size) {
        return DBWT_INVALID_WORD;
    }
    free(bwt->sa);
    bwt->sa_intv = interval;
    bwt->n_sa = bwt->seq_len / interval + 1;
    bwt->sa = malloc(bwt->n_sa * sizeof *bwt->sa);
    if (bwt->sa == NULL) {
        return DBWT_OUT_OF_MEMORY;
    }
    dbwt_options options = DBWT_OPTIONS_INIT;
    options.flags = DBWT_PRIMARY_INDEX;
    options.threads = threads;
    const dbwt_status status =
        dbwt_sample_suffix_array(&word, bwt->primary, interval, bwt->sa, bwt->n_sa, &options);
    bwt->sa[0] = (bwtint_t)-1;
    return status;
}

int main(int argc, char **argv) {
    if (argc != 3 && argc != 4) {
        fprintf(stderr, "usage: %s IN.bwt OUT.sa [THREADS]\n", argv[0]);
        return 2;
    }
    bwt_t *bwt = bwt_restore_bwt(argv[1]);
    const dbwt_status status = sample(bwt, 32, argc == 4 ? (uint32_t)atoi(argv[3]) : 1);
    if (status == DBWT_OK) {
        bwt_dump_sa(argv[2], bwt);
    } else {
        fprintf(stderr, "%s: %s\n", argv[1], dbwt_status_message(status));
    }
    bwt_destroy(bwt);
    return status != DBWT_OK;
}
