//! Breadth-first search with `topoblas::grb` alone.

use topoblas::grb::{self, BinaryOp, Matrix, Semiring, Vector};

/// The number of steps from `source` to each vertex that it reaches.
fn levels(graph: &Matrix<bool>, source: usize) -> grb::Result<Vector<u32>> {
    let mut levels = Vector::new(graph.shape().0)?;
    let mut frontier = Vector::new(graph.shape().0)?;
    frontier.set(source, true)?;
    let mut level = 0;
    while frontier.nnz()? > 0 {
        // levels⟨frontier⟩ = level
        levels.update().mask(frontier.structure()).fill(.., level)?;
        // frontier⟨¬levels⟩ = frontier·A
        frontier =
            grb::vxm(Semiring::ANY_PAIR, &frontier, graph).evaluate_within(!levels.structure())?;
        level += 1;
    }
    Ok(levels)
}

fn main() -> grb::Result<()> {
    let (from, to) = ([0, 0, 1, 2, 3, 3, 5], [1, 2, 3, 3, 0, 4, 4]);
    let graph = Matrix::from_tuples((6, 6), &from, &to, &[true; 7], BinaryOp::FIRST)?;
    let levels: Vec<(usize, u32)> = levels(&graph, 0)?.iter()?.collect();
    println!("(vertex, level): {levels:?}");
    assert_eq!(levels, [(0, 0), (1, 1), (2, 1), (3, 2), (4, 3)]);
    Ok(())
}
