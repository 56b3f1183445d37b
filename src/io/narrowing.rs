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
use crate::primitives::{TryCollect, arrays, parallel};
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

        let elements = (0..cells.len()).filter(|&element| chosen[element]).try_vec()?;
        let mut kept = arrays::with_capacity(elements.len() * size)?;
        for run in elements.chunk_by(|&a, &b| a + 1 == b) {
            kept.extend_from_slice(&words[run[0] * size..][..run.len() * size]);
        }
        let mut used = arrays::filled(false, points.len())?;
        kept.iter().for_each(|&vertex: &u32| used[vertex as usize] = true);
        // An element with a repeated corner may leave cells behind that are not in its closure.
        let collapses = |own: &[u32]| (1..size).any(|k| own[..k].contains(&own[k]));
        if size > MOST_CORNERS
            || !matching(&kept, size, |_, own| collapses(own))?.is_empty()
            || repeats_outside(words, size, &chosen, &used)?
        {
            return Ok(false);
        }

        let vertices = (0..points.len()).filter(|&vertex| used[vertex]).try_vec()?;
        // Until they are placed, the elements stand in for the cells of dimension 1.
        let mut map = CellMap::default();
        map.push_kept(&vertices, points.len())?;
        map.push_kept(&elements, cells.len())?;
        let mut numbers: Vec<u32> = arrays::zeroed(points.len())?;
        vertices.iter().zip(0..).for_each(|(&vertex, number)| numbers[vertex] = number);
        kept.iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
        let tags = tags.iter().map(|tags| tags.on_elements(&elements)).collect::<Result<_>>()?;
        self.vertices = points.pick(&vertices)?.into();
        self.body = Body::Cells(Cells::from_words(shape, size, kept), tags);
        self.fields.carry::<B>(&map)?;
        Ok(true)
    }
}

/// The corners of the elements that pass a `test` of their number and their corners.
fn matching(
    words: &[u32],
    size: usize,
    test: impl Fn(usize, &[u32]) -> bool + Sync,
) -> Result<Vec<&[u32]>> {
    let parts = parallel::try_map(parallel::ranges(words.len() / size, words.len()), |range| {
        let elements = words[range.start * size..].chunks_exact(size).zip(range);
        elements.filter(|&(corners, k)| test(k, corners)).map(|element| element.0).try_vec()
    })?;
    arrays::concatenated(parts)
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
        matching(words, size, |element, corners| {
            chosen[element] == side && corners.iter().all(|&vertex| marked[vertex as usize])
        })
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
