//! Shrinking a part of a complex, so that the remainders of all the parts can be glued.

use super::boundary::{Boundary, BoundaryView, IntegerRows};
use super::matching::Role;
use super::reduction::{self, Reduction, all_critical};
use super::{Homology, HomologyOptions};
use crate::primitives::TryCollect;
use crate::progress::Progress;
use crate::{Backend, CellSet, Complex, ErrorKind, Result};

/// A small chain complex that can stand for a part. Item p of each list is about dimension p.
pub(crate) struct Remainder {
    /// A row for each cell. That of a locked cell has the facets that it had before.
    pub boundaries: Vec<IntegerRows>,
    /// The free generators that were split off, to be added to the Betti numbers of the whole.
    pub free: Vec<usize>,
}

/// For each dimension, which cell each cell of a [`Remainder`] was before, ascending.
type Origins = Vec<Vec<usize>>;

impl<B: Backend> Complex<B> {
    /// Shrinks this valid complex without the subcomplex `left_out`, while its other `locked` cells
    /// stay. These must form a subcomplex, and hold every cell that another part has too. There is a
    /// list of them for each dimension of the whole.
    pub(crate) fn shrink(
        &self,
        locked: &[Vec<usize>],
        left_out: &CellSet,
        options: &HomologyOptions,
    ) -> Result<(Remainder, Origins)> {
        let boundaries = (0..locked.len()).map(|p| self.level(p).rows().map(Boundary::Given));
        shrink(boundaries.collect::<Result<_>>()?, locked, left_out, options)
    }

    /// The holes in the `wanted` cells of this valid part, or nothing if only the whole complex can
    /// tell what they do: here an edge or a face in no higher cell may be what cuts a cell elsewhere.
    pub(crate) fn holes_of_part(
        &self,
        wanted: &dyn Fn(usize, usize) -> bool,
    ) -> Result<Option<PartHoles>> {
        let holes = match self.holes(false) {
            Err(error) if error.kind() == ErrorKind::Cell => return Ok(None),
            holes => holes?,
        };
        let edges = BoundaryView::from(self.level(1).rows()?);
        if self.coface_counts(2)?.contains(&0) || edges.all_ends()?.is_none() {
            return Ok(None);
        }
        let inside = holes.inside.iter().filter(|&(&(p, cell), _)| wanted(p, cell));
        let cuts = inside.flat_map(|(_, cuts)| cuts).map(|&cut| holes.cuts[cut - edges.len()]);
        let solids = holes.tunnels.iter().filter(|solid| wanted(3, solid.0));
        Ok(Some(PartHoles { cuts: cuts.try_vec()?, tunnels: solids.map(|solid| solid.1).sum() }))
    }

    /// Whether the boundaries of this valid complex may not give the homology that is asked for.
    pub(crate) fn may_have_holes(&self, options: &HomologyOptions) -> Result<bool> {
        match self.holes(options.cellular) {
            Err(error) if error.kind() == ErrorKind::Cell => Ok(true),
            holes => Ok(!holes?.inside.is_empty()),
        }
    }
}

/// What makes some cells balls.
pub(crate) struct PartHoles {
    /// The ends of the edges that join the pieces of their boundaries.
    pub cuts: Vec<[usize; 2]>,
    pub tunnels: usize,
}

impl Homology {
    /// The groups once `cuts` edges are added, which lie in no face and leave so many `components`,
    /// and so many `tunnels` are closed. Nothing if no cells in space could have those tunnels.
    pub(crate) fn with_holes_closed(
        mut self,
        cuts: usize,
        components: usize,
        tunnels: usize,
    ) -> Option<Self> {
        self.betti[1] += cuts - (self.betti[0] - components);
        self.betti[0] = components;
        (tunnels == 0 || self.close_tunnels(tunnels)).then_some(self)
    }
}

impl Remainder {
    /// Only free generators.
    pub fn of_free(free: Vec<usize>) -> Self {
        Self { boundaries: vec![IntegerRows::default(); free.len()], free }
    }

    /// Shrinks it again, with fewer cells locked.
    pub fn shrink(
        self,
        locked: &[Vec<usize>],
        options: &HomologyOptions,
    ) -> Result<(Self, Origins)> {
        let boundaries = self.boundaries.into_iter().map(Boundary::Derived).collect();
        let (mut rest, origins) = shrink(boundaries, locked, &CellSet::default(), options)?;
        rest.free.iter_mut().zip(self.free).for_each(|(free, earlier)| *free += earlier);
        Ok((rest, origins))
    }

