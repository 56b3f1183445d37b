//! The ways in which cells come to have values.

use std::borrow::Cow;
use std::sync::Arc;

use super::any_paired::AnyPaired;
use super::cliques::{TimedEdge, TimedGraph};
use super::result::Space;
use super::{Persistence, PersistenceOptions, cubical, rips, stored};
use crate::backend::Fold;
use crate::complex::Vertices;
use crate::error::cell_name;
use crate::graph::edges::{EdgeList, LOOP, first_listings};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::progress::Pacer;
use crate::{Backend, Complex, Error, Graph, GraphBlas, Image, Points, Result};

/// When the vertices of a graph enter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum VertexValues {
    /// All at this value. The default is 0.
    All(f64),
    /// Each with its first edge. One that has none enters with the first edge of the graph.
    FirstEdge,
    /// Each at a value of its own.
    Each(Vec<f64>),
}

/// Cells with the values at which they enter. Nothing is checked or computed before
/// [`persistence`](Self::persistence).
///
/// A value that is NaN is an error. An infinite one, on the side that comes last, never enters.
#[derive(Clone, Debug)]
#[must_use]
pub struct Filtration<'a, B: Backend = GraphBlas>(Source<'a, B>);

#[derive(Clone, Debug)]
enum Source<'a, B: Backend> {
    Graph(ValuedGraph<'a>),
    Points(&'a Points),
    Image(&'a Image<'a>),
    Cells(&'a Complex<B>, &'a [Vec<f64>]),
    /// The values of the cells of one dimension.
    Field(&'a Complex<B>, usize, &'a [f64]),
}

/// Edges in any order, with loops and repeats.
#[derive(Clone, Debug)]
struct ValuedGraph<'a> {
    vertices: Vertices,
    edges: Cow<'a, [[u32; 2]]>,
    /// If there are none, an edge enters with its last end.
    values: Option<Cow<'a, [f64]>>,
    vertex_values: VertexValues,
    directed: bool,
}

impl<'a> Filtration<'a> {
    /// The Vietoris–Rips filtration, in any dimension: the cliques of the points, whose edges enter at
    /// their Euclidean lengths.
    pub fn of_points(points: &'a Points) -> Self {
        Self::of_points_in(points, GraphBlas)
    }

    /// The Vietoris–Rips filtration of `count` points with this symmetric matrix of distances, row
    /// after row. Its diagonal is not read. Fails if it is not symmetric.
    pub fn of_distances(count: usize, distances: &[f64]) -> Result<Self> {
        if count.checked_mul(count) != Some(distances.len()) {
            let cause =
                format!("{} distances are not a matrix of {count} by {count}", distances.len());
            return Err(Error::invalid(cause));
        }
        let mut edges = Vec::new();
        let mut values = Vec::new();
        let mut pacer = Pacer::new("distances", (distances.len() - count) / 2);
        for (row, column) in (0..count).flat_map(|row| (0..row).map(move |column| (row, column))) {
            pacer.advance(1, 16)?;
            let own = distances[row * count + column];
            let mirrored = distances[column * count + row];
            let fault = match own {
                _ if own.is_nan() || mirrored.is_nan() => "the distance is NaN".into(),
                _ if own != mirrored => {
                    format!("the matrix is not symmetric: {own} faces {mirrored}")
                }
                ..0.0 => format!("the distance {own} is negative"),
                _ => {
                    edges.try_push([column as u32, row as u32])?;
                    values.try_push(own)?;
                    continue;
                }
            };
            return Err(Error::invalid(format!("row {row}, column {column}: {fault}")));
        }
        Ok(Self::of_listed_edges(count.into(), edges.into(), Some(values.into())))
    }

    /// The voxels of a 2D or 3D image, each with its value. A face enters with its first voxel.
    pub fn of_image(image: &'a Image<'a>) -> Self {
        Self::of_image_in(image, GraphBlas)
    }
}

impl<'a, B: Backend> Filtration<'a, B> {
    /// [`Filtration::of_points`], with its cycles on a chosen backend.
    pub fn of_points_in(points: &'a Points, _backend: B) -> Self {
        Self(Source::Points(points))
    }

    /// [`Filtration::of_image`], with its cycles on a chosen backend.
    pub fn of_image_in(image: &'a Image<'a>, _backend: B) -> Self {
        Self(Source::Image(image))
    }

    /// The cliques of a graph with a value for each edge. A clique enters with its last edge, and the
    /// vertices at 0. Of edges with the same ends the first to enter counts.
    ///
    /// Fails unless each edge runs from one vertex to another.
    pub fn of_graph(graph: &Graph<B>, values: &'a [f64]) -> Result<Self> {
        let edges = graph.tails_and_heads()?;
        Ok(Self::of_listed_edges(graph.complex().vertex_set(), edges.into(), Some(values.into())))
    }

    /// The cliques of a graph with a value for each vertex. A clique enters with its last vertex.
    pub fn of_graph_vertices(graph: &Graph<B>, values: &[f64]) -> Result<Self> {
        let edges = graph.tails_and_heads()?;
        let filtration = Self::of_listed_edges(graph.complex().vertex_set(), edges.into(), None);
        Ok(filtration.vertex_values(VertexValues::Each(arrays::copied(values)?)))
    }

