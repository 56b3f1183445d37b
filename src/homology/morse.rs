//! The boundaries of critical cells in terms of critical facets: the Schur complement of the pivots.
//!
//! There are two ways to it. One pass over the pivots gives the image of every facet, which suits
//! many cells whose images are short. Following the flow from each cell suits few cells, such as
//! the one face that is left of a closed surface of high genus. They take turns, with an allowance
//! of work that grows, so the cost is within a constant factor of the better one.

use super::boundary::IntegerRows;
use super::flow::{Flow, Gradient};
use super::ring::Ring;
use crate::primitives::{TryGrow, arrays};
use crate::progress::Progress;
use crate::{Error, Result, parallel};

/// The critical cells whose boundary is not zero, ascending, and those boundaries. A facet is
/// named by its position among the critical ones.
#[derive(Default)]
pub(super) struct Relations {
    pub cells: Vec<u32>,
    pub rows: IntegerRows,
}

/// Why a way to the boundaries was given up.
enum GivenUp {
    TooLong,
    Overflow,
    Failed(Error),
}

impl From<Error> for GivenUp {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// The boundaries of the critical `cells` on the critical `facets`, or nothing if a coefficient
/// passes 64 bits.
pub(super) fn relations(
    gradient: Gradient<'_>,
    cells: &[u32],
    facets: &[u32],
    progress: &Progress,
) -> Result<Option<Relations>> {
    if cells.is_empty() || facets.is_empty() {
        return Ok(Some(Relations::default()));
    }
    let mut allowance = 2 * gradient.view.nnz() + 64;
    let mut flow = None;
    loop {
        match by_images(gradient, cells, facets, allowance) {
            Ok(relations) => return Ok(Some(relations)),
            Err(GivenUp::Overflow) => return Ok(None),
            Err(GivenUp::Failed(error)) => return Err(error),
            Err(GivenUp::TooLong) => progress.report("homology", 0, 1)?,
        }
        let flow = match &mut flow {
            Some(flow) => flow,
            none => none.insert(Flow::new(gradient)?),
        };
        // A step of the flow costs about as much as eight additions.
        match by_flow(gradient, flow, cells, facets, allowance / 8) {
            Ok(relations) => return Ok(Some(relations)),
            Err(GivenUp::Overflow) => return Ok(None),
            Err(GivenUp::Failed(error)) => return Err(error),
            Err(GivenUp::TooLong) => allowance = allowance.saturating_mul(4),
        }
    }
}

fn by_flow(
    gradient: Gradient<'_>,
    flow: &Flow,
    cells: &[u32],
    facets: &[u32],
    mut allowance: usize,
) -> Result<Relations, GivenUp> {
    let mut relations = Relations::default();
    for &cell in cells {
        let boundary = gradient
            .view
            .entries(cell as usize)
            .map(|(facet, value)| (facet, value.into()))
            .collect();
        let terms = flow.project(gradient, boundary, &mut allowance).ok_or(GivenUp::TooLong)?;
        let narrow = |(facet, value)| {
            Some((
                facets.partition_point(|&other| (other as usize) < facet),
                i64::try_from(value).ok()?,
            ))
        };
        let row: Vec<_> =
            terms.into_iter().map(narrow).collect::<Option<_>>().ok_or(GivenUp::Overflow)?;
        if !row.is_empty() {
            relations.cells.try_push(cell)?;
            relations.rows.push(row)?;
        }
    }
    Ok(relations)
}

fn by_images(
    gradient: Gradient<'_>,
    cells: &[u32],
    facets: &[u32],
    allowance: usize,
) -> Result<Relations, GivenUp> {
    let images = FacetImages::new(gradient, facets, allowance)?;
    let parts = parallel::map(
        parallel::ranges(cells.len(), 4 * cells.len()),
        |range| -> Result<_, GivenUp> {
            let mut part = Relations::default();
            let mut sum = ImageSum::new(facets.len(), gradient.ring)?;
            for &cell in &cells[range] {
                let entries = gradient.view.entries(cell as usize);
                if sum.gather(&images, entries, 1).ok_or(GivenUp::Overflow)? != Some(ZERO) {
                    let row = sum.expand(&images).ok_or(GivenUp::Overflow)?;
                    if !row.is_empty() {
                        part.cells.try_push(cell)?;
                        part.rows.push(row.iter().copied())?;
                    }
                }
            }
            Ok(part)
        },
    );
    let mut relations = Relations::default();
    for part in parts {
        let part = part?;
        (0..part.cells.len()).try_for_each(|k| relations.rows.push(part.rows.view().entries(k)))?;
        relations.cells.try_extend(part.cells)?;
    }
    Ok(relations)
}

/// The name of a vector: twice its row in [`FacetImages::vectors`], plus one if it is negated.
type VectorId = u32;
const ZERO: VectorId = 0;
/// How many pivots have their rows fetched together.
const BATCH: usize = 256;

/// The chain of critical facets that each facet flows to. Most are zero, or another one up to sign,
/// so they are shared.
struct FacetImages {
    of: Vec<VectorId>,
    vectors: IntegerRows,
}

impl FacetImages {
    fn new(gradient: Gradient<'_>, critical: &[u32], allowance: usize) -> Result<Self, GivenUp> {
        let mut images =
            Self { of: arrays::zeroed(gradient.facets.len())?, vectors: IntegerRows::default() };

        images.vectors.push([])?;
        for (k, &facet) in critical.iter().enumerate() {
            images.of[facet as usize] = images.store(&[(k, 1)])?;
        }
        let mut sum = ImageSum::new(critical.len(), gradient.ring)?;
        for (k, &pivot) in gradient.pivots.iter().enumerate() {
            if k.is_multiple_of(BATCH) {
                gradient
                    .view
                    .preload(gradient.pivots[k..].iter().take(BATCH).map(|pivot| pivot.cell));
            }
            if gradient
                .view
                .facets(pivot.cell as usize)
                .iter()
                .fold(ZERO, |any, &facet| any | images.of[facet])
                == ZERO
            {
                continue;
            }
            let (others, factor) = gradient.substitute(pivot);
            images.of[pivot.facet as usize] =
                match sum.gather(&images, others, factor).ok_or(GivenUp::Overflow)? {
                    Some(name) => name,
                    None if sum.work > allowance => return Err(GivenUp::TooLong),
                    None => images.store(sum.expand(&images).ok_or(GivenUp::Overflow)?)?,
                };
        }
        Ok(images)
    }

