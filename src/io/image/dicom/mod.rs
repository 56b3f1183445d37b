//! DICOM: a series of uncompressed slices, in files of one frame or of many.

mod elements;

use std::io::Read;
use std::ops::Range;

use self::elements::{self as tags, Elements, Tag};
use super::Opened;
use super::store::{Store, damaged, resize};
use crate::image::{Frame, Layout, SampleType, Source, cross, dot, norm};
use crate::progress::Progress;
use crate::{Error, Result};

/// How far a slice may lie from its place in an even series, as a part of the step.
const UNEVEN: f64 = 0.1;

/// How the pixels of a slice are stored.
#[derive(Clone, Copy)]
struct Storage {
    sample: SampleType,
    big_endian: bool,
    /// The value is the `bits` bits that end in bit `high`.
    bits: usize,
    high: usize,
    signed: bool,
}

struct Slice {
    file: Store,
    start: u64,
    size: [usize; 2],
    storage: Storage,
    slope: f64,
    intercept: f64,
    /// The steps along a row and along a column.
    axes: [[f64; 3]; 2],
    position: [f64; 3],
}

struct Series {
    slices: Vec<Slice>,
    stored: Vec<u8>,
    values: Vec<u8>,
}

/// Opens the files of one series, in any order.
pub(super) fn open(files: Vec<Store>) -> Result<Opened> {
    let (mut slices, mut series, progress) = (Vec::new(), None, Progress::current());
    for (n, file) in files.iter().enumerate() {
        progress.report("finding the slices", n, files.len())?;
        let mut add = || {
            let elements = Elements::read(file)?;
            let name = elements.text(tags::SERIES).unwrap_or_default().to_owned();
            slices.extend(frames(file, &elements)?);
            if *series.get_or_insert_with(|| name.clone()) != name {
                let first = files[0].name.display();
                return Err(tags::SERIES.error(format!(
                    "it is not that of {first}; put each series in a folder of its own"
                )));
            }
            Ok(())
        };
        add().map_err(|error| error.in_file(&file.name))?;
    }
    let frame = arrange(&mut slices)?;
    let ([width, height], depth) = (slices[0].size, slices.len());
    // Each slice has its own scaling, so the values are scaled as they are read.
    let layout =
        Layout::new(&[width, height, depth][..if depth == 1 { 2 } else { 3 }], SampleType::F64)?;
    Ok(Opened {
        frame,
        ..Opened::new(layout, Series { slices, stored: Vec::new(), values: Vec::new() })
    })
}

