//! ropebwt2 and ropebwt3: their plain output, one line of letters, and their three binary formats.

mod bre;
mod counts;
mod fmd;
mod fmr;

use crate::formats::bytes::Bytes;
use crate::formats::column::{self, LETTERS};
use crate::formats::decoding::{decode, lines};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::record::{Alphabet, Record, Storage};
use crate::formats::spec::{Reader, Reading, Spec};
pub(crate) use {bre::BRE, fmd::FMD, fmr::FMR};

pub(crate) const TEXT: Spec = Spec::new("ropebwt", Reader::Text(read));

fn read(bytes: Bytes, reading: &mut Reading<'_>) -> ReadResult<Vec<Record>> {
    const NO_CODE: u8 = u8::MAX;
    let mut codes = [NO_CODE; 256];
    for (code, &letter) in (0..).zip(LETTERS) {
        codes[usize::from(letter)] = code;
    }
    let text = decode(&bytes, &mut reading.notes)?;
    let (mut rows, mut len) = (Bytes::zeroed(text.len())?, 0);
    for line in lines(&text) {
        let these = &mut rows[len..][..line.text.len()];
        for (row, byte) in these.iter_mut().zip(line.text.bytes()) {
            *row = codes[usize::from(byte)];
        }
        if these.contains(&NO_CODE) {
            let letters = these.iter().take_while(|&&code| code != NO_CODE).count();
            flaw!(
                Malformed,
                "line {}, column {}: {:?} is none of ropebwt's letters $ACGTN",
                line.number,
                letters + 1,
                line.text[letters..].chars().next().unwrap_or_default()
            );
        }
        len += these.len();
    }
    rows.truncate(len);
    let strings = column::count_bytes(rows[..].into())?[0];
    if strings == 0 {
        flaw!(
            Malformed,
            "ropebwt writes a $ for each string, and there is none"
        );
    }
    let mut record = column::record(Storage::Bytes(rows), Alphabet::Letters(LETTERS), strings);
    if strings == 1 {
        record.make_word()?;
    }
    Ok(vec![record])
}
