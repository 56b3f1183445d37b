//! The pairs of a filtration, their cells and their cycles.

use std::fmt;
use std::sync::Arc;

use super::any_paired::AnyPaired;
use super::options::sortable;
use super::{Cell, Diagram, PersistenceOptions};
use crate::complex::{Guarantees, Vertices};
use crate::image::Frame;
use crate::primitives::{TryCollect, TryGrow, arrays, sorting};
use crate::{Backend, Chain, Complex, Error, GraphBlas, Points, Result, Sparse};

/// A class of one dimension, from its birth to its death.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// 0 for a piece, 1 for a loop, 2 for a cavity, and so on.
    pub dimension: usize,
    /// The value at which it appears.
    pub birth: f64,
    /// The value at which it joins an older class or is filled, if that happens.
    pub death: Option<f64>,
    position: usize,
}

impl Pair {
    /// |death − birth|, which is infinite if it never dies.
    pub fn lifetime(&self) -> f64 {
        self.death.map_or(f64::INFINITY, |death| (death - self.birth).abs())
    }
}

/// Such as `H1: 0.25 to 1.5`.
impl fmt::Display for Pair {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "H{}: {}", self.dimension, super::words::bar(self.birth, self.death))
    }
}

/// The cycles of some pairs, and a complex that holds them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cycles<B: Backend = GraphBlas> {
    /// The complex of the filtration, if it was one. Otherwise the cells of the cycles with their
    /// faces: on all vertices of a graph or of points, and on the corners that they use in an image.
    pub complex: Complex<B>,
    /// A cycle for each pair. Its coefficients are the residues nearest to zero.
    pub chains: Vec<Chain<i64, B>>,
}

/// Where the cells of a filtration lie.
#[derive(Clone, Debug)]
pub(super) enum Space<B: Backend> {
    Vertices(Vertices),
    /// The frame of an image, and the number of coordinates that its points need.
    Grid(Frame, usize),
    Complex(Complex<B>),
}

/// The persistent homology of a [`Filtration`](super::Filtration). Pairs that die at the value of
/// their birth are left out.
#[derive(Clone)]
pub struct Persistence<B: Backend = GraphBlas> {
    pairs: Vec<Vec<Pair>>,
    paired: Arc<dyn AnyPaired>,
    space: Space<B>,
    superlevel: bool,
    modulus: u64,
    /// How many edges of a graph had the ends of an earlier one.
    pub(crate) repeated_edges: usize,
}

/// The pairs up to dimension `top` that last, in order.
fn lasting(
    paired: &dyn AnyPaired,
    top: usize,
    options: &PersistenceOptions,
) -> Result<Vec<Vec<Pair>>> {
    let last = options.last_time();
    let mut all = vec![Vec::new(); top + 1];
    for (dimension, pairs) in all.iter_mut().enumerate() {
        let times = arrays::tabulate(paired.count(dimension), |k| paired.times((dimension, k)))?;
        arrays::reserve(pairs, times.len())?;
        for (position, [born, dies]) in times.into_iter().enumerate() {
            if born <= last && born < dies {
                let death = (dies <= last).then(|| options.time(dies));
                pairs.try_push(Pair { dimension, birth: options.time(born), death, position })?;
            }
        }
        let key = |pair: &Pair| {
            let death = pair.death.unwrap_or(f64::INFINITY);
            (u128::from(sortable(pair.birth)) << 64 | u128::from(sortable(death)), pair.position)
        };
        sorting::sort_by(pairs, |a, b| key(a).cmp(&key(b)))?;
    }
    Ok(all)
}

impl<B: Backend> Persistence<B> {
    pub(super) fn new(
        paired: Arc<dyn AnyPaired>,
        space: Space<B>,
        top: usize,
        options: &PersistenceOptions,
    ) -> Result<Self> {
        let pairs = lasting(&*paired, top, options)?;
        Ok(Self {
            pairs,
            paired,
            space,
            superlevel: options.superlevel,
            modulus: options.modulus,
            repeated_edges: 0,
        })
    }

    /// The highest dimension that was computed.
    pub fn max_dimension(&self) -> usize {
        self.pairs.len() - 1
    }

    /// The prime that the coefficients were taken modulo.
    pub fn modulus(&self) -> u64 {
        self.modulus
    }

    /// The pairs of dimension p, in ascending order of birth, then of death. No death comes last.
    pub fn pairs(&self, p: usize) -> &[Pair] {
        self.pairs.get(p).map_or(&[], Vec::as_slice)
    }

    /// The `count` pairs of these dimensions that live longest, from the longest down. Of those that
    /// never die the oldest come first. Costs a sort of the pairs.
    pub fn longest(&self, dimensions: impl IntoIterator<Item = usize>, count: usize) -> Vec<Pair> {
        if count == 0 {
            return Vec::new();
        }
        let mut all = Vec::from_iter(dimensions.into_iter().flat_map(|p| self.pairs(p)).copied());
        let age = |pair: &Pair| if self.superlevel { -pair.birth } else { pair.birth };
        let order = |a: &Pair, b: &Pair| {
            let by_life = b.lifetime().total_cmp(&a.lifetime()).then(age(a).total_cmp(&age(b)));
            by_life.then((a.dimension, a.position).cmp(&(b.dimension, b.position)))
        };
        if count < all.len() {
            all.select_nth_unstable_by(count, order);
            all.truncate(count);
        }
        all.sort_unstable_by(order);
        all
    }

