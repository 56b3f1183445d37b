//! The names of element types. Most are a family, the number of nodes, and letters for the mechanics.

use crate::io::mesh::curved::types::{CurvedType, Family};
use crate::io::mesh::elements::Element::{
    self, Edge, Hexahedron, Prism, Pyramid, Quadrilateral, Tetrahedron, Triangle, Vertex,
};

/// The types have names and no numbers, so their shape stands for one.
pub(super) const fn curved_code(element: Element) -> i64 {
    element as i64
}

const fn curved(element: Element, sites: &str) -> CurvedType {
    CurvedType::new(curved_code(element), element, Family::Quadratic, sites)
}

#[rustfmt::skip]
pub(crate) static CURVED: [CurvedType; 8] = [
    curved(Edge, "01"),
    curved(Triangle, "01 12 02"),
    curved(Quadrilateral, "01 12 23 03"),
    curved(Quadrilateral, "01 12 23 03 0123"),
    curved(Tetrahedron, "01 12 02 03 13 23"),
    curved(Prism, "01 12 02 34 45 35 03 14 25"),
    curved(Hexahedron, "01 12 23 03 45 56 67 47 04 15 26 37"),
    curved(Hexahedron, "01 12 23 03 45 56 67 47 04 15 26 37 01234567 0123 4567 0145 1256 2367 0347"),
];

const SOLIDS: [&str; 13] = [
    "C3D", "DC3D", "DCC3D", "AC3D", "EC3D", "EMC3D", "FC3D", "Q3D", "QC3D", "COH3D", "GK3D", "SC",
    "CSS",
];
const SURFACES: [&str; 27] = [
    "CPS", "CPE", "CPEG", "CAX", "CGAX", "DC2D", "DCC2D", "DCAX", "DCCAX", "AC2D", "ACAX", "EMC2D",
    "M3D", "R3D", "SFM3D", "S", "DS", "STRI", "COH2D", "COHAX", "GKPS", "GKPE", "GKAX", "WARP2D",
    "CINPS", "CINPE", "CINAX",
];
const LINES: [&str; 14] = [
    "T2D", "T3D", "R2D", "RAX", "RB2D", "RB3D", "DC1D", "DCC1D", "AC1D", "CONN2D", "CONN3D",
    "SPRING", "DASHPOT", "FP3D",
];
/// Their last digit is the order.
const BEAMS: [&str; 9] = ["B", "PIPE", "ELBOW", "SAX", "DSAX", "MAX", "MGAX", "SFMAX", "SFMGAX"];
const TWO_NODES: [&str; 6] = ["SPRINGA", "DASHPOTA", "GAP", "FRAME", "JOINT", "DGAP"];
const ONE_NODE: [&str; 4] = ["MASS", "ROTARYI", "HEATCAP", "DCOUP"];

/// The shape and the number of nodes of a type. The corners come first, but the middle of a line is
/// between its ends.
pub(super) fn element_of(name: &str) -> Option<(Element, usize)> {
    let name = name.to_ascii_uppercase();
    let number_after = |families: &[&str]| {
        families.iter().find_map(|family| {
            let rest = name.strip_prefix(family)?;
            let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
            rest[..digits].parse::<usize>().ok()
        })
    };
    let starts = |families: &[&str]| families.iter().any(|family| name.starts_with(family));
    if let Some(nodes) = number_after(&SOLIDS) {
        let element = match nodes {
            4 | 10 => Tetrahedron,
            5 | 13 | 14 => Pyramid,
            6 | 15 | 18 => Prism,
            8 | 20 | 27 => Hexahedron,
            _ => return None,
        };
        return Some((element, if name.starts_with("C3D15V") { 18 } else { nodes }));
    }
    match (number_after(&SURFACES), number_after(&LINES), number_after(&BEAMS)) {
        (Some(nodes @ (3 | 6)), ..) => Some((Triangle, nodes)),
        (Some(65), ..) => Some((Triangle, 6)),
        (Some(nodes @ (4 | 8 | 9)), ..) => Some((Quadrilateral, nodes)),
        (_, Some(1), _) => Some((Vertex, 1)),
        (_, Some(nodes @ (2 | 3)), _) => Some((Edge, nodes)),
        (_, _, Some(order)) => Some((Edge, if order % 10 == 2 { 3 } else { 2 })),
        _ if starts(&TWO_NODES) => Some((Edge, 2)),
        _ => starts(&ONE_NODE).then_some((Vertex, 1)),
    }
}

/// The plainest type of a shape with so many nodes, in space or in the plane.
pub(super) fn name_of(element: Element, nodes: usize, is_flat: bool) -> String {
    match (element, nodes) {
        (Vertex, _) => "MASS".into(),
        (Edge, _) => format!("T{}D{nodes}", if is_flat { 2 } else { 3 }),
        (Triangle | Quadrilateral, _) if is_flat => format!("CPS{nodes}"),
        (Triangle, 6) => "STRI65".into(),
        (Quadrilateral, 8) => "S8R".into(),
        (Quadrilateral, 9) => "S9R5".into(),
        (Triangle | Quadrilateral, _) => format!("S{nodes}"),
        _ => format!("C3D{nodes}"),
    }
}
