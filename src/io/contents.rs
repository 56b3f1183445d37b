//! From bytes to points and cell lists, and from those to a complex.

use std::path::{Path, PathBuf};

use super::image::ImageFormat;
use super::input::{Input, reserve, shown};
use super::mesh::{gmsh, medit, obj, off, ply, stl, tetgen, vtk};
use super::tags::Tags;
use super::{Dropped, Format, Model, Regions, graph, lar};
use crate::complex::{Vertices, check_count};
use crate::graph::{DEFAULT_MAX_CELLS, Labels};
use crate::{Backend, Cells, Complex, Error, GraphBlas, Points, Result, Shape, congruence};

/// Compressed data may always unpack to this many bytes, and beyond that to [`UNPACKED_RATIO`] times its size.
const UNPACKED_FLOOR: usize = 64 << 20;
const UNPACKED_RATIO: usize = 250;

/// Reads a file in any [`Format`], or standard input for `-`, and builds its complex.
///
/// The file may be gzipped. Time and memory are nearly linear in its size.
pub fn read(path: impl AsRef<Path>) -> Result<Model> {
    read_with(path, &ReadOptions::new())
}

/// [`read`], with options.
pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Model> {
    Contents::read(path, options)?.merge_equal_vertices()?.build()
}

/// How to read a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    max_unpacked: Option<usize>,
    max_cells: Option<usize>,
}

impl ReadOptions {
    /// Detects the format, and limits what compressed data may unpack to.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the file in this format, whatever its content and extension say.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// The most bytes that compressed data may unpack to. The default is 64 MiB or 250 times the
    /// size of the file, whichever is more.
    #[must_use]
    pub fn max_unpacked(self, bytes: usize) -> Self {
        Self { max_unpacked: Some(bytes), ..self }
    }

    /// The most cells that a facet list may give, in place of [`DEFAULT_MAX_CELLS`].
    #[must_use]
    pub fn max_cells(self, limit: usize) -> Self {
        Self { max_cells: Some(limit), ..self }
    }

    /// The format of a file of `length` bytes. Only an edge list and a facet list need more than its `head` to be told apart.
    pub(crate) fn format_of(
        &self,
        path: &Path,
        head: &[u8],
        length: usize,
    ) -> Result<Option<Format>> {
        match self
            .format
            .or_else(|| Format::of_content(head, length))
            .or_else(|| Format::of_path(path))
        {
            None => graph::guess(head),
            known => Ok(known),
        }
    }

    fn cell_limit(&self) -> usize {
        self.max_cells.unwrap_or(DEFAULT_MAX_CELLS)
    }

    pub(super) fn unpacked_limit(&self, stored: usize) -> usize {
        self.max_unpacked.unwrap_or(stored.saturating_mul(UNPACKED_RATIO).max(UNPACKED_FLOOR))
    }
}

/// The cells of a file, in the form that it has them.
#[derive(Clone, Debug)]
pub(super) enum Body {
    /// Elements of known shape, with their labels.
    Cells(Cells, Vec<Tags>),
    Lar(lar::Matrices, Regions),
}

/// What a file holds, before a complex is built: its points, cell lists and labels.
///
/// ```
/// use topoblas::Native;
/// use topoblas::io::{Contents, ReadOptions};
///
/// let text = "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n";
/// let contents = Contents::parse(text, &ReadOptions::new())?;
/// assert_eq!(contents.build_in(Native)?.complex().counts(), [3, 3, 1]);
/// # Ok::<(), topoblas::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Contents {
    pub(crate) vertices: Vertices,
    body: Body,
    pub(super) vertex_labels: Option<Labels>,
    /// Whether these are the separate triangles of an STL file.
    soup: bool,
    path: Option<PathBuf>,
    pub(crate) warnings: Vec<String>,
}

