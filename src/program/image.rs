//! The arguments for images.

use std::num::NonZeroUsize;

use crate::image::{SampleType, Selection};
use crate::io::image::{ImageFormat, ImageOptions};
use crate::{Backend, Files};

#[derive(clap::Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Images")]
pub struct ImageArgs {
    /// Keep the voxels whose value is at least T; a mask of two values needs no selection
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = number, group = "selection")]
    threshold: Option<f64>,
    /// Keep the voxels whose value is from LOW to HIGH, both included
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = range, group = "selection")]
    range: Option<[f64; 2]>,
    /// Keep the voxels that have one of these values
    #[arg(
        long,
        value_name = "N,…",
        allow_hyphen_values = true,
        value_delimiter = ',',
        group = "selection"
    )]
    label: Vec<i128>,
    /// Read this channel of an image that has several, from 1
    #[arg(long, value_name = "N")]
    channel: Option<NonZeroUsize>,
    /// Read this time point of an image that has several, from 1
    #[arg(long, value_name = "N")]
    time: Option<NonZeroUsize>,
    /// Read this one of the separate images in a file or a folder, from 1
    #[arg(long, value_name = "N")]
    series: Option<NonZeroUsize>,
    /// Smooth the surface by N steps of Taubin's method (boundary and view)
    #[arg(long, value_name = "N")]
    smooth: Option<u16>,
    /// The size of a voxel, in place of the file's
    #[arg(long, value_name = "X,Y,Z", value_parser = spacing)]
    spacing: Option<[f64; 3]>,
    /// Read a raw volume of this shape, such as 500x500x150; x comes first and runs fastest
    #[arg(long, value_name = "XxYxZ", value_parser = shape, requires = "sample")]
    shape: Option<Box<[usize]>>,
    /// The type of a raw volume's voxels: u8, i8, u16, i16, u32, i32, u64, i64, f16, f32 or f64
    #[arg(long = "type", value_name = "TYPE", requires = "shape")]
    sample: Option<SampleType>,
    /// A raw volume has its most significant bytes first
    #[arg(long, requires = "shape")]
    big_endian: bool,
    /// A raw volume starts after this many bytes
    #[arg(long, value_name = "N", requires = "shape")]
    header_bytes: Option<u64>,
}

fn number(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|n: &f64| !n.is_nan())
        .ok_or(format!("{text:?} is not a number"))
}

fn range(text: &str) -> Result<[f64; 2], String> {
    match text.split([',', ':']).map(number).collect::<Result<Vec<_>, _>>()?[..] {
        [low, high] if low <= high => Ok([low, high]),
        _ => Err("give the lower bound and then the upper, as in 300,1500".into()),
    }
}

fn spacing(text: &str) -> Result<[f64; 3], String> {
    let sizes = text.split([',', 'x']).map(number).collect::<Result<Vec<_>, _>>()?;
    match sizes[..] {
        _ if sizes.iter().any(|size| !(size.is_normal() && *size > 0.0)) => {
            Err("a size must be positive".into())
        }
        [size] => Ok([size; 3]),
        [x, y] => Ok([x, y, 1.0]),
        [x, y, z] => Ok([x, y, z]),
        _ => Err("give one size, or one for each axis, as in 0.5,0.5,2".into()),
    }
}

fn shape(text: &str) -> Result<Box<[usize]>, String> {
    let sizes = text.split([',', 'x', 'X', '×']).map(|size| size.trim().parse());
    sizes.collect::<Result<_, _>>().map_err(|_| "give whole numbers, as in 500x500x150".into())
}

impl ImageArgs {
    /// Adds these options to a request. `format` is the value of `--format`, if that is an image's.
    pub fn apply<B: Backend>(&self, mut files: Files<B>, format: Option<ImageFormat>) -> Files<B> {
        if *self == Self::default() && format.is_none() {
            return files;
        }
        if let Some(threshold) = self.threshold {
            files = files.select(Selection::at_least(threshold));
        } else if let Some([low, high]) = self.range {
            files = files.select(Selection::between(low, high));
        } else if !self.label.is_empty() {
            files = files.select(Selection::labels(self.label.iter().copied()));
        }
        if let Some(steps) = self.smooth {
            files = files.smooth(steps.into());
        }
        files.image_options(self.options(format))
    }

    fn options(&self, format: Option<ImageFormat>) -> ImageOptions {
        let mut options = ImageOptions::new().header_bytes(self.header_bytes.unwrap_or(0));
        if let Some(format) = format {
            options = options.format(format);
        }
        if let (Some(shape), Some(sample)) = (&self.shape, self.sample) {
            options = options.raw(shape, sample);
        }
        if self.big_endian {
            options = options.big_endian();
        }
        if let Some(spacing) = self.spacing {
            options = options.spacing(spacing);
        }
        if let Some(number) = self.channel {
            options = options.channel(number.get());
        }
        if let Some(number) = self.time {
            options = options.time(number.get());
        }
        if let Some(number) = self.series {
            options = options.series(number.get());
        }
        options
    }
}
