//! A sandbox with an index for each of Debian's aligners.

use super::sandbox::Sandbox;

const BUILDERS: [&str; 3] = ["bowtie-build", "bowtie2-build", "hisat2-build"];

/// ref.fa, indexed by bwa under its own name and by the others as ref.
pub fn indexed(fasta: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("ref.fa", fasta);
    sandbox.ok("bwa index ref.fa");
    for builder in BUILDERS {
        sandbox.ok(&format!("{builder}-s -t 3 ref.fa ref"));
    }
    sandbox
}
