//! Solvers, Hodge decompositions and spectra, against identities and closed forms.

use std::f64::consts::PI;

use fastrand::Rng;
use topoblas::calculus::{HodgeStar, Multigrid, SolveOptions, conjugate_gradients};
use topoblas::{Backend, Cells, Complex, ErrorKind, Graph, GraphBlas, Native, Points, Shape};

use crate::meshes::uneven;
use crate::support::{random_simplices, simplicial};

const DEFAULTS: fn() -> SolveOptions = SolveOptions::new;

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64]) {
    approx::assert_relative_eq!(found, expected, epsilon = 1e-6, max_relative = 1e-6);
}

fn random_form(count: usize, rng: &mut Rng) -> Vec<f64> {
    (0..count).map(|_| rng.f64() - 0.5).collect()
}

fn inner(star: &[f64], a: &[f64], b: &[f64]) -> f64 {
    star.iter().zip(a).zip(b).map(|((weight, a), b)| weight * a * b).sum()
}

/// Checks the parts of a random form, the harmonic basis, and the whole spectrum, in each dimension.
fn check_identities<B: Backend>(complex: &Complex<B>, star: HodgeStar, rng: &mut Rng) {
    let calculus = complex.calculus(star);
    let homology = complex.homology().unwrap();
    for (p, &betti) in homology.betti().iter().enumerate() {
        let count = complex.count(p);
        let weights = calculus.hodge_star(p).unwrap();
        let laplacian = calculus.laplacian(p).unwrap();
        let form = random_form(count, rng);
        let parts = calculus.hodge(p, &form, &DEFAULTS()).unwrap();
        let all = [&parts.gradient.values, &parts.curl.values, &parts.harmonic];
        assert_near(
            &Vec::from_iter((0..count).map(|k| all.iter().map(|part| part[k]).sum())),
            &form,
        );
        assert_near(
            &[(0, 1), (0, 2), (1, 2)].map(|(a, b)| inner(&weights, all[a], all[b])),
            &[0.0; 3],
        );
        let energies = [parts.gradient.energy, parts.curl.energy, parts.harmonic_energy];
        assert_near(&energies, &all.map(|part| inner(&weights, part, part)));
        if p > 0 {
            assert_near(
                &calculus.derivative(p - 1).unwrap().mxv(&parts.gradient.potential).unwrap(),
                all[0],
            );
        }
        assert_near(
            &calculus.codifferential(p + 1).unwrap().mxv(&parts.curl.potential).unwrap(),
            all[1],
        );

        // The harmonic part is the projection on the harmonic basis.
        let basis = calculus.harmonic_basis(p, &DEFAULTS()).unwrap();
        assert_eq!(basis.len(), betti);
        let along = |k: usize| basis.iter().map(|h| h[k] * inner(&weights, h, &form)).sum();
        assert_near(&Vec::from_iter((0..count).map(along)), all[2]);

        let spectrum = calculus.eigenforms(p, count, &DEFAULTS()).unwrap();
        assert_eq!(spectrum.eigenvalues.iter().filter(|&&value| value == 0.0).count(), betti);
        assert_eq!(spectrum.eigenforms.len(), count);
        for (k, (value, x)) in spectrum.eigenvalues.iter().zip(&spectrum.eigenforms).enumerate() {
            assert_near(&laplacian.mxv(x).unwrap(), &Vec::from_iter(x.iter().map(|x| value * x)));
            let products = spectrum.eigenforms.iter().map(|y| inner(&weights, x, y));
            assert_near(
                &Vec::from_iter(products),
                &Vec::from_iter((0..count).map(|j| f64::from(j == k))),
            );
        }
    }
}

#[test]
fn parts_and_eigenforms_are_orthogonal_and_complete() {
    let mut rng = Rng::with_seed(23);
    for dimension in [1, 2, 2, 2, 3, 3] {
        let simplices = random_simplices(&mut rng, 9, dimension, 14);
        check_identities(&simplicial::<GraphBlas>(&simplices), HodgeStar::Combinatorial, &mut rng);
        check_identities(&simplicial::<Native>(&simplices), HodgeStar::Combinatorial, &mut rng);
    }
    check_identities(&uneven::<GraphBlas>(2, 3, &mut rng), HodgeStar::Barycentric, &mut rng);
    check_identities(&sphere(0), HodgeStar::Circumcentric, &mut rng);
}

fn ring(length: usize) -> Complex {
    let edges: Vec<_> = (0..length).map(|k| [k, (k + 1) % length]).collect();
    Graph::from_edges(length, &edges).unwrap().complex().clone()
}

#[test]
fn flat_tori_have_every_copy_of_their_eigenvalues() {
    // On a torus of d dimensions, Δp is Δ0 once for each choice of p axes.
    for (sides, p, copies, count) in
        [(&[14, 14][..], 1, 2, 12), (&[13, 15], 2, 1, 4), (&[4, 4, 4], 1, 3, 5)]
    {
        let torus =
            sides[1..].iter().fold(ring(sides[0]), |all, &side| all.product(&ring(side)).unwrap());
        let mut expected = vec![0.0; copies];
        for &side in sides {
            let own = (0..side).map(|k| 2.0 - 2.0 * (2.0 * PI * k as f64 / side as f64).cos());
            expected = own.flat_map(|own| expected.iter().map(move |sum| sum + own)).collect();
        }
        expected.sort_by(f64::total_cmp);
        let found =
            torus.calculus(HodgeStar::Combinatorial).spectrum(p, count, &DEFAULTS()).unwrap();
        approx::assert_relative_eq!(
            &found.eigenvalues[..],
            &expected[..count],
            max_relative = 1e-8
        );
        assert!(found.convergence.iterations > 0 && found.convergence.residual <= 1e-5);
    }
}

