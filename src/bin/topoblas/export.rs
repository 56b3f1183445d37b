//! `topoblas export`: the matrices of a complex, as files for other programs.

use std::path::PathBuf;
use std::str::FromStr;

use clap::ValueEnum;
use topoblas::calculus::HodgeStar;
use topoblas::{Backend, Complex, Element, Error, Relation, Result, Sparse, io};

use crate::load::Input;
use crate::run::{Run, Stage, grouped};

#[derive(clap::Args)]
pub struct Args {
    /// The folder to write into; it is made if need be
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
    /// Write .npz files for scipy.sparse.load_npz, not Matrix Market
    #[arg(long)]
    pub npz: bool,
    /// What to write; may be repeated
    ///
    /// For every dimension, or for one as NAME:P: boundary, coboundary, characteristic, laplacian,
    /// star. Once: gradient, curl, divergence. Between P-cells and Q-cells: incidence:P,Q,
    /// shared-vertices:P,Q, and through R-cells adjacency:P,Q,R and shared:P,Q,R.
    #[arg(long, value_name = "NAME[:DIMENSIONS]", default_value = "boundary")]
    pub operator: Vec<Operator>,
    /// The Hodge star that weights laplacian, star and divergence
    #[arg(long, value_enum, default_value_t)]
    pub star: StarName,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum StarName {
    /// All weights are 1
    #[default]
    Combinatorial,
    /// From the barycentric dual, for any cells with points
    Barycentric,
    /// From the circumcentric dual of simplices; gives the cotangent Laplacian
    Circumcentric,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Kind {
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

/// An operator, and the dimensions that were given with it.
#[derive(Clone, PartialEq, Eq)]
pub struct Operator {
    kind: Kind,
    dimensions: Vec<usize>,
}

impl FromStr for Operator {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, dimensions) = text.split_once(':').unwrap_or((text, ""));
        let names =
            || Kind::value_variants().iter().map(|kind| kind.name()).collect::<Vec<_>>().join(", ");
        let kind =
            Kind::from_str(name, true).map_err(|_| format!("the operators are {}", names()))?;
        let (counts, form): (&[usize], _) = match kind {
            Kind::Gradient | Kind::Curl | Kind::Divergence => (&[0], ", with no dimension"),
            Kind::Incidence | Kind::SharedVertices => (&[2], ":P,Q"),
            Kind::Adjacency | Kind::Shared => (&[3], ":P,Q,R"),
            _ => (&[0, 1], ", alone or with :P"),
        };
        let dimensions = dimensions
            .split_terminator(',')
            .map(|p| p.trim().parse())
            .collect::<Result<Vec<_>, _>>();
        let dimensions = dimensions.ok().filter(|dimensions| counts.contains(&dimensions.len()));
        Ok(Self {
            kind,
            dimensions: dimensions.ok_or_else(|| format!("write it as {name}{form}"))?,
        })
    }
}

impl Kind {
    fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }
}

impl Operator {
    /// Whether this stands for all the boundary matrices, which is the default.
    #[cfg(feature = "mpi")]
    pub fn is_all_boundaries(&self) -> bool {
        self.kind == Kind::Boundary && self.dimensions.is_empty()
    }

    /// The matrices that this stands for in a complex of dimension `d`.
    fn each(&self, d: usize) -> Result<Vec<Self>> {
        if let Some(p) = self.dimensions.iter().find(|&&p| p > d) {
            return Err(Error::invalid(format!(
                "{}: the complex has dimension {d}, and no cells of dimension {p}",
                self.kind.name()
            )));
        }
        let range = match self.kind {
            _ if !self.dimensions.is_empty() => return Ok(vec![self.clone()]),
            Kind::Boundary | Kind::Characteristic => 1..d + 1,
            Kind::Coboundary => 0..d,
            Kind::Laplacian | Kind::Star => 0..d + 1,
            _ => return Ok(vec![self.clone()]),
        };
        Ok(range.map(|p| Self { kind: self.kind, dimensions: vec![p] }).collect())
    }

    fn file(&self, args: &Args) -> PathBuf {
        let stem = self
            .dimensions
            .iter()
            .fold(self.kind.name().replace('-', "_"), |stem, p| format!("{stem}_{p}"));
        args.output.join(stem).with_extension(if args.npz { "npz" } else { "mtx" })
    }
}

pub fn run<B: Backend>(args: &Args, run: &mut Run) -> Result<()> {
    let complex = args.input.load::<B>(run)?.into_complex();
    run.key("cells", complex.counts());
    let operators = args.operator.iter().map(|operator| operator.each(complex.dimension()));
    let operators = operators.collect::<Result<Vec<_>>>()?.concat();
    operators.iter().try_for_each(|operator| args.input.protect(&operator.file(args)))?;

    run.enter(Stage::Check);
    match complex.validate() {
        Err(invalid @ Error::Cell { .. }) => run.fail(invalid.to_string()),
        other => other?,
    }
    run.enter(Stage::Write);
    std::fs::create_dir_all(&args.output)
        .map_err(|error| Error::from(error).in_file(&args.output))?;
    if operators.is_empty() {
        run.warn("the complex has only vertices, so there is no matrix to write");
    }
    operators.iter().try_for_each(|operator| export(&complex, operator, args, run))?;
    run.key(
        "files",
        operators
            .iter()
            .map(|operator| operator.file(args).display().to_string())
            .collect::<Vec<_>>(),
    );
    Ok(())
}

fn export<B: Backend>(
    complex: &Complex<B>,
    operator: &Operator,
    args: &Args,
    run: &mut Run,
) -> Result<()> {
    fn write<T: Element, B: Backend>(
        matrix: Result<Sparse<T, B>>,
        file: PathBuf,
        run: &mut Run,
    ) -> Result<()> {
        let matrix = matrix?;
        run.enter(Stage::Write);
        io::write_matrix(&file, &matrix)?;
        let ((rows, columns), entries) = (matrix.shape(), grouped(matrix.nnz()));
        run.line(
            "Written",
            format!(
                "{}: {} × {}, {entries} entries",
                file.display(),
                grouped(rows),
                grouped(columns)
            ),
        );
        Ok(())
    }
    run.enter(Stage::Evaluate);
    let calculus = complex.calculus(match args.star {
        StarName::Combinatorial => HodgeStar::Combinatorial,
        StarName::Barycentric => HodgeStar::Barycentric,
        StarName::Circumcentric => HodgeStar::Circumcentric,
    });
    let ([p, q, r], file) =
        ([0, 1, 2].map(|i| operator.dimensions.get(i).copied().unwrap_or(0)), operator.file(args));
    match operator.kind {
        Kind::Boundary => write(Ok(complex.boundary(p)), file, run),
        Kind::Coboundary => write(Ok(complex.coboundary(p)), file, run),
        Kind::Characteristic => write(complex.characteristic(p), file, run),
        Kind::Laplacian => write(calculus.laplacian(p), file, run),
        Kind::Star => write(Sparse::<f64, B>::from_diagonal(&calculus.hodge_star(p)?), file, run),
        Kind::Gradient => write(calculus.gradient(), file, run),
        Kind::Curl => write(calculus.curl(), file, run),
        Kind::Divergence => write(calculus.divergence(), file, run),
        Kind::Incidence => write(complex.relation(Relation::Incidence, p, q), file, run),
        Kind::SharedVertices => write(complex.relation(Relation::SharedVertices, p, q), file, run),
        Kind::Adjacency => write(complex.relation(Relation::Adjacency(r), p, q), file, run),
        Kind::Shared => write(complex.relation(Relation::Shared(r), p, q), file, run),
    }
}
