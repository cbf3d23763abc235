//! What the indexes of all aligners are made of. A tool's module describes its files in these terms,
//! and [`index`](crate::index) judges them without knowing the tool.
//!
//! Reading has two steps. An [`OpenedIndex`] takes headers and sizes only, so that a missing or cut file
//! is found at once. It says where the large things lie, which are then loaded one at a time.

mod arrangement;
mod bases;
mod catalogue;
mod contents;
mod lookup;
mod opened;
mod part;
mod prefix;
mod rows;
mod stored;

pub(crate) use arrangement::{Arrangement, IndexedText};
pub(crate) use bases::{BaseChange, Bases, pieces};
pub(crate) use catalogue::{Catalogue, Gap, Letters, Sequence};
pub(crate) use lookup::LookupTable;
pub(crate) use opened::{Builder, IndexSpec, OpenedIndex, remark};
pub(crate) use part::{Derived, Part, PartId, Parts};
pub(crate) use prefix::{Prefix, UNFINISHED};
pub(crate) use rows::{Rows, check_counts, check_totals, claimed_len, count_bases};
pub(crate) use stored::{Packing, SampleCoding, Samples, StoredBwt, StoredGenome, StoredSamples};
