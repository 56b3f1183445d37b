//! The report on a solid, from its slabs alone.
//!
//! β0 is the number of components of the solid. By Alexander duality β2 is the number of bounded
//! components of the rest, and there is no torsion. Then β1 = β0 + β2 − χ.

use std::ops::Range;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::components::{Phase, RunComponents};
use super::counts::Counts;
use super::mask::Mask;
use super::{Image, Selection};
use crate::Result;

/// The topology and size of the selected voxels. It agrees with their [complex](Image::complex).
///
/// Such a solid is always valid and orientable, has no torsion, and has no facet in more than two
/// voxels. When nothing is selected, `cells` and `betti` are `[0]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The number of selected voxels.
    pub voxels: u64,
    /// The number of cells of each dimension.
    pub cells: Vec<u64>,
    /// The Euler characteristic, Σ (−1)^p·`cells[p]`.
    pub euler: i64,
    /// The Betti numbers, the same over every field. The first counts the components.
    pub betti: Vec<u64>,
    /// The number of facets that lie in exactly one selected voxel.
    pub boundary_facets: u64,
    /// Whether the link of every vertex is a sphere or a disc.
    pub manifold: bool,
    /// The volume of the solid, or its area in a 2D image.
    pub volume: f64,
    /// The area of the boundary, or its length in a 2D image.
    pub area: f64,
    /// The part of the time that went into the Betti numbers.
    pub homology_time: Duration,
}

const PHASES: [Phase; 2] = [Phase::Solid, Phase::Void];

/// What is known of a stack of consecutive slices. Its size is that of two slices.
pub(crate) struct Stack {
    /// The first and the last slice.
    ends: [Mask; 2],
    /// The cells of the planes between the slices.
    counts: Counts,
    /// The components of each of [`PHASES`].
    components: [RunComponents; 2],
    homology_time: Duration,
}

impl Stack {
    fn new(masks: &[Mask], counts: Counts) -> Result<Self> {
        let [solid, void] = PHASES.map(|phase| move || RunComponents::of(phase, masks));
        let (solid, void) = rayon::join(solid, void);
        Ok(Self {
            ends: [masks[0].copy()?, masks[masks.len() - 1].copy()?],
            counts,
            components: [solid?, void?],
            homology_time: Duration::ZERO,
        })
    }

    /// This stack with `next` directly on top of it. The operation is associative.
    pub(crate) fn then(self, next: Self) -> Result<Self> {
        let [first, below] = self.ends;
        let [above, last] = next.ends;
        let [solid, void] = self.components;
        let [next_solid, next_void] = next.components;
        let (solid, void) = rayon::join(
            || solid.then(next_solid, Phase::Solid, &below, &above),
            || void.then(next_void, Phase::Void, &below, &above),
        );
        Ok(Self {
            counts: self.counts.plus(Counts::between(&below, &above)).plus(next.counts),
            ends: [first, last],
            components: [solid?, void?],
            homology_time: self.homology_time + next.homology_time,
        })
    }

    /// Consecutive stacks as one, unless there are none.
    pub(crate) fn join(stacks: impl IntoIterator<Item = Self>) -> Result<Option<Self>> {
        let mut stacks = stacks.into_iter();
        stacks.next().map(|first| stacks.try_fold(first, Self::then)).transpose()
    }
}

#[cfg(feature = "mpi")]
impl Stack {
    /// The stack as a message to another process.
    pub(crate) fn to_words(&self) -> Vec<u64> {
        let Counts { vertices, edges, voxels, squares: [x, y, z], pinches } = self.counts;
        let mut words = vec![vertices, edges, voxels, x, y, z, pinches];
        words.extend(self.ends.iter().flat_map(|mask| &mask.bits));
        for components in &self.components {
            words.push(components.count);
            for labels in &components.ends {
                words.push(labels.len() as u64);
                words.extend(labels.iter().map(|&label| u64::from(label)));
            }
        }
        words
    }

