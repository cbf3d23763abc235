//! The binary formats: as the real tools write them, and damaged in every way.
#![cfg(all(feature = "cli", target_os = "linux"))]

use std::path::Path;

use crate::allocator;
use crate::common::{encodings, files, oracle, words};
use crate::support::c_build::{Linkage, ROOT};
use crate::support::sandbox::Sandbox;
use dbwt::Sentinel;
use dbwt::formats::{Format, ReadOptions, WordFile};
use dbwt::index::words::TextEnds;
use dbwt_needs::needs;
use fastrand::Rng;

fn letters(bases: &[u8]) -> String {
    bases
        .iter()
        .map(|&base| char::from(b"ACGT"[usize::from(base)]))
        .collect()
}

/// A sandbox with a random genome in ref.fa.
fn with_genome(seed: u64, len: usize) -> (Sandbox, Vec<u8>) {
    let (sandbox, genome) = (
        Sandbox::new(),
        words::random(&mut Rng::with_seed(seed), 4, len),
    );
    sandbox.write("ref.fa", format!(">ref\n{}\n", letters(&genome)));
    (sandbox, genome)
}

fn patch(sandbox: &Sandbox, from: &str, to: &str, offset: usize, bytes: &[u8]) {
    let mut file = sandbox.read(from);
    file[offset..][..bytes.len()].copy_from_slice(bytes);
    sandbox.write(to, file);
}

/// The file is sound and decodes to `text`: by its name, by its contents alone, and compressed.
fn assert_decodes(sandbox: &Sandbox, name: &str, text: &str) {
    sandbox
        .run(&format!("dbwt verify {name}"))
        .exits(0)
        .says(": sound");
    let script = format!(
        "dbwt invert {name} && dbwt invert - < {name} && gzip -k {name} && dbwt invert {name}.gz"
    );
    assert!(sandbox.ok(&script) == text.repeat(3), "{name}");
}

/// Every proper prefix, and a header that claims 2^63 symbols, is an error that costs little memory.
fn assert_rejects_damage(
    sandbox: &Sandbox,
    name: &str,
    format: Format,
    len_offset: usize,
    len_bytes: usize,
) {
    let (whole, cut) = (sandbox.read(name), sandbox.path(&format!("cut.{name}")));
    let mut liar = whole.clone();
    liar[len_offset..][..len_bytes].fill(0);
    liar[len_offset + len_bytes - 1] = 0x80;
    for contents in (0..whole.len()).map(|len| &whole[..len]).chain([&liar[..]]) {
        std::fs::write(&cut, contents).unwrap();
        for format in [None, Some(format)] {
            let options = ReadOptions {
                format,
                ..ReadOptions::default()
            };
            let (usage, outcome) = allocator::measure(|| WordFile::open(&cut, &options).map(drop));
            assert!(
                outcome.is_err() && usage.peak_bytes < 1 << 16,
                "{name} of {} bytes, as {format:?}",
                contents.len()
            );
        }
    }
    // With a header that is wholly wrong and no other part, nothing shows whose file it is.
    assert_ne!(sandbox.run(&format!("dbwt verify cut.{name}")).code, 0);
    std::fs::write(&cut, &whole[..whole.len() - 1]).unwrap();
    sandbox
        .run(&format!("dbwt verify cut.{name}"))
        .exits(1)
        .says("fault: ");
    sandbox.refuses(&format!("dbwt nice cut.{name}"), "read as");
}

#[needs("bwa")]
#[test]
fn bwa_indexes_as_bwa_builds_them() {
    for (len, algorithm) in [(1, "is"), (64, "is"), (97, "is"), (40_000, "bwtsw")] {
        let (sandbox, genome) = with_genome(1, len);
        let text = letters(&files::both_strands(&genome)) + "\n";
        sandbox.ok(&format!("bwa index -a {algorithm} ref.fa && bwa fa2pac ref.fa both && bwa pac2bwt both.pac both.bwt"));
        assert_decodes(&sandbox, "ref.fa.bwt", &text);
        assert_decodes(&sandbox, "both.bwt", &text);
        sandbox
            .run("dbwt verify ref.fa.bwt")
            .says("checked: every sample in the .sa")
            .says("the .bwt and .pac files hold one genome");
        if len < 100 {
            assert_eq!(
                sandbox.read("ref.fa.bwt"),
                files::bwa(&genome, encodings::bwa_blocks)
            );
            assert_rejects_damage(&sandbox, "ref.fa.bwt", Format::Bwa, 32, 8);
            assert_rejects_damage(&sandbox, "both.bwt", Format::Bwa, 32, 8);
        }
    }
}

