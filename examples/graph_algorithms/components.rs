//! Connected components.

use topoblas::grb::{self, BinaryOp, IndexOp, Matrix, Semiring, Vector};

/// The least vertex in the component of each vertex of an undirected graph.
pub fn components(a: &Matrix<bool>) -> grb::Result<Vector<i64>> {
    // fᵢ = i
    let mut f = grb::apply_indexed(IndexOp::ROW, &Vector::filled(a.shape().0, true)?).evaluate()?;
    loop {
        let before = f.try_clone()?;
        // f min= A min.second f
        f.update().accumulate(BinaryOp::MIN).set(grb::mxv(
            Semiring::MIN_SECOND,
            a.cast(),
            &before,
        ))?;
        if grb::equal(&f, &before)? {
            return Ok(f);
        }
    }
}
