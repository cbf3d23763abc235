//! Indexes that bwa-mem2, minibwa and other tools wrote, with answers that did not come from dbwt.
#![cfg(all(feature = "cli", target_os = "linux"))]

use std::path::Path;

use crate::common::indexes::{fixtures, records};
use crate::support::sandbox::Sandbox;
use dbwt_needs::needs;

/// With the fixtures under F.
fn sandbox() -> Sandbox {
    let (folder, sandbox) = (fixtures(), Sandbox::new());
    std::os::unix::fs::symlink(folder, sandbox.path("F")).unwrap();
    sandbox
}

#[needs("$DBWT_FIXTURES")]
#[test]
fn no_file_is_called_damaged() {
    let sandbox = sandbox();
    let verdicts = sandbox.run("dbwt verify --json F/*/*").stdout;
    assert!(verdicts.lines().count() > 100);
    for line in verdicts.lines() {
        let verdict: serde_json::Value = serde_json::from_str(line).unwrap();
        assert!(
            verdict["sound"] == true || verdict["judged"] == false,
            "{line}"
        );
    }
    // Two were built without a part that their aligner needs.
    let lacking = sandbox.run("dbwt verify F/ | grep 'NOT SOUND'").stdout;
    assert_eq!(
        lacking,
        "F/bowtie2/tiny.noref: NOT SOUND: the bowtie2 index is incomplete\n\
         F/minibwa/tiny.fwd: NOT SOUND: the minibwa index is incomplete\n"
    );
    for (path, name) in [
        ("paladin/prot.fasta", "PALADIN"),
        ("paladin/prot.fasta.bwt", "PALADIN"),
        ("bwa-meme", "BWA-MEME"),
        ("kaiju/tiny", "kaiju"),
        ("kaiju/tiny.fmi", "kaiju"),
    ] {
        for subcommand in ["verify", "recover", "extract"] {
            sandbox
                .run(&format!("dbwt {subcommand} F/{path}"))
                .exits(2)
                .says(name);
        }
    }
    sandbox.refuses("dbwt invert F/kaiju/tiny.bwt", "kaiju");
}

#[needs("$DBWT_FIXTURES")]
#[test]
fn no_subcommand_calls_a_healthy_file_or_folder_damaged() {
    // The texts that were indexed are no BWTs, and one column has billions of rows.
    let script = r#"for path in $(ls -d F/* F/*/* | grep -Ev '[.](decoded|seq|lines|md)$|huge'); do
        for subcommand in verify recover extract invert; do
            dbwt $subcommand $path > /dev/null 2> errors
            if [ $? = 1 ] && ! grep -q 'indexes fit' errors; then echo $subcommand $path; fi
        done; done"#;
    // Each of these folders has an index that lacks parts, and nothing confirms the genome of one.
    assert_eq!(
        sandbox().ok(script),
        "verify F/bowtie2\nverify F/minibwa\nextract F/minibwa/tiny.fwd.mbw\n"
    );
}

#[needs("$DBWT_FIXTURES")]
#[test]
fn gatks_image_and_hisat_3n_are_read_in_full() {
    let sandbox = sandbox();
    sandbox
        .run("dbwt verify F/gatk/ref.fa")
        .exits(0)
        .says("sound (gatk index)")
        .says("every sample");
    assert_eq!(
        records(&sandbox.ok("dbwt extract F/gatk/ref.fa.img")),
        records(&sandbox.ok("cat F/gatk/ref.fa"))
    );
    let whole = sandbox.read("F/gatk/ref.fa.img");
    for len in (56..whole.len()).step_by(7) {
        sandbox.write("cut.img", &whole[..len]);
        let report =
            dbwt::verify_index(sandbox.path("cut.img"), None, &mut dbwt::Options::new()).unwrap();
        assert_eq!(
            report.problems().next().unwrap().code,
            dbwt::FindingCode::Truncated,
            "{len}"
        );
    }
    let report = sandbox.ok("dbwt verify F/hisat-3n/tiny.fa");
    assert_eq!(
        report
            .matches("the names, gaps and bases are those of")
            .count(),
        2
    );
    sandbox.ok(r"for n in $(seq 8); do cat F/hisat-3n/tiny.3n.CT.$n.ht2 | tee x.3n.CT.$n.ht2 > renamed.$n.ht2; done");
    sandbox.run("dbwt verify renamed").exits(2).says("HISAT-3N");
    sandbox
        .run("echo damage | dd of=x.3n.CT.4.ht2 conv=notrunc; dbwt verify x.3n.CT")
        .exits(1)
        .says("fault: x.3n.CT.4.ht2");
    sandbox.run("dbwt extract x.3n.CT").exits(1).prints("");
}

