//! Output files, written whole or not at all.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::draft::{Draft, folder_of, target_of};
use crate::{Error, Result};

/// Writes a file whole or not at all: `fill` writes to a temporary file beside `path`, which takes
/// the name only if all went well. A name that ends in `.gz` gives a gzipped file.
///
/// A symbolic link is followed. A device or a pipe is written in place.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("note.txt");
/// topoblas::io::write_whole(&path, |out| Ok(out.write_all(b"complete")?))?;
/// assert_eq!(std::fs::read(&path)?, b"complete");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_whole(
    path: impl AsRef<Path>,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let path = path.as_ref();
    super::compression::check_writable(path)?;
    let gzip = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    replace(path, |file| {
        let mut file = io::BufWriter::new(file);
        if gzip {
            let mut packed = GzEncoder::new(&mut file, Compression::default());
            fill(&mut packed)?;
            packed.finish()?;
        } else {
            fill(&mut file)?;
        }
        Ok(file.flush()?)
    })
}

/// Each draft that waits for its name takes one of the process's few handles.
const MOST_HELD_BACK: usize = 128;

thread_local! {
    /// In [`write_together`], the finished drafts with their targets.
    static HELD_BACK: RefCell<Option<Vec<(Draft, PathBuf)>>> = const { RefCell::new(None) };
}

/// The files that `work` writes on this thread get their names only once it has succeeded, so that
/// no set of files is left in part.
pub(crate) fn write_together<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    /// Drops the drafts, also when `work` panics.
    struct Discard;
    impl Drop for Discard {
        fn drop(&mut self) {
            HELD_BACK.take();
        }
    }
    HELD_BACK.set(Some(Vec::new()));
    let _discard = Discard;
    let value = work()?;
    for (draft, target) in HELD_BACK.take().unwrap_or_default() {
        draft.publish(&target).map_err(|error| error.in_file(&target))?;
    }
    Ok(value)
}

/// Lets `fill` write the file that then takes the place of `path`. Errors name `path`.
pub(crate) fn replace(path: &Path, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let write = || {
        let target = target_of(path);
        if target.metadata().is_ok_and(|old| !old.is_file()) {
            return fill(&mut File::create(&target)?);
        }
        let mut draft = Draft::new(folder_of(&target))?;
        fill(&mut draft.file)?;
        HELD_BACK.with_borrow_mut(|held| match held {
            Some(held) if held.len() < MOST_HELD_BACK => {
                held.push((draft, target.clone()));
                Ok(())
            }
            _ => draft.publish(&target),
        })
    };
    write().map_err(|error: Error| error.in_file(path))
}
