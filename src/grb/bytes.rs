//! Arrays as bytes, in a format of our own that `docs/wrapper.md` describes.
//!
//! The library's format differs between versions, and its reader trusts what it is given. This one
//! is read by safe code, and reaches the library only as tuples, which are checked.

use super::{Array, BinaryOp, Buffer, Element, Error, Result};

const MAGIC: &[u8; 4] = b"TGRB";
const VERSION: usize = 1;
/// Flags: every place has an entry, so none is listed; one value stands for all.
const FULL: usize = 1;
const UNIFORM: usize = 2;
/// The most bytes that a number takes.
const NUMBER: usize = 10;

impl<T: Element, const RANK: usize> Array<T, RANK> {
    /// The array as bytes that [`from_bytes`](Self::from_bytes) reads, on any machine and with any
    /// version of GraphBLAS. Linear in the entries.
    ///
    /// ```
    /// use topoblas::grb::{BinaryOp, Matrix};
    ///
    /// let a = Matrix::from_tuples((1 << 50, 3), &[7, 1 << 40], &[0, 2], &[0.5, 2.0], BinaryOp::PLUS)?;
    /// assert_eq!(Matrix::<f64>::from_bytes(&a.to_bytes()?)?, a);
    /// # Ok::<(), topoblas::grb::Error>(())
    /// ```
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let entries = self.nnz()?;
        let full = entries > 0 && entries == self.handle.places();
        let (rows, columns, mut values) = if full && self.is_uniform()? {
            let value = self.get_at(0, 0)?.unwrap_or_default();
            (Buffer::zeroed(0)?, Buffer::zeroed(0)?, Buffer::from_slice(&[value])?)
        } else {
            self.handle.tuples::<T>()?
        };
        let uniform = entries > 0
            && values.iter().all(|x| bytemuck::bytes_of(x) == bytemuck::bytes_of(&values[0]));
        values.truncate(if uniform { 1 } else { entries });

        let mut out = Writer(MAGIC.to_vec());
        let name = T::TABLE.element.name;
        let flags = FULL * usize::from(full) + UNIFORM * usize::from(uniform);
        let [height, width] = self.handle.shape();
        for number in [VERSION, RANK, flags, height, width, entries, name.len()] {
            out.number(number)?;
        }
        out.bytes(name.as_bytes())?;
        if !full {
            let mut row = 0;
            let mut next_column = 0;
            for (&i, &j) in rows.iter().zip(&*columns) {
                out.number(i - row)?;
                out.number(if i == row { j - next_column } else { j })?;
                row = i;
                next_column = j + 1;
            }
        }
        let start = out.0.len();
        out.bytes(bytemuck::cast_slice(&values))?;
        if cfg!(target_endian = "big") {
            out.0[start..].chunks_mut(size_of::<T>()).for_each(<[u8]>::reverse);
        }
        out.bytes(&crc32fast::hash(&out.0).to_le_bytes())?;
        Ok(out.0)
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote for this type and rank. The bytes are not
    /// trusted: whatever is wrong with them is an [`Error::Invalid`], and the memory taken is in
    /// proportion to their length. Linear in the entries.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let mut input = Reader::open(bytes)?;
        let rank = input.number()?;
        let flags = input.number()?;
        let shape = [input.number()?, input.number()?];
        let entries = input.number()?;
        let name_length = input.number()?;
        let name = String::from_utf8_lossy(input.bytes(name_length)?);
        let wanted = T::TABLE.element.name;
        if rank != RANK || name != wanted {
            let kind = |rank| if rank == 1 { "vector" } else { "matrix" };
            return Err(input.fault(format!(
                "this is a {} of {name:.8}, not a {} of {wanted}",
                kind(rank),
                kind(RANK)
            )));
        }
        if flags > FULL + UNIFORM || (RANK == 1 && shape[1] != 1) {
            return Err(input.fault("the flags or the shape are not valid"));
        }
        let full = flags & FULL != 0;
        let uniform = flags & UNIFORM != 0;
        let mut array = Self::empty(shape)?;
        if full && entries != array.handle.places() {
            return Err(input.fault(format!("{entries} entries do not fill the shape")));
        }
        if full && uniform {
            array.fill_all(input.values(1)?[0])?;
            return Ok(array);
        }
        // Each entry takes at least one byte, for its place or for its value.
        if entries > input.rest.len() {
            return Err(input.fault(format!("there is no room for {entries} entries")));
        }
        let (rows, columns) = input.places(entries, full.then_some(shape[1]))?;
        let values = input.values(if uniform { 1 } else { entries })?;
        let values = super::compressed::expand(values, entries)?;
        Self::build(shape, &rows, &columns, &values, BinaryOp::SECOND)
    }
}

