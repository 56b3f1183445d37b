//! Cells on their way to another rank, with their boundaries in global numbers.

use rustc_hash::FxHashMap;

use super::Ranks;
use super::complex::{DistributedComplex, UNPLACED};
use super::join::{Identity, join};
use super::mail::{Words, bits, entry, list, split_entry};
use crate::backend::Csr;
use crate::complex::{Vertices, check_count};
use crate::{Backend, CellSet, Complex, Error, Points, Result, Sparse};

/// Appends some cells of a complex to a message. Each is a list: its dimension, its name, and then
/// its coordinates or its signed facets.
pub(super) fn pack<B: Backend>(
    complex: &Complex<B>,
    cells: impl Iterator<Item = (usize, usize)>,
    name: impl Fn(usize, usize) -> u64,
    words: &mut Vec<u64>,
) -> Result<()> {
    let rows = complex.facet_rows()?;
    for (p, cell) in cells {
        let start = words.len();
        words.extend([0, p as u64, name(p, cell)]);
        words.extend(rows[p].entries(cell).map(|(facet, value)| entry(name(p - 1, facet), value)));
        if let Some(points) = complex.points().filter(|_| p == 0) {
            words.extend(bits(&points[cell]));
        }
        words[start] = (words.len() - start - 1) as u64;
    }
    Ok(())
}

/// What every part of a complex has in common.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    /// The dimension of the points, or zero if there are none.
    axes: usize,
    balls: bool,
}

impl Kind {
    /// Of the complexes that the ranks have.
    pub(super) fn agree<B: Backend>(ranks: &Ranks, complex: Option<&Complex<B>>) -> Result<Self> {
        let axes = ranks.max(complex.and_then(Complex::points).map_or(0, Points::dimension))?;
        Ok(Self {
            axes,
            balls: !ranks.any(complex.is_some_and(|complex| !complex.cells_are_balls()))?,
        })
    }
}

/// Cells that have arrived, numbered as they first came.
#[derive(Default)]
pub(super) struct Arrivals {
    levels: Vec<Shelf>,
}

#[derive(Default)]
struct Shelf {
    positions: FxHashMap<u64, u32>,
    names: Vec<u64>,
    /// The coordinates or the facets of each cell, as lists.
    words: Vec<u64>,
}

impl Arrivals {
    /// Adds the cells of a message that are new.
    pub(super) fn unpack(&mut self, words: &[u64]) {
        for record in Words(words).lists() {
            let (p, name) = (record[0] as usize, record[1]);
            self.levels.resize_with(self.levels.len().max(p + 1), Shelf::default);
            let shelf = &mut self.levels[p];
            shelf.positions.entry(name).or_insert_with(|| {
                shelf.names.push(name);
                shelf.words.extend(list(&record[2..]));
                shelf.names.len() as u32 - 1
            });
        }
    }

    pub(super) fn names(&self, p: usize) -> &[u64] {
        self.levels.get(p).map_or(&[], |shelf| &shelf.names)
    }

    /// The complex of these cells, which must be closed, and their names in each dimension.
    pub(super) fn into_complex<B: Backend>(
        mut self,
        kind: Kind,
    ) -> Result<(Complex<B>, Vec<Vec<u64>>)> {
        self.levels.resize_with(self.levels.len().max(1), Shelf::default);
        let vertices: Vertices = match (kind.axes, &self.levels[0]) {
            (0, shelf) => shelf.names.len().into(),
            (axes, shelf) => {
                let coordinates = Words(&shelf.words).lists().flatten().map(|&x| f64::from_bits(x));
                Points::new(axes, Vec::from_iter(coordinates))?.into()
            }
        };
        let coboundary = |pair: &[Shelf]| Sparse::from_csr(pair[1].coboundary(&pair[0])?);
        let complex = Complex::assemble(
            vertices,
            self.levels.windows(2).map(coboundary).collect::<Result<_>>()?,
            crate::complex::Guarantees { balls: kind.balls, ..Default::default() },
        )?;
        Ok((complex, self.levels.into_iter().map(|shelf| shelf.names).collect()))
    }
}

impl Shelf {
    fn coboundary(&self, below: &Self) -> Result<Csr<i8>> {
        let count = self.names.len();
        let mut csr = Csr::zeroed(count, below.names.len(), self.words.len() - count)?;
        let (mut row, mut at) = (Vec::new(), 0);
        for (cell, facets) in Words(&self.words).lists().enumerate() {
            row.extend(
                facets
                    .iter()
                    .map(|&word| split_entry(word))
                    .map(|(name, value)| (below.positions[&name], value)),
            );
            row.sort_unstable();
            for (facet, value) in row.drain(..) {
                (csr.indices[at], csr.values[at]) = (facet as usize, value);
                at += 1;
            }
            csr.offsets[cell + 1] = at;
        }
        Ok(csr)
    }
}

