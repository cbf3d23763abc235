//! The subcommands, as a user types them.
#![cfg(all(feature = "cli", target_os = "linux"))]

use crate::common::{table, words};
use crate::support::sandbox::Sandbox;
use dbwt_needs::needs;
use serde_json::json;

#[test]
fn nice_and_its_flags() {
    let sandbox = Sandbox::new();
    for (flags, expected) in [
        ("", "3\n7\n"),
        ("--zero-based --threads 3 --format raw", "2\n6\n"),
        ("--count --engine splay", "2\n"),
        ("--engine naive --from 4", "7\n"),
        ("--engine runs --to 6", "3\n"),
        ("--limit 1 --memory 1.5M", "3\n"),
    ] {
        let outcome = sandbox.run(&format!("dbwt nice --word annnaa {flags}"));
        assert_eq!(outcome.exits(0).prints(expected).stderr, "");
    }
    assert_eq!(sandbox.ok("dbwt nice --word banana"), "");
    assert_eq!(
        sandbox.ok("dbwt nice --word TGCATAA --sentinel-last"),
        "5\n7\n"
    );
    assert_eq!(
        sandbox.json("dbwt nice --json --word 'annb$aa'"),
        json!({"length": 6, "zero_based": false, "stored": 5, "positions": [5, 7], "count": 2})
    );
    assert_eq!(
        sandbox.json("dbwt nice --json --word banana")["positions"],
        json!([])
    );
    assert_eq!(
        sandbox.json("dbwt nice --json --count --word annnaa")["count"],
        2
    );
}

#[test]
fn errors_name_their_cause() {
    let sandbox = Sandbox::new();
    sandbox.refuses("dbwt nice missing", "missing: No such file");
    sandbox.refuses("dbwt nice .", "Is a directory");
    sandbox.refuses("dbwt nice", "FILE");
    sandbox.refuses("dbwt nice --word a --threads 0", "--threads");
    sandbox.refuses("dbwt nice --word a --memory lots", "like 512M");
    sandbox.refuses("dbwt nice --json --word a --from 3", "a position must be");
    sandbox.refuses("dbwt nice --memory 1 --word $(seq -s '' 99)", "this needs");
    sandbox.refuses("dbwt nice --word annnaa > /dev/full", "No space left");
}

#[test]
fn a_closed_pipe_ends_an_endless_answer_in_silence() {
    let sandbox = Sandbox::new();
    sandbox.write("w.heads", b"b\0a");
    sandbox.write("w.len", b"\xfe\xff\xff\xff\xff\x01\0\0\0\0\x01\0\0\0\0");
    assert_eq!(
        sandbox
            .run("dbwt nice w.heads | head -2")
            .exits(0)
            .prints("2\n4\n")
            .stderr,
        ""
    );
    // The verdict outlives the pipe.
    sandbox
        .run("(sleep 0.2; dbwt verify --word 'ann$baa') | true")
        .exits(1);
}

#[needs("script")]
#[test]
fn the_progress_bar_shows_only_on_a_terminal() {
    let sandbox = Sandbox::new();
    sandbox.write("w.raw", words::descending(1_000_000));
    let slow = "timeout --foreground 1.5 dbwt nice w.raw --count --engine naive";
    assert_eq!(sandbox.run(slow).exits(124).stderr, "");
    sandbox
        .run(&format!(
            "TERM=xterm script -qc 'stty cols 80; {slow}' /dev/null"
        ))
        .says("% ");
}

#[test]
fn transform_and_invert() {
    let sandbox = Sandbox::new();
    for (script, expected) in [
        ("dbwt transform --word banana", "annb$aa\n"),
        (
            "dbwt transform --word 'banana$' | dbwt invert -",
            "banana\n",
        ),
        ("dbwt transform --word bäñäñä | dbwt invert -", "bäñäñä\n"),
        (
            "dbwt transform --word GATTACA --sentinel-last",
            "TGCA$TAA\n",
        ),
        ("dbwt transform --word banana --rotations", "nnbaaa\n"),
        ("dbwt transform --word banana --sentinel '#'", "annb#aa"),
        ("dbwt invert --word nnbaaa --rotations", "abanan\n"),
        ("dbwt invert --word bbbaaa --rotations", "ababab\n"),
        ("dbwt invert --word annbaa --position 7", "nabana\n"),
        (
            "dbwt invert --word annbaa --position 4 --zero-based --format raw",
            "banana",
        ),
    ] {
        assert_eq!(sandbox.ok(script), expected, "{script}");
    }
    let data = words::random(&mut fastrand::Rng::with_seed(1), 256, 100_000);
    let (word, position) = words::libsais_transform(&data);
    sandbox.write("data.raw", &data);
    sandbox
        .run("dbwt transform data.raw -o word.raw")
        .exits(0)
        .says(&format!("position {position},"));
    sandbox.ok(&format!("dbwt invert word.raw -p {position} -o again"));
    assert!(sandbox.read("word.raw") == word && sandbox.read("again") == data);

    sandbox
        .run("dbwt invert --word annbaa -p 4")
        .exits(1)
        .prints("")
        .says("off by one, since position 5 is nice");
    sandbox
        .run("dbwt invert --word annbaa -p 2 -o out || test -e out")
        .exits(1)
        .says("not nice");
    sandbox
        .run("dbwt invert --word banana --rotations")
        .exits(1);
    sandbox.refuses(
        "dbwt invert --word annbaa --index 7",
        "off by one, since position 7",
    );
    sandbox.refuses("dbwt invert --word annbaa", "stores no index");
    sandbox.refuses("dbwt invert --word annbaa -p 0", "count from 1");
    sandbox.refuses("dbwt transform --word 'a$b'", "holds a sentinel");
    sandbox.refuses(
        "dbwt transform --word banana --sentinel a",
        "cannot be the sentinel",
    );
}

