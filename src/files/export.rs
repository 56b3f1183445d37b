//! The matrices of a complex, as files for other programs.

use std::path::{Path, PathBuf};

use super::export_fields::{FieldExport, FieldFile};
use super::operator::Operator;
use super::outcome::{Outcome, Remarks};
use super::request::Files;
use crate::io::write_together;
use crate::{Backend, Error, ErrorKind, HodgeStar, Result, Stage};

/// What [`Files::export`] writes. The default is all boundaries, as Matrix Market.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
#[non_exhaustive]
pub struct ExportOptions {
    pub(crate) operators: Vec<Operator>,
    pub(crate) npz: bool,
    star: HodgeStar,
}

impl Default for ExportOptions {
    fn default() -> Self {
        Self { operators: vec![Operator::default()], npz: false, star: HodgeStar::Combinatorial }
    }
}

impl ExportOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The matrices to write.
    pub fn operators(self, operators: impl IntoIterator<Item = Operator>) -> Self {
        Self { operators: operators.into_iter().collect(), ..self }
    }

    /// Writes what `scipy.sparse.load_npz` reads. It needs the feature `npy`.
    pub fn npz(self, npz: bool) -> Self {
        Self { npz, ..self }
    }

    /// The Hodge star that weights `laplacian`, `star` and `divergence`.
    pub fn star(self, star: HodgeStar) -> Self {
        Self { star, ..self }
    }
}

/// What [`Files::export`] wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exported {
    /// The number of cells of each dimension.
    pub cells: Vec<usize>,
    /// The files, in the order of their operators.
    pub files: Vec<MatrixFile>,
    /// The fields, and the arrays of region labels.
    pub fields: Vec<FieldFile>,
    /// The file with the label of each vertex on a line, if the vertices have labels.
    pub vertex_labels: Option<PathBuf>,
    /// If the complex is not valid, a sentence that says so. Its matrices are written all the same.
    pub invalidity: Option<String>,
}

/// One matrix that was written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MatrixFile {
    /// The file, which is named after its operator.
    pub path: PathBuf,
    /// The numbers of rows and of columns.
    pub shape: (usize, usize),
    /// The number of entries.
    pub entries: usize,
}

impl<B: Backend> Files<B> {
    /// Writes matrices of the complex into a folder, which is made if need be, and beside them its
    /// fields and the labels of its vertices.
    pub fn export(
        &self,
        folder: impl AsRef<Path>,
        options: &ExportOptions,
    ) -> Result<Outcome<Exported>> {
        let folder = folder.as_ref();
        let mut remarks = self.remarks();
        let model = self.model(&mut remarks)?;
        let beside = FieldExport::of(&model, folder, options.npz, &mut remarks)?;
        beside.paths().try_for_each(|path| self.protect(path))?;
        let complex = model.into_complex();
        let mut wanted = Vec::new();
        for family in &options.operators {
            for operator in family.each(complex.dimension())? {
                let extension = if options.npz { "npz" } else { "mtx" };
                let path = folder.join(operator.stem()).with_extension(extension);
                self.protect(&path)?;
                wanted.push((operator, path));
            }
        }

        Stage::Check.enter();
        let invalidity = match complex.validate() {
            Ok(()) => None,
            Err(error) if error.kind() == ErrorKind::Cell => Some(error.to_string()),
            Err(error) => return Err(error),
        };
        Stage::Write.enter();
        std::fs::create_dir_all(folder).map_err(|error| Error::from(error).in_file(folder))?;
        let mut files = Vec::new();
        let (fields, vertex_labels) = write_together(|| {
            for (operator, path) in wanted {
                let size = operator.write(&complex, options.star, &path)?;
                files.push(MatrixFile { path, shape: size.shape, entries: size.entries });
            }
            beside.write()
        })?;
        Ok(Exported { cells: complex.counts(), files, fields, vertex_labels, invalidity }
            .with(remarks))
    }
}

impl Exported {
    pub(crate) fn with(self, mut remarks: Remarks) -> Outcome<Self> {
        if self.files.is_empty() {
            remarks.warn("the complex has only vertices, so there is no matrix to write");
        }
        remarks.with(self)
    }
}
