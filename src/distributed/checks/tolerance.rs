//! The tolerance that one process would suggest for a weld.

use crate::congruence::metric::Metric;
use crate::congruence::suggest::{edge_length, largest_gap, round_tolerance, sampled_edges};
use crate::distributed::build::near::{centres, least_ids};
use crate::distributed::complex::DistributedComplex;
use crate::{Backend, CellSet, Points, Result};

impl<B: Backend> DistributedComplex<B> {
    /// [`Complex::suggest_tolerance`](crate::Complex::suggest_tolerance) of the whole, from the
    /// boundary facets that each rank owns. The dimension is at least 1.
    pub(crate) fn suggest_tolerance(&self, boundary: &[usize]) -> Result<Option<f64>> {
        let Some(points) = self.local.points() else { return Ok(None) };
        let boundary = CellSet::new(self.dimension() - 1, boundary.iter().copied());
        let mut vertices = self.owned_among(0, self.closure(&boundary)?.cells(0));
        vertices.retain(|&vertex| points[vertex].iter().all(|x| x.is_finite()));
        let edges = self.local.level(1).rows()?;
        let length = |edge: usize| edge_length(points, edges.row(edge));

        // No sample allows a wider gap than the longest edge does. That mostly settles it, and
        // spares the sort that numbers the edges.
        let longest = (0..edges.len()).filter_map(length).fold(0.0, f64::max);
        let longest = self.ranks.each(longest)?.into_iter().fold(0.0, f64::max);
        let bound = largest_gap(vec![longest]).unwrap_or(0.0);
        if self.widest_class(points, &vertices, bound)?.is_none() {
            return Ok(None);
        }

        let mut sample = Vec::from_iter(sampled_edges(self.sizes()[1]).map(|edge| edge as u64));
        sample.sort_unstable();
        let numbers = self.serial_numbers(1)?;
        let mut lengths = Vec::new();
        for edge in self.owned(1) {
            let from = sample.partition_point(|&number| number < numbers[edge]);
            let picks = sample[from..].iter().take_while(|&&number| number == numbers[edge]);
            lengths.extend(picks.filter_map(|_| length(edge)));
        }
        let Some(limit) = largest_gap(self.ranks.concat(&lengths)?) else { return Ok(None) };
        Ok(self
            .widest_class(points, &vertices, limit)?
            .map(|widest| round_tolerance(widest, limit)))
    }

    /// The extent of the widest class of near points among all ranks' `vertices`, if any two are near.
    fn widest_class(&self, points: &Points, vertices: &[usize], gap: f64) -> Result<Option<f64>> {
        let ids = self.vertex_ids();
        let classes = least_ids(&self.ranks, points, ids, vertices, Metric::new(gap)?)?;
        let members = || classes.iter().copied().zip(vertices.iter().copied());
        if !self.ranks.any(members().any(|(class, vertex)| class != ids[vertex]))? {
            return Ok(None);
        }
        let members = members().map(|(class, vertex)| (class, &points[vertex]));
        Ok(Some(centres(&self.ranks, points.dimension(), members, &[])?.widest))
    }
}
