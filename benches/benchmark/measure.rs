//! Timing and peak memory.

use std::time::Instant;

use crate::allocator;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// The most bytes allocated at once, beyond what was allocated before.
    pub bytes: usize,
}

impl Cost {
    /// The ns for each of `count` things.
    pub fn each(self, count: usize) -> f64 {
        self.seconds * 1e9 / count as f64
    }
}

/// Short words get more rounds, so that a race lasts long enough to even out the noise.
pub fn rounds_for(len: usize) -> usize {
    (50_000_000 / len).max(15)
}

/// A contender returns a digest of its answer.
pub type Contender<'a> = &'a mut dyn FnMut() -> u64;

pub fn once<R>(work: impl FnOnce() -> R) -> (Cost, R) {
    let start = Instant::now();
    let (usage, answer) = allocator::measure(work);
    let cost = Cost {
        seconds: start.elapsed().as_secs_f64(),
        bytes: usage.peak_bytes,
    };
    (cost, answer)
}

pub fn median(values: Vec<f64>) -> f64 {
    percentile(values, 50)
}

/// The least value that more than `percent` of them do not exceed, or the largest.
pub fn percentile(mut values: Vec<f64>, percent: usize) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() * percent / 100).min(values.len() - 1)]
}

/// The median cost and the digest of each contender. They take turns, so that noise hits all alike.
/// One that has used 5 seconds runs no more.
pub fn race<const N: usize>(rounds: usize, mut contenders: [Contender<'_>; N]) -> [(Cost, u64); N] {
    let mut runs: [Vec<(Cost, u64)>; N] = std::array::from_fn(|_| Vec::new());
    for _ in 0..rounds {
        for (contender, runs) in contenders.iter_mut().zip(&mut runs) {
            if runs.iter().map(|run| run.0.seconds).sum::<f64>() < 5.0 {
                runs.push(once(contender));
            }
        }
    }
    runs.map(|runs| {
        assert!(
            runs.iter().all(|run| run.1 == runs[0].1),
            "an answer changed between runs"
        );
        let cost = Cost {
            seconds: median(runs.iter().map(|run| run.0.seconds).collect()),
            bytes: runs.iter().map(|run| run.0.bytes).max().unwrap(),
        };
        (cost, runs[0].1)
    })
}

/// The ns a symbol that testing one position of 8 M random bases takes on two threads.
pub fn unit() -> f64 {
    let bwt = crate::inputs::random(4, 8_000_000, 1);
    let options = &mut dbwt::Options::new().threads(2);
    let [(cost, _)] = race(
        101,
        [&mut || {
            dbwt::is_nice(&bwt.word, bwt.position, options)
                .unwrap()
                .into()
        }],
    );
    cost.each(bwt.word.len())
}
