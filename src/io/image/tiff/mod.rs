//! TIFF stacks: one page to a slice, in one file or in several.
//!
//! A voxel's value is the stored number under ImageJ's calibration. Palettes and inverted grey scales
//! only say how to show it. ImageJ, OME and tifffile each describe in the first page what the others are,
//! and so do some microscopes.

mod calibration;
mod imagej;
mod microscopes;
mod ome;
mod pages;
mod shaped;
mod stack;

use self::calibration::Calibration;
use self::imagej::ImageJ;
use self::ome::Ome;
use self::pages::TiffFile;
use self::stack::Stack;
use super::Opened;
use super::array::{Array, Encoding, Part};
use super::axes::{Axis, Picked, Volume};
use super::request::Request;
use super::store::Store;
use crate::image::Frame;
use crate::io::text::quoted;
use crate::progress::Progress;
use crate::{Error, Result};

/// The wanted volume of one file.
struct Described {
    voxels: Voxels,
    frame: Frame,
    calibration: Option<Calibration>,
}

enum Voxels {
    Pages(Stack),
    /// In a very large file, ImageJ and tifffile give the first slice a page, and the others follow it.
    Following(Opened),
}

/// Whether the file is part of an OME image that lies in several files, which it then names.
pub(super) fn names_other_files(file: &Store) -> bool {
    let description = TiffFile::open(file).and_then(|mut file| file.description(0));
    description.is_ok_and(|text| {
        Ome::parse(&text).is_ok_and(|ome| ome.is_some_and(|ome| ome.names_other_files()))
    })
}

/// Opens one file, or those of a stack, which are in order.
pub(super) fn open(mut files: Vec<Store>, request: &mut Request) -> Result<Opened> {
    let answered = request.answered;
    let read = |file: &Store, request: &mut Request| {
        request.answered = answered;
        describe(file, request).map_err(|error| error.in_file(&file.name))
    };
    let mut first = read(&files[0], request)?;
    if files.len() > 1 && !matches!(&first.voxels, Voxels::Pages(stack) if stack.len() == 1) {
        // Each file is a volume of its own.
        let name =
            |file: &Store| quoted(file.name.file_name().unwrap_or_default().as_encoded_bytes());
        request.answered = answered;
        let picked = request.pick_series(files.iter().map(name))?;
        return open(vec![files.swap_remove(picked)], request);
    }
    let progress = Progress::current();
    for (n, file) in files.iter().enumerate().skip(1) {
        progress.report("finding the slices", n, files.len())?;
        let next = read(file, request)?;
        let added = match (&mut first.voxels, next.voxels) {
            _ if next.calibration != first.calibration => {
                Err(Error::invalid("this slice has another calibration than the first"))
            }
            (Voxels::Pages(stack), Voxels::Pages(slice)) if slice.len() == 1 => stack.append(slice),
            _ => Err(Error::invalid("this file has several slices, but the first has one")),
        };
        added.map_err(|error| error.in_file(&file.name))?;
    }
    let [x, _, z] = first.frame.axes();
    if files.len() > 1 && x[0] != 1.0 && z[2] == 1.0 {
        request.warn_of_spacing("the files give no distance between slices, so it is taken as 1");
    }
    let opened = match first.voxels {
        Voxels::Pages(stack) => stack.open()?,
        Voxels::Following(opened) => opened,
    };
    let opened = Opened { frame: first.frame, ..opened };
    match first.calibration {
        Some(calibration) => calibration.apply(opened),
        None => Ok(opened),
    }
}

fn describe(store: &Store, request: &mut Request) -> Result<Described> {
    let mut file = TiffFile::open(store)?;
    let slices = file.slices();
    let &first = slices
        .first()
        .ok_or_else(|| Error::invalid("there are only previews, and no page of full size"))?;
    let description = file.description(0)?;
    if let Some(ome) = Ome::parse(&description)? {
        let (stack, frame) = ome.stack(file, request)?;
        return Ok(Described { voxels: Voxels::Pages(stack), frame, calibration: None });
    }
    if let Some(imagej) = ImageJ::parse(&description) {
        let frame = imagej.frame(file.pixel_size(first), request);
        let calibration = imagej.calibration(file.page(first)?)?;
        let voxels = pick(&file, &slices, &imagej.axes(slices.len())?, request)?;
        return Ok(Described { voxels, frame, calibration });
    }
    if let Some(recording) = microscopes::recording(&mut file, &description, slices.len(), request)?
    {
        let voxels = pick(&file, &slices, &recording.axes, request)?;
        return Ok(Described { voxels, frame: recording.frame, calibration: None });
    }
    // Other programs state a resolution for printing, and none across the slices, so it is ignored.
    let (pages, axes) = shaped::series(&mut file, &slices, request)?;
    let voxels = pick(&file, pages, &axes, request)?;
    Ok(Described { voxels, frame: Frame::default(), calibration: None })
}

/// The wanted slices among `pages`, which run along `axes`, fastest first. At most one of those is of space.
fn pick(file: &TiffFile, pages: &[usize], axes: &[Axis], request: &mut Request) -> Result<Voxels> {
    let announced = axes.iter().fold(1, |count: usize, axis| count.saturating_mul(axis.size));
    let page = file.page(pages[0])?;
    if announced == pages.len() {
        let picked = Picked::new(axes, request)?;
        let (depth, stride) = picked.space.first().copied().unwrap_or((1, 0));
        let mut stack = Stack::new(page, page.sample(request)?);
        stack.add(file, (0..depth as u64).map(|z| pages[(picked.first + z * stride) as usize]))?;
        return Ok(Voxels::Pages(stack));
    }
    let start = file.plain_start(pages[0]);
    let Some(start) =
        start.filter(|_| pages.len() == 1 && page.bits >= 8 && page.samples.count == 1)
    else {
        let cause = format!(
            "it announces {announced} slices, but the file has {}; it may be cut",
            pages.len()
        );
        return Err(Error::parse("the description", cause));
    };
    let axes = [&[Axis::space(page.width), Axis::space(page.height)], axes].concat();
    let volume = Volume::new(&axes, page.sample_type, request)?;
    let parts = vec![Part::at(file.store.clone(), start)];
    let array = Array::new(parts, Encoding::Raw, volume, file.is_big_endian(), false)?;
    Ok(Voxels::Following(Opened::new(volume.layout, array)))
}
