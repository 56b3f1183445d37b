//! How the voxels of an image are stored, and the limits on that.

use std::fmt;

use super::SampleType;
use super::mask::Raster;
use crate::{Error, Result};

const LONGEST_SIDE: usize = 1 << 20;
const SLICE_VOXELS: usize = 1 << 28;
const SLICE_BYTES: usize = 1 << 30;

/// The map from a stored number to the value that it means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scale {
    pub(super) slope: f64,
    intercept: f64,
}

impl Scale {
    pub const NONE: Self = Self { slope: 1.0, intercept: 0.0 };

    /// Unless the map is constant or not finite.
    #[cfg(any(feature = "dicom", feature = "nifti", feature = "tiff"))]
    pub fn new(slope: f64, intercept: f64) -> Option<Self> {
        (slope.is_finite() && slope != 0.0 && intercept.is_finite())
            .then_some(Self { slope, intercept })
    }

    /// How far a value near `value` may be from the one that was meant, since files round their scaling.
    pub(super) fn rounding(self, value: f64) -> f64 {
        match self == Self::NONE || value.is_infinite() {
            true => 0.0,
            false => f64::from(f32::EPSILON) * (value.abs() + self.intercept.abs()),
        }
    }

    #[inline]
    pub fn of(self, stored: f64) -> f64 {
        stored * self.slope + self.intercept
    }
}

/// A shape within the limits, with the type and the scaling of its voxels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    /// The first runs fastest. A 2D image has one slice.
    sizes: [usize; 3],
    dimension: usize,
    pub sample: SampleType,
    pub scale: Scale,
}

impl Layout {
    pub fn new(shape: &[usize], sample: SampleType) -> Result<Self> {
        let named = |cause: &str| format!("the shape {} {cause}", Sizes(shape));
        let sizes = match *shape {
            [x, y] => [x, y, 1],
            [x, y, z] => [x, y, z],
            [] | [_] => {
                return Err(Error::invalid(named(
                    "is not that of an image, which has two or three axes",
                )));
            }
            _ => {
                return Err(Error::invalid(named(
                    "has a fourth dimension, such as time or colour; take one volume from it",
                )));
            }
        };
        if sizes.contains(&0) {
            return Err(Error::invalid(named("holds no voxel")));
        }
        if sizes.iter().any(|&size| size > LONGEST_SIDE)
            || sizes[0] * sizes[1] > SLICE_VOXELS.min(SLICE_BYTES / sample.size())
        {
            return Err(Error::limit(named(
                "passes the limit of 2^20 voxels to a side, or of 2^28 voxels and 1 GiB to a slice",
            )));
        }
        Ok(Self { sizes, dimension: shape.len(), sample, scale: Scale::NONE })
    }

    /// A stack of slices, which is a 2D image if there is one.
    #[cfg(feature = "io")]
    pub fn of_slices(
        width: usize,
        height: usize,
        depth: usize,
        sample: SampleType,
    ) -> Result<Self> {
        Self::new(&[width, height, depth][..if depth == 1 { 2 } else { 3 }], sample)
    }

    pub fn shape(&self) -> &[usize] {
        &self.sizes[..self.dimension]
    }

    pub fn raster(&self) -> Raster {
        Raster { width: self.sizes[0], height: self.sizes[1] }
    }

    pub fn slices(&self) -> usize {
        self.sizes[2]
    }

    pub fn slice_bytes(&self) -> usize {
        self.sizes[0] * self.sizes[1] * self.sample.size()
    }

    pub fn bytes(&self) -> u64 {
        self.slice_bytes() as u64 * self.slices() as u64
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} voxels of type {}", Sizes(self.shape()), self.sample)
    }
}

struct Sizes<'a>(&'a [usize]);

impl fmt::Display for Sizes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sizes: Vec<String> = self.0.iter().take(16).map(usize::to_string).collect();
        f.write_str(if sizes.is_empty() { "()".into() } else { sizes.join(" × ") }.as_str())
    }
}
