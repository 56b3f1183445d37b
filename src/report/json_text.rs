//! Long lists as JSON text, which takes a twentieth of the memory of a tree of values.

use serde::Serialize;

use crate::Result;
use crate::primitives::{TryGrow, parallel};
use crate::progress::Pacer;

/// The text of one value, in pieces.
pub(crate) struct JsonText(pub Vec<Vec<u8>>);

/// About the simple steps that a byte of text costs.
const STEPS_PER_BYTE: usize = 16;

impl JsonText {
    /// The list of what `describe` makes of each item. Long ones are written on all threads.
    pub fn of_list<T: Sync, S: Serialize>(
        items: &[T],
        describe: impl Fn(&T) -> Result<S> + Sync,
    ) -> Result<Self> {
        let pacer = Pacer::new("writing", items.len());
        let pieces = parallel::try_map(parallel::ranges(items.len(), 16 * items.len()), |range| {
            let mut pacer = pacer.clone();
            let mut piece = Vec::new();
            let mut text = Vec::new();
            for k in range {
                text.clear();
                text.extend((k > 0).then_some(b','));
                serde_json::to_writer(&mut text, &describe(&items[k])?)
                    .map_err(std::io::Error::from)?;
                piece.try_extend_from_slice(&text)?;
                pacer.advance(1, STEPS_PER_BYTE * text.len())?;
            }
            pacer.report().map(|()| piece)
        })?;
        Ok(Self::in_brackets(pieces))
    }

    /// The list of some values.
    pub fn of_values(values: Vec<Self>) -> Self {
        let commas = (0..).map(|k| Vec::from_iter((k > 0).then_some(b',')));
        let pieces =
            commas.zip(values).flat_map(|(comma, value)| [comma].into_iter().chain(value.0));
        Self::in_brackets(pieces.collect())
    }

    fn in_brackets(mut pieces: Vec<Vec<u8>>) -> Self {
        pieces.insert(0, b"[".into());
        pieces.push(b"]".into());
        Self(pieces)
    }
}
