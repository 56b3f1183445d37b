//! The data elements of a DICOM file up to its pixels (PS3.5 section 7, PS3.10 section 7).
//!
//! The walk is flat: it enters sequences without recursion and skips values without allocating, so
//! neither deep nesting nor a false length can hurt.

use std::io::{self, BufRead, Read};

use flate2::bufread::DeflateDecoder;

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
    IMAGE_TYPE = 0x0008_0008 "Image Type",
    MODALITY = 0x0008_0060 "Modality",
    SERIES_DESCRIPTION = 0x0008_103e "Series Description",
    THICKNESS = 0x0018_0050 "Slice Thickness",
    ECHO = 0x0018_0086 "Echo Numbers",
    SLICE_SPACING = 0x0018_0088 "Spacing Between Slices",
    TRIGGER_TIME = 0x0018_1060 "Trigger Time",
    IMAGER_SPACING = 0x0018_1164 "Imager Pixel Spacing",
    SLICE_LOCATIONS = 0x0018_2005 "Slice Location Vector",
    SERIES = 0x0020_000e "Series Instance UID",
    SERIES_NUMBER = 0x0020_0011 "Series Number",
    ACQUISITION = 0x0020_0012 "Acquisition Number",
    INSTANCE = 0x0020_0013 "Instance Number",
    POSITION = 0x0020_0032 "Image Position (Patient)",
    ORIENTATION = 0x0020_0037 "Image Orientation (Patient)",
    TEMPORAL_POSITION = 0x0020_0100 "Temporal Position Identifier",
    TEMPORAL_INDEX = 0x0020_9128 "Temporal Position Index",
    CHANNELS = 0x0028_0002 "Samples per Pixel",
    PHOTOMETRIC = 0x0028_0004 "Photometric Interpretation",
    PLANAR = 0x0028_0006 "Planar Configuration",
    FRAMES = 0x0028_0008 "Number of Frames",
    FRAME_INCREMENT = 0x0028_0009 "Frame Increment Pointer",
    ROWS = 0x0028_0010 "Rows",
    COLUMNS = 0x0028_0011 "Columns",
    SPACING = 0x0028_0030 "Pixel Spacing",
    BITS_ALLOCATED = 0x0028_0100 "Bits Allocated",
    BITS_STORED = 0x0028_0101 "Bits Stored",
    HIGH_BIT = 0x0028_0102 "High Bit",
    SIGNED = 0x0028_0103 "Pixel Representation",
    INTERCEPT = 0x0028_1052 "Rescale Intercept",
    SLOPE = 0x0028_1053 "Rescale Slope",
    TABLE_DESCRIPTOR = 0x0028_3002 "LUT Descriptor",
    TABLE = 0x0028_3006 "LUT Data",
    SLICE_NUMBERS = 0x0054_0080 "Slice Vector",
    SEGMENT = 0x0062_000b "Referenced Segment Number",
    PLANE_SPACING = 0x3002_0011 "Image Plane Pixel Spacing",
    FRAME_OFFSETS = 0x3004_000c "Grid Frame Offset Vector",
    DOSE_SCALING = 0x3004_000e "Dose Grid Scaling",
}

const PIXELS: u32 = 0x7fe0_0010;
const FLOAT_PIXELS: [u32; 2] = [0x7fe0_0008, 0x7fe0_0009];
const ITEM: u32 = 0xfffe_e000;
const ITEM_END: u32 = 0xfffe_e00d;
const SEQUENCE_END: u32 = 0xfffe_e0dd;
const UNDEFINED: u32 = u32::MAX;
/// The sequences that hold the places, times, segments and scaling of frames, and the modality's table.
const ENTERED: [u32; 9] = [
    0x5200_9229,
    0x5200_9230,
    0x0020_9111,
    0x0020_9113,
    0x0020_9116,
    0x0028_9110,
    0x0028_9145,
    0x0028_3000,
    0x0062_000a,
];
/// The value representations whose length takes 32 bits.
const LONG: [&[u8; 2]; 13] =
    [b"OB", b"OD", b"OF", b"OL", b"OV", b"OW", b"SQ", b"SV", b"UC", b"UN", b"UR", b"UT", b"UV"];
const HEADER_BYTES: u64 = 256 << 20;
const VALUES: usize = 1 << 20;
const VALUE_BYTES: u32 = 1 << 20;