#[test]
fn a_grid_has_the_eigenvalues_of_two_paths() {
    let grid = Complex::simplicial_grid(&[11])
        .unwrap()
        .product(&Complex::simplicial_grid(&[16]).unwrap())
        .unwrap();
    let path = |k: f64, vertices: f64| 2.0 - 2.0 * (PI * k / vertices).cos();
    let found = grid.calculus(HodgeStar::Barycentric).spectrum(0, 3, &DEFAULTS()).unwrap();
    assert_near(&found.eigenvalues, &[0.0, path(1.0, 16.0), path(1.0, 11.0)]);
    let found = grid.calculus(HodgeStar::Combinatorial).spectrum(0, 3, &DEFAULTS()).unwrap();
    assert_near(&found.eigenvalues, &[0.0, path(1.0, 17.0), path(1.0, 12.0)]);
}

/// The unit sphere, from an octahedron whose triangles are quartered so many times.
fn sphere(rounds: usize) -> Complex {
    let axis =
        |k: usize, sign: f64| std::array::from_fn::<f64, 3, _>(|i| if i == k { sign } else { 0.0 });
    let octant =
        |signs: usize| [0, 1, 2].map(|k| axis(k, if signs >> k & 1 == 0 { 1.0 } else { -1.0 }));
    let middle = |a: [f64; 3], b: [f64; 3]| {
        let sum = [0, 1, 2].map(|k| a[k] + b[k]);
        sum.map(|x| x / sum.iter().map(|x| x * x).sum::<f64>().sqrt())
    };
    let mut triangles: Vec<_> = (0..8).map(octant).collect();
    for _ in 0..rounds {
        let quarters = |&[a, b, c]: &[[f64; 3]; 3]| {
            let [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
            [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]
        };
        triangles = triangles.iter().flat_map(quarters).collect();
    }
    let cells = Cells::uniform(Shape::Simplex(2), &Vec::from_iter(0..3 * triangles.len())).unwrap();
    let soup =
        Complex::from_cells(Points::from_rows(triangles.as_flattened()).unwrap(), &cells).unwrap();
    soup.weld(1e-9).unwrap().complex
}

#[test]
fn the_spectrum_of_a_sphere_tends_to_l_times_l_plus_one() {
    let error = |rounds| {
        let found =
            sphere(rounds).calculus(HodgeStar::Circumcentric).spectrum(0, 9, &DEFAULTS()).unwrap();
        let expected = [0.0, 2.0, 2.0, 2.0, 6.0, 6.0, 6.0, 6.0, 6.0];
        found.eigenvalues.iter().zip(expected).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
    };
    let [coarse, fine] = [error(2), error(3)];
    assert!(fine < 0.2 && fine < coarse / 3.0, "{coarse} {fine}");
}

#[test]
fn multigrid_takes_few_iterations_on_a_singular_system() {
    let grid = Complex::simplicial_grid(&[40, 40]).unwrap();
    let two = Complex::disjoint_union(&[grid.clone(), grid]).unwrap().0;
    let laplacian = two.calculus(HodgeStar::Combinatorial).laplacian(0).unwrap();
    let b = laplacian.mxv(&random_form(two.count(0), &mut Rng::with_seed(1))).unwrap();
    let multigrid = Multigrid::new(&laplacian).unwrap();
    let apply = |x: &[f64]| laplacian.mxv(x);
    let fast = conjugate_gradients(&apply, &b, Some(&|r| multigrid.apply(r)), &DEFAULTS()).unwrap();
    let plain = conjugate_gradients(&apply, &b, None, &DEFAULTS()).unwrap();
    assert!(
        4 * fast.convergence.iterations < plain.convergence.iterations,
        "{:?}",
        fast.convergence
    );
    assert_near(&laplacian.mxv(&fast.values).unwrap(), &b);
}

#[test]
fn what_cannot_be_solved_is_an_error() {
    let grid = Complex::simplicial_grid(&[12, 12]).unwrap();
    let calculus = grid.calculus(HodgeStar::Combinatorial);
    let mut form = random_form(grid.count(1), &mut Rng::with_seed(2));
    let few = DEFAULTS().max_iterations(2);
    for error in
        [calculus.hodge(1, &form, &few).unwrap_err(), calculus.spectrum(0, 3, &few).unwrap_err()]
    {
        assert!(error.to_string().contains("after 2 iterations the residual is"), "{error}");
    }
    // Heat that flows in, and nowhere out.
    let source = vec![1.0; grid.count(0)];
    assert!(calculus.poisson(0, &source, &[], &DEFAULTS().max_iterations(100)).is_err());
    let flat = grid.calculus(HodgeStar::Circumcentric).hodge(1, &form, &DEFAULTS()).unwrap_err();
    assert!(flat.kind() == ErrorKind::Cell && flat.to_string().contains("--star barycentric"));
    let cancelled = topoblas::with_progress(
        |_| std::ops::ControlFlow::Break(()),
        || calculus.hodge(1, &form, &DEFAULTS()),
    );
    assert_eq!(cancelled.unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(
        calculus.hodge(1, &form[1..], &DEFAULTS()).is_err()
            && calculus.spectrum(3, 1, &DEFAULTS()).is_err()
    );
    form[7] = f64::NAN;
    assert!(calculus.hodge(1, &form, &DEFAULTS()).unwrap_err().to_string().starts_with("edge 7"));
}
