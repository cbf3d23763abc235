//! Very long words: runs, cancelling, and 6.2 billion packed symbols.

use std::ops::ControlFlow;
use std::time::Instant;

use dbwt::{Engine, Error, Options, Word};
use fastrand::Rng;

use crate::common::{encodings, words};
use crate::measure::{Cost, once, race};
use crate::{Mode, count_in, digest, header, inputs, peer};

/// A word of 10^12 symbols in about 10^6 runs, and a position that is nice in it.
fn trillion() -> (Vec<u8>, Vec<u64>, u64) {
    const ROOT_LEN: usize = 1_333_334;
    const POWER: u64 = 750_000;
    let (heads, lengths) = encodings::runs(&inputs::rotation_bwt(ROOT_LEN).word);
    (
        heads,
        lengths.iter().map(|length| length * POWER).collect(),
        POWER + 1,
    )
}

pub(crate) fn runs(_: Mode) {
    header(&[
        "Word",
        "n",
        "Runs",
        "Question",
        "Nice",
        "Seconds",
        "Bytes a run",
    ]);
    let row = |name: &str, word: Word<'_>, runs: usize, question: &str, answer: u32, cost: Cost| {
        let (len, bytes) = (word.len() as f64, cost.bytes as f64 / runs as f64);
        println!(
            "| {name} | {len:.1e} | {runs} | {question} | {answer} | {:.2} | {bytes:.0} |",
            cost.seconds
        );
    };
    let test_one = |name: &str, heads: &[u8], lengths: &[u64], position: u64| {
        let word = Word::runs(heads, lengths).unwrap();
        let [(cost, nice)] = race(
            3,
            [&mut || {
                dbwt::is_nice(word, position, &mut Options::new())
                    .unwrap()
                    .into()
            }],
        );
        row(name, word, heads.len(), "one position", nice as u32, cost);
        nice == 1
    };
    let (heads, mut lengths, position) = trillion();
    assert!(test_one("BWT of a power", &heads, &lengths, position));
    let rng = &mut Rng::with_seed(1);
    lengths.fill_with(|| rng.u64(1..2_000_000));
    test_one("random runs", &heads, &lengths, 500_000_000_000);

    let bwt = inputs::near_copies(2000, 100_000, 1);
    let (heads, lengths) = encodings::runs(&bwt.word);
    let word = Word::runs(&heads, &lengths).unwrap();
    let [as_runs, expanded] = race(
        3,
        [&mut || digest(word, Options::new()), &mut || {
            digest(&bwt.word, Options::new().engine(Engine::Contraction))
        }],
    );
    assert_eq!(as_runs.1, expanded.1, "the engines disagree");
    for (question, (cost, answer)) in [("all, as runs", as_runs), ("all, expanded", expanded)] {
        row(
            "2,000 copies of 100 kb",
            word,
            heads.len(),
            question,
            count_in(answer),
            cost,
        );
    }
}

/// The longest that a wish to cancel could have waited: between two polls, or for the return.
fn longest_wait(word: Word<'_>, options: Options<'_>, seconds: f64) -> f64 {
    let start = Instant::now();
    let (mut last_poll, mut longest) = (start, 0f64);
    let mut progress = |_| {
        longest = longest.max(last_poll.elapsed().as_secs_f64());
        last_poll = Instant::now();
        match start.elapsed().as_secs_f64() < seconds {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    };
    let outcome = dbwt::nice_positions_into(word, &mut [], &mut options.progress(&mut progress));
    assert!(matches!(outcome, Ok(_) | Err(Error::Cancelled)));
    longest.max(last_poll.elapsed().as_secs_f64())
}

pub(crate) fn cancelling(_: Mode) {
    header(&["Engine", "Longest wait, ms"]);
    let word = &inputs::human_x().word;
    for engine in [
        Engine::Contraction,
        Engine::Runs,
        Engine::Splay,
        Engine::Naive,
    ] {
        let wait = longest_wait(word.into(), Options::new().threads(2).engine(engine), 10.0);
        println!("| {engine:?} | {:.0} |", wait * 1e3);
    }
}

/// The BWT of the 31st power of a random text of 200 million symbols, 2-bit packed.
pub(crate) fn huge(_: Mode) {
    const POWER: usize = 31;
    let root = inputs::rotation_bwt(200_000_000);
    let len = root.word.len() * POWER;
    let mut data = Vec::with_capacity(len / 4);
    for part in root.word.chunks(1 << 20) {
        data.extend(encodings::packed(&words::repeat_each(part, POWER)));
    }
    let word = Word::packed(&data, len as u64).unwrap();
    let options = || Options::new().threads(2).engine(Engine::Contraction);
    let (cost, positions) = once(|| dbwt::nice_positions(word, &mut options()).unwrap());
    assert_eq!(
        positions[0],
        POWER as u64 + 1,
        "a k-th power's first nice position is k + 1"
    );

    // The text that the packed path decodes there must repeat the root's, which is decoded apart.
    let mut root_text = vec![0u8; root.word.len()];
    peer::unbwt_aux(&root, &mut root_text, 1);
    let (inverse, ()) = once(|| {
        let mut part = vec![0u8; root_text.len()];
        let compare = |text: &mut dbwt::Text<'_>| {
            for copy in 0..POWER {
                text.read((copy * part.len()) as u64, &mut part)?;
                assert!(part == root_text, "copy {copy} differs from the root");
            }
            Ok(())
        };
        dbwt::with_text(word, positions[0], &mut options(), compare).unwrap();
    });
    header(&[
        "n",
        "Nice",
        "Seconds",
        "Scratch, GB",
        "Inverse, seconds",
        "Longest wait to cancel, ms",
    ]);
    println!(
        "| {len} | {} | {:.0} | {:.2} | {:.0} | {:.0} |",
        positions.len(),
        cost.seconds,
        cost.bytes as f64 / 1e9,
        inverse.seconds,
        longest_wait(word, options(), 30.0) * 1e3,
    );
}
