//! The files such as `.pvtu`, which only name the files that hold their pieces.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::document::Document;
use super::xml::Pieces;
use crate::Result;
use crate::io::ReadOptions;
use crate::io::input::Input;
use crate::io::linked::{Linked, resolve};
use crate::io::text::{quoted, text_of};

const KINDS: [&str; 5] =
    ["PUnstructuredGrid", "PPolyData", "PImageData", "PRectilinearGrid", "PStructuredGrid"];

pub(super) fn is_summary(document: &Document) -> bool {
    KINDS.iter().any(|kind| document.root.has("type", kind))
}

/// Adds the pieces that `summary`, which is the text of `input`, names.
pub(super) fn add_pieces(
    pieces: &mut Pieces,
    summary: &Document,
    input: &Input,
    options: &ReadOptions,
) -> Result<()> {
    let mut linked = Linked::new(input, options);
    let mut seen = FxHashSet::default();
    for (tag, _) in &summary.pieces {
        // VTK leaves out the name of a piece that is empty.
        let Some(source) = tag.get("Source") else { continue };
        let fault = |cause| summary.error(tag.offset, cause);
        let mut piece =
            linked.open(&input.path, source).map_err(|error| fault(error.to_string()))?;
        if !seen.insert(piece.path.canonicalize()?) {
            return Err(fault(format!("the piece {} is named twice", quoted(source.as_bytes()))));
        }
        piece
            .decode()
            .and_then(|()| pieces.add_file(&piece, options, false))
            .map_err(|error| error.in_file(&piece.path))?;
    }
    Ok(())
}

/// The files that the summary at `path`, with these `bytes`, names.
pub(crate) fn sources(path: &Path, bytes: &[u8]) -> Vec<PathBuf> {
    let text = text_of(bytes);
    let pieces = Document::parse(&text).map(|summary| summary.pieces).unwrap_or_default();
    pieces.iter().filter_map(|(tag, _)| resolve(path, tag.get("Source")?).ok()).collect()
}
