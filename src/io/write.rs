//! Writing a complex in the format that a path names, whole or not at all.

use std::hash::{BuildHasher, Hash};
use std::path::Path;

use rayon::prelude::*;

use super::format::extension;
use super::mesh::abilities::{Abilities, check_finite};
use super::mesh::columns::held_fields;
use super::mesh::curved::CurvedElements;
use super::mesh::format_abilities::abilities;
use super::mesh::writable::Mesh;
use super::mesh::{abaqus, gmsh, medit, obj, off, ply, stl, tetgen, vtk};
use super::text::Output;
use super::{Format, Model, Written, lar, write_whole};
use crate::backend::Rows;
use crate::field::{Layer, Site, quoted_name};
use crate::primitives::{arrays, parallel};
use crate::{Backend, Cells, Complex, Error, Native, Points, Result};

/// How numbers are written, in a format that has both ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// As the shortest decimals that read back exactly.
    Text,
    /// As bytes. In STL this rounds coordinates to single precision.
    Binary,
}

/// How to write a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    format: Option<Format>,
    pub(crate) encoding: Option<Encoding>,
    merge_coincident: bool,
    pub(crate) triangulate: Option<bool>,
}

impl WriteOptions {
    /// The format that the extension names, in an encoding that keeps coordinates exact.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes this format, whatever the extension.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Writes PLY, STL, VTK, VTU and MSH in this encoding. By default MSH is text, as is STL if
    /// single precision would change a coordinate, PLY if its faces have values or mixed sizes, and legacy VTK if regions have names; the others are binary.
    #[must_use]
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding: Some(encoding), ..self }
    }

    /// Writes STL with a warning, and not an error, if distinct vertices lie at one point and so become one.
    #[must_use]
    pub fn merge_coincident(self) -> Self {
        Self { merge_coincident: true, ..self }
    }

    /// Writes all faces of a mesh as triangles, or keeps polygons wherever the format can. The
    /// default is to keep them, but for the result of an operation on triangles.
    #[must_use]
    pub fn triangulate(self, triangulate: bool) -> Self {
        Self { triangulate: Some(triangulate), ..self }
    }

    pub(crate) fn restrict(&self, abilities: Abilities) -> Abilities {
        match self.triangulate {
            Some(true) => Abilities { largest_polygon: 3, ..abilities },
            _ => abilities,
        }
    }

    /// The format in which `path` would be written, or why it cannot be. Ask before long work.
    pub fn format_of(&self, path: impl AsRef<Path>) -> Result<Format> {
        super::compression::check_writable(path.as_ref())?;
        let advice = "end the name in .json, .obj, .off, .ply, .stl, .gltf, .glb, .3mf, .vtk, .vtu, \
            .msh, .inp, .mesh or .ele";
        match self.format.or_else(|| Format::of_path(&path)) {
            Some(format) if format.holds(2) => format.check_feature().map(|()| format),
            Some(other) => Err(Error::unsupported(format!(
                "{} is read but not written; {advice}",
                other.title()
            ))),
            None => Err(Error::unsupported(format!("the extension names no format; {advice}"))),
        }
        .map_err(|error| error.in_file(path.as_ref()))
    }
}

/// Writes a `&Complex` or a `&Model` in the format that the extension of `path` names.
///
/// If the format cannot hold the complex, the error says what would be lost. After any error, the
/// file is as it was before. Nearly linear in the entries of the complex.
pub fn write<B: Backend>(path: impl AsRef<Path>, model: impl Into<Model<B>>) -> Result<Written> {
    write_with(path, model, &WriteOptions::new())
}

/// [`write()`] with options.
pub fn write_with<B: Backend>(
    path: impl AsRef<Path>,
    model: impl Into<Model<B>>,
    options: &WriteOptions,
) -> Result<Written> {
    write_model(path.as_ref(), &model.into(), options).map_err(|error| error.in_file(path.as_ref()))
}

/// Writes points and cells as they are, with no complex built and little memory.
///
/// ```
/// use topoblas::io::{WriteOptions, read, write_cells};
/// use topoblas::{Cells, Points, Shape};
///
/// let points = Points::from_rows(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]])?;
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("square.ply");
/// write_cells(&path, &points, &Cells::uniform(Shape::Cuboid(2), &[0, 1, 2, 3])?, &WriteOptions::new())?;
/// assert_eq!(read(&path)?.complex().counts(), [4, 4, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_cells(
    path: impl AsRef<Path>,
    points: &Points,
    cells: &Cells,
    options: &WriteOptions,
) -> Result<Written> {
    let path = path.as_ref();
    let written = || match options.format_of(path)? {
        Format::Lar => write_with(path, &Complex::from_cells_in(points, cells, Native)?, options),
        format => write_mesh(
            path,
            &Mesh::of_cells(points, cells, &options.restrict(abilities(format, Some(points))?))?,
            format,
            options,
            Written::default(),
        ),
    };
    written().map_err(|error| error.in_file(path))
}

