//! Fields between dimensions, and under the operators.

use topoblas::field::{Field, Kind, Merge};
use topoblas::{Complex, HodgeStar};

/// Two rectangles side by side, of the areas 1 and 3.
fn uneven() -> Complex {
    let grid = Complex::cuboidal_grid(&[2, 1]).unwrap();
    grid.map_points(|point| [point[0] * point[0], point[1]]).unwrap()
}

fn coordinate(complex: &Complex, axis: usize) -> Field {
    let values: Vec<f64> = complex.points().unwrap().iter().map(|point| point[axis]).collect();
    Field::new("x", 0, 1, values).unwrap()
}

#[test]
fn a_cell_takes_the_mean_of_its_vertices_and_a_vertex_weighs_its_cells() {
    let complex = uneven();
    let x = coordinate(&complex, 0);
    assert_eq!(complex.move_field(&x, 2).unwrap().as_slice(), Some(&[0.5, 2.5][..]));

    let at_the_seam = |field: Field| {
        let moved = complex.move_field(&field, 0).unwrap();
        let seam = x.as_slice::<f64>().unwrap().iter().position(|&x| x == 1.0).unwrap();
        moved.to_f64().unwrap()[moved.tuple_of(seam).unwrap()]
    };
    let heat = Field::new("heat", 2, 1, vec![8.0_f32, 4.0]).unwrap();
    assert_eq!(at_the_seam(heat.clone()), 5.0);
    assert_eq!(at_the_seam(heat.clone().with_merge(Merge::Sum)), 12.0);
    assert_eq!(at_the_seam(heat.with_kind(Kind::Label)), 8.0);
    let one_cell = Field::new("heat", 2, 1, vec![4.0]).unwrap().on_cells(&[1]).unwrap();
    assert_eq!(complex.move_field(&one_cell, 0).unwrap().len(), 4);
    assert_eq!(at_the_seam(one_cell), 4.0);
}

#[test]
fn the_operators_take_and_give_fields() {
    let complex = uneven();
    let calculus = complex.calculus(HodgeStar::Barycentric);
    let numbers = complex.points().unwrap().coordinates();
    let position = Field::new("position", 0, 2, numbers).unwrap();
    let along = calculus.derivative_of(&position).unwrap();
    assert_eq!((along.name(), along.dimension(), along.kind()), ("d position", 1, Kind::Cochain));
    let lengths = along.as_slice::<f64>().unwrap().chunks(2).map(|step| step[0].hypot(step[1]));
    assert_eq!(Vec::from_iter(lengths), complex.measures(1).unwrap());
    assert_eq!(calculus.derivative_of(&along).unwrap().range(), Some([0.0, 0.0]));

    let [divergence, codifferential, laplacian] = [
        calculus.divergence_of(&along),
        calculus.codifferential_of(&along),
        calculus.laplacian_of(&position),
    ]
    .map(|field| field.unwrap().to_f64().unwrap().into_owned());
    assert!(laplacian.iter().any(|value| value.abs() > 0.1));
    for k in 0..laplacian.len() {
        assert!((divergence[k] + laplacian[k]).abs() < 1e-12);
        assert!((codifferential[k] - laplacian[k]).abs() < 1e-12);
    }

    let refusals = [
        (calculus.derivative_of(&along.clone().with_kind(Kind::Plain)), "is no cochain"),
        (complex.move_field(&along, 0), "has no mean"),
        (calculus.divergence_of(&position), "is not on the edges"),
        (
            calculus.laplacian_of(&Field::new("x", 0, 1, vec![1.0]).unwrap()),
            "`x` has 1 values for 6",
        ),
    ];
    for (result, cause) in refusals {
        assert!(result.unwrap_err().to_string().contains(cause), "{cause}");
    }
}
