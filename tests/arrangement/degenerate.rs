//! Each test is named after the degeneracy that it covers.

use topoblas::arrangement::Arrangement;
use topoblas::{Backend, Complex};

use crate::checks::*;
use crate::shapes::*;

crate::support::on_both_backends!(
    boxes_that_share_a_corner_an_edge_a_face_or_everything,
    coplanar_faces_overlap,
    many_planes_through_one_point,
    many_planes_through_one_line,
    a_tip_touches_a_face_from_either_side,
    wedges_touch_a_face_along_an_edge_from_both_sides,
    a_sheet_pokes_through_a_wall,
    faces_of_no_area_and_repeated_faces,
    a_polygon_that_is_not_convex_or_crosses_itself,
    polygons_with_many_corners,
    a_corner_is_straight_but_for_rounding,
    a_bent_face_is_cut_like_a_flat_one,
    ridges_of_bent_faces_cut_a_lens,
    huge_and_tiny_coordinates,
    a_gap_of_one_unit_in_the_last_place,
    nothing_at_all,
);

fn counts<B: Backend>(inputs: &[Polygons]) -> Vec<usize> {
    arrange::<B>(inputs).complex().counts()
}

fn sorted_volumes<B: Backend>(inputs: &[Polygons]) -> Vec<f64> {
    let mut volumes = arrange::<B>(inputs).volumes().to_vec();
    volumes.sort_by(f64::total_cmp);
    volumes
}

fn boxes_that_share_a_corner_an_edge_a_face_or_everything<B: Backend>() {
    let with = |low: Xyz| {
        counts::<B>(&[Polygons::cube(0., 1.), Polygons::cuboid(low, low.map(|x| x + 1.0))])
    };
    assert_eq!(with([1., 1., 1.]), [15, 24, 12, 2]);
    assert_eq!(with([1., 1., 0.]), [14, 23, 12, 2]);
    assert_eq!(with([1., 0., 0.]), [12, 20, 11, 2]);
    assert_eq!(with([0., 0., -0.]), [8, 12, 6, 1]);
}

fn coplanar_faces_overlap<B: Backend>() {
    let lid = Polygons::cuboid([1., 1., 3.], [2., 2., 4.]);
    let arrangement = arrange::<B>(&[Polygons::cube(0., 3.), lid]);
    assert_eq!(arrangement.complex().counts(), [16, 24, 12, 2]);
    let sources = (0..12).map(|face| Vec::from_iter(arrangement.sources(face)));
    let [both] = &Vec::from_iter(sources.filter(|sources| sources.len() > 1))[..] else {
        panic!("one face has two sources")
    };
    assert_eq!(Vec::from_iter(both.iter().map(|s| (s.input, s.cell))), [(0, 1), (1, 0)]);
    assert_eq!(both[0].sign, -both[1].sign);
}

/// A cube, and large triangles through `middle` with these normals.
fn sliced_cube(middle: Xyz, normals: impl Iterator<Item = Xyz>) -> Vec<Polygons> {
    let slice = |normal: Xyz| {
        let u = cross(normal, [3., 5., 70.]);
        let v = cross(normal, u);
        let corner = |s: f64, t: f64| [0, 1, 2].map(|i| middle[i] + s * u[i] + t * v[i]);
        Polygons::polygon(&[corner(9., 0.), corner(-9., 9.), corner(-9., -9.)])
    };
    normals.map(slice).chain([Polygons::cube(-1., 1.)]).collect()
}

fn many_planes_through_one_point<B: Backend>() {
    // n planes through a point, no three through a line, make n² − n + 2 cones.
    let normals = (0..7).map(|k| [1, k, k * k].map(f64::from));
    let volumes = sorted_volumes::<B>(&sliced_cube([0.25, 0.125, 0.5], normals));
    assert_eq!(volumes.len(), 44);
    assert_near(volumes.iter().sum(), 8.0);
}

fn many_planes_through_one_line<B: Backend>() {
    let normals = (0..6).map(|k| [1, k, -1 - k].map(f64::from));
    assert_eq!(sorted_volumes::<B>(&sliced_cube([0.; 3], normals)).len(), 12);
}

