//! The streamed boundary and summary against the built complex.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use approx::assert_relative_eq;
use fastrand::Rng;
use topoblas::image::{Frame, Image, Selection};
use topoblas::{Backend, Complex, Error, with_progress};

use crate::{enclosed, support};

support::on_both_backends!(
    streamed_results_equal_those_of_the_complex,
    manifold_on_every_block_of_eight
);

fn solid() -> Selection {
    Selection::at_least(1.0)
}

/// Noise of any density. Some rows end just before, at, or just after the end of a word.
fn noise(rng: &mut Rng) -> (Vec<bool>, Vec<usize>) {
    let wide = rng.usize(..4) == 0;
    let mut shape: Vec<usize> = (0..rng.choice([2, 3, 3, 3]).unwrap())
        .map(|_| rng.usize(1..if wide { 4 } else { 8 }))
        .collect();
    if wide {
        shape[0] = rng.choice([63, 64, 65, 128, 129]).unwrap();
    }
    let density = rng.choice([0.0, 0.05, 0.2, 0.5, 0.7, 0.85, 0.95, 1.0]).unwrap();
    ((0..shape.iter().product()).map(|_| rng.f64() < density).collect(), shape)
}

/// Oblique, and mirroring half of the time. It keeps a 2D image in the plane.
fn oblique(rng: &mut Rng, dimension: usize) -> Frame {
    let mut number =
        |n: usize, size: f64| if n < dimension { size * (rng.f64() - 0.5) } else { 0.0 };
    let origin = [0, 1, 2].map(|n| number(n, 10.0));
    let axes = [0, 1, 2].map(|axis| {
        [0, 1, 2].map(|n| {
            if n == axis { (2.0 + number(n, 1.0)).copysign(number(n, 1.0)) } else { number(n, 1.0) }
        })
    });
    Frame::new(origin, axes)
}

/// A chain of facets in a form that does not depend on their numbers: each by the bits of its
/// corners, with its coefficient for the orientation in which its least edge runs upward.
fn by_place<B: Backend>(
    complex: &Complex<B>,
    p: usize,
    terms: impl Iterator<Item = (usize, i64)>,
) -> BTreeMap<Vec<Vec<u64>>, i64> {
    let points = complex.points().unwrap();
    let place = |p, cell| {
        let bits = |v: usize| points[v].iter().map(|x| x.to_bits()).collect::<Vec<_>>();
        let mut corners: Vec<_> =
            complex.vertices(p, cell).unwrap().into_iter().map(bits).collect();
        corners.sort();
        corners
    };
    let sign = |mut cell| {
        let flag = (0..p).rev().map(|q| {
            let facets: Vec<_> = complex.coboundary(q).row(cell).unwrap().collect();
            let (least, sign) = facets.into_iter().min_by_key(|facet| place(q, facet.0)).unwrap();
            cell = least;
            i64::from(sign)
        });
        flag.product::<i64>()
    };
    terms.map(|(cell, coefficient)| (place(p, cell), coefficient * sign(cell))).collect()
}

