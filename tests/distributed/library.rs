//! The distributed complex, cell by cell against the complex of one process.

use std::collections::BTreeSet;
use std::path::Path;

use fastrand::Rng;
use topoblas::distributed::{DistributedComplex, Ranks, Share};
use topoblas::graph::{CliqueOptions, Graph};
use topoblas::io::{self, WriteOptions};
use topoblas::{
    Backend, CellSet, Complex, Error, ErrorKind, GraphBlas, Native, Points, Report, ReportOptions,
    Shape, Sparse,
};

use crate::launch::on_ranks;
use crate::meshes::{Mesh, meshes};

macro_rules! on_ranks_and_backends {
    ($($name:ident on $sizes:expr),* $(,)?) => {
        mod on_ranks {
            use super::*;
            $(#[test] fn $name() {
                on_ranks(concat!("library::on_ranks::", stringify!($name)), &$sizes, |ranks| {
                    super::$name::<GraphBlas>(ranks);
                    // Messages of many rounds, cut in the middle of their items.
                    ranks.limit_messages(100).unwrap();
                    super::$name::<Native>(ranks);
                });
            })*
        }
    };
}

on_ranks_and_backends!(
    the_complex_and_its_report_are_those_of_one_process on [1, 2, 5],
    rare_defects_are_reported_as_by_one_process on [2, 3],
    the_suggested_weld_is_that_of_one_process on [3],
    chains_and_halos_agree_with_the_whole on [3],
    welding_agrees_for_any_tolerance on [1, 3],
    cliques_agree_and_are_balanced on [4],
    the_boundary_faces_outward on [3],
    shuffled_cells_are_balanced_and_get_short_seams on [4],
    any_complex_is_scattered_and_gathered on [3],
    any_mesh_is_written_as_by_one_process on [3],
    an_error_on_one_rank_reaches_all on [3],
    a_limit_or_a_panic_keeps_its_kind on [3],
);

fn serial_numbers<B: Backend>(part: &DistributedComplex<B>) -> Vec<Vec<usize>> {
    let of =
        |p| part.serial_numbers(p).unwrap().into_iter().map(|number| number as usize).collect();
    (0..=part.dimension()).map(of).collect()
}

/// Every cell of `part` has the boundary and the point of the cell of `whole` that `numbers` names.
fn assert_part_of<B: Backend>(part: &Complex<B>, numbers: &[Vec<usize>], whole: &Complex<B>) {
    for p in 1..=part.dimension() {
        let ours = part.coboundary(p - 1);
        let theirs = whole.coboundary(p - 1);
        for (cell, &number) in numbers[p].iter().enumerate() {
            let row: BTreeSet<_> = ours
                .row(cell)
                .unwrap()
                .map(|(facet, sign)| (numbers[p - 1][facet], sign))
                .collect();
            assert_eq!(
                row,
                theirs.row(number).unwrap().collect(),
                "cell {number} of dimension {p}"
            );
        }
    }
    for (vertex, &number) in numbers[0].iter().enumerate() {
        assert_eq!(
            part.points().map(|points| &points[vertex]),
            whole.points().map(|points| &points[number])
        );
    }
}

fn assert_same<B: Backend>(ranks: &Ranks, part: &DistributedComplex<B>, whole: &Complex<B>) {
    assert_eq!(part.counts(), Vec::from_iter(whole.counts().into_iter().map(|count| count as u64)));
    assert_part_of(part.local(), &serial_numbers(part), whole);
    for p in 0..=part.dimension() {
        let is_ours =
            |&cell: &usize| part.owner(p, part.number(p, cell).unwrap()) == Some(ranks.rank());
        assert!((0..part.local().count(p)).filter(is_ours).eq(part.owned(p)));
    }
}

