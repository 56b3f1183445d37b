//! Meshes and boundary matrices, of which each rank writes its own part with the writers of `io`.

mod matrices;
mod mesh;
mod shared_draft;
mod vertex_labels;

pub(super) use mesh::{MeshPart, shared_format};