pub(super) struct Elements {
    /// What the places refer to: the file, or what a deflated one unpacks to.
    pub file: Store,
    /// The wanted values, in the order of the file.
    values: Vec<(u32, Vec<u8>)>,
    pub big_endian: bool,
    pub pixels: Option<PixelData>,
    /// Whether the file ends outside all sequences.
    pub is_whole: bool,
}

pub(super) enum PixelData {
    Plain {
        start: u64,
        length: u64,
        is_real: bool,
        /// Whether the bytes are written as words of 16 bits.
        in_words: bool,
    },
    /// The table of offsets, and then the compressed frames, each in one piece or more.
    Encapsulated(Vec<Fragment>),
}

#[derive(Clone, Copy)]
pub(super) struct Fragment {
    pub start: u64,
    pub length: u32,
    /// Whether it starts as a picture in JPEG, JPEG-LS or JPEG 2000 does.
    pub opens_picture: bool,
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

    fn number<const N: usize>(&self, bytes: [u8; N]) -> u32 {
        number(bytes, self.big_endian)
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

    fn fragments(&mut self) -> io::Result<Vec<Fragment>> {
        let mut fragments = Vec::new();
        loop {
            let first = self.bytes()?;
            match self.header(first, false)? {
                (SEQUENCE_END, ..) => return Ok(fragments),
                (ITEM, _, length) if fragments.len() < VALUES => {
                    let start = self.place;
                    let mut head = Vec::new();
                    self.copy(length.min(2), &mut head)?;
                    self.copy(length.saturating_sub(2), &mut io::sink())?;
                    let opens_picture = matches!(head[..], [0xff, 0xd8 | 0x4f]);
                    fragments.push(Fragment { start, length, opens_picture });
                }
                _ => return Err(io::Error::other("expected one of at most 2^20 fragments")),
            }
        }
    }

    fn is_over(&mut self) -> bool {
        self.reader.fill_buf().is_ok_and(<[u8]>::is_empty)
    }
}

impl Elements {
    pub fn read(file: &Store) -> Result<Self> {
        // Old files lack the preamble and the meta group, and start with group 8.
        let start = match file.head(132)?[..] {
            [.., b'D', b'I', b'C', b'M'] => 132,
            [2 | 8, 0, ..] | [0, 8, ..] => 0,
            _ => return Err(Error::parse("byte 128", "a DICOM file has `DICM` here")),
        };
        let reader = file.reader_at(start)?;
        let mut walk = Walk { reader, place: start, explicit: true, big_endian: false };
        let mut elements = Self {
            file: file.clone(),
            values: Vec::new(),
            big_endian: false,
            pixels: None,
            is_whole: false,
        };
        // The depth inside sequences of undefined length whose content is of no interest, and the
        // depth at which one of unknown type switched to implicit VR.
        let mut ignored = 0u32;
        let mut implicit_from = None;
        let mut in_meta = true;
        while !walk.is_over() {
            let place = walk.place;
            let fault = |cause: io::Error| damaged(format!("the element at byte {place}"), &cause);
            if place > HEADER_BYTES || elements.values.len() > VALUES {
                return Err(Error::limit(format!(
                    "no pixel data within {HEADER_BYTES} bytes or {VALUES} attributes"
                )));
            }
            let first = walk.bytes().map_err(fault)?;
            if in_meta && first[..2] != [2, 0] {
                in_meta = false;
                walk = elements.data_set(place)?;
                continue;
            }
            let (tag, kind, length) =
                walk.header(first, walk.explicit && implicit_from.is_none()).map_err(fault)?;
            match tag {
                0 => return Err(fault(io::Error::other("its tag is zero"))),
                _ if ignored == 0 && (tag == PIXELS || FLOAT_PIXELS.contains(&tag)) => {
                    elements.pixels = Some(match length {
                        UNDEFINED => PixelData::Encapsulated(walk.fragments().map_err(fault)?),
                        _ => PixelData::Plain {
                            start: walk.place,
                            length: length.into(),
                            is_real: tag != PIXELS,
                            in_words: &kind == b"OW",
                        },
                    });
                    break;
                }
                SEQUENCE_END | ITEM_END => {
                    ignored = ignored.saturating_sub(1);
                    implicit_from = implicit_from.filter(|&depth| depth < ignored);
                }
                _ if ignored == 0 && (tag == ITEM || ENTERED.contains(&tag)) => {}
                _ if length == UNDEFINED => {
                    implicit_from = implicit_from.or((&kind == b"UN").then_some(ignored));
                    ignored += 1;
                }
                _ if ignored == 0 && WANTED.contains(&tag) && length > 0 => {
                    if length > VALUE_BYTES {
                        return Err(fault(io::Error::other(
                            "its length passes the limit of 1 MiB",
                        )));
                    }
                    let mut value = Vec::new();
                    walk.copy(length, &mut value).map_err(fault)?;
                    elements.values.push((tag, value));
                }
                _ => walk.copy(length, &mut io::sink()).map_err(fault)?,
            }
        }
        Ok(Self { is_whole: ignored == 0 && !in_meta, ..elements })
    }