#[needs("bwa")]
#[test]
fn bwa_faults_are_found_and_placed() {
    let (sandbox, _) = with_genome(2, 3000);
    sandbox.ok("bwa index ref.fa");
    let check_bwa = crate::support::c_build::build(
        "examples/check_bwa.c",
        "include",
        Linkage::Static,
        &[],
        &sandbox.path(""),
    );
    let example = format!("{} x.bwt", check_bwa.display());
    let true_index = u64::from_ne_bytes(*sandbox.read("ref.fa.bwt").first_chunk().unwrap());
    let valid = sandbox.ok("dbwt nice --zero-based ref.fa.bwt");
    let wrong: u64 = valid
        .lines()
        .map(|line| line.parse().unwrap())
        .find(|&index| index != true_index)
        .unwrap();
    let flipped = |name: &str, offset: usize| vec![!sandbox.read(name)[offset]];
    for (extension, offset, bytes, fault, example_code) in [
        (
            "bwt",
            0,
            (true_index + 1).to_ne_bytes().to_vec(),
            "the right one is",
            1,
        ),
        (
            "bwt",
            0,
            wrong.to_ne_bytes().to_vec(),
            "valid, but its text differs from its own",
            0,
        ),
        ("bwt", 8, flipped("ref.fa.bwt", 8), "the header's totals", 0),
        (
            "bwt",
            104,
            flipped("ref.fa.bwt", 104),
            "the counts at byte 104, of the first 128 symbols",
            1,
        ),
        (
            "pac",
            100,
            flipped("ref.fa.pac", 100),
            "x.pac: its genome differs from that in the .bwt file, first at offset 400",
            0,
        ),
        (
            "sa",
            0,
            flipped("ref.fa.sa", 0),
            "x.sa: it has primary index",
            0,
        ),
        (
            "sa",
            64,
            flipped("ref.fa.sa", 64),
            "wrong sample for row 64",
            0,
        ),
        ("sa", 40, vec![0; 4], "no power of two", 0),
    ] {
        sandbox.ok("for e in bwt pac sa; do cp ref.fa.$e x.$e; done; dbwt verify x.bwt");
        patch(
            &sandbox,
            &format!("ref.fa.{extension}"),
            &format!("x.{extension}"),
            offset,
            &bytes,
        );
        sandbox.run("dbwt verify x.bwt").exits(1).says(fault);
        sandbox.run(&example).exits(example_code);
    }
    patch(&sandbox, "ref.fa.bwt", "alone.bwt", 0, &wrong.to_ne_bytes());
    sandbox
        .run("dbwt verify alone.bwt")
        .exits(1)
        .says("its own reverse complement")
        .says("warning: alone.pac: the file is missing");
    patch(&sandbox, "ref.fa.bwt", "x.bwt", 0, &[0; 8]);
    sandbox
        .run("dbwt recover x.bwt -o y.bwt && cmp y.bwt ref.fa.bwt")
        .exits(0)
        .says("genome in the .pac file: 1");
}

#[needs("bwa", "$DBWT_E_COLI")]
#[test]
fn the_lost_index_of_e_coli_is_recovered_from_the_bwt_alone() {
    let genome = std::env::var("DBWT_E_COLI").unwrap();
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("mkdir lost && zcat {genome} > ref.fa && bwa index ref.fa && sed -n '1000~500p' ref.fa | sed 's/^/>read\\n/' > reads.fa"));
    let align = "bwa mem ref.fa reads.fa";
    let alignments = sandbox.ok(align);
    patch(&sandbox, "ref.fa.bwt", "lost/ref.fa.bwt", 0, &[0; 8]);
    let outcome = sandbox.run("mv ref.fa.bwt original && dbwt recover lost/ref.fa.bwt -o ref.fa.bwt && cmp original ref.fa.bwt");
    outcome
        .exits(0)
        .says("valid indexes: 6\n")
        .says("primary index 1559965 ");
    assert!(alignments.lines().count() > 100 && sandbox.ok(align) == alignments);
}

