//! The ways in which a whole file may be compressed, and the limit on what it unpacks to.

use std::cell::Cell;
use std::io::{self, BufRead, Read};
use std::path::Path;

use super::ReadOptions;
use super::format::ENDINGS;
use crate::primitives::arrays::reserve;
use crate::progress::Progress;
use crate::{Error, Result};

/// How many bytes are unpacked between two checks of the limit.
const STEP: usize = 16 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Codec {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Codec {
    /// The codec of a file with this start, if it is compressed.
    pub fn of(head: &[u8]) -> Option<Self> {
        Some(match head {
            [0x1f, 0x8b, 0x08, ..] => Self::Gzip,
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', b'&', b'S', b'Y', ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, 0x45, 0x38, 0x50, 0x90, ..] => {
                Self::Bzip2
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Self::Xz,
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Self::Zstd,
            _ => return None,
        })
    }

    /// What all streams of `packed` unpack to, one after another.
    pub fn decoder<'a>(self, packed: Box<dyn BufRead + 'a>) -> Result<Box<dyn Read + 'a>> {
        Ok(match self {
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(packed)),
            #[cfg(feature = "compression")]
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
            #[cfg(feature = "compression")]
            Self::Xz => Box::new(lzma_rust2::XzReader::new(packed, true)),
            #[cfg(feature = "compression")]
            Self::Zstd => Box::new(zstd::Frames::new(packed)),
            #[cfg(not(feature = "compression"))]
            _ => {
                return Err(Error::unsupported(
                    "bzip2, xz and zstd need the feature `compression`",
                ));
            }
        })
    }

    /// Unpacks a file. The limit follows the share of the `stored` bytes that is consumed, so a large
    /// bomb is stopped as early as a small one.
    pub fn unpack(self, packed: &[u8], stored: usize, options: &ReadOptions) -> Result<Vec<u8>> {
        let rest = Cell::new(packed);
        let progress = Progress::current();
        let limit = || {
            let done = packed.len() - rest.get().len();
            progress.report("unpacking", done, packed.len())?;
            Ok(options.unpacked_limit((stored as f64 * done as f64 / packed.len() as f64) as usize))
        };
        let mut out = Vec::new();
        if self == Self::Gzip {
            while Self::of(rest.get()) == Some(Self::Gzip) {
                append(&mut flate2::bufread::GzDecoder::new(Watched(&rest)), &mut out, &limit)?;
            }
        } else {
            append(&mut self.decoder(Box::new(Watched(&rest)))?, &mut out, &limit)?;
        }
        // Tape archivers pad with zeros, which gzip itself accepts.
        if rest.get().iter().any(|&byte| byte != 0) {
            let place = format!("byte {}", packed.len() - rest.get().len());
            let name = format!("{self:?}").to_lowercase();
            return Err(Error::parse(place, format!("other data follows the {name} stream")));
        }
        out.shrink_to_fit();
        Ok(out)
    }
}

/// Bytes that a decoder takes while their owner sees how many are left.
struct Watched<'a>(&'a Cell<&'a [u8]>);

impl Read for Watched<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.0.get().read(into)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Watched<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.0.get())
    }

    fn consume(&mut self, count: usize) {
        self.0.set(&self.0.get()[count..]);
    }
}

/// Appends all that `stream` unpacks to, failing once `out` passes the current `limit`.
fn append(
    stream: &mut dyn Read,
    out: &mut Vec<u8>,
    limit: &dyn Fn() -> Result<usize>,
) -> Result<()> {
    loop {
        let step = out.len().clamp(1 << 12, STEP);
        // With no room to spare, the reader would grow it to look for more.
        reserve(out, step + 1)?;
        let got = (&mut *stream).take(step as u64).read_to_end(out).map_err(|cause| {
            let place = format!("byte {} of the unpacked data", out.len());
            Error::parse(place, format!("the compressed data is cut or damaged ({cause})"))
        })?;
        let limit = limit()?;
        if out.len() > limit {
            return Err(too_large(limit));
        }
        if got < step {
            return Ok(());
        }
    }
}

/// All of an archive's member, if that and the bytes of `earlier` members are within the `limit`.
#[cfg(feature = "npy")]
pub(crate) fn read_limited(mut member: impl Read, earlier: usize, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match append(&mut member, &mut bytes, &|| Ok(limit.saturating_sub(earlier))) {
        Err(Error::Limit(_)) => Err(too_large(limit)),
        read => read.map(|()| bytes),
    }
}

/// Fails if a name to be written asks for a compression that is only read.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    let ending = path.extension().unwrap_or_default();
    match ENDINGS[1..].iter().find(|known| ending.eq_ignore_ascii_case(known)) {
        Some(ending) => {
            let cause =
                format!(".{ending} is read but not written; end the name in .gz to compress");
            Err(Error::unsupported(cause).in_file(path))
        }
        None => Ok(()),
    }
}

#[cfg(feature = "compression")]
mod zstd {
    use std::io::{self, BufRead, Read};

    use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
    use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

    /// All frames of a file, each checked against its checksum. The crate's own reader stops after one.
    pub(super) struct Frames<R> {
        packed: R,
        decoder: FrameDecoder,
        is_in_frame: bool,
    }

    impl<R: BufRead> Frames<R> {
        pub fn new(packed: R) -> Self {
            Self { packed, decoder: FrameDecoder::new(), is_in_frame: false }
        }

        fn start_frame(&mut self) -> io::Result<()> {
            match self.decoder.reset(&mut self.packed) {
                Ok(()) => self.is_in_frame = true,
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                    length,
                    ..
                })) => {
                    let length = u64::from(length);
                    if io::copy(&mut self.packed.by_ref().take(length), &mut io::sink())? < length {
                        return Err(io::ErrorKind::UnexpectedEof.into());
                    }
                }
                Err(cause) => return Err(io::Error::other(cause)),
            }
            Ok(())
        }
    }

    impl<R: BufRead> Read for Frames<R> {
        fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
            loop {
                if !self.is_in_frame {
                    if self.packed.fill_buf()?.is_empty() {
                        return Ok(0);
                    }
                    self.start_frame()?;
                } else if self.decoder.can_collect() > 0 {
                    return self.decoder.read(into);
                } else if !self.decoder.is_finished() {
                    let strategy = BlockDecodingStrategy::UptoBlocks(1);
                    self.decoder
                        .decode_blocks(&mut self.packed, strategy)
                        .map_err(io::Error::other)?;
                } else {
                    let stated = self.decoder.get_checksum_from_data();
                    if stated.is_some() && stated != self.decoder.get_calculated_checksum() {
                        return Err(io::Error::other("the checksum does not match"));
                    }
                    self.is_in_frame = false;
                }
            }
        }
    }
}

/// The error for compressed data that unpacks to more than `limit` bytes.
pub(crate) fn too_large(limit: usize) -> Error {
    Error::limit(format!(
        "the compressed data unpacks to more than the limit of {limit} bytes; \
         if the file is genuine, raise the limit with --max-unpacked"
    ))
}
