//! A rank table of half a byte a symbol in which each superblock has its own eight letters. That
//! holds soft-masked DNA, and words of any length.
//!
//! A cache line has three bit planes for each of two halves of 64 symbols, and each code's count up
//! to its middle. In a superblock of more than eight symbols, the last code is an *escape* for all
//! but the seven commonest: its "rows" lie past the word's, and number a list of the true ones.

use std::cmp::Reverse;
use std::hint::select_unpredictable;

use super::{Batch, GROUP, LfTable, Mapped, SUPERBLOCK_LEN};
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::sys::{Cpu, equal_mask, prefetch};
use crate::word::SymbolStats;
use crate::word::histogram::{Counts, add_symbols, for_each_block};

const CODES: usize = 8;
const ESCAPE: usize = CODES - 1;
const LINE_LEN: usize = 128;

/// The planes of the first half and of the second, then eight 16-bit counts.
type Line = [u64; 8];

#[derive(Clone, Copy)]
pub(super) struct BitPlaneTable<'a> {
    lines: &'a [Line],
    /// For each superblock, the row of each code's first occurrence.
    first_rows: &'a [usize],
    escaped_rows: &'a [usize],
    len: usize,
}

/// The symbols of a superblock with these counts that are escaped.
pub(in crate::word) fn escapes(counts: &Counts) -> usize {
    let alphabet = Alphabet::fitting(counts);
    let coded = alphabet
        .symbols()
        .iter()
        .map(|&symbol| counts[usize::from(symbol)]);
    counts.iter().sum::<usize>() - coded.sum::<usize>()
}

/// The symbols that have a code in one superblock.
#[derive(Clone, Copy, Default)]
struct Alphabet {
    symbols: [u8; CODES],
    len: usize,
    has_escape: bool,
}

impl Alphabet {
    fn fitting(counts: &Counts) -> Self {
        let (mut used, mut len) = ([0; 256], 0);
        for symbol in (0..=u8::MAX).filter(|&symbol| counts[usize::from(symbol)] > 0) {
            used[len] = symbol;
            len += 1;
        }
        used[..len].sort_unstable_by_key(|&symbol| Reverse(counts[usize::from(symbol)]));
        Self {
            symbols: std::array::from_fn(|code| used[code]),
            len: if len > CODES { ESCAPE } else { len },
            has_escape: len > CODES,
        }
    }

    fn symbols(&self) -> &[u8] {
        &self.symbols[..self.len]
    }

    /// Writes the lines of a superblock and counts its codes. `None` if a symbol has no code and
    /// there is no escape; else `escaped` was told each such symbol.
    #[inline(always)]
    fn encode(
        &self,
        cpu: Cpu,
        symbols: &[u8],
        lines: &mut [Line],
        mut escaped: impl FnMut(u8),
    ) -> Option<[usize; CODES]> {
        let (mut counts, mut uncoded) = ([0; CODES], 0);
        let enabled: [u64; CODES] =
            std::array::from_fn(|code| if code < self.len { u64::MAX } else { 0 });
        for_each_block(
            symbols,
            #[inline(always)]
            |index, block, used| {
                let (mut places, mut rest) = ([0; CODES], used);
                for code in 0..CODES {
                    places[code] =
                        equal_mask(cpu, block, self.symbols[code]) & enabled[code] & used;
                    rest &= !places[code];
                }
                places[ESCAPE] |= rest;
                // What lies past the end of the word reads as code 0, so it must count as that.
                places[0] |= !used;
                uncoded |= rest;
                while self.has_escape && rest != 0 {
                    escaped(block[rest.trailing_zeros() as usize]);
                    rest &= rest - 1;
                }
                for code in 0..CODES {
                    counts[code] += places[code].count_ones() as usize;
                }
                let [_, b, c, d, e, f, g, h] = places;
                let (line, half) = (&mut lines[index / 2], index % 2);
                line[3 * half..][..3].copy_from_slice(&[
                    b | d | f | h,
                    c | d | g | h,
                    e | f | g | h,
                ]);
                if half == 0 {
                    let pack = |four: &[usize]| {
                        (four[0] | four[1] << 16 | four[2] << 32 | four[3] << 48) as u64
                    };
                    (line[6], line[7]) = (pack(&counts[..4]), pack(&counts[4..]));
                }
            },
        );
        (self.has_escape || uncoded == 0).then_some(counts)
    }
}

/// Writes the superblocks of one segment.
struct Builder<'a> {
    next_rows: [usize; 256],
    /// That of the superblock before, which mostly fits.
    alphabet: Alphabet,
    escaped_rows: std::slice::IterMut<'a, usize>,
    next_escape: usize,
}

impl Builder<'_> {
    #[inline(always)]
    fn encode(&mut self, cpu: Cpu, symbols: &[u8], lines: &mut [Line], first_rows: &mut [usize]) {
        self.alphabet.has_escape = false;
        let counts = loop {
            let escaped = |symbol: u8| {
                let row = &mut self.next_rows[usize::from(symbol)];
                *self.escaped_rows.next().expect("the stats counted them") = *row;
                *row += 1;
            };
            if let Some(counts) = self.alphabet.encode(cpu, symbols, lines, escaped) {
                break counts;
            }
            let mut counts = [0; 256];
            add_symbols(cpu, symbols, &mut counts);
            self.alphabet = Alphabet::fitting(&counts);
        };
        for (code, &symbol) in self.alphabet.symbols().iter().enumerate() {
            first_rows[code] = self.next_rows[usize::from(symbol)];
            self.next_rows[usize::from(symbol)] += counts[code];
        }
        if self.alphabet.has_escape {
            first_rows[ESCAPE] = self.next_escape;
            self.next_escape += counts[ESCAPE];
        }
    }
}

