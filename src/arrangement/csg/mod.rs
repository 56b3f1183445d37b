//! Constructive solid geometry on the atoms of an arrangement.

mod atoms;

pub use atoms::Atoms;

use super::enclosure::{Enclosure, FillRule, Repairs};
use super::exact::Sum;
use super::formula::{Formula, Step};
use super::input::Input;
use super::partition::{EXTERIOR, Sides};
use super::terms::simplify;
use super::{ArrangeOptions, Arrangement, Source};
use crate::complex::CellSet;
use crate::complex::Guarantees;
use crate::primitives::{FlatLists, TryCollect, arrays};
use crate::{Backend, Chain, Complex, Error, GraphBlas, Result, Sparse};
use atoms::Owner;

/// The arrangement of some solids, with each atom classified against each solid. Any number of
/// formulas can then be evaluated as bit operations on [`Atoms`].
///
/// ```
/// use topoblas::arrangement::Csg;
/// use topoblas::{Cells, Complex, Points, Shape};
///
/// let corners = Points::new(3, [0., 0., 0., 3., 0., 0., 0., 3., 0., 0., 0., 3.])?;
/// let one = Complex::from_cells(corners, &Cells::uniform(Shape::Simplex(3), &[0, 1, 2, 3])?)?;
/// let other = one.affine(&[1., 0., 0., 0., 1., 0., 0., 0., 1.], &[0.5, 0.5, 0.5])?;
///
/// let csg = Csg::new(&[&one, &other])?;
/// let [a, b] = csg.solids() else { unreachable!() };
/// assert_eq!(csg.volume(&(a - b))?, 3.9375);
/// assert_eq!(csg.surface(&(a * b))?.counts(), [4, 6, 4]);
/// # Ok::<(), topoblas::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Csg<B: Backend = GraphBlas> {
    arrangement: Arrangement<B>,
    owner: Owner,
    solids: Vec<Atoms>,
    rules: Vec<FillRule>,
    repairs: Vec<Repairs>,
}

impl<B: Backend> Csg<B> {
    /// Arranges `solids`, and finds the winding number of each round each atom.
    ///
    /// A solid in space is a closed surface, which may intersect itself, or a complex of 3-cells.
    /// One in the plane is closed curves, or a complex of faces. The cost is that of
    /// [`Arrangement::new`], and one bit for each atom and solid.
    ///
    /// # Errors
    ///
    /// If a solid is not closed, the message gives the coordinates of an opening.
    pub fn new(solids: &[&Complex<B>]) -> Result<Self> {
        Self::with_options(solids, &ArrangeOptions::new())
    }

    /// [`Csg::new`] with choices.
    pub fn with_options(solids: &[&Complex<B>], options: &ArrangeOptions) -> Result<Self> {
        let mut input = Input::read(solids, options)?;
        let solid = |(i, complex): (usize, &&Complex<B>)| {
            Enclosure::new(&mut input, i, i, complex, options).map_err(options.blame(i))
        };
        let solids = solids.iter().enumerate().map(solid).collect::<Result<Vec<_>>>()?;
        let bounds = |solid: usize, facet: usize| solids[solid].weights[facet] != 0;
        let arrangement = Arrangement::cut(&input, &bounds, options)?;

        let jumps = |facet: usize, terms: &mut Vec<(usize, i32)>| {
            let jump = |s: Source| (s.input, s.sign * solids[s.input].weights[s.cell]);
            terms.extend(arrangement.sources(facet).map(jump));
        };
        let owner = Owner::new();
        let rules: Vec<_> = solids.iter().map(|solid| solid.rule).collect();
        let repairs = solids.iter().map(|solid| solid.repairs.clone()).collect();
        let solids = classify(&arrangement.details.sides, &jumps, &rules, owner)?;
        Ok(Self { arrangement, owner, solids, rules, repairs })
    }

    /// Fails as [`Csg::with_options`] would for this one solid, which has this `number`.
    pub(crate) fn check_closed(
        solid: &Complex<B>,
        number: usize,
        in_space: bool,
        options: &ArrangeOptions,
    ) -> Result<()> {
        let check = || {
            let unnamed = options.clone().files([""; 0]);
            let mut input = if in_space {
                Input::in_space(solid, options)?
            } else {
                Input::read(&[solid], &unnamed)?
            };
            Enclosure::new(&mut input, 0, number, solid, options).map(drop)
        };
        check().map_err(options.blame(number))
    }

    /// The arrangement of the solids' surfaces.
    pub fn arrangement(&self) -> &Arrangement<B> {
        &self.arrangement
    }

    /// The atoms inside each solid, in the order given.
    pub fn solids(&self) -> &[Atoms] {
        &self.solids
    }

    /// How the inside of each solid was decided.
    pub fn fill_rules(&self) -> &[FillRule] {
        &self.rules
    }

    /// What was done to close each solid.
    pub fn repairs(&self) -> &[Repairs] {
        &self.repairs
    }

