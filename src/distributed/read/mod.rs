//! Files, read in shares where their format allows it, and otherwise by rank 0.

mod edges;
mod ranged_file;
mod stl;
mod vtk;

use std::path::{Path, PathBuf};

use self::ranged_file::RangedFile;
use super::build::Share;
use super::build::join::{BY_BOUNDARIES, Identity};
use super::complex::DistributedComplex;
use super::examples::VertexLabels;
use super::messages::Ranks;
use crate::field::quoted_name;
use crate::io::input::shown;
use crate::io::mesh::stl::is_binary;
use crate::io::mesh::vtk::outline::Outline;
use crate::io::{Contents, Dropped, Format, ReadOptions};
use crate::{Backend, Cells, GraphBlas, Result};

/// The distributed form of [`Contents`]: what a file holds, spread over the ranks. Fields and labels are not kept.
#[derive(Clone, Debug)]
pub struct DistributedContents {
    ranks: Ranks,
    body: Body,
    soup: bool,
    /// Whether opposite edges are two cells.
    directed: bool,
    path: PathBuf,
    labels: VertexLabels,
    /// On rank 0, the fields and arrays of labels, which are not kept.
    data: Vec<String>,
    warnings: Vec<String>,
}

#[derive(Clone, Debug)]
enum Body {
    Cells(Share),
    /// LAR JSON, which only rank 0 has.
    Lar(Option<Box<Contents>>),
}

/// The distributed form of a [`Model`](crate::io::Model).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DistributedModel<B: Backend = GraphBlas> {
    /// The complex. Vertex ids are the file's vertex numbers, or the ids of an edge list read in shares.
    pub complex: DistributedComplex<B>,
    /// What the file listed that is not a cell of its own, on all ranks together.
    pub dropped: Dropped,
    /// On rank 0, what else the reader passed over.
    pub warnings: Vec<String>,
    /// On rank 0, the names of the fields and arrays of labels, which are not kept.
    pub left_out: Vec<String>,
    pub(super) labels: VertexLabels,
}

/// Reads a file that all ranks can see, and builds its complex, as [`io::read`](crate::io::read) does.
pub fn read(ranks: &Ranks, path: impl AsRef<Path>) -> Result<DistributedModel> {
    DistributedContents::read(ranks, path, &ReadOptions::new())?.merge_equal_vertices()?.build()
}

impl DistributedContents {
    /// Each rank reads its share of binary legacy VTK, of binary STL, or of an edge list with whole
    /// numbers for ids. Rank 0 reads all of any other file, of a gzipped one and of standard input.
    pub fn read(ranks: &Ranks, path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        ranks.together(|| {
            let mut contents = match read_share(ranks, path, options) {
                Ok(Some(contents)) => contents,
                Ok(None) => Self::read_on_rank_zero(ranks, path, options)?,
                Err(error) => return Err(error.in_file(path)),
            };
            contents.path = shown(path).to_owned();
            contents.directed = options.directed;
            Ok(contents)
        })
    }

    fn new(ranks: &Ranks, body: Body) -> Self {
        Self {
            ranks: ranks.clone(),
            body,
            soup: false,
            directed: false,
            path: PathBuf::new(),
            labels: VertexLabels::default(),
            data: Vec::new(),
            warnings: Vec::new(),
        }
    }

    fn read_on_rank_zero(ranks: &Ranks, path: &Path, options: &ReadOptions) -> Result<Self> {
        let whole = (ranks.rank() == 0).then(|| Contents::read(path, options)).transpose()?;
        let table = whole.as_ref().and_then(|whole| whole.vertex_labels.as_ref());
        Ok(Self {
            soup: ranks.any(whole.as_ref().is_some_and(Contents::is_soup))?,
            labels: VertexLabels::of_rank_zero(ranks, table)?,
            data: whole.as_ref().map_or(Vec::new(), Contents::data_descriptions),
            warnings: whole.as_ref().map_or(Vec::new(), |whole| whole.warnings.clone()),
            ..Self::new(ranks, Body::of_rank_zero(ranks, whole)?)
        })
    }

