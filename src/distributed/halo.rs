//! The cells around a rank's part, by the neighbourhood operator: the star of the LAR paper.

use bytemuck::Pod;
use rustc_hash::FxHashMap;

use super::complex::check_owned;
use super::parcel::{Arrivals, Kind, pack};
use super::plan::Plan;
use super::{DistributedComplex, Ranks};
use crate::{Backend, CellSet, Complex, GraphBlas, Result};

/// A rank's cells with some layers of its neighbours', from [`DistributedComplex::halo`].
#[derive(Clone, Debug)]
pub struct Halo<B: Backend = GraphBlas> {
    ranks: Ranks,
    complex: Complex<B>,
    levels: Vec<Layer>,
}

#[derive(Clone, Debug)]
struct Layer {
    numbers: Vec<u64>,
    /// From positions among each rank's owned cells, this rank's own included.
    plan: Plan,
    owned: usize,
}

impl<B: Backend> Halo<B> {
    /// The cells. Those of the local complex come first, with the same numbers and signs.
    pub fn complex(&self) -> &Complex<B> {
        &self.complex
    }

    /// The global number of each p-cell.
    pub fn numbers(&self, p: usize) -> &[u64] {
        self.levels.get(p).map_or(&[], |level| &level.numbers)
    }

    /// From a value for each p-cell that this rank owns to one for each p-cell of the halo, as its
    /// owner gives it. One message to each neighbour.
    pub fn exchange<T: Pod>(&self, p: usize, owned: &[T]) -> Result<Vec<T>> {
        self.ranks.together(|| {
            check_owned(
                &self.ranks,
                p,
                owned.len(),
                self.levels.get(p).map_or(0, |level| level.owned),
            )?;
            let Some(level) = self.levels.get(p) else { return Ok(Vec::new()) };
            let mut values = vec![T::zeroed(); level.numbers.len()];
            level
                .plan
                .pull(&self.ranks, |cell| owned[cell])?
                .into_iter()
                .for_each(|(cell, value)| values[cell] = value);
            Ok(values)
        })
    }
}

impl<B: Backend> DistributedComplex<B> {
    /// The local complex, grown `width` times by all cells that share a vertex with it, and their
    /// faces. Ranks may ask for different widths. Each layer takes three rounds of messages.
    pub fn halo(&self, width: usize) -> Result<Halo<B>> {
        let ranks = &self.ranks;
        ranks.together(|| {
            let (mut arrivals, mut own) = (Arrivals::default(), Vec::new());
            let cells = (0..=self.dimension())
                .flat_map(|p| (0..self.local.count(p)).map(move |cell| (p, cell)));
            self.pack(cells, &mut own)?;
            arrivals.unpack(&own);
            drop(own);
            let directory = Directory::new(self);
            let mut frontier: Vec<u64> =
                self.levels[0].shared.iter().map(|vertex| self.levels[0].number(vertex)).collect();
            for layer in 0.. {
                frontier.retain(|_| layer < width);
                if !ranks.any(!frontier.is_empty())? {
                    break;
                }
                let known = arrivals.names(0).len();
                self.stars(&directory, &frontier)?
                    .iter()
                    .for_each(|parcel| arrivals.unpack(parcel));
                frontier = arrivals.names(0)[known..].to_vec();
            }
            let (complex, mut names) =
                arrivals.into_complex(Kind::agree(ranks, Some(&self.local))?)?;
            names.resize(self.levels.len(), Vec::new());
            let mut levels = Vec::new();
            for (level, numbers) in self.levels.iter().zip(names) {
                let source = |(cell, &number)| {
                    let owner = level.blocks.rank_of(number);
                    (cell, owner, (number - level.blocks.of(owner).start) as usize)
                };
                let plan = Plan::new(ranks, numbers.iter().enumerate().map(source))?;
                levels.push(Layer { numbers, plan, owned: level.owned_count() });
            }
            Ok(Halo { ranks: ranks.clone(), complex, levels })
        })
    }

    fn pack(
        &self,
        cells: impl Iterator<Item = (usize, usize)>,
        words: &mut Vec<u64>,
    ) -> Result<()> {
        pack(&self.local, cells, |p, cell| self.levels[p].number(cell), words)
    }

    /// The closed stars of these global vertices, from each other rank that has a part of them.
    fn stars(&self, directory: &Directory, vertices: &[u64]) -> Result<Vec<Vec<u64>>> {
        let ranks = &self.ranks;
        let mut wishes = ranks.boxes();
        vertices
            .iter()
            .for_each(|&vertex| wishes[self.levels[0].blocks.rank_of(vertex)].push(vertex));
        // The owner knows who else holds a vertex, and passes the wish on.
        let mut passed = ranks.boxes();
        for (asker, wishes) in ranks.exchange(wishes)?.into_iter().enumerate() {
            for vertex in wishes {
                let others = directory.holders.get(&vertex).into_iter().flatten().copied();
                let holders = others.chain([ranks.rank()]).filter(|&holder| holder != asker);
                holders.for_each(|holder| passed[holder].push([asker as u64, vertex]));
            }
        }
        let mut centres = ranks.boxes();
        for [asker, vertex] in ranks.exchange(passed)?.into_iter().flatten() {
            centres[asker as usize].push(directory.vertices[&vertex]);
        }
        let mut parcels = ranks.boxes();
        for (centres, parcel) in centres.into_iter().zip(&mut parcels) {
            self.pack(
                self.local.closure(&self.local.star(&CellSet::new(0, centres))?)?.iter(),
                parcel,
            )?;
        }
        ranks.exchange(parcels)
    }
}

/// The local vertices by their global numbers, and the other ranks that hold those owned here.
struct Directory {
    vertices: FxHashMap<u64, usize>,
    holders: FxHashMap<u64, Vec<usize>>,
}

impl Directory {
    fn new<B: Backend>(complex: &DistributedComplex<B>) -> Self {
        let (level, mut holders) = (&complex.levels[0], FxHashMap::<_, Vec<_>>::default());
        for (rank, lent) in level.plan.lent.iter().enumerate() {
            lent.iter().for_each(|&vertex| {
                holders.entry(level.number(vertex as usize)).or_default().push(rank)
            });
        }
        Self {
            vertices: (0..level.len).map(|vertex| (level.number(vertex), vertex)).collect(),
            holders,
        }
    }
}
