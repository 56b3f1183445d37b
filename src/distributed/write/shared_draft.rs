//! A [`Draft`] that all ranks write into.
//!
//! If they share a host, it has no name, so not even a killed rank leaves anything behind. Otherwise it
//! is a hidden file, which an error removes.

use std::cell::{Cell, RefCell};
use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

use crate::distributed::messages::Ranks;
use crate::io::draft::{Draft, folder_of, target_of};
use crate::io::text::Output;
use crate::io::text::shared_file::{Section, SharedFile};
use crate::{Error, Result};

pub(super) struct SharedDraft<'a> {
    ranks: &'a Ranks,
    path: &'a Path,
    /// Only rank 0 has it.
    draft: Option<Draft>,
    /// This rank's handle of the draft.
    file: File,
    len: Cell<u64>,
    /// The bytes of the section that is being written. Their place depends on the other ranks' bytes.
    pending: RefCell<Vec<u8>>,
}

impl<'a> SharedDraft<'a> {
    /// Lets every rank run `writer` on a draft of `path`, whose folder need not exist yet.
    pub fn write(
        ranks: &'a Ranks,
        path: &'a Path,
        writer: impl FnOnce(&mut Output) -> Result<()>,
    ) -> Result<Self> {
        let write = || {
            let draft = Self::new(ranks, path)?;
            let mut sink = &draft;
            let mut out = Output::new(&mut sink);
            out.shared = Some(&draft);
            writer(&mut out)?;
            out.end_section(Section::Heading)?;
            Ok(draft)
        };
        write().map_err(|error: Error| error.in_file(path))
    }

    fn new(ranks: &'a Ranks, path: &'a Path) -> Result<Self> {
        let target = std::path::absolute(target_of(path))?;
        let folder = target.ancestors().skip(1).find(|folder| folder.exists()).unwrap_or(&target);
        let is_first = ranks.rank() == 0;
        let mut draft = is_first.then(|| Draft::new(folder)).transpose()?;
        let file = match open_on_one_host(ranks, draft.as_ref())? {
            Some(file) => file,
            None => {
                draft = is_first.then(|| Draft::hidden(folder)).transpose()?;
                open_by_name(ranks, folder, draft.as_ref())?
            }
        };
        Ok(Self { ranks, path, draft, file, len: Cell::new(0), pending: RefCell::default() })
    }

    /// Gives the drafts their names, once every rank has written all of them.
    pub fn publish(ranks: &Ranks, drafts: Vec<Self>) -> Result<()> {
        for shared in &drafts {
            // Another host's writes may still be in its cache, and a full disk may show only now.
            if ranks.any(shared.draft.as_ref().and_then(Draft::name).is_some())? {
                shared.file.sync_data().map_err(|error| Error::from(error).in_file(shared.path))?;
            }
        }
        ranks.barrier()?;
        for Self { draft, path, .. } in drafts {
            let publish = |draft: Draft| {
                let target = target_of(path);
                fs::create_dir_all(folder_of(&target))?;
                draft.publish(&target)
            };
            draft.map_or(Ok(()), publish).map_err(|error| error.in_file(path))?;
        }
        Ok(())
    }
}

impl Write for &SharedDraft<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut pending = self.pending.borrow_mut();
        pending.try_reserve(bytes.len())?;
        pending.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl SharedFile for SharedDraft<'_> {
    fn total(&self, count: usize) -> Result<usize> {
        self.ranks.total(count)
    }

    fn end_section(&self, section: Section) -> Result<()> {
        let mut bytes = self.pending.take();
        if section == Section::Heading && self.ranks.rank() != 0 {
            bytes.clear();
        }
        let blocks = self.ranks.blocks(bytes.len())?;
        let start = self.len.replace(self.len.get() + blocks.total());
        (&self.file).seek(SeekFrom::Start(start + blocks.of(self.ranks.rank()).start))?;
        Ok((&self.file).write_all(&bytes)?)
    }
}

fn open_by_name(ranks: &Ranks, folder: &Path, draft: Option<&Draft>) -> Result<File> {
    let name = draft.and_then(|draft| Some(draft.name()?.file_name()?.to_str()?.to_owned()));
    let name = ranks.first_text(name)?.unwrap_or_default();
    File::options().write(true).open(folder.join(name)).map_err(|error| {
        Error::invalid(format!("on rank {}: {error}; every rank must see the folder", ranks.rank()))
    })
}

/// Opens the draft through rank 0's handle of it, if every rank can.
#[cfg(target_os = "linux")]
fn open_on_one_host(ranks: &Ranks, draft: Option<&Draft>) -> Result<Option<File>> {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::MetadataExt;

    // Only the same file on the same host will do: elsewhere, that handle is another process's.
    let identity = |handle: &str| {
        let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").ok()?;
        let file = fs::metadata(handle).ok()?;
        Some(format!("{handle} {} {} {boot}", file.dev(), file.ino()))
    };
    let handle =
        |draft: &Draft| format!("/proc/{}/fd/{}", std::process::id(), draft.file.as_raw_fd());
    let Some(told) = ranks.first_text(draft.and_then(|draft| identity(&handle(draft))))? else {
        return Ok(None);
    };
    let handle = told.split(' ').next().filter(|handle| identity(handle).as_ref() == Some(&told));
    let file = match draft {
        Some(draft) => draft.file.try_clone().ok(),
        None => handle.and_then(|handle| File::options().write(true).open(handle).ok()),
    };
    Ok(if ranks.any(file.is_none())? { None } else { file })
}

#[cfg(not(target_os = "linux"))]
fn open_on_one_host(_: &Ranks, _: Option<&Draft>) -> Result<Option<File>> {
    Ok(None)
}
