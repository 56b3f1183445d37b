//! Sparse matrices for other programs: Matrix Market, and the `.npz` of `scipy.sparse`.

use std::path::Path;

use sprs::CsMat;

use super::text::Output;
use super::write_whole;
use crate::io::format::extension;
use crate::{Backend, Element, Error, Result, Sparse};

/// Writes a matrix, whole or not at all, in the format that the extension of `path` names.
///
/// `.mtx` and `.mtx.gz` are Matrix Market coordinate files. `.npz` is what `scipy.sparse.load_npz`
/// reads; it needs the feature `npy`, and holds `i8` as 32 bits, so that products do not overflow.
/// Linear in the entries.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("identity.mtx");
/// topoblas::io::write_matrix(&path, &topoblas::Sparse::<i8>::identity(2)?)?;
/// assert!(std::fs::read_to_string(&path)?.ends_with("2 2 2\n1 1 1\n2 2 1\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_matrix<T: Element, B: Backend>(
    path: impl AsRef<Path>,
    matrix: &Sparse<T, B>,
) -> Result<()> {
    let path = path.as_ref();
    match extension(path).as_str() {
        "mtx" => write_market(path, &matrix.to_sprs()?),
        #[cfg(feature = "npy")]
        "npz" if path.extension().is_some_and(|last| last.eq_ignore_ascii_case("npz")) => {
            npz::write(path, &matrix.to_sprs()?)
        }
        _ => Err(Error::unsupported(
            "a matrix is written as .mtx or, with the feature `npy`, as .npz",
        )
        .in_file(path)),
    }
}

fn write_market<T: Element>(path: &Path, matrix: &CsMat<T>) -> Result<()> {
    write_whole(path, |sink| {
        let mut out = Output::new(sink);
        market_heading::<T>(&mut out, matrix.shape(), matrix.nnz());
        let offsets = matrix.proper_indptr();
        out.blocks(matrix.nnz(), |out, block| {
            let mut outer = offsets.partition_point(|&offset| offset <= block.start) - 1;
            for k in block {
                while offsets[outer + 1] <= k {
                    outer += 1;
                }
                let inner = matrix.indices()[k];
                let (i, j) = if matrix.is_csr() { (outer, inner) } else { (inner, outer) };
                market_entry(out, i, j, matrix.data()[k]);
            }
        })?;
        out.finish()
    })
}

pub(crate) fn market_heading<T: Element>(out: &mut Output, shape: (usize, usize), entries: usize) {
    let field = if T::INTEGER { "integer" } else { "real" };
    let (rows, columns) = shape;
    out.text(&format!("%%MatrixMarket matrix coordinate {field} general\n"));
    out.text(&format!("{rows} {columns} {entries}\n"));
}

#[inline]
pub(crate) fn market_entry<T: Element>(out: &mut Output, row: usize, column: usize, value: T) {
    out.integer(row + 1).text(" ").integer(column + 1).text(" ");
    if T::INTEGER { out.integer(value.as_i64()) } else { out.float(value.as_f64()) }.text("\n");
}

#[cfg(feature = "npy")]
mod npz {
    use std::fs::File;
    use std::io::{self, BufWriter, Write};
    use std::path::Path;

    use zip::ZipWriter;
    use zip::write::SimpleFileOptions;

    use crate::io::npy_header::NpyHeader;
    use crate::io::whole_file::replace;
    use crate::{Element, Result};

    type Archive<'a> = ZipWriter<&'a mut File>;

    pub(super) fn write<T: Element>(path: &Path, matrix: &sprs::CsMat<T>) -> Result<()> {
        replace(path, |file| {
            let mut archive = ZipWriter::new(file);
            let format = if matrix.is_csr() { b"csr" } else { b"csc" };
            array(&mut archive, "format", "|S3", &[], [*format])?;
            let shape = [matrix.rows(), matrix.cols()].map(|size| (size as i64).to_le_bytes());
            array(&mut archive, "shape", "<i8", &[2], shape)?;
            let is_narrow = matrix.nnz().max(matrix.rows()).max(matrix.cols()) <= i32::MAX as usize;
            for (name, indices) in
                [("indptr", matrix.indptr().raw_storage()), ("indices", matrix.indices())]
            {
                integers(&mut archive, name, is_narrow, indices, |index| index as i64)?;
            }
            let data = matrix.data();
            if T::INTEGER {
                integers(&mut archive, "data", size_of::<T>() < 8, data, T::as_i64)?;
            } else {
                let items = data.iter().map(|value| value.as_f64().to_le_bytes());
                array(&mut archive, "data", "<f8", &[data.len()], items)?;
            }
            archive.finish().map_err(io::Error::from)?;
            Ok(())
        })
    }

    /// A member with integers of 32 bits, or else of 64.
    fn integers<T: Copy>(
        archive: &mut Archive,
        name: &str,
        is_narrow: bool,
        values: &[T],
        convert: impl Fn(T) -> i64,
    ) -> io::Result<()> {
        let shape = [values.len()];
        let wide = values.iter().copied().map(convert);
        if is_narrow {
            array(archive, name, "<i4", &shape, wide.map(|value| (value as i32).to_le_bytes()))
        } else {
            array(archive, name, "<i8", &shape, wide.map(i64::to_le_bytes))
        }
    }

    fn array<const N: usize>(
        archive: &mut Archive,
        name: &str,
        descr: &str,
        shape: &[usize],
        items: impl IntoIterator<Item = [u8; N]>,
    ) -> io::Result<()> {
        let is_large = shape.iter().product::<usize>() >= 1 << 28;
        archive
            .start_file(format!("{name}.npy"), SimpleFileOptions::default().large_file(is_large))?;
        let mut sink = BufWriter::with_capacity(1 << 16, archive);
        sink.write_all(&NpyHeader::bytes(descr, shape))?;
        items.into_iter().try_for_each(|item| sink.write_all(&item))?;
        sink.flush()
    }
}
