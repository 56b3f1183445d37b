//! The nodes and elements of MSH 4.1, in which an entity, and so an element, can be in several groups.

use std::collections::BTreeMap;

use crate::Result;
use crate::io::mesh::writable::Mesh;
use crate::io::text::Output;
use crate::io::text::Scalar::{F64, I32, U64};
use crate::primitives::TryGrow;

/// Consecutive elements of one type in one entity.
struct Block {
    first: usize,
    dimension: usize,
    entity: i64,
    code: i64,
}

/// Writes an entity for each set of `groups` that an element has. Nodes and elements keep their order.
pub(super) fn write(
    out: &mut Output,
    mesh: &Mesh,
    groups: &dyn Fn(usize) -> Vec<i64>,
    code: &dyn Fn(usize) -> i64,
) -> Result<()> {
    // By dimension and groups. A point is an entity of its own, so its vertex is part of the key.
    let mut entities = BTreeMap::<(usize, Vec<i64>, Option<u32>), i64>::new();
    let mut blocks = Vec::<Block>::new();
    for element in 0..mesh.cells.len() {
        let (shape, words) = mesh.cells.get(element);
        let dimension = shape.dimension();
        let fresh = entities.len() as i64 + 1;
        let key = (dimension, groups(element), (dimension == 0).then_some(words[0]));
        let entity = *entities.entry(key).or_insert(fresh);
        let code = code(element);
        if blocks.last().is_none_or(|last| last.entity != entity || last.code != code) {
            blocks.try_push(Block { first: element, dimension, entity, code })?;
        }
    }

    let points = (0..mesh.points.len()).map(|i| mesh.points.xyz(i));
    let bounds = [f64::min, f64::max].map(|extreme: fn(f64, f64) -> f64| {
        points.clone().reduce(|a, b| [0, 1, 2].map(|k| extreme(a[k], b[k]))).unwrap_or_default()
    });
    let has_groups = entities.keys().any(|key| !key.1.is_empty());
    out.text("$Entities\n");
    let count = |p: usize| entities.keys().filter(|key| key.0 == p).count() as i64;
    (0..4).fold(&mut *out, |out, p| out.whole(U64, count(p))).end();
    for ((_, groups, vertex), &tag) in &entities {
        out.whole(I32, tag);
        match vertex {
            Some(vertex) => out.reals(F64, &mesh.points.xyz(*vertex as usize)),
            None => out.reals(F64, bounds.as_flattened()),
        };
        // meshio needs a group on all entities or on none. As in version 2, 0 stands for none.
        let groups = if groups.is_empty() && has_groups { &[0] } else { &groups[..] };
        groups
            .iter()
            .fold(out.whole(U64, groups.len() as i64), |out, &group| out.whole(I32, group));
        if vertex.is_none() {
            out.whole(U64, 0);
        }
        out.end();
    }

    let nodes = mesh.points.len() as i64;
    out.end_block().text("$EndEntities\n$Nodes\n");
    out.whole(U64, 1).whole(U64, nodes).whole(U64, 1).whole(U64, nodes).end();
    out.whole(I32, blocks[0].dimension as i64)
        .whole(I32, blocks[0].entity)
        .whole(I32, 0)
        .whole(U64, nodes)
        .end();
    out.each(mesh.points.len(), |out, i| out.whole(U64, i as i64 + 1).end())?;
    mesh.write_points(out, F64)?;

    let elements = mesh.cells.len();
    out.end_block().text("$EndNodes\n$Elements\n");
    out.whole(U64, blocks.len() as i64)
        .whole(U64, elements as i64)
        .whole(U64, 1)
        .whole(U64, elements as i64)
        .end();
    mesh.each_element(out, |out, element, _, nodes| {
        if let Ok(at) = blocks.binary_search_by_key(&element, |block| block.first) {
            let Block { dimension, entity, code, .. } = blocks[at];
            let length = blocks.get(at + 1).map_or(elements, |next| next.first) - element;
            out.whole(I32, dimension as i64)
                .whole(I32, entity)
                .whole(I32, code)
                .whole(U64, length as i64)
                .end();
        }
        out.whole(U64, element as i64 + 1).wholes(U64, nodes, 1).end();
    })?;
    out.end_block().text("$EndElements\n");
    Ok(())
}
