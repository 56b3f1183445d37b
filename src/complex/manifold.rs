//! Where a complex fails to be a manifold, with or without boundary.
//!
//! A d-complex with d ≤ 3 is one when every cell lies in a d-cell, no facet in more than two, and
//! the link of every lower cell is connected; and, for d = 3, no vertex link has a handle.

use super::link_pieces::link_pieces;
use super::links;
use super::{CellSet, Complex, Relation};
use crate::backend::{Fold, Rows};
use crate::primitives::{DisjointSets, TryCollect, TryGrow};
use crate::{Backend, Result};

/// What [`Complex::manifoldness`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Manifoldness {
    /// Whether the complex is a manifold. `None` if no defect was found but the incidences do not
    /// settle it: above dimension 3, or where a cell is glued to itself.
    pub manifold: Option<bool>,
    /// Cells that lie in no higher cell though they are not top cells, facets in more than two top
    /// cells, and edges and vertices at which the complex is pinched.
    pub defects: CellSet,
}

/// What a search of a complex, or of one rank's part of it, finds.
#[derive(Default)]
pub(crate) struct Defects {
    /// The stray, branching and pinched cells.
    cells: CellSet,
    /// The other vertices whose link has a handle.
    handles: Vec<usize>,
    /// The vertices that would be defects, but that a solid touches itself there.
    pub doubtful: Vec<usize>,
    /// Whether every cell has exactly two facets at each of its ridges.
    pub simple: bool,
}

impl Defects {
    /// The cells that are defects for sure. Handles count only if the whole complex is `simple`.
    pub fn certain(self, simple: bool) -> Result<CellSet> {
        self.cells.try_with(0, self.handles.into_iter().filter(|_| simple))
    }

    /// Whether a d-complex is a manifold, from whether a defect was found and none could be missed.
    pub fn verdict(d: usize, found: bool, settled: bool) -> Option<bool> {
        if found { Some(false) } else { (settled && d <= 3).then_some(true) }
    }

    /// What a search finds in a manifold.
    pub fn none() -> Self {
        Self { simple: true, ..Self::default() }
    }

    /// Whether there is a defect, whatever the rest of the complex is like.
    #[cfg(feature = "mpi")]
    pub fn has_certain(&self) -> bool {
        !self.cells.is_empty()
    }

    /// Forgets the p-cells that do not pass a test.
    #[cfg(feature = "mpi")]
    pub fn retain(&mut self, keep: impl Fn(usize, usize) -> bool) {
        self.cells = self.cells.iter().filter(|&(p, cell)| keep(p, cell)).collect();
        self.handles.retain(|&vertex| keep(0, vertex));
        self.doubtful.retain(|&vertex| keep(0, vertex));
    }
}

impl<B: Backend> Complex<B> {
    /// Whether the complex is a manifold, with or without boundary, and the cells where it is not.
    /// The complex should be valid. Nearly linear in the entries.
    pub fn manifoldness(&self) -> Result<Manifoldness> {
        self.find_defects(true)
    }

    /// The answer of [`manifoldness`](Self::manifoldness) alone. It stops at the first kind of defect.
    pub fn is_manifold(&self) -> Result<Option<bool>> {
        Ok(self.find_defects(false)?.manifold)
    }

    fn find_defects(&self, all: bool) -> Result<Manifoldness> {
        if !all && self.is_plainly_no_manifold()? {
            return Ok(Manifoldness { manifold: Some(false), defects: CellSet::default() });
        }
        let d = self.dimension();
        let (defects, settled) = if self.has_plain_incidences()? {
            let found = self.search_defects(d, all)?;
            let simple = found.simple;
            let settled = simple && found.doubtful.is_empty();
            (found.certain(simple)?, settled)
        } else {
            (CellSet::try_new(d - 1, self.facet_degrees()?.facets_with(3)?)?, false)
        };
        Ok(Manifoldness { manifold: Defects::verdict(d, !defects.is_empty(), settled), defects })
    }

    /// Where a cell is glued to itself, its incidences add up or cancel, and cannot be read back.
    pub(crate) fn has_plain_incidences(&self) -> Result<bool> {
        if self.guarantees.simplicial {
            return Ok(true);
        }
        let rows = self.facet_rows()?;
        Ok((1..rows.len()).all(|p| {
            self.level(p).magnitude() <= 1.0
                && rows[p].offsets.windows(2).all(|at| at[1] - at[0] > 1)
        }))
    }

