//! Betti numbers and torsion.

use std::ops::ControlFlow;

use dashu_int::IBig;
use dashu_int::ops::Gcd;
use fastrand::Rng;
use topoblas::complex::CellSet;
use topoblas::homology::HomologyOptions;
use topoblas::{Backend, Cells, Complex, Error, Shape, with_progress};

use crate::dense::{self, groups};
use crate::spaces::{self, Level, cubes, from_levels, presentation, projective_plane, torus};
use crate::support::{on_both_backends, simplicial};

on_both_backends!(
    classical_surfaces,
    top_dimension_and_isolated_vertices_count,
    random_complexes_match_the_dense_form,
    relative_groups_match_the_dense_form,
    factors_divide_each_other,
    torsion_past_64_bits,
    products_obey_the_kunneth_formula,
    dense_matrices_do_not_explode,
    random_foams_obey_duality,
    groups_alone_are_those_that_come_with_generators,
    surface_of_high_genus,
    many_components_with_torsion,
    bad_requests_are_errors,
);

fn classical_surfaces<B: Backend>() {
    let text = |complex: Complex<B>| complex.homology().unwrap().to_string();
    assert_eq!(text(torus(4, 5, false)), "H0 = Z, H1 = Z^2, H2 = Z");
    assert_eq!(text(torus(4, 5, true)), "H0 = Z, H1 = Z + Z/2, H2 = 0");
    assert_eq!(text(projective_plane()), "H0 = Z, H1 = Z/2, H2 = 0");
    let klein = torus::<B>(3, 3, true).homology_with(&HomologyOptions::new().modulo(2)).unwrap();
    assert_eq!(klein.to_string(), "H0 = Z/2, H1 = (Z/2)^2, H2 = Z/2");
    assert_eq!(klein.modulus(), Some(2));
}

fn top_dimension_and_isolated_vertices_count<B: Backend>() {
    let sphere: Vec<Vec<usize>> =
        (0..7).map(|k| (2..9).filter(|&v| v != k + 2).collect()).collect();
    assert_eq!(simplicial::<B>(&sphere).homology().unwrap().betti(), [3, 0, 0, 0, 0, 1]);
    for count in [0, 4] {
        let points = Complex::from_cells_in(count, &Cells::new(), B::default()).unwrap();
        assert_eq!(points.homology().unwrap().betti(), [count]);
    }
}

fn random_complexes_match_the_dense_form<B: Backend>() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..120 {
        let complex = spaces::random::<B>(&mut rng);
        let integers = complex.homology().unwrap();
        assert_eq!(groups(&integers), dense::homology(&complex, None, &|_, _| true), "{complex:?}");
        for prime in [2, 3, 5, (1 << 61) - 1, u64::MAX - 58] {
            let residues = complex.homology_with(&HomologyOptions::new().modulo(prime)).unwrap();
            assert_eq!(
                residues.betti(),
                integers.betti_modulo(prime).unwrap(),
                "modulo {prime}: {complex:?}"
            );
        }
    }
}

fn relative_groups_match_the_dense_form<B: Backend>() {
    let mut rng = Rng::with_seed(2);
    for modulus in [None, None, Some(2), Some(3)].repeat(25) {
        let complex = spaces::random::<B>(&mut rng);
        let (cells, inside) = spaces::random_subcomplex(&complex, &mut rng);
        let options = modulus.into_iter().fold(HomologyOptions::new(), HomologyOptions::modulo);
        let options = options.relative_to(cells);
        let expected = dense::homology(&complex, modulus, &|p, cell| !inside[p][cell]);
        assert_eq!(groups(&complex.homology_with(&options).unwrap()), expected, "{complex:?}");
    }
}

fn factors_divide_each_other<B: Backend>() {
    let relations = [4, 6, 9, 10, 1].into_iter().enumerate().map(|term| vec![term]).collect();
    let homology = presentation::<B>(6, relations).homology().unwrap();
    assert_eq!(homology.torsion(1), [2, 6, 180]);
    assert_eq!(homology.group(1), "Z + Z/2 + Z/6 + Z/180");
    assert!(homology.torsion(7).is_empty());
}

