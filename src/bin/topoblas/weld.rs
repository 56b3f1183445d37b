//! `--weld`.
