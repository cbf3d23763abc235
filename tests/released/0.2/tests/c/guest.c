/* What the library leaves to its host: cancellation, signals, the heap, and uninitialised buffers.
 * The last shows only under valgrind. */
#include "harness.h"

#include <dirent.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>

#include <dbwt.h>

enum { LENGTH = 400001 };

static uint8_t text[LENGTH];
static uint8_t bwt[LENGTH];
static uint64_t position;

static dbwt_status search(dbwt_progress_callback progress) {
    dbwt_options options = DBWT_OPTIONS_INIT;
    options.threads = 2;
    options.progress = progress;
    uint64_t count = 0;
    return dbwt_nice_positions(bwt, LENGTH, NULL, 0, &count, &options);
}

static int32_t cancel_this_thread(void *context, double fraction) {
    (void)context;
    (void)fraction;
    pthread_cancel(pthread_self());
    pthread_testcancel();
    return 0;
}

static void *search_and_wait(void *status) {
    *(dbwt_status *)status = search(cancel_this_thread);
    pthread_testcancel();
    return NULL;
}

static void a_cancelled_thread_ends_after_its_call(void) {
    pthread_t thread;
    dbwt_status status = DBWT_INTERNAL_ERROR;
    void *result = NULL;
    CHECK(pthread_create(&thread, NULL, search_and_wait, &status) == 0);
    CHECK(pthread_join(thread, &result) == 0 && result == PTHREAD_CANCELED && status == DBWT_OK);
}

static int helpers_seen;

/* Every thread but the caller is a helper. */
static int32_t inspect_helpers(void *context, double fraction) {
    (void)context;
    (void)fraction;
    DIR *tasks = opendir("/proc/self/task");
    CHECK(tasks != NULL);
    for (struct dirent *task = readdir(tasks); task != NULL; task = readdir(tasks)) {
        const long id = strtol(task->d_name, NULL, 10);
        if (id == 0 || id == getpid()) {
            continue;
        }
        char line[256];
        snprintf(line, sizeof line, "/proc/self/task/%ld/status", id);
        FILE *status = fopen(line, "r");
        while (status != NULL && fgets(line, sizeof line, status) != NULL) {
            if (strncmp(line, "SigBlk:", 7) == 0) {
                const unsigned long long blocked = strtoull(line + 7, NULL, 16) << 1;
                helpers_seen +=
                    (blocked >> SIGPROF & blocked >> SIGINT & ~blocked >> SIGSEGV & 1) != 0;
            }
        }
        CHECK(status == NULL || fclose(status) == 0);
    }
    closedir(tasks);
    return 0;
}

static void helpers_block_signals_and_the_caller_does_not(void) {
    /* On a busy machine, a search can end before its helper has run and taken its mask. */
    for (int tries = 0; tries < 1000 && helpers_seen == 0; tries++) {
        CHECK(search(inspect_helpers) == DBWT_OK);
    }
    CHECK(helpers_seen > 0);
    sigset_t mask;
    CHECK(pthread_sigmask(SIG_BLOCK, NULL, &mask) == 0 && !sigismember(&mask, SIGPROF));
}

static int advised_maps(void) {
    FILE *maps = fopen("/proc/self/smaps", "r");
    CHECK(maps != NULL);
    int count = 0;
    for (char line[512]; fgets(line, sizeof line, maps) != NULL;) {
        count += strncmp(line, "VmFlags:", 8) == 0 && strstr(line, " hg") != NULL;
    }
    fclose(maps);
    return count;
}

static int most_advised;

static int32_t count_advised(void *context, double fraction) {
    (void)context;
    const int count = advised_maps();
    most_advised = count > most_advised ? count : most_advised;
    return fraction > 0.1;
}

static void no_advice_stays_on_the_heap(void) {
    enum { LONG_LENGTH = 16 << 20 };
    uint8_t *word = malloc(LONG_LENGTH);
    CHECK(word != NULL);
    fill_randomly(word, LONG_LENGTH, 3);
    /* As in a host whose heap serves every block, and never shrinks. */
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    const int before = advised_maps();
    dbwt_options options = DBWT_OPTIONS_INIT;
    options.progress = count_advised;
    uint64_t count = 0;
    CHECK(dbwt_nice_positions(word, LONG_LENGTH, NULL, 0, &count, &options) == DBWT_CANCELLED);
    CHECK(most_advised > before || access("/sys/kernel/mm/transparent_hugepage", F_OK) != 0);
    CHECK(advised_maps() == before);
    free(word);
}

/* A fresh workspace from malloc, of the size that `task` prefers. */
static dbwt_options with_workspace(const dbwt_word *word, uint32_t task) {
    dbwt_options options = DBWT_OPTIONS_INIT;
    uint64_t minimum = 0;
    CHECK(dbwt_workspace_size(word, task, &minimum, &options.workspace_size, NULL) == DBWT_OK);
    options.workspace = malloc(options.workspace_size);
    return options;
}

static void no_answer_depends_on_what_a_buffer_held(void) {
    const dbwt_word plain = DBWT_WORD(DBWT_ENCODING_BYTES, text, LENGTH);
    const dbwt_word word = DBWT_WORD(DBWT_ENCODING_BYTES, bwt, LENGTH);
    uint8_t *output = malloc(LENGTH);
    uint64_t number;
    dbwt_options options = with_workspace(&word, DBWT_TASK_INVERT);
    CHECK(dbwt_invert(&word, position, output, LENGTH, &options) == DBWT_OK);
    CHECK(memcmp(output, text, LENGTH) == 0);
    free(options.workspace);
    free(output);

    output = malloc(LENGTH);
    options = with_workspace(&plain, DBWT_TASK_TRANSFORM);
    CHECK(dbwt_transform(&plain, output, LENGTH, &number, &options) == DBWT_OK);
    CHECK(memcmp(output, bwt, LENGTH) == 0 && number == position);
    free(options.workspace);
    free(output);

    options = with_workspace(&word, DBWT_TASK_NICE_POSITIONS);
    CHECK(dbwt_find_nice_positions(&word, NULL, 0, &number, &options) == DBWT_OK && number > 0);
    free(options.workspace);
}

/* Any argument leaves out what reads /proc, which under valgrind describes valgrind. */
int main(int argc, char **argv) {
    (void)argv;
    fill_randomly(text, LENGTH, 3);
    const dbwt_word input = DBWT_WORD(DBWT_ENCODING_BYTES, text, LENGTH);
    CHECK(dbwt_transform(&input, bwt, LENGTH, &position, NULL) == DBWT_OK);
    if (argc == 1) {
        helpers_block_signals_and_the_caller_does_not();
        no_advice_stays_on_the_heap();
        a_cancelled_thread_ends_after_its_call();
    }
    no_answer_depends_on_what_a_buffer_held();
    puts("all checks held");
    return 0;
}