fn the_complex_and_its_report_are_those_of_one_process<B: Backend>(ranks: &Ranks) {
    for mesh in meshes(&mut Rng::with_seed(1)) {
        let whole = mesh.complex::<B>();
        let part = mesh.distributed::<B>(ranks);
        assert_same(ranks, &part, &whole);
        assert_same(
            ranks,
            &mesh.share(ranks).balance().unwrap().build_in(B::default()).unwrap(),
            &whole,
        );
        assert!(part.is_valid().unwrap());
        assert_eq!(part.components().unwrap() as usize, whole.components().unwrap().count);
        let ours = part.facets().unwrap();
        let theirs = whole.facets().unwrap();
        assert_eq!(
            [ours.boundary, ours.nonmanifold],
            [theirs.boundary.len() as u64, theirs.nonmanifold.len() as u64]
        );
        assert_eq!(
            part.homology().unwrap(),
            (ranks.rank() == 0).then(|| whole.homology().unwrap())
        );
        assert_eq!(part.is_manifold().unwrap(), whole.is_manifold().unwrap());
        assert_eq!(part.is_orientable().unwrap(), whole.is_orientable().unwrap());
        assert_same_report(ranks, &part, &whole);
    }
}

/// The same keys and the same lines, but for the ring of cells that shows a complex to be one-sided.
fn assert_same_report<B: Backend>(
    ranks: &Ranks,
    part: &DistributedComplex<B>,
    whole: &Complex<B>,
) -> Report {
    let ours = part.report_with(&ReportOptions::new()).unwrap();
    let theirs = whole.report().unwrap();
    if ranks.rank() == 0 {
        assert_eq!(ours.to_json(), theirs.to_json());
        let mut lines = theirs.lines();
        lines
            .iter_mut()
            .filter(|line| line.text.starts_with("no: a ring"))
            .for_each(|line| line.text = "no".into());
        assert_eq!(ours.lines(), lines);
    }
    theirs
}

fn rare_defects_are_reported_as_by_one_process<B: Backend>(ranks: &Ranks) {
    let rng = &mut Rng::with_seed(8);
    // The cone on a torus has no defect but a handle in the link of its apex.
    let torus = (0..7).flat_map(|i| [[i, i + 1, i + 3], [i, i + 2, i + 3]]);
    let cone =
        Mesh::of(8, torus.map(|triangle| triangle.iter().map(|v| v % 7).chain([7]).collect()));
    // Two cones on circles, with one apex: a surface that is pinched, and has no rim at the pinch.
    let hourglass = Mesh::of(9, (0..8).map(|i| vec![8, i, i / 4 * 4 + (i + 1) % 4]));
    // Two tetrahedra with one edge, and two with one vertex in common: only the seams show it.
    let hinge = Mesh::of(6, [vec![0, 1, 2, 3], vec![0, 1, 4, 5]]);
    let bow_tie = Mesh::of(7, [vec![0, 1, 2, 3], vec![0, 4, 5, 6]]);
    let mut meshes = vec![
        hinge,
        bow_tie,
        cone.clone(),
        cone.shuffled(rng),
        hourglass.clone(),
        hourglass.shuffled(rng),
    ];
    for _ in 0..4 {
        let mut solid = Mesh::tetrahedra(2).shuffled(rng);
        solid.cells.truncate(rng.usize(10..47));
        solid.cells.push((Shape::Simplex(1), vec![0, 26]));
        meshes.push(solid);
    }
    for mesh in meshes {
        let report = assert_same_report(ranks, &mesh.distributed::<B>(ranks), &mesh.complex::<B>());
        assert_eq!(report.checks.unwrap().manifold, Some(false));
    }

    // A ring as one face with a hole, and a disc that fills the hole.
    let edges = (0..6).flat_map(|e| [(e, e, -1), (e, e / 3 * 3 + (e + 1) % 3, 1)]);
    let edges = Sparse::from_entries((6, 6), edges).unwrap();
    let entries =
        (0..6).map(|e| (0, e, if e < 3 { 1 } else { -1 })).chain((3..6).map(|e| (1, e, 1)));
    let points =
        Points::new(2, [-4.0, -2.0, 4.0, -2.0, 0.0, 4.0, -1.0, 0.0, 1.0, 0.0, 0.0, 1.0]).unwrap();
    let column = Complex::simplicial_grid_in(&[7], B::default()).unwrap();
    for (count, loops) in [(2, 0), (1, 1)] {
        let faces =
            Sparse::from_entries((count, 6), entries.clone().filter(|entry| entry.0 < count));
        let holed = Complex::from_coboundaries_in(
            &points,
            vec![edges.clone(), faces.unwrap()],
            B::default(),
        )
        .unwrap();
        // The product is a stack of solids with a tunnel each.
        for whole in [holed.product(&column).unwrap(), holed] {
            let part = DistributedComplex::scatter(ranks, Some(&whole)).unwrap();
            assert_eq!(
                assert_same_report(ranks, &part, &whole).betti().unwrap()[..3],
                [1, loops, 0]
            );
        }
    }
}

