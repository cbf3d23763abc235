//! The texts of a file that is no part of an aligner's index.

use anyhow::{Result, bail};

use super::Args;
use crate::Answer;

pub fn extract(args: &Args) -> Result<Answer> {
    let name = args.input.name();
    if args.input.path().is_some_and(|path| path.is_file()) {
        // Its reader may have more to say.
        args.input.load()?;
    }
    bail!(
        "{name}: there is no aligner's index here; `dbwt invert` prints the text of any other BWT"
    )
}
