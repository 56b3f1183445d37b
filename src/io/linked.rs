//! Files that another file names: includes, pieces and buffers. They are only ever local.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashSet;

use super::ReadOptions;
use super::input::{Input, is_stdin};
use super::text::quoted;
use crate::{Error, Result};

/// What opening a file or placing a copy of a part counts for, in bytes.
pub(crate) const OVERHEAD: usize = 1 << 10;

/// The files that one input names, and the bytes that they and their copies have expanded to.
pub(crate) struct Linked<'a> {
    options: &'a ReadOptions,
    opened: FxHashSet<PathBuf>,
    /// The size of the distinct files.
    stored: usize,
    expanded: usize,
}

impl<'a> Linked<'a> {
    pub fn new(input: &Input, options: &'a ReadOptions) -> Self {
        Self { options, opened: FxHashSet::default(), stored: input.stored, expanded: 0 }
    }

    /// Reads the file that `from` calls `name`.
    pub fn open(&mut self, from: &Path, name: &str) -> Result<Input> {
        let path = resolve(from, name)?;
        let input = Input::open(&path, self.options)?;
        if self.opened.insert(path.canonicalize()?) {
            self.stored += input.stored;
        } else {
            self.spend(input.bytes.len() + OVERHEAD)?;
        }
        Ok(input)
    }

    /// As [`open`](Self::open), for data that is taken as it is. Any file would pass for that, so it
    /// must lie in the folder of `from` or below.
    #[cfg(feature = "gltf")]
    pub fn open_below(&mut self, from: &Path, name: &str) -> Result<Input> {
        let path = resolve(from, name)?.canonicalize()?;
        if !path.starts_with(from.with_file_name(".").canonicalize()?) {
            return Err(refused(name, "it lies outside the folder of this file"));
        }
        self.open(from, name)
    }

    /// The bytes that may still be spent.
    pub fn allowance(&self) -> usize {
        self.options.unpacked_limit(self.stored).saturating_sub(self.expanded)
    }

    /// Counts `bytes` that are about to be made from less, and fails past the limit.
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        if bytes > self.allowance() {
            return Err(Error::limit(format!(
                "the file expands to more than the limit of {} bytes; \
                 if it is genuine, raise the limit with --max-unpacked",
                self.options.unpacked_limit(self.stored)
            )));
        }
        self.expanded += bytes;
        Ok(())
    }
}

/// The regular file that `from` calls `name`, which must be a relative path.
pub(crate) fn resolve(from: &Path, name: &str) -> Result<PathBuf> {
    let relative = PathBuf::from(name.replace('\\', "/"));
    let has_scheme = name.split(['/', '\\']).next().is_some_and(|first| first.contains(':'));
    let is_rooted = |part| matches!(part, Component::RootDir | Component::Prefix(_));
    if has_scheme || relative.components().any(is_rooted) {
        return Err(refused(name, "only relative paths are followed, and never an address"));
    }
    if is_stdin(from) || from.as_os_str().is_empty() {
        return Err(refused(name, "input that is no file has no folder to look in"));
    }
    let path = from.with_file_name(Path::new(".").join(relative));
    let path: PathBuf = path.components().collect();
    match path.metadata() {
        Ok(metadata) if metadata.is_file() => Ok(path),
        Ok(_) => Err(refused(name, "it is not a regular file")),
        Err(cause) => Err(refused(name, &cause.to_string())),
    }
}

fn refused(name: &str, cause: &str) -> Error {
    Error::invalid(format!("it names {}, which was not opened: {cause}", quoted(name.as_bytes())))
}

impl Error {
    /// The same error, said of a place in the file that led to it.
    pub(in crate::io) fn placed(self, place: &str) -> Self {
        match self {
            Self::Limit(cause) => Self::limit(format!("{place}: {cause}")),
            Self::Invalid(cause) => Self::parse(place, cause),
            other => other,
        }
    }
}
