//! The persistent homology of the cliques of a graph whose vertices and edges have times.

use std::sync::OnceLock;

use super::options::sortable;
use super::paired::{OrderedCells, Paired, Pairs, merge};
use super::{Cell, PersistenceOptions};
use crate::graph::collapse::delay::delay;
use crate::graph::edges::EdgeList;
use crate::graph::flag::{FlagFiltration, WideKey};
use crate::homology::implicit::{Incidences, Term};
use crate::primitives::{DisjointSets, TryCollect, TryGrow, arrays, sorting};
use crate::progress::Pacer;
use crate::{Error, ErrorKind, Result};

/// An edge and its time.
pub(super) type TimedEdge = (f64, [u32; 2]);

/// A graph with no loop and no repeat, in which no edge enters before its ends.
pub(super) struct TimedGraph {
    /// A vertex whose time is infinite never enters.
    pub vertices: Vec<f64>,
    pub edges: Vec<TimedEdge>,
    pub directed: bool,
}

pub(super) struct CliqueCells {
    flag: FlagFiltration,
    vertex_times: Vec<f64>,
    /// By the edges of `flag`.
    edge_times: Vec<f64>,
    collapse: Option<Uncollapsed>,
}

/// What a collapse started from.
struct Uncollapsed {
    edges: EdgeList,
    times: Vec<f64>,
    /// For each edge that was left, the one of those with which it enters.
    origins: Vec<u32>,
    /// The births and deaths that last, by dimension.
    decisive: Vec<(usize, WideKey)>,
    cells: OnceLock<Box<CliqueCells>>,
}

/// The collapse takes a bit for each pair of vertices, and each edge costs a few rows of them.
const MOST_VERTICES: usize = 1 << 14;
/// For loops alone it pays if at least one pair of vertices in so many is an edge.
const SPARSEST: usize = 64;

impl TimedGraph {
    /// Sorts the edges that enter. Once a vertex is joined to all others the complex is a cone, and
    /// later edges change nothing.
    fn sort_edges(&mut self, last: f64) -> Result<()> {
        self.edges.retain(|edge| edge.0 <= last);
        let key = |&(time, [tail, head]): &TimedEdge| {
            u128::from(sortable(time)) << 64 | u128::from(tail) << 32 | u128::from(head)
        };
        sorting::sort_by(&mut self.edges, |a, b| key(a).cmp(&key(b)))?;
        if self.directed {
            return Ok(());
        }
        let present = self.vertices.iter().filter(|&&time| time <= last).count();
        let mut degrees = arrays::zeroed::<u32>(self.vertices.len())?;
        let makes_cone = self.edges.iter().position(|(_, ends)| {
            ends.iter().for_each(|&end| degrees[end as usize] += 1);
            ends.iter().any(|&end| degrees[end as usize] as usize + 1 == present)
        });
        self.edges.truncate(makes_cone.map_or(usize::MAX, |edge| edge + 1));
        Ok(())
    }

    /// The pairs up to dimension `top`.
    pub fn pair(mut self, top: usize, options: &PersistenceOptions) -> Result<Paired<CliqueCells>> {
        let ring = options.checked_ring()?;
        self.sort_edges(options.last_time())?;
        let count = self.vertices.len();
        let directed = self.directed;
        let mut times = self.edges.iter().map(|edge| edge.0).try_vec()?;
        let mut edges = self.edges.into_iter().map(|edge| edge.1).try_vec()?;
        let quarter = times.get(times.len() / 4).map(|&time| options.time(time));
        let pays = top > 0
            && count <= MOST_VERTICES
            && (top > 1 || 2 * SPARSEST * edges.len() >= count * count);
        let mut collapse = None;
        if !directed && options.collapse.unwrap_or(pays) {
            let (left, origins) = collapsed(count, &edges, top)?;
            let delayed = origins.iter().map(|&origin| times[origin as usize]).try_vec()?;
            let times = std::mem::replace(&mut times, delayed);
            let edges =
                EdgeList { vertices: count, edges: std::mem::replace(&mut edges, left), directed };
            collapse = Some(Uncollapsed {
                edges,
                times,
                origins,
                decisive: Vec::new(),
                cells: OnceLock::new(),
            });
        }
        let flag = FlagFiltration::new(EdgeList { vertices: count, edges, directed })?;
        let mut cells =
            CliqueCells { flag, vertex_times: self.vertices, edge_times: times, collapse };
        let pairs = cells.pairs(top, options).map_err(|error| match quarter {
            Some(value) if error.kind() == ErrorKind::Limit => {
                Error::limit(format!("{error}; --max-value {value} keeps a quarter of the edges"))
            }
            _ => error,
        })?;
        cells.list_decisive(&pairs)?;
        Ok(Paired { cells, pairs, ring })
    }
}

