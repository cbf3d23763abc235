//! What a walk has just read, as a code of a few bits that it adds to its payload.

use crate::sys::Cpu;
use crate::walk::Group;
use crate::word::SymbolStats;
use crate::word::letters::{Ranges, SymbolTable};
use crate::word::lf::{GROUP, Lanes};

/// Gives the code of the symbol that led to a row: its rank among few, or the byte itself.
#[expect(clippy::large_enum_variant, reason = "there is one, on the stack")]
pub(super) enum Coder {
    Few(Ranges),
    Many(SymbolTable),
}

impl Coder {
    #[inline(always)]
    pub(super) fn new(stats: &SymbolStats, first_row: usize) -> Self {
        match Ranges::of_symbols(stats, first_row) {
            Some(ranges) => Self::Few(ranges),
            None => Self::Many(SymbolTable::new(stats, first_row)),
        }
    }

    /// The symbol of each code.
    pub(super) fn alphabet(stats: &SymbolStats) -> [u8; 256] {
        let mut alphabet = std::array::from_fn(|byte| byte as u8);
        if Self::bits(stats) < 8 {
            let used = stats.used_symbols().map(|symbol| symbol as u8);
            (alphabet.iter_mut().zip(used)).for_each(|(slot, symbol)| *slot = symbol);
        }
        alphabet
    }

    /// The bits that hold any code.
    pub(super) fn bits(stats: &SymbolStats) -> usize {
        match stats.alphabet_size() {
            ..=4 => 2,
            5..=16 => 4,
            _ => 8,
        }
    }

    /// Shifts the code of each walk's step to `rows` into its payload.
    #[inline(always)]
    pub(super) fn append(&self, cpu: Cpu, bits: usize, group: &mut Group, rows: &Lanes) {
        match self {
            Self::Few(ranges) => cpu.run(
                #[inline(always)]
                || {
                    let codes = ranges.find(rows);
                    (0..GROUP).for_each(|lane| {
                        group.payloads[lane] = group.payloads[lane] << bits | codes[lane]
                    });
                },
            ),
            Self::Many(table) => cpu.run_with(
                #[inline(always)]
                |cpu| {
                    let symbols = table.find(cpu, rows, group.len);
                    for (payload, symbol) in group.payloads.iter_mut().zip(symbols) {
                        *payload = *payload << 8 | usize::from(symbol);
                    }
                },
            ),
        }
    }
}
