//! Cycles hug their holes, also where many cells enter at once.

use fastrand::Rng;
use topoblas::graph::Graph;
use topoblas::persistence::{Filtration, Persistence, PersistenceOptions};
use topoblas::{Cells, Complex, Image, Points, Shape};

/// The sizes of the cycles of dimension p, ascending.
fn sizes(found: &Persistence, p: usize) -> Vec<usize> {
    let chains = found.cycles(found.pairs(p)).unwrap().chains;
    let mut sizes = Vec::from_iter(chains.iter().map(|chain| chain.len()));
    sizes.sort_unstable();
    sizes
}

fn of_image(voxels: &[u8], shape: &[usize]) -> Persistence {
    let image = Image::new(voxels, shape).unwrap();
    Filtration::of_image(&image).persistence(&PersistenceOptions::new()).unwrap()
}

#[test]
fn the_holes_of_a_flat_image_are_hugged() {
    let mut pixels = [0_u8; 400];
    for k in [189, 190, 209, 210] {
        pixels[k] = 9;
    }
    assert_eq!(sizes(&of_image(&pixels, &[20, 20]), 1), [8]);
    // A slit to the hole closes all at once.
    pixels[180..189].fill(3);
    assert_eq!(sizes(&of_image(&pixels, &[20, 20]), 1), [8]);
    pixels[55] = 9;
    pixels[303..306].fill(9);
    assert_eq!(sizes(&of_image(&pixels, &[20, 20]), 1), [4, 8, 8]);
}

#[test]
fn a_tunnel_and_a_cavity_in_a_solid_block_are_hugged() {
    let voxel = |k: usize| {
        let [x, y, z] = [k % 12, k / 12 % 12, k / 144];
        let in_tunnel = (2..4).contains(&x) && (5..7).contains(&y);
        u8::from(in_tunnel || [x, y, z].iter().all(|at| (7..9).contains(at)))
    };
    let found = of_image(&Vec::from_iter((0..12 * 12 * 12).map(voxel)), &[12; 3]);
    assert_eq!((sizes(&found, 1), sizes(&found, 2)), (vec![8], vec![24]));
}

/// The triangles of a grid of 12 by 12 vertices in a random order, without the middle squares.
fn plate_with_hole(rng: &mut Rng) -> (usize, Vec<[usize; 3]>) {
    let mut numbers = Vec::from_iter(0..144);
    rng.shuffle(&mut numbers);
    let squares = (0..11).flat_map(|y| (0..11).map(move |x| [x, y]));
    let squares = squares.filter(|at| !at.iter().all(|at| (4..7).contains(at)));
    let halves =
        squares.map(|[x, y]| x + 12 * y).flat_map(|k| [[k, k + 1, k + 13], [k, k + 13, k + 12]]);
    (numbers.len(), halves.map(|corners| corners.map(|k| numbers[k])).collect())
}

#[test]
fn a_loop_that_never_dies_is_tight_under_equal_values() {
    let mut rng = Rng::with_seed(1);
    for prime in [2, 3, 7] {
        let options = PersistenceOptions::new().modulo(prime);
        let (vertices, triangles) = plate_with_hole(&mut rng);
        let cells = Cells::uniform(Shape::Simplex(2), triangles.as_flattened()).unwrap();
        let plate = Complex::from_cells(vertices, &cells).unwrap();
        let values = vec![1.0; vertices];
        let found = Filtration::of_field(&plate, 0, &values).persistence(&options).unwrap();
        assert_eq!(sizes(&found, 1), [12]);

        let graph = Graph::from_complex(&plate).unwrap();
        let weights = vec![1.0; plate.count(1)];
        for collapse in [false, true] {
            let filtration = Filtration::of_graph(&graph, &weights).unwrap();
            let found = filtration.persistence(&options.clone().collapse(collapse)).unwrap();
            assert_eq!(sizes(&found, 1), [12]);
        }
    }
}

#[test]
fn a_lattice_of_points_gives_the_rim_of_its_gap() {
    let mut rng = Rng::with_seed(2);
    let all = (0..121).map(|k| [f64::from(k % 11), f64::from(k / 11)]);
    let mut rows = Vec::from_iter(all.filter(|at| !at.iter().all(|at| (4.0..7.0).contains(at))));
    rng.shuffle(&mut rows);
    let points = Points::from_rows(&rows).unwrap();
    for collapse in [false, true] {
        let options = PersistenceOptions::new().collapse(collapse);
        let found = Filtration::of_points(&points).persistence(&options).unwrap();
        assert_eq!(found.cycles(&found.longest([1], 1)).unwrap().chains[0].len(), 16);
    }
}
