//! BWTs as courses, contests and compressors write them.
#![cfg(all(feature = "cli", target_os = "linux"))]

use crate::support::sandbox::{Outcome, Sandbox};
use fastrand::Rng;

/// The last column of the rotations, sorted by `rank`, and the first row that is the text.
fn last_column(text: &[char], rank: impl Fn(char) -> i64) -> (Vec<char>, usize) {
    let rotation = |start: usize| text[start..].iter().chain(&text[..start]);
    let mut starts = Vec::from_iter(0..text.len());
    starts.sort_by(|&a, &b| (rotation(a).map(|&c| rank(c))).cmp(rotation(b).map(|&c| rank(c))));
    let last = |&start: &usize| text[(start + text.len() - 1) % text.len()];
    let row = starts.iter().position(|&start| start == 0).unwrap();
    (starts.iter().map(last).collect(), row)
}

fn with_marker(text: &str, marker: char, order: &str) -> (Vec<char>, usize) {
    let marked = Vec::from_iter(text.chars().chain([marker]));
    last_column(&marked, |character| match order {
        "first" if character == marker => -1,
        "last" if character == marker => i64::MAX,
        _ => character as i64,
    })
}

fn of_rotations(text: &str) -> (String, usize) {
    let (column, row) = last_column(&Vec::from_iter(text.chars()), |c| c as i64);
    (String::from_iter(column), row)
}

fn random_text(rng: &mut Rng) -> String {
    let alphabets = [
        "ab ",
        "abcdefgh  ",
        "ACGT",
        "The quick, brown fox!",
        "añb 𝔫",
        "01",
    ];
    let alphabet = Vec::from_iter(rng.choice(alphabets).unwrap().chars());
    let len = *rng.choice(&[1, 3, 6, 12, 40]).unwrap() + rng.usize(..3);
    let root = String::from_iter((0..len).map(|_| *rng.choice(&alphabet).unwrap()));
    root.repeat(*rng.choice(&[1, 1, 2, 3]).unwrap())
}

/// The flags that each hint or note offers.
fn hints(outcome: &Outcome) -> Vec<&str> {
    let lines = outcome.stderr.lines();
    let offers = lines.filter_map(|line| line.split_once("` gives ")?.0.rsplit_once('`'));
    offers.map(|(_, flags)| flags).collect()
}

/// `text` must come from `dbwt invert INPUT FLAGS`, or from `INPUT` and the flags of a hint.
#[track_caller]
fn comes_back(sandbox: &Sandbox, input: &str, flags: &str, text: &str) {
    let gives_it = |outcome: &Outcome| {
        outcome.code == 0 && outcome.stdout.strip_suffix('\n').unwrap_or(&outcome.stdout) == text
    };
    let outcome = sandbox.run(&format!("dbwt invert {input} {flags}"));
    let follow = |hint| sandbox.run(&format!("dbwt invert {input} {hint}")).exits(0);
    // Every hint must work, and not only the one that is wanted.
    let followed = Vec::from_iter(hints(&outcome).into_iter().map(follow));
    let is_back = gives_it(&outcome) || followed.iter().any(gives_it);
    assert!(is_back, "{text:?} from {outcome:#?}");
}

/// The word as an argument, or in a file.
fn saved(sandbox: &Sandbox, rng: &mut Rng, word: &str) -> String {
    let names = match word.trim() == word {
        true => &["word.txt", "word"][..],
        false => &["word --format verbatim"],
    };
    let input = *rng.choice(names).unwrap();
    sandbox.write(input.split(' ').next().unwrap(), format!("{word}\n"));
    match rng.bool() {
        true => format!("--word '{word}'"),
        false => input.into(),
    }
}

#[test]
fn a_text_with_a_marker_comes_back() {
    let sandbox = Sandbox::new();
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let text = random_text(rng);
        let marker = rng
            .choice(['$', '$', '$', '%', '#', '|', '~', '§'])
            .unwrap();
        let order = ["first", "last", "code"][seed as usize % 3];
        let word = String::from_iter(with_marker(&text, marker, order).0);
        let flags = format!("--sentinel '{marker}' --sentinel-order {order}");
        let transform = format!("dbwt transform --word '{text}' --format text {flags}");
        sandbox.run(&transform).prints(&format!("{word}\n"));
        let exact = format!("--word '{word}' --format text {flags}");
        let outcome = sandbox.run(&format!("dbwt invert {exact} && dbwt verify {exact} >&-"));
        assert_eq!(outcome.exits(0).prints(&format!("{text}\n")).stderr, "");
        let input = saved(&sandbox, rng, &word);
        comes_back(&sandbox, &input, "", &text);
        comes_back(&sandbox, &input, &format!("--sentinel '{marker}'"), &text);
    }
}