#[test]
fn verify_and_recover_a_plain_word() {
    let sandbox = Sandbox::new();
    sandbox
        .run("dbwt verify --word 'annb$aa'")
        .exits(0)
        .says("not checked: that the index is the true one");
    sandbox
        .run("dbwt verify --word annbaa --primary-index 5")
        .exits(1)
        .says("off by one");
    sandbox
        .run("dbwt verify --word annbaa --primary-index 18446744073709551615")
        .exits(1)
        .says("past the last row");
    sandbox.refuses("dbwt verify --word annbaa", "stores no index");
    sandbox
        .run("dbwt recover --word annbaa")
        .exits(1)
        .says("(position 7): nabana")
        .says("2 indexes fit");
    sandbox
        .run("dbwt recover --word banana")
        .exits(1)
        .says("no index is valid");
    let found = sandbox.json("dbwt recover --word annbaa --starts-with ban --json");
    assert_eq!(
        found["candidates"],
        json!([{"primary_index": 4, "position": 5, "text_starts": "banana"}])
    );
    sandbox.refuses("dbwt recover --word annbaa -o out", "can be written again");
}

#[test]
fn explain_short_and_long_words() {
    let sandbox = Sandbox::new();
    let outcome = sandbox
        .run("dbwt explain --word annnaa --trace -p 2")
        .exits(0)
        .says("nice: the text is nanana");
    outcome
        .says("left {3}, right {5}, critical interval 4-5")
        .says("4  split   (1,6)      2  (1,2,5,7,4)(3,6)")
        .says("bad cycles  (3,5,7,4,6)");
    assert_eq!(sandbox.json("dbwt explain --json --word ''")["count"], 1);
    sandbox
        .run("dbwt explain --word TGCATAA --sentinel-last")
        .exits(0)
        .says("the text is GATTACA");

    sandbox.write("long.raw", words::descending(10_001));
    sandbox
        .run("dbwt explain long.raw --svg long.svg")
        .exits(0)
        .says("and 4991 more");
    let picture = String::from_utf8(sandbox.read("long.svg")).unwrap();
    assert!((300..=400).contains(&picture.matches("<rect class=\"nice\"").count()));
    sandbox.refuses("dbwt explain long.raw --svg long.svg", "--force");
}

#[test]
fn explain_finds_a_witness_longer_than_its_first_buffer() {
    let (sandbox, len) = (Sandbox::new(), (1 << 20) + 2);
    // Its standard permutation is one cycle, and all of that rules out position 1.
    sandbox.write("w.raw", [vec![b'b'; len - 1], vec![b'a']].concat());
    let report = sandbox.json("dbwt explain w.raw --position 1 --json");
    let witness = &report["at"]["witness"];
    assert_eq!(witness["right"].as_array().map(Vec::len), Some(len));
}

#[needs("python3")]
#[test]
fn awkward_symbols_stay_text_in_svg_and_json() {
    let sandbox = Sandbox::new();
    sandbox.write("w.raw", b"<&\x01\"\\\0\xff>]\n");
    assert_eq!(
        sandbox.json("dbwt explain w.raw --json --svg w.svg")["word"],
        "<&\u{1}\"\\\0\u{ff}>]\n"
    );
    let program = "import xml.dom.minidom as m; \
            print(*sorted({t.firstChild.data for t in m.parse('w.svg').getElementsByTagName('text') \
            if t.getAttribute('class') in ('symbol', 'escape')}))";
    assert_eq!(
        sandbox.ok(&format!("python3 -X utf8 -c \"{program}\"")),
        "\" & < > \\ \\x00 \\x01 \\x0a ] ÿ\n"
    );
}

