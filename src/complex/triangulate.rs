//! Triangles of a face.
