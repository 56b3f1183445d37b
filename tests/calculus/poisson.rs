//! The Poisson example converges at second order.

#[path = "../../examples/poisson.rs"]
#[allow(dead_code)]
mod example;

use std::f64::consts::PI;

use topoblas::{Complex, Points};

/// The unit square or cube, bent smoothly inside so that the simplices are all different.
fn bent(d: usize, steps: usize) -> Complex {
    let grid = Complex::simplicial_grid(&vec![steps; d]).unwrap();
    let coordinates = grid.points().unwrap().iter().flat_map(|point| {
        let bump: f64 = point.iter().map(|x| (PI * x / steps as f64).sin()).product();
        point
            .iter()
            .zip([0.08, -0.05, 0.03])
            .map(move |(x, amount)| x / steps as f64 + amount * bump)
    });
    grid.with_points(Points::new(d, Vec::from_iter(coordinates)).unwrap()).unwrap()
}

#[test]
fn halving_the_step_quarters_the_error() {
    for (d, steps) in [(2, &[8, 16, 32][..]), (3, &[6, 12])] {
        let errors =
            Vec::from_iter(steps.iter().map(|&steps| example::error(&bent(d, steps)).unwrap()));
        for pair in errors.windows(2) {
            let order = (pair[0] / pair[1]).log2();
            assert!((1.8..2.2).contains(&order), "order {order} in dimension {d}, from {errors:?}");
        }
    }
}
