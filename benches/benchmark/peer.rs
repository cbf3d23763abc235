//! The peer: libsais, in its plain mode and in its fastest.

use std::ptr::{null, null_mut};

use libsais_sys::libsais as sys;

use crate::inputs::Bwt;

/// Its second thread needs OpenMP.
pub const HAS_THREADS: bool = cfg!(feature = "bench-openmp");

/// The distance in the text between auxiliary indexes, so that there are 16 to 32.
fn spacing(len: usize) -> i32 {
    len.div_ceil(32).next_power_of_two().max(2) as i32
}

pub fn transform_with_indexes(text: &[u8]) -> Bwt {
    let (len, spacing) = (text.len(), spacing(text.len()));
    let (mut word, mut scratch, mut indexes) = (
        vec![0; len],
        vec![0; len],
        vec![0; len.div_ceil(spacing as usize)],
    );
    // SAFETY: the buffers have the lengths that libsais asks for.
    let status = unsafe {
        sys::libsais_bwt_aux(
            text.as_ptr(),
            word.as_mut_ptr(),
            scratch.as_mut_ptr(),
            len as i32,
            0,
            null_mut(),
            spacing,
            indexes.as_mut_ptr(),
        )
    };
    assert_eq!(status, 0);
    Bwt::new(word, indexes)
}

/// Returns the position.
pub fn bwt(text: &[u8], word: &mut [u8]) -> u64 {
    let (len, mut scratch) = (text.len(), vec![0; text.len()]);
    // SAFETY: the buffers have the lengths that libsais asks for.
    let index = unsafe {
        sys::libsais_bwt(
            text.as_ptr(),
            word[..len].as_mut_ptr(),
            scratch.as_mut_ptr(),
            len as i32,
            0,
            null_mut(),
        )
    };
    index as u64 + 1
}

pub fn unbwt(bwt: &Bwt, text: &mut [u8]) {
    let (len, mut scratch) = (bwt.word.len(), vec![0; bwt.word.len() + 1]);
    let (word, text, index) = (
        bwt.word.as_ptr(),
        text[..len].as_mut_ptr(),
        bwt.position as i32 - 1,
    );
    // SAFETY: the buffers have the lengths that libsais asks for, and it made this BWT itself.
    let status =
        unsafe { sys::libsais_unbwt(word, text, scratch.as_mut_ptr(), len as i32, null(), index) };
    assert_eq!(status, 0);
}

/// On one thread unless it [`HAS_THREADS`].
pub fn unbwt_aux(bwt: &Bwt, text: &mut [u8], _threads: i32) {
    let (len, mut scratch) = (bwt.word.len(), vec![0; bwt.word.len() + 1]);
    let (word, text, scratch) = (
        bwt.word.as_ptr(),
        text[..len].as_mut_ptr(),
        scratch.as_mut_ptr(),
    );
    let (spacing, len, indexes) = (spacing(len), len as i32, bwt.indexes.as_ptr());
    // SAFETY: the buffers have the lengths that libsais asks for, and it made the indexes itself.
    let status = unsafe {
        #[cfg(feature = "bench-openmp")]
        {
            sys::libsais_unbwt_aux_omp(word, text, scratch, len, null(), spacing, indexes, _threads)
        }
        #[cfg(not(feature = "bench-openmp"))]
        sys::libsais_unbwt_aux(word, text, scratch, len, null(), spacing, indexes)
    };
    assert_eq!(status, 0);
}
