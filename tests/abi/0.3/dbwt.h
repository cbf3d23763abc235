/*
 * dbwt: the positions where inserting the sentinel $ makes a word a Burrows-Wheeler transform.
 * After Giuliani, Liptak, Masillo and Rizzi, "When a Dollar Makes a BWT".
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Generated from src/ffi by `DBWT_BLESS=1 cargo test header::`.
 *
 *     uint64_t positions[3], count;
 *     dbwt_status status = dbwt_nice_positions((const uint8_t *)"annnaa", 6,
 *                                              positions, 3, &count, NULL);    // 3 and 7
 *
 * Terms
 *   word           n symbols, no sentinel among them: what libsais, libdivsufsort and bwa store.
 *                  Symbols compare as unsigned numbers, and every value is an ordinary symbol.
 *   position       1 to n + 1: where the sentinel goes. Elements of permutations count from 1 too.
 *   primary index  The position less 1: the number that those tools store beside the word.
 *   nice           The sentinel there gives the BWT of some text. A nice position is a valid
 *                  index, but it need not be the true one.
 *
 * Rules for every function
 *   - The caller owns every buffer, and there is nothing to free. No pointer is kept.
 *   - `options` may be NULL for the defaults. A buffer may be NULL if its size is 0. Other
 *     pointers must not be NULL. All are aligned for their type.
 *   - Inputs may overlap each other, and must not change during the call. Outputs and the
 *     workspace must overlap no other argument; that is checked. DBWT_IN_PLACE is the exception.
 *   - A capacity counts items, not bytes. Symbols are written as uint16_t or uint32_t if the
 *     input's are, and otherwise as uint8_t, also for packed words and runs.
 *   - An invalid argument is refused before any output is written. After another failure, the
 *     outputs' contents are unspecified unless the function says otherwise.
 *   - Callbacks run on the calling thread. They may call dbwt, but must not throw, longjmp,
 *     end their thread or touch the buffers of the call in progress.
 *   - There is no global state, so any number of threads may call at once. A call's own threads
 *     are joined before it returns, so fork() between calls is safe. 128 KiB of stack suffice.
 *   - No function is a cancellation point. After pthread_cancel the call runs to its end, with its
 *     callbacks, and the thread ends at the next point after it. To stop sooner, return nonzero
 *     from the progress callback. Do not call with asynchronous cancellation enabled.
 *   - No signal handler is installed. A call's own threads block every signal but those of a fault,
 *     such as SIGSEGV. A handler on the calling thread must return, and must not call dbwt.
 *   - Outputs and the workspace need not be initialised.
 *   - Only the search for nice positions, dbwt_test_position, dbwt_check_collection and
 *     dbwt_string_lengths can work on runs alone. Every other function expands the word: its time,
 *     and mostly its memory, grow with the length, which is at most 2^40.
 *
 * Later versions only add: no function, number or field offset in this file will change.
 * What does not say since which version it exists is from 0.1.
 */


#ifndef DBWT_H
#define DBWT_H

#include <stddef.h>
#include <stdint.h>

/** The version of this header, in the form of `dbwt_version`. */
#define DBWT_VERSION 3000

/** Initialises a `dbwt_options` with the defaults. */
#define DBWT_OPTIONS_INIT \
    {sizeof(dbwt_options), 0, 0, 0, 0, 0, 0, NULL, 0, NULL, NULL, 0, NULL, 0, 0, 0}

/** Initialises a `dbwt_word` in any encoding but runs. */
#define DBWT_WORD(encoding, symbols, length) \
    {sizeof(dbwt_word), (encoding), (symbols), (uint64_t)(length), NULL, 0}

/** Initialises a `dbwt_word` of runs. */
#define DBWT_RUNS(symbols, lengths, count) \
    {sizeof(dbwt_word), DBWT_ENCODING_RUNS, (symbols), 0, (lengths), (uint64_t)(count)}


/**
 * Format: what `dbwt explain` prints. Since 0.3.
 */
#define DBWT_EXPLAIN_TEXT 0

/**
 * Format: what `dbwt explain --svg` draws. Since 0.3.
 */
#define DBWT_EXPLAIN_SVG 1

/**
 * Severity: the index is not sound. Since 0.2.
 */
#define DBWT_SEVERITY_FAULT 0

/**
 * Severity: the index could not be judged. It may well be sound. Since 0.2.
 */
#define DBWT_SEVERITY_OBSTACLE 1

/**
 * Severity: worth knowing, but no fault. Since 0.2.
 */
#define DBWT_SEVERITY_WARNING 2

/**
 * Severity: what was checked, or what was not. Since 0.2.
 */
#define DBWT_SEVERITY_NOTE 3

