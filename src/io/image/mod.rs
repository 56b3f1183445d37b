//! Images in files.
