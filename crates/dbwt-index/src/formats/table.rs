//! The one table of formats.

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

/// Every kind of index that is read. Of several at one prefix, the earlier keeps more of the FASTA.
pub(crate) fn indexes() -> impl Iterator<Item = &'static IndexSpec> + Clone {
    Format::ALL
        .into_iter()
        .rev()
        .flat_map(|format| format.spec().indexes)
}

impl Format {
    pub fn name(self) -> &'static str {
        self.spec().name
    }
}
