//! Where the voxels of an image lie in space.

use crate::{Error, Result};

/// The affine map from voxel numbers to space.
///
/// Voxel (i, j, k) has its centre at `origin + i·axes[0] + j·axes[1] + k·axes[2]`, and its corners
/// half a step away along each axis. The axes may be oblique, and may mirror. A 2D image ignores
/// `axes[2]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    origin: [f64; 3],
    axes: [[f64; 3]; 3],
}

impl Default for Frame {
    /// Unit voxels, the first centred on the origin.
    fn default() -> Self {
        Self::spaced([1.0; 3])
    }
}

impl Frame {
    /// The frame with this centre of the first voxel, and these steps from one voxel to the next.
    pub fn new(origin: [f64; 3], axes: [[f64; 3]; 3]) -> Self {
        Self { origin, axes }
    }

    /// Voxels of these sizes along x, y and z, the first centred on the origin.
    pub fn spaced([x, y, z]: [f64; 3]) -> Self {
        Self::new([0.0; 3], [[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]])
    }

    /// The centre of the first voxel.
    pub fn origin(&self) -> [f64; 3] {
        self.origin
    }

    /// The step from one voxel to the next, along each axis of the image.
    pub fn axes(&self) -> [[f64; 3]; 3] {
        self.axes
    }

    /// The lowest corner of voxel (i, j, k).
    #[inline]
    pub(crate) fn corner(&self, index: [f64; 3]) -> [f64; 3] {
        let [i, j, k] = index.map(|n| n - 0.5);
        let [a, b, c] = self.axes;
        std::array::from_fn(|n| self.origin[n] + k * c[n] + j * b[n] + i * a[n])
    }

    /// The frame as an image of this shape uses it: in 2D, with the unit normal as third axis.
    pub(super) fn checked(mut self, shape: &[usize]) -> Result<Self> {
        if shape.len() == 2 {
            let normal = cross(self.axes[0], self.axes[1]);
            // In the plane z = 0 the normal is +z, so that a mirroring frame is seen as one.
            self.axes[2] = match self.is_plane() {
                true => [0.0, 0.0, 1.0],
                false => normal.map(|n| n / norm(normal)),
            };
        }
        let far = self.corner(std::array::from_fn(|n| *shape.get(n).unwrap_or(&1) as f64));
        if self.determinant().is_normal() && far.iter().all(|x| x.is_finite()) {
            return Ok(self);
        }
        Err(Error::invalid(format!(
            "the voxels have no finite, nonzero size and place: the origin is {:?} and the axes are {:?}",
            self.origin,
            &self.axes[..shape.len()]
        )))
    }

    /// Whether the first slice lies in the plane z = 0.
    pub(crate) fn is_plane(&self) -> bool {
        [self.origin, self.axes[0], self.axes[1]].iter().all(|v| v[2] == 0.0)
    }

    /// The signed volume of a voxel.
    pub(super) fn determinant(&self) -> f64 {
        dot(cross(self.axes[0], self.axes[1]), self.axes[2])
    }

    /// The area of a voxel's face across each axis.
    pub(super) fn face_areas(&self) -> [f64; 3] {
        std::array::from_fn(|n| norm(cross(self.axes[(n + 1) % 3], self.axes[(n + 2) % 3])))
    }
}

pub(crate) fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    std::array::from_fn(|n| a[(n + 1) % 3] * b[(n + 2) % 3] - a[(n + 2) % 3] * b[(n + 1) % 3])
}

pub(crate) fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn norm(a: [f64; 3]) -> f64 {
    dot(a, a).sqrt()
}
