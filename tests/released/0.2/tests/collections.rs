//! Long runs of several strings, with the real thresholds, inside a host that is short of everything.

#[path = "common/allocator.rs"]
mod allocator;
mod common;

use std::ops::ControlFlow::{Break, Continue};

use common::{encodings, strings, words};
use dbwt::{Error, Options, Task, Word};
use fastrand::Rng;

/// So many equal strings in a row make each run as many times as long.
const COPIES: usize = 60;

#[test]
fn long_runs_need_no_allocation_and_little_stack_and_stop_at_any_report() {
    let rng = &mut Rng::with_seed(1);
    let string = |len| Vec::from_iter(words::random(rng, 4, len).iter().map(|base| base + 1));
    let distinct = [9000, 0, 500, 3000].map(string);
    let (heads, mut lengths) = encodings::runs(&strings::column(&distinct));
    lengths
        .iter_mut()
        .for_each(|length| *length *= COPIES as u64);
    let column = Word::runs(&heads, &lengths).unwrap();
    let copies = distinct
        .iter()
        .flat_map(|string| vec![string.clone(); COPIES]);
    let expected = strings::joined(&Vec::from_iter(copies));

    let size = dbwt::workspace_size(Task::InvertCollection, column, &mut Options::new()).unwrap();
    assert!(size.minimum < size.preferred && size.preferred <= 64 * heads.len() as u64);
    let (mut text, mut workspace) = (vec![0; expected.len()], vec![0xAB; size.preferred as usize]);
    let attempts = || {
        for stop_at in 0.. {
            let mut reports = 0..;
            let mut progress = |_| {
                if reports.next() < Some(stop_at) {
                    Continue(())
                } else {
                    Break(())
                }
            };
            let options = &mut Options::new()
                .workspace(&mut workspace)
                .progress(&mut progress);
            let (usage, outcome) =
                allocator::measure(|| dbwt::invert_collection(column, .., &mut text, options));
            assert_eq!(usage.allocations, 0);
            if outcome != Err(Error::Cancelled) {
                return (stop_at, outcome);
            }
        }
        unreachable!()
    };
    let (reports, outcome) = std::thread::scope(|scope| {
        let small = std::thread::Builder::new().stack_size(128 << 10);
        small.spawn_scoped(scope, attempts).unwrap().join().unwrap()
    });
    assert!(reports > 10 && outcome == Ok(column.len()) && text == expected);

    let refused = dbwt::invert_collection(
        column,
        ..,
        &mut text,
        &mut Options::new().memory_limit(size.minimum - 1),
    );
    assert_eq!(
        refused,
        Err(Error::WorkspaceTooSmall {
            needed: size.minimum
        })
    );
}
