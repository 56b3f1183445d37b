//! Welding.
