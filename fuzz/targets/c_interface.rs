//! Every C function with arbitrary options, descriptors and buffer sizes. Buffers are as long as
//! the call is told, and the address sanitizer watches their ends.
#![no_main]

use std::ffi::c_void;
use std::ptr::{null, null_mut};

use arbitrary::Arbitrary;
use dbwt::ffi::*;

/// How a pointer is passed.
#[derive(Arbitrary, Clone, Copy, Debug)]
struct Shape {
    len: u8,
    /// Mostly nothing; now and then NULL, misaligned, or the same as another.
    fault: u8,
}

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    function: u8,
    encoding: u8,
    cut_bytes: u8,
    flags: u8,
    threads: u8,
    engine: u8,
    range: (Number, Number),
    memory_limit: Option<u16>,
    memory_budget: Number,
    sentinel_symbol: Option<u8>,
    workspace: Option<(u16, Shape)>,
    message_size: u8,
    reports_allowed: u8,
    position: Number,
    length: u16,
    run_lengths: Vec<Number>,
    outputs: [Shape; 3],
    symbols: &'a [u8],
}

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Number {
    Small(u8),
    Any(u64),
}

impl Number {
    fn get(self) -> u64 {
        match self {
            Self::Small(number) => number.into(),
            Self::Any(number) => number,
        }
    }
}

/// Owns allocations that end exactly where the library is told that they do.
#[derive(Default)]
struct Buffers(Vec<Vec<u8>>);

impl Buffers {
    fn holding<T>(&mut self, bytes: &[u8]) -> *mut T {
        self.0.push(bytes.to_vec());
        self.0.last_mut().unwrap().as_mut_ptr().cast()
    }

    fn shaped<T>(&mut self, bytes: usize, fault: u8) -> *mut T {
        match (fault, self.0.last_mut()) {
            (1, _) => null_mut(),
            (2, _) => self.holding::<T>(&vec![1; bytes + 1]).wrapping_byte_add(1),
            (3, Some(other)) if other.len() >= bytes => other.as_mut_ptr().cast(),
            _ => self.holding(&vec![1; bytes]),
        }
    }

    fn array<T>(&mut self, shape: Shape, width: usize) -> (*mut T, usize) {
        (
            self.shaped(usize::from(shape.len) * width, shape.fault),
            shape.len.into(),
        )
    }

    fn one<T>(&mut self, shape: Shape) -> *mut T {
        self.shaped(size_of::<T>(), shape.fault)
    }
}

/// Cancels once the counter behind `context` has run out, which also ends endless answers.
unsafe extern "C" fn progress(context: *mut c_void, _: f64) -> i32 {
    // SAFETY: `context` points to the case's counter, unless the struct was cut before it.
    let Some(left) = (unsafe { context.cast::<u8>().as_mut() }) else {
        return 0;
    };
    *left = left.saturating_sub(1);
    i32::from(*left == 0)
}

unsafe extern "C" fn positions(_: *mut c_void, positions: *const u64, count: usize) -> i32 {
    // SAFETY: the library promises `count` positions.
    let positions = unsafe { std::slice::from_raw_parts(positions, count) };
    assert!(positions.is_sorted());
    (positions[0] % 7 == 0).into()
}

unsafe extern "C" fn cycle(
    _: *mut c_void,
    cycle: *const dbwt_pseudo_cycle,
    elements: *const u64,
) -> i32 {
    // SAFETY: the library promises the struct and both its parts.
    let elements = unsafe {
        std::slice::from_raw_parts(
            elements,
            ((*cycle).left_count + (*cycle).right_count) as usize,
        )
    };
    assert!(elements.is_sorted());
    (elements[0] == 77).into()
}

fn word_of(case: &Case<'_>, buffers: &mut Buffers) -> dbwt_word {
    let (encoding, mut length, mut bytes) = (
        u32::from(case.encoding % 8),
        u64::from(case.length % 600),
        0,
    );
    let is_runs = encoding == DBWT_ENCODING_RUNS;
    let lengths: Vec<u8> = case
        .run_lengths
        .iter()
        .flat_map(|n| n.get().to_ne_bytes())
        .collect();
    // SAFETY: `bytes` is a valid output.
    unsafe { dbwt_encoded_size(encoding, length, &mut bytes) };
    if is_runs {
        bytes = case.run_lengths.len() as u64;
        length = u64::from(case.length / 65_000);
    }
    let mut symbols = case.symbols.to_vec();
    symbols.resize(bytes as usize, 0);
    dbwt_word {
        struct_size: size_of::<dbwt_word>() as u32,
        encoding,
        symbols: buffers.holding(&symbols),
        length,
        run_lengths: if is_runs {
            buffers.holding(&lengths)
        } else {
            null()
        },
        run_count: if is_runs { bytes } else { 0 },
    }
}