/**
 * Flag: count positions and elements from 0, in and out of the call. A position is then the
 * primary index that libsais, libdivsufsort and bwa store.
 */
#define DBWT_PRIMARY_INDEX 1

/**
 * Flag: the sentinel sorts after every symbol, as in bowtie.
 */
#define DBWT_SENTINEL_LAST 2

/**
 * Flag: the options' `sentinel_symbol` applies. Since 0.3.
 */
#define DBWT_NAMED_SENTINEL 8

/**
 * Flag: `dbwt_verify_index` checks only presence, sizes and headers. Since 0.3.
 */
#define DBWT_QUICK 16

/**
 * Flag: the output of `dbwt_transform`, `dbwt_invert` and their forms for rotations may be exactly
 * the input's `symbols`, if those are bytes, `uint16_t` or `uint32_t`. After `DBWT_CANCELLED` or
 * `DBWT_INTERNAL_ERROR` they are then unspecified. After any other failure, `DBWT_NOT_NICE` included,
 * they are as they were. Other functions ignore it. Since 0.3.
 */
#define DBWT_IN_PLACE 32

/**
 * Engine: runs for a word given as runs or made of long ones, else contraction.
 */
#define DBWT_ENGINE_AUTO 0

/**
 * Engine: window contraction; batched, prefetching and threaded.
 */
#define DBWT_ENGINE_CONTRACTION 1

/**
 * Engine: the paper's Algorithm 1 on a splay forest.
 */
#define DBWT_ENGINE_SPLAY 2

/**
 * Engine: one walk for each position, in quadratic time.
 */
#define DBWT_ENGINE_NAIVE 3

/**
 * Engine: contraction on runs, in memory proportional to their number.
 */
#define DBWT_ENGINE_RUNS 4

/**
 * Encoding: a `uint8_t` for each symbol.
 */
#define DBWT_ENCODING_BYTES 0

/**
 * Encoding: a `uint16_t` for each symbol.
 */
#define DBWT_ENCODING_U16 1

/**
 * Encoding: a `uint32_t` for each symbol.
 */
#define DBWT_ENCODING_U32 2

/**
 * Encoding: symbols 0 to 3, four to a byte, the first in the low bits.
 */
#define DBWT_ENCODING_PACKED 3

/**
 * Encoding: a bwa .bwt file before `bwtupdate`, from byte 40 on. Any alignment.
 */
#define DBWT_ENCODING_BWA_PACKED 4

/**
 * Encoding: a finished bwa .bwt file from byte 40 on (`bwt_t.bwt` in memory). Any alignment.
 * Each call checks the counts in its blocks.
 */
#define DBWT_ENCODING_BWA_BLOCKS 5

/**
 * Encoding: a `uint8_t` symbol and a length for each run. Runs may be empty, and neighbours may
 * have the same symbol.
 */
#define DBWT_ENCODING_RUNS 6

/**
 * Task: `dbwt_nice_positions`, `dbwt_find_nice_positions`, `dbwt_stream_nice_positions`.
 */
#define DBWT_TASK_NICE_POSITIONS 0

/**
 * Task: `dbwt_test_position`, and `dbwt_rotation_preimage` without a text.
 */
#define DBWT_TASK_TEST_POSITION 1

/**
 * Task: `dbwt_invert`, `dbwt_invert_rotations`, and `dbwt_rotation_preimage` with a text.
 */
#define DBWT_TASK_INVERT 2

/**
 * Task: `dbwt_transform`, `dbwt_transform_rotations`, in place or not. Fewer than 2^31 bytes
 * need at most 4 bytes a symbol and 256 KiB.
 */
#define DBWT_TASK_TRANSFORM 3

/**
 * Task: the standard permutation, its sign and cycles, the bounds, and all about pseudo-cycles.
 */
#define DBWT_TASK_CYCLES 4

/**
 * Task: `dbwt_cycle_counts`, `dbwt_trace`.
 */
#define DBWT_TASK_TRACE 5

/**
 * Task: `dbwt_check_collection`, `dbwt_string_lengths`. Since 0.2.
 */
#define DBWT_TASK_CHECK_COLLECTION 7

/**
 * Task: `dbwt_invert_collection`. Since 0.2.
 */
#define DBWT_TASK_INVERT_COLLECTION 8

/**
 * Task: `dbwt_sample_suffix_array`, `dbwt_sample_inverse_suffix_array`, at any interval. Since 0.3.
 */
#define DBWT_TASK_SAMPLE 9

/**
 * Task: `dbwt_invert` and `dbwt_invert_rotations`, when the output is the input. For bytes,
 * 4 bytes a symbol and 256 KiB hold the fastest LF table; the minimum can be many times slower. Since 0.3.
 */
#define DBWT_TASK_INVERT_IN_PLACE 10

