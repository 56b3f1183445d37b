//! Surfaces and boundary matrices, of which each rank writes its own part.

mod draft;
mod sheet;

use std::path::{Path, PathBuf};

use self::draft::Draft;
pub(super) use self::sheet::Sheet;
use super::complex::DistributedComplex;
use crate::io::{self, Format, WriteOptions, Written};
use crate::{Backend, Cells, Result, Shape};

impl<B: Backend> DistributedComplex<B> {
    /// [`io::write_with`] for the whole complex, whole or not at all. All ranks must see the folder.
    ///
    /// A surface as OBJ, OFF, PLY, STL or legacy VTK, and a curve as OBJ or legacy VTK, are written in
    /// parallel. Anything else, such as a solid or a gzipped file, is [gathered](Self::gather) on rank 0
    /// and written there, and only that rank is told how the file differs.
    pub fn write(&self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<Written> {
        let ranks = &self.ranks;
        let path = path.as_ref();
        let dimension = self.dimension();
        ranks.together(|| {
            if let Some((format, points)) =
                Sheet::format(ranks, dimension, path, options)?.zip(self.local.points())
                && let Some((cells, split)) = self.polygons(format)?
            {
                let numbers: Vec<u64> =
                    (0..points.len()).map(|vertex| self.numberings[0].number(vertex)).collect();
                let sheet = Sheet {
                    points,
                    numbers: &numbers,
                    owned: self.owned(0).collect(),
                    cells: &cells,
                    dimension,
                };
                let triangulated = ranks.sum(split)? as usize;
                let mut written = sheet.write(ranks, path, format, options)?;
                written.triangulated = triangulated;
                return Ok(written);
            }
            self.gather()?
                .map_or(Ok(Written::default()), |whole| io::write_with(path, &whole, options))
        })
    }

    /// The owned top cells of a curve or a surface, and how many of them STL needed split. Nothing if
    /// on some rank they are not plain polygons, or do not hold all that the complex has.
    fn polygons(&self, format: Format) -> Result<Option<(Cells, u64)>> {
        let d = self.dimension();
        let shapes = self.local.shapes()?;
        let mut plain = self.local.cells_are_balls() || self.local.is_valid()?;
        for p in (0..d).filter(|&p| p > 0 || format == Format::Stl) {
            plain &= !self.coface_counts(p + 1)?.contains(&0);
        }
        plain &= self.local.points().is_some_and(|points| {
            points.dimension() <= 3 && points.coordinates().iter().all(|x| x.is_finite())
        });
        let mut cells = Cells::new();
        let mut split = 0;
        let mut triangles = Vec::new();
        let mut add = |cell: usize| {
            if d == 1 {
                return cells.push(Shape::Simplex(1), &shapes.edge(cell).ok()?).ok();
            }
            let loops = shapes.face(cell).ok()?;
            let ring = loops.single().filter(|ring| ring.len() > 2)?;
            if format != Format::Stl || ring.len() == 3 {
                return cells.push(Shape::Polygon, ring).ok();
            }
            split += 1;
            shapes.triangles(cell, &mut triangles).ok()?;
            triangles.drain(..).try_for_each(|triangle| cells.push(Shape::Polygon, &triangle).ok())
        };
        plain = plain && self.owned(d).try_for_each(&mut add).is_some();
        Ok((!self.ranks.any(!plain)?).then_some((cells, split)))
    }

    /// Writes ∂1, …, ∂d as the Matrix Market files `boundary_1.mtx`, … in a folder, which is made if need
    /// be, and returns their paths. No file appears until all are whole.
    ///
    /// Rows and columns have their [serial numbers](Self::serial_numbers), so the matrices are the same
    /// for any number of ranks. Each rank writes the entries of its own columns.
    pub fn write_boundaries(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let ranks = &self.ranks;
        let counts = self.counts();
        let paths = self.boundary_paths(folder.as_ref());
        ranks.together(|| {
            let mut drafts = Vec::new();
            let mut below = self.serial_numbers(0)?;
            for (p, path) in (1..).zip(&paths) {
                let mut draft = Draft::new(ranks, path)?;
                let numbers = self.serial_numbers(p)?;
                let facets = self.local.level(p).rows()?;
                let entries = self.entry_count(p)?;
                let banner = "%%MatrixMarket matrix coordinate integer general";
                draft.heading(&format!("{banner}\n{} {} {entries}\n", counts[p - 1], counts[p]))?;
                draft.records(self.owned(p), |out, cell| {
                    for (facet, sign) in facets.entries(cell) {
                        out.integer(below[facet] + 1)
                            .text(" ")
                            .integer(numbers[cell] + 1)
                            .text(" ")
                            .integer(sign)
                            .text("\n");
                    }
                })?;
                drafts.push(draft);
                below = numbers;
            }
            Draft::publish(ranks, drafts)
        })?;
        Ok(paths)
    }

    pub(crate) fn boundary_paths(&self, folder: &Path) -> Vec<PathBuf> {
        (1..=self.dimension()).map(|p| folder.join(format!("boundary_{p}.mtx"))).collect()
    }

    /// The number of entries of the global ∂p.
    pub(crate) fn entry_count(&self, p: usize) -> Result<u64> {
        let facets = self.local.level(p).rows()?;
        self.ranks.sum(self.owned(p).map(|cell| facets.span(cell).len() as u64).sum())
    }
}
