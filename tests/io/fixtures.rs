//! Small files in every format.

use topoblas::io::{Encoding, Format, Model, WriteOptions};
use topoblas::{Cells, Complex, Native, Points, Shape};

use crate::encode::{Mode, Simplices};
use crate::{parse, to_bytes};

pub const OBJ: &str = "# a square and a triangle\nv 0 0 0\nv 1.5e+00 0 0\nv 1.5e+00 1 0\nv 0 1 0\nv 2 2 2.5e-01\n\
    vn 0 0 1\ng left\nf 1//1 2//1 3//1 4//1\ng right\nf 2 -1 3\n";

pub const OFF: &str =
    "OFF\n5 2 0\n0 0 0\n1.5e+00 0 0\n1.5e+00 1 0\n0 1 0\n2 2 2.5e-01\n4 0 1 2 3\n3 1 4 2\n";

pub const STL: &str = "solid part\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1.5e+00 0 0\nvertex 0 1 0\nendloop\nendfacet\n\
    facet normal nan -1.#IND00 0\nouter loop\nvertex 1.5e+00 -0 0\nvertex 1 1 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid part\n";

pub const PLY: &str = "ply\nformat ascii 1.0\ncomment a square\nelement vertex 5\nproperty float x\nproperty float y\nproperty float z\n\
    element face 1\nproperty list uchar int vertex_indices\nproperty uchar red\nproperty int label\n\
    element edge 1\nproperty int vertex1\nproperty int vertex2\nend_header\n\
    0 0 0\n1.5e+00 0 0\n1.5e+00 1 0\n0 1 0\n2 2 2.5e-01\n4 0 1 2 3 255 4\n2 4\n";

pub const VTK: &str = "# vtk DataFile Version 3.0\na tetrahedron and a wire\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 6 float\n\
    0 0 0\n1.5e+00 0 0\n0 1 0\n0 0 1\n2 2 2\n3 3 3\nCELLS 2 9\n3 3 4 5\n4 0 1 2 3\nCELL_TYPES 2\n4\n10\n\
    CELL_DATA 2\nSCALARS heat float\nLOOKUP_TABLE default\n0.5 nan\nSCALARS material int 1\nLOOKUP_TABLE default\n3 0\n";

pub const VTU: &str = r#"<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid">
<UnstructuredGrid>
<Piece NumberOfPoints="4" NumberOfCells="1">
<Points>
<DataArray type="Float64" NumberOfComponents="3" format="ascii">
0 0 0 1.5e+00 0 0 0 1 0 0 0 1
</DataArray>
</Points>
<Cells>
<DataArray type="Int32" Name="connectivity" format="ascii">0 1 2 3</DataArray>
<DataArray type="Int32" Name="offsets" format="ascii">4</DataArray>
<DataArray type="UInt8" Name="types" format="ascii">42</DataArray>
<DataArray type="Int32" Name="face_connectivity" format="ascii">0 2 1 0 1 3 0 3 2 1 2 3</DataArray>
<DataArray type="Int32" Name="face_offsets" format="ascii">3 6 9 12</DataArray>
<DataArray type="Int32" Name="polyhedron_to_faces" format="ascii">3 2 1 0</DataArray>
<DataArray type="Int32" Name="polyhedron_offsets" format="ascii">4</DataArray>
</Cells>
<CellData>
<DataArray type="Int32" Name="zone" format="ascii">5</DataArray>
</CellData>
</Piece>
</UnstructuredGrid>
</VTKFile>
"#;

/// Its node tags have gaps and no order, and its tetrahedron is in two groups.
pub const MSH2: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n2 1 \"floor\"\n3 1 \"cast iron\"\n$EndPhysicalNames\n\
    $Nodes\n4\n70 0 0 0\n5 1.5e+00 0 0\n2000000000 0 1 0\n6 0 0 1\n$EndNodes\n\
    $Elements\n3\n1 2 2 1 1 70 2000000000 5\n2 4 2 1 1 70 5 2000000000 6\n3 4 2 2 1 70 5 2000000000 6\n$EndElements\n";