/**
 * Task: `dbwt_stream_collection_nice_positions`. Since 0.3.
 */
#define DBWT_TASK_COLLECTION_POSITIONS 11

/**
 * Change: the trace starts at this position.
 */
#define DBWT_CHANGE_START 0

/**
 * Change: another cycle joined the sentinel's.
 */
#define DBWT_CHANGE_MERGE 1

/**
 * Change: the sentinel's cycle fell in two.
 */
#define DBWT_CHANGE_SPLIT 2

/**
 * In place of a position: ask about the word itself, with no sentinel inserted.
 */
#define DBWT_NO_SENTINEL 18446744073709551615ull

/**
 * The outcome of a call: `DBWT_OK`, or one of the numbers that follow it.
 */
typedef int32_t dbwt_status;

/**
 * A word, or a text, in any encoding. `DBWT_WORD` and `DBWT_RUNS` fill one in.
 */
typedef struct dbwt_word {
    /**
     * `sizeof(dbwt_word)`. Fields past the library's own size must be zero.
     */
    uint32_t struct_size;
    /**
     * A `DBWT_ENCODING_` number.
     */
    uint32_t encoding;
    /**
     * `dbwt_encoded_size` bytes. For runs: `run_count` bytes, the symbol of each.
     */
    const void *symbols;
    /**
     * n, the number of symbols: at most 2^40. For runs: at most 2^62, or 0 to have it summed.
     */
    uint64_t length;
    /**
     * For runs: `run_count` lengths. Otherwise NULL.
     */
    const uint64_t *run_lengths;
    /**
     * For runs: their number. Otherwise 0.
     */
    uint64_t run_count;
} dbwt_word;

/**
 * Is told an estimate of the fraction done, which starts at 0, never decreases, and is 1 just
 * before success. A result other than 0 cancels the call, except at 1.
 */
typedef int32_t (*dbwt_progress_callback)(void *context, double fraction);

/**
 * How a call runs. Start from `DBWT_OPTIONS_INIT`: in every other field, zero is the default.
 */
typedef struct dbwt_options {
    /**
     * `sizeof(dbwt_options)`. Fields past a smaller size, of at least 16, take their defaults.
     * Those past the library's own size must be zero.
     */
    uint32_t struct_size;
    /**
     * Flags such as `DBWT_PRIMARY_INDEX` and `DBWT_SENTINEL_LAST`, or'ed together.
     */
    uint32_t flags;
    /**
     * The most threads to use, the calling one included. Default: 1.
     */
    uint32_t threads;
    /**
     * A `DBWT_ENGINE_` number. All engines give the same answers.
     */
    uint32_t engine;
    /**
     * The first position to search or trace. Default: the first of all.
     */
    uint64_t range_start;
    /**
     * The most positions to search or trace from there. Default: all the rest.
     */
    uint64_t range_count;
    /**
     * The most bytes of scratch memory to use. Less memory costs passes. Default: no limit.
     */
    uint64_t memory_limit;
    /**
     * Scratch memory, aligned to 8 bytes, with any contents. With it, a call on one thread
     * allocates nothing, and one on several only a few kilobytes and a stack for each.
     * Default: the call allocates.
     */
    void *workspace;
    /**
     * The bytes in `workspace`.
     */
    uint64_t workspace_size;
    /**
     * Default: none.
     */
    dbwt_progress_callback progress;
    /**
     * Passed to `progress`.
     */
    void *progress_context;
    /**
     * The least time between two calls of `progress`, the last excepted. Default: it is called
     * every 65,536 steps of work, which can be several times in a millisecond.
     */
    uint64_t progress_interval_ms;
    /**
     * If the call fails, it ends by writing the cause here in English, NUL-terminated and cut to
     * fit. 256 bytes suffice. It must overlap no other argument, and is left alone if it is seen to,
     * or if `struct_size` is invalid. Default: no message.
     */
    char *message;
    /**
     * The bytes in `message`.
     */
    uint64_t message_size;
    /**
     * The call may allocate up to this many bytes of scratch memory, where that saves passes. It
     * takes no more than it can use, and `memory_limit` still holds. A budget below the preferred
     * size changes nothing, nor does any beside a `workspace`. Default: the preferred size.
     * Since 0.2.
     */
    uint64_t memory_budget;
    /**
     * With `DBWT_NAMED_SENTINEL`: the symbol that stands for the sentinels of a collection. A column
     * that lacks it, or has a smaller one, is `DBWT_INVALID_WORD`, unless it is empty. Default: its
     * smallest symbol, whichever that is. Since 0.3.
     */
    uint64_t sentinel_symbol;
} dbwt_options;

/**
 * Receives `count` nice positions, at least 1, which are valid until it returns. A result other
 * than 0 ends the call with `DBWT_CANCELLED`.
 */