impl<'a> BitPlaneTable<'a> {
    pub(super) fn bytes(len: usize, stats: &SymbolStats) -> usize {
        Arena::bytes_for::<Line>(len.div_ceil(LINE_LEN))
            + Arena::bytes_for::<usize>(len.div_ceil(SUPERBLOCK_LEN) * CODES)
            + Arena::bytes_for::<usize>(stats.escapes())
    }

    #[inline(never)]
    pub(super) fn build(
        symbols: &[u8],
        stats: &SymbolStats,
        first_row: usize,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let (len, cpu) = (symbols.len(), control.tuning.cpu);
        let lines = arena.take::<Line>(len.div_ceil(LINE_LEN));
        let first_rows = arena.take::<usize>(len.div_ceil(SUPERBLOCK_LEN) * CODES);
        let escaped_rows = arena.take::<usize>(stats.escapes());
        let segments = symbols
            .chunks(stats.segment_len)
            .zip(lines.chunks_mut(stats.segment_len / LINE_LEN))
            .zip(first_rows.chunks_mut(stats.segment_len / SUPERBLOCK_LEN * CODES))
            .zip(stats.deal(escaped_rows, |tally| tally.escapes))
            .enumerate();
        control.share(len, segments, |(segment, parts), worker| {
            let (((symbols, lines), first_rows), (earlier_escapes, escaped_rows)) = parts;
            let mut builder = Builder {
                next_rows: stats.rows_from(segment, first_row),
                alphabet: Alphabet::default(),
                escaped_rows: escaped_rows.iter_mut(),
                next_escape: len + 1 + earlier_escapes,
            };
            let tables = lines
                .chunks_mut(SUPERBLOCK_LEN / LINE_LEN)
                .zip(first_rows.chunks_mut(CODES));
            for (symbols, (lines, first_rows)) in symbols.chunks(SUPERBLOCK_LEN).zip(tables) {
                worker.tick(symbols.len())?;
                cpu.run_with(
                    #[inline(always)]
                    |cpu| builder.encode(cpu, symbols, lines, first_rows),
                );
            }
            Ok(())
        })?;
        Ok(Self {
            lines,
            first_rows,
            escaped_rows,
            len,
        })
    }
}

/// The planes of an element's half of its line, and a word that is not used.
#[inline(always)]
fn planes(line: &Line, element: usize) -> [u64; 4] {
    let words = &line[3 * (element / 64 % 2)..];
    *words.first_chunk().expect("counts follow the planes")
}

/// The index of an element's first row, and how many of its code lie before it in its superblock.
#[inline(always)]
fn decode(planes: &[u64; 4], counts: &[u64; 2], element: usize) -> (usize, usize) {
    let (is_late, place) = (element & 64 != 0, element % 64);
    let spread = |plane: u64| ((plane << (63 - place)) as i64 >> 63) as u64;
    let (low, middle, high) = (spread(planes[0]), spread(planes[1]), spread(planes[2]));
    let same = !((planes[0] ^ low) | (planes[1] ^ middle) | (planes[2] ^ high));
    let code = low & 1 | middle & 2 | high & 4;
    let counted = (counts[0] & !high | counts[1] & high) >> (16 * (code % 4)) & 0xffff;
    let from_here = u64::MAX << place;
    let between =
        u64::from((same & select_unpredictable(is_late, !from_here, from_here)).count_ones());
    let before = select_unpredictable(is_late, counted + between, counted.wrapping_sub(between));
    (
        element / SUPERBLOCK_LEN * CODES + code as usize,
        before as usize,
    )
}

impl LfTable for BitPlaneTable<'_> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn row(&self, element: usize) -> usize {
        let line = &self.lines[element / LINE_LEN];
        let (index, before) = decode(&planes(line, element), &[line[6], line[7]], element);
        let row = self.first_rows[index] + before;
        row.checked_sub(self.len + 1)
            .map_or(row, |escape| self.escaped_rows[escape])
    }

    fn rows(&self, cpu: Cpu, batch: &Batch<'_>, mapped: &mut Mapped) {
        #[cfg(target_arch = "x86_64")]
        {
            let lines = crate::sys::avx2::BitPlaneLines {
                lines: self.lines,
                first_rows: self.first_rows,
                len: self.len,
            };
            let (elements, used, ahead) = (batch.elements, batch.used, batch.ahead);
            if let Some(escapes) = lines.rows(cpu, elements, used, ahead, &mut mapped.rows) {
                return batch.fix_up(self, escapes, mapped);
            }
        }
        batch.in_vectors(
            self,
            cpu,
            mapped,
            #[inline(always)]
            |batch,
             Mapped {
                 rows,
                 blocks,
                 counts,
             }| {
                let (lf, mut indexes) = (*self, [0; GROUP]);
                batch.read(
                    &lf,
                    #[inline(always)]
                    |lane, element| {
                        let line = &lf.lines[element / LINE_LEN];
                        blocks[lane] = planes(line, element);
                        counts[lane] = *line.last_chunk().expect("a line ends in its counts");
                    },
                );
                for lane in 0..GROUP {
                    (indexes[lane], rows[lane]) =
                        decode(&blocks[lane], &counts[lane], batch.elements[lane]);
                }
                for (row, &index) in rows.iter_mut().zip(&indexes).take(batch.used) {
                    *row += lf.first_rows[index];
                }
            },
        );
    }

    #[inline(always)]
    fn prefetch(&self, element: usize) {
        prefetch(self.lines, element / LINE_LEN);
    }
}