    /// The region of a formula, at one word operation per 64 atoms for each symbol.
    pub fn evaluate(&self, formula: &Formula) -> Result<Atoms> {
        const PARSED: &str = "a parsed formula has an operand for each operator";
        let mut stack: Vec<Atoms> = Vec::new();
        for &step in formula.steps(self.solids.len())? {
            let mut pop = || stack.pop().expect(PARSED);
            let value = match step {
                Step::Solid(solid) => self.solids[solid].clone(),
                Step::Complement => !pop(),
                Step::Intersection => pop() & pop(),
                Step::Union => pop() | pop(),
                Step::Difference => !pop() & pop(),
                Step::SymmetricDifference => pop() ^ pop(),
            };
            stack.push(value);
        }
        Ok(stack.pop().expect(PARSED))
    }

    /// The volume of a region, or its area in the plane: the sum over its atoms. Infinite if it is
    /// unbounded.
    pub fn volume(&self, region: &Atoms) -> Result<f64> {
        self.check(region)?;
        let mut sum = Sum::default();
        region.iter().for_each(|atom| sum.add(self.arrangement.volumes()[atom]));
        Ok(if region.is_bounded() { sum.value() } else { f64::INFINITY })
    }

    /// The boundary ∂d·c of the region's chain c of atoms, as a chain of the arrangement's facets
    /// that face out of the region. Linear in the facets of those atoms.
    pub fn boundary(&self, region: &Atoms) -> Result<Chain<i64, B>> {
        self.check(region)?;
        let complex = self.arrangement.complex();
        let d = self.arrangement.dimension();
        // An unbounded region has the boundary of its complement, turned over.
        let (bounded, sign) = if region.is_bounded() { (region, 1) } else { (&!region, -1) };
        complex.boundary_of(&complex.chain(d, bounded.iter().map(|atom| (atom, sign)))?)
    }

    /// The [`boundary`](Self::boundary) as a complex of its own: a closed surface that faces
    /// outward, or closed curves with the region on their left. Its top cells are those of that
    /// chain, in order. Linear in the arrangement.
    pub fn surface(&self, region: &Atoms) -> Result<Complex<B>> {
        let boundary = self.boundary(region)?;
        let p = boundary.dimension();
        let (facets, _) =
            self.arrangement.complex.subcomplex(&CellSet::new(p, boundary.cells()))?;
        let signs: Vec<i8> = boundary.iter().map(|(_, sign)| sign as i8).try_vec()?;
        let outward = Sparse::from_diagonal(&signs)?.mxm(&facets.coboundary(p - 1))?;
        let below = (0..p - 1).map(|q| facets.coboundary(q));
        Complex::assemble(facets.vertex_set(), below.chain([outward]).collect(), Guarantees::NONE)
    }

    /// The atoms of a region, in order, as a complex of their own. Linear in the arrangement.
    pub fn cells(&self, region: &Atoms) -> Result<Complex<B>> {
        self.check(region)?;
        let atoms = CellSet::new(self.arrangement.dimension(), region.iter());
        Ok(self.arrangement.complex.subcomplex(&atoms)?.0)
    }

    fn check(&self, region: &Atoms) -> Result<()> {
        if region.belongs_to(self.owner) {
            return Ok(());
        }
        Err(Error::invalid("the region was not made from the solids of this arrangement alone"))
    }
}

/// Pushes, for each solid with a face on a facet, how much more it winds behind it than in front.
type Jumps<'a> = dyn Fn(usize, &mut Vec<(usize, i32)>) + 'a;

/// The atoms inside each solid. Winding numbers are zero in the exterior, and follow from atom to
/// atom across the facets, so no geometry is needed.
fn classify(sides: &Sides, jumps: &Jumps, rules: &[FillRule], owner: Owner) -> Result<Vec<Atoms>> {
    let slot = |cell: u32| if cell == EXTERIOR { sides.cells as u32 } else { cell };
    let facets = FlatLists::group(sides.cells + 1, sides.incidences().map(|(c, f)| (slot(c), f)))?;
    let mut regions = vec![Atoms::empty(owner, sides.cells); rules.len()];
    let mut seen = arrays::filled(false, sides.cells)?;
    let mut pending = vec![(EXTERIOR, Vec::<(usize, i32)>::new())];
    while let Some((cell, windings)) = pending.pop() {
        for &(facet, sign) in &facets[slot(cell)] {
            let next = sides.of[facet as usize][usize::from(sign > 0)];
            if next == EXTERIOR || std::mem::replace(&mut seen[next as usize], true) {
                continue;
            }
            let mut terms = Vec::new();
            jumps(facet as usize, &mut terms);
            terms.iter_mut().for_each(|term| term.1 *= -i32::from(sign));
            terms.extend(&windings);
            simplify(&mut terms);
            terms.retain(|&(solid, winding)| rules[solid].reduce(winding) != 0);
            terms.iter().for_each(|&(solid, _)| regions[solid].insert(next as usize));
            pending.push((next, terms));
        }
    }
    Ok(regions)
}
