//! Raw volumes: voxels with no header, of a shape and type that the user gives.

use super::array::{Array, Encoding, Part};
use super::store::Store;
use super::{ImageOptions, Opened};
use crate::image::Layout;
use crate::{Error, Result};

pub(super) fn open(mut store: Store, options: &ImageOptions) -> Result<Opened> {
    let Some((shape, sample)) = &options.raw else {
        return Err(Error::invalid(
            "a raw volume needs its shape and type, such as --shape 500x500x150 --type u8",
        ));
    };
    let layout = Layout::new(shape, *sample)?;
    // Plain voxels can start with gzip's magic number.
    store.gzipped &= store.size.checked_sub(options.header_bytes) != Some(layout.bytes());
    let array = Array::new(
        vec![Part::at(store, options.header_bytes)],
        Encoding::Raw,
        layout,
        options.big_endian,
        true,
    )?;
    Ok(Opened::new(layout, array))
}
