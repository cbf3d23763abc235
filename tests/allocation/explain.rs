//! `dbwt_explain` inside a host: each allocation fails in turn.

use std::ptr::{null, null_mut};

use dbwt::ffi::*;

use crate::allocator;

#[test]
fn each_failed_allocation_is_a_status() {
    let symbols = [3u16, 5, 4, 3, 2, 2, 1, 2, 2].repeat(8);
    for (length, format) in [
        (9, DBWT_EXPLAIN_TEXT),
        (9, DBWT_EXPLAIN_SVG),
        (72, DBWT_EXPLAIN_SVG),
    ] {
        let word = dbwt_word {
            struct_size: size_of::<dbwt_word>() as u32,
            encoding: DBWT_ENCODING_U16,
            symbols: symbols.as_ptr().cast(),
            length,
            run_lengths: null(),
            run_count: 0,
        };
        // SAFETY: the word has its symbols, and there is no output but its length.
        let call = || unsafe { dbwt_explain(&word, 7, format, null_mut(), 0, &mut 0, null()) };
        let (usage, status) = allocator::measure(call);
        assert!(status == DBWT_OK && usage.allocations > 5);
        for spared in 0..usage.allocations {
            let (_, status) = allocator::failing_once(spared, call);
            assert!(
                [DBWT_OK, DBWT_OUT_OF_MEMORY].contains(&status),
                "after {spared}"
            );
        }
    }
}
