//! Searches from one vertex.

use topoblas::grb::{self, BinaryOp, Matrix, Semiring, Vector};

/// A parent of each vertex in a breadth-first tree. The source is its own parent.
pub fn parents(a: &Matrix<bool>, source: usize) -> grb::Result<Vector<i64>> {
    let mut p = Vector::new(a.shape().0)?;
    p.set(source, source as i64)?;
    let mut q = p.try_clone()?;
    while q.nnz()? > 0 {
        // q⟨¬p, replace⟩ = q any.secondi A
        let unvisited = q.update().mask(!p.structure()).replace();
        unvisited.set_with(|q| grb::vxm(Semiring::ANY_SECONDI, q, a.cast()))?;
        // p⟨q⟩ = q
        p.update().mask(q.structure()).assign(.., &q)?;
    }
    Ok(p)
}

/// The length of a shortest path to each vertex that can be reached, by Bellman–Ford. No cycle may
/// have a negative length.
pub fn distances(w: &Matrix<f64>, source: usize) -> grb::Result<Vector<f64>> {
    let mut d = Vector::new(w.shape().0)?;
    d.set(source, 0.0)?;
    loop {
        let before = d.try_clone()?;
        // d min= d min.+ W
        d.update().accumulate(BinaryOp::MIN).set(grb::vxm(Semiring::MIN_PLUS, &before, w))?;
        if grb::equal(&d, &before)? {
            return Ok(d);
        }
    }
}
