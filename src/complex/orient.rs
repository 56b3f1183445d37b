//! Coherent orientations, and the oriented boundary of a complex.
//!
//! Each top cell has two sides. A facet in exactly two cells ties a side of one to the side of the
//! other that cancels it there. A piece can be oriented unless some cell's two sides are tied.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::volume::{cone, minus};
use super::{CellMap, CellSet, Complex, Points};
use crate::backend::Rows;
use crate::primitives::DisjointSets;
use crate::{Backend, Error, GraphBlas, Result, Sparse, parallel};

/// What [`Complex::orient`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Orientation<B: Backend = GraphBlas> {
    /// The complex with some top cells reversed, so that neighbours cancel on every facet, and
    /// the map to it, whose signs say which.
    Coherent(Complex<B>, CellMap),
    /// A ring of top cells, each next to the following one, that comes back reversed.
    OneSided(Vec<usize>),
    /// The facets in more than two top cells, at which coherence has no meaning.
    Branching(Vec<usize>),
}

/// What [`Complex::boundary_complex`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Boundary<B: Backend = GraphBlas> {
    /// The boundary facets and their faces.
    pub complex: Complex<B>,
    /// From the cells of the whole complex to those of its boundary.
    pub map: CellMap,
    /// Whether the facets could be oriented so that they cancel wherever two of them meet.
    pub coherent: bool,
}

impl<B: Backend> Complex<B> {
    /// Whether the top cells can be oriented coherently; `None` if a facet lies in more than two.
    /// Nearly linear in the entries of ∂d.
    pub fn is_orientable(&self) -> Result<Option<bool>> {
        let degrees = self.coface_counts(self.dimension())?;
        if degrees.iter().any(|&degree| degree > 2) {
            return Ok(None);
        }
        Ok(Some(Sides::tie(self.level(self.dimension()).rows()?, &degrees)?.one_sided().is_none()))
    }

    /// Orients the top cells coherently, or gives the cells that show it cannot be done.
    ///
    /// With points in d dimensions, each piece gets a positive volume. With points in d + 1, each
    /// closed piece faces away from the region that it encloses. Any other piece keeps the
    /// orientation that most of its cells have. Nearly linear in the entries of ∂d.
    pub fn orient(&self) -> Result<Orientation<B>> {
        let d = self.dimension();
        let degrees = self.coface_counts(d)?;
        let branching: Vec<usize> =
            (0..degrees.len()).filter(|&facet| degrees[facet] > 2).collect();
        if !branching.is_empty() {
            return Ok(Orientation::Branching(branching));
        }
        let sides = Sides::tie(self.level(d).rows()?, &degrees)?;
        if let Some(cell) = sides.one_sided() {
            return Ok(Orientation::OneSided(reversing_ring(
                self.level(d).rows()?,
                self.boundary(d).rows()?,
                cell,
            )));
        }
        let (complex, map) =
            self.reverse(sides.signs(&self.facet_rows()?, &degrees, self.points()))?;
        Ok(Orientation::Coherent(complex, map))
    }

    /// The facets that lie in exactly one top cell, as a complex.
    ///
    /// The top cells are first oriented as by [`orient`](Self::orient), so the facets come out
    /// coherent, and outward for a solid, however the cells were given. Nearly linear.
    pub fn boundary_complex(&self) -> Result<Boundary<B>> {
        let d = self.dimension();
        let degrees = self.coface_counts(d)?;
        let rim: Vec<usize> = (0..degrees.len()).filter(|&facet| degrees[facet] == 1).collect();
        let (unoriented, restriction) =
            self.subcomplex(&CellSet::new(d.saturating_sub(1), rim.iter().copied()))?;
        if d < 2 || rim.is_empty() {
            return Ok(Boundary { complex: unoriented, map: restriction, coherent: true });
        }
        let sides = Sides::tie(self.level(d).rows()?, &degrees)?;
        let top: Vec<f64> = sides
            .signs(&self.facet_rows()?, &degrees, self.points())
            .into_iter()
            .map(f64::from)
            .collect();
        // ∂d·c, for the chain c of all top cells, oriented.
        let induced = self.boundary(d).mxv(&top)?;
        let (mut complex, mut turns) =
            unoriented.reverse(rim.iter().map(|&facet| induced[facet] as i8).collect())?;
        let mut coherent = complex.is_coherent()?;
        if !coherent {
            // The edge of a Möbius strip has an orientation of its own, though the strip has none.
            let degrees = complex.coface_counts(d - 1)?;
            let signs = Sides::tie(complex.level(d - 1).rows()?, &degrees)?.signs(
                &complex.facet_rows()?,
                &degrees,
                complex.points(),
            );
            let (turned, again) = complex.reverse(signs)?;
            (complex, turns) = (turned, turns.then(&again)?);
            coherent = complex.is_coherent()?;
        }
        Ok(Boundary { complex, map: restriction.then(&turns)?, coherent })
    }

