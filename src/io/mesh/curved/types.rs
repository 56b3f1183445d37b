//! The second-order types of VTK and of Gmsh, and where their extra nodes lie.

use crate::io::mesh::element::Element::{
    self, Edge, Hexahedron, Prism, Pyramid, Quadrilateral, Tetrahedron, Triangle,
};
use Family::{Bezier, Lagrange, Quadratic};

/// What the nodes of a type mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Quadratic,
    /// The same geometry, under VTK's types of arbitrary order.
    Lagrange,
    /// The nodes are control points, which need not lie on the cell.
    Bezier,
}

/// A type of element of the second order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CurvedType {
    /// Its number in the format.
    pub code: i64,
    pub element: Element,
    pub family: Family,
    /// For each extra node, bit k is set if corner k belongs to the cell that it lies on.
    sites: [u8; MOST_EXTRA_NODES],
    extra_nodes: usize,
}

const MOST_EXTRA_NODES: usize = 19;

/// What a complex remembers of the type of an element: its family, and how many extra nodes it has
/// at most. A face that takes this from its solid is then of the type that fits the solid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TypeLabel(pub u8);

impl TypeLabel {
    pub const LINEAR: Self = Self(0);
    /// For a cell that was no element of the file.
    pub const ANY: Self = Self(Self::STEP - 1);
    const STEP: u8 = 64;

    pub fn of(kind: &CurvedType) -> Self {
        Self(kind.family as u8 * Self::STEP + kind.extra_nodes as u8)
    }

    pub fn family(self) -> Family {
        match self.0 / Self::STEP {
            0 => Quadratic,
            1 => Lagrange,
            _ => Bezier,
        }
    }

    pub fn extra_nodes(self) -> usize {
        (self.0 % Self::STEP).into()
    }
}

impl CurvedType {
    /// `sites` has a word for each extra node: the corners of the edge, face or solid that it is on.
    pub const fn new(code: i64, element: Element, family: Family, sites: &str) -> Self {
        let mut masks = [0; MOST_EXTRA_NODES];
        let mut last = 0;
        let mut at = 0;
        while at < sites.len() {
            match sites.as_bytes()[at] {
                b' ' => last += 1,
                digit => masks[last] |= 1 << (digit - b'0'),
            }
            at += 1;
        }
        Self { code, element, family, sites: masks, extra_nodes: last + 1 }
    }

    pub fn extra_nodes(&self) -> usize {
        self.extra_nodes
    }

    /// For each extra node of an element with these `corners`, the dimension of the cell that it
    /// lies on, and vertices that tell that cell from the others of the element.
    pub(super) fn sites<'a>(
        &'a self,
        corners: &'a [u32],
    ) -> impl Iterator<Item = (usize, [u32; 3])> + 'a {
        self.sites[..self.extra_nodes].iter().map(move |&mask| {
            let mut own = (0..corners.len()).filter(|k| mask >> k & 1 == 1).map(|k| corners[k]);
            let first = own.next().unwrap_or(0);
            let vertices = [first, own.next().unwrap_or(first), own.next().unwrap_or(first)];
            let dimension = match mask.count_ones() as usize {
                2 => 1,
                all if all == corners.len() => self.element.shape().dimension(),
                _ => 2,
            };
            (dimension, vertices)
        })
    }
}

/// The type in `types` with this code and so many nodes in all.
pub(crate) fn find(types: &[CurvedType], code: i64, nodes: usize) -> Option<&CurvedType> {
    let has_nodes = |kind: &CurvedType| kind.element.corners().len() + kind.extra_nodes == nodes;
    types.iter().find(|kind| kind.code == code && has_nodes(kind))
}

/// VTK's polygon with a node on each edge, which has any number of corners.
pub(crate) const QUADRATIC_POLYGON: i64 = 36;

const TRIANGLE_6: &str = "01 12 02";
const TRIANGLE_7: &str = "01 12 02 012";
const QUADRILATERAL_8: &str = "01 12 23 03";
const QUADRILATERAL_9: &str = "01 12 23 03 0123";
const TETRAHEDRON_10: &str = "01 12 02 03 13 23";
const TETRAHEDRON_15: &str = "01 12 02 03 13 23 012 013 123 023 0123";
const PRISM_18: &str = "01 12 02 34 45 35 03 14 25 0134 1245 0235";
const PRISM_21: &str = "01 12 02 34 45 35 03 14 25 012 345 0134 1245 0235 012345";
/// As in the versions that are written. Later ones swap the last two edges.
const LAGRANGE_HEXAHEDRON: &str =
    "01 12 23 03 45 56 67 47 04 15 37 26 0347 1256 0145 2367 0123 4567 01234567";

