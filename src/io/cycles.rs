//! The generators of homology as a labelled complex, which any format can hold and a viewer can show.

use std::collections::BTreeMap;

use super::{Model, Region, Regions};
use crate::backend::Rows;
use crate::complex::Vertices;
use crate::graph::Labels;
use crate::homology::Generator;
use crate::primitives::{TryCollect, TryGrow};
use crate::{Backend, Complex, Result, Sparse};

impl<B: Backend> Model<B> {
    /// The cycles of these generators of this model's homology, side by side, ready to be written.
    ///
    /// Each has its own copy of its cells, turned so that their coefficients are positive, and is a
    /// region of the array `generator`. The regions are numbered from 1, with names such as `H1 2` or
    /// `H1 3 of order 2`. If a coefficient is not 1, the array `coefficient` gives them all. Vertices
    /// keep their points and labels; with neither, they are labelled by their numbers here.
    /// Costs O(n log n) for n cells in the cycles.
    pub fn of_generators(&self, generators: &[Generator<B>]) -> Result<Self> {
        let complex = self.complex();
        let mut copies = Copies::new(complex.facet_rows()?);
        for Generator { cycle, order } in generators {
            cycle.check_space(cycle.dimension(), complex.count(cycle.dimension()))?;
            let suffix = order.as_ref().map_or(String::new(), |order| format!(" of order {order}"));
            copies.add(cycle.dimension(), cycle.iter().try_vec()?, &suffix)?;
        }
        let Copies { origins, entries, mut regions, coefficients, .. } = copies;
        if coefficients.keys().any(|&(_, value)| value != 1) {
            let region = |((p, value), cells)| Region::new(p, value, cells).in_array("coefficient");
            regions.extend(coefficients.into_iter().map(region));
        }

        let coboundary = |(p, entries): (usize, Vec<_>)| {
            Sparse::from_entries((origins[p].len(), origins[p - 1].len()), entries)
        };
        let coboundaries =
            entries.into_iter().enumerate().skip(1).map(coboundary).collect::<Result<_>>()?;
        let points = complex.points().map(|points| points.pick(&origins[0])).transpose()?;
        let vertices = Vertices { count: origins[0].len(), points };
        let cycles = Complex::assemble(
            vertices,
            coboundaries,
            crate::complex::Guarantees { balls: complex.cells_are_balls(), ..Default::default() },
        )?;
        let model = Self::new(cycles).with_regions(Regions::new(regions)?)?;
        let label = |&vertex: &usize| {
            self.vertex_labels()
                .and_then(|labels| labels.get(vertex))
                .map_or_else(|| vertex.to_string(), String::from)
        };
        match (self.vertex_labels(), complex.points()) {
            (None, Some(_)) => Ok(model),
            _ => model.with_vertex_labels(Labels::of_names(origins[0].iter().map(label))?),
        }
    }
}

/// The copies made so far. Item p of a list is about the p-cells.
struct Copies<'a> {
    facets: Vec<Rows<'a, i8>>,
    /// The cell that each is a copy of.
    origins: Vec<Vec<usize>>,
    /// The entries of their coboundaries.
    entries: Vec<Vec<(usize, usize, i8)>>,
    /// How many cycles have been copied.
    cycles: Vec<usize>,
    regions: Vec<Region>,
    /// The cells of each dimension and coefficient.
    coefficients: BTreeMap<(usize, i64), Vec<usize>>,
}

impl<'a> Copies<'a> {
    fn new(facets: Vec<Rows<'a, i8>>) -> Self {
        let levels = facets.len();

        Self {
            facets,
            origins: vec![Vec::new(); levels],
            entries: vec![Vec::new(); levels],
            cycles: vec![0; levels],
            regions: Vec::new(),
            coefficients: BTreeMap::new(),
        }
    }

    fn add(&mut self, p: usize, terms: Vec<(usize, i64)>, suffix: &str) -> Result<()> {
        if terms.is_empty() {
            return Ok(());
        }
        let copies = self.origins[p].len()..self.origins[p].len() + terms.len();
        for (copy, &(_, value)) in copies.clone().zip(&terms) {
            // A vertex cannot be turned.
            self.coefficients
                .entry((p, if p == 0 { value } else { value.saturating_abs() }))
                .or_default()
                .try_push(copy)?;
        }
        self.cycles[p] += 1;
        let region = Region::new(p, self.regions.len() as i64 + 1, copies.try_vec()?);
        self.regions.try_push(
            region.in_array("generator").named(format!("H{p} {}{suffix}", self.cycles[p])),
        )?;

        let mut cells: Vec<(usize, i8)> =
            terms.into_iter().map(|(cell, value)| (cell, value.signum() as i8)).try_vec()?;
        for q in (0..=p).rev() {
            let mut below: Vec<usize> =
                cells.iter().flat_map(|cell| self.facets[q].row(cell.0)).copied().try_vec()?;
            below.sort_unstable();
            below.dedup();
            for (cell, sign) in cells {
                for (facet, value) in self.facets[q].entries(cell) {
                    let column =
                        self.origins[q - 1].len() + below.partition_point(|&other| other < facet);
                    self.entries[q].try_push((
                        self.origins[q].len(),
                        column,
                        value.saturating_mul(sign),
                    ))?;
                }
                self.origins[q].try_push(cell)?;
            }
            cells = below.into_iter().map(|facet| (facet, 1)).try_vec()?;
        }
        Ok(())
    }
}
