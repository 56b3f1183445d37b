//! One volume of an array that may also run along channels and time.

use super::request::{Extra, Request};
use crate::image::{Layout, SampleType};
use crate::{Error, Result};

/// The most bytes that are read for one slice, with the other channels between its voxels.
pub(super) const LONGEST_SPAN: u64 = 1 << 30;

#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    pub size: usize,
    /// What it runs along, if that is not space.
    pub extra: Option<Extra>,
}

impl Axis {
    pub fn space(size: usize) -> Self {
        Self { size, extra: None }
    }

    pub fn along(extra: Extra, size: usize) -> Self {
        Self { size, extra: Some(extra) }
    }
}

/// The axes of an array that names none, slowest first, of which at most `spatial` span space.
/// `--time` picks along the first and `--channel` along the last. Spare axes of size 1 count for nothing.
pub(super) fn unnamed(sizes: &[usize], spatial: usize, request: &Request) -> Result<Vec<Axis>> {
    let mut axes = Vec::from_iter(sizes.iter().map(|&size| Axis::space(size)));
    let [time, channel] = [Extra::Time, Extra::Channel].map(|extra| request.wants(extra));
    let most = spatial + usize::from(time) + usize::from(channel);
    while axes.len() > most {
        let Some(single) = axes.iter().position(|axis| axis.size == 1) else {
            return Err(Error::invalid(format!(
                "axes of the sizes {:?} have a fourth dimension, which is never stacked into a solid; \
                 --time N picks along the first, and --channel N along the last, both from 1",
                &sizes[..sizes.len().min(16)]
            )));
        };
        axes.remove(single);
    }
    if let Some(first) = axes.first_mut().filter(|_| time) {
        first.extra = Some(Extra::Time);
    }
    if let Some(last) = axes.last_mut().filter(|_| channel) {
        last.extra = Some(Extra::Channel);
    }
    Ok(axes)
}

/// Where the wanted items lie among all items of an array.
pub(super) struct Picked {
    pub first: u64,
    /// The size and the stride of each axis of space.
    pub space: Vec<(usize, u64)>,
    pub total: u64,
}

impl Picked {
    /// The first of `axes` runs fastest.
    pub fn new(axes: &[Axis], request: &mut Request) -> Result<Self> {
        let mut picked = Self { first: 0, space: Vec::new(), total: 1 };
        for axis in axes {
            let stride = picked.total;
            picked.total = stride
                .checked_mul(axis.size as u64)
                .filter(|&total| total < 1 << 56)
                .ok_or_else(|| Error::limit("the sizes pass the limit of 2^56 values"))?;
            match axis.extra {
                Some(extra) => picked.first += stride * request.pick(extra, axis.size)? as u64,
                None => picked.space.push((axis.size, stride)),
            }
        }
        Ok(picked)
    }
}

/// Where the voxels of one volume lie among the bytes of an array.
#[derive(Clone, Copy)]
pub(super) struct Volume {
    pub layout: Layout,
    pub start: u64,
    /// From one voxel to the next along x, y and z.
    pub strides: [u64; 3],
    pub array_bytes: u64,
}

impl Volume {
    /// The volume that the request picks. The first of `axes` runs fastest.
    pub fn new(axes: &[Axis], sample: SampleType, request: &mut Request) -> Result<Self> {
        let picked = Picked::new(axes, request)?;
        let layout = Layout::new(&Vec::from_iter(picked.space.iter().map(|axis| axis.0)), sample)?;
        let size = sample.size() as u64;
        let stride = |n: usize| picked.space.get(n).map_or(0, |axis| axis.1 * size);
        let volume = Self {
            layout,
            start: picked.first * size,
            strides: std::array::from_fn(stride),
            array_bytes: picked.total * size,
        };
        if volume.span() > LONGEST_SPAN {
            return Err(Error::limit("a slice with all its channels passes the limit of 1 GiB"));
        }
        Ok(volume)
    }

    /// The bytes from the first voxel of a slice to the end of its last.
    pub fn span(&self) -> u64 {
        let raster = self.layout.raster();
        let last = (raster.width as u64 - 1) * self.strides[0]
            + (raster.height as u64 - 1) * self.strides[1];
        last + self.layout.sample.size() as u64
    }

    /// Copies the voxels of a slice out of its [`span`](Self::span).
    pub fn gather(&self, span: &[u8], slice: &mut [u8]) {
        let size = self.layout.sample.size();
        let [across, down, _] = self.strides.map(|stride| stride as usize);
        for (y, row) in slice.chunks_exact_mut(self.layout.raster().width * size).enumerate() {
            copy_strided(&span[y * down..], across, size, row);
        }
    }
}

/// Fills `out` with numbers of `size` bytes, which start `stride` bytes apart in `bytes`.
pub(super) fn copy_strided(bytes: &[u8], stride: usize, size: usize, out: &mut [u8]) {
    fn copy<const N: usize>(bytes: &[u8], stride: usize, out: &mut [u8]) {
        for (number, from) in out.as_chunks_mut::<N>().0.iter_mut().zip(bytes.chunks(stride)) {
            number.copy_from_slice(&from[..N]);
        }
    }
    match size {
        1 => copy::<1>(bytes, stride, out),
        2 => copy::<2>(bytes, stride, out),
        4 => copy::<4>(bytes, stride, out),
        _ => copy::<8>(bytes, stride, out),
    }
}

/// Turns numbers of `size` bytes from one byte order to the other.
pub(super) fn swap_bytes(bytes: &mut [u8], size: usize) {
    fn swap<const N: usize>(bytes: &mut [u8]) {
        bytes.as_chunks_mut::<N>().0.iter_mut().for_each(|number| number.reverse());
    }
    match size {
        2 => swap::<2>(bytes),
        4 => swap::<4>(bytes),
        8 => swap::<8>(bytes),
        _ => {}
    }
}
