//! From a path or bytes to the reader of their format.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::image::ImageFormat;
use super::input::{Input, RegularFile, shown};
use super::mesh::{abaqus, gmsh, medit, mfem, obj, off, ply, stl, tetgen, vtk};
use super::{Contents, Format, Model, ReadOptions, foreign, graph, lar};
use crate::{Error, Result};

/// Reads a file in any [`Format`], or standard input for `-`, and builds its complex.
///
/// The file may be compressed with gzip, bzip2, xz or zstd. Time and memory are nearly linear in its size.
pub fn read(path: impl AsRef<Path>) -> Result<Model> {
    read_with(path, &ReadOptions::new())
}

/// [`read`], with options.
pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Model> {
    Contents::read(path, options)?.merge_equal_vertices()?.build()
}

impl Contents {
    /// Reads a file, or standard input for `-`. The file's bytes are freed on return.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let read = || match Self::streamed(path, options)? {
            Some(contents) => Ok(contents),
            None => Self::of_input(Input::open(path, options)?, options),
        };
        let mut contents = read().map_err(|error| error.in_file(shown(path)))?;
        contents.path = Some(shown(path).to_owned());
        contents.directed = options.directed;
        Ok(contents)
    }

    /// Reads the bytes of a file from memory.
    pub fn parse(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Self> {
        let mut contents =
            Self::of_input(Input::new(Path::new(""), bytes.into(), options)?, options)?;
        contents.directed = options.directed;
        Ok(contents)
    }

    /// The files of cells and values that reading `path` opens: itself, the other half of a TetGen
    /// mesh, Medit's solutions, the pieces of parallel VTK, and what an Abaqus deck includes.
    pub fn files(path: impl AsRef<Path>) -> Vec<PathBuf> {
        let path = path.as_ref();
        let named_in = match Format::of_path(path) {
            Some(Format::Abaqus) => abaqus::included,
            #[cfg(feature = "vtk-xml")]
            Some(Format::ParallelVtk) => vtk::parallel::sources,
            _ => return Self::written_with(path),
        };
        let mut files = vec![path.to_owned()];
        let mut seen = FxHashSet::default();
        let mut next = 0;
        while let Some(file) = files.get(next).cloned() {
            let may_name_more = next == 0 || Format::of_path(path) == Some(Format::Abaqus);
            if may_name_more
                && file.is_file()
                && seen.insert(file.canonicalize().ok())
                && let Ok(input) = Input::open(&file, &ReadOptions::new())
            {
                files.extend(named_in(&file, &input.bytes));
            }
            next += 1;
        }
        files
    }

    /// The files that writing `path` may replace: itself, and the one that its format keeps beside it.
    pub(crate) fn written_with(path: &Path) -> Vec<PathBuf> {
        let solutions = medit::companion(path).filter(|beside| beside.exists());
        [path.to_owned()].into_iter().chain(tetgen::companion(path)).chain(solutions).collect()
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
        // Little more than a bracket makes a list of facets.
        let shown = Format::of_content(bytes, bytes.len()).filter(|&shown| shown != Format::Facets);
        if options.format.or(shown).is_none() {
            foreign::check(&input.path, bytes)?;
        }
        let format = options.format_of(&input.path, bytes, bytes.len())?;
        format.map_or(Ok(()), Format::check_feature)?;
        match format {
            Some(Format::Obj) => obj::read(&input),
            Some(Format::Off) => off::read(bytes),
            Some(Format::Stl) => stl::read(bytes),
            Some(Format::Ply) => ply::read(bytes),
            Some(Format::Vtk) => vtk::legacy::read(bytes, options.cell_limit()),
            #[cfg(feature = "vtk-xml")]
            Some(Format::Vtu | Format::Vtp | Format::StructuredVtk | Format::ParallelVtk) => {
                vtk::xml::read(&input, options)
            }
            #[cfg(feature = "gltf")]
            Some(Format::Gltf | Format::Glb) => super::mesh::gltf::read(&input, options),
            #[cfg(feature = "3mf")]
            Some(Format::ThreeMf) => super::mesh::threemf::read(&input, options),
            Some(Format::Mfem) => mfem::read(bytes),
            Some(Format::Abaqus) => abaqus::read(&input, options),
            Some(Format::Gmsh) => gmsh::read(bytes),
            Some(Format::Medit) => medit::read(&input, options),
            Some(Format::TetGen) => tetgen::read(&input, options),
            Some(Format::Lar) => lar::read(bytes),
            Some(format) => graph::read(format, &input, options),
            None => Err(Error::unsupported(format!(
                "neither the content nor the extension shows the format; name it with --format: {}",
                Format::names()
            ))),
        }
    }

    /// Decodes a large binary STL file as it is read, so that its bytes are never held.
    fn streamed(path: &Path, options: &ReadOptions) -> Result<Option<Self>> {
        let Some(file) = RegularFile::open_large(path) else { return Ok(None) };
        let head = file.head()?;
        let is_stl = stl::is_binary(&head, file.len)
            && !Input::is_packed(&head)
            && options
                .format
                .map_or(ImageFormat::of_content(&head).is_none(), |f| f == Format::Stl);
        if is_stl { stl::read_file(&file).map(Some) } else { Ok(None) }
    }
}