fn a_tip_touches_a_face_from_either_side<B: Backend>() {
    let faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]].map(Vec::from).to_vec();
    // The tip is the least vertex of its component, on a diagonal of the face and off it.
    for tip in [[0., 3., 3.], [0., 2., 3.]] {
        let points = vec![tip, [1., 1., 1.], [1., 4., 1.], [1., 1., 3.]];
        let spike = Polygons { points, faces: faces.clone() };
        let around = [Polygons::cube(0., 6.), spike.clone()];
        assert_eq!(sorted_volumes::<B>(&around), [1., 215.]);
        assert_eq!(counts::<B>(&around), [12, 18, 10, 2]);
        let behind = [Polygons::cuboid([-6., 0., 0.], [0., 6., 6.]), spike];
        assert_eq!(sorted_volumes::<B>(&behind), [1., 216.]);
    }
}

fn wedges_touch_a_face_along_an_edge_from_both_sides<B: Backend>() {
    let wedge = |x: f64| Polygons::prism(&[[0., 2.], [x, 1.], [x, 3.]], 4., 5.);
    let inputs = [Polygons::cube(0., 6.), wedge(1.), wedge(-2.)];
    assert_eq!(sorted_volumes::<B>(&inputs), [1., 2., 215.]);
}

fn a_sheet_pokes_through_a_wall<B: Backend>() {
    let sheet = Polygons::polygon(&[[-1., 1., 5.], [1., 1., 5.], [1., 2., 5.], [-1., 2., 5.]]);
    let arrangement = arrange::<B>(&[Polygons::cube(0., 6.), sheet]);
    assert_eq!(arrangement.complex().counts(), [14, 19, 8, 1]);
    assert_eq!(arrangement.complex().boundary(3).nnz(), 6);
    assert_eq!(Arrangement::wrap(arrangement.complex()).unwrap().volumes(), [216.]);
}

fn faces_of_no_area_and_repeated_faces<B: Backend>() {
    let cube = Polygons::cube(0., 2.);
    let needle = Polygons::polygon(&[[-1., 1., 1.], [1., 1., 1.], [3., 1., 1.]]);
    let speck = Polygons::polygon(&[[1., 0., 0.]; 4]);
    let inputs = [cube.clone().and(needle), speck, cube.clone().reversed().and(cube)];
    let arrangement = arrange::<B>(&inputs);
    assert_eq!(arrangement.complex().counts(), [8, 12, 6, 1]);
    assert_eq!(arrangement.sources(0).count(), 3);
}

fn a_polygon_that_is_not_convex_or_crosses_itself<B: Backend>() {
    let comb =
        [[0., 0.], [3., 0.], [5., 0.], [5., 3.], [4., 3.], [4., 1.], [1., 1.], [1., 3.], [0., 3.]];
    let inputs = [Polygons::prism(&comb, 0., 1.), Polygons::cuboid([2., 2., -1.], [3., 3., 2.])];
    assert_eq!(counts::<B>(&inputs), [26, 39, 17, 2]);
    assert_eq!(sorted_volumes::<B>(&inputs.map(|input| input.mapped(SHEAR))), [3., 9.]);

    let bow = Polygons::prism(&[[0., 0.], [2., 2.], [2., 0.], [0., 2.]], 0., 3.);
    assert_eq!(counts::<B>(std::slice::from_ref(&bow)), [10, 17, 10, 2]);
    let csg = csg::<B>(&[bow]);
    assert_volume(&csg, &csg.solids()[0], 6.0);
}

fn polygons_with_many_corners<B: Backend>() {
    let corner =
        |k: u32| <[f64; 2]>::from((f64::from(k) * std::f64::consts::TAU / 101.0).sin_cos());
    let rod = Polygons::prism(&Vec::from_iter((0..101).rev().map(corner)), 0., 1.);
    let half = Polygons::cuboid([-2., 0.1, -1.], [2., 2., 2.]);
    let turn = rotation(&mut fastrand::Rng::with_seed(4));
    let csg = csg::<B>(&[rod.clone().mapped(turn), half.mapped(turn)]);
    assert_eq!(csg.arrangement().complex().counts(), [214, 323, 114, 3]);
    assert_volume(&csg, &csg.solids()[0], rod.volume());

    // This outline always turns one way, but goes round twice.
    let star = Vec::from_iter((0..101).map(|k| corner(2 * k)).map(|[x, y]| [x, y, x]));
    assert_eq!(counts::<B>(&[Polygons::polygon(&star)]), [202, 303, 102]);
}

