//! Classes of near points, against the comparison of all pairs.

use std::ops::ControlFlow;

use fastrand::Rng;
use topoblas::congruence::{WeldWarning, classes};
use topoblas::{Error, Points, with_progress};

fn labels(points: &Points, eps: f64) -> Vec<usize> {
    classes(points, eps).unwrap().labels().collect()
}

fn line(coordinates: &[f64]) -> Points {
    Points::new(1, coordinates).unwrap()
}

fn by_all_pairs(points: &Points, eps: f64) -> Vec<usize> {
    let near = |a: usize, b: usize| {
        points[a].iter().zip(&points[b]).map(|(x, y)| (x - y) * (x - y)).sum::<f64>().sqrt() <= eps
    };
    let (mut labels, mut count) = (vec![None; points.len()], 0);
    for first in 0..points.len() {
        if labels[first].is_none() {
            labels[first] = Some(count);
            let mut open = vec![first];
            while let Some(a) = open.pop() {
                for (b, label) in labels
                    .iter_mut()
                    .enumerate()
                    .filter(|(b, label)| label.is_none() && near(a, *b))
                {
                    *label = Some(count);
                    open.push(b);
                }
            }
            count += 1;
        }
    }
    labels.into_iter().flatten().collect()
}

/// Random walks with steps of about 1, from starts within `spread`; some on a lattice.
fn cloud(rng: &mut Rng, dimension: usize, count: usize, spread: f64) -> Points {
    let (mut coordinates, mut at) = (Vec::new(), vec![0.0; dimension]);
    let (lattice, origin) = (rng.bool(), [0.0, -1e9, 3e14][rng.usize(..3)]);
    for _ in 0..count {
        let jump = rng.usize(..6) == 0;
        for x in &mut at {
            let step = (rng.f64() - 0.5) * 3.0 / (dimension as f64).sqrt();
            *x = if jump { spread * (rng.f64() - 0.5) } else { *x + step };
            coordinates.push(origin + if lattice { x.round() } else { *x });
        }
    }
    Points::new(dimension, coordinates).unwrap()
}

#[test]
fn classes_are_the_components_of_all_near_pairs() {
    let mut rng = Rng::with_seed(1);
    for round in 0..150 {
        let (dimension, spread) = (1 + round % 6, [8.0, 70.0, 3000.0][rng.usize(..3)]);
        let points = cloud(&mut rng, dimension, 250, spread);
        let eps = [0.0, 0.3, 1.0, 2.0][rng.usize(..4)];
        assert_eq!(labels(&points, eps), by_all_pairs(&points, eps), "round {round}");
    }
}

#[test]
fn neither_order_nor_threads_change_a_class_or_its_centroid() {
    let mut rng = Rng::with_seed(2);
    for dimension in [2, 3, 5] {
        let points = cloud(&mut rng, dimension, 40_000, 900.0);
        let mut order: Vec<usize> = (0..points.len()).collect();
        rng.shuffle(&mut order);
        let shuffled =
            Points::new(dimension, Vec::from_iter(order.iter().flat_map(|&i| &points[i]).copied()))
                .unwrap();
        let on = |threads, points| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| classes(points, 1.0).unwrap())
        };
        let (one, many, other) = (on(1, &points), on(5, &points), on(3, &shuffled));
        assert!(one.labels().eq(many.labels()));
        assert!(one.count() < 35_000);
        assert_eq!((one.count(), one.widest()), (other.count(), other.widest()));
        for (&old, class) in order.iter().zip(other.labels()) {
            assert_eq!(one.centroids()[one.get(old).unwrap()], other.centroids()[class]);
        }
    }
}

#[test]
fn close_pairs_are_found_wherever_they_lie() {
    let mut rng = Rng::with_seed(3);
    let mut coordinates = Vec::new();
    for k in 0..20_000 {
        let point =
            [k % 30, k / 30 % 30, k / 900].map(|x| f64::from(x) * 57.0 + 40.0 * rng.f64() - 800.0);
        coordinates.extend(point);
        coordinates.extend(point.map(|x| x + if rng.bool() { 0.577 } else { -0.577 }));
    }
    let points = Points::new(3, coordinates).unwrap();
    assert!(labels(&points, 1.0).into_iter().eq((0..40_000).map(|i| i / 2)));
    assert_eq!(classes(&points, 0.999).unwrap().count(), 40_000);
}

