//! Geomview's OFF, with all its prefixes (`[ST][C][N][4][n]OFF`), as text or binary.

mod extras;
mod read;
mod write;

pub(crate) use read::{looks_like, read};
pub(crate) use write::{holds, write};