typedef int32_t (*dbwt_positions_callback)(void *context, const uint64_t *positions, size_t count);

/**
 * One thing that `dbwt_verify_index` has to tell. No string is NULL; one that does not apply is
 * empty. Later versions may add fields at the end. Since 0.2.
 */
typedef struct dbwt_finding {
    /**
     * The library's `sizeof(dbwt_finding)`.
     */
    uint32_t struct_size;
    /**
     * A `DBWT_SEVERITY_` number.
     */
    uint32_t severity;
    /**
     * Which of the indexes at the path this is about, from 0. Each has at least one finding.
     */
    uint64_t index_number;
    /**
     * That index's prefix, or the one file that was named.
     */
    const char *index;
    /**
     * The tool that it is for, such as "bwa" or "bowtie2".
     */
    const char *tool;
    /**
     * The kind of finding, such as "missing". These names never change; docs/indexes.md has all.
     */
    const char *code;
    /**
     * The file that it is about.
     */
    const char *file;
    /**
     * In English and UTF-8. The wording may change.
     */
    const char *message;
    /**
     * A POSIX shell command that mends it, and loses nothing.
     */
    const char *remedy;
} dbwt_finding;

/**
 * Receives a finding, which is valid until it returns. A result other than 0 ends the call with
 * `DBWT_CANCELLED`. Since 0.2.
 */
typedef int32_t (*dbwt_finding_callback)(void *context, const struct dbwt_finding *finding);

/**
 * Limits on a word's nice positions: section 5 of the paper.
 */
typedef struct dbwt_bounds {
    /**
     * c, the number of cycles of the standard permutation.
     */
    uint64_t cycles;
    /**
     * L, the largest of the cycles' minima, always counted from 1.
     */
    uint64_t largest_minimum;
    /**
     * b, the number of cycles, the last excepted, that hold the element after their minimum.
     */
    uint64_t bad_pairs;
    /**
     * The remainder of every nice position, divided by 2.
     */
    uint64_t parity;
    /**
     * No lower position is nice: max(L, 2b + c) + 1.
     */
    uint64_t lowest_position;
    /**
     * The most nice positions that there can be: (n - L + 1) / 2, rounded up.
     */
    uint64_t max_nice_positions;
} dbwt_bounds;

/**
 * A set of elements, a left part before a right part, that the standard permutation maps onto the
 * left part less 1 and the right part. No position between the parts is nice. With
 * `DBWT_SENTINEL_LAST` it maps onto the left part and the right part plus 1.
 */
typedef struct dbwt_pseudo_cycle {
    /**
     * The number of elements in the left part.
     */
    uint64_t left_count;
    /**
     * The number of elements in the right part.
     */
    uint64_t right_count;
    /**
     * The first position of the critical interval.
     */
    uint64_t critical_first;
    /**
     * Its last position.
     */
    uint64_t critical_last;
} dbwt_pseudo_cycle;

/**
 * Receives a pseudo-cycle and its elements, the left part first, both valid until it returns. A
 * result other than 0 ends the call with `DBWT_CANCELLED`.
 */
typedef int32_t (*dbwt_pseudo_cycle_callback)(void *context,
                                              const struct dbwt_pseudo_cycle *cycle,
                                              const uint64_t *elements);

/**
 * The standard permutation with the sentinel at one position.
 */
typedef struct dbwt_step {
    /**
     * Where the sentinel is.
     */
    uint64_t position;
    /**
     * The number of cycles. It is 1 at the nice positions.
     */
    uint64_t cycles;
    /**
     * The move here exchanged this value with the sentinel's. At the start: the sentinel's own.
     */
    uint64_t transposed;
    /**
     * A `DBWT_CHANGE_` number.
     */
    uint64_t change;
} dbwt_step;

/**
 * The words with one number of nice positions.
 */
typedef struct dbwt_census_row {
    /**
     * Words that are no rotation BWT.
     */
    uint64_t not_bwt;
    /**
     * Rotation BWTs of primitive words.
     */
    uint64_t primitive;
    /**
     * Rotation BWTs of squares and higher powers.
     */
    uint64_t power;
} dbwt_census_row;

/**
 * Success. "No nice position" is a success with a count of 0.
 */
#define DBWT_OK 0

/**
 * A pointer is NULL or misaligned, buffers overlap, or a value is unknown or out of range.
 */
#define DBWT_INVALID_ARGUMENT 1

/**
 * An output buffer is too short.
 */
#define DBWT_OUTPUT_TOO_SMALL 2

/**
 * The workspace or the memory limit is below the minimum that `dbwt_workspace_size` gives.
 */
#define DBWT_WORKSPACE_TOO_SMALL 3

/**
 * Scratch memory could not be allocated.
 */
