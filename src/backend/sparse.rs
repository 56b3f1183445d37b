//! The matrix type of all algorithms: how it is made, read and converted.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::assemble::{compress, concatenate};
use super::kernels::Unary;
use super::{Backend, Csr, Element, GraphBlas, Rows};
use crate::grb::{Buffer, Pattern};
use crate::primitives::{TryCollect, arrays};
use crate::{Error, Result};

/// An immutable sparse matrix on backend `B`. It stores no zero.
///
/// Cloning and transposing cost nothing, since the entries are shared, and any number of threads
/// may use one matrix. Integer arithmetic never wraps: a result that does not fit `T` is an error.
///
/// ```
/// use topoblas::Sparse;
///
/// let a = Sparse::<i32>::from_entries((2, 3), [(0, 0, 1), (0, 2, -1), (1, 2, 2)])?;
/// let gram = a.mxm(&a.t())?;
/// assert_eq!(gram.get(0, 1), -2);
/// assert_eq!(gram.to_sprs()?.nnz(), 4);
/// # Ok::<(), topoblas::Error>(())
/// ```
#[derive(Clone)]
pub struct Sparse<T: Element, B: Backend = GraphBlas> {
    stored: Arc<Stored<T, B>>,
    /// Whether this is the transpose of what is stored.
    pub(super) transposed: bool,
}

struct Stored<T: Element, B: Backend> {
    matrix: B::Matrix<T>,
    /// The same entries by column, once an operation has needed them so.
    transpose: OnceLock<B::Matrix<T>>,
    /// The same matrix in `f64`, once a product with a vector has needed it so.
    real: OnceLock<Sparse<f64, B>>,
    magnitude: OnceLock<f64>,
    longest: OnceLock<usize>,
}

impl<T: Element, B: Backend> Sparse<T, B> {
    pub(super) fn new(matrix: B::Matrix<T>, transposed: bool) -> Self {
        let stored = Stored {
            matrix,
            transpose: OnceLock::new(),
            real: OnceLock::new(),
            magnitude: OnceLock::new(),
            longest: OnceLock::new(),
        };
        Self { stored: Arc::new(stored), transposed }
    }

    /// Takes over compressed rows without a copy.
    pub(crate) fn from_csr(csr: Csr<T>) -> Result<Self> {
        Ok(Self::new(B::from_csr(csr)?, false))
    }

    /// [`from_csr`](Self::from_csr) of each. All are checked before any is handed over, since the
    /// threads of GraphBLAS spin for a while after a call, on the cores that the next check needs.
    pub(crate) fn from_csrs(csrs: Vec<Csr<T>>) -> Result<Vec<Self>> {
        let check =
            |csr: Csr<T>| Ok((Pattern::new(csr.columns, csr.offsets, csr.indices)?, csr.values));
        let checked = csrs.into_iter().map(check).collect::<Result<Vec<_>>>()?;
        let hold = |(pattern, values)| Ok(Self::new(B::hold(pattern, values)?, false));
        checked.into_iter().map(hold).collect()
    }

    /// The matrix of this shape with no entry.
    pub fn zero((rows, columns): (usize, usize)) -> Result<Self> {
        check_shape((rows, columns))?;
        Self::from_csr(Csr::zeroed(rows, columns, 0)?)
    }

    /// The square matrix with these values on its diagonal.
    pub fn from_diagonal(values: &[T]) -> Result<Self> {
        Self::one_per_row((values.len(), values.len()), |i| (i, values[i]))
    }

    /// The identity matrix of order `n`.
    pub fn identity(n: usize) -> Result<Self> {
        check_shape((n, n))?;
        Self::one_per_row((n, n), |i| (i, T::ONE))
    }

