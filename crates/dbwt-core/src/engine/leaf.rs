//! Instances that fit a few vector registers: many rows are tried at once, one in each lane.

use crate::sys::Cpu;
#[cfg(target_arch = "x86_64")]
use crate::sys::avx2::open_cycles;
#[cfg(target_arch = "aarch64")]
use crate::sys::neon::open_cycles;
use crate::word::permutation::SHORT_LEN;

/// The row that each element maps to. Entries past the instance's size are ignored.
pub(crate) type Targets = [u8; SHORT_LEN];
/// A row to try in each lane, below 128.
pub(crate) type Candidates = [u8; 32];

/// Bit p is set if row p is nice in an instance of at most 64 elements.
#[inline]
pub(crate) fn nice_rows(cpu: Cpu, targets: &Targets, len: usize, sentinel_row: usize) -> u128 {
    // In the row that it maps to, the sentinel is a cycle of its own. So that row needs no lane.
    let rows_from = |first: u8| -> Candidates {
        std::array::from_fn(|lane| first + lane as u8)
            .map(|i| i + u8::from(i >= sentinel_row as u8))
    };
    let lanes = match len {
        0 => return 1,
        1..=32 => nice_lanes(cpu, [targets], &[rows_from(0)], len, sentinel_row)[0].into(),
        _ => {
            let rows = &[rows_from(0), rows_from(32)];
            let [low, high] = nice_lanes(cpu, [targets; 2], rows, len, sentinel_row);
            u128::from(u64::from(high) << 32 | u64::from(low))
        }
    };
    lanes + (lanes >> sentinel_row << sentinel_row)
}

/// For `N` instances of `len` elements, whose steps overlap in the processor: bit i is set if the
/// instance has the row of its candidate i, and that is nice.
#[inline(always)]
pub(crate) fn nice_lanes<const N: usize>(
    cpu: Cpu,
    targets: [&Targets; N],
    candidates: &[Candidates; N],
    len: usize,
    sentinel_row: usize,
) -> [u32; N] {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    if let Some(open) = open_cycles(cpu, targets, candidates, len as u8, sentinel_row as u8) {
        return open;
    }
    let _ = cpu;
    std::array::from_fn(|i| portable_nice_lanes(&targets[i][..len], &candidates[i], sentinel_row))
}

fn portable_nice_lanes(targets: &[u8], candidates: &Candidates, sentinel_row: usize) -> u32 {
    let is_nice = |candidate: usize| {
        // The sentinel's cycle goes through the candidate's row, so the walk gets there.
        let (mut row, mut steps) = (sentinel_row, 0);
        while row != candidate {
            row = targets[row - usize::from(row > candidate)].into();
            steps += 1;
        }
        steps == targets.len()
    };
    let lanes = candidates.iter().map(|&row| usize::from(row)).enumerate();
    lanes
        .filter(|&(_, row)| row <= targets.len() && is_nice(row))
        .map(|(lane, _)| 1 << lane)
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_targets(rng: &mut fastrand::Rng, len: usize, sentinel_row: usize) -> Targets {
        let mut rows: Vec<u8> = (0..=len as u8).collect();
        rows.remove(sentinel_row);
        rng.shuffle(&mut rows);
        std::array::from_fn(|element| rows.get(element).copied().unwrap_or(rng.u8(..)))
    }

    crate::sys::test_on_each_cpu!(the_single_kernel_agrees_with_single_walks);
    fn the_single_kernel_agrees_with_single_walks(cpu: Cpu) {
        let mut rng = fastrand::Rng::with_seed(2);
        for len in (0..=SHORT_LEN).cycle().take(13_000) {
            let sentinel_row = rng.usize(..=len);
            let targets = random_targets(&mut rng, len, sentinel_row);
            let is_nice = |&row: &usize| {
                let mut candidates = [127; 32];
                candidates[0] = row as u8;
                portable_nice_lanes(&targets[..len], &candidates, sentinel_row) == 1
            };
            let expected = (0..=len).filter(is_nice).map(|row| 1 << row).sum();
            assert_eq!(nice_rows(cpu, &targets, len, sentinel_row), expected);
        }
    }

    crate::sys::test_on_each_cpu!(the_fourfold_kernel_agrees_with_single_walks);
    fn the_fourfold_kernel_agrees_with_single_walks(cpu: Cpu) {
        let mut rng = fastrand::Rng::with_seed(3);
        for len in (0..=SHORT_LEN).cycle().take(4_000) {
            let targets = [(); 4].map(|()| random_targets(&mut rng, len, 0));
            let rows = [(); 4].map(|()| [(); 32].map(|()| rng.u8(..len as u8 + 4)));
            let expected =
                [0, 1, 2, 3].map(|i| portable_nice_lanes(&targets[i][..len], &rows[i], 0));
            assert_eq!(nice_lanes(cpu, targets.each_ref(), &rows, len, 0), expected);
        }
    }
}
