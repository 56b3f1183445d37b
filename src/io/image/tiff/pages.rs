//! The pages of one TIFF file: what each is like, and its stored numbers.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use ::tiff::decoder::{ChunkType, Decoder, Limits};
use ::tiff::tags::{ByteOrder, Tag};
use ::tiff::{TiffError, TiffResult};

use super::super::axes::LONGEST_SPAN;
use super::super::request::{Extra, Request};
use super::super::slices::{Sample, Samples};
use super::super::store::{Store, damaged};
use crate::image::SampleType;
use crate::io::text::text_of;
use crate::{Error, Result};

/// An extension in which one page holds many slices. The decoder would read the first alone.
const IMAGE_DEPTH: Tag = Tag::Unknown(32997);
pub(super) const DESCRIPTION_BYTES: u64 = 64 << 20;

/// What every page of a stack must share.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Page {
    pub width: usize,
    pub height: usize,
    pub bits: usize,
    pub sample_type: SampleType,
    pub samples: Samples,
    /// Whether 0 is shown as white.
    pub inverted: bool,
}

/// What a file says of one page.
struct Directory {
    place: u64,
    /// Or why it cannot be a slice.
    page: Result<Page, String>,
    is_preview: bool,
    /// Where its voxels start, if they are not compressed.
    plain_start: Option<u64>,
    pixel_size: [Option<f64>; 2],
}

/// A file whose pages have been listed.
pub(super) struct TiffFile {
    pub store: Store,
    reader: PageReader,
    directories: Vec<Directory>,
}

impl TiffFile {
    pub fn open(store: &Store) -> Result<Self> {
        let store = store.clone().seekable()?;
        let mut reader = PageReader::open(&store)?;
        let mut directories = vec![reader.directory()];
        while reader.0.more_images() {
            reader.0.next_image().map_err(|cause| fault(directories.len(), cause))?;
            directories.push(reader.directory());
        }
        Ok(Self { store, reader, directories })
    }

    /// The numbers of the pages that are no previews.
    pub fn slices(&self) -> Vec<usize> {
        (0..self.directories.len()).filter(|&n| !self.directories[n].is_preview).collect()
    }

    pub fn page(&self, number: usize) -> Result<Page> {
        let missing = || format!("the file has only {}; it may be cut", self.directories.len());
        let page =
            self.directories.get(number).map_or_else(|| Err(missing()), |own| own.page.clone());
        page.map_err(|cause| Error::parse(format!("page {}", number.saturating_add(1)), cause))
    }

    pub fn plain_start(&self, number: usize) -> Option<u64> {
        self.directories[number].plain_start
    }

    /// The inverse of the resolution, along x and y.
    pub fn pixel_size(&self, number: usize) -> [Option<f64>; 2] {
        self.directories[number].pixel_size
    }

    pub fn is_big_endian(&self) -> bool {
        self.reader.0.byte_order() == ByteOrder::BigEndian
    }

    /// The description of a page, in any encoding. The decoder's own is lost unless it is UTF-8.
    pub fn description(&mut self, number: usize) -> Result<String> {
        self.text(number, Tag::ImageDescription)
    }

    /// The text of a tag, which is empty if the page lacks it.
    pub fn text(&mut self, number: usize, tag: Tag) -> Result<String> {
        let text = self.records(number, tag, 1)?.unwrap_or_default();
        Ok(text_of(text.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned())
    }

    /// The bytes of a tag that counts records of this `size`, if the page has it.
    pub fn records(&mut self, number: usize, tag: Tag, size: u64) -> Result<Option<Vec<u8>>> {
        let entry = self.reader.entry(self.directories[number].place, tag);
        let Some((start, count)) = entry.map_err(|cause| fault(number, cause))? else {
            return Ok(None);
        };
        let length = count.saturating_mul(size);
        if length > DESCRIPTION_BYTES {
            return Err(Error::limit("a description passes the limit of 64 MiB"));
        }
        let mut bytes = Vec::new();
        self.store.reader_at(start)?.take(length).read_to_end(&mut bytes)?;
        if (bytes.len() as u64) < length {
            return Err(fault(number, io::Error::from(io::ErrorKind::UnexpectedEof).into()));
        }
        Ok(Some(bytes))
    }
}

impl Page {
    /// With each row padded to whole bytes.
    pub fn stored_bytes(&self) -> usize {
        (self.width * self.bits).div_ceil(8) * self.height * self.samples.count
    }

