//! The extra nodes of a file's elements, on their way to the cells that they lie on.

use smallvec::SmallVec;

use super::face_with;
use super::types::{CurvedType, TypeLabel};
use crate::Result;
use crate::backend::Rows;
use crate::complex::Placement;
use crate::field::{CURVED_NODES, Field, Layer, Support};
use crate::io::listed_fields::{ListedFields, split_by_dimension};
use crate::primitives::{TryCollect, TryGrow, arrays};

/// A node, and the cell of an element that it lies on.
#[derive(Clone, Copy, Debug)]
struct ExtraNode {
    node: u32,
    element: u32,
    dimension: u8,
    /// Some vertices of that cell, ascending.
    vertices: [u32; 3],
}

/// The extra nodes of the elements so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExtraNodes {
    nodes: Vec<ExtraNode>,
    /// The type of each element up to the last curved one.
    types: Vec<u8>,
    /// The positions and the values, with a tuple for each of `nodes` or for those that they list.
    fields: Vec<Field>,
}

impl ExtraNodes {
    /// Notes the extra nodes of an element, which follow its corners in `nodes`.
    pub fn add(&mut self, element: usize, kind: &CurvedType, nodes: &[usize]) {
        let (corners, extra) = nodes.split_at(nodes.len() - kind.extra_nodes());
        let corners: SmallVec<[u32; 8]> = corners.iter().map(|&corner| corner as u32).collect();
        for ((dimension, vertices), &node) in kind.sites(&corners).zip(extra) {
            self.push(element, node, dimension, vertices);
        }
        self.set_type(element, TypeLabel::of(kind));
    }

    /// Notes a node on each edge of a polygon.
    pub fn add_polygon(&mut self, element: usize, ring: &[usize], extra: &[usize]) {
        for (k, &node) in extra.iter().enumerate() {
            let ends = [k, (k + 1) % ring.len(), k].map(|corner| ring[corner] as u32);
            self.push(element, node, 1, ends);
        }
        self.set_type(element, TypeLabel::ANY);
    }

    fn push(&mut self, element: usize, node: usize, dimension: usize, mut vertices: [u32; 3]) {
        if dimension == 1 {
            vertices[2] = vertices[0].max(vertices[1]);
        }
        vertices.sort_unstable();
        let dimension = dimension as u8;
        self.nodes.push(ExtraNode {
            node: node as u32,
            element: element as u32,
            dimension,
            vertices,
        });
    }

    fn set_type(&mut self, element: usize, label: TypeLabel) {
        self.types.resize(element, TypeLabel::LINEAR.0);
        self.types.push(label.0);
    }

    /// Gives each element its `new` number.
    pub fn renumber_elements(&mut self, new: impl Fn(usize) -> usize) {
        self.nodes.iter_mut().for_each(|node| node.element = new(node.element as usize) as u32);
    }

    /// Adds those of the elements that follow the first `elements`.
    pub fn append(&mut self, later: Self, elements: usize) -> Result<()> {
        if later.types.is_empty() {
            return Ok(());
        }
        self.types.try_resize(elements, TypeLabel::LINEAR.0)?;
        self.types.try_extend(later.types)?;
        let moved = |node: ExtraNode| ExtraNode { element: node.element + elements as u32, ..node };
        self.nodes.try_extend(later.nodes.into_iter().map(moved))
    }
}

impl ListedFields {
    /// Takes the positions and values of the extra nodes of a file with so many `elements`, before
    /// the `inner` nodes leave the `coordinates`, and the others get their new `numbers`.
    pub fn take_extra_nodes(
        &mut self,
        elements: usize,
        dimension: usize,
        coordinates: &[f64],
        inner: &[bool],
        numbers: &[u32],
    ) -> Result<()> {
        let curved = &mut self.curved;
        // Each element round an edge lists its node.
        let mut sites = arrays::filled(None, inner.len())?;
        curved.nodes.retain(|extra| {
            let site = Some((extra.dimension, extra.vertices));
            std::mem::replace(&mut sites[extra.node as usize], site) != site
        });
        if inner.iter().zip(&sites).any(|(&is_inner, site)| is_inner && site.is_none()) {
            self.placed.lose(CURVED_NODES.into());
        }
        if curved.nodes.is_empty() {
            return Ok(());
        }
        for extra in &mut curved.nodes {
            extra.vertices = extra.vertices.map(|corner| numbers[corner as usize]);
        }

        let node = |k: u32| curved.nodes[k as usize].node as usize;
        let all = 0..curved.nodes.len() as u32;
        let positions = all.clone().flat_map(|k| &coordinates[node(k) * dimension..][..dimension]);
        let positions = Field::new("", 0, dimension, positions.copied().try_vec()?)?;
        curved.fields.push(Field { layer: Layer::NodePositions, ..positions });
        for field in &self.nodes {
            let tuple = |k: u32| field.tuple_of(node(k)).map(|tuple| tuple as u32);
            let valued = all.clone().filter(|&k| tuple(k).is_some()).try_vec()?;
            let tuples = valued.iter().filter_map(|&k| tuple(k)).try_vec()?;
            let values = field.pick(&tuples, Support::of_cells(valued, all.len()))?;
            curved.fields.push(Field { layer: Layer::NodeValues, ..values });
        }
        let mut types = std::mem::take(&mut curved.types);
        types.try_resize(elements, TypeLabel::LINEAR.0)?;
        self.elements.push(Field { layer: Layer::ElementTypes, ..Field::new("", 0, 1, types)? });
        Ok(())
    }

    /// Moves the extra nodes to the cells that they lie on.
    pub fn place_extra_nodes(&mut self, placement: &Placement, facets: &[Rows<i8>]) -> Result<()> {
        let ExtraNodes { nodes, fields, .. } = std::mem::take(&mut self.curved);
        let counts: Vec<_> = facets.iter().map(Rows::len).collect();
        let cells = arrays::tabulate(nodes.len(), |k| {
            let ExtraNode { element, dimension, vertices, .. } = nodes[k];
            // The edge may have collapsed.
            let cell = placement.get(element as usize).filter(|_| vertices[0] != vertices[2])?;
            face_with(facets, cell, dimension.into(), &vertices).map(|cell| cell as u32)
        })?;
        let locate = |k: usize| Some((nodes[k].dimension.into(), cells[k]? as usize));
        for field in fields {
            split_by_dimension(field, &locate, &counts, &mut self.placed.all)?;
        }
        Ok(())
    }
}
