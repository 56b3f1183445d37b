//! Queries that go to other ranks as 64-bit words, and answers that come back in their order.

use super::ranks::Ranks;
use super::words::WordReader;
use crate::Result;
use crate::primitives::arrays::{self, concatenated};

pub(crate) struct Queries<'a> {
    ranks: &'a Ranks,
    outgoing: Vec<Vec<u64>>,
    /// The rank that each query went to.
    routes: Vec<u32>,
}

impl<'a> Queries<'a> {
    pub fn new(ranks: &'a Ranks) -> Self {
        Self { ranks, outgoing: ranks.empty_lists(), routes: Vec::new() }
    }

    #[inline]
    pub fn push(&mut self, rank: usize, words: impl IntoIterator<Item = u64>) {
        self.outgoing[rank].extend(words);
        self.routes.push(rank as u32);
    }

    /// Returns `width` words for each query. `answer` gets the queries that came here, and
    /// gives `width` words for each, in the same order.
    pub fn ask(
        self,
        width: usize,
        answer: impl FnOnce(&ReceivedQueries) -> Result<Vec<u64>>,
    ) -> Result<Vec<u64>> {
        let mut counts = vec![vec![0usize]; self.ranks.size()];
        self.routes.iter().for_each(|&rank| counts[rank as usize][0] += 1);
        let counts = self.ranks.exchange(counts)?.concat();
        let words = concatenated(self.ranks.exchange(self.outgoing)?)?;
        let received = ReceivedQueries { words, counts };
        let answers = answer(&received)?;
        let mut rest = WordReader(&answers);
        let replies = received.counts.iter().map(|count| arrays::copied(rest.take(count * width)));
        let replies = replies.collect::<Result<_>>()?;
        drop((received, answers));
        let replies = self.ranks.exchange(replies)?;
        let mut replies: Vec<_> = replies.iter().map(|words| WordReader(words)).collect();
        let mut ordered = arrays::with_capacity(self.routes.len() * width)?;
        self.routes
            .iter()
            .for_each(|&rank| ordered.extend_from_slice(replies[rank as usize].take(width)));
        Ok(ordered)
    }
}

/// The queries that came to one rank, those of lower ranks first.
pub(crate) struct ReceivedQueries {
    pub words: Vec<u64>,
    counts: Vec<usize>,
}

impl ReceivedQueries {
    /// The rank that each query came from.
    pub fn senders(&self) -> impl Iterator<Item = usize> + '_ {
        self.counts.iter().enumerate().flat_map(|(rank, &count)| std::iter::repeat_n(rank, count))
    }
}
