//! NumPy's `.npy`. The axes of the array are (z, y, x), whichever its order in memory.

use super::Opened;
use super::array::{Array, Encoding, Part};
use super::axes::{Volume, unnamed};
use super::request::{Extra, Request};
use super::store::Store;
use crate::Result;
use crate::image::SampleType;
use crate::io::npy_header::{HEADER_BYTES, NpyHeader, fault};

pub(super) fn open(store: Store, request: &mut Request) -> Result<Opened> {
    let NpyHeader { descr, kind, size, is_big_endian, is_fortran, shape, end } =
        NpyHeader::parse(&store.head(HEADER_BYTES)?)?;
    let letter = if kind == 'b' { 'u' } else { kind };
    let sample = SampleType::of(letter, size)
        .ok_or_else(|| fault(format!("the type '{descr}' is not a real number")))?;
    if let [(16..), (16..), last @ (3 | 4)] = shape[..]
        && !request.wants(Extra::Channel)
    {
        request.warn(format!(
            "the last axis is taken as x, {last} voxels wide; if it is colour, pick one with --channel N"
        ));
    }
    let mut axes = unnamed(&shape, 3, request)?;
    if !is_fortran {
        axes.reverse();
    }
    let volume = Volume::new(&axes, sample, request)?;
    let array =
        Array::new(vec![Part::at(store, end as u64)], Encoding::Raw, volume, is_big_endian, true)?;
    Ok(Opened { transposed: is_fortran, ..Opened::new(volume.layout, array) })
}
