//! Building, reading and changing entries.

use topoblas::grb::{self, BinaryOp, Matrix, Monoid, Vector};

use crate::dense::{Dense, seeded, sides};

#[test]
fn edits_match_a_table() {
    seeded(|rng| {
        let [m, n] = sides(rng).map(|side| side + 1);
        let (mut a, mut u) = (Dense::random(rng, m, n), Dense::random(rng, m, 1));
        let (mut matrix, mut vector) = (a.matrix(), u.vector());
        let (before, copy) = (a.clone(), matrix.try_clone().unwrap());
        for _ in 0..60 {
            let (i, j, x) = (rng.usize(..m), rng.usize(..n), rng.i64(-3..=3));
            let value = match rng.u8(..5) {
                0 => {
                    assert_eq!((matrix.get(i, j), vector.get(i)), (Ok(a.at(i, j)), Ok(u.at(i, 0))));
                    continue;
                }
                1 => matrix.remove(i, j).and(vector.remove(i)).map(|()| None),
                _ => matrix.set(i, j, x).and(vector.set(i, x)).map(|()| Some(x)),
            };
            a.put(i, j, value.clone().unwrap());
            u.put(i, 0, value.unwrap());
        }
        a.assert_matrix(&matrix.try_clone().unwrap());
        assert_eq!(matrix.nnz(), Ok(a.entries().len()));
        before.assert_matrix(&copy);

        let [p, q] = sides(rng);
        matrix.resize(p, q).and(vector.resize(p)).unwrap();
        Dense::new(p, q, |i, j| if i < m && j < n { a.at(i, j) } else { None })
            .assert_matrix(&matrix);
        Dense::new(p, 1, |i, _| if i < m { u.at(i, 0) } else { None }).assert_vector(&vector);
        matrix.clear().unwrap();
        assert_eq!((matrix.nnz(), matrix.shape()), (Ok(0), (p, q)));
    });
}

#[test]
fn repeats_combine_in_order() {
    let build = |op| Vector::from_tuples(3, &[2, 0, 2, 2], &[10, 5, 3, 1], op).unwrap();
    let values =
        [BinaryOp::PLUS, BinaryOp::FIRST, BinaryOp::SECOND].map(|op| build(op).get(2).unwrap());
    assert_eq!(values, [Some(14), Some(10), Some(1)]);
}

#[test]
fn the_largest_matrix_takes_no_memory_for_its_rows() {
    const SIDE: usize = 1 << 60;
    let mut a = Matrix::new(SIDE, SIDE).unwrap();
    a.set(SIDE - 1, 5, 2u8).unwrap();
    let square = grb::mxm(grb::Semiring::PLUS_TIMES, &a, a.t()).evaluate().unwrap();
    assert_eq!(Vec::from_iter(square.iter().unwrap()), [(SIDE - 1, SIDE - 1, 4)]);
    assert_eq!(grb::reduce(Monoid::MAX, &square), Ok(4));
}

#[test]
fn the_version_is_supported() {
    let version = grb::version().unwrap();
    assert!((7..=10).contains(&version.major));
    assert_eq!(version.to_string().split('.').count(), 3);
}
