//! Images: each rank reads a slab of consecutive slices.

use std::ops::Range;
use std::path::Path;

use super::build::{Share, fetch_points};
use super::messages::Ranks;
use super::write::{MeshPart, shared_format};
use crate::image::planes::Part;
use crate::image::summary::Stack;
use crate::image::{Image, Selection, Summary};
use crate::io::mesh::format_abilities::abilities;
use crate::io::mesh::writable::Mesh;
use crate::io::{WriteOptions, Written};
use crate::{Points, Result};

/// [`Image::summary`] on every rank, each of which has opened the same image and reads one slab of it.
///
/// The slabs are joined in pairs, so there are log₂ P rounds of messages, each the size of two slices.
pub fn image_summary(ranks: &Ranks, image: &Image, selection: &Selection) -> Result<Summary> {
    ranks.together(|| {
        let stack = image.stack(selection, slab(ranks, image))?;
        // A rank beyond the last slice has no stack, and sends no words.
        let pack = |stack: Option<Stack>| Ok(stack.as_ref().map_or(Vec::new(), Stack::to_words));
        let unpack =
            |words: Vec<u64>| (!words.is_empty()).then(|| Stack::from_words(image, &words));
        let merge = |own: Option<Stack>, words, _| {
            Stack::join(own.into_iter().chain(unpack(words).transpose()?))
        };
        let stack = ranks.merge_up_a_tree(stack, pack, merge)?.flatten();
        let whole = ranks.concat(&stack.as_ref().map_or(Vec::new(), Stack::to_words))?;
        image.summarise(stack.map(Ok).or_else(|| unpack(whole)).transpose()?)
    })
}

/// [`Image::boundary`], of which each rank holds the part on its slab.
#[derive(Clone, Debug)]
pub struct ImageBoundary {
    share: Share,
    /// How many of the share's vertices are this rank's to write.
    owned: usize,
    count: u64,
    dimension: usize,
}

impl ImageBoundary {
    /// Each rank reads its slab and the slice on either side, and gets one plane of points from the next.
    pub fn new(ranks: &Ranks, image: &Image, selection: &Selection) -> Result<Self> {
        ranks.together(|| {
            let (share, owned) = cells(ranks, image, selection, Part::Boundary)?;
            Ok(Self {
                count: ranks.sum(share.cells.len() as u64)?,
                share,
                owned,
                dimension: image.dimension() - 1,
            })
        })
    }

    /// The number of facets on all ranks together.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Writes the surface as [`DistributedComplex::write`](super::DistributedComplex::write) would. The
    /// formats that are written in parallel need no complex to be built.
    pub fn write(self, path: impl AsRef<Path>, options: &WriteOptions) -> Result<Written> {
        let Self { share, owned, .. } = self;
        let path = path.as_ref();
        let ranks = share.ranks.clone();
        ranks.together(|| {
            // Edges alone, around the pixels of a plane image, are refused by some formats.
            let format =
                shared_format(&ranks, path, options)?.filter(|format| format.holds(self.dimension));
            let Some((format, points)) = format.zip(share.points.as_ref()) else {
                return share.build()?.write(path, options);
            };
            let part = MeshPart {
                mesh: Mesh::of_cells(
                    points,
                    &share.cells,
                    &options.restrict(abilities(format, Some(points))?),
                )?,
                numbers: &share.ids,
                owned_points: points.pick(&Vec::from_iter(0..owned))?,
            };
            part.write(&ranks, path, format, options)
        })
    }
}

impl Share {
    /// The selected voxels of this rank's slab, as [`Image::cells`] gives them.
    pub fn of_image(ranks: &Ranks, image: &Image, selection: &Selection) -> Result<Self> {
        ranks.together(|| Ok(cells(ranks, image, selection, Part::Solid)?.0))
    }
}

fn slab(ranks: &Ranks, image: &Image) -> Range<usize> {
    let slices = ranks.even_blocks(image.slices() as u64).of(ranks.rank());
    slices.start as usize..slices.end as usize
}

/// The cells of a slab, and how many of its vertices are its own. The rest start the next slab.
fn cells(
    ranks: &Ranks,
    image: &Image,
    selection: &Selection,
    part: Part,
) -> Result<(Share, usize)> {
    let (points, mut cells) = image.mesh(&image.planes(selection, part, slab(ranks, image))?, 0)?;
    let blocks = ranks.blocks(points.len())?;
    let mut used = points.len();
    cells.for_each_vertex_mut(|vertex| used = used.max(*vertex as usize + 1));
    let first = blocks.of(ranks.rank()).start;
    let ids: Vec<u64> = (first..first + used as u64).collect();
    let beyond = fetch_points(
        ranks,
        &ids[points.len()..],
        |id| blocks.rank_of(id),
        &points,
        |id| (id - first) as usize,
    )?;
    let all =
        Points::new(points.dimension(), [points.coordinates(), beyond.coordinates()].concat())?;
    Ok((Share::in_order(ranks, cells, ids, Some(all))?, points.len()))
}
