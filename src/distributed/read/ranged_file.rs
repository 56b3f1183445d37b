//! A file of which each rank reads some ranges.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use crate::distributed::messages::Ranks;
use crate::io::input::{Input, is_stdin};
use crate::io::text::table::SAMPLE_BYTES;
use crate::primitives::arrays::reserve;
use crate::{Error, Result};

/// The bytes at the start that every rank reads, to learn the format.
const HEAD: u64 = SAMPLE_BYTES as u64 + 1;

pub(crate) struct RangedFile {
    file: File,
    pub(crate) len: u64,
}

impl RangedFile {
    /// Opens a regular file that is not compressed and has no byte-order mark, as rank 0 judges.
    pub(crate) fn open(ranks: &Ranks, path: &Path) -> Result<Option<Self>> {
        if !ranks.any(ranks.rank() == 0 && !is_stdin(path) && path.is_file())? {
            return Ok(None);
        }
        let on_rank = |error: std::io::Error| match ranks.rank() {
            0 => error.into(),
            rank => {
                Error::invalid(format!("on rank {rank}: {error}; every rank must see the file"))
            }
        };
        let file = File::open(path).map_err(on_rank)?;
        let opened = Self { len: file.metadata()?.len(), file };
        let head = opened.head()?;
        let print = [
            opened.len,
            head.iter().fold(0, |hash, &byte| crate::primitives::hashing::mix(hash, byte.into())),
        ];
        if let Some(rank) = ranks.each(print)?.iter().position(|&other| other != print) {
            return Err(Error::invalid(format!(
                "ranks {} and {rank} see different files under this name",
                ranks.rank()
            )));
        }
        let marks: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
        let is_marked = marks.iter().any(|mark| head.starts_with(mark));
        Ok((!is_marked && !Input::is_packed(&head)).then_some(opened))
    }

    pub(crate) fn head(&self) -> Result<Vec<u8>> {
        self.read(0..HEAD.min(self.len))
    }

    /// Some bytes, all of which are within the file.
    pub(crate) fn read(&self, range: Range<u64>) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let count = range.end - range.start;
        reserve(&mut bytes, count as usize)?;
        (&self.file).seek(SeekFrom::Start(range.start))?;
        if ((&self.file).take(count).read_to_end(&mut bytes)? as u64) < count {
            return Err(at_byte(
                range.start + bytes.len() as u64,
                "the file got shorter while it was read",
            ));
        }
        Ok(bytes)
    }
}

pub(crate) fn at_byte(offset: u64, cause: impl std::fmt::Display) -> Error {
    Error::parse(format!("byte {offset}"), cause)
}
