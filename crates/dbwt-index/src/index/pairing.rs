//! The FASTA that belongs to an index in a folder.

use std::path::Path;

use dbwt_core::Result;

use super::find::Found;
use super::folder::entries;
use crate::formats::aligner::Prefix;
use crate::formats::error::unless_flawed;
use crate::formats::fallible::{Grow, extended};
use crate::formats::reference::is_fasta;
use crate::formats::tools::bisulfite::bismark_genome;

/// The FASTA is the prefix itself, or that with a usual ending. Bismark's are two folders up.
pub(super) fn pair_with_fasta(index: &mut Found) -> Result<()> {
    let prefix = Prefix(&index.prefix);
    if let Some((folder, endings)) = bismark_genome(prefix) {
        let mut files = unless_flawed(entries(folder))?.unwrap_or_default();
        let ending = endings
            .into_iter()
            .find(|ending| files.iter().any(|file| Prefix(file).ends_with(ending)));
        files.retain(|file| ending.is_some_and(|ending| Prefix(file).ends_with(ending)));
        // As Perl's glob sorts them.
        fn folded(file: &Path) -> impl Iterator<Item = u8> {
            file.as_os_str()
                .as_encoded_bytes()
                .iter()
                .map(u8::to_ascii_lowercase)
        }
        files.sort_unstable_by(|one, other| folded(one).cmp(folded(other)).then(one.cmp(other)));
        index.fasta = files;
        return Ok(());
    }
    let stems = index
        .spec
        .prefix_endings
        .iter()
        .filter_map(|ending| prefix.without(ending))
        .chain([prefix.0]);
    for (stem, ending) in
        stems.flat_map(|stem| ["", ".fa", ".fasta", ".fna"].map(|ending| (stem, ending)))
    {
        for gzip in ["", ".gz", ".bgz"] {
            let path = extended(stem, &[ending.as_ref(), gzip.as_ref()])?;
            if is_fasta(&path)? {
                return index.fasta.try_push(path);
            }
            if path.is_symlink() && !path.exists() {
                index.broken_link = Some(path);
                return Ok(());
            }
        }
    }
    Ok(())
}
