//! Computed forms on their way out: as fields of the complex, or as a table by the user's labels.

use std::path::Path;

use serde_json::{Value, json};

use super::request::Files;
use crate::calculus::Convergence;
use crate::field::{Field, Kind};
use crate::io::text::Output;
use crate::io::{self, Model, WriteOptions, Written, write_whole};
use crate::primitives::arrays;
use crate::report::words::grouped;
use crate::{Backend, Result, Stage};

/// A name, a dimension, and a value for each cell of it. One without values is left out.
pub(super) type Form<'a> = (&'a str, usize, &'a [f64]);

pub(super) fn convergence_to_json(convergence: Convergence) -> Value {
    json!({"iterations": convergence.iterations, "residual": convergence.residual})
}

/// The iterations and the residual, for a person.
pub(super) fn describe(convergence: Convergence) -> String {
    let plural = if convergence.iterations == 1 { "" } else { "s" };
    let iterations = grouped(convergence.iterations);
    format!("{iterations} iteration{plural}, residual {:.0e}", convergence.residual)
}

/// A field for each form that has values.
pub(super) fn as_fields(forms: &[Form]) -> Result<Vec<Field>> {
    let field = |&(name, p, values): &Form| {
        let kind = if p == 0 { Kind::Plain } else { Kind::Cochain };
        Ok(Field::new(name, p, 1, arrays::copied(values)?)?.with_kind(kind))
    };
    forms.iter().filter(|form| !form.2.is_empty()).map(field).collect()
}

fn is_table(path: &Path) -> bool {
    io::format::extension(path) == "csv"
}

impl<B: Backend> Files<B> {
    /// [`check_output`](Self::check_output) for the results of `hodge` and `spectrum`, which may also be a `.csv`.
    pub(crate) fn check_output_of_forms(
        &self,
        output: impl AsRef<Path>,
        options: &WriteOptions,
    ) -> Result<()> {
        match is_table(output.as_ref()) {
            true => self.protect(output),
            false => self.check_output(output, options).map(drop),
        }
    }
}

pub(super) fn write<B: Backend>(
    path: &Path,
    model: &Model<B>,
    forms: &[Form],
    options: &WriteOptions,
) -> Result<Written> {
    Stage::Write.enter();
    let forms: Vec<Form> = forms.iter().copied().filter(|form| !form.2.is_empty()).collect();
    if is_table(path) {
        write_whole(path, |sink| write_table(&mut Output::new(sink), model, &forms))?;
        return Ok(Written::default());
    }
    let model = as_fields(&forms)?.into_iter().try_fold(model.clone(), Model::with_field)?;
    io::write_with(path, model, options)
}

/// A row has a cell's dimension, its number, its vertices, and its values. An edge runs from its first
/// vertex to its second. A value on a simplex is for the order of its vertices in the row.
fn write_table<B: Backend>(out: &mut Output, model: &Model<B>, forms: &[Form]) -> Result<()> {
    let complex = model.complex();
    let mut dimensions: Vec<usize> = forms.iter().map(|form| form.1).collect();
    dimensions.dedup();
    let mut width = 0;
    for &p in &dimensions {
        width = width.max(complex.characteristic(p)?.rows()?.longest());
    }
    out.text("dimension,cell");
    (1..=width).for_each(|k| _ = out.text(",vertex").integer(k));
    forms.iter().for_each(|form| _ = out.text(",").text(form.0));
    out.text("\n");
    let labels = arrays::tabulate(complex.count(0), |vertex| as_text(&model.vertex_label(vertex)))?;
    for p in dimensions {
        let corners = complex.characteristic(p)?;
        let corners = corners.rows()?;
        let signs = complex.simplex_signs(p)?;
        out.each(complex.count(p), |out, cell| {
            let mut vertices: Vec<usize> = corners.entries(cell).map(|entry| entry.0).collect();
            if signs[cell] < 0 {
                vertices.swap(0, 1);
            }
            out.integer(p).text(",").integer(cell);
            for k in 0..width {
                out.text(",").text(vertices.get(k).map_or("", |&vertex| &labels[vertex]));
            }
            for &(_, own, values) in forms {
                out.text(",");
                if own == p {
                    out.float(values[cell]);
                }
            }
            out.text("\n");
        })?;
    }
    out.finish()
}

/// A label as a field of a CSV file that a spreadsheet does not take for a formula.
fn as_text(label: &str) -> String {
    let is_formula = label.trim_start().starts_with(['=', '+', '-', '@'])
        && label.parse::<i64>().is_err()
        || label.starts_with(['\t', '\r']);
    match is_formula || label.contains([',', ';', '"', '\t', '\n', '\r']) {
        true => format!("\"{}{}\"", if is_formula { "'" } else { "" }, label.replace('"', "\"\"")),
        false => label.into(),
    }
}
