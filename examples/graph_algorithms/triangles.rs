//! Triangles, and the subgraphs that are rich in them.

use topoblas::grb::{self, Matrix, Monoid, Predicate, Semiring};

/// The number of triangles of an undirected graph.
pub fn count(a: &Matrix<bool>) -> grb::Result<i64> {
    let l = grb::select(Predicate::lower(-1), a).evaluate()?;
    // C⟨L⟩ = L plus.pair Lᵀ
    let c = grb::mxm(Semiring::<i64>::PLUS_PAIR, l.cast(), l.t().cast())
        .evaluate_within(l.structure())?;
    grb::reduce(Monoid::PLUS, &c)
}

/// The largest subgraph whose every edge is in k − 2 of its triangles, with that number for each
/// edge. `k` is at least 3.
pub fn truss(a: &Matrix<bool>, k: i32) -> grb::Result<Matrix<i32>> {
    let mut c: Matrix<i32> = grb::copy(a.cast()).evaluate()?;
    loop {
        let edges = c.nnz()?;
        // S⟨C⟩ = C plus.pair Cᵀ
        let s = grb::mxm(Semiring::PLUS_PAIR, &c, c.t()).evaluate_within(c.structure())?;
        // C = the entries of S that are at least k − 2
        c = grb::select(Predicate::at_least(k - 2), &s).evaluate()?;
        if c.nnz()? == edges {
            return Ok(c);
        }
    }
}