    fn store(&mut self, vector: &[(usize, i64)]) -> Result<VectorId, GivenUp> {
        if vector.is_empty() {
            return Ok(ZERO);
        }
        let name =
            VectorId::try_from(2 * self.vectors.view().len()).map_err(|_| GivenUp::TooLong)?;
        self.vectors.push(vector.iter().copied())?;
        Ok(name)
    }
}

/// A sum of images under way. Its methods give nothing on overflow.
struct ImageSum {
    ring: Ring,
    /// Stored vectors, with their coefficients.
    parts: Vec<(VectorId, i64)>,
    /// Zero between two sums.
    dense: Vec<i64>,
    terms: Vec<(usize, i64)>,
    /// The additions made so far.
    work: usize,
}

impl ImageSum {
    fn new(len: usize, ring: Ring) -> Result<Self> {
        Ok(Self {
            ring,
            parts: Vec::new(),
            dense: arrays::zeroed(len)?,
            terms: Vec::new(),
            work: 0,
        })
    }

    /// Starts on factor·Σ value·image(facet), and gives its name if it plainly has one.
    #[inline]
    fn gather(
        &mut self,
        images: &FacetImages,
        entries: impl Iterator<Item = (usize, i64)>,
        factor: i64,
    ) -> Option<Option<VectorId>> {
        self.parts.clear();
        for (facet, value) in entries {
            let name = images.of[facet];
            if name == ZERO {
                continue;
            }
            let factor = if name & 1 == 1 { -factor } else { factor };
            let earlier = self.parts.pop_if(|part| part.0 == name & !1).map_or(0, |part| part.1);
            match self.ring.add_product(earlier, value, factor)? {
                0 => {}
                value => self.parts.push((name & !1, value)),
            }
        }
        Some(match self.parts[..] {
            [] => Some(ZERO),
            [(name, 1)] => Some(name),
            [(name, -1)] => Some(name | 1),
            _ => None,
        })
    }

    /// The terms of what was gathered, ascending.
    fn expand(&mut self, images: &FacetImages) -> Option<&[(usize, i64)]> {
        self.terms.clear();
        for &(name, factor) in &self.parts {
            for (facet, value) in images.vectors.view().entries(name as usize / 2) {
                if self.dense[facet] == 0 {
                    self.terms.push((facet, 0));
                }
                self.dense[facet] = self.ring.add_product(self.dense[facet], value, factor)?;
                self.work += 1;
            }
        }
        self.terms.retain_mut(|term| {
            term.1 = std::mem::take(&mut self.dense[term.0]);
            term.1 != 0
        });
        self.terms.sort_unstable_by_key(|term| term.0);
        Some(&self.terms)
    }
}