#[test]
fn a_distance_of_exactly_the_tolerance_is_near() {
    let points = Points::from_rows(&[[0.0, 0.0], [3.0, 4.0]]).unwrap();
    assert_eq!(labels(&points, 5.0), [0, 0]);
    assert_eq!(labels(&points, 5f64.next_down()), [0, 1]);
}

#[test]
fn zero_tolerance_merges_equal_points_only() {
    let points = line(&[1.0, 0.0, 1f64.next_up(), -0.0, 5e-324, 1.0, f64::MAX, f64::MAX]);
    assert_eq!(labels(&points, 0.0), [0, 1, 2, 1, 3, 0, 4, 4]);
    assert_eq!(
        classes(&points, -0.0).unwrap().centroids(),
        &line(&[1.0, 0.0, 1f64.next_up(), 5e-324, f64::MAX])
    );
    assert_eq!(classes(&line(&[]), 0.0).unwrap().count(), 0);
    assert_eq!(classes(&line(&[]), 1.0).unwrap().warning(), None);
}

#[test]
fn extreme_scales_neither_overflow_nor_underflow() {
    for scale in [1e-320, 1e-300, 1e-170, 1e170, 1e307] {
        let points = Points::new(2, [0.0, 0.0, 3.0, 4.0, -9.0, 0.0].map(|x| x * scale)).unwrap();
        let found = classes(&points, 5.1 * scale).unwrap();
        assert!(found.labels().eq([0, 0, 1]), "{scale}");
        assert!((found.widest() / scale - 5.0).abs() < 1e-2);
        assert!((found.centroids()[0][1] / scale - 2.0).abs() < 1e-2);
    }
    assert_eq!(labels(&line(&[f64::MAX, f64::MIN, 1e300, f64::MAX]), 1e-300), [0, 1, 2, 0]);
    assert_eq!(labels(&line(&[f64::MAX, 0.0]), f64::MAX), [0, 0]);
}

/// Comparing all near pairs would take hours on these.
#[test]
fn crowds_lines_and_planes_stay_near_linear() {
    const COUNT: usize = 100_000;
    let mut rng = Rng::with_seed(4);
    let mut count = |point: &dyn Fn(f64, f64) -> [f64; 3]| {
        let rows: Vec<[f64; 3]> = (0..COUNT).map(|i| point(i as f64, rng.f64())).collect();
        classes(&Points::from_rows(&rows).unwrap(), 1.0).unwrap().count()
    };
    assert_eq!(count(&|_, _| [7.0, 7.0, 7.0]), 1);
    assert_eq!(count(&|i, noise| [i % 2.0 * 1.2 + noise * 0.1, noise * 0.1, 0.0]), 2);
    assert_eq!(count(&|i, _| [1e15, 0.0, 1e15 + (i / 2.0).floor() * 2.0]), COUNT / 2);
    assert_eq!(count(&|i, noise| [i / 1e4, 10.0 * noise, 0.0]), 1);
}

#[test]
fn a_chain_is_one_class_and_gets_a_warning() {
    let chain = Vec::from_iter((0..=100).map(|i| 1e6 + 0.75 * f64::from(i)).chain([0.0]));
    let found = classes(&line(&chain), 1.0).unwrap();
    assert_eq!((found.count(), found.widest()), (2, 75.0));
    assert!((found.centroids()[0][0] - (1e6 + 37.5)).abs() < 1e-9);
    assert!(matches!(found.warning(), Some(WeldWarning::Chained { width: 75.0, .. })));
    assert_eq!(classes(&line(&chain[..3]), 1.0).unwrap().warning(), None);
}

#[test]
fn bad_tolerances_and_points_are_errors() {
    for eps in [-1e-9, f64::NAN, f64::INFINITY] {
        assert!(classes(&line(&[0.0]), eps).unwrap_err().to_string().contains("tolerance must be"));
    }
    for bad in [f64::NAN, f64::NEG_INFINITY] {
        let error =
            classes(&Points::from_rows(&[[0.0, 0.0], [1.0, bad]]).unwrap(), 0.0).unwrap_err();
        assert!(matches!(error, Error::Cell { dimension: 0, cell: 1, .. }), "{error}");
    }
}

#[test]
fn the_search_can_be_cancelled() {
    let found = with_progress(|_| ControlFlow::Break(()), || classes(&line(&[0.0]), 1.0));
    assert!(matches!(found, Err(Error::Cancelled)));
}
