//! Each operation with each operator.

use topoblas::grb::{self, BinaryOp, Element, Method, Monoid, Predicate, Semiring, UnaryOp};

use crate::dense::{Dense, seeded, sides, union};

type Function<Z = i64> = fn(i64, i64) -> Z;

fn divide(x: i64, y: i64) -> i64 {
    x.checked_div(y).unwrap_or([i64::MIN, 0, i64::MAX][(x.signum() + 1) as usize])
}

const BINARY: [(BinaryOp<i64>, Function); 15] = [
    (BinaryOp::FIRST, |x, _| x),
    (BinaryOp::SECOND, |_, y| y),
    (BinaryOp::PAIR, |_, _| 1),
    (BinaryOp::MIN, i64::min),
    (BinaryOp::MAX, i64::max),
    (BinaryOp::PLUS, |x, y| x + y),
    (BinaryOp::MINUS, |x, y| x - y),
    (BinaryOp::TIMES, |x, y| x * y),
    (BinaryOp::DIV, divide),
    (BinaryOp::OR, |x, y| i64::from(x != 0 || y != 0)),
    (BinaryOp::AND, |x, y| i64::from(x != 0 && y != 0)),
    (BinaryOp::XOR, |x, y| i64::from((x != 0) != (y != 0))),
    (BinaryOp::BIT_AND, |x, y| x & y),
    (BinaryOp::BIT_OR, |x, y| x | y),
    (BinaryOp::BIT_XOR, |x, y| x ^ y),
];

const COMPARISONS: [(BinaryOp<i64, bool>, Function<bool>); 6] = [
    (BinaryOp::EQ, |x, y| x == y),
    (BinaryOp::NE, |x, y| x != y),
    (BinaryOp::GT, |x, y| x > y),
    (BinaryOp::GE, |x, y| x >= y),
    (BinaryOp::LT, |x, y| x < y),
    (BinaryOp::LE, |x, y| x <= y),
];

const MONOIDS: [(Monoid<i64>, Function, i64); 4] = [
    (Monoid::PLUS, i64::wrapping_add, 0),
    (Monoid::TIMES, i64::wrapping_mul, 1),
    (Monoid::MIN, i64::min, i64::MAX),
    (Monoid::MAX, i64::max, i64::MIN),
];

#[test]
fn products_in_the_named_semirings() {
    let plus: Function = |x, y| x + y;
    let (first, second, pair): (Function, Function, Function) = (|x, _| x, |_, y| y, |_, _| 1);
    let semirings: [(Semiring<i64>, Function, Function); 12] = [
        (Semiring::PLUS_TIMES, plus, |x, y| x * y),
        (Semiring::PLUS_PAIR, plus, pair),
        (Semiring::ANY_PAIR, first, pair),
        (Semiring::PLUS_FIRST, plus, first),
        (Semiring::PLUS_SECOND, plus, second),
        (Semiring::MIN_PLUS, i64::min, plus),
        (Semiring::MIN_FIRST, i64::min, first),
        (Semiring::MIN_SECOND, i64::min, second),
        (Semiring::MAX_PLUS, i64::max, plus),
        (Semiring::MAX_FIRST, i64::max, first),
        (Semiring::MAX_SECOND, i64::max, second),
        (Semiring::new(Monoid::PLUS, BinaryOp::MINUS), plus, |x, y| x - y),
    ];
    seeded(|rng| {
        let [m, k, n] = sides(rng);
        let [a, b, u] = [(m, k), (k, n), (k, 1)].map(|(m, n)| Dense::random(rng, m, n));
        let [ga, gb, at, bt] = [&a, &b, &a.t(), &b.t()].map(Dense::matrix);
        let gu = u.vector();
        for (semiring, add, multiply) in semirings {
            let c = a.product(&b, add, multiply);
            for (left, right) in
                [(ga.cast(), gb.cast()), (at.t(), gb.cast()), (ga.cast(), bt.t()), (at.t(), bt.t())]
            {
                c.assert_matrix(&grb::mxm(semiring, left, right).evaluate().unwrap());
            }
            let method = [Method::Gustavson, Method::Hash, Method::Dot][rng.usize(..3)];
            c.assert_matrix(
                &grb::mxm(semiring, &ga, &gb).method(method).sorted().evaluate().unwrap(),
            );
            for left in [ga.cast(), at.t()] {
                a.product(&u, add, multiply)
                    .assert_vector(&grb::mxv(semiring, left, &gu).evaluate().unwrap());
            }
            for right in [gb.cast(), bt.t()] {
                let w = u.t().product(&b, add, multiply).t();
                w.assert_vector(&grb::vxm(semiring, &gu, right).evaluate().unwrap());
            }
        }
    });
}

