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
    let ome = r#"<OME UUID="u"><Image Name="a"><Pixels DimensionOrder="XYZCT" SizeC="1" SizeZ="3" SizeT="1"
        PhysicalSizeX="2" PhysicalSizeZUnit="nm"><TiffData IFD="0" FirstZ="0" PlaneCount="3">
        <UUID FileName="e.tif">u</UUID></TiffData></Pixels></Image></OME>"#;
    let meta = "TransformMatrix = 1 0 0 0 1 0 0 0 1\nOffset = 0 0 0\nElementNumberOfChannels = 1";
    #[cfg_attr(not(feature = "dicom"), expect(unused_mut))]
    let mut samples = vec![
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
        ("e.tif", tiff(&[&voxels()[..5]; 3], 5, Compression::Uncompressed, ome)),
        (
            "f.tif",
            tiff_page(
                true,
                16,
                1,
                "ImageJ=1\nimages=3\nchannels=1\ncf=1\nc0=1\nc1=1\nc2=0\n",
                &data,
            ),
        ),
        ("h.tif", lsm(&voxels())),
        ("i.tif", fluoview(&voxels(), &[("Z", 3)])),
        ("j.tif", stk(2)),
        ("g.npy", npy("<u2", true, "(3, 2, 1, 5, 2)", &data)),
        ("g.tif", include_bytes!("frames/planes.tif").into()),
        (
            "a.mha",
            metaimage(
                &format!("{meta}\nCompressedData = True\nElementDataFile = LOCAL"),
                &zlib(&data),
            ),
        ),
        ("a.vti", crate::vtk::in_two_pieces().into_bytes()),
        ("a.vtk", crate::vtk::legacy()),
        ("b.mha", metaimage("HeaderSize = -1\nElementDataFile = LOCAL", &data)),
        (
            "a.mhd",
            b"NDims=3\nDimSize=5 12 1\nElementType=MET_SHORT\nElementDataFile=part%d 1 1 1"
                .to_vec(),
        ),
        ("a.png", png(png::ColorType::Grayscale, png::BitDepth::Sixteen, &[], &data[..40])),
        (
            "b.png",
            png(png::ColorType::Indexed, png::BitDepth::One, &[0, 0, 0, 200, 9, 9], &data[..4]),
        ),
    ];
    #[cfg(feature = "dicom")]
    {
        use crate::{compressed, dicom};
        samples.extend([
            ("a.dcm", dicom::file(dicom::SYNTAXES[0], "1", &[0], 4)),
            ("b.dcm", dicom::file(dicom::SYNTAXES[2], "1", &[0, 1, 2], 4)),
            ("c.dcm", dicom::three_frames().text(0x3004_000c, "0\\3\\6").pixels(&data)),
            ("d.dcm", dicom::segmentation()),
        ]);
        for (syntax, frame, signed, _) in compressed::frames() {
            samples.push(("e.dcm", compressed::object(syntax, signed).fragments(&[], &[&frame])));
        }
    }
    samples
}

thread_local! {
    static ONE_THREAD: rayon::ThreadPool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
}

/// The number of voxels from 100 on, unless the file is refused.
fn read(folder: &Folder, name: &str, content: &[u8]) -> Option<usize> {
    let path = folder.write(name, content);
    let options = match name {
        "g.npy" => ImageOptions::new().channel(2).time(1),
        "g.tif" | "d.dcm" => ImageOptions::new().channel(2),
        _ => ImageOptions::new(),
    };
    let voxels =
        || open(&path, &options)?.cells(&Selection::at_least(100.0)).map(|(_, cells)| cells.len());
    let mut attempt = None;
    let started = std::time::Instant::now();
    // Only the calling thread is measured, so it must do all the work.
    let peak = ONE_THREAD.with(|pool| {
        pool.install(|| {
            allocation_counter::measure(|| attempt = std::panic::catch_unwind(voxels).ok())
                .bytes_max
        })
    });
    assert!(started.elapsed().as_secs() < 60, "a hang on {name}: {}", content.escape_ascii());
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
        let whole = read(&folder, name, &content).expect(name);
        for length in (0..content.len()).rev().step_by(1 + content.len() / 500) {
            assert!(
                read(&folder, name, &content[..length]).is_none_or(|cut| cut == whole),
                "{name} at {length}"
            );
        }
    }
}

#[test]
fn mutated_files_cause_no_panic_and_no_large_allocation() {
    let rounds = std::env::var("TOPOBLAS_MUTATIONS").map_or(120, |rounds| rounds.parse().unwrap());
    let (folder, mut rng) = (folder(), fastrand::Rng::with_seed(6));
    let words: [&[u8]; 8] =
        [b"99999", b"18446744073709551615", b"-1", b"0", b"nan", b"1e308", b"(", b"\n"];
    // For a long run on some of the files, such as `.dcm`.
    let ending = std::env::var("TOPOBLAS_MUTATE_ONLY").unwrap_or_default();
    for (name, content) in samples().into_iter().filter(|(name, _)| name.ends_with(&ending)) {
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
