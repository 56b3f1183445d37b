//! Welding part by part, in memory that follows the output.

use std::collections::hash_map::Entry;
use std::fmt;
use std::marker::PhantomData;

use rustc_hash::FxHashMap;

use super::atlas::{Atlas, Clusters};
use super::centroids::Widest;
use super::classes::partition;
use super::metric::Metric;
use super::quotient::{points_to_weld, quotient};
use super::{Weld, WeldWarning, rows};
use crate::backend::{Csr, Rows};
use crate::complex::check_count;
use crate::{Backend, CellMap, Complex, Error, GraphBlas, Points, Result, Sparse};

/// Welds parts into one complex as they come, and keeps only the result.
///
/// Each part is welded by itself. Then its vertices are looked up among the earlier ones, and only
/// its cells that lie wholly on that seam are compared with earlier cells. So a part costs its own
/// size times a logarithm, and a cell never changes its number once it has one.
///
/// While the classes are *well separated*, none wider than ε and no two within 3ε, the result has
/// the same cells, numbers and signs as [`weld`](super::weld) of all parts at once, and the same
/// points up to rounding. If they are not, it is still valid, and [`warnings`](Self::warnings) says so.
///
/// ```
/// use topoblas::congruence::Welder;
/// use topoblas::{Cells, Complex, Points, Shape};
///
/// let square = Cells::uniform(Shape::Cuboid(2), &[0, 1, 2, 3])?;
/// let mut welder = Welder::new(1e-6)?;
/// for x in [0.0, 1.0, 2.0] {
///     let corners = Points::from_rows(&[[x, 0.0], [x + 1.0, 0.0], [x, 1.0], [x + 1.0, 1.0]])?;
///     welder.add(&Complex::from_cells(corners, &square)?)?;
/// }
/// assert!(welder.warnings().is_empty());
/// assert_eq!(welder.complex()?.counts(), [8, 10, 3]);
/// # Ok::<(), topoblas::Error>(())
/// ```
pub struct Welder<B: Backend = GraphBlas> {
    whole: Whole,
    backend: PhantomData<B>,
}

impl<B: Backend> Welder<B> {
    /// A welder without parts. It works on the backend of the parts that it will be given.
    pub fn new(tolerance: f64) -> Result<Self> {
        let whole = Whole {
            metric: Metric::new(tolerance)?,
            atlas: Atlas::default(),
            levels: Vec::new(),
            merged: vec![0],
            dropped: vec![0],
            widest: Widest::default(),
            crowded: None,
            balls: true,
        };
        Ok(Self { whole, backend: PhantomData })
    }

    /// Adds a part, and returns the signed map from its cells to those of the result so far, which
    /// are the first cells of every later result. After an error, the welder is as it was.
    pub fn add(&mut self, part: &Complex<B>) -> Result<CellMap> {
        let points = points_to_weld(part)?;
        let labels = partition(&points, self.whole.metric)?.labels;
        let mut clusters = Clusters::new(points.dimension());
        points
            .iter()
            .zip(&labels)
            .for_each(|(point, &class)| clusters.add_point(class as usize, point, 1));
        self.join(part, &labels, &clusters)
    }

    /// Adds all that another welder holds, and returns the map from its result to this one's. So
    /// groups of parts can be welded separately, on several threads, and then to each other.
    pub fn merge(&mut self, other: &Self) -> Result<CellMap> {
        let (ours, theirs) = (self.whole.metric.tolerance(), other.whole.metric.tolerance());
        if ours != theirs {
            return Err(Error::invalid(format!(
                "cannot merge welders with the tolerances {ours:e} and {theirs:e}"
            )));
        }
        let clusters = &other.whole.atlas.clusters;
        let map =
            self.join(&other.complex()?, &Vec::from_iter(0..clusters.len() as u32), clusters)?;
        self.whole.count(other.merged(), other.dropped());
        self.whole.crowded =
            self.whole.crowded.or(other.whole.crowded.and_then(|class| Some(map.get(0, class)?.0)));
        Ok(map)
    }

    /// The complex of the parts so far. Linear in its size.
    pub fn complex(&self) -> Result<Complex<B>> {
        let clusters = &self.whole.atlas.clusters;
        let mut columns = clusters.len();
        let mut coboundaries = Vec::new();
        for level in &self.whole.levels {
            coboundaries.push(Sparse::from_csr(level.to_csr(columns)?)?);
            columns = level.len();
        }
        let points = Points::new(
            if clusters.len() == 0 { 3 } else { clusters.dimension },
            clusters.centroids(),
        )?;
        Complex::assemble(points.into(), coboundaries, self.whole.balls)
    }

