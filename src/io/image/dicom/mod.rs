//! DICOM: series of slices, in files of one frame or of many.

mod codecs;
mod elements;
mod frames;
mod jpeg_ls;
mod pixels;
mod stacking;
mod storage;

use std::collections::BTreeMap;

use self::elements::{self as tags, Elements};
use self::frames::Slice;
use super::Opened;
use super::request::Request;
use super::slices::{DecodeSlice, Sample, Slices};
use super::store::Store;
use crate::image::{Layout, SampleType, Scale};
use crate::io::text::quoted;
use crate::primitives::parallel;
use crate::progress::Progress;
use crate::{Error, Result};

/// How many files are looked into between two reports of progress.
const FILES_PER_STEP: usize = 64;

struct Series {
    slices: Vec<Slice>,
    sample: Sample,
    /// `I32` or `U32` for the stored numbers, or `F64` for their values.
    sample_type: SampleType,
}

/// Opens the wanted series among some files, in any order.
pub(super) fn open(files: Vec<Store>, request: &mut Request) -> Result<Opened> {
    let files = pick_series(&files, request)?;
    let mut slices = Vec::new();
    for elements in &files {
        slices.extend(
            frames::of(elements, request).map_err(|error| error.in_file(&elements.file.name))?,
        );
    }
    let (slices, frame) = stacking::volume(slices, request)?;
    let first = &slices[0];
    let is_alike = |slice: &Slice| {
        slice.storage.is_signed == first.storage.is_signed
            && !slice.storage.is_real
            && slice.rescale.table.is_none()
            && slice.rescale.line == first.rescale.line
    };
    let [slope, intercept] = first.rescale.line;
    let scale = Scale::new(slope, intercept).filter(|_| slices.iter().all(is_alike));
    let sample_type = match scale {
        Some(_) if first.storage.is_signed => SampleType::I32,
        Some(_) => SampleType::U32,
        // Each slice has its own scaling, so the values are scaled as they are read.
        None => SampleType::F64,
    };
    let [width, height] = first.storage.size;
    let mut layout = Layout::of_slices(width, height, slices.len(), sample_type)?;
    layout.scale = scale.unwrap_or(Scale::NONE);
    let sample = Sample::of_colour(first.storage.samples.count, request)?;
    let source = Slices::new(Series { slices, sample, sample_type }, &layout);
    Ok(Opened { frame, ..Opened::new(layout, source) })
}

/// The files of the wanted series. They are numbered in the order of their Series Number.
fn pick_series(files: &[Store], request: &mut Request) -> Result<Vec<Elements>> {
    let progress = Progress::current();
    let mut series = BTreeMap::<_, Vec<Elements>>::new();
    let mut others = Vec::new();
    for (step, some) in files.chunks(FILES_PER_STEP).enumerate() {
        progress.report("finding the slices", step * FILES_PER_STEP, files.len())?;
        let read = |file: &Store| Elements::read(file).map_err(|error| error.in_file(&file.name));
        for elements in parallel::try_map(some.iter().collect(), read)? {
            if elements.pixels.is_none() {
                let is_cut = !elements.is_whole || elements.text(tags::ROWS).is_some();
                let cause = if is_cut {
                    "the file may be cut"
                } else {
                    "the file is not an image, or is cut"
                };
                let error = Error::invalid(format!("there is no pixel data; {cause}"));
                others.push(error.in_file(&elements.file.name));
                if is_cut {
                    return Err(others.swap_remove(others.len() - 1));
                }
                continue;
            }
            let name = elements.text(tags::SERIES).unwrap_or_default().to_owned();
            // A scanner may put its overview in the series that was planned on it.
            let is_overview = elements.mentions(tags::IMAGE_TYPE, "LOCALIZER");
            series.entry((name, is_overview)).or_default().push(elements);
        }
    }
    if series.is_empty() {
        return Err(others.swap_remove(0));
    }
    if let Some(name) = others.first().and_then(Error::path).and_then(|path| path.file_name()) {
        request.warn(format!(
            "left out {} of the files, such as {}, for they hold no image",
            others.len(),
            name.display()
        ));
    }
    let mut series = Vec::from_iter(series.into_values());
    series.sort_by_cached_key(|files| {
        files[0].real(tags::SERIES_NUMBER).ok().flatten().map(|n| n as i64)
    });
    let picked = request.pick_series(series.iter().map(|files| describe(files)))?;
    Ok(series.swap_remove(picked))
}

fn describe(files: &[Elements]) -> String {
    let words = [tags::MODALITY, tags::SERIES_DESCRIPTION]
        .map(|tag| files[0].text(tag).unwrap_or_default());
    let title = words.join(&b' ');
    let title = if title.trim_ascii().is_empty() {
        String::new()
    } else {
        quoted(title.trim_ascii()) + ", "
    };
    let name = files[0].file.name.file_name().unwrap_or_default().display();
    match files.len() {
        1 => format!("{title}the file {name}"),
        count => format!("{title}{count} files like {name}"),
    }
}

impl DecodeSlice for Series {
    type Scratch = ();

    fn decode(&self, slice: usize, (): &mut (), voxels: &mut [u8]) -> Result<()> {
        let slice = &self.slices[slice];
        let words = slice.pixels.words(&slice.file, &slice.storage, self.sample);
        let words = words.map_err(|error| error.in_file(&slice.file.name))?;
        if self.sample_type == SampleType::F64 {
            for (voxel, &word) in voxels.as_chunks_mut().0.iter_mut().zip(&words) {
                *voxel = slice.rescale.of(slice.storage.number(word)).to_ne_bytes();
            }
        } else {
            for (voxel, &word) in voxels.as_chunks_mut().0.iter_mut().zip(&words) {
                *voxel = (slice.storage.integer(word) as u32).to_ne_bytes();
            }
        }
        Ok(())
    }
}
