//! TIFF stacks: one page to a slice, in one file or in a folder of numbered files.
//!
//! A voxel's value is the number that is stored. Palettes and inverted grey scales only say how to
//! show it.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;

use ::tiff::decoder::{Decoder, Limits};
use ::tiff::tags::{ByteOrder, Tag};
use ::tiff::{TiffError, TiffResult};

use super::array::{Array, Encoding, Part};
use super::store::{Store, damaged, resize};
use super::{Opened, squeezed};
use crate::image::{Frame, Layout, SampleType, Source};
use crate::progress::Progress;
use crate::{Error, Result};

/// TIFF needs random access, so a gzipped file is unpacked to a temporary one of at most this size.
const UNPACKED_BYTES: u64 = 1 << 30;
/// No compression that TIFF has packs more bytes into one.
const RATIO: u64 = 4096;
/// An extension in which one page holds many slices. The decoder would read the first alone.
const IMAGE_DEPTH: Tag = Tag::Unknown(32997);

/// What every page of a stack must share.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Page {
    width: usize,
    height: usize,
    bits: usize,
    sample: SampleType,
}

struct Stack {
    files: Vec<Store>,
    /// The file and the page of each slice.
    slices: Vec<(usize, usize)>,
    page: Page,
    open: Option<(usize, Pages)>,
    buffer: Vec<u8>,
    packed: Vec<u8>,
}

/// Opens the files of a stack, which are in order.
pub(super) fn open(files: Vec<Store>) -> Result<Opened> {
    let files: Vec<Store> = files.into_iter().map(unpacked).collect::<Result<_>>()?;
    let (mut slices, mut shared, progress) = (Vec::new(), None, Progress::current());
    for (n, file) in files.iter().enumerate() {
        progress.report("finding the slices", n, files.len())?;
        let pages = Pages::open(file).and_then(|mut pages| pages.list(&mut shared, file.size));
        slices.extend(
            pages.map_err(|error| error.in_file(&file.name))?.into_iter().map(|page| (n, page)),
        );
    }
    let page = shared
        .ok_or_else(|| Error::invalid("there are only previews, and no page of full size"))?;
    let mut first = Pages::open(&files[0])?;
    let notes = Notes(first.0.get_tag_ascii_string(Tag::ImageDescription).unwrap_or_default());
    let depth = notes.depth(slices.len())?.filter(|_| files.len() == 1).unwrap_or(slices.len());
    let shape = [page.width, page.height, depth];
    let layout = Layout::new(&shape[..if depth == 1 { 2 } else { 3 }], page.sample)?;
    let frame = notes.frame(&mut first);
    if depth == slices.len() {
        let stack =
            Stack { files, slices, page, open: None, buffer: Vec::new(), packed: Vec::new() };
        return Ok(Opened { frame, ..Opened::new(layout, stack) });
    }
    // In a very large file, ImageJ and tifffile describe the first slice only, and the others follow it.
    let start =
        first.plain_start().filter(|_| slices.len() == 1 && page.bits >= 8).ok_or_else(|| {
            let cause = format!(
                "it announces {depth} slices, but the file has {}; it may be cut",
                slices.len()
            );
            Error::parse("the description", cause)
        })?;
    let big_endian = first.0.byte_order() == ByteOrder::BigEndian;
    let array = Array::new(
        vec![Part::at(files[0].clone(), start)],
        Encoding::Raw,
        layout,
        big_endian,
        false,
    )?;
    Ok(Opened { frame, ..Opened::new(layout, array) })
}

