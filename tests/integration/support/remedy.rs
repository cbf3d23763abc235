//! Runs a remedy as a user would, and sees that it loses nothing and mends all.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::sandbox::Sandbox;

fn files_in(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.is_file())
        .map(|path| (path.clone(), std::fs::read(path).unwrap()))
        .collect()
}

/// The index has the prefix x, and is of ref.fa. Afterwards the sandbox is as it was.
#[track_caller]
pub fn assert_mends(sandbox: &Sandbox, remedy: &str) {
    let before = files_in(&sandbox.path(""));
    sandbox.ok(&format!("sh -c '{}'", remedy.replace('\'', r"'\''")));
    let after = files_in(&sandbox.path(""));
    for (path, contents) in &before {
        let kept = PathBuf::from(format!("{}.replaced", path.display()));
        let is_there = |path| after.get(path) == Some(contents);
        assert!(
            is_there(path) || remedy.starts_with("dbwt recover") && is_there(&kept),
            "{remedy} lost {path:?}"
        );
    }
    sandbox.ok("dbwt verify -r ref.fa $(ls -d x.*.rebuilt || echo x) && rm -rf x.*.rebuilt");
    for (path, _) in after
        .iter()
        .filter(|(path, contents)| before.get(*path) != Some(contents))
    {
        std::fs::remove_file(path).unwrap();
        before
            .get(path)
            .inspect(|contents| std::fs::write(path, contents).unwrap());
    }
}
