//! Each result of the paper, over all small words.

mod common;

use std::collections::{BTreeSet, HashMap};
use std::ops::ControlFlow::{Break, Continue};

use common::{encodings, numbers, oracle, table, words};
use dbwt::{Change, Error, Numbering, Options, Sentinel, Step, Word};
use fastrand::Rng;

const ORDERS: [Sentinel; 2] = [Sentinel::First, Sentinel::Last];

fn small_words() -> impl Iterator<Item = Vec<u8>> {
    words::all_up_to(10, 7).chain((1..=5).flat_map(|len| words::all(4, len)))
}

fn with(sentinel: Sentinel) -> Options<'static> {
    Options::new().sentinel(sentinel)
}

fn nice(word: &[u8]) -> Vec<u64> {
    oracle::nice_positions(word, Sentinel::First)
}

fn positions(word: &[u8]) -> std::ops::RangeInclusive<u64> {
    1..=word.len() as u64 + 1
}

fn permutation(word: Word<'_>, at: Option<u64>, options: &mut Options<'_>) -> Vec<u64> {
    let mut entries = vec![0; word.len() as usize + 1];
    let len = dbwt::standard_permutation(word, at, &mut entries, options).unwrap();
    entries[..len as usize].to_vec()
}

fn cycles(word: Word<'_>, at: Option<u64>, options: &mut Options<'_>) -> Vec<Vec<u64>> {
    let mut cycles = Vec::new();
    let count = dbwt::stream_cycles(word, at, options, |cycle| {
        cycles.push(cycle.to_vec());
        Continue(())
    });
    assert_eq!(count, Ok(cycles.len() as u64));
    cycles
}

fn trace(word: Word<'_>, options: &mut Options<'_>) -> Vec<Step> {
    let mut steps = Vec::new();
    dbwt::trace(word, options, |step| {
        steps.push(step);
        Continue(())
    })
    .unwrap();
    steps
}

/// Left part, right part, and the ends of the critical interval.
type Pseudo = (Vec<u64>, Vec<u64>, u64, u64);

fn owned(cycle: &dbwt::PseudoCycle<'_>) -> Pseudo {
    let (first, last) = cycle.critical_interval().into_inner();
    (cycle.left().to_vec(), cycle.right().to_vec(), first, last)
}

fn pseudo_cycles(word: Word<'_>, options: &mut Options<'_>) -> Vec<Pseudo> {
    let mut found = Vec::new();
    let count = dbwt::stream_pseudo_cycles(word, options, |cycle| {
        found.push(owned(&cycle));
        Continue(())
    });
    assert_eq!(count, Ok(found.len() as u64));
    found.sort();
    found
}

/// Every subset of the elements, cut in two in every way, and whether it fits the definition.
fn all_claims(word: &[u8], sentinel: Sentinel) -> Vec<(Pseudo, bool)> {
    let (sigma, len) = (oracle::standard_permutation(word), word.len() as u64);
    let last = u64::from(sentinel == Sentinel::Last);
    let mut claims = Vec::new();
    for subset in 1..1u32 << len {
        let elements: Vec<u64> = (1..=len)
            .filter(|element| subset >> (element - 1) & 1 == 1)
            .collect();
        let image: BTreeSet<u64> = elements
            .iter()
            .map(|&element| sigma[element as usize - 1])
            .collect();
        for cut in 0..=elements.len() {
            let (left, right) = elements.split_at(cut);
            let shifted = left
                .iter()
                .map(|x| x - 1 + last)
                .chain(right.iter().map(|x| x + last));
            let (first, end) = (
                left.last().map_or(1, |x| x + 1),
                right.first().map_or(len + 1, |&x| x),
            );
            claims.push((
                (left.to_vec(), right.to_vec(), first, end),
                image == shifted.collect(),
            ));
        }
    }
    claims
}

#[test]
fn the_permutation_its_cycles_and_its_sign() {
    for (word, sentinel) in
        words::all_up_to(8, 6).flat_map(|word| ORDERS.map(|order| (word.clone(), order)))
    {
        for at in positions(&word).map(Some).chain([None]) {
            let expected = match at {
                Some(position) => {
                    oracle::standard_permutation(&oracle::insert(&word, position, sentinel))
                }
                None => oracle::standard_permutation(&word),
            };
            let options = &mut with(sentinel);
            assert_eq!(permutation((&word).into(), at, options), expected);
            assert_eq!(
                cycles((&word).into(), at, options),
                oracle::cycles(&expected)
            );
            let inversions: usize = (0..expected.len())
                .map(|i| expected[..i].iter().filter(|&&x| x > expected[i]).count())
                .sum();
            assert_eq!(
                dbwt::permutation_sign(&word, at, options),
                Ok([1, -1][inversions % 2])
            );
        }
    }
}