fn the_suggested_weld_is_that_of_one_process<B: Backend>(ranks: &Ranks) {
    let rng = &mut Rng::with_seed(9);
    // The long strip has more edges than are sampled, of very different lengths.
    let strip = Mesh::of(1500, (0..1498).map(|i| vec![i, i + 1, i + 2]));
    for (mesh, jitter) in [(Mesh::tetrahedra(2), 0.0), (Mesh::tetrahedra(2), 1e-4), (strip, 300.0)]
    {
        let soup = mesh.torn(rng, jitter).shuffled(rng);
        let report = assert_same_report(ranks, &soup.distributed::<B>(ranks), &soup.complex::<B>());
        assert!(report.suggested_weld.is_some());
    }
}

fn chains_and_halos_agree_with_the_whole<B: Backend>(ranks: &Ranks) {
    for mesh in meshes(&mut Rng::with_seed(2)) {
        let whole = mesh.complex::<B>();
        let part = mesh.distributed::<B>(ranks);
        let mut numbers = serial_numbers(&part);
        let owned = |p: usize| Vec::from_iter(part.owned(p).map(|cell| numbers[p][cell]));
        let share = |p: usize, values: &[f64]| {
            Vec::from_iter(owned(p).into_iter().map(|cell| values[cell]))
        };
        for p in 0..=whole.dimension() + 1 {
            let chain: Vec<f64> =
                (0..whole.count(p)).map(|cell| (cell * cell % 7) as f64 - 3.0).collect();
            let down = whole.boundary(p).mxv(&chain).unwrap();
            assert_eq!(
                part.boundary_of(p, &share(p, &chain)).unwrap(),
                if p == 0 { down } else { share(p - 1, &down) }
            );
            assert_eq!(
                part.coboundary_of(p, &share(p, &chain)).unwrap(),
                share(p + 1, &whole.coboundary(p).mxv(&chain).unwrap())
            );
        }

        let owned: Vec<_> = (0..=whole.dimension()).map(owned).collect();
        let mut cells: CellSet = numbers
            .iter()
            .enumerate()
            .flat_map(|(p, cells)| cells.iter().map(move |&cell| (p, cell)))
            .collect();
        for width in 0..4 {
            let halo = part.halo(width).unwrap();
            for (p, numbers) in numbers.iter_mut().enumerate() {
                let grown = halo.exchange(p, &owned[p]).unwrap();
                let local = part.local().count(p);
                assert_eq!(grown[..local], numbers[..local]);
                assert!((0..local).all(|cell| part.number(p, cell) == Some(halo.numbers(p)[cell])));
                assert_eq!(
                    CellSet::new(p, grown.iter().copied()).cells(p),
                    cells.cells(p),
                    "width {width}"
                );
                assert_eq!(grown.len(), cells.cells(p).len());
                *numbers = grown;
            }
            assert_part_of(halo.complex(), &numbers, &whole);
            cells = whole.closure(&whole.neighbourhood(&cells).unwrap()).unwrap();
        }
    }
}

