//! The signed boundary of each cell, from the facets whose vertices it holds.

use super::super::cycle::{Incidence, Shells, by_ridge};
use super::frame::CellFrame;
use super::listed::ListedCells;
use super::search::{Cycles, cycles};
use super::sets::show;
use crate::backend::{Csr, Rows};
use crate::primitives::{TryCollect, arrays};
use crate::{Error, Result};

/// δ0: each edge runs from its lower vertex to its higher one.
pub(super) fn of_edges(edges: Rows<'_, i8>) -> Result<Csr<i8>> {
    let mut csr = Csr::zeroed(edges.len(), edges.columns, edges.indices.len())?;
    csr.offsets.copy_from_slice(edges.offsets);
    csr.indices.copy_from_slice(edges.indices);
    csr.values.as_chunks_mut().0.fill([-1, 1]);
    Ok(csr)
}

/// What one thread reuses from cell to cell.
#[derive(Default)]
struct CellScratch {
    incidences: Vec<Incidence>,
    shells: Shells,
    covered: Vec<bool>,
}

impl ListedCells<'_> {
    /// δ(p−1), from the number of vertices that each cell shares with its candidates.
    pub fn boundaries(&self, shared: Rows<'_, i32>) -> Result<Csr<i8>> {
        let p = self.p;
        let checksum = |set: &[usize]| set.iter().fold(0, |sum, &vertex| sum ^ vertex as u32);
        let facet_sums: Vec<u32> =
            (0..self.facets.len()).map(|facet| checksum(self.facets.row(facet))).try_vec()?;
        let all_simplices = self.facets.indices.len() == p * self.facets.len();
        // In a simplex, the sign of a facet is (−1)ⁱ, where it lacks vertex i.
        let simplex_sign = |set: &[usize], facet: usize| {
            let lacking = (checksum(set) ^ facet_sums[facet]) as usize;
            1 - 2 * (set.iter().filter(|&&vertex| vertex < lacking).count() % 2) as i8
        };
        let shape = (self.cells.len(), self.facets.len());
        let work = 4 * shared.indices.len();
        if all_simplices && self.cells.longest() == p + 1 && shared.offsets == self.cells.offsets {
            // Every candidate is a facet, so the rows can be written in place.
            let row = |cell| {
                shared
                    .row(cell)
                    .iter()
                    .map(move |&facet| (facet, simplex_sign(self.cells.row(cell), facet)))
            };
            return Csr::counted(
                shape,
                work,
                &|range| shared.entries_in(&range),
                &|range, block| block.write(range.map(row)),
            );
        }
        let csr = Csr::collect(shape, work, &|range, out| {
            out.reserve(shared.entries_in(&range))?;
            let mut inside = Vec::new();
            let mut scratch = CellScratch::default();
            for cell in range {
                let set = self.cells.row(cell);
                let size = |facet| self.facets.span(facet).len();
                inside.clear();
                inside.extend(
                    shared
                        .entries(cell)
                        .filter(|&(facet, count)| count as usize == size(facet))
                        .map(|(facet, _)| (facet, 1)),
                );
                if set.len() == p + 1
                    && inside.len() == p + 1
                    && inside.iter().all(|entry| size(entry.0) == p)
                {
                    inside.iter_mut().for_each(|entry| entry.1 = simplex_sign(set, entry.0));
                } else {
                    self.resolve(set, &mut inside, &mut scratch)
                        .map_err(|cause| Error::cell(p, cell, cause))?;
                }
                inside.iter().for_each(|&(facet, sign)| out.push(facet, sign));
                out.end_row();
            }
            Ok(())
        })?;
        if self.derived {
            self.check_all_used(shared, &csr.indices)?;
        }
        Ok(csr)
    }

    /// A derived facet that bounds nothing shows that two cells meet in more than one place.
    fn check_all_used(&self, shared: Rows<'_, i32>, used: &[usize]) -> Result<()> {
        let mut idle = arrays::filled(true, self.facets.len())?;
        used.iter().for_each(|&facet| idle[facet] = false);
        let Some(facet) = idle.iter().position(|&idle| idle) else { return Ok(()) };
        let set = self.facets.row(facet);
        let cell =
            (0..shared.len()).find(|&cell| shared.get(cell, facet) == Some(set.len() as i32));
        let cause = format!(
            "it meets another cell in the vertices {}, which are no facet of either; list the facets",
            show(set)
        );
        Err(Error::cell(self.p, cell.unwrap_or(0), cause))
    }

    /// Keeps of the candidates the cycle through all of `set`, and signs it.
    fn resolve(
        &self,
        set: &[usize],
        inside: &mut Vec<(usize, i8)>,
        scratch: &mut CellScratch,
    ) -> Result<(), String> {
        self.gather(inside, &mut scratch.incidences);
        let missed = self.missed_vertex(set, inside, &mut scratch.covered);
        if missed.is_some() || by_ridge(&scratch.incidences).any(|ridge| ridge.len() != 2) {
            let placed = self
                .points
                .filter(|_| missed.is_none())
                .and_then(|points| CellFrame::new(self, set, points));
            if let Some(found) = placed
                .and_then(|placed| super::radial::region(&placed, inside, &scratch.incidences))
            {
                *inside = found;
                self.normalise(inside);
                return Ok(());
            }
            let vertices: Vec<Vec<usize>> =
                inside.iter().map(|entry| self.positions(set, entry.0).collect()).collect();
            match cycles(&scratch.incidences, &vertices, set.len()) {
                Cycles::One(kept) => {
                    let mut kept = kept.into_iter();
                    inside.retain(|_| kept.next() == Some(true));
                    self.gather(inside, &mut scratch.incidences);
                }
                Cycles::None => {
                    return Err(self.what_is_missing(set, inside, &scratch.incidences, missed));
                }
                Cycles::Several => {
                    let hint = if self.points.is_some() {
                        "its points do not decide"
                    } else {
                        "give points to decide"
                    };
                    return Err(format!(
                        "more than one cycle passes through all its vertices {}; {hint}",
                        show(set)
                    ));
                }
            }
        }
        let shells = &mut scratch.shells;
        if !shells.tie(&mut scratch.incidences, inside.len()) {
            let hint = if self.points.is_some() {
                ""
            } else {
                "; if some have holes, give points to orient them"
            };
            return Err(format!("its facets make a one-sided surface{hint}"));
        }
        inside.iter_mut().zip(&shells.sign).for_each(|(entry, &sign)| entry.1 = sign);
        if let Some(points) = self.points.filter(|_| shells.root.iter().any(|&root| root > 0)) {
            let placed = CellFrame::nearly(self, set, points)
                .ok_or("it has a hole, but its points are too flat to orient it")?;
            placed.nest(inside, &shells.root)?;
        }
        self.normalise(inside);
        Ok(())
    }

    /// The incidences of some facets with their ridges, sorted.
    fn gather(&self, facets: &[(usize, i8)], incidences: &mut Vec<Incidence>) {
        incidences.clear();
        for (i, &(facet, _)) in facets.iter().enumerate() {
            let ridges = self.below[self.p - 1].entries(facet);
            incidences.extend(ridges.map(|(ridge, sign)| Incidence {
                ridge: ridge as u64,
                facet: i as u32,
                sign,
            }));
        }
        incidences.sort_unstable();
    }

    /// A vertex of `set` that none of these facets has.
    fn missed_vertex(
        &self,
        set: &[usize],
        facets: &[(usize, i8)],
        covered: &mut Vec<bool>,
    ) -> Option<usize> {
        covered.clear();
        covered.resize(set.len(), false);
        facets
            .iter()
            .flat_map(|entry| self.positions(set, entry.0))
            .for_each(|at| covered[at] = true);
        covered.iter().position(|covered| !covered).map(|at| set[at])
    }

    /// Gives the least facet the sign (−1)ᵖ, as in a sorted simplex.
    fn normalise(&self, facets: &mut [(usize, i8)]) {
        let least = facets.iter().min_by_key(|entry| self.facets.row(entry.0));
        if least.is_some_and(|entry| (entry.1 > 0) != self.p.is_multiple_of(2)) {
            facets.iter_mut().for_each(|entry| entry.1 = -entry.1);
        }
    }

    fn what_is_missing(
        &self,
        set: &[usize],
        facets: &[(usize, i8)],
        incidences: &[Incidence],
        missed: Option<usize>,
    ) -> String {
        let name = if self.p == 2 { "edge" } else { "facet" };
        let lacking = |i: usize| [&set[..i], &set[i + 1..]].concat();
        let absent =
            |subset: &Vec<usize>| facets.iter().all(|entry| self.facets.row(entry.0) != subset);
        let open = by_ridge(incidences)
            .find(|ridge| ridge.len() == 1)
            .map(|ridge| ridge[0].ridge as usize);
        let cause = if let Some(facet) =
            (0..set.len()).take_while(|_| set.len() == self.p + 1).map(lacking).find(absent)
        {
            format!("its {name} {} is missing", show(&facet))
        } else if let Some(vertex) = missed {
            format!("no {name} within it passes through its vertex {vertex}")
        } else if let Some(ridge) = open {
            let vertices = super::super::relations::vertices(&self.below, self.p - 2, ridge);
            format!("its boundary is open: a second {name} at {} is missing", show(&vertices))
        } else {
            format!(
                "no cycle of the {name}s within it passes through all its vertices {}",
                show(set)
            )
        };
        let hint = "; list the facets, or add the exterior as a cell, or give points in which the cells are flat and convex";
        cause + if self.derived { hint } else { "" }
    }
}
