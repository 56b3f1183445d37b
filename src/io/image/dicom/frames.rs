//! The frames of one file: where each lies in space, and what its numbers mean.

use std::sync::Arc;

use super::super::request::Request;
use super::super::store::Store;
use super::elements::{self as tags, Elements, Tag};
use super::pixels::Pixels;
use super::storage::Storage;
use crate::image::cross;
use crate::{Error, Result};

/// What Frame Increment Pointer may name if the frames follow one another in time: Frame Time and its
/// vector, and the vectors of nuclear medicine for energy, detector, phase, rotation, heartbeat and angle.
const NOT_SPATIAL: [[u32; 2]; 10] = [
    [0x18, 0x1063],
    [0x18, 0x1065],
    [0x54, 0x10],
    [0x54, 0x20],
    [0x54, 0x30],
    [0x54, 0x50],
    [0x54, 0x60],
    [0x54, 0x70],
    [0x54, 0x90],
    [0x54, 0x100],
];

#[derive(Clone)]
pub(super) struct Slice {
    pub file: Store,
    pub pixels: Pixels,
    pub storage: Storage,
    pub rescale: Rescale,
    /// The steps along a row and along a column.
    pub axes: [[f64; 3]; 2],
    pub position: [f64; 3],
    /// Orders the slices that lie in one place.
    pub moment: [f64; 5],
    /// In a segmentation: its segment, and the distance between slices, of which it omits the empty ones.
    pub segment: Option<(u32, f64)>,
}

/// From a stored number to its value.
#[derive(Clone)]
pub(super) struct Rescale {
    /// The slope and the intercept.
    pub line: [f64; 2],
    /// In their place.
    pub table: Option<Arc<Table>>,
}

pub(super) struct Table {
    /// The first number that has an entry. Those outside the table take the nearest.
    first: f64,
    entries: Vec<u32>,
}

impl Rescale {
    #[inline]
    pub fn of(&self, number: f64) -> f64 {
        match self.table.as_deref() {
            Some(Table { first, entries }) => {
                entries[((number - first) as usize).min(entries.len() - 1)].into()
            }
            None => number * self.line[0] + self.line[1],
        }
    }
}

pub(super) fn of(elements: &Elements, request: &mut Request) -> Result<Vec<Slice>> {
    if elements.mentions(tags::IMAGE_TYPE, "MOSAIC") {
        let cause = "this is a mosaic, whose slices lie side by side in one picture; \
                     convert the series to NIfTI, as dcm2niix does";
        return Err(Error::unsupported(cause));
    }
    let storage = Storage::of(elements)?;
    let pixels = Pixels::of_frames(elements, &storage, request)?;
    let count = pixels.len();
    let orientations =
        per_frame(elements, tags::ORIENTATION, count, [1.0, 0.0, 0.0, 0.0, 1.0, 0.0])?;
    let first = |tag| elements.reals::<2>(tag).map(|all| all.first().copied());
    let spacing = first(tags::PLANE_SPACING)?.or(first(tags::IMAGER_SPACING)?);
    let spacings = per_frame(elements, tags::SPACING, count, spacing.unwrap_or([1.0; 2]))?;
    let slopes = per_frame(elements, tags::SLOPE, count, [1.0])?;
    let intercepts = per_frame(elements, tags::INTERCEPT, count, [0.0])?;
    let dose = elements.real(tags::DOSE_SCALING)?.unwrap_or(1.0);
    let table = modality_table(elements, &storage)?;
    let positions = elements.reals::<3>(tags::POSITION)?;
    let step = elements.real(tags::SLICE_SPACING)?.or(elements.real(tags::THICKNESS)?);
    let step = step.filter(|&step| step != 0.0);
    let heights = heights(elements, count, !positions.is_empty(), step, request)?;
    let moment = [
        tags::TEMPORAL_POSITION,
        tags::ACQUISITION,
        tags::ECHO,
        tags::TRIGGER_TIME,
        tags::INSTANCE,
    ]
    .map(|tag| elements.real(tag).ok().flatten().unwrap_or(0.0));
    let times = elements.unsigned::<4>(tags::TEMPORAL_INDEX);
    let segments = elements.unsigned::<2>(tags::SEGMENT);

    let slice = |(n, pixels): (usize, Pixels)| {
        let [a, b, c, d, e, f] = orientations[n];
        let [down, across] = spacings[n];
        let base = positions.first().unwrap_or(&[0.0; 3]);
        let normal = cross([a, b, c], [d, e, f]);
        let implied = std::array::from_fn(|k| base[k] + heights[n] * normal[k]);
        let mut moment = moment;
        moment[0] = times.get(n).map_or(moment[0], |&time| time.into());
        Slice {
            file: elements.file.clone(),
            pixels,
            storage,
            rescale: Rescale {
                line: [slopes[n][0] * dose, intercepts[n][0] * dose],
                table: table.clone(),
            },
            axes: [[a, b, c].map(|x| x * across), [d, e, f].map(|x| x * down)],
            position: if positions.len() == count { positions[n] } else { implied },
            moment,
            segment: segments
                .get(n)
                .or(segments.first())
                .map(|&own| (own, step.unwrap_or(0.0).abs())),
        }
    };
    Ok(pixels.into_iter().enumerate().map(slice).collect())
}

