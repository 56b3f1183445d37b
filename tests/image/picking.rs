//! Channels, time points and separate series are never stacked, and each can be picked.
#![cfg(feature = "cli")]

use tiff::encoder::Compression;
use topoblas::image::{Frame, SampleType};
use topoblas::io::image::{ImageOptions, open};

use crate::files::*;
use crate::support::{failure, json, topoblas};

/// An array of 2 channels and 3 time points, with its axes in `order`, fastest first. The second
/// channel at the second time point is [`voxels`].
fn array(order: &str) -> Vec<u16> {
    let voxels = voxels();
    let value = |mut n: usize| {
        let mut index = [0; 5];
        for axis in order.chars().map(|letter| "xyzct".find(letter).unwrap()) {
            let size = [5, 4, 3, 2, 3][axis];
            index[axis] = n % size;
            n /= size;
        }
        let [x, y, z, c, t] = index;
        if [c, t] == [1, 1] { voxels[x + 5 * y + 20 * z] } else { 255 }
    };
    (0..360).map(value).collect()
}

fn stored(order: &str) -> Vec<u8> {
    array(order).into_iter().flat_map(u16::to_le_bytes).collect()
}

fn pages(order: &str, description: &str) -> Vec<u8> {
    tiff(&Vec::from_iter(array(order).chunks(20)), 5, Compression::Lzw, description)
}

