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
    /// From the least memory at 0 to all that is of use from 128.
    room: u8,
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
    let mut symbols: Vec<u8> = case.runs.chunks_exact(2).flat_map(run).take(300).collect();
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
                .memory_budget(u64::MAX)
                .range(range.clone());
            let size = dbwt::workspace_size(task, word, &mut options).unwrap();
            let spare = (size.preferred - size.minimum) * u64::from(case.room.min(128)) / 128;
            options.memory_limit(size.minimum + spare)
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
        let [counts, splay_counts] = [engine, Engine::Splay].map(|engine| {
            let mut counts = vec![0; symbols.len() + 1];
            dbwt::cycle_counts(word, &mut counts, &mut limited(Task::Trace, engine)).unwrap();
            counts
        });
        assert_eq!(counts, splay_counts, "{encoding}");
        if let Some(&position) = expected.first() {
            let (mut text, mut again) = (vec![0u32; symbols.len()], symbols.clone());
            let inverting = &mut limited(Task::Invert, Engine::Auto);
            dbwt::invert(word, position, &mut text, inverting).unwrap();
            let (text, mut bytes) = (encodings::narrow(&text), symbols.clone());
            if word.symbol_bytes() == 1 {
                dbwt::invert(word, position, &mut bytes, inverting).unwrap();
                assert_eq!(bytes, text, "{encoding}");
            }
            let found = dbwt::transform(&text, &mut again, &mut options());
            assert_eq!((found, &again), (Ok(position), &symbols), "{encoding}");
        }
    });
});