    /// For each dimension, how many cells of the parts became the same as an earlier one.
    pub fn merged(&self) -> &[usize] {
        &self.whole.merged
    }

    /// For each dimension, how many cells of the parts collapsed.
    pub fn dropped(&self) -> &[usize] {
        &self.whole.dropped
    }

    /// The extent of the widest class of points, as in [`Classes::widest`](super::Classes::widest).
    pub fn widest(&self) -> f64 {
        self.whole.widest.width
    }

    /// Whether the classes were not well separated, and whether chains made one very wide.
    pub fn warnings(&self) -> Vec<WeldWarning> {
        let Whole { metric, atlas: Atlas { clusters, .. }, widest, crowded, .. } = &self.whole;
        let Some(crowded) = *crowded else { return Vec::new() };
        let tolerance = metric.tolerance();
        let mut warnings =
            vec![WeldWarning::NotSeparated { tolerance, near: clusters.anchor(crowded).to_vec() }];
        warnings.extend(WeldWarning::chained(
            widest.width,
            tolerance,
            clusters.anchor(widest.class),
        ));
        warnings
    }

    /// Adds a part whose vertex v is in class `labels[v]` of `clusters`.
    fn join(&mut self, part: &Complex<B>, labels: &[u32], clusters: &Clusters) -> Result<CellMap> {
        let seam = self.whole.seam(clusters)?;
        let labels = labels.iter().map(|&class| seam.vertex_of_class[class as usize]).collect();
        let Weld { complex, map, merged, dropped, .. } =
            quotient(part, labels, seam.targets.len().into())?;
        let rows = complex.facet_rows()?;
        for (p, level) in (1..).zip(&self.whole.levels) {
            check_count(p, level.len() + complex.count(p))?;
        }
        self.whole.count(&merged, &dropped);
        self.whole.balls &= complex.cells_are_balls();
        map.then(&self.whole.extend(clusters, seam, &rows))
    }
}

impl<B: Backend> fmt::Debug for Welder<B> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [self.whole.atlas.clusters.len()]
            .into_iter()
            .chain(self.whole.levels.iter().map(Level::len));
        let tolerance = self.whole.metric.tolerance();
        out.debug_struct("Welder")
            .field("tolerance", &tolerance)
            .field("cells", &Vec::from_iter(counts))
            .finish()
    }
}

/// The result so far.
struct Whole {
    metric: Metric,
    atlas: Atlas,
    /// The cells of dimension 1, 2, ….
    levels: Vec<Level>,
    merged: Vec<usize>,
    dropped: Vec<usize>,
    widest: Widest,
    /// The first class that was not well separated.
    crowded: Option<usize>,
    balls: bool,
}

/// How the classes of a part's points meet the earlier ones.
struct Seam {
    /// The vertex of the welded part for each class. Classes that meet the same one share it.
    vertex_of_class: Vec<u32>,
    /// The vertex of the whole for each vertex of the welded part.
    targets: Vec<u32>,
}

impl Whole {
    fn count(&mut self, merged: &[usize], dropped: &[usize]) {
        for (totals, counts) in [(&mut self.merged, merged), (&mut self.dropped, dropped)] {
            totals.resize(totals.len().max(counts.len()), 0);
            totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        }
    }

    fn seam(&self, part: &Clusters) -> Result<Seam> {
        let known = &self.atlas.clusters;
        if known.len() > 0 && part.len() > 0 && known.dimension != part.dimension {
            let (ours, theirs) = (known.dimension, part.dimension);
            return Err(Error::invalid(format!(
                "this part has points of dimension {theirs}, but earlier ones of {ours}"
            )));
        }
        check_count(0, known.len() + part.len())?;
        let (mut targets, mut met, mut fresh) =
            (Vec::new(), FxHashMap::default(), known.len() as u32);
        let vertex = |found: Option<u32>| {
            let next = targets.len() as u32;
            let vertex = found.map_or(next, |old| *met.entry(old).or_insert(next));
            if vertex == next {
                targets.push(found.unwrap_or(fresh));
                fresh += u32::from(found.is_none());
            }
            vertex
        };
        let vertex_of_class =
            self.atlas.matches(part, self.metric).into_iter().map(vertex).collect();
        Ok(Seam { vertex_of_class, targets })
    }

