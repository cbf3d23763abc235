//! Instances that fit a vector register: every row is tried at once, one in each lane.

use crate::sys::Cpu;
#[cfg(target_arch = "x86_64")]
use crate::sys::avx2::open_cycles;
#[cfg(target_arch = "aarch64")]
use crate::sys::neon::open_cycles;

/// The row that each element maps to. Entries past the instance's size are ignored.
pub(crate) type Targets = [u8; 32];

/// Bit p is set if row p is nice in an instance of at most 31 elements.
#[inline]
pub(crate) fn nice_rows(cpu: Cpu, targets: &Targets, len: usize, sentinel_row: usize) -> u32 {
    nice_rows_from(cpu, std::array::from_ref(targets), len, sentinel_row, 0)[0]
}

/// For `N` instances of `len` elements, whose steps overlap in the processor: bit i is set if row
/// `first_row + i` is nice. `first_row` is 0 or 1, and rows from there to `len` number 1 to 32.
#[inline(always)]
pub(crate) fn nice_rows_from<const N: usize>(
    cpu: Cpu,
    targets: &[Targets; N],
    len: usize,
    sentinel_row: usize,
    first_row: usize,
) -> [u32; N] {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    if let Some(open) = open_cycles(cpu, targets, len, sentinel_row as u8, first_row as u8) {
        return open.map(|lanes| lanes & u32::MAX >> (31 + first_row - len));
    }
    let _ = cpu;
    targets
        .each_ref()
        .map(|targets| (portable_nice_rows(&targets[..len], sentinel_row) >> first_row) as u32)
}

/// Bit p is set if row p is nice in an instance of at most 63 elements.
pub(crate) fn portable_nice_rows(targets: &[u8], sentinel_row: usize) -> u64 {
    let is_nice = |&candidate: &usize| {
        // The sentinel's cycle goes through the candidate's row, so the walk gets there.
        let (mut row, mut steps) = (sentinel_row, 0);
        while row != candidate {
            row = targets[row - usize::from(row > candidate)].into();
            steps += 1;
        }
        steps == targets.len()
    };
    (0..=targets.len())
        .filter(is_nice)
        .map(|row| 1 << row)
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
        for len in (0..32).cycle().take(32_000) {
            let sentinel_row = rng.usize(..=len);
            let targets = random_targets(&mut rng, len, sentinel_row);
            assert_eq!(
                u64::from(nice_rows(cpu, &targets, len, sentinel_row)),
                portable_nice_rows(&targets[..len], sentinel_row),
            );
        }
    }

    crate::sys::test_on_each_cpu!(the_fourfold_kernel_agrees_with_single_walks);
    fn the_fourfold_kernel_agrees_with_single_walks(cpu: Cpu) {
        let mut rng = fastrand::Rng::with_seed(3);
        for len in (1..=32).cycle().take(8_000) {
            let targets: [Targets; 4] = std::array::from_fn(|_| random_targets(&mut rng, len, 0));
            let expected = targets.map(|t| (portable_nice_rows(&t[..len], 0) >> 1) as u32);
            assert_eq!(nice_rows_from(cpu, &targets, len, 0, 1), expected);
        }
    }
}
