//! The values of an image as whole numbers in the same order, on a grid with a border.

use crate::persistence::PersistenceOptions;
use crate::persistence::options::sortable;
use crate::primitives::{TryCollect, TryGrow, arrays, sorting};
use crate::progress::Pacer;
use crate::{Error, Image, Result};

/// The level of the border, which never enters.
pub(super) const OUTSIDE: u32 = u32::MAX;
/// Whole numbers within this range are their own levels, with no sort.
const WIDEST_RANGE: f64 = (1 << 20) as f64;
/// A key has five bits for the face, and the others for the voxel and for its level.
const MOST_VOXELS: usize = 1 << 29;

pub(super) struct Levels {
    /// 2 or 3.
    pub dimension: usize,
    /// The sizes without the border, and the steps along each axis with it.
    pub shape: [usize; 3],
    pub strides: [usize; 3],
    pub of_voxel: Vec<u32>,
    /// The time of each level.
    pub times: Vec<f64>,
}

impl Levels {
    pub fn new(image: &Image<'_>, options: &PersistenceOptions) -> Result<Self> {
        let dimension = image.dimension();
        let shape: [usize; 3] = std::array::from_fn(|axis| *image.shape().get(axis).unwrap_or(&1));
        let count =
            image.shape().iter().fold(1_usize, |count, size| count.saturating_mul(size + 2));
        if count > MOST_VOXELS {
            return Err(Error::limit(format!(
                "with its border the image has {count} voxels, and persistence takes at most {MOST_VOXELS}; crop it or bin it"
            )));
        }
        let strides =
            [1, shape[0] + 2, if dimension == 3 { (shape[0] + 2) * (shape[1] + 2) } else { 0 }];
        let mut times = image.all_values()?;
        let mut pacer = Pacer::new("levels", 2 * times.len());
        for (k, time) in times.iter_mut().enumerate() {
            pacer.advance(1, 1)?;
            *time = options.checked_time(*time).map_err(|cause| {
                let index = [k % shape[0], k / shape[0] % shape[1], k / shape[0] / shape[1]];
                Error::invalid(format!(
                    "voxel {:?}, with the fastest axis first: {cause}",
                    &index[..dimension]
                ))
            })?;
        }
        let (flat, times) = ranked(times)?;
        let mut levels =
            Self { dimension, shape, strides, of_voxel: arrays::filled(OUTSIDE, count)?, times };
        for (row, own) in flat.chunks(shape[0]).enumerate() {
            pacer.advance(own.len(), own.len())?;
            let start = levels.row_start(row);
            levels.of_voxel[start..][..own.len()].copy_from_slice(own);
        }
        Ok(levels)
    }

    /// The number of rows along the first axis.
    pub fn rows(&self) -> usize {
        self.shape[1] * self.shape[2]
    }

    /// The first voxel of a row.
    pub fn row_start(&self, row: usize) -> usize {
        1 + (row % self.shape[1] + 1) * self.strides[1]
            + (row / self.shape[1] + 1) * self.strides[2]
    }

    /// The index of a voxel along each axis, without the border.
    pub fn index(&self, voxel: usize) -> [usize; 3] {
        let row = voxel / self.strides[1];
        let height = self.shape[1] + 2;
        [voxel % self.strides[1] - 1, row % height - 1, (row / height).saturating_sub(1)]
    }
}

/// The level of each time, and the time of each level.
fn ranked(times: Vec<f64>) -> Result<(Vec<u32>, Vec<f64>)> {
    let span = |[least, most]: [f64; 2], &time: &f64| {
        [if time < least { time } else { least }, if time > most { time } else { most }]
    };
    let [least, most] = times.iter().fold([f64::INFINITY, f64::NEG_INFINITY], span);
    if most - least < WIDEST_RANGE {
        let levels = arrays::tabulate(times.len(), |k| (times[k] - least) as u32)?;
        if levels.iter().zip(&times).all(|(&level, &time)| least + f64::from(level) == time) {
            let all = (0..=(most - least) as u32).map(|level| least + f64::from(level));
            return Ok((levels, all.try_vec()?));
        }
    }
    let mut order = arrays::tabulate(times.len(), |k| (sortable(times[k]), k as u32))?;
    sorting::sort_by(&mut order, |a, b| a.0.cmp(&b.0))?;
    let mut pacer = Pacer::new("levels", times.len());
    let mut levels = arrays::zeroed(times.len())?;
    let mut distinct = Vec::new();
    for run in order.chunk_by(|a, b| a.0 == b.0) {
        run.iter().for_each(|item| levels[item.1 as usize] = distinct.len() as u32);
        distinct.try_push(times[run[0].1 as usize])?;
        pacer.advance(run.len(), 16 * run.len())?;
    }
    Ok((levels, distinct))
}
