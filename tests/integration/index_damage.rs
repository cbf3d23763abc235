//! Every file of a whole index is removed, emptied, cut, swapped and flipped. Whatever is still called
//! sound must leave the aligner's output as it was, and whatever is not must name the file.
//! The remedies are run.
#![cfg(all(feature = "cli", target_os = "linux"))]

use std::collections::HashSet;
use std::ops::Range;

use crate::common::indexes::{fixtures, genome, reads, variants};
use crate::support::remedy::assert_mends;
use crate::support::sandbox::Sandbox;
use dbwt::{FindingCode, IndexReport, Options, Soundness};
use dbwt_needs::needs;

/// Headers and tables lie at the ends of a file, and there every bit is flipped. Elsewhere one bit
/// of every byte is.
const END_BYTES: usize = 100;

#[derive(Debug)]
enum Damage {
    Removed,
    Cut(#[allow(dead_code)] usize),
    Grown,
    Zeroed(#[allow(dead_code)] usize),
    SwappedFor(#[allow(dead_code)] String),
    Flipped { offset: usize, bit: usize },
}

/// The names of the files of the index with this prefix.
fn parts(sandbox: &Sandbox, prefix: &str) -> Vec<String> {
    let names = sandbox.ok(&format!("ls {prefix}.*"));
    names.lines().map(str::to_owned).collect()
}

fn damages(sandbox: &Sandbox, name: &str, others: &[String]) -> Vec<(Damage, Option<Vec<u8>>)> {
    let whole = sandbox.read(name);
    let is_at_an_end = |offset: usize| offset < END_BYTES || whole.len() - offset <= END_BYTES;
    let mut all = vec![
        (Damage::Removed, None),
        (Damage::Grown, Some([&whole[..], b"1\n"].concat())),
    ];
    for other in others {
        all.push((Damage::SwappedFor(other.clone()), Some(sandbox.read(other))));
    }
    for offset in 0..whole.len() {
        if is_at_an_end(offset) || offset % 16 == 8 {
            all.push((Damage::Cut(offset), Some(whole[..offset].to_vec())));
        }
        if offset % 32 == 0 {
            let mut zeroed = whole.clone();
            zeroed[offset..whole.len().min(offset + 32)].fill(0);
            all.push((Damage::Zeroed(offset), Some(zeroed)));
        }
        for bit in (0..8).filter(|&bit| is_at_an_end(offset) || bit == offset % 7) {
            let mut flipped = whole.clone();
            flipped[offset] ^= 1 << bit;
            all.push((Damage::Flipped { offset, bit }, Some(flipped)));
        }
    }
    all.retain(|(_, contents)| contents.as_ref() != Some(&whole));
    all
}

/// The index has the prefix x, and is of ref.fa. Files with the prefix y are of another genome.
/// `is_harmless` is asked about each damage that is called sound, while the file has it.
fn inflict_all(
    sandbox: &Sandbox,
    has_builder: bool,
    mut is_harmless: impl FnMut(&str, &Damage) -> bool,
) {
    let verify = || -> IndexReport {
        let reference = sandbox.path("ref.fa");
        dbwt::verify_index(sandbox.path("x"), Some(&reference), &mut Options::new()).unwrap()
    };
    let names = parts(sandbox, "x");
    let others = [names.clone(), parts(sandbox, "y")].concat();
    let (mut wrong, mut tried, mut passed) = (Vec::new(), 0, 0);
    let mut remedies = HashSet::new();
    for name in &names {
        assert!(verify().is_sound(), "{:#?}", verify());
        let (whole, suffix) = (sandbox.read(name), &name[1..]);
        for (damage, contents) in damages(sandbox, name, &others) {
            // A new file each time spares the flush that follows a truncation.
            let _ = std::fs::remove_file(sandbox.path(name));
            contents.inspect(|contents| sandbox.write(name, contents));
            let report = verify();
            let names_the_file = report
                .problems()
                .any(|finding| finding.to_string().contains(suffix));
            let remedy = report.problems().find_map(|finding| finding.remedy.clone());
            if let Some(remedy) = &remedy {
                // A builder does the same whatever the damage, but recover does not.
                let codes = Vec::from_iter(report.problems().map(|finding| finding.code));
                let is_recover = remedy.starts_with("dbwt recover");
                if (is_recover || has_builder)
                    && remedies.insert((remedy.clone(), is_recover.then_some((name, codes))))
                {
                    assert_mends(sandbox, remedy);
                }
            }
            // An index that differs from the FASTA may be the one to keep.
            let has_remedy = remedy.is_some()
                || report
                    .problems()
                    .any(|finding| finding.code == FindingCode::ReferenceDiffers);
            let is_right = match (report.soundness(), &damage) {
                (Soundness::Sound, _) => is_harmless(name, &damage),
                (Soundness::NotSound, _) => names_the_file && has_remedy,
                // A flip in a header can make it that of a variant, and a swap brings one along.
                (_, Damage::Flipped { offset, .. }) => names_the_file && *offset < 64,
                (_, damage) => names_the_file && matches!(damage, Damage::SwappedFor(_)),
            };
            (tried, passed) = (tried + 1, passed + usize::from(report.is_sound()));
            if !is_right {
                wrong.push(format!("{name} {damage:?}: {:?}", report.problems().next()));
            }
        }
        std::fs::remove_file(sandbox.path(name)).ok();
        sandbox.write(name, whole);
    }
    assert!(!remedies.is_empty());
    eprintln!("{tried} damages, of which {passed} are called sound");
    assert!(
        wrong.is_empty(),
        "{} of {tried}: {:#?}",
        wrong.len(),
        &wrong[..wrong.len().min(30)]
    );
}

/// `build` is followed by a FASTA and a prefix.
fn against_the_aligner(build: &str, align: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("ref.fa", genome(1));
    sandbox.write("other.fa", genome(2));
    sandbox.write("reads.fa", reads(&genome(1)));
    sandbox.ok(&format!(
        "build() {{ {build}; }}; build ref.fa x && build other.fa y"
    ));
    let alignments = sandbox.ok(align);
    let placed = alignments.lines().filter(|line| line.contains("\t36M\t"));
    assert!(placed.count() > 80, "{alignments}");
    inflict_all(&sandbox, true, |_, _| {
        sandbox.run(align).stdout == alignments
    });
}

#[needs("bwa")]
#[test]
fn bwa() {
    let align = "bwa mem -k 12 x reads.fa && bwa aln x reads.fa | bwa samse x - reads.fa";
    against_the_aligner("bwa index -p $2 $1", align);
}

#[needs("bowtie-build")]
#[test]
fn bowtie() {
    let align = "bowtie-align-s -f -v 2 -S -x x reads.fa";
    against_the_aligner("bowtie-build -t 2 $1 $2", align);
}

#[needs("bowtie-build")]
#[test]
fn bowtie_large() {
    let align = "bowtie-align-l -f -v 2 -S -x x reads.fa";
    against_the_aligner("bowtie-build --large-index -t 2 $1 $2", align);
}

#[needs("bowtie2-build")]
#[test]
fn bowtie2() {
    let align = "bowtie2-align-s -f -N 1 -x x -U reads.fa";
    against_the_aligner("bowtie2-build -t 2 $1 $2", align);
}

#[needs("bowtie2-build")]
#[test]
fn bowtie2_large() {
    let align = "bowtie2-align-l -f -N 1 -x x -U reads.fa";
    against_the_aligner("bowtie2-build --large-index -t 2 $1 $2", align);
}

#[needs("hisat2-build")]
#[test]
fn hisat2() {
    let build = "hisat2-build -t 2 --localftabchars 2 $1 $2";
    against_the_aligner(build, "hisat2-align-s -f -x x -U reads.fa");
}

#[needs("hisat2-build")]
#[test]
fn hisat2_large() {
    let build = "hisat2-build --large-index -t 2 --localftabchars 2 $1 $2";
    against_the_aligner(build, "hisat2-align-l -f -x x -U reads.fa");
}

/// What docs/indexes.md says is not checked of a graph can hide a flip, so there is none here.
#[needs("hisat2-build")]
#[test]
fn hisat2_graph() {
    for flags in ["", "--large-index"] {
        let sandbox = Sandbox::new();
        for (seed, fasta, prefix) in [(2, "other.fa", "y"), (1, "ref.fa", "x")] {
            sandbox.write(fasta, genome(seed));
            sandbox.write("snp", variants(&genome(seed), 9 + seed as usize));
            sandbox.ok(&format!(
                "hisat2-build {flags} -t 3 --localftabchars 2 --snp snp {fasta} {prefix}"
            ));
        }
        let (names, fasta) = (parts(&sandbox, "x"), sandbox.path("ref.fa"));
        let others = [names.clone(), parts(&sandbox, "y")].concat();
        let verify =
            || dbwt::verify_index(sandbox.path("x"), Some(&fasta), &mut Options::new()).unwrap();
        for name in &names {
            assert!(verify().is_sound(), "{:#?}", verify());
            let whole = sandbox.read(name);
            for (damage, contents) in damages(&sandbox, name, &others) {
                if let Damage::Flipped { .. } | Damage::Zeroed(_) = damage {
                    continue;
                }
                let _ = std::fs::remove_file(sandbox.path(name));
                contents.inspect(|contents| sandbox.write(name, contents));
                let report = verify();
                assert_eq!(report.soundness(), Soundness::NotSound, "{name} {damage:?}");
                assert!(
                    report
                        .problems()
                        .any(|finding| finding.to_string().contains(&name[1..])),
                    "{name} {damage:?}"
                );
            }
            sandbox.write(name, whole);
        }
    }
}

/// Without the aligner, only a flip in the bytes that docs/indexes.md lists may be called sound.
fn against_the_list(tool: &str, is_listed: impl Fn(&str, &[u8], usize, usize) -> bool) {
    let folder = fixtures().join(tool);
    let sandbox = Sandbox::new();
    sandbox.ok(&format!(
        "copy() {{ for f in {0}/$1.fa.*; do cat $f > $2.${{f##*.fa.}}; done; }}
         copy tiny x && copy single y && rm -f ?.decoded && cat {0}/tiny.fa > ref.fa",
        folder.display()
    ));
    inflict_all(&sandbox, false, |name, damage| match *damage {
        Damage::Flipped { offset, bit } => {
            let mut whole = sandbox.read(name);
            whole[offset] ^= 1 << bit;
            is_listed(name, &whole, offset, bit)
        }
        _ => false,
    });
}

#[needs("$DBWT_FIXTURES")]
#[test]
fn bwa_mem2() {
    against_the_list("bwa-mem2", |name, whole, offset, bit| {
        let mut lines = whole[..offset].split(|&byte| byte == b'\n');
        let (line, before) = (lines.clone().count(), lines.next_back().unwrap());
        let word = before.iter().filter(|&&byte| byte == b' ').count();
        match name {
            // The padding, since the genome's length is a multiple of 4.
            "x.pac" => offset == whole.len() - 2,
            // One kind of white space for another.
            "x.ann" | "x.amb" if whole[offset] == b'\n' && bit == 0 => true,
            // The number before a name, which can swallow the space after it, and the description.
            "x.ann" => line % 2 == 0 && word != 1 || whole[offset] == b' ',
            // The case of a gap's letter.
            "x.amb" => whole[offset].is_ascii_alphabetic() && bit == 5,
            _ => false,
        }
    });
}

#[needs("$DBWT_FIXTURES")]
#[test]
fn minibwa() {
    against_the_list("minibwa", |name, whole, offset, _| {
        let field =
            |at: usize| u64::from_ne_bytes(*whole[8 * at..].first_chunk().unwrap()) as usize;
        let listed = || -> [Range<usize>; 4] {
            let lower_case = 64 + 8 * field(1) + 16 * field(3);
            let genome = lower_case + 16 * field(4);
            let padding = genome + field(2) / 4..genome + 8 * field(7);
            [
                4..8,
                lower_case..genome,
                padding,
                whole.len() - field(6)..whole.len(),
            ]
        };
        name == "x.l2b" && listed().iter().any(|range| range.contains(&offset))
    });
}

#[needs("$DBWT_FIXTURES")]
#[test]
fn gatk() {
    let (sandbox, folder) = (Sandbox::new(), fixtures().join("gatk"));
    let whole = std::fs::read(folder.join("ref.fa.img")).unwrap();
    let is_sound = |offset: &usize| {
        let mut flipped = whole.clone();
        flipped[*offset] ^= 0x80;
        sandbox.write("x.img", flipped);
        let report = dbwt::verify_index(
            sandbox.path("x.img"),
            Some(&folder.join("ref.fa")),
            &mut Options::new(),
        );
        report.unwrap().is_sound()
    };
    // Pointers, padding, and the records' seed, number and ALT flag.
    let unread = [
        64..72,
        1100..1104,
        1112..1120,
        2200..2203,
        2792..2804,
        2808..2828,
        2844..2868,
    ];
    let passed = Vec::from_iter((0..whole.len()).filter(is_sound));
    assert!(
        passed
            .iter()
            .all(|offset| unread.iter().any(|range| range.contains(offset))),
        "{passed:?}"
    );
}
