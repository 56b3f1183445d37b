//! Persistent homology against a plain matrix reduction, and its cycles against `homology`.

mod command;
mod diagrams;
mod filtrations;
mod plain;
mod tight;