/// Hₙ(X × Y) is the sum of Hᵢ ⊗ Hⱼ for i + j = n, and of Tor(Hᵢ, Hⱼ) for i + j = n − 1.
fn products_obey_the_kunneth_formula<B: Backend>() {
    let mut rng = Rng::with_seed(11);
    let mut pairs: Vec<_> =
        (0..40).map(|_| [spaces::random::<B>(&mut rng), spaces::random(&mut rng)]).collect();
    pairs.push([projective_plane(), torus(3, 3, true)]);
    for [x, y] in pairs {
        // The orders of the cyclic summands with their dimensions, where Z has order 0.
        let summands = |complex: &Complex<B>| {
            let (betti, torsion) = groups(&complex.homology().unwrap());
            let orders = |p: usize| {
                [
                    vec![IBig::ZERO; betti[p]],
                    torsion[p].iter().map(|t| t.parse().unwrap()).collect(),
                ]
                .concat()
            };
            (0..betti.len())
                .flat_map(|p| orders(p).into_iter().map(move |order| (p, order)))
                .collect::<Vec<_>>()
        };
        let levels = x.dimension() + y.dimension() + 1;
        let (mut betti, mut orders, of_y) =
            (vec![0; levels], vec![Vec::new(); levels], summands(&y));
        for (i, a) in summands(&x) {
            for (j, b) in &of_y {
                if a.is_zero() && b.is_zero() {
                    betti[i + j] += 1;
                    continue;
                }
                let copies = if a.is_zero() || b.is_zero() { 1 } else { 2 };
                (0..copies).for_each(|k| orders[i + j + k].push(IBig::from((&a).gcd(b))));
            }
        }
        let factors = |orders| {
            dense::divisor_chain(orders)
                .iter()
                .filter(|t| !t.is_one())
                .map(IBig::to_string)
                .collect()
        };
        assert_eq!(
            groups(&x.product(&y).unwrap().homology().unwrap()),
            (betti, orders.into_iter().map(factors).collect())
        );
    }
}

/// Each loop is twice the one before, and the last is the first.
fn torsion_past_64_bits<B: Backend>() {
    for length in [20, 63, 64, 200] {
        let doubling: Level = (0..length).map(|k| vec![(k, 2), ((k + 1) % length, -1)]).collect();
        let complex = presentation::<B>(length, doubling);
        let homology = complex.homology().unwrap();
        assert_eq!(groups(&homology).1[1], [((IBig::ONE << length) - IBig::ONE).to_string()]);
        assert_eq!(homology.torsion(1)[0].to_u64().is_some(), length <= 64);
        let thirds = complex.homology_with(&HomologyOptions::new().modulo(3)).unwrap();
        assert_eq!(thirds.betti(), homology.betti_modulo(3).unwrap());
    }
}

/// The order of the group is the determinant, which Bareiss's elimination gives.
fn dense_matrices_do_not_explode<B: Backend>() {
    const N: usize = 40;
    let mut rng = Rng::with_seed(3);
    let rows: Level = (0..N).map(|_| (0..N).map(|j| (j, rng.i8(-100..100))).collect()).collect();
    let mut a: dense::Matrix =
        rows.iter().map(|row| row.iter().map(|term| term.1.into()).collect()).collect();
    let mut last = IBig::ONE;
    for k in 0..N {
        let pivot = a[k].clone();
        for row in &mut a[k + 1..] {
            let first = row[k].clone();
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(x, y)| *x = (&*x * &pivot[k] - &first * y) / &last);
        }
        last = pivot[k].clone();
    }
    let torsion = groups(&presentation::<B>(N, rows).homology().unwrap()).1;
    let order: IBig = torsion[1].iter().map(|factor| factor.parse::<IBig>().unwrap()).product();
    assert_eq!(order.to_string(), last.to_string().trim_start_matches('-'));
}

/// Cavities are the bounded pieces of the complement, and χ then gives the tunnels.
/// The two are found by different eliminations.
fn groups_alone_are_those_that_come_with_generators<B: Backend>() {
    let mut rng = Rng::with_seed(12);
    for sides in [&[9, 9][..], &[4, 4, 4], &[2, 2, 2, 2]].repeat(4) {
        let grid = Complex::<B>::simplicial_grid_in(sides, B::default()).unwrap();
        let d = grid.dimension();
        // Shuffled, with some cells left out and some vertices made one.
        let mut names = Vec::from_iter((0..grid.count(0)).map(|vertex| vertex.max(4) - 4));
        rng.shuffle(&mut names);
        let mut cells = Vec::from_iter((0..grid.count(d)).map(|cell| {
            Vec::from_iter(grid.vertices(d, cell).unwrap().into_iter().map(|vertex| names[vertex]))
        }));
        cells.retain(|cell| rng.u8(..5) > 0 && (1..=d).all(|k| !cell[..k].contains(&cell[k])));
        rng.shuffle(&mut cells);
        let foam = simplicial::<B>(&cells);
        let twisted = (d == 2).then(|| foam.product(&projective_plane()).unwrap());
        for complex in twisted.iter().chain([&foam]) {
            let basis = complex.homology_basis(&HomologyOptions::new()).unwrap();
            assert_eq!(&complex.homology().unwrap(), basis.homology());
        }
    }
}

