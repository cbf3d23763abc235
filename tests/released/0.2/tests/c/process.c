/* The library inside a host's process: its threads, small stacks, fork, and no threads to be had.
 */
#include "harness.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <sys/wait.h>

#include <dbwt.h>

enum { LENGTH = 200001, HOSTS = 8, STACK_BYTES = 128 << 10 };

static const uint8_t *word;
static uint64_t expected;

/* Threads start only while this is not 0. It is negative, and left alone, for no limit. */
static int threads_left = -1;
static int threads_refused;

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *),
                   void *argument) {
    if (threads_left == 0) {
        threads_refused++;
        return EAGAIN;
    }
    if (threads_left > 0) {
        threads_left--;
    }
    int (*real)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *) = NULL;
    void *symbol = dlsym(RTLD_NEXT, "pthread_create");
    memcpy((void *)&real, (const void *)&symbol, sizeof real);
    return real(thread, attributes, start, argument);
}

struct observer {
    pthread_t caller;
    int strays;
};

static int32_t observe(void *context, double fraction) {
    struct observer *observer = context;
    observer->strays +=
        !pthread_equal(observer->caller, pthread_self()) || fraction < 0 || fraction > 1;
    return 0;
}

/* A digest of the nice positions, or 0 on any failure. */
static uint64_t search(uint32_t threads) {
    struct observer observer = {pthread_self(), 0};
    dbwt_options options = DBWT_OPTIONS_INIT;
    options.threads = threads;
    options.progress = observe;
    options.progress_context = &observer;
    uint64_t positions[2] = {0, 0};
    uint64_t count = 0;
    const dbwt_status status = dbwt_nice_positions(word, LENGTH, positions, 2, &count, &options);
    const int answered = status == DBWT_OK || status == DBWT_OUTPUT_TOO_SMALL;
    return answered && observer.strays == 0 ? count << 40 | positions[1] << 20 | positions[0] : 0;
}

static int32_t stop(void *context, const uint64_t *positions, size_t count) {
    *(uint64_t *)context = count > 0 ? positions[0] : 0;
    return 1;
}

static void *host_thread(void *answer) {
    /* The deepest recursion there is: 61 halvings. */
    const uint64_t lengths[] = {UINT64_C(1) << 61, 1};
    const dbwt_word runs = DBWT_RUNS("ba", lengths, 2);
    uint64_t first = 0;
    dbwt_stream_nice_positions(&runs, stop, &first, NULL);
    *(uint64_t *)answer = first == 2 ? search(3) : 0;
    return NULL;
}

static void many_hosts_on_small_stacks(void) {
    pthread_t hosts[HOSTS];
    uint64_t answers[HOSTS];
    pthread_attr_t attributes;
    CHECK(pthread_attr_init(&attributes) == 0 &&
          pthread_attr_setstacksize(&attributes, STACK_BYTES) == 0);
    for (int i = 0; i < HOSTS; i++) {
        CHECK(pthread_create(&hosts[i], &attributes, host_thread, &answers[i]) == 0);
    }
    for (int i = 0; i < HOSTS; i++) {
        CHECK(pthread_join(hosts[i], NULL) == 0 && answers[i] == expected);
    }
    pthread_attr_destroy(&attributes);
}

static void call_fork_call(void) {
    CHECK(search(3) == expected);
    const pid_t child = fork();
    if (child == 0) {
        alarm(300);
        _exit(search(3) == expected ? 0 : 1);
    }
    int status = -1;
    CHECK(child > 0 && search(3) == expected && waitpid(child, &status, 0) == child && status == 0);
}

static void threads_that_cannot_start(void) {
    for (int allowed = 0; allowed < 3; allowed++) {
        threads_left = allowed;
        threads_refused = 0;
        CHECK(search(3) == expected && threads_refused > 0);
    }
    threads_left = -1;
}

static void suite(void) {
    static uint8_t text[LENGTH];
    static uint8_t bwt[LENGTH];
    fill_randomly(text, LENGTH, 3);
    const dbwt_word input = DBWT_WORD(DBWT_ENCODING_BYTES, text, LENGTH);
    uint64_t position = 0;
    CHECK(dbwt_transform(&input, bwt, LENGTH, &position, NULL) == DBWT_OK);
    word = INPUT(uint8_t, bwt, LENGTH);
    expected = search(1);
    CHECK(expected != 0);

    many_hosts_on_small_stacks();
    call_fork_call();
    threads_that_cannot_start();
}

int main(void) { return run_on_both_sides(suite); }
