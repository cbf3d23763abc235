/* R's errors and interrupts jump, so they are raised only after the library has returned. */
#define R_NO_REMAP
#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>
#include <setjmp.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <dbwt.h>

/* The entries of `settings`, which R/dbwt.R has checked. */
enum { POSITION, PRIMARY_INDEX, SENTINEL_LAST, THREADS, ENGINE, MEMORY_LIMIT, MEMORY_BUDGET };
/* A larger answer takes a second search. */
enum { FIRST_CAPACITY = 1 << 22 };

struct call {
    dbwt_word word;
    dbwt_options options;
    uint64_t position;
    int interrupted;
    char message[256];
};

/* Where an interrupt or an error, such as that of a time limit, was about to jump. */
static SEXP held_jump;

static SEXP check_interrupt(void *unused) {
    (void)unused;
    R_CheckUserInterrupt();
    return R_NilValue;
}

static void hold_jump(void *poll, Rboolean is_jumping) {
    if (is_jumping) {
        longjmp(*(jmp_buf *)poll, 1);
    }
}

/* Any jump crosses R's own frames only, and ends here. */
static int32_t poll_interrupt(void *context, double fraction) {
    struct call *call = context;
    (void)fraction;
    jmp_buf poll;
    if (setjmp(poll) != 0) {
        call->interrupted = 1;
    } else if (!call->interrupted) {
        R_UnwindProtect(check_interrupt, NULL, hold_jump, &poll, held_jump);
    }
    return call->interrupted;
}

static void *data_of(SEXP symbols) {
    if (XLENGTH(symbols) == 0) {
        return NULL;
    }
    return TYPEOF(symbols) == RAWSXP ? (void *)RAW(symbols) : (void *)INTEGER(symbols);
}

static void begin(struct call *call, SEXP symbols, SEXP settings) {
    const double *given = REAL(settings);
    const uint32_t encoding = TYPEOF(symbols) == RAWSXP ? DBWT_ENCODING_BYTES : DBWT_ENCODING_U32;
    *call = (struct call){DBWT_WORD(encoding, data_of(symbols), XLENGTH(symbols)),
                          DBWT_OPTIONS_INIT, (uint64_t)given[POSITION], 0, ""};
    dbwt_options *options = &call->options;
    options->flags = (given[PRIMARY_INDEX] > 0 ? DBWT_PRIMARY_INDEX : 0U) |
                     (given[SENTINEL_LAST] > 0 ? DBWT_SENTINEL_LAST : 0U);
    options->threads = (uint32_t)given[THREADS];
    options->engine = (uint32_t)given[ENGINE];
    options->memory_limit = (uint64_t)given[MEMORY_LIMIT];
    options->memory_budget = (uint64_t)given[MEMORY_BUDGET];
    options->progress = poll_interrupt;
    options->progress_context = call;
    options->progress_interval_ms = 50;
    options->message = call->message;
    options->message_size = sizeof call->message;
}

/* Returns only if the call succeeded. */
static void finish(const struct call *call, dbwt_status status) {
    if (call->interrupted) {
        R_ContinueUnwind(held_jump);
    }
    if (status != DBWT_OK) {
        Rf_errorcall(R_NilValue, "%s", call->message);
    }
}

static SEXP r_nice_positions(SEXP symbols, SEXP settings) {
    struct call call;
    begin(&call, symbols, settings);
    uint64_t count = dbwt_max_nice_positions(call.word.length);
    count = count < FIRST_CAPACITY ? count : FIRST_CAPACITY;
    uint64_t *positions = NULL;
    dbwt_status status = DBWT_OUTPUT_TOO_SMALL;
    while (status == DBWT_OUTPUT_TOO_SMALL) {
        positions = (uint64_t *)(void *)R_alloc(count, sizeof *positions);
        status = dbwt_find_nice_positions(&call.word, positions, count, &count, &call.options);
    }
    finish(&call, status);
    SEXP result = Rf_allocVector(REALSXP, (R_xlen_t)count);
    for (uint64_t i = 0; i < count; i++) {
        REAL(result)[i] = (double)positions[i];
    }
    return result;
}

static SEXP r_is_nice(SEXP symbols, SEXP settings) {
    struct call call;
    begin(&call, symbols, settings);
    const dbwt_status status = dbwt_test_position(&call.word, call.position, &call.options);
    finish(&call, status == DBWT_NOT_NICE ? DBWT_OK : status);
    return Rf_ScalarLogical(status == DBWT_OK);
}

static SEXP r_bounds(SEXP symbols, SEXP settings) {
    struct call call;
    begin(&call, symbols, settings);
    dbwt_bounds found;
    finish(&call, dbwt_find_bounds(&call.word, &found, &call.options));
    const char *names[] = {"cycles",          "largest_minimum",    "bad_pairs", "parity",
                           "lowest_position", "max_nice_positions", ""};
    const uint64_t values[] = {found.cycles, found.largest_minimum, found.bad_pairs,
                               found.parity, found.lowest_position, found.max_nice_positions};
    SEXP result = Rf_mkNamed(REALSXP, names);
    for (R_xlen_t i = 0; i < XLENGTH(result); i++) {
        REAL(result)[i] = (double)values[i];
    }
    return result;
}

