//! A slice of a chain of voxels as bits, and the eight voxels around 64 vertices at a time.

use crate::Result;
use crate::primitives::arrays;

/// The size of a slice, in voxels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Raster {
    pub width: usize,
    pub height: usize,
}

impl Raster {
    /// Words to a row: enough for its `width + 1` vertices, so the top bit is never a voxel.
    pub fn words(self) -> usize {
        self.width / 64 + 1
    }
}

/// One bit for each voxel of a slice, between two rows of zeros.
#[derive(Debug)]
pub(super) struct Mask {
    raster: Raster,
    pub bits: Vec<u64>,
}

impl Mask {
    pub fn empty(raster: Raster) -> Result<Self> {
        Ok(Self { raster, bits: arrays::zeroed(raster.words() * (raster.height + 2))? })
    }

    pub fn copy(&self) -> Result<Self> {
        Ok(Self { raster: self.raster, bits: arrays::copied(&self.bits)? })
    }

    pub fn raster(&self) -> Raster {
        self.raster
    }

    pub fn row_mut(&mut self, y: usize) -> &mut [u64] {
        let words = self.raster.words();
        &mut self.bits[(y + 1) * words..][..words]
    }

    /// The rows, the two outside the image included.
    pub fn padded_rows(&self) -> impl Iterator<Item = &[u64]> {
        self.bits.chunks_exact(self.raster.words())
    }
}

/// The voxels around 64 consecutive vertices, one vertex to a bit. Entry `x + 2y + 4z` is the voxel
/// that lies on the far side of the vertex along each axis whose digit is 1.
///
/// A vertex owns the edges, squares and cube of which it is the lowest corner. So its cube is entry
/// 7, and its squares lie between entry 7 and entries 6, 5 and 3.
#[derive(Clone, Copy)]
pub(super) struct VertexStars(pub [u64; 8]);

impl VertexStars {
    /// The vertices that touch a solid voxel.
    #[inline]
    pub fn any(self) -> u64 {
        self.0.iter().fold(0, |any, voxel| any | voxel)
    }

    /// The vertices that touch only solid voxels.
    #[inline]
    pub fn all(self) -> u64 {
        self.0.iter().fold(!0, |all, voxel| all & voxel)
    }

    /// ∂3 mod 2: the vertices whose square across x, y and z lies in exactly one solid voxel.
    #[inline]
    pub fn boundary(self) -> [u64; 3] {
        let v = self.0;
        [v[7] ^ v[6], v[7] ^ v[5], v[7] ^ v[3]]
    }
}

/// Visits the plane of vertices between two slices, row by row, with each word's place in it.
#[inline]
pub(super) fn for_each_stars(
    below: &Mask,
    above: &Mask,
    mut visit: impl FnMut(usize, VertexStars),
) {
    let words = below.raster.words();
    let lower = below.bits.iter().zip(&below.bits[words..]);
    let upper = above.bits.iter().zip(&above.bits[words..]);
    // No bit carries from one row to the next, because a row's top bit is clear.
    let mut before = [0u64; 4];
    for (place, ((&a, &b), (&c, &d))) in lower.zip(upper).enumerate() {
        let near = |n: usize, word: u64| word << 1 | before[n] >> 63;
        visit(place, VertexStars([near(0, a), a, near(1, b), b, near(2, c), c, near(3, d), d]));
        before = [a, b, c, d];
    }
}

/// The places of the set bits, lowest first.
#[inline]
pub(super) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        place
    })
}