/// How far along the normal each of `count` frames lies from the file's position, if it has none of its own.
fn heights(
    elements: &Elements,
    count: usize,
    is_placed: bool,
    step: Option<f64>,
    request: &mut Request,
) -> Result<Vec<f64>> {
    for tag in [tags::FRAME_OFFSETS, tags::SLICE_LOCATIONS] {
        match elements.list(tag)?[..] {
            [] => {}
            // They start from 0 or from the position's own z.
            ref offsets if offsets.len() >= count => {
                return Ok(offsets[..count].iter().map(|offset| offset - offsets[0]).collect());
            }
            ref offsets => {
                return Err(
                    tag.error(format!("there are {} values for {count} frames", offsets.len()))
                );
            }
        }
    }
    let slices = elements.unsigned::<2>(tags::SLICE_NUMBERS);
    let pointers = elements.unsigned::<2>(tags::FRAME_INCREMENT);
    let numbers = if slices.len() == count {
        slices.iter().map(|&number| f64::from(number) - 1.0).collect()
    } else if pointers.as_chunks().0.iter().any(|pointer| NOT_SPATIAL.contains(pointer)) {
        vec![0.0; count]
    } else if count == 1 && !is_placed {
        vec![elements.real(tags::INSTANCE)?.unwrap_or(1.0) - 1.0]
    } else {
        Vec::from_iter((0..count).map(|n| n as f64))
    };
    let has_own_places = elements.reals::<3>(tags::POSITION)?.len() == count;
    if step.is_none() && !has_own_places && count > 1 && numbers.iter().any(|&n| n != 0.0) {
        request.warn_of_spacing("the file gives no distance between frames, so it is taken as 1");
    }
    Ok(numbers.into_iter().map(|n| n * step.unwrap_or(1.0)).collect())
}

/// The table that some modalities give in place of a slope and an intercept.
fn modality_table(elements: &Elements, storage: &Storage) -> Result<Option<Arc<Table>>> {
    let descriptor = elements.unsigned::<2>(tags::TABLE_DESCRIPTOR);
    let [count, first, bits, ..] = descriptor[..] else { return Ok(None) };
    let count = if count == 0 { 1 << 16 } else { count as usize };
    let mut entries = elements.unsigned::<2>(tags::TABLE);
    if bits == 8 && entries.len() == count.div_ceil(2) {
        entries = entries.iter().flat_map(|pair| [pair & 0xff, pair >> 8]).take(count).collect();
    }
    if entries.len() != count {
        return Err(tags::TABLE.error(format!("there are {} of {count} entries", entries.len())));
    }
    let first = if storage.is_signed { f64::from(first as i16) } else { first.into() };
    Ok(Some(Arc::new(Table { first, entries })))
}

/// An attribute for each of `count` frames, which give it each, share it, or lack it.
fn per_frame<const N: usize>(
    elements: &Elements,
    tag: Tag,
    count: usize,
    default: [f64; N],
) -> Result<Vec<[f64; N]>> {
    match elements.reals(tag)?[..] {
        [] => Ok(vec![default; count]),
        // The functional groups come last, and override what the top level says.
        ref values if values.len() >= count => Ok(values[values.len() - count..].to_vec()),
        [shared] | [_, shared] => Ok(vec![shared; count]),
        ref values => {
            Err(tag.error(format!("there are {} values for {count} frames", values.len())))
        }
    }
}
