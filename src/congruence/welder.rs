//! Welding part by part, in memory that follows the output.

use std::fmt;
use std::marker::PhantomData;

use rustc_hash::FxHashMap;

use super::cell_table::CellTable;
use super::centroids::Widest;
use super::classes::partition;
use super::cluster_index::ClusterIndex;
use super::clusters::Clusters;
use super::metric::Metric;
use super::quotient::{points_to_weld, quotient};
use super::{Weld, WeldWarning};
use crate::backend::Rows;
use crate::complex::{Guarantees, check_count};
use crate::primitives::{TryCollect, TryGrow, arrays};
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
    whole: WeldedSoFar,
    backend: PhantomData<B>,
}

impl<B: Backend> Welder<B> {
    /// A welder without parts. It works on the backend of the parts that it will be given.
    pub fn new(tolerance: f64) -> Result<Self> {
        let whole = WeldedSoFar {
            metric: Metric::new(tolerance)?,
            vertices: ClusterIndex::default(),
            tables: Vec::new(),
            merged: vec![0],
            dropped: vec![0],
            widest: Widest::default(),
            crowded: None,
            guarantees: Guarantees::ALL,
        };
        Ok(Self { whole, backend: PhantomData })
    }

    /// Adds a part, and returns the signed map from its cells to those of the result so far, which
    /// are the first cells of every later result. After an error, the welder is as it was.
    pub fn add(&mut self, part: &Complex<B>) -> Result<CellMap> {
        let points = points_to_weld(part)?;
        let classes = partition(&points, self.whole.metric)?;
        let labels = classes.labels;
        let mut clusters = Clusters::new(points.dimension());
        clusters.reserve(classes.firsts.len(), points.dimension())?;
        points
            .iter()
            .zip(&labels)
            .for_each(|(point, &class)| clusters.add_point(class as usize, point, 1));
        self.join(part, &labels, &clusters)
    }

    /// Adds all that another welder holds, and returns the map from its result to this one's. So
    /// groups of parts can be welded separately, on several threads, and then to each other.
    pub fn merge(&mut self, other: &Self) -> Result<CellMap> {
        let ours = self.whole.metric.tolerance();
        let theirs = other.whole.metric.tolerance();
        if ours != theirs {
            return Err(Error::invalid(format!(
                "cannot merge welders with the tolerances {ours:e} and {theirs:e}"
            )));
        }
        let clusters = &other.whole.vertices.clusters;
        let map = self.join(&other.complex()?, &(0..clusters.len() as u32).try_vec()?, clusters)?;
        self.whole.count(other.merged(), other.dropped());
        self.whole.crowded =
            self.whole.crowded.or(other.whole.crowded.and_then(|class| Some(map.get(0, class)?.0)));
        Ok(map)
    }

    /// The complex of the parts so far. Linear in its size.
    pub fn complex(&self) -> Result<Complex<B>> {
        let clusters = &self.whole.vertices.clusters;
        let mut columns = clusters.len();
        let mut coboundaries = Vec::new();
        for table in &self.whole.tables {
            coboundaries.push(Sparse::from_csr(table.to_csr(columns)?)?);
            columns = table.len();
        }
        let points = Points::new(
            if clusters.len() == 0 { 3 } else { clusters.dimension },
            clusters.centroids()?,
        )?;
        Complex::assemble(points.into(), coboundaries, self.whole.guarantees)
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
        let WeldedSoFar {
            metric, vertices: ClusterIndex { clusters, .. }, widest, crowded, ..
        } = &self.whole;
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
        let labels = labels.iter().map(|&class| seam.vertex_of_class[class as usize]).try_vec()?;
        let Weld { complex, mut map, merged, dropped, .. } =
            quotient(part, labels, seam.targets.len().into())?;
        let rows = complex.facet_rows()?;
        // All room is made first, so that a failure leaves the welder as it was.
        self.whole.vertices.clusters.reserve(clusters.len(), clusters.dimension)?;
        let tables = &mut self.whole.tables;
        tables.resize_with(tables.len().max(rows.len() - 1), CellTable::default);
        let mut images = Vec::new();
        for cells in &rows {
            images.push((arrays::with_capacity(cells.len())?, arrays::with_capacity(cells.len())?));
        }
        let tree = self.whole.vertices.next_tree(clusters.dimension, &seam.new_anchors)?;
        for (table, (p, cells)) in tables.iter_mut().zip(rows.iter().enumerate().skip(1)) {
            check_count(p, table.len() + cells.len())?;
            table.reserve(cells)?;
        }
        self.whole.count(&merged, &dropped);
        self.whole.guarantees = self.whole.guarantees.and(complex.guarantees());
        if let Some((start, tree)) = tree {
            self.whole.vertices.add_tree(start, tree);
        }
        map.follow(&self.whole.extend(clusters, &seam, &rows, images));
        Ok(map)
    }
}

