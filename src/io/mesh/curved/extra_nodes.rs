//! The nodes of curved elements that are not their corners, as a reader notes them.

use smallvec::SmallVec;

use super::types::{CurvedType, TypeLabel};
use crate::primitives::TryGrow;
use crate::{Field, Result};

/// A node, and the cell of an element that it lies on.
#[derive(Clone, Copy, Debug)]
pub(super) struct ExtraNode {
    pub(super) node: u32,
    pub(super) element: u32,
    pub(super) dimension: u8,
    /// Some vertices of that cell, ascending.
    pub(super) vertices: [u32; 3],
}

/// The extra nodes of the elements so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExtraNodes {
    pub(super) nodes: Vec<ExtraNode>,
    /// The type of each element up to the last curved one.
    pub(super) types: Vec<u8>,
    /// The positions and the values, with a tuple for each of `nodes` or for those that they list.
    pub(super) fields: Vec<Field>,
}

impl ExtraNodes {
    #[cfg(feature = "mpi")]
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// Notes the extra nodes of an element, which follow its corners in `nodes`.
    pub fn add(&mut self, element: usize, kind: &CurvedType, nodes: &[usize]) -> Result<()> {
        let (corners, extra) = nodes.split_at(nodes.len() - kind.extra_nodes());
        let corners: SmallVec<[u32; 8]> = corners.iter().map(|&corner| corner as u32).collect();
        for ((dimension, vertices), &node) in kind.sites(&corners).zip(extra) {
            self.push(element, node, dimension, vertices)?;
        }
        self.set_type(element, TypeLabel::of(kind))
    }

    /// Notes a node on each edge of a polygon.
    pub fn add_polygon(&mut self, element: usize, ring: &[usize], extra: &[usize]) -> Result<()> {
        for (k, &node) in extra.iter().enumerate() {
            let ends = [k, (k + 1) % ring.len(), k].map(|corner| ring[corner] as u32);
            self.push(element, node, 1, ends)?;
        }
        self.set_type(element, TypeLabel::ANY)
    }

    fn push(
        &mut self,
        element: usize,
        node: usize,
        dimension: usize,
        mut vertices: [u32; 3],
    ) -> Result<()> {
        if dimension == 1 {
            vertices[2] = vertices[0].max(vertices[1]);
        }
        vertices.sort_unstable();
        let dimension = dimension as u8;
        self.nodes.try_push(ExtraNode {
            node: node as u32,
            element: element as u32,
            dimension,
            vertices,
        })
    }

    fn set_type(&mut self, element: usize, label: TypeLabel) -> Result<()> {
        self.types.try_resize(element, TypeLabel::LINEAR.0)?;
        self.types.try_push(label.0)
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
