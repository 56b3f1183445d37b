//! Areas and volumes of cells with implicit vertices, to ten digits or better however thin a cell.
//!
//! Both are sums of determinants over the boundary. They are taken in floating point if the error
//! bound allows, and otherwise again with ever more bits of the vertices.

use super::Arithmetic;
use super::vector::minor;
use super::{Ball, Dyadic, Number, Point, Vector, binary_exponent, determinant, scale};

/// The relative error bound above which a floating-point sum is not kept.
const ACCURACY: f64 = 1e-10;

/// A compensated sum, whose error does not grow with the number of terms.
#[derive(Default)]
pub(crate) struct Sum {
    sum: f64,
    lost: f64,
}

impl Sum {
    pub fn add(&mut self, term: f64) {
        let sum = self.sum + term;
        let taken = sum - self.sum;
        self.lost += (self.sum - (sum - taken)) + (term - taken);
        self.sum = sum;
    }

    pub fn value(&self) -> f64 {
        if self.sum.is_finite() { self.sum + self.lost } else { self.sum }
    }
}

/// The area inside a cycle of edges seen along `axis`, with coordinates times `2^exponent`.
pub(crate) fn area<'a>(
    edges: impl Iterator<Item = [&'a Point; 2]> + Clone,
    axis: usize,
    exponent: i32,
) -> f64 {
    measure(edges, exponent, |[u, v]| minor(u, v, axis), |[u, v]| minor(u, v, axis))
}

/// The volume inside a cycle of triangles, with coordinates times `2^exponent`.
pub(crate) fn volume<'a>(
    triangles: impl Iterator<Item = [&'a Point; 3]> + Clone,
    exponent: i32,
) -> f64 {
    measure(triangles, exponent, |[u, v, w]| determinant(u, v, w), |[u, v, w]| determinant(u, v, w))
}

fn measure<'a, const D: usize>(
    facets: impl Iterator<Item = [&'a Point; D]> + Clone,
    exponent: i32,
    rough: impl Fn(&[Vector<Ball>; D]) -> Ball,
    fine: impl Fn(&[Vector<Dyadic>; D]) -> Dyadic,
) -> f64 {
    let Some(origin) = facets.clone().next().map(|facet| facet[0]) else {
        return 0.0;
    };
    let dimension = D as i32;
    let factorial = (1..=D).product::<usize>() as f64;
    let mut sum = Sum::default();
    let mut error = 0.0;
    let mut count = 0_u64;
    facets.clone().for_each(|facet| {
        let term = rough(&facet.map(|point| Ball::offset(origin, point)));
        sum.add(term.value);
        error += term.error;
        count += 1;
    });
    if error < ACCURACY * sum.value().abs() {
        return scale(sum.value() / factorial, dimension * exponent);
    }

    let coordinates = facets.clone().flatten().flat_map(|point| point.near);
    let size = coordinates.map(binary_exponent).max().unwrap_or(0);
    let mut bits = 192;
    loop {
        let mut exact = true;
        let mut cut = |point: &Point| {
            let homogeneous = point.homogeneous();
            [0, 1, 2].map(|i| {
                if point.is_exact(i) {
                    return Dyadic::of(point.near[i]);
                }
                exact = false;
                homogeneous[i].divide(&homogeneous[3], size - bits)
            })
        };
        let terms = facets.clone().map(|facet| fine(&facet.map(&mut cut)));
        let sum = terms.fold(Dyadic::of(0.0), |sum, term| sum.plus(&term));
        // Each term is off by less than 2^(D·size − bits + 5). A cell with implicit vertices
        // comes from an arrangement, so its measure is not zero and the loop ends.
        let error = dimension * size - bits + 6 + count.ilog2() as i32;
        if exact || sum.sign() != 0 && sum.magnitude() > error + 54 {
            return sum.scaled(dimension * exponent).round(&Dyadic::of(factorial));
        }
        bits *= 2;
    }
}
