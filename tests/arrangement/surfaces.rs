//! Exact chains of operations, and the surfaces that are rounded from them.

use std::collections::HashMap;
use std::f64::consts::TAU;

use topoblas::arrangement::{ArrangeOptions, Formula, Plane, Solid, Surface, SurfaceOptions};
use topoblas::{Backend, Complex, Native};

use crate::checks::*;
use crate::shapes::*;

fn solid(polygons: &Polygons) -> Solid {
    Solid::new(&polygons.complex::<Native>()).unwrap()
}

/// By trying all pairs: each edge has as many triangles one way as the other, no triangle is flat,
/// and no vertex lies on another or on an edge. Gives the most triangles at one edge.
#[track_caller]
pub fn assert_watertight<B: Backend>(complex: &Complex<B>, round: fn(f64) -> f64) -> usize {
    let points = complex.points().into_iter().flat_map(|points| points.iter());
    let points = Vec::from_iter(points.map(|point| Xyz::try_from(point).unwrap().map(round)));
    let mut uses: HashMap<[usize; 2], usize> = HashMap::new();
    for face in 0..complex.count(2) {
        let [[a, b, c]] = complex.face_triangles(face).unwrap()[..] else { panic!("a polygon") };
        [[a, b], [b, c], [c, a]].into_iter().for_each(|edge| *uses.entry(edge).or_default() += 1);
    }
    for (&[a, b], count) in &uses {
        assert_eq!(uses.get(&[b, a]), Some(count), "an edge is open");
        let along = minus(points[b], points[a]);
        for other in (0..points.len()).filter(|&other| other != a && other != b) {
            let offset = minus(points[other], points[a]);
            let share = (dot(offset, along) / dot(along, along)).clamp(0.0, 1.0);
            let aside = minus(offset, along.map(|x| share * x));
            assert!(dot(aside, aside) > 1e-31, "vertex {other} lies on the edge {a} {b}");
        }
    }
    2 * uses.into_values().max().unwrap_or(0)
}

#[track_caller]
fn assert_bounds(surface: &Surface, volume: f64, tolerance: f64) {
    let complex = surface.complex_in(Native).unwrap();
    let touches = assert_watertight(&complex, |x| x) > 2;
    assert_eq!(surface.warnings().len(), usize::from(touches), "{:?}", surface.warnings());
    assert!((enclosed(&complex) - volume).abs() < tolerance, "{} {volume}", enclosed(&complex));
}

#[test]
fn trees_and_chains_agree_with_the_atoms_of_one_arrangement() {
    for_seeds(12, |rng| {
        let turn = [SHEAR, rotation(rng)][rng.usize(..2)];
        let shapes = [(); 4].map(|()| {
            let [low, high] = lattice_box(rng, 3);
            let tetrahedron = Polygons::lattice_tetrahedron(rng, 3);
            if rng.bool() { Polygons::cuboid(low, high) } else { tetrahedron }.mapped(turn)
        });
        let text =
            ["a..", "a - b - c - d", "(a + b) * !c ^ d", "a * b + c - d + a"][rng.usize(..4)];
        let formula = Formula::parse(text, 4).unwrap();
        let atoms = csg::<Native>(&shapes);
        let volume = atoms.volume(&atoms.evaluate(&formula).unwrap()).unwrap();
        let solids = shapes.each_ref().map(solid);
        let result = Solid::evaluate(&formula, &solids).unwrap();
        assert_near(result.volume().unwrap(), volume);
        let surface = result.surface().unwrap();
        assert_bounds(&surface, volume, 1e-9);
        assert_bounds(&surface.to_single_precision().unwrap(), volume, 1e-4);
        let polygons = result.surface_with(&SurfaceOptions::new().polygons(true)).unwrap();
        assert_near(enclosed(&polygons.complex_in(Native).unwrap()), volume);
    });
}

