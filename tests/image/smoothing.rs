//! Taubin's smoothing.

use std::collections::BTreeSet;

use approx::assert_abs_diff_eq;
use topoblas::image::{Image, Selection, smooth, smooth_in};
use topoblas::{Backend, Cells, Points, Shape};

use crate::{enclosed, support};

support::on_both_backends!(
    a_ball_gets_rounder_and_keeps_its_volume,
    a_step_is_two_moves_towards_the_neighbours
);

fn distance(point: &[f64], centre: f64) -> f64 {
    point.iter().map(|x| (x - centre).powi(2)).sum::<f64>().sqrt()
}

fn a_ball_gets_rounder_and_keeps_its_volume<B: Backend>() {
    for (radius, centre) in [(10.0, 11.0), (10.0, 11.5), (10.3, 11.27), (17.0, 18.0)] {
        let n = 2 * centre as usize + 2;
        let inside =
            |v: usize| distance(&[v % n, v / n % n, v / n / n].map(|i| i as f64), centre) <= radius;
        let voxels: Vec<bool> = (0..n * n * n).map(inside).collect();
        let rough =
            Image::new(&voxels, &[n; 3]).unwrap().boundary(&Selection::at_least(1.0)).unwrap();
        let round = (smooth_in(&rough.0, &rough.1, 20, B::default()).unwrap(), rough.1.clone());
        let change = enclosed(&round) / enclosed(&rough) - 1.0;
        assert!(change.abs() < 0.01, "radius {radius}: the volume changes by {change}");
        let error = |points: &Points| {
            points.iter().map(|point| (distance(point, centre) - radius).powi(2)).sum::<f64>()
        };
        assert!(error(&round.0) < error(&rough.0) / 8.0);
    }
}

fn a_step_is_two_moves_towards_the_neighbours<B: Backend>() {
    let mut rng = fastrand::Rng::with_seed(2);
    for shape in [&[5, 4, 3][..], &[9, 7]] {
        let voxels: Vec<bool> = (0..shape.iter().product()).map(|_| rng.bool()).collect();
        let (points, cells) =
            Image::new(&voxels, shape).unwrap().boundary(&Selection::at_least(1.0)).unwrap();
        let mut neighbours = vec![BTreeSet::new(); points.len()];
        for (_, corners) in cells.iter() {
            for (n, &v) in corners.iter().enumerate() {
                neighbours[v]
                    .extend([n ^ 1, n ^ 2].iter().filter_map(|&m| corners.get(m).copied()));
            }
        }
        let (d, mut x) = (points.dimension(), points.coordinates().to_vec());
        for factor in [0.5, -0.52].repeat(3) {
            let mean = |n: usize| {
                neighbours[n / d].iter().map(|v| x[v * d + n % d]).sum::<f64>()
                    / neighbours[n / d].len() as f64
            };
            x = (0..x.len()).map(|n| x[n] + factor * (mean(n) - x[n])).collect();
        }
        assert_abs_diff_eq!(
            smooth_in(&points, &cells, 3, B::default()).unwrap().coordinates(),
            &x[..],
            epsilon = 1e-12
        );
    }
}

#[test]
fn loose_points_stay_and_other_cells_are_refused() {
    let points = Points::new(1, [0.0, 1.0, 5.0, 9.0]).unwrap();
    let of =
        |shape, corners: &[usize]| smooth(&points, &Cells::uniform(shape, corners).unwrap(), 1);
    assert_eq!(of(Shape::Simplex(1), &[0, 1]).unwrap().coordinates(), [0.5, 0.5, 5.0, 9.0]);
    assert_eq!(of(Shape::Simplex(1), &[]).unwrap(), points);
    assert!(of(Shape::Simplex(1), &[0, 4]).unwrap_err().to_string().contains("vertex 4"));
    assert!(of(Shape::Simplex(3), &[0, 1, 2, 3]).unwrap_err().to_string().contains("surfaces"));
}
