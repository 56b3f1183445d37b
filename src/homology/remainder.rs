//! Shrinking a part of a complex, so that the remainders of all the parts can be glued.

use super::Homology;
use super::boundary::{Boundary, IntegerRows};
use super::holes::obstacle;
use super::matching::Role;
use super::reduction::{self, Reduction, all_critical};
use super::ring::Ring;
use crate::progress::Progress;
use crate::{Backend, Complex, Result};

/// A small chain complex over the integers that can stand for a part. Item p of each list is about
/// dimension p.
pub(crate) struct Remainder {
    /// The cell of the part that each cell was, ascending. Every locked cell is among them.
    pub cells: Vec<Vec<usize>>,
    /// Their boundaries, by position in `cells`. That of a locked cell is unchanged.
    pub boundaries: Vec<IntegerRows>,
    /// The free generators that were split off, to be added to the Betti numbers of the whole.
    pub free: Vec<usize>,
}

impl<B: Backend> Complex<B> {
    /// Shrinks this valid complex while the `locked` cells of each dimension stay. They must form a
    /// subcomplex, and hold every cell that another part has too.
    pub(crate) fn shrink(&self, locked: &[Vec<usize>]) -> Result<Remainder> {
        shrink(self.facet_rows()?.into_iter().map(Boundary::Given).collect(), locked)
    }

    /// Fails unless the complex is valid and every cell is a ball, so that ∂ gives the homology of the space.
    pub(crate) fn check_balls(&self) -> Result<()> {
        match self.holes(false)?.inside.keys().min() {
            Some(&(p, cell)) => Err(obstacle(p, cell, "it has a hole")),
            None => Ok(()),
        }
    }
}

fn shrink(boundaries: Vec<Boundary<'_>>, locked: &[Vec<usize>]) -> Result<Remainder> {
    let mut roles = all_critical(&boundaries)?;
    for (roles, cells) in roles.iter_mut().zip(locked) {
        cells.iter().for_each(|&cell| roles[cell] = Role::Locked);
    }
    let mut origins = vec![None::<Vec<usize>>; roles.len()];
    let mut free = vec![0; roles.len()];
    let rest =
        reduction::shrink(boundaries, roles, Ring::INTEGERS, &Progress::current(), &mut |round| {
            for (p, origins) in origins.iter_mut().enumerate() {
                let origin = |&cell: &u32| {
                    origins.as_ref().map_or(cell as usize, |origins| origins[cell as usize])
                };
                *origins = Some(round.survivors.kept[p].iter().map(origin).collect());
                free[p] += round.survivors.settled[p].len();
            }
        })?;
    Ok(Remainder { cells: origins.into_iter().flatten().collect(), boundaries: rest, free })
}

impl Homology {
    /// The integer homology of a chain complex, plus `free[p]` free generators in each dimension p.
    /// Item p of `boundaries` has a row for each p-cell, so the first has only empty rows.
    pub(crate) fn of_rows(boundaries: Vec<IntegerRows>, free: &[usize]) -> Result<Self> {
        let mut homology = Reduction::groups(boundaries, &Progress::current())?;
        homology.betti.iter_mut().zip(free).for_each(|(betti, free)| *betti += free);
        Ok(homology)
    }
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
            let mut free = [0; 3];
            for (part, other) in [(&parts[0], &parts[1]), (&parts[1], &parts[0])] {
                let set = |p: usize, cell: usize| part.vertices(p, cell).unwrap();
                let shared = |p| {
                    (0..part.count(p))
                        .filter(|&cell| other.find(p, &set(p, cell)).unwrap().is_some())
                        .collect()
                };
                part.check_balls().unwrap();
                let rest = part.shrink(&(0..3).map(shared).collect::<Vec<_>>()).unwrap();
                for (p, cells) in rest.cells.iter().enumerate() {
                    free[p] += rest.free[p];
                    for (k, &cell) in cells.iter().enumerate() {
                        let renumber = |(facet, value)| {
                            (numbers[&set(p - 1, rest.cells[p - 1][facet])], value)
                        };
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
                Homology::of_rows(rows, &free).unwrap(),
                closure(&triangles).homology().unwrap()
            );
        }
    }
}
