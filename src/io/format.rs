//! The formats, with their names and extensions.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::{Error, Result};

/// The endings of compressed files.
pub(crate) const ENDINGS: [&str; 5] = ["gz", "bz2", "xz", "zst", "zstd"];

/// A format of files that hold a complex. It parses from, and prints as, its usual extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Wavefront OBJ.
    Obj,
    /// Geomview's OFF.
    Off,
    /// STL.
    Stl,
    /// The Stanford polygon format.
    Ply,
    /// Legacy VTK.
    Vtk,
    /// An unstructured grid in VTK's XML format.
    Vtu,
    /// Polydata in VTK's XML format. It is only read.
    Vtp,
    /// Gmsh's MSH.
    Gmsh,
    /// Medit's `.mesh` and `.meshb`, with solutions in `.sol`.
    Medit,
    /// The `.node` and `.ele` files of TetGen and Triangle.
    TetGen,
    /// LAR JSON, which can hold any complex.
    Lar,
    /// An edge list, as SNAP, CSV or TSV. It is only read.
    Edges,
    /// A facet list, one to a line or in GAP's syntax. It is only read.
    Facets,
    /// A Matrix Market file, as the adjacency matrix of a graph. It is only read.
    MatrixMarket,
    /// A graph of METIS or Chaco. It is only read.
    Metis,
    /// A graph of the DIMACS or PACE challenges. It is only read.
    Dimacs,
    /// An adjacency matrix as a table, with or without labels. It is only read.
    Adjacency,
    /// A vertex and its neighbours on each line. It is only read.
    AdjacencyList,
    /// GraphML. It is only read, with the feature `graphml`.
    GraphMl,
    /// The Graph Modelling Language. It is only read.
    Gml,
    /// A network of Pajek. It is only read.
    Pajek,
    /// A sparse matrix of SciPy, as the adjacency matrix of a graph. It needs the feature `npy`.
    Npz,
    /// A table of points of any dimension, with no cells. It is only read.
    Points,
    /// A full or triangular matrix of distances, as a complete graph. It is only read.
    Distances,
    /// An image, a rectilinear grid or a structured grid in VTK's XML format. It is only read.
    StructuredVtk,
    /// A file of VTK that names the files of its pieces, such as `.pvtu`. It is only read.
    ParallelVtk,
    /// A mesh of MFEM. It is only read.
    Mfem,
    /// An input file of Abaqus or CalculiX.
    Abaqus,
    /// glTF 2 as JSON. It needs the feature `gltf`.
    Gltf,
    /// glTF 2 in binary. It needs the feature `gltf`.
    Glb,
    /// The 3D Manufacturing Format. It needs the feature `3mf`.
    ThreeMf,
}

