//! The transcripts in the manual are what the command prints.
#![cfg(all(feature = "cli", target_os = "linux"))]

#[path = "common/command.rs"]
mod command;

#[test]
fn every_transcript() {
    let (sandbox, mut count) = (command::Sandbox::new(), 0);
    let pages = [
        include_str!("../docs/command-line.md"),
        include_str!("../docs/collections.md"),
    ];
    for block in pages
        .iter()
        .flat_map(|page| page.split("```console").skip(1))
    {
        let block = block.split("\n```").next().unwrap();
        for (script, output) in block.split("\n$ ").filter_map(|part| part.split_once('\n')) {
            sandbox.run(script).prints(&format!("{output}\n"));
            count += 1;
        }
    }
    assert!(count >= 8);
}

#[test]
fn the_picture() {
    let sandbox = command::Sandbox::new();
    sandbox.ok("dbwt explain --word cedcbbabb --position 7 --svg explain.svg");
    assert_eq!(
        sandbox.read("explain.svg"),
        include_bytes!("../docs/explain.svg")
    );
}
