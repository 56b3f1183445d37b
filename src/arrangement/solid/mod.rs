//! Exact solids in space, on which Boolean operations are chained with no rounding between them.

mod boundary;
mod combine;
mod given;
mod half_space;
mod ray;
mod region;
mod simplify;
mod subdivide;

use std::fmt;
use std::sync::Arc;

pub(super) use boundary::{Boundary, Origin, Originals};
pub use half_space::Plane;

use super::enclosure::{Enclosure, FillRule, Repairs};
use super::exact::volume;
use super::formula::Formula;
use super::input::Input;
use super::options::ArrangeOptions;
use crate::progress::Progress;
use crate::{Backend, Complex, Error, Result};
use boundary::{Original, State};
use region::{Evaluator, Operator, Region};

/// A region of space with an exact surface. Cloning it shares that.
///
/// Use it for one result, or a chain of them, and [`Csg`](super::Csg) for many formulas on the same
/// solids. An operation on n triangles of which k pairs meet costs about O((n + k) log n).
///
/// ```
/// use topoblas::arrangement::{Plane, Solid};
/// use topoblas::{Cells, Complex, Points, Shape};
///
/// let corners = Points::new(3, [0., 0., 0., 3., 0., 0., 0., 3., 0., 0., 0., 3.])?;
/// let one = Complex::from_cells(corners, &Cells::uniform(Shape::Simplex(3), &[0, 1, 2, 3])?)?;
/// let other = one.affine(&[1., 0., 0., 0., 1., 0., 0., 0., 1.], &[0.5, 0.5, 0.5])?;
///
/// let common = Solid::new(&one)?.intersection(&Solid::new(&other)?)?;
/// let stump = common.cut(Plane::new([0., 0., 1.], 1.25)?)?;
/// assert_eq!(stump.volume()?, 0.4921875);
/// assert_eq!(stump.surface()?.complex()?.counts(), [6, 12, 8]);
/// # Ok::<(), topoblas::Error>(())
/// ```
#[derive(Clone)]
pub struct Solid {
    region: Region,
    pub(super) originals: Arc<Originals>,
}

impl Solid {
    /// The inside of a closed surface, which may intersect itself, or the union of some 3-cells.
    /// O(n log n).
    ///
    /// # Errors
    ///
    /// If the surface is not closed, the message gives the coordinates of an opening.
    pub fn new<B: Backend>(complex: &Complex<B>) -> Result<Self> {
        Self::with_options(complex, &ArrangeOptions::new())
    }

    /// [`Solid::new`] with choices, such as the repairs to make.
    pub fn with_options<B: Backend>(
        complex: &Complex<B>,
        options: &ArrangeOptions,
    ) -> Result<Self> {
        Self::numbered(complex, 0, options)
    }

    /// Messages call it by the letter, and name the file, of this `number`.
    pub(crate) fn numbered<B: Backend>(
        complex: &Complex<B>,
        number: usize,
        options: &ArrangeOptions,
    ) -> Result<Self> {
        let original = || {
            let mut input = Input::in_space(complex, options)?;
            let enclosure = Enclosure::new(&mut input, 0, number, complex, options)?;
            Original::enclosed(input, &enclosure, number, options)
        };
        original().map(Self::given).map_err(options.blame(number))
    }

    fn given(original: Original) -> Self {
        let region = Region { boundary: Arc::clone(&original.boundary), is_outside: false };
        Self { region, originals: Arc::new(Originals::of([&Arc::new(original)])) }
    }

    /// How the inside of a solid from [`Solid::new`] is decided. Any other has no doubtful case.
    pub fn fill_rule(&self) -> FillRule {
        match self.region.boundary.state {
            State::Given(rule) => rule,
            State::Resolved => FillRule::NonZero,
        }
    }

    /// What was done to close each input that the solid was made from, in order.
    pub fn repairs(&self) -> impl Iterator<Item = &Repairs> {
        self.originals.list.iter().map(|original| &original.repairs)
    }

