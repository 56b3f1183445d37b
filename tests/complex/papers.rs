//! The worked examples of the papers.

use topoblas::{Backend, Complex, Lists, Relation};

use crate::sets;
use crate::support::{dense, on_both_backends};

on_both_backends!(
    the_nine_relations_of_the_slides,
    five_quadrilaterals_and_their_boundary_queries,
    the_unit_cube
);

const FV: [[usize; 3]; 6] = [[0, 1, 3], [1, 2, 4], [2, 4, 5], [3, 4, 6], [4, 6, 7], [5, 7, 8]];

/// Rows of one-digit hexadecimal numbers.
fn table(rows: &str) -> Vec<Vec<usize>> {
    rows.split(' ')
        .map(|row| row.chars().map(|digit| digit.to_digit(16).unwrap() as usize).collect())
        .collect()
}

fn the_nine_relations_of_the_slides<B: Backend>() {
    let ev = table("01 12 03 13 14 24 25 34 45 36 46 47 57 58 67 78");
    let lists = Lists::new().with(2, FV).unwrap();
    assert_eq!(Complex::from_lists_in(9, &lists, B::default()).unwrap().counts(), [9, 16, 6]);
    let complex = Complex::from_lists_in(9, &lists.with(1, &ev).unwrap(), B::default()).unwrap();
    let rows = |p, q| {
        let relation =
            if (p, q) == (0, 0) { Relation::Shared(1) } else { Relation::SharedVertices };
        let matrix = complex.relation(relation, p, q).unwrap();
        (0..complex.count(p))
            .map(|i| matrix.row(i).unwrap().map(|entry| entry.0).collect())
            .collect::<Vec<Vec<usize>>>()
    };
    assert_eq!(rows(0, 0), table("013 01234 1245 01346 1234567 24578 3467 45678 578"));
    assert_eq!(rows(0, 1), table("02 0134 156 2379 4578ab 68cd 9ae bcef df"));
    assert_eq!(rows(0, 2), table("0 01 12 03 1234 25 34 45 5"));
    assert_eq!(rows(1, 0), ev);
    let ee = "01234 013456 02379 0123479 0134578ab 145678ab 1568cd 2345789ab 45678abcd 2379ae 45789abe 4578abcef 68bcdef 68cdf 9abcef bcdef";
    assert_eq!(rows(1, 1), table(ee));
    assert_eq!(
        rows(1, 2),
        table("01 012 03 013 01234 1234 125 01234 12345 034 1234 12345 245 25 345 45")
    );
    assert_eq!(rows(2, 0), FV);
    assert_eq!(rows(2, 1), table("0123479 01345678ab 145678abcd 2345789abe 45789abcef 68bcdef"));
    assert_eq!(rows(2, 2), table("013 01234 12345 01234 12345 245"));
}

fn five_quadrilaterals_and_their_boundary_queries<B: Backend>() {
    let lists = Lists::new().with(2, table("0167 0246 4567 1357 2345 0123")).unwrap();
    let complex = Complex::from_lists_in(8, &lists, B::default()).unwrap();
    assert_eq!(sets(&complex, 1), table("01 02 06 13 17 23 24 35 45 46 57 67"));
    let adjacency = [
        [4, 2, 2, 2, 0, 2],
        [2, 4, 2, 0, 2, 2],
        [2, 2, 4, 2, 2, 0],
        [2, 0, 2, 4, 2, 2],
        [0, 2, 2, 2, 4, 2],
        [2, 2, 0, 2, 2, 4],
    ];
    assert_eq!(dense(&complex.relation(Relation::SharedVertices, 2, 2).unwrap()), adjacency);
    assert_eq!(complex.boundary_of_cells(2, &[0, 1, 2, 3, 4]).unwrap(), [0, 1, 3, 5]);
    // Without the central quadrilateral.
    assert_eq!(complex.boundary_of_cells(2, &[0, 1, 3, 4]).unwrap(), [0, 1, 3, 5, 8, 9, 10, 11]);
    assert!(complex.is_valid().unwrap());
}

fn the_unit_cube<B: Backend>() {
    let lists = Lists::new().with(1, table("01 23 45 67 02 13 46 57 04 15 26 37")).unwrap();
    let cube = Complex::from_lists_in(
        8,
        &lists.with(2, table("0123 4567 0145 2367 0246 1357")).unwrap(),
        B::default(),
    )
    .unwrap();
    let unsigned = |p| -> Vec<Vec<usize>> {
        dense(&cube.unsigned_boundary(p).unwrap())
            .iter()
            .map(|row| row.iter().map(|&x| x as usize).collect())
            .collect()
    };
    let first = "100010001000 100001000100 010010000010 010001000001 001000101000 001000010100 000100100010 000100010001";
    assert_eq!(unsigned(1), table(first));
    assert_eq!(
        unsigned(2),
        table(
            "101000 100100 011000 010100 100010 100001 010010 010001 001010 001001 000110 000101"
        )
    );
    assert!(cube.is_valid().unwrap());
}
