//! A formula on solids, one from each file.

mod operand;
mod options;

use std::sync::Arc;

pub use options::CsgOptions;

use super::arrange::has_only_triangles;
use super::exact_result::ExactResult;
use super::outcome::Remarks;
use super::request::Files;
use super::solid_data::{SolidData, with_sources};
use crate::arrangement::{
    ArrangeOptions, Csg, FillRule, Formula, Solid, Surface, SurfaceOptions, has_only_plain_quads,
    spans_space,
};
use crate::io::Model;
use crate::{Backend, Complex, Error, Fields, ReportOptions, Result, Stage};
use operand::Operand;

/// One call of [`Files::csg`], once the files are read.
struct Evaluation<'a, B: Backend> {
    formula: Formula,
    operands: Vec<Operand<'a, B>>,
    options: &'a CsgOptions,
    arrange: ArrangeOptions,
    report: ReportOptions,
    in_space: bool,
    remarks: Remarks,
}

impl<B: Backend> Files<B> {
    /// Evaluates a [`Formula`] whose letters name the files in order. The report has the volume.
    ///
    /// Each file is one solid, and is welded by itself. It may hold several bodies that touch. In
    /// space the result is a [`Surface`], with the labels and fields of the solids.
    pub fn csg(
        &self,
        formula: &str,
        options: &CsgOptions,
        report: &ReportOptions,
    ) -> Result<ExactResult<B>> {
        let formula = Formula::parse(formula, self.paths.len() + self.models.len())?;
        let names = Vec::from_iter((1..=self.models.len()).map(|k| format!("solid {k}")));
        self.check_image_options(|path| self.is_image(path))?;
        let mut remarks = self.remarks();
        let mut operands = Vec::new();
        for path in &self.paths {
            operands.push(Operand::read(self, path, &mut remarks)?);
        }
        for (model, name) in self.models.iter().zip(&names) {
            operands.push(Operand::of_model(self, model, name.as_ref(), &mut remarks)?);
        }
        for (solid, operand) in operands.iter().enumerate().filter(|it| !formula.uses(it.0)) {
            let letter = Formula::name(solid);
            remarks.warn_about(operand.name, format!("the formula has no `{letter}`"));
        }
        Stage::Arrange.enter();
        let arrange = self.junctions(&options.arrange).files(operands.iter().map(|it| it.name));
        let in_space = spans_space(operands.iter().filter_map(|it| it.model.complex().points()));
        let report = self.fitted(report);
        let evaluation =
            Evaluation { formula, operands, options, arrange, report, in_space, remarks };
        if in_space && !options.atoms { evaluation.surface() } else { evaluation.cells() }
    }
}

