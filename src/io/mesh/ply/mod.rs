//! The Stanford polygon format. Integer properties of faces and edges are the labels, and all others the fields.

mod header;
mod properties;
mod read;
mod surface;
mod write;

pub(crate) use header::looks_like;
pub(crate) use read::read;
pub(crate) use surface::write_surface;
pub(crate) use write::{holds, write};

/// The comment that names the image of a texture, and the text on the whole data set that keeps it.
const TEXTURE_FILE: &str = "TextureFile";
/// The list with two texture coordinates for each corner of a face.
const CORNER_TEXTURE: &str = "texcoord";
