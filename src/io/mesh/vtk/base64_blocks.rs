//! Base64 of a stream, encoded on all threads in large blocks.

use std::io::{self, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use crate::primitives::parallel;

/// The bytes that one thread encodes at a time: a multiple of 3, so that no padding follows them.
const BLOCK: usize = 3 << 17;

/// Passes on the base64 of what it is given. It must be [finished](Self::finish).
pub(super) struct Base64Blocks<'a> {
    sink: &'a mut dyn Write,
    plain: Vec<u8>,
    /// The letters of each block, kept for their memory.
    letters: Vec<Vec<u8>>,
}

impl<'a> Base64Blocks<'a> {
    pub fn new(sink: &'a mut dyn Write) -> Self {
        Self { sink, plain: Vec::new(), letters: Vec::new() }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.encode(self.plain.len())
    }

    /// Encodes and passes on the first `length` bytes.
    fn encode(&mut self, length: usize) -> io::Result<()> {
        let count = length.div_ceil(BLOCK);
        self.letters.resize(count.max(self.letters.len()), Vec::new());
        let blocks = self.plain[..length].chunks(BLOCK).zip(&mut self.letters).collect();
        parallel::map(blocks, |(plain, letters): (&[u8], &mut Vec<u8>)| {
            letters.resize(4 * plain.len().div_ceil(3), 0);
            BASE64_STANDARD.encode_slice(plain, letters).expect("four letters hold three bytes");
        });
        self.plain.drain(..length);
        self.letters[..count].iter().try_for_each(|letters| self.sink.write_all(letters))
    }
}

impl Write for Base64Blocks<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.plain.extend_from_slice(bytes);
        let blocks = self.plain.len() / BLOCK;
        if blocks > 1 && blocks >= 2 * rayon::current_num_threads() {
            self.encode(blocks * BLOCK)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
