//! Arrangements and CSG in the plane.

use std::collections::BTreeSet;

use topoblas::arrangement::{Arrangement, Csg, FillRule};
use topoblas::{Backend, Cells, Complex, Points, Shape};

use crate::checks::*;
use crate::shapes::*;

crate::support::on_both_backends!(
    lattice_segments_agree_with_fractions,
    islands_nest_and_dangling_edges_bound_nothing,
    overlapping_segments_know_their_sources,
    rectangles_agree_with_counting_squares,
    filled_polygons_are_solids_in_any_coordinate_plane,
    curves_must_close_but_may_disagree_in_direction,
);

fn arrange_segments<B: Backend>(ends: &[[[f64; 2]; 2]]) -> Arrangement<B> {
    let arrangement = Arrangement::new(&[&segments::<B>(ends)]).unwrap();
    assert_sound(&arrangement);
    arrangement
}

/// The numbers of vertices and edges, from all pairs. Small fractions that are equal round alike.
fn count_by_pairs(ends: &[[[f64; 2]; 2]]) -> [usize; 2] {
    let area = |a: [f64; 2], b: [f64; 2], c: [f64; 2]| {
        (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    };
    let proper = || ends.iter().filter(|ends| ends[0] != ends[1]);
    let (mut vertices, mut edges) = (BTreeSet::new(), BTreeSet::new());
    for &[a, b] in proper() {
        let mut stops = BTreeSet::new();
        for &[c, d] in proper() {
            let between = |p: &[f64; 2]| (0..2).all(|i| (p[i] - a[i]) * (p[i] - b[i]) <= 0.0);
            let mut found = Vec::from_iter([c, d].into_iter().filter(between));
            found.retain(|&p| area(a, b, p) == 0.0);
            let (s, t) = (area(c, d, a), area(c, d, b));
            if s != t && s * t <= 0.0 && area(a, b, c) * area(a, b, d) <= 0.0 {
                found.push([0, 1].map(|i| (s * b[i] - t * a[i]) / (s - t) + 0.0));
            }
            stops.extend(found.into_iter().map(|point| point.map(f64::to_bits)));
        }
        edges.extend(stops.iter().copied().zip(stops.iter().copied().skip(1)));
        vertices.extend(stops);
    }
    [vertices.len(), edges.len()]
}

fn lattice_segments_agree_with_fractions<B: Backend>() {
    for_seeds(30, |rng| {
        let (size, count) = (rng.u32(2..9), rng.usize(2..24));
        let mut end = |()| [(); 2].map(|()| rng.u32(0..=size).into());
        let ends: Vec<[[f64; 2]; 2]> = (0..count).map(|_| [(); 2].map(&mut end)).collect();
        let arrangement = arrange_segments::<B>(&ends);
        let complex = arrangement.complex();
        assert_eq!([complex.count(0), complex.count(1)], count_by_pairs(&ends));
        // Euler's formula, in which holes and dangling edges make no difference.
        assert_eq!(complex.euler(), complex.components().unwrap().count as i64);
    });
}

fn islands_nest_and_dangling_edges_bound_nothing<B: Backend>() {
    let mut ends = [rectangle([0., 0.], [20., 10.]), rectangle([12., 1.], [14., 2.])].concat();
    ends.extend((1..4).flat_map(|i| rectangle([i.into(); 2], [(10 - i).into(); 2])));
    ends.extend(rectangle([12.5, 4.], [13.5, 7.]));
    // A bridge to an island, a spur, and loose edges inside and outside.
    ends.extend([[[14., 2.], [20., 10.]], [[0., 0.], [0.5, 0.25]], [[4., 4.], [5., 6.]]]);
    ends.push([[-3., 0.], [-2., 5.]]);
    let arrangement = arrange_segments::<B>(&ends);
    assert_eq!(arrangement.complex().counts(), [29, 28, 6]);
    assert_eq!(arrangement.volumes(), [131., 28., 20., 16., 2., 3.]);
    assert_eq!(arrangement.complex().boundary(2).nnz(), 44);
    assert_eq!(arrangement.exterior().unwrap().len(), 4);
}

fn overlapping_segments_know_their_sources<B: Backend>() {
    let (a, b) = (segments::<B>(&[[[0., 0.], [2., 2.]]]), segments(&[[[3., 3.], [1., 1.]]]));
    let arrangement = Arrangement::new(&[&a, &b]).unwrap();
    let sources =
        |edge| Vec::from_iter(arrangement.sources(edge).map(|s| (s.input, s.cell, s.sign)));
    let expected = [vec![(0, 0, 1)], vec![(0, 0, 1), (1, 0, -1)], vec![(1, 0, -1)], vec![]];
    assert_eq!([0, 1, 2, 3].map(sources), expected);
}

fn rectangles_agree_with_counting_squares<B: Backend>() {
    for_seeds(20, |rng| {
        let boxes: Vec<_> = (0..8).map(|_| lattice_box(rng, 12)).collect();
        let shear = |[x, y]: [f64; 2]| [2.0 * x + y, x + y];
        let outline = |[low, high]: &[Xyz; 2]| {
            let sides = rectangle([low[0], low[1]], [high[0], high[1]]);
            segments::<B>(&Vec::from_iter(sides.into_iter().map(|side| side.map(shear))))
        };
        let outlines: Vec<_> = boxes.iter().map(outline).collect();
        let csg = Csg::new(&Vec::from_iter(&outlines)).unwrap();
        assert_sound(csg.arrangement());
        let squares = (0..144).map(|k| [k % 12, k / 12].map(|i| f64::from(i) + 0.5));
        let depth = |p: [f64; 2]| {
            boxes
                .iter()
                .filter(|[low, high]| (0..2).all(|i| low[i] < p[i] && p[i] < high[i]))
                .count()
        };
        let odd = csg.solids().iter().cloned().reduce(|a, b| a ^ b).unwrap();
        assert_near(
            csg.volume(&odd).unwrap(),
            squares.filter(|&p| depth(p) % 2 == 1).count() as f64,
        );
    });
}

fn filled_polygons_are_solids_in_any_coordinate_plane<B: Backend>() {
    for axis in 0..3 {
        let square = |low: f64, high: f64| {
            let corners = rectangle([low; 2], [high; 2]).into_iter().map(|[[x, y], _]| {
                let mut point = [7.0, x, y];
                point.rotate_right(axis);
                point
            });
            Polygons::polygon(&Vec::from_iter(corners))
        };
        let csg = csg::<B>(&[square(0., 3.).and(square(2., 4.).reversed()), square(0.5, 1.5)]);
        let [a, b] = csg.solids() else { panic!("two solids") };
        assert_eq!(csg.arrangement().dimension(), 2);
        assert_eq!(csg.volume(&(a - b)).unwrap(), 11.0);
        assert_eq!(csg.surface(&(a - b)).unwrap().counts(), [12, 12]);
        let cells = csg.cells(&(a - b)).unwrap();
        assert_eq!(vector_areas(&cells).iter().map(|face| face.1[axis]).sum::<f64>(), 11.0);
        assert!(cells.points().unwrap().iter().all(|point| point[axis] == 7.0));
    }
}

fn curves_must_close_but_may_disagree_in_direction<B: Backend>() {
    let curve = |ends: &[usize]| {
        let points = Points::new(2, [0., 0., 4., 0., 0., 3.]).unwrap();
        let cells = Cells::uniform(Shape::Simplex(1), ends).unwrap();
        Csg::new(&[&Complex::from_cells_in(points, &cells, B::default()).unwrap()])
    };
    let csg = curve(&[0, 1, 1, 2, 0, 2]).unwrap();
    assert_eq!(csg.fill_rules(), [FillRule::EvenOdd]);
    assert_eq!(csg.volume(&csg.solids()[0]).unwrap(), 6.0);
    let message = curve(&[0, 1, 1, 2]).unwrap_err().to_string();
    assert!(message.contains("2 loose ends, one at (0.0, 0.0)"), "{message}");
}
