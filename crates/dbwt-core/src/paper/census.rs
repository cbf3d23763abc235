//! The census: how many words of one length have each number h of nice positions.
//!
//! Words are counted in lexicographic order, like an odometer. Each prefix keeps its standard
//! permutation, so the next word costs a few vector operations and one run of the leaf kernel. All
//! nice rows of a word share a parity, so the kernel has a lane for every second row.

use std::ops::{AddAssign, Deref, Range};

use crate::engine::leaf;
use crate::error::{Error, Result};
use crate::options::{Options, Sentinel};
use crate::rotation::gcd;
use crate::runtime::POLL_WORK;
use crate::sys::{Cpu, Lock};

const LANES: usize = 64;
/// Words whose steps the kernel overlaps.
const BATCH: usize = 4;
const ROWS: usize = LANES / 2 + 1;

/// A set of words to count: all of one length over one alphabet, or one shard of those.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Census {
    alphabet: u64,
    length: usize,
    numbers: Range<u64>,
}

impl Census {
    /// The longest words that can be counted.
    pub const MAX_LENGTH: u32 = LANES as u32 - 1;
    /// The most words that one call counts: about a day's work for one core.
    pub const MAX_WORDS: u64 = 1 << 42;

    /// All words of this length over this many symbols, from 1 to 256.
    pub fn new(alphabet: u32, length: u32) -> Result<Self> {
        if !(1..=256).contains(&alphabet) {
            return Err(Error::InvalidArgument("an alphabet has 1 to 256 symbols"));
        }
        let Some(words) = u64::from(alphabet).checked_pow(length) else {
            return Err(Error::TooLarge(
                "a census of 2^64 words or more would overflow its counts",
            ));
        };
        if length > Self::MAX_LENGTH {
            return Err(Error::TooLarge(
                "a census takes words of at most 63 symbols",
            ));
        }
        Ok(Self {
            alphabet: alphabet.into(),
            length: length as usize,
            numbers: 0..words,
        })
    }

    /// Part `index`, from 0, of `count` nearly equal parts. The parts' tables add up to the whole.
    pub fn shard(&self, index: u64, count: u64) -> Result<Self> {
        if index >= count {
            return Err(Error::InvalidArgument(
                "a shard's index must be below the number of shards",
            ));
        }
        let boundary = |index: u64| {
            self.numbers.start
                + (u128::from(self.words()) * u128::from(index) / u128::from(count)) as u64
        };
        Ok(Self {
            numbers: boundary(index)..boundary(index + 1),
            ..*self
        })
    }

    /// The number of words.
    pub fn words(&self) -> u64 {
        self.numbers.end - self.numbers.start
    }

    /// Fails if [`census`] would refuse this many words.
    pub fn check_size(&self) -> Result<()> {
        if self.words() > Self::MAX_WORDS {
            return Err(Error::TooLarge(
                "one call counts at most 2^42 words; divide the census into shards",
            ));
        }
        Ok(())
    }

    #[doc(hidden)]
    pub fn rows(&self) -> usize {
        crate::max_nice_positions(self.length as u64) as usize + 1
    }

    /// The words in lexicographic order, over the symbols from 0 on.
    pub fn list(&self) -> impl Iterator<Item = Vec<u8>> {
        (0..self.words()).filter_map(|index| self.word(index))
    }

    /// The word at this index of [`Self::list`].
    pub fn word(&self, index: u64) -> Option<Vec<u8>> {
        (index < self.words())
            .then(|| self.word_at(self.numbers.start + index)[..self.length].to_vec())
    }

    fn word_at(&self, mut number: u64) -> [u8; LANES] {
        let mut symbols = [0; LANES];
        for symbol in symbols[..self.length].iter_mut().rev() {
            (*symbol, number) = ((number % self.alphabet) as u8, number / self.alphabet);
        }
        symbols
    }
}

/// The words with one number of nice positions, split as in the paper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CensusRow {
    /// Words that are no rotation BWT.
    pub not_bwt: u64,
    /// Rotation BWTs of primitive words.
    pub primitive: u64,
    /// Rotation BWTs of squares and higher powers.
    pub power: u64,
}

