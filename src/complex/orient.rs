//! Coherent orientations, and the oriented boundary of a complex.

use super::reversing_ring::reversing_ring;
pub(crate) use super::sides::Sides;
use super::volume::{cone, minus};
use super::{CellMap, CellSet, Complex, Points};
use crate::backend::Rows;
use crate::primitives::{TryCollect, arrays};
use crate::{Backend, GraphBlas, Result, Sparse};

/// What [`Complex::orient`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Orientation<B: Backend = GraphBlas> {
    /// The complex with some top cells reversed, so that neighbours cancel on every facet, and
    /// the map to it, whose signs say which.
    Coherent(Complex<B>, CellMap),
    /// A ring of top cells, each next to the following one, that comes back reversed.
    OneSided(Vec<usize>),
    /// The facets in more than two top cells, at which coherence has no meaning.
    Branching(Vec<usize>),
}

/// What [`Complex::boundary_complex`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Boundary<B: Backend = GraphBlas> {
    /// The boundary facets and their faces.
    pub complex: Complex<B>,
    /// From the cells of the whole complex to those of its boundary.
    pub map: CellMap,
    /// Whether the facets could be oriented so that they cancel wherever two of them meet.
    pub coherent: bool,
}

impl<B: Backend> Complex<B> {
    /// Whether the top cells can be oriented coherently; `None` if a facet lies in more than two.
    /// Nearly linear in the entries of ∂d.
    pub fn is_orientable(&self) -> Result<Option<bool>> {
        let degrees = self.facet_degrees()?;
        if degrees.has(3) {
            return Ok(None);
        }
        if degrees.are_coherent() || self.embedding()?.is_some_and(|found| found.is_coherent) {
            return Ok(Some(true));
        }
        let sides =
            Sides::tie_at(self.level(self.dimension()).rows()?, |facet| degrees.of(facet) == 2)?;
        Ok(Some(sides.one_sided().is_none()))
    }

    /// Orients the top cells coherently, or gives the cells that show it cannot be done.
    ///
    /// With points in d dimensions, each piece gets a positive volume. With points in d + 1, each
    /// closed piece faces away from the region that it encloses. Any other piece keeps the
    /// orientation that most of its cells have. Nearly linear in the entries of ∂d.
    pub fn orient(&self) -> Result<Orientation<B>> {
        let d = self.dimension();
        let degrees = self.coface_counts(d)?;
        let branching: Vec<usize> =
            (0..degrees.len()).filter(|&facet| degrees[facet] > 2).try_vec()?;
        if !branching.is_empty() {
            return Ok(Orientation::Branching(branching));
        }
        let sides = Sides::tie(self.level(d).rows()?, &degrees)?;
        if let Some(cell) = sides.one_sided() {
            let ring = reversing_ring(self.level(d).rows()?, self.boundary(d).rows()?, cell)?;
            return Ok(Orientation::OneSided(ring));
        }
        let (complex, map) =
            self.reverse(sides.signs(&self.facet_rows()?, &degrees, self.points())?)?;
        Ok(Orientation::Coherent(complex, map))
    }

    /// The facets that lie in exactly one top cell, as a complex.
    ///
    /// The top cells are first oriented as by [`orient`](Self::orient), so the facets come out
    /// coherent, and outward for a solid, however the cells were given. Nearly linear.
    pub fn boundary_complex(&self) -> Result<Boundary<B>> {
        let d = self.dimension();
        let degrees = self.coface_counts(d)?;
        let rim: Vec<usize> = (0..degrees.len()).filter(|&facet| degrees[facet] == 1).try_vec()?;
        let (unoriented, restriction) =
            self.subcomplex(&CellSet::try_new(d.saturating_sub(1), rim.iter().copied())?)?;
        if d < 2 || rim.is_empty() {
            return Ok(Boundary { complex: unoriented, map: restriction, coherent: true });
        }
        let sides = Sides::tie(self.level(d).rows()?, &degrees)?;
        let top: Vec<f64> = sides
            .signs(&self.facet_rows()?, &degrees, self.points())?
            .into_iter()
            .map(f64::from)
            .try_vec()?;
        // ∂d·c, for the chain c of all top cells, oriented.
        let induced = self.boundary(d).mxv(&top)?;
        let (mut complex, mut turns) =
            unoriented.reverse(rim.iter().map(|&facet| induced[facet] as i8).try_vec()?)?;
        let mut coherent = complex.is_coherent()?;
        if !coherent {
            // The edge of a Möbius strip has an orientation of its own, though the strip has none.
            let degrees = complex.coface_counts(d - 1)?;
            let signs = Sides::tie(complex.level(d - 1).rows()?, &degrees)?.signs(
                &complex.facet_rows()?,
                &degrees,
                complex.points(),
            )?;
            let (turned, again) = complex.reverse(signs)?;
            complex = turned;
            turns = turns.then(&again)?;
            coherent = complex.is_coherent()?;
        }
        Ok(Boundary { complex, map: restriction.then(&turns)?, coherent })
    }

