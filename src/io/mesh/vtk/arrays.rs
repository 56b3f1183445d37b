//! The values of the arrays in a VTK XML file: text, base64 or raw, inline or appended, and perhaps compressed.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::Read;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::attributes::unpack_bits;
use super::base64_blocks::decoded_after;
use super::document::{Document, Tag};
use crate::field::Values;
use crate::io::cause::Cause;
use crate::io::compression::too_large;
use crate::io::text::{Endian, Integers, Scalar, Tokens, first_not_finite, quoted};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::progress::Progress;
use crate::{Error, Result, parallel};

/// Unpacks one block into exactly the space given.
type Unpacker = fn(&[u8], &mut [u8]) -> Option<()>;

pub(super) struct Arrays<'a> {
    document: &'a Document<'a>,
    /// What follows the underscore of `AppendedData`.
    appended: &'a [u8],
    endian: Endian,
    /// The type of the lengths that precede binary data.
    header: Scalar,
    unpacker: Option<Unpacker>,
    /// The most bytes that all arrays together may take, and how many they have taken.
    limit: usize,
    taken: Cell<usize>,
}

impl<'a> Arrays<'a> {
    pub fn new(document: &'a Document<'a>, appended: &'a [u8], limit: usize) -> Result<Self> {
        let root = &document.root;
        let unpacker: Option<Unpacker> =
            match root.get("compressor").unwrap_or("").to_ascii_lowercase().as_str() {
                "" => None,
                "vtkzlibdatacompressor" => {
                    Some(|packed, out| fill(flate2::bufread::ZlibDecoder::new(packed), out))
                }
                "vtklz4datacompressor" => Some(|packed, out| {
                    (lz4_flex::block::decompress_into(packed, out).ok()? == out.len()).then_some(())
                }),
                "vtklzmadatacompressor" => Some(unpack_xz),
                other => {
                    return Err(document.error(
                        root.offset,
                        format!("the compressor {} is not supported", quoted(other.as_bytes())),
                    ));
                }
            };
        let endian = if root.has("byte_order", "BigEndian") { Endian::Big } else { Endian::Little };
        let header = if root.has("header_type", "UInt64") { Scalar::U64 } else { Scalar::U32 };
        Ok(Self { document, appended, endian, header, unpacker, limit, taken: Cell::new(0) })
    }

    /// An error about an array.
    pub fn error(&self, array: &Tag, cause: impl std::fmt::Display) -> Error {
        let name = array.get("Name").unwrap_or(&array.parent);
        self.document.error(array.offset, format!("the array {}: {cause}", quoted(name.as_bytes())))
    }

    /// All values of an array of finite numbers.
    pub fn coordinates(&self, array: &Tag) -> Result<Vec<f64>> {
        let Some((bytes, scalar)) = self.binary(array)? else {
            return self.parse(array, Tokens::coordinate);
        };
        let values = scalar.reals(&bytes, self.endian)?;
        match first_not_finite(&values) {
            Some(bad) => Err(self
                .error(array, format!("a coordinate of point {} is not a finite number", bad / 3))),
            None => Ok(values),
        }
    }

