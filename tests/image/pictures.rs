//! PNG slices, and pictures in colour.
#![cfg(feature = "cli")]

use png::{BitDepth, ColorType};
use tiff::encoder::{TiffEncoder, colortype};
use topoblas::image::Frame;
use topoblas::io::image::{ImageOptions, open};

use crate::files::*;

fn slices(file: impl Fn(usize, &[u8]) -> Vec<u8>) -> Folder {
    let folder = Folder::new();
    for (z, slice) in bytes(|v| [v as u8]).chunks(20).enumerate() {
        folder.write(&format!("Slice {}.PNG", 9 + z), file(z, slice));
    }
    folder
}

fn each<const N: usize>(slice: &[u8], pixel: impl Fn(u8) -> [u8; N]) -> Vec<u8> {
    slice.iter().flat_map(|&value| pixel(value)).collect()
}

fn rgb_tiff(data: &[u8]) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    TiffEncoder::new(&mut file).unwrap().write_image::<colortype::RGB8>(5, 4, data).unwrap();
    file.into_inner()
}

#[test]
fn grey_is_read_however_it_was_saved() {
    use {BitDepth::*, ColorType::*};
    let greys = Vec::from_iter((0..=255).rev().flat_map(|grey| [grey; 3]));
    let colours = Vec::from_iter((0..=255).flat_map(|index| [index, 0, 7]));
    for folder in [
        slices(|z, slice| match z {
            0 => png(Grayscale, Eight, &[], slice),
            1 => gzip(&png(Rgba, Eight, &[], &each(slice, |v| [v, v, v, 255]))),
            _ => png(Indexed, Eight, &greys, &each(slice, |v| [255 - v])),
        }),
        slices(|_, slice| png(GrayscaleAlpha, Sixteen, &[], &each(slice, |v| [0, v, 255, 255]))),
        slices(|z, slice| png(Indexed, Eight, &colours[..3 * (200 + z)], slice)),
        slices(|_, slice| rgb_tiff(&each(slice, |v| [v; 3]))),
    ] {
        assert_holds(open(folder.0.path(), &ImageOptions::new()).unwrap(), Frame::default());
    }
    let bits = Folder::new();
    let row = |image: topoblas::Image| values(&image)[..5].to_vec();
    assert_eq!(
        row(bits.open("a", png(Grayscale, One, &[], &[0xa0; 4]))),
        [255.0, 0.0, 255.0, 0.0, 0.0]
    );
    let labels = png(Indexed, Two, &colours[..12], &[0x1b, 0x40].repeat(4));
    assert_eq!(row(bits.open("a", labels)), [0.0, 1.0, 2.0, 3.0, 1.0]);
}

#[test]
fn a_colour_must_be_picked() {
    use {BitDepth::*, ColorType::*};
    let palette = |z: usize| Vec::from_iter((0..=255).flat_map(|index| [z as u8, index, 0]));
    for folder in [
        slices(|_, slice| png(Rgb, Eight, &[], &each(slice, |v| [0, v, 9]))),
        slices(|_, slice| png(GrayscaleAlpha, Eight, &[], &each(slice, |v| [0, v]))),
        slices(|z, slice| png(Indexed, Eight, &palette(z), slice)),
        slices(|_, slice| rgb_tiff(&each(slice, |v| [v, v, 0]))),
    ] {
        assert!(folder.refusal("").contains("--channel N"));
        assert_holds(
            open(folder.0.path(), &ImageOptions::new().channel(2)).unwrap(),
            Frame::default(),
        );
    }
}

#[test]
fn slices_must_be_alike() {
    let folder = slices(|_, slice| png(ColorType::Grayscale, BitDepth::Eight, &[], slice));
    folder.write("slice 12.png", png(ColorType::Grayscale, BitDepth::Sixteen, &[], &[0; 40]));
    assert!(folder.refusal("").contains("slice 12.png: this slice has 5 × 4 pixels of type u16"));
    folder.write("slice 012.png", png(ColorType::Grayscale, BitDepth::Eight, &[], &[0; 20]));
    assert!(folder.refusal("").contains("have the same number"));
}

#[test]
fn a_colour_in_tiles_of_its_own() {
    let folder = Folder::new();
    let path = folder.write("a.tif", include_bytes!("frames/planes.tif"));
    assert_eq!(values(&open(path, &ImageOptions::new().channel(2)).unwrap()), picture());
}
