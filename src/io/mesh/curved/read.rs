//! The extra nodes of a file's elements, on their way to the cells that they lie on.

use super::extra_nodes::{ExtraNode, ExtraNodes};
use super::face_with;
use super::types::TypeLabel;
use crate::Result;
use crate::backend::Rows;
use crate::complex::Placement;
use crate::field::{CURVED_NODES, Field, Layer, Support};
use crate::io::listed_fields::{ListedFields, split_by_dimension};
use crate::primitives::{TryCollect, TryGrow, arrays};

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