#[test]
fn recover_writes_whole_files_or_none_and_never_its_input() {
    let (sandbox, genome) = with_genome(3, 1500);
    let good = files::bwa(&genome, encodings::bwa_blocks);
    sandbox.write("good", &good);
    patch(&sandbox, "good", "lost.bwt", 0, &[0; 8]);
    let lost = sandbox.read("lost.bwt");
    sandbox.ok("echo precious > old && ln -s lost.bwt link");
    sandbox.refuses("dbwt recover lost.bwt -o old", "--force");
    sandbox.refuses("dbwt recover link -o ./lost.bwt --force", "is the input");
    sandbox.refuses(
        "dbwt recover - -o lost.bwt --force < lost.bwt",
        "is the input",
    );
    sandbox.refuses("dbwt recover lost.bwt -o . --force", "not name a file");
    // The destination is checked before the input is even read.
    sandbox.refuses("dbwt recover missing -o nowhere/new", "cannot write");
    sandbox
        .run("dbwt recover lost.bwt -o new --starts-with TTTTTTTTTTTT")
        .exits(1)
        .says("nothing was written");

    // A limit on file sizes fails the write as a full disk does.
    let limited = "ulimit -f 1; dbwt recover lost.bwt -o old --force";
    sandbox.run(limited).exits(2).says("old was not written");
    assert_eq!(sandbox.ok("ls -A"), "good\nlink\nlost.bwt\nold\nref.fa\n");
    assert_eq!(sandbox.read("old"), b"precious\n");

    let replace = "chmod 600 old && dbwt recover lost.bwt -o old --force >&2 && stat -c %a old";
    assert_eq!(sandbox.ok(replace), "600\n");
    assert!(sandbox.read("old") == good && sandbox.read("lost.bwt") == lost);
}

#[needs("bowtie-build", "bowtie2-build")]
#[test]
fn bowtie_indexes_as_both_versions_build_them() {
    for (tool, flags, extension, format) in [
        ("bowtie-build", "", "ebwt", Format::Bowtie),
        ("bowtie-build", "--large-index", "ebwtl", Format::Bowtie),
        ("bowtie2-build", "", "bt2", Format::Bowtie2),
        ("bowtie2-build", "--large-index", "bt2l", Format::Bowtie2),
    ] {
        for len in [191, 448, 5000] {
            let (sandbox, mut genome) = with_genome(4, len);
            sandbox.ok(&format!("{tool} {flags} --ftabchars 2 ref.fa x"));
            let name = format!("x.1.{extension}");
            assert_decodes(&sandbox, &name, &(letters(&genome) + "\n"));
            genome.reverse();
            assert_decodes(
                &sandbox,
                &format!("x.rev.1.{extension}"),
                &(letters(&genome) + "\n"),
            );
            if len == 448 {
                assert_rejects_damage(
                    &sandbox,
                    &name,
                    format,
                    4,
                    if flags.is_empty() { 4 } else { 8 },
                );
                patch(&sandbox, &name, &name, 90, &[!sandbox.read(&name)[90]]);
                sandbox.run(&format!("dbwt verify {name}")).exits(1);
            }
        }
    }
}

#[test]
fn sdsl_vectors_as_sdsl_writes_them() {
    let (sandbox, genome) = with_genome(5, 300);
    let text = letters(&genome);
    sandbox.write("own.sdsl", files::sdsl(text.as_bytes()));
    assert_decodes(&sandbox, "own.sdsl", &text);
    assert_rejects_damage(&sandbox, "own.sdsl", Format::Sdsl, 0, 8);
    if Path::new("/usr/include/sdsl").exists() || std::env::var_os("CI").is_some() {
        sandbox.write("text", &text);
        sandbox.ok(&format!("c++ -std=c++14 {ROOT}/tests/c/sdsl_bwt.cpp -lsdsl -ldivsufsort -ldivsufsort64 && ./a.out"));
        assert_eq!(sandbox.read("bwt_x.sdsl"), sandbox.read("own.sdsl"));
        assert_decodes(
            &sandbox,
            "bwt_int_y.sdsl",
            &text
                .chars()
                .flat_map(|c| [c, '\0', '\0', '\0'])
                .collect::<String>(),
        );
        assert_rejects_damage(&sandbox, "bwt_int_y.sdsl", Format::Sdsl, 0, 8);
    }
}

#[test]
fn bwa_mem2_from_its_layout() {
    let (sandbox, genome) = with_genome(6, 100);
    let (name, file) = ("ref.bwt.2bit.64", files::bwa_mem2(&genome));
    sandbox.write(name, &file);
    assert_decodes(
        &sandbox,
        name,
        &(letters(&files::both_strands(&genome)) + "\n"),
    );
    assert_rejects_damage(&sandbox, name, Format::BwaMem2, 0, 8);
    patch(&sandbox, name, "lost", file.len() - 8, &[0; 8]);
    sandbox
        .run("dbwt verify lost")
        .exits(1)
        .says("the blank row is");
    sandbox
        .run("dbwt recover lost")
        .exits(0)
        .says(&letters(&genome[..50]));
    patch(&sandbox, name, "broken", 80, &[0xff; 8]);
    sandbox
        .run("dbwt verify broken")
        .exits(1)
        .says("several bases");
}

