//! Every operation, in every type, on operands held either way.

use fastrand::Rng;
use topoblas::{Backend, Sparse};

use crate::reference::{Number, Table};
use crate::support::on_both_backends;

on_both_backends!(small_matrices, matrices_large_enough_for_threads, a_few_rows_of_a_wide_product);

fn products<T: Number, B: Backend>(rng: &mut Rng, a: &Table, b: &Table, mask: &Table) {
    let (x, y, m) = (a.sparse::<T, B>(rng), b.sparse::<T, B>(rng), mask.sparse::<i8, B>(rng));
    let (sums, counts) = (a.product(b), a.map(|_, _| 1).product(&b.map(|_, _| 1)));
    for within in [None, Some(true), Some(false)] {
        let product = || match within {
            None => x.product(&y),
            Some(true) => x.product(&y).within(&m),
            Some(false) => x.product(&y).outside(&m),
        };
        let admitted = |place| {
            i64::from(within.is_none_or(|within| within == mask.entries.contains_key(&place)))
        };
        sums.map(|place, x| x * admitted(place)).assert(product().plus_times());
        counts.map(|place, x| x * admitted(place)).assert(product().plus_pair());
        counts.map(|place, _| admitted(place)).assert(product().any_pair());
    }
}

fn linear_operations<T: Number, B: Backend>(rng: &mut Rng, a: &Table, b: &Table) {
    let (x, y) = (a.sparse::<T, B>(rng), b.sparse::<T, B>(rng));
    Table::sum(a.shape, a.iter().chain(b.iter())).assert(x.add(&y));
    a.map(|place, x| x * b.entries.get(&place).unwrap_or(&0)).assert(x.multiply(&y));
    a.map(|_, x| -3 * x).assert(x.scale(T::from(-3)));
    a.map(|_, _| 0).assert(x.scale(T::from(0)));
    a.map(|_, x| x.abs()).assert(x.abs());
    a.map(|_, _| 1).assert(x.pattern());
    a.assert(x.cast::<i8>());
    a.assert(x.cast::<f64>());

    let rows = Vec::from_iter((0..rng.usize(..=a.shape.0)).map(|_| rng.usize(..a.shape.0)));
    let picked =
        rows.iter().enumerate().flat_map(|(k, &i)| a.row(i).map(move |(j, x)| ((k, j), x)));
    Table::sum((rows.len(), a.shape.1), picked).assert(x.extract_rows(&rows));
    let band = Vec::from_iter(a.shape.0 / 3..a.shape.0);
    let moved = a.iter().filter_map(|((i, j), x)| Some(((i.checked_sub(a.shape.0 / 3)?, j), x)));
    Table::sum((band.len(), a.shape.1), moved).assert(x.extract_rows(&band));

    let v = Vec::from_iter((0..a.shape.1).map(|_| f64::from(rng.i8(..))));
    let image = (0..a.shape.0).map(|i| a.row(i).map(|(j, x)| x as f64 * v[j]).sum::<f64>());
    assert_eq!(x.mxv(&v).unwrap(), Vec::from_iter(image));

    let small = Table::random(rng, (2, 3), 2);
    let blocks = a.iter().flat_map(|((i, j), x)| {
        small.iter().map(move |((k, l), y)| ((2 * i + k, 3 * j + l), x * y))
    });
    Table::sum((2 * a.shape.0, 3 * a.shape.1), blocks).assert(x.kronecker(&small.sparse(rng)));
}

fn small_matrices<B: Backend>() {
    fn check<T: Number, B: Backend>() {
        for seed in 0..60 {
            let rng = &mut Rng::with_seed(seed);
            let [m, k, n] = [(); 3].map(|()| [0, 1, 2, 5, 11, 60][rng.usize(..6)]);
            let [a, other, b, mask] = [(m, k), (m, k), (k, n), (m, n)].map(|shape| {
                let count = [0, 1, 8, 150][rng.usize(..4)];
                Table::random(rng, shape, count)
            });
            products::<T, B>(rng, &a, &b, &mask);
            linear_operations::<T, B>(rng, &a, &other);
        }
    }
    check::<i8, B>();
    check::<i32, B>();
    check::<i64, B>();
    check::<f64, B>();
}

fn matrices_large_enough_for_threads<B: Backend>() {
    let rng = &mut Rng::with_seed(7);
    let [a, b] = [(); 2].map(|()| Table::random(rng, (60_000, 60_000), 90_000));
    let mask = Table::sum(a.shape, a.product(&b).iter().step_by(2).map(|(place, _)| (place, 1)));
    products::<i32, B>(rng, &a, &b, &mask);
    linear_operations::<i32, B>(rng, &a, &b);
}

fn a_few_rows_of_a_wide_product<B: Backend>() {
    let far = (1 << 50) + 1;
    let a = Sparse::<i32, B>::from_entries((2, 3), [(0, 0, 2), (0, 2, 3), (1, 1, 1)]).unwrap();
    let b = Sparse::from_entries((3, far + 1), [(0, far, 1), (2, far, 1), (2, 4, -1)]).unwrap();
    assert_eq!(Vec::from_iter(a.mxm(&b).unwrap().iter()), [(0, 4, -3), (0, far, 5)]);
}
