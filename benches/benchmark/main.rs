//! The benchmark: `cargo bench -- [--quick | --thorough] [SECTION...]`. It prints the tables of
//! docs/performance.md. `--quick` leaves out the splay engine on long words, and the
//! human-size index. `--thorough` runs the splay engine on every word.

#[path = "../../tests/common/allocator.rs"]
mod allocator;
mod blocks;
mod bwa_index;
mod collections;
#[path = "../../tests/common/mod.rs"]
mod common;
mod indexes;
mod inputs;
mod lengths;
mod measure;
mod peer;
mod real;
mod samples;
mod scale;
mod shapes;
mod spread;
mod studies;
mod texts;
mod trees;

use std::ops::ControlFlow;

use dbwt::{Options, Word};

/// The longest word that the splay engine gets in quick mode.
const QUICK_SPLAY_LEN: usize = 5_000_000;

#[derive(Clone, Copy)]
struct Mode {
    quick: bool,
    thorough: bool,
}

impl Mode {
    fn runs_splay(self, len: usize) -> bool {
        !self.quick || len <= QUICK_SPLAY_LEN
    }
}

/// A name, whether it runs unless others are named, and the section.
type Section = (&'static str, bool, fn(Mode));

const SECTIONS: &[Section] = &[
    ("indexes", true, indexes::all),
    ("lengths", true, lengths::all),
    ("spread", true, spread::all),
    ("nice", true, real::nice_positions),
    ("masked", true, texts::masked),
    ("inverse", true, texts::inverse),
    ("transform", true, texts::transform),
    ("blocks", true, blocks::all),
    ("samples", true, samples::against_bwa),
    ("samples-huge", false, samples::at_human_size),
    ("counts", true, real::cycle_counts),
    ("shapes", true, shapes::hard),
    ("short", true, shapes::short),
    ("census", true, shapes::census),
    ("studies", true, studies::all),
    ("trees", true, trees::all),
    ("runs", true, scale::runs),
    ("collections", true, collections::all),
    ("cancel", true, scale::cancelling),
    ("huge", false, scale::huge),
];

fn main() {
    let (flags, names): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|a| a.starts_with('-'));
    let known = Vec::from_iter(SECTIONS.iter().map(|section| section.0));
    if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
        eprintln!("no section {name}; there are: {}", known.join(", "));
        std::process::exit(2);
    }
    let [quick, thorough] =
        ["--quick", "--thorough"].map(|name| flags.iter().any(|flag| flag == name));
    for &(name, by_default, section) in SECTIONS {
        if names.iter().any(|wanted| wanted == name) || names.is_empty() && by_default {
            println!("\n## {name}\n");
            section(Mode { quick, thorough });
        }
    }
}

/// A digest of the nice positions, with their count in its low 32 bits.
fn digest<'w>(word: impl Into<Word<'w>>, mut options: Options<'_>) -> u64 {
    let mut sum = 0u64;
    let count = dbwt::stream_nice_positions(word, &mut options, |batch| {
        sum = batch.iter().fold(sum, |sum, &position| {
            sum.wrapping_mul(31).wrapping_add(position)
        });
        ControlFlow::Continue(())
    });
    sum << 32 | count.unwrap()
}

fn count_in(digest: u64) -> u32 {
    digest as u32
}

fn header(columns: &[&str]) {
    println!(
        "| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    );
}
