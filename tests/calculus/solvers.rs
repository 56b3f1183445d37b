//! Solvers, Hodge decompositions and spectra, against identities and closed forms.

use std::f64::consts::PI;
use std::ops::ControlFlow;

use fastrand::Rng;
use topoblas::calculus::{HodgeStar, Multigrid, SolveOptions, conjugate_gradients};
use topoblas::graph::CliqueOptions;
use topoblas::{
    Backend, Cells, Complex, ErrorKind, Graph, GraphBlas, Native, Points, Shape, Sparse,
};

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

/// The projection of a form on the curls, which the rows of dp over the star span, by Gram and Schmidt.
fn dense_curl<B: Backend>(complex: &Complex<B>, p: usize, star: &[f64], form: &[f64]) -> Vec<f64> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    let rest = |mut x: Vec<f64>, basis: &[Vec<f64>]| {
        for unit in basis {
            let part = inner(star, &x, unit);
            x.iter_mut().zip(unit).for_each(|(x, unit)| *x -= part * unit);
        }
        x
    };
    let d = complex.coboundary(p);
    for row in 0..complex.count(p + 1) {
        let x = rest((0..form.len()).map(|j| f64::from(d.get(row, j)) / star[j]).collect(), &basis);
        let length = inner(star, &x, &x).sqrt();
        basis.extend((length > 1e-6).then(|| x.iter().map(|x| x / length).collect()));
    }
    form.iter().zip(rest(form.to_vec(), &basis)).map(|(whole, rest)| whole - rest).collect()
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
        assert_near(all[1], &dense_curl(complex, p, &weights, &form));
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
    check_identities(&uneven::<GraphBlas>(3, 1, &mut rng), HodgeStar::Barycentric, &mut rng);
    check_identities(&ring(3).product(&ring(3)).unwrap(), HodgeStar::Combinatorial, &mut rng);
    check_identities(&sphere(0), HodgeStar::Circumcentric, &mut rng);
}

#[test]
fn a_large_flow_is_split_into_the_parts_that_made_it() {
    // Triangles among near numbers, and some among any: enough edges for sweeps in several windows.
    let mut rng = Rng::with_seed(4);
    let count = 5000;
    let corner = |k: usize, rng: &mut Rng| {
        (k / 3 + rng.usize(..if k.is_multiple_of(400) { count } else { 9 })) % count
    };
    let triangles = (0..3 * count).map(|k| [0; 3].map(|_| corner(k, &mut rng)));
    let edges = Vec::from_iter(triangles.flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]));
    let complex =
        Graph::from_edges(count, &edges).unwrap().cliques(2, &CliqueOptions::new()).unwrap();
    assert!(complex.count(1) > 20_000, "{}", complex.count(1));
    let calculus = complex.calculus(HodgeStar::Combinatorial);
    let gradient = calculus.gradient().unwrap().mxv(&random_form(count, &mut rng)).unwrap();
    let curl = calculus.curl().unwrap().t().mxv(&random_form(complex.count(2), &mut rng)).unwrap();
    let flow = Vec::from_iter(gradient.iter().zip(&curl).map(|(a, b)| a + b));
    let parts = calculus.hodge(1, &flow, &DEFAULTS().tolerance(1e-10)).unwrap();
    assert_near(&parts.gradient.values, &gradient);
    assert_near(&parts.curl.values, &curl);
    assert!(parts.curl.convergence.iterations < 80, "{:?}", parts.curl.convergence);
}

#[test]
fn the_harmonic_part_of_a_function_is_its_mean_on_each_component() {
    let two = Complex::disjoint_union(&[ring(300), ring(200)]).unwrap().0;
    let calculus = two.calculus(HodgeStar::Combinatorial);
    let means = Vec::from_iter((0..500).map(|k| if k < 300 { 1e6 } else { 0.1 }));
    let waves = means.iter().enumerate().map(|(k, mean)| mean + (k as f64 * PI / 50.0).sin());
    for function in [Vec::from_iter(waves), means.clone()] {
        let parts = calculus.hodge(0, &function, &DEFAULTS()).unwrap();
        assert_near(&parts.harmonic, &means);
        let curl = calculus.codifferential(1).unwrap().mxv(&parts.curl.potential).unwrap();
        assert_near(&curl, &parts.curl.values);
    }
}