/// Puts the files of a folder in the order of the numbers in their names, which must step evenly.
pub(super) fn in_order(mut files: Vec<PathBuf>) -> Result<Vec<PathBuf>> {
    let name = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let numbers = |path: &PathBuf| -> Vec<u128> {
        name(path)
            .split(|c: char| !c.is_ascii_digit())
            .filter_map(|digits| digits.parse().ok())
            .collect()
    };
    let words =
        |path: &PathBuf| name(path).to_lowercase().replace(|c: char| c.is_ascii_digit(), "");
    files.sort_by_cached_key(numbers);
    let mut steps = Vec::new();
    for pair in files.windows(2) {
        let (low, high) = (numbers(&pair[0]), numbers(&pair[1]));
        let changes: Vec<_> =
            low.iter().zip(&high).enumerate().filter(|(_, (a, b))| a != b).collect();
        match changes[..] {
            [(place, (a, b))]
                if words(&pair[0]) == words(&pair[1])
                    && steps.first().is_none_or(|&(p, _)| p == place) =>
            {
                steps.push((place, b - a));
            }
            _ => {
                return Err(Error::invalid(format!(
                    "{} and {} are not slices of one series, whose names differ in one number only",
                    name(&pair[0]),
                    name(&pair[1])
                )));
            }
        }
    }
    match steps.iter().position(|step| Some(step) != steps.iter().min()) {
        Some(n) => Err(Error::invalid(format!(
            "the series has a gap between {} and {}",
            name(&files[n]),
            name(&files[n + 1])
        ))),
        None => Ok(files),
    }
}

fn unpacked(file: Store) -> Result<Store> {
    if !file.gzipped {
        return Ok(file);
    }
    // Measuring first keeps a compression bomb off the disk.
    let size = io::copy(&mut file.reader_at(0)?.take(UNPACKED_BYTES + 1), &mut io::sink());
    if size.map_err(|cause| damaged("the gzip stream".into(), &cause).in_file(&file.name))?
        > UNPACKED_BYTES
    {
        let cause = format!(
            "a gzipped TIFF file may unpack to {UNPACKED_BYTES} bytes at most; unpack it first"
        );
        return Err(Error::limit(cause).in_file(&file.name));
    }
    Store::copy_of(&file.name, file.reader_at(0)?)
}

fn fault(page: usize, cause: TiffError) -> Error {
    let place = format!("page {}", page + 1);
    match cause {
        TiffError::IoError(cause) => damaged(place, &cause),
        cause => Error::parse(place, cause.to_string().chars().take(200).collect::<String>()),
    }
}

/// The pages of one file.
struct Pages(Decoder<Patched>);

impl Pages {
    fn open(file: &Store) -> Result<Self> {
        let file = Patched { file: BufReader::new(file.handle()?), place: 0, patch: None };
        let mut limits = Limits::default();
        limits.intermediate_buffer_size = 1 << 30;
        Ok(Self(Decoder::new(file).map_err(|cause| fault(0, cause))?.with_limits(limits)))
    }

    /// The numbers of the pages that are slices. Each must be like `shared`, or sets it.
    fn list(&mut self, shared: &mut Option<Page>, file_size: u64) -> Result<Vec<usize>> {
        let mut numbers = Vec::new();
        for n in 0.. {
            // Bit 0 marks a preview, and bit 2 a transparency mask.
            if self.number(Tag::NewSubfileType, 0) & 5 == 0 {
                let refuse = |cause: String| Error::parse(format!("page {}", n + 1), cause);
                let page = self.describe().map_err(refuse)?;
                let first = *shared.get_or_insert(page);
                if page != first {
                    return Err(refuse(format!(
                        "this slice has {page}, but the first has {first}"
                    )));
                }
                numbers.push(n);
                // Pages can share their data, so the bound is on all of them together.
                let claimed = page.width as u128
                    * page.height as u128
                    * page.bits as u128
                    * numbers.len() as u128;
                if claimed / 8 > u128::from(file_size) * u128::from(RATIO) {
                    return Err(refuse(format!("the file is too small for pages of {page}")));
                }
            }
            if !self.0.more_images() {
                break;
            }
            self.0.next_image().map_err(|cause| fault(n + 1, cause))?;
        }
        Ok(numbers)
    }

