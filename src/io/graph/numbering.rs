//! From the labels in a file to vertex numbers: numbers in ascending order, names as they appear.

use std::borrow::Cow;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Result;
use crate::complex::check_count;
use crate::graph::Labels;
use crate::io::text::table::id;
use crate::io::text::{Gathered, quoted, text_of};
use crate::primitives::{TryCollect, TryGrow, arrays, parallel};

/// The distinct `ids`, and the rank of each of `ids` among them.
pub(super) fn of_numbers(ids: Vec<u64>) -> Result<(Labels, Vec<u32>)> {
    let greatest = ids.iter().copied().fold(0, u64::max);
    let mut distinct = Vec::new();
    let words = if greatest / 32 <= ids.len() as u64 {
        // A bit for each id, beside the count of those before its word.
        let mut table: Vec<[u64; 2]> = arrays::zeroed(greatest as usize / 64 + 1)?;
        ids.iter().for_each(|&id| table[id as usize / 64][0] |= 1 << (id % 64));
        for (first, [bits, before]) in (0_u64..).step_by(64).zip(&mut table) {
            *before = distinct.len() as u64;
            let present = (0..64).filter(|bit| *bits >> bit & 1 == 1);
            distinct.try_extend(present.map(|bit| first + bit))?;
        }
        arrays::tabulate(ids.len(), |k| {
            let [bits, before] = table[ids[k] as usize / 64];
            before as u32 + (bits & ((1 << (ids[k] % 64)) - 1)).count_ones()
        })?
    } else {
        distinct = arrays::copied(&ids)?;
        if ids.len() < parallel::GRAIN {
            distinct.sort_unstable()
        } else {
            distinct.par_sort_unstable()
        }
        distinct.dedup();
        distinct.shrink_to_fit();
        let mut table = FxHashMap::<u64, u32>::default();
        table.try_reserve(distinct.len()).map_err(|_| arrays::out_of_memory())?;
        table.extend(distinct.iter().copied().zip(0..));
        arrays::tabulate(ids.len(), |k| table[&ids[k]])?
    };
    check_count(0, distinct.len())?;
    Ok((Labels::numbers(distinct), words))
}

/// A list of labels of any kind, which are numbered as they appear.
#[derive(Default)]
pub(super) struct Names<'a> {
    numbers: FxHashMap<Cow<'a, [u8]>, u32>,
    words: Vec<u32>,
    /// A fork cannot number its labels, and keeps them until it is joined.
    pending: Option<Vec<Cow<'a, [u8]>>>,
}

impl Gathered for Names<'_> {
    fn fork(&self) -> Self {
        Self { pending: Some(Vec::new()), ..Self::default() }
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        later.pending.into_iter().flatten().try_for_each(|name| self.push(name)).map(|()| true)
    }
}

impl<'a> Names<'a> {
    pub fn len(&self) -> usize {
        self.pending.as_ref().map_or(self.words.len(), Vec::len)
    }

    #[inline]
    pub fn push(&mut self, name: Cow<'a, [u8]>) -> Result<()> {
        if let Some(pending) = &mut self.pending {
            return pending.try_push(name);
        }
        self.numbers.try_reserve(1).map_err(|_| arrays::out_of_memory())?;
        let next = self.numbers.len() as u32;
        self.words.try_push(*self.numbers.entry(name).or_insert(next))
    }

