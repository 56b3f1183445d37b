//! The numbers that a file gives its nodes, which may have gaps and come in any order.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::io::text::{Gathered, Tokens};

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
        if self.insert(number) {
            return Ok(());
        }
        Err(tokens.error(format!("node {number} is defined twice")))
    }

    /// Adds the next number, unless it is in use, and tells whether it did.
    #[inline]
    pub fn insert(&mut self, number: i64) -> bool {
        let is_new = self.get(number).is_none();
        if is_new {
            self.push_new(number);
        }
        is_new
    }

    #[inline]
    fn push_new(&mut self, number: i64) {
        if self.count == 0 {
            self.first = number;
        }
        if self.regular == self.count && number.wrapping_sub(self.first) as usize == self.count {
            self.regular += 1;
        } else {
            self.others.insert(number, self.count);
        }
        self.count += 1;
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

/// Nodes with their numbers.
#[derive(Default)]
pub(super) struct Nodes {
    pub numbers: NodeNumbers,
    pub coordinates: Vec<f64>,
}

impl Gathered for Nodes {
    fn fork(&self) -> Self {
        Self::default()
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        let NodeNumbers { count, first, others, .. } = later.numbers;
        let mut numbers: Vec<_> = (0..count as i64).map(|i| first.wrapping_add(i)).collect();
        others.into_iter().for_each(|(number, position)| numbers[position] = number);
        if numbers.iter().any(|&number| self.numbers.get(number).is_some()) {
            return Ok(false);
        }
        numbers.into_iter().for_each(|number| self.numbers.push_new(number));
        self.coordinates.join(later.coordinates)
    }
}
