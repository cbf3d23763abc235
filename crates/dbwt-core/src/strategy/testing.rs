//! Tunings for tests and fuzzers.

use super::{LfKind, Tuning};
use crate::sys::Cpu;

impl Tuning {
    /// Thresholds so low that words of a few symbols take the paths meant for genomes. Each of the
    /// 256 variants is another mix of paths, on one of the instruction sets that this machine has.
    pub(crate) fn miniature(variant: u8) -> Self {
        let bit = |index: u8| variant >> index & 1 == 1;
        let (cpus, level) = (Cpu::all(), if bit(0) { 0 } else { 1 + usize::from(bit(3)) });
        let cpu = cpus[level.min(cpus.len() - 1)];
        let usual = Self::for_cpu(cpu);
        let kinds = [
            Some(LfKind::Array),
            Some(LfKind::BlockAlphabet),
            Some(LfKind::InPlace),
            (!bit(4)).then_some(LfKind::BitPlanes),
        ];
        Self {
            cpu,
            narrow_len: if bit(1) { 0 } else { usual.narrow_len },
            lf: kinds[usize::from(variant >> 5 & 3)],
            compact_len: 0,
            thread_work: 64,
            leaf_len: if bit(2) { usual.leaf_len } else { 0 },
            short_cycles_len: 0,
            least_budget: if bit(2) && bit(3) { 0 } else { 2000 },
            repetitive_ratio: if bit(4) { 1 } else { 4 },
            splicing_len: if bit(3) {
                12 + 90 * usize::from(bit(2))
            } else {
                0
            },
            compacting_divisor: usual.compacting_divisor,
            compacting_job_len: if bit(3) { 7 } else { 100 },
            compacting_patience: if bit(4) { 2 } else { usual.compacting_patience },
            bucketed_len: if bit(7) { 0 } else { usual.bucketed_len },
            bucketed_shift: if bit(2) { 3 } else { 1 },
            bucketed_job_len: if bit(3) { 5 } else { 70 },
            chunk_len: if bit(4) { 4 } else { 16 },
            record_bits: if bit(1) { 0 } else { usual.record_bits },
            // By the parity, so that any other two settings occur both with maps and without.
            interval_map_ratio: [usize::MAX, 1][variant.count_ones() as usize % 2],
            interval_map_expansion_ratio: if bit(4) { 1 } else { 0 },
            segment_len: if bit(3) { 32 } else { 128 },
            expansion_ratio: if bit(4) { 2 } else { 0 },
            interval_ratio: 3,
            zone_runs: if bit(3) { 8 } else { 1 },
            one_pass_len: if bit(3) { 8 } else { 0 },
            label_step_bits: usual.label_step_bits,
            measuring_ratio: if bit(4) { usual.measuring_ratio } else { 0 },
        }
    }
}
