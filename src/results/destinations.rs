//! Checks on the files that a command is going to write.

use std::fs;
use std::path::{self, Path, PathBuf};

use crate::Error;
use crate::cli::failure::Failure;
use crate::support::atomic_file::AtomicFile;

/// Refuses, before any work is done, an output that is an input, is named twice or cannot be written.
pub fn check(outputs: &[&Path], inputs: &[&Path]) -> Result<(), Failure> {
    let inputs: Vec<PathBuf> = inputs.iter().map(|path| resolve(path)).collect();
    let mut earlier = Vec::new();
    for output in outputs {
        let (target, name) = (resolve(output), output.display());
        if inputs.contains(&target) {
            let message =
                format!("{name} is an input and would be overwritten; name another output");
            return Err(Failure::Usage(message));
        }
        if earlier.contains(&target) {
            let message = format!("{name} is named twice; give each output its own file");
            return Err(Failure::Usage(message));
        }
        if output.to_string_lossy().ends_with(path::is_separator) {
            return Err(Error::file(output, "names a folder; name a file to write").into());
        }
        if fs::metadata(output).is_ok_and(|metadata| metadata.permissions().readonly()) {
            return Err(Error::file(output, "is read-only; name another output").into());
        }
        // A name that the file system cannot hold would otherwise fail only at the rename.
        fs::exists(output).map_err(|cause| Error::io(output, cause))?;
        AtomicFile::create(output)?;
        earlier.push(target);
    }
    Ok(())
}

/// One spelling for a file, which need not exist.
fn resolve(path: &Path) -> PathBuf {
    let through_folder = || {
        let absolute = path::absolute(path).ok()?;
        Some(
            fs::canonicalize(absolute.parent()?)
                .ok()?
                .join(absolute.file_name()?),
        )
    };
    (fs::canonicalize(path).ok().or_else(through_folder)).unwrap_or_else(|| path.to_owned())
}