    /// The stack of `image` that gave these [words](Self::to_words).
    pub(crate) fn from_words(image: &Image, words: &[u64]) -> Result<Self> {
        let mut words = words.iter().copied();
        let mut next = || words.next().unwrap_or(0);
        let [vertices, edges, voxels, x, y, z, pinches] = [(); 7].map(|()| next());
        let raster = image.layout.raster();
        let mut ends = [Mask::empty(raster)?, Mask::empty(raster)?];
        ends.iter_mut().for_each(|mask| mask.bits.fill_with(&mut next));
        let components = [(); 2].map(|()| RunComponents {
            count: next(),
            ends: [(); 2].map(|()| (0..next()).map(|_| next() as u32).collect()),
        });
        let counts = Counts { vertices, edges, voxels, squares: [x, y, z], pinches };
        Ok(Self { ends, counts, components, homology_time: Duration::ZERO })
    }
}

impl Image<'_> {
    /// Counts the cells of the selected solid and finds its Betti numbers, volume and area, without
    /// building its complex.
    ///
    /// One parallel pass, linear in the voxels. Memory follows the slab, not the image.
    pub fn summary(&self, selection: &Selection) -> Result<Summary> {
        self.summarise(self.stack(selection, 0..self.slices())?)
    }

    /// The stack of some slices, unless the range is empty.
    pub(crate) fn stack(
        &self,
        selection: &Selection,
        slices: Range<usize>,
    ) -> Result<Option<Stack>> {
        let mut whole = None;
        let mut homology_time = Duration::ZERO;
        self.for_each_batch_of_masks(selection, slices, "measuring the solid", |masks| {
            let counts: Vec<_> = masks
                .par_chunks(self.slab)
                .map(|slab| {
                    let planes =
                        slab.par_windows(2).map(|pair| Counts::between(&pair[0], &pair[1]));
                    planes.reduce(Counts::default, Counts::plus)
                })
                .collect();
            let start = Instant::now();
            let slabs = masks.par_chunks(self.slab).zip(counts);
            let batch =
                slabs.map(|(slab, counts)| Stack::new(slab, counts)).try_reduce_with(Stack::then);
            whole = Stack::join(whole.take().into_iter().chain(batch.transpose()?))?;
            homology_time += start.elapsed();
            Ok(())
        })?;
        Ok(whole.map(|stack| Stack { homology_time, ..stack }))
    }

    /// The summary of consecutive stacks that hold all the slices.
    pub(crate) fn summarise(&self, stacks: impl IntoIterator<Item = Stack>) -> Result<Summary> {
        let outside = || Stack::new(&[Mask::empty(self.layout.raster())?], Counts::default());
        let whole = stacks.into_iter().try_fold(outside()?, Stack::then)?.then(outside()?)?;
        let Counts { vertices, edges, voxels, mut squares, pinches } = whole.counts;
        let mut cells = vec![vertices, edges, 3 * voxels + squares.iter().sum::<u64>() / 2, voxels];
        if self.dimension() == 2 {
            // The one slice is the product of the plane figure with an edge: undo that.
            cells = vec![vertices / 2, (edges - vertices / 2) / 2, voxels];
            squares[2] = 0;
        }
        let euler = cells.iter().rev().fold(0, |sum, &count| count as i64 - sum);
        let components = whole.components[0].count;
        let cavities = whole.components[1].count - 1;
        let mut betti =
            vec![components, ((components + cavities) as i64 - euler) as u64, cavities, 0];
        if voxels == 0 {
            cells.truncate(1);
        }
        betti.truncate(cells.len());
        Ok(Summary {
            voxels,
            cells,
            euler,
            betti,
            boundary_facets: squares.iter().sum(),
            manifold: pinches == 0,
            volume: voxels as f64 * self.frame.determinant().abs(),
            area: squares
                .iter()
                .zip(self.frame.face_areas())
                .map(|(&n, area)| n as f64 * area)
                .sum(),
            homology_time: whole.homology_time,
        })
    }
}
