//! Numbers and structs. Once released, none of them changes; the sized structs may grow at the end.

use std::ffi::{c_char, c_void};

/// The outcome of a call: `DBWT_OK`, or one of the numbers that follow it.
pub type dbwt_status = i32;

/// Success. "No nice position" is a success with a count of 0.
pub const DBWT_OK: dbwt_status = 0;
/// A pointer is NULL or misaligned, buffers overlap, or a value is unknown or out of range.
pub const DBWT_INVALID_ARGUMENT: dbwt_status = 1;
/// An output buffer is too short.
pub const DBWT_OUTPUT_TOO_SMALL: dbwt_status = 2;
/// The workspace or the memory limit is below the minimum that `dbwt_workspace_size` gives.
pub const DBWT_WORKSPACE_TOO_SMALL: dbwt_status = 3;
/// Scratch memory could not be allocated.
pub const DBWT_OUT_OF_MEMORY: dbwt_status = 4;
/// A callback asked to stop.
pub const DBWT_CANCELLED: dbwt_status = 5;
/// The sentinel at this position does not make the word a BWT; or, from `dbwt_invert_rotations`,
/// the word is no BWT of rotations; or a column is no BWT of a collection.
pub const DBWT_NOT_NICE: dbwt_status = 6;
/// A bug in dbwt. The process is unharmed.
pub const DBWT_INTERNAL_ERROR: dbwt_status = 7;
/// The word's data contradict its descriptor: bwa's counts are wrong, or the run lengths are.
pub const DBWT_INVALID_WORD: dbwt_status = 8;
/// The input is past a limit of the library.
pub const DBWT_TOO_LARGE: dbwt_status = 9;
/// An aligner's index has a fault. Since 0.2.
pub const DBWT_NOT_SOUND: dbwt_status = 10;
/// There is no aligner's index at the path, or one could not be judged. Since 0.2.
pub const DBWT_NOT_JUDGED: dbwt_status = 11;

/// Flag: count positions and elements from 0, in and out of the call. A position is then the
/// primary index that libsais, libdivsufsort and bwa store.
pub const DBWT_PRIMARY_INDEX: u32 = 1;
/// Flag: the sentinel sorts after every symbol, as in bowtie.
pub const DBWT_SENTINEL_LAST: u32 = 2;
/// Flag: the options' `sentinel_symbol` applies. Since 0.3.
pub const DBWT_NAMED_SENTINEL: u32 = 8;
/// Flag: `dbwt_verify_index` checks only presence, sizes and headers. Since 0.3.
pub const DBWT_QUICK: u32 = 16;
/// Flag: the output of `dbwt_transform`, `dbwt_invert` and their forms for rotations may be exactly
/// the input's `symbols`, if those are bytes, `uint16_t` or `uint32_t`. After `DBWT_CANCELLED` or
/// `DBWT_INTERNAL_ERROR` they are then unspecified. After any other failure, `DBWT_NOT_NICE` included,
/// they are as they were. Other functions ignore it. Since 0.3.
pub const DBWT_IN_PLACE: u32 = 32;

/// Engine: runs for a word given as runs or made of long ones, else contraction.
pub const DBWT_ENGINE_AUTO: u32 = 0;
/// Engine: window contraction; batched, prefetching and threaded.
pub const DBWT_ENGINE_CONTRACTION: u32 = 1;
/// Engine: the paper's Algorithm 1 on a splay forest.
pub const DBWT_ENGINE_SPLAY: u32 = 2;
/// Engine: one walk for each position, in quadratic time.
pub const DBWT_ENGINE_NAIVE: u32 = 3;
/// Engine: contraction on runs, in memory proportional to their number.
pub const DBWT_ENGINE_RUNS: u32 = 4;

/// Encoding: a `uint8_t` for each symbol.
pub const DBWT_ENCODING_BYTES: u32 = 0;
/// Encoding: a `uint16_t` for each symbol.
pub const DBWT_ENCODING_U16: u32 = 1;
/// Encoding: a `uint32_t` for each symbol.
pub const DBWT_ENCODING_U32: u32 = 2;
/// Encoding: symbols 0 to 3, four to a byte, the first in the low bits.
pub const DBWT_ENCODING_PACKED: u32 = 3;
/// Encoding: a bwa .bwt file before `bwtupdate`, from byte 40 on. Any alignment.
pub const DBWT_ENCODING_BWA_PACKED: u32 = 4;
/// Encoding: a finished bwa .bwt file from byte 40 on (`bwt_t.bwt` in memory). Any alignment.
/// Each call checks the counts in its blocks.
pub const DBWT_ENCODING_BWA_BLOCKS: u32 = 5;
/// Encoding: a `uint8_t` symbol and a length for each run. Runs may be empty, and neighbours may
/// have the same symbol.
pub const DBWT_ENCODING_RUNS: u32 = 6;

