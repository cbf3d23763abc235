//! BWTs of genomes and other texts, against the splay engine.

use dbwt::{Engine, Options};

use crate::inputs::{self, Bwt};
use crate::measure::race;
use crate::{Mode, count_in, digest, header};

pub(crate) fn nice_positions(mode: Mode) {
    header(&[
        "BWT of",
        "n, M",
        "Nice",
        "1 thread",
        "2 threads",
        "splay",
        "Splay / 1",
        "Splay / 2",
        "Bytes a symbol",
        "One pass, 1 thread",
        "Passes",
    ]);
    row(mode, "E. coli", &inputs::e_coli());
    row(mode, "human X", &inputs::human_x());
    // The splay engine takes about a minute on each of these.
    let brief = Mode {
        quick: !mode.thorough,
        ..mode
    };
    row(brief, "bacteria", &inputs::bacteria());
    row(brief, "prose", &inputs::prose());
    row(brief, "random bytes", &inputs::random(256, 50_000_000, 1));
    row(
        brief,
        "50 copies of 1 Mb",
        &inputs::near_copies(50, 1_000_000, 200),
    );
    row(
        brief,
        "10 copies of 4 Mb",
        &inputs::near_copies(10, 4_000_000, 4000),
    );
    row(brief, "a satellite", &inputs::satellite(40_000_000));
}

fn row(mode: Mode, name: &str, bwt: &Bwt) {
    let (word, len) = (&bwt.word, bwt.word.len());
    let splay = mode.runs_splay(len).then(|| {
        race(
            3,
            [&mut || digest(word, Options::new().engine(Engine::Splay))],
        )[0]
    });
    let [one, two, test] = race(
        5,
        [
            &mut || digest(word, Options::new()),
            &mut || digest(word, Options::new().threads(2)),
            &mut || {
                dbwt::is_nice(word, bwt.position, &mut Options::new())
                    .unwrap()
                    .into()
            },
        ],
    );
    assert!(
        one.1 == two.1 && splay.is_none_or(|splay| splay.1 == one.1) && test.1 == 1,
        "the engines disagree"
    );
    let (count, bytes) = (
        count_in(one.1),
        one.0.bytes.max(two.0.bytes) as f64 / len as f64,
    );
    let [one, two, test] = [one, two, test].map(|run| run.0.each(len));
    let splay = splay
        .map(|run| run.0.each(len))
        .map_or("- | - | -".into(), |splay| {
            format!("{splay:.0} | {:.0} | {:.0}", splay / one, splay / two)
        });
    println!(
        "| {name} | {:.1} | {count} | {one:.1} | {two:.1} | {splay} | {bytes:.2} | {test:.1} | {:.1} |",
        len as f64 / 1e6,
        one / test
    );
}

pub(crate) fn cycle_counts(_: Mode) {
    header(&[
        "BWT of",
        "1 thread",
        "2 threads",
        "splay",
        "Splay / 2",
        "Bytes a symbol",
    ]);
    let word = &inputs::e_coli().word;
    let [mut one, mut two, mut splay] = [1, 2, 3].map(|count| vec![count; word.len() + 1]);
    let count = |counts: &mut [u64], mut options: Options<'_>| {
        dbwt::cycle_counts(word, counts, &mut options).unwrap()
    };
    let runs = race(
        5,
        [
            &mut || count(&mut one, Options::new()),
            &mut || count(&mut two, Options::new().threads(2)),
            &mut || count(&mut splay, Options::new().engine(Engine::Splay)),
        ],
    );
    assert!(one == splay && two == splay, "the engines disagree");
    let [one, two, splay] = runs.map(|run| run.0.each(word.len()));
    println!(
        "| E. coli | {one:.0} | {two:.0} | {splay:.0} | {:.0} | {} |",
        splay / two,
        runs[1].0.bytes / word.len()
    );
}
