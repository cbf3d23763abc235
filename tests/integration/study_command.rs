//! What the command offers to those who study words: runs, lines, extremal words and one more sentinel.
#![cfg(all(feature = "cli", target_os = "linux"))]

use dbwt_needs::needs;
use fastrand::Rng;

use crate::common::indexes::bases;
use crate::common::words;
use crate::support::sandbox::Sandbox;

#[test]
fn runs_are_read_as_the_word_that_they_spell() {
    let sandbox = Sandbox::new();
    for subcommand in [
        "nice",
        "verify",
        "recover",
        "invert",
        "transform",
        "explain",
        "extract",
    ] {
        for (runs, word) in [("b^5 a^3", "bbbbbaaa"), ("a n^2 b $ a^{2}", "annb$aa")] {
            let [by_runs, by_word] =
                [format!("--runs '{runs}'"), format!("--word '{word}'")].map(|input| {
                    sandbox
                        .run(&format!("dbwt {subcommand} {input}; echo $?"))
                        .stdout
                });
            assert_eq!(
                by_runs.replace("--runs", "--word"),
                by_word,
                "{subcommand} {runs}"
            );
        }
    }
    sandbox.refuses("dbwt nice --runs '(ab)^3'", "as in b^5");
}

#[test]
fn long_runs_are_not_expanded() {
    let sandbox = Sandbox::new();
    sandbox
        .run("timeout 60 dbwt nice --runs 'b^2199023255552 a' --limit 2")
        .prints("2\n4\n");
    sandbox
        .run("dbwt verify --runs 'a^2199023255552 $'")
        .exits(0);
    sandbox
        .run("dbwt verify --runs 'a^2199023255552 $ a'")
        .exits(1);
    sandbox
        .run("dbwt verify --runs 'a^2199023255552 $^2'")
        .exits(0)
        .says("2 strings");
    sandbox
        .run("dbwt explain --runs 'a^2199023255552 b'")
        .says("expands the word");
    sandbox
        .run("dbwt invert --runs 'a^3000000 $' | wc -c")
        .prints("3000001\n");
    sandbox.refuses(
        "dbwt nice --runs 'a^9999999999999999999 b^9999999999999999999'",
        "2^62",
    );
}

#[test]
fn lines_are_counted_in_batches_as_they_are_alone() {
    let (sandbox, mut expected) = (Sandbox::new(), String::new());
    let mut text = String::new();
    for (number, word) in words::all(2, 15).enumerate() {
        let line = String::from_iter(word.iter().map(|&symbol| char::from(b'a' + symbol)));
        text += &format!("{line}\r\n\n");
        let count = dbwt::nice_positions(&word, &mut dbwt::Options::new())
            .unwrap()
            .len();
        expected += &format!("line {}\t{count}\n", 2 * number + 1);
    }
    sandbox.write("words", text);
    for script in [
        "dbwt nice --format lines --count words",
        "dbwt nice --format lines --count --from 1 words",
        "cat words | dbwt nice --format lines --count --input-limit 1K -",
        "gzip < words | dbwt nice --format lines --count -",
        "iconv -t utf-16 words | dbwt nice --format lines --count -",
    ] {
        assert!(sandbox.ok(script) == expected, "{script}");
    }
    let broken =
        sandbox.run(r"printf 'a\377\n' | cat words - | dbwt nice --format lines --count -");
    assert!(expected.starts_with(&broken.exits(2).says("after line").stdout));
    sandbox.refuses("echo | dbwt nice --format lines -", "no word");
}

#[test]
fn a_line_is_answered_before_the_next_is_written() {
    let script = "mkfifo answers; { echo annnaa; read -r first < answers; echo \"$first\" >&2; } |
        timeout 60 dbwt nice --format lines - | head -1 > answers";
    assert_eq!(Sandbox::new().run(script).stderr, "line 1\t3,7\n");
}

#[test]
fn extremal_words_are_those_of_the_whole_list() {
    let (sandbox, census) = (Sandbox::new(), "dbwt census -a 2 -l 7-8 --words");
    for (h, test) in [("4", "$5 == 4"), ("0-1", "$5 <= 1"), ("9", "0")] {
        let expected = sandbox.ok(&format!("{census} | awk -F '\t' 'NR == 1 || {test}'"));
        assert_eq!(sandbox.ok(&format!("{census} --h {h}")), expected);
    }
    // The paper's table has 108.
    sandbox
        .run("dbwt census -a 2 -l 20 --words --h 10 | wc -l")
        .prints("109\n");
}

#[test]
fn a_bound_past_the_last_position_is_told_as_none() {
    let sandbox = Sandbox::new();
    sandbox
        .run("dbwt explain --word bab")
        .says("no position is nice, since the lower bound 5");
    assert_eq!(
        sandbox.json("dbwt explain --word bab --json")["bounds"]["lowest_position"],
        5
    );
}

#[test]
fn one_more_sentinel_goes_into_a_column_with_any_number() {
    let sandbox = Sandbox::new();
    sandbox.refuses("dbwt nice --word 'CAC$A$'", "dbwt nice --collection");
    for column in ["annnaa", "CACA$", "CAC$A$", "b!$a$"] {
        let inserted = |row| {
            format!(
                "dbwt verify -q --word '{}${}'",
                &column[..row],
                &column[row..]
            )
        };
        let is_bwt = |&row: &usize| sandbox.run(&inserted(row)).code == 0;
        let expected = String::from_iter(
            (0..=column.len())
                .filter(is_bwt)
                .map(|row| format!("{row}\n")),
        );
        let script = format!("dbwt nice --collection --zero-based --word '{column}'");
        assert_eq!(sandbox.ok(&script), expected, "{column}");
    }
}

#[needs("sga")]
#[test]
fn an_index_of_sga_gets_a_removed_sentinel_back() {
    const HEADER_BYTES: usize = 30;
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(1));
    let genome = bases(rng, 5000);
    let read = |number| format!(">{number}\n{}\n", &genome[rng.usize(..4800)..][..100]);
    sandbox.write("reads.fa", String::from_iter((0..300).map(read)));
    sandbox.ok("sga index reads.fa");
    let whole = sandbox.read("reads.bwt");
    // A run is a byte: the symbol in its top three bits, where $ is 0, and then the length.
    let lone = (HEADER_BYTES..whole.len()).filter(|&offset| whole[offset] == 1);
    for offset in [lone.clone().next().unwrap(), lone.clone().nth(50).unwrap()] {
        let row: u64 = whole[HEADER_BYTES..offset]
            .iter()
            .map(|&run| u64::from(run & 31))
            .sum();
        let mut file = whole.clone();
        file.remove(offset);
        // The numbers of strings, of symbols and of runs.
        for field in file[2..26].as_chunks_mut().0 {
            *field = (u64::from_le_bytes(*field) - 1).to_le_bytes();
        }
        sandbox.write("less.bwt", file);
        let rows = sandbox.ok("dbwt nice --collection --zero-based less.bwt");
        assert!(rows.lines().any(|line| line == row.to_string()), "{row}");
    }
}
