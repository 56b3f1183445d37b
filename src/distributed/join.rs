//! Making one complex of the ranks' local ones: congruence, with the rows compared across ranks.
//!
//! Only a cell whose facets are all shared can be shared itself. One dimension after another, such
//! cells are sent to the rank that a hash of their boundary names. That rank sees all the copies, and
//! picks their owner and their orientation. So the traffic follows the seams, and no rank negotiates.

use super::Ranks;
use super::complex::{DistributedComplex, Level, UNPLACED};
use super::ids::Marks;
use super::mail::{Inbox, Questions, Words, entry, list};
use super::plan::Plan;
use crate::backend::Rows;
use crate::primitives::hashing::{FirstSeen, mix};
use crate::progress::Progress;
use crate::{Backend, Complex, Result, Sparse, parallel};

/// What makes cells on different ranks the same. Vertices are the same when their places are.
#[derive(Clone, Copy)]
pub(super) enum Identity<'a> {
    /// Equal boundaries, up to sign. No cell of dimension `distinct` or more is on two ranks.
    Boundaries { distinct: usize },
    /// Equal names. Such cells have one orientation already.
    Names(&'a [Vec<u64>]),
}

pub(super) const BY_BOUNDARIES: Identity<'_> = Identity::Boundaries { distinct: usize::MAX };

/// `places[p]` has the places of the first p-cells, as in [`Level::places`], and of all vertices.
pub(super) fn join<B: Backend>(
    ranks: &Ranks,
    local: Complex<B>,
    places: Vec<Vec<u64>>,
    identity: Identity<'_>,
) -> Result<DistributedComplex<B>> {
    Ok(join_turning(ranks, local, places, identity)?.0)
}

/// [`join`], with the local cells that were reversed.
pub(super) fn join_turning<B: Backend>(
    ranks: &Ranks,
    local: Complex<B>,
    mut places: Vec<Vec<u64>>,
    identity: Identity<'_>,
) -> Result<(DistributedComplex<B>, Vec<Marks>)> {
    let (dimension, progress) = (ranks.max(local.dimension())?, Progress::current());
    places.resize(dimension + 1, Vec::new());
    let (mut levels, mut turned): (Vec<Level>, Vec<Marks>) = (Vec::new(), Vec::new());
    for (p, places) in places.into_iter().enumerate() {
        progress.report("joining the ranks", p, dimension + 1)?;
        let below = levels.last().zip(turned.last());
        let (level, turns) =
            match_copies(ranks, p, local.level(p).rows()?, places, below, identity)?;
        levels.push(level);
        turned.push(turns);
    }
    progress.report("joining the ranks", 1, 1)?;
    Ok((DistributedComplex { ranks: ranks.clone(), local: turn(local, &turned)?, levels }, turned))
}

/// The complex with the marked cells reversed: D(p+1)·δp·Dp, for diagonal matrices D of signs.
pub(super) fn turn<B: Backend>(complex: Complex<B>, turned: &[Marks]) -> Result<Complex<B>> {
    let signs = |p: usize| {
        let count = complex.count(p);
        let sign = |cell| (cell, if turned[p].contains(cell) { -1 } else { 1 });
        (turned[p].count() > 0)
            .then(|| Sparse::<i8, B>::one_per_row((count, count), sign))
            .transpose()
    };
    let coboundary = |p| {
        let right = signs(p)?
            .map_or(Ok(complex.coboundary(p)), |signs| complex.coboundary(p).mxm(&signs))?;
        signs(p + 1)?.map_or(Ok(right.clone()), |signs| signs.mxm(&right))
    };
    let coboundaries = (0..complex.dimension()).map(coboundary).collect::<Result<_>>()?;
    Complex::assemble(complex.vertex_set(), coboundaries, complex.guarantees())
}

/// The cells whose facets are all shared.
fn seam(rows: Rows<'_, i8>, shared: &Marks) -> Vec<usize> {
    let on_seam = |&cell: &usize| rows.row(cell).iter().all(|&facet| shared.contains(facet));
    parallel::map(parallel::ranges(rows.len(), rows.len()), |cells| {
        Vec::from_iter(cells.filter(on_seam))
    })
    .concat()
}

