//! A report as text.

use std::fmt::{Display, Formatter, Result};

use super::notation::{Cycles, Joined, Span, Spelled, printed_len};
use super::report::{Report, SHORT_LEN};

const HEADING_WIDTH: usize = 14;

fn line(f: &mut Formatter<'_>, heading: impl Display, value: impl Display) -> Result {
    let padding = HEADING_WIDTH.saturating_sub(printed_len(&heading));
    writeln!(f, "{heading}{:padding$}{value}", "")
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let word = Spelled(self.alphabet, &self.word);
        line(
            f,
            "word",
            format_args!("{word}{} (n = {})", self.ellipsis(), self.len),
        )?;
        if let Some(detail) = &self.detail {
            line(f, "permutation", Joined(&detail.permutation, " "))?;
            line(
                f,
                "cycles",
                format_args!("{}, sign {:+}", Cycles(&detail.cycles), detail.sign),
            )?;
        }
        self.write_rotation(f)?;
        self.write_bounds(f)?;
        if let Some(detail) = &self.detail {
            line(f, "cycle counts", Joined(&detail.cycle_counts, " "))?;
        }
        self.write_positions(f)?;
        let Some(focus) = &self.focus else {
            return Ok(());
        };
        let heading = format_args!("at {} ", focus.position);
        match &focus.witness {
            Some(witness) => line(f, heading, format_args!("not nice: {witness}")),
            None => line(f, heading, "nice"),
        }?;
        if !focus.bad_cycles.is_empty() {
            line(f, "  bad cycles", Cycles(&focus.bad_cycles))?;
        }
        Ok(())
    }
}

impl Report {
    fn ellipsis(&self) -> &'static str {
        if self.len > SHORT_LEN { "..." } else { "" }
    }

    fn write_rotation(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{:HEADING_WIDTH$}", "rotation BWT")?;
        match self.power {
            None => write!(f, "no"),
            Some(1) => write!(f, "of a primitive word"),
            Some(power) => write!(f, "of a word to the power {power}"),
        }?;
        match self
            .detail
            .as_ref()
            .and_then(|detail| detail.preimage.as_ref())
        {
            Some(text) => writeln!(f, "; smallest preimage {}", Spelled(self.alphabet, text)),
            None => writeln!(f),
        }
    }

    fn write_bounds(&self, f: &mut Formatter<'_>) -> Result {
        let bounds = match &self.bounds {
            Ok(bounds) => bounds,
            Err(why) => return line(f, "bounds", format_args!("not computed: {why}")),
        };
        write!(
            f,
            "{:HEADING_WIDTH$}c = {}, L = {}, bad pairs = {}: ",
            "bounds", bounds.cycles, bounds.largest_minimum, bounds.bad_pairs
        )?;
        let lowest = bounds.lowest_position;
        if lowest > self.first + self.len {
            return writeln!(
                f,
                "no position is nice, since the lower bound {lowest} is past the last"
            );
        }
        writeln!(
            f,
            "nice positions are {}, from {lowest} on, at most {}",
            ["even", "odd"][bounds.parity as usize],
            bounds.max_nice_positions
        )
    }

    /// The nice positions and the gaps between them, in order.
    fn write_positions(&self, f: &mut Formatter<'_>) -> Result {
        line(f, "nice", format_args!("h = {}", self.nice_count))?;
        let mut gaps = self
            .detail
            .iter()
            .flat_map(|detail| &detail.gaps)
            .peekable();
        for nice in self.nice.iter().map(Some).chain([None]) {
            let end = nice.map_or(u64::MAX, |(position, _)| *position);
            while let Some((gap, witness)) = gaps.next_if(|(gap, _)| *gap.start() < end) {
                line(
                    f,
                    format_args!("  {} ", Span(gap)),
                    format_args!("not nice: {witness}"),
                )?;
            }
            if let Some((position, text)) = nice {
                let (text, more) = (Spelled(self.alphabet, text), self.ellipsis());
                line(
                    f,
                    format_args!("  {position} "),
                    format_args!("nice: the text is {text}{more}"),
                )?;
            }
        }
        match self.nice_count - self.nice.len() as u64 {
            0 => Ok(()),
            unlisted => line(
                f,
                "",
                format_args!("and {unlisted} more; `dbwt nice` lists them"),
            ),
        }
    }
}
