//! Each format gives the same solid in the right place, or a clear error.
#![cfg(feature = "cli")]

use tiff::encoder::{Compression, DeflateLevel};
use topoblas::image::{Frame, SampleType, Selection};
use topoblas::io::image::{ImageFormat, ImageOptions, open};

use crate::files::*;

#[test]
fn c_and_fortran_order_give_the_same_solid_in_the_same_place() {
    let (folder, voxels) = (Folder::new(), voxels());
    let fortran: Vec<u8> =
        (0..60).map(|n| voxels[n / 12 + 5 * (n / 3 % 4) + 20 * (n % 3)] as u8).collect();
    let half = |v: u16| {
        v.checked_ilog2()
            .map_or(0, |e| ((e as u16 + 15) << 10) + (v << (10 - e) & 1023))
            .to_le_bytes()
    };
    for file in [
        npy("<u2", false, "(3, 4, 5)", &bytes(u16::to_le_bytes)),
        npy("|u1", true, "(3, 4, 5)", &fortran),
        npy(">f8", false, "(1, 3, 4, 5, 1)", &bytes(|v| f64::from(v).to_be_bytes())),
        npy("<f2", false, "(3, 4, 5)", &bytes(half)),
        gzip(&npy(">i4", false, "(3, 4, 5)", &bytes(|v| i32::from(v).to_be_bytes()))),
    ] {
        let image =
            open(folder.write("no extension", file), &ImageOptions::new().spacing([1.0, 2.0, 3.0]));
        assert_holds(image.unwrap(), Frame::spaced([1.0, 2.0, 3.0]));
    }
}

#[test]
fn nifti_applies_its_scaling_and_the_best_affine() {
    let folder = Folder::new();
    for big_endian in [false, true] {
        let plain = nifti(big_endian);
        assert_holds(folder.open("a.nii", &plain.bytes), Frame::spaced([1.0, 2.0, 3.0]));
        // A quarter turn about z, and a mirror.
        let qform = plain
            .shorts(252, &[1])
            .floats(76, &[-1.0])
            .floats(256, &[0.0, 0.0, 0.5f32.sqrt(), 4.0, 5.0, 6.0]);
        let turned =
            Frame::new([4.0, 5.0, 6.0], [[0.0, 1.0, 0.0], [-2.0, 0.0, 0.0], [0.0, 0.0, -3.0]]);
        assert_holds(folder.open("a.nii.gz", gzip(&qform.bytes)), turned);
        let sform = qform
            .shorts(254, &[2])
            .floats(280, &[0.0, 2.0, 0.0, 7.0, 1.0, 0.0, 0.0, 8.0, 0.0, 0.0, 3.0, 9.0]);
        let swapped =
            Frame::new([7.0, 8.0, 9.0], [[0.0, 1.0, 0.0], [2.0, 0.0, 0.0], [0.0, 0.0, 3.0]]);
        assert_holds(folder.open("A.NII", &sform.bytes), swapped);
        assert_holds(folder.open("two.nii", nifti2(big_endian)), swapped);

        let pair = sform.floats(108, &[0.0]).text(344, "ni1").bytes;
        folder.write("pair.hdr", &pair[..348]);
        assert_holds(folder.open("pair.img.gz", gzip(&pair[352..])), swapped);
        assert_holds(folder.open("pair.hdr", &pair[..348]), swapped);
    }
}

#[test]
fn analyze_and_nifti_in_colour() {
    let folder = Folder::new();
    // Analyze keeps other things where NIfTI has the codes of its affines.
    let analyze = nifti(true).floats(108, &[0.0]).shorts(252, &[3, 7]).text(344, "\0\0\0").bytes;
    folder.write("a.hdr", &analyze[..348]);
    let image = folder.open("a.img", &analyze[352..]);
    assert!(image.warnings()[0].contains("Analyze"));
    assert_holds(image, Frame::spaced([1.0, 2.0, 3.0]));

    let rgb = nifti(false).shorts(70, &[128, 24]).bytes;
    let path = folder.write("rgb.nii", [&rgb[..352], &bytes(|v| [1, 2, v as u8])].concat());
    assert!(folder.refusal("rgb.nii").contains("3 channels"));
    assert_holds(
        open(path, &ImageOptions::new().channel(3)).unwrap(),
        Frame::spaced([1.0, 2.0, 3.0]),
    );
}

