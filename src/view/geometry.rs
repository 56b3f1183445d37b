//! The points, cells and layers that a page draws, as `Geometry` in `page/scene.js` describes them.

use serde_json::{Value, json};

use super::buffers::Buffers;
use super::drawn::{DrawnCells, on_faces};
use super::layer::{CellValues, Colouring, Layer, Scale};
use crate::backend::Rows;
use crate::complex::CellSet;
use crate::primitives::{TryCollect, TryGrow};
use crate::report::words::cells;
use crate::{Backend, Complex, Points, Result, parallel};

/// A layer of more cells than this is not followed into a mesh whose inside is left out.
const INNER_LAYER: usize = 200_000;

/// The geometry, which is null without points, and a remark on what could not be drawn.
pub(super) fn geometry<B: Backend>(
    complex: &Complex<B>,
    drawn_cells: &DrawnCells,
    layers: &[Layer],
    colourings: &[Colouring],
    buffers: &mut Buffers,
) -> Result<(Value, Option<String>)> {
    let facets = complex.facet_rows()?;
    let lower = |parts: &[CellValues], outer_only| match drawn_cells {
        DrawnCells::Faces(_) => {
            parts.iter().map(|part| on_faces(part, &facets, outer_only)).collect()
        }
        _ => parts.to_vec(),
    };
    let marks: Vec<Vec<CellValues>> =
        layers.iter().map(|layer| lower(&layer.parts, true)).collect();
    let kept = match drawn_cells {
        DrawnCells::Nothing => return Ok((Value::Null, None)),
        DrawnCells::Whole => None,
        DrawnCells::Faces(faces) => Some(complex.closure(&with_small_layers(faces, &marks))?),
    };
    let drawn = match &kept {
        Some(kept) => complex.subcomplex(kept)?.0,
        None => complex.clone(),
    };

    let mut geometry = points(drawn.require_points("a picture")?, buffers)?;
    let rows = drawn.facet_rows()?.into_iter().enumerate().map(|(p, rows)| {
        let mut cells =
            json!({ "count": rows.len(), "facets": signed_rows(rows, 0..rows.len(), buffers)? });
        if let Some(kept) = &kept {
            cells["numbers"] = buffers.numbers(kept.cells(p).iter().copied())?;
            let cofaces = complex.boundary(p + 1);
            cells["cofaces"] =
                signed_rows(cofaces.rows()?, kept.cells(p).iter().copied(), buffers)?;
        }
        Ok(cells)
    });
    geometry["levels"] = rows.collect::<Result<_>>()?;
    let failed = add_triangles(&drawn, &mut geometry, buffers)?;

    let mut placed = |parts: &[CellValues]| -> Result<Value> {
        let drawn = parts.iter().filter(|part| !part.cells.is_empty());
        drawn.map(|part| placed_part(part, kept.as_ref(), buffers)).collect()
    };
    let layers = layers.iter().zip(&marks).map(|(layer, parts)| {
        let sizes = layer.parts.iter().map(|part| cells(part.cells.len(), part.dimension));
        Ok(json!({
            "group": layer.group, "name": layer.name, "on": layer.on, "range": layer.range,
            "size": Vec::from_iter(sizes).join(", "), "parts": placed(parts)?,
        }))
    });
    geometry["layers"] = layers.collect::<Result<_>>()?;
    let colourings = colourings.iter().map(|colouring| {
        let parts = placed(&lower(&colouring.parts, false))?; let range = if let Scale::Range(range) = colouring.scale { Some(range) } else { None };
        Ok(json!({
            "name": colouring.name, "classes": colouring.classes, "count": colouring.count, "parts": parts,
            "range": range, "direct": colouring.scale == Scale::Colours, "dimension": colouring.dimension,
        }))
    });
    geometry["colourings"] = colourings.collect::<Result<_>>()?;
    let remark = format!("Faces whose edges do not close are not filled in: {}.", cells(failed, 2));
    Ok((geometry, (failed > 0).then_some(remark)))
}

/// These faces, and the cells of the layers that are small enough to follow inside.
fn with_small_layers(faces: &[usize], marks: &[Vec<CellValues>]) -> CellSet {
    let small = marks.iter().flatten().filter(|part| part.cells.len() <= INNER_LAYER);
    let mut set = CellSet::new(2, faces.iter().copied());
    for p in 0..3 {
        let parts = small.clone().filter(|part| part.dimension == p);
        set = set.with(p, parts.flat_map(|part| part.cells.iter().copied()));
    }
    set
}

/// The points, moved into the unit ball so that `f32` serves however far from the origin they lie.
fn points(points: &Points, buffers: &mut Buffers) -> Result<Value> {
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
    Ok(json!({
        "points": buffers.array("f32", moved.map(f32::to_le_bytes))?, "centre": centre, "radius": radius,
        "extent": halves.map(|half| half / radius), "coordinates": points.dimension().min(3),
    }))
}

fn signed_rows(
    rows: Rows<'_, i8>,
    which: impl Iterator<Item = usize> + Clone,
    buffers: &mut Buffers,
) -> Result<Value> {
    let entries = || which.clone().flat_map(|row| rows.entries(row));
    Ok(json!({
        "offsets": buffers.offsets(which.clone().map(|row| rows.span(row).len()))?,
        "indices": buffers.numbers(entries().map(|entry| entry.0))?,
        "signs": buffers.array("i8", entries().map(|entry| entry.1.to_le_bytes()))?,
    }))
}

/// Some consecutive faces as triangles.
#[derive(Default)]
struct Triangulated {
    triangles: Vec<[usize; 3]>,
    /// How many of them each face has.
    counts: Vec<usize>,
    /// How many faces have none, because their edges do not close.
    failed: usize,
}

/// Triangulates the faces, and returns how many could not be.
fn add_triangles<B: Backend>(
    complex: &Complex<B>,
    geometry: &mut Value,
    buffers: &mut Buffers,
) -> Result<usize> {
    let shapes = complex.shapes()?;
    let count = complex.count(2);
    let parts = parallel::try_map(parallel::ranges(count, 16 * count), |faces| {
        let mut part = Triangulated::default();
        let mut own = Vec::new();
        for face in faces {
            part.failed += usize::from(shapes.triangles(face, &mut own).is_err());
            part.counts.try_push(own.len())?;
            part.triangles.try_extend(own.drain(..))?;
        }
        Ok(part)
    })?;
    geometry["triangles"] =
        buffers.numbers(parts.iter().flat_map(|part| part.triangles.as_flattened()).copied())?;
    geometry["firstTriangle"] =
        buffers.offsets(parts.iter().flat_map(|part| &part.counts).copied())?;
    Ok(parts.iter().map(|part| part.failed).sum())
}

/// A part by the places of its cells among those that are `kept`, and without the others.
fn placed_part(part: &CellValues, kept: Option<&CellSet>, buffers: &mut Buffers) -> Result<Value> {
    let place =
        |cell| kept.map_or(Some(cell), |kept| kept.cells(part.dimension).binary_search(&cell).ok());
    let terms: Vec<_> =
        part.terms().filter_map(|(cell, value)| Some((place(cell)?, value))).try_vec()?;
    let values = terms.iter().take(part.values.len()).map(|term| term.1.to_le_bytes());
    Ok(json!({
        "dimension": part.dimension,
        "cells": buffers.numbers(terms.iter().map(|term| term.0))?,
        "values": buffers.array("f64", values)?,
    }))
}
