//! Words and texts of many shapes.

use fastrand::Rng;

/// Every word of this length over the symbols `0..alphabet`, in lexicographic order.
pub fn all(alphabet: u8, len: u32) -> impl Iterator<Item = Vec<u8>> {
    let base = u64::from(alphabet);
    (0..base.pow(len)).map(move |number| {
        let digit = |place| (number / base.pow(place) % base) as u8;
        (0..len).rev().map(digit).collect()
    })
}

/// Every binary and ternary word up to these lengths.
pub fn all_up_to(binary: u32, ternary: u32) -> impl Iterator<Item = Vec<u8>> {
    let binary = (0..=binary).flat_map(|len| all(2, len));
    binary.chain((1..=ternary).flat_map(|len| all(3, len)))
}

pub fn random(rng: &mut Rng, alphabet: usize, len: usize) -> Vec<u8> {
    (0..len).map(|_| rng.usize(..alphabet) as u8).collect()
}

/// Copies of one random DNA text, each with `mutations` changes of its own.
pub fn near_copies(rng: &mut Rng, len: usize, copies: usize, mutations: usize) -> Vec<u8> {
    let mut text = random(rng, 4, len).repeat(copies);
    for copy in text.chunks_mut(len.max(1)) {
        (0..mutations).for_each(|_| copy[rng.usize(..len)] = rng.u8(..4));
    }
    text
}

/// DNA with gaps of N and a few stray letters.
pub fn reference(rng: &mut Rng, len: usize) -> Vec<u8> {
    let mut text: Vec<u8> = (0..len).map(|_| b"ACGT"[rng.usize(..4)]).collect();
    for gap in 0..len.min(4) {
        let start = if gap == 0 { 0 } else { rng.usize(..len) };
        text[start..len.min(start + rng.usize(..=len / 16))].fill(b'N');
        text[rng.usize(..len)] = b"MRWY"[gap];
    }
    text
}

pub fn repeat_each(word: &[u8], times: usize) -> Vec<u8> {
    word.iter()
        .flat_map(|&symbol| std::iter::repeat_n(symbol, times))
        .collect()
}

/// b…ba, in which every second position is nice.
pub fn descending(len: usize) -> Vec<u8> {
    (1..=len).map(|count| u8::from(count < len)).collect()
}

/// a…ab…b, in which every element is a cycle.
pub fn ascending(len: usize) -> Vec<u8> {
    (0..len).map(|index| u8::from(index >= len / 2)).collect()
}

/// Two runs whose lengths are the largest consecutive Fibonacci numbers that fit: the BWT of a
/// Fibonacci word, and the slowest case of Euclid's algorithm.
pub fn fibonacci_pair(len: usize) -> Vec<u8> {
    let (mut short, mut long) = (0, 1);
    while short + 2 * long <= len {
        (short, long) = (long, short + long);
    }
    [vec![1; short], vec![0; long]].concat()
}

/// Alternating runs of lengths 1, 1, 2, 3, 5 and so on.
pub fn fibonacci_runs(len: usize) -> Vec<u8> {
    let (mut word, mut lengths) = (Vec::new(), (1, 1));
    for symbol in [1, 0].into_iter().cycle() {
        word.resize(len.min(word.len() + lengths.0), symbol);
        lengths = (lengths.1, lengths.0 + lengths.1);
        if word.len() == len {
            break;
        }
    }
    word
}

/// The word and position that libsais makes of a text.
pub fn libsais_transform(text: &[u8]) -> (Vec<u8>, u64) {
    let construction =
        libsais::BwtConstruction::for_text(text).with_owned_temporary_array_buffer32();
    let bwt = construction.single_threaded().run().unwrap();
    let position = bwt.primary_index() as u64 + 1;
    (bwt.into_vec(), position)
}

/// A word of about `len` symbols in one of the shapes that take different paths.
pub fn of_any_shape(rng: &mut Rng, len: usize) -> Vec<u8> {
    let alphabet = [1, 2, 2, 3, 4, 4, 4, 6, 20, 256][rng.usize(..10)];
    let times = rng.usize(1..=len.isqrt().max(1));
    let transformed = |text: Vec<u8>| {
        if text.is_empty() {
            text
        } else {
            libsais_transform(&text).0
        }
    };
    match rng.u8(..10) {
        0 => random(rng, alphabet, len),
        1 | 2 => transformed(random(rng, alphabet, len)),
        3 => transformed(reference(rng, len)),
        4 => transformed(near_copies(
            rng,
            len / times,
            times,
            usize::from(len >= times),
        )),
        5 => transformed(random(rng, alphabet, len / times).repeat(times)),
        6 => repeat_each(&transformed(random(rng, alphabet, len / times)), times),
        7 | 8 => {
            let heads = random(rng, alphabet, times);
            let run = |head| vec![head; rng.usize(..=2 * len / times)];
            let mut runs: Vec<_> = heads.into_iter().map(run).collect();
            if rng.bool() {
                runs.sort_by(|a, b| b.cmp(a));
            }
            runs.concat()
        }
        _ => [descending, ascending, fibonacci_pair, fibonacci_runs][rng.usize(..4)](len),
    }
}

/// Strings of about `len` symbols in all: reads, near-copies, repeats or a mixture with empty ones.
pub fn strings_of_any_shape(rng: &mut Rng, len: usize) -> Vec<Vec<u8>> {
    let alphabet = [1, 2, 3, 3, 5, 12, 255][rng.usize(..7)];
    let most = [1, 3, len.isqrt(), len / 3][rng.usize(..4)];
    let (count, shape) = (rng.usize(1..=most.max(1)), rng.u8(..4));
    let (each, genome) = (len / count, random(rng, alphabet, len));
    let string = |_| {
        let mut string = match shape {
            0 => genome[rng.usize(..=(4 * each).min(len - each))..][..each].to_vec(),
            1 => genome[..each].to_vec(),
            2 => {
                let period = rng.usize(..=each.min(4));
                genome[..period].repeat(rng.usize(..=each / 2))
            }
            _ => genome[..[0, 1, each, 2 * each][rng.usize(..4)].min(len)].to_vec(),
        };
        if let Some(symbol) = string.get_mut(rng.usize(..=2 * each)) {
            *symbol = rng.usize(..alphabet) as u8;
        }
        string.iter().map(|symbol| symbol + 1).collect()
    };
    (0..count).map(string).collect()
}
