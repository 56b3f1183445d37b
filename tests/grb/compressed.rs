//! Arrays in and out.

use topoblas::grb::{self, Buffer, CompressedRows, Frozen, Matrix, Semiring, Vector};

use crate::dense::{Dense, seeded, sides};

pub fn arrays(
    columns: usize,
    offsets: &[usize],
    indices: &[usize],
    values: &[i64],
) -> CompressedRows<i64> {
    CompressedRows {
        columns,
        offsets: Buffer::from_slice(offsets).unwrap(),
        indices: Buffer::from_slice(indices).unwrap(),
        values: Buffer::from_slice(values).unwrap(),
    }
}

fn compress(a: &Dense<i64>) -> CompressedRows<i64> {
    let (rows, indices, values): (Vec<_>, Vec<_>, Vec<_>) = a.entries().into_iter().collect();
    let offsets = Vec::from_iter((0..=a.rows).map(|i| rows.partition_point(|&row| row < i)));
    arrays(a.columns, &offsets, &indices, &values)
}

#[test]
fn rows_come_back_as_they_went_in() {
    seeded(|rng| {
        let [m, n] = sides(rng);
        let a = Dense::random(rng, m, n);
        a.assert_matrix(&Matrix::from_compressed(compress(&a)).unwrap());
        a.assert_matrix(&Matrix::from_compressed(a.matrix().into_compressed().unwrap()).unwrap());
        let frozen = a.matrix().freeze().unwrap();
        assert_eq!((frozen.shape(), Vec::from_iter(frozen.iter())), ((m, n), a.entries()));
        a.assert_matrix(&frozen.to_matrix().unwrap());
        a.assert_matrix(&frozen.thaw().unwrap());
    });
}

#[test]
fn unsorted_and_uniform_products_come_out_in_order() {
    seeded(|rng| {
        let (a, b) = (Dense::random(rng, 9, 40), Dense::random(rng, 40, 90));
        let (ga, gb) = (a.matrix().freeze().unwrap(), b.matrix().freeze().unwrap());
        let counts = grb::mxm(Semiring::PLUS_PAIR, &ga, &gb).evaluate().unwrap().freeze().unwrap();
        assert_eq!(Vec::from_iter(counts.iter()), a.product(&b, |x, y| x + y, |_, _| 1).entries());
        let pattern = grb::mxm(Semiring::ANY_PAIR, &ga, &gb).evaluate().unwrap().freeze().unwrap();
        assert_eq!((pattern.offsets(), pattern.indices()), (counts.offsets(), counts.indices()));
        assert_eq!(pattern.values(), &[1][..pattern.nnz().min(1)]);
        assert_eq!(Vec::from_iter(ga.iter()), a.entries(), "an operand's arrays stay in place");
    });
}

#[test]
fn arrays_change_hands_without_a_copy() {
    let rows = arrays(9, &[0, 2, 2, 3], &[1, 8, 0], &[4, 5, 6]);
    let places = (rows.offsets.as_ptr(), rows.indices.as_ptr(), rows.values.as_ptr());
    let frozen = Frozen::from_compressed(rows).unwrap();
    assert_eq!(
        (frozen.offsets().as_ptr(), frozen.indices().as_ptr(), frozen.values().as_ptr()),
        places
    );

    let rows = arrays(9, &[0, 2, 2, 3], &[1, 8, 0], &[4, 5, 6]);
    let places = (rows.offsets.as_ptr(), rows.indices.as_ptr(), rows.values.as_ptr());
    let rows = Matrix::from_compressed(rows).unwrap().into_compressed().unwrap();
    assert_eq!((rows.offsets.as_ptr(), rows.indices.as_ptr(), rows.values.as_ptr()), places);

    let values = Buffer::from_slice(&[1.0, 2.0, 3.0]).unwrap();
    let place = values.as_ptr();
    let values = Vector::from_dense(values).unwrap().into_dense(0.0).unwrap();
    assert_eq!(values.as_ptr(), place);
}

