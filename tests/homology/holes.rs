//! Cells with holes, and cells that are glued to themselves.

use std::collections::BTreeMap;

use fastrand::Rng;
use topoblas::complex::CellSet;
use topoblas::homology::HomologyOptions;
use topoblas::{Backend, Complex, Error, Points};

use crate::spaces::{Level, cubes, from_levels, presentation};
use crate::support::on_both_backends;

on_both_backends!(
    a_face_with_a_hole,
    a_seam_is_a_cut,
    one_square_torus_and_its_kin,
    a_solid_with_cavities,
    a_solid_with_a_tunnel,
    merged_cubes_keep_their_homology_or_withhold_it,
    a_loop_cannot_cross_a_hole,
);

/// The edges of `count` triangles, and the boundary of triangle k with a sign.
fn triangles(count: usize) -> (Level, impl Fn(usize, i8) -> Vec<(usize, i8)>) {
    let edges = (0..3 * count).map(|v| vec![(v, -1), (v - v % 3 + (v + 1) % 3, 1)]).collect();
    (edges, |k, sign| (3 * k..3 * k + 3).map(|edge| (edge, sign)).collect())
}

fn betti<B: Backend>(complex: &Complex<B>) -> Vec<usize> {
    complex.homology().unwrap().betti().to_vec()
}

fn a_face_with_a_hole<B: Backend>() {
    let (edges, rim) = triangles(3);
    let plate = [rim(0, 1), rim(1, -1), rim(2, -1)].concat();
    let holed = from_levels::<B>(9, 9, &[edges.clone(), vec![plate.clone()]]);
    assert_eq!(betti(&holed), [1, 2, 0]);
    assert_eq!(holed.homology_with(&HomologyOptions::new().cellular()).unwrap().betti(), [3, 2, 0]);
    let all_edges: Vec<usize> = (0..9).collect();
    assert_eq!(
        holed
            .homology_with(&HomologyOptions::new().relative_to(CellSet::new(1, all_edges)))
            .unwrap()
            .betti(),
        [0, 2, 1]
    );
    assert_eq!(
        holed
            .homology_with(&HomologyOptions::new().relative_to(CellSet::new(2, [0])))
            .unwrap()
            .betti(),
        [0, 0, 0]
    );
    let loops = holed.homology_basis(&HomologyOptions::new()).unwrap().generators(1).unwrap();
    assert!(loops.len() == 2 && loops.iter().all(|generator| generator.cycle.len() == 3));

    assert_eq!(
        betti(&from_levels::<B>(9, 9, &[edges, vec![plate, rim(1, 1), rim(2, 1)]])),
        [1, 0, 0]
    );
}

fn a_seam_is_a_cut<B: Backend>() {
    let (mut edges, rim) = triangles(2);
    edges.push(vec![(1, -1), (4, 1)]);
    assert_eq!(
        betti(&from_levels::<B>(6, 6, &[edges, vec![[rim(0, 1), rim(1, -1)].concat()]])),
        [1, 1, 0]
    );
}

fn one_square_torus_and_its_kin<B: Backend>() {
    assert_eq!(betti(&presentation::<B>(2, vec![Vec::new()])), [1, 2, 1]);
    assert_eq!(presentation::<B>(2, vec![vec![(0, 2)]]).homology().unwrap().group(1), "Z + Z/2");
    assert_eq!(
        betti(&from_levels::<B>(1, 1, &[3, 3, 1].map(|count| vec![Vec::new(); count]))),
        [1, 3, 3, 1]
    );
    // Two squares, each rolled into a tube, and joined at both ends.
    let edges = vec![vec![], vec![], vec![(0, -1), (1, 1)], vec![(0, 1), (1, -1)]];
    assert_eq!(
        betti(&from_levels::<B>(
            2,
            2,
            &[edges, vec![vec![(0, 1), (1, -1)], vec![(0, -1), (1, 1)]]]
        )),
        [1, 2, 1]
    );
}

