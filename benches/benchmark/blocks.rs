//! A compressor's blocks against libsais: in place, in an array that the host has allocated before.

use std::ptr::{null, null_mut};

use dbwt::Options;
use libsais_sys::libsais::{libsais_bwt, libsais_unbwt};

use crate::measure::race;
use crate::{Mode, header, inputs};

pub(crate) fn all(_: Mode) {
    header(&[
        "Text",
        "n, M",
        "Transform",
        "libsais_bwt",
        "dbwt / libsais",
        "Inverse",
        "libsais_unbwt",
        "libsais / dbwt",
    ]);
    let mut dna = inputs::text_of(&inputs::human_x());
    dna.retain(|&base| base != b'N');
    for (name, text) in [("human X", dna), ("source code", inputs::source_code())] {
        for len in [900_000, 16_000_000, 60_000_000] {
            row(name, &text[..len]);
        }
    }
}

fn row(name: &str, text: &[u8]) {
    let (len, rounds) = (text.len(), (50_000_000 / text.len()).max(1));
    let (mut workspace, mut array) = (vec![1; 4 * len + (256 << 10)], vec![1; len + 1]);
    let (mut ours, mut theirs) = (text.to_vec(), text.to_vec());
    let forward = race(
        rounds,
        [
            &mut || {
                ours.copy_from_slice(text);
                dbwt::transform_in_place(&mut ours, &mut Options::new().workspace(&mut workspace))
                    .unwrap()
                    - 1
            },
            &mut || {
                theirs.copy_from_slice(text);
                let block = theirs.as_mut_ptr();
                // SAFETY: the buffers have the lengths that libsais asks for, and it works in place.
                unsafe {
                    libsais_bwt(block, block, array.as_mut_ptr(), len as i32, 0, null_mut()) as u64
                }
            },
        ],
    );
    let (word, index) = (ours.clone(), forward[0].1);
    assert!(
        word == theirs && index == forward[1].1,
        "dbwt and libsais disagree"
    );
    let back = race(
        rounds,
        [
            &mut || {
                ours.copy_from_slice(&word);
                let options = &mut Options::new().workspace(&mut workspace);
                dbwt::invert_in_place(&mut ours, index + 1, options).unwrap();
                0
            },
            &mut || {
                theirs.copy_from_slice(&word);
                let (block, array) = (theirs.as_mut_ptr(), array.as_mut_ptr());
                // SAFETY: as above, and this is the BWT that libsais made.
                unsafe {
                    libsais_unbwt(block, block, array, len as i32, null(), index as i32) as u64
                }
            },
        ],
    );
    assert!(ours == text && theirs == text, "a text did not come back");
    let [[transform, bwt], [inverse, unbwt]] =
        [forward, back].map(|runs| runs.map(|run| run.0.each(len)));
    println!(
        "| {name} | {} | {transform:.1} | {bwt:.1} | {:.2} | {inverse:.1} | {unbwt:.1} | {:.1} |",
        len as f64 / 1e6,
        transform / bwt,
        unbwt / inverse
    );
}
