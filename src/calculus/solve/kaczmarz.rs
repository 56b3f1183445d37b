//! The orthogonal projection of a vector on the rows of a sparse matrix D, of any rank.
//!
//! A step of Kaczmarz takes from the vector its part along one row. A sweep through the rows and back
//! is a symmetric map Q that leaves only the kernel of D unchanged, and conjugate residuals on I − Q
//! speed it up (after Björck and Elfving, 1979). This is least squares with a Gauss–Seidel
//! preconditioner, but its vectors have an entry for each column, and a clique complex has far more rows.

use std::ops::Range;

use super::krylov::{MAX_ITERATIONS, TOLERANCE, finite_norm};
use super::vectors::{blend, norm};
use super::{Convergence, LinearMap, Solution, SolveOptions};
use crate::Result;
use crate::backend::Rows;
use crate::primitives::{FlatLists, TryCollect, arrays, parallel};

/// The columns are cut into at most so many windows, which threads sweep at the same time. That does
/// not depend on the threads, so neither does the answer.
const WINDOWS: usize = 8;
const NARROWEST_WINDOW: usize = 1 << 14;
/// Rows are sorted by their first columns, to within so many.
const BUCKET: usize = 16;
/// What rounding leaves of the steps of a sweep, as a share of the vector.
const ROUNDING: f64 = 1e-15;

/// The row ±(eᵢ + eⱼ ± eₖ), as a triangle has. The words are 2·i, j and 2·k, where an added 1 turns
/// the first or the second sign to minus.
#[derive(Clone, Copy)]
struct Triple([u32; 3]);

impl Triple {
    fn new(entries: impl Iterator<Item = (u32, f64)>) -> Self {
        let mut terms = [(0, false); 3];
        terms.iter_mut().zip(entries).for_each(|(term, (j, entry))| *term = (j, entry < 0.0));
        let [a, b, c] = terms;
        let [a, b, c] = match () {
            _ if a.1 == b.1 => [a, b, c],
            _ if a.1 == c.1 => [a, c, b],
            _ => [b, c, a],
        };
        Self([2 * a.0 + u32::from(a.1), b.0, 2 * c.0 + u32::from(c.1 != a.1)])
    }
}

#[inline(always)]
fn sign(word: u32) -> f64 {
    static SIGNS: [f64; 2] = [1.0, -1.0];
    SIGNS[word as usize % 2]
}

/// The rows in the order of a sweep, with their columns counted from the start of their window.
enum Equations {
    Triples(Vec<Triple>),
    /// The entries of each, and the inverse of its squared length.
    General(FlatLists<(u32, f64)>, Vec<f64>),
}

impl Equations {
    /// Takes from `x` its part along each of these rows in turn, tells `record` that multiple of the
    /// row, and gives the squared length that `x` has lost.
    #[inline(always)]
    fn relax(
        &self,
        rows: impl Iterator<Item = usize>,
        x: &mut [f64],
        mut record: impl FnMut(usize, f64),
    ) -> f64 {
        let mut lost = 0.0;
        match self {
            Self::Triples(triples) => {
                for row in rows {
                    let Triple([a, b, c]) = triples[row];
                    let [i, j, k] = [a as usize / 2, b as usize, c as usize / 2];
                    let old = [x[i], x[j], x[k]];
                    let sum = old[0] + old[1] + sign(c) * old[2];
                    let step = sum * (1.0 / 3.0);
                    x[i] = old[0] - step;
                    x[j] = old[1] - step;
                    x[k] = old[2] - sign(c) * step;
                    lost += step * sum;
                    record(row, sign(a) * step);
                }
            }
            Self::General(lists, inverses) => {
                for row in rows {
                    let entries = lists.list(row);
                    let sum: f64 = entries.iter().map(|&(j, entry)| entry * x[j as usize]).sum();
                    let step = sum * inverses[row];
                    entries.iter().for_each(|&(j, entry)| x[j as usize] -= step * entry);
                    lost += step * sum;
                    record(row, step);
                }
            }
        }
        lost
    }
}

/// Consecutive columns, and consecutive equations that have no others.
struct Window {
    columns: Range<usize>,
    equations: Range<usize>,
}

/// A matrix D, laid out for sweeps.
pub(in crate::calculus) struct Kaczmarz {
    equations: Equations,
    /// The windows of a phase cover all columns. Those of the second lie across the borders of the first,
    /// and the third has one.
    phases: [Vec<Window>; 3],
    /// The row of D that each equation is. Empty rows are left out.
    sources: Vec<u32>,
    /// Where each column of D lies in a sweep's vector.
    places: Vec<u32>,
    row_count: usize,
    /// An estimate of ‖D‖ from below.
    size: f64,
}

