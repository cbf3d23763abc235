//! Why each position of a word is nice or not, as text and as a picture.
//!
//! The command and `dbwt_explain` both print from here. So no allocation may abort, and printing
//! allocates nothing.

mod notation;
mod plot;
mod report;
mod svg;
mod text;

pub use notation::{Cycles, Visible, printed_len};
pub use plot::Plot;
pub use report::{Report, SHORT_LEN, Witness, cycles};
pub use svg::Picture;
