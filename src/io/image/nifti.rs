//! NIfTI-1 and NIfTI-2, as one `.nii` file or as a `.hdr` and `.img` pair; and their
//! forerunner, Analyze 7.5.

use std::path::{Path, PathBuf};

use ::nifti::NiftiHeader;

use super::Opened;
use super::array::{Array, Encoding, Part};
use super::axes::{Axis, Volume};
use super::request::{Extra, Request};
use super::store::Store;
use crate::image::{Frame, SampleType, Scale};
use crate::io::format::ENDINGS;
use crate::io::format::extension;
use crate::{Error, Result};

/// The fields that matter, which the two versions share.
struct Header {
    big_endian: bool,
    /// The least place of the voxels in this file; none if they are in a file of their own.
    least_offset: Option<f64>,
    datatype: i16,
    bitpix: i16,
    dim: [i64; 8],
    pixdim: [f64; 8],
    vox_offset: f64,
    /// `scl_slope` and `scl_inter`.
    scaling: [f64; 2],
    /// The quaternion's b, c and d, and the offset.
    qform: Option<[f64; 6]>,
    sform: Option<[[f64; 4]; 3]>,
}

pub(super) fn open(store: Store, request: &mut Request) -> Result<Opened> {
    if extension(&store.name) == "img" && !super::format::is_nifti(&store.head(348)?) {
        let header = sibling(&store.name, "hdr")?;
        return open(Store::file(&header)?, request).map_err(|error| error.in_file(header));
    }
    let mut head = store.head(540)?;
    if is_analyze(&store.name, &head) {
        request.warn(
            "Analyze does not say which side is left, so the voxels are placed as they are stored",
        );
        // NIfTI keeps the older fields in their places, and SPM's scale factor too.
        head[252..256].fill(0);
        head[344..348].copy_from_slice(b"ni1\0");
    }
    let header = Header::parse(&head)?;
    let (sample, colours) = header.sample()?;
    let volume = Volume::new(&header.axes(colours)?, sample, request)?;
    let mut layout = volume.layout;
    let [slope, intercept] = header.scaling;
    // The standard turns scaling off by a slope of 0, and NiBabel by NaN.
    if slope.is_finite() && slope != 0.0 && colours == 1 {
        layout.scale = Scale::new(slope, intercept)
            .ok_or_else(|| Error::parse("scl_inter", "it is not finite"))?;
    }
    let least = header.least_offset.unwrap_or(0.0);
    let offset = if header.vox_offset == 0.0 { least } else { header.vox_offset };
    if !(offset >= least && offset.fract() == 0.0) {
        return Err(Error::parse(
            "vox_offset",
            format!("the voxels cannot start at byte {offset:?}"),
        ));
    }
    let store = if header.least_offset.is_some() {
        store
    } else {
        Store::file(&sibling(&store.name, "img")?)?
    };
    let array = Array::new(
        vec![Part::at(store, offset as u64)],
        Encoding::Raw,
        volume,
        header.big_endian,
        false,
    )?;
    Ok(Opened { frame: header.frame(), ..Opened::new(layout, array) })
}

fn is_analyze(path: &Path, head: &[u8]) -> bool {
    let has_size = head.len() >= 348 && matches!(head, [92, 1, 0, 0, ..] | [0, 0, 1, 92, ..]);
    has_size && extension(path) == "hdr" && !super::format::is_nifti(head)
}

/// The other file of a pair, compressed or not.
fn sibling(path: &Path, ending: &str) -> Result<PathBuf> {
    let last = path.extension().unwrap_or_default();
    let is_packed = ENDINGS.iter().any(|packed| last.eq_ignore_ascii_case(packed));
    let base = if is_packed { path.with_extension("") } else { path.to_owned() };
    let packed = ENDINGS.iter().map(|packed| format!("{ending}.{packed}"));
    let endings = packed.chain([ending.to_owned()]).flat_map(|e| [e.to_uppercase(), e]);
    let found = endings
        .rev()
        .map(|ending| base.with_extension(ending))
        .find(|other| other.is_file() && other != path);
    found.ok_or_else(|| {
        Error::invalid(format!(
            "this is half of a pair, and {} is missing",
            base.with_extension(ending).display()
        ))
    })
}

impl Header {
    fn parse(head: &[u8]) -> Result<Self> {
        let second = matches!(head, [28, 2, 0, 0, ..] | [0, 0, 2, 28, ..]);
        if head.len() < if second { 540 } else { 348 } {
            return Err(Error::parse(
                format!("byte {}", head.len()),
                "the file ends inside the NIfTI header; it may be cut",
            ));
        }
        let header = if second { Self::second(head) } else { Self::first(head) };
        header.ok_or_else(|| {
            Error::parse("the header", "it lacks the size or the magic string of NIfTI")
        })
    }

    fn first(head: &[u8]) -> Option<Self> {
        let h = NiftiHeader::from_reader(head).ok().filter(|h| h.sizeof_hdr == 348)?;
        let qform = [h.quatern_b, h.quatern_c, h.quatern_d, h.quatern_x, h.quatern_y, h.quatern_z];
        Some(Self {
            big_endian: head[0] == 0,
            least_offset: (h.magic[1] == b'+').then_some(352.0),
            datatype: h.datatype,
            bitpix: h.bitpix,
            dim: h.dim.map(i64::from),
            pixdim: h.pixdim.map(f64::from),
            vox_offset: h.vox_offset.into(),
            scaling: [h.scl_slope, h.scl_inter].map(f64::from),
            qform: (h.qform_code > 0).then(|| qform.map(f64::from)),
            sform: (h.sform_code > 0)
                .then(|| [h.srow_x, h.srow_y, h.srow_z].map(|row| row.map(f64::from))),
        })
    }

