//! `dbwt verify` on whole indexes, as users meet it.
#![cfg(all(feature = "cli", target_os = "linux"))]

use crate::common::indexes::{bases, genome};
use crate::support::indexed::indexed;
use crate::support::sandbox::Sandbox;
use dbwt_needs::needs;
use fastrand::Rng;

/// The first finding about each index.
fn findings(sandbox: &Sandbox, arguments: &str) -> Vec<serde_json::Value> {
    let lines = sandbox
        .run(&format!("dbwt verify --json {arguments}"))
        .stdout;
    let first =
        |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["findings"][0].take();
    lines.lines().map(first).collect()
}

fn codes(sandbox: &Sandbox, arguments: &str) -> String {
    let findings = findings(sandbox, arguments);
    Vec::from_iter(
        findings
            .iter()
            .map(|finding| finding["code"].as_str().unwrap()),
    )
    .join(" ")
}

#[needs("bwa", "bowtie-build", "bowtie2-build", "hisat2-build")]
#[test]
fn every_index_is_found_once_and_the_worst_gives_the_status() {
    let sandbox = indexed(&genome(1));
    let headlines =
        |arguments: &str| sandbox.ok(&format!("dbwt verify {arguments} | grep -v '^ '"));
    let bowties =
        "ref: sound (bowtie2 index)\nref: sound (hisat2 index)\nref: sound (bowtie index)\n";
    let all = format!("ref.fa: sound (bwa index)\n{bowties}");
    assert_eq!([headlines("ref"), headlines("ref.")], [bowties; 2]);
    assert_eq!(
        [
            headlines("ref.fa"),
            headlines("ref.fa.* ref.*[0-9].* ref.fa")
        ],
        [&all[..]; 2]
    );
    assert_eq!(
        headlines("ref.rev.2.bt2"),
        "ref.rev.2.bt2: sound (bowtie2 index)\n"
    );

    sandbox
        .ok("mkdir -p a/b a/none && cp ref.*.bt2 a/b && bwa index -6 ref.fa && cp ref.fa.64.* a");
    sandbox.ok("echo notes > a/x.ann && echo junk > a/b/._ref.1.bt2 && ln -s .. a/b/loop");
    assert_eq!(
        headlines("a"),
        "a/b/ref: sound (bowtie2 index)\na/ref.fa.64: sound (bwa index)\n"
    );
    assert_eq!(headlines("a/ref.fa"), "a/ref.fa.64: sound (bwa index)\n");
    sandbox.run("dbwt verify --quiet a ref").exits(0).prints("");
    sandbox
        .run("dbwt verify -q a/none ref nothing")
        .exits(2)
        .prints("a/none\nnothing\n");
    let first = sandbox
        .run("rm ref.2.ebwt; dbwt verify ref.fa")
        .exits(1)
        .stdout;
    assert!(first.starts_with("ref: NOT SOUND: the bowtie index is incomplete\n"));
    sandbox
        .run("rm ref.2.*; dbwt verify -q nothing ref a")
        .exits(1)
        .prints("nothing\nref\n");
    assert_eq!(
        codes(&sandbox, "nothing ref.3.bt2 ref.1.ht2"),
        "no-index incomplete incomplete"
    );
    sandbox.refuses(
        "cp ref.fa bare.fa; dbwt verify bare.fa",
        "no aligner's index has this prefix",
    );
}

#[needs("bwa", "bowtie-build", "bowtie2-build", "hisat2-build")]
#[test]
fn one_named_file_may_lack_its_fellows_but_none_may_be_wrong() {
    let sandbox = indexed(&genome(1));
    let lone = sandbox
        .run("cp ref.fa.bwt x.bwt && dbwt verify x.bwt -r ref.fa")
        .exits(0);
    lone.says("x.bwt: sound, but the bwa index is incomplete\n")
        .says("the bases are those of ref.fa");
    sandbox
        .run("dbwt verify x")
        .exits(1)
        .says("x.sa: the file is missing");
    sandbox
        .run(": > x.ann; dbwt verify x.bwt")
        .exits(1)
        .says("x.ann: the file is empty");
    sandbox
        .run("rm x.ann; : > x.bwt; dbwt verify x.bwt")
        .exits(1)
        .says("x.bwt: the file is empty");
    sandbox
        .run("rm x.bwt; cp ref.fa.sa x.sa; dbwt verify x.sa")
        .exits(2)
        .says("NOT JUDGED");
    sandbox
        .run("ln -s gone x.bwt; dbwt verify x")
        .exits(1)
        .says("links to gone");
    sandbox
        .run("rm x.bwt; mkfifo x.bwt; dbwt verify x.sa")
        .exits(2)
        .says("not a regular file");
    sandbox
        .run("dbwt verify ref.fa.bwt --primary-index 1")
        .exits(1)
        .says("primary index 1 ");
    let padded = "{ gzip < ref.fa.bwt; head -c 999 /dev/zero; } > ref.fa.bwt.gz; rm ref.fa.bwt";
    sandbox
        .run(&format!("{padded}; dbwt verify ref.fa.bwt.gz"))
        .exits(0)
        .says("every sample");
    sandbox
        .run("bwa fa2pac ref.fa y && bwa pac2bwt y.pac y.bwt && dbwt verify y")
        .exits(1)
        .says("bwtupdate");
}

