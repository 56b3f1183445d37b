//! Writers for small files of each format, which all hold one image.
#![cfg(feature = "cli")]

use std::io::{Cursor, Write};
use std::path::PathBuf;

use tiff::encoder::{Compression, Rational, TiffEncoder, TiffValue, colortype};
use tiff::tags::{ResolutionUnit, Tag};
use topoblas::image::{Frame, Image, Selection};
use topoblas::io::image::{ImageOptions, open};

pub const SHAPE: [usize; 3] = [5, 4, 3];

/// Values from 0 to 199, with no symmetry.
pub fn voxels() -> Vec<u16> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..60).map(|_| rng.u16(..200)).collect()
}

pub const WIDTH: usize = 24;
pub const HEIGHT: usize = 20;

/// Noise of 12 bits, with flat parts inside the rows and at their ends.
pub fn picture() -> Vec<f64> {
    let value = |x: usize, y: usize| match x + y < 14 || x > 19 {
        true => 900,
        false => (37 * x * x + 11 * y * y * y + 5 * x * y) % 4096,
    };
    (0..WIDTH * HEIGHT).map(|n| value(n % WIDTH, n / WIDTH) as f64).collect()
}

pub fn bytes<const N: usize>(store: impl Fn(u16) -> [u8; N]) -> Vec<u8> {
    voxels().into_iter().flat_map(store).collect()
}

/// The corners of the outward squares of the voxels from 100 on, rounded and in a fixed order.
fn surface(image: &Image) -> (Vec<Vec<Vec<i64>>>, i64) {
    let mesh = image.boundary(&Selection::at_least(100.0)).unwrap();
    let round = |x: &f64| (x * 1e3).round() as i64;
    let place = |corners: Vec<usize>| {
        corners.iter().map(|&v| mesh.0[v].iter().map(round).collect()).collect()
    };
    let mut squares: Vec<Vec<_>> = mesh.1.iter().map(|cell| place(cell.1)).collect();
    squares.iter_mut().for_each(|corners| corners.sort());
    squares.sort();
    (squares, round(&crate::enclosed(&mesh)))
}

/// Checks that an image is [`voxels`] in `frame`. It reads the file twice, a slice at a time.
#[track_caller]
pub fn assert_holds(image: Image, frame: Frame) {
    let (voxels, image) = (voxels(), image.with_slab(1));
    let expected = Image::new(&voxels, &SHAPE).unwrap().with_frame(frame).unwrap();
    assert_eq!(image.values().unwrap().max, expected.values().unwrap().max);
    assert_eq!(surface(&image), surface(&expected));
}

/// The value of each voxel of a small image of whole numbers, found by selecting halves of their range.
pub fn values(image: &Image) -> Vec<f64> {
    let range = image.values().unwrap();
    let count = image.shape().iter().product();
    let frame = image.frame();
    let mut values = vec![range.min; count];
    let steps = (range.max - range.min) as i64;
    for bit in (0..16).map(|n| 1 << n).filter(|&bit| bit <= steps) {
        let labels = (0..=steps).filter(|step| step & bit != 0).map(|step| range.min as i64 + step);
        let (points, cells) = image.cells(&Selection::labels(labels)).unwrap();
        for (_, corners) in cells.iter() {
            let index = |axis: usize| {
                let sum: f64 = corners.iter().map(|&corner| points[corner][axis]).sum();
                let centre = sum / corners.len() as f64 - frame.origin()[axis];
                (centre / frame.axes()[axis][axis]).round() as usize
            };
            let axes = (0..image.dimension()).rev();
            values[axes.fold(0, |n, axis| n * image.shape()[axis] + index(axis))] += bit as f64;
        }
    }
    values
}

/// A temporary folder.
pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::write(&path, content).unwrap();
        path
    }

    #[track_caller]
    pub fn open(&self, name: &str, content: impl AsRef<[u8]>) -> Image<'static> {
        open(self.write(name, content), &ImageOptions::new()).unwrap()
    }

    /// The message for a file, or for the folder itself if `name` is empty, which must be refused.
    #[track_caller]
    pub fn refusal(&self, name: &str) -> String {
        let image = open(self.0.path().join(name), &ImageOptions::new());
        image.and_then(|image| image.summary(&Selection::at_least(1.0))).unwrap_err().to_string()
    }
}

