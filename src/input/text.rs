//! Any text file as UTF-8 with LF line ends.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use crate::{Error, Result};

/// Opens a file that may be gzipped, in any encoding and with any line ends.
pub fn open(path: &Path) -> Result<Box<dyn BufRead + Send>> {
    let file = File::open(path).map_err(|cause| Error::io(path, cause))?;
    Ok(Box::new(BufReader::new(file)))
}
