//! A printed remedy works as it is printed, and loses nothing.
#![cfg(all(feature = "cli", target_os = "linux"))]

use std::collections::HashSet;

use dbwt_needs::needs;

use crate::common::indexes::genome;
use crate::support::remedy::assert_mends;
use crate::support::sandbox::Sandbox;

fn remedy(sandbox: &Sandbox, arguments: &str) -> Option<String> {
    let report = sandbox
        .run(&format!("dbwt verify --json {arguments}"))
        .stdout;
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    assert_eq!(report["sound"], false, "{report}");
    report["findings"][0]["remedy"].as_str().map(str::to_owned)
}

/// With ref.fa, and `build`'s index of it under the prefix x.
fn built(build: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("ref.fa", genome(1));
    sandbox.ok(build);
    sandbox
}

/// Each part is removed, cut and overwritten, and the reference comes in each form, or not at all.
fn with_every_reference(build: &str) {
    let sandbox = built(build);
    sandbox.ok(
        r"gzip < ref.fa > ref.gz && { cat ref.gz; echo razip; } > razip.gz && cp ref.fa 'a,b.fa'
        head -3 ref.fa | head -c -1 > a.fa && tail -n +4 ref.fa | gzip > b.gz
        { printf '\357\273\277;note\n'; sed 's/$/ \r/' ref.fa; } > ./-it\'s.fa",
    );
    let references = [
        "-r ref.fa",
        "-r ref.gz",
        "-r razip.gz",
        "-r a.fa -r b.gz",
        "-r a,b.fa",
        "--reference=-it\\'s.fa",
        "",
    ];
    let parts = sandbox.ok("ls x.*");
    let mut tried = HashSet::new();
    for part in parts.lines() {
        let whole = sandbox.read(part);
        for damage in [
            "rm $p",
            "truncate -s 7 $p",
            "echo 1234567 | dd of=$p conv=notrunc",
        ] {
            sandbox.ok(&format!("p={part}; {damage}"));
            for reference in references {
                let remedy = remedy(&sandbox, &format!("x {reference}"));
                assert!(
                    remedy.is_some() || reference.is_empty(),
                    "{part}: {damage}, {reference}"
                );
                // Only a remedy that reads the old index depends on the damage.
                let key = |remedy: &String| {
                    (
                        remedy.clone(),
                        (!remedy.contains("fa ") || remedy.starts_with("dbwt")).then_some(part),
                    )
                };
                if let Some(remedy) = remedy.filter(|remedy| tried.insert(key(remedy))) {
                    assert_mends(&sandbox, &remedy);
                }
            }
            sandbox.write(part, &whole);
        }
    }
    assert!(tried.len() >= references.len());
}

#[needs("bwa")]
#[test]
fn of_bwa() {
    with_every_reference("bwa index -p x ref.fa");
}

#[needs("bowtie-build")]
#[test]
fn of_bowtie() {
    with_every_reference("bowtie-build-s -t 2 ref.fa x");
}

#[needs("bowtie2-build")]
#[test]
fn of_bowtie2() {
    with_every_reference("bowtie2-build-s -t 2 ref.fa x");
}

#[needs("hisat2-build")]
#[test]
fn of_hisat2() {
    with_every_reference("hisat2-build-s -t 2 ref.fa x");
}

#[needs("bwa")]
#[test]
fn of_parts_in_gzip_and_of_white_space() {
    let sandbox = built("bwa index -p x ref.fa && gzip x.sa x.pac");
    sandbox.run("dbwt verify x").exits(2).says("only in gzip");
    assert_mends(&sandbox, &remedy(&sandbox, "x").unwrap());
    sandbox.ok("rm x.*; sed '3s/$/ /' ref.fa > x; bwa index x");
    sandbox.run("dbwt verify x").exits(1).says("white space");
    assert_mends(&sandbox, &remedy(&sandbox, "x").unwrap());
}