    /// The matrix whose row i holds the one entry `entry(i)`, or none if its value is zero.
    pub(crate) fn one_per_row(
        shape: (usize, usize),
        entry: impl Fn(usize) -> (usize, T),
    ) -> Result<Self> {
        let mut csr = Csr::zeroed(shape.0, shape.1, shape.0)?;
        let mut count = 0;
        for i in 0..shape.0 {
            (csr.indices[count], csr.values[count]) = entry(i);
            count += usize::from(csr.values[count] != T::ZERO);
            csr.offsets[i + 1] = count;
        }
        csr.indices.truncate(count);
        csr.values.truncate(count);
        Self::from_csr(csr)
    }

    /// The matrix with these `(row, column, value)` entries, in any order; repeats are summed.
    /// Costs a sort of the entries.
    pub fn from_entries(
        shape: (usize, usize),
        entries: impl IntoIterator<Item = (usize, usize, T)>,
    ) -> Result<Self> {
        check_shape(shape)?;
        Self::from_csr(compress(shape, entries.into_iter().try_vec()?)?)
    }

    /// A copy of an `sprs` matrix in either storage order, without its stored zeros.
    pub fn from_sprs(matrix: sprs::CsMatView<'_, T>) -> Result<Self> {
        Self::from_entries(matrix.shape(), matrix.iter().map(|(&value, (i, j))| (i, j, value)))
    }

    /// A copy as an `sprs` matrix, in whichever storage order needs no transposition.
    pub fn to_sprs(&self) -> Result<sprs::CsMat<T>> {
        let rows = self.stored_rows();
        let values = (0..self.nnz()).map(|k| rows.value(k)).try_vec()?;
        let shape = (rows.len(), rows.columns);
        let copy = sprs::CsMat::try_new(
            shape,
            arrays::copied(rows.offsets)?,
            arrays::copied(rows.indices)?,
            values,
        )
        .map_err(|fault| Error::invalid(fault.3))?;
        Ok(if self.transposed { copy.transpose_into() } else { copy })
    }

    /// The same matrix on another backend. Only the values are copied.
    pub fn to_backend<C: Backend>(&self, _backend: C) -> Result<Sparse<T, C>> {
        let values = Buffer::from_slice(self.stored_rows().stored_values())?;
        Ok(Sparse::new(C::hold(B::pattern(self.stored()).clone(), values)?, self.transposed))
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        let rows = self.stored_rows();
        if self.transposed { (rows.columns, rows.len()) } else { (rows.len(), rows.columns) }
    }

    /// The number of entries.
    pub fn nnz(&self) -> usize {
        self.stored_rows().indices.len()
    }

    /// Aᵀ, at no cost.
    #[must_use]
    pub fn t(&self) -> Self {
        Self { stored: Arc::clone(&self.stored), transposed: !self.transposed }
    }

    /// The value in row `i` and column `j`, by binary search. Zero outside the matrix.
    pub fn get(&self, i: usize, j: usize) -> T {
        let (i, j) = if self.transposed { (j, i) } else { (i, j) };
        let rows = self.stored_rows();
        if i < rows.len() { rows.get(i, j).unwrap_or(T::ZERO) } else { T::ZERO }
    }