    /// Adds a welded part, given by its facets in each dimension, and returns where its cells went.
    fn extend(&mut self, clusters: &Clusters, seam: Seam, part: &[Rows<'_, i8>]) -> CellMap {
        let mut earlier = self.atlas.clusters.len();
        self.add_vertices(clusters, &seam);
        let (mut signs, mut targets) = (vec![1; seam.targets.len()], seam.targets);
        let (mut map, mut count, mut row) =
            (CellMap::default(), self.atlas.clusters.len(), Vec::new());
        self.merged[0] += targets.len() - (count - earlier);
        self.levels.resize_with(self.levels.len().max(part.len() - 1), Level::default);
        for (p, level) in (1..).zip(&mut self.levels) {
            let before = level.len();
            let cells = part
                .get(p)
                .into_iter()
                .flat_map(|rows| (0..rows.len()).map(|cell| rows.entries(cell)));
            let (next_targets, next_signs): (Vec<u32>, Vec<i8>) =
                cells
                    .map(|facets| {
                        row.clear();
                        row.extend(facets.map(|(facet, value)| {
                            (targets[facet], value.wrapping_mul(signs[facet]))
                        }));
                        row.sort_unstable();
                        level.insert(&row, row.iter().all(|entry| (entry.0 as usize) < earlier))
                    })
                    .unzip();
            map.push(targets, signs, count);
            (targets, signs, earlier, count) = (next_targets, next_signs, before, level.len());
            self.merged[p] += targets.len() - (count - earlier);
        }
        map.push(targets, signs, count);
        map
    }

    fn add_vertices(&mut self, part: &Clusters, seam: &Seam) {
        let known = &mut self.atlas.clusters;
        if known.len() == 0 {
            *known = Clusters::new(part.dimension);
        }
        for (class, &vertex) in seam.vertex_of_class.iter().enumerate() {
            let target = seam.targets[vertex as usize] as usize;
            known.add_class(target, part, class);
            self.widest =
                self.widest.or(Widest { width: known.bounds(target).width(), class: target });
        }
        self.atlas.index();
        self.crowded =
            self.crowded.or_else(|| self.atlas.first_crowded(&seam.targets, self.metric));
    }
}

/// The signed facets of the cells of one dimension, which only grow.
#[derive(Default)]
struct Level {
    ends: Vec<usize>,
    facets: Vec<u32>,
    values: Vec<i8>,
    /// The cell for a hash of its row. A cell whose hash is taken has the next free one.
    cells: FxHashMap<u64, u32>,
}

impl Level {
    fn len(&self) -> usize {
        self.ends.len()
    }

    /// The cell with these facets, and its sign. Only one `on_seam` can be here already.
    fn insert(&mut self, row: &[(u32, i8)], on_seam: bool) -> (u32, i8) {
        let mut hash = rows::hash(row.iter().map(|&(facet, value)| (facet as usize, value)));
        let new = self.len() as u32;
        loop {
            let cell = match self.cells.entry(hash) {
                Entry::Occupied(slot) => *slot.get() as usize,
                Entry::Vacant(slot) => {
                    slot.insert(new);
                    break;
                }
            };
            let span = if cell == 0 { 0 } else { self.ends[cell - 1] }..self.ends[cell];
            let known = span.map(|k| (self.facets[k], self.values[k]));
            match if on_seam { rows::compare(row.iter().copied(), known) } else { 0 } {
                0 => hash = hash.wrapping_add(1),
                sign => return (cell as u32, sign),
            }
        }
        self.facets.extend(row.iter().map(|entry| entry.0));
        self.values.extend(row.iter().map(|entry| entry.1));
        self.ends.push(self.facets.len());
        (new, 1)
    }

    fn to_csr(&self, columns: usize) -> Result<Csr<i8>> {
        let mut csr = Csr::zeroed(self.len(), columns, self.facets.len())?;
        csr.offsets[1..].copy_from_slice(&self.ends);
        csr.values.copy_from_slice(&self.values);
        csr.indices.iter_mut().zip(&self.facets).for_each(|(to, &facet)| *to = facet as usize);
        Ok(csr)
    }
}
