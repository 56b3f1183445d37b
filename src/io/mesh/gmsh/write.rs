//! Writes MSH 2.2, the version that most programs read. The first array of labels is the physical groups.
//! It is 4.1 where an element would be listed for each of its groups, or where elements of several
//! types have values, which meshio cannot read from 2.2.

use std::collections::{BTreeMap, BTreeSet};

use super::types::code_of;
use crate::io::label_array::LabelArray;
use crate::io::mesh::elements::Element;
use crate::io::mesh::writable::Mesh;
use crate::io::text::Scalar::{F64, I32};
use crate::io::text::{Endian, Output};
use crate::{Error, Result};

pub(crate) fn write(out: &mut Output, mesh: &Mesh, binary: bool) -> Result<()> {
    let labels = mesh.regions.arrays.first();

    let (groups, unlabelled) = labels.map_or((BTreeMap::new(), 1), physical_groups);
    let ids = |element: usize| labels.map_or(&[][..], |labels| mesh.labels(labels, element));
    let count = mesh.cells.len();
    let has_overlap = labels.is_some() && (0..count).any(|element| ids(element).len() > 1);
    let has_mixed_values =
        !mesh.columns.elements.is_empty() && count > 0 && mesh.cells.as_uniform().is_none();
    let in_blocks = has_overlap || has_mixed_values;
    if count.max(mesh.points.len()) > i32::MAX as usize {
        return Err(Error::limit("MSH holds fewer than 2^31 nodes and elements"));
    }

    out.binary = binary.then_some(Endian::Little);
    out.text(if in_blocks { "$MeshFormat\n4.1" } else { "$MeshFormat\n2.2" })
        .text(if binary { " 1 8\n\x01\0\0\0\n" } else { " 0 8\n" })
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
    let code = |element: usize| {
        let (shape, words) = mesh.cells.get(element);
        mesh.curved_type(element)
            .or_else(|| Element::of(shape, words.len()).and_then(code_of))
            .expect("the mesh holds only what the format can")
    };
    let tags = |element: usize| {
        let p = mesh.cells.get(element).0.dimension();
        let groups = &groups;
        ids(element).iter().map(move |pair| groups[&(p, pair.1)].0)
    };
    if in_blocks {
        super::write_blocks::write(out, mesh, &|element| tags(element).collect(), &code)?;
        return super::write_data::write(out, mesh);
    }
    out.text(&format!("$Nodes\n{}\n", mesh.points.len()));
    mesh.each_point(out, |out, i, point| out.whole(I32, i as i64 + 1).reals(F64, &point).end())?;
    out.end_block().text(&format!("$EndNodes\n$Elements\n{count}\n"));

    mesh.each_element(out, |out, element, _, nodes| {
        let kind = code(element);
        if binary && (element == 0 || code(element - 1) != kind) {
            let run = (element..count).take_while(|&next| code(next) == kind);
            out.whole(I32, kind).whole(I32, run.count() as i64).whole(I32, 2);
        }
        out.whole(I32, element as i64 + 1);
        if !binary {
            out.whole(I32, kind).whole(I32, 2);
        }
        // Gmsh gives a group to a whole entity, so each group has one of its own.
        let group = tags(element).next();
        out.whole(I32, group.unwrap_or(0)).whole(I32, group.unwrap_or(unlabelled));
        out.wholes(I32, nodes, 1).end();
    })?;
    out.end_block().text("$EndElements\n");
    super::write_data::write(out, mesh)
}

/// The tag and the name of each group, by dimension and label.
type Groups = BTreeMap<(usize, i64), (i64, Option<String>)>;

/// The groups of an array of labels, and a tag that is free.
///
/// A tag is a positive 32-bit integer. Any other label gets a free one, and its number as its name.
fn physical_groups(labels: &LabelArray) -> (Groups, i64) {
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
