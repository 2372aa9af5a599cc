//! Front files and traces.

mod csv_front;
mod json_front;
mod record;
pub mod trace;

use std::io::{self, BufWriter, Write};
use std::path::Path;

pub use self::record::{FrontRecord, RunRecord};
use crate::atomic_file::AtomicFile;
use crate::{Error, Result};

/// A kind of front file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// The points alone.
    Csv,
    /// The points and the run.
    Json,
}

impl Format {
    /// The extensions that [`of`](Self::of) knows, for messages.
    pub const EXTENSIONS: &str = ".csv or .json";

    /// The format that a file's extension asks for.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "csv" => Some(Self::Csv),
            "json" => Some(Self::Json),
            _ => None,
        }
    }

    /// Writes the front in this format.
    pub fn write(self, front: &FrontRecord, sink: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Csv => csv_front::write(front, sink),
            Self::Json => json_front::write(front, sink),
        }
    }
}

/// Writes a file whole or not at all.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    let mut sink = BufWriter::new(file.file());
    let written = write(&mut sink).and_then(|()| sink.flush());
    written.map_err(|cause| Error::io(path, cause))?;
    drop(sink);
    file.commit()
}
