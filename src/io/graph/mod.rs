//! Files that list a complex by the labels of its vertices: graphs in many formats, and facet lists.

mod adjacency_list;
mod attributes;
mod columns;
mod declared;
mod dimacs;
mod distances;
mod edge_notes;
pub(crate) mod edges;
pub(crate) mod facets;
mod flows;
mod gml;
#[cfg(feature = "graphml")]
mod graphml;
mod grid;
mod guess;
mod listing;
mod market;
pub(crate) mod metis;
#[cfg(feature = "npy")]
mod npz;
mod numbering;
mod pajek;
mod points;

use super::input::Input;
use super::{Contents, Format, ReadOptions};
use crate::{Error, Result};

pub(super) use edge_notes::EdgeNotes;
pub(super) use guess::{guess, of_content};

/// Reads a graph, a facet list or a table of points.
pub(super) fn read(format: Format, input: &Input, options: &ReadOptions) -> Result<Contents> {
    let bytes = &input.bytes[..];
    if format != Format::Npz {
        super::text::table::check_text(bytes, &options.table)?;
    }
    let is_guessed = options.format.is_none() && Format::of_path(&input.path) != Some(format);
    match format {
        Format::Edges => edges::read(bytes, &input.path, options),
        Format::Facets => facets::read(bytes, options),
        Format::Points => points::read(bytes, options, is_guessed),
        Format::Adjacency => grid::read(bytes, options, is_guessed),
        Format::Distances => distances::read(bytes, options),
        Format::AdjacencyList => adjacency_list::read(bytes, options, is_guessed),
        Format::MatrixMarket => market::read(bytes, options),
        Format::Metis => metis::read(bytes, options, is_guessed),
        Format::Dimacs => dimacs::read(bytes, options),
        Format::Pajek => pajek::read(bytes, options),
        Format::Gml => gml::read(bytes, options),
        #[cfg(feature = "graphml")]
        Format::GraphMl => graphml::read(bytes, options),
        #[cfg(feature = "npy")]
        Format::Npz => npz::read(bytes, options, options.unpacked_limit(input.stored)),
        _ => {
            let feature = if format == Format::Npz { "npy" } else { "graphml" };
            Err(Error::unsupported(format!("{} needs the feature `{feature}`", format.title())))
        }
    }
}
