//! The pixel data of a file: where each frame is, and its stored numbers (PS3.5 section 8 and annex A).

use std::io::Read;

use super::super::request::Request;
use super::super::slices::{Sample, Samples};
use super::super::store::{Store, damaged};
use super::codecs::Codec;
use super::elements::{self as tags, Elements, Fragment, PixelData};
use crate::image::{Layout, SampleType};
use crate::primitives::{TryCollect, arrays};
use crate::{Error, Result};

const MOST_FRAMES: u64 = 1 << 20;
/// The most samples of a frame.
const MOST_SAMPLES: usize = 1 << 26;
/// A compressed frame may always have this many samples, and beyond that [`RATIO`] for each byte.
const SAMPLES_OF_ANY_FRAME: u64 = 1 << 22;
const RATIO: u64 = 4096;

/// How the pixels of a frame are stored.
#[derive(Clone, Copy)]
pub(super) struct Storage {
    /// The columns and the rows.
    pub size: [usize; 2],
    pub samples: Samples,
    pub allocated: usize,
    /// The number is the `bits` bits that end in bit `high`.
    bits: usize,
    high: usize,
    pub is_signed: bool,
    pub is_real: bool,
    big_endian: bool,
    /// Whether the colours are luminance and chrominance, and not red, green and blue.
    pub is_ybr: bool,
}

/// Where the pixels of a frame are.
#[derive(Clone)]
pub(super) enum Pixels {
    /// Frames of one bit to a pixel need not start at a whole byte.
    Plain {
        first_bit: u64,
    },
    Compressed(Codec, Vec<Fragment>),
    Empty,
}

impl Storage {
    pub fn of(elements: &Elements) -> Result<Self> {
        let size = [elements.short(tags::COLUMNS)?, elements.short(tags::ROWS)?];
        let count = elements.short(tags::CHANNELS).unwrap_or(1);
        if !matches!(count, 1 | 3) {
            return Err(tags::CHANNELS.error(format!("{count} channels are not grey or colour")));
        }
        if Layout::new(&size, SampleType::U8)?.slice_bytes() * count > MOST_SAMPLES {
            return Err(Error::limit("a frame passes the limit of 2^26 samples"));
        }
        let is_real = matches!(elements.pixels, Some(PixelData::Plain { is_real: true, .. }));
        let allocated = elements.short(tags::BITS_ALLOCATED)?;
        if !matches!((allocated, is_real), (1 | 8 | 16, false) | (32, _) | (64, true)) {
            return Err(
                tags::BITS_ALLOCATED.error(format!("numbers of {allocated} bits are not read"))
            );
        }
        let bits = elements.short(tags::BITS_STORED).unwrap_or(allocated);
        let high = elements.short(tags::HIGH_BIT).unwrap_or(bits.saturating_sub(1));
        if bits == 0 || bits > high + 1 || high >= allocated {
            return Err(tags::BITS_STORED
                .error(format!("{bits} bits up to bit {high} do not fit in {allocated}")));
        }
        let is_one = |tag| elements.short(tag).is_ok_and(|code| code == 1);
        let is_compressed = matches!(elements.pixels, Some(PixelData::Encapsulated(_)));
        Ok(Self {
            size,
            samples: Samples { count, colours: count, planar: is_one(tags::PLANAR) },
            allocated,
            bits,
            // A decoder gives each number in the low bits.
            high: if is_compressed { bits - 1 } else { high },
            is_signed: is_one(tags::SIGNED),
            is_real,
            big_endian: elements.big_endian,
            is_ybr: count == 3
                && elements.text(tags::PHOTOMETRIC).is_some_and(|name| name.starts_with(b"YBR")),
        })
    }

    /// The number of samples of a frame.
    pub fn len(&self) -> usize {
        self.size[0] * self.size[1] * self.samples.count
    }

    #[inline]
    pub fn integer(&self, word: u64) -> i64 {
        let top = word << (63 - self.high);
        let spare = 64 - self.bits;
        if self.is_signed { top as i64 >> spare } else { (top >> spare) as i64 }
    }

    #[inline]
    pub fn number(&self, word: u64) -> f64 {
        match (self.is_real, self.allocated) {
            (false, _) => self.integer(word) as f64,
            (true, 32) => f32::from_bits(word as u32).into(),
            (true, _) => f64::from_bits(word),
        }
    }

    /// The words of a frame whose first is `skip` bits into `bytes`.
    fn plain_words(&self, bytes: &[u8], skip: usize) -> Result<Vec<u64>> {
        fn words<const N: usize>(bytes: &[u8], big_endian: bool) -> Result<Vec<u64>> {
            let push = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
            let numbers = bytes.as_chunks::<N>().0.iter();
            match big_endian {
                true => numbers.map(|bytes| bytes.iter().fold(0, push)).try_vec(),
                false => numbers.map(|bytes| bytes.iter().rfold(0, push)).try_vec(),
            }
        }
        match self.allocated {
            1 => {
                (skip..skip + self.len()).map(|n| u64::from(bytes[n / 8] >> (n % 8) & 1)).try_vec()
            }
            8 => words::<1>(bytes, false),
            16 => words::<2>(bytes, self.big_endian),
            32 => words::<4>(bytes, self.big_endian),
            _ => words::<8>(bytes, self.big_endian),
        }
    }
}