#[test]
fn products_of_comparisons() {
    type Logic = fn(bool, bool) -> bool;
    let monoids: [(Monoid<bool>, Logic); 4] = [
        (Monoid::OR, |x, y| x | y),
        (Monoid::AND, |x, y| x & y),
        (Monoid::XOR, |x, y| x ^ y),
        (Monoid::XNOR, |x, y| x == y),
    ];
    seeded(|rng| {
        let [m, k, n] = sides(rng);
        let (a, b) = (Dense::random(rng, m, k), Dense::random(rng, k, n));
        let (op, compare) = COMPARISONS[rng.usize(..6)];
        for (monoid, add) in monoids {
            let c =
                grb::mxm(Semiring::new(monoid, op), &a.matrix(), &b.matrix()).evaluate().unwrap();
            a.product(&b, add, compare).assert_matrix(&c);
        }
    });
}

/// Everything that takes a binary operator into any type.
fn check_binary<Z: Element>(
    op: BinaryOp<i64, Z>,
    f: Function<Z>,
    a: &Dense<i64>,
    b: &Dense<i64>,
    small: &Dense<i64>,
) {
    let (ga, at, bt) = (a.matrix(), a.t().matrix(), b.t().matrix());
    let both = Dense::new(a.rows, a.columns, |i, j| Some(f(a.at(i, j)?, b.at(i, j)?)));
    both.assert_matrix(&grb::ewise_multiply(op, &ga, bt.t()).evaluate().unwrap());
    for a_view in [ga.cast(), at.t()] {
        a.map(|y| f(2, y)).assert_matrix(&grb::apply_left(op, 2, a_view).evaluate().unwrap());
        a.map(|x| f(x, -2)).assert_matrix(&grb::apply_right(op, a_view, -2).evaluate().unwrap());
    }
    let (m, n) = (small.rows, small.columns);
    let blocks = Dense::new(a.rows * m, a.columns * n, |i, j| {
        Some(f(a.at(i / m, j / n)?, small.at(i % m, j % n)?))
    });
    blocks.assert_matrix(&grb::kronecker(op, at.t(), &small.matrix()).evaluate().unwrap());
    if a.columns == 1 {
        both.assert_vector(&grb::ewise_multiply(op, &a.vector(), &b.vector()).evaluate().unwrap());
        a.map(|y| f(2, y)).assert_vector(&grb::apply_left(op, 2, &a.vector()).evaluate().unwrap());
        a.map(|x| f(x, -2))
            .assert_vector(&grb::apply_right(op, &a.vector(), -2).evaluate().unwrap());
    }
}

