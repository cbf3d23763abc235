//! A word of bytes, written again in the other encodings.

use dbwt::Word;

pub fn packed(symbols: &[u8]) -> Vec<u8> {
    // The unused bits of the last byte are set, since they must not matter.
    let byte = |four: &[u8]| {
        four.iter()
            .rev()
            .fold(0xff, |byte, &symbol| byte << 2 | symbol)
    };
    symbols.chunks(4).map(byte).collect()
}

pub fn bwa_packed(symbols: &[u8]) -> Vec<u8> {
    let integer = |sixteen: &[u8]| {
        let shifted = sixteen.iter().zip((0..16).rev());
        shifted
            .map(|(&symbol, slot)| u32::from(symbol) << (2 * slot))
            .sum::<u32>()
    };
    symbols
        .chunks(16)
        .map(integer)
        .flat_map(u32::to_ne_bytes)
        .collect()
}

pub fn bwa_blocks(symbols: &[u8]) -> Vec<u8> {
    let (mut data, mut counts) = (Vec::new(), [0u64; 4]);
    for group in symbols.chunks(128).chain([&[][..]]) {
        data.extend(counts.iter().flat_map(|count| count.to_ne_bytes()));
        data.extend(bwa_packed(group));
        group
            .iter()
            .for_each(|&symbol| counts[usize::from(symbol)] += 1);
    }
    data
}

pub fn runs(symbols: &[u8]) -> (Vec<u8>, Vec<u64>) {
    let runs = symbols.chunk_by(|a, b| a == b);
    runs.map(|run| (run[0], run.len() as u64)).unzip()
}

/// Calls `check` with the word in every encoding that can hold it. Wide symbols are spread over
/// their range, in the same order; `narrow` undoes that.
pub fn for_each(symbols: &[u8], mut check: impl FnMut(&str, Word<'_>)) {
    check("bytes", symbols.into());
    let wide: Vec<u16> = symbols.iter().map(|&s| u16::from(s) * 0x0101).collect();
    check("u16", (&wide).into());
    let wide: Vec<u32> = symbols
        .iter()
        .map(|&s| u32::from(s) * 0x0101_0101)
        .collect();
    check("u32", (&wide).into());
    let (heads, lengths) = runs(symbols);
    check("runs", Word::runs(&heads, &lengths).unwrap());
    let split_heads: Vec<u8> = heads.iter().flat_map(|&head| [head, !head, head]).collect();
    let split: Vec<u64> = lengths
        .iter()
        .flat_map(|&n| [n / 2, 0, n - n / 2])
        .collect();
    check("split runs", Word::runs(&split_heads, &split).unwrap());
    if symbols.iter().all(|&symbol| symbol < 4) {
        let len = symbols.len() as u64;
        check("packed", Word::packed(&packed(symbols), len).unwrap());
        check(
            "bwa packed",
            Word::bwa_packed(&bwa_packed(symbols), len).unwrap(),
        );
        check(
            "bwa blocks",
            Word::bwa_blocks(&bwa_blocks(symbols), len).unwrap(),
        );
    }
}

pub fn narrow(symbols: &[u32]) -> Vec<u8> {
    symbols.iter().map(|&symbol| symbol as u8).collect()
}
