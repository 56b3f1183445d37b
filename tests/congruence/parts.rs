//! Parts added one at a time, against all at once.

use fastrand::Rng;
use topoblas::congruence::{WeldWarning, Welder, weld};
use topoblas::{Backend, Complex};

use crate::soups::{Mesh, assert_commutes, meshes, polygons};
use crate::support::on_both_backends;

on_both_backends!(
    part_by_part_is_the_same_as_all_at_once,
    crowded_classes_stay_valid_and_get_a_warning,
    the_warning_starts_where_separation_ends,
    a_refused_part_changes_nothing,
);

fn welder<B: Backend>(parts: &[Complex<B>], eps: f64) -> Welder<B> {
    let mut welder = Welder::new(eps).unwrap();
    for part in parts {
        let map = welder.add(part).unwrap();
        assert_commutes(part, &map, &welder.complex().unwrap());
    }
    welder
}

fn part_by_part_is_the_same_as_all_at_once<B: Backend>() {
    let mut rng = Rng::with_seed(9);
    for mesh in meshes(&mut rng) {
        let parts = mesh.torn(&mut rng, 2e-4).parts::<B>(rng.usize(1..6));
        let at_once = weld(&parts, 1e-3).unwrap();
        let (first, second) = parts.split_at(rng.usize(..=parts.len()));
        let mut halves = welder(first, 1e-3);
        halves.merge(&welder(second, 1e-3)).unwrap();
        for welder in [welder(&parts, 1e-3), halves] {
            let complex = welder.complex().unwrap();
            assert_eq!(
                complex.with_points(at_once.complex.points().unwrap().clone()).unwrap(),
                at_once.complex
            );
            let [ours, theirs] =
                [&complex, &at_once.complex].map(|complex| complex.points().unwrap().coordinates());
            approx::assert_abs_diff_eq!(ours, theirs, epsilon = 1e-13);
            assert_eq!(
                (welder.merged(), welder.dropped()),
                (&at_once.merged[..], &at_once.dropped[..])
            );
            assert_eq!((welder.widest(), welder.warnings()), (at_once.widest, vec![]));
        }
    }
}

fn crowded_classes_stay_valid_and_get_a_warning<B: Backend>() {
    let mut rng = Rng::with_seed(10);
    for dimension in 1..=4 {
        for eps in [0.4, 0.8, 3.0] {
            let parts = Mesh::simplices(&mut rng, dimension).torn(&mut rng, 0.5).parts::<B>(2);
            let welder = welder(&parts, eps);
            assert!(matches!(welder.warnings()[0], WeldWarning::NotSeparated { .. }));
            for (p, count) in welder.complex().unwrap().counts().into_iter().enumerate() {
                let given: usize = parts.iter().map(|part| part.count(p)).sum();
                assert_eq!(count + welder.merged()[p] + welder.dropped()[p], given);
            }
        }
    }
}

fn the_warning_starts_where_separation_ends<B: Backend>() {
    let warns = |xs: &[f64]| {
        let part = |&x: &f64| polygons::<B>(&[&[[x, 0.0], [0.0, 50.0], [0.0, 90.0]]]);
        !welder(&Vec::from_iter(xs.iter().map(part)), 1.0).warnings().is_empty()
    };
    assert!(!warns(&[0.0, 0.9, 4.0]));
    assert!(warns(&[0.0, 2.9]));
    assert!(warns(&[0.0, 0.9, -0.9]));
    // The classes come too close only when both have grown.
    assert!(!warns(&[0.0, 4.7, 0.9]));
    assert!(warns(&[0.0, 4.7, 0.9, 3.8]));
}

fn a_refused_part_changes_nothing<B: Backend>() {
    let triangle = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    let mut welder = welder(&[polygons::<B>(&[&triangle])], 0.01);
    let before = welder.complex().unwrap();
    assert!(
        welder
            .add(&polygons(&[&triangle.repeat(2)]))
            .unwrap_err()
            .to_string()
            .starts_with("face 0: ")
    );
    assert!(welder.add(&Mesh::house().complex()).unwrap_err().to_string().contains("dimension 3"));
    assert!(
        welder.merge(&Welder::new(0.5).unwrap()).unwrap_err().to_string().contains("tolerances")
    );
    assert_eq!((welder.complex().unwrap(), welder.merged()), (before, &[0, 0, 0][..]));
    assert!(Welder::<B>::new(f64::NAN).is_err());
}
