//! Second-order elements keep their extra nodes.

use topoblas::io::Format::{Gmsh, Lar, Off, Vtk, Vtu};
use topoblas::io::{Encoding, Format, Model, WriteOptions};
use topoblas::{Field, Native};

use crate::{parse, to_bytes};

/// Two tetrahedra of two materials. The value at each node is its number.
pub const TETRAHEDRA: &str = "# vtk DataFile Version 3.0
second order
ASCII
DATASET UNSTRUCTURED_GRID
POINTS 14 double
0 0 0  0.5 -0.1 0  1 0 0  0 1 0  0 0 1  1 1 1  0.5 0.5 -0.1  -0.1 0.5 0  0 -0.1 0.5
0.5 0 0.6  0 0.5 0.6  1.1 0.5 0.5  0.5 1.1 0.5  0.5 0.5 1.1
CELLS 2 22
10 0 2 3 4 1 6 7 8 9 10
10 2 3 4 5 6 10 9 11 12 13
CELL_TYPES 2
24 24
CELL_DATA 2
SCALARS material int
LOOKUP_TABLE default
1 2
POINT_DATA 14
SCALARS node float
LOOKUP_TABLE default
0 1 2 3 4 5 6 7 8 9 10 11 12 13
";

fn through(model: &Model<Native>, format: Format) -> Model<Native> {
    let (bytes, written) = to_bytes(model, format, WriteOptions::new()).unwrap();
    assert_eq!(written.warnings, [""; 0]);
    parse(bytes)
}

/// The words of legacy text between two headings.
fn section(model: &Model<Native>, heading: &str, skip: usize) -> Vec<f64> {
    let bytes = to_bytes(model, Vtk, WriteOptions::new().encoding(Encoding::Text)).unwrap().0;
    let text = String::from_utf8(bytes).unwrap();
    let words = text.split_once(&format!("\n{heading} ")).unwrap().1.split_whitespace().skip(skip);
    words.map_while(|word| word.parse().ok()).collect()
}

/// Checks that the model is written as `count` elements of `code`, each of whose extra nodes is the
/// one that [`TETRAHEDRA`] has between the same corners, at the same place.
#[track_caller]
fn assert_written_as(model: &Model<Native>, code: usize, count: usize) {
    const EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]];
    let given = [[0, 2, 3, 4, 1, 6, 7, 8, 9, 10], [2, 3, 4, 5, 6, 10, 9, 11, 12, 13]];
    let between = |nodes: &[usize], corners: usize| {
        let edge = |(&[a, b], &node): (&[usize; 2], &usize)| {
            (nodes[a].min(nodes[b]), nodes[a].max(nodes[b]), node)
        };
        EDGES.iter().zip(&nodes[corners..]).map(edge).collect::<Vec<_>>()
    };
    let known: Vec<_> = given.iter().flat_map(|nodes| between(nodes, 4)).collect();
    let words = TETRAHEDRA.split_once("double").unwrap().1.split_whitespace();
    let places: Vec<f64> = words.map_while(|word| word.parse().ok()).collect();

    assert_eq!(section(model, "CELL_TYPES", 1), vec![code as f64; count]);
    let numbers: Vec<_> = section(model, "node", 3).into_iter().map(|node| node as usize).collect();
    let expected: Vec<_> =
        numbers.iter().flat_map(|&node| &places[3 * node..][..3]).copied().collect();
    assert_eq!(section(model, "POINTS", 2), expected);
    let cells = section(model, "CELLS", 2);
    for cell in cells.chunks(cells.len() / count) {
        let nodes: Vec<_> = cell[1..].iter().map(|&node| numbers[node as usize]).collect();
        let edges = between(
            &nodes,
            if code == 21 {
                2
            } else if code == 22 {
                3
            } else {
                4
            },
        );
        assert!(edges.iter().all(|edge| known.contains(edge)), "{nodes:?}");
    }
}

