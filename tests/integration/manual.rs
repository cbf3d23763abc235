//! The transcripts in the manual are what the command prints.
#![cfg(all(feature = "cli", target_os = "linux"))]

#[test]
fn every_transcript() {
    let sandbox = crate::support::sandbox::Sandbox::new();
    for page in [
        include_str!("../../docs/command-line.md"),
        include_str!("../../docs/collections.md"),
    ] {
        assert!(sandbox.replay(page) > 0);
    }
}

#[test]
fn the_picture() {
    let sandbox = crate::support::sandbox::Sandbox::new();
    sandbox.ok("dbwt explain --word cedcbbabb --position 7 --svg explain.svg");
    assert_eq!(
        sandbox.read("explain.svg"),
        include_bytes!("../../docs/explain.svg")
    );
}
