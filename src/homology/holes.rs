//! Cells with holes, whose chain complex does not have the homology of their space.
//!
//! A cell whose boundary has k pieces becomes a ball when k − 1 cuts join them. A cut is an edge
//! that the cell meets from both sides, so it enters no boundary, and needs no geometry. A tunnel
//! through a solid needs a disc, whose rim only geometry could find. But in space the effect of that
//! disc is known from Alexander duality: it takes one from β₁.
//!
//! A cell that is glued to itself, as the one square of a torus is, shows it by an empty boundary or
//! a repeated facet somewhere in its closure. It is taken as a ball.

use rustc_hash::FxHashMap;

use super::boundary::{BoundaryView, IntegerRows};
use super::reduction::Reduction;
use crate::primitives::{DisjointSets, TryCollect, TryGrow, arrays};
use crate::progress::Progress;
use crate::{Error, Result, parallel};

/// What it takes to make every cell a ball.
#[derive(Default)]
pub(super) struct Holes {
    /// The ends of each new edge, ascending. These edges are numbered after those of the complex.
    pub cuts: Vec<[usize; 2]>,
    /// The edges, new or not, that cut each `(dimension, cell)`.
    pub inside: FxHashMap<(usize, usize), Vec<usize>>,
    /// Each 3-cell that has tunnels, and how many.
    pub tunnels: Vec<(usize, usize)>,
}

/// The error for a cell whose holes stand in the way.
pub(super) fn obstacle(p: usize, cell: usize, fault: &str) -> Error {
    Error::cell(p, cell, format!("{fault}; split it into cells without holes"))
}

/// A cell that is not a ball.
struct Holed {
    cell: usize,
    closure: Closure,
    tunnels: usize,
}

