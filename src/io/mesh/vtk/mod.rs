//! VTK's legacy and XML formats, for unstructured and structured grids and polydata. Integer cell arrays are the labels.

mod array_source;
#[cfg(feature = "vtk-xml")]
mod arrays;
mod attributes;
#[cfg(feature = "vtk-xml")]
mod base64_blocks;
pub(crate) mod cell_list;
#[cfg(feature = "vtk-xml")]
mod document;
mod grid;
pub(crate) mod image_data;
pub(crate) mod legacy;
mod legacy_grid;
mod legacy_sections;
#[cfg(feature = "mpi")]
pub(crate) mod outline;
#[cfg(feature = "vtk-xml")]
pub(crate) mod parallel;
pub(crate) mod piece;
pub(crate) mod write_legacy;
#[cfg(feature = "vtk-xml")]
pub(crate) mod write_xml;
mod written_arrays;
#[cfg(feature = "vtk-xml")]
pub(crate) mod xml;
#[cfg(feature = "vtk-xml")]
mod xml_grid;
#[cfg(feature = "vtk-xml")]
mod xml_piece;
