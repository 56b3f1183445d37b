//! Cells given as LAR lists or as coboundary matrices, before a complex is built from them.

use crate::complex::Vertices;
use crate::{Backend, Complex, Lists, Result, Sparse};

/// A matrix by the row, column and value of each entry.
#[derive(Clone, Debug, Default)]
pub(super) struct Entries {
    pub shape: (usize, usize),
    pub rows: Vec<u32>,
    pub columns: Vec<u32>,
    pub values: Vec<i8>,
}

impl Entries {
    /// Fails, with the cause, unless each entry has a row, a column and a value, and lies within the shape.
    pub fn check(&self) -> Result<(), String> {
        let lengths = [self.rows.len(), self.columns.len(), self.values.len()];
        if lengths != [self.rows.len(); 3] {
            return Err(format!(
                "`rows`, `cols` and `values` have the different lengths {lengths:?}"
            ));
        }
        let (height, width) = self.shape;
        let mut positions = self.rows.iter().zip(&self.columns);
        match positions.position(|(&i, &j)| i as usize >= height || j as usize >= width) {
            Some(k) => Err(format!(
                "entry {k} at ({}, {}) is out of range for the shape {height} × {width}",
                self.rows[k], self.columns[k]
            )),
            None => Ok(()),
        }
    }
}

/// The cells of a file.
#[derive(Clone, Debug)]
pub(super) enum Matrices {
    Lists(Lists),
    Coboundaries(Vec<Entries>),
}

impl Matrices {
    pub fn build<B: Backend>(self, vertices: Vertices, backend: B) -> Result<Complex<B>> {
        match self {
            Self::Lists(lists) => Complex::from_lists_in(vertices, &lists, backend),
            Self::Coboundaries(matrices) => {
                let sparse = |Entries { shape, rows, columns, values }| {
                    let positions = rows.into_iter().zip(columns);
                    Sparse::from_entries(
                        shape,
                        positions
                            .zip(values)
                            .map(|((i, j), value)| (i as usize, j as usize, value)),
                    )
                };
                Complex::from_coboundaries_in(
                    vertices,
                    matrices.into_iter().map(sparse).collect::<Result<_>>()?,
                    backend,
                )
            }
        }
    }
}