#[test]
fn binary_operators() {
    seeded(|rng| {
        let [m, n] = sides(rng);
        let [a, b, small] = [(m, n), (m, n), (2, 3)].map(|(m, n)| Dense::random(rng, m, n));
        for (op, f) in BINARY {
            check_binary(op, f, &a, &b, &small);
            let either = Dense::new(m, n, |i, j| union(a.at(i, j), b.at(i, j), f));
            either.assert_matrix(
                &grb::ewise_add(op, a.t().matrix().t(), &b.matrix()).evaluate().unwrap(),
            );
            if n == 1 {
                either.assert_vector(
                    &grb::ewise_add(op, &a.vector(), &b.vector()).evaluate().unwrap(),
                );
            }
        }
        for (op, f) in COMPARISONS {
            check_binary(op, f, &a, &b, &small);
        }
        a.assert_matrix(
            &grb::ewise_multiply(BinaryOp::ANY, &a.matrix(), &a.matrix()).evaluate().unwrap(),
        );
    });
}

#[test]
fn unary_operators_casts_and_transposes() {
    type Unary = fn(i64) -> i64;
    let operators: [(UnaryOp<i64>, Unary); 6] = [
        (UnaryOp::IDENTITY, |x| x),
        (UnaryOp::NEGATE, |x| -x),
        (UnaryOp::RECIPROCAL, |x| divide(1, x)),
        (UnaryOp::ABS, i64::abs),
        (UnaryOp::ONE, |_| 1),
        (UnaryOp::NOT, |x| i64::from(x == 0)),
    ];
    seeded(|rng| {
        let [m, n] = sides(rng);
        let (a, u) = (Dense::random(rng, m, n), Dense::random(rng, m, 1));
        let ga = a.matrix();
        for (op, f) in operators {
            a.t().map(f).assert_matrix(&grb::apply(op, ga.t()).evaluate().unwrap());
            u.map(f).assert_vector(&grb::apply(op, &u.vector()).evaluate().unwrap());
        }
        a.t().assert_matrix(&grb::transpose(&ga).evaluate().unwrap());
        a.assert_matrix(&grb::transpose(ga.t()).evaluate().unwrap());
        a.map(|x| x as u8).assert_matrix(&grb::copy(ga.cast::<u8>()).evaluate().unwrap());
        a.map(|x| x != 0).assert_matrix(&grb::copy(&ga).cast().evaluate().unwrap());
        let real = a.map(|x| x as f64 * 60.5);
        real.map(|x| x as i8).assert_matrix(&grb::copy(&real.matrix()).cast().evaluate().unwrap());
    });
}

#[test]
fn selections() {
    seeded(|rng| {
        let [m, n] = sides(rng);
        let (a, y) = (Dense::random(rng, m, n), rng.i64(-2..=2));
        let k = [y, y, y, i64::MIN, i64::MAX][rng.usize(..5)];
        type Twin<'a> = &'a dyn Fn(i64, i64) -> bool;
        let tests: [(Predicate<i64>, Twin); 10] = [
            (Predicate::equal(y), &|x, _| x == y),
            (Predicate::not_equal(y), &|x, _| x != y),
            (Predicate::greater(y), &|x, _| x > y),
            (Predicate::at_least(y), &|x, _| x >= y),
            (Predicate::less(y), &|x, _| x < y),
            (Predicate::at_most(y), &|x, _| x <= y),
            (Predicate::lower(k), &|_, d| d <= k),
            (Predicate::upper(k), &|_, d| d >= k),
            (Predicate::diagonal(k), &|_, d| d == k),
            (Predicate::off_diagonal(k), &|_, d| d != k),
        ];
        for (keep, test) in tests {
            let kept =
                Dense::new(m, n, |i, j| a.at(i, j).filter(|&x| test(x, j as i64 - i as i64)));
            kept.assert_matrix(&grb::select(keep, &a.matrix()).evaluate().unwrap());
            kept.assert_matrix(&grb::select(keep, a.t().matrix().t()).evaluate().unwrap());
            if n == 1 {
                kept.assert_vector(&grb::select(keep, &a.vector()).evaluate().unwrap());
            }
        }
    });
}