#[test]
fn nothing_is_rounded_between_operations() {
    for_seeds(2, |rng| {
        let [a, b, c] = [(); 3].map(|()| solid(&Polygons::cube(-1., 1.).mapped(rotation(rng))));
        let whole = a.union(&b).unwrap();
        let parts = [whole.difference(&c).unwrap(), whole.intersection(&c).unwrap()];
        let again = parts[0].union(&parts[1]).unwrap();
        assert_eq!(again.symmetric_difference(&whole).unwrap().volume().unwrap(), 0.0);
    });
}

#[test]
fn faces_merge_in_a_plane_and_keep_their_sources() {
    let right = solid(&Polygons::cuboid([1., 0., 0.], [3., 1., 1.]));
    let both = solid(&Polygons::cube(0., 1.)).union(&right).unwrap();
    let options = SurfaceOptions::new().polygons(true);
    let apart = both.surface_with(&options).unwrap();
    let mut sources =
        Vec::from_iter(apart.sources().flatten().map(|it| (it.input, it.cell, it.sign)));
    sources.sort_unstable();
    let expected = [[0, 1, 2, 3, 4], [0, 1, 2, 3, 5]].into_iter().enumerate();
    let expected = expected.flat_map(|(input, cells)| cells.map(|cell| (input, cell, 1)));
    assert_eq!(sources, Vec::from_iter(expected));
    let merged = both.surface_with(&options.merge_inputs(true)).unwrap();
    assert_eq!(merged.complex().unwrap().counts(), [8, 12, 6]);
}

/// Rounded between the steps, flush faces differ by 10⁻⁷, and cross in needles with doubled tips.
#[test]
fn flush_cuts_of_a_solid_in_single_precision_leave_no_flaw() {
    for_seeds(6, |rng| {
        let turn = rotation(rng);
        let mut block = solid(&Polygons::cube(0., 8.).triangulated().mapped(turn));
        for _ in 0..8 {
            let [low, high] = lattice_box(rng, 8);
            let tool = solid(&Polygons::cuboid(low, high).triangulated().mapped(turn));
            let result = block.difference(&tool).unwrap();
            let surface = result.surface().unwrap();
            let single = surface.to_single_precision().unwrap();
            for warning in surface.warnings().iter().chain(&single.warnings()) {
                assert!(!warning.contains("degenerate"), "{warning}");
            }
            let complex = single.complex_in(Native).unwrap();
            assert_watertight(&complex, |x| x);
            assert!((enclosed(&complex) - result.volume().unwrap()).abs() < 1e-3);
            block = Solid::new(&complex).unwrap();
        }
    });
}

#[test]
fn points_that_are_not_finite_are_refused() {
    for bad in [f64::NAN, f64::INFINITY] {
        let cube = Polygons::cube(0., 1.).moved(|[x, y, z]| [x, y, z * bad]).complex::<Native>();
        assert!(Solid::new(&cube).unwrap_err().to_string().contains("not finite"));
    }
}

#[test]
fn a_skin_thinner_than_the_last_place_is_no_lid() {
    let pocket = Polygons::cuboid([1., 1., 1.], [2., 2., 3_f64.next_down()]);
    let result = solid(&Polygons::cube(0., 3.)).difference(&solid(&pocket)).unwrap();
    let surface = result.surface().unwrap();
    assert_eq!(surface.complex().unwrap().counts(), [16, 42, 28]);
    assert_near(surface.area().unwrap(), 62.0);
}

#[test]
fn planes_cut_and_give_sections() {
    let drill = solid(&Polygons::cuboid([1., 1., -1.], [2., 2., 4.]));
    let tube = solid(&Polygons::cube(0., 3.)).difference(&drill).unwrap();
    let plane = |text: &str| text.parse::<Plane>().unwrap();
    let cases = [("z<1", 8.), ("z>1", 16.), ("3,3,3,1", 1. / 162.), ("x<1e300", 24.), ("x>9", 0.)];
    for (text, volume) in cases {
        let cut = tube.cut(plane(text)).unwrap();
        assert_near(cut.volume().unwrap(), volume);
        assert_bounds(&cut.surface().unwrap(), volume, 1e-9);
    }
    for (text, area, parts) in [("z=0", 8., 1), ("z=3", 8., 1), ("x=1.5", 6., 2), ("y=7", 0., 0)] {
        let section = tube.section(plane(text)).unwrap();
        assert_near(section.area().unwrap(), area);
        assert_eq!(section.bodies().unwrap().len(), parts);
    }
    for text in ["w=1", "1,2,3", "0,0,0,1", "z=nan", ""] {
        assert!(text.parse::<Plane>().is_err(), "{text}");
    }
}