#define DBWT_OUT_OF_MEMORY 4

/**
 * A callback asked to stop.
 */
#define DBWT_CANCELLED 5

/**
 * The sentinel at this position does not make the word a BWT; or, from `dbwt_invert_rotations`,
 * the word is no BWT of rotations; or a column is no BWT of a collection.
 */
#define DBWT_NOT_NICE 6

/**
 * A bug in dbwt. The process is unharmed.
 */
#define DBWT_INTERNAL_ERROR 7

/**
 * The word's data contradict its descriptor: bwa's counts are wrong, or the run lengths are.
 */
#define DBWT_INVALID_WORD 8

/**
 * The input is past a limit of the library.
 */
#define DBWT_TOO_LARGE 9

/**
 * An aligner's index has a fault. Since 0.2.
 */
#define DBWT_NOT_SOUND 10

/**
 * There is no aligner's index at the path, or one could not be judged. Since 0.2.
 */
#define DBWT_NOT_JUDGED 11

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The version of the library in use, as major * 1000000 + minor * 1000 + patch. Compare it with
 * `DBWT_VERSION`, the header's.
 */
uint32_t dbwt_version(void);

/**
 * The version of the library in use, as a static string.
 */
const char *dbwt_version_string(void);

/**
 * A static English description of any status, known or not. `dbwt_options.message` says more.
 */
const char *dbwt_status_message(dbwt_status status);

/**
 * The most nice positions that a word of `length` symbols can have: a capacity that always suffices.
 */
uint64_t dbwt_max_nice_positions(uint64_t length);

/**
 * Sets `*bytes` to the extent of `dbwt_word.symbols` for `length` symbols in any encoding but
 * runs. Compare it with the size of a file before passing that file's contents.
 */
dbwt_status dbwt_encoded_size(uint32_t encoding, uint64_t length, uint64_t *bytes);

/**
 * The scratch memory of a `DBWT_TASK_` on this word with these options, whose workspace and memory
 * limit do not count. With less than `*minimum` bytes the call is refused. `*preferred` is what it
 * allocates when left to itself, which `memory_budget` can raise; in between, it makes more passes.
 * The sizes depend on the word's symbols, so this may read them once.
 */
dbwt_status dbwt_workspace_size(const struct dbwt_word *word,
                                uint32_t task,
                                uint64_t *minimum,
                                uint64_t *preferred,
                                const struct dbwt_options *options);

/**
 * Sets `*bytes` to a workspace size that suffices for a `DBWT_TASK_` on every word of at most
 * `length` symbols in this encoding, with `DBWT_ENGINE_AUTO` and any other options. It is for a host
 * that allocates before it has data. It bounds `dbwt_workspace_size`'s minimum, so a larger
 * workspace may save passes. Since 0.3.
 */
dbwt_status dbwt_workspace_bound(uint32_t task,
                                 uint32_t encoding,
                                 uint64_t length,
                                 uint64_t *bytes);

/**
 * Whether `column` is the BWT of a collection of strings, as ropebwt, sga and grlBWT build it.
 * Unlike a word, a column includes its sentinels, one for each string. They are its smallest symbol,
 * and sort by string number; `DBWT_SENTINEL_LAST` is refused. Sets `*strings` to their number, and
 * `*unreached_rows` to the rows that no string reaches, which is 0 exactly for a BWT. Either answer
 * is a success. On runs, time and memory depend on their number and hardly on their lengths.
 * Since 0.2.
 */
dbwt_status dbwt_check_collection(const struct dbwt_word *column,
                                  uint64_t *strings,
                                  uint64_t *unreached_rows,
                                  const struct dbwt_options *options);

/**
 * Writes the length of each string of `column`, and sets `*count` to their number, also with
 * `DBWT_OUTPUT_TOO_SMALL`. If the column is no BWT, the status is `DBWT_NOT_NICE` and nothing is
 * written. NULL with capacity 0 only counts the sentinels, and checks nothing. Since 0.2.
 */
dbwt_status dbwt_string_lengths(const struct dbwt_word *column,
                                uint64_t *lengths,
                                size_t capacity,
                                uint64_t *count,
                                const struct dbwt_options *options);

/**
 * Writes up to `count` strings of `column` in order, from number `first` on, each followed by the
 * sentinel. Strings always count from 0; 0 and `UINT64_MAX` take them all, in as many symbols as the
 * column has. Sets `*length` to the symbols that they take, also with `DBWT_OUTPUT_TOO_SMALL`. If
 * the column is no BWT, the status is `DBWT_NOT_NICE` and nothing is written. Since 0.2.
 */
dbwt_status dbwt_invert_collection(const struct dbwt_word *column,
                                   uint64_t first,
                                   uint64_t count,
                                   void *text,
                                   size_t capacity,
                                   uint64_t *length,
                                   const struct dbwt_options *options);

