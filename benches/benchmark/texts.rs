//! Between texts and their BWTs: the inverse and the transform against libsais, and soft-masking.

use dbwt::Options;

use crate::inputs::{self, Bwt};
use crate::measure::{race, rounds_for};
use crate::{Mode, header, peer};

fn for_each_text(mut visit: impl FnMut(String, &Bwt)) {
    for len in [100_000, 1_000_000, 8_000_000] {
        visit(
            format!("bacteria | {}", len as f64 / 1e6),
            &inputs::start_of_bacteria(len),
        );
    }
    visit("human X | 70".into(), &inputs::human_x());
    for len in [100_000, 1_000_000, 8_000_000] {
        visit(
            format!("prose | {}", len as f64 / 1e6),
            &inputs::start_of_prose(len),
        );
    }
    visit("prose | 40".into(), &inputs::prose());
}

/// The ns a symbol of dbwt and libsais on one thread, then on two, and dbwt's bytes a symbol.
pub fn race_inverses(bwt: &Bwt) -> ([f64; 4], f64) {
    let len = bwt.word.len();
    let [mut ours, mut theirs, mut ours_on_two, mut theirs_on_two] =
        [1, 2, 3, 4].map(|byte| vec![byte; len]);
    let invert = |text: &mut [u8], threads| {
        dbwt::invert(
            &bwt.word,
            bwt.position,
            text,
            &mut Options::new().threads(threads),
        )
        .unwrap();
        0
    };
    let unbwt = |text: &mut [u8], threads| {
        peer::unbwt_aux(bwt, text, threads);
        0
    };
    let runs = race(
        rounds_for(len),
        [
            &mut || invert(&mut ours, 1),
            &mut || unbwt(&mut theirs, 1),
            &mut || invert(&mut ours_on_two, 2),
            &mut || unbwt(&mut theirs_on_two, 2),
        ],
    );
    assert!(
        [theirs, ours_on_two, theirs_on_two]
            .iter()
            .all(|text| *text == ours),
        "dbwt and libsais disagree"
    );
    (
        runs.map(|run| run.0.each(len)),
        runs[2].0.bytes as f64 / len as f64,
    )
}

pub(crate) fn inverse(_: Mode) {
    header(&[
        "Text",
        "n, M",
        "dbwt",
        "libsais",
        "Ratio",
        "dbwt, 2 threads",
        "libsais, 2 threads",
        "Ratio",
        "Bytes a symbol",
    ]);
    for_each_text(|name, bwt| {
        let ([ours, theirs, ours_on_two, theirs_on_two], bytes) = race_inverses(bwt);
        let on_two = match peer::HAS_THREADS {
            true => format!("{theirs_on_two:.1} | {:.1}", theirs_on_two / ours_on_two),
            false => "- | -".into(),
        };
        println!(
            "| {name} | {ours:.1} | {theirs:.1} | {:.2} | {ours_on_two:.1} | {on_two} | {bytes:.1} |",
            theirs / ours
        );
    });
}

pub(crate) fn transform(_: Mode) {
    header(&[
        "Text",
        "n, M",
        "dbwt",
        "libsais",
        "dbwt / libsais",
        "Bytes a symbol",
    ]);
    for_each_text(|name, bwt| {
        let len = bwt.word.len();
        let [mut text, mut our_word, mut their_word] = [1, 2, 3].map(|byte| vec![byte; len]);
        peer::unbwt_aux(bwt, &mut text, 1);
        let [ours, theirs] = race(
            rounds_for(len),
            [
                &mut || dbwt::transform(&text, &mut our_word, &mut Options::new()).unwrap(),
                &mut || peer::bwt(&text, &mut their_word),
            ],
        );
        assert!(
            ours.1 == theirs.1 && our_word == their_word,
            "dbwt and libsais disagree"
        );
        let (bytes, ours, theirs) = (
            ours.0.bytes as f64 / len as f64,
            ours.0.each(len),
            theirs.0.each(len),
        );
        println!(
            "| {name} | {ours:.1} | {theirs:.1} | {:.2} | {bytes:.1} |",
            ours / theirs
        );
    });
}

pub(crate) fn masked(_: Mode) {
    header(&["Question", "Upper case", "Soft-masked", "Ratio"]);
    let (upper, masked) = (&inputs::human_x(), &inputs::masked_human_x());
    let (len, options) = (upper.word.len(), || Options::new().threads(2));
    let [mut upper_text, mut masked_text] = [1u8, 2].map(|byte| vec![byte; len]);
    let test = |bwt: &Bwt| {
        dbwt::is_nice(&bwt.word, bwt.position, &mut options())
            .unwrap()
            .into()
    };
    let invert = |bwt: &Bwt, text: &mut [u8]| {
        dbwt::invert(&bwt.word, bwt.position, text, &mut options())
            .is_ok()
            .into()
    };
    let runs = race(
        15,
        [
            &mut || test(upper),
            &mut || test(masked),
            &mut || invert(upper, &mut upper_text),
            &mut || invert(masked, &mut masked_text),
        ],
    );
    assert!(runs.iter().all(|run| run.1 == 1) && upper_text.eq_ignore_ascii_case(&masked_text));
    for (question, pair) in ["one position", "inverse"].into_iter().zip(runs.chunks(2)) {
        let (upper, masked) = (pair[0].0.each(len), pair[1].0.each(len));
        println!(
            "| {question} | {upper:.1} | {masked:.1} | {:.2} |",
            masked / upper
        );
    }
}