    /// Whether the top cells cancel on every facet that lies in two.
    fn is_coherent(&self) -> Result<bool> {
        let d = self.dimension();
        let sums = self.boundary(d).mxv(&vec![1.0; self.count(d)])?;
        Ok(sums.iter().zip(self.coface_counts(d)?).all(|(&sum, degree)| degree != 2 || sum == 0.0))
    }

    /// The complex with ∂d·diag(signs).
    pub(crate) fn reverse(&self, signs: Vec<i8>) -> Result<(Self, CellMap)> {
        let d = self.dimension();
        let mut coboundaries: Vec<_> = (0..d).map(|p| self.coboundary(p)).collect();
        if let Some(top) = coboundaries.last_mut() {
            *top = Sparse::from_diagonal(&signs)?.mxm(top)?;
        }
        let mut map = CellMap::default();
        (0..d).try_for_each(|p| map.push_shifted(0, self.count(p), self.count(p)))?;
        map.push((0..signs.len() as u32).collect(), signs, self.count(d));
        Ok((Self::assemble(self.vertex_set(), coboundaries, self.cells_are_balls())?, map))
    }
}

/// The classes of sides. Cell c as it stands is side 2c, and reversed it is side 2c + 1.
pub(crate) struct Sides {
    pub classes: DisjointSets,
    cells: usize,
}

impl Sides {
    pub fn tie(top: Rows<'_, i8>, degrees: &[i64]) -> Result<Self> {
        const BATCH: usize = 256;
        // A facet that no cell has come to yet, and one that does not lie in exactly two.
        const VACANT: u32 = u32::MAX;
        const UNTIED: u32 = u32::MAX - 1;
        if top.len() >= 1 << 31 {
            return Err(Error::limit("orientation is limited to 2^31 - 1 top cells"));
        }
        let classes = DisjointSets::new(2 * top.len())?;
        // The side that is positive on each facet, left there by the first of its two cells.
        let mut waiting = Vec::new();
        crate::primitives::arrays::reserve(&mut waiting, degrees.len())?;
        let state = |&degree: &i64| AtomicU32::new(if degree == 2 { VACANT } else { UNTIED });
        waiting.extend(degrees.iter().map(state));
        parallel::map(parallel::ranges(top.len(), top.indices.len()), |cells| {
            let mut ties = Vec::new();
            // Each step is a short loop over a whole batch, so that its cache misses overlap.
            for first in cells.clone().step_by(BATCH) {
                let batch = first..cells.end.min(first + BATCH);
                let facets = &top.indices[top.offsets[batch.start]..top.offsets[batch.end]];
                std::hint::black_box(
                    facets.iter().fold(0, |all, &facet| all ^ waiting[facet].load(Relaxed)),
                );
                for cell in batch {
                    for (facet, sign) in top.entries(cell) {
                        let side = 2 * cell as u32 + u32::from(sign < 0);
                        let other = match waiting[facet].load(Relaxed) {
                            UNTIED => VACANT,
                            _ if sign.abs() == 2 => side,
                            VACANT => waiting[facet].swap(side, Relaxed),
                            other => other,
                        };
                        ties.extend((other != VACANT).then_some((side as usize, other as usize)));
                    }
                }
                classes.preload(ties.iter().map(|tie| tie.1));
                for (side, other) in ties.drain(..) {
                    classes.join(side, other ^ 1);
                    classes.join(side ^ 1, other);
                }
            }
        });
        Ok(Self { classes, cells: top.len() })
    }

