//! The LF tables, their memory, and building the one that `strategy` names.
//!
//! | Table | Words | Bytes a symbol | Cache lines a step |
//! |---|---|---|---|
//! | array | any | 4, or 8 when wide | 1 |
//! | block alphabet | bytes, nearly always at most 4 different ones in 64 | 0.5 | 1 |
//! | bit planes | bytes, nearly always at most 8 different ones in 65,536 | 0.5 | 1 |
//! | occurrences | bytes or 2-bit, in place | 0.125 to 0.53 | 2, more for large alphabets |
//! | bwa | bwa's blocks, in place | 0 | 1 in a mapped file, else 2 |
//! | runs | runs | 12 to 16 a run | 2 |
//! | expanded | short runs | 1, and a table of bytes | as that table |

use super::bit_planes::BitPlaneTable;
use super::block_alphabet::BlockAlphabetTable;
use super::bwa::BwaTable;
use super::occurrences::{ByteOccurrences, PackedOccurrences};
use super::runs::RunTable;
use super::{Lf, LfTable, build_array};
use crate::error::Result;
use crate::runtime::{Arena, Control, Need};
use crate::strategy::{self, Event, LfKind, Tuning, WordShape};
use crate::word::packed::Layout;
use crate::word::permutation::scratch_bytes;
use crate::word::{RunWriter, SymbolStats, Symbols, Word, check_run_count};

/// The share of the progress bar that building a table gets.
const BUILD_SHARE: f64 = 0.05;

/// What the user of a table has to plan with.
#[derive(Clone, Copy, Default)]
pub(crate) struct Offer {
    /// The bytes that it should keep within, beside the table.
    pub(crate) budget: usize,
    /// Whether that keeps the two within a byte a symbol.
    pub(crate) is_compact: bool,
    pub(crate) can_bucket: bool,
}

/// The tables that suit a word, and the memory that each needs together with its user.
pub(crate) struct LfChoice<'a> {
    word: Word<'a>,
    stats: &'a SymbolStats,
    wide: bool,
    shape: WordShape,
    fastest: (LfKind, Need),
    leanest: (LfKind, Need),
}

impl<'a> LfChoice<'a> {
    pub(crate) fn new(
        word: Word<'a>,
        stats: &'a SymbolStats,
        tuning: &Tuning,
        user_need: impl Fn(Offer) -> Need,
    ) -> Result<Self> {
        let len = word.expanded_len()?;
        if matches!(word.symbols, Symbols::Runs { .. }) {
            check_run_count(stats.runs())?;
        }
        let unknown = (LfKind::Array, Need::exactly(0));
        let mut choice = Self {
            word,
            stats,
            wide: strategy::is_wide(tuning, len),
            shape: stats.shape(word),
            fastest: unknown,
            leanest: unknown,
        };
        let with_need = |kind: LfKind| {
            let (kept, temporary) = choice.bytes(kind, tuning);
            // The promised totals: 1 byte a symbol when compact, else half as much again as the array.
            let is_compact = !matches!(kind, LfKind::Array | LfKind::Expanded);
            let total = if is_compact { len } else { kept + kept / 2 };
            let user = user_need(Offer {
                budget: total.saturating_sub(kept + len / 128),
                is_compact,
                can_bucket: strategy::bucket_stride(tuning, &choice.shape, kind).is_some(),
            });
            (kind, user.at_least(temporary).plus(kept))
        };
        let (fastest, leanest) = strategy::lf_kinds(tuning, &choice.shape);
        let fastest = with_need(fastest);
        let leanest = Some(leanest)
            .filter(|&kind| kind != fastest.0)
            .map(with_need)
            .filter(|lean| lean.1.minimum < fastest.1.minimum);
        (choice.fastest, choice.leanest) = (fastest, leanest.unwrap_or(fastest));
        Ok(choice)
    }

    pub(crate) fn need(&self) -> Need {
        Need {
            minimum: self.leanest.1.minimum,
            ..self.fastest.1
        }
    }

    /// The choice for a search in `room` whose windows could use `wanted` bytes.
    pub(crate) fn for_windows(mut self, wanted: usize, room: usize, tuning: &Tuning) -> Self {
        let beside = |kind| room.saturating_sub(self.bytes(kind, tuning).0);
        if let kind @ (LfKind::BlockAlphabet | LfKind::BitPlanes) = self.fastest.0
            && strategy::spares_rank_table(wanted, beside(kind), beside(self.leanest.0))
        {
            self.fastest = self.leanest;
        }
        self
    }