    /// All values of an array of integers, which must be `count` if that is known.
    pub fn integers(&self, array: &Tag, count: Option<usize>) -> Result<Integers<'a>> {
        let values = match self.binary(array)? {
            Some((bytes, scalar)) => Integers::Binary(bytes, scalar, self.endian),
            None => Integers::Parsed(self.parse(array, |tokens| tokens.integer("an integer"))?),
        };
        match count.filter(|&count| count != values.len()) {
            Some(count) => Err(self.error(
                array,
                format!("it holds {} values, but the header promises {count}", values.len()),
            )),
            None => Ok(values),
        }
    }

    /// All values of an array in their own type, unless they are no numbers. Bits become bytes, of
    /// which there are at most `bits`.
    pub fn values(&self, array: &Tag, bits: usize) -> Result<Option<Values>> {
        let is_bits = array.has("type", "Bit");
        let Some(scalar) = scalar_of(array) else { return Ok(None) };
        Ok(Some(match self.binary(array)? {
            Some((bytes, _)) if is_bits => unpack_bits(&bytes, bits)?,
            Some((bytes, _)) => Values::decode(&bytes, scalar, self.endian)?,
            None => {
                let mut values = Values::of(scalar);
                self.text_of(array).records_up_to(usize::MAX, &mut values, |tokens, values| {
                    tokens.push_value(values, scalar).map(|()| true)
                })?;
                values
            }
        }))
    }

    fn text_of(&self, array: &Tag) -> Tokens<'a> {
        let mut tokens = Tokens::new(&self.document.text.as_bytes()[..array.text.end]).free();
        tokens.seek(array.text.start);
        tokens
    }

    fn parse<T: Copy + Send>(
        &self,
        array: &Tag,
        next: impl Fn(&mut Tokens<'a>) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut values = Vec::new();
        self.text_of(array).records_up_to(usize::MAX, &mut values, |tokens, values| {
            values.try_push(next(tokens)?).map(|()| true)
        })?;
        Ok(values)
    }

    /// The bytes and the type of an array, unless it is text.
    fn binary(&self, array: &Tag) -> Result<Option<(Cow<'a, [u8]>, Scalar)>> {
        let mut stream = if array.has("format", "binary") {
            Stream {
                rest: &self.document.text.as_bytes()[array.text.clone()],
                base64: true,
                spare: Vec::new(),
            }
        } else if array.has("format", "appended") {
            let rest = self
                .document
                .count(array, "offset")?
                .and_then(|offset| self.appended.get(offset..));
            let rest = rest.ok_or_else(|| {
                self.error(array, "its offset is not inside the appended data; the file may be cut")
            })?;
            Stream {
                rest,
                base64: self
                    .document
                    .appended
                    .as_ref()
                    .is_some_and(|tag| tag.has("encoding", "base64")),
                spare: Vec::new(),
            }
        } else {
            return Ok(None);
        };
        let scalar =
            scalar_of(array).ok_or_else(|| self.error(array, "its type is not a number"))?;
        let fault = |cause: Cause| cause.placed(|fault| self.error(array, fault));
        let bytes = match self.unpacker {
            _ if array.has("format", "binary") && array.text.is_empty() => Cow::default(),
            Some(unpacker) => self.unpack(array, &mut stream, unpacker)?.into(),
            None => {
                let length = self.lengths(&mut stream, 1).map_err(fault)?[0];
                let bytes = stream.take(length).map_err(fault)?;
                self.spend(array, length)?;
                bytes
            }
        };
        if !bytes.len().is_multiple_of(scalar.size()) {
            return Err(self.error(
                array,
                format!("its {} bytes are not a whole number of values", bytes.len()),
            ));
        }
        Ok(Some((bytes, scalar)))
    }

    /// Plain arrays count too, since any number of them may point at the same appended bytes.
    fn spend(&self, array: &Tag, bytes: usize) -> Result<()> {
        self.taken.set(self.taken.get().saturating_add(bytes));
        let limit = self.limit.max(self.document.text.len() + self.appended.len());
        if self.taken.get() > limit { Err(self.error(array, too_large(limit))) } else { Ok(()) }
    }

    fn lengths(&self, stream: &mut Stream, count: usize) -> Result<Vec<usize>, Cause> {
        let bytes = stream.take(count.saturating_mul(self.header.size()))?;
        let mut lengths = Vec::new();
        Integers::Binary(bytes, self.header, self.endian).copy_to(0..count, &mut lengths);
        Ok(lengths)
    }

    /// The header gives the number of blocks, their size, that of the last if it is short, and each one's packed size.
    fn unpack(&self, array: &Tag, stream: &mut Stream, unpacker: Unpacker) -> Result<Vec<u8>> {
        let fault = |cause: Cause| cause.placed(|fault| self.error(array, fault));
        let blocks = self.lengths(stream, 1).map_err(fault)?[0];
        if blocks == 0 {
            return Ok(Vec::new());
        }
        let header = self.lengths(stream, blocks.saturating_add(2)).map_err(fault)?;
        let size = header[0];
        let last = if header[1] == 0 { header[0] } else { header[1] };
        let lengths = &header[2..];
        let packed = stream
            .take(lengths.iter().fold(0, |sum, &length| length.saturating_add(sum)))
            .map_err(fault)?;
        let total = (blocks - 1).saturating_mul(size).saturating_add(last);
        self.spend(array, total)?;
        Progress::current().report("unpacking", array.offset, self.document.text.len())?;

        let mut bytes = arrays::zeroed(total)?;
        let outs = parallel::split(
            &mut bytes,
            (1..=blocks).map(|block| if block == blocks { last } else { size }),
        );
        let mut rest = &packed[..];
        let jobs: Vec<_> =
            lengths.iter().filter_map(|&length| rest.split_off(..length)).zip(outs).collect();
        let sound = parallel::map(jobs, |(packed, out)| unpacker(packed, out).is_some());
        match sound.iter().position(|sound| !sound) {
            Some(block) => Err(self.error(array, format!(
                "compressed block {block} is damaged, or not of the size that its header promises"
            ))),
            None => Ok(bytes),
        }
    }
}