    /// The first number of a tag of the current page.
    fn number(&mut self, tag: Tag, default: u64) -> u64 {
        let numbers = self.0.find_tag_unsigned_vec::<u64>(tag).ok().flatten();
        numbers.and_then(|numbers| numbers.first().copied()).unwrap_or(default)
    }

    fn describe(&mut self) -> std::result::Result<Page, String> {
        let channels = self.number(Tag::SamplesPerPixel, 1);
        if channels != 1 {
            return Err(format!(
                "a pixel has {channels} channels, and an image may have one; convert it to grey"
            ));
        }
        if self.number(IMAGE_DEPTH, 1) > 1 {
            return Err("the page holds a whole volume; save it with one page to a slice".into());
        }
        let (width, height) = self.0.dimensions().map_err(|cause| cause.to_string())?;
        let (bits, format) =
            (self.number(Tag::BitsPerSample, 1) as usize, self.number(Tag::SampleFormat, 1));
        let sample = match (format, bits) {
            (1, 1 | 2 | 4) => Some(SampleType::U8),
            (1..=3, 8 | 16 | 32 | 64) => {
                SampleType::of(['u', 'i', 'f'][format as usize - 1], bits / 8)
            }
            _ => None,
        };
        let sample =
            sample.ok_or(format!("samples of {bits} bits in format {format} are not supported"))?;
        // The decoder allocates by the tile, whatever the size of the page.
        let (across, down) = self.0.chunk_dimensions();
        if self.number(Tag::TileWidth, 0) > 0
            && u64::from(across) * u64::from(down)
                > (u64::from(width) * u64::from(height)).max(1 << 24)
        {
            return Err(format!(
                "tiles of {across} × {down} do not fit a page of {width} × {height}"
            ));
        }
        Ok(Page { width: width as usize, height: height as usize, bits, sample })
    }

    /// Where the current page's voxels start, if they are not compressed.
    fn plain_start(&mut self) -> Option<u64> {
        Some(self.number(Tag::StripOffsets, 0))
            .filter(|&start| start > 0 && self.number(Tag::Compression, 1) == 1)
    }

    /// The stored numbers of a page, with each row padded to whole bytes.
    fn read(&mut self, page: usize, bytes: &mut [u8]) -> TiffResult<()> {
        self.0.inner().patch = None;
        self.0.seek_to_image(page)?;
        // The decoder refuses a palette and inverts white-is-zero, so show it a plain grey page.
        if self.number(Tag::PhotometricInterpretation, 1) != 1 {
            self.0.inner().patch = self.photometric_place()?;
            self.0.seek_to_image(page)?;
        }
        self.0.read_image_bytes(bytes)
    }

    /// The place in the file of the low byte of the current page's photometric interpretation.
    fn photometric_place(&mut self) -> TiffResult<Option<u64>> {
        let tiff = &mut self.0;
        let Some(directory) = tiff.ifd_pointer() else { return Ok(None) };
        tiff.goto_offset_u64(2)?;
        // BigTIFF has counts and values of 8 bytes.
        let big = tiff.read_short()? == 43;
        tiff.goto_offset_u64(directory.0)?;
        let count = if big { tiff.read_long8()? } else { tiff.read_short()?.into() };
        let (first, size, value) = if big { (8, 20, 12) } else { (2, 12, 8) };
        for entry in (0..count).map(|n| directory.0 + first + n * size) {
            tiff.goto_offset_u64(entry)?;
            if tiff.read_short()? == Tag::PhotometricInterpretation.to_u16() {
                return Ok(Some(
                    entry + value + u64::from(tiff.byte_order() == ByteOrder::BigEndian),
                ));
            }
        }
        Ok(None)
    }
}

impl std::fmt::Display for Page {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} × {} pixels of {} bits ({})", self.width, self.height, self.bits, self.sample)
    }
}

