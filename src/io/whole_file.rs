//! Output files, written whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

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

/// Lets `fill` write the file that then takes the place of `path`. Errors name `path`.
pub(crate) fn replace(path: &Path, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let write = || {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let old = fs::metadata(&target).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return fill(&mut File::create(&target)?);
        }
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        // Opened by hand, so that it gets the permissions of any new file and a plain error.
        let mut draft = tempfile::Builder::new()
            .prefix(".topoblas-")
            .make_in(folder, |name| File::create_new(name))?;
        fill(draft.as_file_mut())?;
        if let Some(old) = old {
            draft.as_file().set_permissions(old.permissions())?;
        }
        draft.persist(&target).map_err(|failure| failure.error)?;
        Ok(())
    };
    write().map_err(|error: Error| error.in_file(path))
}
