//! DICOM series.
#![cfg(all(feature = "cli", feature = "dicom"))]

use std::collections::BTreeMap;

use topoblas::image::{Frame, Selection};
use topoblas::io::image::{ImageOptions, open};

use crate::files::{Folder, assert_holds, bytes, values, voxels};

pub const SYNTAXES: [&str; 3] = ["1.2.840.10008.1.2", "1.2.840.10008.1.2.1", "1.2.840.10008.1.2.2"];

pub const EXPLICIT: &str = SYNTAXES[1];

/// Writes elements in a transfer syntax.
#[derive(Clone, Copy)]
struct Syntax(&'static str);

impl Syntax {
    fn number(self, number: usize, size: usize) -> Vec<u8> {
        let bytes = number.to_le_bytes().into_iter().take(size);
        if self.0 == SYNTAXES[2] { bytes.rev().collect() } else { bytes.collect() }
    }

    fn header(self, tag: usize, kind: &str, length: usize) -> Vec<u8> {
        let length = match kind {
            _ if self.0 == SYNTAXES[0] || kind.is_empty() => self.number(length, 4),
            "OW" | "OB" | "SQ" => [kind.as_bytes(), &[0, 0], &self.number(length, 4)].concat(),
            _ => [kind.as_bytes(), &self.number(length, 2)].concat(),
        };
        [self.number(tag >> 16, 2), self.number(tag, 2), length].concat()
    }

    fn element(self, tag: usize, kind: &str, value: impl AsRef<[u8]>) -> Vec<u8> {
        let (value, padding) = (value.as_ref(), value.as_ref().len() % 2);
        [&self.header(tag, kind, value.len() + padding), value, &b" "[..padding]].concat()
    }

    /// A sequence and its one item, both of undefined length.
    fn sequence(self, tag: usize, content: &[u8]) -> Vec<u8> {
        let (open, mark) = (u32::MAX as usize, |tag, length| self.header(tag, "", length));
        [
            self.header(tag, "SQ", open),
            mark(0xfffe_e000, open),
            content.to_vec(),
            mark(0xfffe_e00d, 0),
            mark(0xfffe_e0dd, 0),
        ]
        .concat()
    }
}

/// A file in explicit little-endian order, put together attribute by attribute.
#[derive(Clone)]
pub struct Object {
    syntax: String,
    elements: BTreeMap<usize, Vec<u8>>,
}

impl Object {
    const S: Syntax = Syntax(EXPLICIT);

    pub fn new(syntax: &str, [columns, rows]: [usize; 2], bits: usize) -> Self {
        let empty = Self { syntax: syntax.into(), elements: BTreeMap::new() };
        empty.short(0x0028_0010, rows).short(0x0028_0011, columns).short(0x0028_0100, bits)
    }

    fn with(mut self, tag: usize, kind: &str, value: impl AsRef<[u8]>) -> Self {
        self.elements.insert(tag, Self::S.element(tag, kind, value));
        self
    }

    pub fn text(self, tag: usize, text: &str) -> Self {
        self.with(tag, "LO", text)
    }

    pub fn short(self, tag: usize, number: usize) -> Self {
        self.with(tag, "US", Self::S.number(number, 2))
    }

    fn items(self, tag: usize, items: impl Iterator<Item = Vec<u8>>) -> Self {
        self.with(
            tag,
            "SQ",
            Vec::from_iter(items.flat_map(|item| Self::S.element(0xfffe_e000, "", item))),
        )
    }

    pub fn meta(&self) -> Vec<u8> {
        [&[0; 128][..], b"DICM", &Self::S.element(0x0002_0010, "UI", &self.syntax)].concat()
    }

    fn ending_in(&self, last: Vec<u8>) -> Vec<u8> {
        [self.meta(), self.elements.values().flatten().copied().collect(), last].concat()
    }

    pub fn pixels(&self, data: &[u8]) -> Vec<u8> {
        self.ending_in(Self::S.element(0x7fe0_0010, "OW", data))
    }

    pub fn fragments(&self, offsets: &[u32], fragments: &[&[u8]]) -> Vec<u8> {
        let table = Vec::from_iter(offsets.iter().flat_map(|offset| offset.to_le_bytes()));
        let items = [&table[..]].into_iter().chain(fragments.iter().copied());
        let items = items.flat_map(|item| Self::S.element(0xfffe_e000, "", item)).collect();
        let start = Self::S.header(0x7fe0_0010, "OB", u32::MAX as usize);
        self.ending_in([start, items, Self::S.header(0xfffe_e0dd, "", 0)].concat())
    }
}

/// Three frames of 5 × 4 in 16 bits.
pub fn three_frames() -> Object {
    Object::new(EXPLICIT, [5, 4], 16).text(0x0028_0008, "3")
}

/// Segment 2 of two has its first and last pixel set, in the first and the last of three slices.
pub fn segmentation() -> Vec<u8> {
    let s = Object::S;
    let frame = |(segment, z): (usize, usize)| {
        let position = s.sequence(0x0020_9113, &s.element(0x0020_0032, "DS", format!("0\\0\\{z}")));
        [position, s.sequence(0x0062_000a, &s.element(0x0062_000b, "US", s.number(segment, 2)))]
            .concat()
    };
    let object = three_frames().short(0x0028_0100, 1).text(0x0018_0088, "2");
    let bits: u64 = 0xf_ffff | 1 << 20 | 1 << 59;
    object
        .items(0x5200_9230, [(1, 0), (2, 0), (2, 4)].map(frame).into_iter())
        .pixels(&bits.to_le_bytes())
}

/// Some slices of the image, tilted, as signed numbers of 12 bits with other bits set above them.
pub fn file(syntax: &'static str, series: &str, slices: &[usize], rows: usize) -> Vec<u8> {
    let s = Syntax(syntax);
    let short = |tag, value| s.element(tag, "US", s.number(value, 2));
    let position =
        |z: usize| s.element(0x0020_0032, "DS", format!("{}\\{z}\\-7.5", 10.0 - 2.5 * z as f64));
    let stored = |&z: &usize| {
        (0..5 * rows).map(move |n| {
            (2 * voxels()[20 * (z % 3) + n] as usize).wrapping_sub(200) & 0xfff | 0xa000
        })
    };
    let frames: Vec<u8> = slices
        .iter()
        .flat_map(|&z| s.element(0xfffe_e000, "", s.sequence(0x0020_9113, &position(z))))
        .collect();
    [
        [&[0; 128][..], b"DICM"].concat(),
        Syntax(SYNTAXES[1]).element(0x0002_0010, "UI", syntax),
        s.sequence(
            0x0008_1140,
            &s.sequence(0x0008_1140, &[short(0x0028_0010, 99), position(50)].concat()),
        ),
        s.element(0x0020_000e, "UI", series),
        if let [z] = slices {
            position(*z)
        } else {
            s.element(0x0028_0008, "IS", slices.len().to_string())
        },
        s.element(0x0020_0037, "DS", "0\\1\\0\\0\\0\\-1"),
        [short(0x0028_0010, rows), short(0x0028_0011, 5), s.element(0x0028_0030, "DS", "2\\0.5")]
            .concat(),
        [
            short(0x0028_0100, 16),
            short(0x0028_0101, 12),
            short(0x0028_0102, 11),
            short(0x0028_0103, 1),
        ]
        .concat(),
        [s.element(0x0028_1052, "DS", "100"), s.element(0x0028_1053, "DS", "5e-1")].concat(),
        if slices.len() > 1 { s.element(0x5200_9230, "SQ", frames) } else { Vec::new() },
        s.element(
            0x7fe0_0010,
            "OW",
            slices.iter().flat_map(stored).flat_map(|v| s.number(v, 2)).collect::<Vec<_>>(),
        ),
    ]
    .concat()
}

fn series(syntax: &'static str) -> Folder {
    let folder = Folder::new();
    for (name, z) in [("a", 1), ("b", 2), ("c", 0)] {
        folder.write(name, file(syntax, "1.2", &[z], 4));
    }
    folder
}

#[test]
fn slices_are_ordered_by_position_and_rescaled() {
    let frame =
        Frame::new([10.0, 0.0, -7.5], [[0.0, 0.5, 0.0], [0.0, 0.0, -2.0], [-2.5, 1.0, 0.0]]);
    for syntax in SYNTAXES {
        let folder = series(syntax);
        assert_holds(open(folder.0.path(), &ImageOptions::new()).unwrap(), frame);
        assert_eq!(folder.open("one", file(syntax, "1.2", &[0], 4)).shape(), [5, 4]);
        assert_holds(folder.open("frames", file(syntax, "1.2", &[2, 0, 1], 4)), frame);
    }
}

#[test]
fn a_series_must_be_one_even_volume() {
    let syntax = SYNTAXES[1];
    for (extra, expected) in [
        (file(syntax, "1.2", &[4], 4), "a gap between"),
        (file(syntax, "1.2", &[1], 4), "fourth dimension"),
        (file(syntax, "1.2", &[3], 3), "this slice is 5 × 3, but the first is 5 × 4"),
        (file(syntax, "1.3", &[3], 4), "2 is the file d.dcm"),
        (file("1.2.840.10008.1.2.4.70", "1.2", &[3], 4), "compressed"),
        (file(syntax, "1.2", &[3], 4)[..300].to_vec(), "cut"),
        (
            [
                &file(syntax, "", &[3], 4)[..160],
                &b"\x08\0\x40\x11SQ\0\0\xff\xff\xff\xff".repeat(50_000),
            ]
            .concat(),
            "no pixel data",
        ),
    ] {
        let folder = series(syntax);
        folder.write("d.dcm", extra);
        let message = folder.refusal("");
        assert!(message.contains(expected) && message.contains("d.dcm"), "{message}");
    }
}

#[test]
fn a_dose_grid_has_its_own_steps_and_scaling() {
    let folder = Folder::new();
    let dose = three_frames()
        .text(0x0020_0032, "1\\2\\30")
        .text(0x0018_0050, "9")
        .text(0x3004_000e, "0.01");
    let data = bytes(|v| (100 * v).to_le_bytes());
    for (offsets, step) in [("0\\3\\6", 3.0), ("30\\32.5\\35", 2.5)] {
        let image = folder.open("a", dose.clone().text(0x3004_000c, offsets).pixels(&data));
        assert_holds(image, Frame::new([1.0, 2.0, 30.0], Frame::spaced([1.0, 1.0, step]).axes()));
    }
    folder.write("a", dose.text(0x3004_000c, "0\\3\\7").pixels(&data));
    assert!(folder.refusal("a").contains("not evenly spaced"));
}

#[test]
fn values_come_from_a_table_from_floats_or_from_each_slices_own_scaling() {
    let folder = Folder::new();
    let s = Object::S;
    let descriptor =
        s.element(0x0028_3002, "US", [200, 10, 16].map(u16::to_le_bytes).as_flattened());
    let entries =
        s.element(0x0028_3006, "OW", Vec::from_iter((0..200).rev().flat_map(u16::to_le_bytes)));
    let table = three_frames().items(0x0028_3000, [[descriptor, entries].concat()].into_iter());
    assert_holds(
        folder.open("a", table.pixels(&bytes(|v| (209 - v).to_le_bytes()))),
        Frame::default(),
    );
    let floats = s.element(0x7fe0_0008, "OB", bytes(|v| f32::from(v).to_le_bytes()));
    assert_holds(
        folder.open("a", three_frames().short(0x0028_0100, 32).ending_in(floats)),
        Frame::default(),
    );

    let series = Folder::new();
    for (z, slice) in (1..).zip(voxels().chunks(20)) {
        let object = Object::new(EXPLICIT, [5, 4], 16).text(0x0020_0013, &z.to_string());
        let data = Vec::from_iter(slice.iter().flat_map(|v| (v + z).to_le_bytes()));
        series
            .write(&format!("{}", 9 - z), object.text(0x0028_1052, &format!("-{z}")).pixels(&data));
    }
    assert_holds(open(series.0.path(), &ImageOptions::new()).unwrap(), Frame::default());
}

#[test]
fn series_and_time_points_of_a_disc_are_picked() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.0.path().join("STUDY/A")).unwrap();
    let no_image =
        Object { syntax: EXPLICIT.into(), elements: BTreeMap::new() }.text(0x0008_0060, "SR");
    folder.write("DICOMDIR", no_image.ending_in(Vec::new()));
    folder.write("STUDY/report", no_image.ending_in(Vec::new()));
    let slice = Object::new(EXPLICIT, [5, 4], 16).text(0x0020_000e, "1.1").text(0x0020_0011, "7");
    folder.write(
        "STUDY/overview",
        slice.clone().text(0x0008_0008, "ORIGINAL\\LOCALIZER").pixels(&[0; 40]),
    );
    for (z, data) in bytes(u16::to_le_bytes).chunks(40).enumerate() {
        let slice =
            slice.clone().text(0x0020_0032, &format!("0\\0\\{z}")).text(0x0008_103e, "cine");
        folder.write(&format!("STUDY/A/a{z}"), slice.clone().text(0x0018_1060, "100").pixels(data));
        folder.write(&format!("STUDY/A/b{z}"), slice.text(0x0018_1060, "50").pixels(&[0; 40]));
    }
    assert!(folder.refusal("").contains("1 is `cine`, 6 files like a0; 2 is the file overview"));
    let index = folder.0.path().join("DICOMDIR");
    let cine = ImageOptions::new().series(1);
    assert!(open(&index, &cine).unwrap_err().to_string().contains("2 time points"));
    let image = open(&index, &cine.time(2)).unwrap();
    assert!(image.warnings()[0].contains("such as report"));
    assert_holds(image, Frame::default());
}

