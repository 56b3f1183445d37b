//! Exact partitions of the plane by segments and of space by polygons, and CSG on their cells.
//!
//! [`Arrangement`] cuts its inputs by each other and finds the cells that they enclose. Those
//! cells are the atoms of a Boolean algebra, in which [`Csg`] evaluates formulas as bit operations.
//! [`Solid`] works out one formula, or a chain of operations, without those cells, and gives a
//! [`Surface`] that other tools can use.
//!
//! Every decision is exact, with no tolerance, and coordinates are rounded only in the result.

mod creases;
mod csg;
mod enclosure;
mod exact;
mod formula;
mod holes;
mod input;
mod junctions;
mod matrices;
mod measures;
mod options;
mod partition;
mod plane;
mod quads;
mod rings;
mod search;
mod solid;
mod space;
mod surface;
mod terms;
mod triangles;
mod unused;
mod wrap;

use std::fmt;

pub use csg::{Atoms, Csg};
pub use enclosure::{FillRule, Repairs};
pub use formula::Formula;
pub(crate) use input::spans_space;
pub use options::ArrangeOptions;
pub(crate) use quads::has_only_plain_quads;
pub use solid::{Plane, Solid};
pub use surface::{Surface, SurfaceOptions};

use crate::complex::Guarantees;
use crate::primitives::FlatLists;
use crate::{Backend, Chain, Complex, Error, GraphBlas, Result, Sparse};
use input::{Ambient, Input};
use matrices::cell_matrix;
use partition::{Details, EXTERIOR};

/// The partition of the plane by edges, or of space by faces, as a chain complex.
///
/// Its top cells are the bounded regions, called atoms. They may have holes, tunnels and cavities,
/// and each has its facets signed so that they face outward. Facets, which are edges in the plane
/// and faces in space, may also bound nothing.
///
/// ```
/// use topoblas::arrangement::Arrangement;
/// use topoblas::{Cells, Complex, Points, Shape};
///
/// let corners = Points::new(3, [0., 0., 0., 3., 0., 0., 0., 3., 0., 0., 0., 3.])?;
/// let a = Complex::from_cells(corners, &Cells::uniform(Shape::Simplex(3), &[0, 1, 2, 3])?)?;
/// let b = a.affine(&[1., 0., 0., 0., 1., 0., 0., 0., 1.], &[0.5, 0.5, 0.5])?;
/// let arrangement = Arrangement::new(&[&a, &b])?;
/// assert_eq!(arrangement.complex().counts(), [11, 18, 12, 3]);
/// assert_eq!(arrangement.volumes().iter().sum::<f64>(), 8.4375);
/// # Ok::<(), topoblas::Error>(())
/// ```
#[derive(Clone)]
pub struct Arrangement<B: Backend = GraphBlas> {
    complex: Complex<B>,
    ambient: Ambient,
    details: Details,
    /// Where the facets of each input start, in the numbering of `details.sources`.
    starts: Vec<usize>,
}

/// An input facet that a facet of an [`Arrangement`] lies in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// The position of its complex among the inputs.
    pub input: usize,
    /// Its number in that complex.
    pub cell: usize,
    /// 1 if the two have the same orientation, and −1 if not. It is a greater multiple where a
    /// polygon that crosses itself winds round the facet several times.
    pub sign: i32,
}

impl<B: Backend> Arrangement<B> {
    /// The arrangement of all faces of `inputs`, or of all their edges if they lie in the plane.
    ///
    /// They lie in the plane if their points have two coordinates, or all agree in one of three.
    /// Facets may cross, touch, overlap and repeat. Those of no extent, and cells of lower
    /// dimension outside any facet, play no part. The result does not depend on the order or the
    /// numbering of the inputs. For n facets whose boxes overlap in k pairs, the cost is about
    /// O((n + k) log n) plus the size of the result, in parallel.
    pub fn new(inputs: &[&Complex<B>]) -> Result<Self> {
        Self::with_options(inputs, &ArrangeOptions::new())
    }

    /// [`Arrangement::new`] with choices.
    pub fn with_options(inputs: &[&Complex<B>], options: &ArrangeOptions) -> Result<Self> {
        let input = Input::read(inputs, options)?;
        if input.ambient == Ambient::Space && inputs.iter().all(|input| input.count(2) == 0) {
            return Err(Error::invalid(
                "there are no faces to partition space by, and the points do not lie in a plane \
                 of constant x, y or z, which edges could partition",
            ));
        }
        Self::cut(&input, &|_, _| true, options)
    }

