//! The kinds of element that mesh formats share.

use crate::Shape;

/// An element with a fixed number of corners, in the order that Gmsh, Medit and VTK share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Element {
    Vertex,
    Edge,
    Triangle,
    Quadrilateral,
    /// VTK's quadrilateral with its corners in binary order.
    Pixel,
    Tetrahedron,
    /// Its corners go round the bottom, and then round the top.
    Hexahedron,
    /// VTK's hexahedron with its corners in binary order.
    Voxel,
    Prism,
    Pyramid,
}

impl Element {
    /// The element that holds a cell of this shape and size, if one does.
    #[inline]
    pub fn of(shape: Shape, size: usize) -> Option<Self> {
        Some(match (shape, size) {
            (Shape::Simplex(0) | Shape::Cuboid(0), _) => Self::Vertex,
            (Shape::Simplex(1) | Shape::Cuboid(1), _) => Self::Edge,
            (Shape::Simplex(2), _) | (Shape::Polygon, 3) => Self::Triangle,
            (Shape::Polygon, 4) | (Shape::Cuboid(2), _) => Self::Quadrilateral,
            (Shape::Simplex(3), _) => Self::Tetrahedron,
            (Shape::Cuboid(3), _) => Self::Hexahedron,
            (Shape::Prism, _) => Self::Prism,
            (Shape::Pyramid, _) => Self::Pyramid,
            _ => return None,
        })
    }

    #[inline]
    pub fn shape(self) -> Shape {
        match self {
            Self::Vertex => Shape::Simplex(0),
            Self::Edge => Shape::Simplex(1),
            Self::Triangle => Shape::Simplex(2),
            Self::Quadrilateral | Self::Pixel => Shape::Polygon,
            Self::Tetrahedron => Shape::Simplex(3),
            Self::Hexahedron | Self::Voxel => Shape::Cuboid(3),
            Self::Prism => Shape::Prism,
            Self::Pyramid => Shape::Pyramid,
        }
    }

    /// For each corner of the cell, its position among the nodes of the element.
    #[inline]
    pub fn corners(self) -> &'static [usize] {
        match self {
            Self::Pixel => &ROUND[..4],
            Self::Hexahedron => &ROUND,
            _ => &[0, 1, 2, 3, 4, 5, 6, 7][..self.shape().corners().unwrap_or(4)],
        }
    }
}

/// Turns the binary order of a cuboid's corners into the order round its bottom and top, and back.
pub(crate) const ROUND: [usize; 8] = [0, 1, 3, 2, 4, 5, 7, 6];