impl Kaczmarz {
    /// `places` renumbers the columns. Sweeps are fastest if those of each row then lie close together.
    pub fn new(rows: Rows<'_, f64>, places: Vec<u32>) -> Result<Self> {
        let count = rows.columns;
        let width = count.div_ceil(WINDOWS).max(NARROWEST_WINDOW).next_multiple_of(2 * BUCKET);
        let buckets = count.div_ceil(BUCKET);
        let keys = arrays::tabulate(rows.len(), |i| {
            let columns = rows.row(i).iter().map(|&j| places[j] as usize);
            let (first, last) =
                columns.fold((count, 0), |(low, high), j| (low.min(j), high.max(j)));
            let fits = |shift: usize| (first + shift) / width == (last + shift) / width;
            let phase = [0, width / 2].into_iter().position(fits).unwrap_or(2);
            (if first == count { 3 * buckets } else { phase * buckets + first / BUCKET }) as u32
        })?;
        let sorted = FlatLists::group(3 * buckets + 1, keys.iter().copied().zip(0_u32..))?;
        drop(keys);
        let offsets = sorted.offsets();
        let windows = |phase: usize, width: usize, shift: usize| {
            let border = |k: usize| (k * width).saturating_sub(shift).min(count);
            let start = |k: usize| offsets[phase * buckets + border(k).div_ceil(BUCKET)];
            let window =
                |k| Window { columns: border(k)..border(k + 1), equations: start(k)..start(k + 1) };
            Vec::from_iter((0..(count + shift).div_ceil(width)).map(window))
        };
        let phases = [windows(0, width, 0), windows(1, width, width / 2), windows(2, count + 1, 0)];
        let sources = arrays::copied(&sorted.items()[..offsets[3 * buckets]])?;
        drop(sorted);

        let all = Vec::from_iter(phases.iter().flatten());
        let entries = |equation: usize| {
            let window = all[all.partition_point(|window| window.equations.end <= equation)];
            let start = window.columns.start as u32;
            let places = &places;
            rows.entries(sources[equation] as usize)
                .map(move |(j, entry)| (places[j] - start, entry))
        };
        let square = |i: usize| rows.entries(i).map(|entry| entry.1 * entry.1).sum::<f64>();
        let are_triples = count <= 1 << 31
            && rows.stored_values().iter().all(|entry| entry.abs() == 1.0)
            && (0..rows.len()).all(|i| rows.span(i).len() == 3);
        let (equations, squares) = if are_triples {
            let triples = arrays::tabulate(sources.len(), |k| Triple::new(entries(k)))?;
            (Equations::Triples(triples), rows.indices.len() as f64)
        } else {
            let mut lists = FlatLists::new();
            (0..sources.len()).try_for_each(|equation| lists.push(entries(equation)))?;
            let inverses = sources.iter().map(|&i| square(i as usize).recip()).try_vec()?;
            (Equations::General(lists, inverses), (0..rows.len()).map(square).sum())
        };
        let size = (squares / count.max(1) as f64).sqrt();
        Ok(Self { equations, phases, sources, places, row_count: rows.len(), size })
    }

    /// A y that minimises ‖b − Dᵀ·y‖, and Dᵀ·y. The residual is that of
    /// [`least_squares`](super::least_squares), which the maps D and Dᵀ measure.
    pub fn project(
        &self,
        [matrix, transpose]: [LinearMap; 2],
        b: &[f64],
        options: &SolveOptions,
    ) -> Result<(Solution, Vec<f64>)> {
        let (tolerance, most) = options.or(TOLERANCE, MAX_ITERATIONS)?;
        let size = (self.size * finite_norm(b)?).max(f64::MIN_POSITIVE);
        let mut y = arrays::zeroed(self.row_count)?;
        let mut part = arrays::zeroed(b.len())?;
        let mut state = Convergence { iterations: 0, residual: f64::INFINITY };
        loop {
            let mut rest = arrays::copied(b)?;
            blend(&mut rest, -1.0, &part, 1.0);
            let before = std::mem::replace(&mut state.residual, norm(&matrix(&rest)?) / size);
            if state.residual <= tolerance {
                return Ok((Solution { values: y, convergence: state }, part));
            }
            if state.iterations == most || state.residual.is_nan() || state.residual > 0.9 * before
            {
                state.residual = state.residual.min(before);
                return Err(state.failure(tolerance));
            }
            drop(part);
            let mut placed = arrays::zeroed(b.len())?;
            self.places.iter().zip(rest).for_each(|(&place, entry)| placed[place as usize] = entry);
            let mut source = self.conjugate_residuals(placed, &mut state, tolerance, most)?;
            // (I − Q)·u is the sum of the steps of a sweep of u.
            let mut steps = arrays::zeroed(self.sources.len())?;
            self.sweep(&mut source, &mut steps);
            drop(source);
            self.sources.iter().zip(steps).for_each(|(&row, step)| y[row as usize] += step);
            part = transpose(&y)?;
        }
    }