    /// The wanted sample of a pixel. Colours may all be one grey, but other samples are channels.
    pub fn sample(&self, request: &mut Request) -> Result<Sample> {
        match self.samples.colours {
            0 => request.pick(Extra::Channel, self.samples.count).map(Sample::Picked),
            _ => Sample::of_colour(self.samples.count, request),
        }
    }
}

impl std::fmt::Display for Page {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { width, height, bits, sample_type, samples, inverted } = self;
        write!(f, "{width} × {height} pixels of {bits} bits ({sample_type})")?;
        if samples.count > 1 {
            write!(f, " in {} channels", samples.count)?;
        }
        f.write_str(if *inverted { ", with 0 for white" } else { "" })
    }
}

fn fault(page: usize, cause: TiffError) -> Error {
    let place = format!("page {}", page + 1);
    match cause {
        TiffError::IoError(cause) => damaged(place, &cause),
        cause => Error::parse(place, cause.to_string().chars().take(200).collect::<String>()),
    }
}

pub(super) struct PageReader(Decoder<Patched>);

impl PageReader {
    pub fn open(file: &Store) -> Result<Self> {
        let file = Patched { file: BufReader::new(file.handle()?), place: 0, patch: None };
        let mut limits = Limits::default();
        limits.intermediate_buffer_size = 1 << 30;
        Ok(Self(Decoder::new(file).map_err(|cause| fault(0, cause))?.with_limits(limits)))
    }

    /// The first number of a tag of the current page.
    fn number(&mut self, tag: Tag, default: u64) -> u64 {
        let numbers = self.0.find_tag_unsigned_vec::<u64>(tag).ok().flatten();
        numbers.and_then(|numbers| numbers.first().copied()).unwrap_or(default)
    }

    fn directory(&mut self) -> Directory {
        let start = self.number(Tag::StripOffsets, 0);
        let mut pixel = |tag| match self.0.get_tag_u32_vec(tag).ok()?[..] {
            [pixels, units] => Some(f64::from(units) / f64::from(pixels)),
            _ => None,
        };
        Directory {
            pixel_size: [pixel(Tag::XResolution), pixel(Tag::YResolution)],
            place: self.0.ifd_pointer().map_or(0, |pointer| pointer.0),
            page: self.describe(),
            // Bit 0 marks a preview, and bit 2 a transparency mask.
            is_preview: self.number(Tag::NewSubfileType, 0) & 5 != 0,
            plain_start: (start > 0 && self.number(Tag::Compression, 1) == 1).then_some(start),
        }
    }

    fn describe(&mut self) -> Result<Page, String> {
        if self.number(IMAGE_DEPTH, 1) > 1 {
            return Err("the page holds a whole volume; save it with one page to a slice".into());
        }
        let (width, height) = self.0.dimensions().map_err(|cause| cause.to_string())?;
        let count = self.number(Tag::SamplesPerPixel, 1) as usize;
        let bits = self.number(Tag::BitsPerSample, 1) as usize;
        let format = self.number(Tag::SampleFormat, 1);
        let sample_type = match (format, bits) {
            (1, 1 | 2 | 4) if count == 1 => Some(SampleType::U8),
            (1..=3, 8 | 16 | 32 | 64) => {
                SampleType::of(['u', 'i', 'f'][format as usize - 1], bits / 8)
            }
            _ => None,
        };
        let sample_type = sample_type
            .ok_or(format!("samples of {bits} bits in format {format} are not supported"))?;
        let photometric = self.number(Tag::PhotometricInterpretation, 1);
        let colours = match (photometric, count) {
            (_, 1) => 1,
            (0 | 1, 2) if self.number(Tag::ExtraSamples, 0) > 0 => 1,
            (0 | 1, _) | (2, 2 | 5..) => 0,
            (2, 3 | 4) => 3,
            _ => {
                return Err(format!(
                    "its {count} channels are not grey or RGB; convert it to either"
                ));
            }
        };
        let pixels = u64::from(width) * u64::from(height);
        let pixel_bytes = (count * sample_type.size()) as u64;
        if pixels.saturating_mul(pixel_bytes) > LONGEST_SPAN {
            return Err(format!("{width} × {height} pixels pass the limit of 1 GiB to a slice"));
        }
        // The decoder allocates by the tile, whatever the size of the page.
        let (across, down) = self.0.chunk_dimensions();
        if self.number(Tag::TileWidth, 0) > 0
            && u64::from(across) * u64::from(down) > pixels.max((1 << 24) / count.max(1) as u64)
        {
            return Err(format!(
                "tiles of {across} × {down} do not fit a page of {width} × {height}"
            ));
        }
        let planar = count > 1 && self.number(Tag::PlanarConfiguration, 1) == 2;
        Ok(Page {
            width: width as usize,
            height: height as usize,
            bits,
            sample_type,
            samples: Samples { count, colours, planar },
            inverted: photometric == 0,
        })
    }

