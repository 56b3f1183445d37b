//! The quotient by signed classes that the caller gives in every dimension.

use super::Weld;
use super::classes::first_points;
use super::partition::Partition;
use super::quotient::{check_length, class_matrix};
use crate::complex::Guarantees;
use crate::error::cell_name;
use crate::primitives::TryCollect;
use crate::{Backend, CellMap, Complex, Error, Result, Sparse};

impl<B: Backend> Complex<B> {
    /// Identifies cells exactly as the caller says, as periodic meshes need. Nothing else is merged,
    /// and nothing is dropped: two edges may join the same vertices, and an edge may be a loop.
    ///
    /// `classes[p][i]` is the class of p-cell i and its sign in that class, 1 or −1; vertices have
    /// sign 1. New cells come in the order of the class numbers, and a new vertex has the point of
    /// its first old one. With Qp the signed class matrices, the new coboundaries solve
    /// δp·Qp = Q(p+1)·δ′p. If none does, the error names two cells of one class whose boundaries
    /// differ. Costs a sort of the classes, and those products.
    ///
    /// ```
    /// use topoblas::{Cells, Complex, Shape};
    ///
    /// let path = Complex::from_cells(3, &Cells::uniform(Shape::Simplex(1), &[0, 1, 1, 2])?)?;
    /// let circle = path.glue(&[vec![(0, 1), (1, 1), (0, 1)], vec![(0, 1), (1, 1)]])?;
    /// assert_eq!(circle.complex.counts(), [2, 2]);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn glue<C: AsRef<[(usize, i8)]>>(&self, classes: &[C]) -> Result<Weld<B>> {
        let of = |p: usize| classes.get(p).map_or(&[][..], AsRef::as_ref);
        (0..classes.len().max(self.dimension() + 1))
            .try_for_each(|p| check_length(p, of(p).len(), self.count(p)))?;
        let mut map = CellMap::default();
        let mut merged = Vec::new();
        let mut coboundaries = Vec::new();
        let mut vertices = self.vertex_set();
        let mut below = None;
        for p in 0..=self.dimension() {
            let (partition, signs) = signed_classes(p, of(p))?;
            let count = partition.firsts.len();
            let matrix = class_matrix::<B>(&partition.labels, &signs, count)?;
            if let Some(below) = &below {
                // δ′ = R·δ·Q, where R picks the first cell of each class, with its sign.
                let summed = self.level(p).mxm(below)?;
                let first = |class: usize| partition.firsts[class] as usize;
                let picks = Sparse::one_per_row((count, signs.len()), |class| {
                    (first(class), signs[first(class)])
                })?;
                let coboundary = picks.mxm(&summed)?;
                check_agreement(p, &summed, &matrix.mxm(&coboundary)?, &partition)?;
                coboundaries.push(coboundary);
            } else {
                vertices = match self.points() {
                    Some(points) => first_points(points, &partition)?.into(),
                    None => count.into(),
                };
            }
            merged.push(signs.len() - count);
            map.push(partition.labels, signs, count);
            below = Some(matrix);
        }
        let complex = Self::assemble(
            vertices,
            coboundaries,
            Guarantees { simplicial: false, ..self.guarantees() },
        )?;
        Ok(Weld {
            complex,
            map,
            dropped: vec![0; merged.len()],
            merged,
            widest: 0.0,
            warnings: Vec::new(),
        })
    }
}

fn signed_classes(p: usize, classes: &[(usize, i8)]) -> Result<(Partition, Vec<i8>)> {
    let names = classes.iter().map(|class| class.0).try_vec()?;
    let signs = classes.iter().map(|class| class.1).try_vec()?;
    if let Some(cell) = signs.iter().position(|&sign| sign != 1 && (sign != -1 || p == 0)) {
        let allowed = if p == 0 { "1" } else { "1 or -1" };
        return Err(Error::cell(
            p,
            cell,
            format!("its sign in its class must be {allowed}, not {}", signs[cell]),
        ));
    }
    Ok((Partition::by_names(&names)?, signs))
}

/// Fails unless each p-cell has the boundary that its class gives it.
fn check_agreement<B: Backend>(
    p: usize,
    own: &Sparse<i8, B>,
    given: &Sparse<i8, B>,
    classes: &Partition,
) -> Result<()> {
    let own = own.rows()?;
    let given = given.rows()?;
    let Some(cell) = (0..own.len()).find(|&cell| !own.entries(cell).eq(given.entries(cell))) else {
        return Ok(());
    };
    let name = cell_name(p);
    let first = classes.firsts[classes.labels[cell] as usize];
    let fault = if super::rows::compare(own.entries(cell), given.entries(cell)) < 0 {
        "one of their signs is wrong"
    } else {
        "their facets are not in the same classes"
    };
    Err(Error::cell(p, cell, format!("it is in one class with {name} {first}, but {fault}")))
}