impl CensusRow {
    /// The words of all three kinds.
    pub fn words(&self) -> u64 {
        self.not_bwt + self.primitive + self.power
    }
}

impl AddAssign for CensusRow {
    fn add_assign(&mut self, other: Self) {
        self.not_bwt += other.not_bwt;
        self.primitive += other.primitive;
        self.power += other.power;
    }
}

/// A slice of rows, indexed by h from 0 to [`max_nice_positions`](crate::max_nice_positions).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CensusTable {
    rows: [CensusRow; ROWS],
    len: usize,
}

impl Deref for CensusTable {
    type Target = [CensusRow];

    fn deref(&self) -> &[CensusRow] {
        &self.rows[..self.len]
    }
}

/// Counts `words` by their number of nice positions. Of the options, only the threads and the
/// progress callback matter, and no scratch memory is needed.
///
/// ```
/// # use dbwt_core as dbwt;
/// let table = dbwt::census(&dbwt::Census::new(2, 4)?, &mut dbwt::Options::new())?;
/// assert!(table.iter().map(|row| row.words()).eq([3, 10, 3]));
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn census(words: &Census, options: &mut Options<'_>) -> Result<CensusTable> {
    words.check_size()?;
    options.call(|_, control, _| {
        let (cpu, end) = (control.tuning.cpu, words.numbers.end);
        let total = Lock::new([CensusRow::default(); ROWS]);
        let starts = words.numbers.clone().step_by(POLL_WORK);
        control.share(words.words() as usize, starts, |start, worker| {
            let count = POLL_WORK.min((end - start) as usize);
            let mut counts = [[0; 3]; ROWS];
            cpu.run(
                #[inline(always)]
                || visit_words(words, start, count, cpu, |_, h, kind| counts[h][kind] += 1),
            );
            let mut total = total.lock();
            for (row, [not_bwt, primitive, power]) in total.iter_mut().zip(counts) {
                *row += CensusRow {
                    not_bwt,
                    primitive,
                    power,
                };
            }
            drop(total);
            worker.tick(count)
        })?;
        Ok(CensusTable {
            rows: total.into_inner(),
            len: words.rows(),
        })
    })
}

/// Writes the number of nice positions of each word of [`Census::list`], from index `first` on, until
/// `counts` is full. It is as fast as [`census`], and so finds the few words that have some h. The
/// sentinel must sort first.
///
/// ```
/// # use dbwt_core as dbwt;
/// let (words, mut counts) = (dbwt::Census::new(2, 4)?, [0; 16]);
/// dbwt::census_by_word(&words, 0, &mut counts, &mut dbwt::Options::new())?;
/// assert_eq!((words.word(14), counts[14]), (Some(vec![1, 1, 1, 0]), 2));
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn census_by_word(
    words: &Census,
    first: u64,
    counts: &mut [u8],
    options: &mut Options<'_>,
) -> Result<()> {
    if first > words.words() || counts.len() as u64 > words.words() - first {
        return Err(Error::InvalidArgument(
            "the census has fewer words than are asked for",
        ));
    }
    options.call(|settings, control, _| {
        if settings.sentinel == Sentinel::Last {
            return Err(Error::InvalidArgument(
                "in a census the sentinel sorts first",
            ));
        }
        let (cpu, work) = (control.tuning.cpu, counts.len());
        control.share(
            work,
            counts.chunks_mut(POLL_WORK).enumerate(),
            |(chunk, counts), worker| {
                let (start, count) = (
                    words.numbers.start + first + (chunk * POLL_WORK) as u64,
                    counts.len(),
                );
                cpu.run(
                    #[inline(always)]
                    || {
                        visit_words(words, start, count, cpu, |index, h, _| {
                            counts[index] = h as u8
                        })
                    },
                );
                worker.tick(count)
            },
        )
    })
}