fn welding_agrees_for_any_tolerance<B: Backend>(ranks: &Ranks) {
    let mut rng = Rng::with_seed(3);
    // A chain of near points through many boxes of the grid, and so through all ranks.
    let mut chain = Mesh::of(400, (0..200).map(|i| vec![i, 399 - i]));
    chain.points = (0..400).map(|i| [f64::from(i + i / 250) * 0.6, 0.0, 0.0]).collect();
    for mesh in meshes(&mut rng).into_iter().chain([chain]) {
        for (jitter, eps) in [(0.0, 0.0), (1e-4, 1e-3), (0.5, 0.65)] {
            let soup = mesh
                .clone()
                .torn(&mut rng, jitter * f64::from(mesh.points.len() != 400))
                .shuffled(&mut rng);
            let part = soup.distributed::<B>(ranks).settle_order().unwrap();
            let (Ok(whole), ours) = (soup.complex::<B>().weld(eps), part.weld(eps)) else {
                assert!(part.weld(eps).unwrap_err().to_string().contains("would wrap it"));
                continue;
            };
            let ours = ours.unwrap();
            assert_same(ranks, &ours.complex, &whole.complex);
            assert_eq!(
                (&ours.merged, &ours.dropped, ours.widest),
                (&whole.merged, &whole.dropped, whole.widest)
            );
            assert_eq!(ours.warnings.len(), whole.warnings.len());
            let new = serial_numbers(&ours.complex);
            for (p, old) in serial_numbers(&part).into_iter().enumerate() {
                let image = |cell| ours.map.get(p, cell).map(|(cell, sign)| (new[p][cell], sign));
                assert!(
                    old.into_iter()
                        .enumerate()
                        .all(|(cell, number)| image(cell) == whole.map.get(p, number))
                );
            }
        }
    }
}

/// No rank holds more than this many times its share of the p-cells.
fn assert_balanced<B: Backend>(
    ranks: &Ranks,
    part: &DistributedComplex<B>,
    p: usize,
    held: usize,
    times: f64,
) {
    let mean = part.counts()[p] as f64 / ranks.size() as f64;
    assert!(held as f64 <= times * mean, "{held} cells of dimension {p}, and the mean is {mean}");
}

fn cliques_agree_and_are_balanced<B: Backend>(ranks: &Ranks) {
    let mut rng = Rng::with_seed(4);
    // A few vertices have most of the edges.
    let mut end = |vertices: usize| (vertices as f64 * rng.f64().powi(3)) as usize;
    for (vertices, edges, dimension) in
        [(3, 0, 2), (4, 3, 2), (12, 60, 1), (12, 150, 3), (10, 200, 20), (600, 5000, 2)]
    {
        let mesh = Mesh::of(vertices, (0..edges).map(|_| vec![end(vertices), end(vertices)]));
        let whole = Graph::from_complex(&mesh.complex::<B>())
            .unwrap()
            .cliques(dimension, &CliqueOptions::new())
            .unwrap();
        let part = mesh.distributed::<B>(ranks).cliques(dimension, &CliqueOptions::new()).unwrap();
        assert_same(ranks, &part, &whole);
        let counts = mesh.distributed::<B>(ranks).clique_counts(dimension, &CliqueOptions::new());
        assert_eq!(counts.unwrap(), whole.counts());
        if edges == 5000 {
            (0..=2).for_each(|p| assert_balanced(ranks, &part, p, part.owned(p).count(), 1.5));
            let refused =
                mesh.distributed::<B>(ranks).cliques(2, &CliqueOptions::new().max_cells(100));
            assert_eq!(refused.unwrap_err().kind(), ErrorKind::Limit);
        }
    }
}

