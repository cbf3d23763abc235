//! Every engine and encoding against the naive engine, with thresholds that short words reach.
#![no_main]

#[path = "../../tests/common/encodings.rs"]
mod encodings;

use arbitrary::Arbitrary;
use dbwt::{Engine, Options, Sentinel, Task};

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    variant: u8,
    encoding: u8,
    engine: u8,
    sentinel_last: bool,
    make_bwt: bool,
    is_tight: bool,
    threads: u8,
    range: (u16, u16),
    symbol_mask: u8,
    length_mask: u8,
    /// A symbol and a length for each run.
    runs: &'a [u8],
}

libfuzzer_sys::fuzz_target!(|case: Case<'_>| {
    let run =
        |pair: &[u8]| vec![pair[0] & case.symbol_mask; usize::from(pair[1] & case.length_mask) + 1];
    let mut symbols: Vec<u8> = case.runs.chunks_exact(2).flat_map(run).take(200).collect();
    let sentinel = if case.sentinel_last {
        Sentinel::Last
    } else {
        Sentinel::First
    };
    let options = || Options::new().miniature(case.variant).sentinel(sentinel);
    if case.make_bwt {
        dbwt::transform(&symbols.clone(), &mut symbols, &mut options()).unwrap();
    }
    let first = u64::from(case.range.0) % (symbols.len() as u64 + 1);
    let range = first..=first + u64::from(!case.range.1);
    let naive = &mut Options::new()
        .sentinel(sentinel)
        .engine(Engine::Naive)
        .range(range.clone());
    let expected = dbwt::nice_positions(&symbols, naive).unwrap();

    let mut offered = 0;
    encodings::for_each(&symbols, |encoding, word| {
        offered += 1;
        if offered != case.encoding % 8 + 1 {
            return;
        }
        let limited = |task, engine| {
            // Threads are slow to start, so few cases get them.
            let threads = if case.threads == 0x77 { 3 } else { 1 };
            let mut options = options()
                .engine(engine)
                .threads(threads)
                .range(range.clone());
            let size = dbwt::workspace_size(task, word, &mut options).unwrap();
            options.memory_limit(if case.is_tight {
                size.minimum
            } else {
                u64::MAX
            })
        };
        let engines = [
            Engine::Auto,
            Engine::Contraction,
            Engine::Runs,
            Engine::Splay,
        ];
        let engine = engines[usize::from(case.engine % 4)];
        let found = dbwt::nice_positions(word, &mut limited(Task::NicePositions, engine));
        assert_eq!(found.unwrap(), expected, "{encoding}, {engine:?}");
        if let Some(&position) = expected.first() {
            let (mut text, mut again) = (vec![0u32; symbols.len()], symbols.clone());
            dbwt::invert(
                word,
                position,
                &mut text,
                &mut limited(Task::Invert, Engine::Auto),
            )
            .unwrap();
            let found = dbwt::transform(&encodings::narrow(&text), &mut again, &mut options());
            assert_eq!((found, &again), (Ok(position), &symbols), "{encoding}");
        }
    });
});
