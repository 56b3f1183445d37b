//! The structured data sets of VTK's XML formats.

use rustc_hash::FxHashMap;

use super::document::Tag;
use super::grid::{GHOSTS, Grid};
use super::legacy_grid::{direction, extent, vector};
use super::piece::Piece;
use super::xml_piece::{Reader, field};
use crate::field::Field;
use crate::io::listed_fields::ListedFields;
use crate::io::mesh::transform::Transform;
use crate::io::text::{Tokens, quoted};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::{Cells, Result};

pub(super) const KINDS: [&str; 3] = ["ImageData", "RectilinearGrid", "StructuredGrid"];

impl Reader<'_> {
    /// The grid of the piece, and its coordinates. With the `earlier` points, it may give `limit` cells.
    pub(super) fn grid(&self, earlier: usize, limit: usize) -> Result<(Grid, Vec<f64>)> {
        let whole = &self.document.data_set;
        let fault = |cause: String| self.document.error(self.tag.offset, cause);
        let grid = self.numbers(self.tag, "Extent", extent)?;
        let grid = grid.or(self.numbers(whole, "WholeExtent", extent)?);
        let grid = grid.ok_or_else(|| fault("the piece has no `Extent`".into()))?;
        if grid.points() == 0 {
            return Ok((grid, Vec::new()));
        }
        if self.document.root.has("type", "StructuredGrid") {
            return Ok((grid, self.points(grid.points())?));
        }
        if grid.check_size(earlier, false, limit).is_err() {
            grid.check_size(earlier, self.backs(&grid)?, limit).map_err(fault)?;
        }
        let coordinates = if self.document.root.has("type", "ImageData") {
            grid.uniform(&self.frame()?)
        } else {
            let axes = self.members.iter().filter(|array| array.parent == "coordinates").take(4);
            let axes =
                axes.map(|array| self.arrays.coordinates(array)).collect::<Result<Vec<_>>>()?;
            let axes =
                axes.try_into().map_err(|_| fault("`Coordinates` must hold three arrays".into()));
            grid.rectilinear(&axes?)
        };
        Ok((
            grid,
            coordinates.map_err(|error| error.placed(&self.document.place(self.tag.offset)))?,
        ))
    }

    /// What takes the indices of image data to its points.
    pub(super) fn frame(&self) -> Result<Transform> {
        let whole = &self.document.data_set;
        let origin = self.numbers(whole, "Origin", vector)?.unwrap_or_default();
        let spacing = self.numbers(whole, "Spacing", vector)?.unwrap_or([1.0; 3]);
        let axes = self.numbers(whole, "Direction", direction)?.unwrap_or(Transform::IDENTITY.axes);
        Ok(Transform { axes, origin }.scaled(spacing))
    }

    /// An attribute that holds several numbers, if the element has it.
    pub(super) fn numbers<T>(
        &self,
        tag: &Tag,
        attribute: &str,
        read: fn(&mut Tokens) -> Result<T>,
    ) -> Result<Option<T>> {
        let parse = |text: &str| {
            read(&mut Tokens::new(text.as_bytes()).free()).map_err(|_| {
                let cause =
                    format!("`{attribute}` lacks numbers: it is {}", quoted(text.as_bytes()));
                self.document.error(tag.offset, cause)
            })
        };
        tag.get(attribute).map(parse).transpose()
    }

    /// The array of points or of cells with this name, or with the empty name the first.
    pub(super) fn array(&self, grid: &Grid, on_cells: bool, name: &str) -> Result<Option<Field>> {
        let (list, count, items) = if on_cells {
            ("celldata", grid.cells(), "cells")
        } else {
            ("pointdata", grid.points(), "points")
        };
        let Some(array) = self.find(list, name) else { return Ok(None) };
        let field =
            field(self.document, self.arrays, array, array.get("Name").unwrap_or(""), count)?;
        let checked = field.iter().try_for_each(|field| field.check_length(count, items));
        checked.map(|()| field).map_err(|cause| self.document.error(array.offset, cause))
    }

    /// Whether there is an array with a value for each point or cell.
    fn backs(&self, grid: &Grid) -> Result<bool> {
        Ok(self.array(grid, false, "")?.is_some() || self.array(grid, true, "")?.is_some())
    }

    /// Adds the cells that are not hidden, and tells how many are.
    pub(super) fn grid_cells(&self, grid: &Grid, piece: &mut Piece) -> Result<usize> {
        let ghosts = [self.array(grid, false, GHOSTS)?, self.array(grid, true, GHOSTS)?];
        let hidden = grid.add_to(piece, ghosts.each_ref().map(Option::as_ref));
        hidden.map_err(|cause| cause.placed(|fault| self.document.error(self.tag.offset, fault)))
    }
}

/// Makes one point of those that have the same indices in several `grids`, whose points follow each other.
pub(super) fn join(
    grids: &[Grid],
    cells: &mut Cells,
    coordinates: &mut Vec<f64>,
    fields: &mut ListedFields,
) -> Result<()> {
    let mut vertices = FxHashMap::default();
    vertices.try_reserve(coordinates.len() / 3)?;
    let mut numbers = arrays::with_capacity(coordinates.len() / 3)?;
    let mut kept = Vec::new();
    for indices in grids.iter().flat_map(|grid| (0..grid.points()).map(|point| grid.indices(point)))
    {
        let vertex = *vertices.entry(indices).or_insert(kept.len() as u32);
        if vertex as usize == kept.len() {
            kept.try_push(numbers.len() as u32)?;
        }
        numbers.push(vertex);
    }
    *coordinates =
        kept.iter().flat_map(|&node| &coordinates[3 * node as usize..][..3]).copied().try_vec()?;
    cells.for_each_vertex_mut(|corner| *corner = numbers[*corner as usize]);
    fields.keep_nodes(&kept, &numbers)
}
