//! The fields and vertex labels that go beside exported matrices.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::outcome::Remarks;
use crate::field::{Field, GAP, Support, Values};
use crate::graph::Labels;
use crate::io::field_arrays::write_field_array;
use crate::io::text::Output;
use crate::io::{Model, write_whole};
use crate::primitives::{TryCollect, arrays};
use crate::{Backend, Result};

/// The most bytes of a field's name that go into that of its file.
const LONGEST_STEM: usize = 100;

pub(crate) const VERTEX_LABELS: &str = "vertex_labels.txt";

/// One field that was exported.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FieldFile {
    /// The name of the field.
    pub name: String,
    /// The dimension of its cells.
    pub dimension: usize,
    /// An array with a row for each cell, in the order and with the signs of the matrices, and a
    /// column for each component. A cell without a value has NaN.
    pub path: PathBuf,
    /// The numbers of rows and of columns.
    pub shape: (usize, usize),
    /// For values at corners, the array with the cell and the vertex of each row, counted from 0.
    pub corners: Option<PathBuf>,
}

/// What is to be written beside the matrices.
pub(super) struct FieldExport {
    fields: Vec<(Field, FieldFile)>,
    vertex_labels: Option<(Labels, PathBuf)>,
    npy: bool,
}

impl FieldExport {
    pub fn of<B: Backend>(
        model: &Model<B>,
        folder: &Path,
        npy: bool,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let all = model.fields_and_labels()?;
        let mut lacking = all.emptied();
        lacking.all.extend(all.all.iter().filter(|field| !field.is_shown()).cloned());
        if let lacking @ [_, ..] = &lacking.descriptions()[..] {
            remarks.warn(format!("left out of the export: {}", lacking.join(", ")));
        }

        let extension = if npy { "npy" } else { "mtx" };
        let mut taken = FxHashSet::default();
        let mut fields = Vec::new();
        for field in all.iter() {
            let p = field.dimension();
            let stem = format!("field_{}_{p}", file_stem(field.name()));
            // Some file systems ignore case.
            let stems = (1..).map(|n| if n == 1 { stem.clone() } else { format!("{stem}-{n}") });
            let stem = stems
                .into_iter()
                .find(|stem| taken.insert(stem.to_lowercase()))
                .unwrap_or_default();
            let field = on_every_cell(field, model.complex().count(p))?;
            let file = FieldFile {
                name: field.name().into(),
                dimension: p,
                path: folder.join(format!("{stem}.{extension}")),
                shape: (field.len(), field.components()),
                corners: field
                    .corners()
                    .map(|_| folder.join(format!("{stem}.corners.{extension}"))),
            };
            fields.push((field, file));
        }
        let vertex_labels =
            model.vertex_labels().map(|labels| (labels.clone(), folder.join(VERTEX_LABELS)));
        Ok(Self { fields, vertex_labels, npy })
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        let of_fields =
            self.fields.iter().flat_map(|(_, file)| file.corners.iter().chain([&file.path]));
        of_fields.chain(self.vertex_labels.iter().map(|labels| &labels.1))
    }

    /// Gives the files of the fields, and that of the vertex labels.
    pub fn write(self) -> Result<(Vec<FieldFile>, Option<PathBuf>)> {
        for (field, file) in &self.fields {
            write_field_array(&file.path, field, self.npy)?;
            if let (Some(corners), Some(path)) = (field.corners(), &file.corners) {
                let pairs = corners.flatten().map(|number| number as i64).try_vec()?;
                write_field_array(path, &Field::new("", 0, 2, pairs)?, self.npy)?;
            }
        }
        if let Some((labels, path)) = &self.vertex_labels {
            write_labels(path, labels)?;
        }
        let files = self.fields.into_iter().map(|(_, file)| file).collect();
        Ok((files, self.vertex_labels.map(|labels| labels.1)))
    }
}

/// The name with `_` for all but letters, digits and `-`.
fn file_stem(name: &str) -> String {
    let name = &name[..name.floor_char_boundary(LONGEST_STEM)];
    name.replace(|letter: char| !letter.is_alphanumeric() && letter != '-', "_")
}

/// A field that lists its cells as one on all `count`, in a type that has NaN.
fn on_every_cell(field: &Field, count: usize) -> Result<Field> {
    if field.cells().is_none() || field.len() == count {
        return Ok(field.clone());
    }
    let tuples =
        arrays::tabulate(count, |cell| field.tuple_of(cell).map_or(GAP, |tuple| tuple as u32))?;
    if !field.values().is_integer() {
        return field.pick(&tuples, Support::All);
    }
    field
        .with_values(Values::F64(field.to_f64()?.into_owned()), Support::All)
        .pick(&tuples, Support::All)
}

fn write_labels(path: &Path, labels: &Labels) -> Result<()> {
    write_whole(path, |sink| {
        let mut out = Output::new(sink);
        out.each(labels.len(), |out, vertex| {
            write_label(out, &labels.get(vertex).unwrap_or_default())
        })?;
        out.finish()
    })
}

/// One label to a line. A line break inside one becomes `\n` or `\r`.
pub(crate) fn write_label(out: &mut Output, label: &str) {
    if label.contains(['\n', '\r']) {
        out.text(&label.replace('\n', "\\n").replace('\r', "\\r"))
    } else {
        out.text(label)
    }
    .text("\n");
}
