//! Memory-maps a file.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;

use memmap2::Mmap;

pub fn map(file: &File) -> io::Result<Mmap> {
    // SAFETY: the mapping is read-only, and stays valid while no one rewrites the file in place.
    // Our writer never does: it renames a new file over the old one, which leaves the mapping whole.
    unsafe { Mmap::map(file) }
}
