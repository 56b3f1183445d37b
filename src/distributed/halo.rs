//! The cells around a rank's part, by the neighbourhood operator: the star of the LAR paper.

use bytemuck::Pod;
use rustc_hash::FxHashMap;

use super::build::cell_messages::{ComplexProperties, ReceivedCells, pack};
use super::complex::{DistributedComplex, check_owned};
use super::messages::Ranks;
use super::numbering::{CopyLinks, CopyOrigin};
use crate::{Backend, CellSet, Complex, GraphBlas, Result};

/// A rank's cells with some layers of its neighbours', from [`DistributedComplex::halo`].
#[derive(Clone, Debug)]
pub struct Halo<B: Backend = GraphBlas> {
    ranks: Ranks,
    complex: Complex<B>,
    numberings: Vec<HaloCells>,
}

#[derive(Clone, Debug)]
struct HaloCells {
    numbers: Vec<u64>,
    /// From positions among each rank's owned cells, this rank's own included.
    links: CopyLinks,
    owned: usize,
}

impl<B: Backend> Halo<B> {
    /// The cells. Those of the local complex come first, with the same numbers and signs.
    pub fn complex(&self) -> &Complex<B> {
        &self.complex
    }

    /// The global number of each p-cell.
    pub fn numbers(&self, p: usize) -> &[u64] {
        self.numberings.get(p).map_or(&[], |numbering| &numbering.numbers)
    }

    /// From a value for each p-cell that this rank owns to one for each p-cell of the halo, as its
    /// owner gives it. One message to each neighbour.
    pub fn exchange<T: Pod>(&self, p: usize, owned: &[T]) -> Result<Vec<T>> {
        self.ranks.together(|| {
            check_owned(
                &self.ranks,
                p,
                owned.len(),
                self.numberings.get(p).map_or(0, |numbering| numbering.owned),
            )?;
            let Some(numbering) = self.numberings.get(p) else { return Ok(Vec::new()) };
            let mut values = vec![T::zeroed(); numbering.numbers.len()];
            numbering
                .links
                .values_of_owners(&self.ranks, |cell| owned[cell])?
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
            let mut received = ReceivedCells::default();
            let mut own = Vec::new();
            let cells = (0..=self.dimension())
                .flat_map(|p| (0..self.local.count(p)).map(move |cell| (p, cell)));
            self.pack(cells, &mut own)?;
            received.unpack(&own)?;
            drop(own);
            let vertex_holders = VertexHolders::new(self);
            let mut frontier: Vec<u64> = self.numberings[0]
                .shared
                .iter()
                .map(|vertex| self.numberings[0].number(vertex))
                .collect();
            for layer in 0.. {
                frontier.retain(|_| layer < width);
                if !ranks.any(!frontier.is_empty())? {
                    break;
                }
                let known = received.names(0).len();
                self.stars(&vertex_holders, &frontier)?
                    .iter()
                    .try_for_each(|message| received.unpack(message))?;
                frontier = received.names(0)[known..].to_vec();
            }
            let (complex, mut names) =
                received.into_complex(ComplexProperties::agree(ranks, Some(&self.local))?)?;
            names.resize(self.numberings.len(), Vec::new());
            let mut numberings = Vec::new();
            for (numbering, numbers) in self.numberings.iter().zip(names) {
                let source = |(cell, &number)| {
                    let owner = numbering.blocks.rank_of(number);
                    let there = (number - numbering.blocks.of(owner).start) as usize;
                    CopyOrigin { here: cell, owner, there }
                };
                let links = CopyLinks::new(ranks, numbers.iter().enumerate().map(source))?;
                numberings.push(HaloCells { numbers, links, owned: numbering.owned_count() });
            }
            Ok(Halo { ranks: ranks.clone(), complex, numberings })
        })
    }

    fn pack(
        &self,
        cells: impl Iterator<Item = (usize, usize)>,
        words: &mut Vec<u64>,
    ) -> Result<()> {
        pack(&self.local, cells, |p, cell| self.numberings[p].number(cell), words)
    }

    /// The closed stars of these global vertices, from each other rank that has a part of them.
    fn stars(&self, vertex_holders: &VertexHolders, vertices: &[u64]) -> Result<Vec<Vec<u64>>> {
        let ranks = &self.ranks;
        let mut requests = ranks.empty_lists();
        vertices
            .iter()
            .for_each(|&vertex| requests[self.numberings[0].blocks.rank_of(vertex)].push(vertex));
        // The owner knows who else holds a vertex, and passes the request on.
        let mut passed = ranks.empty_lists();
        for (asker, requests) in ranks.exchange(requests)?.into_iter().enumerate() {
            for vertex in requests {
                let others = vertex_holders.holders.get(&vertex).into_iter().flatten().copied();
                let holders = others.chain([ranks.rank()]).filter(|&holder| holder != asker);
                holders.for_each(|holder| passed[holder].push([asker as u64, vertex]));
            }
        }
        let mut centres = ranks.empty_lists();
        for [asker, vertex] in ranks.exchange(passed)?.into_iter().flatten() {
            centres[asker as usize].push(vertex_holders.vertices[&vertex]);
        }
        let mut messages = ranks.empty_lists();
        for (centres, message) in centres.into_iter().zip(&mut messages) {
            self.pack(
                self.local.closure(&self.local.star(&CellSet::new(0, centres))?)?.iter(),
                message,
            )?;
        }
        ranks.exchange(messages)
    }
}

/// The local vertices by their global numbers, and the other ranks that hold those owned here.
struct VertexHolders {
    vertices: FxHashMap<u64, usize>,
    holders: FxHashMap<u64, Vec<usize>>,
}

impl VertexHolders {
    fn new<B: Backend>(complex: &DistributedComplex<B>) -> Self {
        let numbering = &complex.numberings[0];
        let mut holders = FxHashMap::<_, Vec<_>>::default();
        for (rank, originals) in numbering.links.originals.iter().enumerate() {
            originals.iter().for_each(|&vertex| {
                holders.entry(numbering.number(vertex as usize)).or_default().push(rank)
            });
        }
        Self {
            vertices: (0..numbering.len).map(|vertex| (numbering.number(vertex), vertex)).collect(),
            holders,
        }
    }
}