/// The edges that are left in their new order, and for each the given one with which it enters.
fn collapsed(vertices: usize, edges: &[[u32; 2]], top: usize) -> Result<(Vec<[u32; 2]>, Vec<u32>)> {
    let mut left = arrays::copied(edges)?;
    let mut origins = (0..edges.len() as u32).try_vec()?;
    loop {
        let before = left.len();
        let kept = delay(vertices, &left)?;
        origins = kept.iter().map(|edge| origins[edge.time as usize]).try_vec()?;
        left = kept.iter().map(|edge| left[edge.edge()]).try_vec()?;
        if top < 2 || (before - left.len()) * 8 <= before {
            return Ok((left, origins));
        }
    }
}

impl CliqueCells {
    fn pairs(&self, top: usize, options: &PersistenceOptions) -> Result<Pairs<WideKey>> {
        let flag = &self.flag;
        let mut by_age = arrays::tabulate(flag.vertices(), |vertex| {
            let original = flag.original(vertex as u32);
            (sortable(self.vertex_times[original as usize]), original, vertex as u32)
        })?;
        sorting::sort_by(&mut by_age, Ord::cmp)?;
        let mut ages = arrays::zeroed::<u32>(by_age.len())?;
        (0..).zip(&by_age).for_each(|(age, vertex)| ages[vertex.1 as usize] = age);
        let by_age = by_age.into_iter().map(|vertex| vertex.2).try_vec()?;
        let key = |field: u32| WideKey::from_slice(&[field]);

        let mut pairs = Pairs::new(top);
        let mut sets = DisjointSets::new(ages.len())?;
        let mut pacer = Pacer::new("pieces", ages.len());
        let mut joins = |edge: usize| {
            pacer.advance(0, 64)?;
            let [a, b] = flag.ends(edge).map(|end| ages[end as usize] as usize);
            let Some([younger, elder]) = merge(&mut sets, a, b) else { return Ok(false) };
            pairs.of_dimension[0].try_push((key(by_age[younger]), Some(key(edge as u32))))?;
            pairs.elders.try_push(key(by_age[elder]))?;
            pacer.advance(1, 0)?;
            Ok(true)
        };
        let pairings = if top == 0 {
            (0..self.edge_times.len()).try_for_each(|edge| joins(edge).map(drop))?;
            Vec::new()
        } else {
            let ring = options.checked_ring()?;
            // No residue passes 64 bits.
            flag.pairings(top, ring, options.max_cells, "persistence", &mut joins)?
                .unwrap_or_default()
        };
        let roots = (0..ages.len()).filter(|&age| sets.is_root(age));
        pairs.of_dimension[0].try_extend(roots.map(|age| (key(by_age[age]), None)))?;
        for (p, pairing) in (1..).zip(pairings) {
            let births = pairing.births.chunks(flag.fields(p)).map(WideKey::from_slice);
            let deaths = pairing.deaths.chunks(flag.fields(p + 1)).map(WideKey::from_slice);
            let essential = pairing.essential.chunks(flag.fields(p)).map(WideKey::from_slice);
            let own = &mut pairs.of_dimension[p];
            arrays::reserve(own, births.len() + essential.len())?;
            own.extend(births.zip(deaths.map(Some)).chain(essential.map(|birth| (birth, None))));
        }
        Ok(pairs)
    }

