//! One file that all ranks write into, and that gets its name only when it is whole.
//!
//! Where the system allows it and all ranks share a host, the draft has no name at all, so not even a
//! killed rank leaves anything behind. Otherwise it is a hidden file, which an error removes.

use std::fs::{self, File};
use std::io::{Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::distributed::messages::Ranks;
use crate::io::text::Output;
use crate::{Error, Result};

pub(crate) struct Draft<'a> {
    ranks: &'a Ranks,
    path: &'a Path,
    file: File,
    /// On rank 0, the hidden name, if the draft has one.
    name: Option<TempPath>,
    len: u64,
}

impl<'a> Draft<'a> {
    /// A draft of `path`, whose folder need not exist until it is published.
    pub(crate) fn new(ranks: &'a Ranks, path: &'a Path) -> Result<Self> {
        let create = || {
            let target = target(path)?;
            let folder =
                target.ancestors().skip(1).find(|folder| folder.exists()).unwrap_or(&target);
            if let Some(file) = nameless::open(ranks, folder)? {
                return Ok(Self { ranks, path, file, name: None, len: 0 });
            }
            let made = (ranks.rank() == 0)
                .then(|| hidden(folder, |name| File::create_new(name)))
                .transpose()?;
            let (file, name) = made.map(tempfile::NamedTempFile::into_parts).unzip();
            let told = ranks.first_text(
                name.as_ref().and_then(|name| Some(name.file_name()?.to_str()?.to_owned())),
            )?;
            let file = match file {
                Some(file) => file,
                None => File::options()
                    .write(true)
                    .open(folder.join(told.unwrap_or_default()))
                    .map_err(|error| {
                        Error::invalid(format!(
                            "on rank {}: {error}; every rank must see the folder",
                            ranks.rank()
                        ))
                    })?,
            };
            Ok(Self { ranks, path, file, name, len: 0 })
        };
        create().map_err(|error: Error| error.in_file(path))
    }

    /// Appends text that is the same on every rank, once.
    pub(crate) fn heading(&mut self, text: &str) -> Result<()> {
        self.append(if self.ranks.rank() == 0 { text.as_bytes() } else { &[] })
    }

    /// Appends a record for each item of each rank, one rank after another.
    pub(crate) fn records<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        mut record: impl FnMut(&mut Output, T),
    ) -> Result<()> {
        let mut bytes = Vec::new();
        let mut out = Output::new(&mut bytes);
        for item in items {
            record(&mut out, item);
            out.spill()?;
        }
        out.finish()?;
        self.append(&bytes)
    }

    pub(crate) fn append(&mut self, bytes: &[u8]) -> Result<()> {
        let blocks = self.ranks.blocks(bytes.len())?;
        let start = SeekFrom::Start(self.len + blocks.of(self.ranks.rank()).start);
        self.len += blocks.total();
        self.file
            .seek(start)
            .and_then(|_| self.file.write_all(bytes))
            .map_err(|error| Error::from(error).in_file(self.path))
    }

    /// Gives the drafts their names, once every rank has written all of them.
    pub(crate) fn publish(ranks: &Ranks, drafts: Vec<Self>) -> Result<()> {
        for draft in &drafts {
            // Another host's writes may still be in its cache, and a full disk may show only now.
            if ranks.any(draft.name.is_some())? {
                draft.file.sync_data().map_err(|error| Error::from(error).in_file(draft.path))?;
            }
        }
        ranks.barrier()?;
        drafts.into_iter().filter(|_| ranks.rank() == 0).try_for_each(|draft| {
            let path = draft.path;
            draft.rename().map_err(|error| error.in_file(path))
        })
    }

    fn rename(self) -> Result<()> {
        let target = target(self.path)?;
        let folder = target.parent().unwrap_or(&target);
        fs::create_dir_all(folder)?;
        if let Ok(old) = target.metadata() {
            self.file.set_permissions(old.permissions())?;
        }
        let name = match self.name {
            Some(name) => name,
            None => hidden(folder, |name| nameless::link(&self.file, name))?.into_temp_path(),
        };
        Ok(name.persist(&target).map_err(|failure| failure.error)?)
    }
}

/// The file that writing to `path` replaces.
fn target(path: &Path) -> Result<PathBuf> {
    Ok(fs::canonicalize(path).or_else(|_| std::path::absolute(path))?)
}

fn hidden<T>(
    folder: &Path,
    make: impl FnMut(&Path) -> std::io::Result<T>,
) -> Result<tempfile::NamedTempFile<T>> {
    Ok(tempfile::Builder::new().prefix(".topoblas-").make_in(folder, make)?)
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::{self, File};
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, linkat};

    use crate::Result;
    use crate::distributed::messages::Ranks;

    /// A file without a name, which the other ranks open through rank 0's handle of it.
    pub(crate) fn open(ranks: &Ranks, folder: &Path) -> Result<Option<File>> {
        let make = || File::options().write(true).custom_flags(libc::O_TMPFILE).open(folder).ok();
        let own = (ranks.rank() == 0).then(make).flatten();
        // Only the same file on the same host will do: elsewhere, that handle is another process's.
        let identity = |handle: &str| {
            let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").ok()?;
            let file = fs::metadata(handle).ok()?;
            Some(format!("{handle} {} {} {boot}", file.dev(), file.ino()))
        };
        let Some(told) = ranks.first_text(own.as_ref().and_then(|file| identity(&handle(file))))?
        else {
            return Ok(None);
        };
        let handle =
            told.split(' ').next().filter(|handle| identity(handle).as_ref() == Some(&told));
        let file = own.or_else(|| File::options().write(true).open(handle?).ok());
        Ok(if ranks.any(file.is_none())? { None } else { file })
    }

    fn handle(file: &File) -> String {
        format!("/proc/{}/fd/{}", std::process::id(), file.as_raw_fd())
    }

    pub(crate) fn link(file: &File, name: &Path) -> std::io::Result<()> {
        Ok(linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::fs::File;
    use std::path::Path;

    pub(crate) fn open(_: &crate::distributed::Ranks, _: &Path) -> crate::Result<Option<File>> {
        Ok(None)
    }

    pub(crate) fn link(_: &File, _: &Path) -> std::io::Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
    }
}
