//! 3MF: a ZIP archive of XML. The names of objects and of base materials are the labels.

mod build;
mod model;
mod package;
mod write;

pub(crate) use build::read;
pub(crate) use write::{holds, write};

/// The text on the whole data set that holds its unit, unless that is the default.
const UNIT: &str = "unit";
const DEFAULT_UNIT: &str = "millimeter";
/// Where the root part usually is.
const ROOT_PART: &str = "3D/3dmodel.model";
const RELATIONSHIPS: &str = "_rels/.rels";
