//! Ways to answer "which row does this element map to?", and the choice among them.
//!
//! | Map | Words | Bytes a symbol | Cache misses a step |
//! |---|---|---|---|
//! | array | any | 4, or 8 when wide | 1 |
//! | palette | bytes, nearly always at most 4 different ones in 64 | 0.5 | 1 |
//! | counted | bytes or 2-bit, in place | 0.125 to 0.53 | 2, more for large alphabets |
//! | runs | runs, in place | 16 a run | a binary search |

mod counted;
pub(super) mod palette;
mod runs;

use super::permutation::{Index, fill_rows, scratch_bytes};
use super::{Survey, Symbols, Word};
use crate::error::Result;
use crate::runtime::{Arena, Control, MapKind, Need, Tuning};
use crate::sys;
pub(super) use counted::SUPERBLOCK_LEN;
use counted::{CountedBytes, CountedPacked};
use palette::PaletteMap;
use runs::RunMap;

/// Elements that are mapped together, one for each bit of a mask.
pub(crate) const GROUP: usize = 64;

/// The rows of a group of elements.
#[repr(align(64))]
pub(crate) struct Mapped {
    pub(crate) rows: [usize; GROUP],
    /// The palette map's scratch, kept here so that it is not cleared for each group.
    blocks: [palette::Block; GROUP],
}

impl Mapped {
    pub(crate) const EMPTY: Self = Self {
        rows: [0; GROUP],
        blocks: [[0; 4]; GROUP],
    };
}

/// An injection from elements `0..len` to rows `0..=len`.
pub(crate) trait RowMap: Copy + Sync {
    fn len(&self) -> usize;
    fn row(&self, element: usize) -> usize;
    /// Hints that [`Self::row`] is about to be asked. The element may be out of range.
    fn prefetch(&self, element: usize);

    /// The rows of the first `used` elements. `between` is called with each one's index, so that
    /// the caller can spread its prefetches among the reads.
    #[inline(always)]
    fn rows(
        &self,
        elements: &[usize; GROUP],
        used: usize,
        mapped: &mut Mapped,
        between: impl FnMut(usize),
    ) {
        self.rows_one_by_one(elements, used, mapped, between);
    }

    #[inline(always)]
    fn rows_one_by_one(
        &self,
        elements: &[usize; GROUP],
        used: usize,
        mapped: &mut Mapped,
        mut between: impl FnMut(usize),
    ) {
        for (lane, &element) in elements[..used].iter().enumerate() {
            between(lane);
            mapped.rows[lane] = self.row(element);
        }
    }

    /// The rows of all elements, if they are stored as 32-bit integers.
    fn as_array(&self) -> Option<&[u32]> {
        None
    }

    /// The symbol of an element of the word that this map was built from.
    #[inline(always)]
    fn symbol(&self, word: &Word<'_>, element: usize) -> u32 {
        word.get(element)
    }
}

impl<I: Index> RowMap for &[I] {
    #[inline(always)]
    fn len(&self) -> usize {
        <[I]>::len(self)
    }

    #[inline(always)]
    fn row(&self, element: usize) -> usize {
        self[element].get()
    }

    #[inline(always)]
    fn prefetch(&self, element: usize) {
        sys::prefetch(self, element);
    }

    fn as_array(&self) -> Option<&[u32]> {
        (size_of::<I>() == size_of::<u32>()).then(|| bytemuck::cast_slice(self))
    }
}

/// Work that is compiled once for each kind of map.
pub(crate) trait MapUser {
    type Output;
    fn run(
        self,
        map: impl RowMap,
        arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<Self::Output>;
}

/// The maps that suit a word, and the memory that each needs together with its user.
pub(crate) struct MapChoice<'a> {
    word: Word<'a>,
    survey: &'a Survey,
    wide: bool,
    fastest: (MapKind, Need),
    leanest: (MapKind, Need),
}

/// Past this many symbols, scanning a counted block costs more than an array's memory is worth.
const SMALL_ALPHABET: usize = 16;
/// The share of the progress bar that building a map gets.
const BUILD_SHARE: f64 = 0.05;

