//! Writes a Medit mesh, with a section for each shape, and its fields in a file of solutions beside it.

use std::path::Path;

use super::REFERENCES;
use super::keywords::{DIMENSION, END, SECTIONS, SOLUTIONS, VERTICES};
use super::solutions::{NAMES, companion, sizes};
use crate::field::{Field, Site, quoted_name};
use crate::io::mesh::components::{names_comment, word_for};
use crate::io::mesh::elements::Element;
use crate::io::mesh::writable::Mesh;
use crate::io::text::Scalar::{F64, I32, I64};
use crate::io::text::{Endian, Output};
use crate::io::{Format, Written, write_whole};
use crate::primitives::{TryCollect, TryGrow};
use crate::{Error, Result};

pub(crate) fn holds(field: &Field) -> bool {
    matches!(field.site(), Site::Points | Site::Elements(_))
}

/// `path` is the name of the file that `out` fills.
pub(crate) fn write(
    out: &mut Output,
    mesh: &Mesh,
    path: &Path,
    binary: bool,
    written: &mut Written,
) -> Result<()> {
    if mesh.points.len().max(mesh.cells.len()) > i32::MAX as usize {
        return Err(Error::limit("Medit holds fewer than 2^31 vertices and elements"));
    }
    let dimension = mesh.points.dimension().max(2);
    let is_reference = |field: &&Field| {
        field.name() == REFERENCES && field.as_slice::<i32>().is_some() && field.components() == 1
    };
    let references = mesh.columns.points.iter().find(is_reference).and_then(Field::as_slice::<i32>);
    let mut file = Sections::open(out, binary, dimension);
    file.start(
        out,
        "Vertices",
        VERTICES,
        mesh.points.len(),
        (8 * dimension + 4) * mesh.points.len(),
    );
    mesh.each_point(out, |out, i, point| {
        out.reals(F64, &point[..dimension])
            .whole(I32, references.map_or(0, |it| it[i].into()))
            .end();
    })?;

    let labels = mesh.regions.arrays.first();
    written.left_out(Format::Medit, mesh.regions.arrays.iter().skip(1).map(|it| it.array.as_str()));
    if let Some(labels) = labels {
        let is_plain = |pairs: &Vec<(u32, i64)>| {
            pairs.is_sorted_by(|a, b| a.0 < b.0)
                && pairs.iter().all(|it| i32::try_from(it.1).is_ok())
        };
        let array = quoted_name(&labels.array);
        if !labels.names.is_empty() {
            written.leave_out(format!("the names of the labels {array}"));
        }
        if !labels.pairs.values().all(is_plain) {
            written.leave_out(format!("the labels {array} but for one of 32 bits on each element"));
        }
    }
    let label = |element: usize| {
        let &(_, id) = mesh.labels(labels?, element).first()?;
        i32::try_from(id).ok()
    };
    let by_shape = by_shape(mesh)?;
    for (kind, size, elements) in &by_shape {
        let section = SECTIONS.iter().find(|it| it.2 == *kind && it.3 == *size);
        let Some(&(keyword, code, ..)) = section else { continue };
        file.start(out, keyword, code, elements.len(), 4 * (size + 1) * elements.len());
        out.each(elements.len(), |out, i| {
            let element = elements[i] as usize;
            mesh.with_nodes(element, |_, nodes| _ = out.wholes(I32, nodes, 1));
            out.whole(I32, label(element).unwrap_or(0).into()).end();
        })?;
    }
    file.close(out);

    let mut fits = |field: &&Field| {
        let fits = sizes(dimension).contains(&field.components());
        if !fits {
            written.leave_out(field.description());
        }
        fits
    };
    let on_points: Vec<_> =
        mesh.columns.points.iter().filter(|it| !is_reference(it)).filter(&mut fits).collect();
    let on_elements: Vec<_> = mesh.columns.elements.iter().filter(fits).collect();
    let mut solutions =
        vec![(Element::Vertex, (0..mesh.points.len() as u32).try_vec()?, on_points)];
    // The solutions of a shape run along its elements of all orders.
    for orders in by_shape.chunk_by(|a, b| a.0 == b.0) {
        let kind = orders[0].0;
        let elements = orders.iter().flat_map(|group| &group.2).copied().try_vec()?;
        let p = kind.shape().dimension();
        let is_on_them = |field: &&Field| mesh.columns.dimensions(field.name()) >> p & 1 == 1;
        solutions.push((kind, elements, on_elements.iter().copied().filter(is_on_them).collect()));
    }
    solutions.retain(|section| !section.2.is_empty());
    match (companion(path), &solutions[..]) {
        (Some(path), []) if path.exists() => {
            let warning =
                format!("{} is older than this mesh, but is read with it", path.display());
            written.warnings.push(warning);
        }
        (_, []) => {}
        (None, _) => {
            solutions.iter().flat_map(|it| &it.2).for_each(|it| written.leave_out(it.description()))
        }
        (Some(path), _) => write_whole(&path, |sink| {
            let binary = path.extension().is_some_and(|extension| extension == "solb");
            write_solutions(&mut Output::new(sink), &solutions, binary, dimension)
        })?,
    }
    Ok(())
}

