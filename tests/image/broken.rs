//! Cut and mutated files: an error that names the file, or a result, but no panic and no large
//! allocation.
#![cfg(feature = "cli")]

use tiff::encoder::{Compression, DeflateLevel};
use topoblas::image::Selection;
use topoblas::io::image::{ImageOptions, open};

use crate::files::*;

fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let data = bytes(u16::to_le_bytes);
    let place = "endian: little\nspace directions: (1,0,0) (0,1,0) (0,0,1)\nspace origin: (0,0,0)\nline skip: 0\nbyte skip: 0";
    vec![
        ("a.npy", npy("<u2", false, "(3, 4, 5)", &data)),
        ("a.nii", nifti(false).shorts(252, &[1]).bytes),
        ("b.nii", nifti2(true)),
        ("a.nii.gz", gzip(&nifti(true).bytes)),
        ("a.nrrd", nrrd(&format!("{place}\nencoding: raw"), &data)),
        ("b.nrrd", nrrd(&format!("{place}\nencoding: gzip"), &gzip(&data))),
        (
            "c.nrrd",
            nrrd("encoding: text\nspacings: 1 2 3\naxis mins: 0 0 0", " 1".repeat(60).as_bytes()),
        ),
        (
            "a.nhdr",
            nrrd("encoding: raw\nendian: big\ndata file: part%d 1 1 1 3", b"")
                .trim_ascii_end()
                .to_vec(),
        ),
        ("a.tif", tiff_stack(Compression::Lzw, "ImageJ=1\nimages=3\nspacing=2\n")),
        ("b.tif", tiff_stack(Compression::Deflate(DeflateLevel::Fast), "{\"shape\": [3, 4, 5]}")),
        ("c.tif", tiff_stack(Compression::Packbits, "")),
        ("d.tif", tiff_page(true, 4, 3, "", &data[..12])),
        #[cfg(feature = "dicom")]
        ("a.dcm", crate::dicom::file(crate::dicom::SYNTAXES[0], "1", &[0], 4)),
        #[cfg(feature = "dicom")]
        ("b.dcm", crate::dicom::file(crate::dicom::SYNTAXES[2], "1", &[0, 1, 2], 4)),
    ]
}

/// The number of voxels from 100 on, unless the file is refused.
fn read(folder: &Folder, name: &str, content: &[u8]) -> Option<usize> {
    let path = folder.write(name, content);
    let voxels = || {
        open(&path, &ImageOptions::new())?
            .cells(&Selection::at_least(100.0))
            .map(|(_, cells)| cells.len())
    };
    let mut attempt = None;
    // Files are read on the calling thread, which is the one that is measured.
    let peak =
        allocation_counter::measure(|| attempt = std::panic::catch_unwind(voxels).ok()).bytes_max;
    let result = attempt.unwrap_or_else(|| panic!("a panic on {name}: {}", content.escape_ascii()));
    // The tiff crate reserves, but does not touch, up to 256 MiB for the values of a tag.
    let limit = if name.ends_with(".tif") { 272 << 20 } else { 16 << 20 };
    assert!(peak <= limit, "{peak} bytes for {name}: {}", content.escape_ascii());
    result
        .map_err(|error| {
            assert!(error.to_string().contains(folder.0.path().to_str().unwrap()), "{error}")
        })
        .ok()
}

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("part1", bytes(u16::to_be_bytes));
    folder
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused_or_loses_no_voxel() {
    let folder = folder();
    for (name, content) in samples() {
        let whole = read(&folder, name, &content).unwrap();
        for length in 0..content.len() {
            assert!(
                read(&folder, name, &content[..length]).is_none_or(|cut| cut == whole),
                "{name} at {length}"
            );
        }
    }
}

#[test]
fn mutated_files_cause_no_panic_and_no_large_allocation() {
    let rounds = std::env::var("TOPOBLAS_MUTATIONS").map_or(400, |rounds| rounds.parse().unwrap());
    let (folder, mut rng) = (folder(), fastrand::Rng::with_seed(6));
    let words: [&[u8]; 8] =
        [b"99999", b"18446744073709551615", b"-1", b"0", b"nan", b"1e308", b"(", b"\n"];
    for (name, content) in samples() {
        let mut refused = 0;
        for _ in 0..rounds {
            let mut mutant = content.clone();
            for _ in 0..rng.usize(1..4) {
                let (at, length) = (rng.usize(..mutant.len()), rng.usize(1..5));
                let span = at..mutant.len().min(at + length);
                match rng.usize(..8) {
                    0 | 1 => mutant[at] ^= 1 << rng.usize(..8),
                    2 => mutant[at] = rng.u8(..),
                    3 => mutant[at] = rng.u8(..20),
                    4 | 5 => mutant[span].fill(rng.choice([0, 0x7f, 0x80, 0xff]).unwrap()),
                    6 => drop(
                        mutant.splice(at..=at, words[rng.usize(..words.len())].iter().copied()),
                    ),
                    _ => drop(mutant.drain(span)),
                }
            }
            refused += usize::from(read(&folder, name, &mutant).is_none());
        }
        assert!(refused > rounds / 10, "{name}: only {refused} mutants were refused");
    }
}