/// Each format with its name, what messages call it, and its extensions.
const FORMATS: [(Format, &str, &str, &[&str]); 31] = [
    (Format::Obj, "obj", "OBJ", &["obj"]),
    (Format::Off, "off", "OFF", &["off", "coff", "noff", "cnoff"]),
    (Format::Stl, "stl", "STL", &["stl", "stla", "stlb", "ast"]),
    (Format::Ply, "ply", "PLY", &["ply"]),
    (Format::Vtk, "vtk", "VTK", &["vtk"]),
    (Format::Vtu, "vtu", "VTU", &["vtu"]),
    (Format::Vtp, "vtp", "VTP", &["vtp"]),
    (Format::Gmsh, "msh", "MSH", &["msh", "gmsh", "msh2", "msh4"]),
    (Format::Medit, "medit", "Medit", &["mesh", "meshb"]),
    (Format::TetGen, "tetgen", "TetGen", &["ele", "node", "face"]),
    (Format::Lar, "json", "LAR JSON", &["json", "lar"]),
    (Format::Edges, "edges", "an edge list", &["edges", "edgelist", "el", "csv", "tsv"]),
    (Format::Facets, "facets", "a facet list", &["facets", "gap"]),
    (Format::MatrixMarket, "mtx", "Matrix Market", &["mtx", "mm"]),
    (Format::Metis, "metis", "METIS", &["graph", "metis"]),
    (Format::Dimacs, "dimacs", "DIMACS", &["gr", "col", "clq", "dimacs"]),
    (Format::Adjacency, "adjacency", "an adjacency table", &[]),
    (Format::AdjacencyList, "adjlist", "an adjacency list", &["adjlist"]),
    (Format::GraphMl, "graphml", "GraphML", &["graphml"]),
    (Format::Gml, "gml", "GML", &["gml"]),
    (Format::Pajek, "pajek", "Pajek", &["net", "paj", "pajek"]),
    (Format::Npz, "npz", "a graph in .npz", &["npz"]),
    (Format::Points, "points", "a table of points", &["xyz"]),
    (
        Format::Distances,
        "distances",
        "a distance matrix",
        &["distance_matrix", "lower_distance_matrix"],
    ),
    (Format::StructuredVtk, "vts", "structured VTK", &["vts", "vtr", "vti"]),
    (Format::ParallelVtk, "pvtu", "parallel VTK", &["pvtu", "pvtp", "pvts", "pvtr", "pvti"]),
    (Format::Mfem, "mfem", "MFEM", &["mfem"]),
    (Format::Abaqus, "inp", "Abaqus", &["inp", "abaqus"]),
    (Format::Gltf, "gltf", "glTF", &["gltf"]),
    (Format::Glb, "glb", "glTF", &["glb"]),
    (Format::ThreeMf, "3mf", "3MF", &["3mf"]),
];

impl Format {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> {
        FORMATS.iter().map(|entry| entry.0)
    }

    /// The format that the extension of `path` names, in any letter case and perhaps before `.gz`,
    /// `.bz2`, `.xz` or `.zst`.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        let extension = extension(path.as_ref());
        FORMATS.iter().find(|entry| entry.3.contains(&extension.as_str())).map(|entry| entry.0)
    }

    /// Whether a written file of this format can hold a p-cell that bounds no other.
    pub fn holds(self, p: usize) -> bool {
        match self {
            Self::Lar => true,
            Self::Vtk | Self::Vtu | Self::Gmsh | Self::Medit | Self::Abaqus => p <= 3,
            Self::Obj | Self::Ply | Self::Gltf | Self::Glb => p <= 2,
            Self::Off | Self::ThreeMf => p == 0 || p == 2,
            Self::TetGen => matches!(p, 0 | 2 | 3),
            Self::Stl => p == 2,
            _ => false,
        }
    }

    /// Fails if the format needs a feature that this build lacks.
    pub(super) fn check_feature(self) -> Result<()> {
        let (feature, is_built) = match self {
            Self::Vtu | Self::Vtp | Self::StructuredVtk | Self::ParallelVtk => {
                ("vtk-xml", cfg!(feature = "vtk-xml"))
            }
            Self::Gltf | Self::Glb => ("gltf", cfg!(feature = "gltf")),
            Self::ThreeMf => ("3mf", cfg!(feature = "3mf")),
            _ => return Ok(()),
        };
        let lack = || Error::unsupported(format!("{} needs the feature `{feature}`", self.title()));
        is_built.then_some(()).ok_or_else(lack)
    }

    /// What messages call the format.
    pub(super) fn title(self) -> &'static str {
        FORMATS[self as usize].2
    }

    /// The names of all formats, for a message.
    pub(super) fn names() -> String {
        FORMATS.map(|entry| entry.1).join(", ")
    }
}

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(FORMATS[*self as usize].1)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let lower = name.to_ascii_lowercase();
        let found =
            FORMATS.iter().find(|entry| entry.1 == lower || entry.3.contains(&lower.as_str()));
        found.map(|entry| entry.0).ok_or_else(|| {
            Error::invalid(format!("`{name}` is not a format; the formats are {}", Self::names()))
        })
    }
}

/// The extension of `path` in lower case, looking past `.gz` and its like.
pub(crate) fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let endings = name.rsplit('.').take(name.matches('.').count());
    endings.into_iter().find(|ending| !ENDINGS.contains(ending)).unwrap_or("").to_owned()
}