    pub(crate) fn of_listed_edges(
        vertices: Vertices,
        edges: Cow<'a, [[u32; 2]]>,
        values: Option<Cow<'a, [f64]>>,
    ) -> Self {
        let vertex_values = VertexValues::All(0.0);
        Self(Source::Graph(ValuedGraph { vertices, edges, values, vertex_values, directed: false }))
    }

    /// Any complex, where `values[p]` has a value for each p-cell. No cell may enter before its facets.
    pub fn of_cells(complex: &'a Complex<B>, values: &'a [Vec<f64>]) -> Self {
        Self(Source::Cells(complex, values))
    }

    /// A complex with a value for each p-cell. A higher cell enters with the last of those in it, and a
    /// lower one with the first that it lies in, or never. So for p = 0 this is the lower star.
    pub fn of_field(complex: &'a Complex<B>, p: usize, values: &'a [f64]) -> Self {
        Self(Source::Field(complex, p, values))
    }

    /// For a graph: takes its [directed](crate::graph::CliqueOptions::directed) flag complex.
    pub fn directed(mut self, directed: bool) -> Self {
        if let Source::Graph(graph) = &mut self.0 {
            graph.directed = directed;
        }
        self
    }

    /// For a graph: when its vertices enter. No edge may enter before its ends.
    pub fn vertex_values(mut self, values: VertexValues) -> Self {
        if let Source::Graph(graph) = &mut self.0 {
            graph.vertex_values = values;
        }
        self
    }

    /// The persistent homology, by cohomology with clearing and apparent pairs, on all threads.
    ///
    /// Cliques and the faces of voxels are never stored, but for the few that are critical. The cost
    /// is nearly linear in the cells as a rule, and cubic at worst. [`Error::Limit`] suggests a
    /// [`max_value`](PersistenceOptions::max_value) if the work cannot fit.
    pub fn persistence(&self, options: &PersistenceOptions) -> Result<Persistence<B>> {
        options.checked_ring()?;
        let top = |default: usize| options.max_dimension.unwrap_or(default);
        let of_cliques = |graph: TimedGraph, vertices: Vertices| {
            let paired = Arc::new(graph.pair(top(1), options)?);
            Persistence::new(paired, Space::Vertices(vertices), top(1), options)
        };
        let of_complex = |complex: &Complex<B>, times: Vec<Vec<f64>>| {
            complex.check_balls()?;
            let top = top(complex.dimension());
            let paired = Arc::new(stored::pair(&complex.facet_rows()?, times, top, options)?);
            Persistence::new(paired, Space::Complex(complex.clone()), top, options)
        };
        match &self.0 {
            Source::Graph(graph) => {
                let (timed, repeated) = graph.timed(options, &|edges, p, times| {
                    spread(edges.graph::<B>()?.complex(), p, times)
                })?;
                let mut found = of_cliques(timed, graph.vertices.clone())?;
                found.repeated_edges = repeated;
                Ok(found)
            }
            Source::Points(points) => {
                of_cliques(rips::graph::<B>(points, options)?, (*points).clone().into())
            }
            Source::Image(image) => {
                let top = top(image.dimension());
                let paired: Arc<dyn AnyPaired> = Arc::new(cubical::pair(image, top, options)?);
                let is_flat = image.dimension() == 2 && image.frame().is_plane();
                let space = Space::Grid(image.frame(), if is_flat { 2 } else { 3 });
                Persistence::new(paired, space, top, options)
            }
            Source::Cells(complex, values) => {
                let own = |p: usize| values.get(p).map_or(&[][..], Vec::as_slice);
                let levels = 0..values.len().max(complex.dimension() + 1);
                let times = levels.map(|p| times(p, complex.count(p), own(p), options));
                of_complex(complex, times.collect::<Result<_>>()?)
            }
            Source::Field(complex, p, values) => {
                let own = times(*p, complex.count(*p), values, options)?;
                of_complex(complex, spread(complex, *p, own)?)
            }
        }
    }
}

/// The times of `count` p-cells.
fn times(p: usize, count: usize, values: &[f64], options: &PersistenceOptions) -> Result<Vec<f64>> {
    check_length(p, count, values)?;
    let mut times = arrays::with_capacity(count)?;
    for (cell, &value) in values.iter().enumerate() {
        times.push(options.checked_time(value).map_err(|cause| Error::cell(p, cell, cause))?);
    }
    Ok(times)
}

fn check_length(p: usize, count: usize, values: &[f64]) -> Result<()> {
    if values.len() != count {
        let cell = cell_name(p);
        return Err(Error::invalid(format!(
            "each {cell} needs a value: {count} in all, not {}",
            values.len()
        )));
    }
    Ok(())
}

