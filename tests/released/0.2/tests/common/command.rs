//! Runs the `dbwt` command in a directory of its own. Needs the `cli` feature.
#![allow(dead_code)]

use std::path::PathBuf;
use std::process::Command;

pub const DBWT: &str = env!("CARGO_BIN_EXE_dbwt");

pub struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
pub struct Outcome {
    script: String,
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Runs a bash script in which `dbwt` is the command under test.
    pub fn run(&self, script: &str) -> Outcome {
        let directory = std::path::Path::new(DBWT).parent().unwrap().display();
        let output = Command::new("bash")
            .args(["-o", "pipefail", "-c", script])
            .env(
                "PATH",
                format!("{directory}:{}", std::env::var("PATH").unwrap()),
            )
            .current_dir(self.0.path())
            .output()
            .unwrap();
        Outcome {
            script: script.into(),
            code: output.status.code().unwrap_or(-1),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }

    /// The output of a script that must succeed.
    #[track_caller]
    pub fn ok(&self, script: &str) -> String {
        self.run(script).exits(0).stdout
    }

    #[track_caller]
    pub fn json(&self, script: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(script)).unwrap()
    }

    /// Runs the transcripts in a page of the manual, and returns their number.
    pub fn replay(&self, page: &str) -> usize {
        let blocks = page.split("```console").skip(1);
        let steps = blocks.flat_map(|block| block.split("\n```").next().unwrap().split("\n$ "));
        let mut count = 0;
        for (script, output) in steps.filter_map(|step| step.split_once('\n')) {
            self.run(script).prints(&format!("{output}\n"));
            count += 1;
        }
        count
    }

    /// The script must exit with 2, print no answer, and say this.
    #[track_caller]
    pub fn refuses(&self, script: &str, cause: &str) {
        self.run(script).exits(2).says(cause).prints("");
    }
}

impl Outcome {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{self:#?}");
        self
    }

    #[track_caller]
    pub fn prints(self, stdout: &str) -> Self {
        assert_eq!(self.stdout, stdout, "{self:#?}");
        self
    }

    /// On either stream.
    #[track_caller]
    pub fn says(self, part: &str) -> Self {
        assert!(
            self.stdout.contains(part) || self.stderr.contains(part),
            "no {part:?} in {self:#?}"
        );
        self
    }
}