#[test]
fn the_papers_long_examples_have_its_cycles_and_preimages() {
    for row in table("examples.tsv") {
        let (word, options) = (row[0].as_str(), &mut Options::new());
        let printed: Vec<_> = row[2]
            .trim_matches(['(', ')'])
            .split(")(")
            .map(numbers)
            .collect();
        assert_eq!(cycles(word.into(), None, options), printed);
        let mut text = vec![0u8; word.len()];
        let power = dbwt::rotation_preimage(word, &mut text, options).unwrap();
        assert_eq!(power.map_or(&b"-"[..], |_| &text), row[1].as_bytes());
    }
}

#[test]
fn each_move_is_one_transposition_that_merges_or_splits() {
    for (word, sentinel) in small_words().flat_map(|word| ORDERS.map(|order| (word.clone(), order)))
    {
        let steps = trace((&word).into(), &mut with(sentinel));
        assert!(steps.iter().map(|step| step.position).eq(positions(&word)));
        assert_eq!(steps[0].change, Change::Start);
        let sigma =
            |position| oracle::standard_permutation(&oracle::insert(&word, position, sentinel));
        for step in &steps {
            assert_eq!(
                step.cycles as usize,
                oracle::cycles(&sigma(step.position)).len()
            );
        }
        for step in &steps[1..] {
            let (before, pair) = (
                sigma(step.position - 1),
                [steps[0].transposed, step.transposed],
            );
            let swap = |&value: &u64| {
                pair.iter()
                    .position(|&x| x == value)
                    .map_or(value, |at| pair[1 - at])
            };
            assert!(before.iter().map(swap).eq(sigma(step.position)));
            let together = |cycle: &Vec<u64>| {
                cycle.contains(&step.position) && cycle.contains(&(step.position - 1))
            };
            let splits = oracle::cycles(&before).iter().any(together);
            assert_eq!(
                step.change,
                if splits { Change::Split } else { Change::Merge }
            );
        }
    }
}

#[test]
fn the_worked_examples() {
    for (word, expected) in [
        ("acccbccbab", [5, 4, 3, 2, 1, 2, 3, 2, 1, 2, 3]),
        ("acbcccbcca", [4, 3, 2, 1, 2, 3, 2, 1, 2, 1, 2]),
        ("ccaaabcaac", [5, 4, 3, 4, 3, 4, 3, 4, 3, 2, 1]),
        ("abbababbaa", [4, 3, 2, 3, 2, 1, 2, 1, 2, 3, 2]),
    ] {
        let mut counts = [0; 11];
        assert_eq!(
            dbwt::cycle_counts(word, &mut counts, &mut Options::new()),
            Ok(11)
        );
        assert_eq!(counts, expected);
        assert_eq!(
            dbwt::cycle_counts(word, &mut counts, &mut Options::new().range(4..=6)),
            Ok(3)
        );
        assert_eq!(counts[..3], expected[3..6]);
    }
    let expected = [
        (vec![], vec![1], 1, 1),
        (vec![], vec![2, 3, 4, 5, 6], 1, 2),
        (vec![3], vec![5], 4, 5),
        (vec![4], vec![6], 5, 6),
    ];
    assert_eq!(
        pseudo_cycles("annnaa".into(), &mut Options::new()),
        expected
    );
}

