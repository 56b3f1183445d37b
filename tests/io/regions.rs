//! Region labels: finding them, and keeping them through files, unions and maps.

use topoblas::io::Format::{Gmsh, Lar, Obj, Off, Ply, Vtk, Vtu};
use topoblas::io::{Model, Region, Regions, WriteOptions};

use crate::fixtures::{MSH2, OBJ, OFF, VTK};
use crate::writers::encodings;
use crate::{parse, regions, to_bytes};

#[test]
fn a_region_is_found_by_name_number_array_and_dimension() {
    let listed = [
        Region::new(3, 9, [4]).in_array("part"),
        Region::new(3, 1, [0, 1]).named("steel"),
        Region::new(2, 1, [7]).named("a@b=c"),
        Region::new(1, 5, [2]).named("steel"),
    ];
    let regions = Regions::new(listed).unwrap();
    for (region, cells) in [
        ("1", &[(3, 0), (3, 1)][..]),
        ("1@2", &[(2, 7)]),
        ("steel", &[(1, 2), (3, 0), (3, 1)]),
        ("region=steel@1", &[(1, 2)]),
        ("a@b=c", &[(2, 7)]),
        ("part=9", &[(3, 4)]),
    ] {
        assert_eq!(regions.cells(region).unwrap().iter().collect::<Vec<_>>(), cells, "{region}");
    }
    let message = regions.cells("9").unwrap_err().to_string();
    assert!(
        message.contains("1 (steel) of dimension 3") && message.contains("part=9 of dimension 3"),
        "{message}"
    );
}

#[test]
fn labels_survive_the_formats_that_hold_them() {
    // A cell in two regions, a labelled facet, and cells with no label.
    for (text, formats) in [
        (MSH2, &[Lar, Vtk, Vtu, Gmsh][..]),
        (
            &OBJ.replace("g left", "g left right").replace("g right", "g"),
            &[Lar, Vtk, Vtu, Ply, Obj],
        ),
    ] {
        let model = parse(text);
        for (&format, options) in
            formats.iter().flat_map(|format| encodings().map(|options| (format, options)))
        {
            let (bytes, written) = to_bytes(&model, format, options).unwrap();
            let back = parse(bytes);
            assert_eq!(back.regions(), model.regions(), "{format}");
            let is_of_a_peer = |warning: &String| warning.starts_with("meshio cannot");
            assert!(
                written.warnings.iter().all(is_of_a_peer) && back.dropped().repeated == 0,
                "{format}"
            );
        }
    }
}

#[test]
fn any_number_still_selects_its_cells() {
    let model = parse(OFF)
        .with_regions(
            Regions::new([
                Region::new(2, -1, [0]),
                Region::new(2, 0, [1]),
                Region::new(2, 1 << 40, [1]),
            ])
            .unwrap(),
        )
        .unwrap();
    for format in [Lar, Obj, Ply, Vtk, Vtu, Gmsh] {
        let back = parse(to_bytes(&model, format, WriteOptions::new()).unwrap().0);
        assert_eq!(
            ["-1", "0", "1099511627776"].map(|label| back
                .regions()
                .cells(label)
                .unwrap()
                .iter()
                .collect::<Vec<_>>()),
            [[(2, 0)], [(2, 1)], [(2, 1)]],
            "{format}"
        );
    }
}

#[test]
fn names_stay_text() {
    let name = "#a \"b\" <c> & é=100%41\nv 1 2 3\n$EndPhysicalNames\nend_header\\";
    let model = parse(OFF)
        .with_regions(Regions::new([Region::new(2, 3, [1]).named(name).in_array(name)]).unwrap())
        .unwrap();
    for format in [Lar, Obj, Ply, Vtk, Vtu, Gmsh] {
        let back = parse(to_bytes(&model, format, WriteOptions::new()).unwrap().0);
        assert!(back.complex() == model.complex(), "{format}");
        assert_eq!(
            back.regions().iter().map(|region| region.cells).collect::<Vec<_>>(),
            [[1]],
            "{format}"
        );
        assert!(matches!(format, Obj | Gmsh) || back.regions() == model.regions(), "{format}");
    }
}

#[test]
fn labels_that_are_left_out_are_named() {
    let warnings = |model: &Model<_>, format| {
        to_bytes(model, format, WriteOptions::new()).unwrap().1.warnings.concat()
    };
    assert!(warnings(&parse(OBJ), Off).contains("the region labels `group`"));
    let two_arrays = parse(VTK.replace("heat float", "heat int").replace("0.5 nan", "1 2"));
    let back = parse(to_bytes(&two_arrays, Gmsh, WriteOptions::new()).unwrap().0);
    assert_eq!(back.region("heat=2").unwrap(), two_arrays.region("heat=2").unwrap());
}

#[test]
fn a_cell_in_very_many_regions_needs_lar_json() {
    let model = parse(OFF)
        .with_regions(Regions::new((0..300).map(|id| Region::new(2, id, [0]))).unwrap())
        .unwrap();
    assert!(
        to_bytes(&model, Vtk, WriteOptions::new()).unwrap_err().to_string().contains("300 regions")
    );
    assert_eq!(
        parse(to_bytes(&model, Lar, WriteOptions::new()).unwrap().0).regions(),
        model.regions()
    );
}

#[test]
fn models_side_by_side_share_names_and_not_numbers() {
    let both = Model::side_by_side(&[
        parse(OBJ),
        parse(OFF),
        parse(OBJ.replace("left", "right").replace("g right\nf 2", "g top\nf 2")),
    ])
    .unwrap();
    assert_eq!(
        regions(&both),
        ["group=1 (left)@2 ×1", "group=2 (right)@2 ×2", "group=3 (top)@2 ×1"]
    );
    assert_eq!(both.regions().cells("right").unwrap().iter().collect::<Vec<_>>(), [(2, 1), (2, 4)]);
    assert_eq!(
        regions(&Model::side_by_side(&[parse(VTK), parse(VTK)]).unwrap()),
        ["material=0@3 ×2", "material=3@1 ×4"]
    );
}

#[test]
fn a_welded_cell_is_in_the_regions_of_all_its_copies() {
    let both = Model::side_by_side(&[parse(OBJ), parse(OBJ.replace("left", "copy"))]).unwrap();
    let weld = both.complex().weld(0.0).unwrap();
    let welded = both.carry(weld.complex, &weld.map).unwrap();
    assert_eq!(
        ["left", "copy", "right"].map(|name| welded
            .regions()
            .cells(name)
            .unwrap()
            .iter()
            .collect::<Vec<_>>()),
        [[(2, 0)], [(2, 0)], [(2, 1)]]
    );
}