#[test]
fn extra_nodes_cross_formats_and_operations() {
    let model = parse(TETRAHEDRA);
    assert_eq!(model.complex().counts(), [5, 9, 7, 2]);
    for format in [Lar, Vtk, Vtu, Gmsh] {
        assert_written_as(&through(&model, format), 24, 2);
        assert_written_as(&through(&model.select(&["2"]).unwrap(), format), 24, 1);
        assert_written_as(&through(&model.boundary().unwrap(), format), 22, 6);
    }
    assert_eq!(section(&model.select(&["2"]).unwrap(), "POINTS", 2).len(), 30);
    assert_written_as(&model.skeleton(1).unwrap(), 21, 9);
    let parts = ["1", "2"].map(|material| model.select(&[material]).unwrap());
    let welded = Model::side_by_side(&parts).unwrap().weld(0.0).unwrap();
    assert_written_as(&welded, 24, 2);
    assert_eq!(section(&welded, "POINTS", 2).len(), 3 * 14);
}

#[test]
fn a_map_of_points_moves_the_extra_nodes_and_a_new_field_is_interpolated() {
    let model = parse(TETRAHEDRA);
    let doubled = model.map_points(|x| [2.0 * x[0], 2.0 * x[1], 2.0 * x[2]]).unwrap();
    let expected: Vec<_> = section(&model, "POINTS", 2).iter().map(|x| 2.0 * x).collect();
    assert_eq!(section(&doubled, "POINTS", 2), expected);
    assert!(model.map_points(|x| vec![0.0; 1 + x[0] as usize]).is_err());

    let hat =
        model.with_field(Field::new("node", 0, 1, vec![8.0, 0.0, 0.0, 0.0, 0.0]).unwrap()).unwrap();
    let values = section(&hat, "node", 3);
    assert_eq!((values.len(), values.iter().filter(|&&value| value == 4.0).count()), (14, 3));
}

#[test]
fn extra_nodes_that_are_lost_are_named() {
    let warnings = |model: &Model<Native>, format| {
        to_bytes(model, format, WriteOptions::new()).unwrap().1.warnings.concat()
    };
    assert!(
        warnings(&parse(TETRAHEDRA).boundary().unwrap(), Off)
            .contains("the extra nodes of curved cells")
    );
    let cubic = "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 4 float\n\
                 0 0 0 3 0 0 1 1 0 2 1 0\nCELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n35\n";
    assert!(warnings(&parse(cubic), Vtu).contains("the extra nodes of curved cells"));
    let bezier = parse(TETRAHEDRA.replace("24 24", "78 78"));
    assert_written_as(&bezier, 78, 2);
    assert!(warnings(&bezier, Gmsh).contains("the extra nodes of curved cells"));
}

#[test]
fn a_quadratic_polygon_keeps_a_node_on_each_edge() {
    let text = "# vtk DataFile Version 3.0\npentagon\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 10 double\n\
        0 0 0  4 0 0  5 3 0  2 5 0  -1 3 0  2 -1 0  5 1 0  4 5 0  0 5 0  -1 1 0\n\
        CELLS 1 11\n10 2 3 4 0 1 7 8 9 5 6\nCELL_TYPES 1\n36\n\
        POINT_DATA 10\nSCALARS node float\nLOOKUP_TABLE default\n0 1 2 3 4 5 6 7 8 9\n";
    for format in [Vtk, Vtu, Lar] {
        let model = through(&parse(text), format);
        assert_eq!(model.complex().counts(), [5, 5, 1]);
        assert_eq!(section(&model, "CELL_TYPES", 1), [36.0]);
        let given = section(&model, "node", 3);
        let nodes = section(&model, "CELLS", 3).into_iter().map(|node| given[node as usize]);
        assert!(nodes.eq((0..10).map(f64::from)));
    }
}

#[test]
fn medit_of_gmsh_has_curved_quadrilaterals_under_the_linear_keyword() {
    let points = "0 0 0\n2 0 0\n2 2 0\n0 2 0\n1 -1 0\n3 1 0\n1 3 0\n-1 1 0\n1 1 0\n";
    let model = parse(format!(
        "MeshVersionFormatted 2\nDimension 2\nVertices 9\n{points}Quadrilaterals\n1\n1 2 3 4 5 6 7 8 9 7\nEnd\n"
    ));
    assert_eq!(model.complex().counts(), [4, 4, 1]);
    assert_eq!(section(&model, "CELL_TYPES", 1), [28.0]);
}
