//! Which cells of a complex a page draws.

use super::layer::CellValues;
use crate::backend::Rows;
use crate::report::words::{cells, grouped};
use crate::{Backend, Complex, Error, Result};

/// The most entries of ∂3 for which the inside is drawn. Exploding draws a face for each.
const INCIDENCES: usize = 600_000;
const TRIANGLES: usize = 4_000_000;
const VERTICES_OR_EDGES: usize = 8_000_000;

/// Fails if a page would have to draw more than 4,000,000 triangles, or more than 8,000,000 vertices
/// or edges. [`Page::new`](super::Page::new) checks this; a caller who knows the size can ask sooner.
pub fn check_size(vertices: usize, edges: usize, triangles: usize) -> Result<()> {
    let sizes = [
        (triangles, TRIANGLES, "triangles"),
        (edges, VERTICES_OR_EDGES, "edges"),
        (vertices, VERTICES_OR_EDGES, "vertices"),
    ];
    match sizes.into_iter().find(|(count, limit, _)| count > limit) {
        Some((count, limit, name)) => Err(Error::limit(format!(
            "a page holds up to {} {name}, and this one would need {}; write a VTU file with `topoblas convert` \
             or `topoblas boundary`, and open it in ParaView",
            grouped(limit),
            grouped(count)
        ))),
        None => Ok(()),
    }
}

#[derive(Clone, Debug)]
pub(super) enum DrawnCells {
    /// There are no points.
    Nothing,
    Whole,
    /// These faces with their edges and vertices, and the cells of small layers.
    Faces(Vec<usize>),
}

impl DrawnCells {
    /// The choice for a complex, and what the page has to say about it.
    pub fn of<B: Backend>(complex: &Complex<B>) -> Result<(Self, Option<String>)> {
        let Some(points) = complex.points() else {
            return Ok((
                Self::Nothing,
                Some("This complex has no points, so there is no picture.".into()),
            ));
        };
        let faces = complex.level(2).rows()?;
        let triangles = |face: usize| faces.span(face).len().saturating_sub(2);
        let mut remarks = Vec::new();
        let large_solid = complex.dimension() == 3 && complex.level(3).nnz() > INCIDENCES;
        let boundary = if large_solid { complex.facets()?.boundary } else { Vec::new() };
        let drawn = if !boundary.is_empty() {
            check_size(0, 0, boundary.iter().map(|&face| triangles(face)).sum())?;
            let solids = cells(complex.count(3), 3);
            remarks.push(format!("With {solids}, this mesh is too large to draw whole. The page shows its boundary only."));
            Self::Faces(boundary)
        } else {
            check_size(complex.count(0), complex.count(1), (0..faces.len()).map(triangles).sum())?;
            if complex.dimension() > 3 || complex.level(3).nnz() > INCIDENCES {
                remarks.push("The page shows the cells up to dimension 2 only.".into());
                Self::Faces((0..faces.len()).collect())
            } else {
                Self::Whole
            }
        };
        if points.dimension() > 3 {
            remarks.push(format!(
                "The picture uses the first three of {} coordinates.",
                points.dimension()
            ));
        }
        Ok((drawn, (!remarks.is_empty()).then(|| remarks.join(" "))))
    }
}

/// A part as faces, if its cells are of a higher dimension. A face takes the value of a cell around
/// it. With `outer_only`, the faces between two of its solids are left out of a 3-complex.
pub(super) fn on_faces(part: &CellValues, facets: &[Rows<'_, i8>], outer_only: bool) -> CellValues {
    let mut lowered = part.clone();
    for p in (3..=part.dimension.min(facets.len() - 1)).rev() {
        let mut counts = vec![0u8; facets[p].columns];
        let mut values = vec![0.0; facets[p].columns];
        for (cell, value) in lowered.terms() {
            for &facet in facets[p].row(cell) {
                counts[facet] = counts[facet].saturating_add(1);
                values[facet] = value;
            }
        }
        let most = if outer_only && facets.len() == 4 { 1 } else { u8::MAX };
        let cells: Vec<usize> =
            (0..counts.len()).filter(|&facet| (1..=most).contains(&counts[facet])).collect();
        let values =
            cells.iter().filter(|_| !part.values.is_empty()).map(|&facet| values[facet]).collect();
        lowered = CellValues { dimension: p - 1, cells, values };
    }
    lowered
}
