//! Complexes side by side.

use super::Guarantees;
use super::{CellMap, Complex, Points, Vertices};
use crate::primitives::arrays;
use crate::{Backend, Error, Result, Sparse};

impl<B: Backend> Complex<B> {
    /// The disjoint union, whose ∂p is block-diagonal, and the map from each part into it.
    ///
    /// The cells of each part follow those of the one before. Points of a lower dimension get
    /// zeros for their missing coordinates. Either all parts with a vertex have points, or none.
    /// Linear in the entries.
    pub fn disjoint_union(parts: &[Self]) -> Result<(Self, Vec<CellMap>)> {
        let union = Self::side_by_side(parts)?;
        let mut maps = vec![CellMap::default(); parts.len()];
        for p in 0..=union.dimension() {
            let mut start = 0;
            for (part, map) in parts.iter().zip(&mut maps) {
                map.push_shifted(start, part.count(p), union.count(p))?;
                start += part.count(p);
            }
        }
        Ok((union, maps))
    }

    /// The disjoint union alone.
    pub(crate) fn side_by_side(parts: &[Self]) -> Result<Self> {
        if let [only] = parts {
            return Ok(only.clone());
        }
        let dimension = parts.iter().map(Self::dimension).max().unwrap_or(0);
        let diagonal = |p| {
            let mut corner = (0, 0);
            let mut blocks = Vec::new();
            for part in parts {
                blocks.push((corner.0, corner.1, part.coboundary(p)));
                corner = (corner.0 + part.count(p + 1), corner.1 + part.count(p));
            }
            Sparse::from_blocks(corner, &blocks)
        };
        let coboundaries = (0..dimension).map(diagonal).collect::<Result<_>>()?;
        let vertices: Vec<_> = parts.iter().map(Self::vertex_set).collect();
        Self::assemble(
            join_vertices(&vertices)?,
            coboundaries,
            parts.iter().map(Self::guarantees).fold(Guarantees::ALL, Guarantees::and),
        )
    }
}

/// The vertices of several parts, one part after another.
pub(crate) fn join_vertices(parts: &[Vertices]) -> Result<Vertices> {
    let count: usize = parts.iter().map(|part| part.count).sum();
    let Some(dimension) =
        parts.iter().filter_map(|part| part.points.as_ref()).map(Points::dimension).max()
    else {
        return Ok(count.into());
    };
    if let Some(bare) = parts.iter().position(|part| part.points.is_none() && part.count > 0) {
        return Err(Error::invalid(format!(
            "part {} of {} has no points, but another has",
            bare + 1,
            parts.len()
        )));
    }
    let mut coordinates = arrays::with_capacity(count * dimension)?;
    for point in parts.iter().filter_map(|part| part.points.as_ref()).flat_map(Points::iter) {
        coordinates.extend_from_slice(point);
        coordinates.resize(coordinates.len() + dimension - point.len(), 0.0);
    }
    Ok(Points::new(dimension, coordinates)?.into())
}
