//! All nice positions of many random DNA texts, since how many windows survive is luck.

use dbwt::{Engine, Options};

use crate::inputs::{self, Bwt};
use crate::measure::{Cost, percentile, race};
use crate::{Mode, header};

/// The splay engine checks the first word of each length up to this.
const CHECKED_LEN: usize = 1_000_000;

pub(crate) fn all(mode: Mode) {
    header(&[
        "Texts",
        "n, M",
        "Threads",
        "Bytes a symbol",
        "One pass",
        "All positions, median",
        "Passes: median",
        "90th percentile",
        "Worst",
    ]);
    for (len, rounds) in [(100_000, 21), (1_000_000, 5), (8_000_000, 3)] {
        row(40, len, rounds, 1, u64::MAX);
    }
    if !mode.quick {
        row(10, 200_000_000, 1, 2, 200_000_000);
    }
}

fn row(texts: u64, len: usize, rounds: usize, threads: usize, limit: u64) {
    let options = || Options::new().threads(threads).memory_limit(limit);
    let costs = Vec::from_iter((1..=texts).map(|seed| {
        let bwt = inputs::random(4, len, seed);
        if seed == 1 && len <= CHECKED_LEN {
            let [ours, splay] = [options(), options().engine(Engine::Splay)]
                .map(|mut options| dbwt::nice_positions(&bwt.word, &mut options));
            assert_eq!(ours, splay, "the engines disagree");
        }
        one_and_all(&bwt, rounds, options)
    }));
    let of = |value: &dyn Fn(Cost, Cost) -> f64, percent| {
        percentile(
            costs.iter().map(|&[one, all]| value(one, all)).collect(),
            percent,
        )
    };
    let passes = |percent| of(&|one, all| all.seconds / one.seconds, percent);
    println!(
        "| {texts} | {} | {threads} | {:.1} | {:.1} | {:.1} | {:.1} | {:.1} | {:.1} |",
        len as f64 / 1e6,
        of(&|_, all| all.bytes as f64 / len as f64, 100),
        of(&|one, _| one.each(len), 50),
        of(&|_, all| all.each(len), 50),
        passes(50),
        passes(90),
        passes(100),
    );
}

/// The cost of testing the true position, and of finding all.
pub fn one_and_all(bwt: &Bwt, rounds: usize, options: impl Fn() -> Options<'static>) -> [Cost; 2] {
    let mut one = || {
        let is_nice = dbwt::is_nice(&bwt.word, bwt.position, &mut options());
        is_nice.unwrap().into()
    };
    let mut all = || {
        let positions = dbwt::nice_positions(&bwt.word, &mut options());
        positions.unwrap().contains(&bwt.position).into()
    };
    race(rounds, [&mut one, &mut all]).map(|(cost, is_found)| {
        assert_eq!(is_found, 1, "the true position is not nice");
        cost
    })
}
