//! The sides of the top cells, tied together across all ranks.
//!
//! Each rank ties the sides of its own top cells into pieces, as one process does. The facets on the
//! seams then tie sides of pieces on different ranks, and the components of that graph orient the whole.

use crate::complex::orient::Sides;
use crate::distributed::complex::DistributedComplex;
use crate::distributed::numbering::ComponentRoots;
use crate::primitives::{DisjointSets, TryCollect, TryGrow, arrays};
use crate::{Backend, Result};

/// The k-th top cell that this rank owns has the sides 2k and, reversed, 2k + 1.
pub(crate) struct TiedSides<'a> {
    local: DisjointSets,
    /// The global number of side 0.
    first: u64,
    global: ComponentRoots<'a>,
}

impl TiedSides<'_> {
    /// For each of these sides, twice its piece, plus one if it is the reverse of the piece's first side.
    pub fn classes(&self, sides: &[usize]) -> Result<Vec<u64>> {
        let node = |&side: &usize| self.first + self.local.root(side) as u64;
        let mut classes = Vec::from_iter(sides.iter().map(node));
        self.global.rename(&mut classes)?;
        Ok(classes)
    }
}

impl<B: Backend> DistributedComplex<B> {
    /// [`Complex::is_orientable`](crate::Complex::is_orientable) of the whole. It takes O(log n)
    /// rounds of messages, each the size of the seams.
    pub fn is_orientable(&self) -> Result<Option<bool>> {
        self.ranks.together(|| {
            let degrees = self.facet_degrees()?;
            if self.ranks.any(degrees.iter().any(|&degree| degree > 2))? {
                return Ok(None);
            }
            self.has_two_sides(&degrees).map(Some)
        })
    }

    /// Whether no top cell has its two sides tied to each other.
    pub(crate) fn has_two_sides(&self, degrees: &[u8]) -> Result<bool> {
        if self.dimension() == 0 {
            return Ok(true);
        }
        let tied = self.tie_sides(degrees)?;
        let cells = 0..self.numberings[self.dimension()].owned_count();
        let pieces = cells.filter(|&cell| tied.local.is_root(2 * cell));
        let sides = Vec::from_iter(pieces.flat_map(|cell| [2 * cell, 2 * cell + 1]));
        let one_sided = tied.classes(&sides)?.chunks(2).any(|pair| pair[0] == pair[1]);
        Ok(!self.ranks.any(one_sided)?)
    }

    /// Ties the sides at the facets of degree 2. The dimension is at least 1.
    pub(crate) fn tie_sides(&self, degrees: &[u8]) -> Result<TiedSides<'_>> {
        let d = self.dimension();
        let ranks = &self.ranks;
        let count = self.numberings[d].owned_count();
        let top = if count == self.local.count(d) {
            self.local.level(d).clone()
        } else {
            self.local.level(d).extract_rows(&self.owned(d).try_vec()?)?
        };
        let top = top.rows()?;
        let own = self.own_facet_degrees()?;
        let tied = Sides::tie_at(top, |facet| own[facet] == 2 && degrees[facet] == 2)?.classes;
        let first = 2 * ranks.blocks(count)?.of(ranks.rank()).start;
        let node = |side: usize| first + tied.root(side) as u64;

        // On a facet between two ranks, each knows the other's positive side from their sum.
        let facets = &self.numberings[d - 1];
        let is_on_seam = |facet: usize| own[facet] == 1 && degrees[facet] == 2;
        let mut sums = arrays::zeroed(facets.shared.count())?;
        let mut edges = Vec::new();
        let mut mine = Vec::new();
        for cell in 0..count {
            for (facet, sign) in top.entries(cell).filter(|entry| is_on_seam(entry.0)) {
                let position = facets.shared.before(facet);
                sums[position] = node(2 * cell + usize::from(sign < 0));
                mine.try_push((position, sums[position]))?;
            }
            if tied.is_root(2 * cell) && !tied.is_root(2 * cell + 1) {
                edges.try_push([node(2 * cell), node(2 * cell) ^ 1])?;
            }
        }
        facets.sum_over_shared(ranks, &mut sums)?;
        for (position, side) in mine {
            let other = sums[position] - side;
            edges.try_extend([[side, other ^ 1], [side ^ 1, other]])?;
        }
        Ok(TiedSides { local: tied, first, global: ComponentRoots::new(ranks, edges)? })
    }
}
