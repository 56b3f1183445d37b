//! Gift wrapping on its own, and the shapes of cells that it must find.

use topoblas::Backend;
use topoblas::arrangement::Arrangement;

use crate::checks::*;
use crate::shapes::*;

crate::support::on_both_backends!(
    shells_nest_to_any_depth,
    a_cell_has_a_tunnel_and_cavities,
    a_skeleton_keeps_its_numbers_and_may_be_rounded,
    a_graph_in_the_plane_gets_its_faces,
    cells_that_are_not_intersected_are_refused,
);

fn shells_nest_to_any_depth<B: Backend>() {
    for_seeds(2, |rng| {
        let sizes = (1..=12).map(f64::from);
        let onion = sizes.clone().map(|r| Polygons::cube(-r, r)).reduce(Polygons::and).unwrap();
        let twin = onion.clone().moved(|[x, y, z]| [x + 30.0, y, z]);
        let shells = onion.and(twin).relabelled(rng);
        let expected = sizes.flat_map(|r| [8.0 * (r.powi(3) - (r - 1.0).powi(3)); 2]);
        for shells in [shells.clone(), shells.mapped(SHEAR)] {
            let wrapped = Arrangement::wrap(&shells.complex::<B>()).unwrap();
            assert_sound(&wrapped);
            let mut volumes = wrapped.volumes().to_vec();
            volumes.sort_by(f64::total_cmp);
            assert_eq!(volumes, Vec::from_iter(expected.clone()));
            assert_eq!(wrapped.exterior().unwrap().len(), 12);
        }
    });
}

fn a_cell_has_a_tunnel_and_cavities<B: Backend>() {
    let drill = Polygons::cuboid([4., 4., 0.], [5., 5., 9.]);
    let bubbles = Polygons::cube(1., 2.).and(Polygons::cube(6., 8.));
    let sheet = Polygons::polygon(&[[1., 6., 1.], [2., 6., 1.], [1., 7., 3.]]);
    let arrangement = arrange::<B>(&[Polygons::cube(0., 9.), drill, bubbles, sheet]);
    let faces = rows(arrangement.complex(), 3).into_iter().map(|atom| atom.len());
    let mut atoms = Vec::from_iter(arrangement.volumes().iter().copied().zip(faces));
    atoms.sort_by(|a, b| a.0.total_cmp(&b.0));
    assert_eq!(atoms, [(1., 6), (8., 6), (9., 6), (711., 22)]);
    // These faces have holes, and the old 3-cells are replaced.
    assert!(Arrangement::wrap(arrangement.complex()).unwrap().complex() == arrangement.complex());
}

fn a_skeleton_keeps_its_numbers_and_may_be_rounded<B: Backend>() {
    for_seeds(3, |rng| {
        let solids = [(); 3].map(|()| Polygons::cube(-0.5, 1.).mapped(rotation(rng)));
        let solids = solids.map(|solid| {
            let shift = [(); 3].map(|()| rng.f64() / 2.0);
            solid.moved(|point| minus(point, shift))
        });
        let exact = arrange::<B>(&solids);
        let wrapped = Arrangement::wrap(exact.complex()).unwrap();
        assert_sound(&wrapped);
        assert!(wrapped.complex() == exact.complex());
        wrapped.volumes().iter().zip(exact.volumes()).for_each(|(&a, &b)| assert_near(a, b));
    });
}

fn a_graph_in_the_plane_gets_its_faces<B: Backend>() {
    let ends = [rectangle([0., 0.], [4., 4.]), rectangle([1., 1.], [2., 3.])].concat();
    let graph = Arrangement::new(&[&segments::<B>(&ends)]).unwrap();
    // Seen in a mirror, the edges no longer ascend.
    let mirrored = graph.complex().affine(&[-1., 0., 0., 1.], &[0., 0.]).unwrap();
    let wrapped = Arrangement::wrap(&mirrored).unwrap();
    assert_sound(&wrapped);
    assert_eq!(wrapped.volumes(), [14., 2.]);
    assert!(wrapped.complex().boundary(1) == mirrored.boundary(1));
}

fn cells_that_are_not_intersected_are_refused<B: Backend>() {
    let crossing = segments::<B>(&[[[0., 0.], [1., 1.]], [[0., 1.], [1., 0.]]]);
    let mut doubled = Polygons::cube(0., 1.);
    doubled.faces.extend([vec![0, 1, 3], vec![0, 3, 2]]);
    for skeleton in [crossing, doubled.complex()] {
        let message = Arrangement::wrap(&skeleton).unwrap_err().to_string();
        assert!(
            message.starts_with("edge ") && message.contains("already intersected"),
            "{message}"
        );
    }
}
