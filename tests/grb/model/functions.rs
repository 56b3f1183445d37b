//! The calls that take no mask: sums, blocks, rows, changes of shape and of form.

use std::any::Any;

use topoblas::grb::{self, Matrix, Vector, View};

use super::expressions::{Rank, Ranked};
use super::grid::{Entries, Grid, Side};
use super::operators::{Comparison, Fold};
use super::pool::{Pool, Use};
use super::subject::{Kind, Subject};
use super::value::{Number, with_type};

pub fn any(pool: &mut Pool) {
    let shape = pool.shape(2);
    let choice = pool.rng.u8(..9);
    if choice < 6 {
        let used = pool.operand(&shape, 2);
        with_type!(pool.element(), X => {
            let call = [sum::<X>, blocks::<X>, reshape::<X>, rows::<X>, equal::<X>, sum::<X>];
            call[usize::from(choice)](pool, used);
        });
    } else if choice < 8 {
        let member = pool.member(Kind::Matrix, &shape);
        with_type!(pool.members[member].element, T => matrix::<T>(pool, member));
    } else {
        let member = pool.member(Kind::Vector, &[shape[0].clone(), Side::small(1)]);
        with_type!(pool.members[member].element, T => vector::<T>(pool, member));
    }
}

fn view<X: Number>(pool: &Pool, used: Use) -> View<'_, X, 2> {
    <Rank as Ranked<2>>::view(pool.members[used.member].subject.operand(), used)
}

fn entries<X: Number>(pool: &Pool, used: Use) -> Entries {
    pool.model(used).cast(X::TYPE).entries().unwrap()
}

#[track_caller]
fn compare(
    pool: &Pool,
    expected: impl IntoIterator<Item = (usize, usize, super::value::Value)>,
    found: &dyn Subject,
) {
    let mut expected = Vec::from_iter(expected);
    expected.sort_by_key(|entry| (entry.0, entry.1));
    let found = pool.expect(found.entries());
    pool.check(expected == found, &expected, &found);
}

fn sum<X: Number>(pool: &mut Pool, used: Use) {
    let fold = Fold::random(&mut pool.rng);
    pool.begin(&("reduce", fold, X::TYPE, used), &[used.member]);
    let terms = Vec::from_iter(entries::<X>(pool, used).into_iter().map(|entry| entry.2.into()));
    let expected = fold.sum(X::TYPE, &terms).unwrap_or(fold.identity(X::TYPE).into());
    let found = pool.expect(grb::reduce(fold.wrapper(), view::<X>(pool, used))).to_value();
    pool.check(expected.admits(found), &expected, &found);
}

/// Joins two operands side by side and on top of each other, and cuts the result up again.
fn blocks<X: Number>(pool: &mut Pool, a: Use) {
    let shape = pool.model(a).shape;
    let [height, width] = shape.each_ref().map(|side| side.len);
    let b = pool.operand(&shape, 2);
    let across = pool.rng.usize(1..=2).min((1 << 60) / width.max(1));
    let down = pool.rng.usize(1..=2).min((1 << 60) / height.max(1));
    pool.begin(&("concat and split", X::TYPE, a, b, down, across), &[a.member, b.member]);
    let at = |i: usize, j: usize| [a, b][(i + j) % 2];
    let tiles = (0..down).map(|i| Vec::from_iter((0..across).map(|j| view::<X>(pool, at(i, j)))));
    let joined = pool.expect(grb::concat(&Vec::from_iter(tiles)));
    let parts = pool.expect(grb::split(&joined, &vec![height; down], &vec![width; across]));
    let mut all = Vec::new();
    for (i, row) in parts.iter().enumerate() {
        for (j, part) in row.iter().enumerate() {
            let tile = entries::<X>(pool, at(i, j));
            all.extend(tile.iter().map(|e| (e.0 + i * height, e.1 + j * width, e.2)));
            compare(pool, tile, part);
        }
    }
    compare(pool, all, &joined);
}

fn reshape<X: Number>(pool: &mut Pool, used: Use) {
    let [height, width] = pool.model(used).shape.map(|side| side.len);
    let Some(places) = height.checked_mul(width).filter(|&places| places <= 1 << 60) else {
        return;
    };
    let shape = pool.rng.choice([(width, height), (places, 1), (1, places)]).unwrap();
    pool.begin(&("reshape and flatten", X::TYPE, used, shape), &[used.member]);
    let flat = Vec::from_iter(entries::<X>(pool, used).iter().map(|e| (e.0 * width + e.1, 0, e.2)));
    let reshaped = pool.expect(grb::reshape(view::<X>(pool, used), shape));
    compare(pool, flat.iter().map(|e| (e.0 / shape.1, e.0 % shape.1, e.2)), &reshaped);
    compare(pool, flat, &pool.expect(grb::flatten(view::<X>(pool, used))));
}