/// Writes the surface of an image as binary PLY, with none of its points or squares held.
pub(crate) fn write_surface(path: &Path, surface: &crate::image::Surface) -> Result<Written> {
    emit(path, Format::Ply, Written::default(), |out, _| ply::write_surface(out, surface))
}

fn write_model<B: Backend>(
    path: &Path,
    model: &Model<B>,
    options: &WriteOptions,
) -> Result<Written> {
    let format = options.format_of(path)?;
    let complex = model.complex();
    let facets = complex.facet_rows()?;
    if format == Format::Lar {
        check_finite(complex.points())?;
        let has_polygons = |faces: &Rows<i8>| (0..faces.len()).any(|it| faces.row(it).len() > 3);
        if options.triangulate == Some(true) && facets.get(2).is_some_and(has_polygons) {
            let cause = "LAR JSON holds faces as they are; for triangles write a mesh format";
            return Err(Error::unsupported(cause));
        }
        return emit(path, format, Written::default(), |out, written| {
            model.fields().lost().iter().for_each(|lost| written.leave_out(lost.clone()));
            lar::write(
                out,
                complex.points(),
                &facets,
                model.regions(),
                model.fields(),
                model.vertex_labels(),
            )
        });
    }
    let none = Points::new(3, [])?;
    let points = complex.points().or((complex.count(0) == 0).then_some(&none));
    let mut abilities = options.restrict(abilities(format, points)?);
    if format == Format::TetGen {
        abilities.lowest = complex.dimension().max(2);
    }
    let points = points.unwrap_or(&none);
    // A mesh knows a cell only by its boundary. Cells from a mesh are told apart by theirs.
    for (p, rows) in facets.iter().enumerate().skip(1).filter(|_| !complex.cells_are_balls()) {
        if let Some((a, b)) = twins(rows.len(), |cell| rows.row(cell))? {
            return Err(abilities.refuse(
                format!(
                    "cells {a} and {b} of dimension {p} have one boundary, so one would be lost"
                ),
                "write .json",
            ));
        }
    }
    let mut written = Written::default();
    let regrouped;
    let mut model = model;
    if format == Format::Gmsh && model.regions().arrays.len() > 1 {
        regrouped = gmsh::with_one_array(model, &mut written)?;
        model = &regrouped;
    }
    let mut fields = held_fields(model.fields(), points.len(), &abilities, &mut written)?;
    if !matches!(format, Format::Vtk | Format::Vtu) {
        let names = fields.iter().filter_map(|field| field.description_of_names());
        names.for_each(|names| written.leave_out(names));
    }
    let is_curved =
        !abilities.curved.is_empty() && model.fields().layer(Layer::NodePositions).next().is_some();
    let curved;
    let mut mesh = Mesh::of_complex(
        points,
        &facets,
        &complex.shapes()?,
        model.regions(),
        &fields,
        is_curved,
        &abilities,
    )
    .map_err(|error| match error {
        Error::Cell { .. } => {
            abilities.refuse(format!("no element has the shape of {error}"), "write .json")
        }
        other => other,
    })?;
    let mut merged = None;
    let mut unused = 0;
    if format == Format::Stl {
        let used = mesh.used_vertices()?;
        unused = points.len() - used.len();
        let position = |i: usize| stl_position(points.xyz(used[i] as usize), options);
        if let Some((a, b)) = twins(used.len(), position)? {
            let [a, b] = [used[a], used[b]];
            let lost = format!("vertices {a} and {b} would be at one point, so one would be lost");
            if !options.merge_coincident {
                return Err(abilities
                    .refuse(lost, "merge such vertices with --weld, or write .ply, .obj or .off"));
            }
            merged =
                Some(format!("STL makes one vertex of those at one point, such as {a} and {b}"));
        }
    }
    if is_curved {
        curved =
            CurvedElements::of(&mesh, complex, model.fields(), abilities.curved, &mut written)?;
        for field in fields.iter_mut().filter(|field| field.site() == Site::Points) {
            *field = curved.continued(field, complex, model.fields())?;
        }
        mesh = mesh.with_curved(&curved.points, &curved.cells, &curved.codes)?;
    }
    mesh.add_columns(fields, &mut written)?;
    written.warnings.extend(merged);
    if unused > 0 {
        written.leave_out(format!("the vertices that lie in no face ({unused})"));
    }
    let lost = model.regions().arrays.iter().filter(|labels| !mesh.regions.arrays.contains(labels));
    if abilities.labels {
        for labels in lost {
            let cells = ["vertices", "edges and vertices", "faces, edges and vertices"];
            let cells = cells[abilities.lowest.clamp(1, 3) - 1];
            written.leave_out(format!("the labels {} on {cells}", quoted_name(&labels.array)));
        }
    } else {
        written.left_out(format, lost.map(|labels| labels.array.as_str()));
    }
    if model.vertex_labels().is_some() {
        written.leave_out("the ids or names of vertices".into());
    }
    write_mesh(path, &mesh, format, options, written)
}