/// Task: `dbwt_nice_positions`, `dbwt_find_nice_positions`, `dbwt_stream_nice_positions`.
pub const DBWT_TASK_NICE_POSITIONS: u32 = 0;
/// Task: `dbwt_test_position`, and `dbwt_rotation_preimage` without a text.
pub const DBWT_TASK_TEST_POSITION: u32 = 1;
/// Task: `dbwt_invert`, `dbwt_invert_rotations`, and `dbwt_rotation_preimage` with a text.
pub const DBWT_TASK_INVERT: u32 = 2;
/// Task: `dbwt_transform`, `dbwt_transform_rotations`, in place or not. Fewer than 2^31 bytes
/// need at most 4 bytes a symbol and 256 KiB.
pub const DBWT_TASK_TRANSFORM: u32 = 3;
/// Task: the standard permutation, its sign and cycles, the bounds, and all about pseudo-cycles.
pub const DBWT_TASK_CYCLES: u32 = 4;
/// Task: `dbwt_cycle_counts`, `dbwt_trace`.
pub const DBWT_TASK_TRACE: u32 = 5;
// 6 stays unknown, since the first release's contract test takes it for that.
/// Task: `dbwt_check_collection`, `dbwt_string_lengths`. Since 0.2.
pub const DBWT_TASK_CHECK_COLLECTION: u32 = 7;
/// Task: `dbwt_invert_collection`. Since 0.2.
pub const DBWT_TASK_INVERT_COLLECTION: u32 = 8;
/// Task: `dbwt_sample_suffix_array`, `dbwt_sample_inverse_suffix_array`, at any interval. Since 0.3.
pub const DBWT_TASK_SAMPLE: u32 = 9;
/// Task: `dbwt_invert` and `dbwt_invert_rotations`, when the output is the input. For bytes,
/// 4 bytes a symbol and 256 KiB hold the fastest LF table; the minimum can be many times slower. Since 0.3.
pub const DBWT_TASK_INVERT_IN_PLACE: u32 = 10;
/// Task: `dbwt_stream_collection_nice_positions`. Since 0.3.
pub const DBWT_TASK_COLLECTION_POSITIONS: u32 = 11;

/// Change: the trace starts at this position.
pub const DBWT_CHANGE_START: u32 = 0;
/// Change: another cycle joined the sentinel's.
pub const DBWT_CHANGE_MERGE: u32 = 1;
/// Change: the sentinel's cycle fell in two.
pub const DBWT_CHANGE_SPLIT: u32 = 2;

/// In place of a position: ask about the word itself, with no sentinel inserted.
pub const DBWT_NO_SENTINEL: u64 = 0xFFFF_FFFF_FFFF_FFFF;

/// Is told an estimate of the fraction done, which starts at 0, never decreases, and is 1 just
/// before success. A result other than 0 cancels the call, except at 1.
pub type dbwt_progress_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, fraction: f64) -> i32>;

/// Receives `count` nice positions, at least 1, which are valid until it returns. A result other
/// than 0 ends the call with `DBWT_CANCELLED`.
pub type dbwt_positions_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, positions: *const u64, count: usize) -> i32>;

/// Receives a pseudo-cycle and its elements, the left part first, both valid until it returns. A
/// result other than 0 ends the call with `DBWT_CANCELLED`.
pub type dbwt_pseudo_cycle_callback = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        cycle: *const dbwt_pseudo_cycle,
        elements: *const u64,
    ) -> i32,
>;

