//! Solids from 2D and 3D images.
//!
//! An [`Image`] is a cochain on a grid of cubes. A [`Selection`] makes it a chain, the solid, whose
//! voxels are closed: two that touch at a corner are connected. The solid can become an ordinary
//! [complex](Image::complex). Its [boundary](Image::boundary) and its [summary](Image::summary) are
//! also found slab by slab on bit masks, which needs little memory for an image of any size.

mod components;
mod counts;
mod frame;
mod layout;
mod mask;
mod mesh;
pub(crate) mod planes;
mod sample;
mod selection;
mod smooth;
mod stream;
pub(crate) mod summary;
#[cfg(feature = "io")]
mod surface;
mod values;
mod voxels;

use std::fmt;
use std::sync::Mutex;
use std::time::Duration;

pub use frame::Frame;
#[cfg(feature = "io")]
pub(crate) use frame::norm;
#[cfg(feature = "dicom")]
pub(crate) use frame::{cross, dot};
pub(crate) use layout::{Layout, Scale};
pub use sample::{Sample, SampleType};
pub use selection::Selection;
pub use smooth::{smooth, smooth_in};
pub use summary::Summary;
#[cfg(feature = "io")]
pub(crate) use surface::Surface;
pub use values::Values;
#[cfg(feature = "io")]
pub(crate) use voxels::Source;
use voxels::Voxels;

use crate::{Error, Result};

/// A grid of values in two or three dimensions, borrowed from memory or read from a file as needed.
///
/// ```
/// use topoblas::image::{Frame, Image, Selection};
///
/// // A cube of 3 × 3 × 3 voxels with a cavity in its middle.
/// let mut density = [0.9f32; 27];
/// density[13] = 0.1;
/// let image = Image::new(&density, &[3, 3, 3])?.with_frame(Frame::spaced([1.0, 1.0, 2.0]))?;
///
/// let summary = image.summary(&Selection::at_least(0.5))?;
/// assert_eq!(summary.betti, [1, 0, 1, 0]);
/// assert_eq!(summary.volume, 52.0);
/// # Ok::<(), topoblas::Error>(())
/// ```
pub struct Image<'a> {
    layout: Layout,
    frame: Frame,
    voxels: Voxels<'a>,
    /// The slices to a slab.
    slab: usize,
    reading_time: Mutex<Duration>,
    warnings: Vec<String>,
}

impl<'a> Image<'a> {
    /// Borrows the voxels of an image of two or three sizes. The first size is that of x, which runs
    /// fastest: voxel (i, j, k) is `voxels[i + shape[0] * (j + shape[1] * k)]`.
    pub fn new<T: Sample>(voxels: &'a [T], shape: &[usize]) -> Result<Self> {
        let layout = Layout::new(shape, T::TYPE)?;
        if size_of_val(voxels) as u64 != layout.bytes() {
            return Err(Error::invalid(format!("{} values are not {layout}", voxels.len())));
        }
        Ok(Self::of(layout, Voxels::Borrowed(bytemuck::cast_slice(voxels))))
    }

    #[cfg(feature = "io")]
    pub(crate) fn streamed(layout: Layout, source: Box<dyn Source>) -> Self {
        Self::of(layout, Voxels::Streamed(Mutex::new(source)))
    }

    fn of(layout: Layout, voxels: Voxels<'a>) -> Self {
        Self {
            layout,
            frame: Frame::default(),
            voxels,
            slab: layout.default_slab(),
            reading_time: Mutex::default(),
            warnings: Vec::new(),
        }
    }

    #[cfg(feature = "io")]
    pub(crate) fn with_warnings(self, warnings: Vec<String>) -> Self {
        Self { warnings, ..self }
    }

    /// What the reader of the file left out or assumed, in sentences for a person.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Places the voxels in space. Fails if the frame is flat or not finite.
    pub fn with_frame(self, frame: Frame) -> Result<Self> {
        Ok(Self { frame: frame.checked(self.shape())?, ..self })
    }

    /// Gives each thread this many slices at a time, in place of about 4 MB of them. The results do
    /// not depend on it.
    #[must_use]
    pub fn with_slab(self, slices: usize) -> Self {
        Self { slab: slices.clamp(1, self.layout.thickest_slab()), ..self }
    }

    /// The number of voxels along each axis, starting with the one that runs fastest.
    pub fn shape(&self) -> &[usize] {
        self.layout.shape()
    }

    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        self.shape().len()
    }

    /// Where the voxels lie.
    pub fn frame(&self) -> Frame {
        self.frame
    }

    /// The number of slices, which is 1 in 2D.
    pub(crate) fn slices(&self) -> usize {
        self.layout.slices()
    }
}

impl fmt::Debug for Image<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Image")
            .field("layout", &self.layout)
            .field("frame", &self.frame)
            .finish_non_exhaustive()
    }
}
