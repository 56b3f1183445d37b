//! The matrices that can be exported, by name.

use std::path::Path;
use std::str::FromStr;

use crate::{Backend, Complex, Element, Error, HodgeStar, Relation, Result, Sparse, Stage, io};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum OperatorKind {
    Boundary,
    Coboundary,
    Characteristic,
    Laplacian,
    Star,
    Gradient,
    Curl,
    Divergence,
    Incidence,
    SharedVertices,
    Adjacency,
    Shared,
}

const NAMES: [(OperatorKind, &str); 12] = [
    (OperatorKind::Boundary, "boundary"),
    (OperatorKind::Coboundary, "coboundary"),
    (OperatorKind::Characteristic, "characteristic"),
    (OperatorKind::Laplacian, "laplacian"),
    (OperatorKind::Star, "star"),
    (OperatorKind::Gradient, "gradient"),
    (OperatorKind::Curl, "curl"),
    (OperatorKind::Divergence, "divergence"),
    (OperatorKind::Incidence, "incidence"),
    (OperatorKind::SharedVertices, "shared-vertices"),
    (OperatorKind::Adjacency, "adjacency"),
    (OperatorKind::Shared, "shared"),
];

/// One matrix of a complex, or one for each dimension. The default is all boundaries.
///
/// | It parses from | For |
/// | --- | --- |
/// | `boundary`, `coboundary`, `characteristic`, `laplacian`, `star` | Every dimension, or one as in `boundary:2` |
/// | `gradient`, `curl`, `divergence` | One matrix |
/// | `incidence:P,Q`, `shared-vertices:P,Q` | A [`Relation`] between P-cells and Q-cells |
/// | `adjacency:P,Q,R`, `shared:P,Q,R` | Such a relation through R-cells |
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operator {
    kind: OperatorKind,
    dimensions: Vec<usize>,
}

impl Default for Operator {
    fn default() -> Self {
        Self { kind: OperatorKind::Boundary, dimensions: Vec::new() }
    }
}

impl FromStr for Operator {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        use OperatorKind::*;
        let (name, dimensions) = text.split_once(':').unwrap_or((text, ""));
        let Some(&(kind, _)) = NAMES.iter().find(|(_, known)| known.eq_ignore_ascii_case(name))
        else {
            let names = NAMES.map(|(_, name)| name).join(", ");
            return Err(Error::invalid(format!("the operators are {names}")));
        };
        let (counts, form) = match kind {
            Gradient | Curl | Divergence => (0..=0, ", with no dimension"),
            Incidence | SharedVertices => (2..=2, ":P,Q"),
            Adjacency | Shared => (3..=3, ":P,Q,R"),
            Boundary | Coboundary | Characteristic | Laplacian | Star => {
                (0..=1, ", alone or with :P")
            }
        };
        let dimensions: Result<Vec<usize>, _> =
            dimensions.split_terminator(',').map(|p| p.trim().parse()).collect();
        match dimensions {
            Ok(dimensions) if counts.contains(&dimensions.len()) => Ok(Self { kind, dimensions }),
            _ => Err(Error::invalid(format!("write it as {name}{form}"))),
        }
    }
}

/// The rows, the columns and the entries of a matrix.
pub(super) struct MatrixSize {
    pub shape: (usize, usize),
    pub entries: usize,
}

impl Operator {
    fn name(&self) -> &'static str {
        NAMES[self.kind as usize].1
    }

    /// The single matrices that this stands for in a complex of dimension `d`.
    pub(super) fn each(&self, d: usize) -> Result<Vec<Self>> {
        if let Some(p) = self.dimensions.iter().find(|&&p| p > d) {
            return Err(Error::invalid(format!(
                "{}: the complex has dimension {d}, and no cells of dimension {p}",
                self.name()
            )));
        }
        let range = match self.kind {
            _ if !self.dimensions.is_empty() => return Ok(vec![self.clone()]),
            OperatorKind::Boundary | OperatorKind::Characteristic => 1..d + 1,
            OperatorKind::Coboundary => 0..d,
            OperatorKind::Laplacian | OperatorKind::Star => 0..d + 1,
            _ => return Ok(vec![self.clone()]),
        };
        Ok(range.map(|p| Self { kind: self.kind, dimensions: vec![p] }).collect())
    }

    /// The name of its file, without an extension.
    pub(super) fn stem(&self) -> String {
        let name = self.name().replace('-', "_");
        self.dimensions.iter().fold(name, |stem, p| format!("{stem}_{p}"))
    }

    /// Forms a single matrix, and writes it.
    pub(super) fn write<B: Backend>(
        &self,
        complex: &Complex<B>,
        star: HodgeStar,
        path: &Path,
    ) -> Result<MatrixSize> {
        use OperatorKind::*;
        Stage::Evaluate.enter();
        let calculus = complex.calculus(star);
        let [p, q, r] = [0, 1, 2].map(|i| self.dimensions.get(i).copied().unwrap_or(0));
        match self.kind {
            Boundary => write(path, complex.boundary(p)),
            Coboundary => write(path, complex.coboundary(p)),
            Characteristic => write(path, complex.characteristic(p)?),
            Laplacian => write(path, calculus.laplacian(p)?),
            Star => write(path, Sparse::<f64, B>::from_diagonal(&calculus.hodge_star(p)?)?),
            Gradient => write(path, calculus.gradient()?),
            Curl => write(path, calculus.curl()?),
            Divergence => write(path, calculus.divergence()?),
            Incidence => write(path, complex.relation(Relation::Incidence, p, q)?),
            SharedVertices => write(path, complex.relation(Relation::SharedVertices, p, q)?),
            Adjacency => write(path, complex.relation(Relation::Adjacency(r), p, q)?),
            Shared => write(path, complex.relation(Relation::Shared(r), p, q)?),
        }
    }
}

fn write<T: Element, B: Backend>(path: &Path, matrix: Sparse<T, B>) -> Result<MatrixSize> {
    Stage::Write.enter();
    io::write_matrix(path, &matrix)?;
    Ok(MatrixSize { shape: matrix.shape(), entries: matrix.nnz() })
}