    /// The result of a formula whose letters name `solids`. A run of one operator is reduced as a
    /// tree, in parallel, so faces deep inside the result are dropped before they cut each other.
    pub fn evaluate(formula: &Formula, solids: &[Self]) -> Result<Self> {
        let steps = formula.steps(solids.len())?;
        let regions = Vec::from_iter(solids.iter().map(|solid| &solid.region));
        Self::made_from(solids, |evaluator| evaluator.evaluate(steps, &regions))
    }

    fn made_from<'a>(
        solids: impl IntoIterator<Item = &'a Self>,
        make: impl FnOnce(&Evaluator) -> Result<Region>,
    ) -> Result<Self> {
        let originals = Originals::of(solids.into_iter().flat_map(|it| &it.originals.list));
        let region = make(&Evaluator { originals: &originals, progress: Progress::current() })?;
        Ok(Self { region, originals: Arc::new(originals) })
    }

    fn combine(&self, operator: Operator, other: &Self) -> Result<Self> {
        let regions = [&self.region, &other.region];
        Self::made_from([self, other], |evaluator| evaluator.combine(operator, regions))
    }

    /// What lies in either.
    pub fn union(&self, other: &Self) -> Result<Self> {
        self.combine(Operator::Union, other)
    }

    /// What lies in both. Solids that only touch have nothing in common.
    pub fn intersection(&self, other: &Self) -> Result<Self> {
        self.combine(Operator::Intersection, other)
    }

    /// What lies in this solid and not in the other.
    pub fn difference(&self, other: &Self) -> Result<Self> {
        self.intersection(&other.complement())
    }

    /// What lies in just one of the two.
    pub fn symmetric_difference(&self, other: &Self) -> Result<Self> {
        self.combine(Operator::SymmetricDifference, other)
    }

    /// All the rest of space. O(1).
    #[must_use]
    pub fn complement(&self) -> Self {
        Self { region: self.region.clone().complement(), ..self.clone() }
    }

    /// The part behind a plane, where normal·x ≤ offset. The plane counts as one more input.
    pub fn cut(&self, plane: Plane) -> Result<Self> {
        self.cut_as(plane, given::next_serial())
    }

    fn cut_as(&self, plane: Plane, serial: u32) -> Result<Self> {
        self.require_bounds()?;
        let size = self.region.boundary.bounds().size();
        self.intersection(&Self::given(Original::behind(plane, size, serial)?))
    }

    /// A [`cut`](Self::cut) in which all faces in the plane come from it, and its serial number.
    pub(super) fn cut_for_section(&self, plane: Plane) -> Result<(Self, u32)> {
        Ok((self.cut_as(plane, given::FIRST_SERIAL)?, given::FIRST_SERIAL))
    }

    /// Whether the solid leaves out all that is far away. O(1).
    pub fn is_bounded(&self) -> bool {
        !self.region.is_outside
    }

    pub(super) fn require_bounds(&self) -> Result<()> {
        if self.is_bounded() {
            return Ok(());
        }
        Err(Error::invalid("the result is unbounded; intersect it with a solid"))
    }

    /// The boundary, facing out of the bounded side and not crossing itself.
    pub(super) fn resolved(&self) -> Result<Arc<Boundary>> {
        let evaluator = Evaluator { originals: &self.originals, progress: Progress::current() };
        let bounded = Region { is_outside: false, ..self.region.clone() };
        Ok(evaluator.resolve(bounded)?.boundary)
    }

    /// The volume of the exact solid, to ten digits or more. Infinite if it is unbounded. Linear.
    pub fn volume(&self) -> Result<f64> {
        if !self.is_bounded() {
            return Ok(f64::INFINITY);
        }
        let boundary = self.resolved()?;
        let at = |vertex: u32| &boundary.points[vertex as usize];
        Ok(volume(boundary.triangles.iter().map(|triangle| triangle.corners.map(at)), 0))
    }
}

impl fmt::Debug for Solid {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let triangles = self.region.boundary.triangles.len();
        out.debug_struct("Solid").field("triangles", &triangles).finish_non_exhaustive()
    }
}
