//! A sandbox with an index for each of Debian's aligners. Needs `command`.

use crate::command::Sandbox;
use crate::common::programs::is_installed;

const BUILDERS: [&str; 3] = ["bowtie-build", "bowtie2-build", "hisat2-build"];

/// ref.fa, indexed by bwa under its own name and by the others as ref.
pub fn indexed(fasta: &str) -> Option<Sandbox> {
    let has_all = is_installed("bwa") && BUILDERS.into_iter().all(is_installed);
    let sandbox = has_all.then(Sandbox::new)?;
    sandbox.write("ref.fa", fasta);
    sandbox.ok("bwa index ref.fa");
    for builder in BUILDERS {
        sandbox.ok(&format!("{builder}-s -t 3 ref.fa ref"));
    }
    Some(sandbox)
}
