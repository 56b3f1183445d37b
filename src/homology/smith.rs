//! A diagonal form of a sparse matrix, with integers of any size.
//!
//! As in Kannan and Bachem's method, the rows are brought to Hermite form one at a time, and then
//! the columns, until only the diagonal is left. Reducing each pivot row by the later ones keeps
//! the entries about as large as the minors; plain elimination can double their length at each pivot.

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::operations::{Operation, Operations};
use super::ring::{Ring, Terms};
use crate::Result;
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::progress::Progress;

/// In the new bases, ∂ cell = ± value·facet.
pub(super) struct Diagonal {
    pub cell: usize,
    pub facet: usize,
    pub value: UBig,
}

/// The boundary of a cell or, when the matrix is transposed, the coboundary of a facet.
pub(super) struct Line {
    pub name: usize,
    pub terms: Terms,
}

/// Where the changes of basis are noted.
pub(super) struct BasisChanges<'a> {
    pub cells: &'a mut Operations,
    pub facets: &'a mut Operations,
}

/// Diagonalises the boundaries `lines` on `count` facets.
pub(super) fn diagonalize(
    mut lines: Vec<Line>,
    count: usize,
    ring: Ring,
    logs: Option<BasisChanges<'_>>,
    progress: &Progress,
) -> Result<Vec<Diagonal>> {
    let mut columns = sparsest_first(&mut lines, count)?;
    let mut state = Elimination { ring, logs, transposed: false, work: 0 };
    let mut diagonal = Vec::new();
    while !lines.is_empty() {
        let echelon = state.hermite(lines, columns.len(), progress)?;
        let rest = state.split_off(echelon, &columns, &mut diagonal)?;
        // The first line becomes the first column, so the first pivot falls to a proper divisor.
        lines = columns.iter().map(|&name| Line { name, terms: Vec::new() }).try_vec()?;
        columns = rest.iter().map(|line| line.name).try_vec()?;
        for (k, line) in rest.into_iter().enumerate() {
            for (column, value) in line.terms {
                lines[column].terms.try_push((k, value))?;
            }
        }
        lines.retain(|line| !line.terms.is_empty());
        state.transposed = !state.transposed;
    }
    Ok(diagonal)
}

/// Puts short rows and short columns first, which lessens the fill. Gives the facet of each column.
fn sparsest_first(lines: &mut [Line], count: usize) -> Result<Vec<usize>> {
    let mut uses = arrays::zeroed::<usize>(count)?;
    lines.iter().flat_map(|line| &line.terms).for_each(|term| uses[term.0] += 1);
    let mut facets: Vec<usize> = (0..count).filter(|&facet| uses[facet] > 0).try_vec()?;
    facets.sort_unstable_by_key(|&facet| (uses[facet], facet));
    let mut columns = uses;
    facets.iter().enumerate().for_each(|(column, &facet)| columns[facet] = column);
    for line in lines.iter_mut() {
        line.terms.iter_mut().for_each(|term| term.0 = columns[term.0]);
        line.terms.sort_unstable_by_key(|term| term.0);
    }
    lines.sort_unstable_by_key(|line| (line.terms.len(), line.name));
    Ok(facets)
}

/// The machine words in a vector.
fn size(terms: &Terms) -> usize {
    terms.iter().map(|term| 1 + term.1.bit_len() / 64).sum()
}

struct Elimination<'a> {
    ring: Ring,
    logs: Option<BasisChanges<'a>>,
    transposed: bool,
    /// The words written since the pivot rows were last reduced.
    work: usize,
}

