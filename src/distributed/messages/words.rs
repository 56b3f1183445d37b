//! Messages of 64-bit words.

/// A cursor over a message that another rank of this program wrote.
pub(crate) struct WordReader<'a>(pub &'a [u64]);

impl<'a> WordReader<'a> {
    #[inline]
    pub fn take(&mut self, count: usize) -> &'a [u64] {
        let taken;
        (taken, self.0) = self.0.split_at(count);
        taken
    }

    #[inline]
    pub fn word(&mut self) -> u64 {
        self.take(1)[0]
    }

    /// The words after their count.
    #[inline]
    pub fn list(&mut self) -> &'a [u64] {
        let count = self.word();
        self.take(count as usize)
    }

    /// All the lists that are left.
    pub fn lists(mut self) -> impl Iterator<Item = &'a [u64]> {
        std::iter::from_fn(move || (!self.0.is_empty()).then(|| self.list()))
    }
}

/// The words as a list that [`WordReader::list`] reads.
#[inline]
pub(crate) fn list(words: &[u64]) -> impl Iterator<Item = u64> + '_ {
    [words.len() as u64].into_iter().chain(words.iter().copied())
}

/// An entry of a boundary in one word. Global numbers are far below 2⁵⁶.
#[inline]
pub(crate) fn entry(number: u64, value: i8) -> u64 {
    number << 8 | u64::from(value as u8)
}

#[inline]
pub(crate) fn split_entry(word: u64) -> (u64, i8) {
    (word >> 8, word as i8)
}

/// Coordinates as words.
#[inline]
pub(crate) fn bits(point: &[f64]) -> impl Iterator<Item = u64> + '_ {
    point.iter().map(|x| x.to_bits())
}