impl Contents {
    /// Reads a file, or standard input for `-`. The file's bytes are freed on return.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let contents = Input::open(path, options).and_then(|input| Self::of_input(input, options));
        Ok(Self {
            path: Some(shown(path).to_owned()),
            ..contents.map_err(|error| error.in_file(shown(path)))?
        })
    }

    /// Reads the bytes of a file from memory.
    pub fn parse(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Self> {
        Self::of_input(Input::new(Path::new(""), bytes.into(), options)?, options)
    }

    /// The files that reading `path` opens: itself, and the other half of a TetGen mesh.
    pub fn files(path: impl AsRef<Path>) -> Vec<PathBuf> {
        [path.as_ref().to_owned()].into_iter().chain(tetgen::companion(path.as_ref())).collect()
    }

    fn of_input(mut input: Input, options: &ReadOptions) -> Result<Self> {
        // The title of a binary STL file may look like text in any encoding.
        if !stl::is_binary(&input.bytes, input.bytes.len()) {
            input.decode()?;
        }
        let bytes = &input.bytes[..];
        if bytes.trim_ascii_start().is_empty() {
            return Err(Error::parse("line 1", "the file is empty"));
        }
        if ImageFormat::of_content(bytes).is_some() && options.format.is_none() {
            let cause = "this is an image; `io::image::open` reads it, and the program does from a file or from -";
            return Err(Error::unsupported(cause));
        }
        match options.format_of(&input.path, bytes, bytes.len())? {
            Some(Format::Obj) => obj::read(bytes),
            Some(Format::Off) => off::read(bytes),
            Some(Format::Stl) => stl::read(bytes),
            Some(Format::Ply) => ply::read(bytes),
            Some(Format::Vtk) => vtk::legacy::read(bytes),
            #[cfg(feature = "vtk-xml")]
            Some(Format::Vtu | Format::Vtp) => {
                vtk::xml::read(bytes, options.unpacked_limit(input.stored))
            }
            #[cfg(not(feature = "vtk-xml"))]
            Some(Format::Vtu | Format::Vtp) => {
                Err(Error::unsupported("VTU and VTP need the feature `vtk-xml`"))
            }
            Some(Format::Gmsh) => gmsh::read(bytes),
            Some(Format::Medit) => medit::read(bytes),
            Some(Format::TetGen) => tetgen::read(&input, options),
            Some(Format::Lar) => lar::read(bytes),
            Some(Format::Edges) => graph::edges::read(bytes),
            Some(Format::Facets) => graph::facets::read(bytes, options.cell_limit()),
            Some(Format::MatrixMarket) => graph::market::read(bytes, options.cell_limit()),
            None => Err(Error::unsupported(format!(
                "neither the content nor the extension shows the format; name it with --format: {}",
                Format::names()
            ))),
        }
    }

    pub(super) fn new(vertices: Vertices, body: Body) -> Self {
        Self { vertices, body, vertex_labels: None, soup: false, path: None, warnings: Vec::new() }
    }

    pub(super) fn mesh(points: Points, cells: Cells, tags: Vec<Tags>) -> Self {
        Self::new(points.into(), Body::Cells(cells, tags))
    }

    /// Separate triangles, from nine coordinates each.
    pub(super) fn soup(coordinates: Vec<f64>, tags: Vec<Tags>) -> Result<Self> {
        let points = Points::new(3, coordinates)?;
        check_count(0, points.len())?;
        let mut corners = Vec::new();
        reserve(&mut corners, points.len())?;
        corners.extend(0..points.len() as u32);
        let cells = Cells::from_words(Shape::Simplex(2), 3, corners);
        Ok(Self { soup: true, ..Self::mesh(points, cells, tags) })
    }

    pub(super) fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    /// The points, if the file has any.
    pub fn points(&self) -> Option<&Points> {
        self.vertices.points.as_ref()
    }

    /// The elements as the file lists them, unless it is LAR JSON.
    pub fn cells(&self) -> Option<&Cells> {
        match &self.body {
            Body::Cells(cells, _) => Some(cells),
            Body::Lar(..) => None,
        }
    }

    /// Whether these are the triangles of an STL file, each still with three points of its own.
    pub fn is_soup(&self) -> bool {
        self.soup
    }

    /// Makes the equal points of an STL file one vertex, numbered as they first appear. Other
    /// contents are unchanged. Nearly linear in the points.
    pub fn merge_equal_vertices(mut self) -> Result<Self> {
        if let (true, Some(points), Body::Cells(cells, _)) =
            (self.soup, &self.vertices.points, &mut self.body)
        {
            let classes = congruence::classes(points, 0.0)?;
            (self.vertices, self.soup) = (classes.centroids().into(), false);
            *cells = Cells::from_words(Shape::Simplex(2), 3, classes.partition.labels);
        }
        Ok(self)
    }

    /// Builds the complex, and moves the labels to its cells.
    pub fn build(self) -> Result<Model> {
        self.build_in(GraphBlas)
    }

    /// [`build`](Self::build) on a chosen backend.
    pub fn build_in<B: Backend>(self, backend: B) -> Result<Model<B>> {
        let Self { vertices, body, vertex_labels, path, warnings, .. } = self;
        let built = || match body {
            Body::Cells(cells, tags) => {
                let (complex, placement) =
                    Complex::from_cells_placed_in(vertices, &cells, backend)?;
                let dropped =
                    Dropped { degenerate: placement.degenerate(), repeated: placement.repeated() };
                Ok(Model::new(complex)
                    .with_regions(Regions::place(tags, &placement)?)?
                    .with_notes(dropped, warnings))
            }
            Body::Lar(matrices, regions) => Ok(Model::new(matrices.build(vertices, backend)?)
                .with_regions(regions)?
                .with_notes(Dropped::default(), warnings)),
        };
        built()
            .and_then(|model| vertex_labels.into_iter().try_fold(model, Model::with_vertex_labels))
            .map_err(|error: Error| match path {
                Some(path) => error.in_file(path),
                None => error,
            })
    }
}