/**
 * Hands `callback` the positions where inserting one more sentinel makes `column` the BWT of a
 * collection, in ascending batches. There can be as many as the column has rows, and one more. A
 * named sentinel need not occur; then these are the nice positions. It takes O(n log n) time and 16
 * bytes a row, and expands runs. Since 0.3.
 */
dbwt_status dbwt_stream_collection_nice_positions(const struct dbwt_word *column,
                                                  dbwt_positions_callback callback,
                                                  void *context,
                                                  const struct dbwt_options *options);

/**
 * Says why each position is nice or not, and more of `position` unless that is `DBWT_NO_SENTINEL`.
 * The answer is for people, and its wording may change. It is UTF-8 without a final NUL; a symbol
 * shows as the character with its number, or as a base if the word is packed. `*length` is set to its
 * bytes, also with `DBWT_OUTPUT_TOO_SMALL`; NULL with capacity 0 only measures. It allocates the
 * report beside any workspace, and the options' range is ignored. Since 0.3.
 */
dbwt_status dbwt_explain(const struct dbwt_word *word,
                         uint64_t position,
                         uint32_t format,
                         char *text,
                         size_t capacity,
                         uint64_t *length,
                         const struct dbwt_options *options);

/**
 * Checks every part of each index of bwa, bwa-mem2, minibwa, GATK, bowtie, bowtie2 or hisat2 at `path`:
 * the prefix that the aligner is given, an indexed FASTA, a folder to search, or one file of an
 * index. In the last case a part that is missing is only a warning. Unless `reference` is NULL,
 * each index must be of the genome in that FASTA, which may be in gzip. An indexed FASTA is its own
 * reference. Both are NUL-terminated; on Windows they are UTF-8.
 *
 * `DBWT_NOT_SOUND` if any index has a fault, else `DBWT_NOT_JUDGED` if any could not be judged or
 * there is none, else `DBWT_OK`. The options' message gets the first cause. At the end `callback`,
 * which may be NULL, receives the findings of each index, the gravest first.
 *
 * In a folder each index is held against the FASTA beside it, and BWTs of several strings are checked
 * too. With `DBWT_QUICK` and no `reference` the call takes a moment, and `DBWT_OK` then says only that
 * no part is missing or cut, not that the index is sound.
 *
 * Files are read into memory, never mapped, so one that changes meanwhile is an obstacle and no
 * signal. That memory is allocated, whatever the options say of scratch memory, and a failure is
 * `DBWT_OUT_OF_MEMORY`. The one exception is the copy that Rust makes of a path of 384 to about
 * 4,400 bytes to pass it to the system; on Windows, of any path, name in a folder or system message.
 * 128 KiB of stack suffice. docs/indexes.md has the limits on what is read. Since 0.2.
 */
dbwt_status dbwt_verify_index(const char *path,
                              const char *reference,
                              dbwt_finding_callback callback,
                              void *context,
                              const struct dbwt_options *options);

/**
 * Finds the nice positions of `word[0..len)`, in ascending order.
 *
 * `*count` is set to the number of all of them. If that exceeds `capacity`, the first `capacity`
 * are written and the status is `DBWT_OUTPUT_TOO_SMALL`. NULL with capacity 0 only counts.
 */
dbwt_status dbwt_nice_positions(const uint8_t *word,
                                size_t len,
                                uint64_t *positions,
                                size_t capacity,
                                uint64_t *count,
                                const struct dbwt_options *options);

/**
 * `dbwt_nice_positions` for a word in any encoding.
 */
dbwt_status dbwt_find_nice_positions(const struct dbwt_word *word,
                                     uint64_t *positions,
                                     size_t capacity,
                                     uint64_t *count,
                                     const struct dbwt_options *options);

/**
 * Hands the nice positions to `callback` in ascending batches, as they are found. Use this when
 * their number is unknown or only the first are wanted: a word of long runs can have billions.
 */
dbwt_status dbwt_stream_nice_positions(const struct dbwt_word *word,
                                       dbwt_positions_callback callback,
                                       void *context,
                                       const struct dbwt_options *options);

/**
 * `DBWT_OK` if `position` is nice, `DBWT_NOT_NICE` if not, in one pass over the word. This is the
 * precondition of an inverse BWT. The options' range is ignored.
 */
dbwt_status dbwt_test_position(const struct dbwt_word *word,
                               uint64_t position,
                               const struct dbwt_options *options);