/// The p-cells with their owners and numbers, and those that must be reversed to agree with the others.
fn match_copies(
    ranks: &Ranks,
    p: usize,
    rows: Rows<'_, i8>,
    mut places: Vec<u64>,
    below: Option<(&Level, &Marks)>,
    identity: Identity<'_>,
) -> Result<(Level, Marks)> {
    let distinct = matches!(identity, Identity::Boundaries { distinct } if p >= distinct);
    let candidates = match below {
        _ if distinct || ranks.size() == 1 => Vec::new(),
        Some((level, _)) => seam(rows, &level.shared),
        None => (0..rows.len()).collect(),
    };
    let (mut questions, home, mut key) = (Questions::new(ranks), ranks.home(), Vec::new());
    for &cell in &candidates {
        key.clear();
        let reversed = match (identity, below) {
            (_, None) => {
                key.push(places[cell]);
                false
            }
            (Identity::Names(names), _) => {
                key.push(names[p][cell]);
                false
            }
            (_, Some((level, turned))) => spell(rows.entries(cell), level, turned, &mut key),
        };
        let copy = [
            (cell as u64) << 1 | u64::from(reversed),
            places.get(cell).copied().unwrap_or(UNPLACED),
        ];
        questions.push(home(hash(&key)), copy.into_iter().chain(list(&key)));
    }
    let answers = questions.ask(2, |inbox| Ok(arbitrate(inbox)))?;

    let (mut copies, mut turned) = (Vec::new(), Vec::new());
    for (&cell, &[verdict, place]) in candidates.iter().zip(answers.as_chunks().0) {
        let (owner, there) = ((verdict >> 33) as usize, (verdict >> 1) as u32 as usize);
        copies.extend((owner != ranks.rank()).then_some((cell, owner, there)));
        turned.extend((verdict & 1 == 1).then_some(cell));
        if place != UNPLACED {
            places.resize(places.len().max(cell + 1), UNPLACED);
            places[cell] = place;
        }
    }
    let level = Level::new(ranks, rows.len(), Plan::new(ranks, copies)?, places)?;
    Ok((level, Marks::new(rows.len(), turned)))
}

/// Writes a boundary in global numbers, with a positive first entry. Tells whether that reversed it.
fn spell(
    row: impl Iterator<Item = (usize, i8)>,
    below: &Level,
    turned: &Marks,
    key: &mut Vec<u64>,
) -> bool {
    let signed =
        |facet, value: i8| if turned.contains(facet) { value.wrapping_neg() } else { value };
    key.extend(row.map(|(facet, value)| entry(below.number(facet), signed(facet, value))));
    key.sort_unstable();
    let reversed = key.first().is_some_and(|&first| (first as i8) < 0);
    if reversed {
        key.iter_mut().for_each(|word| *word = entry(*word >> 8, (*word as i8).wrapping_neg()));
    }
    reversed
}

fn hash(key: &[u64]) -> u64 {
    key.iter().fold(0, |hash, &word| mix(hash, word))
}

/// One rank's copy of a cell.
struct Claim<'a> {
    rank: usize,
    /// Twice its number on that rank, plus one if its key is its boundary reversed.
    side: u64,
    place: u64,
    key: &'a [u64],
}

/// For each copy: the owner, the owner's number for it and whether to reverse it; and its place.
fn arbitrate(inbox: &Inbox) -> Vec<u64> {
    let mut words = Words(&inbox.words);
    let claim = |rank| Claim { rank, side: words.word(), place: words.word(), key: words.list() };
    let claims: Vec<Claim> = inbox.senders().map(claim).collect();
    // The copy that comes first gives the orientation. The owner is drawn by lot, which keeps the
    // ranks balanced when nearly all cells are shared.
    let lot = |claim: &Claim| mix(hash(claim.key), claim.rank as u64);
    let (mut table, mut firsts) = (FirstSeen::new(claims.len()), Vec::with_capacity(claims.len()));
    let mut chosen: Vec<[u32; 2]> = (0..claims.len() as u32).map(|k| [k, k]).collect();

    for (k, claim) in (0..).zip(&claims) {
        let first =
            table.first(hash(claim.key) as u32, k, |other| claims[other as usize].key == claim.key);
        let [leader, owner] = &mut chosen[first as usize];
        *leader = if claim.place < claims[*leader as usize].place { k } else { *leader };
        *owner = if lot(claim) < lot(&claims[*owner as usize]) { k } else { *owner };
        firsts.push(first);
    }
    let verdict = |(claim, first): (&Claim, u32)| {
        let [leader, owner] = chosen[first as usize].map(|k| &claims[k as usize]);
        [(owner.rank as u64) << 33 | owner.side & !1 | (claim.side ^ leader.side) & 1, leader.place]
    };
    claims.iter().zip(firsts).flat_map(verdict).collect()
}
