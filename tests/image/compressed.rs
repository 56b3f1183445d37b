//! Compressed DICOM frames, which other encoders made: see `frames/make.py`.
#![cfg(all(feature = "cli", feature = "dicom"))]

use std::io::Write;

use crate::dicom::{EXPLICIT, Object};
use crate::files::{Folder, HEIGHT, WIDTH, picture, values};

/// PackBits of the high bytes and of the low bytes, with runs where they repeat.
fn run_length() -> Vec<u8> {
    let segment = |shift: u32| {
        let bytes = Vec::from_iter(picture().iter().map(|&v| (v as u16 >> shift) as u8));
        let runs = bytes.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(128));
        Vec::from_iter(runs.flat_map(|run| [(257 - run.len()) as u8, run[0]]))
    };
    let [high, low] = [8, 0].map(segment);
    let mut header = [0u32; 16];
    header[..3].copy_from_slice(&[2, 64, 64 + high.len() as u32]);
    [header.map(u32::to_le_bytes).as_flattened(), &high, &low].concat()
}

/// Each frame with the end of its transfer syntax, whether it is signed, and how far it may be off.
pub fn frames() -> Vec<(&'static str, Vec<u8>, bool, f64)> {
    vec![
        ("5", run_length(), false, 0.0),
        ("4.57", include_bytes!("frames/lossless.jpg").into(), false, 0.0),
        ("4.51", include_bytes!("frames/lossy.jpg").into(), false, 2.0),
        ("4.80", include_bytes!("frames/lossless.jls").into(), false, 0.0),
        ("4.81", include_bytes!("frames/near.jls").into(), false, 2.0),
        ("4.90", include_bytes!("frames/signed.j2k").into(), true, 0.0),
        ("4.90", include_bytes!("frames/boxed.jp2").into(), false, 0.0),
    ]
}

pub fn object(syntax: &str, signed: bool) -> Object {
    Object::new(&format!("1.2.840.10008.1.2.{syntax}"), [WIDTH, HEIGHT], 16)
        .short(0x0028_0101, 12)
        .short(0x0028_0103, signed.into())
        .text(0x0028_1052, if signed { "2048" } else { "0" })
}

#[test]
fn every_compression_gives_the_picture() {
    let folder = Folder::new();
    for (syntax, frame, signed, tolerance) in frames() {
        let image = folder.open("a", object(syntax, signed).fragments(&[], &[&frame]));
        let errors = values(&image).into_iter().zip(picture()).map(|(a, b)| (a - b).abs());
        assert!(errors.fold(0.0, f64::max) <= tolerance, "{syntax}");
    }
}

#[test]
fn frames_are_found_among_fragments_with_or_without_their_table() {
    let folder = Folder::new();
    let (syntax, frame, ..) = &frames()[3];
    let (head, tail) = frame.split_at(100);
    let second = (16 + frame.len().next_multiple_of(2)) as u32;
    let two = object(syntax, false).text(0x0028_0008, "2").text(0x0018_0088, "1");
    for file in [
        two.fragments(&[], &[frame, frame]),
        two.fragments(&[], &[head, tail, frame]),
        two.fragments(&[0, second], &[head, tail, head, tail]),
    ] {
        assert_eq!(values(&folder.open("a", file)), picture().repeat(2));
    }
    folder.write("a", two.fragments(&[], &[frame]));
    assert!(folder.refusal("a").contains("it holds 1 of 2 frames"));
}

#[test]
fn a_deflated_file_is_read() {
    let pixels = Vec::from_iter(picture().iter().flat_map(|&v| (v as u16).to_le_bytes()));
    let object = Object::new(&format!("{EXPLICIT}.99"), [WIDTH, HEIGHT], 16);
    let plain = object.pixels(&pixels);
    let (meta, data_set) = plain.split_at(object.meta().len());
    let mut file = flate2::write::DeflateEncoder::new(meta.to_vec(), flate2::Compression::fast());
    file.write_all(data_set).unwrap();
    assert_eq!(values(&Folder::new().open("a", file.finish().unwrap())), picture());
}

#[test]
fn a_frame_that_is_cut_or_of_another_size_is_refused() {
    let folder = Folder::new();
    for (syntax, frame, signed, _) in frames() {
        let object = object(syntax, signed);
        for file in [
            object.fragments(&[], &[&frame[..frame.len() * 3 / 4]]),
            object.clone().short(0x0028_0010, 21).fragments(&[], &[&frame]),
            object
                .clone()
                .short(0x0028_0010, 8000)
                .short(0x0028_0011, 8000)
                .fragments(&[], &[&frame]),
        ] {
            folder.write("a", file);
            assert!(folder.refusal("a").contains("the pixel data at byte"), "{syntax}");
        }
    }
    folder.write("a", object("4.201", false).fragments(&[], &[b"ab"]));
    assert!(folder.refusal("a").contains("High-Throughput JPEG 2000 is not read"));
}
