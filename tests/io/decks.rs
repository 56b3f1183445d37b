//! The meshes of solvers: Abaqus and MFEM.

use topoblas::io::{Format, Model, WriteOptions};
use topoblas::{Field, Native};

use crate::attributes::{fields, has_fields};
use crate::dialects::read_files;
use crate::fixtures::{MSH2, solids};
use crate::{parse, regions, to_bytes, try_parse, volumes};

/// One part of two tetrahedra, placed twice.
pub const ABAQUS: &str = "*Heading\n a bracket, twice\n** PARTS\n*Part, name=Bracket\n*Node\n\
    10, 0., 0., 0.\n20, 3., , 0.\n30, 0., 2.\n40, 0., 0., 1.\n** a remark\n50, 3., 2., 1.\n\
    *Element, type=C3D4H, elset=\"Whole, all\"\n1, 10, 20,\n30, 40\n3, 20, 30, 40, 50\n\
    *Elset, elset=Tip, generate\n2, 3, 1\n*Nset, nset=Base\n10, 20,\n\
    *Solid Section, elset=TIP, material=Steel\n,\n*End Part\n\
    *Assembly, name=All\n*Instance, name=Left, part=bracket\n*End Instance\n\
    *Instance, name=Right,\n part=Bracket\n10., 0., 0.\n10., 0., 0., 10., 0., 1., 90.\n*End Instance\n\
    *Elset, elset=Picked, instance=Right\n1\n*Elset, elset=Picked\nLeft.Tip\n*End Assembly\n\
    *Initial Conditions, type=TEMPERATURE\nLeft.Base, 20.\nRight.50, 90.\n*Step\n*Node Output\nU\n*End Step\n";

pub const MFEM: &str = "MFEM mesh v1.3\n# a square and a triangle\ndimension\n2\nelements\n2\n1 3 0 1 2 3\n2 2 1 4 2\n\
    attribute_sets\n1\n\"Both parts\" 2 1 2\nboundary\n1\n7 1 3 0\nvertices\n5\n2\n0 0\n1 0\n1 1\n0 1\n2 0\nmfem_mesh_end\n";

/// A circle of three segments, each with nodes of its own.
pub const PERIODIC: &str = "MFEM mesh v1.0\ndimension\n1\nelements\n3\n1 1 0 1\n1 1 1 2\n1 1 2 0\nboundary\n0\nvertices\n3\n\
    nodes\nFiniteElementSpace\nFiniteElementCollection: L2_T1_1D_P2\nVDim: 1\nOrdering: 1\n0 0.5 1\n1 1.5 2\n2 2.5 3\n";

const FLAT: &str = "*NODE\n1, 0, 0\n2, 2, 0\n3, 0, 2\n4, 1, -0.5\n5, 1, 1\n6, 0, 1\n\
    *ELEMENT, TYPE=CPE6M\n1, 1, 2, 3, 4, 5, 6\n*ELEMENT, TYPE=B22\n2, 1, 4, 2\n*ELSET, ELSET=rim\n2\n";

