//! What those who study words ask for, each against its nearest older call.

use dbwt::Options;
use fastrand::Rng;

use crate::common::words;
use crate::indexes::command;
use crate::measure::{Contender, race};
use crate::{Mode, header, inputs};

pub(crate) fn all(_: Mode) {
    header(&["Task", "ns each", "Against", "ns each", "Ratio"]);
    batch();
    extremal_words();
    one_more_sentinel();
}

/// Returns both digests.
fn row(names: [&str; 2], count: usize, contenders: [Contender<'_>; 2]) -> [u64; 2] {
    let runs = race(7, contenders);
    let ([task, other], [ours, theirs]) = (names, runs.map(|run| run.0.each(count)));
    println!(
        "| {task} | {ours:.1} | {other} | {theirs:.1} | {:.2} |",
        ours / theirs
    );
    runs.map(|run| run.1)
}

fn batch() {
    const WORDS: usize = 1_000_000;
    let symbols = words::random(&mut Rng::with_seed(1), 2, 20 * WORDS);
    let mut counts = vec![0; WORDS];
    let mut together = || {
        dbwt::count_nice_positions(&symbols, None, &mut counts, &mut Options::new()).unwrap();
        counts.iter().sum()
    };
    let h = |word| dbwt::nice_positions_into(word, &mut [], &mut Options::new()).unwrap();
    let mut apart = || symbols.chunks(20).map(h).sum();
    let names = [
        "A batch of binary words of length 20, one thread",
        "a call for each",
    ];
    let [together, apart] = row(names, WORDS, [&mut together, &mut apart]);
    assert_eq!(together, apart);
}

fn extremal_words() {
    let mut list = || {
        command("census -a 2 -l 24 --words --h", "12")
            .1
            .lines()
            .count() as u64
            - 1
    };
    let mut count = || {
        let (_, table) = command("census -a 2 -l", "24");
        table
            .lines()
            .last()
            .and_then(|row| row.split('\t').nth(3)?.parse().ok())
            .unwrap()
    };
    let names = [
        "`census --words --h 12` at length 24, two threads",
        "counting all",
    ];
    let [listed, counted] = row(names, 1 << 24, [&mut list, &mut count]);
    assert_eq!(listed, counted);
}

/// In the column of 50,000 reads of E. coli.
fn one_more_sentinel() {
    let (genome, rng) = (inputs::text_of(&inputs::e_coli()), &mut Rng::with_seed(1));
    let read = |_| genome[rng.usize(..genome.len() - 99)..][..99].to_vec();
    let mut column = crate::common::strings::column(&Vec::from_iter((0..50_000).map(read)));
    let removed = column.iter().position(|&symbol| symbol == 0).unwrap();
    column.remove(removed);
    let mut counts = vec![0; column.len() + 1];
    let mut search = || {
        let positions = dbwt::collection_nice_positions(&column, &mut Options::new()).unwrap();
        positions.contains(&(removed as u64 + 1)).into()
    };
    let mut count = || dbwt::cycle_counts(&column, &mut counts, &mut Options::new()).unwrap();
    let names = [
        "One more sentinel in 5 M rows, one thread",
        "`cycle_counts`",
    ];
    assert_eq!(row(names, column.len(), [&mut search, &mut count])[0], 1);
}
