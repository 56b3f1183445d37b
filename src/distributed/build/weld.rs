//! Welding across the ranks: global classes of points, the local quotient, and a new join.

use super::join::{BY_BOUNDARIES, join_turning, turn};
use super::near::{centres, least_ids};
use crate::congruence::WeldWarning;
use crate::congruence::metric::Metric;
use crate::congruence::quotient::quotient;
use crate::distributed::complex::DistributedComplex;
use crate::distributed::numbering::{CountedBitSet, SortedIds, UNPLACED};
use crate::{Backend, CellMap, Error, GraphBlas, Points, Result};

/// The classes of near vertices of a distributed complex, from [`DistributedComplex::classes`].
#[derive(Clone, Debug)]
pub struct DistributedClasses {
    /// The class of each local vertex, and the least id and the centroid of each local class.
    labels: Vec<u32>,
    ids: Vec<u64>,
    centroids: Points,
    widest: f64,
    warning: Option<WeldWarning>,
}

/// The distributed form of a [`Weld`](crate::congruence::Weld). The counts are global.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DistributedWeld<B: Backend = GraphBlas> {
    /// The new complex.
    pub complex: DistributedComplex<B>,
    /// The signed map from the old local cells to the new local ones.
    pub map: CellMap,
    /// For each dimension, how many cells became the same as another.
    pub merged: Vec<usize>,
    /// For each dimension, how many cells collapsed.
    pub dropped: Vec<usize>,
    /// The extent of the widest class of points.
    pub widest: f64,
    /// Signs that the tolerance was too large.
    pub warnings: Vec<WeldWarning>,
}

impl<B: Backend> DistributedComplex<B> {
    /// [`Complex::weld`](crate::Complex::weld) of the whole complex, with the same classes and centroids
    /// for any number of ranks and any tolerance. No cell moves to another rank.
    pub fn weld(&self, tolerance: f64) -> Result<DistributedWeld<B>> {
        self.weld_classes(&self.classes(tolerance)?)
    }

    /// The first half of [`weld`](Self::weld). Each point is sent twice: to the rank of its place in
    /// space, and to that of its class.
    pub fn classes(&self, tolerance: f64) -> Result<DistributedClasses> {
        self.ranks.together(|| {
            let metric = Metric::new(tolerance)?;
            let none = Points::new(3, [])?;
            let points = if self.counts()[0] == 0 {
                &none
            } else {
                self.local.require_points("welding by distance")?
            };
            let owned: Vec<usize> = self.owned(0).collect();
            let least = least_ids(&self.ranks, points, self.vertex_ids(), &owned, metric)?;
            let names = self.localise(0, &least)?;
            let classes = SortedIds::new(names.iter().copied())?;
            let members = owned.iter().map(|&vertex| (names[vertex], &points[vertex]));
            let centres = centres(&self.ranks, points.dimension(), members, &classes.sorted)?;
            Ok(DistributedClasses {
                labels: names.iter().map(|&name| classes.position(name) as u32).collect(),
                ids: classes.sorted,
                centroids: centres.points,
                widest: centres.widest,
                warning: WeldWarning::chained(centres.widest, tolerance, &centres.widest_at),
            })
        })
    }

    /// The second half of [`weld`](Self::weld): the local quotients, joined on their new seams.
    pub fn weld_classes(&self, classes: &DistributedClasses) -> Result<DistributedWeld<B>> {
        self.ranks.together(|| {
            if classes.labels.len() != self.local.count(0) {
                return Err(Error::invalid("these are the classes of another complex"));
            }
            let local = quotient(&self.local, classes.labels.clone(), (&classes.centroids).into());
            let local = local.map_err(|error| self.on_this_rank(error))?;
            let mut places = Vec::new();
            let mut turned = Vec::new();
            let mut dropped = Vec::new();
            for (p, numbering) in self.numberings.iter().enumerate() {
                // A new cell has the place and the orientation of its member that came first.
                let count = if numbering.places.is_empty() { 0 } else { local.complex.count(p) };
                let mut firsts = vec![(UNPLACED, 1); count];
                for (cell, &place) in numbering.places.iter().enumerate() {
                    if let Some((new, sign)) =
                        local.map.get(p, cell).filter(|&(new, _)| place < firsts[new].0)
                    {
                        firsts[new] = (place, sign);
                    }
                }
                turned.push(CountedBitSet::new(
                    local.complex.count(p),
                    (0..count).filter(|&new| firsts[new].1 < 0),
                ));
                places.push(if p == 0 {
                    classes.ids.clone()
                } else {
                    firsts.iter().map(|first| first.0).collect()
                });
                let collapsed = numbering.owned().filter(|&cell| local.map.get(p, cell).is_none());
                dropped.push(self.ranks.sum(collapsed.count() as u64)? as usize);
            }
            let guarantees = local.complex.guarantees();
            let oriented = turn(local.complex, &turned, guarantees)?;
            let (complex, again) = join_turning(&self.ranks, oriented, places, BY_BOUNDARIES)?;
            let after = complex.counts().into_iter().chain(std::iter::repeat(0));
            let gone = self
                .counts()
                .into_iter()
                .zip(after)
                .map(|(before, after)| (before - after) as usize);
            let mut turns = CellMap::default();
            for (p, turned) in turned.iter().enumerate() {
                let count = complex.local.count(p);
                let sign =
                    |cell| if turned.contains(cell) == again[p].contains(cell) { 1 } else { -1 };
                turns.push((0..count as u32).collect(), (0..count).map(sign).collect(), count);
            }
            Ok(DistributedWeld {
                map: local.map.then(&turns)?,
                merged: gone.zip(&dropped).map(|(gone, dropped)| gone - dropped).collect(),
                complex,
                dropped,
                widest: classes.widest,
                warnings: Vec::from_iter(classes.warning.clone()),
            })
        })
    }
}
