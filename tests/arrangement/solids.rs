//! What counts as a solid, and what can be asked of its regions.

use std::ops::ControlFlow;

use topoblas::arrangement::{Csg, FillRule};
use topoblas::{Backend, Cells, Complex, Error, Points, Shape, with_progress};

use crate::checks::*;
use crate::shapes::*;

crate::support::on_both_backends!(
    winding_numbers_decide_what_is_inside,
    a_surface_need_only_close_as_a_set_of_points,
    an_opening_is_located,
    cells_of_any_orientation_are_a_solid,
    the_complement_is_unbounded,
    there_may_be_more_solids_and_atoms_than_bits_in_a_word,
    regions_of_different_arrangements_do_not_mix,
    the_work_can_be_cancelled,
);

#[track_caller]
fn assert_solid<B: Backend>(surface: Polygons, volume: f64, rule: FillRule) {
    let csg = csg::<B>(&[surface, Polygons::cuboid([-9., -9., 0.5], [9., 9., 0.75])]);
    assert_volume(&csg, &csg.solids()[0], volume);
    assert_eq!(csg.fill_rules()[0], rule);
}

fn winding_numbers_decide_what_is_inside<B: Backend>() {
    let (outer, inner) = (Polygons::cube(0., 3.), Polygons::cube(1., 2.));
    assert_solid::<B>(outer.clone().and(Polygons::cube(2., 4.)), 34., FillRule::NonZero);
    assert_solid::<B>(outer.clone().and(inner.clone()), 27., FillRule::NonZero);
    assert_solid::<B>(outer.clone().and(inner.clone().reversed()), 26., FillRule::NonZero);
    assert_solid::<B>(outer.clone().reversed(), 27., FillRule::NonZero);
    let star = [[0., 0.], [6., 0.], [6., 4.], [2., 4.], [2., 2.], [4., 2.], [4., 6.], [0., 6.]];
    assert_solid::<B>(Polygons::prism(&star, 0., 1.), 32., FillRule::NonZero);
    let mut muddled = outer.and(inner);
    muddled.faces[2].reverse();
    assert_solid::<B>(muddled, 26., FillRule::EvenOdd);
}

fn a_surface_need_only_close_as_a_set_of_points<B: Backend>() {
    let soup = |solid: Polygons| {
        solid.outlines().map(|outline| Polygons::polygon(&outline)).reduce(Polygons::and).unwrap()
    };
    let cube = Polygons::cube(0., 2.);
    assert_solid::<B>(soup(cube.clone()), 8., FillRule::NonZero);
    let slip = Polygons::polygon(&cube.outlines().next().unwrap());
    assert_solid::<B>(cube.clone().and(slip), 8., FillRule::NonZero);
    let neighbour = Polygons::cuboid([2., 0., 0.], [3., 2., 2.]);
    assert_solid::<B>(soup(cube.clone().and(neighbour)), 12., FillRule::NonZero);

    let mut junctions = cube;
    junctions.points.extend([[1., 0., 2.], [1., 2., 2.]]);
    junctions.faces[1] = vec![4, 8, 9, 6];
    junctions.faces.push(vec![8, 5, 7, 9]);
    assert_solid::<B>(junctions.clone(), 8., FillRule::NonZero);
    junctions.faces.extend([vec![4, 5, 8], vec![7, 6, 9]]);
    assert_solid::<B>(junctions, 8., FillRule::NonZero);
}

fn an_opening_is_located<B: Backend>() {
    let mut open = Polygons::cube(5., 6.5);
    open.faces.remove(1);
    let error = Csg::<B>::new(&[&Polygons::cube(0., 1.).complex(), &open.complex()]).unwrap_err();
    let expected = "solid b is not closed: 4 edges border an opening, one from (5.0, 5.0, 6.5) to \
                    (5.0, 6.5, 6.5); if the gap is narrow, close it with --weld";
    assert_eq!(error.to_string(), expected);
}

fn cells_of_any_orientation_are_a_solid<B: Backend>() {
    let points =
        Points::new(3, [0., 0., 0., 3., 0., 0., 0., 2., 0., 0., 0., 1., 0., 0., -2.]).unwrap();
    let cells = Cells::uniform(Shape::Simplex(3), &[0, 1, 2, 3, 0, 1, 2, 4]).unwrap();
    let csg = Csg::new(&[&Complex::from_cells_in(points, &cells, B::default()).unwrap()]).unwrap();
    assert_eq!(csg.arrangement().complex().counts(), [5, 9, 6, 1]);
    assert_volume(&csg, &csg.solids()[0], 3.0);

    // The atoms of a result are a solid again, and so is its surface, whose faces have holes.
    let first = crate::checks::csg::<B>(&[
        Polygons::cube(0., 3.),
        Polygons::cuboid([1., 1., -1.], [2., 2., 4.]),
    ]);
    let drilled = &first.solids()[0] - &first.solids()[1];
    let (cells, surface) = (first.cells(&drilled).unwrap(), first.surface(&drilled).unwrap());
    let again = Csg::new(&[&cells, &surface]).unwrap();
    assert_eq!(again.arrangement().complex().counts(), [16, 24, 10, 1]);
    assert_eq!(again.solids()[0], again.solids()[1]);
    assert_volume(&again, &again.solids()[0], 24.0);
}

fn the_complement_is_unbounded<B: Backend>() {
    let csg = csg::<B>(&[Polygons::cube(0., 2.), Polygons::cube(1., 3.)]);
    let [a, b] = csg.solids() else { panic!("two solids") };
    assert!(!(!a).is_bounded() && (!a * b).is_bounded() && (!a * a).is_empty());
    assert_eq!((!a).iter().count(), 1);
    assert_eq!(csg.volume(&!a).unwrap(), f64::INFINITY);
    assert_eq!(csg.boundary(&!(a + b)).unwrap(), csg.arrangement().exterior().unwrap());
    assert_near(enclosed(&csg.surface(&!a).unwrap()), -8.0);
}

fn there_may_be_more_solids_and_atoms_than_bits_in_a_word<B: Backend>() {
    let link = |i: i32| Polygons::cuboid([(2 * i).into(), 0., 0.], [(2 * i + 3).into(), 1., 1.]);
    let csg = csg::<B>(&Vec::from_iter((0..70).map(link)));
    assert_eq!(csg.arrangement().volumes().len(), 139);
    let odd = csg.solids().iter().cloned().reduce(|a, b| a ^ b).unwrap();
    assert_volume(&csg, &odd, 72.0);
}

fn regions_of_different_arrangements_do_not_mix<B: Backend>() {
    let [one, other] = [1., 2.].map(|size| csg::<B>(&[Polygons::cube(0., size)]));
    let (a, b) = (&one.solids()[0], &other.solids()[0]);
    assert!(
        one.volume(b).is_err() && one.surface(&(a + b)).is_err() && other.cells(&(a + b)).is_err()
    );
}

fn the_work_can_be_cancelled<B: Backend>() {
    let cube = Polygons::cube(0., 1.).complex::<B>();
    let outcome = with_progress(|_| ControlFlow::Break(()), || Csg::new(&[&cube]));
    assert!(matches!(outcome, Err(Error::Cancelled)));
}