#[needs("bwa", "bowtie-build", "bowtie2-build", "hisat2-build")]
#[test]
fn each_fault_has_its_code_and_its_file() {
    let sandbox = indexed(&genome(1));
    sandbox.ok("mkdir good && cp ref.* good && sed '3s/$/ /' ref.fa > \"it's.fa\"");
    let zero = |name: &str, offset: usize| {
        format!("head -c 8 /dev/zero | dd of={name} bs=1 seek={offset} conv=notrunc")
    };
    for (damage, path, code, file) in [
        ("rm ref.fa.sa".into(), "ref.fa", "missing", "ref.fa.sa"),
        (zero("ref.fa.bwt", 0), "ref.fa", "invalid-bwt", "ref.fa.bwt"),
        (
            zero("ref.fa.pac", 40),
            "ref.fa",
            "wrong-genome",
            "ref.fa.pac",
        ),
        (
            zero("ref.fa.sa", 80),
            "ref.fa",
            "wrong-samples",
            "ref.fa.sa",
        ),
        (
            zero("ref.fa.bwt", 80),
            "ref.fa",
            "wrong-counts",
            "ref.fa.bwt",
        ),
        (": > ref.fa.ann".into(), "ref.fa", "empty", "ref.fa.ann"),
        (
            "sed -i 's/^120 /121 /' ref.fa.amb".into(),
            "ref.fa.bwt",
            "wrong-records",
            "ref.fa.amb",
        ),
        (
            "bwa index it*.fa".into(),
            "it*.fa",
            "white-space",
            "it's.fa.amb",
        ),
        (
            zero("ref.4.bt2", 8),
            "ref.4.bt2 -r ref.fa",
            "wrong-genome",
            "ref.4.bt2",
        ),
        (
            zero("ref.1.ht2", 400),
            "ref.1.ht2 -r ref.fa",
            "wrong-lookup-table",
            "ref.1.ht2",
        ),
        (
            "truncate -s 50 ref.rev.2.ebwt".into(),
            "ref.1.ebwt -r ref.fa",
            "truncated",
            "ref.rev.2.ebwt",
        ),
    ] {
        sandbox.ok(&format!("cp good/* . && {damage}"));
        let fault = findings(&sandbox, path).remove(0);
        assert_eq!([&fault["code"], &fault["file"]], [code, file], "{damage}");
    }
}

#[needs("bwa", "bowtie-build", "bowtie2-build", "hisat2-build")]
#[test]
fn a_reference_in_any_form_and_the_first_base_that_differs() {
    let sandbox = indexed(&genome(1));
    for form in [
        "sed '/^>/!y/ACGTNacgt/acgtnACGT/'",
        "fold -w 17",
        "sed 's/$/\\r/'",
        "tr '\\n' '\\r'",
        "sed G",
        "head -c -1",
        "sed '1s/^/\\xef\\xbb\\xbf/'",
        "split -l 2 --filter gzip",
    ] {
        sandbox.ok(&format!(
            "dbwt verify ref.fa --reference <({form} < ref.fa)"
        ));
    }
    for (edit, difference, count) in [
        ("5s/^\\(.\\{9\\}\\)./\\1N/", "base 10 of two is ", 4),
        (
            "2s/NNNNN/NNNNA/",
            "base 125 of one is N here, and A in the reference",
            4,
        ),
        (
            "7s/.$//",
            "three has 104 bases here, and 103 in the reference",
            4,
        ),
        (
            "s/>two/>2/",
            "its record 2 is named two, and the reference has 2 there",
            4,
        ),
        ("6,7d", "it has a record three that the reference lacks", 4),
        ("$s/$/\\n>four\\nACGT/", "it lacks the record four", 4),
        // Only bwa keeps the letter.
        (
            "5s/R/Y/",
            "base 134 of two is R here, and Y in the reference",
            1,
        ),
    ] {
        let outcome = sandbox
            .run(&format!("dbwt verify ref.fa -r <(sed '{edit}' ref.fa)"))
            .exits(1);
        assert_eq!(
            outcome.stdout.matches(difference).count(),
            count,
            "{outcome:#?}"
        );
    }
    let described = sandbox.run("dbwt verify ref.fa -r <(sed 's/first/other/' ref.fa)");
    described
        .exits(0)
        .says("warning: what follows the name one");
    for bad in [
        "nothing",
        "ref.fa.bwt",
        "/dev/null",
        "<(gzip < ref.fa | head -c 99)",
        "<(iconv -t utf-16 ref.fa)",
    ] {
        assert_eq!(
            codes(&sandbox, &format!("ref.1.bt2 -r {bad}")),
            "bad-reference",
            "{bad}"
        );
    }
    sandbox
        .run("sed -i '7y/AC/CA/' ref.fa; dbwt verify -q ref.fa")
        .exits(1)
        .prints("ref.fa\nref\n");
}

