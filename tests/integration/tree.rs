//! `dbwt verify` on a tree of references, in which each thing is broken in turn.
#![cfg(all(feature = "cli", target_os = "linux"))]

use dbwt_needs::needs;

use crate::common::indexes::genome;
use crate::support::sandbox::Sandbox;

/// Laid out as iGenomes, Bismark, RSEM and Nextflow do. The last has links into a store outside.
const TREE: &str = r"
    mkdir -p good/{ig/{Fasta,Bowtie2,BWA/v6},bs/Bisulfite_Genome/{CT,GA}_conversion,work/ab,reads} store
    cp a.fa good/ig/Fasta/genome.fa
    ln -s ../Fasta/genome.fa good/ig/Bowtie2 && bowtie2-build-s -t 2 a.fa good/ig/Bowtie2/genome
    ln -s ../../Fasta/genome.fa good/ig/BWA/v6 && bwa index good/ig/BWA/v6/genome.fa
    (cd good/ig/BWA && ln -s v6/* .)
    cp b.fa good/bs/genome.fa
    for change in CT GA; do
        tr a-z A-Z < b.fa | sed -e '/^>/{s/ .*//;s/.*/\L&/;s/$/_'$change'_converted/}' -e '/^>/!y/'${change:0:1}R/${change:1}N/ > converted
        bowtie2-build-s -t 2 converted good/bs/Bisulfite_Genome/${change}_conversion/BS_$change
    done
    cp b.fa store/g.fa && hisat2-build-s -t 2 b.fa store/g && ln -s ../../../outside good/work/ab/index && ln -s .. good/work/ab/loop
    printf '>r\nGATTACAGATTACA\n>s\nCATTAGGA\n' > reads.fa && sga index -p good/reads/r --no-reverse reads.fa";

fn tree() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.fa", genome(1));
    sandbox.write("b.fa", genome(2));
    sandbox.ok(&format!("set -e{TREE}"));
    sandbox
}

/// After `damage` to a copy of the tree: the status, the names that fail, and the summary.
#[track_caller]
fn assert_audit(
    sandbox: &Sandbox,
    damage: &str,
    flags: &str,
    status: i32,
    names: &str,
    summary: &str,
) {
    sandbox.ok(&format!(
        "set -e; rm -rf t outside; cp -a good t; cp -a store outside; {damage}"
    ));
    sandbox
        .run(&format!("dbwt verify -q {flags} t"))
        .exits(status)
        .prints(names);
    let told = sandbox.run(&format!("dbwt verify {flags} t")).exits(status);
    assert_eq!(
        told.stderr.lines().last(),
        Some(&*format!("dbwt: {summary}")),
        "{told:#?}"
    );
}

