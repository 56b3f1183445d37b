//! The image formats, and how to tell them apart.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::store::peek;
use crate::io::format::extension;
use crate::io::mesh::vtk::image_data;
use crate::{Error, Result};

/// A format of images. It parses from, and displays as, its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ImageFormat {
    /// NIfTI-1 or NIfTI-2: `.nii`, or `.hdr` with `.img`. Needs the feature `nifti`.
    Nifti,
    /// NRRD: `.nrrd`, or `.nhdr` with its data files.
    Nrrd,
    /// A NumPy array: `.npy`. Needs the feature `npy`.
    Npy,
    /// A TIFF file of one page to a slice, or a folder of them. Needs the feature `tiff`.
    Tiff,
    /// Voxels alone, described by [`ImageOptions::raw`](super::ImageOptions::raw).
    Raw,
    /// A DICOM file, or a folder of them. Needs the feature `dicom`.
    Dicom,
    /// ITK's MetaImage: `.mha`, or `.mhd` with its data files.
    MetaImage,
    /// A PNG picture, or a folder of them. Needs the feature `png`.
    Png,
    /// VTK's image data: `.vti`, which needs the feature `vtk-xml`, or legacy structured points. It is
    /// also a mesh, and [`Files`](crate::Files) takes it for that unless there is an option for images.
    Vti,
}

/// Each format with its name and its extensions.
const FORMATS: [(ImageFormat, &str, &[&str]); 9] = [
    (ImageFormat::Nifti, "nifti", &["nii", "hdr", "img"]),
    (ImageFormat::Nrrd, "nrrd", &["nrrd", "nhdr"]),
    (ImageFormat::Npy, "npy", &["npy"]),
    (ImageFormat::Tiff, "tiff", &["tif", "tiff", "lsm", "stk"]),
    (ImageFormat::Raw, "raw", &["raw"]),
    (ImageFormat::Dicom, "dicom", &["dcm", "ima", "dicom"]),
    (ImageFormat::MetaImage, "metaimage", &["mha", "mhd"]),
    (ImageFormat::Png, "png", &["png"]),
    (ImageFormat::Vti, "vti", &["vti"]),
];

impl ImageFormat {
    /// The format of a file, of the slices in a folder, or of standard input for `-`, if it is an
    /// image. The content decides first, and then the extension. Nothing is taken from standard input.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        let path = path.as_ref();
        if path.is_dir() {
            let files = files_in(path, 0).ok()?;
            let formats =
                files.iter().filter_map(Self::of).filter(|format| format.has_slice_files());
            // Pictures beside a DICOM series are its previews.
            return formats.min_by_key(|&format| (format != Self::Dicom, format as usize));
        }
        peek(path).ok().and_then(|head| Self::of_head(&head)).or_else(|| Self::of_extension(path))
    }

    /// Whether a folder of such files is one image.
    pub(super) fn has_slice_files(self) -> bool {
        matches!(self, Self::Dicom | Self::Png | Self::Tiff)
    }

    /// The format that these first bytes of a file announce.
    pub(super) fn of_head(head: &[u8]) -> Option<Self> {
        Self::of_content(head).or_else(|| image_data::looks_like(head).then_some(Self::Vti))
    }

    /// Likewise, but for the format that is also a mesh.
    pub(crate) fn of_content(head: &[u8]) -> Option<Self> {
        // A header in UTF-16 has a byte-order mark and zeros among its letters.
        let letters =
            head.iter().take(32).filter(|&&byte| byte != 0).skip_while(|byte| !byte.is_ascii());
        match head {
            // A DICOM file may pose as TIFF in its first 128 bytes.
            _ if head.get(128..132) == Some(b"DICM") && head.get(132..134) == Some(&[2, 0]) => {
                Some(Self::Dicom)
            }
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Some(Self::Npy),
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Some(Self::Tiff),
            [0x89, b'P', b'N', b'G', ..] => Some(Self::Png),
            _ if is_metaimage(head) => Some(Self::MetaImage),
            _ if is_nifti(head) => Some(Self::Nifti),
            _ if letters.take(6).map(u8::to_ascii_uppercase).eq(*b"NRRD00") => Some(Self::Nrrd),
            _ => None,
        }
    }

    pub(crate) fn of_extension(path: &Path) -> Option<Self> {
        let extension = extension(path);
        FORMATS.iter().find(|format| format.2.contains(&extension.as_str())).map(|format| format.0)
    }
}

/// The keys may come in any order, but programs start with one of these.
fn is_metaimage(head: &[u8]) -> bool {
    let head = &head[..head.len().min(1 << 10)];
    let is_set = |line: &[u8], key: &str| {
        line.strip_prefix(key.as_bytes())
            .is_some_and(|rest| rest.trim_ascii_start().starts_with(b"="))
    };
    ["ObjectType", "NDims", "Comment"].iter().any(|key| is_set(head, key))
        && head.split(|byte| b"\r\n".contains(byte)).any(|line| is_set(line, "NDims"))
}

pub(super) fn is_nifti(head: &[u8]) -> bool {
    match head {
        [92, 1, 0, 0, ..] | [0, 0, 1, 92, ..] => {
            matches!(head.get(344..348), Some(b"n+1\0" | b"ni1\0"))
        }
        [28, 2, 0, 0, ..] | [0, 0, 2, 28, ..] => {
            matches!(head.get(4..8), Some(b"n+2\0" | b"ni2\0"))
        }
        _ => false,
    }
}

/// The files that are not hidden, by name, in a folder and in those up to `depth` below it.
pub(super) fn files_in(folder: &Path, depth: usize) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if entry.path().is_file() {
            files.push(entry.path());
        } else if depth > 0 && entry.file_type()?.is_dir() {
            files.extend(files_in(&entry.path(), depth - 1)?);
        }
    }
    files.sort();
    Ok(files)
}

impl fmt::Display for ImageFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(FORMATS[*self as usize].1)
    }
}

impl FromStr for ImageFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let lower = name.to_lowercase();
        let found =
            FORMATS.iter().find(|format| format.1 == lower || format.2.contains(&lower.as_str()));
        found.map(|format| format.0).ok_or_else(|| {
            let names = FORMATS.map(|format| format.1).join(", ");
            Error::invalid(format!("{name:?} is not an image format; those are {names}"))
        })
    }
}
