//! Making one complex of the ranks' local ones: congruence, with the rows compared across ranks.
//!
//! Only a cell whose facets are all shared can be shared itself. One dimension after another, such
//! cells are sent to the rank that a hash of their boundary names. That rank sees all the copies, and
//! picks their owner and their orientation. So the traffic follows the seams, and no rank negotiates.

use crate::backend::Rows;
use crate::complex::Guarantees;
use crate::distributed::complex::DistributedComplex;
use crate::distributed::messages::words::{WordReader, entry, list};
use crate::distributed::messages::{Queries, Ranks, ReceivedQueries};
use crate::distributed::numbering::{
    CellNumbering, CopyLinks, CopyOrigin, CountedBitSet, UNPLACED,
};
use crate::primitives::TryCollect;
use crate::primitives::hashing::{FirstSeen, mix};
use crate::progress::Progress;
use crate::{Backend, Complex, Result, Sparse, parallel};

/// What makes cells on different ranks the same. Vertices are the same when their places are.
#[derive(Clone, Copy)]
pub(crate) enum Identity<'a> {
    /// Equal boundaries, up to sign. No cell of dimension `distinct` or more is on two ranks.
    Boundaries { distinct: usize },
    /// Equal boundaries with equal signs, so that opposite edges are two.
    SignedBoundaries { distinct: usize },
    /// Equal names. Such cells have one orientation already.
    Names(&'a [Vec<u64>]),
}

pub(crate) const BY_BOUNDARIES: Identity<'_> = Identity::Boundaries { distinct: usize::MAX };

/// `places[p]` has the places of the first p-cells, as in [`CellNumbering::places`], and of all vertices.
pub(crate) fn join<B: Backend>(
    ranks: &Ranks,
    local: Complex<B>,
    places: Vec<Vec<u64>>,
    identity: Identity<'_>,
) -> Result<DistributedComplex<B>> {
    Ok(join_turning(ranks, local, places, identity)?.0)
}

/// [`join`], with the local cells that were reversed.
pub(crate) fn join_turning<B: Backend>(
    ranks: &Ranks,
    local: Complex<B>,
    mut places: Vec<Vec<u64>>,
    identity: Identity<'_>,
) -> Result<(DistributedComplex<B>, Vec<CountedBitSet>)> {
    let dimension = ranks.max(local.dimension())?;
    let progress = Progress::current();
    places.resize(dimension + 1, Vec::new());
    let mut numberings: Vec<CellNumbering> = Vec::new();
    let mut turned: Vec<CountedBitSet> = Vec::new();
    for (p, places) in places.into_iter().enumerate() {
        progress.report("joining the ranks", p, dimension + 1)?;
        let below = numberings.last().zip(turned.last());
        let (numbering, turns) =
            match_copies(ranks, p, local.level(p).rows()?, places, below, identity)?;
        numberings.push(numbering);
        turned.push(turns);
    }
    progress.report("joining the ranks", 1, 1)?;
    let guarantees = common_guarantees(ranks, local.guarantees())?;
    let local = turn(local, &turned, guarantees)?;
    Ok((DistributedComplex { ranks: ranks.clone(), local, numberings }, turned))
}

/// What holds on every rank. Each local complex claims no more, so that all take the same paths.
pub(super) fn common_guarantees(ranks: &Ranks, own: Guarantees) -> Result<Guarantees> {
    let all = ranks.each([own.valid, own.balls, own.simplicial].map(u8::from))?;
    let [valid, balls, simplicial] = [0, 1, 2].map(|k| all.iter().all(|flags| flags[k] == 1));
    Ok(Guarantees { valid, balls, simplicial })
}

/// The complex with the marked cells reversed: D(p+1)·δp·Dp, for diagonal matrices D of signs.
pub(crate) fn turn<B: Backend>(
    complex: Complex<B>,
    turned: &[CountedBitSet],
    guarantees: Guarantees,
) -> Result<Complex<B>> {
    if guarantees == complex.guarantees() && turned.iter().all(|cells| cells.count() == 0) {
        return Ok(complex);
    }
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
    Complex::assemble(complex.vertex_set(), coboundaries, guarantees)
}

