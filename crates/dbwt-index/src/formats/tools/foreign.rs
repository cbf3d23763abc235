//! Files that are near a BWT and are none, or hold one that is not read.

use super::relatives::{is_kaiju, is_paladin};

const KAIJU: &str = "this is part of an index of kaiju, which is not read";
const PALADIN: &str = "this is part of an index of PALADIN, which is not read";

/// Their suffixes, their first bytes, and what to do.
type Refusal<'a> = (&'a [&'a str], &'a [&'a [u8]], &'a str);

pub(crate) const REFUSALS: &[Refusal<'_>] = &[
    (
        &[".sa", ".pac", ".ann", ".amb", ".0123"],
        &[],
        "this part of an index holds no BWT; pass the .bwt or .bwt.2bit.64 file",
    ),
    (
        &[".ebwt", ".ebwtl", ".bt2", ".bt2l", ".ht2", ".ht2l", ".cf"],
        &[],
        "this part of an index of bowtie, hisat2 or centrifuge holds no BWT that is read; pass the .1 file",
    ),
    (
        &[".l2b"],
        &[b"L2B\x01"],
        "this part of a minibwa index holds no BWT; pass the .mbw file",
    ),
    (&[".bwt.8bit.32"], &[], super::bwa_mem2::VERSION_2_0),
    (&[".rsa", ".rpac"], &[], super::bwa::BEFORE_0_6),
    (&[".fmi"], &[], KAIJU),
    (
        &[".sai", ".rsai", ".ssa", ".esa"],
        &[b"SSA\x01"],
        "this file of samples holds no BWT; pass the .bwt, .rbwt or .fmd file",
    ),
    (&[".fq", ".fastq"], &[], "FASTQ holds reads, not a BWT"),
    (
        &[".csv", ".tsv", ".json", ".xlsx", ".docx", ".rtf", ".pdf"],
        &[b"{\\rtf", b"%PDF-"],
        "this is a document or a table; save the word alone as plain text",
    ),
    (
        &[".bz2", ".bz3"],
        &[b"BZh91AY&SY", b"BZ3v1"],
        "the BWT inside bzip2 and bzip3 files is entropy-coded and cannot be read; to read their contents, unpack them first",
    ),
    (
        &[".xz", ".zst"],
        &[b"\xfd7zXZ\0", b"\x28\xb5\x2f\xfd"],
        "only gzip is decompressed; unpack it first",
    ),
    (
        &[".zip", ".tar", ".tgz"],
        &[b"PK\x03\x04"],
        "this is an archive; unpack it first",
    ),
];

/// What to say of a file that only its contents give away.
pub(crate) fn refusal_of(data: &[u8]) -> Option<&'static str> {
    (is_kaiju(&data).then_some(KAIJU)).or(is_paladin(&data).then_some(PALADIN))
}