    /// Looks for one kind of defect after another, the cheapest first, until one is found or for `all`.
    /// The incidences are plain. A part of a d-complex may itself have a lower dimension.
    pub(crate) fn search_defects(&self, d: usize, all: bool) -> Result<Defects> {
        let rows = (0..=d).map(|p| self.level(p).rows()).collect::<Result<Vec<_>>>()?;
        let mut found = Defects::none();
        if self.guarantees.simplicial
            && d == self.dimension()
            && (2..=3).contains(&d)
            && !self.facet_degrees()?.has(3)
            && !self.facet_degrees()?.has(0)
            && let Some(cells) = self.pinches(&rows, all)?
        {
            return Ok(Defects { cells, ..found });
        }
        let degrees = self.coface_counts(d)?;
        let branching = (0..degrees.len()).filter(|&facet| degrees[facet] > 2);
        let mut cells = CellSet::try_new(d.saturating_sub(1), branching)?;
        if !all && !cells.is_empty() {
            return Ok(Defects { cells, ..found });
        }
        for p in 0..d {
            let cofaces = if p + 1 == d { &degrees } else { &self.coface_counts(p + 1)? };
            cells = cells.try_with(p, (0..cofaces.len()).filter(|&cell| cofaces[cell] == 0))?;
        }
        let mut pinched = CellSet::default();
        for p in (0..d.saturating_sub(1)).rev().filter(|&p| p == 0 || p + 2 == d) {
            if !(all || cells.is_empty() && pinched.is_empty()) {
                break;
            }
            let (pieces, simple) = link_pieces(rows[p + 2], rows[p + 1])?;
            pinched = pinched.try_with(p, (0..pieces.len()).filter(|&cell| pieces[cell] > 1))?;
            found.simple &= simple;
        }

        // A solid that touches itself at a vertex may or may not be connected round it.
        let is_doubtful = |vertex: usize| match d == 3 && !self.cells_are_balls() {
            true => self.has_double_corner(vertex),
            false => Ok(false),
        };
        let sound = cells.is_empty() && pinched.is_empty();
        let is_solid = d == 3 && self.dimension() == 3;
        if is_solid && found.simple && (all || sound || !self.cells_are_balls()) {
            let known = self.closure(&cells)?;
            let known = known.try_with(0, self.closure(&pinched)?.cells(0).iter().copied())?;
            for vertex in self.vertices_with_handles(&degrees, sound)? {
                if !known.contains(0, vertex) {
                    let list =
                        if is_doubtful(vertex)? { &mut found.doubtful } else { &mut found.handles };
                    list.try_push(vertex)?;
                }
            }
        }
        for p in 0..d {
            let mut certain = Vec::new();
            for &cell in pinched.cells(p) {
                let list =
                    if p == 0 && is_doubtful(cell)? { &mut found.doubtful } else { &mut certain };
                list.try_push(cell)?;
            }
            cells = cells.try_with(p, certain)?;
        }
        Ok(Defects { cells, ..found })
    }

    /// The defects in the links of the vertices of triangles or tetrahedra.
    fn pinches(&self, rows: &[Rows<'_, i8>], all: bool) -> Result<Option<CellSet>> {
        let corners = self.findings.corners.get(rows)?;
        match self.dimension() {
            2 => links::of_surface(rows[1], corners.as_chunks().0, all),
            _ => {
                let spheres = self.embedding()?.map_or(&[][..], |found| &found.spheres);
                links::of_solid(rows[1], corners.as_chunks().0, spheres, all)
            }
        }
    }

    /// Whether a facet branches or, in a simplicial 3-complex, 2χ(K) is not χ(∂K).
    fn is_plainly_no_manifold(&self) -> Result<bool> {
        let degrees = self.facet_degrees()?;
        if degrees.has(3) {
            return Ok(true);
        }
        if self.dimension() != 3 || !self.guarantees.simplicial {
            return Ok(false);
        }
        let faces = degrees.facets_with(1)?;
        let edges = self.level(2).rows()?.columns_in(&faces)?;
        let vertices = self.level(1).rows()?.columns_in(&edges)?;
        Ok((vertices.len() + faces.len()) as i64 - edges.len() as i64 != 2 * self.euler())
    }

    /// The vertices of a 3-complex whose link has neither the Euler characteristic of a sphere nor,
    /// on the boundary, that of a disc. `sound` says that every link is a connected surface.
    fn vertices_with_handles(&self, degrees: &[i64], sound: bool) -> Result<Vec<usize>> {
        let faces: Vec<i64> = degrees.iter().map(|&degree| i64::from(degree == 1)).try_vec()?;
        let edges = self.boundary(2).fold(Fold::MaxSecond, &faces)?;
        let vertices = self.boundary(1).fold(Fold::MaxSecond, &edges)?;
        let on_boundary = |marks: &[i64]| marks.iter().filter(|&&mark| mark > 0).count() as i64;
        // No link exceeds its ideal, and their shortfalls add up to 2χ(K) − χ(∂K).
        if sound
            && self.cells_are_balls()
            && 2 * self.euler()
                == on_boundary(&vertices) - on_boundary(&edges) + on_boundary(&faces)
        {
            return Ok(Vec::new());
        }
        // The column sums of M1, of M2, and of M3 = δ2 any.pair M2.
        let m2 = self.characteristic(2)?;
        let m3 = self.level(3).product(&m2).any_pair()?;
        let e = self.boundary(1).row_counts()?;
        let f = m2.t().row_counts()?;
        let c = m3.t().row_counts()?;
        (0..vertices.len())
            .filter(|&v| e[v] - f[v] + c[v] != if vertices[v] > 0 { 1 } else { 2 })
            .try_vec()
    }

    /// Whether the faces of some solid make more than one cone round a vertex.
    fn has_double_corner(&self, vertex: usize) -> Result<bool> {
        let faces = self.boundary(2);
        let solids = self.boundary(3);
        let faces = faces.rows()?;
        let solids = solids.rows()?;
        let mut corners = Vec::new();
        for edge in self.related(Relation::Incidence, 0, vertex, 1)? {
            for &face in faces.row(edge) {
                corners.extend(solids.row(face).iter().map(|&solid| (solid, face, edge)));
            }
        }
        corners.sort_unstable();
        Ok(corners.chunk_by(|a, b| a.0 == b.0).any(|corner| {
            let mut by_edge: Vec<usize> = (0..corner.len()).collect();
            by_edge.sort_unstable_by_key(|&i| corner[i].2);
            let cones = DisjointSets::small(corner.len());
            for i in 1..corner.len() {
                if corner[i - 1].1 == corner[i].1 {
                    cones.join(i - 1, i);
                }
                if corner[by_edge[i - 1]].2 == corner[by_edge[i]].2 {
                    cones.join(by_edge[i - 1], by_edge[i]);
                }
            }
            (1..corner.len()).any(|i| cones.is_root(i))
        }))
    }
}
