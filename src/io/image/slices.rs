//! Images whose slices are decoded one by one, on all threads.

use std::ops::Range;

use super::axes::copy_strided;
use super::request::{Extra, Request};
use super::store::resize;
use crate::image::{Layout, Source};
use crate::primitives::parallel;
use crate::{Error, Result};

/// Slices that can be decoded in any order.
pub(super) trait DecodeSlice: Send + Sync {
    /// What a thread keeps from one slice to the next.
    type Scratch: Default + Send;

    /// Fills `voxels`, in the machine's byte order.
    fn decode(&self, slice: usize, scratch: &mut Self::Scratch, voxels: &mut [u8]) -> Result<()>;
}

pub(super) struct Slices<D: DecodeSlice> {
    decoder: D,
    slice_bytes: usize,
    scratch: Vec<D::Scratch>,
    buffer: Vec<u8>,
}

impl<D: DecodeSlice> Slices<D> {
    pub fn new(decoder: D, layout: &Layout) -> Self {
        Self { decoder, slice_bytes: layout.slice_bytes(), scratch: Vec::new(), buffer: Vec::new() }
    }
}

impl<D: DecodeSlice> Source for Slices<D> {
    fn read(&mut self, slices: Range<usize>) -> Result<&[u8]> {
        let Self { decoder, slice_bytes, scratch, buffer } = self;
        resize(buffer, slices.len() * *slice_bytes)?;
        scratch.resize_with(rayon::current_num_threads(), Default::default);
        let share = slices.len().div_ceil(scratch.len()).max(1);
        let shares = slices.step_by(share).zip(buffer.chunks_mut(share * *slice_bytes));
        parallel::try_map(shares.zip(scratch).collect(), |((first, bytes), scratch)| {
            (first..)
                .zip(bytes.chunks_mut(*slice_bytes))
                .try_for_each(|(slice, voxels)| decoder.decode(slice, scratch, voxels))
        })?;
        Ok(buffer)
    }
}

/// Which of the samples of a pixel is its value.
#[derive(Clone, Copy)]
pub(super) enum Sample {
    Picked(usize),
    /// All colours must be equal, as in a grey picture that was saved in colour.
    Grey {
        /// Whether `--channel` has picked something else already.
        flag_is_taken: bool,
    },
}

/// How the samples of a picture are stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Samples {
    pub count: usize,
    /// How many of them are not opacity.
    pub colours: usize,
    /// Whether each has a picture of its own, or they lie together pixel by pixel.
    pub planar: bool,
}

impl Sample {
    /// The choice among up to `count` samples of colour and opacity.
    pub fn of_colour(count: usize, request: &mut Request) -> Result<Self> {
        if request.wants(Extra::Channel) {
            return request.pick(Extra::Channel, count).map(Self::Picked);
        }
        Ok(Self::Grey { flag_is_taken: request.answered[Extra::Channel as usize] })
    }

    /// Copies this sample of each pixel, which has `size` bytes, from `stored` to `voxels`.
    pub fn extract(
        self,
        samples: Samples,
        size: usize,
        stored: &[u8],
        voxels: &mut [u8],
    ) -> Result<()> {
        let (channel_stride, stride) =
            if samples.planar { (voxels.len(), size) } else { (size, samples.count * size) };
        let flag_is_taken = match self {
            Self::Picked(channel) => {
                copy_strided(&stored[channel * channel_stride..], stride, size, voxels);
                return Ok(());
            }
            Self::Grey { flag_is_taken } => flag_is_taken,
        };
        copy_strided(stored, stride, size, voxels);
        let adds_nothing = |channel: usize| {
            let own = &stored[channel * channel_stride..];
            let mut pairs = own.chunks(stride).zip(voxels.chunks(size));
            let is_colour = channel < samples.colours;
            pairs.all(|(number, grey)| {
                number[..size] == *if is_colour { grey } else { &own[..size] }
            })
        };
        if (1..samples.count).all(adds_nothing) {
            return Ok(());
        }
        let count = samples.count;
        let advice = match flag_is_taken {
            true => "--channel picks among the files or pages, so save one of those alone".into(),
            false => format!("pick one with --channel N, from 1 to {count}"),
        };
        Err(Error::invalid(format!("the {count} channels of a pixel differ; {advice}")))
    }
}

/// Spreads numbers of 1, 2 or 4 bits, the first in the high bits and each row in whole bytes, to a byte each.
#[cfg(any(feature = "png", feature = "tiff"))]
pub(super) fn unpack_bits(packed: &[u8], bits: usize, width: usize, voxels: &mut [u8]) {
    for (row, packed) in voxels.chunks_mut(width).zip(packed.chunks((width * bits).div_ceil(8))) {
        for (x, voxel) in row.iter_mut().enumerate() {
            *voxel = packed[x * bits / 8] << (x * bits % 8) >> (8 - bits);
        }
    }
}
