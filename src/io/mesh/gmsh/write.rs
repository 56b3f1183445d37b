//! Writes MSH 2.2, the version that most programs read. The first array of labels is the physical groups.

use std::collections::{BTreeMap, BTreeSet};

use super::types::code_of;
use crate::io::mesh::elements::Element;
use crate::io::mesh::writable::Mesh;
use crate::io::regions::Labels;
use crate::io::text::Scalar::{F64, I32};
use crate::io::text::{Endian, Output};
use crate::{Error, Result};

pub(crate) fn write(out: &mut Output, mesh: &Mesh, binary: bool) -> Result<()> {
    let labels = mesh.regions.arrays.first();

    let (groups, unlabelled) = labels.map_or((BTreeMap::new(), 1), physical_groups);
    // An element is listed once for each of its groups.
    let ids = |element: usize| labels.map_or(&[][..], |labels| mesh.labels(labels, element));
    let entries = |element: usize| ids(element).len().max(1);
    let count: usize = (0..mesh.cells.len()).map(entries).sum();
    if count.max(mesh.points.len()) > i32::MAX as usize {
        return Err(Error::limit("MSH 2.2 holds fewer than 2^31 nodes and elements"));
    }

    out.binary = binary.then_some(Endian::Little);
    out.text(if binary { "$MeshFormat\n2.2 1 8\n\x01\0\0\0\n" } else { "$MeshFormat\n2.2 0 8\n" })
        .text("$EndMeshFormat\n");
    let line = |(&(p, _), (tag, name)): (&(usize, i64), &(i64, Option<String>))| {
        Some(format!("{p} {tag} \"{}\"\n", name.as_ref()?))
    };
    let names: Vec<_> = groups.iter().filter_map(line).collect();
    if !names.is_empty() {
        out.text(&format!(
            "$PhysicalNames\n{}\n{}$EndPhysicalNames\n",
            names.len(),
            names.concat()
        ));
    }
    out.text(&format!("$Nodes\n{}\n", mesh.points.len()));
    mesh.each_point(out, |out, i, point| out.whole(I32, i as i64 + 1).reals(F64, &point).end())?;
    out.end_block().text(&format!("$EndNodes\n$Elements\n{count}\n"));

    let code = |element: usize| {
        let (shape, words) = mesh.cells.get(element);
        mesh.curved_type(element)
            .or_else(|| Element::of(shape, words.len()).and_then(code_of))
            .expect("the mesh holds only what the format can")
    };
    out.each_with_total(mesh.cells.len(), entries, |out, element, before| {
        let kind = code(element);
        if binary && (element == 0 || code(element - 1) != kind) {
            let run = (element..mesh.cells.len()).take_while(|&next| code(next) == kind);
            let length: usize = run.map(entries).sum();
            out.whole(I32, kind).whole(I32, length as i64).whole(I32, 2);
        }
        mesh.with_nodes(element, |shape, nodes| {
            let ids = ids(element);
            for k in 0..ids.len().max(1) {
                let group = ids.get(k).map_or(0, |pair| groups[&(shape.dimension(), pair.1)].0);
                out.whole(I32, (before + k + 1) as i64);
                if !binary {
                    out.whole(I32, kind).whole(I32, 2);
                }
                // Gmsh gives a group to a whole entity, so each group has one of its own.
                let entity = if group == 0 { unlabelled } else { group };
                out.whole(I32, group).whole(I32, entity).wholes(I32, nodes, 1).end();
            }
        })
    })?;
    out.end_block().text("$EndElements\n");
    super::write_data::write(out, mesh, &entries)
}

/// The tag and the name of each group, by dimension and label.
type Groups = BTreeMap<(usize, i64), (i64, Option<String>)>;

/// The groups of an array of labels, and a tag that is free.
///
/// A tag is a positive 32-bit integer. Any other label gets a free one, and its number as its name.
fn physical_groups(labels: &Labels) -> (Groups, i64) {
    let used = labels.used();
    let taken: BTreeSet<_> = used.iter().map(|key| key.1).collect();
    let mut free = (1..).filter(|tag| !taken.contains(tag));
    let mut groups = BTreeMap::new();
    for &(p, id) in &used {
        let name = labels
            .names
            .get(&(p, id))
            .map(|name| name.replace(|letter: char| letter.is_control() || letter == '"', "_"));
        let fits = (1..=i32::MAX.into()).contains(&id);
        groups.insert(
            (p, id),
            if fits {
                (id, name)
            } else {
                (free.next().unwrap_or(0), name.or(Some(id.to_string())))
            },
        );
    }
    (groups, free.next().unwrap_or(0))
}
