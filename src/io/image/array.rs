//! Voxels that follow one another in a file, as NIfTI, NRRD, NumPy and raw volumes keep them.

use std::io::{self, BufRead, Read};
use std::ops::Range;

use super::store::{
    DEFLATE_RATIO, LONGEST_SKIP, Reader, Store, damaged, gunzipped, resize, skipped,
};
use crate::image::{Layout, Source};
use crate::io::text::{parse_float, quoted};
use crate::{Error, Result};

/// How the voxels are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Raw,
    Gzip,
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
            Encoding::Text | Encoding::Hex => {
                let digits = Digits { text: from(0)?, hex: encoding == Encoding::Hex };
                skipped(Box::new(io::BufReader::new(digits)), within)
            }
        }
    }

    /// How many bytes the file encodes. Compressed ones are counted up to `limit` only.
    pub fn length(&self, encoding: Encoding, limit: u64) -> Result<u64> {
        if encoding == Encoding::Raw && !self.store.gzipped {
            return Ok(self.store.size.saturating_sub(self.start));
        }
        let count = io::copy(&mut self.open(encoding, 0)?.take(limit), &mut io::sink());
        count.map_err(|cause| damaged("the gzip stream".into(), &cause).in_file(&self.store.name))
    }
}

/// An array in one file, or in equal parts in several.
pub(super) struct Array {
    parts: Vec<Part>,
    encoding: Encoding,
    layout: Layout,
    swap: bool,
    /// The bytes that may follow the voxels, such as a line end.
    slack: u64,
    /// The open part, and the place in the array that it is at.
    cursor: Option<(Reader, u64)>,
    buffer: Vec<u8>,
}

impl Array {
    /// Checks that the files can hold the voxels, before anything is allocated for them. Unless the
    /// size must be `exact`, less than a row may follow the voxels.
    pub fn new(
        parts: Vec<Part>,
        encoding: Encoding,
        layout: Layout,
        big_endian: bool,
        exact: bool,
    ) -> Result<Self> {
        let swap = big_endian != cfg!(target_endian = "big") && encoding != Encoding::Text;
        let slack =
            if exact { 0 } else { (layout.raster().width * layout.sample.size() - 1) as u64 };
        let array = Self { parts, encoding, layout, swap, slack, cursor: None, buffer: Vec::new() };
        array.parts.iter().try_for_each(|part| array.check_size(part))?;
        Ok(array)
    }

    fn part_bytes(&self) -> u64 {
        self.layout.bytes() / self.parts.len() as u64
    }

    fn check_size(&self, part: &Part) -> Result<()> {
        let (store, start) = (&part.store, part.start);
        if part.unpacked_start.max(if store.gzipped { start } else { 0 }) > LONGEST_SKIP {
            let cause = format!(
                "the voxels start past the limit of {LONGEST_SKIP} bytes into a gzip stream"
            );
            return Err(Error::limit(cause).in_file(&store.name));
        }
        let (stored, needed) = (store.capacity().saturating_sub(start), self.part_bytes());
        let (room, plain) = match self.encoding {
            Encoding::Raw => (stored, !store.gzipped),
            Encoding::Gzip => (stored.saturating_mul(DEFLATE_RATIO), false),
            Encoding::Text => (stored.div_ceil(2).saturating_mul(8), false),
            Encoding::Hex => (stored / 2, false),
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
            format!("{} need {needed} bytes here, but the file {found}; {verdict}", self.layout);
        Err(Error::parse(format!("byte {start}"), cause).in_file(&store.name))
    }

    /// Fills `bytes`, which lie in one part, from `place` in the array.
    fn fill(&mut self, place: u64, bytes: &mut [u8]) -> Result<()> {
        let (size, slice) = (self.part_bytes(), self.layout.slice_bytes() as u64);
        let mut reader = match self.cursor.take() {
            Some((reader, at)) if at == place => reader,
            _ => self.parts[(place / size) as usize].open(self.encoding, place % size)?,
        };
        let mut at = place;
        for piece in bytes.chunks_mut(slice as usize) {
            let here = || format!("slice {} of {}", at / slice + 1, self.layout.slices());
            reader.read_exact(piece).map_err(|cause| damaged(here(), &cause))?;
            at += piece.len() as u64;
        }
        if !at.is_multiple_of(size) {
            self.cursor = Some((reader, at));
            return Ok(());
        }
        // Reading on to the end also verifies the checksum of a gzip stream.
        let slack = if self.encoding == Encoding::Text { 0 } else { self.slack };
        let here = || "after the last slice".to_owned();
        match io::copy(&mut reader.take(slack + 1), &mut io::sink())
            .map_err(|cause| damaged(here(), &cause))?
        {
            excess if excess <= slack => Ok(()),
            _ => Err(Error::parse(
                here(),
                format!("more data follows the {}; the shape or the type is wrong", self.layout),
            )),
        }
    }
}

impl Source for Array {
    fn read(&mut self, slices: Range<usize>) -> Result<&[u8]> {
        let (mut buffer, size) = (std::mem::take(&mut self.buffer), self.part_bytes());
        resize(&mut buffer, slices.len() * self.layout.slice_bytes())?;
        let (mut place, mut rest) =
            (slices.start as u64 * self.layout.slice_bytes() as u64, &mut buffer[..]);
        while !rest.is_empty() {
            let (bytes, after) =
                rest.split_at_mut((size - place % size).min(rest.len() as u64) as usize);
            self.fill(place, bytes)
                .map_err(|error| error.in_file(&self.parts[(place / size) as usize].store.name))?;
            (place, rest) = (place + bytes.len() as u64, after);
        }
        match self.layout.sample.size() {
            2 if self.swap => reverse_each::<2>(&mut buffer),
            4 if self.swap => reverse_each::<4>(&mut buffer),
            8 if self.swap => reverse_each::<8>(&mut buffer),
            _ => {}
        }
        self.buffer = buffer;
        Ok(&self.buffer)
    }
}

fn reverse_each<const N: usize>(bytes: &mut [u8]) {
    bytes.as_chunks_mut::<N>().0.iter_mut().for_each(|number| number.reverse());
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
        let (mut word, mut filled) = (Vec::new(), 0);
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
