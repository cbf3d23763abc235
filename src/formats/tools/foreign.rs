//! Files that are near a BWT and are none, or hold one that is not read.

/// Their suffixes, their first bytes, and what to do.
type Refusal<'a> = (&'a [&'a str], &'a [&'a [u8]], &'a str);

pub(crate) const REFUSALS: &[Refusal<'_>] = &[
    (
        &[".sa", ".pac", ".ann", ".amb", ".0123"],
        &[],
        "this part of a bwa index holds no BWT; pass the .bwt or .bwt.2bit.64 file",
    ),
    (
        &[".ebwt", ".ebwtl", ".bt2", ".bt2l"],
        &[],
        "this part of a bowtie index holds no BWT; pass the .1 file",
    ),
    (
        &[".fmd", ".fmr"],
        &[b"RLD\x03"],
        "ropebwt's binary formats are not read; have it write plain text, and use --format ropebwt",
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