pub fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

pub fn zlib(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

pub fn metaimage(fields: &str, data: &[u8]) -> Vec<u8> {
    let start = "ObjectType = Image\nNDims = 3\nDimSize = 5 4 3\nElementType = MET_USHORT";
    [format!("{start}\n{fields}\n").as_bytes(), data].concat()
}

/// A picture of 5 × 4.
pub fn png(colour: png::ColorType, depth: png::BitDepth, palette: &[u8], data: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 5, 4);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    if !palette.is_empty() {
        encoder.set_palette(palette);
    }
    encoder.write_header().unwrap().write_image_data(data).unwrap();
    file
}

pub fn npy(descr: &str, fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

pub fn nrrd(fields: &str, data: &[u8]) -> Vec<u8> {
    [
        format!("NRRD0005\n# a comment\ntype: ushort\ndimension: 3\nsizes: 5 4 3\n{fields}\n\n")
            .as_bytes(),
        data,
    ]
    .concat()
}

/// A file that is put together number by number.
#[derive(Clone)]
pub struct Record {
    pub bytes: Vec<u8>,
    big_endian: bool,
}

impl Record {
    fn little_endian() -> Self {
        Self { bytes: Vec::new(), big_endian: false }
    }

    /// Puts numbers, given in little-endian order, from `place` on.
    pub fn put<const N: usize>(
        mut self,
        place: usize,
        numbers: impl IntoIterator<Item = [u8; N]>,
    ) -> Self {
        for (n, mut number) in numbers.into_iter().enumerate() {
            if self.big_endian {
                number.reverse();
            }
            let end = place + N * (n + 1);
            self.bytes.resize(end.max(self.bytes.len()), 0);
            self.bytes[end - N..end].copy_from_slice(&number);
        }
        self
    }

    pub fn shorts(self, place: usize, numbers: &[i16]) -> Self {
        self.put(place, numbers.iter().map(|n| n.to_le_bytes()))
    }

    pub fn floats(self, place: usize, numbers: &[f32]) -> Self {
        self.put(place, numbers.iter().map(|n| n.to_le_bytes()))
    }

    pub fn text(self, place: usize, text: &str) -> Self {
        self.put(place, text.bytes().map(|byte| [byte]))
    }
}

/// NIfTI-1 with voxels of 1 × 2 × 3, stored as 300 − 2·value, and no affine.
pub fn nifti(big_endian: bool) -> Record {
    let stored: Vec<i16> = voxels().iter().map(|&v| 300 - 2 * v as i16).collect();
    (Record { bytes: Vec::new(), big_endian }.put(0, [348i32.to_le_bytes()]))
        .shorts(40, &[4, 5, 4, 3, 1, 1, 1, 1])
        .shorts(70, &[4, 16])
        .floats(76, &[1.0, 1.0, 2.0, 3.0])
        .floats(108, &[352.0, -0.5, 150.0])
        .text(344, "n+1\0")
        .shorts(352, &stored)
}

/// NIfTI-2 with x and y exchanged by its sform.
pub fn nifti2(big_endian: bool) -> Vec<u8> {
    let sform = [0.0, 2.0, 0.0, 7.0, 1.0, 0.0, 0.0, 8.0, 0.0, 0.0, 3.0, 9.0];
    let record = (Record { bytes: Vec::new(), big_endian }.put(0, [540i32.to_le_bytes()]))
        .text(4, "n+2\0\r\n\x1a\n")
        .shorts(12, &[512, 16])
        .put(16, [3i64, 5, 4, 3, 1, 1, 1, 1].map(i64::to_le_bytes))
        .put(168, [544i64.to_le_bytes()])
        .put(348, [1i32.to_le_bytes()])
        .put(400, sform.map(f64::to_le_bytes));
    record.put(544, voxels().into_iter().map(u16::to_le_bytes)).bytes
}

/// Pages of this width, with 4 pixels to the unit.
pub fn tiff(pages: &[&[u16]], width: u32, compression: Compression, description: &str) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap().with_compression(compression);
    for page in pages {
        let mut image =
            encoder.new_image::<colortype::Gray16>(width, page.len() as u32 / width).unwrap();
        image.encoder().write_tag(Tag::ImageDescription, description).unwrap();
        image.resolution(ResolutionUnit::None, Rational { n: 4, d: 1 });
        image.rows_per_strip(3).unwrap();
        image.write_data(page).unwrap();
    }
    file.into_inner()
}

