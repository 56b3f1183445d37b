//! The mesh formats. A reader gathers [`elements`], and a writer is given a [`writable`] mesh.

pub(crate) mod abaqus;
pub(crate) mod abilities;
mod appearance;
mod bridges;
pub(crate) mod columns;
mod components;
pub(crate) mod curved;
mod element;
pub(crate) mod elements;
pub(crate) mod format_abilities;
#[cfg(feature = "gltf")]
pub(crate) mod gltf;
pub(crate) mod gmsh;
mod legend;
mod lists;
pub(crate) mod medit;
pub(crate) mod mfem;
mod node_numbers;
pub(crate) mod obj;
pub(crate) mod off;
mod partial_fields;
pub(crate) mod ply;
pub(crate) mod stl;
pub(crate) mod tetgen;
#[cfg(feature = "3mf")]
pub(crate) mod threemf;
mod traits;
mod transform;
pub(crate) mod vtk;
pub(crate) mod writable;
mod written_columns;