#[test]
fn metaimage_in_every_encoding_and_in_several_files() {
    let folder = Folder::new();
    let data = bytes(u16::to_le_bytes);
    let text: String = voxels().iter().map(|v| format!("{v} ")).collect();
    let place =
        "TransformMatrix = 0 1 0 -1 0 0 0 0 1\r\nOffset = 4 5 6\r\nElementSpacing = 1 2 3\r\n";
    let frame = Frame::new([4.0, 5.0, 6.0], [[0.0, 1.0, 0.0], [-2.0, 0.0, 0.0], [0.0, 0.0, 3.0]]);
    let file = |fields: &str, name: &str, data: &[u8]| {
        metaimage(&format!("{place}{fields}\nElementDataFile = {name}"), data)
    };
    for (fields, content) in [
        ("BinaryData = True", data.clone()),
        ("ElementByteOrderMSB = True", bytes(u16::to_be_bytes)),
        ("CompressedData = True", zlib(&data)),
        ("BinaryData = False", text.into_bytes()),
        ("HeaderSize = -1", [b"anything", &data[..]].concat()),
    ] {
        assert_holds(folder.open("a.mha", file(fields, "LOCAL", &content)), frame);
        folder.write("my data.raw", content);
        assert_holds(folder.open("a.mhd", file(fields, "my data.raw", b"")), frame);
    }
    for (z, slice) in data.chunks(40).enumerate() {
        folder.write(&format!("s {:02}", z + 1), [b"skip", slice].concat());
    }
    for name in ["s %02d", "s %02d 1 3 1", "LIST 2D\ns 01\ns 02\ns 03"] {
        assert_holds(folder.open("a.mhd", file("HeaderSize = 4", name, b"")), frame);
    }
}

#[test]
fn nrrd_in_every_encoding() {
    let (folder, data) = (Folder::new(), bytes(u16::to_be_bytes));
    let text: String = voxels().iter().map(|v| format!("{v} ")).collect();
    let hex: String = data.iter().map(|byte| format!("{byte:02X}")).collect();
    let place = "endian: big\nspace directions: (0, -1,0) (2,0,0) (0,1,3)\nspace origin: (1,2,3)\nsome: key:=value\n";
    for (encoding, content) in [
        ("raw", [&data[..], b"\n"].concat()),
        ("gzip", gzip(&data)),
        (
            "gz\nbyte skip: 2\nline skip: 1",
            [b"line\n", &gzip(&[b"..", &data[..]].concat())[..]].concat(),
        ),
        ("raw\nbyte skip: -1", [b"anything", &data[..]].concat()),
        ("gzip\nbyte skip: -1", gzip(&[b"anything", &data[..]].concat())),
        ("ASCII", text.into_bytes()),
        ("hex", hex.into_bytes()),
    ] {
        let frame =
            Frame::new([1.0, 2.0, 3.0], [[0.0, -1.0, 0.0], [2.0, 0.0, 0.0], [0.0, 1.0, 3.0]]);
        let file = nrrd(&format!("{place}encoding: {encoding}"), &content);
        assert_holds(folder.open("a.nrrd", &file), frame);
        assert_holds(folder.open("a.nrrd.gz", gzip(&file)), frame);
        folder.write("my data.raw", content);
        assert_holds(
            folder.open(
                "a.nhdr",
                nrrd(&format!("{place}encoding: {encoding}\ndata file: my data.raw"), b""),
            ),
            frame,
        );
    }
}

