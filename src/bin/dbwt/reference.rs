//! The flag that names the genome of an index.

use std::path::{Path, PathBuf};

use dbwt::index::Verifier;

#[derive(clap::Args)]
pub struct ReferenceArgs {
    /// The genome that an index must be of: FASTA, plain or in gzip. Repeat it for several files
    #[arg(long = "reference", short = 'r', value_name = "FASTA")]
    pub references: Vec<PathBuf>,
}

impl ReferenceArgs {
    pub fn with_verifier<R>(&self, work: impl FnOnce(&mut Verifier<'_>) -> R) -> R {
        let paths: Vec<&Path> = self.references.iter().map(PathBuf::as_path).collect();
        work(&mut Verifier::new(&paths))
    }

    pub fn require_none(&self) -> anyhow::Result<()> {
        anyhow::ensure!(
            self.references.is_empty(),
            "--reference applies to an aligner's index, and this is no part of one"
        );
        Ok(())
    }
}
