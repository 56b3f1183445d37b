//! PNG: one picture, or one to a slice.
//!
//! A voxel's value is the grey that a viewer shows. Under a palette of colours it is the index, as
//! in a mask of labels.

use ::png::{BitDepth, ColorType, Decoder, DecodingError, Limits, Transformations};

use super::Opened;
use super::axes::{LONGEST_SPAN, swap_bytes};
use super::request::{Extra, Request};
use super::slices::{DecodeSlice, Sample, Samples, Slices, unpack_bits};
use super::store::{DEFLATE_RATIO, Store, damaged, resize};
use crate::image::{Layout, SampleType};
use crate::progress::Progress;
use crate::{Error, Result};

/// The most that the chunks other than the picture, and one row of that, may take.
const CHUNK_BYTES: usize = 64 << 20;

type Reader = ::png::Reader<std::io::BufReader<std::fs::File>>;

/// What the header of a file says.
struct Header {
    size: [usize; 2],
    sample: SampleType,
    /// The samples of a pixel once the palette is applied.
    samples: usize,
    palette: Option<Vec<u8>>,
}

struct Pictures {
    files: Vec<Store>,
    layout: Layout,
    /// None for the index into the palette.
    sample: Option<Sample>,
}

/// Opens the files of a stack, which are in order.
pub(super) fn open(files: Vec<Store>, request: &mut Request) -> Result<Opened> {
    let files = files.into_iter().map(Store::seekable).collect::<Result<Vec<_>>>()?;
    let progress = Progress::current();
    let mut headers = Vec::<Header>::new();
    for (n, file) in files.iter().enumerate() {
        progress.report("finding the slices", n, files.len())?;
        let header = Header::read(file).map_err(|error| error.in_file(&file.name))?;
        let first = headers.first().unwrap_or(&header);
        if (header.size, header.sample) != (first.size, first.sample) {
            let cause = format!("this slice has {header}, but the first has {first}");
            return Err(Error::invalid(cause).in_file(&file.name));
        }
        headers.push(header);
    }
    let [width, height] = headers[0].size;
    let layout = Layout::of_slices(width, height, files.len(), headers[0].sample)?;
    let sample = if headers.iter().any(Header::has_colour_palette) && !request.wants(Extra::Channel)
    {
        check_palettes(&headers, &files)?;
        None
    } else {
        let most = headers.iter().map(|header| header.samples).fold(1, usize::max);
        Some(Sample::of_colour(most, request)?)
    };
    Ok(Opened::new(layout, Slices::new(Pictures { files, layout, sample }, &layout)))
}

/// An index must mean one colour in all slices.
fn check_palettes(headers: &[Header], files: &[Store]) -> Result<()> {
    let palettes = headers.iter().filter_map(|header| header.palette.as_deref());
    let longest = palettes.max_by_key(|palette| palette.len()).unwrap_or_default();
    let agrees =
        |header: &Header| header.palette.as_ref().is_some_and(|own| longest.starts_with(own));
    match headers.iter().position(|header| !agrees(header)) {
        Some(n) => {
            let cause = "the slices have different palettes, so an index is no label; \
                         pick red, green or blue with --channel N";
            Err(Error::invalid(cause).in_file(&files[n].name))
        }
        None => Ok(()),
    }
}

fn reader(file: &Store, transformations: Transformations) -> Result<Reader> {
    let bytes = std::io::BufReader::new(file.handle()?);
    let mut decoder = Decoder::new_with_limits(bytes, Limits { bytes: CHUNK_BYTES });
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    decoder.set_transformations(transformations);
    decoder.read_info().map_err(|cause| fault("the header", cause))
}

fn fault(place: &str, cause: DecodingError) -> Error {
    match cause {
        DecodingError::IoError(cause) => damaged(place.into(), &cause),
        cause => Error::parse(place, cause),
    }
}

impl Header {
    fn read(file: &Store) -> Result<Self> {
        let reader = reader(file, Transformations::EXPAND)?;
        let info = reader.info();
        let refuse = |cause: &str| Err(Error::parse("the header", cause));
        if info.animation_control.is_some_and(|animation| animation.num_frames > 1) {
            return refuse("this is an animation; save its frames as one file each");
        }
        let sample =
            if info.bit_depth == BitDepth::Sixteen { SampleType::U16 } else { SampleType::U8 };
        let size = [info.width, info.height].map(|side| side as usize);
        let samples = reader.output_color_type().0.samples();
        if Layout::new(&size, sample)?.bytes() * samples as u64 > LONGEST_SPAN {
            return Err(Error::limit("a slice with all its channels passes the limit of 1 GiB"));
        }
        if (info.raw_row_length() * size[1]) as u64 > file.size * DEFLATE_RATIO {
            return refuse(&format!("the file is too small for {} × {} pixels", size[0], size[1]));
        }
        let palette = info.palette.as_deref().filter(|_| info.color_type == ColorType::Indexed);
        Ok(Self { size, sample, samples, palette: palette.map(<[u8]>::to_vec) })
    }

    fn has_colour_palette(&self) -> bool {
        let colours = self.palette.as_deref().unwrap_or_default().as_chunks().0;
        colours.iter().any(|[red, green, blue]| red != green || red != blue)
    }
}

impl std::fmt::Display for Header {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} × {} pixels of type {}", self.size[0], self.size[1], self.sample)
    }
}

impl Pictures {
    fn read(&self, file: &Store, stored: &mut Vec<u8>, voxels: &mut [u8]) -> Result<()> {
        let expand = self.sample.map_or(Transformations::IDENTITY, |_| Transformations::EXPAND);
        let mut reader = reader(file, expand)?;
        let (colour, depth) = reader.output_color_type();
        let raster = self.layout.raster();
        let size = self.layout.sample.size();
        let count = colour.samples();
        let needed = (raster.width * count * depth as usize).div_ceil(8) * raster.height;
        if reader.output_buffer_size() != Some(needed) || (depth as usize).div_ceil(8) != size {
            return Err(Error::invalid("the file has changed since it was opened"));
        }
        resize(stored, needed)?;
        reader.next_frame(stored).map_err(|cause| fault("the picture", cause))?;
        let has_alpha = matches!(colour, ColorType::GrayscaleAlpha | ColorType::Rgba);
        let samples = Samples { count, colours: count - usize::from(has_alpha), planar: false };
        match self.sample {
            None => unpack_bits(stored, depth as usize, raster.width, voxels),
            // Programs save a slice with no colour in it as grey.
            Some(Sample::Picked(0..3)) if count == 1 => voxels.copy_from_slice(stored),
            Some(Sample::Picked(channel)) if channel >= count => {
                return Err(Error::invalid(format!("this slice has only {count} channels")));
            }
            Some(sample) => sample.extract(samples, size, stored, voxels)?,
        }
        if cfg!(target_endian = "little") {
            swap_bytes(voxels, size);
        }
        Ok(())
    }
}

impl DecodeSlice for Pictures {
    type Scratch = Vec<u8>;

    fn decode(&self, slice: usize, stored: &mut Vec<u8>, voxels: &mut [u8]) -> Result<()> {
        let file = &self.files[slice];
        self.read(file, stored, voxels).map_err(|error| error.in_file(&file.name))
    }
}
