//! The data elements of a DICOM file up to its pixels (PS3.5 section 7, PS3.10 section 7).
//!
//! The walk is flat: it enters sequences without recursion and skips values without allocating, so
//! neither deep nesting nor a false length can hurt.

use std::io::{self, Read};

use super::super::store::{Reader, Store, damaged};
use crate::io::text::{parse_float, quoted};
use crate::{Error, Result};

/// A tag, as its group and element in one number, and its name in messages.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Tag(u32, &'static str);

macro_rules! tags {
    ($($name:ident = $number:literal $text:literal,)*) => {
        $(pub(super) const $name: Tag = Tag($number, $text);)*
        const WANTED: &[u32] = &[$($number),*];
    };
}

tags! {
    SYNTAX = 0x0002_0010 "Transfer Syntax UID",
    THICKNESS = 0x0018_0050 "Slice Thickness",
    SLICE_SPACING = 0x0018_0088 "Spacing Between Slices",
    SERIES = 0x0020_000e "Series Instance UID",
    INSTANCE = 0x0020_0013 "Instance Number",
    POSITION = 0x0020_0032 "Image Position (Patient)",
    ORIENTATION = 0x0020_0037 "Image Orientation (Patient)",
    CHANNELS = 0x0028_0002 "Samples per Pixel",
    FRAMES = 0x0028_0008 "Number of Frames",
    ROWS = 0x0028_0010 "Rows",
    COLUMNS = 0x0028_0011 "Columns",
    SPACING = 0x0028_0030 "Pixel Spacing",
    BITS_ALLOCATED = 0x0028_0100 "Bits Allocated",
    BITS_STORED = 0x0028_0101 "Bits Stored",
    HIGH_BIT = 0x0028_0102 "High Bit",
    SIGNED = 0x0028_0103 "Pixel Representation",
    INTERCEPT = 0x0028_1052 "Rescale Intercept",
    SLOPE = 0x0028_1053 "Rescale Slope",
}

const PIXELS: u32 = 0x7fe0_0010;
const UNDEFINED: u32 = u32::MAX;
/// The sequences in which a file of several frames keeps their places and scaling.
const FUNCTIONAL_GROUPS: [u32; 6] =
    [0x5200_9229, 0x5200_9230, 0x0020_9113, 0x0020_9116, 0x0028_9110, 0x0028_9145];
/// The value representations whose length takes 32 bits.
const LONG: [&[u8; 2]; 13] =
    [b"OB", b"OD", b"OF", b"OL", b"OV", b"OW", b"SQ", b"SV", b"UC", b"UN", b"UR", b"UT", b"UV"];
const HEADER_BYTES: u64 = 256 << 20;
const VALUES: usize = 1 << 20;

pub(super) struct Elements {
    /// The wanted values, in the order of the file.
    values: Vec<(u32, Vec<u8>)>,
    pub big_endian: bool,
    /// The place and the length of the pixel data.
    pub pixels: Option<(u64, u64)>,
}

/// A place in the file, and the way that elements are written there.
struct Walk {
    reader: Reader,
    place: u64,
    explicit: bool,
    big_endian: bool,
}

impl Walk {
    fn bytes<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.reader.read_exact(&mut bytes)?;
        self.place += N as u64;
        Ok(bytes)
    }

    fn number<const N: usize>(&self, mut bytes: [u8; N]) -> u32 {
        if !self.big_endian {
            bytes.reverse();
        }
        bytes.iter().fold(0, |number, &byte| number << 8 | u32::from(byte))
    }

    /// The tag, the value representation if it is given, and the length of the next element.
    fn header(&mut self, [a, b, c, d]: [u8; 4], explicit: bool) -> io::Result<(u32, [u8; 2], u32)> {
        let tag = self.number([a, b]) << 16 | self.number([c, d]);
        let rest @ [v, r, e, f] = self.bytes()?;
        Ok(if !explicit || tag >> 16 == 0xfffe {
            (tag, [0; 2], self.number(rest))
        } else if LONG.contains(&&[v, r]) {
            let length = self.bytes::<4>()?;
            (tag, [v, r], self.number(length))
        } else {
            (tag, [v, r], self.number([e, f]))
        })
    }

    fn copy(&mut self, length: u32, sink: &mut impl io::Write) -> io::Result<()> {
        self.place += u64::from(length);
        match io::copy(&mut self.reader.by_ref().take(length.into()), sink)? == u64::from(length) {
            true => Ok(()),
            false => Err(io::ErrorKind::UnexpectedEof.into()),
        }
    }
}