#[rustfmt::skip]
pub(crate) static VTK: [CurvedType; 33] = [
    CurvedType::new(21, Edge, Quadratic, "01"),
    CurvedType::new(22, Triangle, Quadratic, TRIANGLE_6),
    CurvedType::new(34, Triangle, Quadratic, TRIANGLE_7),
    CurvedType::new(30, Quadrilateral, Quadratic, "01 23"),
    CurvedType::new(23, Quadrilateral, Quadratic, QUADRILATERAL_8),
    CurvedType::new(28, Quadrilateral, Quadratic, QUADRILATERAL_9),
    CurvedType::new(24, Tetrahedron, Quadratic, TETRAHEDRON_10),
    CurvedType::new(25, Hexahedron, Quadratic, "01 12 23 03 45 56 67 47 04 15 26 37"),
    CurvedType::new(33, Hexahedron, Quadratic, "01 12 23 03 45 56 67 47 04 15 26 37 0347 1256 0145 2367"),
    CurvedType::new(29, Hexahedron, Quadratic, "01 12 23 03 45 56 67 47 04 15 26 37 0347 1256 0145 2367 0123 4567 01234567"),
    CurvedType::new(31, Prism, Quadratic, "01 12 02 34 45 35"),
    CurvedType::new(26, Prism, Quadratic, "01 12 02 34 45 35 03 14 25"),
    CurvedType::new(32, Prism, Quadratic, PRISM_18),
    CurvedType::new(27, Pyramid, Quadratic, "01 12 23 03 04 14 24 34"),
    CurvedType::new(37, Pyramid, Quadratic, "01 12 23 03 04 14 24 34 0123 014 124 234 034 01234"),
    CurvedType::new(68, Edge, Lagrange, "01"),
    CurvedType::new(69, Triangle, Lagrange, TRIANGLE_6),
    CurvedType::new(69, Triangle, Lagrange, TRIANGLE_7),
    CurvedType::new(70, Quadrilateral, Lagrange, QUADRILATERAL_9),
    CurvedType::new(71, Tetrahedron, Lagrange, TETRAHEDRON_10),
    CurvedType::new(71, Tetrahedron, Lagrange, TETRAHEDRON_15),
    CurvedType::new(72, Hexahedron, Lagrange, LAGRANGE_HEXAHEDRON),
    CurvedType::new(73, Prism, Lagrange, PRISM_18),
    CurvedType::new(73, Prism, Lagrange, PRISM_21),
    CurvedType::new(75, Edge, Bezier, "01"),
    CurvedType::new(76, Triangle, Bezier, TRIANGLE_6),
    CurvedType::new(76, Triangle, Bezier, TRIANGLE_7),
    CurvedType::new(77, Quadrilateral, Bezier, QUADRILATERAL_9),
    CurvedType::new(78, Tetrahedron, Bezier, TETRAHEDRON_10),
    CurvedType::new(78, Tetrahedron, Bezier, TETRAHEDRON_15),
    CurvedType::new(79, Hexahedron, Bezier, LAGRANGE_HEXAHEDRON),
    CurvedType::new(80, Prism, Bezier, PRISM_18),
    CurvedType::new(80, Prism, Bezier, PRISM_21),
];

#[rustfmt::skip]
pub(crate) static GMSH: [CurvedType; 11] = [
    CurvedType::new(8, Edge, Quadratic, "01"),
    CurvedType::new(9, Triangle, Quadratic, TRIANGLE_6),
    CurvedType::new(16, Quadrilateral, Quadratic, QUADRILATERAL_8),
    CurvedType::new(10, Quadrilateral, Quadratic, QUADRILATERAL_9),
    CurvedType::new(11, Tetrahedron, Quadratic, "01 12 02 03 23 13"),
    CurvedType::new(17, Hexahedron, Quadratic, "01 03 04 12 15 23 26 37 45 47 56 67"),
    CurvedType::new(12, Hexahedron, Quadratic, "01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 01234567"),
    CurvedType::new(18, Prism, Quadratic, "01 02 03 12 14 25 34 35 45"),
    CurvedType::new(13, Prism, Quadratic, "01 02 03 12 14 25 34 35 45 0134 0235 1245"),
    CurvedType::new(19, Pyramid, Quadratic, "01 03 04 12 14 23 24 34"),
    CurvedType::new(14, Pyramid, Quadratic, "01 03 04 12 14 23 24 34 0123"),
];
