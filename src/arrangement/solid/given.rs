//! Inputs as triangles: closed complexes, and half-spaces.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::boundary::{Boundary, History, Origin, Original, State};
use super::half_space::Plane;
use crate::arrangement::enclosure::{Enclosure, FillRule, Repairs};
use crate::arrangement::exact::{Arithmetic, Dyadic, Point, distinct};
use crate::arrangement::formula::Formula;
use crate::arrangement::input::Input;
use crate::arrangement::options::ArrangeOptions;
use crate::arrangement::triangles::{Triangle, split_polygon};
use crate::complex::check_count;
use crate::primitives::{TryCollect, TryGrow, arrays, parallel};
use crate::{Error, Result};

/// The serial number that comes before those of all inputs.
pub(super) const FIRST_SERIAL: u32 = 0;

pub(super) fn next_serial() -> u32 {
    static NEXT: AtomicU32 = AtomicU32::new(FIRST_SERIAL + 1);
    NEXT.fetch_add(1, Relaxed)
}

fn boundary(
    points: Vec<Point>,
    triangles: Vec<Triangle>,
    serial: u32,
    rule: FillRule,
) -> Result<Boundary> {
    check_count(2, triangles.len())?;
    let history = |triangle| History { origin: Origin { serial, triangle }, near: false };
    let histories = (0..triangles.len() as u32).map(history).try_vec()?;
    Ok(Boundary { points, triangles, histories, state: State::Given(rule), double_sided: vec![] })
}

impl Original {
    /// The only operand of `input`, which has `faces` faces of its own and is solid `number`.
    pub(super) fn enclosed(
        input: Input,
        enclosure: &Enclosure,
        number: usize,
        options: &ArrangeOptions,
    ) -> Result<Self> {
        let own_faces = input.operands[0].count(2);
        let split = |facets: Range<usize>| {
            let mut triangles = arrays::with_capacity(facets.len())?;
            let mut faces = arrays::with_capacity(facets.len())?;
            let mut arrows = Vec::new();
            let mut pieces = Vec::new();
            for facet in facets.filter(|&facet| enclosure.weights[facet] != 0) {
                input.facet(0, facet, &mut arrows);
                split_polygon(&input.points, &arrows, &mut pieces);
                for (triangle, times) in pieces.drain(..) {
                    let weight = times * enclosure.weights[facet];
                    let triangle = if weight > 0 { triangle } else { triangle.reversed() };
                    let sign = (times * weight).signum() as i8;
                    for _ in 0..weight.abs() {
                        triangles.try_push(triangle)?;
                        faces.try_push((facet < own_faces).then_some((facet as u32, sign)))?;
                    }
                }
            }
            Ok((triangles, faces))
        };
        let count = enclosure.weights.len();
        let parts = parallel::try_map(parallel::ranges(count, 16 * count), split)?;
        let (triangles, faces) = parts.into_iter().unzip();
        let triangles = arrays::concatenated(triangles)?;
        let mut vertices = arrays::zeroed(input.points.len())?;
        for (vertex, &place) in input.places.iter().enumerate().rev() {
            vertices[place as usize] = vertex as u32;
        }
        let serial = next_serial();
        Ok(Self {
            serial,
            name: format!("solid {}", Formula::name(number)),
            file: options.file(number).map(Into::into),
            boundary: Arc::new(boundary(input.points, triangles, serial, enclosure.rule)?),
            faces: arrays::concatenated(faces)?,
            vertices,
            repairs: enclosure.repairs.clone(),
        })
    }

    /// A prism that is just the half-space behind `plane`, as far as coordinates up to `size` go.
    pub(super) fn behind(plane: Plane, size: f64, serial: u32) -> Result<Self> {
        let Plane { normal, offset } = plane;
        let steeper = |&i: &usize, &j: &usize| normal[i].abs().total_cmp(&normal[j].abs());
        let axis = (0..3).max_by(steeper).unwrap_or(0);
        let [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
        let reach = if size > 0.0 { 4.0 * size } else { 1.0 };
        let floor = -16.0 * reach * normal[axis].signum();
        if !floor.is_finite() {
            return Err(Error::limit("the coordinates are too large for a cut by a plane"));
        }
        // A plane that misses the solid comes nearer, and still misses it.
        let slope = Dyadic::of(normal[axis].abs());
        let farthest = slope.times(&Dyadic::of(reach));
        let mut offset = Dyadic::of(offset);
        if offset.clone().abs().compare(&farthest).is_gt() {
            offset = if offset.sign() < 0 { farthest.negated() } else { farthest };
        }

        let mut corners = Vec::new();
        for [u, v] in [[-reach, -reach], [3.0 * reach, -reach], [-reach, 3.0 * reach]] {
            let mut low = [floor; 3];
            low[i] = u;
            low[j] = v;
            let term = |k: usize| Dyadic::of(normal[k]).times(&Dyadic::of(low[k]));
            let height = offset.minus(&term(i)).minus(&term(j));
            let mut high = [low[0], low[1], low[2], 1.0].map(|x| Dyadic::of(x).times(&slope));
            high[axis] = if normal[axis] < 0.0 { height.negated() } else { height };
            corners.extend([Point::new(low), Point::from_homogeneous(high)]);
        }
        let (points, places) = distinct(&corners)?;
        let walls = [0, 2, 4].into_iter().flat_map(|a| {
            let b = (a + 2) % 6;
            [[a, b, b + 1], [a, b + 1, a + 1]]
        });
        let all = walls.chain([[0, 4, 2], [1, 3, 5]]);
        let triangles =
            all.filter_map(|corners| Triangle::new(&points, corners.map(|k| places[k])));
        let triangles = triangles.try_vec()?;
        Ok(Self {
            serial,
            name: "the plane".into(),
            file: None,
            faces: vec![None; triangles.len()],
            boundary: Arc::new(boundary(points, triangles, serial, FillRule::NonZero)?),
            vertices: Vec::new(),
            repairs: Repairs::default(),
        })
    }
}