impl Elements {
    pub fn read(file: &Store) -> Result<Self> {
        // Old files lack the preamble and the meta group, and start with group 8 in implicit VR.
        let start = match file.head(132)?[..] {
            [.., b'D', b'I', b'C', b'M'] => 132,
            [2 | 8, 0, ..] => 0,
            _ => return Err(Error::parse("byte 128", "a DICOM file has `DICM` here")),
        };
        let mut walk = Walk {
            reader: file.reader_at(start)?,
            place: start,
            explicit: true,
            big_endian: false,
        };
        let mut elements = Self { values: Vec::new(), big_endian: false, pixels: None };
        // The depth inside sequences of undefined length whose content is of no interest, and the
        // depth at which one of unknown type switched to implicit VR.
        let (mut ignored, mut implicit_from, mut in_meta) = (0u32, None, true);
        while !walk.reader.fill_buf().is_ok_and(<[u8]>::is_empty) {
            let place = walk.place;
            let fault = |cause: io::Error| damaged(format!("the element at byte {place}"), &cause);
            if place > HEADER_BYTES || elements.values.len() > VALUES {
                return Err(Error::limit(format!(
                    "no pixel data within {HEADER_BYTES} bytes or {VALUES} attributes"
                )));
            }
            let first = walk.bytes().map_err(fault)?;
            if in_meta && first[..2] != [2, 0] {
                (walk.explicit, walk.big_endian) = elements.syntax()?;
                (elements.big_endian, in_meta) = (walk.big_endian, false);
            }
            let (tag, kind, length) =
                walk.header(first, walk.explicit && implicit_from.is_none()).map_err(fault)?;
            match tag {
                0 => return Err(fault(io::Error::other("its tag is zero"))),
                PIXELS if ignored == 0 => {
                    elements.pixels = Some((walk.place, length.into()));
                    break;
                }
                // The end of a sequence or of an item.
                0xfffe_e0dd | 0xfffe_e00d => {
                    ignored = ignored.saturating_sub(1);
                    implicit_from = implicit_from.filter(|&depth| depth < ignored);
                }
                _ if ignored == 0 && (tag == 0xfffe_e000 || FUNCTIONAL_GROUPS.contains(&tag)) => {}
                _ if length == UNDEFINED => {
                    implicit_from = implicit_from.or((&kind == b"UN").then_some(ignored));
                    ignored += 1;
                }
                _ if ignored == 0 && WANTED.contains(&tag) && (1..=256).contains(&length) => {
                    let mut value = Vec::new();
                    walk.copy(length, &mut value).map_err(fault)?;
                    elements.values.push((tag, value));
                }
                _ => walk.copy(length, &mut io::sink()).map_err(fault)?,
            }
        }
        Ok(elements)
    }

    /// Whether the value representations are explicit, and whether numbers are big-endian.
    fn syntax(&self) -> Result<(bool, bool)> {
        match self.text(SYNTAX) {
            None | Some(b"1.2.840.10008.1.2") => Ok((false, false)),
            Some(b"1.2.840.10008.1.2.1") => Ok((true, false)),
            Some(b"1.2.840.10008.1.2.2") => Ok((true, true)),
            Some(other) => Err(Error::unsupported(format!(
                "the transfer syntax {} is compressed or unknown; unpack the series first, as `gdcmconv --raw` does",
                quoted(other)
            ))),
        }
    }

    fn all(&self, tag: Tag) -> impl Iterator<Item = &[u8]> {
        self.values.iter().filter(move |value| value.0 == tag.0).map(|value| &value.1[..])
    }

    /// A string, without its padding.
    pub fn text(&self, tag: Tag) -> Option<&[u8]> {
        self.all(tag).next().map(unpadded)
    }

    /// An unsigned short.
    pub fn short(&self, tag: Tag) -> Result<usize> {
        match self.all(tag).next() {
            Some(&[a, b]) => {
                Ok(u16::from_le_bytes(if self.big_endian { [b, a] } else { [a, b] }).into())
            }
            _ => Err(tag.error("it is missing, or is not one number")),
        }
    }

    /// Each occurrence of an attribute of `N` decimal numbers.
    pub fn reals<const N: usize>(&self, tag: Tag) -> Result<Vec<[f64; N]>> {
        let parse = |text: &[u8]| {
            let words = text.split(|&byte| byte == b'\\');
            let numbers: Option<Vec<f64>> = words
                .map(|word| parse_float(word.trim_ascii()).filter(|n| n.is_finite()))
                .collect();
            numbers
                .and_then(|numbers| numbers.try_into().ok())
                .ok_or_else(|| tag.error(format!("{} is not {N} numbers", quoted(text))))
        };
        self.all(tag).map(unpadded).filter(|text| !text.is_empty()).map(parse).collect()
    }
}

fn unpadded(value: &[u8]) -> &[u8] {
    value.strip_suffix(&[0]).unwrap_or(value).trim_ascii()
}

impl Tag {
    pub fn error(self, cause: impl Into<String>) -> Error {
        Error::parse(
            format!("{} ({:04X},{:04X})", self.1, self.0 >> 16, self.0 & 0xffff),
            cause.into(),
        )
    }
}