    /// The least cell of a piece that cannot be oriented.
    fn one_sided(&self) -> Option<usize> {
        (0..self.cells)
            .find(|&cell| self.classes.is_root(2 * cell) && !self.classes.is_root(2 * cell + 1))
    }

    /// The sign of each top cell in the orientation that [`Complex::orient`] describes.
    fn signs(&self, facets: &[Rows<'_, i8>], degrees: &[i64], points: Option<&Points>) -> Vec<i8> {
        let d = facets.len() - 1;
        let roots: Vec<usize> = (0..self.cells).map(|cell| self.classes.root(2 * cell)).collect();
        let sign = |cell: usize| if roots[cell].is_multiple_of(2) { 1 } else { -1 };
        let mut votes = vec![0.0; self.cells];
        (0..self.cells).for_each(|cell| votes[roots[cell] / 2] += f64::from(sign(cell)));

        if let Some(points) =
            points.filter(|points| d > 0 && (d..=d + 1).contains(&points.dimension()))
        {
            let mut volumes = vec![0.0; self.cells];
            for (cell, piece) in roots.iter().map(|root| root / 2).enumerate() {
                // Cones start on the piece itself, which keeps their precision far from the origin.
                let apex =
                    (1..=d).rev().try_fold(piece, |cell, p| facets[p].row(cell).first().copied());
                let volume = enclosed(facets, degrees, points, cell, &points[apex.unwrap_or(0)]);
                volumes[piece] += f64::from(sign(cell)) * volume;
            }
            votes
                .iter_mut()
                .zip(volumes)
                .filter(|pair| pair.1.abs() > 0.0)
                .for_each(|(vote, volume)| *vote = volume);
        }
        (0..self.cells)
            .map(|cell| if votes[roots[cell] / 2] < 0.0 { -sign(cell) } else { sign(cell) })
            .collect()
    }
}

/// What a top cell adds to the volume that its piece fills or encloses, up to a constant factor.
/// NaN for a cell at the rim of a hypersurface, which encloses nothing.
pub(crate) fn enclosed(
    facets: &[Rows<'_, i8>],
    degrees: &[i64],
    points: &Points,
    cell: usize,
    origin: &[f64],
) -> f64 {
    let d = facets.len() - 1;
    let cone = |p, cell| cone(facets, p, cell, &|vertex| minus(&points[vertex], origin));
    let mut rim = facets[d].entries(cell).filter(|entry| degrees[entry.0] != 2);
    if points.dimension() == d {
        rim.map(|(facet, sign)| f64::from(sign) * cone(d - 1, facet)).sum()
    } else if rim.any(|entry| degrees[entry.0] == 1) {
        f64::NAN
    } else {
        cone(d, cell)
    }
}

/// A shortest ring of cells, near `start`, that leads from one side of a cell to its other side.
fn reversing_ring(top: Rows<'_, i8>, cofaces: Rows<'_, i8>, start: usize) -> Vec<usize> {
    // A breadth-first tree that orients its cells, until two of them disagree.
    let mut tree: Vec<Option<(usize, bool)>> = vec![None; top.len()];
    tree[start] = Some((start, true));
    let mut queue = VecDeque::from([(start, true)]);
    while let Some((cell, upright)) = queue.pop_front() {
        for (facet, sign) in top.entries(cell) {
            if sign.abs() == 2 {
                return vec![cell];
            }
            for (next, other) in cofaces.entries(facet).filter(|entry| entry.0 != cell) {
                let wanted = upright == (sign != other);
                match tree[next] {
                    None => {
                        tree[next] = Some((cell, wanted));
                        queue.push_back((next, wanted));
                    }
                    Some((_, has)) if has == wanted => {}
                    Some(_) => {
                        let up = |from| {
                            std::iter::successors(Some(from), |&at: &usize| {
                                tree[at].map(|node| node.0).filter(|_| at != start)
                            })
                        };
                        let (mut left, mut right): (Vec<_>, Vec<_>) =
                            (up(cell).collect(), up(next).collect());
                        let shared = left
                            .iter()
                            .rev()
                            .zip(right.iter().rev())
                            .take_while(|(a, b)| a == b)
                            .count();
                        left.truncate(left.len() - shared + 1);
                        right.truncate(right.len() - shared);
                        left.extend(right.into_iter().rev());
                        return left;
                    }
                }
            }
        }
    }
    Vec::new()
}