    /// The births and deaths alone. Linear in the pairs.
    pub fn diagram(&self) -> Diagram {
        let intervals =
            |pairs: &Vec<Pair>| pairs.iter().map(|pair| (pair.birth, pair.death)).collect();
        Diagram::of_sorted(self.pairs.iter().map(intervals).collect(), self.superlevel)
    }

    /// The cell that creates the class of a pair.
    ///
    /// Many cliques enter with one edge. After a [collapse](PersistenceOptions::collapse) the edge
    /// is exact, and the clique is one of those on it that no lower vertex extends or explains.
    pub fn birth_cell(&self, pair: &Pair) -> Result<Cell> {
        self.paired.decisive_cell(self.id(pair)?, false)?.ok_or_else(foreign)
    }

    /// The cell that ends it, if it dies; see [`birth_cell`](Self::birth_cell).
    pub fn death_cell(&self, pair: &Pair) -> Result<Option<Cell>> {
        let id = self.id(pair)?;
        if pair.death.is_none() { Ok(None) } else { self.paired.decisive_cell(id, true) }
    }

    /// A cycle for each of these pairs, which exists from its birth on and bounds from its death on.
    ///
    /// That of a piece is its oldest vertex, less that of the piece which it joins. Any other is
    /// tightened among all cells of the value of its birth, so with ties it need not pass the
    /// [`birth_cell`](Self::birth_cell). The cost follows the cells that it sweeps until it dies.
    pub fn cycles(&self, pairs: &[Pair]) -> Result<Cycles<B>> {
        let ids = pairs.iter().map(|pair| self.id(pair)).collect::<Result<Vec<_>>>()?;
        let mut closure = self.paired.cycles(&ids)?;
        let number = |p: usize, k: usize| match &closure.cells[p][k] {
            Cell::Numbered { number, .. } => *number,
            Cell::Simplex(vertices) if p == 0 => vertices[0],
            _ => k,
        };
        let guarantees = Guarantees { simplicial: false, ..Guarantees::ALL };
        let complex = match &self.space {
            Space::Complex(complex) => complex.clone(),
            Space::Vertices(vertices) => {
                let mut coboundaries = sparse(std::mem::take(&mut closure.coboundaries))?;
                if let Some(edges) = coboundaries.first_mut() {
                    let entries =
                        edges.iter().map(|(edge, end, sign)| (edge, number(0, end), sign));
                    *edges = Sparse::from_entries((edges.shape().0, vertices.count), entries)?;
                }
                Complex::assemble(vertices.clone(), coboundaries, guarantees)?
            }
            Space::Grid(frame, coordinates) => {
                let point = |cell: &Cell| match cell {
                    Cell::Cube { corner, .. } => frame.corner(corner.map(|index| index as f64)),
                    _ => [0.0; 3],
                };
                let all = closure.cells[0]
                    .iter()
                    .flat_map(|cell| point(cell).into_iter().take(*coordinates));
                let points = Points::new(*coordinates, all.try_vec()?)?;
                Complex::assemble(
                    points.into(),
                    sparse(std::mem::take(&mut closure.coboundaries))?,
                    guarantees,
                )?
            }
        };
        let chain = |(pair, terms): (&Pair, &Vec<(usize, i64)>)| {
            let p = pair.dimension;
            complex.chain(p, terms.iter().map(|&(k, value)| (number(p, k), value)))
        };
        let chains = pairs.iter().zip(&closure.chains).map(chain).collect::<Result<_>>()?;
        Ok(Cycles { complex, chains })
    }

    /// The complex of the filtration, if it was one.
    pub(crate) fn complex(&self) -> Option<&Complex<B>> {
        if let Space::Complex(complex) = &self.space { Some(complex) } else { None }
    }

    /// The centre of a voxel in space, if the filtration was an image.
    pub(crate) fn centre(&self, voxel: [usize; 3]) -> Option<Vec<f64>> {
        let Space::Grid(frame, coordinates) = &self.space else { return None };
        let mut centre = frame.origin();
        for (axis, index) in frame.axes().iter().zip(voxel) {
            centre.iter_mut().zip(axis).for_each(|(x, step)| *x += step * index as f64);
        }
        Some(centre[..*coordinates].to_vec())
    }

    fn id(&self, pair: &Pair) -> Result<(usize, usize)> {
        let id = (pair.dimension, pair.position);
        let birth = |[born, _]: [f64; 2]| if self.superlevel { -born } else { born };
        let is_own = id.1 < self.paired.count(id.0) && birth(self.paired.times(id)) == pair.birth;
        if is_own { Ok(id) } else { Err(foreign()) }
    }
}

fn sparse<B: Backend>(rows: Vec<crate::backend::Csr<i8>>) -> Result<Vec<Sparse<i8, B>>> {
    rows.into_iter().map(Sparse::from_csr).collect()
}

fn foreign() -> Error {
    Error::invalid("the pair belongs to another filtration")
}

impl<B: Backend> fmt::Debug for Persistence<B> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = Vec::from_iter(self.pairs.iter().map(Vec::len));
        out.debug_struct("Persistence").field("pairs", &counts).finish_non_exhaustive()
    }
}
