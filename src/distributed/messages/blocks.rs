//! Consecutive ranges of numbers, one for each rank.

/// A range of numbers for each rank: where each starts, and where the last ends.
#[derive(Clone, Debug)]
pub(crate) struct Blocks(Vec<u64>);

impl Blocks {
    /// Ranges of these lengths, from 0 on.
    pub fn of_lengths(lengths: &[u64]) -> Self {
        let mut starts = vec![0];
        lengths.iter().for_each(|length| starts.push(starts[starts.len() - 1] + length));
        Self(starts)
    }

    /// `0..total` in `count` nearly equal ranges.
    pub fn even(total: u64, count: usize) -> Self {
        let count = count as u128;
        Self((0..=count).map(|rank| (u128::from(total) * rank / count) as u64).collect())
    }

    pub fn of(&self, rank: usize) -> std::ops::Range<u64> {
        self.0[rank]..self.0[rank + 1]
    }

    pub fn total(&self) -> u64 {
        self.0[self.0.len() - 1]
    }

    /// The rank that has a number below the total.
    pub fn rank_of(&self, number: u64) -> usize {
        self.0.partition_point(|&start| start <= number) - 1
    }
}