struct Writer(Vec<u8>);

impl Writer {
    fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.0.try_reserve(bytes.len()).map_err(|_| Error::OutOfMemory)?;
        self.0.extend_from_slice(bytes);
        Ok(())
    }

    /// Seven bits to a byte, the lowest first, with the top bit set on all but the last.
    fn number(&mut self, mut number: usize) -> Result<()> {
        self.0.try_reserve(NUMBER).map_err(|_| Error::OutOfMemory)?;
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
        Ok(())
    }
}

struct Reader<'a> {
    rest: &'a [u8],
    /// The offset of the end of `rest`.
    end: usize,
}

impl<'a> Reader<'a> {
    /// A reader of what follows the version, once the frame around it has been checked.
    fn open(bytes: &'a [u8]) -> Result<Self> {
        let Some((body, sum)) =
            bytes.split_last_chunk().filter(|(body, _)| body.starts_with(MAGIC))
        else {
            return Err(Error::Invalid("these bytes were not written by `to_bytes`".into()));
        };
        let mut reader = Self { rest: &body[MAGIC.len()..], end: body.len() };
        let version = reader.number()?;
        if version != VERSION {
            return Err(reader.fault(format!("version {version} is not known; {VERSION} is")));
        }
        if crc32fast::hash(body) != u32::from_le_bytes(*sum) {
            return Err(Error::Invalid(
                "the bytes are damaged or cut: the checksum differs".into(),
            ));
        }
        Ok(reader)
    }

    fn fault(&self, cause: impl std::fmt::Display) -> Error {
        Error::Invalid(format!("byte {}: {cause}", self.end - self.rest.len()))
    }

    fn bytes(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or_else(|| self.fault("the data ends too soon"))
    }

    /// A number below 2⁶³, so that two of them add up without overflow.
    fn number(&mut self) -> Result<usize> {
        let mut number = 0;
        for shift in (0..63).step_by(7) {
            let byte = self.bytes(1)?[0];
            number |= usize::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(self.fault("a number is too large"))
    }

    /// The rows and columns of the entries: all places of a full array of this width, or a list.
    fn places(
        &mut self,
        count: usize,
        width: Option<usize>,
    ) -> Result<(Buffer<usize>, Buffer<usize>)> {
        let mut rows = Buffer::zeroed(count)?;
        let mut columns = Buffer::zeroed(count)?;
        let mut row = 0usize;
        let mut next_column = 0usize;
        for k in 0..count {
            if let Some(width) = width {
                rows[k] = k / width;
                columns[k] = k % width;
                continue;
            }
            let down = self.number()?;
            let across = self.number()?;
            row = row.saturating_add(down);
            rows[k] = row;
            columns[k] = if down == 0 { next_column.saturating_add(across) } else { across };
            next_column = columns[k].saturating_add(1);
        }
        Ok((rows, columns))
    }

    /// The values, which are all that is left.
    fn values<T: Element>(&mut self, count: usize) -> Result<Buffer<T>> {
        let size = size_of::<T>();
        if self.rest.len() != count * size {
            return Err(self.fault(format!("{} bytes are not {count} values", self.rest.len())));
        }
        let mut values = Buffer::zeroed(count)?;
        for value in values.iter_mut() {
            let mut bytes = [0; 8];
            let bytes = &mut bytes[..size];
            bytes.copy_from_slice(self.bytes(size)?);
            if cfg!(target_endian = "big") {
                bytes.reverse();
            }
            *value = bytemuck::checked::try_pod_read_unaligned(bytes)
                .map_err(|_| self.fault("a bool is neither 0 nor 1"))?;
        }
        Ok(values)
    }
}
