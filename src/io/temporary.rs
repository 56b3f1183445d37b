//! The names of temporary files, listed so that a process that must end at once can remove them.

use std::collections::LinkedList;
use std::ffi::{CStr, CString};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::Result;

/// An entry is made before the lock is taken, so no thread runs out of memory while it holds it.
static NAMES: Mutex<LinkedList<CString>> = Mutex::new(LinkedList::new());

fn names() -> MutexGuard<'static, LinkedList<CString>> {
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary files of the calls that are under way on any thread, which then fail.
///
/// A call removes its own, also after an error. This is for a program that ends without unwinding,
/// as it must when memory runs out. On Unix it allocates nothing.
pub fn remove_temporary_files() {
    names().iter().for_each(|name| unlink(name));
}

#[cfg(unix)]
fn unlink(name: &CStr) {
    let _ = rustix::fs::unlink(name);
}

#[cfg(not(unix))]
fn unlink(name: &CStr) {
    let _ = std::fs::remove_file(&*name.to_string_lossy());
}

/// A hidden name, whose file is removed when this is dropped.
#[derive(Debug)]
pub(crate) struct TemporaryName(PathBuf);

impl TemporaryName {
    /// Lets `make` put a file under a new name in `folder`. It must fail if the name is taken.
    pub fn make<T>(
        folder: &Path,
        mut make: impl FnMut(&Path) -> io::Result<T>,
    ) -> Result<(T, Self)> {
        let make_listed = |path: &Path| {
            let owned = path.to_owned();
            let mut entry = LinkedList::from([CString::new(path.as_os_str().as_encoded_bytes())?]);
            let made = make(path)?;
            names().append(&mut entry);
            Ok((made, Self(owned)))
        };
        let mut builder = tempfile::Builder::new();
        builder.prefix(".topoblas-").disable_cleanup(true);
        Ok(builder.make_in(folder, make_listed)?.into_parts().0)
    }

    /// A new file in the system's folder for temporary files, which only this user can open.
    pub fn private_file() -> Result<(File, Self)> {
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        Self::make(&tempfile::env::temp_dir(), |name| options.open(name))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for TemporaryName {
    fn drop(&mut self) {
        let own = self.0.as_os_str().as_encoded_bytes();
        // A file that was renamed is not there any more.
        names().extract_if(|name| name.to_bytes() == own).for_each(|name| unlink(&name));
    }
}