/// The times of all cells, from those of the p-cells.
fn spread<B: Backend>(complex: &Complex<B>, p: usize, own: Vec<f64>) -> Result<Vec<Vec<f64>>> {
    if p > complex.dimension() {
        return Err(Error::invalid(format!("the complex has no cell of dimension {p}")));
    }
    let mut times = vec![Vec::new(); complex.dimension() + 1];
    times[p] = own;
    for q in (0..p).rev() {
        // t(q) = ∂ min.second t(q+1), where min x = −max −x.
        let negated = times[q + 1].iter().map(|time| -time).try_vec()?;
        times[q] = complex.boundary(q + 1).fold(Fold::MaxSecond, &negated)?;
        times[q]
            .iter_mut()
            .for_each(|time| *time = if *time <= f64::MIN { f64::INFINITY } else { 0.0 - *time });
    }
    for q in p + 1..=complex.dimension() {
        // t(q) = δ max.second t(q−1).
        times[q] = complex.coboundary(q - 1).fold(Fold::MaxSecond, &times[q - 1])?;
        if let Some(cell) = times[q].iter().position(|&time| time <= f64::MIN) {
            return Err(Error::cell(q, cell, "it has no facet, so the field gives it no value"));
        }
    }
    Ok(times)
}

/// [`spread`] on a graph.
type Spread<'a> = &'a dyn Fn(&EdgeList, usize, Vec<f64>) -> Result<Vec<Vec<f64>>>;

impl ValuedGraph<'_> {
    /// The graph without loops and repeats, and the number of those repeats.
    fn timed(
        &self,
        options: &PersistenceOptions,
        spread: Spread<'_>,
    ) -> Result<(TimedGraph, usize)> {
        let count = self.vertices.count;
        let edges = &self.edges[..];
        let values = self.values.as_deref();
        values.map_or(Ok(()), |values| check_length(1, edges.len(), values))?;
        let mut vertices = match &self.vertex_values {
            VertexValues::All(value) => {
                let time =
                    options.checked_time(*value).map_err(|cause| Error::cell(0, 0, cause))?;
                arrays::filled(time, count)?
            }
            VertexValues::Each(values) => times(0, count, values, options)?,
            VertexValues::FirstEdge => arrays::filled(f64::INFINITY, count)?,
        };
        let firsts = first_listings(count, edges, self.directed)?;
        let is_first_edge = matches!(self.vertex_values, VertexValues::FirstEdge);
        let graph = || EdgeList::of_firsts(count, edges, &firsts, self.directed);
        let mut timed = match values {
            Some(values) => {
                let floors = (!is_first_edge).then_some(&vertices[..]);
                earliest_listings(edges, &firsts, values, floors, options)?
            }
            None => {
                let graph = graph()?;
                let mut times = spread(&graph, 0, arrays::copied(&vertices)?)?;
                times.drain(1..).flatten().zip(graph.edges).try_vec()?
            }
        };
        if is_first_edge && !timed.is_empty() {
            let times = timed.iter().map(|edge| edge.0).try_vec()?;
            vertices = spread(&graph()?, 1, times)?.swap_remove(0);
        }
        if is_first_edge {
            let start = vertices.iter().copied().filter(|time| time.is_finite()).reduce(f64::min);
            vertices
                .iter_mut()
                .filter(|time| time.is_infinite())
                .for_each(|time| *time = start.unwrap_or(0.0));
        }
        timed.retain(|edge| edge.0.is_finite());
        let repeated = (0..).zip(&firsts).filter(|&(edge, &first)| first < edge).count();
        Ok((TimedGraph { vertices, edges: timed, directed: self.directed }, repeated))
    }
}

/// The edges that are their own `firsts`, each with the earliest time of its listings. None may be
/// below the `floors` of its ends.
fn earliest_listings(
    edges: &[[u32; 2]],
    firsts: &[u32],
    values: &[f64],
    floors: Option<&[f64]>,
    options: &PersistenceOptions,
) -> Result<Vec<TimedEdge>> {
    let mut timed = arrays::tabulate(edges.len(), |edge| (f64::INFINITY, edges[edge]))?;
    for (edge, &first) in firsts.iter().enumerate().filter(|edge| *edge.1 != LOOP) {
        let time =
            options.checked_time(values[edge]).map_err(|cause| Error::cell(1, edge, cause))?;
        let [tail, head] = edges[edge].map(|end| end as usize);
        let floor = floors.map_or(time, |floors| floors[tail].max(floors[head]));
        if time < floor {
            return Err(Error::cell(1, edge, too_early(options.time(time), options.time(floor))));
        }
        let earliest = &mut timed[first as usize].0;
        *earliest = earliest.min(time);
    }
    let mut is_first = (0..).zip(firsts).map(|(edge, &first)| edge == first);
    timed.retain(|_| is_first.next() == Some(true));
    Ok(timed)
}

fn too_early(edge: f64, vertex: f64) -> String {
    let value = if edge < 0.0 && vertex == 0.0 { "the negative value" } else { "the value" };
    format!(
        "with {value} {edge} it would enter before its ends, which enter by {vertex}; \
         --vertex-values gives the vertices values of their own, as in `--vertex-values first-edge`"
    )
}
