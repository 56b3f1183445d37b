//! Random solids and polygons in space, against slow twins and identities.

use std::collections::HashSet;

use fastrand::Rng;
use topoblas::arrangement::{ArrangeOptions, Arrangement, Csg};
use topoblas::{Backend, Complex};

use crate::checks::*;
use crate::shapes::*;

crate::support::on_both_backends!(
    lattice_boxes_agree_with_counting_voxels,
    lattice_boxes_turned_together_agree_up_to_rounding,
    lattice_rectangles_enclose_what_flooding_finds,
    turned_boxes_agree_with_clipping,
    lattice_tetrahedra_agree_with_clipping,
    barely_different_solids_agree_with_clipping,
    bent_boxes_keep_their_volumes,
    any_polygons_are_covered_by_their_pieces,
);

const SIZE: u32 = 4;

/// The middles of the unit cubes in and just round the lattice.
fn voxels() -> impl Iterator<Item = Xyz> + Clone {
    let n = SIZE + 2;
    (0..n * n * n).map(move |k| [k % n, k / n % n, k / n / n].map(|i| f64::from(i) - 0.5))
}

fn holds([low, high]: &[Xyz; 2], point: Xyz) -> bool {
    (0..3).all(|i| low[i] <= point[i] && point[i] <= high[i])
}

/// The sorted sizes of the bounded sets of voxels that `rectangles` wall off from each other.
fn flood(rectangles: &[[Xyz; 2]]) -> Vec<f64> {
    let key = |point: Xyz| point.map(f64::to_bits);
    let mut dry: HashSet<_> = voxels().map(key).collect();
    let mut sizes = Vec::new();
    for start in voxels() {
        let (mut pending, mut size) = (vec![start], 0.0);
        while let Some(voxel) = pending.pop() {
            if !dry.remove(&key(voxel)) {
                continue;
            }
            size += 1.0;
            for (axis, step) in (0..3).flat_map(|axis| [(axis, -0.5), (axis, 0.5)]) {
                let moved =
                    |by: f64| [0, 1, 2].map(|i| voxel[i] + if i == axis { by } else { 0.0 });
                if !rectangles.iter().any(|wall| holds(wall, moved(step))) {
                    pending.push(moved(2.0 * step));
                }
            }
        }
        sizes.extend((size > 0.0).then_some(size));
    }
    sizes.remove(0);
    sizes.sort_by(f64::total_cmp);
    sizes
}

fn assert_atoms<B: Backend>(arrangement: &Arrangement<B>, faces: &[Polygons]) {
    let extent = |outline: Vec<Xyz>| {
        [f64::min, f64::max].map(|pick| [0, 1, 2].map(|i| pick(outline[0][i], outline[2][i])))
    };
    let expected = flood(&Vec::from_iter(faces.iter().flat_map(Polygons::outlines).map(extent)));
    let mut volumes = arrangement.volumes().to_vec();
    volumes.sort_by(f64::total_cmp);
    assert_eq!(volumes.len(), expected.len());
    volumes.into_iter().zip(expected).for_each(|(found, expected)| assert_near(found, expected));
}

fn lattice_boxes(rng: &mut Rng) -> (Vec<[Xyz; 2]>, Vec<Polygons>) {
    let boxes: Vec<_> = (0..rng.usize(3..6)).map(|_| lattice_box(rng, SIZE)).collect();
    let solids = boxes.iter().map(|&[low, high]| Polygons::cuboid(low, high)).collect();
    (boxes, solids)
}

fn assert_voxel_counts<B: Backend>(csg: &Csg<B>, boxes: &[[Xyz; 2]]) {
    let count = |test: fn([bool; 3]) -> bool| {
        voxels().filter(|&voxel| test([0, 1, 2].map(|i| holds(&boxes[i], voxel)))).count() as f64
    };
    let [a, b, c, ..] = csg.solids() else { panic!("three solids") };
    assert_volume(csg, &(a + b + c), count(|[a, b, c]| a | b | c));
    assert_volume(csg, &((a - b) ^ c), count(|[a, b, c]| (a & !b) ^ c));
    assert_volume(csg, &(!(!a | !b) & !c), count(|[a, b, c]| a & b & !c));
}

/// Neither the order of the inputs nor how their polygons are written changes anything.
fn assert_canonical<B: Backend>(arrangement: &Arrangement<B>, inputs: &[Polygons], rng: &mut Rng) {
    let mut others: Vec<_> = inputs.iter().map(|input| input.relabelled(rng)).collect();
    rng.shuffle(&mut others);
    assert!(arrange::<B>(&others).complex() == arrangement.complex());
}