#[test]
fn bzip2_around_a_file_or_inside_nrrd() {
    let bzip2 = |content: &[u8]| {
        let mut packed = Vec::new();
        let mut encoder = bzip2::read::BzEncoder::new(content, bzip2::Compression::fast());
        std::io::copy(&mut encoder, &mut packed).unwrap();
        packed
    };
    let zstd = |content: &[u8]| {
        ruzstd::encoding::compress_to_vec(content, ruzstd::encoding::CompressionLevel::Fastest)
    };
    let folder = Folder::new();
    let data = bytes(u16::to_le_bytes);
    folder.write("data.bz2", bzip2(&data));
    for file in [
        bzip2(&npy("<u2", false, "(3, 4, 5)", &data)),
        bzip2(&tiff_stack(Compression::Lzw, "")),
        zstd(&npy("<u2", false, "(3, 4, 5)", &data)),
        zstd(&tiff_stack(Compression::Lzw, "")),
        nrrd("endian: little\nencoding: bzip2", &bzip2(&data)),
        nrrd("endian: little\nencoding: bz2\ndata file: data.bz2", b""),
    ] {
        assert!(ImageFormat::of(folder.write("a", &file)).is_some());
        assert_holds(folder.open("a", file), Frame::default());
    }
    let whole = bzip2(&npy("<u2", false, "(3, 4, 5)", &data));
    folder.write("a.npy.bz2", &whole[..whole.len() - 4]);
    assert!(folder.refusal("a.npy.bz2").contains("the compressed stream"));
}

