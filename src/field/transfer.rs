//! The product T·x that gives the new tuples of a field from its old ones.
//!
//! T has a row for each new tuple and a column for each old one. Its signs turn cochains, and its
//! absolute values weigh a mean: (T·x) / (|T|·1). Where a row has one entry, or all its values
//! agree, that product is the value itself, which is then copied so that no bit of it is lost.

use std::sync::Arc;

use super::values::fill_tuples;
use super::values::with_numbers;
use super::{Field, Kind, Merge, Number, Support, Values};
use crate::backend::Rows;
use crate::primitives::{TryCollect, arrays};
use crate::{Backend, Result, Sparse};

/// The way of all fields that have one support.
pub(crate) struct Transfer<B: Backend> {
    /// No row is empty.
    matrix: Sparse<f64, B>,
    dimension: usize,
    support: Support,
}

impl<B: Backend> Transfer<B> {
    /// For tuples on `support`, by `parents`, which has a row for each new cell of `dimension` and a
    /// column for each old cell. Tuples at corners count as tuples of their cells.
    pub fn of_cells(parents: &Sparse<f64, B>, dimension: usize, support: &Support) -> Result<Self> {
        let (count, old_count) = parents.shape();
        let tuples = match support {
            Support::All => None,
            Support::Cells(cells) => Some(cells.len()),
            Support::Corners(corners) => Some(corners.len()),
        };
        // T = parents·S, where S has a 1 for the cell of each tuple.
        let mut matrix = match tuples {
            None => parents.clone(),
            Some(tuples) => parents
                .mxm(&Sparse::one_per_row((tuples, old_count), |k| (support.cell(k), 1.0))?.t())?,
        };
        let rows = matrix.rows()?;
        let is_reached = |cell: &usize| !rows.span(*cell).is_empty();
        if (0..count).all(|cell| is_reached(&cell)) {
            return Ok(Self { matrix, dimension, support: Support::All });
        }
        let reached = (0..count).filter(is_reached).try_vec()?;
        matrix = matrix.extract_rows(&reached)?;
        let cells = reached.into_iter().map(|cell| cell as u32).try_vec()?;
        Ok(Self { matrix, dimension, support: Support::of_cells(cells, count) })
    }

    /// For `count` tuples at corners, from the `moves` of each to a new cell and vertex, with a sign.
    pub fn of_corners(
        mut moves: Vec<([u32; 2], u32, i8)>,
        count: usize,
        dimension: usize,
    ) -> Result<Self> {
        moves.sort_unstable();
        let by_corner = || moves.chunk_by(|a, b| a.0 == b.0);
        let corners = by_corner().map(|run| run[0].0).try_vec()?;
        let entries = by_corner().enumerate().flat_map(|(row, run)| {
            run.iter().map(move |&(_, tuple, sign)| (row, tuple as usize, f64::from(sign)))
        });
        let matrix = Sparse::from_entries((corners.len(), count), entries)?;
        Ok(Self { matrix, dimension, support: Support::Corners(Arc::new(corners)) })
    }

    /// The field on the new cells.
    pub fn apply(&self, field: &Field) -> Result<Field> {
        let rows = self.matrix.rows()?;
        let merge = match (field.kind, field.merge) {
            _ if rows.indices.len() == rows.len() => Merge::First,
            (Kind::Label, Merge::Mean | Merge::Sum) => Merge::First,
            (_, merge) => merge,
        };
        let mut products = Vec::new();
        if matches!(merge, Merge::Mean | Merge::Sum) {
            products = self.products(field, merge)?;
        }
        let widened;
        let mut old = field.values();
        let turns = field.kind == Kind::Cochain && rows.stored_values().iter().any(|&x| x < 0.0);
        if merge == Merge::Sum && old.is_integer() || turns && !old.can_negate() {
            widened = old.widened()?;
            old = &widened;
        }
        let merging = Merging { rows, field, merge, products: &products };
        let values = with_numbers!(old, numbers => merging.tuples(numbers))?;
        Ok(Field { dimension: self.dimension, ..field.with_values(values, self.support.clone()) })
    }

    /// The sum or the mean of each component.
    fn products(&self, field: &Field, merge: Merge) -> Result<Vec<Vec<f64>>> {
        let unsigned = self.matrix.abs()?;
        let matrix = match (field.kind, merge) {
            (Kind::Cochain, _) => self.matrix.clone(),
            (_, Merge::Sum) => unsigned.pattern()?.cast()?,
            _ => unsigned.clone(),
        };
        let weights = unsigned.mxv(&arrays::filled(1.0, field.len())?)?;
        let component = |j: usize| {
            let x = arrays::tabulate(field.len(), |k| field.values.real(k * field.components + j))?;
            let mut product = matrix.mxv(&x)?;
            if merge == Merge::Mean {
                product.iter_mut().zip(&weights).for_each(|(sum, weight)| *sum /= weight);
            }
            Ok(product)
        };
        (0..field.components).map(component).collect()
    }
}

/// What puts the new tuples together, in their own type.
struct Merging<'a> {
    rows: Rows<'a, f64>,
    field: &'a Field,
    merge: Merge,
    products: &'a [Vec<f64>],
}

impl Merging<'_> {
    fn tuples<T: Number>(&self, old: &[T]) -> Result<Values> {
        let Self { rows, field, merge, products } = *self;
        let components = field.components;
        let is_signed = field.kind == Kind::Cochain;
        let new = fill_tuples(rows.len(), components, |row, tuple: &mut [T]| {
            let span = rows.span(row);
            for (j, number) in tuple.iter_mut().enumerate() {
                let value = |k: usize| {
                    let value = old[rows.indices[k] * components + j];
                    if is_signed && rows.value(k) < 0.0 { value.negated() } else { value }
                };
                let first = value(span.start);
                let mut others = (span.start + 1..span.end).map(value);
                let is_nan = |x: T| x.real().is_nan();
                *number = match merge {
                    Merge::First => first,
                    _ if span.len() == 1 => first,
                    Merge::Mean if others.all(|other| other == first) => first,
                    Merge::Mean | Merge::Sum => T::nearest(products[j][row]),
                    Merge::Least => {
                        others.fold(first, |a, b| if b < a || is_nan(b) { b } else { a })
                    }
                    Merge::Greatest => {
                        others.fold(first, |a, b| if b > a || is_nan(b) { b } else { a })
                    }
                };
            }
        });
        new.map(T::wrap)
    }
}