impl Pixels {
    /// Those of each frame. It checks that the file can hold them.
    pub fn of_frames(
        elements: &Elements,
        storage: &Storage,
        request: &mut Request,
    ) -> Result<Vec<Self>> {
        let count = elements.real(tags::FRAMES)?.map_or(1, |count| count as u64);
        if !(1..=MOST_FRAMES).contains(&count) {
            return Err(tags::FRAMES.error(format!("{count} is not from 1 to 2^20")));
        }
        let codec = Codec::of_syntax(elements.text(tags::SYNTAX))?;
        if storage.is_ybr && !matches!(codec, Some(Codec::Jpeg | Codec::Jpeg2000)) {
            return Err(tags::PHOTOMETRIC
                .error("channels in YBR are read from JPEG only; convert them to RGB"));
        }
        match (&elements.pixels, codec) {
            (Some(PixelData::Encapsulated(fragments)), Some(codec)) => {
                let frames = group(&elements.file, fragments, count as usize)?;
                let check = |frame: Vec<Fragment>| {
                    let bytes: u64 = frame.iter().map(|fragment| u64::from(fragment.length)).sum();
                    if storage.len() as u64 > SAMPLES_OF_ANY_FRAME.max(bytes * RATIO) {
                        let cause =
                            format!("{bytes} bytes are too few for {} samples", storage.len());
                        return Err(Error::parse(place(frame[0].start), cause));
                    }
                    Ok(Self::Compressed(codec, frame))
                };
                frames.into_iter().map(check).collect()
            }
            (&Some(PixelData::Plain { start, length, in_words, .. }), None) => {
                if storage.big_endian && in_words && storage.allocated <= 8 {
                    let cause = "bytes within big-endian words are not read; convert the file to little-endian";
                    return Err(Error::parse(place(start), cause));
                }
                let bits = (storage.len() * storage.allocated) as u64;
                let needed = (bits * count).div_ceil(8);
                let found = length.min(elements.file.capacity().saturating_sub(start));
                if found < needed || length > needed + (bits / 16).max(1) {
                    let [width, height] = storage.size;
                    let cause = format!(
                        "{count} frames of {width} × {height} need {needed} bytes, but there are {found}"
                    );
                    return Err(Error::parse(place(start), cause));
                }
                if length > needed + 1 {
                    request.warn(format!(
                        "{} bytes after the pixels were taken as padding",
                        length - needed
                    ));
                }
                Ok((0..count).map(|n| Self::Plain { first_bit: 8 * start + n * bits }).collect())
            }
            (_, Some(_)) => Err(tags::SYNTAX.error("it is compressed, but the pixel data is not")),
            (_, None) => Err(tags::SYNTAX.error("the pixel data is compressed, but this is not")),
        }
    }

    /// A word for each pixel, which holds the number of its wanted sample.
    pub fn words(&self, file: &Store, storage: &Storage, sample: Sample) -> Result<Vec<u64>> {
        let (words, planar) = match self {
            Self::Empty => (arrays::zeroed(storage.len())?, false),
            Self::Plain { first_bit } => {
                let skip = (first_bit % 8) as usize;
                let length = (skip + storage.len() * storage.allocated).div_ceil(8);
                let mut bytes = Vec::new();
                read(file, first_bit / 8, length, &mut bytes)?;
                (storage.plain_words(&bytes, skip)?, storage.samples.planar)
            }
            Self::Compressed(codec, fragments) => {
                let mut bytes = Vec::new();
                for fragment in fragments {
                    read(file, fragment.start, fragment.length as usize, &mut bytes)?;
                }
                let words = codec.decode(&bytes, storage).map_err(|error| match error {
                    Error::Invalid(cause) => Error::parse(place(fragments[0].start), cause),
                    other => other,
                })?;
                (words, *codec != Codec::Jpeg)
            }
        };
        if storage.samples.count == 1 {
            return Ok(words);
        }
        let mut picked = arrays::zeroed::<u64>(words.len() / storage.samples.count)?;
        let samples = Samples { planar, ..storage.samples };
        sample.extract(
            samples,
            8,
            bytemuck::cast_slice(&words),
            bytemuck::cast_slice_mut(&mut picked),
        )?;
        Ok(picked)
    }
}

fn place(start: u64) -> String {
    format!("the pixel data at byte {start}")
}

/// Appends `length` bytes of a file.
fn read(file: &Store, start: u64, length: usize, bytes: &mut Vec<u8>) -> Result<()> {
    arrays::reserve(bytes, length)?;
    match file.reader_at(start)?.take(length as u64).read_to_end(bytes) {
        Ok(found) if found == length => Ok(()),
        Ok(_) => Err(damaged(place(start), &std::io::ErrorKind::UnexpectedEof.into())),
        Err(cause) => Err(damaged(place(start), &cause)),
    }
}

/// The fragments of each of `count` frames. The first item is the table of their offsets, which may be empty.
fn group(file: &Store, items: &[Fragment], count: usize) -> Result<Vec<Vec<Fragment>>> {
    let Some((table, fragments @ [first, ..])) = items.split_first() else {
        return Err(Error::parse("the pixel data", "it holds no frame"));
    };
    let mut offsets = Vec::new();
    if table.length as usize == 4 * count {
        read(file, table.start, 4 * count, &mut offsets)?;
    }
    let offsets =
        Vec::from_iter(offsets.as_chunks().0.iter().map(|&n| u64::from(u32::from_le_bytes(n))));
    let opens_frame = |fragment: &Fragment| match count {
        1 => false,
        _ if count == fragments.len() => true,
        _ if offsets.is_empty() => fragment.opens_picture,
        _ => offsets.binary_search(&(fragment.start - first.start)).is_ok(),
    };
    let frames =
        Vec::from_iter(fragments.chunk_by(|_, next| !opens_frame(next)).map(<[_]>::to_vec));
    if frames.len() != count {
        let cause = format!("it holds {} of {count} frames", frames.len());
        return Err(Error::parse(place(table.start), cause));
    }
    Ok(frames)
}
