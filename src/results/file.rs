//! Output files.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::support::atomic_file::AtomicFile;
use crate::{Error, Result};

/// Writes a file whole or not at all.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    let mut sink = BufWriter::new(file.file());
    let written = write(&mut sink).and_then(|()| sink.flush());
    written.map_err(|cause| Error::io(path, cause))?;
    drop(sink);
    file.commit()
}