    /// The distinct labels, and the number of each label of the list. If all are whole numbers, they
    /// are numbered in ascending order. Zeros in front make a code of a number, unless `are_numbers`.
    pub fn finish(
        self,
        are_numbers: bool,
        warnings: &mut Vec<String>,
    ) -> Result<(Labels, Vec<u32>)> {
        let Self { numbers, mut words, .. } = self;
        check_count(0, numbers.len())?;
        let mut names: Vec<&[u8]> = arrays::filled(&[][..], numbers.len())?;
        numbers.iter().for_each(|(name, &number)| names[number as usize] = name);
        let ids = names.iter().map_while(|name| id(name)).try_vec()?;
        if ids.len() < names.len() {
            return Ok((Labels::of_names(names.into_iter().map(text_of))?, words));
        }
        // A file that also writes `7.0` or `+7` has numbers, and not codes.
        let are_digits = |name: &&[u8]| name.iter().all(|byte| matches!(byte, b'-' | b'0'..=b'9'));
        let has_zeros = names.iter().any(|name| is_padded(name));
        let are_codes = has_zeros && !are_numbers && names.iter().all(are_digits);
        let key = |k: usize| (ids[k], if are_codes { names[k].len() } else { 0 });
        let mut distinct = arrays::tabulate(ids.len(), |k| k)?;
        distinct.sort_unstable_by_key(|&k| (key(k), names[k]));
        let is_doubtful = |pair: &&[usize]| {
            ids[pair[0]] == ids[pair[1]] && pair.iter().any(|&k| is_padded(names[k]))
        };
        if let Some(pair) = distinct.windows(2).find(is_doubtful).filter(|_| !are_numbers) {
            let reading = match are_codes {
                true => "two vertices; --numeric-ids makes them one",
                false => "one vertex, since other ids are written as numbers are",
            };
            let [a, b] = [0, 1].map(|side| quoted(names[pair[side]]));
            warnings.push(format!("the ids {a} and {b} were taken as {reading}"));
        }
        distinct.dedup_by_key(|k| key(*k));
        let rank = |k: usize| distinct.partition_point(|&other| key(other) < key(k)) as u32;
        let ranks = arrays::tabulate(ids.len(), rank)?;
        words.iter_mut().for_each(|word| *word = ranks[*word as usize]);
        let labels = if are_codes {
            Labels::of_names(distinct.iter().map(|&k| text_of(names[k])))?
        } else if ids.iter().all(|&id| u64::try_from(id).is_ok()) {
            Labels::numbers(distinct.iter().map(|&k| ids[k] as u64).try_vec()?)
        } else {
            Labels::of_names(distinct.iter().map(|&k| ids[k].to_string()))?
        };
        Ok((labels, words))
    }
}

/// Whether a number has zeros in front.
pub(super) fn is_padded(name: &[u8]) -> bool {
    matches!(name, [b'0', b'0'..=b'9', ..])
}

/// Whether some vertex is both a first and a second end.
pub(super) fn sides_overlap(count: usize, words: &[u32]) -> Result<bool> {
    let mut is_first: Vec<bool> = arrays::filled(false, count)?;
    words.iter().step_by(2).for_each(|&tail| is_first[tail as usize] = true);
    Ok(words.iter().skip(1).step_by(2).any(|&head| is_first[head as usize]))
}

/// Makes the first ends and the second ends two sets of vertices, in that order, and gives their labels.
pub(super) fn split_sides(labels: &Labels, words: &mut [u32]) -> Result<Labels> {
    let count = labels.len();
    check_count(0, 2 * count)?;
    let slot = |place: usize, word: u32| place % 2 * count + word as usize;
    let mut numbers = arrays::filled(u32::MAX, 2 * count)?;
    words.iter().enumerate().for_each(|(place, &word)| numbers[slot(place, word)] = 0);
    let used = (0..2 * count).filter(|&slot| numbers[slot] == 0).try_vec()?;
    used.iter().zip(0..).for_each(|(&slot, number)| numbers[slot] = number);
    words.iter_mut().enumerate().for_each(|(place, word)| *word = numbers[slot(place, *word)]);
    let label =
        |slot: usize| side_label(slot / count, labels.get(slot % count).unwrap_or_default());
    Ok(used.into_iter().map(label).collect())
}

/// The label of a vertex on side 0 or 1 of a bipartite graph.
pub(super) fn side_label(side: usize, id: impl std::fmt::Display) -> String {
    format!("{}:{id}", ["left", "right"][side])
}

/// The labels of the rows and then the columns of a matrix, each counted from `first`.
pub(super) fn sides_of_matrix(shape: [usize; 2], first: usize) -> Labels {
    (0..2)
        .flat_map(|side| (first..first + shape[side]).map(move |id| side_label(side, id)))
        .collect()
}

/// A warning if two names differ only in letter case, spaces or a final full stop, as typed ones do.
pub(super) fn lookalikes(labels: &Labels) -> Option<String> {
    // Nobody types more names than this.
    const MOST: usize = 100_000;
    let mut seen = FxHashMap::default();
    labels.iter().take(MOST).find_map(|name| {
        let plain = name.trim_end_matches('.').replace(char::is_whitespace, "").to_lowercase();
        let earlier = seen.insert(plain, name.clone())?;
        let name = quoted(name.as_bytes());
        Some(format!("{} and {name} look alike, but are two vertices", quoted(earlier.as_bytes())))
    })
}
