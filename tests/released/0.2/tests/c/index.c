/* dbwt_verify_index, in a folder with a bwa index of ref.fa, that genome in ref.gz, and a second
 * index, cut, whose .sa is cut short. */
#include "harness.h"

#include <pthread.h>

#include <dbwt.h>

struct tally {
    int findings, faults, stop_after;
    uint64_t last_index;
};

static int32_t count(void *context, const dbwt_finding *finding) {
    struct tally *tally = context;
    CHECK(finding->struct_size == sizeof *finding && *finding->code && *finding->message);
    if (finding->severity == DBWT_SEVERITY_FAULT) {
        CHECK(strcmp(finding->code, "truncated") == 0 && strcmp(finding->tool, "bwa") == 0);
        CHECK(strstr(finding->file, "cut.sa") && strstr(finding->remedy, "dbwt recover"));
        tally->faults++;
    } else {
        CHECK(*finding->remedy == '\0');
    }
    tally->last_index = finding->index_number;
    return ++tally->findings == tally->stop_after;
}

static int32_t count_down(void *context, double fraction) {
    int *left = context;
    return fraction < 1 && --*left < 0;
}

static void *on_a_small_stack(void *status) {
    *(dbwt_status *)status = dbwt_verify_index("ref.fa", "ref.gz", NULL, NULL, NULL);
    return NULL;
}

static void suite(void) {
    const char *prefix = INPUT(char, "ref.fa", 7);
    dbwt_options options = DBWT_OPTIONS_INIT;
    options.message = OUTPUT(char, 256);
    options.message_size = 256;
    struct tally tally = {0, 0, 0, 0};
    CHECK(dbwt_verify_index(prefix, NULL, count, &tally, &options) == DBWT_OK);
    CHECK(tally.findings > 0 && tally.faults == 0 && tally.last_index == 0);
    CHECK(dbwt_verify_index(".", prefix, count, &tally, &options) == DBWT_NOT_SOUND);
    CHECK(tally.faults == 1 && tally.last_index == 1 && strstr(options.message, "cut.sa: "));
    CHECK(dbwt_verify_index("none", NULL, NULL, NULL, &options) == DBWT_NOT_JUDGED);
    CHECK(strncmp(options.message, "none: ", 6) == 0);
    CHECK(dbwt_verify_index(prefix, "none", NULL, NULL, NULL) == DBWT_NOT_JUDGED);
    CHECK(dbwt_verify_index(NULL, NULL, NULL, NULL, NULL) == DBWT_INVALID_ARGUMENT);

    tally = (struct tally){0, 0, 1, 0};
    CHECK(dbwt_verify_index(prefix, NULL, count, &tally, NULL) == DBWT_CANCELLED);
    CHECK(tally.findings == 1);
    options.memory_limit = 1;
    CHECK(dbwt_verify_index(prefix, NULL, NULL, NULL, &options) == DBWT_WORKSPACE_TOO_SMALL);
    options.memory_limit = 0;

    int left = -1;
    options.progress = count_down;
    options.progress_context = &left;
    for (int reports = 0; left < 0; reports++) {
        left = reports;
        const dbwt_status status = dbwt_verify_index(prefix, NULL, NULL, NULL, &options);
        CHECK(status == (left < 0 ? DBWT_CANCELLED : DBWT_OK));
    }

    pthread_attr_t small;
    pthread_t thread;
    dbwt_status status = DBWT_INTERNAL_ERROR;
    CHECK(pthread_attr_init(&small) == 0 && pthread_attr_setstacksize(&small, 128 << 10) == 0);
    CHECK(pthread_create(&thread, &small, on_a_small_stack, &status) == 0);
    CHECK(pthread_join(thread, NULL) == 0 && status == DBWT_OK);
}

int main(void) { return run_on_both_sides(suite); }
