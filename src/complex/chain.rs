//! Sparse chains and cochains, and the operators between them.

use std::fmt::Debug;

use super::Complex;
use crate::backend::Element;
use crate::primitives::{TryCollect, arrays};
use crate::{Backend, Error, GraphBlas, Result, Sparse};

/// The coefficients of a [`Chain`]: `i64` for the integers, `bool` for the integers mod 2, or
/// `f64`. Sealed.
pub trait Coefficient: Ring + Copy + Debug + PartialEq + Send + Sync + 'static {}

/// How coefficients are held in a matrix.
pub trait Ring: Sized {
    type Held: Element;
    fn hold(self) -> Self::Held;
    fn release(held: Self::Held) -> Self;
    /// Brings the entries back to their representatives.
    fn reduce<B: Backend>(row: Sparse<Self::Held, B>) -> Result<Sparse<Self::Held, B>> {
        Ok(row)
    }
}

macro_rules! held_as_itself {
    ($($t:ty),*) => {$(
        impl Coefficient for $t {}
        impl Ring for $t {
            type Held = Self;
            fn hold(self) -> Self { self }
            fn release(held: Self) -> Self { held }
        }
    )*};
}
held_as_itself!(i64, f64);

impl Coefficient for bool {}
impl Ring for bool {
    type Held = i64;
    fn hold(self) -> i64 {
        self.into()
    }
    fn release(held: i64) -> Self {
        held & 1 == 1
    }
    fn reduce<B: Backend>(row: Sparse<i64, B>) -> Result<Sparse<i64, B>> {
        row.parity()
    }
}

/// A sparse sum of p-cells with coefficients in `R`. Make one with [`Complex::chain`].
///
/// Every operation costs in proportion to the cells that it touches, not to the complex.
///
/// ```
/// use topoblas::{Cells, Complex, Shape};
///
/// let square = Complex::from_cells(4, &Cells::uniform(Shape::Simplex(2), &[0, 1, 2, 2, 1, 3])?)?;
/// let both = square.chain(2, [(0, 1_i64), (1, 1)])?;
/// let rim = square.boundary_of(&both)?;
/// assert_eq!(rim.len(), 4);
/// assert!(square.boundary_of(&rim)?.is_empty());
/// # Ok::<(), topoblas::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Chain<R: Coefficient = i64, B: Backend = GraphBlas> {
    dimension: usize,
    terms: Terms<R::Held, B>,
}

#[derive(Clone, Debug)]
enum Terms<T: Element, B: Backend> {
    /// One row, with a column for each cell of this dimension.
    Row(Sparse<T, B>),
    /// The length of that row, and its few entries. A matrix takes a kilobyte, and a graph may have
    /// millions of short loops.
    Listed(usize, Box<[(usize, T)]>),
}

/// The most terms of a chain that is held without a matrix.
const MOST_LISTED: usize = 64;

/// A function on the p-cells. The cells are a basis, so it is held as a [`Chain`] is.
pub type Cochain<R = f64, B = GraphBlas> = Chain<R, B>;

impl<R: Coefficient, B: Backend> Chain<R, B> {
    /// A chain on `count` cells of this dimension. Repeated cells are summed.
    pub(crate) fn new(
        dimension: usize,
        count: usize,
        terms: impl IntoIterator<Item = (usize, R)>,
    ) -> Result<Self> {
        let terms: Vec<_> =
            terms.into_iter().map(|(cell, value)| (0, cell, value.hold())).try_vec()?;
        if let Some(term) = terms.iter().find(|term| term.1 >= count) {
            return Err(super::no_such_cell(dimension, term.1, count));
        }
        let is_plain = terms.len() <= MOST_LISTED
            && terms.is_sorted_by(|a, b| a.1 < b.1)
            && terms.iter().all(|term| !num_traits::Zero::is_zero(&term.2));
        if is_plain {
            let terms = terms.iter().map(|term| (term.1, term.2)).collect();
            return Ok(Self { dimension, terms: Terms::Listed(count, terms) });
        }
        Self::from_row(dimension, Sparse::from_entries((1, count), terms)?)
    }

    fn from_row(dimension: usize, row: Sparse<R::Held, B>) -> Result<Self> {
        Ok(Self { dimension, terms: Terms::Row(R::reduce(row)?) })
    }

    fn row(&self) -> Result<Sparse<R::Held, B>> {
        match &self.terms {
            Terms::Row(row) => Ok(row.clone()),
            Terms::Listed(count, terms) => {
                Sparse::from_entries((1, *count), terms.iter().map(|term| (0, term.0, term.1)))
            }
        }
    }

    /// The number of all cells of its dimension.
    fn count(&self) -> usize {
        match &self.terms {
            Terms::Row(row) => row.shape().1,
            Terms::Listed(count, _) => *count,
        }
    }

    /// The dimension p of its cells.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of cells whose coefficient is not zero.
    pub fn len(&self) -> usize {
        match &self.terms {
            Terms::Row(row) => row.nnz(),
            Terms::Listed(_, terms) => terms.len(),
        }
    }

    /// Whether it is zero.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The coefficient of a cell.
    pub fn get(&self, cell: usize) -> R {
        R::release(match &self.terms {
            Terms::Row(row) => row.get(0, cell),
            Terms::Listed(_, terms) => {
                terms.iter().find(|term| term.0 == cell).map_or(Default::default(), |term| term.1)
            }
        })
    }