impl<B: Backend> fmt::Debug for Welder<B> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [self.whole.vertices.clusters.len()]
            .into_iter()
            .chain(self.whole.tables.iter().map(CellTable::len));
        let tolerance = self.whole.metric.tolerance();
        out.debug_struct("Welder")
            .field("tolerance", &tolerance)
            .field("cells", &Vec::from_iter(counts))
            .finish()
    }
}

/// The result so far.
struct WeldedSoFar {
    metric: Metric,
    vertices: ClusterIndex,
    /// The cells of dimension 1, 2, ….
    tables: Vec<CellTable>,
    merged: Vec<usize>,
    dropped: Vec<usize>,
    widest: Widest,
    /// The first class that was not well separated.
    crowded: Option<usize>,
    guarantees: Guarantees,
}

/// How the classes of a part's points meet the earlier ones.
struct Seam {
    /// The vertex of the welded part for each class. Classes that meet the same one share it.
    vertex_of_class: Vec<u32>,
    /// The vertex of the whole for each vertex of the welded part.
    targets: Vec<u32>,
    /// The anchors of the classes that meet no earlier one.
    new_anchors: Vec<f64>,
}

impl WeldedSoFar {
    fn count(&mut self, merged: &[usize], dropped: &[usize]) {
        for (totals, counts) in [(&mut self.merged, merged), (&mut self.dropped, dropped)] {
            totals.resize(totals.len().max(counts.len()), 0);
            totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        }
    }

    fn seam(&self, part: &Clusters) -> Result<Seam> {
        let known = &self.vertices.clusters;
        if known.len() > 0 && part.len() > 0 && known.dimension != part.dimension {
            let ours = known.dimension;
            let theirs = part.dimension;
            return Err(Error::invalid(format!(
                "this part has points of dimension {theirs}, but earlier ones of {ours}"
            )));
        }
        check_count(0, known.len() + part.len())?;
        let mut targets = arrays::with_capacity(part.len())?;
        let mut met = FxHashMap::default();
        let mut fresh = known.len() as u32;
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
            self.vertices.matches(part, self.metric)?.into_iter().map(vertex).try_vec()?;
        let mut new_anchors = Vec::new();
        for (class, &vertex) in vertex_of_class.iter().enumerate() {
            if targets[vertex as usize] as usize >= self.vertices.clusters.len() {
                new_anchors.try_extend_from_slice(part.anchor(class))?;
            }
        }
        Ok(Seam { vertex_of_class, targets, new_anchors })
    }

    /// Adds a welded part, given by its facets in each dimension, and returns where its cells went.
    /// `images` has room for the new number and the sign of each of its cells.
    fn extend(
        &mut self,
        clusters: &Clusters,
        seam: &Seam,
        part: &[Rows<'_, i8>],
        images: Vec<(Vec<u32>, Vec<i8>)>,
    ) -> CellMap {
        let mut earlier = self.vertices.clusters.len();
        self.add_vertices(clusters, seam);
        let mut images = images.into_iter();
        let (mut targets, mut signs) = images.next().unwrap_or_default();
        targets.extend(&seam.targets);
        signs.resize(targets.len(), 1);
        let mut map = CellMap::default();
        let mut count = self.vertices.clusters.len();
        let mut row = Vec::new();
        self.merged[0] += targets.len() - (count - earlier);
        for (p, table) in (1..).zip(&mut self.tables) {
            let before = table.len();
            let (mut next_targets, mut next_signs) = images.next().unwrap_or_default();
            for cell in 0..part.get(p).map_or(0, Rows::len) {
                let image = |(facet, value): (usize, i8)| {
                    (targets[facet], value.wrapping_mul(signs[facet]))
                };
                row.clear();
                row.extend(part[p].entries(cell).map(image));
                row.sort_unstable();
                let on_seam = row.iter().all(|entry| (entry.0 as usize) < earlier);
                let (target, sign) = table.insert(&row, on_seam);
                next_targets.push(target);
                next_signs.push(sign);
            }
            map.push(targets, signs, count);
            targets = next_targets;
            signs = next_signs;
            earlier = before;
            count = table.len();
            if let Some(merged) = self.merged.get_mut(p) {
                *merged += targets.len() - (count - earlier);
            }
        }
        map.push(targets, signs, count);
        map
    }

    fn add_vertices(&mut self, part: &Clusters, seam: &Seam) {
        let known = &mut self.vertices.clusters;
        if known.len() == 0 {
            known.dimension = part.dimension;
        }
        for (class, &vertex) in seam.vertex_of_class.iter().enumerate() {
            let target = seam.targets[vertex as usize] as usize;
            known.add_class(target, part, class);
            self.widest =
                self.widest.or(Widest { width: known.bounds(target).width(), class: target });
        }
        self.crowded =
            self.crowded.or_else(|| self.vertices.first_crowded(&seam.targets, self.metric));
    }
}