#[needs("bwa", "bowtie2-build", "hisat2-build")]
#[test]
fn there_is_none_where_one_could_do_harm() {
    let sandbox = built("bwa index ref.fa && cp ref.fa whole.fa && head -c 300 whole.fa > ref.fa");
    assert_eq!(remedy(&sandbox, "ref.fa"), None);
    sandbox
        .run("dbwt verify ref.fa")
        .exits(1)
        .says("the reference is the shorter")
        .says("dbwt extract ref.fa");
    sandbox.ok("dbwt extract ref.fa -o again.fa && dbwt verify ref.fa -r again.fa");

    sandbox.ok(
        "head -3 whole.fa > a.fa; tail -n +4 whole.fa > b.fa; bowtie2-build-s -t 2 a.fa,b.fa a",
    );
    assert_eq!(remedy(&sandbox, "a.fa"), None);
    sandbox
        .run("dbwt verify a.fa")
        .exits(1)
        .says("2 further records");
    sandbox.ok("dbwt verify a -r a.fa -r b.fa");

    sandbox.ok(r"printf 'v\tsingle\tthree\t50\tA\nw\tdeletion\tthree\t60\t2\n' > snp; hisat2-build-s -t 2 --snp snp whole.fa g; rm g.1.ht2");
    assert_eq!(remedy(&sandbox, "g -r whole.fa"), None);
    let graph = sandbox
        .run("dbwt verify g")
        .exits(1)
        .says("g.1.ht2: the file is missing")
        .says("was a graph");
    assert_eq!(graph.stdout.matches("fault:").count(), 1);

    for name in [r"$'\xff'", r"$'a\nb'"] {
        sandbox.ok(&format!("bwa index -p {name} whole.fa && rm {name}.sa"));
        assert_eq!(remedy(&sandbox, name), None);
    }
    sandbox.run(r"dbwt verify -q $'a\nb'").prints("a\\x0ab\n");
    let escaped = sandbox.run(r"ln -s $'\e[2J' $'a\nb.sa'; dbwt verify $'a\nb'; dbwt nice $'\e'");
    assert!(!(escaped.stdout + &escaped.stderr).contains('\x1b'));
}

#[needs("bwa")]
#[test]
fn an_index_is_written_whole_or_not_at_all() {
    let sandbox = Sandbox::new();
    // The .ann is written fourth, and is the only part of more than a kilobyte.
    sandbox.write(
        "ref.fa",
        genome(1).replace("the first", &"long ".repeat(300)),
    );
    sandbox.write("other.fa", genome(2));
    let listing = "ls -A; cksum p.*";
    let before = sandbox.ok(&format!(
        "bwa index ref.fa && bwa index -p p other.fa && {listing}"
    ));
    sandbox.refuses(
        "ulimit -f 1; dbwt recover ref.fa -o p --force",
        "p.ann was not written",
    );
    assert_eq!(sandbox.ok(listing), before);

    // A file system on which the fourth rename fails, and one without links.
    sandbox.write("spy.c", r#"#include <errno.h>
        #include <fcntl.h>
        #include <stdio.h>
        #include <stdlib.h>
        #include <string.h>
        int linkat(int a, const char *from, int b, const char *to, int flags) { errno = EPERM; return -1; }
        int rename(const char *from, const char *to) {
            if (getenv("FAIL") && strstr(from, ".partial") && strstr(to, ".ann")) { errno = EIO; return -1; }
            return renameat(AT_FDCWD, from, AT_FDCWD, to);
        }"#);
    let before = sandbox.ok(&format!("cc -shared -fPIC spy.c -o spy.so && {listing}"));
    let recover = "LD_PRELOAD=./spy.so dbwt recover ref.fa -o p --force";
    sandbox.refuses(&format!("FAIL=1 {recover}"), "the index was not written");
    assert_eq!(sandbox.ok(listing), before);
    sandbox.ok(&format!(
        "{recover} && dbwt verify p -r ref.fa && ! ls p.*.replaced"
    ));
}

#[needs("bwa")]
#[test]
fn in_place_keeps_every_old_file_and_follows_no_link() {
    let sandbox =
        built("bwa index -p x ref.fa && mv x.sa good.sa && echo one > store && ln -s store x.sa");
    sandbox
        .run("dbwt recover x --in-place")
        .exits(0)
        .says("restored: .sa\n")
        .says("kept: x.sa.replaced\n");
    sandbox.ok(
        "cmp x.sa good.sa && echo two > x.sa && dbwt recover x.bwt --in-place && cmp x.sa good.sa",
    );
    assert_eq!(
        sandbox.ok("readlink x.sa.replaced; cat store x.sa.replaced2"),
        "store\none\ntwo\n"
    );
}