/// The elements of each shape and number of nodes, the highest dimension first.
fn by_shape(mesh: &Mesh) -> Result<Vec<(Element, usize, Vec<u32>)>> {
    let mut groups = Vec::<(Element, usize, Vec<u32>)>::new();
    for element in 0..mesh.cells.len() {
        let size = mesh.cells.get(element).1.len();
        let Some(kind) = mesh.element(element).filter(|&it| it != Element::Vertex) else {
            continue;
        };
        match groups.iter_mut().find(|group| group.0 == kind && group.1 == size) {
            Some(group) => group.2.try_push(element as u32)?,
            None => groups.push((kind, size, vec![element as u32])),
        }
    }
    groups.sort_by_key(|group| (std::cmp::Reverse(group.0.shape().dimension()), group.0 as u8));
    Ok(groups)
}

/// A shape, its elements, and the columns that have values on them.
type Solutions<'a> = (Element, Vec<u32>, Vec<&'a Field>);

fn write_solutions(
    out: &mut Output,
    sections: &[Solutions],
    binary: bool,
    dimension: usize,
) -> Result<()> {
    let mut file = Sections::open(out, binary, dimension);
    for (kind, owners, fields) in sections {
        let Some(&(keyword, code, _)) = SOLUTIONS.iter().find(|it| it.2 == *kind) else { continue };
        let names: Vec<_> = fields.iter().map(|field| word_for(field.name())).collect();
        out.text(&names_comment(NAMES, if binary { &[] } else { &names }));
        let stride: usize = fields.iter().map(|field| field.components()).sum();
        file.start(
            out,
            keyword,
            code,
            owners.len(),
            4 + 4 * fields.len() + 8 * stride * owners.len(),
        );
        out.whole(I32, fields.len() as i64);
        for field in fields {
            let kind = sizes(dimension).iter().position(|&size| size == field.components());
            out.whole(I32, 1 + kind.unwrap_or(0) as i64);
        }
        out.end();
        out.each(owners.len(), |out, i| {
            for field in fields {
                let start = owners[i] as usize * field.components();
                (start..start + field.components())
                    .for_each(|k| _ = out.reals(F64, &[field.values().real(k)]));
            }
            out.end();
        })?;
    }
    file.close(out);
    out.finish()
}

/// The frame of a file. In a binary one, which is of version 3, each section says where the next starts.
struct Sections {
    offset: usize,
}

impl Sections {
    /// The bytes of a code, an offset and a count.
    const OPENING: usize = 16;

    fn open(out: &mut Output, binary: bool, dimension: usize) -> Self {
        let mut file = Self { offset: 8 };
        out.binary = binary.then_some(Endian::Little);
        if binary {
            out.whole(I32, 1).whole(I32, 3);
        } else {
            out.text("MeshVersionFormatted 2\n");
        }
        file.start(out, "Dimension", DIMENSION, dimension, 0);
        file
    }

    /// Opens a section whose `count` is followed by so many `bytes`.
    fn start(&mut self, out: &mut Output, keyword: &str, code: i64, count: usize, bytes: usize) {
        self.offset += Self::OPENING + bytes;
        if out.binary.is_some() {
            out.whole(I32, code).whole(I64, self.offset as i64);
        } else {
            out.text(keyword).text("\n");
        }
        out.whole(I32, count as i64).end();
    }

    fn close(self, out: &mut Output) {
        if out.binary.is_some() {
            out.whole(I32, END).whole(I64, 0);
        } else {
            out.text("End\n");
        }
    }
}