#[needs("bwa", "bowtie2-build", "hisat2-build", "sga")]
#[test]
fn each_fault_is_named_and_nothing_else() {
    let sandbox = tree();
    assert_audit(
        &sandbox,
        "",
        "--strict",
        0,
        "",
        "6 sound, 0 not sound, 0 not judged, 1 skipped",
    );
    let (one, one_more) = (
        "5 sound, 1 not sound, 0 not judged, 1 skipped",
        "6 sound, 1 not sound, 0 not judged, 1 skipped",
    );
    let bismark = "t/bs/Bisulfite_Genome";
    for (damage, names, summary) in [
        (
            "sed -i '7y/AC/CA/' t/ig/Fasta/genome.fa",
            "t/ig/BWA/v6/genome.fa\nt/ig/Bowtie2/genome\n",
            "4 sound, 2 not sound, 0 not judged, 1 skipped",
        ),
        (
            ": > t/ig/BWA/v6/genome.fa.sa",
            "t/ig/BWA/v6/genome.fa\n",
            one,
        ),
        (
            "for n in 1 2 3 4; do : > t/ig/new.$n.bt2.tmp; done",
            "t/ig/new\n",
            one_more,
        ),
        ("cp a.fa t/new.fa; : > t/new.fa.pac", "t/new.fa\n", one_more),
        ("truncate -s 99 outside/g.5.ht2", "t/work/ab/index/g\n", one),
        ("truncate -s 33 t/reads/r.bwt", "t/reads/r.bwt\n", one),
        (
            r"printf 'RLD\3' > t/reads/cut.fmd",
            "t/reads/cut.fmd\n",
            one_more,
        ),
        (
            &format!("rm -r {bismark}/GA_conversion"),
            &format!("{bismark}/GA_conversion/BS_GA\n"),
            one,
        ),
        (
            "cp a.fa t/bs/genome.fa",
            &format!("{bismark}/CT_conversion/BS_CT\n{bismark}/GA_conversion/BS_GA\n"),
            "4 sound, 2 not sound, 0 not judged, 1 skipped",
        ),
        (
            "echo x | tee t/c.1.cf t/c.3.cf; : > t/c.2.cf",
            "t/c\n",
            one_more,
        ),
    ] {
        assert_audit(&sandbox, damage, "", 1, names, summary);
    }

    let (unknown, broken) = ("seq 99 > t/x.bwt", "mkdir t/old; : > t/old/x.1.bt2");
    assert_audit(
        &sandbox,
        unknown,
        "",
        2,
        "t/x.bwt\n",
        "6 sound, 0 not sound, 1 not judged, 1 skipped",
    );
    for (damage, flags) in [
        (unknown, "--ignore-unsupported"),
        (broken, "--exclude 'ol?'"),
        (broken, "--exclude '*/old/*.bt2'"),
    ] {
        assert_audit(
            &sandbox,
            damage,
            flags,
            0,
            "",
            "6 sound, 0 not sound, 0 not judged, 2 skipped",
        );
    }
    let warned =
        "6 sound (1 with warnings, which --strict fails), 0 not sound, 0 not judged, 1 skipped";
    for (damage, name) in [
        ("cp reads.fa outside/g.fa", "t/work/ab/index/g\n"),
        (
            r"printf 'one\t220\t15\t60\t61\n' > outside/g.fa.fai",
            "t/work/ab/index/g\n",
        ),
        (": > t/ig/Bowtie2/genome.1.bt2.tmp", "t/ig/Bowtie2/genome\n"),
    ] {
        assert_audit(&sandbox, damage, "--strict", 1, name, warned);
        sandbox.ok("dbwt verify t");
    }
    assert_audit(
        &sandbox,
        "truncate -s 99 outside/g.2.ht2",
        "--quick --exclude reads",
        1,
        "t/work/ab/index/g\n",
        "4 complete, 1 faulty, 0 not judged, 2 skipped",
    );
    sandbox
        .run("dbwt --verbose verify t")
        .says("checking t/ig/Bowtie2/genome, 5 of 6")
        .says("100% done");
}

#[needs("bwa")]
#[test]
fn what_a_user_is_about_to_trip_over() {
    let sandbox = Sandbox::new();
    sandbox.write("g.fa", genome(1));
    for (script, status, words) in [
        ("dbwt verify g.fa", 2, "this FASTA has no index"),
        (
            "bwa index -p g g.fa; dbwt verify g.fa",
            0,
            "bwa must be given the prefix g:",
        ),
        (
            "cp g.fa h.fa; dbwt verify h.fa",
            2,
            "the indexes beside it are g (bwa)",
        ),
        ("dbwt verify genome", 2, "the indexes beside it are g (bwa)"),
        (
            ": > g.alt; dbwt verify g",
            0,
            "g.alt: it is empty, so bwa will use no ALT contig",
        ),
        (
            "echo chr9 > g.alt; dbwt verify g",
            0,
            "it names no record of the index, so bwa will use no",
        ),
        (
            "bwa index -6 h.fa; echo two > h.fa.alt; dbwt verify h.fa",
            0,
            "not for h.fa.alt, so bwa will use no",
        ),
        (
            "rm h.fa; ln -s gone h.fa; dbwt verify h.fa",
            0,
            "h.fa is a broken link",
        ),
        (
            "dbwt verify g -r <(sed 's/>t/>chr_t/' g.fa)",
            1,
            "it has the same bases under other names in 2 records;",
        ),
        (
            "dbwt verify g -r <(tail -2 g.fa; head -5 g.fa)",
            1,
            "it has its records in another order;",
        ),
        (
            "dbwt verify g -r <(head -5 g.fa)",
            1,
            "it has 1 further record;",
        ),
        (
            "dbwt verify g -r <(cat g.fa; echo '>x'; echo A)",
            1,
            "it has 1 missing record;",
        ),
        (
            "dbwt verify g -r <(sed '7y/AC/CA/' g.fa)",
            1,
            "it has other bases in 1 record;",
        ),
    ] {
        let outcome = sandbox.run(script).exits(status).says(words);
        assert!(!outcome.stderr.contains("--position"));
    }
    let quick = sandbox
        .run("head -c 8 /dev/zero | dd of=g.pac conv=notrunc; dbwt verify --quick g")
        .exits(0);
    assert!(
        quick.stdout.starts_with("g: passes the quick check") && !quick.stdout.contains("sound")
    );
    assert!(sandbox.json("dbwt verify --quick --json g")["sound"].is_null());
}