/// The path gives [`voxels`] at the second channel and time point, and is refused without either.
#[track_caller]
fn assert_picks(path: &std::path::Path, options: ImageOptions) {
    let options = options.spacing([1.0; 3]);
    assert_holds(open(path, &options.clone().channel(2).time(2)).unwrap(), Frame::default());
    for (options, expected) in [
        (options.clone().channel(2), "--time"),
        (options.clone().channel(2).time(4), "--time 4 is not from 1 to 3"),
        (options.clone().channel(2).time(2).series(2), "there is one series"),
        (options.time(2), "dimension"),
    ] {
        let message = open(path, &options).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn one_volume_of_an_array() {
    let folder = Folder::new();
    let nifti = nifti(false).shorts(40, &[5, 5, 4, 3, 3, 2]).floats(112, &[0.0]).bytes;
    let nifti = [&nifti[..352], &stored("xyztc")].concat();
    let nrrd = |fields: &str, data: &[u8]| {
        [
            format!("NRRD0005\ntype: ushort\ndimension: 5\nendian: little\n{fields}\n\n")
                .as_bytes(),
            data,
        ]
        .concat()
    };
    let meta = "NDims = 4\nDimSize = 5 4 3 3\nElementNumberOfChannels = 2\nElementType = MET_USHORT\n\
                ElementDataFile = LOCAL\n";
    for file in [
        npy("<u2", false, "(3, 3, 4, 5, 2)", &stored("cxyzt")),
        gzip(&npy("<u2", true, "(3, 1, 3, 4, 5, 2)", &stored("tzyxc"))),
        gzip(&nifti),
        nifti,
        nrrd(
            "sizes: 5 2 4 3 3\nkinds: space vector space time space\nencoding: gzip",
            &gzip(&stored("xcytz")),
        ),
        nrrd("sizes: 2 5 4 3 3\nencoding: raw", &stored("cxyzt")),
        [meta.as_bytes(), &stored("cxyzt")].concat(),
    ] {
        assert_picks(&folder.write("a", file), ImageOptions::new());
    }
    let raw = ImageOptions::new().raw(&[2, 5, 4, 3, 3], SampleType::U16);
    assert_picks(&folder.write("a", stored("cxyzt")), raw);
}

#[test]
fn a_file_that_is_cut_after_the_picked_volume_is_refused() {
    let file = npy("<u2", false, "(3, 3, 4, 5, 2)", &stored("cxyzt"));
    let folder = Folder::new();
    let path = folder.write("a", gzip(&file[..file.len() - 2]));
    let image = open(path, &ImageOptions::new().channel(1).time(1)).unwrap();
    assert!(image.values().unwrap_err().to_string().contains("may be cut"));
}

#[test]
fn one_volume_of_a_tiff_file() {
    let folder = Folder::new();
    let imagej = "ImageJ=1\nimages=18\nchannels=2\nslices=3\nframes=3\n";
    let ome = |order: &str| {
        format!(
            r#"<OME><Image><Pixels DimensionOrder="{order}" SizeC="2" SizeZ="3" SizeT="3"><TiffData/></Pixels></Image></OME>"#
        )
    };
    for file in [
        pages("xyczt", imagej),
        tiff_page(false, 16, 1, imagej, &stored("xyczt")),
        pages("xytzc", &ome("XYTZC")),
        pages("xyzct", &ome("XYZCT")),
        pages("xyzct", r#"{"shape": [3, 2, 3, 4, 5], "axes": "TCZYX"}"#),
        pages("xyczt", r#"{"shape": [3, 3, 2, 4, 5]}"#),
    ] {
        assert_picks(&folder.write("a.tif", file), ImageOptions::new());
    }
    for (description, expected) in [
        ("ImageJ=1\nimages=3\nchannels=3\n", "3 channels"),
        ("ImageJ=1\nimages=3\nframes=3\n", "3 time points"),
        (r#"<OME><Pixels SizeT="3"/></OME>"#, "3 time points"),
        (r#"{"shape": [3, 4, 5], "axes": "CYX"}"#, "3 channels"),
    ] {
        folder.write("a.tif", tiff_stack(Compression::Lzw, description));
        assert!(folder.refusal("a.tif").contains(expected), "{description}");
    }
}

#[test]
fn one_volume_of_a_folder() {
    let folder = Folder::new();
    for (n, page) in array("xyzct").chunks(20).enumerate() {
        let name = format!("embryo3_t{:02}_z{}_ch{}.tif", n / 6, 9 + n % 3, n / 3 % 2);
        folder.write(&name, tiff(&[page], 5, Compression::Lzw, ""));
    }
    assert_picks(folder.0.path(), ImageOptions::new());
}

#[test]
fn one_of_several_series() {
    let all = [vec![7; 60], voxels()].concat();
    let pages = Vec::from_iter(all.chunks(20));
    let image = |name: &str, first: usize| {
        format!(
            r#"<Image Name="{name}"><Pixels SizeZ="3"><TiffData IFD="{first}" PlaneCount="3"/></Pixels></Image>"#
        )
    };
    let ome = format!("<OME>{}{}</OME>", image("well A", 0), image("well B", 3));
    let [files, volumes, numbers, names] = [(); 4].map(|()| Folder::new());
    for (n, page) in pages.iter().enumerate() {
        let slice = tiff(&[page], 5, Compression::Lzw, "");
        numbers.write(&format!("pos{}_{}.tif", 9 + n / 3, n % 3), &slice);
        names.write(&format!("{}{}.tif", ["left", "right"][n / 3], n % 3), &slice);
        volumes.write(
            &format!("{}.tif", n / 3),
            tiff(&pages[n / 3 * 3..][..3], 5, Compression::Lzw, ""),
        );
    }
    files.write("ome.tif", tiff(&pages, 5, Compression::Lzw, &ome));
    files.write("appended.tif", tiff(&pages, 5, Compression::Lzw, r#"{"shape": [3, 4, 5]}"#));
    for (folder, name, listed) in [
        (&files, "ome.tif", "2 is `well B`"),
        (&files, "appended.tif", "2 is pages 4 to 6"),
        (&volumes, "", "2 is `1.tif`"),
        (&numbers, "", "2 is 3 files like `pos10_0.tif`"),
        (&names, "", "2 is 3 files like `right0.tif`"),
    ] {
        let message = folder.refusal(name);
        assert!(message.contains(listed) && message.contains("--series N"), "{message}");
        let second = open(folder.0.path().join(name), &ImageOptions::new().series(2));
        assert_holds(second.unwrap(), Frame::default());
    }
}

#[test]
fn an_ome_image_may_lie_in_several_files() {
    let folder = Folder::new();
    let names = ["top.tif", "middle.tif", "bottom.tif"];
    let plane = |z: usize| {
        format!(
            r#"<TiffData FirstZ="{z}" IFD="0"><UUID FileName="{}">urn:{z}</UUID></TiffData>"#,
            names[z]
        )
    };
    let ome = format!(
        r#"<OME><Image><Pixels SizeZ="3">{}</Pixels></Image></OME>"#,
        [2, 0, 1].map(plane).concat()
    );
    folder.write("all.companion.ome", &ome);
    for description in [&ome, r#"<OME><BinaryOnly MetadataFile="all.companion.ome"/></OME>"#] {
        for (name, page) in names.iter().zip(voxels().chunks(20)) {
            folder.write(name, tiff(&[page], 5, Compression::Lzw, description));
        }
        for name in ["", "middle.tif"] {
            assert_holds(
                open(folder.0.path().join(name), &ImageOptions::new()).unwrap(),
                Frame::default(),
            );
        }
    }
    std::fs::remove_file(folder.0.path().join("top.tif")).unwrap();
    assert!(folder.refusal("middle.tif").contains("top.tif"));
}

#[test]
fn the_program_has_a_flag_for_each() {
    let folder = Folder::new();
    let path = folder.write("a.npy", npy("<u2", false, "(3, 3, 4, 5, 2)", &stored("cxyzt")));
    let flags = ["--threshold", "100", "--channel", "2", "--time", "2", "--series", "1"];
    let report = json(topoblas().arg("info").arg(&path).args(flags));
    assert_eq!(report["voxels"], voxels().iter().filter(|&&value| value >= 100).count());
    assert!(failure(topoblas().arg("info").arg(&path)).contains("--time N"));
    topoblas().arg("info").arg(&path).args(["--channel", "0"]).assert().code(2);

    let colour = folder.write("b.npy", npy("|u1", false, "(16, 16, 3)", &[1; 768]));
    let run = topoblas().arg("info").arg(colour).assert().success();
    assert!(String::from_utf8_lossy(&run.get_output().stderr).contains("if it is colour"));
}

#[test]
fn the_files_of_microscopes_keep_their_time_points_apart() {
    let folder = Folder::new();
    let one_channel = &array("xyztc")[180..];
    let path = folder.write("a.lsm", lsm(one_channel));
    assert!(folder.refusal("a.lsm").contains("there are 3 time points"));
    assert_holds(open(path, &ImageOptions::new().time(2)).unwrap(), Frame::spaced([1.0, 2.0, 3.0]));

    let olympus = fluoview(&array("xyzct"), &[("Z", 3), ("Ch", 2), ("T", 3)]);
    assert_picks(&folder.write("b.tif", olympus), ImageOptions::new());

    assert_holds(folder.open("c.stk", stk(2)), Frame::default());
    folder.write("d.stk", stk(0));
    assert!(folder.refusal("d.stk").contains("there are 3 time points"));

    let scan = |slices: usize| {
        let settings =
            format!("SI.hChannels.channelSave = [1;4]\nSI.hStackManager.numSlices = {slices}");
        folder.write("e.tif", tiff_with_tag(&array("xyczt")[120..240], 305, &settings[..]))
    };
    let second = ImageOptions::new().channel(2);
    assert_holds(open(scan(3), &second).unwrap(), Frame::default());
    assert!(open(scan(1), &second).unwrap_err().to_string().contains("3 time points"));
    assert!(open(scan(2), &second).unwrap_err().to_string().contains("repeat 2 slices in time"));
}
