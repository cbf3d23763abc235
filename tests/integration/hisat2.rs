//! hisat2's local indexes over many windows, its graphs, and its repeat indexes.
#![cfg(all(feature = "cli", target_os = "linux"))]

use dbwt_needs::needs;
use fastrand::Rng;

use crate::common::indexes::{bases, records, variants};
use crate::support::sandbox::Sandbox;

/// Records and gaps end at, just before and just after the ends of windows.
fn with_windows() -> (Sandbox, String) {
    let (rng, mut fasta) = (&mut Rng::with_seed(1), String::new());
    for (name, stretches) in [
        ("gap", &[9][..]),
        ("a", &[2, 56_318, 1024, 1, 60_000, 9]),
        ("b", &[0, 56_321]),
        ("c", &[56_320, 1024, 1]),
        ("d", &[0, 57_343, 2, 300]),
    ] {
        let stretch = |(number, &len): (usize, &usize)| {
            if number % 2 == 0 {
                "N".repeat(len)
            } else {
                bases(rng, len)
            }
        };
        fasta += &format!(
            ">{name}\n{}\n",
            String::from_iter(stretches.iter().enumerate().map(stretch))
        );
    }
    let sandbox = Sandbox::new();
    sandbox.write("g.fa", &fasta);
    (sandbox, fasta)
}

fn zero_a_page(name: &str, page: usize) -> String {
    format!(
        "cp {name} whole; dd if=/dev/zero of={name} bs=4096 count=1 seek={page} conv=notrunc; dbwt verify x; status=$?; mv whole {name}; exit $status"
    )
}

#[needs("hisat2-build")]
#[test]
fn each_local_index_is_held_against_its_window() {
    let (sandbox, _) = with_windows();
    sandbox
        .run("hisat2-build-s -q -t 4 g.fa x && dbwt verify x")
        .exits(0)
        .says("local indexes in the .5.ht2 and .6.ht2");
    for (name, page) in [
        ("x.5.ht2", 1),
        ("x.5.ht2", 5),
        ("x.5.ht2", 12),
        ("x.6.ht2", 3),
    ] {
        sandbox
            .run(&zero_a_page(name, page))
            .exits(1)
            .says(&format!("fault: {name}"));
    }
}

#[needs("hisat2-build")]
#[test]
fn a_graph_is_checked_but_for_its_paths() {
    let (sandbox, fasta) = with_windows();
    sandbox.write("snp", variants(&fasta[..fasta.find(">d").unwrap()], 300));
    sandbox.write("ss", "b\t1000\t1500\t+\na\t40000\t41000\t-\n");
    sandbox.write("exon", "b\t800\t1000\t+\n");
    for flags in ["--ss ss", "--snp snp --ss ss --exon exon"] {
        sandbox.ok(&format!(
            "hisat2-build-s -q -t 6 {flags} g.fa x && dbwt verify x -r g.fa"
        ));
    }
    sandbox
        .run("dbwt verify x")
        .says("x: sound (hisat2 graph index; the graph's paths were not checked)");
    assert_eq!(
        sandbox.json("dbwt verify x.1.ht2 --json")["paths_not_checked"],
        true
    );
    assert_eq!(records(&sandbox.ok("dbwt extract x")), records(&fasta)[1..]);
    sandbox
        .run("dbwt verify x -r <(sed '6y/AC/CA/' g.fa)")
        .exits(1)
        .says("other bases in 1 record");
    for (name, page) in [
        ("x.1.ht2", 2),
        ("x.1.ht2", 19),
        ("x.4.ht2", 2),
        ("x.5.ht2", 2),
        ("x.7.ht2", 1),
    ] {
        sandbox
            .run(&zero_a_page(name, page))
            .exits(1)
            .says(&format!("fault: {name}"));
    }
    sandbox.refuses("dbwt invert x.1.ht2", "graph index");

    sandbox
        .run("for n in $(seq 8); do cp x.$n.ht2 x.rep.$n.ht2; done; dbwt verify x.rep")
        .exits(2)
        .says("repeat index");
    sandbox
        .run(": > x.rep.2.ht2; dbwt verify x.rep")
        .exits(1)
        .says("x.rep.2.ht2: the file is empty");
}
