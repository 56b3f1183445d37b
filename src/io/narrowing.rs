//! The elements of some regions, picked before any complex is built.
//!
//! Where all elements are alike, the complex of those in a region is the subcomplex that
//! [`Model::select`](super::Model::select) gives, with the same numbers and signs: both keep the order
//! of elements and vertices, and all else follows from that. So the rest need never be built.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::contents::Body;
use super::listed_fields::ListedFields;
use super::operations::cells_of_region;
use super::tags::Tags;
use super::{Contents, Regions};
use crate::complex::Placement;
use crate::field::{Field, Fields};
use crate::primitives::{TryCollect, arrays};
use crate::{Backend, CellMap, Cells, Result, Shape};

/// The corners of an element are compared in pairs.
const MOST_CORNERS: usize = 16;

impl Contents {
    /// Leaves only the elements of these `regions` and their vertices, and tells whether it could.
    /// It cannot if the elements differ in shape, are curved, collapse, or repeat across the edge
    /// of a region.
    pub(crate) fn narrow_to<B: Backend>(&mut self, regions: &[String]) -> Result<bool> {
        let (Body::Cells(cells, tags), Some(points)) = (&self.body, &self.vertices.points) else {
            return Ok(false);
        };
        let Some((shape, size, words)) = cells.as_uniform() else { return Ok(false) };
        let top = shape.dimension();
        let is_curved = self.fields.elements.iter().any(|field| !field.is_shown());
        if top < 2 || shape == Shape::Polyhedron || is_curved || self.vertex_labels.is_some() {
            return Ok(false);
        }

        let mut counts = vec![0; top + 1];
        counts[0] = points.len();
        counts[top] = cells.len();
        let placement = Placement::unchanged(top, cells.len());
        let labels = Regions::place(tags.clone(), &placement)?;
        // What is wrong with a field or a region is said where the whole is built.
        let Ok(fields) = self.fields.clone().place(cells.len(), &placement, &counts) else {
            return Ok(false);
        };
        let mut chosen = arrays::filled(false, cells.len())?;
        for region in regions {
            let Ok(set) = cells_of_region(&labels, &fields, region) else { return Ok(false) };
            set.cells(top).iter().for_each(|&element| chosen[element] = true);
        }
        drop((labels, fields));

        let corners = |element: usize| &words[element * size..][..size];
        let elements = (0..cells.len()).filter(|&element| chosen[element]).try_vec()?;
        let mut used = arrays::filled(false, points.len())?;
        for &element in &elements {
            let own = corners(element);
            // An element with a repeated corner may leave cells behind that are not in its closure.
            if size > MOST_CORNERS || (1..size).any(|k| own[..k].contains(&own[k])) {
                return Ok(false);
            }
            own.iter().for_each(|&vertex| used[vertex as usize] = true);
        }
        if repeats_outside(words, size, &chosen, &used)? {
            return Ok(false);
        }

        let vertices = (0..points.len()).filter(|&vertex| used[vertex]).try_vec()?;
        // Until they are placed, the elements stand in for the cells of dimension 1.
        let mut map = CellMap::default();
        map.push_kept(&vertices, points.len())?;
        map.push_kept(&elements, cells.len())?;
        let mut kept = arrays::with_capacity(elements.len() * size)?;
        for &element in &elements {
            let number = |&vertex: &u32| map.get(0, vertex as usize).map_or(0, |new| new.0 as u32);
            kept.extend(corners(element).iter().map(number));
        }
        let tags = tags.iter().map(|tags| tags.on_elements(&elements)).collect::<Result<_>>()?;
        self.vertices = points.pick(&vertices)?.into();
        self.body = Body::Cells(Cells::from_words(shape, size, kept), tags);
        self.fields.carry::<B>(&map)?;
        Ok(true)
    }
}

/// Whether an element that is not `chosen` has the vertices of one that is. Those are all `used`.
fn repeats_outside(words: &[u32], size: usize, chosen: &[bool], used: &[bool]) -> Result<bool> {
    let vertex_set = |corners: &[u32]| {
        let mut set = SmallVec::<[u32; 8]>::from_slice(corners);
        set.sort_unstable();
        set.dedup();
        set
    };
    let within = |side: bool, marked: &[bool]| {
        let elements = words.chunks_exact(size).zip(chosen).filter(|element| *element.1 == side);
        let is_marked = |corners: &&[u32]| corners.iter().all(|&vertex| marked[vertex as usize]);
        elements.map(|element| element.0).filter(is_marked).try_vec()
    };
    let suspects = within(false, used)?;
    if suspects.is_empty() {
        return Ok(false);
    }
    let mut touched = arrays::filled(false, used.len())?;
    suspects.iter().copied().flatten().for_each(|&vertex| touched[vertex as usize] = true);
    let suspects: FxHashSet<_> = suspects.into_iter().map(vertex_set).collect();
    Ok(within(true, &touched)?.into_iter().any(|corners| suspects.contains(&vertex_set(corners))))
}

impl Tags {
    /// The labels of only these ascending `elements`, which are numbered anew.
    fn on_elements(&self, elements: &[usize]) -> Result<Self> {
        let mut kept =
            Self { names: self.names.clone(), scalar: self.scalar, ..Self::new(&self.array) };
        // Runs mostly follow each other, so each search starts where the last one ended.
        let mut at = 0;
        let mut rank = |element: usize| {
            let is_there = |at: usize| {
                elements.get(at).is_none_or(|&next| next >= element)
                    && (at == 0 || elements[at - 1] < element)
            };
            let near = (at..=elements.len().min(at + 1)).find(|&at| is_there(at));
            at = near.unwrap_or_else(|| elements.partition_point(|&other| other < element));
            at
        };
        for (run, id) in &self.runs {
            kept.tag(rank(run.start)..rank(run.end), *id)?;
        }
        Ok(kept)
    }
}

impl ListedFields {
    /// Takes the fields across a `map` whose dimension 0 is the nodes, and 1 the elements.
    fn carry<B: Backend>(&mut self, map: &CellMap) -> Result<()> {
        for (dimension, list) in [&mut self.nodes, &mut self.elements].into_iter().enumerate() {
            let mut fields = Fields::new();
            fields.all.extend(list.drain(..).map(|field| Field { dimension, ..field }));
            *list = fields.carry_in(map, B::default())?.all;
        }
        Ok(())
    }
}
