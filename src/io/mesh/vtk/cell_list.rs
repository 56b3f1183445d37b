//! A list of cells in a legacy VTK file.

use super::piece::{Piece, span};
use crate::Result;
use crate::io::text::{Integers, Tokens};

/// Cells as version 5 lists them, with offsets, or as earlier ones do, each after its length.
#[derive(Clone, Copy)]
pub(crate) struct CellList<W> {
    pub cells: usize,
    pub offsets: Option<W>,
    pub values: W,
    /// Where the values start in the file.
    pub start: usize,
}

impl CellList<Integers<'_>> {
    pub fn len(&self) -> usize {
        self.cells
    }

    pub fn add_to(
        &self,
        piece: &mut Piece,
        code: impl Fn(usize) -> i64 + Sync,
        tokens: &Tokens,
    ) -> Result<()> {
        if piece.add_alike(
            self.cells,
            &code,
            &self.values,
            self.offsets.as_ref().map(|offsets| (offsets, 1)),
        )? {
            return Ok(());
        }
        let length = self.values.len();
        let mut nodes = Vec::new();
        let mut at = 0;
        for cell in 0..self.cells {
            let range = match &self.offsets {
                Some(offsets) => span(offsets, 1, cell, length),
                None if at < length && (self.values.get(at) as usize) < length - at => {
                    Ok(at + 1..at + 1 + self.values.get(at) as usize)
                }
                None => Err(format!(
                    "cell {cell} does not fit in the {length} values that the header promises"
                )),
            };
            let range = range.map_err(|cause| tokens.error_at(self.locate(at, tokens), cause))?;
            self.values.copy_to(range.clone(), &mut nodes);
            piece.add(code(cell), &mut nodes).map_err(|cause| {
                cause.placed(|fault| tokens.error_at(self.locate(range.start, tokens), fault))
            })?;
            at = range.end;
        }
        if at != length {
            let cause = format!(
                "the header promises {length} values, but its {} cells take {at}",
                self.cells
            );
            return Err(tokens.error_at(self.locate(at, tokens), cause));
        }
        Ok(())
    }

    /// Where value `i` is in the file.
    #[cold]
    fn locate(&self, i: usize, tokens: &Tokens) -> usize {
        if let Integers::Binary(_, scalar, _) = self.values {
            return self.start + i * scalar.size();
        }
        let mut tokens = tokens.clone();
        tokens.seek(self.start);
        (0..=i).for_each(|_| _ = tokens.word());
        tokens.offset()
    }
}
