//! The arrays of a page, one after another in a single buffer that the script views without parsing.

use serde_json::{Value, json};

use crate::Result;
use crate::primitives::TryGrow;

#[derive(Default)]
pub(super) struct Buffers(Vec<u8>);

impl Buffers {
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// Appends little-endian items of a type that `page/scene.js` knows, and says where they are.
    pub fn array<const N: usize>(
        &mut self,
        kind: &str,
        items: impl Iterator<Item = [u8; N]>,
    ) -> Result<Value> {
        let start = self.0.len().next_multiple_of(N);
        self.0.try_resize(start, 0)?;
        for item in items {
            self.0.try_extend_from_slice(&item)?;
        }
        Ok(json!({ "array": kind, "start": start, "length": (self.0.len() - start) / N }))
    }

    /// Numbers of 32 bits. They are stored as differences, which compress far better.
    pub fn numbers(&mut self, numbers: impl Iterator<Item = usize>) -> Result<Value> {
        let mut last = 0;
        self.sums(numbers.map(|number| number.wrapping_sub(std::mem::replace(&mut last, number))))
    }

    /// Where each of some consecutive rows starts, and where the last ends.
    pub fn offsets(&mut self, lengths: impl Iterator<Item = usize>) -> Result<Value> {
        self.sums(std::iter::once(0).chain(lengths))
    }

    fn sums(&mut self, steps: impl Iterator<Item = usize>) -> Result<Value> {
        self.array("u32", steps.map(|step| (step as u32).to_le_bytes()))
    }
}