    /// Builds the fastest table that fits `arena`, and lends it to `user` with the room that is left.
    pub(crate) fn build<R>(
        &self,
        first_row: usize,
        mut arena: Arena<'a>,
        control: &mut Control<'_>,
        user: impl FnOnce(Lf<'_>, Arena<'_>, &mut Control<'_>) -> Result<R>,
    ) -> Result<R> {
        let (word, stats, len) = (self.word, self.stats, self.word.elements());
        let fits = self.fastest.1.minimum <= arena.free_bytes();
        let (kind, _) = if fits { self.fastest } else { self.leanest };
        let bytes = self.bytes(kind, control.tuning).0;
        control.report(Event::Lf { kind, bytes });
        if kind == LfKind::Expanded {
            return self.expand(first_row, arena, control, user);
        }
        macro_rules! built {
            ($build:expr, $source:expr) => {
                &control.within(0.0, BUILD_SHARE, |control| {
                    $build($source, stats, first_row, &mut arena, control)
                })?
            };
        }
        let table: &dyn LfTable = match (kind, word.symbols) {
            (LfKind::BlockAlphabet, Symbols::Bytes(bytes)) => {
                built!(BlockAlphabetTable::build, bytes)
            }
            (LfKind::BitPlanes, Symbols::Bytes(bytes)) => built!(BitPlaneTable::build, bytes),
            (LfKind::InPlace, Symbols::Bytes(bytes)) => built!(ByteOccurrences::build, bytes),
            (LfKind::InPlace, Symbols::Packed(packed)) => match packed.layout {
                Layout::BwaBlocks => &BwaTable::new(packed, len, stats, first_row),
                _ => built!(PackedOccurrences::build, (packed, len)),
            },
            (_, Symbols::Runs { .. }) => built!(RunTable::build, word),
            _ if self.wide => built!(build_array::<u64>, word),
            _ => built!(build_array::<u32>, word),
        };
        let lf = Lf {
            table,
            len,
            bucket_stride: strategy::bucket_stride(control.tuning, &self.shape, kind),
            may_compact: strategy::may_compact(control.tuning, &self.shape, kind),
            is_repetitive: strategy::is_repetitive(control.tuning, &self.shape),
        };
        control.within(BUILD_SHARE, 1.0, |control| user(lf, arena, control))
    }

    /// Writes the runs out, and builds a table of those bytes.
    #[inline(never)]
    fn expand<R>(
        &self,
        first_row: usize,
        mut arena: Arena<'_>,
        control: &mut Control<'_>,
        user: impl FnOnce(Lf<'_>, Arena<'_>, &mut Control<'_>) -> Result<R>,
    ) -> Result<R> {
        let bytes = arena.take::<u8>(self.word.elements());
        let (word, stats) = control.within(0.0, BUILD_SHARE, |control| {
            let mut writer = RunWriter::new(bytes);
            (self.word)
                .for_each_run(control, |symbol, length| writer.push(symbol as u8, length))?;
            let word = Word::from(&*bytes);
            SymbolStats::of(word, control).map(|stats| (word, stats))
        })?;
        let least = self.fastest.1.minimum - self.bytes(LfKind::Expanded, control.tuning).0;
        let choice = LfChoice::new(word, &stats, control.tuning, |_| Need::exactly(least))?;
        control.within(BUILD_SHARE, 1.0, |control| {
            choice.build(first_row, arena.scope(), control, user)
        })
    }

    /// The bytes that a table keeps, and those that it needs only while it is built.
    fn bytes(&self, kind: LfKind, tuning: &Tuning) -> (usize, usize) {
        let (word, stats, len) = (self.word, self.stats, self.word.elements());
        match (kind, word.symbols) {
            (LfKind::Expanded, _) => {
                // Enough for the leanest table that the bytes can get, and as a rule for the fastest.
                let array = Arena::bytes_for::<u32>(len << usize::from(self.wide));
                let compact =
                    ByteOccurrences::bytes(len, stats).max(Arena::bytes_for::<u8>(len / 8 * 5));
                let is_array = strategy::may_expand_to_array(tuning, &self.shape);
                (
                    Arena::bytes_for::<u8>(len) + compact.max(if is_array { array } else { 0 }),
                    0,
                )
            }
            (_, Symbols::Runs { .. }) => (RunTable::bytes(len, stats), 0),
            (LfKind::BlockAlphabet, _) => (BlockAlphabetTable::bytes(len, stats), 0),
            (LfKind::BitPlanes, _) => (BitPlaneTable::bytes(len, stats), 0),
            (LfKind::InPlace, Symbols::Packed(packed)) => match packed.layout {
                Layout::BwaBlocks => (0, 0),
                _ => (PackedOccurrences::bytes(len), 0),
            },
            (LfKind::InPlace, _) => (ByteOccurrences::bytes(len, stats), 0),
            (LfKind::Array, _) if self.wide => {
                (Arena::bytes_for::<u64>(len), scratch_bytes::<u64>(word))
            }
            (LfKind::Array, _) => (Arena::bytes_for::<u32>(len), scratch_bytes::<u32>(word)),
        }
    }
}