libfuzzer_sys::fuzz_target!(|case: Case<'_>| {
    let buffers = &mut Buffers::default();
    let mut reports_left = case.reports_allowed % 8 + 1;
    let (workspace_size, shape) = case.workspace.unwrap_or((0, Shape { len: 0, fault: 1 }));
    let mut message = vec![0; case.message_size.into()];
    let word = &word_of(&case, buffers);
    let has_long_runs = case.run_lengths.iter().any(|length| length.get() > 255);
    let options = &dbwt_options {
        // The limit and the callback keep words of long runs within bounds, so those stay.
        struct_size: (size_of::<dbwt_options>() as u32).saturating_sub(
            if has_long_runs || word.run_count > 4 {
                0
            } else {
                case.cut_bytes.into()
            },
        ),
        flags: u32::from(case.flags % 5)
            | u32::from(case.flags) & (DBWT_IN_PLACE | DBWT_NAMED_SENTINEL),
        threads: case.threads.into(),
        engine: u32::from(case.engine % 6),
        range_start: case.range.0.get(),
        range_count: case.range.1.get(),
        memory_limit: case
            .memory_limit
            .map_or(1 << 20, |limit| u64::from(limit) + 1),
        workspace: buffers.shaped(workspace_size.into(), shape.fault),
        workspace_size: workspace_size.into(),
        progress: Some(progress),
        progress_context: (&raw mut reports_left).cast(),
        progress_interval_ms: 0,
        message: message.as_mut_ptr(),
        message_size: case.message_size.into(),
        memory_budget: case.memory_budget.get(),
        sentinel_symbol: case.sentinel_symbol.map_or(0, u64::from),
    };
    let ([a, b, c], at) = (case.outputs, case.position.get());
    let width = [1, 2, 4].get(word.encoding as usize).copied().unwrap_or(1);
    let (text, text_len) = buffers.array::<c_void>(a, width);
    let (text, text_len) = match a.fault == 4 && word.encoding <= DBWT_ENCODING_U32 {
        true => (word.symbols.cast_mut(), word.length as usize),
        false => (text, text_len),
    };
    let (first, first_len) = buffers.array::<u64>(a, 8);
    let (second, second_len) = buffers.array::<u64>(b, 8);
    let number = buffers.one::<u64>(c);
    // SAFETY: every buffer is NULL or as long as the call is told.
    let status = unsafe {
        match case.function % 29 {
            0 => dbwt_nice_positions(
                case.symbols.as_ptr(),
                case.symbols.len().min(600),
                second,
                second_len,
                number,
                options,
            ),
            1 => dbwt_find_nice_positions(word, second, second_len, number, options),
            2 => dbwt_stream_nice_positions(word, Some(positions), null_mut(), options),
            3 => dbwt_test_position(word, at, options),
            4 if b.len % 2 == 0 => dbwt_invert_rotations(word, at, text, text_len, options),
            4 => dbwt_invert(word, at, text, text_len, options),
            5 => dbwt_transform(word, text, text_len, number, options),
            6 => dbwt_transform_rotations(word, text, text_len, number, options),
            7 => dbwt_rotation_preimage(word, text, text_len, number, options),
            8 => dbwt_standard_permutation(word, at, first, first_len, options),
            9 => dbwt_permutation_sign(word, at, buffers.one(a), options),
            10 => dbwt_cycles(
                word, at, first, first_len, second, second_len, number, options,
            ),
            11 => dbwt_bad_cycles(
                word, at, first, first_len, second, second_len, number, options,
            ),
            12 => dbwt_find_bounds(word, buffers.one(a), options),
            13 => dbwt_witness(word, at, second, second_len, buffers.one(a), options),
            14 => dbwt_stream_pseudo_cycles(word, Some(cycle), null_mut(), options),
            15 => {
                let claim: Vec<u64> = case.run_lengths.iter().map(|n| n.get()).collect();
                let (left, right) = claim.split_at(first_len.min(claim.len()));
                dbwt_check_pseudo_cycle(
                    word,
                    left.as_ptr(),
                    left.len(),
                    right.as_ptr(),
                    right.len(),
                    buffers.one(a),
                    options,
                )
            }
            16 if b.len % 2 == 0 => dbwt_cycle_counts(word, first, first_len, number, options),
            16 => dbwt_trace(
                word,
                buffers.array(a, size_of::<dbwt_step>()).0,
                first_len,
                number,
                options,
            ),
            17 => dbwt_workspace_size(word, u32::from(b.len % 13), buffers.one(a), number, options),
            18 => dbwt_check_collection(word, buffers.one(a), number, options),
            19 => dbwt_string_lengths(word, first, first_len, number, options),
            20 => {
                let count = case.range.1.get();
                dbwt_invert_collection(word, at, count, text, text_len, number, options)
            }
            21 => dbwt_sample_suffix_array(word, at, case.range.1.get(), first, first_len, options),
            22 => dbwt_sample_inverse_suffix_array(
                word,
                at,
                case.range.1.get(),
                first,
                first_len,
                options,
            ),
            23 => dbwt_workspace_bound(u32::from(b.len % 13), word.encoding, at, number),
            24 => dbwt_stream_collection_nice_positions(word, Some(positions), null_mut(), options),
            25 => {
                let ends = Vec::from_iter(case.run_lengths.iter().map(|end| end.get()));
                let ends = if ends.len() >= first_len {
                    ends.as_ptr()
                } else {
                    null()
                };
                dbwt_count_nice_positions(word, ends, first, first_len, options)
            }
            26 => {
                let (alphabet, length) = (u32::from(case.length % 300), u32::from(b.len));
                dbwt_census_by_word(
                    alphabet,
                    length,
                    at,
                    buffers.array(a, 1).0,
                    first_len,
                    options,
                )
            }
            // A report takes time that grows with the length, whatever the memory limit.
            27 if !has_long_runs => {
                let (text, format) = (buffers.array(a, 1).0, u32::from(b.len % 3));
                dbwt_explain(word, at, format, text, first_len, number, options)
            }
            _ => {
                let (alphabet, length) = (u32::from(case.length % 300), u32::from(b.len));
                // Shards of a few words keep each case quick.
                let shards = u64::from(alphabet).saturating_pow(length) / 9 + u64::from(c.len);
                dbwt_census(
                    alphabet,
                    length,
                    at,
                    shards,
                    buffers.array(a, size_of::<dbwt_census_row>()).0,
                    first_len,
                    options,
                )
            }
        }
    };
    assert_ne!(status, DBWT_INTERNAL_ERROR);
});
