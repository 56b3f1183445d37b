//! Raw volumes: voxels with no header, of a shape and type that the user gives.

use super::Opened;
use super::array::{Array, Encoding, Part};
use super::axes::{Axis, Volume};
use super::request::{Extra, Request};
use super::store::Store;
use crate::{Error, Result};

pub(super) fn open(mut store: Store, request: &mut Request) -> Result<Opened> {
    let options = request.options;
    let Some((shape, sample)) = &options.raw else {
        let mut headers = ["mhd", "nhdr"].iter().map(|ending| store.name.with_extension(ending));
        let hint = headers.find(|header| header.is_file());
        let hint = hint.map_or(String::new(), |header| format!(", or give {}", header.display()));
        return Err(Error::invalid(format!(
            "a raw volume needs its shape and type, such as --shape 500x500x150 --type u8{hint}"
        )));
    };
    let mut axes = Vec::from_iter(shape.iter().map(|&size| Axis::space(size)));
    match &mut axes[..] {
        [first, _, _, ..] if request.wants(Extra::Channel) => first.extra = Some(Extra::Channel),
        _ => {}
    }
    if axes.iter().filter(|axis| axis.extra.is_none()).count() == 4 {
        axes.last_mut().into_iter().for_each(|last| last.extra = Some(Extra::Time));
    }
    let volume = Volume::new(&axes, *sample, request)?;
    // Plain voxels can start with the magic number of a compressed file.
    if store.size.checked_sub(options.header_bytes) == Some(volume.array_bytes) {
        store.take_as_stored();
    }
    let parts = vec![Part::at(store, options.header_bytes)];
    let array = Array::new(parts, Encoding::Raw, volume, options.big_endian, true)?;
    Ok(Opened::new(volume.layout, array))
}
