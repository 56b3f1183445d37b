//! JSON arrays of numbers, or of lists of them, parsed on all threads straight into their place.
//!
//! A comma follows every number but the last, so counting commas tells where each chunk's numbers go.

use std::ops::Range;

use super::values::{Nested, Number};
use crate::Result;
use crate::io::text::leading_digits;
use crate::primitives::{TryGrow, arrays, parallel};

/// The values of `[1, 2, …]`, or nothing if the text is anything else.
pub(super) fn flat<T: Number>(text: &[u8]) -> Result<Option<Vec<T>>> {
    Ok(parse::<T, false>(text)?.map(|array| array.values))
}

/// The values of `[[1, 2, …], …]`, or nothing if the text is anything else.
pub(super) fn nested<T: Number>(text: &[u8]) -> Result<Option<Nested<T>>> {
    parse::<T, true>(text)
}

/// `text` starts and ends with the brackets of the array.
fn parse<T: Number, const NESTED: bool>(text: &[u8]) -> Result<Option<Nested<T>>> {
    let items = &text[1..text.len() - 1];
    if Cursor(items).next_mark().is_none() {
        return Ok(Some(Nested { values: Vec::new(), runs: Vec::new() }));
    }
    // The start of the first item from `at` on.
    let item_start = |at: usize| {
        let found = if NESTED {
            memchr::memchr(b'[', &items[at..])
        } else {
            memchr::memchr(b',', &items[at..])
        };
        found.map_or(items.len(), |length| at + length + usize::from(!NESTED))
    };
    let chunk = |range: Range<usize>| {
        let start = if range.start == 0 { 0 } else { item_start(range.start) };
        start..item_start(range.end)
    };
    let chunks: Vec<_> =
        parallel::ranges(items.len(), items.len()).into_iter().map(chunk).collect();
    let chunks: Vec<_> = chunks.into_iter().filter(|chunk| !chunk.is_empty()).collect();
    let counts = parallel::map(chunks.clone(), |chunk| {
        usize::from(chunk.end == items.len()) + memchr::memchr_iter(b',', &items[chunk]).count()
    });
    let mut values = arrays::zeroed(counts.iter().sum())?;
    let places = parallel::split(&mut values, counts);
    let parts = parallel::map(chunks.into_iter().zip(places).collect(), |(chunk, places)| {
        let is_last = chunk.end == items.len();
        Cursor(&items[chunk]).items::<T, NESTED>(places, is_last)
    });
    let mut runs: Vec<(usize, usize)> = Vec::new();
    for part in parts {
        let Some(part) = part else { return Ok(None) };
        for (length, count) in part {
            match runs.last_mut() {
                Some(run) if run.0 == length => run.1 += count,
                _ => runs.try_push((length, count))?,
            }
        }
    }
    Ok(Some(Nested { values, runs }))
}

/// The text that is left of a chunk.
struct Cursor<'a>(&'a [u8]);

impl Cursor<'_> {
    /// Fills `places`, and gives the runs of lists of one length.
    fn items<T: Number, const NESTED: bool>(
        mut self,
        places: &mut [T],
        is_last: bool,
    ) -> Option<Vec<(usize, usize)>> {
        let mut runs: Vec<(usize, usize)> = Vec::new();
        let mut filled = 0;
        loop {
            let start = filled;
            if NESTED && self.next_mark()? != b'[' {
                return None;
            }
            loop {
                *places.get_mut(filled)? = self.number()?;
                filled += 1;
                match if NESTED { self.next_mark()? } else { b']' } {
                    b',' => {}
                    b']' => break,
                    _ => return None,
                }
            }
            match runs.last_mut() {
                Some(run) if run.0 == filled - start => run.1 += 1,
                _ => runs.try_push((filled - start, 1)).ok()?,
            }
            let is_full = filled == places.len();
            if !(is_full && is_last) && self.next_mark()? != b',' {
                return None;
            }
            if is_full {
                return self.next_mark().is_none().then_some(runs);
            }
        }
    }

    #[inline(always)]
    fn skip_space(&mut self) {
        while let [b' ' | b'\n' | b'\r' | b'\t', rest @ ..] = self.0 {
            self.0 = rest;
        }
    }

    /// Moves past the next byte that is not a space.
    #[inline(always)]
    fn next_mark(&mut self) -> Option<u8> {
        self.skip_space();
        self.0.split_off_first().copied()
    }

    #[inline(always)]
    fn number<T: Number>(&mut self) -> Option<T> {
        self.skip_space();
        let (value, length) = leading_digits(self.0);
        let is_plain = length == 1 || length > 1 && self.0[0] != b'0';
        if is_plain && matches!(self.0.get(length), Some(b',' | b']')) {
            self.0 = &self.0[length..];
            return T::of_integer(value);
        }
        let (value, length) = any_number(self.0)?;
        self.0 = &self.0[length..];
        T::of_real(value)
    }
}

/// The value and the length of the number that starts `text`, in JSON's strict grammar.
fn any_number(text: &[u8]) -> Option<(f64, usize)> {
    let (value, length): (f64, _) = fast_float2::parse_partial(text).ok()?;
    let word = &text[usize::from(text[0] == b'-')..length];
    let digits = word.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let whole_is_sound = digits == 1 || digits > 1 && word[0] != b'0';
    let fraction_is_sound = match word[digits..] {
        [b'.', next, ..] => next.is_ascii_digit(),
        [b'.'] => false,
        _ => true,
    };
    (whole_is_sound && fraction_is_sound && value.is_finite()).then_some((value, length))
}
