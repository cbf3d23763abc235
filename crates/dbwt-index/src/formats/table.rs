//! From a format to what its module declares.

use super::aligner::IndexSpec;
use super::format::{Format, with_formats};
use super::spec::Spec;
use super::tools;

macro_rules! specs {
    ($($format:ident => $spec:path,)*) => {
        impl Format {
            pub(crate) fn spec(self) -> &'static Spec {
                match self {
                    $(Self::$format => &$spec,)*
                }
            }
        }
    };
}
with_formats!(specs);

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
