//! PageRank.

use topoblas::grb::{self, BinaryOp, Matrix, Monoid, Semiring, UnaryOp, Vector};

pub const DAMPING: f32 = 0.85;
/// The iteration ends when the ranks change by less than this in all, or after so many rounds.
const TOLERANCE: f32 = 1e-5;
const ROUNDS: usize = 100;

/// The share of time that a random walk spends at each vertex of an undirected graph. From a vertex
/// with no edge it jumps anywhere.
pub fn pagerank(a: &Matrix<bool>) -> grb::Result<Vector<f32>> {
    let n = a.shape().0;
    let mut r = Vector::filled(n, 1.0 / n as f32)?;
    // d = A·1 / α
    let degrees: Vector<i64> =
        grb::mxv(Semiring::PLUS_PAIR, a.cast(), &Vector::filled(n, 1)?).evaluate()?;
    let d = grb::apply_right(BinaryOp::DIV, degrees.cast(), DAMPING).evaluate()?;
    // All vertices with no edge have the rank of a jump, and pass a share α of it on to all.
    let lonely = (n - d.nnz()?) as f32;
    let mut jump = 1.0 / n as f32;
    for _ in 0..ROUNDS {
        jump = (1.0 - DAMPING + DAMPING * lonely * jump) / n as f32;
        // w = r / d
        let w = grb::ewise_multiply(BinaryOp::DIV, &r, &d).evaluate()?;
        // r = jump + A plus.second w
        let mut change = std::mem::replace(&mut r, Vector::filled(n, jump)?);
        r.update().accumulate(BinaryOp::PLUS).set(grb::mxv(Semiring::PLUS_SECOND, a.cast(), &w))?;
        // Σ |old r − r|
        change.update().accumulate(BinaryOp::MINUS).assign(.., &r)?;
        change.update().set_with(|change| grb::apply(UnaryOp::ABS, change))?;
        if grb::reduce(Monoid::PLUS, &change)? < TOLERANCE {
            break;
        }
    }
    Ok(r)
}