impl<B: Backend> Evaluation<'_, B> {
    fn wants_triangles(&self) -> Result<bool> {
        let mut any = self.arrange.keep_splits;
        for (_, operand) in self.operands.iter().enumerate().filter(|it| self.formula.uses(it.0)) {
            any = any || has_only_triangles(operand.model.complex())?;
        }
        Ok(self.options.triangles.unwrap_or(any))
    }

    fn surface(mut self) -> Result<ExactResult<B>> {
        let mut solids = Vec::new();
        for (number, operand) in self.operands.iter_mut().enumerate() {
            let attempt =
                |complex: &Complex<B>, options: &_| Solid::numbered(complex, number, options);
            let solid = operand.close(&attempt, &self.arrange, true, &mut self.remarks)?;
            let is_even_odd = solid.fill_rule() == FillRule::EvenOdd;
            solid
                .repairs()
                .for_each(|repairs| operand.tell(repairs, is_even_odd, &mut self.remarks));
            solids.push(solid);
        }
        let CsgOptions { sources, section, split, .. } = *self.options;
        let mut options =
            SurfaceOptions::new().polygons(!self.wants_triangles()?).merge_inputs(!sources);
        let count = solids.len();
        let models = self.operands.drain(..).map(|operand| operand.model).collect();
        let data = Arc::new(SolidData::new(models, sources)?);
        options.kinds = data.kinds()?;
        let mut solid = Solid::evaluate(&self.formula, &solids)?;
        for &plane in &self.options.cuts {
            solid = solid.cut(plane)?;
        }

        Stage::Evaluate.enter();
        let mut volume = Ok(0.0);
        let mut surface = match section {
            Some(plane) => solid.section_with(plane, &options)?,
            None => rayon::in_place_scope(|scope| {
                scope.spawn(|_| volume = solid.volume());
                solid.surface_with(&options)
            })?,
        };
        let repairs = solid.repairs().take(count).cloned().collect();
        drop((solids, solid));
        if self.options.triangles.is_none()
            && surface.has_polygons()
            && !has_only_plain_quads(&surface.complex_in(B::default())?)?
        {
            surface = surface.triangulated();
        }
        let warnings = if self.options.is_for_single {
            surface.lasting_warnings()
        } else {
            surface.warnings()
        };
        warnings.into_iter().for_each(|warning| self.remarks.warn(warning));
        let bodies = if split { surface.bodies()? } else { Vec::new() };
        let body = |body: Surface| self.result(body.volume()?, body, &data);
        let bodies = bodies.into_iter().map(body).collect::<Result<_>>()?;
        let mut result = self.result(volume?, surface, &data)?;
        result.report = self.remarks.in_report(result.report);
        Ok(ExactResult { bodies, repairs, ..result })
    }

    fn result(
        &self,
        volume: f64,
        surface: Surface,
        data: &Arc<SolidData<B>>,
    ) -> Result<ExactResult<B>> {
        Stage::Evaluate.enter();
        let model = data.model(&surface)?;
        let mut report = model.complex().report_with(&self.report)?;
        if self.options.section.is_some() {
            report.area = Some(surface.area()?);
        } else {
            report.volume = Some(volume);
        }
        let surface = Some(Arc::new((surface, Arc::clone(data))));
        Ok(ExactResult { surface, ..ExactResult::new(model, report) })
    }

    /// The atoms of the result, in the plane or in space.
    fn cells(mut self) -> Result<ExactResult<B>> {
        let CsgOptions { cuts, section, split, sources, .. } = self.options;
        if !cuts.is_empty() || section.is_some() || *split {
            let cause = "--cut, --section and --split need solids in space, and no --atoms";
            return Err(Error::invalid(cause));
        }
        for (number, operand) in self.operands.iter_mut().enumerate() {
            let in_space = self.in_space;
            let attempt = |complex: &Complex<B>, options: &_| {
                Csg::check_closed(complex, number, in_space, options)
            };
            operand.close(&attempt, &self.arrange, in_space, &mut self.remarks)?;
        }
        let solids = Vec::from_iter(self.operands.iter().map(|operand| operand.model.complex()));
        let csg = Csg::with_options(&solids, &self.arrange)?;
        for ((operand, repairs), &rule) in
            self.operands.iter().zip(csg.repairs()).zip(csg.fill_rules())
        {
            operand.tell(repairs, self.in_space && rule == FillRule::EvenOdd, &mut self.remarks);
        }

        Stage::Evaluate.enter();
        let region = csg.evaluate(&self.formula)?;
        if !region.is_bounded() {
            return Err(Error::invalid("the result is unbounded; intersect it with a solid"));
        }
        let mut fields = Fields::new();
        let names = self.operands.iter().flat_map(|operand| operand.model.data_names());
        names.for_each(|name| fields.lose(name));
        let mut model = Model::new(csg.cells(&region)?).with_fields(fields)?;
        if *sources {
            let holder = |atom| csg.solids().iter().position(|solid| solid.contains(atom));
            let holders = region.iter().map(|atom| holder(atom).unwrap_or(0));
            model = with_sources(model, csg.arrangement().dimension(), solids.len(), holders)?;
        }
        let is_undecided = self.options.triangles.is_none();
        let prefers_triangles = !self.in_space
            && (self.wants_triangles()? || is_undecided && !has_only_plain_quads(model.complex())?);
        let mut report = self.remarks.in_report(model.complex().report_with(&self.report)?);
        let measure = Some(csg.volume(&region)?);
        if self.in_space {
            report.volume = measure;
        } else {
            report.area = measure;
            report.area_is_volume = true;
        }
        let repairs = csg.repairs().to_vec();
        Ok(ExactResult { repairs, prefers_triangles, ..ExactResult::new(model, report) })
    }
}
