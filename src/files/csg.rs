//! A formula on solids, one from each file.

use std::path::Path;

use super::arrange::ExactResult;
use super::load::build;
use super::outcome::Remarks;
use super::request::Files;
use crate::arrangement::{ArrangeOptions, Csg, FillRule, Formula};
use crate::io::input::shown;
use crate::{
    Backend, Cells, Complex, Error, ErrorKind, Points, ReportOptions, Result, Shape, Stage,
    congruence,
};

/// Choices for [`Files::csg`].
#[derive(Clone, Debug, Default)]
#[must_use]
#[non_exhaustive]
pub struct CsgOptions {
    arrange: ArrangeOptions,
    atoms: bool,
}

impl CsgOptions {
    /// The surface of the result, or its faces in the plane.
    pub fn new() -> Self {
        Self::default()
    }

    /// How the solids are arranged.
    pub fn arrange(self, arrange: ArrangeOptions) -> Self {
        Self { arrange, ..self }
    }

    /// Gives the atoms of the result as 3-cells, in place of its surface.
    pub fn atoms(self, atoms: bool) -> Self {
        Self { atoms, ..self }
    }
}

/// The solid of one file.
struct Operand<'a, B: Backend> {
    name: &'a Path,
    complex: Complex<B>,
    /// The elements as the file lists them, while the complex may lack repeats among them.
    listed: Option<(Points, Cells)>,
}

impl<B: Backend> Files<B> {
    /// Evaluates a [`Formula`] whose letters name the files in order. The report has the volume.
    ///
    /// Each file is one solid, and is welded by itself. It may hold several bodies that touch.
    pub fn csg(
        &self,
        formula: &str,
        options: &CsgOptions,
        report: &ReportOptions,
    ) -> Result<ExactResult<B>> {
        let formula = Formula::parse(formula, self.paths.len())?;
        self.check_image_options(|path| self.is_image(path))?;
        let mut remarks = self.remarks();
        let mut operands = Vec::new();
        for (solid, path) in self.paths.iter().enumerate() {
            if !formula.uses(solid) {
                remarks.warn_about(path, format!("the formula has no `{}`", Formula::name(solid)));
            }
            operands.push(self.operand(path, &mut remarks)?);
        }
        let csg = self.arrange_operands(operands, &options.arrange, &mut remarks)?;
        let in_space = csg.arrangement().dimension() == 3;
        for (path, &rule) in self.paths.iter().zip(csg.fill_rules()) {
            if in_space && rule == FillRule::EvenOdd {
                let how =
                    "faces disagree in orientation, so the even-odd rule decides what is inside";
                remarks.warn_about(path, how);
            }
        }

        Stage::Evaluate.enter();
        let region = csg.evaluate(&formula)?;
        if !region.is_bounded() {
            return Err(Error::invalid("the result is unbounded; intersect it with a solid"));
        }
        let complex =
            if in_space && !options.atoms { csg.surface(&region)? } else { csg.cells(&region)? };
        let measure = Some(csg.volume(&region)?);

        let mut report = remarks.in_report(complex.report_with(&self.fitted(report))?);
        if in_space {
            report.volume = measure;
        } else {
            report.area = measure;
            report.area_is_volume = true;
        }
        Ok(ExactResult { complex, report, faces_suffice: false })
    }

    fn operand<'a>(&self, path: &'a Path, remarks: &mut Remarks) -> Result<Operand<'a, B>> {
        let mut listed = None;
        let model = if self.is_image(path) {
            self.build_image(path, remarks)?
        } else {
            let contents = self.contents(path)?;
            listed = contents.points().cloned().zip(contents.cells().cloned());
            build(path, contents, remarks)?
        };
        let may_lack_repeats = model.dropped().repeated > 0 || self.weld.is_some();
        let listed = listed.filter(|_| may_lack_repeats && self.regions.is_empty());
        let complex = self.refine(model, remarks)?.into_complex();
        Ok(Operand { name: shown(path), complex, listed })
    }

    /// Two bodies that touch list their common wall twice, and a complex holds it once. So a solid
    /// that is refused is tried again with all the facets that its file lists.
    fn arrange_operands(
        &self,
        mut operands: Vec<Operand<'_, B>>,
        options: &ArrangeOptions,
        remarks: &mut Remarks,
    ) -> Result<Csg<B>> {
        let options = options.clone().files(operands.iter().map(|operand| operand.name));
        let mut loosened = Vec::new();
        let csg = loop {
            Stage::Arrange.enter();
            let solids = Vec::from_iter(operands.iter().map(|operand| &operand.complex));
            let error = match Csg::with_options(&solids, &options) {
                Ok(csg) => break csg,
                Err(error) if error.kind() == ErrorKind::Invalid => error,
                Err(error) => return Err(error),
            };
            let before = loosened.len();
            for operand in operands.iter_mut().filter(|it| Some(it.name) == error.path()) {
                if let Some((points, cells)) = operand.listed.take()
                    && let Some(loose) = loose_facets(&points, &cells, self.weld.unwrap_or(0.0))?
                {
                    operand.complex = loose;
                    loosened.push(operand.name);
                }
            }
            if loosened.len() == before {
                return Err(error);
            }
        };
        loosened.dedup();
        for name in loosened {
            let note = "the repeated faces are kept, because it is not closed without them";
            remarks.warn_about(name, note);
        }
        Ok(csg)
    }
}

/// The elements with vertices of their own, so that none is taken for a repeat. Each vertex lies
/// where a weld would put it. Nothing if there is a polyhedron.
fn loose_facets<B: Backend>(
    points: &Points,
    cells: &Cells,
    tolerance: f64,
) -> Result<Option<Complex<B>>> {
    Stage::Build.enter();
    let classes = congruence::classes(points, tolerance)?;
    let labels = Vec::from_iter(classes.labels());
    let centroids = classes.centroids();
    let mut loose = Cells::new();
    let mut coordinates = Vec::new();
    for (shape, corners) in cells.iter() {
        if shape == Shape::Polyhedron {
            return Ok(None);
        }
        let first = coordinates.len() / points.dimension();
        loose.push(shape, &Vec::from_iter(first..first + corners.len()))?;
        coordinates.extend(corners.iter().flat_map(|&corner| &centroids[labels[corner]]));
    }
    let points = Points::new(points.dimension(), coordinates)?;
    Complex::from_cells_in(points, &loose, B::default()).map(Some)
}
