//! Numbers on their way to a file.

use std::io::{self, Write};

use super::scalar::{Endian, Scalar};
use crate::Result;

/// How many bytes are gathered before they go to the file.
const BUFFER: usize = 1 << 18;

/// Numbers on their way to a file, as text or as bytes. Only passing them on can fail.
pub(crate) struct Output<'a> {
    sink: &'a mut dyn Write,
    buffer: Vec<u8>,
    /// How [`reals`](Self::reals) and [`whole`](Self::whole) write: in this byte order, or else as text.
    pub binary: Option<Endian>,
}

impl<'a> Output<'a> {
    pub fn new(sink: &'a mut dyn Write) -> Self {
        Self { sink, buffer: Vec::new(), binary: None }
    }

    #[inline]
    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.buffer.extend_from_slice(bytes);
        self
    }

    #[inline]
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.bytes(text.as_bytes())
    }

    #[inline]
    pub fn integer(&mut self, value: impl itoa::Integer) -> &mut Self {
        self.text(itoa::Buffer::new().format(value))
    }

    /// The shortest digits that read back as `value`.
    #[inline]
    pub fn float(&mut self, value: f64) -> &mut Self {
        let mut digits = ryu::Buffer::new();
        let digits = digits.format(value);
        // `-0` would lose its sign in a reader that takes it for an integer.
        self.text(digits.strip_suffix(".0").filter(|&whole| whole != "-0").unwrap_or(digits))
    }

    /// The numbers, with `separator` between them.
    #[inline]
    pub fn floats(&mut self, values: &[f64], separator: &str) -> &mut Self {
        for (i, &value) in values.iter().enumerate() {
            self.text(if i == 0 { "" } else { separator }).float(value);
        }
        self
    }

    /// An integer that fits its type. As text, a space follows it.
    #[inline]
    pub fn whole(&mut self, scalar: Scalar, value: i64) -> &mut Self {
        match self.binary {
            Some(Endian::Little) => self.bytes(&value.to_le_bytes()[..scalar.size()]),
            Some(Endian::Big) => self.bytes(&value.to_be_bytes()[8 - scalar.size()..]),
            None => self.integer(value).text(" "),
        }
    }

    /// Each of `values` plus `base`, as [`whole`](Self::whole) writes it.
    #[inline]
    pub fn wholes(&mut self, scalar: Scalar, values: &[u32], base: i64) -> &mut Self {
        values.iter().fold(self, |out, &value| out.whole(scalar, i64::from(value) + base))
    }

    /// Numbers of type `F32` or `F64`. As text, a space follows each.
    #[inline]
    pub fn reals(&mut self, scalar: Scalar, values: &[f64]) -> &mut Self {
        values.iter().fold(self, |out, &value| match (out.binary, scalar) {
            (None, _) => out.float(value).text(" "),
            (_, Scalar::F32) => out.whole(Scalar::U32, (value as f32).to_bits().into()),
            _ => out.whole(Scalar::U64, value.to_bits() as i64),
        })
    }

    /// Ends a record of typed numbers. As text, that is a line.
    #[inline]
    pub fn end(&mut self) {
        if self.binary.is_none() {
            self.buffer.pop_if(|last| *last == b' ');
            self.text("\n");
        }
    }

    /// Ends a run of records, so that a line of text can follow.
    pub fn end_block(&mut self) -> &mut Self {
        self.text(if self.binary.is_some() { "\n" } else { "" })
    }

    /// Passes the gathered bytes on, if there are many. Call it after each record.
    #[inline]
    pub fn spill(&mut self) -> Result<()> {
        if self.buffer.len() >= BUFFER { self.finish() } else { Ok(()) }
    }

    /// Passes all gathered bytes on.
    pub fn finish(&mut self) -> Result<()> {
        self.sink.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(())
    }
}

/// So that an encoder can write through it.
impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sink.write_all(&self.buffer)?;
        self.buffer.clear();
        self.sink.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.write(&[]).map(drop)
    }
}

/// The narrower type that holds all `values` exactly.
pub(crate) fn precision(values: &[f64]) -> Scalar {
    if values.iter().all(|&value| f64::from(value as f32) == value) {
        Scalar::F32
    } else {
        Scalar::F64
    }
}
