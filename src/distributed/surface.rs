//! The oriented boundary of a distributed complex.

use rustc_hash::FxHashMap;

use super::build::join::{Identity, join};
use super::complex::DistributedComplex;
use super::messages::Queries;
use super::messages::words::bits;
use super::numbering::SortedIds;
use crate::complex::orient::enclosed;
use crate::{Backend, CellSet, GraphBlas, Result};

/// The distributed form of a [`Boundary`](crate::complex::Boundary).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DistributedBoundary<B: Backend = GraphBlas> {
    /// The boundary facets and their faces. Its vertices keep their ids.
    pub complex: DistributedComplex<B>,
    /// Whether the facets could be oriented so that they cancel wherever two of them meet.
    pub coherent: bool,
}

impl<B: Backend> DistributedComplex<B> {
    /// [`Complex::boundary_complex`](crate::Complex::boundary_complex) of the whole: the facets in exactly
    /// one top cell, coherent and outward however the cells were given. Takes O(log n) rounds of messages.
    pub fn boundary_complex(&self) -> Result<DistributedBoundary<B>> {
        self.ranks.together(|| {
            let d = self.dimension();
            let degrees = self.facet_degrees()?;
            let rim = self.owned_facets(&degrees)?.boundary;
            let mut complex =
                self.restrict(&CellSet::new(d.saturating_sub(1), rim.iter().copied()))?;
            if complex.dimension() == 0 {
                return Ok(DistributedBoundary { complex, coherent: true });
            }
            // ∂d·c, for the chain c of all top cells, oriented.
            let top: Vec<f64> = self.orientation(&degrees)?.into_iter().map(f64::from).collect();
            let induced = self.numberings[d - 1].expand(&self.boundary_of(d, &top)?, 0.0)?;
            complex.reverse(rim.iter().map(|&facet| induced[facet] as i8))?;
            let degrees = complex.facet_degrees()?;
            if !complex.is_coherent(&degrees)? {
                // The edge of a Möbius strip has an orientation of its own, though the strip has none.
                complex.reverse(complex.orientation(&degrees)?)?;
            }
            Ok(DistributedBoundary { coherent: complex.is_coherent(&degrees)?, complex })
        })
    }

    /// The closure of some local cells of each rank.
    fn restrict(&self, cells: &CellSet) -> Result<Self> {
        let (local, map) = self.local.subcomplex(cells)?;
        let mut names = Vec::new();
        let mut places = Vec::new();
        for (p, numbering) in self.numberings.iter().enumerate() {
            let kept: Vec<usize> = map.sources(p).into_iter().flatten().collect();
            names.push(kept.iter().map(|&cell| numbering.number(cell)).collect());
            places.push(kept.iter().map(|&cell| numbering.place(cell)).collect());
        }
        join(&self.ranks, local, places, Identity::Names(&names))
    }

    /// Multiplies the top cells by these signs. No top cell may be shared.
    fn reverse(&mut self, signs: impl IntoIterator<Item = i8>) -> Result<()> {
        if self.local.dimension() == self.dimension() {
            self.local = self.local.reverse(signs.into_iter().collect())?.0;
        }
        Ok(())
    }

    /// Whether the top cells cancel on every facet that lies in two.
    fn is_coherent(&self, degrees: &[u8]) -> Result<bool> {
        let d = self.dimension();
        let sums = self.boundary_of(d, &vec![1.0; self.numberings[d].owned_count()])?;
        Ok(!self.ranks.any(
            self.owned(d - 1).zip(sums).any(|(facet, sum)| degrees[facet] == 2 && sum != 0.0),
        )?)
    }

    /// The sign of each owned top cell, by the rules of [`Complex::orient`](crate::Complex::orient).
    fn orientation(&self, degrees: &[u8]) -> Result<Vec<i8>> {
        let cells: Vec<usize> = self.owned(self.dimension()).collect();
        let sides = Vec::from_iter((0..cells.len()).map(|cell| 2 * cell));
        let sides = self.tie_sides(degrees)?.classes(&sides)?;
        let pieces = SortedIds::new(sides.iter().map(|side| side / 2))?;
        let sign = |side: u64| if side.is_multiple_of(2) { 1 } else { -1 };
        // For each piece: the cells that agree with its first side less those that do not, and its volume.
        let mut tallies = vec![[0.0; 2]; pieces.len()];
        sides
            .iter()
            .for_each(|&side| tallies[pieces.position(side / 2)][0] += f64::from(sign(side)));
        let d = self.dimension();
        if let Some(points) =
            self.local.points().filter(|points| (d..=d + 1).contains(&points.dimension()))
        {
            // The cones of a piece share an apex on it, which keeps their precision far from the origin.
            let rows = self.local.facet_rows()?;
            let n = points.dimension();
            let mut members = vec![0; pieces.len()];
            sides
                .iter()
                .zip(&cells)
                .for_each(|(side, &cell)| members[pieces.position(side / 2)] = cell);
            let corner = |&cell: &usize| {
                (1..=d).rev().try_fold(cell, |cell, p| rows[p].row(cell).first().copied())
            };
            let offers: Vec<f64> = members
                .iter()
                .flat_map(|cell| &points[corner(cell).unwrap_or(0)])
                .copied()
                .collect();
            let apexes = self.combine(&pieces.sorted, &offers, n, |_, _| ())?;
            for (&side, &cell) in sides.iter().zip(&cells) {
                let piece = pieces.position(side / 2);
                tallies[piece][1] += f64::from(sign(side))
                    * enclosed(&rows, degrees, points, cell, &apexes[piece * n..][..n]);
            }
        }
        let totals =
            self.combine(&pieces.sorted, tallies.as_flattened(), 2, |sum, term| *sum += term)?;
        let answer = |&side: &u64| {
            let [votes, volume] = totals.as_chunks().0[pieces.position(side / 2)];
            if (if volume.abs() > 0.0 { volume } else { votes }) < 0.0 {
                -sign(side)
            } else {
                sign(side)
            }
        };
        Ok(sides.iter().map(answer).collect())
    }

    /// For each key, the `width` values of the first rank that has it, with the others' folded in.
    fn combine(
        &self,
        keys: &[u64],
        values: &[f64],
        width: usize,
        fold: fn(&mut f64, f64),
    ) -> Result<Vec<f64>> {
        let mut queries = Queries::new(&self.ranks);
        let home = self.ranks.home();
        keys.iter().zip(values.chunks(width)).for_each(|(&key, values)| {
            queries.push(home(key), [key].into_iter().chain(bits(values)))
        });
        let totals = queries.ask(width, |received| {
            let mut totals = FxHashMap::<u64, Vec<f64>>::default();
            for record in received.words.chunks(1 + width) {
                let terms = record[1..].iter().map(|&word| f64::from_bits(word));
                let known = totals.entry(record[0]).and_modify(|sums| {
                    sums.iter_mut().zip(terms.clone()).for_each(|(sum, term)| fold(sum, term))
                });
                known.or_insert_with(|| terms.collect());
            }
            Ok(received
                .words
                .chunks(1 + width)
                .flat_map(|record| bits(&totals[&record[0]]))
                .collect())
        })?;
        Ok(totals.into_iter().map(f64::from_bits).collect())
    }
}
