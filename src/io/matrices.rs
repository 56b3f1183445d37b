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