    /// The stored numbers of a page, with each row padded to whole bytes.
    pub fn read(&mut self, page: usize, bytes: &mut [u8]) -> Result<()> {
        let mut read = || {
            self.0.inner().patch = None;
            self.0.seek_to_image(page)?;
            // The decoder refuses a palette and inverts white-is-zero, so show it a plain grey page.
            if self.number(Tag::PhotometricInterpretation, 1) != 1 {
                let directory = self.0.ifd_pointer().map_or(0, |pointer| pointer.0);
                let low_byte = u64::from(self.0.byte_order() == ByteOrder::BigEndian);
                let entry = self.entry(directory, Tag::PhotometricInterpretation)?;
                self.0.inner().patch = entry.map(|(place, _)| place.saturating_add(low_byte));
                self.0.seek_to_image(page)?;
            }
            let planes = self.number(Tag::SamplesPerPixel, 1) as usize;
            let is_planar = planes > 1 && self.number(Tag::PlanarConfiguration, 1) == 2;
            if is_planar && self.0.get_chunk_type() == ChunkType::Tile {
                return self.read_planes_of_tiles(planes, bytes);
            }
            self.0.read_image_bytes(bytes)
        };
        read().map_err(|cause| fault(page, cause))
    }

    /// The decoder crops the lowest tiles of the first plane only, and would write the others out of place.
    fn read_planes_of_tiles(&mut self, planes: usize, bytes: &mut [u8]) -> TiffResult<()> {
        let (width, height) = self.0.dimensions()?;
        let (across, down) = self.0.chunk_dimensions();
        let plane_bytes = bytes.len() / planes;
        let row = plane_bytes / height as usize;
        let size = row / width as usize;
        let mut tile = vec![0; across as usize * down as usize * size];
        let mut index = 0;
        for band in
            bytes.chunks_mut(plane_bytes).flat_map(|plane| plane.chunks_mut(row * down as usize))
        {
            for start in (0..row).step_by(across as usize * size) {
                self.0.read_chunk_bytes(index, &mut tile)?;
                index += 1;
                let length = (across as usize * size).min(row - start);
                for (whole, part) in band.chunks_mut(row).zip(tile.chunks(length)) {
                    whole[start..start + length].copy_from_slice(part);
                }
            }
        }
        Ok(())
    }

    /// The place in the file and the count of the values of a tag.
    fn entry(&mut self, directory: u64, tag: Tag) -> TiffResult<Option<(u64, u64)>> {
        let tiff = &mut self.0;
        tiff.goto_offset_u64(2)?;
        // BigTIFF has counts and places of 8 bytes.
        let big = tiff.read_short()? == 43;
        let width = if big { 8 } else { 4 };
        let wide = |tiff: &mut Decoder<Patched>| match big {
            true => tiff.read_long8(),
            false => tiff.read_long().map(u64::from),
        };
        tiff.goto_offset_u64(directory)?;
        let entries = if big { tiff.read_long8()? } else { tiff.read_short()?.into() };
        for _ in 0..entries {
            let code = tiff.read_short()?;
            let size = match tiff.read_short()? {
                1 | 2 | 6 | 7 => 1,
                3 | 8 => 2,
                4 | 9 | 11 | 13 => 4,
                _ => 8,
            };
            let count = wide(tiff)?;
            let inline = tiff.inner().place;
            let elsewhere = wide(tiff)?;
            if code == tag.to_u16() {
                return Ok(Some((if count <= width / size { inline } else { elsewhere }, count)));
            }
        }
        Ok(None)
    }
}

/// A file in which one byte may read as 1.
struct Patched {
    file: BufReader<File>,
    place: u64,
    patch: Option<u64>,
}

impl Read for Patched {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(bytes)?;
        if let Some(n) =
            self.patch.and_then(|patch| patch.checked_sub(self.place)).filter(|&n| n < count as u64)
        {
            bytes[n as usize] = 1;
        }
        self.place += count as u64;
        Ok(count)
    }
}

impl Seek for Patched {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.place = self.file.seek(to)?;
        Ok(self.place)
    }
}
