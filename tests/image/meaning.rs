//! Values are those that the maker's viewer shows, and lengths are in one unit.
#![cfg(feature = "cli")]

use tiff::encoder::Compression;
use topoblas::image::{Frame, Selection};

use crate::files::*;

#[test]
fn imagej_calibrates_the_stored_numbers() {
    let folder = Folder::new();
    type Curve = fn(f64) -> f64;
    let curves: [(&str, Curve); 7] = [
        ("cf=0\nc0=-32768.0\nc1=1.0", |x| x - 32768.0),
        ("cf=0\nc0=50\nc1=-0.5\nzeroclip=true", |x| (50.0 - x / 2.0).max(0.0)),
        ("cf=1\nc0=1\nc1=2\nc2=3", |x| 1.0 + 2.0 * x + 3.0 * x * x),
        ("cf=4\nc0=2\nc1=0.01", |x| 2.0 * (x / 100.0).exp()),
        ("cf=7\nc0=1\nc1=2\nc2=50\nc3=9", |x| 9.0 - 8.0 / (1.0 + x * x / 2500.0)),
        ("cf=21", |x| (255.0 / x.max(0.5)).log10()),
        ("cf=20", |x| x),
    ];
    for (keys, curve) in curves {
        let file =
            tiff_stack(Compression::Lzw, &format!("ImageJ=1.54\nimages=3\n{keys}\nvunit=HU\n"));
        let image = folder.open("a.tif", file);
        for threshold in voxels().iter().map(|&x| curve(f64::from(x) + 0.5) + 1e-4).take(8) {
            let kept = voxels().iter().filter(|&&x| curve(x.into()) >= threshold).count();
            assert_eq!(
                image.summary(&Selection::at_least(threshold)).unwrap().voxels,
                kept as u64,
                "{keys}"
            );
        }
    }
    folder.write("a.tif", tiff_stack(Compression::Lzw, "ImageJ=1.54\ncf=22\nvunit=HU\n"));
    assert!(folder.refusal("a.tif").contains("cf=22"));
}

#[test]
fn labels_survive_a_scaling_to_bytes() {
    let folder = Folder::new();
    for greatest in [1, 2, 3, 7, 41, 200] {
        let labels = Vec::from_iter(voxels().iter().map(|&v| v % (greatest + 1)));
        let slope = f32::from(greatest) / 255.0;
        let stored = labels.iter().map(|&label| [(f32::from(label) / slope).round() as u8]);
        let mut file =
            nifti(false).shorts(70, &[2, 8]).floats(112, &[slope, 0.0]).put(352, stored).bytes;
        file.truncate(412);
        let image = folder.open("a.nii", file);
        let count = |selection| image.summary(&selection).unwrap().voxels as usize;
        let expected = |label| labels.iter().filter(|&&own| own == label).count();
        for label in 0..=greatest {
            assert_eq!(count(Selection::labels([label])), expected(label), "{label} of {greatest}");
        }
        assert_eq!(count(Selection::between(greatest.into(), greatest.into())), expected(greatest));
    }
    // With a step of 2, no value stands for an odd label.
    let even = folder.open("a.nii", nifti(false).floats(112, &[2.0, 0.0]).bytes);
    assert_eq!(even.summary(&Selection::labels((0..300).map(|n| 2 * n + 1))).unwrap().voxels, 0);
}

#[test]
fn lengths_are_in_the_unit_of_x() {
    let folder = Folder::new();
    let ome = |units: &str| {
        let sizes = r#"SizeZ="3" PhysicalSizeX="0.25" PhysicalSizeY="250" PhysicalSizeZ="2""#;
        tiff_stack(Compression::Lzw, &format!("<OME><Pixels {sizes} {units}/></OME>"))
    };
    let mut latin = ome(r#"PhysicalSizeXUnit="~m" PhysicalSizeYUnit="nm" PhysicalSizeZUnit="mm""#);
    let at = latin.windows(4).position(|bytes| bytes == b"\"~m\"").unwrap();
    latin[at + 1] = 0xb5;
    let raw = "encoding: raw\nendian: little";
    let data = bytes(u16::to_le_bytes);
    for file in [
        ome(r#"PhysicalSizeYUnit="nm" PhysicalSizeZUnit="mm""#),
        ome(r#"PhysicalSizeXUnit="&#181;m" PhysicalSizeYUnit="nm" PhysicalSizeZUnit="mm""#),
        latin,
        tiff_stack(Compression::Lzw, "ImageJ=1\nunit=\\u00B5m\nzunit=mm\nspacing=-2\n"),
        nrrd(&format!("{raw}\nspacings: 0.25 250 2\nunits: \"microns\" \"nm\" \"mm\""), &data),
        nrrd(
            &format!(
                "{raw}\nspace directions: (0.25,0,0) (0,250,0) (0,0,2)\nspace units: \"um\" \"nm\" \"mm\""
            ),
            &data,
        ),
    ] {
        let image = folder.open("a", file);
        assert_eq!(image.warnings(), [""; 0]);
        assert_holds(image, Frame::spaced([0.25, 0.25, 2000.0]));
    }
    assert!(
        folder.open("a", ome(r#"PhysicalSizeZUnit="pixel""#)).warnings()[0].contains("--spacing")
    );
    let flat = tiff_stack(Compression::Lzw, r#"<OME><Pixels SizeZ="3" PhysicalSizeX="9"/></OME>"#);
    assert!(folder.open("a", flat).warnings()[0].contains("no distance between slices"));
}
