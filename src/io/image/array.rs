//! Voxels that follow one another in a file, as NIfTI, NRRD, MetaImage, NumPy and raw volumes keep them.

use std::io::{self, BufRead, Read};
use std::ops::Range;

use flate2::bufread::ZlibDecoder;

use super::axes::{Volume, swap_bytes};
use super::store::{
    DEFLATE_RATIO, LONGEST_SKIP, Reader, Store, damaged, gunzipped, resize, skipped,
};
use crate::image::Source;
use crate::io::text::{parse_float, quoted};
use crate::{Error, Result};

/// How the voxels are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Raw,
    Gzip,
    Zlib,
    /// Decimal numbers, which are read as `f64`.
    Text,
    /// Two hexadecimal digits to a byte.
    Hex,
}

/// A file, and where its voxels start.
pub(super) struct Part {
    store: Store,
    pub start: u64,
    /// In a gzip stream that begins at `start`, the bytes before the voxels.
    pub unpacked_start: u64,
}

impl Part {
    pub fn at(store: Store, start: u64) -> Self {
        Self { store, start, unpacked_start: 0 }
    }

    /// The bytes that the file encodes, from `within` on.
    fn open(&self, encoding: Encoding, within: u64) -> Result<Reader> {
        let from = |place| self.store.reader_at(self.start + place);
        match encoding {
            Encoding::Raw => from(within),
            Encoding::Gzip => skipped(gunzipped(from(0)?), self.unpacked_start + within),
            Encoding::Zlib => {
                skipped(Box::new(io::BufReader::new(ZlibDecoder::new(from(0)?))), within)
            }
            Encoding::Text | Encoding::Hex => {
                let digits = Digits { text: from(0)?, hex: encoding == Encoding::Hex };
                skipped(Box::new(io::BufReader::new(digits)), within)
            }
        }
    }

    /// Whether any place is reached at once, and the size on disk is that of the voxels.
    fn is_plain(&self, encoding: Encoding) -> bool {
        encoding == Encoding::Raw && !self.store.gzipped
    }

    /// Passes over all but the last `bytes` that the file encodes.
    pub fn keep_last(&mut self, encoding: Encoding, bytes: u64) -> Result<()> {
        let length = if self.is_plain(encoding) {
            self.store.size.saturating_sub(self.start)
        } else {
            let mut reader = self.open(encoding, 0)?.take(bytes + LONGEST_SKIP);
            io::copy(&mut reader, &mut io::sink()).map_err(|cause| {
                damaged("the compressed stream".into(), &cause).in_file(&self.store.name)
            })?
        };
        self.skip(encoding, length.saturating_sub(bytes));
        Ok(())
    }

    /// Passes over the first `bytes` of the file, or of what it unpacks to.
    pub fn skip(&mut self, encoding: Encoding, bytes: u64) {
        match encoding {
            Encoding::Gzip => self.unpacked_start = bytes,
            _ => self.start = self.start.saturating_add(bytes),
        }
    }
}

/// One volume of an array, which lies in one file or in equal parts in several.
pub(super) struct Array {
    parts: Vec<Part>,
    encoding: Encoding,
    volume: Volume,
    swap: bool,
    /// The bytes that may follow the array, such as a line end.
    slack: u64,
    /// The open part, and the place in the array that it is at.
    cursor: Option<(Reader, u64)>,
    buffer: Vec<u8>,
    /// A slice with the other channels between its voxels.
    span: Vec<u8>,
}

impl Array {
    /// Checks that the files can hold the array, before anything is allocated for it. Unless the
    /// size must be `exact`, less than a row may follow it.
    pub fn new(
        parts: Vec<Part>,
        encoding: Encoding,
        volume: Volume,
        big_endian: bool,
        exact: bool,
    ) -> Result<Self> {
        let row = volume.layout.raster().width * volume.layout.sample.size();
        let array = Self {
            parts,
            encoding,
            volume,
            swap: big_endian != cfg!(target_endian = "big") && encoding != Encoding::Text,
            slack: if exact || encoding == Encoding::Text { 0 } else { row as u64 - 1 },
            cursor: None,
            buffer: Vec::new(),
            span: Vec::new(),
        };
        array.parts.iter().try_for_each(|part| array.check_size(part))?;
        Ok(array)
    }

    fn part_bytes(&self) -> u64 {
        self.volume.array_bytes / self.parts.len() as u64
    }

    /// The whole array, in words.
    fn content(&self) -> String {
        match self.volume.array_bytes / self.volume.layout.bytes() {
            1 => self.volume.layout.to_string(),
            volumes => format!("{volumes} volumes of {}", self.volume.layout),
        }
    }

    fn check_size(&self, part: &Part) -> Result<()> {
        let Part { store, start, unpacked_start } = part;
        if *unpacked_start.max(if store.gzipped { start } else { &0 }) > LONGEST_SKIP {
            let cause = format!(
                "the voxels start past the limit of {LONGEST_SKIP} bytes into a gzip stream"
            );
            return Err(Error::limit(cause).in_file(&store.name));
        }
        let stored = store.capacity().saturating_sub(*start);
        let needed = self.part_bytes();
        let plain = part.is_plain(self.encoding);
        let room = match self.encoding {
            Encoding::Raw => stored,
            Encoding::Gzip | Encoding::Zlib => stored.saturating_mul(DEFLATE_RATIO),
            Encoding::Text => stored.div_ceil(2).saturating_mul(8),
            Encoding::Hex => stored / 2,
        };
        // One layer of deflate is all that a genuine file gains from.
        let room = room.min(store.size.saturating_mul(4 * DEFLATE_RATIO));
        if needed <= room && !(plain && room - needed > self.slack) {
            return Ok(());
        }
        let found =
            if plain { format!("holds {room}") } else { "is too small for that".to_owned() };
        let verdict = if room < needed {
            "it is cut, or the shape is wrong"
        } else {
            "the shape or the type is wrong"
        };
        let cause =
            format!("{} need {needed} bytes here, but the file {found}; {verdict}", self.content());
        Err(Error::parse(format!("byte {start}"), cause).in_file(&store.name))
    }

