//! What `-o` does to a file that is there, to a link, and to a stream.
#![cfg(all(feature = "cli", target_os = "linux"))]

use crate::support::sandbox::Sandbox;

const INVERT: &str = "dbwt invert --word 'annb$aa'";

#[test]
fn a_replaced_file_keeps_its_mode_and_a_new_one_gets_the_umask() {
    let script = format!(
        "umask 022; touch old; chmod 664 old; {INVERT} -o old --force; {INVERT} -o new; stat -c %a old new; cat old"
    );
    assert_eq!(Sandbox::new().ok(&script), "664\n644\nbanana\n");
}

#[test]
fn a_link_is_followed() {
    let sandbox = Sandbox::new();
    sandbox.ok("mkdir d; touch d/old; ln -s old d/near; ln -s d/near far; ln -s d/new dangling");
    sandbox.refuses(&format!("{INVERT} -o far"), "--force");
    let script = format!(
        "{INVERT} -o far --force; {INVERT} -o dangling --force; cat d/old d/new; readlink far d/near dangling"
    );
    assert_eq!(sandbox.ok(&script), "banana\nbanana\nd/near\nold\nd/new\n");
    sandbox.refuses(
        &format!("ln -s loop loop; {INVERT} -o loop --force"),
        "links",
    );
}

#[test]
fn a_stream_is_written_through() {
    let sandbox = Sandbox::new();
    // The link stands in for /dev/stdout, which a fault here would replace.
    sandbox.ok("ln -s /proc/self/fd/1 stdout; mkfifo pipe");
    for script in [
        format!("echo a; {INVERT} -o stdout --force; echo b"),
        format!("{{ echo a; {INVERT} -o stdout; echo b; }} > out; cat out"),
        format!("echo a > out; {INVERT} -o /proc/self/fd/3 3>> out; cat out; echo b"),
        format!("echo a; timeout 60 cat pipe & {INVERT} -o pipe; wait; test -p pipe && echo b"),
    ] {
        assert_eq!(sandbox.ok(&script), "a\nbanana\nb\n", "{script}");
    }
}

#[test]
fn the_folder_is_synced_after_the_rename() {
    let sandbox = Sandbox::new();
    let spy = r#"#include <stdio.h>
        #include <sys/stat.h>
        int fsync(int file) {
            struct stat about;
            fstat(file, &about);
            const char *kind = S_ISDIR(about.st_mode) ? "folder" : "file";
            dprintf(1, "%s %d\n", kind, stat("new", &about));
            return 0;
        }"#;
    sandbox.write("spy.c", spy);
    let script = format!("cc -shared -fPIC spy.c -o spy.so && LD_PRELOAD=./spy.so {INVERT} -o new");
    assert_eq!(sandbox.ok(&script), "file -1\nfolder 0\n");
}

#[test]
fn a_dash_is_standard_output() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.ok(&format!("{INVERT} -o -; ls")), "banana\n");
    sandbox.ok(
        "dbwt explain --word annnaa --svg file && dbwt explain --word annnaa --svg - | cmp - file",
    );
}

#[test]
fn a_signal_leaves_no_partial_file_unless_it_is_ignored() {
    let sandbox = Sandbox::new();
    let spy = "#include <signal.h>\n#include <stdlib.h>\nint fsync(int file) { return raise(atoi(getenv(\"N\"))); }";
    sandbox.write("spy.c", spy);
    sandbox.ok("cc -shared -fPIC spy.c -o spy.so && mkdir d");
    for signal in [1, 2, 15] {
        let script = format!(
            "env --default-signal N={signal} LD_PRELOAD=./spy.so {INVERT} -o d/new; echo $?; ls -A d"
        );
        assert_eq!(sandbox.ok(&script), format!("{}\n", 128 + signal));
    }
    assert_eq!(
        sandbox.ok(&format!(
            "N=1 LD_PRELOAD=./spy.so nohup {INVERT} -o d/new; ls -A d"
        )),
        "new\n"
    );
}