    fn list_decisive(&mut self, pairs: &Pairs<WideKey>) -> Result<()> {
        let Some(Uncollapsed { decisive, .. }) = &mut self.collapse else { return Ok(()) };
        let time = |cell: &WideKey| self.edge_times[cell[0] as usize];
        for (p, pairs) in pairs.of_dimension.iter().enumerate().skip(1) {
            for (birth, death) in pairs {
                if death.as_ref().is_none_or(|death| time(birth) < time(death)) {
                    decisive.try_push((p, birth.clone()))?;
                    decisive.try_extend(death.clone().map(|death| (p + 1, death)))?;
                }
            }
        }
        decisive.sort_unstable();
        Ok(())
    }

    fn simplex(flag: &FlagFiltration, fields: &[u32]) -> Cell {
        let mut vertices = Vec::from_iter(flag.simplex(fields).into_iter().map(|v| v as usize));
        if !flag.is_directed() {
            vertices.sort_unstable();
        }
        Cell::Simplex(vertices)
    }
}

impl OrderedCells for CliqueCells {
    type Key = WideKey;

    fn time(&self, p: usize, cell: &WideKey) -> f64 {
        match p {
            0 => self.vertex_times[self.flag.original(cell[0]) as usize],
            _ => self.edge_times[cell[0] as usize],
        }
    }

    fn cell(&self, p: usize, cell: &WideKey) -> Cell {
        match p {
            0 => Cell::Simplex(vec![self.flag.original(cell[0]) as usize]),
            _ => Self::simplex(&self.flag, cell),
        }
    }

    /// A delayed simplex entered earlier in truth. The edge that ended the delay changes the homology
    /// in the same way, so it has at least as many critical simplices, and they stand in.
    fn decisive_cell(&self, p: usize, cell: &WideKey) -> Result<Cell> {
        let Some(whole) = self.collapse.as_ref().filter(|_| p > 0) else {
            return Ok(self.cell(p, cell));
        };
        let flag = &self.uncollapsed()?.flag;
        let origin = |cell: &WideKey| whole.origins[cell[0] as usize];
        let earlier =
            &whole.decisive[..whole.decisive.partition_point(|own| (own.0, &own.1) < (p, cell))];
        let turn =
            earlier.iter().rev().take_while(|own| own.0 == p && origin(&own.1) == origin(cell));
        let critical = flag.critical_on_edge(origin(cell), p)?;
        let fields = critical.chunks(flag.fields(p)).nth(turn.count());
        Ok(fields.map_or_else(|| self.cell(p, cell), |fields| Self::simplex(flag, fields)))
    }

    fn uncollapsed(&self) -> Result<&Self> {
        let Some(whole) = &self.collapse else { return Ok(self) };
        if let Some(cells) = whole.cells.get() {
            return Ok(cells);
        }
        let cells = Self {
            flag: FlagFiltration::new(whole.edges.try_clone()?)?,
            vertex_times: arrays::copied(&self.vertex_times)?,
            edge_times: arrays::copied(&whole.times)?,
            collapse: None,
        };
        Ok(whole.cells.get_or_init(|| Box::new(cells)))
    }

    fn find(&self, p: usize, cell: &WideKey, others: &Self) -> Term<WideKey> {
        match p {
            _ if std::ptr::eq(self, others) => (cell.clone(), 1),
            0 => self.flag.find(vec![others.flag.original(cell[0])]),
            _ => self.flag.find(others.flag.simplex(cell)),
        }
    }

    fn incidences(&self) -> Result<Box<dyn Incidences<WideKey> + '_>> {
        self.flag.incidences()
    }
}