pub fn tiff_stack(compression: Compression, description: &str) -> Vec<u8> {
    tiff(&voxels().chunks(20).collect::<Vec<_>>(), 5, compression, description)
}

/// Pages of 5 × 4 without compression, of which the first has one more tag.
pub fn tiff_with_tag(values: &[u16], code: u16, tag: impl TiffValue) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap();
    let mut tag = Some(tag);
    for page in values.chunks(20) {
        let mut image = encoder.new_image::<colortype::Gray16>(5, 4).unwrap();
        if let Some(tag) = tag.take() {
            image.encoder().write_tag(Tag::from_u16_exhaustive(code), tag).unwrap();
        }
        image.write_data(page).unwrap();
    }
    file.into_inner()
}

/// A Zeiss file of three slices at each time point, with voxels of 1 × 2 × 3 µm.
pub fn lsm(values: &[u16]) -> Vec<u8> {
    let counts = [0x0400_494c, 96, 5, 4, 3, 1, values.len() as u32 / 60];
    let info = (Record::little_endian().put(0, counts.map(u32::to_le_bytes)))
        .put(40, [1e-6, 2e-6, 3e-6].map(f64::to_le_bytes))
        .shorts(88, &[6, 0, 0, 0]);
    tiff_with_tag(values, 34412, &info.bytes[..])
}

/// An Olympus file with these dimensions after x and y.
pub fn fluoview(values: &[u16], dimensions: &[(&str, u32)]) -> Vec<u8> {
    let all = [("X", 5), ("Y", 4)].into_iter().chain(dimensions.iter().copied());
    let header =
        all.zip((284..).step_by(100)).fold(Record::little_endian(), |header, (own, at)| {
            header.text(at, own.0).put(at + 16, [own.1.to_le_bytes()]).text(at + 99, "\0")
        });
    tiff_with_tag(values, 34361, &header.bytes[..])
}

/// A MetaMorph file of three planes, which are this far apart.
pub fn stk(distance: u32) -> Vec<u8> {
    // The entry of the description becomes that of the planes.
    let page = tiff_page(false, 16, 1, "", &bytes(u16::to_le_bytes));
    let mut file =
        Record { bytes: page, ..Record::little_endian() }.put(58, [33629u16.to_le_bytes()]);
    file = file.shorts(60, &[5]).put(62, [3u32.to_le_bytes()]);
    (0..3)
        .fold(file, |file, plane| file.put(120 + 24 * plane, [distance, 1].map(u32::to_le_bytes)))
        .bytes
}

/// One uncompressed page of 5 × 4, whose data comes last.
pub fn tiff_page(
    big_endian: bool,
    bits: i16,
    photometric: i16,
    description: &str,
    data: &[u8],
) -> Vec<u8> {
    let mut record =
        Record { bytes: Vec::new(), big_endian }.text(0, if big_endian { "MM" } else { "II" });
    record = record.shorts(2, &[42]).put(4, [8u32.to_le_bytes()]).shorts(8, &[8]);
    let shorts = [
        (256, 5),
        (257, 4),
        (258, bits),
        (262, photometric),
        (270, 0),
        (273, 200),
        (278, 4),
        (279, 4 * ((5 * bits + 7) / 8)),
    ];
    for (n, (tag, value)) in shorts.into_iter().enumerate() {
        record = record
            .shorts(10 + 12 * n, &[tag, 3])
            .put(14 + 12 * n, [1u32.to_le_bytes()])
            .shorts(18 + 12 * n, &[value]);
    }
    record =
        record.shorts(60, &[2]).put(62, [64u32, 120].map(u32::to_le_bytes)).text(120, description);
    record.put(200, data.iter().map(|&byte| [byte])).bytes
}