/// The complex in which the cubes of each `group` are one cell, without what lay inside those.
fn merged<B: Backend>(cubes: &Complex<B>, group: impl Fn(usize) -> usize) -> Complex<B> {
    let mut solids = BTreeMap::<usize, BTreeMap<usize, i8>>::new();
    cubes.boundary(3).iter().for_each(|(face, cube, sign)| {
        *solids.entry(group(cube)).or_default().entry(face).or_default() += sign
    });
    let mut levels: Vec<Level> = vec![
        solids
            .into_values()
            .map(|faces| faces.into_iter().filter(|face| face.1 != 0).collect())
            .collect(),
    ];
    let mut used = Vec::new();
    for p in (0..3).rev() {
        used = levels[0].iter().flatten().map(|facet| facet.0).collect();
        used.sort_unstable();
        used.dedup();
        levels[0]
            .iter_mut()
            .flatten()
            .for_each(|facet| facet.0 = used.binary_search(&facet.0).unwrap());
        if p > 0 {
            levels.insert(
                0,
                used.iter()
                    .map(|&cell| cubes.coboundary(p - 1).row(cell).unwrap().collect())
                    .collect(),
            );
        }
    }
    let points: Vec<f64> = used
        .iter()
        .flat_map(|&vertex| cubes.points().unwrap().get(vertex).unwrap().to_vec())
        .collect();
    from_levels(Points::new(3, points).unwrap(), used.len(), &levels)
}

fn a_solid_with_cavities<B: Backend>() {
    let hollow = cubes::<B>([5, 3, 3], |cube| cube != [1, 1, 1] && cube != [3, 1, 1]);
    assert_eq!(betti(&merged(&hollow, |_| 0)), [1, 0, 2, 0]);
    assert_eq!(
        betti(&merged(&cubes::<B>([3; 3], |_| true), |cube| usize::from(cube == 13))),
        [1, 0, 0, 0]
    );
}

fn a_solid_with_a_tunnel<B: Backend>() {
    let ring = merged(&cubes::<B>([3, 3, 1], |cube| cube != [1, 1, 0]), |_| 0);
    assert_eq!(betti(&ring), [1, 1, 0, 0]);
    assert_eq!(
        betti(&merged(&cubes::<B>([3, 3, 1], |_| true), |cube| usize::from(cube == 4))),
        [1, 0, 0, 0]
    );

    let basis = ring.homology_basis(&HomologyOptions::new()).unwrap();
    assert!(basis.generators(1).unwrap_err().to_string().starts_with("3-cell 0: it has a tunnel"));
    let bare = Complex::from_coboundaries_in(
        ring.count(0),
        (0..3).map(|p| ring.coboundary(p)).collect(),
        B::default(),
    );
    assert!(matches!(bare.unwrap().homology(), Err(Error::Cell { dimension: 3, cell: 0, .. })));
}

fn merged_cubes_keep_their_homology_or_withhold_it<B: Backend>() {
    let (mut rng, mut holed) = (Rng::with_seed(10), 0);
    for _ in 0..60 {
        let gaps: Vec<[usize; 3]> = (0..rng.usize(1..4))
            .map(|_| [rng.usize(1..4), rng.usize(1..4), rng.usize(..3)])
            .collect();
        let columns: Vec<bool> = gaps.iter().map(|_| rng.bool()).collect();
        let is_gap = |cube: [usize; 3]| {
            gaps.iter()
                .zip(&columns)
                .any(|(gap, &column)| gap[..2] == cube[..2] && (column || gap[2] == cube[2]))
        };
        let fine = cubes::<B>([5, 5, 3], |cube| !is_gap(cube));
        let apart = [rng.usize(..fine.count(3)), rng.usize(..fine.count(3))];
        let coarse =
            merged(&fine, |cube| apart.iter().position(|&other| other == cube).unwrap_or(2));
        let expected = betti(&merged(&fine, |cube| cube));
        match coarse.homology() {
            Ok(homology) => {
                assert_eq!(homology.betti(), expected);
                holed += usize::from(
                    homology != coarse.homology_with(&HomologyOptions::new().cellular()).unwrap(),
                );
            }
            Err(error) => assert!(error.to_string().contains("touches itself"), "{error}"),
        }
    }
    assert!(holed > 15, "{holed}");
}

/// A torus of two annuli has no edge across them.
fn a_loop_cannot_cross_a_hole<B: Backend>() {
    let (edges, rim) = triangles(2);
    let torus = from_levels::<B>(6, 6, &[edges, vec![[rim(0, 1), rim(1, -1)].concat(); 2]]);
    let basis = torus.homology_basis(&HomologyOptions::new()).unwrap();
    assert_eq!(basis.homology().betti(), [1, 2, 1]);
    assert!(matches!(basis.generators(1), Err(Error::Cell { dimension: 2, .. })));
    assert_eq!(basis.generators(2).unwrap()[0].cycle.len(), 2);
}