/// The same as `MSH2`, with a parametric block and a section that is not read.
pub const MSH4: &str = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n2 1 \"floor\"\n3 1 \"cast iron\"\n$EndPhysicalNames\n\
    $Entities\n0 0 1 1\n1 0 0 0 1 1 0 1 -1 0\n1 0 0 0 1 1 1 2 1 2 1 1\n$EndEntities\n\
    $Nodes\n2 4 5 9000000000\n2 1 1 3\n70\n5\n9000000000\n0 0 0 0 0\n1.5e+00 0 0 1 0\n0 1 0 0 1\n3 1 0 1\n6\n0 0 1\n$EndNodes\n\
    $Comments\n$ is not the end\n$EndComments\n\
    $Elements\n2 2 1 2\n2 1 2 1\n1 70 9000000000 5\n3 1 4 1\n2 70 5 9000000000 6\n$EndElements\n";

pub const MEDIT: &str = "MeshVersionFormatted 2\n# a tetrahedron\nDimension\n3\nVertices\n4\n0 0 0 0\n1.5e+00 0 0 0\n0 1 0 0\n0 0 1 0\n\
    Corners\n2\n1\n2\nTriangles\n1\n1 3 2 9\nTetrahedra\n1\n1 2 3 4 0\nEnd\n";

/// The nodes and then the elements, as they come on standard input.
pub const TETGEN: &str = "4 3 0 1\n1 0 0 0 1\n2 1.5e+00 0 0 1\n3 0 1 0 1\n4 0 0 1 1\n# elements\n1 4 1\n1 1 2 3 4 -2.0\n";

pub const LAR: &str = r#"{
"version": 1,
"V": [[0, 0], [1.5e+00, 0], [0, 1]],
"coboundaries": [
{"shape": [3, 3], "rows": [0, 0, 1, 1, 2, 2], "cols": [0, 1, 1, 2, 0, 2], "values": [-1, 1, -1, 1, -1, 1]},
{"shape": [1, 3], "rows": [0, 0, 0], "cols": [0, 1, 2], "values": [1, 1, -1]}
],
"regions": [{"dimension": 2, "id": 4, "name": "lid", "cells": [0]}]
}
"#;

pub const LISTS: &str = r#"{"V": [[0, 0], [1.5e+00, 0], [0, 1], [1, 1]], "index_base": 1,
"EV": [[1, 2], [2, 4], [3, 4], [1, 3]],
"FV": [[1, 2, 3, 4]]}
"#;

/// Each text file with its format.
pub const TEXTS: [(&str, &str); 12] = [
    ("obj", OBJ),
    ("off", OFF),
    ("stl", STL),
    ("ply", PLY),
    ("vtk", VTK),
    ("vtu", VTU),
    ("msh", MSH2),
    ("msh", MSH4),
    ("medit", MEDIT),
    ("tetgen", TETGEN),
    ("json", LAR),
    ("json", LISTS),
];

/// One triangle, whose points were packed by liblzma.
pub const LZMA: &str = r#"<VTKFile type="PolyData" compressor="vtkLZMADataCompressor"><PolyData>
<Piece NumberOfPoints="3" NumberOfPolys="1"><Points><DataArray type="Float64" NumberOfComponents="3" format="binary">
AQAAAACAAABIAAAASAAAAA==/Td6WFoAAAFpIt42AgAhARYAAAB0L+Wj4ABHAA1dAABuFo
hPv5UdZbltpmAAAAAAgB4ycgABJUhurHKwkEKZDQEAAAAAAVla
</DataArray></Points><Polys>
<DataArray type="Int32" Name="connectivity" format="ascii">0 1 2</DataArray>
<DataArray type="Int32" Name="offsets" format="ascii">3</DataArray>
</Polys></Piece></PolyData></VTKFile>"#;