#[test]
fn reductions() {
    seeded(|rng| {
        let [m, n] = sides(rng);
        let a = Dense::random(rng, m, n);
        for (monoid, add, identity) in MONOIDS {
            let sums = Dense::new(m, 1, |i, _| (0..n).filter_map(|j| a.at(i, j)).reduce(add));
            sums.assert_vector(&grb::reduce_rows(monoid, &a.matrix()).evaluate().unwrap());
            sums.assert_vector(&grb::reduce_rows(monoid, a.t().matrix().t()).evaluate().unwrap());
            let total = a.entries().iter().fold(identity, |sum, entry| add(sum, entry.2));
            assert_eq!(grb::reduce(monoid, &a.matrix()), Ok(total));
            assert_eq!(grb::reduce(monoid, &sums.vector()), Ok(total));
        }
    });
}

#[test]
fn extractions() {
    seeded(|rng| {
        let [m, n, p, q] = sides(rng);
        let (m, n) = (m + 1, n + 1);
        let (a, u) = (Dense::random(rng, m, n), Dense::random(rng, m, 1));
        let rows = Vec::from_iter((0..p).map(|_| rng.usize(..m)));
        let columns = Vec::from_iter((0..q).map(|_| rng.usize(..n)));
        let (range, j) = (rng.usize(..=m)..rng.usize(..=m), rng.usize(..n));
        let (ga, at) = (a.matrix(), a.t().matrix());
        for view in [ga.cast::<i64>(), at.t()] {
            let listed = Dense::new(p, q, |i, j| a.at(rows[i], columns[j]));
            listed.assert_matrix(&grb::extract(view, &rows, &columns).evaluate().unwrap());
            let band = Dense::new(range.len(), n, |i, j| a.at(range.start + i, j));
            band.assert_matrix(&grb::extract(view, range.clone(), ..).evaluate().unwrap());
            Dense::new(m, 1, |i, _| a.at(i, j))
                .assert_vector(&grb::extract_column(view, j).evaluate().unwrap());
        }
        let picked = Dense::new(p, 1, |i, _| u.at(rows[i], 0));
        picked.assert_vector(&grb::extract_vector(&u.vector(), &rows).evaluate().unwrap());
    });
}

#[test]
fn diagonals() {
    seeded(|rng| {
        let [m, n] = sides(rng);
        let (a, u, k) = (Dense::random(rng, m, n), Dense::random(rng, m, 1), rng.i64(-4..=4));
        let (down, right) = ((-k).max(0) as usize, k.max(0) as usize);
        let len = m.saturating_sub(down).min(n.saturating_sub(right));
        Dense::new(len, 1, |i, _| a.at(i + down, i + right))
            .assert_vector(&a.matrix().diagonal(k).unwrap());
        let order = m + down + right;
        let square = Dense::new(order, order, |i, j| {
            if j as i64 - i as i64 == k { u.at(i - down, 0) } else { None }
        });
        square.assert_matrix(&grb::Matrix::from_diagonal(&u.vector(), k).unwrap());
    });
}

#[test]
fn every_element_type_multiplies_in_its_own_arithmetic() {
    macro_rules! check {
        ($($t:ty),*; $convert:expr, $add:expr, $multiply:expr) => {$(seeded(|rng| {
            let [m, k, n] = sides(rng);
            let [a, b] = [(m, k), (k, n)].map(|(m, n)| Dense::random(rng, m, n).map::<$t>($convert));
            let c = grb::mxm(Semiring::PLUS_TIMES, &a.matrix(), &b.matrix()).evaluate().unwrap();
            a.product::<$t>(&b, $add, $multiply).assert_matrix(&c);
        });)*};
    }
    check!(i8, i16, i32, i64, u8, u16, u32, u64; |x| (x * 41) as _, |x, y| x.wrapping_add(y), |x, y| x.wrapping_mul(y));
    check!(f32, f64; |x| x as _, |x, y| x + y, |x, y| x * y);
    check!(bool; |x| x > 0, |x, y| x | y, |x, y| x & y);
}
