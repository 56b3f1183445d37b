//! The `.npz` of `scipy.sparse.save_npz`, as the adjacency matrix of a graph.

use std::io::Cursor;

use zip::ZipArchive;

use super::listing::{Listing, check_claim};
use super::numbering::sides_of_matrix;
use crate::graph::Labels;
use crate::io::compression::read_limited;
use crate::io::npy_header::NpyHeader;
use crate::io::text::{exact_integer, quoted};
use crate::io::{Contents, ReadOptions};
use crate::primitives::TryCollect;
use crate::{Error, Result};

/// The members of an archive.
struct Members<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// How many bytes all members may unpack to, and how many they have.
    limit: usize,
    unpacked: usize,
}

/// A member, whose items are read as they are asked for.
struct Array {
    name: &'static str,
    bytes: Vec<u8>,
    /// Where the items start.
    start: usize,
    shape: Vec<usize>,
    is_transposed: bool,
    kind: char,
    size: usize,
    is_big_endian: bool,
}

fn fault(name: &str, cause: impl std::fmt::Display) -> Error {
    Error::parse(format!("{name}.npy"), cause)
}

impl Members<'_> {
    fn has(&self, name: &str) -> bool {
        self.archive.index_for_name(&format!("{name}.npy")).is_some()
    }

    fn array(&mut self, name: &'static str) -> Result<Array> {
        let member = self.archive.by_name(&format!("{name}.npy")).map_err(|cause| {
            fault(
                name,
                format!("{cause}; expected a sparse matrix as `scipy.sparse.save_npz` writes it"),
            )
        })?;
        let in_member = |error: Error| match error {
            Error::Parse { place, cause } => Error::parse(format!("{name}.npy, {place}"), cause),
            other => other,
        };
        let bytes = read_limited(member, self.unpacked, self.limit).map_err(in_member)?;
        self.unpacked += bytes.len();
        let NpyHeader { kind, size, is_big_endian, is_fortran, shape, end: start, .. } =
            NpyHeader::parse(&bytes).map_err(in_member)?;
        if size == 0 {
            return Err(fault(name, "its items have no size"));
        }
        let count = shape.iter().product::<usize>();
        if count.checked_mul(size) != Some(bytes.len() - start) {
            return Err(fault(
                name,
                format!(
                    "the header promises {count} items, but {} bytes follow",
                    bytes.len() - start
                ),
            ));
        }
        Ok(Array {
            name,
            start,
            shape,
            is_transposed: is_fortran,
            kind,
            size,
            is_big_endian,
            bytes,
        })
    }
}

impl Array {
    fn len(&self) -> usize {
        (self.bytes.len() - self.start) / self.size
    }

    fn number(&self, k: usize) -> Result<f64> {
        if k >= self.len() {
            return Err(fault(
                self.name,
                format!("it has {} items, and the matrix needs more", self.len()),
            ));
        }
        let item = &self.bytes[self.start + k * self.size..][..self.size];
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if self.is_big_endian {
            item.iter().fold(0, append)
        } else {
            item.iter().rfold(0, append)
        };
        Ok(match (self.kind, self.size) {
            ('b' | 'u', ..=8) => bits as f64,
            ('i', size @ ..=8) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            ('f', 4) => f32::from_bits(bits as u32).into(),
            ('f', 8) => f64::from_bits(bits),
            _ => {
                return Err(fault(
                    self.name,
                    "its items are not whole numbers, or real ones of 32 or 64 bits",
                ));
            }
        })
    }

    /// An item that must be a whole number below `end`.
    fn index(&self, k: usize, end: usize) -> Result<usize> {
        let number = self.number(k)?;
        let index = exact_integer(number).and_then(|index| usize::try_from(index).ok());
        index.filter(|&index| index < end).ok_or_else(|| {
            fault(
                self.name,
                format!("item {k} is {number}, and must be a whole number below {end}"),
            )
        })
    }

    /// The place of an item among those of an array with several axes.
    fn place(&self, index: &[usize]) -> usize {
        let axes = index.iter().zip(&self.shape);
        let step = |place: usize, (&k, &side): (&usize, &usize)| place * side + k;
        if self.is_transposed { axes.rfold(0, step) } else { axes.fold(0, step) }
    }

    /// Its sides, if it has `N` axes.
    fn sides<const N: usize>(&self) -> Result<[usize; N]> {
        self.shape[..]
            .try_into()
            .map_err(|_| fault(self.name, format!("expected an array with {N} axes")))
    }
}

