//! The surface of a [`Solid`] in floating point, mended so that it still bounds a solid.

mod bodies;
mod flats;
mod flatten;
mod options;
mod polygons;
mod rounding;
mod snap;
mod sources;
mod workpiece;

use std::fmt;
use std::sync::Arc;

pub use options::SurfaceOptions;

use super::exact::{Sum, Vector, dot, scale};
use super::solid::{Boundary, Originals, Plane, Solid};
use crate::complex::Guarantees;
use crate::primitives::{TryCollect, arrays};
use crate::{Backend, Cells, Complex, GraphBlas, Points, Result, Shape, Sparse};
use polygons::Polygons;
use rounding::{Attempt, DOUBLE_UNIT, Findings, RoundedMesh, SINGLE_UNIT};
use workpiece::{Face, Freedom, normal};

/// The tolerances that are tried in turn until one gives a solid, in units of the last place.
const DOUBLE_TOLERANCES: [f64; 3] = [16.0, 8.0, 32.0];
const SINGLE_TOLERANCES: [f64; 5] = [4.0, 2.0, 0.5, 1e-3, 8.0];

/// A surface that is larger than another rounding of itself by this share has kept a skin.
const SKIN: f64 = 1e-5;

/// Rounding to single precision moves a vertex and an edge less than this against each other.
const SINGLE_CLEARANCE: f64 = 2.0;

/// The faces of a [`Solid`], or of its section, on vertices in floating point.
///
/// Unless [`warnings`](Self::warnings) says otherwise, the surface of a solid is closed, faces
/// outward, and has no equal vertices, no triangle of zero area and no vertex inside an edge. To get
/// there, what lies within 16 units of the last place of the largest coordinate counts as touching.
#[derive(Clone)]
pub struct Surface {
    mesh: RoundedMesh,
    polygons: Option<Polygons>,
    originals: Arc<Originals>,
    is_closed: bool,
    findings: Findings,
    /// What was noticed before the last rounding.
    notes: Vec<String>,
}

impl Solid {
    /// The surface, as triangles. Linear, but for O(k log k) on the k faces near another input.
    ///
    /// # Errors
    ///
    /// If the solid is unbounded.
    pub fn surface(&self) -> Result<Surface> {
        self.surface_with(&SurfaceOptions::new())
    }

    /// [`surface`](Self::surface) with choices.
    pub fn surface_with(&self, options: &SurfaceOptions) -> Result<Surface> {
        self.rounded(options)?.joined(options.polygons)
    }

    /// The faces that [`cut`](Self::cut) has in the plane, which face along its normal. If the
    /// solid only touches the plane from the front, they are the faces that do.
    pub fn section(&self, plane: Plane) -> Result<Surface> {
        self.section_with(plane, &SurfaceOptions::new())
    }

    /// [`section`](Self::section) with choices.
    pub fn section_with(&self, plane: Plane, options: &SurfaceOptions) -> Result<Surface> {
        let side = |plane| {
            let (cut, serial) = self.cut_for_section(plane)?;
            let surface = cut.rounded(&SurfaceOptions::new())?;
            let faces = surface.mesh.faces.iter().filter(|face| face.origin.serial == serial);
            Result::<_>::Ok((faces.copied().try_vec()?, surface))
        };
        let (mut faces, mut surface) = side(plane)?;
        if faces.is_empty() {
            (faces, surface) = side(plane.reversed())?;
            faces.iter_mut().for_each(|face| face.corners.swap(1, 2));
        }
        let mesh = RoundedMesh::sorted(&surface.mesh.points, faces)?;
        let findings = Findings { touching: 0, ..surface.findings };
        Surface { mesh, findings, is_closed: false, ..surface }.joined(options.polygons)
    }

    fn rounded(&self, options: &SurfaceOptions) -> Result<Surface> {
        self.require_bounds()?;
        let boundary = self.resolved()?;
        let kind = options.numbering(&self.originals);
        let faces =
            boundary.triangles.iter().zip(&boundary.histories).map(|(triangle, history)| {
                let origin = history.origin;
                Face { corners: triangle.corners, origin, kind: kind(origin), near: history.near }
            });
        let points = boundary.points.iter().map(|point| point.near).try_vec()?;
        let given = RoundedMesh { points, faces: faces.try_vec()? };
        let least = if options.polygons { Freedom::Dropped } else { Freedom::Fixed };
        let mut freedom = given.freedom(least, Freedom::Dropped)?;
        for (freedom, point) in freedom.iter_mut().zip(&boundary.points) {
            if !(0..3).all(|axis| point.is_exact(axis)) {
                *freedom = Freedom::Made;
            }
        }
        let attempt = |units| Attempt {
            tolerance: units * DOUBLE_UNIT,
            may_shrink: true,
            to_single: false,
            is_closed: true,
        };
        let (mesh, findings) =
            given.best_of(&DOUBLE_TOLERANCES.map(attempt), &freedom, usize::MAX)?;
        let mut notes = self.double_sided_notes(&boundary);
        notes.extend(vanished(&given, &mesh, "double"));
        let originals = Arc::clone(&self.originals);
        Ok(Surface { mesh, polygons: None, originals, is_closed: true, findings, notes })
    }

