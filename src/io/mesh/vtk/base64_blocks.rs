//! Base64, encoded and decoded on all threads in large blocks.

use std::io::{self, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use crate::primitives::{arrays, parallel};

/// The bytes that one thread encodes at a time: a multiple of 3, so that no padding follows them.
const BLOCK: usize = 3 << 17;

/// `before` and then what some `letters` stand for, if they are many, sound, and free of spaces.
pub(super) fn decoded_after(before: &[u8], letters: &[u8]) -> Option<Vec<u8>> {
    const LETTERS: usize = BLOCK / 3 * 4;
    if letters.len() < 2 * LETTERS || letters[..LETTERS / 64].iter().any(u8::is_ascii_whitespace) {
        return None;
    }
    let mut bytes = arrays::zeroed(before.len() + letters.len() / 4 * 3).ok()?;
    let (head, tail) = bytes.split_at_mut(before.len());
    head.copy_from_slice(before);
    // Neighbouring blocks share a huge page, which one thread should bring in.
    let blocks = Vec::from_iter(letters.chunks(LETTERS).zip(tail.chunks_mut(BLOCK)));
    let lengths = parallel::map(parallel::groups(blocks, |block| block.0.len()), |blocks| {
        let decode = |(letters, plain)| BASE64_STANDARD.decode_slice(letters, plain).ok();
        blocks.into_iter().map(decode).collect::<Option<Vec<usize>>>()
    });
    let lengths = lengths.into_iter().collect::<Option<Vec<_>>>()?.concat();
    let (last, whole) = lengths.split_last()?;
    bytes.truncate(before.len() + whole.len() * BLOCK + last);
    whole.iter().all(|&length| length == BLOCK).then_some(bytes)
}

/// Passes on the base64 of what it is given. It must be [finished](Self::finish).
pub(super) struct Base64Blocks<'a> {
    sink: &'a mut dyn Write,
    plain: Vec<u8>,
    /// The letters of the last blocks, which are passed on while the next are encoded.
    letters: Vec<Vec<u8>>,
    /// Those before, kept for their memory.
    spare: Vec<Vec<u8>>,
}

impl<'a> Base64Blocks<'a> {
    pub fn new(sink: &'a mut dyn Write) -> Self {
        Self { sink, plain: Vec::new(), letters: Vec::new(), spare: Vec::new() }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.encode(self.plain.len())?;
        self.encode(0)
    }

    /// Encodes the first `length` bytes, and passes on the letters of the call before.
    fn encode(&mut self, length: usize) -> io::Result<()> {
        let Self { sink, plain, letters: earlier, spare } = self;
        spare.resize(length.div_ceil(BLOCK), Vec::new());
        let encode = |(plain, letters): (&[u8], &mut Vec<u8>)| {
            letters.resize(4 * plain.len().div_ceil(3), 0);
            BASE64_STANDARD.encode_slice(plain, letters).expect("four letters hold three bytes");
        };
        let blocks = plain[..length].chunks(BLOCK).zip(spare.iter_mut());
        let mut pass_on = || earlier.iter().try_for_each(|letters| sink.write_all(letters));
        if length <= BLOCK {
            blocks.for_each(encode);
            pass_on()?;
        } else {
            rayon::in_place_scope(|scope| {
                blocks.for_each(|block| scope.spawn(move |_| encode(block)));
                pass_on()
            })?;
        }
        plain.drain(..length);
        std::mem::swap(earlier, spare);
        Ok(())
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