typedef dbwt_status inverse(const dbwt_word *, uint64_t, void *, size_t, const dbwt_options *);
typedef dbwt_status forward(const dbwt_word *, void *, size_t, uint64_t *, const dbwt_options *);

static SEXP invert_with(inverse *invert, SEXP symbols, SEXP settings) {
    struct call call;
    begin(&call, symbols, settings);
    SEXP text = PROTECT(Rf_allocVector((SEXPTYPE)TYPEOF(symbols), XLENGTH(symbols)));
    const dbwt_status status =
        invert(&call.word, call.position, data_of(text), call.word.length, &call.options);
    finish(&call, status);
    UNPROTECT(1);
    return text;
}

static SEXP r_invert(SEXP symbols, SEXP settings) {
    return invert_with(dbwt_invert, symbols, settings);
}

static SEXP r_invert_rotations(SEXP symbols, SEXP settings) {
    return invert_with(dbwt_invert_rotations, symbols, settings);
}

static SEXP transform_with(forward *transform, SEXP symbols, SEXP settings) {
    struct call call;
    begin(&call, symbols, settings);
    const char *names[] = {"word", "position", ""};
    SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
    SEXP word =
        SET_VECTOR_ELT(result, 0, Rf_allocVector((SEXPTYPE)TYPEOF(symbols), XLENGTH(symbols)));
    const dbwt_status status =
        transform(&call.word, data_of(word), call.word.length, &call.position, &call.options);
    finish(&call, status);
    SET_VECTOR_ELT(result, 1, Rf_ScalarReal((double)call.position));
    UNPROTECT(1);
    return result;
}

static SEXP r_transform(SEXP symbols, SEXP settings) {
    return transform_with(dbwt_transform, symbols, settings);
}

static SEXP r_transform_rotations(SEXP symbols, SEXP settings) {
    return transform_with(dbwt_transform_rotations, symbols, settings);
}

/* The fields of all findings, each ended by a NUL. R's allocations can jump, so a callback has to
 * do without them. */
struct fields {
    char *bytes;
    size_t size;
    R_xlen_t count;
};

static int32_t keep_finding(void *context, const dbwt_finding *finding) {
    struct fields *kept = context;
    char severity[16];
    snprintf(severity, sizeof severity, "%u", (unsigned)finding->severity);
    const char *fields[] = {finding->index, finding->tool,    severity,       finding->code,
                            finding->file,  finding->message, finding->remedy};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        const size_t size = strlen(fields[i]) + 1;
        char *grown = realloc(kept->bytes, kept->size + size);
        if (grown == NULL) {
            return 1;
        }
        memcpy(grown + kept->size, fields[i], size);
        *kept = (struct fields){grown, kept->size + size, kept->count + 1};
    }
    return 0;
}

static SEXP as_strings(void *context) {
    const struct fields *kept = context;
    SEXP strings = PROTECT(Rf_allocVector(STRSXP, kept->count));
    const char *next = kept->bytes;
    for (R_xlen_t i = 0; i < kept->count; i++, next += strlen(next) + 1) {
        SET_STRING_ELT(strings, i, Rf_mkChar(next));
    }
    UNPROTECT(1);
    return strings;
}

static void free_fields(void *context) { free(((struct fields *)context)->bytes); }

/* `paths` has the path, and perhaps a reference. */
static SEXP r_verify_index(SEXP nothing, SEXP settings, SEXP paths) {
    struct call call;
    begin(&call, nothing, settings);
    const char *path = Rf_translateChar(STRING_ELT(paths, 0));
    const char *reference = XLENGTH(paths) > 1 ? Rf_translateChar(STRING_ELT(paths, 1)) : NULL;
    struct fields kept = {NULL, 0, 0};
    const dbwt_status status =
        dbwt_verify_index(path, reference, keep_finding, &kept, &call.options);
    SEXP fields = R_ExecWithCleanup(as_strings, &kept, free_fields, &kept);
    const int is_answer = status == DBWT_NOT_SOUND || status == DBWT_NOT_JUDGED;
    finish(&call, is_answer ? DBWT_OK : status);
    return fields;
}

void R_init_dbwt(DllInfo *library) {
    static const R_CallMethodDef routines[] = {
        {"r_nice_positions", (DL_FUNC)r_nice_positions, 2},
        {"r_is_nice", (DL_FUNC)r_is_nice, 2},
        {"r_bounds", (DL_FUNC)r_bounds, 2},
        {"r_invert", (DL_FUNC)r_invert, 2},
        {"r_transform", (DL_FUNC)r_transform, 2},
        {"r_invert_rotations", (DL_FUNC)r_invert_rotations, 2},
        {"r_transform_rotations", (DL_FUNC)r_transform_rotations, 2},
        {"r_verify_index", (DL_FUNC)r_verify_index, 3},
        {NULL, NULL, 0}};
    held_jump = R_MakeUnwindCont();
    R_PreserveObject(held_jump);
    R_registerRoutines(library, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
}
