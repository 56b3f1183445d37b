//! Where the tuples of a field are.

use std::sync::Arc;

/// What each tuple of a field belongs to. The lists are strictly ascending.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Support {
    /// Tuple i is that of cell i.
    All,
    Cells(Arc<Vec<u32>>),
    /// A cell and one of its vertices.
    Corners(Arc<Vec<[u32; 2]>>),
}

impl Support {
    /// These ascending `cells`, among `count`.
    pub fn of_cells(cells: Vec<u32>, count: usize) -> Self {
        if cells.len() == count { Self::All } else { Self::Cells(Arc::new(cells)) }
    }

    /// The cell of a tuple.
    #[inline]
    pub fn cell(&self, tuple: usize) -> usize {
        match self {
            Self::All => tuple,
            Self::Cells(cells) => cells[tuple] as usize,
            Self::Corners(corners) => corners[tuple][0] as usize,
        }
    }
}
