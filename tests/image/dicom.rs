//! DICOM series.
#![cfg(all(feature = "cli", feature = "dicom"))]

use topoblas::image::Frame;
use topoblas::io::image::{ImageOptions, open};

use crate::files::{Folder, assert_holds, voxels};

pub const SYNTAXES: [&str; 3] = ["1.2.840.10008.1.2", "1.2.840.10008.1.2.1", "1.2.840.10008.1.2.2"];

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
            "OW" | "SQ" => [kind.as_bytes(), &[0, 0], &self.number(length, 4)].concat(),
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
        (file(syntax, "1.3", &[3], 4), "Series Instance UID"),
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
