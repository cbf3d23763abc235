//! `verify`, `invert` and `extract` on text with several sentinels, and on formats that have one.
#![cfg(feature = "cli")]

use crate::common::string_files::{self, letters, runs_of};
use crate::common::{files, strings};
use crate::support::sandbox::Sandbox;

const BOTH_STRANDS: &str = "ACCTTAGGGCTCATTCGG$NTTGTAAA$NAAC";

#[test]
fn text_gives_a_string_a_line_however_it_was_saved() {
    let sandbox = Sandbox::new();
    for (saved, expected) in [
        (r"C$AC$A$\n", "AC\n\nCA\n"),
        (r"\xef\xbb\xbfC$AC\r\n$A$\r\n", "AC\n\nCA\n"),
        (r">column\nC$AC$A$\n", "AC\n\nCA\n"),
        (r"漢$é漢$é$", "é漢\n\n漢é\n"),
        (r"C$!C$!$", "!C\n\nC!\n"),
        (r"$$", "\n\n"),
    ] {
        sandbox.ok(&format!(
            "printf '{saved}' > column.txt; dbwt verify column.txt"
        ));
        assert_eq!(sandbox.ok("dbwt invert column.txt"), expected);
    }
    assert_eq!(
        sandbox.ok("dbwt invert --word 'C#AC#A#' --format text --sentinel '#'"),
        "AC\n\nCA\n"
    );
    sandbox.write("two", "CAC$A$\nannb$aa\n");
    assert_eq!(
        sandbox.ok("dbwt invert two --format lines"),
        "line 1\tAC\nline 1\tCA\nline 2\tbanana\n"
    );
    assert_eq!(
        sandbox.ok("dbwt extract two --format lines"),
        ">line_1:0\nAC\n>line_1:1\nCA\n>line_2:0\nbanana\n"
    );
}

#[test]
fn a_column_that_is_no_bwt_gets_its_unreached_rows_and_no_output() {
    let sandbox = Sandbox::new();
    sandbox
        .run("dbwt verify --word '$$CCAA'")
        .exits(1)
        .says("no string reaches 4 of the 6 rows");
    for subcommand in ["invert", "extract"] {
        for output in ["", "-o out"] {
            let script = format!("dbwt {subcommand} --word '$$CCAA' {output}");
            sandbox
                .run(&script)
                .exits(1)
                .says("miss 4 of its rows")
                .prints("");
            assert!(!sandbox.path("out").exists());
        }
    }
}

#[test]
fn ranges_and_widths() {
    let sandbox = Sandbox::new();
    sandbox.write("x", "C$AC$A$");
    for (range, expected) in [
        ("0", "AC\n"),
        ("1-", "\nCA\n"),
        ("0-1", "AC\n\n"),
        ("2-99", "CA\n"),
    ] {
        assert_eq!(
            sandbox.ok(&format!("dbwt invert x --strings {range}")),
            expected
        );
    }
    assert_eq!(
        sandbox.ok("dbwt extract x --strings 1- --width 1"),
        ">1\n\n>2\nC\nA\n"
    );
    assert_eq!(
        sandbox.ok("dbwt extract --word 'annb$aa' --width 3"),
        ">0\nban\nana\n"
    );
    sandbox.refuses("dbwt invert x --strings 3", "the last is 2");
    sandbox.refuses("dbwt invert x --strings 2-1", "a range is like");
    sandbox.refuses(
        "dbwt invert --word 'annb$aa' --strings 0",
        "several strings",
    );
    for rest in [
        "nice x",
        "explain x",
        "recover x",
        "invert x --index 1",
        "invert x --sentinel-last",
    ] {
        sandbox.refuses(&format!("dbwt {rest}"), "several strings");
    }
}

#[test]
fn strings_that_hold_line_breaks_keep_their_own_sentinel() {
    let sandbox = Sandbox::new();
    let collection = [b"two\nlines".to_vec(), b"one".to_vec()];
    sandbox.write("x", strings::column(&collection));
    let outcome = sandbox.run("dbwt invert x --format column");
    outcome.exits(0).prints("two\nlines\0one\0").says("0x00");
    sandbox.refuses("dbwt extract x --format column", "FASTA cannot hold");
    sandbox.refuses(
        "dbwt invert x --format column --sentinel 10",
        "smallest byte",
    );
}

#[test]
fn the_order_of_n_and_t_is_the_one_that_fits() {
    let sandbox = Sandbox::new();
    let strands = "GATTACANGGATCCA\nTGGATCCNTGTAATC\n";
    let typed = |flags: &str| sandbox.run(&format!("dbwt invert --word '{BOTH_STRANDS}' {flags}"));
    assert_eq!(
        typed("--format ropebwt").exits(0).prints(strands).stderr,
        ""
    );
    typed("").exits(0).prints(strands).says("took T before N");
    typed("--format text").exits(1);

    // Every column of a few symbols, with one sentinel or two, against both sorts.
    let in_ascii = |symbols: &[u8]| {
        Vec::from_iter(symbols.iter().map(|&s| [0, 1, 2, 3, 5, 4][usize::from(s)]))
    };
    let mut seen = std::collections::BTreeSet::new();
    for symbols in crate::common::words::all(3, 5) {
        let column: Vec<u8> = symbols
            .iter()
            .map(|&symbol| [0, 4, 5][usize::from(symbol)])
            .collect();
        let count = |symbol| column.iter().filter(|&&found| found == symbol).count();
        let fits =
            [in_ascii(&column), column.clone()].map(|rows| strings::unreached_rows(&rows) == 0);
        if [0, 4, 5].map(count).contains(&0) || !seen.insert((fits, count(0) > 1)) {
            continue;
        }
        let (status, remark) = match fits {
            [true, true] => (0, "both orders"),
            [true, false] => (0, "took N before T, as in ASCII"),
            [false, true] => (0, "took T before N"),
            [false, false] => (1, "neither order"),
        };
        sandbox.write("x.txt", letters(&column));
        sandbox.write("x.npy", string_files::npy(&runs_of(&column)));
        for name in ["x.txt", "x.npy"] {
            sandbox
                .run(&format!("dbwt verify {name}"))
                .exits(status)
                .says(remark);
        }
    }
    assert_eq!(seen.len(), 8);
}

#[test]
fn a_format_of_one_sentinel_that_shows_many_is_damaged() {
    let sandbox = Sandbox::new();
    let mut rows = files::rows(&b"GATTACA".repeat(40), 0);
    rows[200..264].fill(0);
    let (heads, lengths) = files::rle_of_rows(&rows);
    sandbox.write("x.heads", heads);
    sandbox.write("x.len", lengths);
    sandbox.write("x.bwt", &rows);
    rows.resize(rows.len().next_multiple_of(8), 0);
    sandbox.write("x.sdsl", [&(8 * 281u64).to_ne_bytes()[..], &rows].concat());
    for input in ["x.bwt --sentinel 0", "x.heads", "x.sdsl"] {
        let outcome = sandbox.run(&format!("dbwt verify {input}")).exits(1);
        outcome
            .says("has one sentinel")
            .says("times, with a stretch in rows 200 to 263");
    }
}

#[test]
fn a_text_larger_than_the_memory_allowed_is_streamed() {
    let sandbox = Sandbox::new();
    let (len, count) = (32_000_000, 2);
    sandbox.write("x.fmd", string_files::fmd(&[(2, count * len), (0, count)]));
    let script = "ulimit -v 60000; dbwt invert x.fmd --threads 1 | cmp - <(for _ in 1 2; do head -c 32000000 /dev/zero | tr '\\0' C; echo; done)";
    sandbox.ok(script);
}
