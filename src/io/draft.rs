//! A file that gets its name only when it is whole.
//!
//! Where the system allows it, a draft has no name at all, so not even a killed process leaves
//! anything behind. Otherwise it is a hidden file, which an error removes.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::temporary::TemporaryName;
use crate::Result;

pub(crate) struct Draft {
    pub file: File,
    name: Option<TemporaryName>,
}

impl Draft {
    /// A draft on the file system of `folder`, without a name if that can be.
    pub fn new(folder: &Path) -> Result<Self> {
        match nameless::create(folder) {
            Some(file) => Ok(Self { file, name: None }),
            None => Self::hidden(folder),
        }
    }

    /// A draft under a hidden name in `folder`.
    pub fn hidden(folder: &Path) -> Result<Self> {
        let (file, name) = TemporaryName::make(folder, |name| File::create_new(name))?;
        Ok(Self { file, name: Some(name) })
    }

    /// The hidden name, if it has one.
    #[cfg(feature = "mpi")]
    pub fn name(&self) -> Option<&Path> {
        self.name.as_ref().map(TemporaryName::path)
    }

    /// Puts the draft in the place of `target`, whose permissions it takes.
    pub fn publish(self, target: &Path) -> Result<()> {
        if let Ok(old) = target.metadata() {
            self.file.set_permissions(old.permissions())?;
        }
        let name = match self.name {
            Some(name) => name,
            // A link cannot replace a file, so the way leads over a hidden name.
            None => {
                TemporaryName::make(folder_of(target), |name| nameless::link(&self.file, name))?.1
            }
        };
        Ok(fs::rename(name.path(), target)?)
    }
}

/// The file that writing to `path` replaces. A symbolic link is followed.
pub(crate) fn target_of(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// The folder that a file is in.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::OpenOptionsExt;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, linkat};

    /// Nothing if the file system has no such files, or no `/proc` could give one a name later.
    pub fn create(folder: &Path) -> Option<File> {
        let mut options = File::options();
        options.read(true).write(true).custom_flags(libc::O_TMPFILE);
        options.open(folder).ok().filter(|file| handle(file).exists())
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }

    pub fn link(file: &File, name: &Path) -> std::io::Result<()> {
        Ok(linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::fs::File;
    use std::path::Path;

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> std::io::Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn either_kind_of_draft_is_published_or_leaves_nothing() {
        for create in [Draft::new, Draft::hidden] {
            let folder = tempfile::tempdir().unwrap();
            let files = || fs::read_dir(folder.path()).unwrap().count();
            drop(create(folder.path()).unwrap());
            assert_eq!(files(), 0);

            let target = folder.path().join("whole.txt");
            for text in ["first", "second"] {
                let mut draft = create(folder.path()).unwrap();
                draft.file.write_all(text.as_bytes()).unwrap();
                draft.publish(&target).unwrap();
                assert_eq!((fs::read_to_string(&target).unwrap(), files()), (text.into(), 1));
            }
        }
    }
}