fn all_mapped(solids: &[Polygons], matrix: Matrix) -> Vec<Polygons> {
    solids.iter().map(|solid| solid.clone().mapped(matrix)).collect()
}

fn lattice_boxes_agree_with_counting_voxels<B: Backend>() {
    for_seeds(8, |rng| {
        let (boxes, solids) = lattice_boxes(rng);
        let (upright, sheared) = (csg::<B>(&solids), csg::<B>(&all_mapped(&solids, SHEAR)));
        for csg in [&upright, &sheared] {
            assert_voxel_counts(csg, &boxes);
            assert_atoms(csg.arrangement(), &solids);
        }
        // The splits differ, and must leave no trace.
        let complex = upright.arrangement().complex();
        assert_eq!(complex.counts(), sheared.arrangement().complex().counts());
        assert!(complex.points().unwrap().coordinates().iter().all(|x| x.fract() == 0.0));
        assert_canonical(upright.arrangement(), &solids, rng);
        assert!(Arrangement::wrap(complex).unwrap().complex().counts() == complex.counts());
    });
}

fn lattice_boxes_turned_together_agree_up_to_rounding<B: Backend>() {
    for_seeds(5, |rng| {
        let (boxes, solids) = lattice_boxes(rng);
        let solids = all_mapped(&solids, rotation(rng));
        let csg = csg::<B>(&solids);
        assert_voxel_counts(&csg, &boxes);
        assert_canonical(csg.arrangement(), &solids, rng);
    });
}

fn lattice_rectangles_enclose_what_flooding_finds<B: Backend>() {
    for_seeds(6, |rng| {
        let mut faces = Polygons::default();
        for _ in 0..7 {
            let [low, high] = lattice_box(rng, SIZE);
            let mut solid = Polygons::cuboid(low, high);
            solid.faces.retain(|_| rng.u8(..6) != 0);
            faces = faces.and(solid);
        }
        assert_atoms(&arrange::<B>(&[faces.clone().mapped(SHEAR)]), &[faces]);
    });
}

/// The volume common to convex solids, by clipping the first with each plane of the others.
fn common_volume(solids: &[&Polygons]) -> f64 {
    let mut outlines: Vec<Vec<Xyz>> = solids[0].outlines().collect();
    for plane in solids[1..].iter().flat_map(|solid| solid.outlines()) {
        let normal = cross(minus(plane[1], plane[0]), minus(plane[2], plane[0]));
        let height = |point: Xyz| dot(normal, minus(point, plane[0]));
        // The lid is a fan of triangles over the edges that clipping makes.
        let (mut lid, mut apex) = (Vec::new(), None);
        for outline in &mut outlines {
            let (mut kept, mut cuts) = (Vec::new(), Vec::new());
            for (i, &p) in outline.iter().enumerate() {
                let q = outline[(i + 1) % outline.len()];
                kept.extend((height(p) <= 0.0).then_some(p));
                if (height(p) <= 0.0) != (height(q) <= 0.0) {
                    let (p, q) = if height(p) <= 0.0 { (p, q) } else { (q, p) };
                    let t = height(p) / (height(p) - height(q));
                    cuts.extend((q != outline[i]).then_some(kept.len()));
                    kept.push([0, 1, 2].map(|k| p[k] + t * (q[k] - p[k])));
                }
            }
            for exit in cuts {
                let apex = *apex.get_or_insert(kept[exit]);
                lid.push(vec![apex, kept[(exit + 1) % kept.len()], kept[exit]]);
            }
            *outline = kept;
        }
        outlines.extend(lid);
    }
    outlines.iter().map(|outline| Polygons::polygon(outline).volume()).sum()
}

fn assert_agrees_with_clipping<B: Backend>(solids: &[Polygons; 3], rng: &mut Rng) {
    let csg = csg::<B>(solids);
    let (mut union, regions) = (0.0, csg.solids());
    for subset in 1..8_u32 {
        let members = (0..3).filter(|i| subset >> i & 1 == 1);
        let expected = common_volume(&Vec::from_iter(members.clone().map(|i| &solids[i])));
        let common = members.map(|i| regions[i].clone()).reduce(|a, b| a * b).unwrap();
        assert_volume(&csg, &common, expected);
        union += if subset.count_ones() % 2 == 1 { expected } else { -expected };
    }
    // Inclusion and exclusion.
    assert_volume(&csg, &(&regions[0] + &regions[1] + &regions[2]), union);
    assert_canonical(csg.arrangement(), solids, rng);
}

