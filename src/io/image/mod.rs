//! Images in files: NIfTI, NRRD, NumPy, TIFF, raw volumes and DICOM.
//!
//! [`open`] reads the headers only. The voxels are read a slab at a time whenever the [`Image`]
//! needs them, so an image may be larger than memory.

mod array;
#[cfg(feature = "dicom")]
mod dicom;
mod format;
#[cfg(feature = "nifti")]
mod nifti;
#[cfg(feature = "npy")]
pub(super) mod npy;
mod nrrd;
mod raw;
mod store;
#[cfg(feature = "tiff")]
mod tiff;

use std::path::Path;

pub use self::format::ImageFormat;
use self::store::Store;
use super::input::shown;
use crate::image::{Frame, Image, Layout, SampleType, Source, norm};
use crate::{Error, Result};

/// What [`open`] cannot learn from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ImageOptions {
    pub(crate) format: Option<ImageFormat>,
    raw: Option<(Vec<usize>, SampleType)>,
    big_endian: bool,
    header_bytes: u64,
    spacing: Option<[f64; 3]>,
}

impl ImageOptions {
    /// Detects the format, and takes everything else from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the file in this format, whatever its content and extension say.
    pub fn format(self, format: ImageFormat) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Reads the file as a raw volume of two or three sizes. The first is that of x, which runs fastest.
    pub fn raw(self, shape: &[usize], sample: SampleType) -> Self {
        Self { raw: Some((shape.to_vec(), sample)), ..self.format(ImageFormat::Raw) }
    }

    /// A raw volume has its most significant bytes first. The default is little-endian.
    pub fn big_endian(self) -> Self {
        Self { big_endian: true, ..self }
    }

    /// A raw volume starts after this many bytes.
    pub fn header_bytes(self, header_bytes: u64) -> Self {
        Self { header_bytes, ..self }
    }

    /// The size of a voxel along the image's x, y and z, in place of the file's. The file's origin and
    /// directions are kept.
    pub fn spacing(self, spacing: [f64; 3]) -> Self {
        Self { spacing: Some(spacing), ..self }
    }
}

/// Opens an image file, a folder of TIFF or DICOM slices, or standard input for `-`. Any file may
/// be gzipped. A pipe is copied to a temporary file.
///
/// The cost is that of reading the headers. A fault in the voxels is reported by the method of
/// [`Image`] that meets it.
///
/// ```
/// use topoblas::image::Selection;
/// use topoblas::io::image::{ImageOptions, open};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("ring.nrrd");
/// let header = "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 3 3 1\nencoding: ascii\n\n";
/// std::fs::write(&path, format!("{header}9 9 9  9 0 9  9 9 9"))?;
///
/// let image = open(&path, &ImageOptions::new())?;
/// assert_eq!(image.summary(&Selection::at_least(5.0))?.betti, [1, 1, 0, 0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn open(path: impl AsRef<Path>, options: &ImageOptions) -> Result<Image<'static>> {
    let path = path.as_ref();
    let opened = if path.is_dir() { open_folder(path, options) } else { open_file(path, options) };
    opened.and_then(|opened| opened.into_image(options)).map_err(|error| error.in_file(shown(path)))
}

fn open_file(path: &Path, options: &ImageOptions) -> Result<Opened> {
    let store = Store::open(path)?;
    let format = match options.format {
        Some(format) => format,
        None => (ImageFormat::of_content(&store.head(1 << 10)?)
            .or_else(|| ImageFormat::of_extension(path)))
        .ok_or_else(|| {
            Error::invalid("neither the content nor the extension is that of an image")
        })?,
    };
    match format {
        ImageFormat::Nrrd => nrrd::open(store),
        ImageFormat::Raw => raw::open(store, options),
        #[cfg(feature = "nifti")]
        ImageFormat::Nifti => nifti::open(store),
        #[cfg(feature = "npy")]
        ImageFormat::Npy => npy::open(store),
        _ => open_slices(format, vec![store]),
    }
}

fn open_folder(folder: &Path, options: &ImageOptions) -> Result<Opened> {
    let none = || Error::invalid("the folder holds no TIFF or DICOM slices");
    let format = options.format.or_else(|| ImageFormat::of(folder));
    let format = format
        .filter(|format| matches!(format, ImageFormat::Tiff | ImageFormat::Dicom))
        .ok_or_else(none)?;
    let mut files = format::files_in(folder)?;
    // DICOMDIR is an index of the other files.
    files.retain(|file| ImageFormat::of(file) == Some(format) && !file.ends_with("DICOMDIR"));
    if files.is_empty() {
        return Err(none());
    }
    #[cfg(feature = "tiff")]
    if format == ImageFormat::Tiff {
        files = tiff::in_order(files)?;
    }
    open_slices(format, files.iter().map(|file| Store::file(file)).collect::<Result<_>>()?)
}

fn open_slices(format: ImageFormat, files: Vec<Store>) -> Result<Opened> {
    match (format, files) {
        #[cfg(feature = "tiff")]
        (ImageFormat::Tiff, files) => tiff::open(files),
        #[cfg(feature = "dicom")]
        (ImageFormat::Dicom, files) => dicom::open(files),
        _ => Err(Error::unsupported(format!(
            "this build cannot read {format}; build topoblas with `--features {format}`"
        ))),
    }
}

/// What a reader found.
struct Opened {
    layout: Layout,
    frame: Frame,
    /// Whether the voxels are stored with their last axis fastest, and not x.
    transposed: bool,
    source: Box<dyn Source>,
}

impl Opened {
    fn new(layout: Layout, source: impl Source + 'static) -> Self {
        Self { layout, frame: Frame::default(), transposed: false, source: Box::new(source) }
    }

    fn into_image(self, options: &ImageOptions) -> Result<Image<'static>> {
        let mut axes = self.frame.axes();
        for (axis, size) in axes.iter_mut().zip(options.spacing.into_iter().flatten()) {
            *axis = axis.map(|x| x / norm(*axis) * size);
        }
        if self.transposed {
            axes[..self.layout.shape().len()].reverse();
        }
        Image::streamed(self.layout, self.source).with_frame(Frame::new(self.frame.origin(), axes))
    }
}

/// An array's shape without as many axes of size 1 as it takes to have three.
#[cfg(any(feature = "npy", feature = "tiff"))]
fn squeezed(mut shape: Vec<usize>) -> Vec<usize> {
    while let Some(single) = shape.iter().position(|&size| size == 1).filter(|_| shape.len() > 3) {
        shape.remove(single);
    }
    shape
}