#[test]
fn runs_from_their_layout() {
    let sandbox = Sandbox::new();
    let text = letters(&words::near_copies(&mut Rng::with_seed(7), 20, 10, 1));
    let (heads, lengths) = files::rle(text.as_bytes());
    sandbox.write("w.bwt.heads", &heads);
    sandbox.write("w.bwt.len", &lengths);
    sandbox.refuses(
        "dbwt invert w.bwt.heads -o w.bwt.len --force",
        "is the input",
    );
    let script = "dbwt invert w.bwt.len && gzip w.bwt.len && dbwt invert w.bwt.heads && dbwt invert --format rle w.bwt";
    assert_eq!(sandbox.ok(script), text.repeat(3));
    sandbox.refuses(
        "rm w.bwt.len.gz; dbwt nice w.bwt.heads",
        "w.bwt.len: No such file",
    );
    sandbox.refuses("dbwt nice --format rle - < w.bwt.heads", "pipe");

    let read = |heads: &[u8], lengths: &[u8]| {
        WordFile::from_runs(heads, lengths, &ReadOptions::default()).map(drop)
    };
    assert!((0..heads.len()).all(|len| read(&heads[..len], &lengths).is_err()));
    assert!((0..lengths.len()).all(|len| read(&heads, &lengths[..len]).is_err()));
    let too_long = read(&vec![b'a'; 1 << 23], &vec![0xff; 5 << 23]).unwrap_err();
    assert!(too_long.to_string().contains("2^62"));

    // 2^40 symbols are verified without being expanded.
    sandbox.write("big.heads", b"b\0ba");
    sandbox.write(
        "big.len",
        b"\x02\0\0\0\0\x01\0\0\0\0\xfe\xff\xff\xff\xff\x01\0\0\0\0",
    );
    sandbox
        .run("ulimit -v 1000000; dbwt verify big.heads")
        .exits(1)
        .says("off by one");
    sandbox.refuses("dbwt recover big.heads", "too many to narrow down");
}

#[test]
fn ropebwt_sorts_t_before_n() {
    let sandbox = Sandbox::new();
    let spell = |codes: &[u8]| {
        codes
            .iter()
            .map(|&code| char::from(b"ACGTN$"[usize::from(code)]))
            .collect::<String>()
            + "\n"
    };
    let text = words::random(&mut Rng::with_seed(8), 5, 100);
    sandbox.write("bwt.txt", spell(&files::rows(&text, 5)));
    assert_eq!(
        sandbox.ok("dbwt invert --format ropebwt bwt.txt"),
        spell(&text)
    );
    sandbox
        .run("echo 'AC$x' | dbwt verify --format ropebwt -")
        .exits(1)
        .says("column 4");
}

#[test]
fn the_guard_keeps_a_bad_index_from_libdivsufsort() {
    if Path::new("/usr/include/x86_64-linux-gnu/divsufsort.h").exists()
        || std::env::var_os("CI").is_some()
    {
        let sandbox = Sandbox::new();
        crate::support::c_build::build(
            "examples/guard_divsufsort.c",
            "include",
            Linkage::Shared,
            &["-ldivsufsort"],
            &sandbox.path(""),
        );
        assert_eq!(
            sandbox.ok("./guard_divsufsort annbaa 4 && ./guard_divsufsort x 1"),
            "banana\nx\n"
        );
        sandbox
            .run("./guard_divsufsort annbaa 3")
            .exits(1)
            .says("does not make");
    }
}

#[test]
fn the_ends_of_a_text_agree_with_the_whole() {
    for seed in 0..12 {
        let text =
            words::of_any_shape(&mut Rng::with_seed(seed), if seed < 2 { 5000 } else { 700 });
        let sentinel = [Sentinel::First, Sentinel::Last][seed as usize % 2];
        let (symbols, position) = oracle::transform(&text, sentinel);
        encodings::for_each(&symbols, |encoding, word| {
            let ends = TextEnds::new(word, sentinel).unwrap();
            let [forwards, mut backwards]: [Vec<u32>; 2] = [
                ends.forwards(position - 1).collect(),
                ends.backwards(position - 1).collect(),
            ];
            backwards.reverse();
            assert!(
                encodings::narrow(&forwards) == text && backwards == forwards,
                "seed {seed}, {encoding}"
            );
        });
    }
}