    /// A u for which (I − Q)·u is nearly the projection of `rest`, whose residual `state` has. It goes on
    /// until the steps of a sweep have shrunk as much as that must.
    fn conjugate_residuals(
        &self,
        mut rest: Vec<f64>,
        state: &mut Convergence,
        tolerance: f64,
        most: usize,
    ) -> Result<Vec<f64>> {
        let length = rest.len();
        let floor = (ROUNDING * norm(&rest)).powi(2);
        let mut swept = arrays::copied(&rest)?;
        let mut source = arrays::zeroed(length)?;
        let mut direction = arrays::zeroed(length)?;
        let mut image = arrays::zeroed(length)?;
        let mut first = None;
        let mut previous = f64::INFINITY;
        loop {
            // zᵀ·(I − Q)·z, for the rest z
            let lost = self.sweep(&mut swept, &mut []);
            let estimate = state.residual * (lost / *first.get_or_insert(lost)).sqrt();
            if estimate <= 0.5 * tolerance || lost <= floor || state.iterations == most {
                return Ok(source);
            }
            Convergence { residual: estimate, ..*state }.report(tolerance)?;
            let turn = lost / std::mem::replace(&mut previous, lost);
            let squares = parallel::map_pieces(&mut image, length / 2, |rows, image| {
                for ((image, rest), swept) in
                    image.iter_mut().zip(&rest[rows.clone()]).zip(&swept[rows])
                {
                    *image = rest - swept + turn * *image;
                }
                super::vectors::short_dot(image, image)
            });
            let step = lost / squares.iter().sum::<f64>();
            if !step.is_finite() {
                return Ok(source);
            }
            let ranges = parallel::ranges(length, length);
            let mut pieces = [&mut direction, &mut source, &mut rest, &mut swept]
                .map(|vector| parallel::split(vector, ranges.iter().map(Range::len)).into_iter());
            let tasks = ranges.iter().map(|rows| {
                (&image[rows.clone()], pieces.each_mut().map(|own| own.next().unwrap_or_default()))
            });
            parallel::map(tasks.collect(), |(image, [direction, source, rest, swept])| {
                let ahead = direction.iter_mut().zip(source);
                let behind = rest.iter_mut().zip(swept).zip(image);
                for ((direction, source), ((rest, swept), image)) in ahead.zip(behind) {
                    *direction = *rest + turn * *direction;
                    *source += step * *direction;
                    *rest -= step * image;
                    *swept = *rest;
                }
            });
            state.iterations += 1;
        }
    }

    /// x ← Q·x. Gives xᵀ·(I − Q)·x, which is the squared length lost on the way out. Unless `steps` is
    /// empty, it gains the multiple of each equation that is taken away.
    fn sweep(&self, x: &mut [f64], steps: &mut [f64]) -> f64 {
        let mut pass = |windows: &Vec<Window>, is_back: bool| -> f64 {
            let is_recorded = usize::from(!steps.is_empty());
            let start = windows.first().map_or(0, |window| window.equations.start);
            let steps = parallel::split(
                &mut steps[is_recorded * start..],
                windows.iter().map(|window| is_recorded * window.equations.len()),
            );
            let pieces = parallel::split(x, windows.iter().map(|window| window.columns.len()));
            let tasks =
                windows.iter().map(|window| window.equations.clone()).zip(pieces).zip(steps);
            let tasks = tasks.filter(|((rows, _), _)| !rows.is_empty());
            let lost = parallel::map(tasks.collect(), |((rows, x), steps)| {
                let start = rows.start;
                let is_plain = steps.is_empty();
                let record = |row: usize, step: f64| steps[row - start] += step;
                match (is_plain, is_back) {
                    (true, false) => self.equations.relax(rows, x, |_, _| {}),
                    (true, true) => self.equations.relax(rows.rev(), x, |_, _| {}),
                    (false, false) => self.equations.relax(rows, x, record),
                    (false, true) => self.equations.relax(rows.rev(), x, record),
                }
            });
            lost.iter().sum()
        };
        let lost = self.phases.iter().map(|windows| pass(windows, false)).sum();
        self.phases.iter().rev().for_each(|windows| _ = pass(windows, true));
        lost
    }
}
