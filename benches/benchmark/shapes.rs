//! Words on which contraction has least to gain over the splay engine. One thread.

use std::hint::black_box;

use dbwt::{Census, Engine, Options, Word};
use fastrand::Rng;

use crate::common::words;
use crate::measure::race;
use crate::{Mode, count_in, digest, header, inputs};

pub(crate) fn hard(mode: Mode) {
    let len = if mode.quick { 1_000_000 } else { 10_000_000 };
    header(&[
        "Word",
        "n, M",
        "Nice",
        "automatic",
        "splay",
        "Splay / automatic",
    ]);
    let compare = |name: &str, word: Word<'_>| {
        let [automatic, splay] = race(
            5,
            [&mut || digest(word, Options::new()), &mut || {
                digest(word, Options::new().engine(Engine::Splay))
            }],
        );
        assert_eq!(automatic.1, splay.1, "the engines disagree");
        let count = count_in(splay.1);
        let [automatic, splay] =
            [automatic, splay].map(|run| run.0.seconds * 1e9 / word.len() as f64);
        let millions = word.len() as f64 / 1e6;
        println!(
            "| {name} | {millions:.1} | {count} | {automatic:.1} | {splay:.1} | {:.1} |",
            splay / automatic
        );
    };
    compare("b…ba", (&words::descending(len)).into());
    compare("a…ab…b", (&words::ascending(len)).into());
    compare("two Fibonacci runs", (&words::fibonacci_pair(len)).into());
    compare("all Fibonacci runs", (&words::fibonacci_runs(len)).into());
    for power in [2, 100, 10_000] {
        let word = words::repeat_each(&inputs::rotation_bwt(len / power).word, power);
        compare(
            &format!("BWT of a word to the power {power}"),
            (&word).into(),
        );
    }
    compare("(ba)^k", (&b"ba".repeat(len / 2)).into());
    compare("(cab)^k", (&b"cab".repeat(len / 3)).into());
    let mut distinct: Vec<u32> = (0..len as u32).collect();
    compare("distinct, ascending", (&distinct).into());
    distinct.rotate_left(1);
    compare("distinct, rotated", (&distinct).into());
    distinct.sort_unstable_by(|a, b| b.cmp(a));
    compare("distinct, descending", (&distinct).into());
    Rng::with_seed(1).shuffle(&mut distinct);
    compare("distinct, shuffled", (&distinct).into());
}

pub(crate) fn short(_: Mode) {
    header(&[
        "Length",
        "automatic, ns a word",
        "splay, ns a word",
        "BWTs",
        "random words",
        "b…ba",
        "a…ab…b",
    ]);
    let rng = &mut Rng::with_seed(1);
    for len in [
        1, 2, 4, 8, 16, 32, 64, 65, 128, 256, 512, 1024, 2048, 10_000, 100_000,
    ] {
        let count = (400_000 / (len + 8)).max(8);
        let mut batch =
            |make: &dyn Fn(&mut Rng) -> Vec<u8>| (0..count).map(|_| make(rng)).collect();
        let batches: [Vec<Vec<u8>>; 4] = [
            batch(&|rng| words::libsais_transform(&words::random(rng, 4, len)).0),
            batch(&|rng| words::random(rng, 4, len)),
            batch(&|_| words::descending(len)),
            batch(&|_| words::ascending(len)),
        ];
        let times = batches.map(|batch| {
            let all = |engine| {
                let digests = batch
                    .iter()
                    .map(|word| digest(black_box(word), Options::new().engine(engine)));
                digests.fold(0, u64::wrapping_add)
            };
            let runs = race(7, [&mut || all(Engine::Auto), &mut || all(Engine::Splay)]);
            assert_eq!(runs[0].1, runs[1].1, "the engines disagree");
            runs.map(|run| run.0.seconds * 1e9 / count as f64)
        });
        let ratios = times.map(|[automatic, splay]| format!("{:.1}", splay / automatic));
        println!(
            "| {len} | {:.0} | {:.0} | {} |",
            times[0][0],
            times[0][1],
            ratios.join(" | ")
        );
    }
}

/// Both contenders count a shard of the words by h, and return the sum of h².
pub(crate) fn census(_: Mode) {
    header(&[
        "Alphabet",
        "Length",
        "census, ns a word",
        "splay, ns a word",
        "Splay / census",
    ]);
    for (alphabet, len) in [(3u32, 20), (2, 20), (2, 32), (2, 33), (2, 48), (2, 63)] {
        // The shard that lies at 0.618 of the whole starts with no regular prefix.
        let shards = u64::from(alphabet).pow(len) >> 17;
        let words = Census::new(alphabet, len)
            .unwrap()
            .shard((shards as f64 * 0.618) as u64, shards)
            .unwrap();
        let listed: Vec<Vec<u8>> = words.list().collect();
        let mut by_census = || {
            let table = dbwt::census(&words, &mut Options::new()).unwrap();
            (0..)
                .zip(table.iter())
                .map(|(h, row)| h * h * row.words())
                .sum()
        };
        let mut by_splay = || {
            let options = &mut Options::new().engine(Engine::Splay);
            let h = |word| dbwt::nice_positions_into(word, &mut [], options).unwrap();
            listed.iter().map(h).map(|h| h * h).sum()
        };
        let runs = race(5, [&mut by_census, &mut by_splay]);
        assert_eq!(
            runs[0].1, runs[1].1,
            "the census and the splay engine disagree"
        );
        let [census, splay] = runs.map(|run| run.0.seconds * 1e9 / listed.len() as f64);
        println!(
            "| {alphabet} | {len} | {census:.0} | {splay:.0} | {:.0} |",
            splay / census
        );
    }
}
