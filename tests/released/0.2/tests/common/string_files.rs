//! The files of tools for several strings, written from their layouts. Each takes the runs of a column
//! whose symbols number `$ACGTN`.

pub type Runs = [(u8, u64)];

pub fn runs_of(column: &[u8]) -> Vec<(u8, u64)> {
    let runs = column.chunk_by(u8::eq);
    runs.map(|run| (run[0], run.len() as u64)).collect()
}

pub fn letters(symbols: &[u8]) -> String {
    let letter = |&symbol: &u8| char::from(b"$ACGTN"[usize::from(symbol)]);
    symbols.iter().map(letter).collect()
}

fn integers(width: usize, values: impl IntoIterator<Item = u64>) -> Vec<u8> {
    let bytes = |value: u64| value.to_le_bytes().into_iter().take(width);
    values.into_iter().flat_map(bytes).collect()
}

fn counts(runs: &Runs) -> [u64; 6] {
    let mut counts = [0; 6];
    runs.iter()
        .for_each(|run| counts[usize::from(run.0)] += run.1);
    counts
}

fn rows(runs: &Runs) -> u64 {
    runs.iter().map(|run| run.1).sum()
}

fn split(runs: &Runs, longest: u64) -> Vec<(u8, u64)> {
    let parts = |&(symbol, length): &(u8, u64)| {
        let starts = (0..length).step_by(longest as usize);
        starts.map(move |start| (symbol, longest.min(length - start)))
    };
    runs.iter().flat_map(parts).collect()
}

pub fn fmd(runs: &Runs) -> Vec<u8> {
    let (mut blocks, mut starts, mut previous) = (Vec::new(), Vec::new(), 0..0);
    loop {
        let (before, next) = (&runs[previous.clone()], previous.end);
        let kind = usize::from(rows(before) >= 1 << 14) + usize::from(rows(before) >= 1 << 30);
        let mut header = integers(2 << kind, [rows(before)].into_iter().chain(counts(before)));
        header.resize(header.len().next_multiple_of(8), 0);
        header[7] |= (kind as u8) << 6;
        starts.push((blocks.len() as u64 / 8, &runs[..next]));
        blocks.extend(&header);
        if next == runs.len() {
            break;
        }
        let (mut bits, room) = (String::new(), 512 - 8 * header.len());
        previous = next..next;
        for &(symbol, length) in &runs[next..] {
            let digits = format!("{length:b}");
            let zeros = "0".repeat(digits.len().ilog2() as usize);
            let code = format!("{zeros}{:b}{}{symbol:03b}", digits.len(), &digits[1..]);
            if bits.len() + code.len() >= room {
                break;
            }
            bits += &code;
            previous.end += 1;
        }
        let bits = format!("{bits:0<room$}");
        let word = |start| u64::from_str_radix(&bits[start..start + 64], 2).unwrap();
        blocks.extend(integers(8, (0..room).step_by(64).map(word)));
    }
    let shift = (rows(runs) / (blocks.len() as u64 / 64 + 1)).ilog2() + 4;
    let frames = rows(runs).div_ceil(1 << shift) + 1;
    let mut file = b"RLD\x03\x03\0\x06\0".to_vec();
    file.extend(integers(
        8,
        [0, blocks.len() as u64, frames]
            .into_iter()
            .chain(counts(runs)),
    ));
    file.extend(blocks);
    for frame in 0..frames {
        let found = starts
            .iter()
            .rfind(|(_, before)| rows(before) < frame << shift);
        let (word, before) = *found.unwrap_or(&starts[0]);
        file.extend(integers(8, [word].into_iter().chain(counts(before))));
    }
    file
}

/// Each tree has an inner node, and below it a node for each leaf.
pub fn fmr(runs: &Runs) -> Vec<u8> {
    let (mut file, mut left) = (
        b"RB\x02\0".to_vec(),
        Vec::from_iter(runs.iter().rev().copied()),
    );
    for mut wanted in counts(runs) {
        let mut tree = Vec::new();
        while wanted > 0 {
            let (symbol, length) = left.pop().unwrap();
            left.extend((length > wanted).then(|| (symbol, length - wanted)));
            tree.push((symbol, length.min(wanted)));
            wanted = wanted.saturating_sub(length);
        }
        file.extend(
            [
                integers(4, [64, 512]),
                vec![0],
                integers(2, [tree.len().div_ceil(40) as u64]),
            ]
            .concat(),
        );
        for leaf in tree.chunks(40) {
            let codes: Vec<u8> = leaf.iter().flat_map(|&run| fmr_code(run)).collect();
            file.extend(
                [
                    vec![1, 1, 0],
                    integers(8, counts(leaf)),
                    integers(2, [codes.len() as u64]),
                    codes,
                ]
                .concat(),
            );
        }
    }
    file
}

fn fmr_code((symbol, length): (u8, u64)) -> Vec<u8> {
    let (tag, more) = match length.ilog2() {
        ..4 => (0, 0),
        4..8 => (0xc0, 1),
        8..19 => (0xe0, 3),
        _ => (0xf0, 7),
    };
    let later = (0..more)
        .rev()
        .map(|place| 0x80 | (length >> (6 * place)) as u8 & 63);
    let first = tag | ((length >> (6 * more)) as u8) << 3 | symbol;
    [first].into_iter().chain(later).collect()
}

fn records(runs: &Runs, width: usize) -> Vec<u8> {
    let record = |&(symbol, length): &(u8, u64)| [vec![symbol], integers(width, [length])].concat();
    runs.iter().flat_map(record).collect()
}

pub fn bre(runs: &Runs) -> Vec<u8> {
    let parts = split(runs, u32::MAX.into());
    let header = [&b"BRE\x01\x01\x04\x02\0"[..], &integers(8, [6, 0])].concat();
    let footer = integers(8, [parts.len() as u64, rows(runs), runs.len() as u64]);
    [header, records(&parts, 4), vec![0; 5], footer].concat()
}

/// There must be no N.
pub fn sga(runs: &Runs) -> Vec<u8> {
    let codes: Vec<u8> = split(runs, 31)
        .iter()
        .map(|run| run.0 << 5 | run.1 as u8)
        .collect();
    let counts = integers(8, [counts(runs)[0], rows(runs), codes.len() as u64]);
    [vec![0xca; 2], counts, vec![0; 4], codes].concat()
}

/// As msbwt2-convert writes it, with the rows as they are.
pub fn npy(runs: &Runs) -> Vec<u8> {
    let digits = |&(symbol, length): &(u8, u64)| {
        let code = [0, 1, 2, 3, 5, 4][usize::from(symbol)];
        (0..=length.ilog2() / 5).map(move |place| ((length >> (5 * place)) as u8) << 3 | code)
    };
    let codes: Vec<u8> = runs.iter().flat_map(digits).collect();
    let header = format!(
        "{{'descr': '|u1', 'fortran_order': False, 'shape': ({},), }}",
        codes.len()
    );
    [
        b"\x93NUMPY\x01\0\x56\0",
        format!("{header:85}\n").as_bytes(),
        &codes,
    ]
    .concat()
}

/// There must be no N.
pub fn rl_bwt(runs: &Runs) -> Vec<u8> {
    let as_byte = |&(symbol, length): &(u8, u64)| (b"\nACGT"[usize::from(symbol)], length);
    [
        integers(8, [1, 6]),
        records(&Vec::from_iter(runs.iter().map(as_byte)), 6),
    ]
    .concat()
}