#[test]
fn a_text_with_a_number_comes_back() {
    let sandbox = Sandbox::new();
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let text = random_text(rng);
        let (word, row) = match ["rotations", "first", "last"][seed as usize % 3] {
            "rotations" => of_rotations(&text),
            order => {
                let (mut column, row) = with_marker(&text, '$', order);
                column.remove(row);
                (String::from_iter(column), row)
            }
        };
        let number = row + rng.usize(..2);
        let flag = if number > 0 && rng.bool() {
            "--position"
        } else {
            "--index"
        };
        let input = saved(&sandbox, rng, &word);
        comes_back(&sandbox, &input, &format!("{flag} {number}"), &text);
    }
}

#[test]
fn rotations_round_trip_with_dollars_among_the_symbols() {
    let sandbox = Sandbox::new();
    for text in ["banana", "abab", "$5 or $6", "banana$", "ñ$ñ"] {
        let (word, row) = of_rotations(text);
        sandbox
            .run(&format!("dbwt transform --rotations --word '{text}'"))
            .prints(&format!("{word}\n"))
            .says(&format!("primary index {row}\n"));
        let invert = format!("dbwt invert --rotations --word '{word}' --index {row}");
        assert_eq!(sandbox.ok(&invert), format!("{text}\n"));
    }
    let past = "dbwt invert --rotations --word nnbaaa --index 6";
    sandbox.refuses(past, "counted from 1: `--rotations --index 5` gives nanaba");
    sandbox
        .run("dbwt verify --rotations --word nnbaaa")
        .exits(0);
    sandbox
        .run("dbwt verify --rotations --word banana")
        .exits(1);
}

#[test]
fn a_long_word_gets_hints_and_no_second_opinion() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(1));
    let text = String::from_iter((0..30_000).map(|_| rng.choice(['a', 'b', 'c', ' ']).unwrap()));
    let (word, row) = of_rotations(&text);
    sandbox.write("word.raw", word);
    comes_back(&sandbox, "word.raw", &format!("--index {}", row + 1), &text);
    for order in ["first", "last", "code"] {
        let word = String::from_iter(with_marker(&text, '%', order).0);
        sandbox.write("word.raw", &word);
        comes_back(&sandbox, "word.raw", "", &text);
        sandbox.write("word", word + "\r\n");
        comes_back(&sandbox, "word", "--sentinel %", &text);
    }
    let word = String::from_iter(with_marker(&text, '$', "first").0);
    let outcome = sandbox.run(&format!("dbwt invert --word '{word}'"));
    assert_eq!(outcome.exits(0).stderr, "");
}

#[test]
fn notes_say_what_was_assumed() {
    let sandbox = Sandbox::new();
    sandbox
        .run("dbwt invert --word nnbaaa --index 3")
        .exits(0)
        .prints("anaban\n")
        .says("`--rotations --index 3` gives banana");
    let by_code = "--word 'odlh$rellwo '";
    let outcome = sandbox.run(&format!("dbwt invert {by_code}"));
    outcome.exits(0).prints("hello world\n").says("by its code");
    let outcome = sandbox.run(&format!("dbwt verify {by_code}"));
    outcome
        .exits(0)
        .says("checked: the word is a BWT whose marker '$' sorts by its code");
    let outcome = sandbox.run(&format!("dbwt invert {by_code} --sentinel-order first"));
    assert!(!outcome.exits(1).prints("").stderr.contains("off by one"));
    sandbox.refuses(
        &format!("dbwt nice {by_code} --sentinel-order code"),
        "first or last",
    );
    assert_eq!(
        sandbox.ok("dbwt nice --word 'annb$aa' --sentinel-order code"),
        "5\n7\n"
    );
    for (word, text) in [("$ab", "ab"), ("ba$a", "baa")] {
        for subcommand in ["verify", "invert"] {
            let outcome = sandbox.run(&format!("dbwt {subcommand} --word '{word}'"));
            outcome
                .exits(1)
                .says(&format!("`--sentinel-order last` gives {text}"));
        }
    }
    sandbox.refuses(
        &format!("dbwt extract {by_code}"),
        "`dbwt invert` prints its text",
    );
    for subcommand in ["recover", "nice"] {
        sandbox
            .run(&format!(
                "printf 'annb\\0aa' | dbwt {subcommand} - --format raw"
            ))
            .says("0x00 occurs once and looks like a sentinel");
    }
    sandbox.refuses(
        "touch empty.txt; dbwt invert empty.txt",
        "the input is empty",
    );
}

