//! Timing, peak memory, and the two contenders that are not dbwt.

use std::hint::black_box;
use std::time::Instant;

use crate::allocator;
use crate::inputs::Bwt;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// The most bytes allocated at once, beyond what was allocated before.
    pub bytes: usize,
}

/// A contender returns a digest of its answer.
pub type Contender<'a> = &'a mut dyn FnMut() -> u64;

pub fn once<R>(work: impl FnOnce() -> R) -> (Cost, R) {
    let start = Instant::now();
    let (usage, answer) = allocator::measure(work);
    let cost = Cost {
        seconds: start.elapsed().as_secs_f64(),
        bytes: usage.peak_bytes,
    };
    (cost, answer)
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median cost and the digest of each contender. They take turns, so that noise hits all alike.
/// One that has used 20 seconds runs no more.
pub fn race<const N: usize>(rounds: usize, mut contenders: [Contender<'_>; N]) -> [(Cost, u64); N] {
    let mut runs: [Vec<(Cost, u64)>; N] = std::array::from_fn(|_| Vec::new());
    for _ in 0..rounds {
        for (contender, runs) in contenders.iter_mut().zip(&mut runs) {
            if runs.iter().map(|run| run.0.seconds).sum::<f64>() < 20.0 {
                runs.push(once(contender));
            }
        }
    }
    runs.map(|runs| {
        assert!(
            runs.iter().all(|run| run.1 == runs[0].1),
            "an answer changed between runs"
        );
        let cost = Cost {
            seconds: median(runs.iter().map(|run| run.0.seconds).collect()),
            bytes: runs.iter().map(|run| run.0.bytes).max().unwrap(),
        };
        (cost, runs[0].1)
    })
}

pub fn libsais_unbwt(bwt: &Bwt, text: &mut [u8]) {
    let len = bwt.word.len() as i32;
    let mut scratch = vec![0; bwt.word.len() + 1];
    // SAFETY: the buffers have the lengths that libsais asks for, and it made this BWT itself.
    let status = unsafe {
        libsais_sys::libsais::libsais_unbwt(
            bwt.word.as_ptr(),
            text[..bwt.word.len()].as_mut_ptr(),
            scratch.as_mut_ptr(),
            len,
            std::ptr::null(),
            bwt.position as i32 - 1,
        )
    };
    assert_eq!(status, 0);
}

/// An array of 4n bytes on huge pages, for n independent random reads. Filling it is not timed.
pub struct GatherFloor(Vec<u32>);

impl GatherFloor {
    pub fn new(len: usize) -> Self {
        let mut entries = Vec::<u32>::with_capacity(len);
        #[cfg(target_os = "linux")]
        {
            let first_page = entries.as_mut_ptr().map_addr(|address| address & !4095);
            // SAFETY: this advice changes the contents of no memory.
            unsafe { libc::madvise(first_page.cast(), 4 * len, libc::MADV_HUGEPAGE) };
        }
        entries.extend(0..len as u32);
        Self(entries)
    }

    /// Prefetches as far ahead as the library does, or it would be no floor.
    pub fn run(&self) -> u64 {
        let entries = black_box(&self.0[..]);
        let (mut state, mut sum, mut upcoming) = (1u64, 0, [0; 128]);
        for read in 0..entries.len() {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            let index = ((state >> 32) as usize * entries.len()) >> 32;
            #[cfg(target_arch = "x86_64")]
            // SAFETY: a prefetch never faults.
            unsafe {
                use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
                _mm_prefetch::<_MM_HINT_T0>(entries.as_ptr().wrapping_add(index).cast());
            }
            sum += u64::from(entries[std::mem::replace(&mut upcoming[read % 128], index)]);
        }
        sum
    }
}

/// The ns a symbol that testing one position of 8 M random bases takes on two threads.
pub fn unit() -> f64 {
    let bwt = crate::inputs::random(4, 8_000_000, 1);
    let options = &mut dbwt::Options::new().threads(2);
    let [(cost, _)] = race(
        15,
        [&mut || {
            dbwt::is_nice(&bwt.word, bwt.position, options)
                .unwrap()
                .into()
        }],
    );
    cost.seconds * 1e9 / bwt.word.len() as f64
}
