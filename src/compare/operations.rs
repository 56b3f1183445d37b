//! The operations that `topoblas compare` and `cargo bench --bench operations` time.

use super::answer::Answer;
use crate::calculus::{HodgeStar, SolveOptions};
use crate::complex::{CellSet, Lists, Orientation};
use crate::{Backend, Complex, Error, Relation, Result, Sparse};

/// A product with more terms than this is left out, since two results of it may not fit in memory.
const MOST_TERMS: f64 = 3e8;
/// Solvers are left out on more cells than this, since they would take longer than all else together.
const MOST_SOLVED: usize = 1_000_000;

/// What operations take besides the complex. It is the same on every backend.
#[derive(Clone, Debug)]
pub struct Arguments {
    /// The vertex sets of the cells of all dimensions.
    lists: Lists,
    /// Every third top cell.
    cells: Vec<usize>,
    /// A number for each (d−1)-cell, and for each top cell.
    on_facets: Vec<f64>,
    on_cells: Vec<f64>,
    /// The number of terms in δ(d−1)·∂d.
    meetings: f64,
}

impl Arguments {
    /// The arguments for this complex. Linear in its entries.
    pub fn new<B: Backend>(complex: &Complex<B>) -> Result<Self> {
        let d = complex.dimension();
        let mut lists = Lists::new();
        let mut set = Vec::new();
        for p in 1..=d {
            let characteristic = complex.characteristic(p)?;
            for cell in 0..complex.count(p) {
                set.clear();
                set.extend(characteristic.row(cell)?.map(|(vertex, _)| vertex));
                // A cell with no boundary has no vertex set.
                if !set.is_empty() {
                    lists.push(p, &set)?;
                }
            }
        }
        let (facets, cells) = complex.boundary(d).shape();
        let numbers = |count| Vec::from_iter((0..count).map(|k| (k as f64).sin()));
        let degrees = complex.unsigned_boundary(d)?.mxv(&vec![1.0; cells])?;
        Ok(Self {
            lists,
            cells: (0..cells).step_by(3).collect(),
            on_facets: numbers(facets),
            on_cells: numbers(cells),
            meetings: degrees.iter().map(|degree| degree * degree).sum(),
        })
    }

    fn check_meetings(&self) -> Result<()> {
        if self.meetings > MOST_TERMS {
            return Err(Error::limit(format!(
                "it has {:.1e} terms, too many to try",
                self.meetings
            )));
        }
        Ok(())
    }
}

type Routine<B> = fn(&Complex<B>, &Arguments) -> Result<Answer<B>>;

/// One of the operations that are compared, on backend `B`. It is here for benchmarks.
#[derive(Clone, Debug)]
pub struct Operation<B: Backend> {
    name: &'static str,
    routine: Routine<B>,
}

impl<B: Backend> Operation<B> {
    /// All of them: single kernels first, and then what is made of those.
    pub fn all() -> Vec<Self> {
        routines().into_iter().map(|(name, routine)| Self { name, routine }).collect()
    }

    /// A few words, such as `vertex adjacency`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Runs it. The result can only be dropped, which a benchmark may do outside its timing.
    pub fn run(&self, complex: &Complex<B>, arguments: &Arguments) -> Result<impl Sized + use<B>> {
        self.answer(complex, arguments)
    }

    pub(super) fn answer(&self, complex: &Complex<B>, arguments: &Arguments) -> Result<Answer<B>> {
        (self.routine)(complex, arguments)
    }
}

/// δ(d−1), which has a row for each top cell and is held that way.
fn top<B: Backend>(complex: &Complex<B>) -> Sparse<i8, B> {
    complex.boundary(complex.dimension()).t()
}

fn check_solvable<B: Backend>(complex: &Complex<B>) -> Result<()> {
    match complex.counts().iter().sum::<usize>() {
        cells if cells > MOST_SOLVED => {
            Err(Error::limit(format!("it has {cells} cells, too many to try")))
        }
        _ => Ok(()),
    }
}

fn below_top<B: Backend>(complex: &Complex<B>) -> usize {
    complex.dimension().saturating_sub(1)
}