#[test]
fn pseudo_cycles_against_a_search_over_all_subsets() {
    for (word, sentinel) in
        words::all_up_to(7, 5).flat_map(|word| ORDERS.map(|order| (word.clone(), order)))
    {
        let options = &mut with(sentinel);
        let mut all = Vec::new();
        for (claim, holds) in all_claims(&word, sentinel) {
            let checked = dbwt::check_pseudo_cycle(&word, &claim.0, &claim.1, options);
            assert_eq!(
                checked,
                Ok(holds.then_some(claim.2..=claim.3)),
                "{word:?} {claim:?}"
            );
            all.extend(holds.then_some(claim));
        }
        let within = |a: &[u64], b: &[u64]| a.iter().all(|x| b.contains(x));
        let is_minimal = |s: &&Pseudo| {
            !all.iter()
                .any(|t| t != *s && within(&t.0, &s.0) && within(&t.1, &s.1))
        };
        let mut minimal: Vec<Pseudo> = all.iter().filter(is_minimal).cloned().collect();
        minimal.sort();
        assert_eq!(pseudo_cycles((&word).into(), options), minimal, "{word:?}");

        let nice = oracle::nice_positions(&word, sentinel);
        for position in positions(&word) {
            let covers = |s: &&Pseudo| (s.2..=s.3).contains(&position);
            assert_eq!(nice.contains(&position), !all.iter().any(|s| covers(&s)));
            let covering: Vec<Pseudo> = minimal.iter().filter(covers).cloned().collect();
            assert_eq!(
                pseudo_cycles(
                    (&word).into(),
                    &mut with(sentinel).range(position..=position)
                ),
                covering
            );
            let elements = &mut vec![0; word.len()];
            let witness = dbwt::witness(&word, position, elements, options)
                .unwrap()
                .as_ref()
                .map(owned);
            assert!(witness.iter().all(|witness| covering.contains(witness)));
            assert_eq!(
                witness.map(|s| s.3 - s.2),
                covering.iter().map(|s| s.3 - s.2).max()
            );
        }
    }
}

#[test]
fn closed_cycles_are_shifted_pseudo_cycles_whose_intervals_cover_the_rest() {
    for word in small_words() {
        let found = pseudo_cycles((&word).into(), &mut Options::new());
        for position in positions(&word) {
            let covering = found.iter().filter(|s| (s.2..=s.3).contains(&position));
            let shifted: BTreeSet<BTreeSet<u64>> = covering
                .map(|s| {
                    s.0.iter()
                        .copied()
                        .chain(s.1.iter().map(|x| x + 1))
                        .collect()
                })
                .collect();
            let closed = oracle::cycles_at(&word, position, Sentinel::First)
                .into_iter()
                .filter(|c| !c.contains(&position));
            assert_eq!(shifted, closed.map(BTreeSet::from_iter).collect());
        }
    }
}

#[test]
fn claims_that_are_not_two_ordered_sets_are_rejected() {
    let check = |left: &[u64], right: &[u64]| {
        dbwt::check_pseudo_cycle("cedcbbabb", left, right, &mut Options::new())
    };
    assert_eq!(check(&[5, 3], &[8]), Ok(Some(6..=8)));
    for (left, right) in [
        (&[][..], &[][..]),
        (&[3, 5, 5, 5], &[8]),
        (&[3, 8], &[5]),
        (&[3, 5], &[5, 8]),
    ] {
        assert_eq!(check(left, right), Ok(None));
    }
    for outside in [0, 10, u64::MAX] {
        assert!(matches!(
            check(&[outside], &[]),
            Err(Error::InvalidArgument(_))
        ));
    }
}

#[test]
fn the_bounds_are_as_defined_and_hold() {
    let mut tight = 0;
    for word in small_words() {
        let (bounds, nice, len) = (
            dbwt::bounds(&word, &mut Options::new()).unwrap(),
            nice(&word),
            word.len() as u64,
        );
        let (c, l, b) = oracle::cycle_statistics(&word);
        assert_eq!(
            (bounds.cycles, bounds.largest_minimum, bounds.bad_pairs),
            (c, l, b)
        );
        assert_eq!(bounds.lowest_position, (l + 1).max(2 * b + c + 1));
        assert_eq!(bounds.max_nice_positions, (len - l + 1).div_ceil(2));
        assert_ne!(bounds.parity, c % 2);
        assert!(l >= c);
        assert!(
            nice.iter()
                .all(|&i| i % 2 == bounds.parity && i >= bounds.lowest_position)
        );
        assert!(nice.len() as u64 <= bounds.max_nice_positions);
        assert!(bounds.max_nice_positions <= dbwt::max_nice_positions(len));
        tight += usize::from(2 * b + c > l && nice.first() == Some(&bounds.lowest_position));
    }
    assert!(tight > 0, "the bound from bad pairs is never reached");
    assert!(matches!(
        dbwt::bounds("ab", &mut with(Sentinel::Last)),
        Err(Error::InvalidArgument(_))
    ));
}