    fn double_sided_notes(&self, boundary: &Boundary) -> Vec<String> {
        let notes = boundary.double_sided.iter().map(|found| {
            format!(
                "{} has double-sided faces that enclose nothing, as at {}; they are left out",
                self.originals.get(found.serial).name,
                place(found.place)
            )
        });
        notes.collect()
    }
}

fn place([x, y, z]: Vector<f64>) -> String {
    format!("({x:?}, {y:?}, {z:?})")
}

fn vanished(before: &RoundedMesh, after: &RoundedMesh, precision: &str) -> Option<String> {
    (after.faces.is_empty() && !before.faces.is_empty())
        .then(|| format!("the result is too thin for {precision} precision, so no face is left"))
}

impl RoundedMesh {
    fn area(&self) -> Result<f64> {
        let exponent = self.exponent();
        let points = self.scaled_points(exponent)?;
        let mut sum = Sum::default();
        for face in &self.faces {
            let normal = normal(&points, face.corners);
            sum.add(dot(&normal, &normal).sqrt() / 2.0);
        }
        Ok(scale(sum.value(), 2 * exponent))
    }

    /// `near` for the corners of faces near another input, and `far` for all other vertices.
    fn freedom(&self, far: Freedom, near: Freedom) -> Result<Vec<Freedom>> {
        let mut freedom = arrays::filled(far, self.points.len())?;
        let corners = self.faces.iter().filter(|face| face.near).flat_map(|face| face.corners);
        corners.for_each(|vertex| freedom[vertex as usize] = near);
        Ok(freedom)
    }

    /// The first attempt with no flaw and at most so many `touching` edges, or else the best.
    fn best_of(
        &self,
        attempts: &[Attempt],
        freedom: &[Freedom],
        touching: usize,
    ) -> Result<(Self, Findings)> {
        let faults = |found: &Findings| (found.flaws, found.touching.saturating_sub(touching));
        let mut best = self.mended(arrays::copied(freedom)?, attempts[0])?;
        for &attempt in &attempts[1..] {
            if faults(&best.1) == (0, 0) {
                break;
            }
            let next = self.mended(arrays::copied(freedom)?, attempt)?;
            // To be rid of a touching edge is not worth a skin.
            let has_skin = next.0.area()? > (1.0 + SKIN) * best.0.area()?;
            if next.1.flaws < best.1.flaws || faults(&next.1) < faults(&best.1) && !has_skin {
                best = next;
            }
        }
        Ok(best)
    }
}

impl Surface {
    fn joined(mut self, polygons: bool) -> Result<Self> {
        let tolerance = DOUBLE_TOLERANCES[0] * DOUBLE_UNIT;
        let join = || Polygons::new(&self.mesh, &self.originals, tolerance);
        self.polygons = polygons.then(join).transpose()?;
        Ok(self)
    }

    /// The faces as a complex, with its vertices in lexicographic order. Linear.
    pub fn complex(&self) -> Result<Complex> {
        self.complex_in(GraphBlas)
    }

    /// [`complex`](Self::complex) on a chosen backend.
    pub fn complex_in<B: Backend>(&self, backend: B) -> Result<Complex<B>> {
        let points = self.points()?;
        let Some(polygons) = &self.polygons else {
            return Complex::from_cells_in(points, &self.triangles()?, backend);
        };
        let coboundaries = polygons.coboundaries(points.len())?.into_iter().map(Sparse::from_csr);
        Complex::assemble(points.into(), coboundaries.collect::<Result<_>>()?, Guarantees::NONE)
    }

    pub(crate) fn points(&self) -> Result<Points> {
        Points::new(3, arrays::copied(self.mesh.points.as_flattened())?)
    }

    pub(crate) fn triangles(&self) -> Result<Cells> {
        let corners = self.mesh.faces.iter().map(|face| face.corners).try_vec()?;
        Ok(Cells::from_words(Shape::Simplex(2), 3, corners.into_flattened()))
    }

    /// The same surface as triangles.
    pub(crate) fn triangulated(&self) -> Self {
        Self { polygons: None, ..self.clone() }
    }

    pub(crate) fn has_polygons(&self) -> bool {
        self.polygons.is_some()
    }

    /// How many of its polygons are more than one triangle.
    pub(crate) fn polygon_count(&self) -> usize {
        self.polygons.as_ref().map_or(0, Polygons::count_above_triangles)
    }

