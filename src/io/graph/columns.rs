//! Named columns of numbers, with a row for each edge or vertex that a file lists.

use crate::Result;
use crate::field::Field;
use crate::primitives::{TryGrow, arrays};

/// The most columns of values that a graph keeps.
pub(super) const MOST_COLUMNS: usize = 32;

/// A value that was never set is NaN.
#[derive(Clone, Debug, Default)]
pub(super) struct Columns {
    pub names: Vec<String>,
    pub values: Vec<Vec<f64>>,
}

impl Columns {
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        Self { values: vec![Vec::new(); names.len()], names }
    }

    /// The same columns with no rows.
    pub fn fork(&self) -> Self {
        Self { names: Vec::new(), values: vec![Vec::new(); self.values.len()] }
    }

    #[inline]
    pub fn set(&mut self, column: usize, row: usize, value: f64) -> Result<()> {
        let values = &mut self.values[column];
        if values.len() == row {
            return values.try_push(value);
        }
        pad(values, row + 1)?;
        values[row] = value;
        Ok(())
    }

    /// Adds the rows of a fork after the first `rows` rows.
    pub fn join(&mut self, rows: usize, later: Self) -> Result<()> {
        let pairs = self.values.iter_mut().zip(later.values);
        for (own, later) in pairs.filter(|(_, later)| !later.is_empty()) {
            pad(own, rows)?;
            own.try_extend_from_slice(&later)?;
        }
        Ok(())
    }

    /// A plain field for each column, whose dimension is not yet set.
    pub fn into_fields(self) -> impl Iterator<Item = Result<Field>> {
        self.names.into_iter().zip(self.values).map(|(name, values)| Field::new(name, 0, 1, values))
    }

    /// Drops the columns with no value at all, and gives the others `rows` rows.
    pub fn complete(&mut self, rows: usize) -> Result<()> {
        let mut is_filled = self.values.iter().map(|values| !values.is_empty());
        self.names.retain(|_| is_filled.next() == Some(true));
        self.values.retain(|values| !values.is_empty());
        self.values.iter_mut().try_for_each(|values| pad(values, rows))
    }
}

fn pad(values: &mut Vec<f64>, rows: usize) -> Result<()> {
    arrays::reserve(values, rows.saturating_sub(values.len()))?;
    values.resize(rows.max(values.len()), f64::NAN);
    Ok(())
}