/// One mesh in every dialect that `encode` has for it, each with its format.
pub fn dialects(mesh: &Simplices) -> Vec<(&'static str, Vec<u8>)> {
    let mut files = vec![
        ("vtk", mesh.vtk(Mode::Text)),
        ("vtk", mesh.vtk(Mode::Big)),
        ("medit", mesh.medit(Mode::Text, 2)),
    ];
    files.extend([Mode::Text, Mode::Little, Mode::Big].map(|mode| ("msh", mesh.gmsh(mode))));
    files.extend(
        [(Mode::Little, 1), (Mode::Big, 2), (Mode::Little, 3), (Mode::Big, 4)]
            .map(|(mode, version)| ("medit", mesh.medit(mode, version))),
    );
    for (place, mode) in [("inline", Mode::Little), ("raw", Mode::Big), ("base64", Mode::Little)] {
        files.extend(
            [("", 4), ("", 8), ("ZLib", 4), ("LZ4", 8)]
                .map(|(compressor, header)| ("vtu", mesh.xml(mode, place, compressor, header))),
        );
    }
    if mesh.size == 3 {
        files.extend([("ply", mesh.big_ply()), ("off", mesh.binary_off())]);
    }
    files
}

/// Small binary files of every reader, each with its format.
pub fn binaries() -> Vec<(&'static str, Vec<u8>)> {
    let mut files = dialects(&Simplices::triangles(1, 0.5));
    let written = |model: &Model<Native>, format| {
        to_bytes(model, format, WriteOptions::new().encoding(Encoding::Binary)).unwrap().0
    };
    files.extend([
        ("stl", written(&parse(STL), Format::Stl)),
        ("ply", written(&parse(PLY), Format::Ply)),
    ]);
    files.extend([
        ("msh", written(&parse(MSH2), Format::Gmsh)),
        ("vtk", written(&parse(MSH2), Format::Vtk)),
    ]);
    files.extend(
        [("vtk", Format::Vtk), ("vtu", Format::Vtu)]
            .map(|(name, format)| (name, written(&solids(true), format))),
    );
    files.extend([("vtp", LZMA.into()), ("off", crate::encode::gzip(OFF.as_bytes()))]);
    files
}

/// A cube, a pyramid on it, a prism beside it, a tetrahedron on the pyramid and perhaps an octahedron.
pub fn solids(with_polyhedron: bool) -> Model<Native> {
    let mut rows: Vec<_> = (0..8).map(|k| [k & 1, k >> 1 & 1, k >> 2].map(f64::from)).collect();
    rows.extend([[0.5, 0.5, 2.0], [2.0, 0.0, 0.0], [2.0, 0.0, 1.0], [0.5, -1.0, 2.0]]);
    let mut cells = Cells::uniform(Shape::Cuboid(3), &[0, 1, 2, 3, 4, 5, 6, 7]).unwrap();
    cells.push(Shape::Pyramid, &[4, 5, 7, 6, 8]).unwrap();
    cells.push(Shape::Prism, &[1, 9, 3, 5, 10, 7]).unwrap();
    cells.push(Shape::Simplex(3), &[4, 5, 8, 11]).unwrap();
    if with_polyhedron {
        rows.extend([
            [6.0, 0.0, 0.0],
            [5.0, 1.0, 0.0],
            [4.0, 0.0, 0.0],
            [5.0, -1.0, 0.0],
            [5.0, 0.0, 1.0],
            [5.0, 0.0, -1.0],
        ]);
        let sides =
            (0..4).map(|i| (12 + i, 12 + (i + 1) % 4)).flat_map(|(a, b)| [[a, b, 16], [b, a, 17]]);
        cells.push_polyhedron(&sides.collect::<Vec<_>>()).unwrap();
    }
    Model::new(Complex::from_cells_in(Points::from_rows(&rows).unwrap(), &cells, Native).unwrap())
}