/**
 * Sets `counts[i]` to the number of nice positions of word i, for `count` words. They lie one after
 * another in `words`, as bytes, `uint16_t` or `uint32_t`. Word i ends at offset `ends[i]`; with NULL,
 * all are equally long. The options' range is ignored.
 *
 * Each thread takes whole words, and allocates what they need. With a workspace or a memory limit,
 * words of more than 64 bytes go one at a time, and `DBWT_TASK_NICE_POSITIONS` is theirs. Since 0.3.
 */
dbwt_status dbwt_count_nice_positions(const struct dbwt_word *words,
                                      const uint64_t *ends,
                                      uint64_t *counts,
                                      size_t count,
                                      const struct dbwt_options *options);

/**
 * Sets `samples[k]` to the offset of the suffix in row k * `interval`, for the text whose BWT is
 * `word` with the sentinel at `position`. That makes n / `interval` + 1 values; `interval` is at
 * least 1. Rows and offsets count from 0 whatever the flags, over all n + 1 suffixes. These are
 * bwa's samples, except that bwa stores all ones for the n in row 0. If there is no such text, the
 * status is `DBWT_NOT_NICE`. A small power of two takes one pass, and other intervals two. Since 0.3.
 */
dbwt_status dbwt_sample_suffix_array(const struct dbwt_word *word,
                                     uint64_t position,
                                     uint64_t interval,
                                     uint64_t *samples,
                                     size_t capacity,
                                     const struct dbwt_options *options);

/**
 * Like `dbwt_sample_suffix_array`, and sets `samples[k]` to the row of the suffix at the offset
 * k * `interval`. These are libsais's auxiliary indexes. It takes two passes. Since 0.3.
 */
dbwt_status dbwt_sample_inverse_suffix_array(const struct dbwt_word *word,
                                             uint64_t position,
                                             uint64_t interval,
                                             uint64_t *samples,
                                             size_t capacity,
                                             const struct dbwt_options *options);

/**
 * Writes the n symbols of the text whose BWT is `word` with the sentinel at `position`; the text's
 * own final sentinel is not written. If there is no such text, the status is `DBWT_NOT_NICE` and
 * nothing is written. `capacity` counts symbols.
 */
dbwt_status dbwt_invert(const struct dbwt_word *word,
                        uint64_t position,
                        void *text,
                        size_t capacity,
                        const struct dbwt_options *options);

/**
 * Writes the BWT of `text` followed by the sentinel, as n symbols without the sentinel, and sets
 * `*position` to the sentinel's. Linear time, on one thread.
 */
dbwt_status dbwt_transform(const struct dbwt_word *text,
                           void *word,
                           size_t capacity,
                           uint64_t *position,
                           const struct dbwt_options *options);

/**
 * Like `dbwt_transform`, without a sentinel, as in bzip2: writes the last column of the sorted
 * rotations of `text`, and sets `*position` to the first row that is `text` itself.
 */
dbwt_status dbwt_transform_rotations(const struct dbwt_word *text,
                                     void *word,
                                     size_t capacity,
                                     uint64_t *position,
                                     const struct dbwt_options *options);

/**
 * Undoes `dbwt_transform_rotations`: writes the n symbols of the rotation in the row at `position`,
 * from 1 to n. With `DBWT_PRIMARY_INDEX` that is the number that bzip2 stores. If `word` is no BWT
 * of rotations, the status is `DBWT_NOT_NICE` and nothing is written. Every row of one has a text,
 * so a wrong position goes unnoticed. `DBWT_SENTINEL_LAST` is ignored. Since 0.2.
 */
dbwt_status dbwt_invert_rotations(const struct dbwt_word *word,
                                  uint64_t position,
                                  void *text,
                                  size_t capacity,
                                  const struct dbwt_options *options);

/**
 * Whether `word` is the BWT of the rotations of some text. Sets `*power` to 0 if not, to 1 if the
 * text is primitive or empty, and to k if it is a k-th power. Unless `*power` is 0, writes the
 * smallest such text. NULL with capacity 0 only classifies.
 */
dbwt_status dbwt_rotation_preimage(const struct dbwt_word *word,
                                   void *text,
                                   size_t capacity,
                                   uint64_t *power,
                                   const struct dbwt_options *options);

/**
 * Writes the standard permutation, each symbol's rank in a stable sort: n entries for
 * `DBWT_NO_SENTINEL`, or n + 1 with the sentinel inserted at `position`.
 */
dbwt_status dbwt_standard_permutation(const struct dbwt_word *word,
                                      uint64_t position,
                                      uint64_t *permutation,
                                      size_t capacity,
                                      const struct dbwt_options *options);

/**
 * Sets `*sign` to that of the same permutation, 1 or -1.
 */
dbwt_status dbwt_permutation_sign(const struct dbwt_word *word,
                                  uint64_t position,
                                  int32_t *sign,
                                  const struct dbwt_options *options);

