//! The algebra of [`Sparse`] matrices: checks of shape and range, then one kernel of the backend.

use std::any::{Any, type_name};

use super::kernels::{Fold, Keep, Mask, Semiring, Unary};
use super::sparse::{check_rows, check_shape};
use super::{Backend, Element, GraphBlas, Sparse};
use crate::primitives::TryCollect;
use crate::{Error, Result};

/// Whether integers up to this size are safe in `T`. The margin covers the rounding of the bound.
fn fits<T: Element>(bound: f64) -> bool {
    !T::INTEGER || bound <= T::GREATEST.as_f64().min(9.2e18)
}

fn overflow<T: Element>() -> Error {
    Error::limit(format!(
        "a result does not fit {}; cast the matrices to a wider type first",
        type_name::<T>()
    ))
}

/// Evaluates a formula of two matrices without overflow: in `T` if `bound` allows it, and otherwise
/// in `i64`, after its value on the absolute values in `f64` has shown that to be safe.
macro_rules! exactly {
    ($bound:expr, |$a:ident, $b:ident| $formula:expr) => {{
        let bound: f64 = $bound;
        if fits::<T>(bound) {
            $formula
        } else {
            if !fits::<i64>(bound) {
                let ($a, $b) =
                    (&$a.apply::<f64>(Unary::Absolute)?, &$b.apply::<f64>(Unary::Absolute)?);
                let estimate: Result<Sparse<f64, B>> = $formula;
                if !fits::<i64>(estimate?.magnitude()) {
                    return Err(overflow::<T>());
                }
            }
            let ($a, $b) = (&$a.cast::<i64>()?, &$b.cast::<i64>()?);
            let wide: Result<Sparse<i64, B>> = $formula;
            wide?.cast()
        }
    }};
}

type Binary<T, B> = fn(
    &<B as super::kernels::Kernels>::Matrix<T>,
    &<B as super::kernels::Kernels>::Matrix<T>,
) -> Result<<B as super::kernels::Kernels>::Matrix<T>>;

impl<T: Element, B: Backend> Sparse<T, B> {
    /// A·B. Costs one step for each product of two entries.
    pub fn mxm(&self, other: &Self) -> Result<Self> {
        self.product(other).plus_times()
    }

    /// A·B, with the mask and the semiring still to be chosen.
    pub fn product<'a>(&'a self, other: &'a Self) -> Product<'a, T, B> {
        Product { a: self, b: other, mask: None }
    }

    /// A·x for a dense vector x, in floating point. Linear in the entries. On GraphBLAS, the first
    /// call on a matrix of integers converts its values, and the copy is kept.
    pub fn mxv(&self, x: &[f64]) -> Result<Vec<f64>> {
        if T::INTEGER && B::CONVERTS_FOR_MXV {
            return self.real()?.mxv(x);
        }
        self.fold(Fold::PlusTimes, x)
    }

    /// A ⊕.⊗ x for a dense vector x, in the type of x, where integers wrap. Forms no transpose.
    pub(crate) fn fold<U: Element>(&self, fold: Fold, x: &[U]) -> Result<Vec<U>> {
        let (rows, columns) = self.shape();
        if x.len() != columns {
            return Err(Error::invalid(format!(
                "cannot multiply a {rows} × {columns} matrix by a vector of length {}",
                x.len()
            )));
        }
        B::mxv(fold, self.stored(), self.transposed, x)
    }

    /// The number of entries in each row. Forms no transpose.
    pub(crate) fn row_counts(&self) -> Result<Vec<i64>> {
        if self.transposed {
            return B::column_counts(self.stored());
        }
        self.stored_rows().offsets.windows(2).map(|pair| (pair[1] - pair[0]) as i64).try_vec()
    }

    /// A + B. Linear in the entries.
    pub fn add(&self, other: &Self) -> Result<Self> {
        let (a, b) = self.same_shape(other)?;
        exactly!(a.magnitude() + b.magnitude(), |a, b| a.pairwise(b, B::add))
    }

