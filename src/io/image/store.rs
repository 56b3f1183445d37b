//! A file that can be read again and again from any place, with its compression taken off.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use flate2::bufread::MultiGzDecoder;

use crate::io::compression::Codec;
use crate::io::input::{Input, is_stdin, shown};
use crate::io::temporary::TemporaryName;
use crate::{Error, Result};

/// Deflate cannot expand its input by more than this factor.
pub(super) const DEFLATE_RATIO: u64 = 1032;
/// The most that is unpacked, only to be passed over, before the voxels of a file.
pub(super) const LONGEST_SKIP: u64 = 1 << 30;

/// The most that is unpacked to a temporary file, for any compression but gzip, or for random access.
const UNPACKED_BYTES: u64 = 1 << 30;
/// A file may always unpack to this many bytes, and beyond that to four times [`DEFLATE_RATIO`] its size.
const UNPACKED_FLOOR: u64 = 256 << 20;
/// The most of a file in UTF-16 or UTF-32.
const WIDE_TEXT_BYTES: usize = 256 << 20;

pub(super) type Reader = Box<dyn BufRead + Send>;

/// A regular file, or a temporary copy of a pipe. It holds no open handle, so a series may have any
/// number of files.
#[derive(Clone)]
pub(super) struct Store {
    /// The path as messages show it.
    pub name: PathBuf,
    copy: Option<Arc<TemporaryName>>,
    /// The size on disk.
    pub size: u64,
    pub gzipped: bool,
}

impl Store {
    /// Opens what the user named, which may be standard input or another pipe.
    pub fn open(path: &Path) -> Result<Self> {
        if is_stdin(path) {
            Self::copy_of(shown(path), io::stdin().lock())
        } else if path.metadata()?.is_file() {
            Self::file(path)
        } else {
            Self::copy_of(path, File::open(path)?)
        }
    }

    /// Opens a file that a header or a folder leads to. A device or a pipe there might never end.
    pub fn file(path: &Path) -> Result<Self> {
        let open = || match path.metadata()?.is_file() {
            true => Self::new(path, None),
            false => Err(Error::invalid("this is not a regular file")),
        };
        open().map_err(|error| error.in_file(path))
    }

    /// Keeps all of `content` in a temporary file.
    pub fn copy_of(name: &Path, mut content: impl Read) -> Result<Self> {
        let (mut file, copy) = TemporaryName::private_file()?;
        io::copy(&mut content, &mut file)?;
        Self::new(name, Some(Arc::new(copy)))
    }

    /// Keeps all that a stream of this file unpacks to in a temporary file. `open` gives the stream, twice.
    pub fn unpacked<R: Read>(&self, open: impl Fn() -> Result<R>) -> Result<Self> {
        let limit =
            self.size.saturating_mul(4 * DEFLATE_RATIO).clamp(UNPACKED_FLOOR, UNPACKED_BYTES);
        // Measuring first keeps a compression bomb off the disk.
        let size = io::copy(&mut open()?.take(limit + 1), &mut io::sink());
        if size.map_err(|cause| damaged("the compressed stream".into(), &cause))? > limit {
            let cause = format!(
                "the file unpacks to more than the limit of {limit} bytes; unpack it first"
            );
            return Err(Error::limit(cause));
        }
        let (mut file, copy) = TemporaryName::private_file()?;
        let size = io::copy(&mut open()?, &mut file)?;
        Ok(Self { name: self.name.clone(), copy: Some(Arc::new(copy)), size, gzipped: false })
    }

    /// The content as a plain file, for random access through [`handle`](Self::handle).
    #[cfg(any(feature = "png", feature = "tiff"))]
    pub fn seekable(self) -> Result<Self> {
        if !self.gzipped {
            return Ok(self);
        }
        self.unpacked(|| self.reader_at(0)).map_err(|error| error.in_file(&self.name))
    }

    /// The file in UTF-8, if an editor saved it in UTF-16 or UTF-32.
    pub fn in_utf8(self) -> Result<Self> {
        if !self.head(8)?.contains(&0) {
            return Ok(self);
        }
        let bytes = self.head(WIDE_TEXT_BYTES)?;
        let mut input = Input { path: self.name.clone(), stored: bytes.len(), bytes };
        input.decode()?;
        Self::copy_of(&self.name, &input.bytes[..])
    }

