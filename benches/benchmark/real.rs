//! BWTs of genomes and other texts, against the splay engine, libsais and the gather floor.

use dbwt::{Engine, Options};

use crate::inputs::{self, Bwt};
use crate::measure::{GatherFloor, libsais_unbwt, race};
use crate::{Mode, count_in, digest, header};

type Input = (&'static str, fn() -> Bwt);

pub(crate) fn genomes(mode: Mode) {
    let inputs: [Input; 3] = [
        ("E. coli", inputs::e_coli),
        ("human X", inputs::human_x),
        ("bacteria", inputs::bacteria),
    ];
    compare(mode, &inputs);
}

pub(crate) fn other_texts(mode: Mode) {
    let inputs: [Input; 3] = [
        ("prose", inputs::prose),
        ("random bytes", || inputs::random(256, 50_000_000, 1)),
        ("50 copies of 1 Mb", || {
            inputs::near_copies(50, 1_000_000, 200)
        }),
    ];
    compare(mode, &inputs);
}

fn compare(mode: Mode, inputs: &[Input]) {
    header(&[
        "BWT of",
        "n",
        "Nice",
        "ns a symbol: 1 thread, 2, splay, unbwt, floor",
        "Splay / 1 thread",
        "Splay / 2",
        "unbwt / 1",
        "1 / 2",
        "2 / floor",
        "Bytes a symbol",
        "unbwt / test",
        "unbwt / inverse",
    ]);
    for (name, load) in inputs {
        row(mode, name, &load());
    }
}

fn row(mode: Mode, name: &str, bwt: &Bwt) {
    let (word, len) = (&bwt.word, bwt.word.len());
    let floor = GatherFloor::new(len);
    let (mut our_text, mut their_text) = (vec![1u8; len], vec![2u8; len]);
    let runs_splay = mode.runs_splay(len);
    let [one, two, splay, unbwt, floor, test, inverse] = race(
        15,
        [
            &mut || digest(word, Options::new()),
            &mut || digest(word, Options::new().threads(2)),
            &mut || {
                if runs_splay {
                    digest(word, Options::new().engine(Engine::Splay))
                } else {
                    0
                }
            },
            &mut || {
                libsais_unbwt(bwt, &mut their_text);
                0
            },
            &mut || floor.run(),
            &mut || {
                dbwt::is_nice(word, bwt.position, &mut Options::new())
                    .unwrap()
                    .into()
            },
            &mut || {
                dbwt::invert(word, bwt.position, &mut our_text, &mut Options::new()).unwrap();
                0
            },
        ],
    );
    assert!(
        one.1 == two.1 && (!runs_splay || one.1 == splay.1),
        "the engines disagree"
    );
    assert!(
        test.1 == 1 && our_text == their_text,
        "dbwt and libsais disagree"
    );
    let (count, bytes) = (
        count_in(one.1),
        one.0.bytes.max(two.0.bytes) as f64 / len as f64,
    );
    let [one, two, splay, unbwt, floor, test, inverse] =
        [one, two, splay, unbwt, floor, test, inverse].map(|run| run.0.seconds * 1e9 / len as f64);
    let [splay, splay_by_one, splay_by_two] = [splay, splay / one, splay / two].map(|figure| {
        if runs_splay {
            format!("{figure:.0}")
        } else {
            "-".into()
        }
    });
    println!(
        "| {name} | {:.1} M | {count} | {one:.1}, {two:.1}, {splay}, {unbwt:.0}, {floor:.1} \
         | {splay_by_one} | {splay_by_two} | {:.1} | {:.2} | {:.2} | {bytes:.2} | {:.1} | {:.1} |",
        len as f64 / 1e6,
        unbwt / one,
        one / two,
        two / floor,
        unbwt / test,
        unbwt / inverse,
    );
}
