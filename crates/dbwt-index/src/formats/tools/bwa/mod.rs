//! bwa: its .bwt file, before or after `bwtupdate`, which is used as it lies.

mod alt;
pub(super) mod genome;
mod index;
pub(super) mod records;

use std::io::Write;

use dbwt_core::internal::{BLOCK_LEN, Control, Cpu, Layout, Packed};

use crate::formats::aligner::{check_counts, check_totals, claimed_len};
use crate::formats::bytes::Bytes;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fields::Fields;
use crate::formats::record::{DNA, Record, Storage};
use crate::formats::shown::displayed;
use crate::formats::source::{Source, load, read_word};
use crate::formats::spec::{Reader, Spec};

pub(crate) const BWT: Spec = Spec {
    signature: |data| has_signature(&data),
    checked: Some("the file's size, and its stored counts against its symbols"),
    unchecked: Some("the index's other files"),
    indexes: &[index::INDEX],
    rewrite: Some(rewrite),
    ..Spec::new(
        "bwa",
        Reader::Binary(|bytes, _| {
            read_word(|control| Header::read(&bytes)?.record(bytes, HEADER_BYTES, control))
        }),
    )
};

pub(super) const BEFORE_0_6: &str =
    "this index was built by bwa before 0.6; later versions cannot read it either";
const HEADER_BYTES: usize = 40;

/// There is no magic number, but few files start with four small totals in ascending order.
fn has_signature(file: &dyn Source) -> bool {
    let header = Fields::new(file).integers::<5>(8, "");
    header.is_ok_and(|[_, totals @ ..]| totals.is_sorted() && totals[1] > 0 && totals[2] < 1 << 48)
        || is_before_0_6(file)
}

/// Its header and counts had 32 bits, and its text was one strand.
fn is_before_0_6(file: &dyn Source) -> bool {
    let header = Fields::new(file).integers::<5>(4, "");
    header.is_ok_and(|[primary_index, totals @ ..]| {
        let len = totals[3] as usize;
        let (bare, counts) = (20 + 4 * len.div_ceil(16), 16 * (len.div_ceil(128) + 1));
        totals.is_sorted()
            && (1..=totals[3]).contains(&primary_index)
            && [bare, bare + counts].contains(&file.size())
    })
}

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) primary_index: u64,
    /// Running, of A, C, G and T.
    pub(super) totals: [u64; 4],
    pub(super) len: usize,
    pub(super) layout: Layout,
    /// Where the symbols start in their file.
    pub(super) start: usize,
}

impl Header {
    fn read(file: &dyn Source) -> ReadResult<Self> {
        if is_before_0_6(file) {
            flaw!(Unsupported, "{BEFORE_0_6}");
        }
        let [primary_index, totals @ ..] = Fields::new(file).integers::<5>(8, "the header")?;
        let (len, size) = (claimed_len(totals[3])?, file.size());
        let [finished, bare] =
            [Layout::BwaBlocks, Layout::BwaPacked].map(|layout| HEADER_BYTES + layout.bytes(len));
        let sizes = displayed(|f| {
            write!(
                f,
                "the file has {size} bytes, but an index of {len} symbols has {finished} ({bare} before bwtupdate)"
            )
        });
        let layout = match size {
            _ if size == finished => Layout::BwaBlocks,
            _ if size == bare => Layout::BwaPacked,
            _ if size < finished => flaw!(Truncated, "{sizes}"),
            _ => flaw!(Malformed, "{sizes}"),
        };
        Ok(Self {
            primary_index,
            totals,
            len,
            layout,
            start: HEADER_BYTES,
        })
    }

    pub(super) fn load(self, file: &dyn Source, control: &mut Control<'_>) -> ReadResult<Record> {
        let range = self.start..self.start + self.layout.bytes(self.len);
        let bytes = control.within(0.0, 0.7, |control| load(file, range, 0, control))?;
        self.record(bytes, 0, control)
    }

    /// The symbols start at `offset` in `bytes`.
    pub(super) fn record(
        self,
        bytes: Bytes,
        offset: usize,
        control: &mut Control<'_>,
    ) -> ReadResult<Record> {
        let Self { len, layout, .. } = self;
        let packed = Packed::new(layout, &bytes[offset..], len)?;
        let counts = Cpu::detect().run(
            #[inline(always)]
            || self.count_and_check(packed, control),
        )?;
        check_totals(self.totals, counts)?;
        let storage = Storage::TwoBit {
            layout,
            bytes,
            offset,
            len,
        };
        Ok(Record {
            has_both_strands: true,
            ..Record::new(storage, DNA, Some(self.primary_index))
        })
    }

    #[inline(always)]
    fn count_and_check(
        &self,
        packed: Packed<'_>,
        control: &mut Control<'_>,
    ) -> ReadResult<[u64; 4]> {
        let mut counts = [0; 4];
        for (index, (block, used)) in packed.blocks(0..self.len).enumerate() {
            control.tick(1)?;
            self.check_stored(packed, index * BLOCK_LEN, counts)?;
            for symbol in 0..4 {
                counts[usize::from(symbol)] += block.count(symbol, used) as u64;
            }
        }
        self.check_stored(packed, self.len, counts)?;
        Ok(counts)
    }

    #[inline(always)]
    fn check_stored(&self, packed: Packed<'_>, element: usize, counts: [u64; 4]) -> ReadResult<()> {
        let Some(stored) = packed.stored_counts(element) else {
            return Ok(());
        };
        check_counts(stored, counts, |f| {
            let offset = self.start + Layout::BwaBlocks.bytes(element) - 32;
            write!(
                f,
                "the counts at byte {offset}, of the first {element} symbols,"
            )
        })
    }
}

pub(super) fn rewrite(
    file: &dyn Source,
    primary_index: u64,
    output: &mut dyn Write,
) -> ReadResult<()> {
    output.write_all(&primary_index.to_ne_bytes())?;
    file.copy(size_of::<u64>()..file.size(), output)
}
