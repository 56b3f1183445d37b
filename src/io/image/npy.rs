//! NumPy's `.npy`. The axes of the array are (z, y, x), whichever its order in memory.

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};

use super::Opened;
use super::array::{Array, Encoding, Part};
use super::axes::{Volume, unnamed};
use super::request::{Extra, Request};
use super::store::Store;
use crate::image::SampleType;
use crate::{Error, Result};

/// NumPy itself refuses headers of more than 10,000 bytes.
const HEADER_BYTES: usize = 1 << 14;

pub(super) fn open(store: Store, request: &mut Request) -> Result<Opened> {
    let head = store.head(HEADER_BYTES)?;
    let (header, end) = header(&head)?;
    let unsupported = || fault(format!("the type {} is not a real number", header.dtype().descr()));
    let DType::Plain(dtype) = header.dtype() else { return Err(unsupported()) };
    let letter = match dtype.type_char() {
        TypeChar::Bool | TypeChar::Uint => 'u',
        TypeChar::Int => 'i',
        TypeChar::Float => 'f',
        _ => return Err(unsupported()),
    };
    let sample = SampleType::of(letter, dtype.size_field() as usize).ok_or_else(unsupported)?;
    let shape = Vec::from_iter(header.shape().iter().map(|&n| n as usize));
    if let [(16..), (16..), last @ (3 | 4)] = shape[..]
        && !request.wants(Extra::Channel)
    {
        request.warn(format!(
            "the last axis is taken as x, {last} voxels wide; if it is colour, pick one with --channel N"
        ));
    }
    let mut axes = unnamed(&shape, 3, request)?;
    let transposed = header.order() == Order::Fortran;
    if !transposed {
        axes.reverse();
    }
    let volume = Volume::new(&axes, sample, request)?;
    let big_endian = dtype.endianness() == Endianness::Big;
    let array =
        Array::new(vec![Part::at(store, end as u64)], Encoding::Raw, volume, big_endian, true)?;
    Ok(Opened { transposed, ..Opened::new(volume.layout, array) })
}

/// The header at the start of a file, and where it ends.
pub(in crate::io) fn header(head: &[u8]) -> Result<(NpyHeader, usize)> {
    let end = header_end(&head[..head.len().min(HEADER_BYTES)])?;
    let header = NpyHeader::from_reader(&head[..end]).map_err(|cause| {
        // The parser draws a diagram over several lines.
        let cause = cause.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
        fault(format!(
            "it is not that of a NumPy array: {}",
            cause.escape_debug().take(160).collect::<String>()
        ))
    })?;
    Ok((header, end))
}

/// Where the header ends. It is first checked for what the parser would not survive: a false length,
/// deep nesting, and a shape whose product overflows.
fn header_end(head: &[u8]) -> Result<usize> {
    let (start, length) = match *head {
        [0x93, b'N', b'U', b'M', b'P', b'Y', 1, _, a, b, ..] => {
            (10, u16::from_le_bytes([a, b]) as usize)
        }
        [0x93, b'N', b'U', b'M', b'P', b'Y', 2 | 3, _, a, b, c, d, ..] => {
            (12, u32::from_le_bytes([a, b, c, d]) as usize)
        }
        _ => return Err(fault("it does not start as that of a .npy file of version 1, 2 or 3")),
    };
    let Some(text) = head[start..].get(..length) else {
        return Err(fault(format!(
            "its length of {length} bytes passes the end of the file, or the limit of {HEADER_BYTES}"
        )));
    };
    if text.iter().filter(|byte| b"([{".contains(byte)).count() > 2 {
        return Err(fault("the array is not one of plain numbers"));
    }
    // Numbers in other bases, or with underscores, would escape the product below.
    let shape = text.split(|byte| b"([".contains(byte)).nth(1).unwrap_or_default();
    let shape = String::from_utf8_lossy(
        shape.split(|byte| b")]".contains(byte)).next().unwrap_or_default(),
    );
    let mut sizes = shape.split(',').map(str::trim).filter(|size| !size.is_empty());
    match sizes
        .try_fold(1u64, |product, size| product.checked_mul(size.parse::<u64>().ok()?.max(1)))
    {
        Some(_) => Ok(start + length),
        None => Err(fault("the shape is not a possible one")),
    }
}

fn fault(cause: impl Into<String>) -> Error {
    Error::parse("the header", cause.into())
}