impl<'a> MapChoice<'a> {
    /// `user_need` is given the bytes that the user should keep within, beside the map.
    pub(crate) fn new(
        word: Word<'a>,
        survey: &'a Survey,
        tuning: &Tuning,
        user_need: impl Fn(usize) -> Need,
    ) -> Result<Self> {
        let len = word.expanded_len()?;
        let wide = len > tuning.narrow_len;
        let with_need = |kind: MapKind| {
            let (kept, temporary) = map_bytes(kind, word, survey, wide);
            // The promised totals: 1 byte a symbol when compact, else half as much again as the array.
            let total = match kind {
                MapKind::Array => kept + kept / 2,
                _ => len,
            };
            let user = user_need(total.saturating_sub(kept + len / 128));
            let beside = Need {
                minimum: user.minimum.max(temporary),
                preferred: user.preferred.max(temporary),
                most: user.most.max(temporary),
            };
            (kind, beside.plus(kept))
        };
        let (fastest, leanest) = suitable_kinds(word, survey, tuning, wide);
        let fastest = with_need(fastest);
        let leanest = Some(leanest)
            .filter(|&kind| kind != fastest.0)
            .map(with_need)
            .filter(|lean| lean.1.minimum < fastest.1.minimum);
        Ok(Self {
            word,
            survey,
            wide,
            fastest,
            leanest: leanest.unwrap_or(fastest),
        })
    }

    pub(crate) fn need(&self) -> Need {
        Need {
            minimum: self.leanest.1.minimum,
            ..self.fastest.1
        }
    }

    /// Builds the fastest map that fits `arena`, and hands it to `user` with the room that is left.
    pub(crate) fn build<U: MapUser>(
        &self,
        first_row: usize,
        mut arena: Arena<'a>,
        control: &mut Control<'_>,
        user: U,
    ) -> Result<U::Output> {
        let (word, survey) = (self.word, self.survey);
        let fits = self.fastest.1.minimum <= arena.free_bytes();
        let (kind, _) = if fits { self.fastest } else { self.leanest };
        macro_rules! run_with {
            ($build:expr, $source:expr) => {{
                let map = control.within(0.0, BUILD_SHARE, |control| {
                    $build($source, survey, first_row, &mut arena, control)
                })?;
                control.within(BUILD_SHARE, 1.0, |control| user.run(map, arena, control))
            }};
        }
        match (kind, word.symbols) {
            (MapKind::Palette, Symbols::Bytes(bytes)) => run_with!(PaletteMap::build, bytes),
            (MapKind::InPlace, Symbols::Bytes(bytes)) => run_with!(CountedBytes::build, bytes),
            (_, Symbols::Runs { .. }) => run_with!(RunMap::build, word),
            (MapKind::InPlace, Symbols::Packed(packed)) => {
                run_with!(CountedPacked::build, (packed, word.elements()))
            }
            _ if self.wide => run_with!(build_array::<u64>, word),
            _ => run_with!(build_array::<u32>, word),
        }
    }
}

/// The fastest kind that keeps the memory promises, and the one that may be leaner.
fn suitable_kinds(
    word: Word<'_>,
    survey: &Survey,
    tuning: &Tuning,
    wide: bool,
) -> (MapKind, MapKind) {
    let len = word.elements();
    let only = |kind| (kind, kind);
    match (word.symbols, tuning.map) {
        (Symbols::Runs { .. }, _) => only(MapKind::InPlace),
        (Symbols::U16(_) | Symbols::U32(_), _) | (_, Some(MapKind::Array)) => only(MapKind::Array),
        _ if len < tuning.compact_len => only(MapKind::Array),
        (Symbols::Packed(_), _) | (_, Some(MapKind::InPlace)) => only(MapKind::InPlace),
        (_, forced) if !wide && (forced.is_some() || palette::suits(len, survey)) => {
            (MapKind::Palette, MapKind::InPlace)
        }
        _ if survey.alphabet_size() <= SMALL_ALPHABET => only(MapKind::InPlace),
        _ => (MapKind::Array, MapKind::InPlace),
    }
}

/// The bytes that a map keeps, and those that it needs only while it is built.
fn map_bytes(kind: MapKind, word: Word<'_>, survey: &Survey, wide: bool) -> (usize, usize) {
    let len = word.elements();
    match (kind, word.symbols) {
        (_, Symbols::Runs { .. }) => (RunMap::bytes(survey), 0),
        (MapKind::Palette, _) => (PaletteMap::bytes(len, survey), 0),
        (MapKind::InPlace, Symbols::Packed(_)) => (CountedPacked::bytes(len), 0),
        (MapKind::InPlace, _) => (CountedBytes::bytes(len, survey), 0),
        (MapKind::Array, _) if wide => (Arena::bytes_for::<u64>(len), scratch_bytes::<u64>(word)),
        (MapKind::Array, _) => (Arena::bytes_for::<u32>(len), scratch_bytes::<u32>(word)),
    }
}

/// The standard permutation plus `first_row`, taken from `arena`.
pub(crate) fn build_array<'a, I: Index>(
    word: Word<'_>,
    survey: &Survey,
    first_row: usize,
    arena: &mut Arena<'a>,
    control: &mut Control<'_>,
) -> Result<&'a [I]> {
    let rows = arena.take(word.elements());
    fill_rows(word, survey, first_row, rows, arena.scope(), control)?;
    Ok(rows)
}