fn streamed_results_equal_those_of_the_complex<B: Backend>() {
    let mut rng = Rng::with_seed(7);
    for case in 0..80 {
        let (voxels, shape) = noise(&mut rng);
        let (d, frame) = (shape.len(), oblique(&mut rng, shape.len()));
        let image = Image::new(&voxels, &shape)
            .unwrap()
            .with_frame(frame)
            .unwrap()
            .with_slab(rng.usize(1..9));
        let context = format!("case {case}: {image:?}");
        let complex = image.complex_in(&solid(), B::default()).unwrap();
        let summary = image.summary(&solid()).unwrap();
        let sizes = |counts: &[u64]| counts.iter().map(|&n| n as usize).collect::<Vec<_>>();

        assert_eq!(summary.voxels as usize, voxels.iter().filter(|&&v| v).count(), "{context}");
        assert_eq!(sizes(&summary.cells), complex.counts(), "{context}");
        assert_eq!(summary.euler, complex.euler(), "{context}");
        assert_eq!(summary.betti[0] as usize, complex.components().unwrap().count, "{context}");
        assert_eq!(
            summary.boundary_facets as usize,
            complex.facets().unwrap().boundary.len(),
            "{context}"
        );
        let homology = complex.homology().unwrap();
        assert_eq!(sizes(&summary.betti), homology.betti(), "{context}");
        assert_eq!(sizes(&summary.betti), homology.betti_modulo(2).unwrap(), "{context}");
        assert_eq!(Some(summary.manifold), complex.manifoldness().unwrap().manifold, "{context}");
        assert_eq!(complex.is_orientable().unwrap(), Some(true), "{context}");

        let mesh = image.boundary(&solid()).unwrap();
        let surface = Complex::from_cells_in(&mesh.0, &mesh.1, B::default()).unwrap();
        let reference = complex
            .boundary_of(&complex.chain(d, (0..complex.count(d)).map(|c| (c, 1i64))).unwrap())
            .unwrap();
        let streamed = by_place(&surface, d - 1, (0..mesh.1.len()).map(|facet| (facet, 1)));
        assert!(streamed == by_place(&complex, d - 1, reference.iter()), "{context}");
        let corners: std::collections::BTreeSet<_> = streamed.keys().flatten().collect();
        assert_eq!(
            corners.len(),
            mesh.0.len(),
            "the vertices are shared and all in use, {context}"
        );
        assert_relative_eq!(enclosed(&mesh), summary.volume, max_relative = 1e-9);
    }
}

/// Eight voxels show every way to meet at a vertex or an edge.
fn manifold_on_every_block_of_eight<B: Backend>() {
    for bits in 0..=u8::MAX {
        let voxels: [bool; 8] = std::array::from_fn(|n| bits >> n & 1 == 1);
        let image = Image::new(&voxels, &[2, 2, 2]).unwrap();
        let complex = image.complex_in(&solid(), B::default()).unwrap();
        assert_eq!(
            Some(image.summary(&solid()).unwrap().manifold),
            complex.manifoldness().unwrap().manifold,
            "{bits:08b}"
        );
    }
}

/// The components of the voxels equal to `phase`, by flooding an image with a margin.
fn flood(voxels: &[bool], [nx, ny, nz]: [i32; 3], phase: bool, steps: i32) -> u64 {
    let value = |[x, y, z]: [i32; 3]| {
        x >= 0
            && y >= 0
            && z >= 0
            && x < nx
            && y < ny
            && z < nz
            && voxels[(x + nx * (y + ny * z)) as usize]
    };
    let cube = |[a, b, c]: [i32; 3]| {
        (-1..=a).flat_map(move |x| (-1..=b).flat_map(move |y| (-1..=c).map(move |z| [x, y, z])))
    };
    let moves: Vec<_> =
        cube([1; 3]).filter(|by| by.iter().map(|n| n.abs()).sum::<i32>() <= steps).collect();
    let mut left: std::collections::BTreeSet<_> =
        cube([nx, ny, nz]).filter(|&v| value(v) == phase).collect();
    let mut count = 0;
    while let Some(seed) = left.pop_first() {
        let mut front = vec![seed];
        while let Some([x, y, z]) = front.pop() {
            front.extend(
                moves
                    .iter()
                    .map(|by| [x + by[0], y + by[1], z + by[2]])
                    .filter(|next| left.remove(next)),
            );
        }
        count += 1;
    }
    count
}

#[test]
fn no_result_depends_on_the_slab_or_on_the_threads() {
    let mut rng = Rng::with_seed(11);
    for density in [0.08, 0.13, 0.6, 0.7] {
        let voxels: Vec<bool> = (0..66 * 7 * 19).map(|_| rng.f64() < density).collect();
        let betti =
            [flood(&voxels, [66, 7, 19], true, 3), flood(&voxels, [66, 7, 19], false, 1) - 1];
        let image = || Image::new(&voxels, &[66, 7, 19]).unwrap();
        let (summary, boundary) =
            (image().summary(&solid()).unwrap(), image().boundary(&solid()).unwrap());
        for (slab, threads) in [(1, 1), (1, 5), (2, 3), (3, 2), (7, 1), (19, 4), (usize::MAX, 2)] {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let again = image().with_slab(slab).summary(&solid()).unwrap();
                assert_eq!([again.betti[0], again.betti[2]], betti);
                assert_eq!((&again.cells, &again.betti), (&summary.cells, &summary.betti));
                assert!(image().with_slab(slab).boundary(&solid()).unwrap() == boundary);
            });
        }
    }
}