impl<B: Backend> DistributedComplex<B> {
    /// Shares out a complex that rank 0 holds; what the others pass is ignored. Each rank gets an
    /// equal run of the cells that bound no other, with their faces.
    pub fn scatter(ranks: &Ranks, whole: Option<&Complex<B>>) -> Result<Self> {
        ranks.together(|| {
            let whole = whole.filter(|_| ranks.rank() == 0);
            let (kind, mut parcels) = (Kind::agree(ranks, whole)?, ranks.boxes());
            if let Some(whole) = whole {
                let maximal = maximal_cells(whole)?;
                let blocks = ranks.even_blocks(maximal.len() as u64);
                for (rank, parcel) in parcels.iter_mut().enumerate() {
                    let run = blocks.of(rank);
                    let run = CellSet::from_iter(
                        maximal[run.start as usize..run.end as usize].iter().copied(),
                    );
                    pack(whole, whole.closure(&run)?.iter(), |_, cell| cell as u64, parcel)?;
                }
            }
            let mut arrivals = Arrivals::default();
            arrivals.unpack(&ranks.exchange(parcels)?[0]);
            let (local, names) = arrivals.into_complex(kind)?;
            join(ranks, local, names.clone(), Identity::Names(&names))
        })
    }

    /// The whole complex on rank 0, with the global numbers, and `None` on the others. It must fit there.
    pub fn gather(&self) -> Result<Option<Complex<B>>> {
        self.ranks.together(|| {
            let (kind, mut parcels) =
                (Kind::agree(&self.ranks, Some(&self.local))?, self.ranks.boxes());
            self.counts()
                .into_iter()
                .enumerate()
                .try_for_each(|(p, count)| check_count(p, count as usize))?;
            let owned =
                (0..=self.dimension()).flat_map(|p| self.owned(p).map(move |cell| (p, cell)));
            pack(&self.local, owned, |p, cell| self.levels[p].number(cell), &mut parcels[0])?;
            let mut arrivals = Arrivals::default();
            self.ranks.exchange(parcels)?.into_iter().for_each(|parcel| arrivals.unpack(&parcel));
            (self.ranks.rank() == 0).then(|| Ok(arrivals.into_complex(kind)?.0)).transpose()
        })
    }

    /// The disjoint union. The vertex ids of each part after the first are raised past the earlier ones.
    pub fn side_by_side(ranks: &Ranks, mut parts: Vec<Self>) -> Result<Self> {
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        ranks.together(|| {
            let local = Complex::side_by_side(&Vec::from_iter(
                parts.iter().map(|part| part.local.clone()),
            ))?;
            let levels = parts.iter().map(|part| part.levels.len()).max().unwrap_or(1);
            let (mut names, mut places) = (vec![Vec::new(); levels], vec![Vec::new(); levels]);
            for p in 0..levels {
                let (mut cells_before, mut places_before) = (0, 0u64);
                for level in parts.iter().filter_map(|part| part.levels.get(p)) {
                    let greatest =
                        level.places.iter().filter(|&&place| p == 0 || place != UNPLACED).max();
                    let span = ranks.max(greatest.map_or(0, |place| place.saturating_add(1)))?;
                    names[p].extend((0..level.len).map(|cell| cells_before + level.number(cell)));
                    places[p].extend(
                        (0..level.len).map(|cell| level.place(cell).saturating_add(places_before)),
                    );
                    cells_before += level.blocks.total();
                    places_before = places_before.checked_add(span).ok_or_else(|| {
                        Error::limit("the vertex ids of the parts together pass 2^64")
                    })?;
                }
            }
            join(ranks, local, places, Identity::Names(&names))
        })
    }
}

/// The cells that are in the boundary of no other.
fn maximal_cells<B: Backend>(complex: &Complex<B>) -> Result<Vec<(usize, usize)>> {
    let mut cells = Vec::new();
    for p in 0..=complex.dimension() {
        let cofaces = complex.boundary(p + 1).row_counts()?;
        cells.extend((0..cofaces.len()).filter(|&cell| cofaces[cell] == 0).map(|cell| (p, cell)));
    }
    Ok(cells)
}
