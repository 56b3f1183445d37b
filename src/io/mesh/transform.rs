//! The affine maps with which a file places its parts.

use crate::primitives::TryGrow;
use crate::{Error, Result};

type Vector = [f64; 3];

/// x ↦ x₀·axes₀ + x₁·axes₁ + x₂·axes₂ + origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Transform {
    pub axes: [Vector; 3],
    pub origin: Vector,
}

impl Transform {
    pub const IDENTITY: Self =
        Self { axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], origin: [0.0; 3] };

    pub fn translation(origin: Vector) -> Self {
        Self { origin, ..Self::IDENTITY }
    }

    /// The rotation of a quaternion of any length but zero: v ↦ v + 2·u × (u × v + w·v) / |q|².
    #[cfg(feature = "gltf")]
    pub fn rotation([x, y, z, w]: [f64; 4]) -> Self {
        let u = [x, y, z];
        let factor = 2.0 / (dot(u, u) + w * w);
        let turn = |v: Vector| add(v, scaled(cross(u, add(cross(u, v), scaled(v, w))), factor));
        Self { axes: Self::IDENTITY.axes.map(turn), origin: [0.0; 3] }
    }

    /// The rotation by `degrees` about the line from `a` to `b`. Quarter turns about an axis are exact.
    pub fn rotation_about(a: Vector, b: Vector, degrees: f64) -> Self {
        let axis = unit(difference(b, a));
        let (mut sine, mut cosine) = degrees.to_radians().sin_cos();
        if degrees % 90.0 == 0.0 {
            sine = sine.round();
            cosine = cosine.round();
        }
        // Rodrigues' formula.
        let turn = |v: Vector| {
            let along = scaled(axis, dot(axis, v) * (1.0 - cosine));
            add(add(scaled(v, cosine), scaled(cross(axis, v), sine)), along)
        };
        let rotation = Self { axes: Self::IDENTITY.axes.map(turn), origin: a };
        rotation.after(&Self::translation(scaled(a, -1.0)))
    }

    /// The frame at `origin` with `on_x` on its first axis and `in_xy` in the plane of the first two.
    pub fn frame(origin: Vector, on_x: Vector, in_xy: Option<Vector>) -> Self {
        let x = unit(difference(on_x, origin));
        let y = in_xy.map_or(cross([0.0, 0.0, 1.0], x), |point| difference(point, origin));
        let z = unit(cross(x, y));
        Self { axes: [x, cross(z, x), z], origin }
    }

    /// First a scaling of each axis by its factor, and then this.
    pub fn scaled(&self, factors: Vector) -> Self {
        Self { axes: [0, 1, 2].map(|k| scaled(self.axes[k], factors[k])), ..*self }
    }

    /// First `inner`, and then this.
    pub fn after(&self, inner: &Self) -> Self {
        Self { axes: inner.axes.map(|axis| self.vector(axis)), origin: self.point(inner.origin) }
    }

    fn vector(&self, v: Vector) -> Vector {
        let [x, y, z] = self.axes;
        add(add(scaled(x, v[0]), scaled(y, v[1])), scaled(z, v[2]))
    }

    pub fn point(&self, point: Vector) -> Vector {
        add(self.vector(point), self.origin)
    }

    /// The unit normal of the image of a surface, by the inverse transpose.
    #[cfg(feature = "gltf")]
    pub fn normal(&self, normal: Vector) -> Vector {
        let [x, y, z] = self.axes;
        let cofactors = Self { axes: [cross(y, z), cross(z, x), cross(x, y)], origin: [0.0; 3] };
        scaled(unit(cofactors.vector(normal)), if self.mirrors() { -1.0 } else { 1.0 })
    }

    /// Whether it turns a solid inside out.
    #[cfg(any(feature = "gltf", feature = "3mf"))]
    pub fn mirrors(&self) -> bool {
        let [x, y, z] = self.axes;
        dot(cross(x, y), z) < 0.0
    }

    /// Adds the images of `points`, of three coordinates each, to `placed`. An error is said of `part`.
    pub fn place(&self, points: &[f64], placed: &mut Vec<f64>, part: &str) -> Result<()> {
        let start = placed.len();
        placed.try_extend_from_slice(points)?;
        if *self != Self::IDENTITY {
            let images = placed[start..].as_chunks_mut().0;
            images.iter_mut().for_each(|point| *point = self.point(*point));
        }
        if placed[start..].iter().all(|x| x.is_finite()) {
            return Ok(());
        }
        Err(Error::parse(part, "a coordinate, once placed, is not a finite number"))
    }
}

fn add(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|i| a[i] + b[i])
}

fn difference(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|i| a[i] - b[i])
}

fn scaled(a: Vector, factor: f64) -> Vector {
    a.map(|x| x * factor)
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

pub(super) fn unit(a: Vector) -> Vector {
    let length = dot(a, a).sqrt();
    a.map(|x| x / length)
}