fn write_mesh(
    path: &Path,
    mesh: &Mesh,
    format: Format,
    options: &WriteOptions,
    written: Written,
) -> Result<Written> {
    emit(path, format, written, |out, written| {
        written.triangulated = mesh.triangulated;
        match format {
            Format::Medit => medit::write(out, mesh, path, extension(path) == "meshb", written),
            Format::Obj if Format::of_path(path) == Some(format) => {
                obj::write(out, mesh, Some(path), written)
            }
            Format::TetGen => tetgen::write(out, mesh, path, written),
            _ => write_elements(out, mesh, format, options, written),
        }
    })
}

/// Runs the writer of a format that is one file.
pub(crate) fn write_elements(
    out: &mut Output,
    mesh: &Mesh,
    format: Format,
    options: &WriteOptions,
    written: &mut Written,
) -> Result<()> {
    let binary = options.encoding.map(|encoding| encoding == Encoding::Binary);
    written.triangulated = mesh.triangulated;
    match format {
        Format::Obj => obj::write(out, mesh, None, written),
        Format::Off => off::write(out, mesh, written),
        Format::Abaqus => abaqus::write(out, mesh, written),
        #[cfg(feature = "gltf")]
        Format::Gltf | Format::Glb => {
            super::mesh::gltf::write(out, mesh, format == Format::Glb, written)
        }
        #[cfg(feature = "3mf")]
        Format::ThreeMf => super::mesh::threemf::write(out, mesh, written),
        Format::Stl => stl::write(out, mesh, binary, written),
        Format::Ply => ply::write(out, mesh, binary, written),
        Format::Gmsh => gmsh::write(out, mesh, binary.unwrap_or(false)),
        #[cfg(feature = "vtk-xml")]
        Format::Vtu => vtk::write_xml::write(out, mesh, binary.unwrap_or(true), written),
        _ => {
            // Named regions are mostly Gmsh's, and Gmsh 4.15 reads no binary VTK.
            let is_unnamed = mesh.regions.arrays.iter().all(|labels| labels.names.is_empty());
            vtk::write_legacy::write(out, mesh, binary.unwrap_or(is_unnamed), written)
        }
    }
}

/// Vertices that agree in this are one in an STL file.
pub(crate) fn stl_position(point: [f64; 3], options: &WriteOptions) -> [u64; 3] {
    let rounded = options.encoding == Some(Encoding::Binary);
    point.map(|x| (if rounded { f64::from(x as f32) } else { x } + 0.0).to_bits())
}

fn emit(
    path: &Path,
    format: Format,
    mut written: Written,
    fill: impl FnOnce(&mut Output, &mut Written) -> Result<()>,
) -> Result<Written> {
    write_whole(path, |sink| {
        let mut out = Output::new(sink);
        fill(&mut out, &mut written)?;
        out.finish()
    })?;
    written.conclude(format);
    Ok(written)
}

/// Two of `count` items with equal keys, if there are any. Cost O(n log n).
fn twins<K: Hash + Eq>(
    count: usize,
    key: impl Fn(usize) -> K + Sync,
) -> Result<Option<(usize, usize)>> {
    let mut hashed = arrays::tabulate(count, |i| (rustc_hash::FxBuildHasher.hash_one(key(i)), i))?;
    if count < parallel::GRAIN {
        hashed.sort_unstable()
    } else {
        hashed.par_sort_unstable()
    }
    Ok(hashed.chunk_by(|a, b| a.0 == b.0).find_map(|run| {
        let mut pairs =
            (0..run.len()).flat_map(|k| run[..k].iter().map(move |earlier| (earlier.1, run[k].1)));
        pairs.find(|&(a, b)| key(a) == key(b))
    }))
}
