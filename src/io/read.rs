//! From a path or bytes to the reader of their format.

use std::path::{Path, PathBuf};

use super::image::ImageFormat;
use super::input::{Input, RegularFile, shown};
use super::mesh::{gmsh, medit, obj, off, ply, stl, tetgen, vtk};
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
        Ok(contents)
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
        // Little more than a bracket makes a list of facets.
        let shown = Format::of_content(bytes, bytes.len()).filter(|&shown| shown != Format::Facets);
        if options.format.or(shown).is_none() {
            foreign::check(&input.path, bytes)?;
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
