//! Time a symbol against length, on random DNA and two threads, as a table and as a plot.

use std::fmt::Write;

use dbwt::Options;

use crate::indexes::{HUMAN_LEN, MappedIndex, PLANT_LEN};
use crate::measure::{once, race, rounds_for};
use crate::{Mode, bwa_index, header, inputs, peer, texts};

/// A name and a colour.
const SERIES: [(&str, &str); 4] = [
    ("dbwt: one position", "#0b6e4f"),
    ("dbwt: checked inverse", "#1f5fbf"),
    ("libsais_unbwt_aux", "#c2570c"),
    ("libsais_unbwt, 1 thread", "#777777"),
];

/// A length, and the ns a symbol of the first few series there.
type Point = (usize, Vec<f64>);

pub(crate) fn all(mode: Mode) {
    header(&[&["n, M"], &SERIES.map(|series| series.0)[..]].concat());
    let of_bytes = [100_000, 1_000_000, 8_000_000, 25_000_000, 250_000_000]
        .into_iter()
        .map(as_bytes);
    let of_indexes = [PLANT_LEN, HUMAN_LEN]
        .into_iter()
        .take(if mode.quick { 1 } else { 2 })
        .map(as_index);
    let print = |(len, times): &Point| {
        let cell = |series: usize| {
            times
                .get(series)
                .map_or("-".into(), |time| format!("{time:.1}"))
        };
        println!(
            "| {} | {} |",
            *len as f64 / 1e6,
            [0, 1, 2, 3].map(cell).join(" | ")
        );
    };
    let points = Vec::from_iter(of_bytes.chain(of_indexes).inspect(print));
    let path = inputs::data_dir().join("lengths.svg");
    std::fs::write(&path, plot(&points).unwrap()).unwrap();
    eprintln!("the plot is in {}", path.display());
}

fn as_bytes(len: usize) -> Point {
    let (bwt, mut text) = (&inputs::random(4, len, 1), vec![1; len]);
    let ([.., inverse, unbwt_aux], _) = texts::race_inverses(bwt);
    let [test, unbwt] = race(
        rounds_for(len),
        [
            &mut || {
                dbwt::is_nice(&bwt.word, bwt.position, &mut Options::new().threads(2))
                    .unwrap()
                    .into()
            },
            &mut || {
                peer::unbwt(bwt, &mut text);
                0
            },
        ],
    );
    assert_eq!(test.1, 1);
    (
        len,
        vec![test.0.each(len), inverse, unbwt_aux, unbwt.0.each(len)],
    )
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
    (len, vec![index.test().each(len), inverse.each(len)])
}

fn plot(points: &[Point]) -> Result<String, std::fmt::Error> {
    let x = |len: f64| 70.0 + 100.0 * (len.log10() - 5.0);
    let y = |time: f64| 300.0 - 110.0 * time.log10();
    let mut svg = String::from(
        "<svg xmlns='http://www.w3.org/2000/svg' width='620' height='360' font-family='sans-serif' font-size='13'>\n\
         <rect width='620' height='360' fill='white'/>\n\
         <text x='20' y='20'>ns a symbol, on random DNA and two threads</text>\n\
         <text x='320' y='348' text-anchor='middle'>symbols</text>\n",
    );
    for time in [1.0, 3.0, 10.0, 30.0, 100.0] {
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
        let place = |(len, times): &Point| Some((x(*len as f64), y(*times.get(series)?)));
        let places = Vec::from_iter(points.iter().filter_map(place));
        let line = Vec::from_iter(places.iter().map(|(x, y)| format!("{x:.0},{y:.0}"))).join(" ");
        writeln!(
            svg,
            "<g fill='{colour}'><polyline points='{line}' fill='none' stroke='{colour}' stroke-width='2'/>"
        )?;
        for (x, y) in &places {
            writeln!(svg, "<circle cx='{x:.0}' cy='{y:.0}' r='3'/>")?;
        }
        let (x, y) = places[places.len() - 1];
        let (x, y, anchor) = match series {
            0 => (x + 20.0, y + 34.0, "end"),
            1 => (x + 20.0, y - 12.0, "end"),
            _ => (x + 10.0, y + 4.0, "start"),
        };
        writeln!(
            svg,
            "<text x='{x:.0}' y='{y:.0}' text-anchor='{anchor}'>{name}</text></g>"
        )?;
    }
    Ok(svg + "</svg>\n")
}
