//! Complexes: the ways in, relations, chains, orientation and constructions.

use topoblas_support as support;

mod chains;
mod constructions;
mod from_cells;
mod guarantees;
mod lists;
mod manifolds;
mod papers;
mod relations;

use topoblas::{Backend, Complex, Lists};

/// The vertices of each p-cell.
fn sets<B: Backend>(complex: &Complex<B>, p: usize) -> Vec<Vec<usize>> {
    (0..complex.count(p)).map(|cell| complex.vertices(p, cell).unwrap()).collect()
}

/// The lists of some dimensions of a complex.
fn lists_of<B: Backend>(
    complex: &Complex<B>,
    dimensions: impl IntoIterator<Item = usize>,
) -> Lists {
    dimensions.into_iter().fold(Lists::new(), |lists, p| lists.with(p, sets(complex, p)).unwrap())
}

/// The signed volume of each top cell of a complex that fills its space, by the divergence theorem
/// on cones: V(cell) = Σ sign · x ∧ V(facet) / p, with x any vertex of the facet.
fn volumes<B: Backend>(complex: &Complex<B>) -> Vec<f64> {
    let (d, points) = (complex.dimension(), complex.points().unwrap());
    assert_eq!(points.dimension(), d);
    let mut forms = vec![
        (0..1 << d).map(|blade| f64::from(blade == 0)).collect::<Vec<f64>>();
        complex.count(0)
    ];
    for p in 1..=d {
        let mut above = vec![vec![0.0; 1 << d]; complex.count(p)];
        for (facet, cell, sign) in complex.boundary(p).iter() {
            let x = &points[complex.vertices(p - 1, facet).unwrap()[0]];
            for (blade, axis) in
                (0..1_usize << d).flat_map(|blade| (0..d).map(move |axis| (blade, axis)))
            {
                let passed =
                    if (blade & ((1 << axis) - 1)).count_ones() % 2 == 0 { 1.0 } else { -1.0 };
                if blade >> axis & 1 == 0 {
                    above[cell][blade | 1 << axis] +=
                        f64::from(sign) * passed * x[axis] * forms[facet][blade] / p as f64;
                }
            }
        }
        forms = above;
    }
    forms.iter().map(|form| (form[(1 << d) - 1] * 1e9).round() / 1e9).collect()
}