    /// The cells and their coefficients, in ascending order of cell.
    pub fn iter(&self) -> impl Iterator<Item = (usize, R)> + '_ {
        let (row, listed) = match &self.terms {
            Terms::Row(row) => (Some(row), &[][..]),
            Terms::Listed(_, terms) => (None, &terms[..]),
        };
        let entries = row.into_iter().flat_map(Sparse::iter).map(|(_, cell, value)| (cell, value));
        entries.chain(listed.iter().copied()).map(|(cell, value)| (cell, R::release(value)))
    }

    /// The cells whose coefficient is not zero, ascending.
    pub fn cells(&self) -> Vec<usize> {
        self.iter().map(|term| term.0).collect()
    }

    /// The coefficient of every cell of this dimension.
    pub fn to_dense(&self) -> Vec<R> {
        let mut dense = vec![R::release(Default::default()); self.count()];
        self.iter().for_each(|(cell, value)| dense[cell] = value);
        dense
    }

    /// c + other.
    pub fn add(&self, other: &Self) -> Result<Self> {
        other.check_space(self.dimension, self.count())?;
        Self::from_row(self.dimension, self.row()?.add(&other.row()?)?)
    }

    /// c − other.
    pub fn subtract(&self, other: &Self) -> Result<Self> {
        let minus_one = <R::Held as num_traits::Zero>::zero() - <R::Held as num_traits::One>::one();
        self.add(&Self::from_row(other.dimension, other.row()?.scale(minus_one)?)?)
    }

    /// factor·c.
    pub fn scale(&self, factor: R) -> Result<Self> {
        Self::from_row(self.dimension, self.row()?.scale(factor.hold())?)
    }

    /// ⟨ω, c⟩ = Σ ωᵢ·cᵢ: the value of a cochain on a chain.
    pub fn pair(&self, other: &Self) -> Result<R> {
        other.check_space(self.dimension, self.count())?;
        let corner = Sparse::identity(1)?;
        Ok(R::release(
            self.row()?.product(&other.row()?.t()).within(&corner).plus_times()?.get(0, 0),
        ))
    }

    /// Σ cₖ·(row k of `images`), where k counts the cells of this chain.
    pub(super) fn combine(&self, images: &Sparse<i8, B>, dimension: usize) -> Result<Self> {
        let values = self.iter().enumerate().map(|(k, term)| (0, k, term.1.hold()));
        let coefficients = Sparse::from_entries((1, self.len()), values)?;
        Self::from_row(dimension, coefficients.mxm(&images.cast()?)?)
    }

    /// Fails unless this is a chain on `count` cells of dimension `p`.
    pub(crate) fn check_space(&self, p: usize, count: usize) -> Result<()> {
        let q = self.dimension;
        let own = self.count();
        if (q, own) != (p, count) {
            return Err(Error::invalid(format!(
                "a chain on {own} cells of dimension {q} was given where one on {count} cells of dimension {p} is needed"
            )));
        }
        Ok(())
    }
}

impl<R: Coefficient, B: Backend> PartialEq for Chain<R, B> {
    fn eq(&self, other: &Self) -> bool {
        (self.dimension, self.count()) == (other.dimension, other.count())
            && self.iter().eq(other.iter())
    }
}

impl<B: Backend> Complex<B> {
    /// The p-chain, or p-cochain, with these `(cell, coefficient)` terms. Repeats are summed.
    pub fn chain<R: Coefficient>(
        &self,
        p: usize,
        terms: impl IntoIterator<Item = (usize, R)>,
    ) -> Result<Chain<R, B>> {
        Chain::new(p, self.count(p), terms)
    }

    /// ∂c. The boundary of a 0-chain is zero, and is returned as a 0-chain.
    pub fn boundary_of<R: Coefficient>(&self, chain: &Chain<R, B>) -> Result<Chain<R, B>> {
        let p = chain.dimension;
        chain.check_space(p, self.count(p))?;
        if p == 0 {
            return self.chain(0, []);
        }
        chain.combine(&self.boundary(p).t().extract_rows(&chain.cells())?, p - 1)
    }

    /// δω. The first call for a dimension transposes its boundary matrix, which is then kept.
    pub fn coboundary_of<R: Coefficient>(&self, cochain: &Cochain<R, B>) -> Result<Cochain<R, B>> {
        let p = cochain.dimension;
        cochain.check_space(p, self.count(p))?;
        cochain
            .combine(&self.coboundary(p).t().extract_rows(&cochain.cells())?, p.saturating_add(1))
    }

    /// The boundary of a set of p-cells, whatever their orientation: the facets that lie in an odd
    /// number of them. This is ∂p·c mod 2.
    pub fn boundary_of_cells(&self, p: usize, cells: &[usize]) -> Result<Vec<usize>> {
        let mut cells = arrays::copied(cells)?;
        cells.sort_unstable();
        cells.dedup();
        let boundary =
            self.boundary_of(&self.chain(p, cells.into_iter().map(|cell| (cell, true)))?)?;
        boundary.iter().map(|term| term.0).try_vec()
    }
}