#[test]
fn any_character_is_a_marker_in_every_text_format() {
    let sandbox = Sandbox::new();
    sandbox.write("w.txt", "wotmrro%o\n");
    sandbox.write("w.fa", ">one\nwotm\nrro%o\n>two\nannb%aa\n");
    for (script, expected) in [
        ("dbwt invert w.txt --sentinel %", "tomorrow\n"),
        ("dbwt invert - --sentinel % < w.txt", "tomorrow\n"),
        (
            "dbwt invert w.txt --sentinel % --format lines",
            "line 1\ttomorrow\n",
        ),
        (
            "dbwt invert w.fa --sentinel %",
            "one\ttomorrow\ntwo\tbanana\n",
        ),
        ("dbwt invert w.fa --sentinel % --block 2", "two\tbanana\n"),
        (
            "dbwt invert --word annb0aa --format text --sentinel 0",
            "banana\n",
        ),
        (
            "printf 'annb\\3aa\\n' | dbwt invert - --format text --sentinel 0x03",
            "banana\n",
        ),
        ("dbwt transform --word 'a$b' --sentinel •", "ba•$\n"),
        (
            "dbwt invert --word 'BNN^AA|A' --sentinel '|' --sentinel-order code --start-marker ^",
            "BANANA",
        ),
    ] {
        assert_eq!(sandbox.ok(script), expected, "{script}");
    }
    sandbox.refuses("dbwt invert --word annb0aa --sentinel 0", "write 0x30");
    sandbox.refuses("dbwt invert w.fa --sentinel '>'", "no symbol in FASTA");
    sandbox.refuses("dbwt invert w.fa --block 3", "past the last, 2");
    sandbox.refuses("dbwt invert --word a --sentinel ab", "one character");
    sandbox.refuses(
        "dbwt transform --word a --sentinel § --format raw",
        "no byte",
    );
    sandbox.refuses(
        "dbwt invert --word 'annb$aa' --start-marker ^",
        "does not start with",
    );
    for ending in ["", "\n"] {
        sandbox.write("marks", format!("\x03wotmrro\x02o{ending}"));
        comes_back(&sandbox, "marks", "", "tomorrow");
        comes_back(&sandbox, "marks", "--sentinel 0x03", "tomorrow");
    }
}

#[test]
fn a_row_before_a_bwt_of_rotations() {
    let sandbox = Sandbox::new();
    sandbox.write("w.bwt", b"\0\0\0\x03nnbaaa");
    assert_eq!(sandbox.ok("dbwt invert w.bwt"), "banana");
    comes_back(&sandbox, "- < w.bwt", "", "banana");
    sandbox
        .run("dbwt verify w.bwt")
        .exits(0)
        .says("every row has a text");
    sandbox.refuses("dbwt recover w.bwt", "a lost one cannot be told");
    for (contents, fault) in [
        (&b"\0\0\0\x06nnbaaa"[..], "past the last row"),
        (b"\0\0\0\x03banana", "not a BWT of rotations"),
        (b"\0\0\0", "no row"),
    ] {
        sandbox.write("w", contents);
        sandbox
            .run("dbwt verify w --format be32-rotations")
            .exits(1)
            .says(fault);
    }
}

fn block_file(text: &str, size: usize) -> Vec<u8> {
    let mut file = (size as u32).to_le_bytes().to_vec();
    for block in text.as_bytes().chunks(size) {
        let (mut column, row) = with_marker(str::from_utf8(block).unwrap(), '$', "first");
        column.remove(row);
        file.extend((row as u32).to_le_bytes());
        file.extend(String::from_iter(column).bytes());
    }
    file
}

#[test]
fn libdivsufsorts_blocks() {
    let (sandbox, text) = (Sandbox::new(), "abracadabra mississippi banana");
    let mut file = block_file(text, 12);
    sandbox.write("w.bwt", &file);
    assert_eq!(sandbox.ok("dbwt invert w.bwt"), text);
    comes_back(&sandbox, "- < w.bwt", "", text);
    sandbox
        .run("dbwt verify w.bwt")
        .exits(0)
        .says("block 3: sound");
    let index = std::mem::take(&mut file[20]);
    sandbox.write("lost", &file);
    let run = |command: &str| sandbox.run(&format!("dbwt {command} lost --format divsufsort"));
    run("verify")
        .exits(1)
        .says("block 1: sound")
        .says("block 2: NOT SOUND");
    run("invert")
        .exits(1)
        .prints("abracadabra banana")
        .says("block 2");
    run("recover --block 2 --starts-with miss")
        .exits(0)
        .says(&format!("block 2\tprimary index {index} "));
    run(&format!("invert --block 2 --index {index}")).prints("mississippi ");
    run("recover -o mended")
        .exits(2)
        .says("use --block to choose it");
    run("recover --block 2 --starts-with miss -o mended").exits(0);
    assert_eq!(sandbox.read("mended"), sandbox.read("w.bwt"));
    for len in [3, 4, 6, 8, 22, 24] {
        sandbox.write("lost", &file[..len]);
        run("verify").exits(1).says("the file ");
    }
    sandbox.write("lost", [0; 4]);
    run("invert").exits(0).prints("");
}

#[test]
fn the_files_that_libdivsufsort_wrote() {
    let Ok(fixtures) = std::env::var("DBWT_FIXTURES") else {
        return;
    };
    for (file, text) in [
        ("tiny", "tiny"),
        ("tiny.pipe", "tiny"),
        ("single", "single"),
    ] {
        Sandbox::new().ok(&format!(
            "cd '{fixtures}/libdivsufsort' && dbwt verify {file}.bwt && dbwt invert {file}.bwt | cmp - {text}.seq"
        ));
    }
}
