//! Sets of local cells, one bit for each.

/// A subset of `0..len`, which can count its members below any number.
#[derive(Clone, Debug, Default)]
pub(crate) struct CountedBitSet {
    words: Vec<Word>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Word {
    bits: u64,
    /// The number of members in the earlier words.
    before: usize,
}

impl CountedBitSet {
    pub fn new(len: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut words = vec![Word::default(); len / 64 + 1];
        members.into_iter().for_each(|i| words[i / 64].bits |= 1 << (i % 64));
        let mut count = 0;
        for Word { bits, before } in &mut words {
            *before = count;
            count += bits.count_ones() as usize;
        }
        Self { words }
    }

    #[inline]
    pub fn contains(&self, i: usize) -> bool {
        self.words[i / 64].bits >> (i % 64) & 1 == 1
    }

    /// The number of members below `i`.
    #[inline]
    pub fn before(&self, i: usize) -> usize {
        let Word { bits, before } = self.words[i / 64];
        before + (bits & ((1 << (i % 64)) - 1)).count_ones() as usize
    }

    pub fn count(&self) -> usize {
        self.words.last().map_or(0, |Word { bits, before }| before + bits.count_ones() as usize)
    }

    /// The members, ascending.
    pub fn iter(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        self.words.iter().enumerate().flat_map(|(word, &Word { bits, .. })| {
            let rests = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
            rests
                .take_while(|&bits| bits != 0)
                .map(move |bits| 64 * word + bits.trailing_zeros() as usize)
        })
    }
}