#[test]
fn iterated_eigenforms_are_those_of_the_dense_matrix() {
    let mut rng = Rng::with_seed(5);
    let cases = [
        (uneven(2, 9, &mut rng), HodgeStar::Barycentric, 1),
        (uneven(3, 3, &mut rng), HodgeStar::Barycentric, 3),
        (
            simplicial::<GraphBlas>(&random_simplices(&mut rng, 20, 2, 260)),
            HodgeStar::Combinatorial,
            1,
        ),
    ];
    for (complex, star, p) in cases {
        let calculus = complex.calculus(star);
        let all = calculus.spectrum(p, complex.count(p), &DEFAULTS()).unwrap();
        let count = 5 + all.eigenvalues.partition_point(|&value| value == 0.0);
        let few = calculus.eigenforms(p, count, &DEFAULTS().tolerance(1e-9)).unwrap();
        assert!(all.convergence.iterations == 0 && few.convergence.iterations > 0);
        assert_near(&few.eigenvalues, &all.eigenvalues[..count]);
        let weights = calculus.hodge_star(p).unwrap();
        let laplacian = calculus.laplacian(p).unwrap();
        for (k, (value, x)) in few.eigenvalues.iter().zip(&few.eigenforms).enumerate() {
            assert_near(&laplacian.mxv(x).unwrap(), &Vec::from_iter(x.iter().map(|x| value * x)));
            let products = Vec::from_iter(few.eigenforms.iter().map(|y| inner(&weights, x, y)));
            assert_near(&products, &Vec::from_iter((0..count).map(|j| f64::from(j == k))));
        }
    }
}

#[test]
fn each_solver_reports_progress_and_stops_when_told() {
    let solid = Complex::simplicial_grid(&[5, 5, 5]).unwrap();
    let calculus = solid.calculus(HodgeStar::Combinatorial);
    // Its gradient part is 0 and takes no iteration, so it is the sweeps that report.
    let curl = calculus.curl().unwrap().t().mxv(&vec![1.0; solid.count(2)]).unwrap();
    let source = vec![1.0; solid.count(0)];
    let solves: [&dyn Fn() -> topoblas::Result<()>; 4] = [
        &|| calculus.hodge(1, &curl, &DEFAULTS()).map(drop),
        &|| calculus.spectrum(0, 2, &DEFAULTS()).map(drop),
        &|| calculus.spectrum(2, 400, &DEFAULTS()).map(drop),
        &|| calculus.poisson(0, &source, &[(0, 0.0)], &DEFAULTS()).map(drop),
    ];
    for solve in solves {
        let stop = |step: topoblas::Step| match step.task {
            "solving" | "eigenvalues" if step.done > 0 => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        };
        assert_eq!(topoblas::with_progress(stop, solve).unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn a_tolerance_below_rounding_is_an_error_with_the_best_residual() {
    let solid = Complex::simplicial_grid(&[2, 2, 2]).unwrap();
    let calculus = solid.calculus(HodgeStar::Combinatorial);
    let flow = random_form(solid.count(1), &mut Rng::with_seed(3));
    let curl = calculus.curl().unwrap().t().mxv(&vec![0.1; solid.count(2)]).unwrap();
    let exact = DEFAULTS().tolerance(1e-19);
    for error in [
        calculus.hodge(1, &flow, &exact).unwrap_err(),
        calculus.hodge(2, &calculus.curl().unwrap().mxv(&curl).unwrap(), &exact).unwrap_err(),
        calculus.spectrum(0, 3, &exact).unwrap_err(),
        ring(160).calculus(HodgeStar::Combinatorial).spectrum(0, 2, &exact).unwrap_err(),
    ] {
        let text = error.to_string();
        let reached = text.split("the residual is ").nth(1).and_then(|rest| rest.split(',').next());
        assert!(reached.is_some_and(|number| number.parse::<f64>().unwrap() < 1e-10), "{text}");
    }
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
fn multigrid_takes_few_iterations_on_a_long_road() {
    let flow = random_form(5000, &mut Rng::with_seed(6));
    let parts = ring(5000).calculus(HodgeStar::Combinatorial).hodge(1, &flow, &DEFAULTS()).unwrap();
    assert!(parts.gradient.convergence.iterations < 30, "{:?}", parts.gradient.convergence);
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
    let error = calculus.poisson(0, &source, &[], &DEFAULTS()).unwrap_err().to_string();
    assert!(error.contains("vertex 0: no value is fixed in its component"), "{error}");
    let mut balanced = vec![0.0; grid.count(0)];
    [balanced[0], balanced[90]] = [1.0, -1.0 + 1e-8];
    let heat = calculus.poisson(0, &balanced, &[], &DEFAULTS()).unwrap().values;
    assert_near(&calculus.laplacian(0).unwrap().mxv(&heat).unwrap(), &balanced);
    let error = conjugate_gradients(&|x| Ok(vec![x[0], 0.0]), &[1.0; 2], None, &DEFAULTS());
    assert!(error.unwrap_err().to_string().contains("has no solution"));
    // The boundary of this face is no cycle, so gradients and curls are not orthogonal.
    let face = Sparse::from_entries((1, 3), [(0, 0, 1)]).unwrap();
    let invalid = Complex::from_coboundaries(3, vec![ring(3).coboundary(0), face]).unwrap();
    assert!(invalid.calculus(HodgeStar::Combinatorial).hodge(1, &[1.0; 3], &DEFAULTS()).is_err());
    let flat = grid.calculus(HodgeStar::Circumcentric).hodge(1, &form, &DEFAULTS()).unwrap_err();
    assert!(flat.kind() == ErrorKind::Cell && flat.to_string().contains("--star barycentric"));
    let cancelled = topoblas::with_progress(
        |_| ControlFlow::Break(()),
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
