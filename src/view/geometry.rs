//! The points, cells and layers that a page draws, as `Geometry` in `page/scene.js` describes them.

use serde_json::{Value, json};

use super::buffers::Buffers;
use super::layer::{Part, size};
use super::shown::{Shown, on_faces};
use super::{Page, counted};
use crate::backend::Rows;
use crate::complex::CellSet;
use crate::complex::shapes::Shapes;
use crate::{Backend, Complex, Points, Result, parallel};

/// A layer of more cells than this is not followed into a mesh whose inside is left out.
const INNER_LAYER: usize = 200_000;

impl<B: Backend> Page<B> {
    /// The geometry, which is null without points, and a remark on what could not be drawn.
    pub(super) fn geometry(&self, buffers: &mut Buffers) -> Result<(Value, Option<String>)> {
        let levels = self.complex.facet_rows()?;
        let lower = |parts: &[Part], skin| match self.shown {
            Shown::Faces(_) => parts.iter().map(|part| on_faces(part, &levels, skin)).collect(),
            _ => parts.to_vec(),
        };
        let marks: Vec<Vec<Part>> =
            self.layers.iter().map(|layer| lower(&layer.parts, true)).collect();
        let (drawn, kept) = match &self.shown {
            Shown::Nothing => return Ok((Value::Null, None)),
            Shown::Whole => (self.complex.clone(), None),
            Shown::Faces(faces) => {
                let small =
                    || marks.iter().flatten().filter(|part| part.cells.len() <= INNER_LAYER);
                let marked = |p| {
                    small()
                        .filter(move |part| part.dimension == p)
                        .flat_map(|part| part.cells.iter().copied())
                };
                let mut set = (0..3)
                    .fold(CellSet::new(2, faces.iter().copied()), |set, p| set.with(p, marked(p)));
                set = self.complex.closure(&set)?;
                (self.complex.subcomplex(&set)?.0, Some(set))
            }
        };

        let mut geometry = points(drawn.require_points("a picture")?, buffers);
        let rows = drawn.facet_rows()?.into_iter().enumerate().map(|(p, rows)| {
            let mut level =
                json!({ "count": rows.len(), "facets": signed_rows(rows, 0..rows.len(), buffers) });
            if let Some(kept) = &kept {
                level["numbers"] = buffers.numbers(kept.cells(p).iter().copied());
                let cofaces = self.complex.boundary(p + 1);
                level["cofaces"] =
                    signed_rows(cofaces.rows()?, kept.cells(p).iter().copied(), buffers);
            }
            Ok(level)
        });
        geometry["levels"] = rows.collect::<Result<_>>()?;
        let failed = add_triangles(&drawn, &mut geometry, buffers)?;

        let mut placed = |parts: &[Part]| -> Value {
            let drawn = parts.iter().filter(|part| !part.cells.is_empty());
            drawn.map(|part| placed_part(part, kept.as_ref(), buffers)).collect()
        };
        let layers = self.layers.iter().zip(&marks).map(|(layer, parts)| {
            json!({
                "group": layer.group, "name": layer.name, "on": layer.on, "range": layer.range,
                "size": size(&layer.parts), "parts": placed(parts),
            })
        });
        geometry["layers"] = layers.collect();
        let paints = self.paints.iter().map(|paint| {
            let parts = placed(&lower(&paint.parts, false));
            json!({ "name": paint.name, "classes": paint.classes, "count": paint.count, "parts": parts })
        });
        geometry["paints"] = paints.collect();
        let remark =
            format!("Faces whose edges do not close are not filled in: {}.", counted(failed, 2));
        Ok((geometry, (failed > 0).then_some(remark)))
    }
}

/// The points, moved into the unit ball so that `f32` serves however far from the origin they lie.
fn points(points: &Points, buffers: &mut Buffers) -> Value {
    let axis = |n: usize| {
        points.iter().filter_map(move |point| point.get(n).copied()).filter(|x| x.is_finite())
    };
    let bounds =
        [0, 1, 2].map(|n| [f64::min, f64::max].map(|pick| axis(n).reduce(pick).unwrap_or(0.0)));
    let centre = bounds.map(|[low, high]| low.midpoint(high));
    let halves = bounds.map(|[low, high]| high / 2.0 - low / 2.0);
    let radius =
        Some(halves[0].hypot(halves[1]).hypot(halves[2])).filter(|r| r.is_normal()).unwrap_or(1.0);
    let moved = (0..points.len()).flat_map(|v| {
        let moved = points.xyz(v).into_iter().zip(centre).map(|(x, middle)| (x - middle) / radius);
        moved.map(|x| if x.is_finite() { x as f32 } else { 0.0 })
    });
    json!({
        "points": buffers.array("f32", moved.map(f32::to_le_bytes)), "centre": centre, "radius": radius,
        "extent": halves.map(|half| half / radius), "coordinates": points.dimension().min(3),
    })
}

fn signed_rows(
    rows: Rows<'_, i8>,
    which: impl Iterator<Item = usize> + Clone,
    buffers: &mut Buffers,
) -> Value {
    let entries = || which.clone().flat_map(|row| rows.entries(row));
    json!({
        "offsets": buffers.offsets(which.clone().map(|row| rows.span(row).len())),
        "indices": buffers.numbers(entries().map(|entry| entry.0)),
        "signs": buffers.array("i8", entries().map(|entry| entry.1.to_le_bytes())),
    })
}

/// Triangulates the faces, and returns how many could not be.
fn add_triangles<B: Backend>(
    complex: &Complex<B>,
    geometry: &mut Value,
    buffers: &mut Buffers,
) -> Result<usize> {
    let (shapes, count): (Shapes<'_>, _) = (complex.shapes()?, complex.count(2));
    let parts = parallel::map(parallel::ranges(count, 16 * count), |faces| {
        let (mut triangles, mut counts, mut failed) = (Vec::new(), Vec::new(), 0);
        for face in faces {
            let before = triangles.len();
            failed += usize::from(shapes.triangles(face, &mut triangles).is_err());
            counts.push(triangles.len() - before);
        }
        (triangles, counts, failed)
    });
    geometry["triangles"] =
        buffers.numbers(parts.iter().flat_map(|part| part.0.as_flattened()).copied());
    geometry["firstTriangle"] = buffers.offsets(parts.iter().flat_map(|part| &part.1).copied());
    Ok(parts.iter().map(|part| part.2).sum())
}

/// A part by the places of its cells among those that are `kept`, and without the others.
fn placed_part(part: &Part, kept: Option<&CellSet>, buffers: &mut Buffers) -> Value {
    let place =
        |cell| kept.map_or(Some(cell), |kept| kept.cells(part.dimension).binary_search(&cell).ok());
    let terms: Vec<_> =
        part.terms().filter_map(|(cell, value)| Some((place(cell)?, value))).collect();
    let values = terms.iter().take(part.values.len()).map(|term| term.1.to_le_bytes());
    json!({
        "dimension": part.dimension,
        "cells": buffers.numbers(terms.iter().map(|term| term.0)),
        "values": buffers.array("f64", values),
    })
}
