//! What `arrange` and `csg` give, and how it is written.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Map, Value, json};

use super::request::Files;
use super::solid_data::SolidData;
use crate::arrangement::{Repairs, Surface};
use crate::io::{self, Encoding, Format, Model, WriteOptions, Written};
use crate::report::words::cells;
use crate::{Backend, Complex, GraphBlas, Report, Result, Stage};

/// An arrangement or the result of a formula, with its report.
#[derive(Clone)]
#[non_exhaustive]
pub struct ExactResult<B: Backend = GraphBlas> {
    /// The cells. Their points are the exact ones, rounded.
    pub complex: Complex<B>,
    /// The report on them.
    pub report: Report,
    /// Each separate body of the result of a formula, if that was asked for.
    pub bodies: Vec<Self>,
    /// What was done to close each solid of a formula.
    pub repairs: Vec<Repairs>,
    pub(super) model: Model<B>,
    /// What the model was made from, if it is the surface of a solid.
    pub(super) surface: Option<Arc<(Surface, Arc<SolidData<B>>)>>,
    /// Whether a file may do without the 3-cells, which were not asked for by name.
    pub(super) faces_suffice: bool,
    /// Whether faces are written as triangles unless the options say otherwise.
    pub(super) prefers_triangles: bool,
}

impl<B: Backend> ExactResult<B> {
    pub(super) fn new(model: Model<B>, report: Report) -> Self {
        Self {
            complex: model.complex().clone(),
            report,
            bodies: Vec::new(),
            repairs: Vec::new(),
            model,
            surface: None,
            faces_suffice: false,
            prefers_triangles: false,
        }
    }

    /// The complex with the labels and fields that it got from the solids.
    pub fn model(&self) -> &Model<B> {
        &self.model
    }

    /// The JSON keys beside those of the report: `filled` and `bodies`, where there are any.
    pub fn to_json(&self) -> Map<String, Value> {
        let mut keys = Map::new();
        if self.repairs.iter().any(|repairs| repairs.holes > 0) {
            let filled = |it: &Repairs| json!({"holes": it.holes, "triangles": it.triangles, "area": it.area});
            keys.insert("filled".into(), self.repairs.iter().map(filled).collect());
        }
        if !self.bodies.is_empty() {
            keys.insert(
                "bodies".into(),
                self.bodies.iter().map(|it| it.report.to_json()).collect(),
            );
        }
        keys
    }

    /// Writes the cells. The surface of a solid is first mended for single precision if the format
    /// has no more. Of an arrangement of space, a format without general polyhedra gets the faces,
    /// with a warning.
    pub fn write(&self, output: impl AsRef<Path>, options: &WriteOptions) -> Result<Written> {
        Stage::Write.enter();
        let output = output.as_ref();
        let mut options = options.clone().merge_coincident();
        let format = options.format_of(output)?;
        if let Some((surface, data)) = self.surface.as_deref() {
            return self.write_surface(surface, data, output, &options);
        }
        let polyhedra = matches!(format, Format::Lar | Format::Vtk | Format::Vtu);
        if self.prefers_triangles && !polyhedra && options.triangulate.is_none() {
            options = options.triangulate(true);
        }
        if polyhedra || !self.faces_suffice || self.complex.dimension() < 3 {
            return io::write_with(output, &self.model, &options);
        }
        let faces =
            Model::new(self.complex.skeleton(2)?.0).with_fields(self.model.fields().clone())?;
        let mut written = io::write_with(output, &faces, &options)?;
        let atoms = cells(self.complex.count(3), 3);
        let warning = format!("the format holds the faces, but not the {atoms}; write .json");
        written.warnings.insert(0, warning);
        Ok(written)
    }

    fn write_surface(
        &self,
        surface: &Surface,
        data: &SolidData<B>,
        output: &Path,
        options: &WriteOptions,
    ) -> Result<Written> {
        let changed = match options.format_of(output)? {
            Format::Stl => {
                Some(surface.for_single_precision(options.encoding == Some(Encoding::Binary))?)
            }
            Format::Gltf | Format::Glb => Some(surface.to_single_precision()?),
            Format::ThreeMf => Some(surface.for_single_precision(false)?),
            _ if options.triangulate == Some(true) && surface.has_polygons() => {
                Some(surface.triangulated())
            }
            _ => None,
        };
        let last = changed.as_ref().unwrap_or(surface);
        let mut written = if !self.model.has_data() && !last.has_polygons() {
            io::write_cells(output, &last.points()?, &last.triangles()?, options)?
        } else if changed.is_some() {
            io::write_with(output, &data.model(last)?, options)?
        } else {
            io::write_with(output, &self.model, options)?
        };
        if let Some(changed) = changed {
            written.triangulated += surface.polygon_count();
            written.warnings.extend(changed.warnings_since(surface));
        }
        Ok(written)
    }
}

impl<B: Backend> Files<B> {
    /// Writes each of the [`bodies`](ExactResult::bodies) of a result, to `output` with `_1`, `_2`,
    /// … before its extension. Nothing is written if one of those would replace an input.
    pub fn write_bodies(
        &self,
        result: &ExactResult<B>,
        output: impl AsRef<Path>,
        options: &WriteOptions,
    ) -> Result<Vec<(PathBuf, Written)>> {
        let output = output.as_ref();
        let path = |number: usize| {
            let mut name = output.file_stem().unwrap_or_default().to_owned();
            name.push(format!("_{number}"));
            output
                .extension()
                .into_iter()
                .flat_map(|it| [".".as_ref(), it])
                .for_each(|it| name.push(it));
            output.with_file_name(name)
        };
        let paths = Vec::from_iter((1..=result.bodies.len()).map(path));
        paths.iter().try_for_each(|path| self.protect(path))?;
        let write = |(path, body): (PathBuf, &ExactResult<B>)| {
            body.write(&path, options).map(|written| (path, written))
        };
        paths.into_iter().zip(&result.bodies).map(write).collect()
    }
}

impl<B: Backend> fmt::Debug for ExactResult<B> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = out.debug_struct("ExactResult");
        out.field("complex", &self.complex).field("report", &self.report).finish_non_exhaustive()
    }
}