#[test]
fn bodies_keep_their_cavities_and_part_where_they_touch() {
    let hollow = Polygons::cube(0., 5.).and(Polygons::cube(1., 4.).reversed());
    let all = hollow.and(Polygons::cube(2., 3.)).and(Polygons::cuboid([5., 5., 0.], [6., 7., 5.]));
    let surface = solid(&all).surface().unwrap();
    assert!(surface.warnings()[0].contains("touches itself along 1 edge"));
    let bodies = surface.bodies().unwrap();
    assert_eq!(bodies.len(), 3);
    for (body, volume) in bodies.iter().zip([98., 1., 10.]) {
        assert_bounds(body, volume, 1e-9);
        assert!(body.warnings().is_empty());
    }
}

#[test]
fn holes_are_filled_and_counted() {
    let options = ArrangeOptions::new().fill_holes(true);
    for muddled in [false, true] {
        let mut open = Polygons::cube(0., 2.);
        open.faces.drain(..2);
        if muddled {
            open.faces[0].reverse();
        }
        let filled = Solid::with_options(&open.complex::<Native>(), &options).unwrap();
        let repairs = filled.repairs().next().unwrap();
        assert_eq!((repairs.holes, repairs.triangles, repairs.area), (2, 4, 8.0));
        assert_near(filled.volume().unwrap(), 8.0);
        assert_eq!(filled.surface().unwrap().sources().filter(Option::is_none).count(), 4);
    }
}

#[test]
fn double_sided_surfaces_are_solids_or_are_named() {
    let doubled = |polygons: Polygons| polygons.clone().and(polygons.reversed());
    let cube = solid(&doubled(Polygons::cube(0., 2.)));
    assert!(cube.repairs().next().unwrap().double_sided);
    assert_near(cube.volume().unwrap(), 8.0);

    let sheet = doubled(Polygons::polygon(&[[5., 0., 0.], [6., 0., 1.], [5., 1., 2.]]));
    let error = Solid::new(&sheet.complex::<Native>()).unwrap_err();
    assert!(error.to_string().contains("double-sided and not closed"), "{error}");
    let surface = solid(&Polygons::cube(0., 2.).and(sheet)).surface().unwrap();
    assert!(surface.warnings()[0].contains("double-sided faces"));
    assert_near(surface.volume().unwrap(), 8.0);
}

/// So many thin faces that the index of oriented boxes is used.
#[test]
fn a_fine_cone_is_cut_through_all_its_faces() {
    const SIDES: usize = 700;
    let rim = (0..SIDES).map(|k| TAU * k as f64 / SIDES as f64).map(|a| [a.cos(), a.sin(), 0.]);
    let fans = (0..SIDES).flat_map(|k| {
        let next = (k + 1) % SIDES;
        [vec![k, next, SIDES], vec![next, k, SIDES + 1]]
    });
    let points = rim.chain([[0., 0., 2.], [0.; 3]]).collect();
    let turn = rotation(&mut fastrand::Rng::with_seed(1));
    let cone = Polygons { points, faces: fans.collect() }.mapped(turn);
    let top = Polygons::cuboid([-2., -3., 1.], [2., 2., 3.]).mapped(turn);
    let stump = solid(&cone).difference(&solid(&top)).unwrap();
    assert_near(stump.volume().unwrap(), 0.875 * cone.volume());
    let surface = stump.surface().unwrap();
    assert!(surface.warnings().is_empty());
    assert_near(enclosed(&surface.complex_in(Native).unwrap()), 0.875 * cone.volume());
}
