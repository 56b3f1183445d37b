//! The loops of faces and the shapes of solids.