#[test]
fn matrices_share_their_places_and_outlive_each_other() {
    let a = Frozen::from_compressed(arrays(9, &[0, 2, 2, 3], &[1, 8, 0], &[4, 5, 6])).unwrap();
    let b = a.with_values(Buffer::from_slice(&[0.5]).unwrap()).unwrap();
    assert_eq!(a.indices().as_ptr(), b.indices().as_ptr());
    assert!(a.with_values(Buffer::from_slice(&[1, 2]).unwrap()).is_err());
    a.thaw().unwrap().clear().unwrap();
    assert_eq!(grb::reduce(grb::Monoid::PLUS, &b), Ok(1.5));
}

#[test]
fn a_lent_slice_is_a_full_vector() {
    seeded(|rng| {
        let [m, n] = sides(rng);
        let (a, x) = (Dense::random(rng, m, n), Vec::from_iter((0..n).map(|_| rng.i64(-3..=3))));
        let y = grb::with_dense(&x, |x| grb::mxv(Semiring::PLUS_TIMES, &a.matrix(), x).evaluate());
        a.product(&Dense::new(n, 1, |i, _| Some(x[i])), |x, y| x + y, |x, y| x * y)
            .assert_vector(&y.unwrap());
    });
}

#[test]
fn vectors_come_back_as_they_went_in() {
    seeded(|rng| {
        let [len] = sides(rng);
        let u = Dense::random(rng, len, 1);
        let (indices, values) = u.vector().into_compressed().unwrap();
        assert_eq!(indices.len(), values.len());
        u.assert_vector(
            &Vector::from_compressed(len, Buffer::from_slice(&indices).unwrap(), values).unwrap(),
        );
        u.map(|_| 9).assert_vector(
            &Vector::from_compressed(len, indices, Buffer::from_slice(&[9]).unwrap()).unwrap(),
        );
        let filled = Dense::new(len, 1, |i, _| u.at(i, 0).or(Some(-9)));
        filled.assert_vector(&Vector::from_dense(u.vector().into_dense(-9).unwrap()).unwrap());
    });
}

#[test]
fn validation_agrees_with_the_definition() {
    let (mut accepted, mut refused) = (0, 0);
    seeded(|rng| {
        for _ in 0..50 {
            let mut rows = compress(&Dense::random(rng, 4, 5));
            let array = if rng.bool() || rows.indices.is_empty() {
                &mut rows.offsets
            } else {
                &mut rows.indices
            };
            let place = rng.usize(..array.len());
            array[place] = [rng.usize(..7), array[place] + 1, usize::MAX, 1 << 63, (1 << 63) + 5]
                [rng.usize(..5)];
            let (offsets, indices) = (&rows.offsets, &rows.indices);
            let valid = (offsets[0], offsets[4]) == (0, indices.len())
                && offsets.is_sorted()
                && indices.iter().all(|&j| j < 5)
                && offsets
                    .windows(2)
                    .all(|span| indices[span[0]..span[1]].is_sorted_by(|a, b| a < b));
            let shown = format!("{rows:?}");
            assert_eq!(Frozen::from_compressed(rows).is_ok(), valid, "{shown}");
            *(if valid { &mut accepted } else { &mut refused }) += 1;
        }
    });
    assert!(accepted > 0 && refused > 0);
}

#[test]
fn a_fault_in_a_large_matrix_is_named() {
    let (offsets, mut indices) =
        (Vec::from_iter((0..=100_000).map(|i| 2 * i)), [0, 1].repeat(100_000));
    indices[2 * 70_001] = 1;
    indices[2 * 90_000] = 2;
    let error = Matrix::from_compressed(arrays(2, &offsets, &indices, &[1])).unwrap_err();
    assert_eq!(error.to_string(), "row 70001: index 1 follows 1, but they must ascend");
}

#[test]
fn large_buffers_are_zero_and_keep_their_head() {
    let mut buffer = Buffer::<u32>::zeroed(3 << 20).unwrap();
    assert!(buffer.iter().step_by(997).all(|&x| x == 0));
    buffer[5] = 6;
    buffer.truncate(6);
    buffer.truncate(7);
    assert_eq!(*buffer, [0, 0, 0, 0, 0, 6]);
}
