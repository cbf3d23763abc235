//! `dbwt extract` and `dbwt recover` on whole indexes.
#![cfg(all(feature = "cli", target_os = "linux"))]

use crate::common::indexes::{genome, records};
use crate::support::indexed::indexed;
use dbwt_needs::needs;

#[needs("bwa", "bowtie-build", "bowtie2-build", "hisat2-build")]
#[test]
fn extract_gives_the_fasta_back_from_whatever_is_left() {
    let sandbox = indexed(&genome(1));
    let upper = |(header, letters): (String, String)| (header, letters.to_uppercase());
    let with_r: Vec<_> = records(&genome(1)).into_iter().map(upper).collect();
    let with_n: Vec<_> = records(&genome(1).replace('R', "N"))
        .into_iter()
        .map(upper)
        .collect();
    let extracted =
        |script: &str, note: &str| records(&sandbox.run(script).exits(0).says(note).stdout);
    sandbox.refuses("dbwt extract ref.fa -o ref.fa --force", "is the input");
    sandbox.refuses("dbwt extract ref -o ref.4.ht2 --force", "is the input");
    sandbox.refuses("dbwt extract .", "several indexes");
    sandbox.ok("rm ref.fa; dbwt extract ref.fa -o ref.fa && dbwt verify ref.fa");
    assert_eq!(sandbox.ok("dbwt extract ref.fa --width 0 | wc -l"), "6\n");
    assert_eq!(
        extracted("dbwt extract ref.fa.bwt", "not restored: lower case"),
        with_r
    );
    let damaged = "head -c 8 /dev/zero | dd of=ref.fa.pac conv=notrunc; dbwt extract ref.fa.bwt";
    assert_eq!(extracted(damaged, "ref.fa.pac: its genome differs"), with_r);
    assert_eq!(
        extracted(
            "rm ref.fa.{pac,sa}; dbwt extract ref.fa.bwt",
            "decoded from the .bwt"
        ),
        with_r
    );
    let lone = extracted("rm ref.fa.a??; dbwt extract ref.fa.bwt", "random bases");
    assert!(
        lone.len() == 1 && lone[0].1.len() == 521 && lone[0].1.starts_with(&with_r[0].1[..120])
    );
    for extension in ["ebwt", "bt2", "ht2"] {
        let extract = format!("dbwt extract ref.2.{extension}");
        assert_eq!(extracted(&extract, "for which N stands"), with_n);
        assert_eq!(
            extracted(
                &format!("rm ref.[34].{extension}; {extract}"),
                "decoded from"
            ),
            with_n
        );
        let without_main = format!(": > ref.1.{extension}; {extract}");
        match extension {
            "ht2" => _ = sandbox.run(&without_main).exits(1).prints(""),
            _ => assert_eq!(extracted(&without_main, "decoded from the .rev.1"), with_n),
        }
    }
}

#[needs("bwa", "bowtie-build", "bowtie2-build", "hisat2-build")]
#[test]
fn recover_writes_bwas_parts_byte_for_byte_and_tells_what_it_did() {
    let sandbox = indexed(&genome(1));
    sandbox.write("other.fa", genome(2));
    let reset = "rm -f x.* new.*; for e in bwt sa pac ann amb; do cp ref.fa.$e x.$e; done";
    let zero_index = "head -c 8 /dev/zero | dd of=x.bwt conv=notrunc";
    for (damage, restored) in [
        ("rm x.sa", "restored under new: .sa\n"),
        ("truncate -s 31 x.pac", "restored under new: .pac\n"),
        (zero_index, "restored under new: .bwt\n"),
        (
            &format!("{zero_index}; rm x.sa; : > x.pac"),
            "restored under new: .bwt .sa .pac\n",
        ),
        (
            "true",
            "\n  copied unchanged to new: .bwt .sa .pac .ann .amb\n",
        ),
    ] {
        let before = sandbox.ok(&format!("{reset}; {damage}; cksum x.*"));
        sandbox.run("dbwt recover x -o new").exits(0).says(restored);
        sandbox.ok("for e in bwt sa pac ann amb; do cmp ref.fa.$e new.$e || exit; done");
        assert_eq!(sandbox.ok("cksum x.*"), before);
    }
    sandbox.refuses("dbwt recover x -o new", "--force");
    sandbox.refuses("dbwt recover x -o ./x --force", "is the input");
    sandbox.refuses("dbwt recover ref -o new", "no part of a bowtie2 index");
    sandbox
        .run("rm x.sa; dbwt recover x")
        .exits(0)
        .says("would restore: .sa");
    sandbox
        .run("rm x.ann new.*; dbwt recover x -o new")
        .exits(1)
        .says("cannot be restored: x.ann");
    let foreign =
        format!("{reset}; bwa index other.fa; cp other.fa.bwt x.bwt; dbwt recover x -o new");
    sandbox
        .run(&foreign)
        .exits(1)
        .says("x.bwt: its genome differs");
    assert!(!sandbox.path("new.pac").exists());

    let copied = sandbox
        .run(&format!("{reset}; : > x.sa; dbwt recover x.bwt -o new.bwt"))
        .exits(0);
    assert!(!copied.stderr.contains("repaired"));
    copied
        .says("x.bwt was right")
        .says("x.sa: the file is empty")
        .says("dbwt recover x --in-place");
}