fn turned_box(rng: &mut Rng) -> Polygons {
    let [low, high] = [-0.9, 0.2].map(|least| [(); 3].map(|()| least + rng.f64()));
    Polygons::cuboid(low, high).mapped(rotation(rng))
}

fn turned_boxes_agree_with_clipping<B: Backend>() {
    for_seeds(6, |rng| {
        let solids = [(); 3].map(|()| turned_box(rng));
        assert_agrees_with_clipping::<B>(&solids, rng);
        // In general position, a vertex is a corner of a box or where more than three edges meet.
        let arrangement = arrange::<B>(&solids);
        let edges = arrangement.complex().boundary(1);
        let degrees = (0..edges.shape().0).map(|vertex| edges.row(vertex).unwrap().len());
        assert_eq!(degrees.filter(|&degree| degree < 4).count(), 24);
    });
}

fn lattice_tetrahedra_agree_with_clipping<B: Backend>() {
    for_seeds(20, |rng| {
        let size = rng.u32(1..5);
        let solids = [(); 3].map(|()| Polygons::lattice_tetrahedron(rng, size));
        assert_agrees_with_clipping::<B>(&solids, rng);
    });
}

fn barely_different_solids_agree_with_clipping<B: Backend>() {
    for_seeds(3, |rng| {
        let solid =
            if rng.bool() { turned_box(rng) } else { Polygons::lattice_tetrahedron(rng, 2) };
        let reach = 10_f64.powi(-rng.i32(12..19));
        let mut shake = |point: Xyz| point.map(|x| x + reach * f64::from(rng.i8(-1..=1)));
        let solids = [(); 3].map(|()| solid.clone().moved(&mut shake));
        assert_agrees_with_clipping::<B>(&solids, rng);
    });
}

fn bent_boxes_keep_their_volumes<B: Backend>() {
    for_seeds(4, |rng| {
        let (_, solids) = lattice_boxes(rng);
        let mut bend = |point: Xyz| point.map(|x| x + f64::from(rng.i8(-1..=1)) / 8.0);
        let solids: Vec<_> = solids.into_iter().map(|solid| solid.moved(&mut bend)).collect();
        let joined = csg::<B>(&solids);
        assert_canonical(joined.arrangement(), &solids, rng);
        let inputs: Vec<Complex<B>> = solids.iter().map(Polygons::complex).collect();
        let options = ArrangeOptions::new().keep_splits(true);
        let split = Csg::with_options(&Vec::from_iter(&inputs), &options).unwrap();
        assert_sound(split.arrangement());
        for (i, solid) in solids.iter().enumerate() {
            let alone = csg::<B>(std::slice::from_ref(solid));
            assert_eq!(alone.arrangement().complex().counts(), [8, 12, 6, 1]);
            let volume = alone.arrangement().volumes()[0];
            assert_near(joined.volume(&joined.solids()[i]).unwrap(), volume);
            assert_volume(&split, &split.solids()[i], volume);
        }
    });
}

/// The polygons may be bent, cross themselves, or have no area.
fn any_polygons_are_covered_by_their_pieces<B: Backend>() {
    for_seeds(10, |rng| {
        let mut polygon = |corners| Polygons::polygon(&lattice_points(rng, 2, corners));
        let inputs = [3, 3, 3, 3, 4, 4, 5, 7].map(&mut polygon);
        assert_canonical(&arrange::<B>(&inputs), &inputs, rng);

        let complexes: Vec<Complex<B>> = inputs.iter().map(Polygons::complex).collect();
        let options = ArrangeOptions::new().keep_splits(true);
        let arrangement = Arrangement::with_options(&Vec::from_iter(&complexes), &options).unwrap();
        assert_sound(&arrangement);
        let mut missing: Vec<Xyz> = complexes.iter().map(|c| vector_areas(c)[0].1).collect();
        for (face, (_, area)) in vector_areas(arrangement.complex()).into_iter().enumerate() {
            for source in arrangement.sources(face) {
                let part = area.map(|x| x * f64::from(source.sign));
                missing[source.input] = minus(missing[source.input], part);
            }
        }
        missing.as_flattened().iter().for_each(|&x| assert_near(x, 0.0));
    });
}