/// How a call runs. Start from `DBWT_OPTIONS_INIT`: in every other field, zero is the default.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct dbwt_options {
    /// `sizeof(dbwt_options)`. Fields past a smaller size, of at least 16, take their defaults.
    /// Those past the library's own size must be zero.
    pub struct_size: u32,
    /// Flags such as `DBWT_PRIMARY_INDEX` and `DBWT_SENTINEL_LAST`, or'ed together.
    pub flags: u32,
    /// The most threads to use, the calling one included. Default: 1.
    pub threads: u32,
    /// A `DBWT_ENGINE_` number. All engines give the same answers.
    pub engine: u32,
    /// The first position to search or trace. Default: the first of all.
    pub range_start: u64,
    /// The most positions to search or trace from there. Default: all the rest.
    pub range_count: u64,
    /// The most bytes of scratch memory to use. Less memory costs passes. Default: no limit.
    pub memory_limit: u64,
    /// Scratch memory, aligned to 8 bytes, with any contents. With it, a call on one thread
    /// allocates nothing, and one on several only a few kilobytes and a stack for each.
    /// Default: the call allocates.
    pub workspace: *mut c_void,
    /// The bytes in `workspace`.
    pub workspace_size: u64,
    /// Default: none.
    pub progress: dbwt_progress_callback,
    /// Passed to `progress`.
    pub progress_context: *mut c_void,
    /// The least time between two calls of `progress`, the last excepted. Default: it is called
    /// every 65,536 steps of work, which can be several times in a millisecond.
    pub progress_interval_ms: u64,
    /// If the call fails, it ends by writing the cause here in English, NUL-terminated and cut to
    /// fit. 256 bytes suffice. It must overlap no other argument, and is left alone if it is seen to,
    /// or if `struct_size` is invalid. Default: no message.
    pub message: *mut c_char,
    /// The bytes in `message`.
    pub message_size: u64,
    /// The call may allocate up to this many bytes of scratch memory, where that saves passes. It
    /// takes no more than it can use, and `memory_limit` still holds. A budget below the preferred
    /// size changes nothing, nor does any beside a `workspace`. Default: the preferred size.
    /// Since 0.2.
    pub memory_budget: u64,
    /// With `DBWT_NAMED_SENTINEL`: the symbol that stands for the sentinels of a collection. A column
    /// that lacks it, or has a smaller one, is `DBWT_INVALID_WORD`, unless it is empty. Default: its
    /// smallest symbol, whichever that is. Since 0.3.
    pub sentinel_symbol: u64,
}

/// A word, or a text, in any encoding. `DBWT_WORD` and `DBWT_RUNS` fill one in.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct dbwt_word {
    /// `sizeof(dbwt_word)`. Fields past the library's own size must be zero.
    pub struct_size: u32,
    /// A `DBWT_ENCODING_` number.
    pub encoding: u32,
    /// `dbwt_encoded_size` bytes. For runs: `run_count` bytes, the symbol of each.
    pub symbols: *const c_void,
    /// n, the number of symbols: at most 2^40. For runs: at most 2^62, or 0 to have it summed.
    pub length: u64,
    /// For runs: `run_count` lengths. Otherwise NULL.
    pub run_lengths: *const u64,
    /// For runs: their number. Otherwise 0.
    pub run_count: u64,
}

/// Limits on a word's nice positions: section 5 of the paper.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct dbwt_bounds {
    /// c, the number of cycles of the standard permutation.
    pub cycles: u64,
    /// L, the largest of the cycles' minima, always counted from 1.
    pub largest_minimum: u64,
    /// b, the number of cycles, the last excepted, that hold the element after their minimum.
    pub bad_pairs: u64,
    /// The remainder of every nice position, divided by 2.
    pub parity: u64,
    /// No lower position is nice: max(L, 2b + c) + 1.
    pub lowest_position: u64,
    /// The most nice positions that there can be: (n - L + 1) / 2, rounded up.
    pub max_nice_positions: u64,
}

/// A set of elements, a left part before a right part, that the standard permutation maps onto the
/// left part less 1 and the right part. No position between the parts is nice. With
/// `DBWT_SENTINEL_LAST` it maps onto the left part and the right part plus 1.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct dbwt_pseudo_cycle {
    /// The number of elements in the left part.
    pub left_count: u64,
    /// The number of elements in the right part.
    pub right_count: u64,
    /// The first position of the critical interval.
    pub critical_first: u64,
    /// Its last position.
    pub critical_last: u64,
}

/// The standard permutation with the sentinel at one position.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct dbwt_step {
    /// Where the sentinel is.
    pub position: u64,
    /// The number of cycles. It is 1 at the nice positions.
    pub cycles: u64,
    /// The move here exchanged this value with the sentinel's. At the start: the sentinel's own.
    pub transposed: u64,
    /// A `DBWT_CHANGE_` number.
    pub change: u64,
}

/// The words with one number of nice positions.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct dbwt_census_row {
    /// Words that are no rotation BWT.
    pub not_bwt: u64,
    /// Rotation BWTs of primitive words.
    pub primitive: u64,
    /// Rotation BWTs of squares and higher powers.
    pub power: u64,
}