#[test]
fn the_solid_joins_at_corners_and_the_rest_at_faces_only() {
    let mut voxels = [false; 64];
    (voxels[21], voxels[42]) = (true, true);
    let betti =
        |voxels: &[bool]| Image::new(voxels, &[4, 4, 4]).unwrap().summary(&solid()).unwrap().betti;
    assert_eq!(betti(&voxels), [1, 0, 0, 0]);
    assert_eq!(betti(&voxels.map(|v| !v)), [1, 0, 2, 0]);
}

#[test]
fn the_surface_is_closed_at_the_edge_of_the_image() {
    let image = Image::new(&[1u8; 24], &[2, 3, 4])
        .unwrap()
        .with_frame(Frame::spaced([0.5, -1.0, 3.0]))
        .unwrap();
    let (mesh, summary) = (image.boundary(&solid()).unwrap(), image.summary(&solid()).unwrap());
    let surface = Complex::from_cells(&mesh.0, &mesh.1).unwrap();
    assert_eq!((surface.euler(), surface.facets().unwrap().boundary), (2, vec![]));
    assert_eq!((enclosed(&mesh), summary.volume, summary.area), (36.0, 36.0, 102.0));
}

#[test]
fn a_plane_figure_has_an_area_and_a_perimeter_also_when_tilted_in_space() {
    let ring = || Image::new(&[1u8, 1, 1, 1, 0, 1, 1, 1, 1], &[3, 3]).unwrap();
    let tilted = Frame::new([0.0, 0.0, 7.0], [[2.0, 0.0, 0.0], [0.0, 3.0, 4.0], [0.0; 3]]);
    for (frame, first) in
        [(Frame::spaced([2.0, 5.0, 9.0]), &[-1.0, -2.5][..]), (tilted, &[-1.0, -1.5, 5.0])]
    {
        let image = ring().with_frame(frame).unwrap();
        let summary = image.summary(&solid()).unwrap();
        assert_eq!(
            (summary.betti, summary.volume.round(), summary.area.round()),
            (vec![1, 1, 0], 80.0, 56.0)
        );
        assert_eq!(&image.boundary(&solid()).unwrap().0[0], first);
    }
}

#[test]
fn impossible_shapes_and_frames_are_errors() {
    let message = |shape: &[usize]| Image::new(&[0u8; 16], shape).unwrap_err().to_string();
    assert_eq!(message(&[4, 5]), "16 values are not 4 × 5 voxels of type u8");
    assert!(message(&[2, 2, 2, 2]).contains("fourth dimension"));
    assert!(message(&[16]).contains("two or three axes"));
    assert!(message(&[0, 4]).contains("no voxel"));
    assert!(message(&[usize::MAX, 2]).contains("limit"));
    for spacing in [[1.0, 0.0, 1.0], [1.0, 1.0, f64::NAN], [f64::MAX, 1.0, 1.0]] {
        assert!(
            Image::new(&[0u8; 16], &[4, 2, 2]).unwrap().with_frame(Frame::spaced(spacing)).is_err()
        );
    }
}

#[test]
fn long_work_can_be_cancelled() {
    let image = Image::new(&[1u8; 8], &[2, 2, 2]).unwrap();
    let results = with_progress(
        |_| ControlFlow::Break(()),
        || [image.summary(&solid()).err(), image.boundary(&solid()).err()],
    );
    assert!(matches!(results, [Some(Error::Cancelled), Some(Error::Cancelled)]));
}
