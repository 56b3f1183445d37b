//! The numbers of fields, read and written in their own type.

use std::ops::Range;

use super::{Endian, Gathered, Output, Scalar, Tokens, parse_float, parse_integer};
use crate::Result;
use crate::field::values::with_numbers;
use crate::field::{Field, Number, Values};
use crate::primitives::{TryGrow, arrays};

impl Values {
    /// No numbers, of this type.
    pub(crate) fn of(scalar: Scalar) -> Self {
        match scalar {
            Scalar::I8 => Self::I8(Vec::new()),
            Scalar::U8 => Self::U8(Vec::new()),
            Scalar::I16 => Self::I16(Vec::new()),
            Scalar::U16 => Self::U16(Vec::new()),
            Scalar::I32 => Self::I32(Vec::new()),
            Scalar::U32 => Self::U32(Vec::new()),
            Scalar::I64 => Self::I64(Vec::new()),
            Scalar::U64 => Self::U64(Vec::new()),
            Scalar::F32 => Self::F32(Vec::new()),
            Scalar::F64 => Self::F64(Vec::new()),
        }
    }

    /// Their type.
    #[inline]
    pub(crate) fn scalar(&self) -> Scalar {
        match self {
            Self::I8(_) => Scalar::I8,
            Self::U8(_) => Scalar::U8,
            Self::I16(_) => Scalar::I16,
            Self::U16(_) => Scalar::U16,
            Self::I32(_) => Scalar::I32,
            Self::U32(_) => Scalar::U32,
            Self::I64(_) => Scalar::I64,
            Self::U64(_) => Scalar::U64,
            Self::F32(_) => Scalar::F32,
            Self::F64(_) => Scalar::F64,
        }
    }

    /// All the numbers in `bytes`, of which there must be a whole number.
    pub(crate) fn decode(bytes: &[u8], scalar: Scalar, endian: Endian) -> Result<Self> {
        let mut values = Self::of(scalar);
        let raw: &mut [u8] = with_numbers!(&mut values, numbers => {
            *numbers = arrays::zeroed(bytes.len() / scalar.size())?;
            bytemuck::cast_slice_mut(numbers)
        });
        crate::parallel::map_pieces(raw, bytes.len() / 16, |range, piece| {
            piece.copy_from_slice(&bytes[range])
        });
        reorder(raw, scalar.size(), endian);
        Ok(values)
    }

    /// Adds a number that is given as text, and tells whether it is one. If their type cannot hold
    /// it, all become `f64`.
    #[inline]
    pub(crate) fn push_word(&mut self, word: &[u8]) -> Result<bool> {
        match (&mut *self, word) {
            (Self::I64(numbers), _) if let Some(whole) = parse_integer(word) => {
                numbers.try_push(whole)?
            }
            (Self::U64(numbers), _) if let Some(whole) = parse_unsigned(word) => {
                numbers.try_push(whole)?
            }
            _ => match parse_float(word).or_else(|| spelled_by_windows(word)) {
                Some(real) => self.push_real(real)?,
                None => return Ok(false),
            },
        }
        Ok(true)
    }

    /// Adds a number, rounded if they are `f32`. If they are integers that cannot hold it, all become `f64`.
    #[inline]
    pub(crate) fn push_real(&mut self, real: f64) -> Result<()> {
        fn push<T: Number>(numbers: &mut Vec<T>, real: f64, exactly: bool) -> Option<Result<()>> {
            let number = T::nearest(real);
            (!exactly || number.real() == real).then(|| numbers.try_push(number))
        }
        let exactly = self.is_integer();
        with_numbers!(&mut *self, numbers => push(numbers, real, exactly))
            .unwrap_or_else(|| self.append(&Self::F64(vec![real])))
    }
}

fn parse_unsigned(word: &[u8]) -> Option<u64> {
    std::str::from_utf8(word).ok()?.parse().ok()
}

/// NaN and infinity as Microsoft's C library prints them, such as `-nan(ind)` and `1.#INF`.
#[cold]
fn spelled_by_windows(word: &[u8]) -> Option<f64> {
    let word = super::lower(word);
    let magnitude = word.trim_start_matches(['-', '+']);
    if magnitude.starts_with("1.#inf") {
        return Some(if word.starts_with('-') { f64::NEG_INFINITY } else { f64::INFINITY });
    }
    let spellings = ["nan(", "1.#qnan", "1.#snan", "1.#ind"];
    spellings.iter().any(|start| magnitude.starts_with(start)).then_some(f64::NAN)
}

