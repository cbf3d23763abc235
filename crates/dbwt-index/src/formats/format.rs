//! The one table of formats. Every module may name a format, so this one imports nothing, and
//! `table.rs` turns the paths into specs.

/// Hands the table to another macro.
macro_rules! with_formats {
    ($consumer:ident) => {
        // Signatures are tried in this order, so a magic number comes before a mere plausible header.
        $consumer! {
            Raw => tools::raw::RAW,
            Text => tools::text::TEXT,
            Verbatim => tools::text::VERBATIM,
            Lines => tools::text::LINES,
            Fasta => tools::text::FASTA,
            Ropebwt => tools::ropebwt::TEXT,
            Fmd => tools::ropebwt::FMD,
            Fmr => tools::ropebwt::FMR,
            Bre => tools::ropebwt::BRE,
            Sga => tools::sga::BWT,
            Msbwt => tools::msbwt::NPY,
            Rle => tools::rle::RUNS,
            Bowtie => tools::bowtie::BOWTIE,
            Hisat2 => tools::bowtie::HISAT2,
            Bowtie2 => tools::bowtie::BOWTIE2,
            Minibwa => tools::minibwa::BWT,
            BwaMem2 => tools::bwa_mem2::BWT,
            Gatk => tools::gatk::IMAGE,
            Bwa => tools::bwa::BWT,
            Sdsl => tools::sdsl::VECTOR,
            Grlbwt => tools::grlbwt::RECORDS,
            GrlbwtRle => tools::grlbwt::RUNS,
            Column => tools::grlbwt::COLUMN,
            Be32Rotations => tools::be32_rotations::ROW_AND_WORD,
            Divsufsort => tools::divsufsort::BLOCKS,
        }
    };
}
pub(super) use with_formats;

macro_rules! declare {
    ($($format:ident => $spec:path,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Format {
            $($format,)*
        }

        impl Format {
            pub const ALL: [Self; [$(Self::$format),*].len()] = [$(Self::$format),*];
        }
    };
}
with_formats!(declare);
