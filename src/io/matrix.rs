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

    use npyz::{AutoSerialize, DType, Serialize, WriteOptions, WriterBuilder};
    use zip::ZipWriter;
    use zip::write::SimpleFileOptions;

    use crate::io::whole_file::replace;
    use crate::{Element, Result};

    type Archive<'a> = ZipWriter<&'a mut File>;

    pub(super) fn write<T: Element>(path: &Path, matrix: &sprs::CsMat<T>) -> Result<()> {
        replace(path, |file| {
            let mut archive = ZipWriter::new(file);
            let format = if matrix.is_csr() { b"csr" } else { b"csc" };
            let text = DType::Plain("|S3".parse().map_err(io::Error::other)?);
            let mut member = WriteOptions::<[u8]>::new()
                .dtype(text)
                .shape(&[])
                .writer(open(&mut archive, "format", 1)?)
                .begin_nd()?;
            member.push(format)?;
            member.finish()?;

            array(&mut archive, "shape", &[matrix.rows(), matrix.cols()], |size| size as i64)?;
            for (name, indices) in
                [("indptr", matrix.indptr().raw_storage()), ("indices", matrix.indices())]
            {
                if matrix.nnz().max(matrix.rows()).max(matrix.cols()) <= i32::MAX as usize {
                    array(&mut archive, name, indices, |index| index as i32)?;
                } else {
                    array(&mut archive, name, indices, |index| index as i64)?;
                }
            }
            match (T::INTEGER, size_of::<T>()) {
                (false, _) => array(&mut archive, "data", matrix.data(), T::as_f64)?,
                (true, 8) => array(&mut archive, "data", matrix.data(), T::as_i64)?,
                (true, _) => {
                    array(&mut archive, "data", matrix.data(), |value| value.as_i64() as i32)?
                }
            }
            archive.finish().map_err(io::Error::from)?;
            Ok(())
        })
    }

    fn open(archive: &mut Archive, name: &str, count: usize) -> io::Result<impl Write> {
        archive.start_file(
            format!("{name}.npy"),
            SimpleFileOptions::default().large_file(count >= 1 << 28),
        )?;
        Ok(BufWriter::with_capacity(1 << 16, archive))
    }

    fn array<T: Copy, U: AutoSerialize + Serialize>(
        archive: &mut Archive,
        name: &str,
        values: &[T],
        convert: impl Fn(T) -> U,
    ) -> io::Result<()> {
        let sink = open(archive, name, values.len())?;
        let mut member = WriteOptions::new()
            .default_dtype()
            .shape(&[values.len() as u64])
            .writer(sink)
            .begin_nd()?;
        member.extend(values.iter().copied().map(convert))?;
        member.finish()
    }
}