    /// NIfTI-2, which the `nifti` crate does not read. The places are those of `nifti2.h`.
    fn second(head: &[u8]) -> Option<Self> {
        let big_endian = head[0] == 0;
        let bits = |place: usize, size: usize| {
            let bytes = head[place..place + size].iter();
            let push = |n: u64, &byte: &u8| n << 8 | u64::from(byte);
            if big_endian { bytes.fold(0, push) } else { bytes.rfold(0, push) }
        };
        let real = |place: usize, n: usize| f64::from_bits(bits(place + 8 * n, 8));
        matches!(&head[4..8], b"n+2\0" | b"ni2\0").then(|| Self {
            big_endian,
            least_offset: (head[5] == b'+').then_some(544.0),
            datatype: bits(12, 2) as i16,
            bitpix: bits(14, 2) as i16,
            dim: std::array::from_fn(|n| bits(16 + 8 * n, 8) as i64),
            pixdim: std::array::from_fn(|n| real(104, n)),
            vox_offset: bits(168, 8) as i64 as f64,
            scaling: std::array::from_fn(|n| real(176, n)),
            qform: (bits(344, 4) as i32 > 0).then(|| std::array::from_fn(|n| real(352, n))),
            sform: (bits(348, 4) as i32 > 0)
                .then(|| [400, 432, 464].map(|row| std::array::from_fn(|n| real(row, n)))),
        })
    }

    /// The colours of a voxel, three axes of space, time, and the components of a vector.
    fn axes(&self, colours: usize) -> Result<Vec<Axis>> {
        let sizes = usize::try_from(self.dim[0]).ok().and_then(|rank| self.dim[1..].get(..rank));
        let shape: Option<Vec<usize>> =
            sizes.and_then(|sizes| sizes.iter().map(|&n| n.try_into().ok()).collect());
        let shape =
            shape.ok_or_else(|| Error::parse("dim", format!("{:?} is not a shape", self.dim)))?;
        let mut axes = vec![Axis::along(Extra::Channel, colours)];
        axes.extend(shape.iter().take(3).map(|&size| Axis::space(size)));
        axes.extend(shape.get(3).map(|&size| Axis::along(Extra::Time, size)));
        let components = shape.iter().skip(4).fold(1, |count: usize, &n| count.saturating_mul(n));
        axes.push(Axis::along(Extra::Channel, components));
        Ok(axes)
    }

    /// The type of a number, and how many of them are the colours of a voxel.
    fn sample(&self) -> Result<(SampleType, usize)> {
        let colours = match self.datatype {
            128 => 3,
            2304 => 4,
            _ => 1,
        };
        let sample = match self.datatype {
            2 | 128 | 2304 => SampleType::U8,
            4 => SampleType::I16,
            8 => SampleType::I32,
            16 => SampleType::F32,
            64 => SampleType::F64,
            256 => SampleType::I8,
            512 => SampleType::U16,
            768 => SampleType::U32,
            1024 => SampleType::I64,
            1280 => SampleType::U64,
            code => {
                return Err(Error::parse(
                    "datatype",
                    format!("{code} is not the code of a real number of 8 to 64 bits"),
                ));
            }
        };
        if self.bitpix != 0 && self.bitpix != (8 * colours * sample.size()) as i16 {
            return Err(Error::parse(
                "bitpix",
                format!("{} bits do not fit the type {sample}", self.bitpix),
            ));
        }
        Ok((sample, colours))
    }

    /// The sform if there is one, or else the qform, or else the voxel sizes alone.
    fn frame(&self) -> Frame {
        if let Some(rows) = self.sform {
            return Frame::new(
                rows.map(|row| row[3]),
                std::array::from_fn(|axis| rows.map(|row| row[axis])),
            );
        }
        let mut sizes: [f64; 3] = std::array::from_fn(|n| self.pixdim[n + 1].abs());
        sizes = sizes.map(|size| if size == 0.0 { 1.0 } else { size });
        let Some([b, c, d, x, y, z]) = self.qform else { return Frame::spaced(sizes) };
        if self.pixdim[0] < 0.0 {
            sizes[2] = -sizes[2];
        }
        // A half turn has a = 0, which rounding in b, c and d would turn into about 3e-4.
        let square = b * b + c * c + d * d;
        let (a, length) =
            if 1.0 - square < 1e-7 { (0.0, square.sqrt()) } else { ((1.0 - square).sqrt(), 1.0) };
        let [b, c, d] = [b, c, d].map(|n| n / length);
        let columns = [
            [a * a + b * b - c * c - d * d, 2.0 * (b * c + a * d), 2.0 * (b * d - a * c)],
            [2.0 * (b * c - a * d), a * a + c * c - b * b - d * d, 2.0 * (c * d + a * b)],
            [2.0 * (b * d + a * c), 2.0 * (c * d - a * b), a * a + d * d - b * b - c * c],
        ];
        Frame::new([x, y, z], std::array::from_fn(|axis| columns[axis].map(|n| n * sizes[axis])))
    }
}
