//! The points and cell lists that every reader gives, and the way from those to a complex.

use std::path::PathBuf;

use super::graph::EdgeNotes;
use super::listed_fields::ListedFields;
use super::matrices::Matrices;
use super::tags::Tags;
use super::{Dropped, Model, Regions};
use crate::complex::{Vertices, check_count};
use crate::graph::Labels;
use crate::graph::edges::{EdgeList, LOOP, first_listings};
use crate::primitives::arrays;
use crate::{Backend, Cells, Complex, Error, GraphBlas, Points, Result, Shape, congruence};

/// The cells of a file, in the form that it has them.
#[derive(Clone, Debug)]
pub(super) enum Body {
    /// Elements of known shape, with their labels.
    Cells(Cells, Vec<Tags>),
    Lar(Matrices, Regions),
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
    pub(super) body: Body,
    pub(crate) vertex_labels: Option<Labels>,
    pub(crate) fields: ListedFields,
    pub(super) edge_notes: EdgeNotes,
    /// Whether these are the separate triangles of an STL file.
    soup: bool,
    /// Whether opposite edges are two cells.
    pub(super) directed: bool,
    pub(super) path: Option<PathBuf>,
    pub(crate) warnings: Vec<String>,
}

impl Contents {
    pub(super) fn new(vertices: Vertices, body: Body) -> Self {
        Self {
            vertices,
            body,
            vertex_labels: None,
            fields: ListedFields::default(),
            edge_notes: EdgeNotes::default(),
            soup: false,
            directed: false,
            path: None,
            warnings: Vec::new(),
        }
    }

    pub(super) fn mesh(points: Points, cells: Cells, tags: Vec<Tags>) -> Self {
        Self::new(points.into(), Body::Cells(cells, tags))
    }

    /// Cells on vertices that have a label each, and no points.
    pub(super) fn labelled(
        labels: Labels,
        cells: Cells,
        warnings: impl IntoIterator<Item = String>,
    ) -> Self {
        let mut contents = Self::new(labels.len().into(), Body::Cells(cells, Vec::new()));
        contents.vertex_labels = Some(labels);
        contents.warnings.extend(warnings);
        contents
    }

    /// Separate triangles, from nine coordinates each.
    pub(super) fn soup(coordinates: Vec<f64>, tags: Vec<Tags>) -> Result<Self> {
        let points = Points::new(3, coordinates)?;
        check_count(0, points.len())?;
        let corners = arrays::tabulate(points.len(), |corner| corner as u32)?;
        let cells = Cells::from_words(Shape::Simplex(2), 3, corners);
        Ok(Self { soup: true, ..Self::mesh(points, cells, tags) })
    }

    pub(super) fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    /// The fields and the arrays of labels, as a warning names them.
    #[cfg(feature = "mpi")]
    pub(crate) fn data_descriptions(&self) -> Vec<String> {
        let arrays: Vec<&str> = match &self.body {
            Body::Cells(_, tags) => {
                tags.iter().filter(|tags| !tags.runs.is_empty()).map(|tags| &*tags.array).collect()
            }
            Body::Lar(_, regions) => regions.arrays.iter().map(|labels| &*labels.array).collect(),
        };
        let labels = arrays.into_iter().map(crate::field::quoted_name);
        self.fields.descriptions().into_iter().chain(labels).collect()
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

    /// The ends of each listed element, if all are edges.
    pub(crate) fn listed_edges(&self) -> Option<&[[u32; 2]]> {
        let (shape, size, words) = self.cells()?.as_uniform()?;
        let exist = words.iter().all(|&end| (end as usize) < self.vertices.count);
        (shape.dimension() == 1 && size == 2 && exist).then_some(words.as_chunks().0)
    }

    /// The graph without loops and repeats, if only edges are listed.
    pub(crate) fn edge_list(&self, directed: bool) -> Result<Option<(EdgeList, Dropped)>> {
        let Some(listed) = self.listed_edges() else { return Ok(None) };
        let firsts = first_listings(self.vertices.count, listed, directed)?;
        let edges = EdgeList::of_firsts(self.vertices.count, listed, &firsts, directed)?;
        let degenerate = firsts.iter().filter(|&&first| first == LOOP).count();
        let repeated = listed.len() - edges.edges.len() - degenerate;
        Ok(Some((edges, Dropped { degenerate, repeated })))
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
            self.vertices = classes.centroids().into();
            self.soup = false;
            *cells = Cells::from_words(Shape::Simplex(2), 3, classes.partition.labels);
        }
        Ok(self)
    }

    /// The model of a [soup](Self::is_soup) that is welded by these classes of its points, and that weld.
    pub(crate) fn weld_soup<B: Backend>(
        self,
        classes: &congruence::Classes,
        merge: crate::field::Merge,
    ) -> Result<(Model<B>, crate::Weld<B>)> {
        drop(self.vertices);
        let tags = match self.body {
            Body::Cells(cells, tags) => {
                drop(cells);
                tags
            }
            Body::Lar(..) => Vec::new(),
        };
        let weld = classes.weld_triangles_in(B::default())?;
        let triangles = weld.map.old_count(2);
        let placement = crate::complex::Placement::unchanged(2, triangles);
        let regions = Regions::place(tags, &placement)?;
        let counts = [0, 1, 2].map(|p| weld.map.old_count(p));
        let fields = self
            .fields
            .place(triangles, &placement, &counts)?
            .with_merge(merge)
            .carry_in(&weld.map, B::default())?;
        let regions = regions.carry(|p, cell| Some(weld.map.get(p, cell)?.0))?;
        let model = Model::new(weld.complex.clone()).with_regions(regions)?.with_fields(fields)?;
        Ok((model.with_notes(Dropped::default(), self.warnings), weld))
    }

    /// Builds the complex, and moves the labels to its cells.
    pub fn build(self) -> Result<Model> {
        self.build_in(GraphBlas)
    }

    /// [`build`](Self::build) on a chosen backend.
    pub fn build_in<B: Backend>(self, backend: B) -> Result<Model<B>> {
        let Self { vertices, body, vertex_labels, mut fields, path, warnings, directed, .. } = self;
        let built = || match body {
            Body::Cells(cells, tags) => {
                let (complex, placement) = match directed {
                    true => super::directed::build(vertices, &cells)?,
                    false => Complex::from_cells_placed_in(vertices, &cells, backend)?,
                };
                let dropped =
                    Dropped { degenerate: placement.degenerate(), repeated: placement.repeated() };
                fields.place_extra_nodes(&placement, &complex.facet_rows()?)?;
                let fields = fields.place(cells.len(), &placement, &complex.counts())?;
                Ok(Model::new(complex)
                    .with_regions(Regions::place(tags, &placement)?)?
                    .with_fields(fields)?
                    .with_notes(dropped, warnings))
            }
            Body::Lar(matrices, regions) => Ok(Model::new(matrices.build(vertices, backend)?)
                .with_regions(regions)?
                .with_fields(fields.placed)?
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
