//! Each LF table, one element at a time and in groups on each instruction set, against a stable sort.

use fastrand::Rng;

use super::{Batch, GROUP, LfChoice, Mapped};
use crate::common::{encodings, words};
use crate::options::Options;
use crate::runtime::Need;
use crate::strategy::LfKind;
use crate::sys::Cpu;
use crate::word::{SymbolStats, Word};

fn check(word: Word<'_>, expected: &[usize], kind: LfKind, cpu: Cpu, rng: &mut Rng) {
    let mut options = Options::new().miniature(0).threads(2);
    options.tuning.lf = Some(kind);
    let outcome = options.call(|_, control, memory| {
        let stats = SymbolStats::of(word, control)?;
        let choice = LfChoice::new(word, &stats, control.tuning, |_| Need::exactly(0))?;
        memory.provide(choice.need(), |arena| {
            choice.build(1, arena, control, |lf, _, _| {
                let rows = (0..lf.len).map(|element| lf.table.row(element));
                assert!(rows.eq(expected.iter().copied()), "{kind:?}");
                let mut mapped = Mapped::EMPTY;
                for _ in 0..100 {
                    let (used, least) = (rng.usize(1..=GROUP), rng.usize(..lf.len));
                    let elements = &std::array::from_fn(|lane| match lane < used {
                        true => rng.usize(least..lf.len),
                        false => rng.usize(..),
                    });
                    let batch = &Batch {
                        elements,
                        used,
                        ahead: elements,
                    };
                    lf.table.rows(cpu, batch, &mut mapped);
                    let wanted = elements[..used].iter().map(|&element| &expected[element]);
                    assert!(wanted.eq(&mapped.rows[..used]), "{kind:?}, {cpu:?}");
                }
                Ok(())
            })
        })
    });
    assert_eq!(outcome, Ok(()));
}

crate::sys::test_on_each_cpu!(every_table_gives_the_ranks_of_a_stable_sort);
fn every_table_gives_the_ranks_of_a_stable_sort(cpu: Cpu) {
    for seed in 0..48 {
        let rng = &mut Rng::with_seed(seed);
        let len = if seed < 8 {
            rng.usize(140_000..270_000)
        } else {
            rng.usize(1..700)
        };
        // Stretches of their own alphabets, so that blocks and superblocks differ.
        let mut symbols = Vec::new();
        while symbols.len() < len {
            let alphabet = if seed % 2 == 0 {
                4
            } else {
                [1, 4, 5, 8, 9, 14, 200][rng.usize(..7)]
            };
            let stretch = rng.usize(1..=len / 2 + 1);
            let run = [1, 1, 1, 40][rng.usize(..4)];
            symbols.extend(words::repeat_each(
                &words::random(rng, alphabet, stretch.div_ceil(run)),
                run,
            ));
        }
        symbols.truncate(if seed % 3 == 0 {
            len.next_multiple_of(128)
        } else {
            len
        });
        let mut order: Vec<usize> = (0..symbols.len()).collect();
        order.sort_by_key(|&element| symbols[element]);
        let mut expected = vec![0; symbols.len()];
        (1..)
            .zip(order)
            .for_each(|(row, element)| expected[element] = row);
        encodings::for_each(&symbols, |encoding, word| {
            check(word, &expected, LfKind::InPlace, cpu, rng);
            if encoding == "runs" {
                check(word, &expected, LfKind::BitPlanes, cpu, rng);
            }
            if encoding == "bytes" {
                for kind in [LfKind::Array, LfKind::BlockAlphabet, LfKind::BitPlanes] {
                    check(word, &expected, kind, cpu, rng);
                }
            }
        });
    }
}