/**
 * Writes the cycles of the same permutation to `elements`, one after the other, each from its
 * minimum and in the order of the minima, and their lengths to `lengths`. `*count` is set to the
 * number of all cycles. A short buffer is filled, with `DBWT_OUTPUT_TOO_SMALL`; n + 1 entries always
 * suffice. Either buffer may be NULL with capacity 0.
 */
dbwt_status dbwt_cycles(const struct dbwt_word *word,
                        uint64_t position,
                        uint64_t *elements,
                        size_t element_capacity,
                        uint64_t *lengths,
                        size_t length_capacity,
                        uint64_t *count,
                        const struct dbwt_options *options);

/**
 * Like `dbwt_cycles`, for the bad cycles: those that lie wholly on one side of `position`. One that
 * lies after it rules out all positions up to it, and one before it all from there on.
 */
dbwt_status dbwt_bad_cycles(const struct dbwt_word *word,
                            uint64_t position,
                            uint64_t *elements,
                            size_t element_capacity,
                            uint64_t *lengths,
                            size_t length_capacity,
                            uint64_t *count,
                            const struct dbwt_options *options);

/**
 * The bounds of the paper, in linear time. They do not hold with `DBWT_SENTINEL_LAST`, which is
 * refused.
 */
dbwt_status dbwt_find_bounds(const struct dbwt_word *word,
                             struct dbwt_bounds *bounds,
                             const struct dbwt_options *options);

/**
 * Why `position` is not nice: of the minimal pseudo-cycles that rule it out, the one with the widest
 * critical interval. Its elements are written in ascending order; n always suffice. If `position` is
 * nice, `*witness` is all zeros.
 */
dbwt_status dbwt_witness(const struct dbwt_word *word,
                         uint64_t position,
                         uint64_t *elements,
                         size_t capacity,
                         struct dbwt_pseudo_cycle *witness,
                         const struct dbwt_options *options);

/**
 * Hands `callback` each minimal pseudo-cycle whose critical interval meets the options' range. The
 * intervals cover exactly the positions that are not nice. The output can be quadratic in n.
 */
dbwt_status dbwt_stream_pseudo_cycles(const struct dbwt_word *word,
                                      dbwt_pseudo_cycle_callback callback,
                                      void *context,
                                      const struct dbwt_options *options);

/**
 * Checks a claimed pseudo-cycle, each part in any order. If it is one, `*checked` describes it;
 * otherwise `*checked` is all zeros.
 */
dbwt_status dbwt_check_pseudo_cycle(const struct dbwt_word *word,
                                    const uint64_t *left,
                                    size_t left_count,
                                    const uint64_t *right,
                                    size_t right_count,
                                    struct dbwt_pseudo_cycle *checked,
                                    const struct dbwt_options *options);

/**
 * Writes the number of cycles with the sentinel at each position of the options' range, in
 * O(n log n) time. `*count` is set to the number of those positions, n + 1 by default. If it exceeds
 * `capacity`, nothing else is written. NULL with capacity 0 only counts.
 */
dbwt_status dbwt_cycle_counts(const struct dbwt_word *word,
                              uint64_t *cycle_counts,
                              size_t capacity,
                              uint64_t *count,
                              const struct dbwt_options *options);

/**
 * Like `dbwt_cycle_counts`, with the merges and splits of the paper's worked examples.
 */
dbwt_status dbwt_trace(const struct dbwt_word *word,
                       struct dbwt_step *steps,
                       size_t capacity,
                       uint64_t *count,
                       const struct dbwt_options *options);

/**
 * Counts the words of `length` symbols over `alphabet` letters by their number h of nice positions,
 * and writes `rows[h]` for h from 0 to `dbwt_max_nice_positions(length)`. Only part `shard`, from 0,
 * of `shard_count` is counted; the parts' rows add up, and 0 of 1 is the whole. More than 256 letters
 * are invalid. A length above 63, 2^64 words in all, or more than 2^42 in the shard are
 * `DBWT_TOO_LARGE`. No scratch memory is used.
 */
dbwt_status dbwt_census(uint32_t alphabet,
                        uint32_t length,
                        uint64_t shard,
                        uint64_t shard_count,
                        struct dbwt_census_row *rows,
                        size_t capacity,
                        const struct dbwt_options *options);

/**
 * Writes h for each of `count` words of a census, from number `first` on. A word's number is its
 * value as digits in base `alphabet`, so they come in lexicographic order. This is as fast as
 * `dbwt_census`, and so finds the few words that have some h. `DBWT_SENTINEL_LAST` is refused.
 * Since 0.3.
 */
dbwt_status dbwt_census_by_word(uint32_t alphabet,
                                uint32_t length,
                                uint64_t first,
                                uint8_t *counts,
                                size_t count,
                                const struct dbwt_options *options);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* DBWT_H */