    /// The arrangement of the facets that `takes` accepts, by input and number.
    fn cut(
        input: &Input,
        takes: &dyn Fn(usize, usize) -> bool,
        options: &ArrangeOptions,
    ) -> Result<Self> {
        let mut facets = FlatLists::new();
        let mut starts = Vec::new();
        let mut arrows = Vec::new();
        for operand in 0..input.operands.len() {
            starts.push(facets.len());
            for facet in 0..input.facet_count(operand) {
                input.facet(operand, facet, &mut arrows);
                facets.push(arrows.iter().copied().filter(|_| takes(operand, facet)))?;
            }
        }
        let partition = match input.ambient {
            Ambient::Plane { axis } => plane::arrange(input, &facets, axis)?,
            Ambient::Space => space::arrange::<B>(input, facets, options.keep_splits)?,
        };
        let points = input.restore(&partition.points)?;
        let coboundaries = partition.coboundaries.into_iter().map(Sparse::from_csr);
        let complex = Complex::assemble(
            points.into(),
            coboundaries.collect::<Result<_>>()?,
            Guarantees::NONE,
        )?;
        Ok(Self { complex, ambient: input.ambient, details: partition.details, starts })
    }

    /// Topological gift wrapping alone: ∂3 for faces that are already intersected and merged, or
    /// ∂2 for such edges in the plane.
    ///
    /// The cells of `skeleton` keep their numbers and signs, and any above its facets are replaced.
    /// Faces need only be nearly planar: each stands for the plane of its vector area. They must
    /// meet in shared edges and vertices only, which is not checked in full. The cost is a sort of
    /// the faces at each edge that has more than two, and one ray for each component.
    pub fn wrap(skeleton: &Complex<B>) -> Result<Self> {
        let input = Input::read(&[skeleton], &ArrangeOptions::new())?;
        let sides = match input.ambient {
            Ambient::Plane { axis } => plane::wrap(&input, &input.edges[0], axis)?,
            Ambient::Space => {
                let faces = input.skeleton(0)?;
                faces.wrap(&faces.stars()?)?
            }
        };
        let cells = sides.boundaries()?;
        let volumes = input.measures(0, &cells, input.exponent)?;
        let facets = sides.of.len();
        let sources =
            FlatLists::group(facets, (0..facets as u32).map(|facet| (facet, (facet, 1))))?;

        let below = (0..input.ambient.dimension() - 1).map(|p| skeleton.coboundary(p));
        let top = Sparse::from_csr(cell_matrix(facets, &cells)?)?;
        let complex = Complex::assemble(
            skeleton.vertex_set(),
            below.chain([top]).collect(),
            Guarantees::NONE,
        )?;
        let details = Details { sides, volumes, sources };
        Ok(Self { complex, ambient: input.ambient, details, starts: vec![0] })
    }

    /// The complex, with the atoms as its top cells. Its points are the exact ones, rounded.
    pub fn complex(&self) -> &Complex<B> {
        &self.complex
    }

    /// The dimension d of what was partitioned: 2 or 3. That of the complex is lower if the input
    /// encloses nothing.
    pub fn dimension(&self) -> usize {
        self.ambient.dimension()
    }

    /// The volume of each atom, or its area in the plane. It is that of the exact cell, to ten
    /// digits or more however thin the cell is.
    pub fn volumes(&self) -> &[f64] {
        &self.details.volumes
    }

    /// The boundary of the unbounded cell, −∂d·1, which is the column that ∂d leaves out. Linear
    /// in the facets.
    pub fn exterior(&self) -> Result<Chain<i64, B>> {
        let outer = self.details.sides.incidences().filter(|incidence| incidence.0 == EXTERIOR);
        let terms = outer.map(|(_, (facet, sign))| (facet as usize, i64::from(sign)));
        self.complex.chain(self.dimension() - 1, terms)
    }

    /// The input facets that a facet lies in: several where they overlap, and none if there is no
    /// such facet. They come in order, at O(log inputs) each.
    pub fn sources(&self, facet: usize) -> impl Iterator<Item = Source> + '_ {
        let sources = &self.details.sources;
        let list = if facet < sources.len() { &sources[facet as u32] } else { &[] };
        list.iter().map(|&(source, sign)| {
            let input = self.starts.partition_point(|&start| start <= source as usize) - 1;
            Source { input, cell: source as usize - self.starts[input], sign }
        })
    }
}

impl<B: Backend> fmt::Debug for Arrangement<B> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Arrangement").field("complex", &self.complex).finish_non_exhaustive()
    }
}