fn the_boundary_faces_outward<B: Backend>(ranks: &Ranks) {
    let mut rng = Rng::with_seed(5);
    let mut far = Mesh::cubes(3, |place| place != [1, 1, 1]).shuffled(&mut rng);
    far.points.iter_mut().flatten().for_each(|x| *x = 1e9 - *x);
    for mesh in meshes(&mut rng).into_iter().take(9).chain([far]) {
        let whole = mesh.complex::<B>().boundary_complex().unwrap();
        let part = mesh.distributed::<B>(ranks).boundary_complex().unwrap();
        assert_eq!(part.coherent, whole.coherent);
        if whole.complex.dimension() == 1 && mesh.cells.len() > 1 {
            // The edge of the Möbius strip may run either way.
            assert_eq!(part.complex.counts(), [9, 9]);
        } else {
            assert_same(ranks, &part.complex, &whole.complex);
        }
    }
}

fn shuffled_cells_are_balanced_and_get_short_seams<B: Backend>(ranks: &Ranks) {
    let mesh = Mesh::tetrahedra(12).shuffled(&mut Rng::with_seed(6));
    let left = mesh.distributed::<B>(ranks);
    let moved = mesh.share(ranks).balance().unwrap().build_in(B::default()).unwrap();
    for p in 0..=3 {
        assert_balanced(ranks, &left, p, left.owned(p).count(), 1.15);
        assert_balanced(ranks, &moved, p, moved.local().count(p), 1.5);
    }
    assert!(left.local().count(1) > 2 * moved.local().count(1) * 9 / 10);

    let corners: Vec<u64> = (0..if ranks.rank() == 1 { 4000 } else { 0 }).collect();
    let spread = Share::uniform(ranks, Shape::Simplex(1), &corners)
        .unwrap()
        .balance()
        .unwrap()
        .build_in(B::default())
        .unwrap();
    assert_balanced(ranks, &spread, 1, spread.local().count(1), 1.05);
}

fn any_complex_is_scattered_and_gathered<B: Backend>(ranks: &Ranks) {
    // Two edges between two vertices, a loop, and three faces on the first two, of which one is not valid.
    let edges =
        Sparse::from_entries((3, 2), [(0, 0, -1), (0, 1, 1), (1, 0, -1), (1, 1, 1)]).unwrap();
    let faces =
        Sparse::from_entries((3, 3), [(0, 0, 1), (0, 1, -1), (1, 0, 1), (1, 1, -1), (2, 0, 2)])
            .unwrap();
    let odd = Complex::from_coboundaries_in(2, vec![edges, faces], B::default()).unwrap();
    let part = DistributedComplex::scatter(ranks, Some(&odd)).unwrap();
    assert_same(ranks, &part, &odd);
    assert!(!part.is_valid().unwrap());
    assert!(part.homology().unwrap_err().to_string().contains("not a cycle"));
    assert_same_report(ranks, &part, &odd);

    let meshes = meshes(&mut Rng::with_seed(7));
    for pair in meshes.chunks(2) {
        let wholes: Vec<Complex<B>> = pair.iter().map(Mesh::complex).collect();
        let parts = vec![
            DistributedComplex::scatter(ranks, Some(&wholes[0])).unwrap(),
            pair[1].distributed(ranks).settle_order().unwrap(),
        ];
        let both = DistributedComplex::side_by_side(ranks, parts).unwrap();
        assert_same(ranks, &both, &Complex::disjoint_union(&wholes).unwrap().0);
        if let Some(gathered) = both.gather().unwrap() {
            let numbers = |p| {
                (0..both.local().count(p))
                    .map(|cell| both.number(p, cell).unwrap() as usize)
                    .collect()
            };
            assert_part_of(
                both.local(),
                &Vec::from_iter((0..=both.dimension()).map(numbers)),
                &gathered,
            );
            assert_eq!(
                Vec::from_iter(gathered.counts().into_iter().map(|count| count as u64)),
                both.counts()
            );
        }
    }
}