    /// A ∘ B, the product entry by entry. Linear in the entries.
    pub fn multiply(&self, other: &Self) -> Result<Self> {
        let (a, b) = self.same_shape(other)?;
        exactly!(a.magnitude() * b.magnitude(), |a, b| a.pairwise(b, B::multiply))
    }

    /// The Kronecker product A ⊗ B. Linear in its entries.
    pub fn kronecker(&self, other: &Self) -> Result<Self> {
        let a = self;
        let b = other;
        check_shape((
            a.shape().0.saturating_mul(b.shape().0),
            a.shape().1.saturating_mul(b.shape().1),
        ))?;
        exactly!(a.magnitude() * b.magnitude(), |a, b| a.pairwise(b, B::kronecker))
    }

    /// factor·A. Linear in the entries.
    pub fn scale(&self, factor: T) -> Result<Self> {
        if !fits::<T>(self.magnitude() * factor.as_f64().abs()) {
            return Err(overflow::<T>());
        }
        self.apply(Unary::Times(factor))
    }

    /// |A|, entry by entry.
    pub fn abs(&self) -> Result<Self> {
        if !fits::<T>(self.magnitude()) {
            return Err(overflow::<T>());
        }
        self.apply(Unary::Absolute)
    }

    /// A 1 in the place of every entry.
    pub fn pattern(&self) -> Result<Sparse<i8, B>> {
        self.apply(Unary::One)
    }

    /// A mod 2, for integers.
    pub(crate) fn parity(&self) -> Result<Self> {
        self.apply(Unary::Parity)
    }

    /// The same matrix with entries of another type. Fails if that type cannot hold one of them.
    pub fn cast<U: Element>(&self) -> Result<Sparse<U, B>> {
        if let Some(same) = (self as &dyn Any).downcast_ref::<Sparse<U, B>>() {
            return Ok(same.clone());
        }
        if U::INTEGER
            && !(T::INTEGER && size_of::<T>() <= size_of::<U>())
            && let Some(x) =
                self.stored_rows().stored_values().iter().find(|&&x| T::convert(U::convert(x)) != x)
        {
            return Err(Error::limit(format!("the entry {x} does not fit {}", type_name::<U>())));
        }
        self.apply(Unary::Identity)
    }

    /// The entries that pass a test.
    pub(crate) fn select(&self, keep: Keep<T>) -> Result<Self> {
        if keep == Keep::AboveDiagonal {
            return Ok(Self::new(B::select(self.by_row()?, keep)?, false));
        }
        Ok(Self::new(B::select(self.stored(), keep)?, self.transposed))
    }

    /// The matrix whose row k is row `rows[k]` of this one. Linear in the result.
    pub fn extract_rows(&self, rows: &[usize]) -> Result<Self> {
        check_rows(rows, self.shape().0)?;
        Ok(Self::new(B::extract_rows(self.by_row()?, rows)?, false))
    }

    fn apply<U: Element>(&self, f: Unary<U>) -> Result<Sparse<U, B>> {
        Ok(Sparse::new(B::apply(self.stored(), f)?, self.transposed))
    }

    fn same_shape<'a>(&'a self, other: &'a Self) -> Result<(&'a Self, &'a Self)> {
        let (m, n) = self.shape();
        let (p, q) = other.shape();
        if (m, n) != (p, q) {
            return Err(Error::invalid(format!("the shapes {m} × {n} and {p} × {q} differ")));
        }
        Ok((self, other))
    }

    /// A kernel that commutes with transposition.
    fn pairwise(&self, other: &Self, kernel: Binary<T, B>) -> Result<Self> {
        if self.transposed == other.transposed {
            return Ok(Self::new(kernel(self.stored(), other.stored())?, self.transposed));
        }
        Ok(Self::new(kernel(self.by_row()?, other.by_row()?)?, false))
    }
}

