//! Six graph algorithms on `topoblas::grb` alone, each as its formula.
//!
//! `cargo run --release --example graph_algorithms -- EDGES [RUNS]` reads an undirected graph as pairs
//! of vertex numbers. For each algorithm it prints the least time in seconds, and a number that sums
//! up the answer. With no file, it takes a small graph of its own.

mod components;
#[cfg(test)]
mod plain;
mod rank;
mod search;
mod triangles;

use std::error::Error;
use std::time::Instant;

use topoblas::grb::{self, BinaryOp, Matrix, Monoid, Predicate};

const SAMPLE: &str = "0 1  0 2  0 3  1 2  1 3  2 3  3 4  4 5  6 7";

/// The adjacency matrix of the undirected graph with these edges, without loops.
fn adjacency(order: usize, edges: &[[usize; 2]]) -> grb::Result<Matrix<bool>> {
    let rows = edges.as_flattened();
    let columns = Vec::from_iter(edges.iter().flat_map(|&[i, j]| [j, i]));
    let ones = vec![true; rows.len()];
    let a = Matrix::from_tuples((order, order), rows, &columns, &ones, BinaryOp::OR)?;
    grb::select(Predicate::off_diagonal(0), &a).evaluate()
}

/// A length from 1 to 10 for the edge between two vertices.
fn length(i: usize, j: usize) -> f64 {
    (1 + (i + j) % 10) as f64
}

fn measure(name: &str, runs: usize, algorithm: impl Fn() -> grb::Result<f64>) -> grb::Result<()> {
    let mut least = f64::INFINITY;
    let mut answer = 0.0;
    for _ in 0..runs {
        let start = Instant::now();
        answer = algorithm()?;
        least = least.min(start.elapsed().as_secs_f64());
    }
    println!("{name:<11} {least:.6} {answer}");
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let text = arguments.next().map_or(Ok(SAMPLE.into()), std::fs::read_to_string)?;
    let runs = arguments.next().map_or(Ok(1), |runs| runs.parse())?;
    let numbers: Vec<usize> = text.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    let (edges @ [[source, _], ..], []) = numbers.as_chunks::<2>() else {
        return Err("the file must hold pairs of vertex numbers".into());
    };
    let order = numbers.iter().max().map_or(0, |last| last.saturating_add(1));
    let a = adjacency(order, edges)?;
    let w = grb::map(|_, i, j| length(i, j), &a).evaluate()?;

    measure("parents", runs, || Ok(search::parents(&a, *source)?.nnz()? as f64))?;
    measure("distances", runs, || grb::reduce(Monoid::PLUS, &search::distances(&w, *source)?))?;
    measure("pagerank", runs, || Ok(grb::reduce(Monoid::MAX, &rank::pagerank(&a)?)?.into()))?;
    measure("components", runs, || {
        Ok(grb::reduce(Monoid::PLUS, &components::components(&a)?)? as f64)
    })?;
    measure("triangles", runs, || Ok(triangles::count(&a)? as f64))?;
    measure("truss", runs, || Ok((triangles::truss(&a, 4)?.nnz()? / 2) as f64))?;
    Ok(())
}
