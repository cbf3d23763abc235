//! Words as people save them, and files that are not what they seem.
#![cfg(all(feature = "cli", target_os = "linux"))]

use crate::support::sandbox::Sandbox;

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn every_saved_form_gives_the_clean_words_answer() {
    let sandbox = Sandbox::new();
    let forms = [
        "annbaa",
        "annbaa\n",
        "annbaa\r\n",
        "annbaa\r",
        "\u{feff}annbaa\r\n",
        "\n\nannbaa\n\n \n",
        " \tannbaa \u{a0}\n",
        "annb\naa\n",
        "an \r\n\r\nnb\r\naa",
        "annb$aa\n",
        "ann\nb$a\na\n",
        ">chr1 a genome\nannb\naa\n",
        "; note\n>x\na\nnnb aa\n",
        "äõõñää\n",
        "a𝔫𝔫baa",
    ];
    for form in forms {
        let marked = format!("\u{feff}{form}");
        let mut files = vec![
            form.as_bytes().to_vec(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
        ];
        files.push(
            marked
                .chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
        );
        files.extend(form.is_ascii().then(|| utf16(form, u16::to_le_bytes)));
        for contents in files {
            sandbox.write("word", &contents);
            let script =
                "dbwt nice word && dbwt nice --format text - < word && gzip < word | dbwt nice -";
            assert_eq!(sandbox.ok(script), "5\n7\n".repeat(3), "{contents:?}");
        }
    }
}

#[test]
fn raw_input_is_never_altered_and_case_is_never_folded() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.ok("echo annbaa | dbwt nice - --format raw"),
        "2\n4\n6\n"
    );
    assert_eq!(
        sandbox.ok("dbwt nice --word '$eelplepa' --format raw"),
        "3\n5\n9\n"
    );
    assert_eq!(
        sandbox.ok("printf '>x\\nctAACg' | dbwt nice -"),
        "2\n4\n6\n"
    );
    assert_eq!(
        sandbox.json("printf '\\37\\213\\10' | dbwt nice - --format raw --json")["length"],
        3
    );
    assert_eq!(
        sandbox.ok("printf 'annb\\0aa' | dbwt invert - --sentinel 0"),
        "banana"
    );
}

#[test]
fn several_words_get_a_labelled_answer_each() {
    let sandbox = Sandbox::new();
    sandbox.write("words", "annnaa\n\nbanana\r\nannb$aa\n");
    assert_eq!(
        sandbox.ok("dbwt nice --format lines words"),
        "line 1\t3,7\nline 3\t-\nline 4\t5,7\n"
    );
    sandbox.write("two.fa", ">one more\nannb$\naa\n>two\nann$baa\n");
    assert_eq!(sandbox.ok("dbwt nice two.fa --count"), "one\t2\ntwo\t2\n");
    sandbox
        .run("dbwt verify two.fa")
        .exits(1)
        .says("one: sound")
        .says("two: NOT SOUND");
    sandbox
        .run("dbwt invert two.fa")
        .exits(1)
        .prints("one\tbanana\n");
}

#[test]
fn a_guess_is_never_silent() {
    let sandbox = Sandbox::new();
    for (contents, note) in [
        (&b"annnaa\nannbaa\n"[..], "--format lines"),
        (b"a n n", "spaces inside"),
        (b"\nannbaa", "--format raw"),
        (b"annbaa ", "--format raw"),
        (b"ann\0baa", "--sentinel 0"),
        (b"TN$A\n", "--format ropebwt"),
        ("a\u{308}n".as_bytes(), "combining"),
        (b"\n", "empty"),
    ] {
        sandbox.write("word", contents);
        sandbox.run("dbwt nice word").exits(0).says(note);
    }
    let wrapped = "printf '>an\\nnaa' | dbwt nice --format text -";
    sandbox.run(wrapped).exits(0).says("for a FASTA header");
}

#[test]
fn what_could_be_read_two_ways_is_refused_with_the_flag() {
    let sandbox = Sandbox::new();
    for (name, contents, cause) in [
        ("word", &b"ab\nannnaa\n"[..], "--format lines"),
        ("word", b"title\nannnaa\nannnaa", "line 2 is not as long"),
        ("word", b"a b \n", "--format raw"),
        ("word", b"\xe4nnb\xe4\xe4\n", "not UTF-8"),
        ("word", b"\xff\xfea", "UTF-16"),
        ("word", b">nnbaa\n", "--format text"),
        ("word", b"an$n$aa\n", "several strings"),
        ("word", b"BZh91AY&SY", "bzip2"),
        ("word.txt", b"ann\0baa", "control character"),
        ("word.fa", b"annbaa", "before any FASTA header"),
        ("word.gz", b"annbaa", "not gzip"),
        ("word.gz", b"\x1f\x8b\x08\0\0", "cannot decompress"),
        ("word.bwt", b"ann\0baa", "--sentinel 0"),
        ("word.1.bt2", b"annbaa", "read as bowtie2"),
        ("word.2.bt2", b"annbaa", "pass the .1 file"),
        ("word.pac", b"annbaa", "holds no BWT"),
        ("word.fmd.ssa", b"SSA\x01", "holds no BWT"),
    ] {
        sandbox.write(name, contents);
        sandbox.refuses(&format!("dbwt nice {name}"), cause);
    }
    sandbox.refuses("echo 'A$T$' | dbwt nice - --format ropebwt", "-R");
}

#[test]
fn a_gzip_file_that_is_cut_short_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.ok("echo annbaa | gzip > whole");
    for len in 0..sandbox.read("whole").len() {
        sandbox.refuses(
            &format!("head -c {len} whole > cut.gz; dbwt nice cut.gz"),
            "cut.gz: ",
        );
    }
}
