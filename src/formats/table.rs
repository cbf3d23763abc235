//! The one table of formats, and of the whole indexes that some of them are part of.

use super::aligner::IndexSpec;
use super::spec::Spec;
use super::tools;

macro_rules! formats {
    ($($format:ident => $spec:path,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Format {
            $($format,)*
        }

        impl Format {
            pub const ALL: [Self; [$(Self::$format),*].len()] = [$(Self::$format),*];

            pub(crate) fn spec(self) -> &'static Spec {
                match self {
                    $(Self::$format => &$spec,)*
                }
            }
        }
    };
}

// Signatures are tried in this order, so a magic number comes before a mere plausible header.
formats! {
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
    Minibwa => tools::minibwa::BWT,
    BwaMem2 => tools::bwa_mem2::BWT,
    Bowtie => tools::bowtie::BOWTIE,
    Bowtie2 => tools::bowtie::BOWTIE2,
    Hisat2 => tools::bowtie::HISAT2,
    Bwa => tools::bwa::BWT,
    Sdsl => tools::sdsl::VECTOR,
    Grlbwt => tools::grlbwt::RECORDS,
    GrlbwtRle => tools::grlbwt::RUNS,
    Column => tools::grlbwt::COLUMN,
    Be32Rotations => tools::be32_rotations::ROW_AND_WORD,
    Divsufsort => tools::divsufsort::BLOCKS,
}

/// Of several at one prefix, the earlier keeps more of the FASTA.
pub(crate) static INDEXES: &[&IndexSpec] = &[
    &tools::bwa::INDEX,
    &tools::bwa_mem2::INDEX,
    &tools::minibwa::INDEX,
    &tools::bowtie::BOWTIE2_INDEX,
    &tools::bowtie::BOWTIE2_LARGE_INDEX,
    &tools::bowtie::HISAT2_INDEX,
    &tools::bowtie::HISAT2_LARGE_INDEX,
    &tools::bowtie::BOWTIE_INDEX,
    &tools::bowtie::BOWTIE_LARGE_INDEX,
    &tools::bowtie::CENTRIFUGE_INDEX,
    &tools::kaiju::INDEX,
];

impl Format {
    pub fn name(self) -> &'static str {
        self.spec().name
    }
}
