//! The solid of one file, and what to do if it is not closed.

use std::path::Path;

use crate::arrangement::{ArrangeOptions, Repairs};
use crate::files::load::build;
use crate::files::outcome::Remarks;
use crate::files::request::Files;
use crate::io::input::shown;
use crate::io::{CornerSample, FaceData, Model};
use crate::primitives::{TryGrow, arrays};
use crate::report::words::{figure, grouped};
use crate::{Backend, Cells, Complex, ErrorKind, Fields, Points, Result, Shape, Stage, congruence};

/// The tolerances that are tried for a solid that is not closed, as powers of ten of its width.
const TRIED_WELDS: [i32; 6] = [-11, -8, -6, -4, -3, -2];

pub(super) struct Operand<'a, B: Backend> {
    pub name: &'a Path,
    pub model: Model<B>,
    /// The elements as the file lists them, while the complex may lack repeats among them.
    listed: Option<(Points, Cells)>,
    weld: Option<f64>,
}

/// Makes something of a complex, or fails with [`ErrorKind::Invalid`] if that is not closed.
type Attempt<'a, B, T> = &'a dyn Fn(&Complex<B>, &ArrangeOptions) -> Result<T>;

impl<'a, B: Backend> Operand<'a, B> {
    pub fn read(files: &Files<B>, path: &'a Path, remarks: &mut Remarks) -> Result<Self> {
        let mut listed = None;
        let model = if files.is_image(path) {
            files.build_image(path, remarks)?
        } else {
            let contents = files.contents(path)?;
            listed = contents
                .points()
                .cloned()
                .zip(contents.cells().map(crate::Cells::try_clone).transpose()?);
            build(path, contents, remarks)?
        };
        let may_lack_repeats = model.dropped().repeated > 0 || files.weld.is_some();
        let listed = listed.filter(|_| may_lack_repeats && files.regions.is_empty());
        let model = files.refine(model, remarks)?;
        Ok(Self { name: shown(path), model, listed, weld: files.weld })
    }

    pub fn of_model(
        files: &Files<B>,
        model: &Model<B>,
        name: &'a Path,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let model = files.refine(model.clone(), remarks)?;
        Ok(Self { name, model, listed: None, weld: files.weld })
    }

    /// Two bodies that touch list their common wall twice, and a complex holds it once. So a solid
    /// that is refused is tried again with all the facets that its file lists, before any hole is
    /// filled. The last error advises only what works.
    pub fn close<T>(
        &mut self,
        attempt: Attempt<B, T>,
        options: &ArrangeOptions,
        in_space: bool,
        remarks: &mut Remarks,
    ) -> Result<T> {
        let tried = |complex: &Complex<B>, options: &ArrangeOptions| match attempt(complex, options)
        {
            Err(error) if error.kind() == ErrorKind::Invalid => Ok(None),
            outcome => outcome.map(Some),
        };
        let unfilled = options.clone().fill_holes(false);
        if let Some(closed) = tried(self.model.complex(), &unfilled)? {
            return Ok(closed);
        }
        if let Some(loose) = self.loose_facets()?
            && let Some(closed) = tried(loose.complex(), &unfilled)?
        {
            let note = "the repeated faces are kept, because it is not closed without them";
            remarks.warn_about(self.name, note);
            self.model = loose;
            return Ok(closed);
        }
        let complex = self.model.complex();
        if options.fill_holes && in_space {
            return attempt(complex, options);
        }
        let mut advice = if in_space {
            "the gap is too wide to weld; fill it with --fill-holes".to_owned()
        } else {
            "the gap is too wide to weld, so the outline needs more edges".to_owned()
        };
        for tolerance in self.tolerances() {
            let welded = complex.weld(tolerance)?.complex;
            if tried(&welded, &unfilled.clone().close_junctions(tolerance))?.is_some() {
                advice = format!("close the gap with --weld {tolerance:e}");
                break;
            }
        }
        attempt(complex, &unfilled.advice(advice))
    }

    fn tolerances(&self) -> Vec<f64> {
        let Some(points) = self.model.complex().points() else { return Vec::new() };
        let extent = |axis: usize| {
            let values = points.iter().map(|point| point[axis]);
            values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
        };
        let width = (0..points.dimension()).map(extent).fold(0.0, f64::max);
        let power = width.log10().round().clamp(-290.0, 290.0) as i32;
        let tolerances = TRIED_WELDS.iter().filter_map(|k| format!("1e{}", power + k).parse().ok());
        tolerances.filter(|&tolerance| tolerance > self.weld.unwrap_or(0.0)).collect()
    }

    /// The elements with vertices of their own, so that none is taken for a repeat. Each vertex
    /// lies where a weld would put it. Nothing if there is a polyhedron.
    fn loose_facets(&self) -> Result<Option<Model<B>>> {
        let Some((points, cells)) = &self.listed else { return Ok(None) };
        Stage::Build.enter();
        let classes = congruence::classes(points, self.weld.unwrap_or(0.0))?;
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
            coordinates
                .try_extend(corners.iter().flat_map(|&it| &centroids[labels[it]]).copied())?;
        }
        let loose_points = Points::new(points.dimension(), coordinates)?;
        let (complex, places) = Complex::from_cells_placed_in(loose_points, &loose, B::default())?;
        Stage::Arrange.enter();
        if self.weld.is_some() || !self.model.has_data() {
            let mut fields = Fields::new();
            self.model.data_names().into_iter().for_each(|name| fields.lose(name));
            return Model::new(complex).with_fields(fields).map(Some);
        }

        let (_, old_places) = Complex::from_cells_placed_in(points, cells, B::default())?;
        let mut parents = arrays::filled(None, complex.count(2))?;
        let mut samples = Vec::new();
        for (element, ((_, old), (_, new))) in cells.iter().zip(loose.iter()).enumerate() {
            if let (Some((2, face)), Some((2, child))) =
                (old_places.get(element), places.get(element))
            {
                parents[child] = Some((face, 1));
                samples.try_extend(old.into_iter().zip(new).map(|(old, new)| CornerSample {
                    corner: [child, new],
                    face,
                    vertices: [old; 3],
                    weights: [1.0, 0.0, 0.0],
                }))?;
            }
        }
        FaceData::new(self.model.clone(), None)?.on_faces(complex, &parents, &samples).map(Some)
    }

    /// Says what was done to the solid.
    pub fn tell(&self, repairs: &Repairs, is_even_odd: bool, remarks: &mut Remarks) {
        if repairs.double_sided {
            remarks.warn_about(self.name, "it is double-sided, so each face is taken once");
        }
        if repairs.holes > 0 {
            let counted = |count, noun| {
                format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
            };
            let holes = counted(repairs.holes, "hole");
            let triangles = counted(repairs.triangles, "triangle");
            let area = figure(repairs.area);
            remarks
                .warn_about(self.name, format!("filled {holes} with {triangles}, of area {area}"));
        }
        if is_even_odd {
            let how = "faces disagree in orientation, so the even-odd rule decides what is inside";
            remarks.warn_about(self.name, how);
        }
    }
}
