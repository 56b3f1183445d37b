//! The pixel data of a file: where each frame is, and its stored numbers (PS3.5 section 8 and annex A).

use std::io::Read;

use super::super::request::Request;
use super::super::slices::{Sample, Samples};
use super::super::store::{Store, damaged};
use super::codecs::Codec;
use super::elements::{self as tags, Elements, Fragment, PixelData};
use super::storage::Storage;
use crate::primitives::arrays;
use crate::{Error, Result};

const MOST_FRAMES: u64 = 1 << 20;
/// A compressed frame may always have this many samples, and beyond that [`RATIO`] for each byte.
const SAMPLES_OF_ANY_FRAME: u64 = 1 << 22;
const RATIO: u64 = 4096;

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