impl Holes {
    /// Examines every cell of a valid complex. `spatial` says whether it has points in 3 dimensions.
    pub fn find(views: &[BoundaryView<'_>], spatial: bool) -> Result<Self> {
        let mut holes = Self::default();
        let progress = Progress::current();
        let Some(edges) = views.get(1) else { return Ok(holes) };
        let mut glued: Vec<bool> =
            (0..edges.len()).map(|edge| edges.ends(edge).is_none()).try_vec()?;
        let mut seams = None;
        for (p, view) in views.iter().enumerate().skip(2) {
            let is_glued = |cell| {
                view.facets(cell).is_empty()
                    || view.entries(cell).any(|(facet, a)| a.abs() != 1 || glued[facet])
            };
            glued = (0..view.len()).map(is_glued).try_vec()?;
            let parts = parallel::try_map(parallel::ranges(view.len(), 8 * view.nnz()), |range| {
                progress.report("cell shapes", range.start, view.len())?;
                let mut closure = Closure::default();
                let cells =
                    range.filter(|&cell| !glued[cell] && (p > 2 || view.facets(cell).len() > 3));
                let mut holed = Vec::new();
                for cell in cells {
                    holed.try_extend(holes.examine(views, p, cell, spatial, &mut closure)?)?;
                }
                Ok(holed)
            })?;
            let holed: Vec<Holed> = arrays::concatenated(parts)?;
            for cell in &holed {
                let seams = match &mut seams {
                    Some(seams) => seams,
                    none => none.insert(loose_cells(views, 1)?),
                };
                holes.cut(views, p, cell, seams);
            }
            if holed.iter().any(|cell| cell.tunnels > 0) {
                holes.note_tunnels(views, &holed)?;
            }
        }
        Ok(holes)
    }

    /// The ends of an edge or a cut, ascending.
    pub fn ends<'a>(&'a self, edges: BoundaryView<'a>, edge: usize) -> &'a [usize] {
        edge.checked_sub(edges.len()).map_or_else(|| edges.facets(edge), |cut| &self.cuts[cut])
    }

    fn examine(
        &self,
        views: &[BoundaryView<'_>],
        p: usize,
        cell: usize,
        spatial: bool,
        closure: &mut Closure,
    ) -> Result<Option<Holed>> {
        closure.gather(views, self, p, cell);
        let mut tunnels = 0;
        if p == 3 && closure.is_sphere(views) {
            return Ok(None);
        }
        if p > 2 {
            let homology = Reduction::groups(closure.rows(views, self)?, &Progress::default())?;
            if (1..p - 1).any(|k| homology.betti[k] > 0 || !homology.torsion[k].is_empty()) {
                if !spatial || views.len() != 4 {
                    return Err(obstacle(
                        p,
                        cell,
                        "it has a tunnel, whose course only points in 3 dimensions could tell",
                    ));
                }
                if !closure.is_surface(views) {
                    return Err(obstacle(p, cell, "it touches itself, and may have a tunnel"));
                }
                tunnels = homology.betti[1] / 2;
            }
        }
        let pieces = closure.pieces(views, self);
        let several = (1..closure.cells[0].len()).any(|vertex| pieces.is_root(vertex));
        Ok((several || tunnels > 0).then(|| Holed {
            cell,
            closure: std::mem::take(closure),
            tunnels,
        }))
    }

    /// Joins the pieces of a cell's boundary. An edge that runs between two of them and lies in no
    /// face is a cut already: the seam of a keyhole polygon, or of a cell rolled into a tube.
    fn cut(
        &mut self,
        views: &[BoundaryView<'_>],
        p: usize,
        holed: &Holed,
        seams: &mut FxHashMap<usize, Vec<usize>>,
    ) {
        let vertices = &holed.closure.cells[0];
        let pieces = holed.closure.pieces(views, self);
        let mut inside = Vec::new();
        for (k, vertex) in vertices.iter().enumerate() {
            let Some(edges) = seams.get_mut(vertex) else { continue };
            let far = |edge: usize| vertices.binary_search(views[1].facets(edge).get(1)?).ok();
            inside.extend(
                edges.extract_if(.., |edge| far(*edge).is_some_and(|far| pieces.join(k, far))),
            );
        }
        for k in (1..vertices.len()).filter(|&k| pieces.is_root(k)) {
            inside.push(views[1].len() + self.cuts.len());
            self.cuts.push([vertices[0], vertices[k]]);
        }
        self.inside.insert((p, holed.cell), inside);
    }

    fn note_tunnels(&mut self, views: &[BoundaryView<'_>], holed: &[Holed]) -> Result<()> {
        let loose = loose_cells(views, 2)?;
        for Holed { cell, closure, tunnels } in holed.iter().filter(|cell| cell.tunnels > 0) {
            let edges = &closure.cells[1];
            let spans = |&face: &usize| {
                views[2].facets(face).iter().all(|edge| edges.binary_search(edge).is_ok())
            };
            if let Some(face) =
                edges.iter().filter_map(|edge| loose.get(edge)).flatten().find(|face| spans(face))
            {
                return Err(obstacle(
                    3,
                    *cell,
                    &format!("it has a tunnel, and face {face} may lie inside it or outside"),
                ));
            }
            self.tunnels.push((*cell, *tunnels));
        }
        Ok(())
    }
}

/// The p-cells that are in no boundary, by their first facet.
fn loose_cells(views: &[BoundaryView<'_>], p: usize) -> Result<FxHashMap<usize, Vec<usize>>> {
    let mut loose = arrays::filled(true, views[p].len())?;
    (0..views[p + 1].len())
        .flat_map(|cell| views[p + 1].facets(cell))
        .for_each(|&facet| loose[facet] = false);
    let mut by_facet = FxHashMap::<usize, Vec<usize>>::default();
    for cell in (0..loose.len()).filter(|&cell| loose[cell]) {
        if let Some(&first) = views[p].facets(cell).first() {
            by_facet.entry(first).or_default().push(cell);
        }
    }
    Ok(by_facet)
}

/// The boundary of one cell as a complex, with the cuts of its own cells.
#[derive(Default)]
struct Closure {
    /// Ascending, for each dimension below the cell's.
    cells: Vec<Vec<usize>>,
    /// Whether it has a cut.
    is_cut: bool,
}

impl Closure {
    fn gather(&mut self, views: &[BoundaryView<'_>], holes: &Holes, p: usize, cell: usize) {
        self.cells.resize(p, Vec::new());
        self.cells.iter_mut().for_each(Vec::clear);
        self.cells[p - 1].extend(views[p].facets(cell));
        self.is_cut = false;
        for q in (1..p).rev() {
            let (below, own) = self.cells.split_at_mut(q);
            for &cell in &own[0] {
                below[q - 1].extend(if q == 1 {
                    holes.ends(views[1], cell)
                } else {
                    views[q].facets(cell)
                });
                if let Some(cuts) = holes.inside.get(&(q, cell)) {
                    below[1].extend(cuts);
                    self.is_cut = true;
                }
            }
            below[q - 1].sort_unstable();
            below[q - 1].dedup();
        }
    }

    fn position(&self, q: usize, cell: usize) -> usize {
        self.cells[q].partition_point(|&other| other < cell)
    }

    /// The vertices, by position, in connected sets.
    fn pieces(&self, views: &[BoundaryView<'_>], holes: &Holes) -> DisjointSets {
        let pieces = DisjointSets::small(self.cells[0].len());
        for ends in self.cells[1].iter().map(|&edge| holes.ends(views[1], edge)) {
            pieces.join(self.position(0, ends[0]), self.position(0, ends[1]));
        }
        pieces
    }

    fn rows(&self, views: &[BoundaryView<'_>], holes: &Holes) -> Result<Vec<IntegerRows>> {
        let mut levels = vec![IntegerRows::default(); self.cells.len()];
        for (q, rows) in levels.iter_mut().enumerate() {
            for &cell in &self.cells[q] {
                let local = |(facet, value)| (self.position(q - 1, facet), value);
                if q == 1 && cell >= views[1].len() {
                    rows.push(holes.ends(views[1], cell).iter().copied().zip([-1, 1]).map(local))?;
                } else {
                    rows.push(views[q].entries(cell).map(local))?;
                }
            }
        }
        Ok(levels)
    }

    /// Whether each edge of a solid's boundary lies in two faces. It lies in at least two, as ∂∂ = 0.
    fn is_paired(&self, faces: BoundaryView<'_>) -> bool {
        let sides = || self.cells[2].iter().flat_map(|&face| faces.facets(face));
        if !self.is_cut {
            return sides().count() == 2 * self.cells[1].len();
        }
        let mut uses = vec![0_usize; self.cells[1].len()];
        sides().for_each(|&edge| uses[self.position(1, edge)] += 1);
        uses.iter().all(|&uses| uses <= 2)
    }

    /// The usual case, quickly: faces that join edge to edge into one surface with χ = 2.
    fn is_sphere(&self, views: &[BoundaryView<'_>]) -> bool {
        let [vertices, edges, faces] = [0, 1, 2].map(|q| self.cells[q].len());
        if self.is_cut || vertices + faces != edges + 2 || !self.is_paired(views[2]) {
            return false;
        }
        let joined = DisjointSets::small(edges);
        let pairs = self.cells[2].iter().flat_map(|&face| views[2].facets(face).windows(2));
        pairs
            .filter(|pair| joined.join(self.position(1, pair[0]), self.position(1, pair[1])))
            .count()
            + 1
            == edges
    }

    /// Whether a solid's boundary is a manifold: the corners of its faces form one ring round each vertex.
    fn is_surface(&self, views: &[BoundaryView<'_>]) -> bool {
        let rings = DisjointSets::small(2 * self.cells[1].len());
        let mut ends = Vec::new();
        let mut used = vec![false; 2 * self.cells[1].len()];
        for &face in &self.cells[2] {
            ends.clear();
            for &edge in views[2].facets(face) {
                ends.extend(views[1].facets(edge).iter().zip(2 * self.position(1, edge)..));
            }
            ends.sort_unstable();
            for corner in ends.chunk_by(|a: &(&usize, usize), b| a.0 == b.0) {
                let &[(_, a), (_, b)] = corner else { return false };
                rings.join(a, b);
                used[a] = true;
            }
        }
        let count = (0..used.len()).filter(|&end| used[end] && rings.is_root(end)).count();
        count == self.cells[0].len() && self.is_paired(views[2])
    }
}
