//! Where hisat2's local indexes lie in its .5 file, and which window of which record each should be of.

use dbwt_core::Result;

use super::super::header::{Dialect, Header, PLAIN, after_byte_order_mark};
use super::super::layout::Main;
use crate::formats::aligner::{Catalogue, Sequence};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::Grow;
use crate::formats::fields::Fields;
use crate::formats::source::Source;

/// Of an offset in a local index.
pub(super) const WIDTH: usize = 2;
/// In letters, gaps included.
const WINDOW_LEN: usize = 57_344;
const WINDOW_STEP: usize = 56_320;

pub(super) struct LocalIndex {
    /// In the .5 file.
    pub(super) offset: usize,
    /// Its record, its start there, and the bases of the genome before it.
    place: [u64; 3],
    /// `None` for a window without a base.
    pub(super) main: Option<Main>,
    /// In the .6 file.
    pub(super) samples_offset: usize,
}

pub(super) struct LocalIndexes {
    pub(super) all: Vec<LocalIndex>,
    /// Of the .6 file.
    pub(super) samples_size: usize,
}

impl LocalIndexes {
    /// `width` is that of the whole index.
    pub(super) fn read(file: &dyn Source, width: usize) -> ReadResult<Self> {
        let mut fields = after_byte_order_mark(file)?;
        let [count] = fields.integers(width, "the header")?;
        let [line_rate, lines_per_side, sample_shift, letters, flags] =
            fields.integers(4, "the header")?;
        if !(4..=16).contains(&line_rate)
            || sample_shift > 15
            || !(1..=16).contains(&letters)
            || flags as i32 != PLAIN
        {
            flaw!(
                Malformed,
                "the header's parameters are not those of local indexes"
            );
        }
        // Each takes three offsets and four numbers at least.
        Fields::new(file).skip(count, 3 * width + 4 * WIDTH, "the local indexes")?;
        let (what, mut indexes) = (
            "a local index",
            Self {
                all: Vec::new(),
                samples_size: 4,
            },
        );
        for _ in 0..count {
            let (offset, place) = (fields.offset, fields.integers(width, what)?);
            let [len, rows, nodes, extra_entries] = fields.integers(WIDTH, what)?;
            let header = Header {
                width: WIDTH,
                len,
                line_rate,
                lines_per_side,
                sample_shift: sample_shift as u32,
                table_letters: letters as usize,
                flags: PLAIN,
                version: 0,
                rows,
                nodes,
                extra_entries,
            };
            let main = (len > 0)
                .then(|| Main::after(header, &mut fields, Dialect::Hisat2))
                .transpose()?;
            indexes.all.try_push(LocalIndex {
                offset,
                place,
                main,
                samples_offset: indexes.samples_size,
            })?;
            indexes.samples_size += if len > 0 {
                WIDTH * header.sample_count() as usize
            } else {
                0
            };
        }
        fields.skip(1, 1, "its last byte")?;
        fields.expect_end("the local indexes")?;
        Ok(indexes)
    }

    /// After this, each one's bases lie within the genome of these records.
    pub(super) fn check_windows(&self, file: &dyn Source, catalogue: &Catalogue) -> ReadResult<()> {
        let (mut locals, mut record_start) = (self.all.iter(), 0);
        let records = catalogue
            .sequences
            .iter()
            .filter(|sequence| sequence.base_count() > 0);
        for (record, sequence) in records.enumerate() {
            // The gaps that end before the window, and their letters.
            let (mut passed, mut in_gaps) = (0, 0);
            for start in (0..sequence.len).step_by(WINDOW_STEP) {
                while let Some(gap) = sequence
                    .gaps
                    .get(passed)
                    .filter(|gap| gap.start + gap.len <= start)
                {
                    (passed, in_gaps) = (passed + 1, in_gaps + gap.len);
                }
                let first_base = sequence
                    .gaps
                    .get(passed)
                    .map_or(start, |gap| gap.start.min(start))
                    - in_gaps;
                let place = [record, start, record_start + first_base].map(|number| number as u64);
                let is_right = match locals.next() {
                    Some(local) => {
                        local.is_of(place, &Window::of(sequence, passed, start)?, file)?
                    }
                    None => false,
                };
                if !is_right {
                    flaw!(
                        WrongRecords,
                        "it lacks the local index of {} from base {}",
                        sequence.shown_name(),
                        start + 1
                    );
                }
            }
            record_start += sequence.base_count();
        }
        match locals.next() {
            Some(local) => flaw!(
                WrongRecords,
                "the local index at byte {} is of no record",
                local.offset
            ),
            None => Ok(()),
        }
    }
}

/// What a local index should say of its letters.
struct Window {
    len: u64,
    bases: u64,
    /// For each stretch of bases: the bases before it, 0, and its offset.
    fragments: Vec<u64>,
}

impl Window {
    /// The first `passed` gaps end before `start`.
    fn of(sequence: &Sequence, passed: usize, start: usize) -> Result<Self> {
        let end = sequence.len.min(start + WINDOW_LEN);
        let mut window = Self {
            len: (end - start) as u64,
            bases: 0,
            fragments: Vec::new(),
        };
        let gaps = sequence.gaps[passed..]
            .iter()
            .take_while(|gap| gap.start < end);
        let mut next = start;
        for (gap_start, gap_end) in gaps
            .map(|gap| (gap.start, gap.start + gap.len))
            .chain([(end, end)])
        {
            if gap_start > next {
                window
                    .fragments
                    .try_extend([window.bases, 0, (next - start) as u64])?;
                window.bases += (gap_start - next) as u64;
            }
            next = gap_end;
        }
        Ok(window)
    }
}

impl LocalIndex {
    /// The bases of the genome before it.
    pub(super) fn first_base(&self) -> usize {
        self.place[2] as usize
    }

    fn is_of(&self, place: [u64; 3], window: &Window, file: &dyn Source) -> ReadResult<bool> {
        let Some(main) = &self.main else {
            return Ok(self.place[..2] == place[..2] && window.bases == 0);
        };
        Ok((self.place, main.len as u64) == (place, window.bases)
            && file.integers(main.lengths.clone(), WIDTH)? == [window.len]
            && file.integers(main.fragments.clone(), WIDTH)? == window.fragments)
    }
}
