//! Numbers on their way to a file.

use std::io::{self, Write};

use super::scalar::{Endian, Scalar, first_where};
use super::shared_file::{Section, SharedFile};
use crate::Result;

/// How many bytes are gathered before they go to the file.
const BUFFER: usize = 1 << 18;

/// Numbers on their way to a file, as text or as bytes. Only passing them on can fail.
pub(crate) struct Output<'a> {
    sink: &'a mut dyn Write,
    buffer: Vec<u8>,
    /// How [`reals`](Self::reals) and [`whole`](Self::whole) write: in this byte order, or else as text.
    pub binary: Option<Endian>,
    /// The file behind the sink, if other processes write it too.
    pub shared: Option<&'a dyn SharedFile>,
}

impl<'a> Output<'a> {
    pub fn new(sink: &'a mut dyn Write) -> Self {
        Self { sink, buffer: Vec::new(), binary: None, shared: None }
    }

    /// A count for the whole file, from that of the records which this process writes.
    pub fn total(&self, count: usize) -> Result<usize> {
        self.shared.map_or(Ok(count), |file| file.total(count))
    }

    /// The narrower type that holds the `values` of the whole file exactly.
    pub fn precision(&self, values: &[f64]) -> Result<Scalar> {
        let inexact = self.total(usize::from(precision(values) == Scalar::F64))?;
        Ok(if inexact == 0 { Scalar::F32 } else { Scalar::F64 })
    }

    /// In a shared file, says what the bytes since the last section are.
    pub fn end_section(&mut self, section: Section) -> Result<()> {
        let Some(file) = self.shared else { return Ok(()) };
        self.finish()?;
        file.end_section(section)
    }

    /// Lets `fill` add to the end of `bytes`, which are not passed on.
    pub(super) fn onto(
        bytes: &mut Vec<u8>,
        binary: Option<Endian>,
        fill: impl FnOnce(&mut Output),
    ) {
        let mut out =
            Output { sink: &mut io::sink(), buffer: std::mem::take(bytes), binary, shared: None };
        fill(&mut out);
        *bytes = out.buffer;
    }

    /// The number of bytes that are not yet passed on.
    pub(super) fn buffered(&self) -> usize {
        self.buffer.len()
    }

    /// `length` more bytes, to be filled in.
    #[inline]
    pub fn space(&mut self, length: usize) -> &mut [u8] {
        let start = self.buffer.len();
        self.buffer.resize(start + length, 0);
        &mut self.buffer[start..]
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
        let Some(endian) = self.binary else { return self.integer(value).text(" ") };
        let size = scalar.size();
        let bytes = match endian {
            Endian::Little => value.to_le_bytes(),
            Endian::Big => (value << (64 - 8 * size)).to_be_bytes(),
        };
        // A copy of eight bytes is one instruction, and one of any other length a call.
        let end = self.buffer.len() + size;
        self.bytes(&bytes).buffer.truncate(end);
        self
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

    /// Many records of `size` numbers each, as [`reals`](Self::reals) and [`end`](Self::end) write them.
    pub fn real_records(&mut self, scalar: Scalar, size: usize, values: &[f64]) {
        match (self.binary, scalar) {
            (None, _) => values.chunks(size).for_each(|record| self.reals(scalar, record).end()),
            (Some(Endian::Little), Scalar::F32) => {
                self.encode(values, |x| (x as f32).to_le_bytes())
            }
            (Some(Endian::Big), Scalar::F32) => self.encode(values, |x| (x as f32).to_be_bytes()),
            (Some(Endian::Little), _) => self.encode(values, f64::to_le_bytes),
            (Some(Endian::Big), _) => self.encode(values, f64::to_be_bytes),
        }
    }

    fn encode<const N: usize>(&mut self, values: &[f64], encode: impl Fn(f64) -> [u8; N]) {
        let places = self.space(N * values.len()).as_chunks_mut().0;
        places.iter_mut().zip(values).for_each(|(place, &value)| *place = encode(value));
    }

    /// Many records of 32-bit integers, each taken from `words` in this `order`, and each after its
    /// length if that has a type.
    pub fn index_records(&mut self, length: Option<Scalar>, order: &[usize], words: &[u32]) {
        let size = order.len();
        match (self.binary, length.map_or(0, Scalar::size)) {
            (Some(Endian::Little), 0) => self.encode_lists([], order, words, u32::to_le_bytes),
            (Some(Endian::Little), 1) => {
                self.encode_lists([size as u8], order, words, u32::to_le_bytes)
            }
            (Some(Endian::Big), 4) => {
                self.encode_lists((size as u32).to_be_bytes(), order, words, u32::to_be_bytes)
            }
            _ => {
                for list in words.chunks_exact(size) {
                    if let Some(length) = length {
                        self.whole(length, size as i64);
                    }
                    for &k in order {
                        self.whole(Scalar::U32, list[k].into());
                    }
                    self.end();
                }
            }
        }
    }

    fn encode_lists<const LEAD: usize>(
        &mut self,
        lead: [u8; LEAD],
        order: &[usize],
        words: &[u32],
        encode: impl Fn(u32) -> [u8; 4],
    ) {
        #[inline(always)]
        fn fill<const LEAD: usize>(
            space: &mut [u8],
            lead: [u8; LEAD],
            order: &[usize],
            words: &[u32],
            encode: impl Fn(u32) -> [u8; 4],
        ) {
            let records = space.chunks_exact_mut(LEAD + 4 * order.len());
            for (record, list) in records.zip(words.chunks_exact(order.len())) {
                record[..LEAD].copy_from_slice(&lead);
                for (place, &k) in record[LEAD..].as_chunks_mut().0.iter_mut().zip(order) {
                    *place = encode(list[k]);
                }
            }
        }
        let space = self.space(words.len() / order.len() * LEAD + 4 * words.len());
        // The usual sizes get loops of their own, which are unrolled.
        match *order {
            [a, b, c] => fill(space, lead, &[a, b, c], words, encode),
            [a, b, c, d] => fill(space, lead, &[a, b, c, d], words, encode),
            _ => fill(space, lead, order, words, encode),
        }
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
fn precision(values: &[f64]) -> Scalar {
    match first_where(values, |value| f64::from(value as f32) != value) {
        Some(_) => Scalar::F64,
        None => Scalar::F32,
    }
}