/// A prefix of the current word. Lanes past its end hold 0.
///
/// Each array is one aligned vector, so that a read can take it straight from the write before.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Prefix {
    symbols: [u8; LANES],
    /// The standard permutation plus 1.
    targets: [u8; LANES],
    /// The greatest common divisor of the word's length and of the runs that have ended.
    divisor: usize,
    /// The word's length plus the prefix's inversions, modulo 256. A cycle's sign is set by its length,
    /// and the sentinel adds an inversion for each row before it. So nice rows have this parity.
    parity: u8,
}

/// From offset `LANES - i` on, a mask of lane i.
static ONE_LANE: [u8; 2 * LANES] = {
    let mut lanes = [0; 2 * LANES];
    lanes[LANES] = u8::MAX;
    lanes
};

/// The even rows, and the odd ones.
static ROWS_OF_PARITY: [leaf::Candidates; 2] = {
    let (mut rows, mut row) = ([[0; LANES / 2]; 2], 0);
    while row < LANES {
        rows[row % 2][row / 2] = row as u8;
        row += 1;
    }
    rows
};

impl Prefix {
    /// Appends `symbol` to the `len` symbols of `shorter`. Writing whole vectors spares the stall of
    /// reading one after a narrow write.
    #[inline(always)]
    fn extend(&mut self, shorter: &Self, len: usize, symbol: u8) {
        let is_greater = |lane: usize| u8::from(shorter.symbols[lane] > symbol);
        let inversions = (0..LANES).map(is_greater).fold(0, u8::wrapping_add);
        let target = len as u8 + 1 - inversions;
        self.parity = shorter.parity.wrapping_add(inversions);
        for (lane, is_new) in ONE_LANE[LANES - len..][..LANES].iter().enumerate() {
            self.targets[lane] =
                shorter.targets[lane].wrapping_add(is_greater(lane)) | is_new & target;
            self.symbols[lane] = shorter.symbols[lane] | is_new & symbol;
        }
        self.divisor = shorter.divisor;
        if self.divisor != 1 && len > 0 && shorter.symbols[len - 1] != symbol {
            self.divisor = gcd(self.divisor, len);
        }
    }
}

/// Visits each word with its index, its h, and its kind: 0 for no BWT, 1 for that of a primitive word,
/// and 2 for that of a power.
#[inline(always)]
fn visit_words(
    census: &Census,
    first: u64,
    count: usize,
    cpu: Cpu,
    mut visit: impl FnMut(usize, usize, usize),
) {
    let (len, last_symbol) = (census.length, (census.alphabet - 1) as u8);
    let mut symbols = census.word_at(first);
    let empty = Prefix {
        symbols: [0; LANES],
        targets: [0; LANES],
        divisor: len,
        parity: len as u8,
    };
    let mut prefixes = [empty; LANES];
    let (mut batch, mut unchanged) = ([empty; BATCH], 0);
    for index in 0..count {
        for at in unchanged..len {
            let (shorter, longer) = prefixes.split_at_mut(at + 1);
            longer[0].extend(&shorter[at], at, symbols[at]);
        }
        let slot = index % BATCH;
        let (word, kept) = (&prefixes[len], &mut batch[slot]);
        (kept.targets, kept.divisor, kept.parity) = (word.targets, word.divisor, word.parity);
        if slot == BATCH - 1 || index == count - 1 {
            let rows =
                &std::array::from_fn(|slot| ROWS_OF_PARITY[usize::from(batch[slot].parity % 2)]);
            let targets = std::array::from_fn(|slot| &batch[slot].targets);
            let masks = leaf::nice_lanes::<BATCH>(cpu, targets, rows, len, 0);
            for ((word, lanes), index) in batch[..=slot].iter().zip(masks).zip(index - slot..) {
                // See `rotation` for why the divisor's row decides.
                let has_lane = word.divisor % 2 == usize::from(word.parity % 2);
                let is_bwt = lanes >> (word.divisor / 2) & u32::from(has_lane);
                let kind = is_bwt << u8::from(word.divisor > 1);
                visit(index, lanes.count_ones() as usize, kind as usize);
            }
        }
        unchanged = len;
        while let Some(at) = unchanged.checked_sub(1) {
            unchanged = at;
            if symbols[at] < last_symbol {
                symbols[at] += 1;
                break;
            }
            symbols[at] = 0;
        }
    }
}