fn random_foams_obey_duality<B: Backend>() {
    const N: usize = 14;
    for (seed, density) in [(4, 0.3), (5, 0.6), (6, 0.8)] {
        let mut rng = Rng::with_seed(seed);
        let number = |[x, y, z]: [usize; 3]| x + (N + 2) * (y + (N + 2) * z);
        let mut solid = vec![false; (N + 2).pow(3)];
        let foam = cubes::<B>([N; 3], |cube| {
            solid[number(cube.map(|x| x + 1))] = rng.f64() < density;
            solid[number(cube.map(|x| x + 1))]
        });
        let mut cavities = 0;
        while let Some(start) = solid.iter().position(|&filled| !filled) {
            cavities += usize::from(start > 0);
            let mut pending = vec![start];
            while let Some(cube) = pending.pop() {
                if solid.get_mut(cube).is_some_and(|filled| !std::mem::replace(filled, true)) {
                    pending.extend(
                        [1, N + 2, (N + 2) * (N + 2)]
                            .iter()
                            .flat_map(|&step| [cube + step, cube.wrapping_sub(step)]),
                    );
                }
            }
        }
        let pieces = foam.components().unwrap().count;
        let tunnels = (pieces + cavities) as i64 - foam.euler();
        assert_eq!(
            groups(&foam.homology().unwrap()),
            (vec![pieces, tunnels as usize, cavities, 0], vec![Vec::new(); 4])
        );
    }
}

/// The surface of a lattice of bars, which leaves one critical face and many critical edges.
fn surface_of_high_genus<B: Backend>() {
    let bars = cubes::<B>([19; 3], |cube| cube.iter().filter(|&&x| x % 2 == 1).count() <= 1);
    let squares = bars.facets().unwrap().boundary;
    let corners: Vec<usize> =
        squares.iter().flat_map(|&square| bars.vertices(2, square).unwrap()).collect();
    let surface = Complex::from_cells_in(
        8000,
        &Cells::uniform(Shape::Cuboid(2), &corners).unwrap(),
        B::default(),
    );
    let genus = 3 * 9 * 100 - 1000 + 1;
    assert_eq!(surface.unwrap().homology().unwrap().betti(), [1, 2 * genus, 1]);
}

fn many_components_with_torsion<B: Backend>() {
    let parts: Vec<Complex<B>> = (0..1500)
        .map(|k| if k % 3 == 0 { torus(3, 3, true) } else { projective_plane() })
        .collect();
    let homology = Complex::disjoint_union(&parts).unwrap().0.homology().unwrap();
    assert_eq!(homology.to_string(), "H0 = Z^1500, H1 = Z^500 + (Z/2)^1500, H2 = 0");
}

fn bad_requests_are_errors<B: Backend>() {
    let plane = projective_plane::<B>();
    let message = |options: HomologyOptions| plane.homology_with(&options).unwrap_err().to_string();
    for composite in [0, 1, 4, 561, 3_215_031_751, u64::MAX] {
        assert!(message(HomologyOptions::new().modulo(composite)).contains("must be a prime"));
    }
    assert!(
        message(HomologyOptions::new().relative_to(CellSet::new(1, [15]))).starts_with("edge 15:")
    );
    assert!(
        plane.homology_with(&HomologyOptions::new().modulo(3)).unwrap().betti_modulo(2).is_err()
    );
    assert!(
        plane
            .homology_with(&HomologyOptions::new().relative_to(CellSet::new(9, []).with(0, [0])))
            .is_ok()
    );
    assert!(matches!(
        with_progress(|_| ControlFlow::Break(()), || plane.homology()),
        Err(Error::Cancelled)
    ));

    let open = from_levels::<B>(2, 2, &[vec![vec![(0, -1), (1, 1)]], vec![vec![(0, 1)]]]);
    assert!(matches!(open.homology(), Err(Error::Cell { dimension: 2, cell: 0, .. })));
}
