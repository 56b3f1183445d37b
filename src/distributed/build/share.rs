//! The cells that one rank brings, on vertices with global ids.

use super::join::{BY_BOUNDARIES, Identity, join};
use super::near::{centres, least_ids};
use crate::complex::Vertices;
use crate::congruence::metric::Metric;
use crate::distributed::complex::DistributedComplex;
use crate::distributed::messages::Ranks;
use crate::distributed::numbering::{CellNumbering, SortedIds, UNPLACED};
use crate::io::{self, Dropped};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::{Backend, Cells, Complex, Error, GraphBlas, Points, Result, Shape};

/// One rank's cells, before the complex is built. Any rank may have none.
///
/// Vertices have 64-bit ids of the caller's choice, which need not be consecutive. A vertex or a cell
/// that several ranks give is one, as if the ranks' lists were one list.
#[derive(Clone, Debug)]
pub struct Share {
    pub(crate) ranks: Ranks,
    /// On local vertices, which are in the order of their ids. So the builder derives a face with the
    /// same orientation on every rank.
    pub(crate) cells: Cells,
    pub(crate) ids: Vec<u64>,
    pub(crate) points: Option<Points>,
    /// The position of each cell in the list of all ranks' cells.
    pub(crate) places: Vec<u64>,
}

impl Share {
    /// Cells of one shape, from the global ids of their corners, one cell after another.
    pub fn uniform(ranks: &Ranks, shape: Shape, corners: &[u64]) -> Result<Self> {
        ranks.together(|| {
            let ids = SortedIds::new(corners.iter().copied())?;
            let cells =
                Cells::uniform(shape, &corners.iter().map(|&id| ids.position(id)).try_vec()?)?;
            Self::in_order(ranks, cells, ids.sorted, None)
        })
    }

    /// Cells of any shapes on local `vertices`, which are [`Points`] or their number. Local vertex v has
    /// the global id `ids[v]`, and is a 0-cell even if no cell uses it.
    pub fn new(
        ranks: &Ranks,
        vertices: impl Into<Vertices>,
        cells: &Cells,
        ids: &[u64],
    ) -> Result<Self> {
        let vertices = vertices.into();
        ranks.together(|| {
            let rank = ranks.rank();
            let count = vertices.count;
            if ids.len() != count {
                return Err(Error::invalid(format!(
                    "rank {rank} gave {} ids for {count} vertices",
                    ids.len()
                )));
            }
            let mut cells = cells.try_clone()?;
            let mut needed = 0;
            cells.for_each_vertex_mut(|vertex| needed = needed.max(*vertex as usize + 1));
            if needed > count {
                return Err(Error::invalid(format!(
                    "a cell of rank {rank}: {}",
                    vertices.missing(needed - 1, needed)
                )));
            }
            Self::in_order(ranks, cells, arrays::copied(ids)?, vertices.points)?.sorted()
        })
    }

    /// The distinct ids of this rank's vertices, ascending.
    pub fn ids(&self) -> &[u64] {
        &self.ids
    }

    /// The same cells with a point for each of the [`ids`](Self::ids), in their order.
    pub fn with_points(self, points: Points) -> Result<Self> {
        self.ranks.clone().together(|| {
            let rank = self.ranks.rank();
            let given = points.len();
            let count = self.ids.len();
            if given != count {
                return Err(Error::invalid(format!(
                    "rank {rank} gave {given} points for {count} vertices"
                )));
            }
            let points = agreed_points(&self.ranks, count, Some(points))?;
            Ok(Self { points, ..self })
        })
    }

    /// The closure of all ranks' cells, as [`Complex::from_cells`] builds it. The cells stay where they are.
    ///
    /// Each rank builds its own complex. Then each vertex, and each cell whose facets are all shared,
    /// takes one message and one answer.
    pub fn build(self) -> Result<DistributedComplex> {
        self.build_in(GraphBlas)
    }

    /// [`build`](Self::build) on a chosen backend.
    pub fn build_in<B: Backend>(self, _backend: B) -> Result<DistributedComplex<B>> {
        self.ranks.clone().together(|| Ok(self.build_counting(BY_BOUNDARIES)?.0))
    }