impl Elimination<'_> {
    /// Notes that `factor` times line `from` was taken from line `to`, or the same of two columns.
    fn note(&mut self, of_lines: bool, to: usize, from: usize, factor: IBig) -> Result<()> {
        match &mut self.logs {
            Some(_) if factor.is_zero() => Ok(()),
            Some(logs) if of_lines != self.transposed => {
                logs.cells.push(Operation { target: from, source: to, factor })
            }
            Some(logs) => logs.facets.push(Operation { target: to, source: from, factor: -factor }),
            None => Ok(()),
        }
    }

    /// The line whose first entry is in each column, once no two start in the same.
    fn hermite(
        &mut self,
        lines: Vec<Line>,
        columns: usize,
        progress: &Progress,
    ) -> Result<Vec<Option<Line>>> {
        let mut pivots: Vec<Option<Line>> = (0..columns).map(|_| None).try_vec()?;
        let total = lines.len();
        let mut reduction_cost = columns;
        for (done, mut line) in lines.into_iter().enumerate() {
            while let Some(&(column, _)) = line.terms.first() {
                let Some(pivot) = &mut pivots[column] else {
                    pivots[column] = Some(line);
                    break;
                };
                self.eliminate(pivot, &mut line)?;
            }
            // Reducing no more often than the other work pays for keeps a sparse matrix linear.
            if self.work > reduction_cost || done + 1 == total {
                progress.report("normal form", done + 1, total)?;
                if self.ring.modulus.is_none() {
                    reduction_cost = columns + self.reduce(&mut pivots)?;
                }
                self.work = 0;
            }
        }
        Ok(pivots)
    }

    /// Clears the first entry of `line`, and leaves in `pivot` the greatest common divisor of the two.
    fn eliminate(&mut self, pivot: &mut Line, line: &mut Line) -> Result<()> {
        // Euclid's algorithm on the two entries alone, each with its name and its multiples of the lines.
        let mut x = (line.name, [line.terms[0].1.clone(), IBig::ONE, IBig::ZERO]);
        let mut y = (pivot.name, [pivot.terms[0].1.clone(), IBig::ZERO, IBig::ONE]);
        while !y.1[0].is_zero() {
            let quotient = self.ring.quotient(&x.1[0], &y.1[0]);
            for (x, y) in x.1.iter_mut().zip(&y.1) {
                *x = self.ring.reduce(&*x - &quotient * y);
            }
            self.note(true, x.0, y.0, quotient)?;
            std::mem::swap(&mut x, &mut y);
        }
        let mix = |(name, [_, s, t]): (usize, [IBig; 3])| -> Result<Line> {
            Ok(Line { name, terms: self.ring.combination((&s, &line.terms), (&t, &pivot.terms))? })
        };
        let cleared = mix(y)?;
        if !x.1[1].is_zero() {
            *pivot = mix(x)?;
        }
        self.work += size(&cleared.terms);
        *line = cleared;
        Ok(())
    }

    /// Makes each entry above a pivot at most half of it, and gives the size of the result.
    fn reduce(&mut self, pivots: &mut [Option<Line>]) -> Result<usize> {
        let mut total = 0;
        for first in (0..pivots.len()).rev() {
            let Some(mut line) = pivots[first].take() else { continue };
            let mut k = 1;
            while let Some((column, value)) = line.terms.get(k) {
                match pivots[*column]
                    .as_ref()
                    .map(|pivot| (self.ring.quotient(value, &pivot.terms[0].1), pivot))
                {
                    Some((quotient, pivot)) if !quotient.is_zero() => {
                        let tail = self.ring.combination(
                            (&IBig::ONE, &line.terms[k..]),
                            (&-&quotient, &pivot.terms),
                        )?;
                        line.terms.truncate(k);
                        line.terms.try_extend(tail)?;
                        self.note(true, line.name, pivot.name, quotient)?;
                    }
                    _ => k += 1,
                }
            }
            total += size(&line.terms);
            pivots[first] = Some(line);
        }
        Ok(total)
    }

    /// Moves to the diagonal each pivot that is alone in its column and divides its line, and gives
    /// the other lines.
    fn split_off(
        &mut self,
        pivots: Vec<Option<Line>>,
        names: &[usize],
        diagonal: &mut Vec<Diagonal>,
    ) -> Result<Vec<Line>> {
        let mut rest = Vec::new();
        let mut shared = arrays::zeroed::<bool>(names.len())?;
        for line in pivots.into_iter().flatten() {
            let (column, pivot) = &line.terms[0];
            let tail = &line.terms[1..];
            let field = self.ring.modulus.is_some();
            if shared[*column] || !(field || tail.iter().all(|term| (&term.1 % pivot).is_zero())) {
                tail.iter().for_each(|term| shared[term.0] = true);
                rest.try_push(line)?;
                continue;
            }
            if self.logs.is_some() {
                for (other, value) in tail {
                    self.note(
                        false,
                        names[*other],
                        names[*column],
                        self.ring.quotient(value, pivot),
                    )?;
                }
            }
            let (cell, facet) = if self.transposed {
                (names[*column], line.name)
            } else {
                (line.name, names[*column])
            };
            diagonal.try_push(Diagonal {
                cell,
                facet,
                value: if field { UBig::ONE } else { pivot.unsigned_abs() },
            })?;
        }
        Ok(rest)
    }
}
