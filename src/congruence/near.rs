//! The connected components of "at most ε apart".
//!
//! Any two near points share a box of the [`Grid`], so components are found in each box alone, and
//! joined through the few points that are in several. The usual box holds one tight cluster, which
//! its bounds prove in linear time. A crowded one goes to a k-d [`KdTree`].

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::grid::{GUEST, Grid};
use super::metric::{Metric, include, unrolled};
use super::partition::Partition;
use super::tree::KdTree;
use crate::Result;
use crate::primitives::bins::{BinEntry, Bins};
use crate::primitives::hashing::FirstSeen;
use crate::primitives::{DisjointSets, TryGrow, arrays};
use crate::progress::Progress;

/// The class of each point. The coordinates must be finite, and the points fewer than 2³² − 1.
pub(crate) fn partition(
    dimension: usize,
    coordinates: &[f64],
    metric: Metric,
) -> Result<Partition> {
    if coordinates.is_empty() {
        return Ok(Partition::default());
    }
    let count = coordinates.len() / dimension;
    let grid = Grid::new(dimension, coordinates, metric);
    let bins = Bins::new(count, grid.bins, |run, sink| {
        unrolled!(dimension, |d| for item in run {
            grid.boxes(&coordinates[item * d..][..d], |bin, key| sink.push(bin, key, item));
        })
    })?;
    let mut sets = DisjointSets::new(count)?;
    let progress = Progress::current();
    let done = AtomicUsize::new(0);
    let links = (0..grid.bins).into_par_iter().map_init(BinSearch::default, |scratch, bin| {
        progress.report("finding near points", done.fetch_add(1, Relaxed), grid.bins)?;
        bins.read(bin, &mut scratch.entries)?;
        let mut findings = Findings { sets: &sets, links: Vec::new() };
        unrolled!(dimension, |d| scratch.connect(d, coordinates, metric, &mut findings))?;
        Ok(findings.links)
    });
    let links: Vec<Vec<(u32, u32)>> = links.collect::<Result<_>>()?;
    drop(bins);
    for &(a, b) in links.iter().flatten() {
        sets.join_mut(a as usize, b as usize);
    }
    Partition::of_sets(sets, |_| true)
}

/// Where one bin leaves its findings.
struct Findings<'a> {
    /// A point has one home, which alone attaches it.
    sets: &'a DisjointSets,
    /// What guests add, to be joined when all points are attached.
    links: Vec<(u32, u32)>,
}

impl Findings<'_> {
    #[inline(always)]
    fn attach(&mut self, entry: BinEntry, least: u32) -> Result<()> {
        if entry.key & GUEST == 0 {
            self.sets.attach(entry.item as usize, least as usize);
        } else if entry.item != least {
            self.links.try_push((entry.item, least))?;
        }
        Ok(())
    }
}

#[derive(Default)]
struct BinSearch {
    entries: Vec<BinEntry>,
    table: FirstSeen,
    /// For each entry, its coordinates and its box.
    points: Vec<f64>,
    boxes: Vec<u32>,
    /// For each box, the bounds of its points, and its first point if all are near each other.
    corners: Vec<f64>,
    firsts: Vec<Option<u32>>,
    /// The box and position of each entry in another kind of box.
    crowded: Vec<(u32, u32)>,
}

impl BinSearch {
    /// Finds the components within each box of one bin.
    #[inline(always)]
    fn connect(
        &mut self,
        d: usize,
        coordinates: &[f64],
        metric: Metric,
        findings: &mut Findings,
    ) -> Result<()> {
        // A loop of loads alone lets many cache misses overlap.
        self.points.try_resize(self.entries.len() * d, 0.0)?;
        for (point, entry) in self.points.chunks_exact_mut(d).zip(&self.entries) {
            point.copy_from_slice(&coordinates[entry.item as usize * d..][..d]);
        }
        self.table.reset(self.entries.len())?;
        self.boxes.clear();
        arrays::reserve(&mut self.boxes, self.entries.len())?;
        self.corners.clear();
        self.firsts.clear();
        for (point, entry) in self.points.chunks_exact(d).zip(&self.entries) {
            // Two boxes with one key are searched together, which does no harm.
            let found = self.table.first(entry.key & !GUEST, self.firsts.len() as u32, |_| true);
            self.boxes.push(found);
            if found as usize == self.firsts.len() {
                self.firsts.try_push(Some(entry.item))?;
                self.corners.try_extend_from_slice(point)?;
                self.corners.try_extend_from_slice(point)?;
            } else {
                include(&mut self.corners[found as usize * 2 * d..][..2 * d], point);
            }
        }
        for (first, corners) in self.firsts.iter_mut().zip(self.corners.chunks_exact(2 * d)) {
            *first = first.filter(|_| metric.near(&corners[..d], &corners[d..]));
        }
        self.crowded.clear();
        for (at, (&entry, &found)) in self.entries.iter().zip(&self.boxes).enumerate() {
            match self.firsts[found as usize] {
                Some(first) => findings.attach(entry, first)?,
                None => self.crowded.try_push((found, at as u32))?,
            }
        }
        self.connect_crowded(d, metric, findings)
    }

    fn connect_crowded(&mut self, d: usize, metric: Metric, findings: &mut Findings) -> Result<()> {
        self.crowded.sort_unstable();
        for members in self.crowded.chunk_by(|a, b| a.0 == b.0) {
            let mut points = arrays::with_capacity(members.len() * d)?;
            members.iter().for_each(|&(_, at)| {
                points.extend_from_slice(&self.points[at as usize * d..][..d])
            });
            let entry = |k: usize| self.entries[members[k].1 as usize];
            for (k, least) in KdTree::new(d, points)?.classes(metric)?.into_iter().enumerate() {
                findings.attach(entry(k), entry(least as usize).item)?;
            }
        }
        Ok(())
    }
}