    /// Whether the top cells cancel on every facet that lies in two.
    fn is_coherent(&self) -> Result<bool> {
        Ok(self.facet_degrees()?.are_coherent())
    }

    /// The complex with ∂d·diag(signs).
    pub(crate) fn reverse(&self, signs: Vec<i8>) -> Result<(Self, CellMap)> {
        let d = self.dimension();
        let mut coboundaries: Vec<_> = (0..d).map(|p| self.coboundary(p)).collect();
        if let Some(top) = coboundaries.last_mut() {
            *top = Sparse::from_diagonal(&signs)?.mxm(top)?;
        }
        let mut map = CellMap::default();
        (0..d).try_for_each(|p| map.push_shifted(0, self.count(p), self.count(p)))?;
        map.push((0..signs.len() as u32).try_vec()?, signs, self.count(d));
        Ok((Self::assemble(self.vertex_set(), coboundaries, self.guarantees())?, map))
    }
}

impl Sides {
    /// The sign of each top cell in the orientation that [`Complex::orient`] describes.
    fn signs(
        &self,
        facets: &[Rows<'_, i8>],
        degrees: &[i64],
        points: Option<&Points>,
    ) -> Result<Vec<i8>> {
        let d = facets.len() - 1;
        let roots: Vec<usize> =
            (0..self.cells).map(|cell| self.classes.root(2 * cell)).try_vec()?;
        let sign = |cell: usize| if roots[cell].is_multiple_of(2) { 1 } else { -1 };
        let mut votes = arrays::zeroed::<f64>(self.cells)?;
        (0..self.cells).for_each(|cell| votes[roots[cell] / 2] += f64::from(sign(cell)));

        if let Some(points) =
            points.filter(|points| d > 0 && (d..=d + 1).contains(&points.dimension()))
        {
            let mut volumes = arrays::zeroed::<f64>(self.cells)?;
            for (cell, piece) in roots.iter().map(|root| root / 2).enumerate() {
                // Cones start on the piece itself, which keeps their precision far from the origin.
                let apex =
                    (1..=d).rev().try_fold(piece, |cell, p| facets[p].row(cell).first().copied());
                let volume = enclosed(facets, degrees, points, cell, &points[apex.unwrap_or(0)]);
                volumes[piece] += f64::from(sign(cell)) * volume;
            }
            votes
                .iter_mut()
                .zip(volumes)
                .filter(|pair| pair.1.abs() > 0.0)
                .for_each(|(vote, volume)| *vote = volume);
        }
        (0..self.cells)
            .map(|cell| if votes[roots[cell] / 2] < 0.0 { -sign(cell) } else { sign(cell) })
            .try_vec()
    }
}

/// What a top cell adds to the volume that its piece fills or encloses, up to a constant factor.
/// NaN for a cell at the rim of a hypersurface, which encloses nothing.
pub(crate) fn enclosed(
    facets: &[Rows<'_, i8>],
    degrees: &[impl Copy + Into<i64>],
    points: &Points,
    cell: usize,
    origin: &[f64],
) -> f64 {
    let d = facets.len() - 1;
    let cone = |p, cell| cone(facets, p, cell, &|vertex| minus(&points[vertex], origin));
    let mut rim = facets[d].entries(cell).filter(|entry| degrees[entry.0].into() != 2);
    if points.dimension() == d {
        rim.map(|(facet, sign)| f64::from(sign) * cone(d - 1, facet)).sum()
    } else if rim.any(|entry| degrees[entry.0].into() == 1) {
        f64::NAN
    } else {
        cone(d, cell)
    }
}
