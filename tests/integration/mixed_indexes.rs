//! The parts of two indexes of near-equal genomes, mixed in every way. `verify`, `recover` and
//! `extract` must agree, and give a genome only if the evidence singles it out.
#![cfg(all(feature = "cli", target_os = "linux"))]

use std::path::Path;

use dbwt::index::{Subject, Verifier, find};
use dbwt::{FindingCode, Options, Soundness};
use dbwt_needs::needs;

use crate::common::indexes::{genome, records};
use crate::support::sandbox::Sandbox;

/// In upper case, and with only N for a gap, as every tool gives it back.
fn first_genome() -> String {
    let record = |(name, letters): (String, String)| {
        format!(">{name}\n{}\n", letters.to_uppercase().replace('R', "N"))
    };
    records(&genome(1)).into_iter().map(record).collect()
}

/// With ten other bases, with those and a gap elsewhere, and with a base less.
fn near_copies() -> [String; 3] {
    let first = first_genome();
    let (start, end) = first.split_at(first.len() - 40);
    let other: String = end[..10]
        .chars()
        .map(|base| if base == 'A' { 'C' } else { 'A' })
        .collect();
    let changed = format!("{start}{other}{}", &end[10..]);
    let moved = changed
        .replacen("NNNNN", "", 1)
        .replacen("first\n", "first\nNNNNN", 1);
    [changed, moved, format!("{start}{}", &end[1..])]
}

/// `parts` are those that are mixed. Each of `samples` says nothing without the part before it.
fn mix(build: &str, parts: &[&str], samples: &[&str], second: &str) {
    let (sandbox, genomes) = (Sandbox::new(), [first_genome(), second.into()]);
    sandbox.write("0.fa", &genomes[0]);
    sandbox.write("1.fa", &genomes[1]);
    sandbox.ok(&format!(
        "build() {{ {build}; }}; build 0.fa a && build 1.fa b && build 0.fa x"
    ));
    let versions = Vec::from_iter(
        parts
            .iter()
            .map(|part| ["a", "b"].map(|prefix| sandbox.read(&format!("{prefix}{part}")))),
    );
    let (fastas, mut extracted) = (["0.fa", "1.fa"].map(|name| sandbox.path(name)), 0);
    'mixes: for number in 0..3usize.pow(parts.len() as u32) {
        // Each part is of genome 0 or 1, or is missing.
        let (choice, mut evidence) = (
            |place: usize| number / 3usize.pow(place as u32) % 3,
            [0, 0, 0],
        );
        for (place, (part, versions)) in parts.iter().zip(&versions).enumerate() {
            let (name, differs) = (format!("x{part}"), versions[0] != versions[1]);
            if choice(place) == 1 && !differs {
                continue 'mixes;
            }
            let _ = std::fs::remove_file(sandbox.path(&name));
            versions
                .get(choice(place))
                .inspect(|contents| sandbox.write(&name, contents));
            // Samples of another size than their BWT calls for may as well be a cut file.
            let is_silent = samples.contains(part)
                && (choice(place - 1) == 2
                    || choice(place - 1) != choice(place)
                        && versions[0].len() != versions[1].len());
            evidence[choice(place)] += usize::from(differs && !is_silent);
        }
        for reference in [None, Some(0), Some(1)] {
            let references = Vec::from_iter(reference.map(|which: usize| &*fastas[which]));
            let case = format!(
                "{:?} with {reference:?}",
                Vec::from_iter((0..parts.len()).map(choice))
            );
            let Some(which) = judge_alike(&sandbox, &references, &genomes, &case) else {
                continue;
            };
            assert!(
                evidence[which] > evidence[1 - which] || reference == Some(which),
                "{case}: {which}"
            );
            extracted += 1;
        }
    }
    assert!(extracted >= 6);
}

