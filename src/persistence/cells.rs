//! The cells at which classes are born and die.

/// A cell of a [`Filtration`](super::Filtration), in the terms of its input.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cell {
    /// A clique of a graph or of points, by the numbers of its vertices: ascending, or as its edges
    /// run if they are directed.
    Simplex(Vec<usize>),
    /// A face of the voxels of an image.
    #[non_exhaustive]
    Cube {
        /// The voxel with which it enters.
        voxel: [usize; 3],
        /// Its lowest corner. That of voxel (i, j, k) is (i, j, k).
        corner: [usize; 3],
        /// The axes along which it extends.
        axes: [bool; 3],
    },
    /// A cell of a complex.
    #[non_exhaustive]
    Numbered {
        /// Its dimension p.
        dimension: usize,
        /// Its number among the p-cells.
        number: usize,
    },
}
