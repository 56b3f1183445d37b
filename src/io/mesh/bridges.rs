//! Faces with a bridge to their hole: one polygon that runs along an edge in both directions.
//!
//! Such an edge would bound nothing, and make a closed surface look pinched. The face is split into
//! triangles, which have the same topology, and the bridge among their edges.

use std::sync::Arc;

use crate::complex::shapes::loops::{Loops, arrows_of, cancel};
use crate::complex::triangulate::triangulate;
use crate::field::{Field, Support};
use crate::io::listed_fields::ListedFields;
use crate::io::tags::Tags;
use crate::primitives::{TryCollect, TryGrow};
use crate::{Cells, Points, Result, Shape};

/// A triangle with a slit.
const FEWEST_CORNERS: usize = 5;

/// Splits such faces, with their labels and their `fields`, and tells how many there were.
pub(super) fn split(
    cells: &mut Cells,
    points: &Points,
    tags: &mut [Tags],
    fields: &mut ListedFields,
) -> Result<usize> {
    let may_have_one =
        |shape: Shape, size: usize| shape == Shape::Polygon && size >= FEWEST_CORNERS;
    if cells.as_uniform().is_some_and(|(shape, size, _)| !may_have_one(shape, size)) {
        return Ok(0);
    }
    let mut faces = Vec::new();
    let mut sorted = Vec::new();
    for element in 0..cells.len() {
        let (shape, ring) = cells.get(element);
        if !may_have_one(shape, ring.len()) {
            continue;
        }
        ring.clone_into(&mut sorted);
        sorted.sort_unstable();
        if sorted.windows(2).any(|pair| pair[0] == pair[1]) {
            faces.try_extend(triangles_of(ring, points).map(|triangles| (element, triangles)))?;
        }
    }
    if faces.is_empty() {
        return Ok(0);
    }

    let old = std::mem::take(cells);
    let mut sources = Vec::new();
    let mut pending = faces.iter().peekable();
    for element in 0..old.len() {
        if let Some((_, triangles)) = pending.next_if(|face| face.0 == element) {
            triangles.iter().try_for_each(|corners| cells.push(Shape::Simplex(2), corners))?;
        } else {
            let (shape, words) = old.get(element);
            cells.try_push_words(shape, words.iter().copied())?;
        }
        sources.try_extend(std::iter::repeat_n(element, cells.len() - sources.len()))?;
    }
    let first_of = |element: usize| sources.partition_point(|&source| source < element);
    for (run, _) in tags.iter_mut().flat_map(|tags| &mut tags.runs) {
        *run = first_of(run.start)..first_of(run.end);
    }
    fields.curved.renumber_elements(first_of);
    for field in &mut fields.elements {
        if field.support == Support::All {
            field.check_length(old.len(), "elements")?;
        }
        *field = inherited(field, cells, &sources)?;
    }
    Ok(faces.len())
}

/// Triangles that make up the disc of a polygon, if it has a bridge and is flat enough to have them.
fn triangles_of(ring: &[u32], points: &Points) -> Option<Vec<[usize; 3]>> {
    let mut ring: Vec<_> = ring.iter().map(|&vertex| vertex as usize).collect();
    ring.dedup();
    if ring.len() > 1 && ring.first() == ring.last() {
        ring.pop();
    }
    if ring.len() < FEWEST_CORNERS || cancel(arrows_of(&ring).collect()).len() == ring.len() {
        return None;
    }
    let mut triangles = Vec::new();
    triangulate(&Loops::polygon(&ring), Some(points), &mut triangles);
    (triangles.len() + 2 == ring.len()).then_some(triangles)
}

/// A field on `cells`, each of which has the values of its source.
fn inherited(field: &Field, cells: &Cells, sources: &[usize]) -> Result<Field> {
    if field.corners().is_none() {
        let tuple = |element: u32| Some(field.tuple_of(sources[element as usize])? as u32);
        let owners = (0..sources.len() as u32).filter(|&i| tuple(i).is_some()).try_vec()?;
        let tuples = owners.iter().filter_map(|&element| tuple(element)).try_vec()?;
        return field.pick(&tuples, Support::of_cells(owners, sources.len()));
    }
    let mut corners = Vec::new();
    let mut tuples = Vec::new();
    let mut vertices = Vec::new();
    for (element, &source) in sources.iter().enumerate() {
        let (shape, words) = cells.get(element);
        crate::complex::cells::vertex_set(shape, words, &mut vertices);
        for &vertex in &vertices {
            if let Some(tuple) = field.tuple_at(source, vertex as usize) {
                corners.try_push([element as u32, vertex])?;
                tuples.try_push(tuple as u32)?;
            }
        }
    }
    field.pick(&tuples, Support::Corners(Arc::new(corners)))
}