    /// Every `(row, column, value)`, row after row or column after column.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize, T)> + '_ {
        let rows = self.stored_rows();
        let transposed = self.transposed;
        (0..rows.len()).flat_map(move |i| {
            rows.entries(i)
                .map(move |(j, value)| if transposed { (j, i, value) } else { (i, j, value) })
        })
    }

    /// The `(column, value)` entries of row `i`, from left to right. The first call on a matrix
    /// that is held by columns transposes it, and the transpose is kept.
    pub fn row(&self, i: usize) -> Result<impl ExactSizeIterator<Item = (usize, T)> + '_> {
        check_rows(&[i], self.shape().0)?;
        Ok(self.rows()?.entries(i))
    }

    /// The compressed rows, borrowed. A matrix held by columns is transposed once, and that is kept.
    pub(crate) fn rows(&self) -> Result<Rows<'_, T>> {
        Ok(B::rows(self.by_row()?))
    }

    /// The same matrix, stored by rows, so that each product with a vector is a row's sum.
    pub(crate) fn held_by_rows(&self) -> Result<Self> {
        Ok(if self.transposed {
            Self::new(B::transpose(self.stored())?, false)
        } else {
            self.clone()
        })
    }

    /// The compressed rows of what is stored, which is the transpose if `self.transposed`.
    pub(super) fn stored_rows(&self) -> Rows<'_, T> {
        B::rows(self.stored())
    }

    pub(super) fn stored(&self) -> &B::Matrix<T> {
        &self.stored.matrix
    }

    pub(super) fn by_row(&self) -> Result<&B::Matrix<T>> {
        if !self.transposed {
            return Ok(self.stored());
        }
        if let Some(known) = self.stored.transpose.get() {
            return Ok(known);
        }
        // Not under the lock: a worker thread that waited there could be one the transposition needs.
        let transpose = B::transpose(self.stored())?;
        Ok(self.stored.transpose.get_or_init(|| transpose))
    }

    /// The matrix in `f64`, converted once and then kept.
    pub(super) fn real(&self) -> Result<Sparse<f64, B>> {
        let real = match self.stored.real.get() {
            Some(known) => known,
            None => {
                let real = Sparse::new(B::apply(self.stored(), Unary::Identity)?, false);
                self.stored.real.get_or_init(|| real)
            }
        };
        Ok(if self.transposed { real.t() } else { real.clone() })
    }

    /// The greatest absolute value of an entry.
    pub(crate) fn magnitude(&self) -> f64 {
        *self.stored.magnitude.get_or_init(|| {
            let values = self.stored_rows().stored_values();
            let least = values.iter().fold(T::ZERO, |low, &x| if x < low { x } else { low });
            let greatest = values.iter().fold(T::ZERO, |high, &x| if x > high { x } else { high });
            greatest.as_f64().max(-least.as_f64())
        })
    }

    /// The length of the longest row of what is stored.
    pub(super) fn longest_stored(&self) -> usize {
        *self.stored.longest.get_or_init(|| self.stored_rows().longest())
    }

    /// A matrix of blocks, each given with the row and the column of its corner. Blocks that share
    /// rows come in the order of their columns, and none overlap.
    pub(crate) fn from_blocks(
        shape: (usize, usize),
        blocks: &[(usize, usize, Self)],
    ) -> Result<Self> {
        let blocks = blocks
            .iter()
            .map(|(i, j, block)| Ok((*i, *j, block.rows()?)))
            .collect::<Result<Vec<_>>>()?;
        Self::from_csr(concatenate(shape, &blocks)?)
    }
}

/// GraphBLAS stops at 2⁶⁰, and so do both backends.
pub(super) fn check_shape((rows, columns): (usize, usize)) -> Result<()> {
    if rows.max(columns) > 1 << 60 {
        return Err(Error::limit(format!(
            "a {rows} × {columns} matrix passes the limit of 2^60 to a side"
        )));
    }
    Ok(())
}

pub(super) fn check_rows(rows: &[usize], count: usize) -> Result<()> {
    match rows.iter().find(|&&i| i >= count) {
        Some(i) => Err(Error::invalid(format!("there is no row {i} in a matrix of {count} rows"))),
        None => Ok(()),
    }
}

impl<T: Element, B: Backend, C: Backend> PartialEq<Sparse<T, C>> for Sparse<T, B> {
    fn eq(&self, other: &Sparse<T, C>) -> bool {
        self.shape() == other.shape()
            && self.nnz() == other.nnz()
            && if self.transposed == other.transposed {
                self.iter().eq(other.iter())
            } else {
                self.iter().all(|(i, j, value)| other.get(i, j) == value)
            }
    }
}

impl<T: Element, B: Backend> fmt::Debug for Sparse<T, B> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 64;
        let (rows, columns) = self.shape();
        write!(out, "{rows} × {columns} on {}, {} entries ", B::NAME, self.nnz())?;
        let mut list = out.debug_list();
        list.entries(self.iter().take(SHOWN));
        if self.nnz() > SHOWN { list.finish_non_exhaustive() } else { list.finish() }
    }
}
