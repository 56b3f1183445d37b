//! The bytes of a file or of standard input: unpacked if compressed, and decoded if UTF-16 or UTF-32.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::ReadOptions;
use super::compression::Codec;
use crate::primitives::arrays::{self, reserve};
use crate::primitives::parallel;
use crate::progress::Progress;
use crate::{Error, Result};

/// How many bytes are read between two reports of progress.
const STEP: usize = 16 << 20;
/// How many layers of compression are taken off. A download is sometimes packed twice.
const LAYERS: usize = 2;

/// A whole file in memory.
pub(crate) struct Input {
    /// The path as the user gave it; `-` is standard input.
    pub path: PathBuf,
    /// The content, without any layer of compression.
    pub bytes: Vec<u8>,
    /// The size before that was taken off, against which all compression in the file is limited.
    pub stored: usize,
}

impl Input {
    /// Reads `path`, or standard input for `-`. Errors name the file.
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self> {
        let bytes = if is_stdin(path) {
            read_rest(io::stdin().lock(), Vec::new(), 0)
        } else if let Some(file) = RegularFile::open_large(path) {
            file.read_all()
        } else {
            File::open(path).map_err(Error::from).and_then(|file| {
                let size = file.metadata()?.len();
                read_rest(file, Vec::new(), size as usize)
            })
        };
        bytes
            .and_then(|bytes| Self::new(path, bytes, options))
            .map_err(|error| error.in_file(shown(path)))
    }

    /// Whether a file with this start is compressed.
    pub fn is_packed(head: &[u8]) -> bool {
        Codec::of(head).is_some()
    }

    /// Takes bytes that are already in memory, as if read from `path`.
    pub fn new(path: &Path, mut bytes: Vec<u8>, options: &ReadOptions) -> Result<Self> {
        let stored = bytes.len();
        for layer in 0.. {
            let Some(codec) = Codec::of(&bytes) else { break };
            if layer == LAYERS {
                return Err(Error::limit(format!(
                    "more than {LAYERS} layers of gzip or other compression"
                )));
            }
            bytes = codec.unpack(&bytes, stored, options)?;
        }
        Ok(Self { path: path.to_owned(), bytes, stored })
    }

    /// Takes off a byte-order mark, and turns UTF-16 and UTF-32 into UTF-8. Other bytes stay as they are.
    pub fn decode(&mut self) -> Result<()> {
        let Some((width, big, mark)) = encoding_of(&self.bytes) else { return Ok(()) };
        let body = &self.bytes[mark..];
        if !body.len().is_multiple_of(width) {
            let cause =
                format!("the file ends inside a UTF-{} character; it may be cut", 8 * width);
            return Err(Error::parse(format!("byte {}", self.bytes.len()), cause));
        }
        match width {
            1 => drop(self.bytes.drain(..mark)),
            2 => {
                let encoding = if big { encoding_rs::UTF_16BE } else { encoding_rs::UTF_16LE };
                self.bytes = encoding.decode_without_bom_handling(body).0.into_owned().into_bytes();
            }
            _ => {
                let unit = if big { u32::from_be_bytes } else { u32::from_le_bytes };
                let letter = |bytes: &[u8; 4]| {
                    char::from_u32(unit(*bytes)).unwrap_or(char::REPLACEMENT_CHARACTER)
                };
                self.bytes = body.as_chunks().0.iter().map(letter).collect::<String>().into_bytes();
            }
        }
        Ok(())
    }
}

/// A file of which threads read different parts at once.
pub(super) struct RegularFile {
    file: File,
    pub len: usize,
}

impl RegularFile {
    /// The fewest bytes that are worth a thread.
    const PART: usize = 2 << 20;
    const HEAD: usize = 1 << 12;

    /// The file, if it is large enough to gain from threads.
    pub fn open_large(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
        let len = usize::try_from(metadata.len()).ok()?;
        if cfg!(not(unix)) || is_stdin(path) || len < 2 * Self::PART {
            return None;
        }
        Some(Self { file: File::open(path).ok()?, len })
    }