/// The slices in one file.
fn frames(file: &Store, elements: &Elements) -> Result<Vec<Slice>> {
    let (start, length) = elements
        .pixels
        .ok_or_else(|| Error::invalid("there is no pixel data; the file may be cut"))?;
    let size = [elements.short(tags::COLUMNS)?, elements.short(tags::ROWS)?];
    let storage = Storage::of(elements)?;
    let bytes = Layout::new(&size, storage.sample)?.bytes();
    let count = elements.reals(tags::FRAMES)?.first().map_or(1, |&[count]| count as u64);
    let (needed, found) =
        (bytes.saturating_mul(count), length.min(file.capacity().saturating_sub(start)));
    if !(1..=1 << 20).contains(&count) || found < needed || length > needed + 1 {
        let cause = format!(
            "{count} frames of {} × {} need {needed} bytes, but there are {found}",
            size[0], size[1]
        );
        return Err(Error::parse(format!("the pixel data at byte {start}"), cause));
    }
    let count = count as usize;
    let orientations =
        per_frame(elements, tags::ORIENTATION, count, [1.0, 0.0, 0.0, 0.0, 1.0, 0.0])?;
    let spacings = per_frame(elements, tags::SPACING, count, [1.0; 2])?;
    let slopes = per_frame(elements, tags::SLOPE, count, [1.0])?;
    let intercepts = per_frame(elements, tags::INTERCEPT, count, [0.0])?;
    let positions = elements.reals::<3>(tags::POSITION)?;
    let first = |tag| elements.reals(tag).map(|values| values.first().map(|&[value]| value));
    let step = first(tags::SLICE_SPACING)?.or(first(tags::THICKNESS)?).unwrap_or(1.0);
    let instance =
        first(tags::INSTANCE)?.filter(|_| positions.is_empty() && count == 1).unwrap_or(1.0) - 1.0;
    let slice = |n: usize| {
        let ([a, b, c, d, e, f], [down, across]) = (orientations[n], spacings[n]);
        // Without a position for each frame, the frames or the instance numbers follow the normal.
        let (base, normal) = (positions.first().unwrap_or(&[0.0; 3]), cross([a, b, c], [d, e, f]));
        let implied = std::array::from_fn(|k| base[k] + (instance + n as f64) * step * normal[k]);
        Slice {
            file: file.clone(),
            start: start + n as u64 * bytes,
            size,
            storage,
            slope: slopes[n][0],
            intercept: intercepts[n][0],
            axes: [[a, b, c].map(|x| x * across), [d, e, f].map(|x| x * down)],
            position: if positions.len() == count { positions[n] } else { implied },
        }
    };
    Ok((0..count).map(slice).collect())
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

/// Sorts the slices along their normal, checks that they make an even grid, and returns that grid.
fn arrange(slices: &mut [Slice]) -> Result<Frame> {
    let minus = |a: [f64; 3], b: [f64; 3]| -> [f64; 3] { std::array::from_fn(|n| a[n] - b[n]) };
    let Slice { size, axes: [across, down], .. } = slices[0];
    for slice in slices.iter() {
        let turned = |n: usize, axis| norm(minus(slice.axes[n], axis)) > 1e-3 * norm(axis);
        let cause = match slice.size {
            [w, h] if slice.size != size => {
                format!("this slice is {w} × {h}, but the first is {} × {}", size[0], size[1])
            }
            _ if turned(0, across) || turned(1, down) => {
                "this slice has another direction or spacing than the first".into()
            }
            _ => continue,
        };
        return Err(Error::invalid(cause).in_file(&slice.file.name));
    }
    let normal = cross(across, down);
    slices.sort_by(|a, b| dot(a.position, normal).total_cmp(&dot(b.position, normal)));
    let distance = |pair: &[Slice]| norm(minus(pair[1].position, pair[0].position));
    let least = slices.windows(2).map(distance).fold(f64::INFINITY, f64::min);
    // The step need not be normal to the slices: a tilted gantry shears the grid.
    let origin = slices[0].position;
    let step = minus(slices[slices.len() - 1].position, origin)
        .map(|x| x / (slices.len() - 1).max(1) as f64);
    let between = |pair: &[Slice]| {
        format!("{} and {}", pair[0].file.name.display(), pair[1].file.name.display())
    };
    let astray = |n: usize| {
        norm(minus(minus(slices[n].position, origin), step.map(|x| x * n as f64))) > UNEVEN * least
    };
    let cause = if let Some(pair) =
        slices.windows(2).find(|pair| distance(pair) <= 1e-3 * norm(step))
    {
        format!(
            "slices of {} lie in the same place, so there is a fourth dimension; keep one volume",
            between(pair)
        )
    } else if let Some(pair) = slices.windows(2).find(|pair| distance(pair) > 1.5 * least) {
        format!(
            "the series has a gap between {}: they are {:.4} apart, and others {least:.4}",
            between(pair),
            distance(pair)
        )
    } else if let Some(n) = (1..slices.len()).find(|&n| astray(n)) {
        format!("the slices are not evenly spaced, as between {}", between(&slices[n - 1..]))
    } else {
        return Ok(Frame::new(origin, [across, down, step]));
    };
    Err(Error::invalid(cause))
}

impl Storage {
    fn of(elements: &Elements) -> Result<Self> {
        if let Ok(channels @ (0 | 2..)) = elements.short(tags::CHANNELS) {
            return Err(tags::CHANNELS
                .error(format!("a pixel has {channels} channels, and an image may have one")));
        }
        let allocated = elements.short(tags::BITS_ALLOCATED)?;
        let sample =
            SampleType::of('u', allocated / 8).filter(|_| matches!(allocated, 8 | 16 | 32));
        let sample = sample
            .ok_or_else(|| tags::BITS_ALLOCATED.error(format!("{allocated} is not 8, 16 or 32")))?;
        let bits = elements.short(tags::BITS_STORED).unwrap_or(allocated);
        let high = elements.short(tags::HIGH_BIT).unwrap_or(bits.saturating_sub(1));
        if bits == 0 || bits > high + 1 || high >= allocated {
            return Err(tags::BITS_STORED
                .error(format!("{bits} bits up to bit {high} do not fit in {allocated}")));
        }
        let signed = elements.short(tags::SIGNED).is_ok_and(|code| code == 1);
        Ok(Self { sample, big_endian: elements.big_endian, bits, high, signed })
    }

    #[inline]
    fn value(self, bytes: &[u8]) -> f64 {
        let push = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        let word =
            if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) };
        let (top, spare) = (word << (63 - self.high), 64 - self.bits);
        if self.signed { (top as i64 >> spare) as f64 } else { (top >> spare) as f64 }
    }
}

impl Source for Series {
    fn read(&mut self, slices: Range<usize>) -> Result<&[u8]> {
        let pixels: usize = self.slices[0].size.iter().product();
        resize(&mut self.values, slices.len() * pixels * 8)?;
        for (slice, values) in
            self.slices[slices].iter().zip(self.values.as_chunks_mut::<8>().0.chunks_mut(pixels))
        {
            let size = slice.storage.sample.size();
            resize(&mut self.stored, pixels * size)?;
            let fault = |cause| damaged(format!("the pixel data at byte {}", slice.start), &cause);
            let read = slice
                .file
                .reader_at(slice.start)
                .and_then(|mut file| file.read_exact(&mut self.stored).map_err(fault));
            read.map_err(|error| error.in_file(&slice.file.name))?;
            for (value, bytes) in values.iter_mut().zip(self.stored.chunks_exact(size)) {
                *value = (slice.storage.value(bytes) * slice.slope + slice.intercept).to_ne_bytes();
            }
        }
        Ok(&self.values)
    }
}
