//! The files of TetGen and Triangle: `.node` with `.ele`, `.face` or `.edge`. Attributes that are
//! whole numbers are the labels of elements, and the others are fields.

mod read;
mod write;

use super::curved::types::{CurvedType, Family};
use super::elements::Element;

pub(crate) use read::{companion, is_edge_file, read};
pub(crate) use write::{holds, write};

/// The elements that `-o2` gives. Their number of nodes stands for a type.
pub(crate) static CURVED: [CurvedType; 2] = [
    CurvedType::new(6, Element::Triangle, Family::Quadratic, "12 02 01"),
    CurvedType::new(10, Element::Tetrahedron, Family::Quadratic, "23 03 01 12 13 02"),
];

/// What the comment that names the attributes starts with.
const NAMES: &str = "attributes";
/// The field that holds the boundary markers of the nodes.
const MARKERS: &str = "marker";