/// A product C⟨M⟩ = A ⊕.⊗ B, from [`Sparse::product`]. Naming the semiring evaluates it.
#[must_use]
#[derive(Debug)]
pub struct Product<'a, T: Element, B: Backend = GraphBlas> {
    a: &'a Sparse<T, B>,
    b: &'a Sparse<T, B>,
    /// The mask, and whether it is complemented.
    mask: Option<(&'a Sparse<i8, B>, bool)>,
}

impl<'a, T: Element, B: Backend> Product<'a, T, B> {
    /// Computes only the entries where `mask` has one. Written `a.product(&b.t())`, that is one
    /// dot product of two rows for each.
    pub fn within(self, mask: &'a Sparse<i8, B>) -> Self {
        Self { mask: Some((mask, false)), ..self }
    }

    /// Computes only the entries where `mask` has none.
    pub fn outside(self, mask: &'a Sparse<i8, B>) -> Self {
        Self { mask: Some((mask, true)), ..self }
    }

    /// Cᵢⱼ = Σₖ Aᵢₖ·Bₖⱼ.
    pub fn plus_times(self) -> Result<Sparse<T, B>> {
        let Self { a, b, mask } = self;
        let terms = match (T::INTEGER, a.transposed, b.transposed) {
            (true, false, _) => a.longest_stored(),
            (true, true, true) => b.longest_stored(),
            _ => a.shape().1,
        };
        let bound = if T::INTEGER { a.magnitude() * b.magnitude() * terms as f64 } else { 0.0 };
        exactly!(bound, |a, b| Product { a, b, mask }.evaluate(Semiring::PlusTimes))
    }

    /// Cᵢⱼ = the number of k for which both Aᵢₖ and Bₖⱼ are entries.
    pub fn plus_pair(self) -> Result<Sparse<i32, B>> {
        if self.a.shape().1.min(self.a.nnz()) > i32::MAX as usize {
            return self.evaluate::<i64>(Semiring::PlusPair)?.cast();
        }
        self.evaluate(Semiring::PlusPair)
    }

    /// Cᵢⱼ = 1 if for some k both Aᵢₖ and Bₖⱼ are entries.
    pub fn any_pair(self) -> Result<Sparse<i8, B>> {
        self.evaluate(Semiring::AnyPair)
    }

    fn evaluate<U: Element>(self, semiring: Semiring) -> Result<Sparse<U, B>> {
        let Self { a, b, mask } = self;
        let (m, k) = a.shape();
        let (l, n) = b.shape();
        if k != l {
            return Err(Error::invalid(format!(
                "cannot multiply a {m} × {k} matrix by a {l} × {n} matrix"
            )));
        }
        if let Some((p, q)) = mask.map(|mask| mask.0.shape()).filter(|&shape| shape != (m, n)) {
            return Err(Error::invalid(format!(
                "a {p} × {q} mask does not fit a {m} × {n} product"
            )));
        }
        let matrix = match mask {
            // A·B = (Bᵀ·Aᵀ)ᵀ, on the matrices as they are stored.
            None if a.transposed && b.transposed => {
                return Ok(Sparse::new(B::mxm(semiring, b.stored(), a.stored(), Mask::All)?, true));
            }
            None => B::mxm(semiring, a.by_row()?, b.by_row()?, Mask::All),
            Some((mask, false)) if b.transposed => {
                B::dot(semiring, a.by_row()?, b.stored(), mask.by_row()?)
            }
            Some((mask, false)) => {
                B::mxm(semiring, a.by_row()?, b.stored(), Mask::Within(mask.by_row()?))
            }
            Some((mask, true)) => {
                B::mxm(semiring, a.by_row()?, b.by_row()?, Mask::Outside(mask.by_row()?))
            }
        };
        Ok(Sparse::new(matrix?, false))
    }
}