    /// The same surface as triangles with coordinates that `f32` holds, mended again with a
    /// tolerance of 4 units of their last place. O(n log n).
    pub fn to_single_precision(&self) -> Result<Self> {
        self.for_single_precision(true)
    }

    /// Without `round`, the coordinates stay as they are wherever the surface is a solid both
    /// before and after they are rounded.
    pub(crate) fn for_single_precision(&self, round: bool) -> Result<Self> {
        if self.mesh.exponent() >= f32::MAX_EXP || self.mesh.exponent() <= f32::MIN_EXP {
            let mut same = self.triangulated();
            let note = "the coordinates are out of the range of single precision";
            same.notes.extend((!self.mesh.faces.is_empty()).then(|| note.into()));
            return Ok(same);
        }
        let near = if round { Freedom::Dropped } else { Freedom::Snapped };
        let freedom = self.mesh.freedom(Freedom::Snapped, near)?;
        let attempts = SINGLE_TOLERANCES.map(|units| Attempt {
            tolerance: units * SINGLE_UNIT,
            may_shrink: false,
            to_single: round || units < SINGLE_CLEARANCE,
            is_closed: self.is_closed,
        });
        let (mesh, findings) = self.mesh.best_of(&attempts, &freedom, self.findings.touching)?;
        let mut notes = self.notes.clone();
        notes.extend(vanished(&self.mesh, &mesh, "single"));
        let originals = Arc::clone(&self.originals);
        Ok(Self { mesh, polygons: None, originals, is_closed: self.is_closed, findings, notes })
    }

    /// Each connected body with its cavities, in the order of their least vertices. Bodies that
    /// touch only along edges or at points are separate. Nearly linear.
    pub fn bodies(&self) -> Result<Vec<Self>> {
        let numbers = self.mesh.body_numbers(self.is_closed)?;
        let mut order = (0..numbers.len()).try_vec()?;
        order.sort_unstable_by_key(|&face| (numbers[face], face));
        let mut groups = order.chunk_by(|&a, &b| numbers[a] == numbers[b]).try_vec()?;
        groups.sort_unstable_by_key(|group| group[0]);
        let body = |group: &[usize]| {
            let (mesh, findings) = self.mesh.part(group, self.is_closed)?;
            let originals = Arc::clone(&self.originals);
            let is_closed = self.is_closed;
            Self { mesh, polygons: None, originals, is_closed, findings, notes: Vec::new() }
                .joined(self.polygons.is_some())
        };
        groups.into_iter().map(body).collect()
    }

    /// The volume that the rounded faces enclose. Linear.
    pub fn volume(&self) -> Result<f64> {
        let exponent = self.mesh.exponent();
        Ok(scale(self.mesh.volume_times(&self.mesh.scaled_points(exponent)?) / 6.0, 3 * exponent))
    }

    /// The area of the faces. Linear.
    pub fn area(&self) -> Result<f64> {
        self.mesh.area()
    }

    /// Where the surface touches itself, what was left out, and what could not be mended, in
    /// sentences for a person.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings_beyond(0, 0)
    }

    /// Those that still hold once it is mended for single precision, which has flaws of its own.
    pub(crate) fn lasting_warnings(&self) -> Vec<String> {
        let mut warnings = self.warnings();
        warnings.truncate(warnings.len() - usize::from(self.findings.flaws > 0));
        warnings
    }

    /// The warnings that the surface from which this one was rounded did not have.
    pub(crate) fn warnings_since(&self, earlier: &Self) -> Vec<String> {
        self.warnings_beyond(earlier.notes.len(), earlier.findings.touching)
    }

    fn warnings_beyond(&self, known_notes: usize, known_touching: usize) -> Vec<String> {
        let mut warnings = self.notes[known_notes..].to_vec();
        let Findings { flaws, first_flaw, touching, first_touching } = self.findings;
        if touching > known_touching {
            let [a, b] = first_touching.map(place);
            let edges =
                if touching == 1 { "1 edge,".into() } else { format!("{touching} edges, one") };
            warnings.push(format!(
                "the result touches itself along {edges} from {a} to {b}; it is closed, but tools \
                 that want two faces at each edge will not call it watertight"
            ));
        }
        if flaws > 0 {
            let places =
                if flaws == 1 { "1 place,".into() } else { format!("{flaws} places, one") };
            warnings.push(format!(
                "rounding leaves the surface degenerate in {places} at {}: a vertex lies on an edge or \
                 on another vertex, or a part is too thin to keep its sides apart",
                place(first_flaw)
            ));
        }
        warnings
    }
}

impl fmt::Debug for Surface {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let triangles = self.mesh.faces.len();
        out.debug_struct("Surface").field("triangles", &triangles).finish_non_exhaustive()
    }
}