#[test]
fn frames_that_are_not_slices_are_not_stacked() {
    let folder = Folder::new();
    let data = bytes(u16::to_le_bytes);
    let film = folder
        .write("a", three_frames().with(0x0028_0009, "AT", [0x18, 0, 0x63, 0x10]).pixels(&data));
    assert!(folder.refusal("a").contains("3 time points"));
    let last = values(&open(film, &ImageOptions::new().time(3)).unwrap());
    assert!(last.into_iter().eq(voxels()[40..].iter().map(|&v| f64::from(v))));

    folder.write("a", three_frames().text(0x0008_0008, "M\\ND\\MOSAIC").pixels(&data));
    assert!(folder.refusal("a").contains("mosaic"));

    let segments = folder.write("a", segmentation());
    assert!(folder.refusal("a").contains("2 channels, one to a segment"));
    let second = open(segments, &ImageOptions::new().channel(2)).unwrap();
    let summary = second.summary(&Selection::at_least(1.0)).unwrap();
    assert_eq!((second.shape(), summary.betti[0], summary.volume), (&[5, 4, 3][..], 2, 4.0));

    let colour = three_frames().short(0x0028_0100, 8).short(0x0028_0002, 3);
    let path = folder.write("a", colour.pixels(&bytes(|v| [0, v as u8, 1])));
    assert!(folder.refusal("a").contains("--channel N"));
    assert_holds(open(path, &ImageOptions::new().channel(2)).unwrap(), Frame::default());
}
