//! Reads MSH 1, which is text with one section of nodes and one of elements.

use super::types::element_of;
use crate::Result;
use crate::io::Contents;
use crate::io::mesh::curved::types::GMSH;
use crate::io::mesh::lists::MeshLists;
use crate::io::mesh::node_numbers::Nodes;
use crate::io::text::Tokens;
use crate::primitives::TryGrow;

/// Reads what follows `$NOD`.
pub(super) fn read(mut tokens: Tokens) -> Result<Contents> {
    let mut nodes = Nodes::default();
    let count = tokens.count("the number of nodes")?;
    tokens.check_room(count, 8, "nodes")?;
    tokens.records(count, &mut nodes, |tokens, nodes| {
        nodes.numbers.push(tokens.integer("a node tag")?, tokens)?;
        (0..3).try_for_each(|_| nodes.coordinates.try_push(tokens.coordinate()?))
    })?;
    tokens.expect("$ENDNOD")?;
    tokens.expect("$ELM")?;

    let mut lists = MeshLists::with_regions();
    let count = tokens.count("the number of elements")?;
    tokens.check_room(count, 12, "elements")?;
    tokens.records(count, &mut lists, |tokens, lists| {
        tokens.integer("an element tag")?;
        let code = tokens.integer("an element type")?;
        let (element, size) = element_of(code)
            .ok_or_else(|| tokens.error(format!("the element type {code} is not supported")))?;
        let group = tokens.integer("a physical tag")?.saturating_abs();
        tokens.integer("an entity tag")?;
        if tokens.count("the number of nodes")? != size {
            return Err(tokens.error(format!("an element of type {code} must have {size} nodes")));
        }
        lists.nodes.clear();
        for _ in 0..size {
            lists.nodes.push(nodes.numbers.position(tokens.integer("a node tag")?, tokens)?);
        }
        lists.elements.curve_next(&GMSH, code, &lists.nodes)?;
        lists.elements.add(element, &lists.nodes)?;
        if group == 0 { Ok(()) } else { lists.tag_last(0, group) }
    })?;
    tokens.expect("$ENDELM")?;
    tokens.end_file(&format!("{count} elements"))?;
    lists.elements.finish(3, nodes.coordinates, lists.tags)
}