/// Reads a matrix as the graph with an edge for each value off the diagonal that is not zero.
pub(super) fn read(bytes: &[u8], options: &ReadOptions, limit: usize) -> Result<Contents> {
    let archive = ZipArchive::new(Cursor::new(bytes)).map_err(|cause| {
        Error::parse("the zip directory", format!("{cause}; the file may be cut"))
    })?;
    let mut members = Members { archive, limit, unpacked: 0 };
    let format = members.array("format")?;
    let format: Vec<u8> =
        format.bytes[format.start..].iter().copied().filter(|&byte| byte != 0).collect();
    let sides = members.array("shape")?;
    let shape = [sides.index(0, 1 << 40)?, sides.index(1, 1 << 40)?];
    let [rows, columns] = shape;
    let is_bipartite = options.table.bipartite == Some(true);
    if sides.len() != 2 || rows != columns && !is_bipartite {
        return Err(fault(
            "shape",
            format!(
                "the matrix is {rows} × {columns}, but that of a graph is square; \
             --bipartite makes its rows and its columns two sets of vertices"
            ),
        ));
    }
    let data = members.array("data")?;
    let first_column = if is_bipartite { rows } else { 0 };
    check_claim(first_column + columns, data.len(), || "shape.npy".into(), options)?;

    let mut listing = Listing::with_columns(&["weight"]);
    let mut zeros = 0_usize;
    each_entry(&mut members, &format, shape, &data, &mut |row, column, k| {
        let value = data.number(k)?;
        if row == first_column + column {
        } else if value == 0.0 {
            zeros += 1;
        } else {
            listing.push(row, first_column + column)?;
            listing.set(0, value)?;
        }
        Ok(())
    })?;
    // Blocks and diagonals are filled up with zeros.
    if zeros > 0 && !matches!(&format[..], b"bsr" | b"dia") {
        listing.warnings.push(format!("stored zeros off the diagonal are not edges ({zeros})"));
    }
    listing.fold_if_symmetric()?;
    let labels = if is_bipartite {
        sides_of_matrix(shape, 0)
    } else {
        Labels::numbers((0..rows as u64).try_vec()?)
    };
    listing.finish(&[], labels, options)
}

/// Calls `visit` with the row and the column of each entry, and its place in `data`.
fn each_entry(
    members: &mut Members,
    format: &[u8],
    [rows, columns]: [usize; 2],
    data: &Array,
    visit: &mut dyn FnMut(usize, usize, usize) -> Result<()>,
) -> Result<()> {
    match format {
        b"coo" if members.has("coords") => {
            let places = members.array("coords")?;
            let [_, count] = places.sides()?;
            (0..count).try_for_each(|k| {
                visit(
                    places.index(places.place(&[0, k]), rows)?,
                    places.index(places.place(&[1, k]), columns)?,
                    k,
                )
            })
        }
        b"coo" => {
            let [row, column] = [members.array("row")?, members.array("col")?];
            (0..data.len().max(row.len()))
                .try_for_each(|k| visit(row.index(k, rows)?, column.index(k, columns)?, k))
        }
        b"csr" => each_compressed(members, [rows, columns], visit),
        b"csc" => {
            each_compressed(members, [columns, rows], &mut |column, row, k| visit(row, column, k))
        }
        b"bsr" => {
            let [blocks, height, width] = data.sides()?;
            let shape = rows.checked_div(height).zip(columns.checked_div(width));
            let shape = shape.ok_or_else(|| fault("data", "its blocks are empty"))?;
            each_compressed(members, shape.into(), &mut |row, column, k| {
                if k >= blocks {
                    return Err(fault(
                        "data",
                        format!("it has {blocks} blocks, and the matrix needs more"),
                    ));
                }
                let mut places = (0..height).flat_map(|i| (0..width).map(move |j| (i, j)));
                places.try_for_each(|(i, j)| {
                    visit(row * height + i, column * width + j, data.place(&[k, i, j]))
                })
            })
        }
        b"dia" => {
            let [diagonals, length] = data.sides()?;
            let offsets = members.array("offsets")?;
            for diagonal in 0..diagonals {
                let offset = offsets.number(diagonal)?;
                for column in 0..length.min(columns) {
                    let row = column as f64 - offset;
                    if (0.0..rows as f64).contains(&row) {
                        visit(row as usize, column, data.place(&[diagonal, column]))?;
                    }
                }
            }
            Ok(())
        }
        _ => Err(fault(
            "format",
            format!("expected csr, csc, coo, bsr or dia, found {}", quoted(format)),
        )),
    }
}

fn each_compressed(
    members: &mut Members,
    [outer, inner]: [usize; 2],
    visit: &mut dyn FnMut(usize, usize, usize) -> Result<()>,
) -> Result<()> {
    let offsets = members.array("indptr")?;
    let indices = members.array("indices")?;
    let mut start = offsets.index(0, 1)?;
    for major in 0..outer {
        let end = offsets.index(major + 1, indices.len() + 1)?;
        if end < start {
            return Err(fault("indptr", format!("item {} is less than the one before", major + 1)));
        }
        (start..end).try_for_each(|k| visit(major, indices.index(k, inner)?, k))?;
        start = end;
    }
    Ok(())
}
