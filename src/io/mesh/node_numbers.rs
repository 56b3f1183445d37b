//! The numbers that a file gives its nodes, which may have gaps and come in any order.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::io::text::Tokens;

/// The position in the file of each node number.
#[derive(Default)]
pub(crate) struct NodeNumbers {
    count: usize,
    /// The first `regular` nodes are numbered `first`, `first + 1`, …, which needs no table.
    first: i64,
    regular: usize,
    others: FxHashMap<i64, usize>,
}

impl NodeNumbers {
    /// Adds the next node. The error is placed at the last token.
    #[inline]
    pub fn push(&mut self, number: i64, tokens: &Tokens) -> Result<()> {
        if self.count == 0 {
            self.first = number;
        }
        let position = number.wrapping_sub(self.first) as usize;
        if self.regular == self.count && position == self.count {
            self.regular += 1;
        } else if position < self.regular || self.others.insert(number, self.count).is_some() {
            return Err(tokens.error(format!("node {number} is defined twice")));
        }
        self.count += 1;
        Ok(())
    }

    /// The position of a node, if there is one with this number.
    #[inline]
    pub fn get(&self, number: i64) -> Option<usize> {
        let position = number.wrapping_sub(self.first) as usize;
        if position < self.regular { Some(position) } else { self.others.get(&number).copied() }
    }

    /// The position of a node. The error is placed at the last token.
    #[inline]
    pub fn position(&self, number: i64, tokens: &Tokens) -> Result<usize> {
        let missing = || {
            tokens.error(format!(
                "node {number} is out of range: it is none of the {} nodes defined",
                self.count
            ))
        };
        self.get(number).ok_or_else(missing)
    }
}