    /// Whether these are the triangles of an STL file, each still with three points of its own.
    pub fn is_soup(&self) -> bool {
        self.soup
    }

    /// Makes the equal points of an STL file one vertex. Other contents are unchanged.
    pub fn merge_equal_vertices(self) -> Result<Self> {
        match self.body {
            Body::Cells(share) if self.soup => {
                let body = Body::Cells(self.ranks.together(|| share.merge_equal_vertices())?);
                Ok(Self { body, soup: false, ..self })
            }
            _ => Ok(self),
        }
    }

    /// [Balances](Share::balance) the cells and builds the complex. LAR JSON is built on rank 0, and scattered.
    pub fn build(self) -> Result<DistributedModel> {
        self.build_in(GraphBlas)
    }

    /// [`build`](Self::build) on a chosen backend.
    pub fn build_in<B: Backend>(self, backend: B) -> Result<DistributedModel<B>> {
        let Self { ranks, body, directed, path, labels, data, warnings, .. } = self;
        ranks.together(|| {
            let built = match body {
                Body::Cells(share) => {
                    let signed = Identity::SignedBoundaries { distinct: usize::MAX };
                    let identity = if directed { signed } else { BY_BOUNDARIES };
                    share.balance().and_then(|share| share.build_counting(identity))
                }
                Body::Lar(whole) => {
                    let whole = whole.map(|whole| whole.build_in(backend)).transpose()?;
                    let complex = DistributedComplex::scatter(
                        &ranks,
                        whole.as_ref().map(|model| model.complex()),
                    );
                    complex.map(|complex| (complex, Dropped::default()))
                }
            };
            let (complex, dropped) = built.map_err(|error| error.in_file(path))?;
            Ok(DistributedModel { complex, dropped, warnings, left_out: data, labels })
        })
    }
}

impl Body {
    fn of_rank_zero(ranks: &Ranks, whole: Option<Contents>) -> Result<Self> {
        if ranks.any(whole.as_ref().is_some_and(|whole| whole.cells().is_none()))? {
            return Ok(Self::Lar(whole.map(Box::new)));
        }
        let cells = whole.as_ref().and_then(Contents::cells).cloned().unwrap_or_else(Cells::new);
        let vertices = whole.map_or(0.into(), |whole| whole.vertices);
        Ok(Self::Cells(Share::in_order(
            ranks,
            cells,
            (0..vertices.count as u64).collect(),
            vertices.points,
        )?))
    }
}

/// This rank's share, or on every rank nothing if the file cannot be read so.
fn read_share(
    ranks: &Ranks,
    path: &Path,
    options: &ReadOptions,
) -> Result<Option<DistributedContents>> {
    let Some(file) = RangedFile::open(ranks, path)? else { return Ok(None) };
    let head = file.head()?;
    // A text in another encoding, or one that only its whole can tell, goes to the ordinary reader.
    let stl = is_binary(&head, file.len as usize);
    let plain = |share| DistributedContents::new(ranks, Body::Cells(share));
    Ok(match options.format_of(path, &head, file.len as usize) {
        Ok(Some(Format::Stl)) if stl => {
            Some(DistributedContents { soup: true, ..plain(stl::read(ranks, &file)?) })
        }
        Ok(Some(Format::Vtk)) => {
            let Some(outline) = Outline::find(file.len, &|range| file.read(range))? else {
                return Ok(None);
            };
            let (share, is_curved) = vtk::read(ranks, &file, &outline)?;
            let mut data = outline.data;
            data.extend(is_curved.then(|| "the extra nodes of curved cells".into()));
            Some(DistributedContents { data, ..plain(share) })
        }
        Ok(Some(Format::Edges)) => {
            edges::read(ranks, &file, &head, path, options)?.map(|(share, layout)| {
                DistributedContents {
                    labels: VertexLabels::of_ids(),
                    data: layout.value_names().iter().map(|name| quoted_name(name)).collect(),
                    warnings: layout.warnings,
                    ..plain(share)
                }
            })
        }
        _ => None,
    })
}
