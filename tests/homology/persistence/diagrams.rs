//! Betti curves, the bottleneck distance, and the picture.

use fastrand::Rng;
use topoblas::persistence::{Diagram, Interval};

fn random_intervals(rng: &mut Rng, count: usize, range: u32) -> Vec<Interval> {
    let interval = |_| {
        let birth = f64::from(rng.u32(..range));
        (birth, Some(birth + f64::from(rng.u32(1..range))))
    };
    (0..count).map(interval).collect()
}

/// Tries every partner for the first interval, and the diagonal.
fn slowly(own: &[Interval], theirs: &[Interval]) -> f64 {
    let half = |(birth, death): &Interval| (death.unwrap() - birth) / 2.0;
    let Some((first, rest)) = own.split_first() else {
        return theirs.iter().map(half).fold(0.0, f64::max);
    };
    let matched = theirs.iter().enumerate().map(|(k, other)| {
        let cost = (first.0 - other.0).abs().max((first.1.unwrap() - other.1.unwrap()).abs());
        cost.max(slowly(rest, &[&theirs[..k], &theirs[k + 1..]].concat()))
    });
    matched.fold(half(first).max(slowly(rest, theirs)), f64::min)
}

#[test]
fn the_bottleneck_distance_is_that_of_the_best_matching() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let [own, theirs] =
            [rng.usize(..6), rng.usize(..6)].map(|count| random_intervals(&mut rng, count, 14));
        let [a, b] = [&own, &theirs].map(|list| Diagram::new(vec![list.clone()]).unwrap());
        assert_eq!(a.bottleneck_distance(&b, 0), slowly(&own, &theirs), "{own:?} {theirs:?}");
    }
    let lasting = |births: &[f64]| {
        Diagram::new(vec![births.iter().map(|&birth| (birth, None)).collect()]).unwrap()
    };
    assert_eq!(lasting(&[5.0, 0.0]).bottleneck_distance(&lasting(&[1.0, 7.0]), 0), 2.0);
    assert_eq!(lasting(&[0.0]).bottleneck_distance(&lasting(&[]), 0), f64::INFINITY);
}

#[test]
fn a_shift_of_many_intervals_is_their_distance() {
    let own = random_intervals(&mut Rng::with_seed(2), 1500, 100_000);
    let moved = own.iter().map(|&(birth, death)| (birth + 0.25, death)).collect();
    let [a, b] = [own, moved].map(|list| Diagram::new(vec![list]).unwrap());
    assert_eq!(a.bottleneck_distance(&b, 0), 0.25);
}

#[test]
fn a_curve_has_the_betti_numbers_at_its_steps() {
    let rising = random_intervals(&mut Rng::with_seed(3), 40, 12);
    let falling =
        rising.iter().map(|&(birth, death)| (-birth, death.map(|death| -death))).collect();
    for list in [rising, falling] {
        let diagram = Diagram::new(vec![list]).unwrap();
        let curve = diagram.betti_curve(0);
        assert!(curve.iter().all(|&(value, betti)| diagram.betti_at(value) == [betti]));
        assert_eq!((curve.len() > 9, curve[curve.len() - 1].1), (true, 0));
    }
    assert!(Diagram::new(vec![vec![(0.0, Some(1.0)), (1.0, Some(0.0))]]).is_err());
    assert!(Diagram::new(vec![vec![(f64::NAN, None)]]).is_err());
}

#[cfg(feature = "io")]
#[test]
fn the_picture_of_many_pairs_stays_small() {
    let mut svg = Vec::new();
    let many = random_intervals(&mut Rng::with_seed(4), 100_000, 1_000_000);
    Diagram::new(vec![vec![(0.0, None)], many]).unwrap().write_svg(&mut svg).unwrap();
    let text = String::from_utf8(svg).unwrap();
    assert!(text.len() < 400_000 && text.contains("H1: 100,000") && !text.contains("NaN"));
}
