//! Read-only maps of files.

use std::fs::File;

use memmap2::Mmap;

pub(crate) fn map_file(file: &File) -> std::io::Result<Mmap> {
    // SAFETY: this process never writes a file that it reads. That no other process does so
    // meanwhile cannot be enforced; docs/formats.md asks it of the user, as any mapping reader must.
    unsafe { Mmap::map(file) }
}
