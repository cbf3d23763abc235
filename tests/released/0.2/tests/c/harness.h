/* What the C and C++ test programs share: a check, and buffers between pages that fault. */
#ifndef HARNESS_H
#define HARNESS_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static long checks;

static inline void check_at(int holds, const char *what, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
        exit(1);
    }
    checks++;
}

#define CHECK(condition) check_at((condition) ? 1 : 0, #condition, __FILE__, __LINE__)

/* A buffer can touch only one of its two guard pages, so each suite runs once for each. */
static int touches_end;

static inline void *guarded_with(const void *contents, size_t size) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    const size_t room = (size + page - 1) / page * page;
    char *map = (char *)mmap(NULL, room + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(map != MAP_FAILED);
    if (size == 0) {
        return map + page; /* qemu refuses to protect no bytes. */
    }
    CHECK(mprotect(map + page, room, PROT_READ | PROT_WRITE) == 0);
    char *buffer = map + page + (touches_end ? room - size : 0);
    memset(buffer, 0xAB, size);
    if (contents != NULL) {
        memcpy(buffer, contents, size);
        CHECK(mprotect(map + page, room, PROT_READ) == 0);
    }
    return buffer;
}

/* `count` items whose every byte is 0xAB. */
#define OUTPUT(type, count) ((type *)guarded_with(NULL, sizeof(type) * (count)))
/* A read-only copy. */
#define INPUT(type, items, count) ((const type *)guarded_with(items, sizeof(type) * (count)))
#define UNWRITTEN UINT64_C(0xABABABABABABABAB)

static inline int run_on_both_sides(void (*suite)(void)) {
    for (touches_end = 0; touches_end < 2; touches_end++) {
        suite();
    }
    printf("%ld checks held\n", checks);
    return 0;
}

/* Pseudo-random bytes, each at most `mask`. */
static inline void fill_randomly(uint8_t *bytes, size_t size, uint8_t mask) {
    uint64_t state = size;
    for (size_t i = 0; i < size; i++) {
        state = state * UINT64_C(6364136223846793005) + 1;
        bytes[i] = (uint8_t)(state >> 56) & mask;
    }
}

#endif