#[needs("bwa", "bowtie-build", "bowtie2-build", "hisat2-build")]
#[test]
fn each_tools_way_with_odd_records_and_letters() {
    let rng = &mut Rng::with_seed(3);
    let [a, b, c] = [70, 191, 33].map(|len| bases(rng, len));
    let odd = format!(
        ">gap\nNNNN\n>a\tx\nNN{a}nN-RYX{c}U.*{c}NN\n>gap2\nN\n>none\n>b\n{b}\n>\n{c}\n>a\n{c}N\n>gap3\nNN\n>last\n"
    );
    let sandbox = indexed(&odd);
    let outcome = sandbox.run("dbwt verify ref.fa").exits(0);
    assert_eq!(outcome.stdout.matches("two records are named a").count(), 4);
    outcome
        .says("passes over the U at base 112 of a")
        .says("gap has no base")
        .says("names it noneb");

    sandbox.write("plain.fa", genome(1));
    for build in [
        "bowtie-build-s --new-reverse",
        "bowtie-build-s -i 2",
        "bowtie-build-s -l 4 -o 0",
        "bowtie2-build-s -l 5",
        "bowtie2-build-s -l 8 -o 13",
        "bowtie2-build-s --ntoa",
    ] {
        sandbox.ok(&format!(
            "rm -f x.*; {build} -t 5 plain.fa x && dbwt verify x -r plain.fa"
        ));
        sandbox.ok("dbwt verify - < x.1.* && cmp <(dbwt invert - < x.1.*) <(dbwt invert x.1.*)");
    }
}

#[test]
fn what_is_not_read_is_named_and_not_called_damaged() {
    let sandbox = Sandbox::new();
    // The genome AC as bwa 0.5 has it: a header, counts, one word of symbols, and counts.
    let old: [u32; 14] = [1, 1, 2, 2, 2, 0, 0, 0, 0, 1 << 30, 1, 1, 0, 0];
    sandbox.write("old.bwt", old.map(u32::to_ne_bytes).concat());
    let file = crate::common::files::bwa_mem2(&[0, 1, 2, 3, 3]);
    sandbox.write("two.bwt.2bit.64", [&file[..48 + 64], &[0; 5 * 11]].concat());
    sandbox.ok(
        ": > old.rbwt; echo x > avx.0123; echo x > avx.bwt.8bit.32; printf '\\2\\1\\2\\1' > bytes",
    );
    for (path, name) in [
        ("old", "bwa before 0.6"),
        ("old.bwt", "bwa before 0.6"),
        ("- < old.bwt", "bwa before 0.6"),
        ("two", "bwa-mem2 2.0"),
        ("avx", "bwa-mem2 2.0"),
        ("bytes --primary-index 2", "its format is not known"),
    ] {
        sandbox
            .run(&format!("dbwt verify {path}"))
            .exits(2)
            .says(name);
    }
    sandbox
        .run("dbwt verify bytes --primary-index 2 --format raw")
        .exits(1);

    let mut vector = crate::common::files::sdsl(b"banana");
    vector[7] = 8;
    sandbox.write("three.sdsl", vector);
    assert_eq!(
        sandbox.ok("dbwt verify -q three.sdsl && dbwt invert - < three.sdsl"),
        "banana"
    );
}
