//! Running the operations on both backends.

use std::time::{Duration, Instant};

use super::answer::Answer;
use super::operations::{Arguments, Operation};
use crate::{Backend, Complex, Error, ErrorKind, GraphBlas, Native, Result, Stage};

/// By default, an operation is repeated until it has taken this long, or has run so often.
const PATIENCE: Duration = Duration::from_millis(200);
const MOST_RUNS: u32 = 5;

/// Which operations [`compare`] runs, and how often.
#[derive(Clone, Debug, Default)]
#[must_use]
#[non_exhaustive]
pub struct CompareOptions {
    only: Vec<String>,
    runs: Option<u32>,
}

impl CompareOptions {
    /// All operations, each up to five times, and less often if it is slow.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs only the operations whose names contain one of these texts, in any letter case; all if
    /// there is no text. Fails if that leaves none.
    pub fn only(self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        let names = Vec::from_iter(Operation::<Native>::all().iter().map(Operation::name));
        let only = texts.into_iter().map(|text| text.as_ref().to_lowercase()).collect();
        let options = Self { only, ..self };
        if !names.iter().any(|name| options.wants(name)) {
            let names = names.join(", ");
            return Err(Error::invalid(format!("--only matches none of: {names}")));
        }
        Ok(options)
    }

    /// Takes the best of this many runs, and of at least one.
    pub fn runs(self, runs: u32) -> Self {
        Self { runs: Some(runs), ..self }
    }

    fn wants(&self, name: &str) -> bool {
        let name = name.to_lowercase();
        self.only.is_empty() || self.only.iter().any(|text| name.contains(text))
    }
}

/// One operation on both backends.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// The name of the operation.
    pub name: &'static str,
    /// Its least time on [`GraphBlas`].
    pub graphblas: Duration,
    /// Its least time on [`Native`].
    pub native: Duration,
    /// How the results compare.
    pub verdict: Verdict,
}

/// How the results of an operation on the two backends compare.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// They are identical, or equal up to rounding if they are in floating point.
    Agree,
    /// They are not. Any backend that failed is listed by name, with its message.
    Differ(Vec<(&'static str, String)>),
    /// Both refuse this complex with the same kind of error, which this message explains.
    Skipped(String),
}

/// Runs each operation on fresh copies of the complex on both backends.
pub fn compare<B: Backend>(
    complex: &Complex<B>,
    options: &CompareOptions,
) -> Result<Vec<Comparison>> {
    Stage::Check.enter();
    let arguments = Arguments::new(complex)?;
    let mut comparisons = Vec::new();
    let pairs = Operation::<GraphBlas>::all().into_iter().zip(Operation::<Native>::all());
    for (on_graphblas, on_native) in pairs.filter(|(first, _)| options.wants(first.name())) {
        let (first, graphblas) = best(&on_graphblas, complex, &arguments, options.runs)?;
        let (second, native) = best(&on_native, complex, &arguments, options.runs)?;
        let verdict = match (first, second) {
            (Ok(a), Ok(b)) if a.agrees(&b) => Verdict::Agree,
            (Err(a), Err(b)) if a.kind() == b.kind() => Verdict::Skipped(a.to_string()),
            (first, second) => {
                let first = first.err().map(|error| (GraphBlas::NAME, error.to_string()));
                let second = second.err().map(|error| (Native::NAME, error.to_string()));
                Verdict::Differ(first.into_iter().chain(second).collect())
            }
        };
        comparisons.push(Comparison { name: on_native.name(), graphblas, native, verdict });
    }
    Ok(comparisons)
}

/// The answer or the refusal of an operation on backend `C`, and its least time.
fn best<B: Backend, C: Backend>(
    operation: &Operation<C>,
    complex: &Complex<B>,
    arguments: &Arguments,
    runs: Option<u32>,
) -> Result<(Result<Answer<C>>, Duration)> {
    let mut least = Duration::MAX;
    let mut total = Duration::ZERO;
    let mut done = 0;
    loop {
        // A fresh copy has no transpose kept from before, so each run pays for those that it needs.
        let fresh = complex.to_backend(C::default())?;
        let start = Instant::now();
        let answer = operation.answer(&fresh, arguments);
        let time = start.elapsed();
        least = least.min(time);
        total += time;
        done += 1;
        let enough = runs.map_or(total >= PATIENCE || done == MOST_RUNS, |runs| done >= runs);
        match answer {
            Err(error) if matches!(error.kind(), ErrorKind::OutOfMemory | ErrorKind::Cancelled) => {
                return Err(error);
            }
            Ok(_) if !enough => {}
            answer => return Ok((answer, least)),
        }
    }
}