    /// The walk through what follows the meta group, which ends at `place`.
    fn data_set(&mut self, mut place: u64) -> Result<Walk> {
        if self.text(SYNTAX) == Some(b"1.2.840.10008.1.2.1.99") {
            let open = || self.file.reader_at(place).map(DeflateDecoder::new);
            self.file = self.file.unpacked(open)?;
            place = 0;
        }
        let mut first = Vec::new();
        self.file.reader_at(place)?.take(6).read_to_end(&mut first)?;
        // Some files state no syntax or the wrong one, and the first element shows the true one.
        let explicit = first.get(4..6).is_some_and(|kind| kind.iter().all(u8::is_ascii_uppercase));
        self.big_endian = match self.text(SYNTAX) {
            Some(syntax) => syntax == b"1.2.840.10008.1.2.2",
            None => explicit && first.starts_with(&[0, 8]),
        };
        Ok(Walk {
            reader: self.file.reader_at(place)?,
            place,
            explicit,
            big_endian: self.big_endian,
        })
    }

    fn all(&self, tag: Tag) -> impl Iterator<Item = &[u8]> {
        self.values.iter().filter(move |value| value.0 == tag.0).map(|value| &value.1[..])
    }

    /// A string, without its padding.
    pub fn text(&self, tag: Tag) -> Option<&[u8]> {
        self.all(tag).next().map(unpadded)
    }

    /// Whether one of the strings of an attribute is `word`.
    pub fn mentions(&self, tag: Tag, word: &str) -> bool {
        let mut words = self.text(tag).unwrap_or_default().split(|&byte| byte == b'\\');
        words.any(|own| own.trim_ascii() == word.as_bytes())
    }

    /// An unsigned short.
    pub fn short(&self, tag: Tag) -> Result<usize> {
        match self.unsigned::<2>(tag)[..] {
            [number, ..] => Ok(number as usize),
            _ => Err(tag.error("it is missing, or is not one number")),
        }
    }

    /// The unsigned numbers of `N` bytes in all occurrences of an attribute.
    pub fn unsigned<const N: usize>(&self, tag: Tag) -> Vec<u32> {
        let numbers = self.all(tag).flat_map(|value| value.as_chunks::<N>().0);
        numbers.map(|&bytes| number(bytes, self.big_endian)).collect()
    }

    /// The decimal numbers of an attribute, however many.
    pub fn list(&self, tag: Tag) -> Result<Vec<f64>> {
        let text = self.text(tag).filter(|text| !text.is_empty());
        text.map_or(Ok(Vec::new()), |text| {
            decimals(text).ok_or_else(|| tag.error(format!("{} are not numbers", quoted(text))))
        })
    }

    /// The first occurrence of an attribute of one decimal number.
    pub fn real(&self, tag: Tag) -> Result<Option<f64>> {
        Ok(self.list(tag)?.first().copied())
    }

    /// Each occurrence of an attribute of `N` decimal numbers.
    pub fn reals<const N: usize>(&self, tag: Tag) -> Result<Vec<[f64; N]>> {
        let parse = |text: &[u8]| {
            decimals(text)
                .and_then(|numbers| numbers.try_into().ok())
                .ok_or_else(|| tag.error(format!("{} is not {N} numbers", quoted(text))))
        };
        self.all(tag).map(unpadded).filter(|text| !text.is_empty()).map(parse).collect()
    }
}

fn number<const N: usize>(mut bytes: [u8; N], big_endian: bool) -> u32 {
    if !big_endian {
        bytes.reverse();
    }
    bytes.iter().fold(0, |number, &byte| number << 8 | u32::from(byte))
}

fn decimals(text: &[u8]) -> Option<Vec<f64>> {
    let words = text.split(|&byte| byte == b'\\');
    words.map(|word| parse_float(word.trim_ascii()).filter(|n| n.is_finite())).collect()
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
