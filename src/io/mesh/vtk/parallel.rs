//! The files such as `.pvtu`, which only name the files that hold their pieces.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::document::Document;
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

/// Opens each file that `summary`, which is the text of `input`, names.
pub(super) fn for_each_piece(
    summary: &Document,
    input: &Input,
    options: &ReadOptions,
    add: &mut dyn FnMut(&Input) -> Result<()>,
) -> Result<()> {
    let mut linked = Linked::new(input, options);
    let mut seen = FxHashSet::default();
    for (tag, _) in &summary.pieces {
        // VTK leaves out the name of a piece that is empty.
        let Some(source) = tag.get("Source") else { continue };
        let fault = |cause| summary.error(tag.offset, cause);
        let mut piece = linked
            .open(&input.path, source)
            .map_err(|error| error.placed(&summary.place(tag.offset)))?;
        if !seen.insert(piece.path.canonicalize()?) {
            return Err(fault(format!("the piece {} is named twice", quoted(source.as_bytes()))));
        }
        piece.decode().and_then(|()| add(&piece)).map_err(|error| error.in_file(&piece.path))?;
    }
    Ok(())
}

/// The files that the summary at `path`, with these `bytes`, names.
pub(crate) fn sources(path: &Path, bytes: &[u8]) -> Vec<PathBuf> {
    let text = text_of(bytes);
    let pieces = Document::parse(&text).map(|summary| summary.pieces).unwrap_or_default();
    pieces.iter().filter_map(|(tag, _)| resolve(path, tag.get("Source")?).ok()).collect()
}