fn a_corner_is_straight_but_for_rounding<B: Backend>() {
    // Three faces like the pages of a book, with a vertex part of the way along its spine.
    let points =
        vec![[0., 0., 0.], [0., 0., 1.], [0., 0., 3.], [2., 0., 1.], [-1., 2., 1.], [-1., -2., 1.]];
    let book = Polygons { points, faces: (3..6).map(|tip| vec![0, 1, 2, tip]).collect() };
    for_seeds(10, |rng| assert_eq!(counts::<B>(&[book.clone().mapped(rotation(rng))]), [6, 8, 3]));
}

fn a_bent_face_is_cut_like_a_flat_one<B: Backend>() {
    let knife = Polygons::cuboid([-1., -1., 1.], [5., 5., 9.]);
    let mut bent = Polygons::cube(0., 4.);
    let flat = counts::<B>(&[bent.clone(), knife.clone()]);
    bent.points[7] = [4.5, 4.25, 4.5];
    assert_eq!(counts::<B>(&[bent, knife]), flat);
}

fn ridges_of_bent_faces_cut_a_lens<B: Backend>() {
    let ridge = Polygons::polygon(&[[-4., 0., 1.], [0., -3., -5.], [4., 0., 1.], [0., 3., -5.]]);
    let keel = Polygons::polygon(&[[-1., -9., 0.], [0.9, 0., 6.], [1., 9., 0.], [-0.9, 0., 6.]]);
    assert_eq!(arrange::<B>(&[ridge, keel]).volumes().len(), 1);
}

fn huge_and_tiny_coordinates<B: Backend>() {
    let pair = [
        Polygons::cube(0., 2.),
        Polygons::cube(1., 4.).mapped(SHEAR).moved(|p| minus(p, [2., 5., 9.])),
    ];
    let plain = arrange::<B>(&pair);
    assert_eq!(plain.volumes().len(), 3);
    for factor in [2_f64.powi(1000), 2_f64.powi(300), 2_f64.powi(-300), 2_f64.powi(-1000)] {
        let scaled =
            pair.clone().map(|solid| solid.moved(|p| p.map(|x| x * factor)).complex::<B>());
        let arrangement = Arrangement::new(&[&scaled[0], &scaled[1]]).unwrap();
        assert!(arrangement.complex().boundary(3) == plain.complex().boundary(3));
        assert_eq!(arrangement.volumes()[0], plain.volumes()[0] * factor * factor * factor);
    }
    let far = pair.clone().map(|solid| solid.moved(|p| p.map(|x| x + 1e15)));
    let far = arrange::<B>(&far);
    far.volumes().iter().zip(plain.volumes()).for_each(|(&a, &b)| assert_near(a, b));

    // No one scale suits both of these.
    let both =
        [Polygons::cube(-1e300, 1e300), Polygons::cube(0., 1e-300), Polygons::cube(-1., 5e-301)];
    let both = both.map(|solid| solid.complex::<B>());
    let arrangement = Arrangement::new(&Vec::from_iter(&both)).unwrap();
    assert_eq!(arrangement.complex().counts(), [30, 48, 24, 4]);
}

fn a_gap_of_one_unit_in_the_last_place<B: Backend>() {
    let with = |x: f64| {
        sorted_volumes::<B>(&[Polygons::cube(0., 1.), Polygons::cuboid([x, 0., 0.], [2., 1., 1.])])
    };
    assert_eq!(with(1_f64.next_up()).len(), 2);
    assert_eq!(with(1_f64.next_down())[0], f64::EPSILON / 2.0);
}

fn nothing_at_all<B: Backend>() {
    assert_eq!(Arrangement::<B>::new(&[]).unwrap().complex().counts(), [0]);
    let csg = csg::<B>(&[Polygons::cube(0., 1.), Polygons::default()]);
    let [a, b] = csg.solids() else { panic!("two solids") };
    assert_volume(&csg, &(a - b), 1.0);
    assert_eq!(csg.surface(&(a * b)).unwrap().counts(), [0]);
    let bare: Complex<B> = crate::support::simplicial(&[[0, 1, 2]]);
    assert!(Arrangement::new(&[&bare]).unwrap_err().to_string().contains("needs points"));
}
