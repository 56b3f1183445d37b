//! From the labels in a file to vertex numbers: numbers in ascending order, names as they appear.

use std::borrow::Cow;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::complex::check_count;
use crate::graph::Labels;
use crate::io::input::{reserve, text_of};
use crate::io::text::quoted;
use crate::io::text::table::id;
use crate::{Result, parallel};

/// The distinct ids, and the rank of each id of `parts` among them.
pub(super) fn of_numbers(parts: Vec<Vec<u64>>) -> Result<(Labels, Vec<u32>)> {
    let total: usize = parts.iter().map(Vec::len).sum();
    let greatest = parts.iter().flatten().copied().max().unwrap_or(0);
    let mut distinct = Vec::new();
    let words = if greatest / 32 <= total as u64 {
        // A bit for each id, beside the count of those before its word.
        let mut table = vec![(0_u64, 0_usize); greatest as usize / 64 + 1];
        parts.iter().flatten().for_each(|&id| table[id as usize / 64].0 |= 1 << (id % 64));
        for (first, (bits, before)) in (0_u64..).step_by(64).zip(&mut table) {
            *before = distinct.len();
            distinct.extend((0..64).filter(|bit| *bits >> bit & 1 == 1).map(|bit| first + bit));
        }
        ranks(parts, |id| {
            let (bits, before) = table[id as usize / 64];
            (before + (bits & ((1 << (id % 64)) - 1)).count_ones() as usize) as u32
        })
    } else {
        reserve(&mut distinct, total)?;
        parts.iter().for_each(|part| distinct.extend(part));
        if parts.len() > 1 {
            distinct.par_sort_unstable()
        } else {
            distinct.sort_unstable()
        }
        distinct.dedup();
        distinct.shrink_to_fit();
        let table: FxHashMap<u64, u32> = distinct.iter().copied().zip(0..).collect();
        ranks(parts, |id| table[&id])
    };
    check_count(0, distinct.len())?;
    Ok((Labels::numbers(distinct), words?))
}

fn ranks(parts: Vec<Vec<u64>>, rank: impl Fn(u64) -> u32 + Sync) -> Result<Vec<u32>> {
    let (mut words, total) = (Vec::new(), parts.iter().map(Vec::len).sum());
    reserve(&mut words, total)?;
    words.resize(total, 0);
    let places = parallel::split(&mut words, parts.iter().map(Vec::len));
    parallel::map(places.into_iter().zip(parts).collect(), |(place, part)| {
        place.iter_mut().zip(part).for_each(|(word, id)| *word = rank(id));
    });
    Ok(words)
}

/// Labels of any kind, numbered as they appear.
#[derive(Default)]
pub(super) struct Names<'a>(FxHashMap<Cow<'a, [u8]>, u32>);

impl<'a> Names<'a> {
    #[inline]
    pub fn number(&mut self, name: Cow<'a, [u8]>) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(name).or_insert(next)
    }

    /// The labels. If all are whole numbers, `words` are renumbered in their order.
    pub fn finish(self, words: &mut [u32]) -> Result<Labels> {
        check_count(0, self.0.len())?;
        let mut names: Vec<&[u8]> = vec![&[]; self.0.len()];
        self.0.iter().for_each(|(name, &number)| names[number as usize] = name);
        let Some(ids) = names.iter().map(|name| id(name)).collect::<Option<Vec<i128>>>() else {
            return Ok(names.into_iter().map(text_of).collect());
        };
        let mut distinct = ids.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let ranks: Vec<u32> =
            ids.iter().map(|id| distinct.partition_point(|other| other < id) as u32).collect();
        words.iter_mut().for_each(|word| *word = ranks[*word as usize]);
        Ok(match distinct.iter().map(|&id| u64::try_from(id).ok()).collect() {
            Some(numbers) => Labels::numbers(numbers),
            None => distinct.iter().map(i128::to_string).collect(),
        })
    }
}

/// A warning if two names differ only in letter case, spaces or a final full stop, as typed ones do.
pub(super) fn lookalikes(labels: &Labels) -> Option<String> {
    // Nobody types more names than this.
    const MOST: usize = 100_000;
    let mut seen = FxHashMap::default();
    labels.iter().take(MOST).find_map(|name| {
        let plain = name.trim_end_matches('.').replace(char::is_whitespace, "").to_lowercase();
        let (earlier, name) = (seen.insert(plain, name.clone())?, quoted(name.as_bytes()));
        Some(format!("{} and {name} look alike, but are two vertices", quoted(earlier.as_bytes())))
    })
}