    /// The groups of what it stands for.
    pub fn homology(self, options: &HomologyOptions) -> Result<Homology> {
        let boundaries = Vec::from_iter(self.boundaries.into_iter().map(Boundary::Derived));
        let roles = all_critical(&boundaries)?;
        let progress = Progress::current();
        let mut homology =
            Reduction::new(boundaries, roles, options.ring()?, false, &progress)?.homology();
        homology.betti.iter_mut().zip(self.free).for_each(|(betti, free)| *betti += free);
        Ok(homology)
    }
}

fn shrink(
    boundaries: Vec<Boundary<'_>>,
    locked: &[Vec<usize>],
    left_out: &CellSet,
    options: &HomologyOptions,
) -> Result<(Remainder, Origins)> {
    let mut roles = all_critical(&boundaries)?;
    for (roles, cells) in roles.iter_mut().zip(locked) {
        cells.iter().for_each(|&cell| roles[cell] = Role::Locked);
    }
    left_out.iter().for_each(|(p, cell)| roles[p][cell] = Role::Upper);

    let mut free = vec![0; roles.len()];
    let mut kept_in_rounds = Vec::new();
    let progress = Progress::current();
    let boundaries =
        reduction::shrink(boundaries, roles, options.ring()?, &progress, &mut |stage| {
            free.iter_mut()
                .zip(&stage.survivors.settled)
                .for_each(|(free, cells)| *free += cells.len());
            kept_in_rounds.push(stage.survivors.kept);
        })?;
    let origins = boundaries.iter().enumerate().map(|(p, rows)| {
        let origin = |cell| kept_in_rounds.iter().rfold(cell, |cell, kept| kept[p][cell] as usize);
        (0..rows.view().len()).map(origin).try_vec()
    });
    let origins = origins.collect::<Result<_>>()?;
    Ok((Remainder { boundaries, free }, origins))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::{Cells, Native, Shape};

    fn closure(simplices: &[usize]) -> Complex<Native> {
        Complex::from_cells_in(9, &Cells::uniform(Shape::Simplex(2), simplices).unwrap(), Native)
            .unwrap()
    }

    /// Two parts on the same vertices are shrunk apart, and glued by the vertex sets of shared cells.
    #[test]
    fn remainders_glue_to_the_whole() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..60 {
            let mut triangles: Vec<usize> =
                (0..3 * rng.usize(16..60)).map(|_| rng.usize(..9)).collect();
            triangles.chunks_mut(3).for_each(<[usize]>::sort_unstable);
            let parts = [closure(&triangles[..24]), closure(&triangles[24..])];
            let mut numbers = BTreeMap::new();
            let mut rows = vec![IntegerRows::default(); 3];
            let mut free = vec![0; 3];
            let options = HomologyOptions::new();
            for (part, other) in [(&parts[0], &parts[1]), (&parts[1], &parts[0])] {
                let set = |p: usize, cell: usize| part.vertices(p, cell).unwrap();
                let shared = |p| {
                    (0..part.count(p))
                        .filter(|&cell| other.find(p, &set(p, cell)).unwrap().is_some())
                        .collect()
                };
                let locked = Vec::from_iter((0..3).map(shared));
                let (rest, origins) = part.shrink(&locked, &CellSet::default(), &options).unwrap();
                for (p, cells) in origins.iter().enumerate() {
                    free[p] += rest.free[p];
                    for (k, &cell) in cells.iter().enumerate() {
                        let renumber =
                            |(facet, value)| (numbers[&set(p - 1, origins[p - 1][facet])], value);
                        let boundary: BTreeMap<usize, i64> =
                            rest.boundaries[p].view().entries(k).map(renumber).collect();
                        numbers.entry(set(p, cell)).or_insert_with(|| {
                            rows[p].push(boundary).unwrap();
                            rows[p].view().len() - 1
                        });
                    }
                }
            }
            assert_eq!(
                Remainder { boundaries: rows, free }.homology(&options).unwrap(),
                closure(&triangles).homology().unwrap()
            );
        }
    }
}
