//! Compacting a queue of walks after some have returned, with no branch on which.

use super::Cpu;

/// Moves to the front the walks whose rows lie outside `window`, in order, and returns their number.
/// A row after its last becomes one less: the element that it holds.
#[inline(always)]
pub(crate) fn retain_outside(
    cpu: Cpu,
    rows: &mut [u32],
    origins: &mut [u32],
    window: [u32; 2],
) -> usize {
    let (mut kept, done) = match cpu {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: `has_avx2` is true only if both features were detected.
        _ if cpu.has_avx2() => unsafe { super::avx2::retain_outside(rows, origins, window) },
        _ => (0, 0),
    };
    for walk in done..rows.len() {
        origins[kept] = origins[walk];
        kept += store_outside(rows[walk], window, &mut rows[kept]);
    }
    kept
}

/// The same for `fresh` rows, whose origins count up from the one given. `rows` and `origins` get
/// them, and have room for all.
#[inline(always)]
pub(crate) fn gather_outside(
    cpu: Cpu,
    fresh: (&[u32], u32),
    rows: &mut [u32],
    origins: &mut [u32],
    window: [u32; 2],
) -> usize {
    let (mut kept, done) = match cpu {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: `has_avx2` is true only if both features were detected.
        _ if cpu.has_avx2() => unsafe { super::avx2::gather_outside(fresh, rows, origins, window) },
        _ => (0, 0),
    };
    for (&row, origin) in fresh.0[done..].iter().zip(fresh.1 + done as u32..) {
        origins[kept] = origin;
        kept += store_outside(row, window, &mut rows[kept]);
    }
    kept
}

/// Returns 1 if `row` is outside, and then `element` is the one that it holds.
#[inline(always)]
fn store_outside(row: u32, [first, last]: [u32; 2], element: &mut u32) -> usize {
    *element = row - u32::from(row > last);
    usize::from(row.wrapping_sub(first) > last - first)
}

#[cfg(test)]
mod tests {
    use super::*;

    crate::sys::test_on_each_cpu!(keeps_what_a_filter_does);
    fn keeps_what_a_filter_does(cpu: Cpu) {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in (0..100).cycle().take(3000) {
            let least = [0, (1 << 31) - 10, u32::MAX - 20][rng.usize(..3)];
            let rows = Vec::from_iter((0..len).map(|_| least + rng.u32(..=20)));
            let first = least + rng.u32(..=10);
            let last = first + rng.u32(..=10);
            let expected = Vec::from_iter(rows.iter().zip(7..).filter_map(|(&row, origin)| {
                let element = if row > last { row - 1 } else { row };
                (!(first..=last).contains(&row)).then_some((element, origin))
            }));
            for is_fresh in [false, true] {
                let (mut queue, mut origins) = match is_fresh {
                    true => (vec![0; rows.len()], vec![0; rows.len()]),
                    false => (rows.clone(), Vec::from_iter(7..7 + len)),
                };
                let kept = match is_fresh {
                    true => {
                        gather_outside(cpu, (&rows, 7), &mut queue, &mut origins, [first, last])
                    }
                    false => retain_outside(cpu, &mut queue, &mut origins, [first, last]),
                };
                let walks = Vec::from_iter(queue.into_iter().zip(origins).take(kept));
                assert_eq!(walks, expected, "{cpu:?}, {is_fresh}");
            }
        }
    }
}
