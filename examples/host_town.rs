//! All shortest trips in a network, on `topoblas::grb`, and the town that is nearest to all others.
//!
//! `cargo run --example host_town` reads `samples/games.csv`. `docs/tutorials/algorithm.md` explains it.

use topoblas::grb::{self, BinaryOp, Matrix, Monoid, Semiring, Vector};

/// The length of a shortest trip between each two vertices that are connected. No length in `a` may
/// be negative.
fn distances(a: &Matrix<f64>) -> grb::Result<Matrix<f64>> {
    let mut d = Matrix::from_diagonal(&Vector::filled(a.shape().0, 0.0)?, 0)?;
    let mut frontier = d.try_clone()?;
    while frontier.nnz()? > 0 {
        // T = frontier min.+ A
        let trips = grb::mxm(Semiring::MIN_PLUS, &frontier, a).evaluate()?;
        // frontier⟨¬(T ≥ D)⟩ = T
        let no_better = grb::ewise_multiply(BinaryOp::GE, &trips, &d).evaluate()?;
        frontier = grb::copy(&trips).evaluate_within(!no_better.valued())?;
        // D min= frontier
        d.update().accumulate(BinaryOp::MIN).assign(.., .., &frontier)?;
    }
    Ok(d)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let league = topoblas::io::read("samples/games.csv")?;
    let graph = league.complex();
    let mut a = Matrix::new(graph.count(0), graph.count(0))?;
    for (edge, &km) in league.field("km")?.to_f64()?.iter().enumerate() {
        let ends = graph.vertices(1, edge)?;
        a.set(ends[0], ends[1], km)?;
        a.set(ends[1], ends[0], km)?;
    }

    let totals = grb::reduce_rows(Monoid::PLUS, &distances(&a)?).evaluate()?;
    let mut totals = Vec::from_iter(totals.iter()?);
    totals.sort_by(|first, second| first.1.total_cmp(&second.1));
    let towns = Vec::from_iter(league.vertex_labels().ok_or("the towns have no names")?.iter());
    for (town, km) in totals {
        println!("{:<7} {km:>4} km", towns[town]);
    }
    Ok(())
}

#[test]
fn the_distances_are_those_of_floyd_and_warshall() -> grb::Result<()> {
    const N: usize = 12;
    for seed in 0..20 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut a = Matrix::new(N, N)?;
        for _ in 0..2 * N {
            a.set(rng.usize(..N), rng.usize(..N), f64::from(rng.u8(..10)))?;
        }
        let mut plain = a.to_dense(f64::INFINITY)?.to_vec();
        for i in 0..N {
            plain[i * N + i] = 0.0;
        }
        for via in 0..N {
            for (i, j) in (0..N * N).map(|pair| (pair / N, pair % N)) {
                plain[i * N + j] = plain[i * N + j].min(plain[i * N + via] + plain[via * N + j]);
            }
        }
        assert_eq!(distances(&a)?.to_dense(f64::INFINITY)?.to_vec(), plain, "seed {seed}");
    }
    Ok(())
}
