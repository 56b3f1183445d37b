//! Meshes in the formats whose sections are plain lists, so that the ranks can write side by side.

use std::hash::{BuildHasher, Hash};
use std::path::Path;

use rustc_hash::FxBuildHasher;

use super::shared_draft::SharedDraft;
use crate::distributed::complex::DistributedComplex;
use crate::distributed::messages::Ranks;
use crate::io::draft::folder_of;
use crate::io::mesh::format_abilities::abilities;
use crate::io::mesh::writable::Mesh;
use crate::io::write::{stl_position, write_elements};
use crate::io::{self, Format, Regions, WriteOptions, Written};
use crate::primitives::arrays::concatenated;
use crate::{Backend, CellSet, Error, ErrorKind, Points, Result};

impl<B: Backend> DistributedComplex<B> {
    /// [`io::write_with`] for the whole complex, whole or not at all. All ranks must see the folder.
    ///
    /// OBJ, OFF, PLY, STL and legacy VTK are written in parallel. For any other format, a gzipped
    /// file, or a complex that the format cannot hold whole, the complex is [gathered](Self::gather)
    /// and written on rank 0, and only that rank is told how the file differs.
    pub fn write(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<Written> {
        let path = path.as_ref();
        self.ranks.together(|| {
            if let Some(format) = shared_format(&self.ranks, path, options)?
                && let Some(written) = self.write_in_parts(path, format, options)?
            {
                return Ok(written);
            }
            let whole = self.gather_in_serial_order()?;
            whole.map_or(Ok(Written::default()), |whole| io::write_with(path, &whole, options))
        })
    }

    /// Nothing is written if one process would refuse or lose something, and so must say what.
    fn write_in_parts(
        &self,
        path: &Path,
        format: Format,
        options: &WriteOptions,
    ) -> Result<Option<Written>> {
        let Some(points) = self.local.points() else { return Ok(None) };
        let elements = self.owned_maximal_cells()?;
        if self.has_twin_cells()?
            || format == Format::Stl && self.is_lossy_as_stl(&elements, points, options)?
        {
            return Ok(None);
        }
        let (own, map) = self.local.subcomplex(&elements)?;
        let own_points = own.points().unwrap_or(points);
        let mesh = abilities(format, Some(points)).and_then(|abilities| {
            let abilities = options.restrict(abilities);
            let regions = Regions::default();
            Mesh::of_complex(
                own_points,
                &own.facet_rows()?,
                &own.shapes()?,
                &regions,
                &[],
                false,
                &abilities,
            )
        });
        let mesh = match mesh {
            Err(error) if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::Cell) => None,
            mesh => Some(mesh?),
        };
        let is_refused = self.ranks.any(mesh.is_none())?;
        let Some(mesh) = mesh.filter(|_| !is_refused) else { return Ok(None) };

        let number = |local: usize| self.numberings[0].number(local);
        let part = MeshPart {
            mesh,
            numbers: &Vec::from_iter(map.sources(0).into_iter().flatten().map(number)),
            owned_points: points.pick(&Vec::from_iter(self.owned(0)))?,
        };
        part.write(&self.ranks, path, format, options).map(Some)
    }

    /// The cells that this rank owns, and that lie in no other on any rank.
    fn owned_maximal_cells(&self) -> Result<CellSet> {
        let d = self.dimension();
        let mut cells = CellSet::new(d, self.owned(d));
        for p in 0..d {
            let cofaces = self.coface_counts(p + 1)?;
            cells = cells.with(p, self.owned(p).filter(|&cell| cofaces[cell] == 0));
        }
        Ok(cells)
    }

    /// Whether two cells may have one boundary, by which alone a mesh knows them.
    fn has_twin_cells(&self) -> Result<bool> {
        for p in (1..=self.dimension()).filter(|_| !self.local.cells_are_balls()) {
            let rows = self.local.level(p).rows()?;
            let boundary = |cell: usize| {
                let numbers =
                    rows.row(cell).iter().map(|&facet| self.numberings[p - 1].number(facet));
                let mut numbers = Vec::from_iter(numbers);
                numbers.sort_unstable();
                numbers
            };
            if may_repeat(&self.ranks, self.owned(p).map(boundary))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether some element is no face, or two vertices may be at one point.
    fn is_lossy_as_stl(
        &self,
        elements: &CellSet,
        points: &Points,
        options: &WriteOptions,
    ) -> Result<bool> {
        let positions = self.owned(0).map(|vertex| stl_position(points.xyz(vertex), options));
        Ok(self.ranks.any(elements.iter().any(|(p, _)| p != 2))?
            || may_repeat(&self.ranks, positions)?)
    }
}

/// Whether two of all ranks' keys have one hash.
fn may_repeat(ranks: &Ranks, keys: impl Iterator<Item = impl Hash>) -> Result<bool> {
    let home = ranks.home();
    let mut outgoing = ranks.empty_lists();
    keys.map(|key| FxBuildHasher.hash_one(key)).for_each(|hash| outgoing[home(hash)].push(hash));
    let mut hashes = concatenated(ranks.exchange(outgoing)?)?;
    hashes.sort_unstable();
    ranks.any(hashes.windows(2).any(|pair| pair[0] == pair[1]))
}

/// The format of `path`, if the ranks can write there side by side.
pub(crate) fn shared_format(
    ranks: &Ranks,
    path: &Path,
    options: &WriteOptions,
) -> Result<Option<Format>> {
    use Format::{Obj, Off, Ply, Stl, Vtk};
    let format = options.format_of(path)?;
    let is_gzip = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let is_unusual = is_gzip || !folder_of(path).is_dir() || path.exists() && !path.is_file();
    let is_unusual = ranks.any(ranks.rank() == 0 && is_unusual)?;
    Ok((!is_unusual && matches!(format, Obj | Off | Ply | Stl | Vtk)).then_some(format))
}

/// One rank's part of a mesh.
pub(crate) struct MeshPart<'a> {
    /// Its elements, with the points that they use.
    pub mesh: Mesh<'a>,
    /// The number in the file of each of those points.
    pub numbers: &'a [u64],
    /// The points that this rank writes, in order.
    pub owned_points: Points,
}

impl MeshPart<'_> {
    pub fn write(
        self,
        ranks: &Ranks,
        path: &Path,
        format: Format,
        options: &WriteOptions,
    ) -> Result<Written> {
        let mut mesh = self.mesh;
        // STL lists no points, but repeats them in each triangle.
        if format != Format::Stl {
            if ranks.total(self.owned_points.len())? > u32::MAX as usize {
                return Err(
                    Error::limit("a mesh is written with fewer than 2^32 vertices").in_file(path)
                );
            }
            let renumber = |vertex: &mut u32| *vertex = self.numbers[*vertex as usize] as u32;
            mesh.cells.to_mut().for_each_vertex_mut(renumber);
            mesh.points = &self.owned_points;
        }
        let mut written = Written::default();
        let draft = SharedDraft::write(ranks, path, |out| {
            write_elements(out, &mesh, format, options, &mut written)
        })?;
        SharedDraft::publish(ranks, vec![draft])?;
        written.triangulated = ranks.total(written.triangulated)?;
        written.conclude(format);
        Ok(written)
    }
}