    /// The first few thousand bytes.
    pub fn head(&self) -> Result<Vec<u8>> {
        let mut head = vec![0; Self::HEAD];
        self.read_at(0, &mut head).map(|()| head)
    }

    /// Fills `bytes` from `offset` on.
    #[cfg(unix)]
    pub fn read_at(&self, offset: usize, bytes: &mut [u8]) -> Result<()> {
        use std::os::unix::fs::FileExt;
        self.file.read_exact_at(bytes, offset as u64).map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => {
                Error::parse(format!("byte {offset}"), "the file got shorter while it was read")
            }
            _ => cause.into(),
        })
    }

    #[cfg(not(unix))]
    pub fn read_at(&self, _offset: usize, _bytes: &mut [u8]) -> Result<()> {
        Err(io::Error::from(io::ErrorKind::Unsupported).into())
    }

    fn read_all(mut self) -> Result<Vec<u8>> {
        let progress = Progress::current();
        let mut bytes = arrays::zeroed(self.len)?;
        let step = STEP * rayon::current_num_threads();
        for (start, part) in (0..).step_by(step).zip(bytes.chunks_mut(step)) {
            let share = part.len().div_ceil(rayon::current_num_threads()).max(Self::PART);
            let shares = (start..).step_by(share).zip(part.chunks_mut(share)).collect();
            parallel::try_map(shares, |(offset, share)| self.read_at(offset, share))?;
            progress.report("reading", start + part.len(), self.len)?;
        }
        // The file may have grown.
        self.file.seek(SeekFrom::Start(self.len as u64))?;
        read_rest(self.file, bytes, self.len)
    }
}

/// Whether `path` stands for standard input.
pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The name of `path` in messages.
pub(crate) fn shown(path: &Path) -> &Path {
    if is_stdin(path) { Path::new("standard input") } else { path }
}

/// Adds the rest of a file to `bytes`. `size` is what the file system states, which is 0 for a pipe.
fn read_rest(mut source: impl Read, mut bytes: Vec<u8>, size: usize) -> Result<Vec<u8>> {
    let progress = Progress::current();
    let missing = size.saturating_sub(bytes.len());
    reserve(&mut bytes, missing)?;
    while source.by_ref().take(STEP as u64).read_to_end(&mut bytes)? == STEP {
        progress.report("reading", bytes.len(), size.max(bytes.len() + 1))?;
        reserve(&mut bytes, if size == 0 { STEP } else { 0 })?;
    }
    Ok(bytes)
}

/// The bytes per code unit, whether they are big-endian, and the length of the byte-order mark.
fn encoding_of(bytes: &[u8]) -> Option<(usize, bool, usize)> {
    // Without a mark, UTF-16 shows as ASCII in every other byte and zeros in between.
    let unmarked = |big: bool| {
        let units = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(256)];
        let unit = |pair: &[u8; 2]| {
            if big { u16::from_be_bytes(*pair) } else { u16::from_le_bytes(*pair) }
        };
        let ascii = units.iter().filter(|pair| matches!(unit(pair), 9 | 10 | 13 | 32..127)).count();
        units.len() >= 2 && 4 * ascii >= 3 * units.len() && units.iter().all(|pair| unit(pair) >= 9)
    };
    match bytes {
        [0xef, 0xbb, 0xbf, ..] => Some((1, false, 3)),
        [0xff, 0xfe, 0, 0, ..] => Some((4, false, 4)),
        [0, 0, 0xfe, 0xff, ..] => Some((4, true, 4)),
        [0xff, 0xfe, ..] => Some((2, false, 2)),
        [0xfe, 0xff, ..] => Some((2, true, 2)),
        _ => [false, true].into_iter().find(|&big| unmarked(big)).map(|big| (2, big, 0)),
    }
}