/// Turns numbers of `size` bytes from the machine's byte order to `endian`, or back.
fn reorder(bytes: &mut [u8], size: usize, endian: Endian) {
    fn reverse<const N: usize>(bytes: &mut [u8]) {
        bytes.as_chunks_mut::<N>().0.iter_mut().for_each(|number| number.reverse());
    }
    match size {
        _ if (endian == Endian::Little) == cfg!(target_endian = "little") => {}
        2 => reverse::<2>(bytes),
        4 => reverse::<4>(bytes),
        8 => reverse::<8>(bytes),
        _ => {}
    }
}

impl Gathered for Values {
    fn fork(&self) -> Self {
        Self::of(self.scalar())
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        self.append(&later).map(|()| true)
    }
}

impl Tokens<'_> {
    /// Adds the next number, which the file declares as `scalar`, to `values`.
    #[inline]
    pub fn push_value(&mut self, values: &mut Values, scalar: Scalar) -> Result<()> {
        const WHAT: &str = "a value of a field";
        if self.binary.is_none() {
            let start = self.offset();
            if values.push_word(self.name(WHAT)?)? {
                return Ok(());
            }
            self.seek(start);
            return Err(self.expected(WHAT));
        }
        match (values, scalar) {
            (Values::I64(numbers), Scalar::I64) => numbers.try_push(self.whole(scalar, WHAT)?),
            (Values::U64(numbers), Scalar::U64) => {
                numbers.try_push(self.whole(scalar, WHAT)? as u64)
            }
            (values, _) => values.push_real(self.real(scalar, WHAT)?),
        }
    }

    /// The next `count` numbers, in the type that the file declares.
    pub fn typed_values(&mut self, scalar: Scalar, count: usize) -> Result<Values> {
        const ITEMS: &str = "values of a field";
        self.check_room(count, self.least_size(scalar), ITEMS)?;
        if let Some(endian) = self.binary {
            return Values::decode(self.take(count * scalar.size(), ITEMS)?, scalar, endian);
        }
        let mut values = Values::of(scalar);
        self.records(count, &mut values, |tokens, values| tokens.push_value(values, scalar))?;
        Ok(values)
    }
}

impl Output<'_> {
    /// Number `i`, in its own type. As text, a space follows it.
    #[inline]
    pub fn value(&mut self, values: &Values, i: usize) -> &mut Self {
        match (values, self.binary) {
            (_, None) => self.digits(values, i).text(" "),
            (Values::F32(reals), Some(_)) => self.whole(Scalar::U32, reals[i].to_bits().into()),
            (Values::F64(reals), Some(_)) => self.whole(Scalar::U64, reals[i].to_bits() as i64),
            _ => self.whole(values.scalar(), values.whole(i) as i64),
        }
    }

    /// The shortest text that reads back as number `i`.
    #[inline]
    pub fn digits(&mut self, values: &Values, i: usize) -> &mut Self {
        match (values, values.real(i)) {
            (_, real) if real.is_nan() => self.text("nan"),
            (_, real) if real.is_infinite() => self.text(if real > 0.0 { "inf" } else { "-inf" }),
            (Values::F32(reals), _) => self.text(ryu::Buffer::new().format(reals[i])),
            (Values::F64(_), real) => self.float(real),
            (Values::U64(wholes), _) => self.integer(wholes[i]),
            _ => self.integer(values.whole(i) as i64),
        }
    }

    /// Tuple `i` of a field, as [`value`](Self::value) writes each number.
    #[inline]
    pub fn tuple(&mut self, field: &Field, i: usize) -> &mut Self {
        let numbers = i * field.components..(i + 1) * field.components;
        numbers.fold(self, |out, k| out.value(field.values(), k))
    }

    /// All tuples of a field, each as a record.
    pub fn tuples(&mut self, field: &Field) -> Result<()> {
        let Some(endian) = self.binary else {
            return self.each(field.len(), |out, i| out.tuple(field, i).end());
        };
        let size = field.values().scalar().size();
        let stride = size * field.components;
        self.blocks(field.len(), |out, block: Range<usize>| {
            let space = out.space(stride * block.len());
            space
                .copy_from_slice(&field.values().bytes()[stride * block.start..stride * block.end]);
            reorder(space, size, endian);
        })
    }
}