/// The genome that `extract` gives whole and with status 0.
fn judge_alike(
    sandbox: &Sandbox,
    references: &[&Path],
    genomes: &[String; 2],
    case: &str,
) -> Option<usize> {
    let (found, options) = (find(&sandbox.path("x")).unwrap(), &mut Options::new());
    let (index, verifier) = (found.first()?, &mut Verifier::new(references));
    let extraction = verifier
        .extract(&found, options)
        .ok()
        .filter(|all| all.doubt.is_none());
    let restoration = verifier.restore(index, options).unwrap();
    let (is_restored, is_restorable) = (restoration.faults.is_empty(), index.is_restorable());
    let checked = verifier
        .verify(&Subject::Index(found.into_iter().next()?), options)
        .unwrap();

    let (is_sound, remedy) = (
        checked.soundness() == Soundness::Sound,
        checked.findings[0].remedy.as_deref(),
    );
    assert_eq!(
        is_sound,
        is_restored && restoration.files.iter().all(|file| !file.is_changed),
        "{case}"
    );
    assert_eq!(
        remedy.is_some_and(|remedy| remedy.starts_with("dbwt recover")),
        is_restored && !is_sound,
        "{case}"
    );
    let is_tied = checked
        .findings
        .iter()
        .any(|one| one.code == FindingCode::WrongGenome && one.message.contains("nothing says"));
    assert!(extraction.is_none() || !is_tied, "{case}");
    let Some(extraction) = extraction.filter(|all| all.is_whole) else {
        assert!(!is_restored, "{case}");
        return None;
    };
    let mut fasta = Vec::new();
    extraction.write(usize::MAX, &mut fasta).unwrap();
    let which = genomes
        .iter()
        .position(|genome| genome.as_bytes() == fasta)
        .expect(case);
    for file in restoration.files.iter().filter(|_| is_restorable) {
        let mut contents = Vec::new();
        restoration.write(file, &mut contents).unwrap();
        assert!(
            contents == sandbox.read(&format!("{}{}", ["a", "b"][which], file.suffix)),
            "{case}"
        );
    }
    Some(which)
}

#[needs("bwa")]
#[test]
fn of_bwa() {
    for second in near_copies() {
        mix(
            "bwa index -p $2 $1",
            &[".bwt", ".sa", ".pac", ".ann", ".amb"],
            &[".sa"],
            &second,
        );
    }
}

#[needs("bowtie2-build")]
#[test]
fn of_bowtie2() {
    let parts = [
        ".1.bt2",
        ".2.bt2",
        ".3.bt2",
        ".4.bt2",
        ".rev.1.bt2",
        ".rev.2.bt2",
    ];
    for second in near_copies() {
        mix(
            "bowtie2-build-s -t 2 -o 1 $1 $2",
            &parts,
            &[".2.bt2", ".rev.2.bt2"],
            &second,
        );
    }
}

#[needs("hisat2-build")]
#[test]
fn of_hisat2() {
    for second in near_copies() {
        mix(
            "hisat2-build-s -t 2 -o 1 --localftabchars 2 $1 $2",
            &[".1.ht2", ".2.ht2", ".3.ht2", ".4.ht2", ".5.ht2", ".6.ht2"],
            &[".2.ht2", ".6.ht2"],
            &second,
        );
    }
}

#[needs("bwa", "hisat2-build")]
#[test]
fn the_command_writes_nothing_on_a_tie_or_without_confirmation() {
    let sandbox = Sandbox::new();
    sandbox.write("g.fa", first_genome());
    sandbox.write("stale.fa", &near_copies()[0]);
    sandbox.ok("bwa index -p x g.fa && bwa index stale.fa && mv x.bwt good.bwt && cp stale.fa.bwt x.bwt && rm x.sa");
    for subcommand in [
        "verify x",
        "recover x -o new",
        "recover x --in-place",
        "extract x -o new",
    ] {
        sandbox
            .run(&format!("dbwt {subcommand}"))
            .exits(1)
            .says("nothing says which is right");
    }
    sandbox
        .run("dbwt recover x -r g.fa -o new")
        .exits(1)
        .says("cannot be restored: x.bwt: its genome differs");
    sandbox.ok("! ls new* x.sa && dbwt extract x -r g.fa --width 0 | cmp - g.fa");

    sandbox.ok("rm x.bwt; head -c 9 /dev/zero | dd of=x.pac conv=notrunc");
    sandbox
        .run("dbwt extract x")
        .exits(1)
        .prints("")
        .says("nothing confirms");
    sandbox
        .run("dbwt extract x --unconfirmed")
        .exits(0)
        .says(">one the first\nAAAAAAAA");
    sandbox
        .ok(r"hisat2-build-s -t 2 g.fa h && printf '\1' | dd of=h.1.ht2 bs=1 seek=50 conv=notrunc");
    sandbox
        .run("dbwt extract h")
        .exits(1)
        .prints("")
        .says("either may be the damaged one");
}
