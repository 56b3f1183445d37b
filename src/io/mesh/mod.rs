//! The mesh formats. A reader gathers [`elements`], and a writer is given a [`writable`] mesh.

pub(crate) mod abilities;
pub(crate) mod columns;
pub(crate) mod curved;
pub(crate) mod elements;
pub(crate) mod gmsh;
mod legend;
mod lists;
pub(crate) mod medit;
mod node_numbers;
pub(crate) mod obj;
pub(crate) mod off;
pub(crate) mod ply;
pub(crate) mod stl;
pub(crate) mod tetgen;
mod traits;
pub(crate) mod vtk;
pub(crate) mod writable;