#[track_caller]
fn fails(text: impl AsRef<[u8]>, cause: &str) {
    let message = try_parse(text, "").unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

fn deck(model: &Model<Native>) -> String {
    String::from_utf8(to_bytes(model, Format::Abaqus, WriteOptions::new()).unwrap().0).unwrap()
}

#[test]
fn instances_are_placed_with_their_sets() {
    let model = parse(ABAQUS);
    assert_eq!(volumes(model.complex()), [1.0, 2.0, 1.0, 2.0]);
    assert_eq!(model.complex().points().unwrap()[9], [8.0, 3.0, 1.0]);
    let cells = |region: &str| model.regions().cells(region).unwrap().cells(3).to_vec();
    assert_eq!(cells("Whole, all"), [0, 1, 2, 3]);
    assert_eq!(["Tip", "Steel", "Picked", "Right"].map(cells), [[1, 3], [1, 3], [1, 2], [2, 3]]);
    has_fields(&model, &[("nset:Base@0", "1 1 0 0 0 1 1 0 0 0"), ("temperature@0", "20 20 90")]);
    assert!(model.warnings().is_empty());
}

#[test]
fn a_deck_reads_back_with_its_sets_fields_and_extra_nodes() {
    let tensors = Field::new("stress, \"true\"", 3, 9, (0..36).map(f64::from).collect::<Vec<_>>());
    let model = parse(ABAQUS).with_field(tensors.unwrap()).unwrap();
    let back = parse(deck(&model));
    assert!(back.complex() == model.complex());
    assert_eq!(fields(&back), fields(&model));
    for name in ["Whole, all", "Steel", "Picked", "Left"] {
        assert_eq!(back.regions().cells(name).unwrap(), model.regions().cells(name).unwrap());
    }
    approx::assert_relative_eq!(
        volumes(parse(deck(&solids(false))).complex())[..],
        volumes(solids(false).complex())[..]
    );
    let numbered = parse(MSH2.replace("PhysicalNames", "Comments"));
    assert_eq!(parse(deck(&numbered)).regions(), numbered.regions());

    let flat = parse(FLAT);
    assert_eq!(
        (flat.complex().counts(), regions(&flat)),
        (vec![3, 3, 1], vec!["region=1 (rim)@1 ×1".into()])
    );
    let text = deck(&flat);
    assert!(
        text.contains("4, 1.0, -0.5\n") && text.contains("TYPE=CPS6\n1, 1, 2, 3, 4, "),
        "{text}"
    );
    assert!(text.contains("TYPE=T2D3\n2, 1, 4, 2\n"), "{text}");
}

#[test]
fn no_number_is_wider_than_abaqus_reads() {
    let model = parse(FLAT.replace("2, 2, 0", "2, 2, -1.2246467991473532e-16"));
    let (bytes, written) = to_bytes(&model, Format::Abaqus, WriteOptions::new()).unwrap();
    assert!(String::from_utf8(bytes).unwrap().contains("2, 2.0, -1.2246467991474e-16\n"));
    assert!(written.warnings[0].contains("rounded"));
}

#[test]
fn includes_are_followed_within_limits() {
    let (nodes, elements) = FLAT.split_at(FLAT.find("*ELEMENT").unwrap());
    let main = format!("*Node\n*Include, input=mesh/nodes.txt\n{elements}");
    let files = [("a.inp", main.as_bytes()), ("mesh/nodes.txt", &nodes.as_bytes()[6..])];
    assert_eq!(read_files(&files).unwrap().complex().counts(), [3, 3, 1]);

    let message = |files: &[(&str, &[u8])]| read_files(files).unwrap_err().to_string();
    assert!(message(&files[..1]).contains("a.inp: line 2: it names `mesh/nodes.txt`"));
    assert!(
        message(&[files[0], ("mesh/nodes.txt", b"1, 0, 0\n2, x")]).contains("nodes.txt: line 2")
    );
    assert!(message(&[("a.inp", b"*INCLUDE, INPUT=a.inp")]).contains("nest deeper"));
    assert!(
        message(&[("a.inp", b"*INCLUDE, INPUT=ftp://localhost/a.inp")])
            .contains("never an address")
    );
    let many = "*INCLUDE, INPUT=b.inp\n".repeat(100);
    let long = format!("** {}", "-".repeat(1 << 20));
    assert!(
        message(&[("a.inp", many.as_bytes()), ("b.inp", long.as_bytes())]).contains("no `*Node`")
    );
    assert!(
        message(&[("a.inp", many.repeat(4).as_bytes()), ("b.inp", long.as_bytes())])
            .contains("--max-unpacked")
    );
}

#[test]
fn a_deck_skips_no_element_in_silence() {
    let model = parse(FLAT.replace("B22", "U7"));
    assert!(model.warnings()[0].contains("unknown type `U7`"));
    let joined = ABAQUS
        .replace("*End Assembly", "*Element, type=CONN3D2\n1, Left.50, Right.10\n*End Assembly");
    assert!(parse(joined).warnings()[0].contains("between instances"));
    fails(
        FLAT.to_owned() + "*ELGEN\n1, 5\n",
        "line 14: `*ELGEN` makes nodes or elements by a rule",
    );
    fails(FLAT.replace("3, 4, 5, 6", "3, 4, 5"), "line 9: this type of element has 6 nodes, but 5");
    fails(FLAT.replace("3, 4, 5, 6", "3, 4, 5, 7"), "element 1: node 7 is out of range");
    fails(&ABAQUS[..ABAQUS.find("*Instance, name=Right").unwrap()], "may be cut");
    fails(ABAQUS.replace("2, 3, 1", "2, 999999999999, 1"), "limit");
}

#[test]
fn mfem_gives_attributes_sets_and_the_corners_of_curved_cells() {
    let model = parse(MFEM);
    assert_eq!(model.complex().counts(), [5, 6, 2]);
    assert_eq!(
        regions(&model),
        ["region=1@2 ×1", "region=2@2 ×1", "region=7@1 ×1", "set=1 (Both parts)@2 ×2"]
    );

    let circle = parse(PERIODIC);
    assert_eq!(circle.complex().points().unwrap().coordinates(), [0.0, 1.0, 2.0]);
    assert!(circle.complex().counts() == [3, 3] && circle.warnings()[1].contains("periodic"));

    // Five vertices, six edges and the square have nodes.
    let nodes = "nodes\nFiniteElementSpace\nFiniteElementCollection: H1_2D_P2\nVDim: 2\nOrdering: 0\n\
        0 1 1 0 2 9 9 9 9 9 9 9\n0 0 1 1 0 9 9 9 9 9 9 9\n";
    let curved = MFEM[..MFEM.find("2\n0 0").unwrap()].to_owned() + nodes;
    assert!(parse(&curved).complex() == model.complex());
    fails(&curved[..curved.len() - 4], "may be cut");
    fails(MFEM.replace("1 4 2", "1 5 2"), "vertex 5 is out of range");
    fails(MFEM.replace("MFEM mesh", "MFEM NC mesh"), "hanging vertices");
    fails(MFEM.replace("MFEM mesh", "MFEM NURBS mesh"), "MFEM's `NURBS` meshes are not read");
}