#[test]
fn nrrd_in_several_files_and_as_editors_save_it() {
    let folder = Folder::new();
    for (z, slice) in bytes(u16::to_le_bytes).chunks(40).enumerate() {
        folder.write(&format!("s{:03}.raw", 10 - 2 * z), slice);
    }
    let fields = "encoding: raw\nendian: little\nspacings: 2 NaN 3\naxis mins: 10 0 0\naxis maxs: NaN 2 NaN\ncenters: cell cell node\n";
    let frame = Frame::new([11.0, 0.25, 0.0], Frame::spaced([2.0, 0.5, 3.0]).axes());
    for files in ["s%03d.raw 10 6 -2", "LIST\ns010.raw\ns008.raw\ns006.raw"] {
        let header = String::from_utf8(nrrd(&format!("{fields}data file: {files}"), b"")).unwrap();
        let utf16 = format!("\u{feff}{header}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>();
        assert_holds(folder.open("a", utf16), frame);
        for text in [
            header.replace('\n', " \r\n"),
            header.replace('\n', "\r"),
            format!("\u{feff}{}", header.trim_end()),
        ] {
            assert_holds(folder.open("a", text), frame);
        }
    }
    folder.write("a", nrrd(&format!("{fields}data file: s%03d.raw 10 8 -2"), b""));
    assert!(folder.refusal("a").contains("line 12: 2 data files do not fit"));
    folder.write("a", nrrd(&format!("{fields}data file: s%03d.raw 8 4 -2"), b""));
    assert!(folder.refusal("a").contains("s004.raw"));
}

#[test]
fn tiff_stacks_take_their_spacing_from_imagej_and_ome() {
    let folder = Folder::new();
    for compression in [
        Compression::Uncompressed,
        Compression::Lzw,
        Compression::Deflate(DeflateLevel::Fast),
        Compression::Packbits,
    ] {
        assert_holds(folder.open("a.tif", tiff_stack(compression, "a scan")), Frame::default());
    }
    let imagej = tiff_stack(Compression::Lzw, "ImageJ=1.54\nimages=3\nslices=3\nspacing=1.5\n");
    assert_holds(folder.open("a.tif.gz", gzip(&imagej)), Frame::spaced([0.25, 0.25, 1.5]));
    let ome = r#"<OME><Pixels SizeZ="3" SizeC="1" PhysicalSizeX="2" PhysicalSizeY="3" PhysicalSizeZ="4"/></OME>"#;
    assert_holds(
        folder.open("a.tif", tiff_stack(Compression::Lzw, ome)),
        Frame::spaced([2.0, 3.0, 4.0]),
    );
    for description in ["ImageJ=1.54\nimages=3\n", r#"{"shape": [3, 4, 5], "truncated": true}"#] {
        let one_page = tiff_page(true, 16, 1, description, &bytes(u16::to_be_bytes));
        assert_holds(folder.open("a.tif", one_page), Frame::default());
    }
}

#[test]
fn a_tiff_pixel_is_its_stored_number() {
    let folder = Folder::new();
    for (big_endian, photometric) in [(false, 0), (true, 0), (false, 1), (true, 3)] {
        let ring = folder
            .open("a.tif", tiff_page(big_endian, 1, photometric, "", &[0xe0, 0xa0, 0xe0, 0x08]));
        let summary = ring.summary(&Selection::labels([1])).unwrap();
        assert_eq!((ring.shape(), summary.voxels, summary.betti), (&[5, 4][..], 9, vec![2, 1, 0]));
    }
}

#[test]
fn a_folder_of_tiff_slices_is_read_by_number_and_must_be_whole() {
    let (folder, voxels) = (Folder::new(), voxels());
    let write = |number: usize, page: &[u16]| {
        folder.write(&format!("scan2_{number}.tif"), tiff(&[page], 5, Compression::Lzw, ""))
    };
    assert!(folder.refusal("").contains("no TIFF, PNG or DICOM"));
    folder.write("notes.txt", "not a slice");
    folder.write("._scan2_9.tif", "hidden");
    for (z, page) in voxels.chunks(20).enumerate() {
        write(9 + z, page);
    }
    assert_holds(open(folder.0.path(), &ImageOptions::new()).unwrap(), Frame::default());
    write(13, &voxels[..20]);
    assert!(folder.refusal("").ends_with("a gap between scan2_11.tif and scan2_13.tif"));
    write(12, &voxels[..15]);
    assert!(folder.refusal("").contains("scan2_12.tif: page 1: this slice has 5 × 3 pixels"));
    for number in [12, 13] {
        std::fs::remove_file(folder.0.path().join(format!("scan2_{number}.tif"))).unwrap();
    }
    folder.write("preview.tif", tiff(&[&voxels[..15]], 5, Compression::Lzw, ""));
    let image = open(folder.0.path(), &ImageOptions::new()).unwrap();
    assert!(image.warnings()[0].contains("left out preview.tif"));
    assert_holds(image, Frame::default());
}

#[test]
fn raw_volumes_must_have_exactly_the_size_of_their_shape() {
    let folder = Folder::new();
    let content = [&[0x1f, 0x8b, 0x08], &bytes(u16::to_be_bytes)[..]].concat();
    let options = |shape: &[usize]| {
        ImageOptions::new().raw(shape, SampleType::U16).big_endian().header_bytes(3)
    };
    assert_holds(
        open(folder.write("a.raw", &content), &options(&SHAPE)).unwrap(),
        Frame::default(),
    );
    assert_holds(
        open(folder.write("b.gz", gzip(&content)), &options(&SHAPE)).unwrap(),
        Frame::default(),
    );
    let message = open(folder.write("c", [0; 123]), &options(&[5, 4, 2])).unwrap_err().to_string();
    assert!(
        message.contains("5 × 4 × 2 voxels of type u16 need 80 bytes here, but the file holds 120"),
        "{message}"
    );
    assert!(folder.refusal("a.raw").contains("a.raw"));
}

#[test]
fn the_content_names_the_format_before_the_extension_does() {
    let folder = Folder::new();
    assert_eq!(
        ImageFormat::of(folder.write("a.tif", gzip(&nifti(true).bytes))),
        Some(ImageFormat::Nifti)
    );
    assert_eq!(ImageFormat::of(folder.write("b.NRRD.gz", "")), Some(ImageFormat::Nrrd));
    assert_eq!(ImageFormat::of(folder.write("c.off", "OFF\n0 0 0\n")), None);
}

#[test]
fn bad_files_get_a_message_with_the_place_and_the_cause() {
    let (folder, data, voxels) = (Folder::new(), bytes(u16::to_le_bytes), voxels());
    let mut checksum = gzip(&nifti(false).bytes);
    *checksum.iter_mut().rev().nth(5).unwrap() ^= 1;
    let raw = "encoding: raw\nendian: little";
    // RowsPerStrip becomes ImageDepth.
    let mut volume = tiff_page(false, 16, 1, "", &data);
    volume[82..84].copy_from_slice(&32997u16.to_le_bytes());
    let cases = [
        (volume, "a whole volume"),
        (npy("<u2", false, "(2, 3, 2, 5)", &data), "fourth dimension"),
        (npy("<u2", false, "(3, 4, 6)", &data), "need 144 bytes here, but the file holds 120"),
        (npy("<c8", false, "(3, 5)", &data), "not a real number"),
        (npy("<u2", false, "(4294967296, 4294967296, 2)", &data), "not a possible one"),
        (npy("<u2", false, &"(".repeat(9000), &data), "plain numbers"),
        (gzip(&npy("|u1", false, "(9000, 9000, 9000)", &data)), "too small"),
        (gzip(&npy("|u1", false, "(2, 2)", &vec![0; 1 << 20])), "more data follows"),
        (nifti(false).shorts(40, &[4, 5, 2, 3, 2]).bytes, "fourth dimension"),
        (nifti(false).shorts(42, &[4]).bytes, "the shape or the type is wrong"),
        (nifti(false).shorts(70, &[32]).bytes, "datatype: 32"),
        (nifti(false).shorts(254, &[1]).bytes, "no finite, nonzero size"),
        (nifti(false).floats(108, &[-4.0]).bytes, "vox_offset"),
        (gzip(&nifti(false).bytes[..400]), "slice 2 of 3: the file ends early"),
        (checksum, "damaged"),
        (metaimage("ElementDataFile = LOCAL", &data[2..]), "need 120 bytes here"),
        (
            metaimage("ElementSpacing = 1,5 1 1\nElementDataFile = LOCAL", &data),
            "line 5: expected 3 numbers",
        ),
        (metaimage("ElementDataFile = LIST\na\nb", b""), "line 5: 2 data files do not fit"),
        (metaimage("ElementDataFile = file://a", b""), "on a network"),
        (metaimage("", b""), "without `ElementDataFile`"),
        (nrrd("encoding: raw", &data), "`endian` is missing"),
        (nrrd(&format!("{raw}\nkinds: domain domain time"), &data), "there are 3 time points"),
        (nrrd(&format!("{raw}\nspacing: 1 1 1"), &data), "line 8: `spacing: 1 1 1` is not a field"),
        (nrrd(&format!("{raw}\ndata file: ."), b""), "not a regular file"),
        (
            nrrd("encoding: text", format!("{}x{}", "1 ".repeat(9), " 1".repeat(50)).as_bytes()),
            "`x` is not a number",
        ),
        (
            tiff(&[&voxels[..20], &voxels[..10]], 5, Compression::Lzw, ""),
            "page 2: this slice has 5 × 2",
        ),
        (tiff_stack(Compression::Lzw, "ImageJ=1\nimages=3\nchannels=3\n"), "fourth dimension"),
        (
            tiff_stack(Compression::Lzw, "ImageJ=1\nimages=4\n"),
            "announces 4 slices, but the file has 3",
        ),
    ];
    for (content, expected) in cases {
        folder.write("bad", content);
        let message = folder.refusal("bad");
        assert!(
            message.starts_with(folder.0.path().to_str().unwrap()) && message.contains(expected),
            "{message}: no {expected}"
        );
    }
}