#[test]
fn an_index_too_large_for_the_memory_is_refused_with_the_total() {
    // Headers for 8,000 M symbols, and holes in place of the rest.
    let (sandbox, len) = (Sandbox::new(), 8_000_000_000u64);
    let header = [1, len / 4, len / 2, len / 4 * 3, len];
    sandbox.write("x.bwt", bytemuck::cast_slice(&header));
    sandbox.write(
        "x.sa",
        bytemuck::cast_slice(&[&header[..], &[32, len]].concat()),
    );
    sandbox.ok(&format!(
        "truncate -s {} x.bwt; truncate -s {} x.sa",
        40 + len / 2 + 32,
        56 + len / 4
    ));
    sandbox
        .run("ulimit -v 4000000; dbwt verify x.bwt")
        .exits(2)
        .says("7000000000");
    assert!(sandbox.json("dbwt info x.bwt --json")["check_bytes"].as_u64() > Some(7_000_000_000));
}

#[needs("bwa", "bowtie2-build", "samtools")]
#[test]
fn info_lists_the_records_and_agrees_with_samtools() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "g.fa",
        format!(
            "{}>four\nacgtYKnnyMw\n",
            genome(1).replace("NNNNN\n", "NNNNN")
        ),
    );
    sandbox.ok("bwa index g.fa && bowtie2-build-s -t 2 g.fa b && samtools faidx g.fa && samtools dict g.fa -o g.dict");
    assert_eq!(
        sandbox.ok("dbwt info g.fa --dict"),
        sandbox.ok("cut -f 1-4 g.dict")
    );
    assert_eq!(
        sandbox.ok("dbwt info b | grep -P '\\t'"),
        sandbox.ok("cut -f 1,2 g.fa.fai")
    );
    let info = sandbox.json("dbwt info g.fa --json");
    assert_eq!(
        (&info["tool"], &info["length"], &info["records"][3]["name"]),
        (&"bwa".into(), &532.into(), &"four".into())
    );
    // Only the third record has no gap.
    assert_eq!(
        sandbox.ok("dbwt info b --dict | grep M5"),
        sandbox.ok("grep three g.dict | cut -f 1-4")
    );

    sandbox.ok("dbwt verify --strict g.fa");
    let rewrapped = sandbox
        .run("fold -w 60 g.fa > new && mv new g.fa; dbwt verify --strict g.fa")
        .exits(1);
    assert!(
        !rewrapped
            .says("g.fa.fai: it is not of g.fa")
            .stdout
            .contains("g.dict")
    );
    sandbox
        .run("sed -i /four/d g.dict; dbwt verify g.fa")
        .exits(0)
        .says("g.dict: it is not of g.fa: it lacks four");
    sandbox
        .run("rm g.fa.ann; dbwt info g.fa --dict")
        .exits(1)
        .prints("");
}

#[needs("bwa")]
#[test]
fn to_exclude_everything_is_no_success() {
    let sandbox = Sandbox::new();
    sandbox.ok(r"printf '>a\nGATTACA\n' > ref.fa && bwa index ref.fa");
    sandbox.refuses("dbwt verify . --exclude 'ref*'", "nothing was checked");
}
