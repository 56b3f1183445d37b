//! The keywords of the sections, and their codes in a binary file.

use std::ops::RangeInclusive;

use crate::io::mesh::curved::types::CurvedType;
use crate::io::mesh::curved::types::Family::Quadratic;
use crate::io::mesh::elements::Element::{
    self, Edge, Hexahedron, Prism, Pyramid, Quadrilateral, Tetrahedron, Triangle, Vertex,
};

pub(super) const DIMENSION: i64 = 3;
pub(super) const VERTICES: i64 = 4;
pub(super) const END: i64 = 54;

/// The sections that hold elements: keyword, code in a binary file, shape and number of nodes.
pub(super) const SECTIONS: [(&str, i64, Element, usize); 29] = [
    ("Edges", 5, Edge, 2),
    ("Triangles", 6, Triangle, 3),
    ("Quadrilaterals", 7, Quadrilateral, 4),
    ("Tetrahedra", 8, Tetrahedron, 4),
    ("Prisms", 9, Prism, 6),
    ("Pentahedra", 9, Prism, 6),
    ("Hexahedra", 10, Hexahedron, 8),
    ("Pyramids", 49, Pyramid, 5),
    ("EdgesP2", 25, Edge, 3),
    ("EdgesP3", 92, Edge, 4),
    ("EdgesP4", 93, Edge, 5),
    ("TrianglesP2", 24, Triangle, 6),
    ("TrianglesP3", 90, Triangle, 10),
    ("TrianglesP4", 91, Triangle, 15),
    ("QuadrilateralsQ2", 27, Quadrilateral, 9),
    ("QuadrilateralsQ3", 88, Quadrilateral, 16),
    ("QuadrilateralsQ4", 89, Quadrilateral, 25),
    ("TetrahedraP2", 30, Tetrahedron, 10),
    ("TetrahedraP3", 96, Tetrahedron, 20),
    ("TetrahedraP4", 97, Tetrahedron, 35),
    ("HexahedraQ2", 33, Hexahedron, 27),
    ("HexahedraQ3", 98, Hexahedron, 64),
    ("HexahedraQ4", 99, Hexahedron, 125),
    ("PrismsP2", 86, Prism, 18),
    ("PrismsP3", 102, Prism, 40),
    ("PrismsP4", 103, Prism, 75),
    ("PyramidsP2", 87, Pyramid, 14),
    ("PyramidsP3", 100, Pyramid, 30),
    ("PyramidsP4", 101, Pyramid, 55),
];

/// Other spellings of the sections above, in lower case.
pub(super) const SPELLINGS: [(&str, i64); 11] = [
    ("quadrangles", 7),
    ("quads", 7),
    ("tetraedra", 8),
    ("tetrahedrons", 8),
    ("tetraedres", 8),
    ("pentaedra", 9),
    ("wedges", 9),
    ("hexaedra", 10),
    ("hexahedrons", 10),
    ("hexaedres", 10),
    ("pyramides", 49),
];

/// How the sections start that are known to list no cells, in lower case.
pub(super) const WITHOUT_CELLS: [&str; 19] = [
    "meshversion",
    "corners",
    "ridges",
    "required",
    "tangent",
    "normal",
    "angleof",
    "subdomain",
    "vertexon",
    "verticeson",
    "edgeon",
    "edgeson",
    "triangleson",
    "quadrilateralson",
    "boundingbox",
    "iterations",
    "time",
    "periodic",
    "parallel",
];
/// The codes of such sections in a binary file.
pub(super) const CODES_WITHOUT_CELLS: [RangeInclusive<i64>; 7] =
    [13..=23, 29..=29, 40..=44, 50..=50, 55..=61, 77..=78, 81..=85];

/// The sections of values: keyword, code, and what they are on.
pub(super) const SOLUTIONS: [(&str, i64, Element); 8] = [
    ("SolAtVertices", 62, Vertex),
    ("SolAtEdges", 63, Edge),
    ("SolAtTriangles", 64, Triangle),
    ("SolAtQuadrilaterals", 65, Quadrilateral),
    ("SolAtTetrahedra", 66, Tetrahedron),
    ("SolAtPrisms", 67, Prism),
    ("SolAtHexahedra", 68, Hexahedron),
    ("SolAtPyramids", 26, Pyramid),
];

/// The sections of the second order whose extra nodes are kept.
pub(crate) static CURVED: [CurvedType; 4] = [
    CurvedType::new(25, Edge, Quadratic, "01"),
    CurvedType::new(24, Triangle, Quadratic, "01 12 02"),
    CurvedType::new(27, Quadrilateral, Quadratic, "01 12 23 03 0123"),
    CurvedType::new(30, Tetrahedron, Quadratic, "01 12 02 03 13 23"),
];
