//! Vertex sets as the rows of a characteristic matrix.

use std::hash::BuildHasher;

use rayon::slice::ParallelSliceMut;

use super::super::{Cells, Vertices, check_count};
use crate::backend::{Csr, Rows};
use crate::grb::Buffer;
use crate::primitives::{FlatLists, TryCollect};
use crate::{Error, Result, parallel};

/// Mp of a given list: each set sorted and checked, and later copies of a set left out.
pub(super) fn characteristic(p: usize, list: &Cells, vertices: &Vertices) -> Result<Csr<i8>> {
    check_count(p, list.len())?;
    let mut csr = Csr::zeroed(list.len(), vertices.count, list.word_count())?;
    let ranges = parallel::ranges(list.len(), list.word_count());
    let sizes = ranges
        .iter()
        .map(|range| (range.len(), range.clone().map(|cell| list.get(cell).1.len()).sum()));
    let blocks = csr.split(sizes);
    let checked = parallel::map(ranges.into_iter().zip(blocks).collect(), |(range, block)| {
        let mut at = 0;
        for (cell, end) in range.zip(block.ends) {
            let words = list.get(cell).1;
            let set = &mut block.indices[at..at + words.len()];
            set.iter_mut().zip(words).for_each(|(vertex, &word)| *vertex = word as usize);
            set.sort_unstable();
            check_set(p, set, vertices, list).map_err(|cause| Error::cell(p, cell, cause))?;
            at += words.len();
            *end = block.start + at;
        }
        Ok(())
    });
    checked.into_iter().collect::<Result<()>>()?;
    csr.values = Buffer::from_slice(&[1])?;
    if may_repeat(csr.rows())? {
        let mut firsts = distinct_rows(csr.rows())?;
        firsts.sort_unstable();
        return pick(csr.rows(), &firsts);
    }
    Ok(csr)
}

fn check_set(p: usize, set: &[usize], vertices: &Vertices, list: &Cells) -> Result<(), String> {
    if set[set.len() - 1] >= vertices.count {
        let needed = list.iter().flat_map(|cell| cell.1).max().unwrap_or(0) + 1;
        Err(vertices.missing(set[set.len() - 1], needed))
    } else if let Some(pair) = set.windows(2).find(|pair| pair[0] == pair[1]) {
        Err(format!("it lists vertex {} twice", pair[0]))
    } else if p == 1 && set.len() != 2 {
        Err(format!("an edge has two vertices, but this one has {}", show(set)))
    } else if set.len() <= p {
        Err(format!("it needs at least {} vertices, but has only {}", p + 1, show(set)))
    } else {
        Ok(())
    }
}

/// False if all rows surely differ. Sorting their hashes is much cheaper than sorting them.
fn may_repeat(rows: Rows<'_, i8>) -> Result<bool> {
    if (0..rows.len()).map(|i| rows.row(i)).is_sorted_by(|a, b| a < b) {
        return Ok(false);
    }
    let mut hashes: Vec<u64> =
        (0..rows.len()).map(|i| rustc_hash::FxBuildHasher.hash_one(rows.row(i))).try_vec()?;
    hashes.par_sort_unstable();
    Ok(hashes.windows(2).any(|pair| pair[0] == pair[1]))
}

/// The first of each group of equal rows, in lexicographic order.
fn distinct_rows(rows: Rows<'_, i8>) -> Result<Vec<usize>> {
    let mut order: Vec<usize> = (0..rows.len()).try_vec()?;
    order.par_sort_unstable_by_key(|&i| (rows.row(i), i));
    order.dedup_by_key(|i| rows.row(*i));
    Ok(order)
}

fn pick(rows: Rows<'_, i8>, chosen: &[usize]) -> Result<Csr<i8>> {
    Csr::collect((chosen.len(), rows.columns), rows.indices.len(), &|range, out| {
        for &i in &chosen[range] {
            out.reserve(rows.span(i).len())?;
            rows.row(i).iter().for_each(|&vertex| out.push(vertex, 1));
            out.end_row();
        }
        Ok(())
    })
}

/// The characteristic matrix of the distinct ones of some sorted vertex sets, in lexicographic order.
pub(super) fn distinct(sets: &FlatLists<usize>, vertices: usize) -> Result<Csr<i8>> {
    let rows = Rows::new(vertices, sets.offsets(), sets.items(), &[1]);
    pick(rows, &distinct_rows(rows)?)
}

/// A set for a message, cut short if it is long.
pub(super) fn show(set: &[usize]) -> String {
    const SHOWN: usize = 12;
    let items: Vec<String> = set.iter().take(SHOWN).map(usize::to_string).collect();
    format!("[{}{}]", items.join(", "), if set.len() > SHOWN { ", …" } else { "" })
}