fn any_mesh_is_written_as_by_one_process<B: Backend>(ranks: &Ranks) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("written-by-ranks");
    std::fs::create_dir_all(&folder).unwrap();
    let mut coincident = Mesh::mobius_strip();
    coincident.points[8] = coincident.points[0];
    let mixed = Mesh::of(8, [vec![0, 1, 2], vec![2, 3], vec![4, 3], vec![4, 5, 6]]);
    let summary = |path: &Path| {
        let complex = io::read(path).unwrap().into_complex();
        let points = complex.points().unwrap().iter().map(|point| format!("{point:?}"));
        (complex.counts(), complex.homology().unwrap(), BTreeSet::from_iter(points))
    };
    for mesh in [Mesh::tetrahedra(2), Mesh::of(3, [vec![2, 1, 0]]), coincident, mixed] {
        let part = mesh.distributed::<B>(ranks);
        for extension in ["obj", "off", "ply", "stl", "vtk"] {
            let together = folder.join("together").with_extension(extension);
            let ours = part.write(&together, &WriteOptions::new());
            if ranks.rank() == 0 {
                let alone = folder.join("alone").with_extension(extension);
                let theirs = io::write(&alone, &mesh.complex::<B>());
                assert!(ours.is_err() || summary(&together) == summary(&alone), "{extension}");
                let [ours, theirs] = [ours, theirs]
                    .map(|result| result.map_err(|error| error.without_path().to_string()));
                assert_eq!(ours, theirs);
            }
        }
    }
}

fn an_error_on_one_rank_reaches_all<B: Backend>(ranks: &Ranks) {
    let rank = ranks.rank() as u64;
    let odd = ranks.rank() == 1;
    let edge = || Share::uniform(ranks, Shape::Simplex(1), &[rank, rank + 1]).unwrap();
    let says = |error: Error, text: &str| assert!(error.to_string().contains(text), "{error}");
    says(
        Share::uniform(ranks, Shape::Simplex(1), &[0, 1, 2][usize::from(!odd)..]).unwrap_err(),
        "has 2 corners",
    );
    let axes = if odd { 2 } else { 1 };
    says(
        edge().with_points(Points::new(axes, vec![0.0; 2 * axes]).unwrap()).unwrap_err(),
        "rank 1 has points of dimension 2",
    );
    let far = Points::new(1, [0.0, 1.0].map(|k| if rank as f64 + k == 3.0 { f64::NAN } else { k }))
        .unwrap();
    let path = edge().with_points(far).unwrap().build_in(B::default()).unwrap();
    says(path.weld(0.1).unwrap_err(), "vertex 3: its coordinates [NaN] are not finite");
    says(
        path.boundary_of(1, &vec![1.0; 1 + usize::from(odd)]).unwrap_err(),
        "rank 1 gave 2 values, but owns 1",
    );
    let outside = || if odd { Err(Error::invalid("no luck")) } else { path.components() };
    says(ranks.together(outside).unwrap_err(), "no luck");
    assert_eq!(path.components().unwrap(), 1);
}

fn a_limit_or_a_panic_keeps_its_kind<B: Backend>(ranks: &Ranks) {
    let rank = ranks.rank() as u64;
    let edge = Share::uniform(ranks, Shape::Simplex(1), &[rank, rank + 1]).unwrap();
    let path = edge.build_in(B::default()).unwrap();
    let fails_with = |fault: fn() -> Error| {
        let work = || if rank == 1 { Err(fault()) } else { path.components() };
        ranks.together(work).unwrap_err()
    };
    let limit = fails_with(|| Error::Limit("too many".into()).in_file("a.vtk"));
    assert_eq!((limit.kind(), limit.to_string()), (ErrorKind::Limit, "a.vtk: too many".into()));
    assert_eq!(fails_with(|| Error::invalid("cancelled")).kind(), ErrorKind::Invalid);
    assert_eq!(fails_with(|| Error::OutOfMemory).kind(), ErrorKind::OutOfMemory);
    let panic = fails_with(|| panic!("no luck"));
    assert_eq!(panic.kind(), ErrorKind::Internal);
    assert_eq!(panic.to_string(), "rank 1 panicked: no luck");
    assert_eq!(path.components().unwrap(), 1);
}
