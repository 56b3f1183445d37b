//! Fields as a reader finds them: on the nodes and elements of a file, before those are cells.

use std::sync::Arc;

use super::mesh::curved::ExtraNodes;
use super::regions::is_usual_for_materials;
use crate::Result;
use crate::complex::Placement;
use crate::field::{Field, Fields, Kind, Layer, Support, quoted_name};
use crate::primitives::{TryCollect, TryGrow};

/// The fields of a file. Their dimension means nothing yet, and their "cells" are nodes or elements.
#[derive(Clone, Debug, Default)]
pub(crate) struct ListedFields {
    pub nodes: Vec<Field>,
    pub elements: Vec<Field>,
    pub curved: ExtraNodes,
    /// Those that need no placing, and what was passed over.
    pub placed: Fields,
}

impl ListedFields {
    /// All that there is, as a warning names it.
    #[cfg(feature = "mpi")]
    pub fn descriptions(&self) -> Vec<String> {
        let listed = self.nodes.iter().chain(&self.elements).map(Field::description);
        let curved = (!self.curved.is_empty()).then(|| "the extra nodes of curved cells".into());
        listed.chain(self.placed.descriptions()).chain(curved).collect()
    }

    /// Adds a field with a tuple for each node, or for those that it lists.
    pub fn on_nodes(&mut self, field: Field) {
        self.nodes.push(Field { dimension: 0, ..field });
    }

    /// Adds a field with a tuple for each element, for those that it lists, or for corners, each of
    /// which is an element and a node.
    pub fn on_elements(&mut self, field: Field) {
        self.elements.push(field);
    }

    /// Adds values of the whole data set.
    pub fn on_whole(&mut self, field: Field) {
        self.placed.all.push(Field { layer: Layer::Whole, ..field });
    }

    /// Notes data that no field can hold, to be named when the model is written.
    pub fn pass_over(&mut self, name: &str) {
        self.placed.lose(quoted_name(name));
    }

    /// Leaves the fields on only the `kept` nodes, which ascend; `numbers` has the new number of each of those.
    pub fn keep_nodes(&mut self, kept: &[u32], numbers: &[u32]) -> Result<()> {
        let image = |node: u32| {
            let number = *numbers.get(node as usize)?;
            (kept.get(number as usize) == Some(&node)).then_some(number)
        };
        for field in &mut self.nodes {
            field.check(&|_| numbers.len())?;
            let node = |tuple: u32| image(field.support.cell(tuple as usize) as u32);
            let tuples =
                (0..field.len() as u32).filter(|&tuple| node(tuple).is_some()).try_vec()?;
            let vertices = tuples.iter().filter_map(|&tuple| node(tuple)).try_vec()?;
            *field = field.pick(&tuples, Support::of_cells(vertices, kept.len()))?;
        }
        for field in &mut self.elements {
            let Support::Corners(corners) = &field.support else { continue };
            let corner = |tuple: u32| {
                let [element, node] = corners[tuple as usize];
                Some([element, image(node)?])
            };
            let tuples =
                (0..field.len() as u32).filter(|&tuple| corner(tuple).is_some()).try_vec()?;
            if tuples.len() < field.len() {
                self.placed
                    .lose(format!("{} at the extra nodes of curved cells", field.description()));
            }
            let corners = tuples.iter().filter_map(|&tuple| corner(tuple)).try_vec()?;
            *field = field.pick(&tuples, Support::Corners(Arc::new(corners)))?;
        }
        Ok(())
    }

    /// The fields on the cells that the `elements` of the file became, of which there are `counts`.
    pub fn place(self, elements: usize, placement: &Placement, counts: &[usize]) -> Result<Fields> {
        let mut fields = self.placed;
        let placed = std::mem::take(&mut fields.all);
        for mut field in self.nodes {
            field.check(&|_| counts[0])?;
            if field.len() == counts[0] {
                field.support = Support::All;
            }
            fields.all.push(field);
        }
        for field in self.elements {
            if field.support == Support::All {
                field.check_length(elements, "elements")?;
            }
            split_by_dimension(
                labelled(field),
                &|element| placement.get(element),
                counts,
                &mut fields.all,
            )?;
        }
        fields.all.extend(placed);
        fields.all.retain(|field| !field.is_empty());
        fields.rename_repeats();
        Ok(fields)
    }
}

/// Whole numbers under a name such as `material` are labels, whatever their type.
fn labelled(field: Field) -> Field {
    let is_label = field.kind == Kind::Plain
        && field.components == 1
        && is_usual_for_materials(&field.name)
        && (0..field.len()).all(|i| field.values.real(i).fract() == 0.0);
    if is_label { field.with_kind(Kind::Label) } else { field }
}

/// Adds to `parts` a field for each dimension. `locate` gives the dimension and the number of the
/// cell of each item; of items that are one cell, the first counts.
pub(super) fn split_by_dimension(
    field: Field,
    locate: &dyn Fn(usize) -> Option<(usize, usize)>,
    counts: &[usize],
    parts: &mut Vec<Field>,
) -> Result<()> {
    let in_dimension = |field: Field, dimension: usize| {
        let is_on_vertices = dimension == 0 && field.layer == Layer::Cells;
        let layer = if is_on_vertices { Layer::VertexElements } else { field.layer };
        Field { dimension, layer, ..field }
    };
    let top = counts.len() - 1;
    let is_unmoved = |element: usize| locate(element) == Some((top, element));
    if field.support == Support::All
        && field.len() == counts[top]
        && (0..field.len()).all(is_unmoved)
    {
        parts.push(in_dimension(field, top));
        return Ok(());
    }
    let mut tuples = vec![Vec::new(); counts.len()];
    let mut cells = vec![Vec::new(); counts.len()];
    for tuple in 0..field.len() {
        if let Some((p, cell)) = locate(field.support.cell(tuple)) {
            tuples[p].try_push(tuple as u32)?;
            cells[p].try_push(cell as u32)?;
        }
    }
    for (p, (tuples, cells)) in tuples.into_iter().zip(cells).enumerate().rev() {
        let part = in_dimension(field.pick(&tuples, Support::All)?, p);
        parts.push(if let Support::Corners(corners) = &field.support {
            let keys =
                tuples.iter().zip(cells).map(|(&tuple, cell)| [cell, corners[tuple as usize][1]]);
            part.sorted_by(keys.try_vec()?, "corners", Support::Corners)?
        } else {
            let part = part.sorted_by(cells, "cells", Support::Cells)?;
            if part.len() == counts[p] { Field { support: Support::All, ..part } } else { part }
        });
    }
    Ok(())
}