/// The cells whose facets are all shared.
fn seam(rows: Rows<'_, i8>, shared: &CountedBitSet) -> Vec<usize> {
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
    below: Option<(&CellNumbering, &CountedBitSet)>,
    identity: Identity<'_>,
) -> Result<(CellNumbering, CountedBitSet)> {
    let distinct = matches!(identity, Identity::Boundaries { distinct } | Identity::SignedBoundaries { distinct } if p >= distinct);
    let candidates = match below {
        _ if distinct || ranks.size() == 1 => Vec::new(),
        Some((numbering, _)) => seam(rows, &numbering.shared),
        None => (0..rows.len()).try_vec()?,
    };
    let mut queries = Queries::new(ranks);
    let home = ranks.home();
    let mut key = Vec::new();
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
            (_, Some((numbering, turned))) => {
                write_key(rows.entries(cell), numbering, turned, &mut key);
                matches!(identity, Identity::Boundaries { .. }) && make_first_positive(&mut key)
            }
        };
        let copy = [
            (cell as u64) << 1 | u64::from(reversed),
            places.get(cell).copied().unwrap_or(UNPLACED),
        ];
        queries.push(home(hash(&key)), copy.into_iter().chain(list(&key)));
    }
    let answers = queries.ask(2, |received| Ok(choose_owners(received)))?;

    let mut copies = Vec::new();
    let mut turned = Vec::new();
    for (&cell, &[answer, place]) in candidates.iter().zip(answers.as_chunks().0) {
        let owner = (answer >> 33) as usize;
        let there = (answer >> 1) as u32 as usize;
        copies.extend((owner != ranks.rank()).then_some(CopyOrigin { here: cell, owner, there }));
        turned.extend((answer & 1 == 1).then_some(cell));
        if place != UNPLACED {
            places.resize(places.len().max(cell + 1), UNPLACED);
            places[cell] = place;
        }
    }
    let numbering = CellNumbering::new(ranks, rows.len(), CopyLinks::new(ranks, copies)?, places)?;
    Ok((numbering, CountedBitSet::new(rows.len(), turned)))
}

/// Writes a boundary in global numbers, ascending.
fn write_key(
    row: impl Iterator<Item = (usize, i8)>,
    below: &CellNumbering,
    turned: &CountedBitSet,
    key: &mut Vec<u64>,
) {
    let signed =
        |facet, value: i8| if turned.contains(facet) { value.wrapping_neg() } else { value };
    key.extend(row.map(|(facet, value)| entry(below.number(facet), signed(facet, value))));
    key.sort_unstable();
}

/// Reverses a boundary if its first entry is negative, and tells whether it did.
fn make_first_positive(key: &mut [u64]) -> bool {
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
struct CellCopy<'a> {
    rank: usize,
    /// Twice its number on that rank, plus one if its key is its boundary reversed.
    side: u64,
    place: u64,
    key: &'a [u64],
}

/// For each copy: the owner, the owner's number for it and whether to reverse it; and its place.
fn choose_owners(received: &ReceivedQueries) -> Vec<u64> {
    let mut words = WordReader(&received.words);
    let copy = |rank| CellCopy { rank, side: words.word(), place: words.word(), key: words.list() };
    let copies: Vec<CellCopy> = received.senders().map(copy).collect();
    // The copy that comes first gives the orientation. The owner is drawn by lot, which keeps the
    // ranks balanced when nearly all cells are shared.
    let lot = |copy: &CellCopy| mix(hash(copy.key), copy.rank as u64);
    let mut table = FirstSeen::new(copies.len());
    let mut firsts = Vec::with_capacity(copies.len());
    let mut chosen: Vec<[u32; 2]> = (0..copies.len() as u32).map(|k| [k, k]).collect();

    for (k, copy) in (0..).zip(&copies) {
        let first =
            table.first(hash(copy.key) as u32, k, |other| copies[other as usize].key == copy.key);
        let [earliest, owner] = &mut chosen[first as usize];
        *earliest = if copy.place < copies[*earliest as usize].place { k } else { *earliest };
        *owner = if lot(copy) < lot(&copies[*owner as usize]) { k } else { *owner };
        firsts.push(first);
    }
    let answer = |(copy, first): (&CellCopy, u32)| {
        let [earliest, owner] = chosen[first as usize].map(|k| &copies[k as usize]);
        [
            (owner.rank as u64) << 33 | owner.side & !1 | (copy.side ^ earliest.side) & 1,
            earliest.place,
        ]
    };
    copies.iter().zip(firsts).flat_map(answer).collect()
}