impl Source for Stack {
    fn read(&mut self, slices: Range<usize>) -> Result<&[u8]> {
        let Page { width, height, bits, sample } = self.page;
        let (size, row) = (width * height * sample.size(), (width * bits).div_ceil(8));
        resize(&mut self.buffer, slices.len() * size)?;
        resize(&mut self.packed, if bits < 8 { row * height } else { 0 })?;
        for (&(file, page), slice) in self.slices[slices].iter().zip(self.buffer.chunks_mut(size)) {
            let name = &self.files[file].name;
            let mut pages = match self.open.take() {
                Some((open, pages)) if open == file => pages,
                _ => Pages::open(&self.files[file]).map_err(|error| error.in_file(name))?,
            };
            let read = pages.read(page, if bits < 8 { &mut self.packed } else { &mut *slice });
            read.map_err(|cause| fault(page, cause).in_file(name))?;
            for (voxels, packed) in slice.chunks_mut(width).zip(self.packed.chunks(row)) {
                for (x, voxel) in voxels.iter_mut().enumerate() {
                    *voxel = packed[x * bits / 8] << (x * bits % 8) >> (8 - bits);
                }
            }
            self.open = Some((file, pages));
        }
        Ok(&self.buffer)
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

/// The description of the first page, in which ImageJ, OME and tifffile say what the pages mean.
struct Notes(String);

impl Notes {
    /// The text between `key` and the next of `ends`.
    fn after(&self, key: &str, ends: &[char]) -> Option<&str> {
        self.0.split_once(key)?.1.split(ends).next()
    }

    fn imagej<T: std::str::FromStr>(&self, key: &str) -> Option<T> {
        self.after(&format!("\n{key}="), &['\n'])
            .filter(|_| self.0.starts_with("ImageJ="))?
            .trim()
            .parse()
            .ok()
    }

    fn ome<T: std::str::FromStr>(&self, key: &str) -> Option<T> {
        self.after(&format!(" {key}=\""), &['"']).filter(|_| self.0.contains("<OME"))?.parse().ok()
    }

    /// How many slices the file says it has. Pages that run along two axes are an error.
    fn depth(&self, pages: usize) -> Result<Option<usize>> {
        let keys = [("channels", "SizeC"), ("slices", "SizeZ"), ("frames", "SizeT")];
        let mut sizes: Vec<usize> =
            keys.iter().filter_map(|(a, b)| self.imagej(a).or_else(|| self.ome(b))).collect();
        if let Some(shape) = self.after("{\"shape\": [", &[']']) {
            sizes =
                squeezed(shape.split(',').filter_map(|size| size.trim().parse().ok()).collect());
            sizes.truncate(sizes.len().saturating_sub(2));
        }
        sizes.retain(|&size| size > 1);
        if sizes.len() > 1 {
            let cause = format!(
                "the pages form a grid of {sizes:?}, so there is a fourth dimension; save one volume alone"
            );
            return Err(Error::parse("the description", cause));
        }
        // More pages may have been appended to those that OME or tifffile describes.
        Ok(self.imagej("images").or(sizes.pop().filter(|&depth| depth > pages)))
    }

    /// Other programs state a resolution for printing, and none across the slices, so it is ignored.
    fn frame(&self, first: &mut Pages) -> Frame {
        let mut pixel = |tag| match first.0.get_tag_u32_vec(tag).ok()?[..] {
            [pixels, units] if self.0.starts_with("ImageJ=") => {
                Some(f64::from(units) / f64::from(pixels))
            }
            _ => None,
        };
        let sizes = [
            pixel(Tag::XResolution).or(self.ome("PhysicalSizeX")),
            pixel(Tag::YResolution).or(self.ome("PhysicalSizeY")),
            self.imagej("spacing").or(self.ome("PhysicalSizeZ")),
        ]
        .map(|size| size.filter(|size: &f64| size.is_normal()).unwrap_or(1.0));
        // ImageJ gives the pixel that lies at the origin.
        let origin = std::array::from_fn(|n| {
            0.0 - self.imagej(["xorigin", "yorigin", "zorigin"][n]).unwrap_or(0.0) * sizes[n]
        });
        Frame::new(origin, Frame::spaced(sizes).axes())
    }
}
