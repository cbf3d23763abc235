//! Time a symbol against length, on random DNA. Two threads, but one for the paper's algorithm, as a table and as a plot.

use std::fmt::Write;

use dbwt::{Engine, Options};

use crate::indexes::{HUMAN_LEN, MappedIndex, PLANT_LEN};
use crate::measure::{median, once, race, rounds_for};
use crate::spread::one_and_all;
use crate::{Mode, bwa_index, digest, header, inputs, peer, texts};

/// A name and a colour, from the slowest down.
const SERIES: [(&str, &str); 6] = [
    ("all positions: the paper's algorithm", "#b3261e"),
    ("inverse: libsais_unbwt, 1 thread", "#777777"),
    ("inverse: libsais_unbwt_aux", "#d98a00"),
    ("all positions: dbwt, median", "#7b2fbf"),
    ("checked inverse: dbwt", "#1f5fbf"),
    ("one position: dbwt", "#0b6e4f"),
];
/// Longer words take the splay engine half a minute or more.
const SPLAY_LEN: usize = 8_000_000;

/// A length, and the ns a symbol of the series that are measured there.
type Point = (usize, [Option<f64>; SERIES.len()]);

pub(crate) fn all(mode: Mode) {
    header(&[&["n, M"], &SERIES.map(|series| series.0)[..]].concat());
    let of_bytes = [
        (100_000, 39),
        (1_000_000, 39),
        (8_000_000, 39),
        (25_000_000, 9),
        (200_000_000, 5),
    ];
    let of_indexes = [PLANT_LEN, HUMAN_LEN]
        .into_iter()
        .take(if mode.quick { 1 } else { 2 })
        .map(as_index);
    let print = |(len, times): &Point| {
        let cells = times.map(|time| time.map_or("-".into(), |time| format!("{time:.1}")));
        println!("| {} | {} |", *len as f64 / 1e6, cells.join(" | "));
    };
    let points = of_bytes.into_iter().map(as_bytes).chain(of_indexes);
    let points = Vec::from_iter(points.inspect(print));
    let path = inputs::data_dir().join("lengths.svg");
    std::fs::write(&path, plot(&points).unwrap()).unwrap();
    eprintln!("the plot is in {}", path.display());
}

/// dbwt's positions are medians over so many `texts`. The others are of the first.
fn as_bytes((len, texts): (usize, u64)) -> Point {
    let options = || Options::new().threads(2);
    let rounds = if len < SPLAY_LEN { 5 } else { 1 };
    let costs = (1..=texts).map(|seed| one_and_all(&inputs::random(4, len, seed), rounds, options));
    let costs = Vec::from_iter(costs);
    let [one, all] =
        [0, 1].map(|job| median(costs.iter().map(|cost| cost[job].each(len)).collect()));

    let (bwt, mut text) = (&inputs::random(4, len, 1), vec![1; len]);
    let ([.., inverse, unbwt_aux], _) = texts::race_inverses(bwt);
    let mut unbwt = || {
        peer::unbwt(bwt, &mut text);
        0
    };
    let unbwt = race(rounds_for(len), [&mut unbwt])[0].0.each(len);
    let splay = (len <= SPLAY_LEN).then(|| {
        let mut splay = || digest(&bwt.word, Options::new().engine(Engine::Splay));
        let [(cost, answer)] = race(rounds, [&mut splay]);
        assert_eq!(answer, digest(&bwt.word, options()), "the engines disagree");
        cost.each(len)
    });
    let mut times = [0.0, unbwt, unbwt_aux, all, inverse, one].map(Some);
    times[0] = splay;
    (len, times)
}

fn as_index(len: usize) -> Point {
    let prefix = bwa_index::cached(len, 1);
    let (index, mut text) = (MappedIndex::new(&prefix), vec![9u8; len]);
    let (inverse, ()) = once(|| {
        dbwt::invert(
            index.word(),
            index.position(),
            &mut text,
            &mut Options::new().threads(2),
        )
        .unwrap()
    });
    let (genome, packed) = (
        &text[..len / 2],
        std::fs::read(prefix.with_extension("pac")).unwrap(),
    );
    let pack = |bases: &[u8]| bases.iter().fold(0, |byte, base| byte << 2 | base);
    assert!(
        genome
            .chunks(4)
            .map(pack)
            .eq(packed.into_iter().take(len / 8)),
        "the text is not the genome"
    );
    assert!(
        genome
            .iter()
            .zip(text.iter().rev())
            .all(|(a, b)| a + b == 3),
        "the strands differ"
    );
    let [inverse, one] = [inverse, index.test()].map(|cost| Some(cost.each(len)));
    (len, [None, None, None, None, inverse, one])
}

fn plot(points: &[Point]) -> Result<String, std::fmt::Error> {
    let x = |len: f64| 70.0 + 100.0 * (len.log10() - 5.0);
    let y = |time: f64| 310.0 - 84.0 * time.log10();
    let mut svg = String::from(
        "<svg xmlns='http://www.w3.org/2000/svg' width='860' height='360' font-family='sans-serif' font-size='13'>\n\
         <rect width='860' height='360' fill='white'/>\n\
         <text x='20' y='20'>ns a symbol, on random DNA and two threads</text>\n\
         <text x='320' y='348' text-anchor='middle'>symbols</text>\n",
    );
    for time in [1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1000.0] {
        let y = y(time);
        writeln!(
            svg,
            "<path d='M60 {y:.0}H580' stroke='#dddddd'/><text x='52' y='{:.0}' text-anchor='end'>{time}</text>",
            y + 4.0
        )?;
    }
    for (power, label) in (5..).zip(["100 k", "1 M", "10 M", "100 M", "1 G", "10 G"]) {
        writeln!(
            svg,
            "<text x='{:.0}' y='328' text-anchor='middle'>{label}</text>",
            x(10f64.powi(power))
        )?;
    }
    for (series, (name, colour)) in SERIES.into_iter().enumerate() {
        let place = |(len, times): &Point| Some((x(*len as f64), y(times[series]?)));
        let places = Vec::from_iter(points.iter().filter_map(place));
        let line = Vec::from_iter(places.iter().map(|(x, y)| format!("{x:.0},{y:.0}"))).join(" ");
        writeln!(
            svg,
            "<g fill='{colour}'><polyline points='{line}' fill='none' stroke='{colour}' stroke-width='2'/>"
        )?;
        for (x, y) in &places {
            writeln!(svg, "<circle cx='{x:.0}' cy='{y:.0}' r='3'/>")?;
        }
        // Labels beside the lines would collide wherever two are close.
        let y = 70 + 40 * series;
        writeln!(
            svg,
            "<rect x='600' y='{}' width='20' height='3'/><text x='626' y='{y}'>{name}</text></g>",
            y - 6
        )?;
    }
    Ok(svg + "</svg>\n")
}