fn rows<X: Number>(pool: &mut Pool, used: Use) {
    pool.begin(&("sort", X::TYPE, used), &[used.member]);
    let (mut values, mut places) = (Vec::new(), Vec::new());
    for row in entries::<X>(pool, used).chunk_by_mut(|a, b| a.0 == b.0) {
        let is_nan = |x| !Comparison::Equal.holds(x, x);
        row.sort_by(|a, b| a.2.compare(b.2).unwrap_or(is_nan(a.2).cmp(&is_nan(b.2))));
        values.extend(row.iter().enumerate().map(|(k, e)| (e.0, k, e.2)));
        places.extend(row.iter().enumerate().map(|(k, e)| (e.0, k, (e.1 as u64).to_value())));
    }
    let sorted = pool.expect(grb::sort(view::<X>(pool, used)));
    compare(pool, values, &sorted.0);
    compare(pool, places, &sorted.1);
}

fn equal<X: Number>(pool: &mut Pool, a: Use) {
    let b = pool.operand(&pool.model(a).shape, 2);
    pool.begin(&("equal", X::TYPE, a, b), &[a.member, b.member]);
    let (x, y) = (entries::<X>(pool, a), entries::<X>(pool, b));
    let expected = x.len() == y.len()
        && x.iter()
            .zip(&y)
            .all(|(x, y)| (x.0, x.1) == (y.0, y.1) && Comparison::Equal.holds(x.2, y.2));
    let found = pool.expect(grb::equal(view::<X>(pool, a), view(pool, b)));
    pool.check(expected == found, &expected, &found);
}

/// The model of a member after `resize`, if its table has room for the entries that stay.
fn resized(pool: &mut Pool, member: usize, shape: [Side; 2]) -> Option<Grid> {
    let mut entries = pool.members[member].model.entries().unwrap();
    entries.retain(|e| e.0 < shape[0].len && e.1 < shape[1].len);
    let fits = entries.iter().all(|e| shape[0].used.contains(&e.0) && shape[1].used.contains(&e.1));
    fits.then(|| Grid::of(&shape, &entries))
}

fn matrix<T: Number>(pool: &mut Pool, member: usize) {
    let (choice, k, shape) = (pool.rng.u8(..6), pool.rng.i64(-3..4), pool.shape(2));
    pool.begin(&("a method of a matrix", choice, k, &shape), &[member]);
    let mut model = pool.members[member].model.clone();
    let entries = model.entries().unwrap();
    let mut a: Box<Matrix<T>> = (pool.take(member) as Box<dyn Any>).downcast().unwrap();
    match choice {
        0 => *a = pool.expect(a.to_bytes().and_then(|bytes| Matrix::from_bytes(&bytes))),
        1 => *a = (*a).clone(),
        2 if !model.shape[0].is_huge() => {
            *a = pool.expect(a.into_compressed().and_then(Matrix::from_compressed));
        }
        3 => {
            let on = entries.iter().filter(|e| e.1 as i64 - e.0 as i64 == k);
            compare(pool, on.map(|e| (e.0.min(e.1), 0, e.2)), &pool.expect(a.diagonal(k)));
        }
        _ => {
            if let Some(new) = resized(pool, member, shape) {
                if new.shape.iter().any(Side::is_huge) {
                    pool.expect(a.set_storage(&[]));
                }
                pool.expect(a.resize(new.shape[0].len, new.shape[1].len));
                model = new;
            }
        }
    }
    pool.members[member].subject = a;
    pool.written(member, model);
}

fn vector<T: Number>(pool: &mut Pool, member: usize) {
    let (choice, k, shape) = (pool.rng.u8(..5), pool.rng.i64(-3..4), pool.shape(1));
    pool.begin(&("a method of a vector", choice, k, &shape), &[member]);
    let mut model = pool.members[member].model.clone();
    let mut v: Box<Vector<T>> = (pool.take(member) as Box<dyn Any>).downcast().unwrap();
    let len = v.len();
    match choice {
        0 => *v = pool.expect(v.to_bytes().and_then(|bytes| Vector::from_bytes(&bytes))),
        1 => {
            let (indices, values) = pool.expect(v.into_compressed());
            *v = pool.expect(Vector::from_compressed(len, indices, values));
        }
        2 if !model.shape[0].is_huge() => {
            let missing = T::TYPE.random(&mut pool.rng);
            *v = pool.expect(v.into_dense(T::from_value(missing)).and_then(Vector::from_dense));
            model = Grid::new(&model.shape, |i, _| model.at(i, 0).or(Some(missing.into())));
        }
        3 if len < 1 << 60 => {
            let (down, right) = (k.min(0).unsigned_abs() as usize, k.max(0) as usize);
            let moved =
                model.entries().unwrap().into_iter().map(|e| (e.0 + down, e.0 + right, e.2));
            compare(pool, moved, &pool.expect(Matrix::from_diagonal(&v, k)));
        }
        _ => {
            if let Some(new) = resized(pool, member, shape) {
                pool.expect(if new.shape[0].is_huge() { v.set_storage(&[]) } else { Ok(()) });
                pool.expect(v.resize(new.shape[0].len));
                model = new;
            }
        }
    }
    pool.members[member].subject = v;
    pool.written(member, model);
}