#[needs("$DBWT_FIXTURES")]
#[test]
fn each_bwt_is_sound_and_decodes_to_its_text() {
    let sandbox = sandbox();
    let listing =
        "ls F/bwa/*.bwt F/bwa-mem2/*.64 F/minibwa/*.mbw F/{bowtie2,hisat2,centrifuge}/*.1.*";
    let files = sandbox.ok(&format!("{listing} | grep -v graph"));
    assert_eq!(files.lines().count(), 30);
    for file in files.lines() {
        let genome = Path::new(file)
            .file_name()
            .unwrap()
            .to_str()
            .unwrap()
            .split('.')
            .next()
            .unwrap();
        let folder = Path::new(file).parent().unwrap().display();
        let decoded = match file.strip_suffix(".mbw") {
            Some("F/minibwa/tiny.bs") => "F/minibwa/tiny.fa".into(),
            Some(stem) => stem.into(),
            None if file.contains(".rev.") => format!("{folder}/{genome}.rev"),
            None => format!("{folder}/{genome}"),
        };
        sandbox.ok(&format!(
            "dbwt verify {file} -r {folder}/{genome}.fa && dbwt invert {file} | cmp - {decoded}.decoded &&
             dbwt invert - < {file} | cmp - {decoded}.decoded"
        ));
        if !["noref", "fwd", ".cf"]
            .iter()
            .any(|lone| file.contains(lone))
        {
            sandbox
                .run(&format!("dbwt recover {file}"))
                .exits(0)
                .says(", as stored");
        }
    }
}

#[needs("$DBWT_FIXTURES")]
#[test]
fn extract_gives_back_each_fasta() {
    let sandbox = sandbox();
    let listing =
        "ls F/bwa/*.bwt F/bwa-mem2/*.64 F/minibwa/*.l2b F/{bowtie2,hisat2,centrifuge}/*.1.*";
    for file in sandbox.ok(&format!("{listing} | grep -v rev")).lines() {
        let fasta = format!("{}.fa", file.split('.').next().unwrap());
        let (original, extracted) = (
            sandbox.ok(&format!("cat {fasta}")),
            sandbox.ok(&format!("dbwt extract {file}")),
        );
        let mut expected = records(&original);
        if file.contains("minibwa") {
            assert_eq!(extracted, original);
        } else {
            expected
                .iter_mut()
                .for_each(|(_, letters)| letters.make_ascii_uppercase());
        }
        assert_eq!(records(&extracted), expected, "{file}");
    }
}

#[needs("$DBWT_FIXTURES")]
#[test]
fn recover_restores_bwa_mem2_and_minibwa_byte_for_byte() {
    let sandbox = sandbox();
    let zero = |suffix: &str, offset: usize| {
        format!("head -c 8 /dev/zero | dd of=x{suffix} bs=1 seek={offset} conv=notrunc")
    };
    let (mem2, minibwa) = ("F/bwa-mem2/tiny.fa", "F/minibwa/tiny.bs");
    for (prefix, suffix, damage, is_the_index) in [
        (mem2, ".bwt.2bit.64", zero(".bwt.2bit.64", 6585), true),
        (mem2, ".bwt.2bit.64", zero(".bwt.2bit.64", 6000), false),
        (
            mem2,
            ".bwt.2bit.64",
            "truncate -s 6000 x.bwt.2bit.64".into(),
            false,
        ),
        (minibwa, ".mbw", "truncate -s 3000 x.mbw".into(), false),
        (mem2, ".0123", "truncate -s 1000 x.0123".into(), false),
        (mem2, ".pac", "rm x.pac".into(), false),
        (minibwa, ".mbw", zero(".mbw", 8), true),
        (minibwa, ".mbw", zero(".mbw", 4000), false),
        (minibwa, ".meth.mbw", zero(".meth.mbw", 8), true),
    ] {
        let each = format!("for f in $(ls {prefix}.* | grep -v decoded); do e=${{f#{prefix}}};");
        sandbox.ok(&format!(
            "rm -f x.* new*; {each} cat $f > x$e; done; {damage}"
        ));
        sandbox
            .run("dbwt verify x")
            .exits(1)
            .says(&format!("fault: x{suffix}: "))
            .says("dbwt recover x --in-place");
        sandbox
            .run("dbwt recover x -o new")
            .exits(0)
            .says(&format!("restored under new: {suffix}\n"));
        sandbox.ok(&format!("{each} cmp $f new$e || exit; done"));
        if is_the_index {
            let alone = format!("cp x{suffix} new_alone && dbwt recover new_alone -o new_file");
            sandbox
                .run(&format!("{alone} && cmp new_file {prefix}{suffix}"))
                .exits(0)
                .says("repaired");
        }
    }
}

#[needs("$DBWT_FIXTURES")]
#[test]
fn the_files_of_tools_that_index_one_string_decode_to_their_texts() {
    let sandbox = sandbox();
    for genome in ["single", "tiny"] {
        for (file, flags, text) in [
            ("big-bwt/X.fa.bwt", "--sentinel 0", "big-bwt/X"),
            ("big-bwt/X.seq.bwt", "--sentinel 0", "big-bwt/X"),
            (
                "pfp-thresholds/X.fa.bwt",
                "--sentinel 0",
                "pfp-thresholds/X",
            ),
            ("pfp-thresholds/X.fa.bwt.heads", "", "pfp-thresholds/X"),
            ("movi/X.ref.fa.bwt.len", "", "movi/X.ref"),
            ("movi/tiny.sep.fa.bwt.heads", "", "movi/tiny.sep"),
            ("libdivsufsort/X.bwt", "", "libdivsufsort/X"),
            (
                "ropebwt2/single.R.txt",
                "--format ropebwt",
                "ropebwt2/single.R",
            ),
            (
                "ropebwt3/single.R.txt",
                "--format ropebwt",
                "ropebwt3/single.R",
            ),
        ] {
            let script = format!(
                "dbwt verify {flags} F/{file} &&
                 cmp <(dbwt invert {flags} F/{file} | tr -d '\\n') <(tr -d '\\n' < F/{text}.decoded)"
            );
            sandbox.ok(&script.replace('X', genome));
        }
    }
}