const TYPES: [(&str, Scalar); 11] = [
    ("Int8", Scalar::I8),
    ("UInt8", Scalar::U8),
    ("Int16", Scalar::I16),
    ("UInt16", Scalar::U16),
    ("Int32", Scalar::I32),
    ("UInt32", Scalar::U32),
    ("Int64", Scalar::I64),
    ("UInt64", Scalar::U64),
    ("Float32", Scalar::F32),
    ("Float64", Scalar::F64),
    ("Bit", Scalar::U8),
];

pub(super) fn scalar_of(array: &Tag) -> Option<Scalar> {
    TYPES.iter().find(|known| array.has("type", known.0)).map(|known| known.1)
}

pub(super) fn type_name(scalar: Scalar) -> &'static str {
    TYPES.iter().find(|known| known.1 == scalar).map_or("", |known| known.0)
}

/// Fills `out`, and checks that `stream` then ends.
fn fill(mut stream: impl Read, out: &mut [u8]) -> Option<()> {
    stream.read_exact(out).ok()?;
    (stream.read(&mut [0]).ok()? == 0).then_some(())
}

/// VTK writes an `.xz` stream of one LZMA2 block. Its headers are passed over, so that the size of
/// the dictionary follows from the output and not from the file.
fn unpack_xz(packed: &[u8], out: &mut [u8]) -> Option<()> {
    const CRC32: u8 = 1;
    let block = packed.strip_prefix(b"\xfd7zXZ\0")?.get(6..)?;
    let mut data = block.get(4 * (usize::from(*block.first()?) + 1)..)?;
    let dictionary = u32::try_from(out.len().clamp(4096, 1 << 26)).ok()?;
    fill(lzma_rust2::Lzma2Reader::new(&mut data, dictionary, None), out)?;
    let mut check = flate2::Crc::new();
    check.update(out);
    let stored = block.get((block.len() - data.len()).next_multiple_of(4)..)?;
    (packed[7] != CRC32 || stored.starts_with(&check.sum().to_le_bytes())).then_some(())
}

/// Binary data, raw or in base64. Writers encode a header either apart from its data or with it.
struct Stream<'a> {
    rest: &'a [u8],
    base64: bool,
    /// The bytes that were decoded beyond the last request.
    spare: Vec<u8>,
}

impl<'a> Stream<'a> {
    fn take(&mut self, length: usize) -> Result<Cow<'a, [u8]>, Cause> {
        let cut = || {
            format!("its header promises {length} bytes, which are not there; the file may be cut")
        };
        if !self.base64 {
            return self.rest.split_off(..length).map(Cow::Borrowed).ok_or_else(|| cut().into());
        }
        let mut bytes = std::mem::take(&mut self.spare);
        while bytes.len() < length {
            self.rest = self.rest.trim_ascii_start();
            let wanted = (length - bytes.len()).div_ceil(3).saturating_mul(4);
            let mut letters = Cow::Borrowed(self.rest.get(..wanted).ok_or_else(cut)?);
            if let Some(all) = decoded_after(&bytes, &letters) {
                bytes = all;
                self.rest = &self.rest[wanted..];
                continue;
            }
            let mut used = wanted;
            if memchr::memchr3(b'\n', b'\r', b' ', &letters).is_some() {
                let mut kept = self
                    .rest
                    .iter()
                    .enumerate()
                    .filter(|(_, letter)| !letter.is_ascii_whitespace())
                    .take(wanted);
                letters = kept.clone().map(|(_, &letter)| letter).try_vec()?.into();
                used = kept.nth(wanted - 1).ok_or_else(cut)?.0 + 1;
            }
            arrays::reserve(&mut bytes, wanted / 4 * 3)?;
            BASE64_STANDARD
                .decode_vec(&letters, &mut bytes)
                .map_err(|cause| format!("its base64 is damaged or cut ({cause})"))?;
            self.rest = &self.rest[used..];
        }
        self.spare = bytes.split_off(length);
        Ok(bytes.into())
    }
}
