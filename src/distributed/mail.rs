//! Questions that go to other ranks as 64-bit words, and answers that come back in their order.

use super::Ranks;
use crate::Result;

pub(super) struct Questions<'a> {
    ranks: &'a Ranks,
    boxes: Vec<Vec<u64>>,
    /// The rank that each question went to.
    routes: Vec<u32>,
}

impl<'a> Questions<'a> {
    pub(super) fn new(ranks: &'a Ranks) -> Self {
        Self { ranks, boxes: ranks.boxes(), routes: Vec::new() }
    }

    #[inline]
    pub(super) fn push(&mut self, rank: usize, words: impl IntoIterator<Item = u64>) {
        self.boxes[rank].extend(words);
        self.routes.push(rank as u32);
    }

    /// Returns `width` words for each question. `answer` gets the questions that came here, and
    /// gives `width` words for each, in the same order.
    pub(super) fn ask(
        self,
        width: usize,
        answer: impl FnOnce(&Inbox) -> Result<Vec<u64>>,
    ) -> Result<Vec<u64>> {
        let mut counts = vec![vec![0usize]; self.ranks.size()];
        self.routes.iter().for_each(|&rank| counts[rank as usize][0] += 1);
        let counts = self.ranks.exchange(counts)?.concat();
        let inbox = Inbox { words: joined(self.ranks.exchange(self.boxes)?), counts };
        let answers = answer(&inbox)?;
        let mut rest = Words(&answers);
        let replies = inbox.counts.iter().map(|count| rest.take(count * width).to_vec()).collect();
        drop((inbox, answers));
        let replies = self.ranks.exchange(replies)?;
        let mut replies: Vec<_> = replies.iter().map(|words| Words(words)).collect();
        let mut ordered = Vec::with_capacity(self.routes.len() * width);
        self.routes
            .iter()
            .for_each(|&rank| ordered.extend_from_slice(replies[rank as usize].take(width)));
        Ok(ordered)
    }
}

/// The questions that came to one rank, those of lower ranks first.
pub(super) struct Inbox {
    pub(super) words: Vec<u64>,
    counts: Vec<usize>,
}

impl Inbox {
    /// The rank that each question came from.
    pub(super) fn senders(&self) -> impl Iterator<Item = usize> + '_ {
        self.counts.iter().enumerate().flat_map(|(rank, &count)| std::iter::repeat_n(rank, count))
    }
}

/// The lists one after another. Each is freed once it is copied.
pub(super) fn joined<T>(lists: Vec<Vec<T>>) -> Vec<T> {
    let total: usize = lists.iter().map(Vec::len).sum();
    let mut lists = lists.into_iter().filter(|list| !list.is_empty());
    let mut all = lists.next().unwrap_or_default();
    all.reserve_exact(total - all.len());
    lists.for_each(|list| all.extend(list));
    all
}

/// A cursor over a message that another rank of this program wrote.
pub(super) struct Words<'a>(pub(super) &'a [u64]);

impl<'a> Words<'a> {
    #[inline]
    pub(super) fn take(&mut self, count: usize) -> &'a [u64] {
        let taken;
        (taken, self.0) = self.0.split_at(count);
        taken
    }

    #[inline]
    pub(super) fn word(&mut self) -> u64 {
        self.take(1)[0]
    }

    /// The words after their count.
    #[inline]
    pub(super) fn list(&mut self) -> &'a [u64] {
        let count = self.word();
        self.take(count as usize)
    }

    /// All the lists that are left.
    pub(super) fn lists(mut self) -> impl Iterator<Item = &'a [u64]> {
        std::iter::from_fn(move || (!self.0.is_empty()).then(|| self.list()))
    }
}

/// The words as a list that [`Words::list`] reads.
#[inline]
pub(super) fn list(words: &[u64]) -> impl Iterator<Item = u64> + '_ {
    [words.len() as u64].into_iter().chain(words.iter().copied())
}

/// An entry of a boundary in one word. Global numbers are far below 2⁵⁶.
#[inline]
pub(super) fn entry(number: u64, value: i8) -> u64 {
    number << 8 | u64::from(value as u8)
}

#[inline]
pub(super) fn split_entry(word: u64) -> (u64, i8) {
    (word >> 8, word as i8)
}

/// Coordinates as words.
#[inline]
pub(super) fn bits(point: &[f64]) -> impl Iterator<Item = u64> + '_ {
    point.iter().map(|x| x.to_bits())
}

/// Keys that cut all ranks' keys into nearly equal parts, one for each rank.
pub(super) struct Splitters(Vec<[u64; 2]>);

impl Splitters {
    /// From about a thousand samples for each rank, of this rank's `count` keys and the others'.
    pub(super) fn new(
        ranks: &Ranks,
        count: usize,
        key: impl Fn(usize) -> [u64; 2],
    ) -> Result<Self> {
        use crate::primitives::hashing::mix;
        let stride = (ranks.sum(count as u64)? as usize / (1024 * ranks.size())).max(1);
        // One from each stretch, at a place that no period in the input can follow.
        let picks =
            (0..count).step_by(stride).map(|start| start + mix(0, start as u64) as usize % stride);
        let mut sample = ranks.concat(&Vec::from_iter(picks.filter(|&i| i < count).map(key)))?;
        sample.sort_unstable();
        let cuts =
            (1..ranks.size()).filter_map(|rank| sample.get(rank * sample.len() / ranks.size()));
        Ok(Self(cuts.copied().collect()))
    }

    #[inline]
    pub(super) fn rank_of(&self, key: [u64; 2]) -> usize {
        self.0.partition_point(|&cut| cut <= key)
    }
}
