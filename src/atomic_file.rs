//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::{Error, Result};

/// A temporary file beside its destination. Dropped without [`commit`](Self::commit), it vanishes.
pub struct AtomicFile {
    temporary: NamedTempFile,
    path: PathBuf,
}

impl AtomicFile {
    /// Starts a file that is to replace `path`, or the file that `path` links to.
    pub fn create(path: &Path) -> Result<Self> {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let earlier = fs::metadata(&target).ok();
        if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
            let message = "is not a regular file; name a file to write";
            return Err(Error::file(path, message));
        }
        let folder = target.parent().filter(|folder| *folder != Path::new(""));
        // `make_in` leaves the permissions to the umask, and the temporary name out of the error.
        let temporary = tempfile::Builder::new()
            .prefix(".biopm-")
            .suffix(".tmp")
            .make_in(folder.unwrap_or(Path::new(".")), |name| {
                File::create_new(name)
            })
            .map_err(|cause| Error::io(path, cause))?;
        if let Some(earlier) = earlier {
            // Some file systems have no permissions, which is no reason to lose the output.
            let _ = temporary.as_file().set_permissions(earlier.permissions());
        }
        let path = target;
        Ok(Self { temporary, path })
    }

    /// The file to write to.
    pub fn file(&mut self) -> &mut File {
        self.temporary.as_file_mut()
    }

    /// Puts the file in place once its bytes are on the disk.
    pub fn commit(self) -> Result<()> {
        let failed = |cause: io::Error| Error::io(&self.path, cause);
        self.temporary.as_file().sync_all().map_err(failed)?;
        let persisted = self.temporary.persist(&self.path);
        persisted.map(drop).map_err(|error| failed(error.error))
    }
}
