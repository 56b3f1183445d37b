//! Input files in the formats that are read in shares.

use std::path::{Path, PathBuf};

use fastrand::Rng;
use topoblas::Shape;

use crate::meshes::Mesh;

pub fn save(folder: &Path, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
    std::fs::write(folder.join(name), bytes).unwrap();
    folder.join(name)
}

fn integers(values: impl Iterator<Item = usize>) -> Vec<u8> {
    values.flat_map(|value| (value as i32).to_be_bytes()).collect()
}

/// A binary grid of cells with these types. Version 5 has offsets, and here a field and metadata too.
pub fn grid(points: &[[f64; 3]], cells: &[(usize, Vec<usize>)], version: u32) -> Vec<u8> {
    let count = cells.len();
    let nodes = || cells.iter().flat_map(|cell| cell.1.clone());
    let mut bytes =
        format!("# vtk DataFile Version {version}.1\ntest\nBINARY\nDATASET UNSTRUCTURED_GRID\n")
            .into_bytes();
    if version == 5 {
        bytes.extend(b"FIELD FieldData 1\nTIME 1 1 int\n\n\n\n\n\n");
    }
    bytes.extend(format!("POINTS {} double\n", points.len()).bytes());
    bytes.extend(points.as_flattened().iter().flat_map(|x| x.to_be_bytes()));
    if version == 5 {
        bytes.extend(
            format!(
                "\nMETADATA\nINFORMATION 0\n\nCELLS {} {}\nOFFSETS int\n",
                count + 1,
                nodes().count()
            )
            .bytes(),
        );
        bytes.extend(integers(
            (0..=count).map(|end| cells[..end].iter().map(|cell| cell.1.len()).sum()),
        ));
        bytes.extend(b"\nCONNECTIVITY int\n".iter().chain(&integers(nodes())));
    } else {
        bytes.extend(format!("\nCELLS {count} {}\n", count + nodes().count()).bytes());
        bytes.extend(integers(
            cells.iter().flat_map(|cell| [cell.1.len()].into_iter().chain(cell.1.clone())),
        ));
    }
    bytes.extend(
        format!("\nCELL_TYPES {count}\n").bytes().chain(integers(cells.iter().map(|cell| cell.0))),
    );
    bytes
}

/// A mesh of simplices and cubes as binary VTK.
pub fn vtk(mesh: &Mesh, version: u32) -> Vec<u8> {
    let code = |shape: Shape| {
        if shape == Shape::Cuboid(3) { 11 } else { [1, 3, 5, 10][shape.dimension()] }
    };
    grid(
        &mesh.points,
        &Vec::from_iter(mesh.cells.iter().map(|(shape, corners)| (code(*shape), corners.clone()))),
        version,
    )
}

/// A polyhedron, a quadratic triangle with a node that is another cell's corner, a long polygon, a
/// strip, a polyline, a repeated cell, a degenerate one, and points that nothing uses.
pub fn odd_cells(version: u32) -> Vec<u8> {
    odd_cells_with((22, vec![3, 4, 5, 6, 7, 8]), version)
}

/// The same with a linear triangle, so that there is no data beside the cells.
pub fn odd_linear_cells() -> Vec<u8> {
    odd_cells_with((5, vec![3, 4, 5]), 3)
}

fn odd_cells_with(triangle: (usize, Vec<usize>), version: u32) -> Vec<u8> {
    let polyhedron = vec![4, 3, 0, 2, 1, 3, 0, 1, 3, 3, 0, 3, 2, 3, 1, 2, 3];
    let cells = [
        (42, polyhedron),
        triangle,
        (7, (10..70).collect()),
        (6, vec![8, 70, 71, 72, 73]),
        (4, vec![0, 10, 73]),
        (5, vec![5, 4, 3]),
        (5, vec![5, 5, 3]),
    ];
    grid(&Mesh::of(77, []).points, &cells, version)
}

/// The triangles of a mesh as binary STL.
pub fn stl(mesh: &Mesh) -> Vec<u8> {
    let mut bytes = [&[b' '; 80][..], &(mesh.cells.len() as u32).to_le_bytes()].concat();
    for (_, corners) in &mesh.cells {
        let coordinates = corners.iter().flat_map(|&corner| mesh.points[corner]);
        bytes.extend(
            [0; 12]
                .into_iter()
                .chain(coordinates.flat_map(|x| (x as f32).to_le_bytes()))
                .chain([0; 2]),
        );
    }
    bytes
}

/// Random edges with loops and repeats, sparse ids, comments, and Windows line ends.
pub fn edges(rng: &mut Rng, count: usize) -> String {
    let line = |k| {
        let [a, b] = [rng.u64(..25), rng.u64(..25)].map(|id| id * 70_000_000_000);
        if k % 9 == 8 { "# a remark\r\n".to_owned() } else { format!("{a}\t{b}\r\n") }
    };
    (0..count).map(line).fold("# FromNodeId\tToNodeId\r\n".to_owned(), |text, line| text + &line)
}

/// A random image of two values as uncompressed NRRD.
pub fn image(rng: &mut Rng, [x, y, z]: [usize; 3]) -> Vec<u8> {
    let header =
        format!("NRRD0004\ntype: uchar\ndimension: 3\nsizes: {x} {y} {z}\nencoding: raw\n\n");
    header.bytes().chain((0..x * y * z).map(|_| if rng.usize(..4) > 0 { 9 } else { 0 })).collect()
}
