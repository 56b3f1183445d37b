//! From the slices of a series to one volume on an even grid.

use std::collections::BTreeSet;

use super::super::request::{Extra, Request};
use super::frames::Slice;
use super::pixels::Pixels;
use crate::image::{Frame, cross, dot, norm};
use crate::{Error, Result};

/// How far a slice may lie from its place in an even series, as a part of the step.
const UNEVEN: f64 = 0.1;
/// How near two slices are if they lie in one place, as a part of a pixel.
const SAME_PLACE: f64 = 1e-2;
/// The most slices of a segmentation, with the empty ones that it omits.
const SEGMENTED_SLICES: usize = 1 << 16;

fn minus(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    std::array::from_fn(|n| a[n] - b[n])
}

fn distance(pair: &[Slice]) -> f64 {
    norm(minus(pair[1].position, pair[0].position))
}

fn between(pair: &[Slice]) -> String {
    format!("{} and {}", pair[0].file.name.display(), pair[1].file.name.display())
}

/// The slices of the wanted segment and time point, in order along their normal, and their grid.
pub(super) fn volume(mut slices: Vec<Slice>, request: &mut Request) -> Result<(Vec<Slice>, Frame)> {
    let segment = |slice: &Slice| slice.segment.map(|segment| segment.0);
    let segments = Vec::from_iter(BTreeSet::from_iter(slices.iter().map(segment)));
    let picked = request.pick_described(Extra::Channel, segments.len(), ", one to a segment")?;
    slices.retain(|slice| segment(slice) == segments[picked]);
    check_alike(&slices)?;
    let [across, down] = slices[0].axes;
    let normal = cross(across, down);
    slices.sort_by(|a, b| dot(a.position, normal).total_cmp(&dot(b.position, normal)));
    let mut slices = at_one_time(&mut slices, SAME_PLACE * norm(across), request)?;
    if let Some((_, step)) = slices[0].segment.filter(|segment| segment.1 > 0.0) {
        slices = with_empty_slices(&slices, step)?;
    }
    let frame = Frame::new(slices[0].position, [across, down, even_step(&slices)?]);
    Ok((slices, frame))
}

fn check_alike(slices: &[Slice]) -> Result<()> {
    let first = &slices[0];
    for slice in slices {
        let turned =
            |n: usize| norm(minus(slice.axes[n], first.axes[n])) > 1e-3 * norm(first.axes[n]);
        let cause = if slice.storage.size != first.storage.size {
            let [own, first] = [slice, first].map(|slice| slice.storage.size);
            format!(
                "this slice is {} × {}, but the first is {} × {}",
                own[0], own[1], first[0], first[1]
            )
        } else if slice.storage.samples.count != first.storage.samples.count {
            "this slice has other channels than the first".into()
        } else if turned(0) || turned(1) {
            "this slice has another direction or spacing than the first".into()
        } else {
            continue;
        };
        return Err(Error::invalid(cause).in_file(&slice.file.name));
    }
    Ok(())
}

/// One slice of each place. Sorted `slices` lie in one place if they are within `near`.
fn at_one_time(slices: &mut [Slice], near: f64, request: &mut Request) -> Result<Vec<Slice>> {
    let mut places =
        Vec::from_iter(slices.chunk_by_mut(|a, b| norm(minus(a.position, b.position)) <= near));
    let times = places.iter().map(|place| place.len()).min().unwrap_or(1);
    if let Some(crowded) = places.iter().find(|place| place.len() > times) {
        return Err(Error::invalid(format!(
            "slices of {} lie in the same place, so there is a fourth dimension, \
             but other places have fewer; a file is missing or repeated",
            between(crowded)
        )));
    }
    let time = request.pick_described(Extra::Time, times, " or echoes in each place")?;
    for place in &mut places {
        place.sort_by(|a, b| a.moment.partial_cmp(&b.moment).unwrap_or(std::cmp::Ordering::Equal));
    }
    Ok(places.iter().map(|place| place[time].clone()).collect())
}

/// The slices of a segmentation, with an empty one at each `step` that it omits.
fn with_empty_slices(slices: &[Slice], step: f64) -> Result<Vec<Slice>> {
    let mut all = vec![slices[0].clone()];
    for pair in slices.windows(2) {
        let steps = (distance(pair) / step).round().max(1.0);
        if all.len() as f64 + steps > SEGMENTED_SLICES as f64 {
            return Err(Error::limit("the segmentation passes the limit of 2^16 slices"));
        }
        let way = minus(pair[1].position, pair[0].position);
        for k in 1..steps as usize {
            let position = std::array::from_fn(|n| pair[0].position[n] + way[n] * k as f64 / steps);
            all.push(Slice { position, pixels: Pixels::Empty, ..pair[0].clone() });
        }
        all.push(pair[1].clone());
    }
    Ok(all)
}

/// The step from each slice to the next. It need not be normal to them: a tilted gantry shears the grid.
fn even_step(slices: &[Slice]) -> Result<[f64; 3]> {
    let least = slices.windows(2).map(distance).fold(f64::INFINITY, f64::min);
    let origin = slices[0].position;
    let step = minus(slices[slices.len() - 1].position, origin)
        .map(|x| x / (slices.len() - 1).max(1) as f64);
    let astray = |n: usize| {
        norm(minus(minus(slices[n].position, origin), step.map(|x| x * n as f64))) > UNEVEN * least
    };
    let cause = if let Some(pair) = slices.windows(2).find(|pair| distance(pair) > 1.5 * least) {
        format!(
            "the series has a gap between {}: they are {:.4} apart, and others {least:.4}",
            between(pair),
            distance(pair)
        )
    } else if let Some(n) = (1..slices.len()).find(|&n| astray(n)) {
        format!("the slices are not evenly spaced, as between {}", between(&slices[n - 1..]))
    } else {
        return Ok(step);
    };
    Err(Error::invalid(cause))
}