    /// Builds, and counts the elements that became no cell of their own.
    pub(crate) fn build_counting<B: Backend>(
        self,
        identity: Identity<'_>,
    ) -> Result<(DistributedComplex<B>, Dropped)> {
        let Self { ranks, cells, ids, points, places: given } = self;
        let vertices = points.map_or(ids.len().into(), Vertices::from);
        let (local, placement) = match identity {
            Identity::SignedBoundaries { .. } => io::directed::build(vertices, &cells)?,
            _ => Complex::from_cells_placed_in(vertices, &cells, B::default())?,
        };
        let mut places = vec![Vec::new(); local.dimension() + 1];
        for (item, place) in given.into_iter().enumerate().filter(|item| item.1 != UNPLACED) {
            // Given cells are numbered as they first come.
            if let Some((p @ 1.., cell)) = placement.get(item)
                && cell == places[p].len()
            {
                places[p].try_push(place)?;
            }
        }
        let kept = places.iter().map(Vec::len).sum::<usize>();
        let degenerate = placement.degenerate();
        let repeated = placement.repeated();
        drop((cells, placement));
        places[0] = ids;
        let complex = join(&ranks, local, places, identity)?;
        let given = |numbering: &CellNumbering| {
            numbering.owned().filter(|&cell| numbering.place(cell) != UNPLACED).count()
        };
        let distinct = ranks.sum(complex.numberings[1..].iter().map(given).sum::<usize>() as u64)?;
        let repeated = (ranks.sum((kept + repeated) as u64)? - distinct) as usize;
        Ok((complex, Dropped { degenerate: ranks.sum(degenerate as u64)? as usize, repeated }))
    }

    /// A share whose cells follow those of the lower ranks.
    pub(crate) fn in_order(
        ranks: &Ranks,
        cells: Cells,
        ids: Vec<u64>,
        points: Option<Points>,
    ) -> Result<Self> {
        let places = ranks.blocks(cells.len())?.of(ranks.rank()).try_vec()?;
        Ok(Self {
            ranks: ranks.clone(),
            points: agreed_points(ranks, ids.len(), points)?,
            cells,
            ids,
            places,
        })
    }

    /// Restores the order of the vertices, of which those with one id become the first.
    pub(crate) fn sorted(mut self) -> Result<Self> {
        if self.ids.is_sorted_by(|a, b| a < b) {
            return Ok(self);
        }
        let ids = SortedIds::new(self.ids.iter().copied())?;
        let positions: Vec<u32> = self.ids.iter().map(|&id| ids.position(id) as u32).try_vec()?;
        self.cells.for_each_vertex_mut(|vertex| *vertex = positions[*vertex as usize]);
        let mut firsts = arrays::zeroed(ids.len())?;
        positions.iter().enumerate().rev().for_each(|(old, &new)| firsts[new as usize] = old);
        Ok(Self {
            points: self.points.map(|points| points.pick(&firsts)).transpose()?,
            ids: ids.sorted,
            ..self
        })
    }

    /// Makes equal points one vertex, on whatever ranks they are. No id may be on two ranks.
    pub(crate) fn merge_equal_vertices(self) -> Result<Self> {
        let Some(points) = &self.points else { return Ok(self) };
        // Most repeats are on one rank, and need not travel.
        let classes = crate::congruence::classes(points, 0.0)?;
        let firsts = classes
            .partition
            .firsts
            .iter()
            .map(|&first| self.ids[first as usize])
            .collect::<Vec<_>>();
        let mut cells = self.cells;
        let points = classes.centroids();
        cells.for_each_vertex_mut(|vertex| *vertex = classes.partition.labels[*vertex as usize]);
        let ids = least_ids(
            &self.ranks,
            points,
            &firsts,
            &Vec::from_iter(0..firsts.len()),
            Metric::new(0.0)?,
        )?;
        Self { cells, ids, points: Some(points.clone()), ..self }.sorted()
    }

    /// The same share, with the points that any rank gives for its ids. A point is given once.
    pub(crate) fn with_points_from<'a>(
        self,
        axes: usize,
        given: impl Iterator<Item = (u64, &'a [f64])>,
    ) -> Result<Self> {
        // Each vertex is a class of its own.
        Ok(Self { points: Some(centres(&self.ranks, axes, given, &self.ids)?.points), ..self })
    }
}

/// Fails unless all ranks with vertices have points of one dimension, or none has. Those without
/// vertices then follow suit.
fn agreed_points(ranks: &Ranks, vertices: usize, points: Option<Points>) -> Result<Option<Points>> {
    let own = points.as_ref().map_or(0, Points::dimension);
    let all = ranks.each([vertices, own])?;
    let Some(first) = all.iter().position(|&[vertices, _]| vertices > 0) else {
        return all
            .iter()
            .map(|rank| rank[1])
            .max()
            .filter(|&axes| axes > 0)
            .map(|axes| Points::new(axes, []))
            .transpose();
    };
    let axes = all[first][1];
    if vertices > 0 && own != axes {
        let has = |axes| {
            if axes == 0 { "no points".into() } else { format!("points of dimension {axes}") }
        };
        return Err(Error::invalid(format!(
            "rank {} has {}, but rank {first} has {}",
            ranks.rank(),
            has(own),
            has(axes)
        )));
    }
    if vertices > 0 { Ok(points) } else { (axes > 0).then(|| Points::new(axes, [])).transpose() }
}
