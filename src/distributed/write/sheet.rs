//! Curves and surfaces in the formats whose sections are plain lists, so that ranks can write side by side.

use std::path::Path;

use smallvec::SmallVec;

use super::draft::Draft;
use crate::distributed::messages::Ranks;
use crate::io::mesh::stl;
use crate::io::text::{Endian, Output, Scalar, precision};
use crate::io::{Encoding, Format, WriteOptions, Written};
use crate::{Cells, Error, Points, Result, Shape};

/// One rank's part of a curve or a surface.
pub(in crate::distributed) struct Sheet<'a> {
    /// The point and the global number of each local vertex, and those that this rank writes, in order.
    pub points: &'a Points,
    pub numbers: &'a [u64],
    pub owned: Vec<usize>,
    /// Edges or polygons. For STL, the polygons are convex.
    pub cells: &'a Cells,
    pub dimension: usize,
}

/// What the headers say of all ranks together.
struct Totals {
    points: u64,
    cells: u64,
    corners: u64,
    longest: usize,
    /// The narrower type that holds the coordinates exactly.
    real: Scalar,
}

impl Sheet<'_> {
    /// The format of `path`, if cells of this dimension can be written there in parallel.
    pub fn format(
        ranks: &Ranks,
        dimension: usize,
        path: &Path,
        options: &WriteOptions,
    ) -> Result<Option<Format>> {
        use Format::{Obj, Off, Ply, Stl, Vtk};
        let format = options.format_of(path)?;
        let gzip = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        let no_folder =
            path.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir());
        let unusual = gzip || no_folder || path.exists() && !path.is_file();
        let listed = matches!((dimension, format), (1 | 2, Obj | Vtk) | (2, Off | Ply | Stl));
        Ok((!ranks.any(ranks.rank() == 0 && unusual)? && listed).then_some(format))
    }

    pub fn write(
        &self,
        ranks: &Ranks,
        path: &Path,
        format: Format,
        options: &WriteOptions,
    ) -> Result<Written> {
        let double = ranks.any(precision(self.points.coordinates()) == Scalar::F64)?;
        let totals = Totals {
            points: ranks.sum(self.owned.len() as u64)?,
            cells: ranks.sum(self.cells.len() as u64)?,
            corners: ranks.sum(self.cells.word_count() as u64)?,
            longest: ranks.max(self.rings().map(|ring| ring.len()).max().unwrap_or(0))?,
            real: if double { Scalar::F64 } else { Scalar::F32 },
        };
        let binary = options
            .encoding
            .map_or(format != Format::Stl || !double, |encoding| encoding == Encoding::Binary);
        if matches!(format, Format::Ply | Format::Vtk) && totals.points > i32::MAX as u64 {
            return Err(Error::limit(
                "this format numbers fewer than 2^31 vertices; write .obj or .off",
            )
            .in_file(path));
        }
        let mut draft = Draft::new(ranks, path)?;
        let mut written = Written::default();
        match format {
            Format::Obj => self.text(&mut draft, "v ", 1, |out, _| {
                out.text(if self.dimension == 1 { "l" } else { "f" })
            })?,
            Format::Off => {
                draft.heading(&format!("OFF\n{} {} 0\n", totals.points, totals.cells))?;
                self.text(&mut draft, "", 0, |out, size| out.integer(size))?;
            }
            Format::Ply => self.ply(&mut draft, &totals, binary)?,
            Format::Vtk => self.vtk(&mut draft, &totals, binary)?,
            _ => {
                written.triangulated =
                    ranks.sum(self.rings().filter(|ring| ring.len() > 3).count() as u64)? as usize;
                written.warnings.extend(
                    (binary && double)
                        .then(|| "binary STL rounded the coordinates to single precision".into()),
                );
                self.stl(&mut draft, &totals, binary, ranks.rank() == 0)
                    .map_err(|error| error.in_file(path))?;
            }
        }
        Draft::publish(ranks, vec![draft])?;
        Ok(written)
    }

    /// The local vertices of each cell, in order round it.
    fn rings(&self) -> impl Iterator<Item = SmallVec<[usize; 4]>> {
        (0..self.cells.len()).map(|cell| match self.cells.get(cell) {
            (Shape::Cuboid(2), &[a, b, d, c]) => [a, b, c, d].map(|vertex| vertex as usize).into(),
            (_, corners) => corners.iter().map(|&vertex| vertex as usize).collect(),
        })
    }

    fn text(
        &self,
        draft: &mut Draft,
        tag: &str,
        base: u64,
        open: impl for<'o, 's> Fn(&'o mut Output<'s>, usize) -> &'o mut Output<'s>,
    ) -> Result<()> {
        draft.records(self.owned.iter(), |out, &vertex| {
            _ = out.text(tag).floats(&self.points.xyz(vertex), " ").text("\n")
        })?;
        draft.records(self.rings(), |out, ring| {
            ring.iter()
                .fold(open(out, ring.len()), |out, &vertex| {
                    out.text(" ").integer(self.numbers[vertex] + base)
                })
                .text("\n");
        })
    }

    fn coordinates(&self, draft: &mut Draft, real: Scalar, endian: Option<Endian>) -> Result<()> {
        draft.records(self.owned.iter(), |out, &vertex| {
            out.binary = endian;
            out.reals(real, &self.points.xyz(vertex)).end();
        })
    }

    /// Each cell after its length.
    fn lists(&self, draft: &mut Draft, length: Scalar, endian: Option<Endian>) -> Result<()> {
        draft.records(self.rings(), |out, ring| {
            out.binary = endian;
            out.whole(length, ring.len() as i64);
            ring.iter()
                .fold(out, |out, &vertex| out.whole(Scalar::I32, self.numbers[vertex] as i64))
                .end();
        })
    }

    fn ply(&self, draft: &mut Draft, totals: &Totals, binary: bool) -> Result<()> {
        let encoding = if binary { "binary_little_endian" } else { "ascii" };
        let real = totals.real_name();
        let (length, length_name) =
            if totals.longest < 256 { (Scalar::U8, "uchar") } else { (Scalar::I32, "int") };
        let axes = ["x", "y", "z"].map(|axis| format!("property {real} {axis}\n")).concat();
        draft.heading(&format!(
            "ply\nformat {encoding} 1.0\nelement vertex {}\n{axes}",
            totals.points
        ))?;
        draft.heading(&format!(
            "element face {}\nproperty list {length_name} int vertex_indices\nend_header\n",
            totals.cells
        ))?;
        self.coordinates(draft, totals.real, binary.then_some(Endian::Little))?;
        self.lists(draft, length, binary.then_some(Endian::Little))
    }

    fn vtk(&self, draft: &mut Draft, totals: &Totals, binary: bool) -> Result<()> {
        let (encoding, endian) =
            if binary { ("BINARY", Some(Endian::Big)) } else { ("ASCII", None) };
        draft.heading(&format!("# vtk DataFile Version 4.2\nWritten by topoblas\n{encoding}\nDATASET UNSTRUCTURED_GRID\n"))?;
        draft.heading(&format!("POINTS {} {}\n", totals.points, totals.real_name()))?;
        self.coordinates(draft, totals.real, endian)?;
        draft.heading(&format!("\nCELLS {} {}\n", totals.cells, totals.cells + totals.corners))?;
        self.lists(draft, Scalar::I32, endian)?;
        draft.heading(&format!("\nCELL_TYPES {}\n", totals.cells))?;
        draft.records(self.rings(), |out, ring| {
            out.binary = endian;
            // A line, a triangle, a quadrilateral, or a polygon.
            out.whole(Scalar::I32, [3, 5, 9].get(ring.len() - 2).copied().unwrap_or(7)).end();
        })?;
        draft.heading("\n")
    }

    fn stl(&self, draft: &mut Draft, totals: &Totals, binary: bool, first: bool) -> Result<()> {
        if binary {
            let count = u32::try_from(totals.corners - 2 * totals.cells);
            let count =
                count.map_err(|_| Error::limit("binary STL holds fewer than 2^32 triangles"))?;
            if self.points.coordinates().iter().any(|&x| !(x as f32).is_finite()) {
                return Err(Error::unsupported("a coordinate is too large for binary STL"));
            }
            draft.heading(&format!("{:80}", "Written by topoblas"))?;
            draft.append(&count.to_le_bytes()[..if first { 4 } else { 0 }])?;
        } else {
            draft.heading("solid topoblas\n")?;
        }
        draft.records(self.rings(), |out, ring| {
            out.binary = binary.then_some(Endian::Little);
            ring[1..].windows(2).for_each(|side| {
                stl::write_facet(
                    out,
                    [ring[0], side[0], side[1]].map(|vertex| self.points.xyz(vertex)),
                )
            });
        })?;
        draft.heading(if binary { "" } else { "endsolid topoblas\n" })
    }
}

impl Totals {
    fn real_name(&self) -> &'static str {
        if self.real == Scalar::F32 { "float" } else { "double" }
    }
}
