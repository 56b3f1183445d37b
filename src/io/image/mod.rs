//! Images in files: NIfTI, NRRD, MetaImage, NumPy, TIFF, PNG, VTK, raw volumes and DICOM.
//!
//! [`open`] reads the headers only. The voxels are read a slab at a time whenever the [`Image`]
//! needs them, so an image may be larger than memory.

mod array;
mod axes;
mod data_files;
#[cfg(feature = "dicom")]
mod dicom;
mod folder;
mod format;
mod metaimage;
#[cfg(feature = "nifti")]
mod nifti;
#[cfg(feature = "npy")]
mod npy;
mod nrrd;
#[cfg(feature = "png")]
mod png;
mod raw;
mod request;
#[cfg(any(feature = "dicom", feature = "png", feature = "tiff"))]
mod slices;
mod store;
mod text_header;
#[cfg(feature = "tiff")]
mod tiff;
mod units;
mod vti;

use std::path::Path;

pub use self::format::ImageFormat;
use self::request::{Extra, Request};
use self::store::Store;
use super::ReadOptions;
use super::input::shown;
use crate::image::{Frame, Image, Layout, SampleType, Source, norm};
use crate::{Error, Result};

/// The index of a disc of DICOM files, and how many folders deep those may lie.
const DICOM_INDEX: &str = "DICOMDIR";
const DICOM_DEPTH: usize = 7;

/// What [`open`] cannot learn from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ImageOptions {
    pub(crate) format: Option<ImageFormat>,
    raw: Option<(Vec<usize>, SampleType)>,
    big_endian: bool,
    header_bytes: u64,
    spacing: Option<[f64; 3]>,
    /// The wanted channel, time point and series, from 1.
    picks: [Option<usize>; 3],
    /// For VTK's image data, which is unpacked whole.
    pub(crate) limits: ReadOptions,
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
    /// One more size may come last for time points, or first if a [channel](Self::channel) is picked.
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

    /// Reads this channel, counted from 1 as viewers do. A file of several is an error without it.
    /// In an array whose axes have no names, the channels run along the last.
    pub fn channel(self, number: usize) -> Self {
        self.pick(Extra::Channel, number)
    }

    /// Reads this time point, counted from 1. A file of several is an error without it. In an array
    /// whose axes have no names, time runs along the first.
    pub fn time(self, number: usize) -> Self {
        self.pick(Extra::Time, number)
    }

    /// Reads this one of the separate images in a file or a folder, counted from 1. Without it,
    /// several are an error that lists them.
    pub fn series(self, number: usize) -> Self {
        self.pick(Extra::Series, number)
    }

    fn pick(mut self, extra: Extra, number: usize) -> Self {
        self.picks[extra as usize] = Some(number);
        self
    }
}

/// Opens an image file, a folder of TIFF, PNG or DICOM slices, or standard input for `-`. Any file may
/// be compressed. A pipe is copied to a temporary file.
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
    let open = || {
        let mut request = Request::new(options);
        let opened = match path.is_dir() {
            true => open_folder(path, &mut request)?,
            false => open_file(path, &mut request)?,
        };
        Ok(opened.into_image(options)?.with_warnings(request.finish()?))
    };
    open().map_err(|error: Error| error.in_file(shown(path)))
}

fn open_file(path: &Path, request: &mut Request) -> Result<Opened> {
    let store = Store::open(path)?;
    let format = match request.options.format {
        Some(format) => format,
        None => (ImageFormat::of_head(&store.head(1 << 10)?)
            .or_else(|| ImageFormat::of_extension(path)))
        .ok_or_else(|| {
            Error::invalid("neither the content nor the extension is that of an image")
        })?,
    };
    match format {
        ImageFormat::Nrrd => nrrd::open(store, request),
        ImageFormat::MetaImage => metaimage::open(store, request),
        ImageFormat::Vti => vti::open(&store, request),
        ImageFormat::Raw => raw::open(store, request),
        #[cfg(feature = "nifti")]
        ImageFormat::Nifti => nifti::open(store, request),
        #[cfg(feature = "npy")]
        ImageFormat::Npy => npy::open(store, request),
        ImageFormat::Dicom if path.ends_with(DICOM_INDEX) => {
            open_folder(&path.with_file_name("."), request)
        }
        _ => open_slices(format, vec![store], request),
    }
}

fn open_folder(folder: &Path, request: &mut Request) -> Result<Opened> {
    let none = || Error::invalid("the folder holds no TIFF, PNG or DICOM slices");
    let format = request.options.format.or_else(|| ImageFormat::of(folder));
    let format = format.filter(|format| format.has_slice_files()).ok_or_else(none)?;
    let depth = if folder.join(DICOM_INDEX).is_file() { DICOM_DEPTH } else { 0 };
    let mut files = format::files_in(folder, depth)?;
    files.retain(|file| ImageFormat::of(file) == Some(format) && !file.ends_with(DICOM_INDEX));
    if files.is_empty() {
        return Err(none());
    }
    let files = match format {
        ImageFormat::Dicom => files,
        #[cfg(feature = "tiff")]
        ImageFormat::Tiff if tiff::names_other_files(&Store::file(&files[0])?) => {
            files[..1].to_vec()
        }
        _ => folder::slices(files, request)?,
    };
    open_slices(format, files.iter().map(|file| Store::file(file)).collect::<Result<_>>()?, request)
}

fn open_slices(format: ImageFormat, files: Vec<Store>, request: &mut Request) -> Result<Opened> {
    match (format, files, request) {
        #[cfg(feature = "tiff")]
        (ImageFormat::Tiff, files, request) => tiff::open(files, request),
        #[cfg(feature = "png")]
        (ImageFormat::Png, files, request) => png::open(files, request),
        #[cfg(feature = "dicom")]
        (ImageFormat::Dicom, files, request) => dicom::open(files, request),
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