fn routines<B: Backend>() -> Vec<(&'static str, Routine<B>)> {
    vec![
        ("transpose", |k, _| {
            let boundary = top(k).t();
            // Asking for rows, even for none, is what forms the transpose.
            boundary.extract_rows(&[])?;
            Ok(Answer::Signs(boundary))
        }),
        ("matrix × vector", |k, a| top(k).mxv(&a.on_facets).map(Answer::Values)),
        ("matrix × vector, 10 times", |k, a| {
            (0..10).try_fold(vec![], |_, _| top(k).mxv(&a.on_facets)).map(Answer::Values)
        }),
        ("transpose × vector", |k, a| top(k).t().mxv(&a.on_cells).map(Answer::Values)),
        ("cast", |k, _| top(k).cast().map(Answer::Reals)),
        ("sum", |k, _| top(k).add(&top(k).abs()?).map(Answer::Signs)),
        ("entrywise product", |k, _| top(k).multiply(&top(k)).map(Answer::Signs)),
        ("extract rows", |k, a| top(k).extract_rows(&a.cells).map(Answer::Signs)),
        ("Kronecker product", |k, _| top(k).kronecker(&Sparse::identity(2)?).map(Answer::Signs)),
        ("masked product", |k, _| {
            let ridges = k.boundary(below_top(k)).t();
            let facets = top(k);
            let within = facets.product(&ridges).any_pair()?;
            within.product(&ridges.t()).within(&facets).plus_pair().map(Answer::Counts)
        }),
        ("validity", |k, _| k.invalid_cells().map(Answer::Set)),
        ("components", |k, _| Ok(Answer::Cells(vec![k.components()?.labels]))),
        ("boundary facets", |k, _| {
            // By the backend's row sums: `facets` would only recall its first answer.
            let degrees = k.coface_counts(k.dimension())?;
            let with =
                |test: fn(i64) -> bool| (0..degrees.len()).filter(|&f| test(degrees[f])).collect();
            Ok(Answer::Cells(vec![with(|degree| degree == 1), with(|degree| degree > 2)]))
        }),
        ("characteristic matrix", |k, _| k.characteristic(k.dimension()).map(Answer::Signs)),
        ("boundaries from LAR lists", |k, a| {
            // Lists of simplices would be numbered by sorting, which is the same on both backends.
            Complex::from_lists_by_products(k.vertex_set(), &a.lists).map(Answer::Complex)
        }),
        ("vertex adjacency", |k, _| k.relation(Relation::Adjacency(1), 0, 0).map(Answer::Counts)),
        ("cell adjacency", |k, a| {
            a.check_meetings()?;
            k.relation(Relation::Adjacency(below_top(k)), k.dimension(), k.dimension())
                .map(Answer::Counts)
        }),
        ("neighbours of 100 cells", |k, a| {
            let d = k.dimension();
            let cells = &a.cells[..a.cells.len().min(100)];
            k.relation_of(Relation::SharedVertices, d, cells, d).map(Answer::Counts)
        }),
        ("boundary of a set", |k, a| {
            Ok(Answer::Cells(vec![k.boundary_of_cells(k.dimension(), &a.cells)?]))
        }),
        ("closure", |k, a| {
            k.closure(&CellSet::new(k.dimension(), a.cells.clone())).map(Answer::Set)
        }),
        ("star", |k, _| k.star(&CellSet::new(0, (0..k.count(0)).step_by(10))).map(Answer::Set)),
        ("subcomplex", |k, a| {
            let set = k.closure(&CellSet::new(k.dimension(), a.cells.clone()))?;
            Ok(Answer::Complex(k.subcomplex(&set)?.0))
        }),
        ("orientation", |k, _| match k.orient()? {
            Orientation::Coherent(oriented, _) => Ok(Answer::Complex(oriented)),
            Orientation::OneSided(cells) | Orientation::Branching(cells) => {
                Ok(Answer::Cells(vec![cells]))
            }
        }),
        ("manifoldness", |k, _| Ok(Answer::Set(k.manifoldness()?.defects))),
        ("product with a segment", |k, _| {
            k.product(&Complex::cuboidal_grid_in(&[1], B::default())?).map(Answer::Complex)
        }),
        ("congruence of two copies", |k, _| {
            let two = Complex::disjoint_union(&[k.clone(), k.clone()])?.0;
            let count = k.count(0);
            let classes = Vec::from_iter((0..count).chain(0..count));
            Ok(Answer::Complex(two.quotient(&classes)?.complex))
        }),
        ("graph Laplacian", |k, _| {
            k.calculus(HodgeStar::Combinatorial).laplacian(0).map(Answer::Reals)
        }),
        ("top Hodge Laplacian", |k, a| {
            a.check_meetings()?;
            k.calculus(HodgeStar::Combinatorial).laplacian(k.dimension()).map(Answer::Reals)
        }),
        ("cotangent Laplacian", |k, _| {
            k.calculus(HodgeStar::Circumcentric).weak_laplacian(0).map(Answer::Reals)
        }),
        ("Hodge decomposition", |k, a| {
            check_solvable(k)?;
            let calculus = k.calculus(HodgeStar::Combinatorial);
            let parts = calculus.hodge(below_top(k), &a.on_facets, &SolveOptions::new())?;
            Ok(Answer::Iterated(vec![
                parts.gradient.energy,
                parts.curl.energy,
                parts.harmonic_energy,
            ]))
        }),
        ("five eigenvalues", |k, _| {
            check_solvable(k)?;
            let found =
                k.calculus(HodgeStar::Combinatorial).spectrum(0, 5, &SolveOptions::new())?;
            Ok(Answer::Iterated(found.eigenvalues))
        }),
    ]
}