#[test]
fn cycle_counts_and_bad_cycles_rule_positions_out() {
    for word in small_words() {
        let nice = nice(&word);
        for i in positions(&word) {
            let cycles = oracle::cycles_at(&word, i, Sentinel::First);
            assert!(
                nice.iter()
                    .all(|&j| j <= i || j + 1 >= i + cycles.len() as u64)
            );
            let mut expected = cycles
                .iter()
                .filter(|cycle| i < cycle[0] || cycle.iter().all(|&x| x < i));
            dbwt::stream_bad_cycles(&word, i, &mut Options::new(), |cycle, ruled_out| {
                assert_eq!(Some(cycle), expected.next().map(Vec::as_slice));
                assert_eq!(
                    ruled_out,
                    if i < cycle[0] {
                        1..=i
                    } else {
                        i..=word.len() as u64 + 1
                    }
                );
                assert!(!nice.iter().any(|j| ruled_out.contains(j)));
                Continue(())
            })
            .unwrap();
            assert_eq!(expected.next(), None);
        }
    }
}

#[test]
fn rotation_bwts_their_powers_and_smallest_preimages() {
    for (alphabet, len) in (0..=12)
        .map(|len| (2, len))
        .chain((1..=8).map(|len| (3, len)))
    {
        let mut smallest = HashMap::new();
        for text in words::all(alphabet, len) {
            smallest
                .entry(oracle::rotation_transform(&text))
                .or_insert(text);
        }
        for word in words::all(alphabet, len) {
            let power_of = |text: &Vec<u8>| {
                (1..=text.len()).rfind(|&k| text[..text.len() / k].repeat(k) == *text)
            };
            let expected = smallest
                .get(&word)
                .map(|text| power_of(text).unwrap_or(1) as u64);
            let (mut text, options) = (vec![9u8; word.len()], &mut with(Sentinel::Last));
            assert_eq!(dbwt::rotation_power(&word, options), Ok(expected));
            assert_eq!(
                dbwt::rotation_preimage(&word, &mut text, options),
                Ok(expected)
            );
            assert_eq!(&text, smallest.get(&word).unwrap_or(&vec![9; word.len()]));
            let c = dbwt::bounds(&word, &mut Options::new()).unwrap().cycles;
            assert!(
                expected.is_none_or(
                    |power| nice(&word).contains(&(c + 1)) && c == power.min(len.into())
                )
            );
        }
    }
}

#[test]
fn a_sentinel_in_second_place_means_a_lyndon_word() {
    for word in small_words().filter(|word| nice(word).contains(&2)) {
        let mut text = vec![0u8; word.len()];
        dbwt::invert(&word, 2, &mut text, &mut Options::new()).unwrap();
        assert!((1..text.len()).all(|start| text < [&text[start..], &text[..start]].concat()));
    }
}

#[test]
fn every_encoding_and_numbering_gives_the_same_theory() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let symbols = words::of_any_shape(rng, 150);
        let position = rng.u64(positions(&symbols));
        let answers = |word: Word<'_>, numbering: Numbering| {
            let (options, shift) = (
                &mut Options::new().numbering(numbering),
                1 - numbering.first(),
            );
            let shifted = |numbers: &[u64]| numbers.iter().map(|x| x + shift).collect::<Vec<_>>();
            let bounds = dbwt::bounds(word, options).unwrap();
            let mut answers = vec![
                shifted(&permutation(word, Some(position - shift), options)),
                shifted(&cycles(word, None, options).concat()),
                vec![
                    bounds.largest_minimum,
                    bounds.lowest_position + shift,
                    (bounds.parity + shift) % 2,
                ],
                trace(word, options)
                    .iter()
                    .flat_map(|s| [s.position + shift, s.cycles, s.transposed + shift])
                    .collect(),
            ];
            for (left, right, first, last) in pseudo_cycles(word, options) {
                assert_eq!(
                    dbwt::check_pseudo_cycle(word, &left, &right, options),
                    Ok(Some(first..=last))
                );
                answers.push(shifted(&[left, right, vec![first, last]].concat()));
            }
            answers
        };
        let expected = answers((&symbols).into(), Numbering::Position);
        encodings::for_each(&symbols, |encoding, word| {
            assert!(
                answers(word, Numbering::PrimaryIndex) == expected,
                "seed {seed}, {encoding}"
            );
        });
    }
}

#[test]
fn streams_stop_when_asked() {
    let (word, options) = ("annnaa", &mut Options::new());
    assert_eq!(
        dbwt::stream_cycles(word, None, options, |_| Break(())),
        Err(Error::Cancelled)
    );
    assert_eq!(
        dbwt::stream_pseudo_cycles(word, options, |_| Break(())),
        Err(Error::Cancelled)
    );
    assert_eq!(
        dbwt::trace(word, options, |_| Break(())),
        Err(Error::Cancelled)
    );
}
