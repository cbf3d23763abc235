//! Indexes that are as they should be, but not of their FASTA as it stands, or not of their names' tool.
#![cfg(all(feature = "cli", target_os = "linux"))]

use dbwt_needs::needs;

use crate::common::indexes::{genome, records};
use crate::support::sandbox::Sandbox;

fn with_genome() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g.fa", genome(1));
    sandbox.write("other.fa", genome(2));
    sandbox
}

#[needs("bwa", "bowtie2-build")]
#[test]
fn a_bisulfite_index_is_held_against_the_converted_reference() {
    let sandbox = with_genome();
    let all = records(&genome(1));
    for (strand, from, to) in [("CT", "C", "T"), ("GA", "G", "A"), ("CT", "T", "C")] {
        let record = |(header, letters): &(String, String)| {
            let (name, letters) = (
                header.split(' ').next().unwrap(),
                letters.to_uppercase().replace('R', "N"),
            );
            format!(
                ">{name}_{strand}_converted\n{}\n",
                letters.replace(from, to)
            )
        };
        sandbox.write("converted.fa", String::from_iter(all.iter().map(record)));
        sandbox
            .ok("rm -rf x.*; bowtie2-build-s -t 2 converted.fa x && dbwt verify x -r converted.fa");
        sandbox
            .run("dbwt verify x -r g.fa")
            .exits(0)
            .says(&format!("as Bismark converts it, with {from} read as {to}"));
        sandbox
            .run("dbwt verify x -r other.fa")
            .exits(1)
            .says("other bases in 3 records");
    }
    // The new index must be a converted one too.
    sandbox.ok("rm x.2.bt2; dbwt verify x -r g.fa | sed -n 's/^  to mend it: //p' | sh; dbwt verify x.bt2.rebuilt -r converted.fa");
    let nameless = sandbox
        .run("rm x.1.bt2 x.rev.1.bt2; dbwt verify x -r g.fa")
        .exits(1);
    assert!(
        !nameless.stdout.contains("to mend it") && !nameless.stdout.contains("is not of"),
        "{nameless:#?}"
    );

    let record = |(header, letters): &(String, String)| {
        let letters = letters.to_uppercase();
        format!(
            ">r{header}\n{}\n>f{header}\n{}\n",
            letters.replace('G', "A"),
            letters.replace('C', "T")
        )
    };
    sandbox.write(
        "g.fa.bwameth.c2t",
        String::from_iter(all.iter().map(record)),
    );
    sandbox.ok("bwa index g.fa.bwameth.c2t && dbwt verify g.fa.bwameth.c2t");
    sandbox
        .run("dbwt verify g.fa")
        .exits(0)
        .says("as bwa-meth converts it");
    sandbox.run("cp other.fa g.fa; dbwt verify g.fa").exits(1);
}

#[needs("bwa")]
#[test]
fn relatives_of_bwa_are_named_by_every_subcommand() {
    let sandbox = with_genome();
    sandbox.ok("bwa index g.fa; for e in par.bwt par.sa dau.bwt dau.sa bis.pac bis.ann bis.amb; do cp g.fa.${e#*.} b.$e; done");
    for arguments in ["b", "b.par.bwt", "b.bis.pac"] {
        for subcommand in ["verify", "recover", "extract"] {
            sandbox
                .run(&format!("dbwt {subcommand} {arguments}"))
                .exits(2)
                .says("biscuit");
        }
    }
    sandbox.run("dbwt verify -q .").exits(2).prints("./b\n");
    sandbox.ok("for e in 1 2 3 4 rev.1 rev.2; do seq 99 > junk.$e.bt2; done");
    sandbox
        .run("dbwt verify junk")
        .exits(2)
        .says("another tool's");
    let pointer = r"printf 'version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n'";
    for parts in ["g.fa.bwt", "g.fa.*"] {
        let script = format!("for part in {parts}; do {pointer} > $part; done; dbwt verify g.fa");
        sandbox.run(&script).exits(2).says("git lfs pull");
    }
}

#[needs("bwa", "bowtie2-build")]
#[test]
fn what_will_surprise_a_user_is_told() {
    let sandbox = with_genome();
    let count = records(&genome(1))
        .iter()
        .map(|(_, letters)| letters.matches(['T', 't']).count())
        .sum::<usize>();
    sandbox.ok(
        "sed '/^>/!y/Tt/Uu/' g.fa > u.fa && bwa index -p b u.fa && bowtie2-build-s -t 2 u.fa u",
    );
    for arguments in ["b", "u.fa"] {
        sandbox
            .run(&format!("dbwt verify {arguments}"))
            .exits(0)
            .says(&format!("warning: the genome has {count} U"));
    }
    sandbox
        .run("bowtie2-build-s -t 2 --noref g.fa n && dbwt verify n")
        .exits(1)
        .says("--noref");

    // What bowtie2 before 2.3.4.2 wrote: the .3 file has the record of N, and the .1 files add it to the one before.
    sandbox.ok(r"printf '>a\nGATTACA\n>n\nNNN\n>b\nCATTAG\n' > n.fa; printf '>a\nGATTACANNN\n>b\nCATTAG\n' > joined.fa
        bowtie2-build-s -t 2 n.fa new && bowtie2-build-s -t 2 joined.fa old && cp new.3.bt2 old.3.bt2");
    sandbox
        .run("dbwt verify old -r n.fa")
        .exits(0)
        .says("the SAM header will give a 10 bases, not 7");
    sandbox
        .run(r"printf '>w\nannb$aa\n' > w.fa; : > w.bwt; dbwt verify w.fa")
        .exits(0);
}

#[needs("bwa")]
#[test]
fn a_reference_is_read_only_until_it_outgrows_the_index() {
    let sandbox = with_genome();
    sandbox.ok("bwa index g.fa");
    for (endless, status, cause) in [
        (
            "echo '>a'; yes NRNRNRNR",
            2,
            "far more records, gaps or text",
        ),
        (
            "printf '>'; tr '\\0' a < /dev/zero",
            2,
            "far more records, gaps or text",
        ),
        ("yes '>'", 2, "far more records, gaps or text"),
        ("echo '>a'; yes GATTACA", 1, "more than twice"),
        ("yes ';'", 2, "does not start with >"),
        ("printf '>%09999d\\nA' 0", 1, "0000..."),
    ] {
        let outcome = sandbox.run(&format!(
            "ulimit -v 300000; dbwt verify g.fa -r <({endless})"
        ));
        assert!(outcome.exits(status).says(cause).stdout.len() < 1000);
    }
}