    /// Fills `bytes` from `place` in the array. They belong to this `slice`.
    fn fill(&mut self, mut place: u64, mut bytes: &mut [u8], slice: usize) -> Result<()> {
        let size = self.part_bytes();
        while !bytes.is_empty() {
            let part = (place / size) as usize;
            let (own, later) =
                bytes.split_at_mut((size - place % size).min(bytes.len() as u64) as usize);
            let end = place + own.len() as u64;
            let mut read = || {
                let mut reader = self.reader_at(place)?;
                reader.read_exact(own).map_err(|cause| {
                    damaged(
                        format!("slice {} of {}", slice + 1, self.volume.layout.slices()),
                        &cause,
                    )
                })?;
                let is_last = later.is_empty() && slice + 1 == self.volume.layout.slices();
                if is_last || end.is_multiple_of(size) {
                    return self.check_rest(
                        &self.parts[part],
                        reader,
                        end.next_multiple_of(size) - end,
                    );
                }
                self.cursor = Some((reader, end));
                Ok(())
            };
            read().map_err(|error| error.in_file(&self.parts[part].store.name))?;
            place = end;
            bytes = later;
        }
        Ok(())
    }

    fn reader_at(&mut self, place: u64) -> Result<Reader> {
        let size = self.part_bytes();
        let part = &self.parts[(place / size) as usize];
        match self.cursor.take().filter(|&(_, at)| at <= place && at / size == place / size) {
            Some((reader, at)) if at == place => Ok(reader),
            Some((reader, at)) if !part.is_plain(self.encoding) => skipped(reader, place - at),
            _ => part.open(self.encoding, place % size),
        }
    }

    /// Checks that a part ends `rest` bytes on. That also verifies the checksum of a compressed stream.
    fn check_rest(&self, part: &Part, reader: Reader, rest: u64) -> Result<()> {
        if part.is_plain(self.encoding) {
            return Ok(());
        }
        let here = || "after the last slice".to_owned();
        let found = io::copy(&mut reader.take(rest + self.slack + 1), &mut io::sink());
        match found.map_err(|cause| damaged(here(), &cause))?.checked_sub(rest) {
            None => Err(damaged(here(), &io::ErrorKind::UnexpectedEof.into())),
            Some(excess) if excess <= self.slack => Ok(()),
            Some(_) => Err(Error::parse(
                here(),
                format!("more data follows the {}; the shape or the type is wrong", self.content()),
            )),
        }
    }
}

impl Source for Array {
    fn read(&mut self, slices: Range<usize>) -> Result<&[u8]> {
        let volume = self.volume;
        let size = volume.layout.slice_bytes();
        let is_dense = volume.span() == size as u64;
        let mut buffer = std::mem::take(&mut self.buffer);
        let mut span = std::mem::take(&mut self.span);
        resize(&mut buffer, slices.len() * size)?;
        resize(&mut span, if is_dense { 0 } else { volume.span() as usize })?;
        for (slice, voxels) in slices.zip(buffer.chunks_mut(size)) {
            let place = volume.start + slice as u64 * volume.strides[2];
            if is_dense {
                self.fill(place, voxels, slice)?;
            } else {
                self.fill(place, &mut span, slice)?;
                volume.gather(&span, voxels);
            }
        }
        if self.swap {
            swap_bytes(&mut buffer, volume.layout.sample.size());
        }
        self.span = span;
        self.buffer = buffer;
        Ok(&self.buffer)
    }
}

/// Text as the bytes that it spells. It must be read through a buffer of 8 bytes or more.
struct Digits {
    text: Reader,
    hex: bool,
}

impl Digits {
    /// The next word, or its first `limit` bytes. It is empty at the end of the text.
    fn word(&mut self, word: &mut Vec<u8>, limit: usize) -> io::Result<()> {
        word.clear();
        while word.len() < limit {
            let Some(&byte) = self.text.fill_buf()?.first() else { break };
            self.text.consume(1);
            if !byte.is_ascii_whitespace() && byte != b',' {
                word.push(byte);
            } else if !word.is_empty() && !self.hex {
                break;
            }
        }
        Ok(())
    }
}

impl Read for Digits {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let (size, limit) = if self.hex { (1, 2) } else { (8, 1 << 10) };
        let mut word = Vec::new();
        let mut filled = 0;
        for number in out.chunks_exact_mut(size) {
            self.word(&mut word, limit)?;
            let digit = |byte: u8| char::from(byte).to_digit(16);
            let parsed = match word[..] {
                [] => break,
                [high, low] if self.hex => {
                    digit(high).zip(digit(low)).map(|(h, l)| number[0] = (16 * h + l) as u8)
                }
                _ if self.hex || word.len() == limit => None,
                _ => parse_float(&word).map(|value| number.copy_from_slice(&value.to_ne_bytes())),
            };
            parsed.ok_or_else(|| io::Error::other(format!("{} is not a number", quoted(&word))))?;
            filled += size;
        }
        Ok(filled)
    }
}