fn census_rows(keep: impl Fn(&[String]) -> bool) -> String {
    let rows = table("census.tsv")
        .into_iter()
        .filter(|row| keep(row))
        .map(|row| row.join("\t") + "\n");
    "alphabet\tlength\th\twords\tnot_bwt\tbwt\tprimitive\tpower\n".to_owned()
        + &rows.collect::<String>()
}

#[test]
fn census_tables_lists_and_refusals() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.ok("dbwt census --alphabet 2-3 --length 3-9"),
        census_rows(|row| row[1].len() == 1)
    );
    sandbox
        .run("dbwt census -a 2 -l 3 --words")
        .says("\nbba\tabb\t(1,2,3)\t2,4\t2\tabb,bab\t");
    sandbox.refuses("dbwt census -a 3 -l 50", "3^50 is about 7.2e23 words");
    sandbox.refuses("dbwt census -a 2 -l 3-50", "shards");
    sandbox.refuses("dbwt census -a 2 -l 3 --shard 0/2", "from 1 to 2");
}

#[needs("parallel")]
#[test]
fn census_shards_merge_only_when_all_are_there() {
    let sandbox = Sandbox::new();
    let shard = "dbwt census --alphabet 3 --length 11 --threads 1 --shard";
    sandbox.ok(&format!(
        "parallel --will-cite {shard} {{}}/7 '>' {{}}.tsv ::: $(seq 7)"
    ));
    let expected = census_rows(|row| row[..2] == ["3", "11"]);
    assert_eq!(sandbox.ok("dbwt census --merge ?.tsv"), expected);
    assert_eq!(
        sandbox.ok("cat ?.tsv | sed 's/$/\\r/' | dbwt census --merge -"),
        expected
    );
    sandbox.refuses("dbwt census --merge [1-6].tsv", "shard 7/7 is missing");
    sandbox.refuses("dbwt census --merge ?.tsv 3.tsv", "given twice");
    sandbox.refuses(
        "head -n -1 7.tsv | dbwt census --merge [1-6].tsv -",
        "not whole",
    );
    sandbox.refuses(
        &format!("{shard} 1/2 | dbwt census --merge ?.tsv -"),
        "different divisions",
    );
}

#[test]
fn help_completions_and_the_man_page() {
    let sandbox = Sandbox::new();
    for subcommand in [
        "",
        "nice",
        "verify",
        "recover",
        "invert",
        "transform",
        "explain",
        "census",
    ] {
        sandbox
            .run(&format!("dbwt {subcommand} --help"))
            .exits(0)
            .says("Examples:\n  dbwt ");
    }
    sandbox
        .run("source <(dbwt completions bash) && complete -p dbwt")
        .exits(0)
        .says("_dbwt");
    sandbox.run("dbwt man").exits(0).says(".TH dbwt");
}

#[test]
fn under_a_memory_limit_there_is_an_answer_or_the_memory_needed() {
    let sandbox = Sandbox::new();
    let text = words::random(&mut fastrand::Rng::with_seed(2), 26, 2_000_000);
    let (word, position) = words::libsais_transform(&Vec::from_iter(text.iter().map(|s| s + b'a')));
    sandbox.write("w.raw", &word);
    sandbox.write("w.txt", word.chunks(60).collect::<Vec<_>>().join(&b'\n'));
    let starts = |kib: &u64| {
        sandbox
            .run(&format!("ulimit -v {kib}; dbwt --version"))
            .code
            == 0
    };
    let least = (4..).map(|mib| mib << 10).find(starts).unwrap() + 1024;
    for command in [
        "nice w.raw -t 1",
        "nice w.txt -t 2",
        "nice - < w.txt",
        &format!("invert w.raw -p {position}"),
        "transform w.raw",
    ] {
        let (expected, mut codes) = (sandbox.ok(&format!("dbwt {command}")), Vec::new());
        for extra_mib in [0, 1, 2, 3, 4, 6, 8, 12, 1000] {
            let outcome = sandbox.run(&format!(
                "ulimit -v {}; dbwt {command}",
                least + (extra_mib << 10)
            ));
            codes.push(outcome.code);
            match outcome.code {
                0 => assert!(outcome.stdout == expected, "{command}"),
                _ => drop(outcome.exits(2).says("out of memory: this needs ")),
            }
        }
        assert!(
            codes.contains(&0) && codes.contains(&2),
            "{command}: {codes:?}"
        );
    }
}

#[test]
fn endless_input_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.ok("head -c 30M /dev/zero | gzip > bomb.gz");
    sandbox.refuses("dbwt nice bomb.gz --input-limit 1M", "--input-limit");
    sandbox.refuses(
        "dbwt nice /dev/zero --input-limit 1M",
        "more than 1048576 bytes",
    );
    sandbox.refuses(
        "dbwt nice - --input-limit 1M < <(while cat bomb.gz; do :; done 2>&-)",
        "--input-limit",
    );
}
