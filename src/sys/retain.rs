//! Closing the ranks of walks after some have landed, with no branch on which.

use super::Cpu;

/// Moves to the front the walks whose rows lie outside `first..=last`, in order, and returns their
/// number. A row after `last` becomes one less: the element that it holds.
#[inline(always)]
pub(crate) fn retain_outside(
    cpu: Cpu,
    rows: &mut [u32],
    origins: &mut [u32],
    [first, last]: [u32; 2],
) -> usize {
    let (mut kept, done) = match cpu {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: `has_avx2` is true only if both features were detected.
        _ if cpu.has_avx2() => unsafe { super::avx2::retain_outside(rows, origins, [first, last]) },
        _ => (0, 0),
    };
    for walk in done..rows.len() {
        let row = rows[walk];
        (rows[kept], origins[kept]) = (row - u32::from(row > last), origins[walk]);
        kept += usize::from(row.wrapping_sub(first) > last - first);
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kernel_keeps_what_a_filter_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in (0..100).cycle().take(3000) {
            let least = [0, (1 << 31) - 10, u32::MAX - 20][rng.usize(..3)];
            let rows = Vec::from_iter((0..len).map(|_| least + rng.u32(..=20)));
            let first = least + rng.u32(..=10);
            let last = first + rng.u32(..=10);
            let expected = Vec::from_iter(rows.iter().zip(0..).filter_map(|(&row, origin)| {
                let element = if row > last { row - 1 } else { row };
                (!(first..=last).contains(&row)).then_some((element, origin))
            }));
            for cpu in Cpu::all() {
                let (mut rows, mut origins) = (rows.clone(), Vec::from_iter(0..len));
                let kept = retain_outside(cpu, &mut rows, &mut origins, [first, last]);
                let walks = Vec::from_iter(rows.into_iter().zip(origins).take(kept));
                assert_eq!(walks, expected, "{cpu:?}");
            }
        }
    }
}