    /// Makes the content the bytes on disk, even if they start as a compressed file does.
    pub fn take_as_stored(&mut self) {
        self.gzipped = false;
    }

    fn new(name: &Path, copy: Option<Arc<TemporaryName>>) -> Result<Self> {
        let store = Self { name: name.to_owned(), copy, size: 0, gzipped: false };
        let size = store.handle()?.metadata()?.len();
        let store = Self { size, ..store };
        match Codec::of(&store.head(16)?) {
            Some(Codec::Gzip) => Ok(Self { gzipped: true, ..store }),
            Some(codec) => store.unpacked(|| codec.decoder(store.reader_at(0)?)),
            None => Ok(store),
        }
    }

    /// The file as it is on disk.
    pub fn handle(&self) -> io::Result<File> {
        File::open(self.copy.as_ref().map_or(&*self.name, |copy| copy.path()))
    }

    /// The most bytes that the content can have.
    pub fn capacity(&self) -> u64 {
        self.size.saturating_mul(if self.gzipped { DEFLATE_RATIO } else { 1 })
    }

    /// The content from byte `offset` on.
    pub fn reader_at(&self, offset: u64) -> Result<Reader> {
        let mut file = BufReader::with_capacity(1 << 16, self.handle()?);
        if self.gzipped {
            return skipped(gunzipped(Box::new(file)), offset);
        }
        file.seek(SeekFrom::Start(offset.min(self.size)))?;
        Ok(Box::new(file))
    }

    /// The first `length` bytes of the content, or all of it if there are fewer.
    pub fn head(&self, length: usize) -> Result<Vec<u8>> {
        let mut head = Vec::new();
        let read = self.reader_at(0)?.take(length as u64).read_to_end(&mut head);
        read.map_err(|cause| damaged(format!("byte {}", head.len()), &cause))?;
        Ok(head)
    }
}

pub(super) fn gunzipped(packed: Reader) -> Reader {
    Box::new(BufReader::new(MultiGzDecoder::new(packed)))
}

/// `reader` after `count` more bytes, or at its end.
pub(super) fn skipped(mut reader: Reader, count: u64) -> Result<Reader> {
    let skip = io::copy(&mut reader.by_ref().take(count), &mut io::sink());
    skip.map_err(|cause| damaged(format!("before byte {count}"), &cause))?;
    Ok(reader)
}

/// The error for a failure to read at `place`.
pub(super) fn damaged(place: String, cause: &io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::UnexpectedEof => Error::parse(place, "the file ends early; it may be cut"),
        _ => Error::parse(place, format!("the data is damaged: {cause}")),
    }
}

/// The first bytes of a file or of standard input, unpacked. Nothing is taken from standard
/// input, and other pipes give no bytes, since they cannot be read twice.
pub(super) fn peek(path: &Path) -> io::Result<Vec<u8>> {
    let mut stored = Vec::new();
    if is_stdin(path) {
        stored.extend_from_slice(io::stdin().lock().fill_buf()?);
    } else if path.is_file() {
        File::open(path)?.take(1 << 13).read_to_end(&mut stored)?;
    }
    let Some(codec) = Codec::of(&stored) else { return Ok(stored) };
    let packed: Box<dyn BufRead> = match is_stdin(path) {
        true => Box::new(&stored[..]),
        false => Box::new(BufReader::new(File::open(path)?)),
    };
    let mut head = Vec::new();
    // The piece may end before these bytes do; what it gave so far is all that is wanted.
    if let Ok(decoder) = codec.decoder(packed) {
        let _ = decoder.take(1 << 10).read_to_end(&mut head);
    }
    Ok(head)
}

/// Makes `buffer` exactly `length` bytes long, with an error when memory runs out.
pub(super) fn resize(buffer: &mut Vec<u8>, length: usize) -> Result<()> {
    crate::primitives::arrays::reserve(buffer, length.saturating_sub(buffer.len()))?;
    buffer.resize(length, 0);
    Ok(())
}
