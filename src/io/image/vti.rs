//! VTK's image data, which is held in memory whole. Each of its arrays is a series.

use std::ops::Range;

use super::Opened;
use super::axes::copy_strided;
use super::request::{Extra, Request};
use super::store::Store;
use crate::image::{Frame, Layout, SampleType, Source};
use crate::io::input::Input;
use crate::io::mesh::vtk::image_data::{self, ImageData};
use crate::io::text::quoted;
use crate::primitives::arrays;
use crate::{Error, Result};

struct InMemory {
    voxels: Vec<u8>,
    slice_bytes: usize,
}

impl Source for InMemory {
    fn read(&mut self, slices: Range<usize>) -> Result<&[u8]> {
        Ok(&self.voxels[slices.start * self.slice_bytes..slices.end * self.slice_bytes])
    }
}

pub(super) fn open(store: &Store, request: &mut Request) -> Result<Opened> {
    let limits = &request.options.limits;
    let mut bytes = arrays::with_capacity(store.size as usize)?;
    std::io::Read::read_to_end(&mut store.handle()?, &mut bytes)?;
    let mut input = Input::new(&store.name, bytes, limits)?;
    input.decode()?;
    let image =
        image_data::read(&input, limits, &mut |names, active| pick_array(names, active, request))?;
    drop(input);
    if image.has_ghosts {
        request.warn("the file's marks of hidden points or cells were ignored");
    }
    let Some((.., first)) = image.pieces.first() else {
        return Err(Error::invalid("the grid holds no voxel"));
    };
    let channel = request.pick(Extra::Channel, first.components())?;
    let [width, height, depth] = image.sizes;
    let sample: SampleType = first.values().type_name().parse()?;
    let layout = Layout::of_slices(width, height, depth, sample)?;
    let source =
        InMemory { voxels: assemble(&image, &layout, channel)?, slice_bytes: layout.slice_bytes() };
    Ok(Opened { frame: Frame::new(image.origin, image.axes), ..Opened::new(layout, source) })
}

/// The active scalars are what a viewer shows first.
fn pick_array(names: &[&str], active: Option<usize>, request: &mut Request) -> Result<usize> {
    let shown = |name: &&str| quoted(name.as_bytes());
    match active {
        Some(active) if names.len() > 1 && !request.wants(Extra::Series) => {
            request.warn(format!(
                "read the active scalars {}, array {} of {}; --series N picks another",
                shown(&names[active]),
                active + 1,
                names.len()
            ));
            Ok(active)
        }
        _ => request.pick_series(names.iter().map(shown)),
    }
}

/// One channel of all pieces, which must fill the grid.
fn assemble(image: &ImageData, layout: &Layout, channel: usize) -> Result<Vec<u8>> {
    let gap = || Error::invalid("the pieces do not fill `WholeExtent`");
    let [width, height, depth] = image.sizes;
    let size = layout.sample.size();
    let first = &image.pieces[0].2;
    if image.pieces.iter().map(|piece| piece.2.len()).sum::<usize>() < width * height * depth {
        return Err(gap());
    }
    let mut voxels = arrays::zeroed(width * height * depth * size)?;
    let mut is_filled = arrays::filled(false, width * height * depth)?;
    for ([x, y, z], [across, down, _], field) in &image.pieces {
        if field.components() != first.components()
            || field.values().type_name() != first.values().type_name()
        {
            return Err(Error::invalid("the pieces differ in the type of their values"));
        }
        let stride = size * field.components();
        for (n, row) in field.values().bytes().chunks(across * stride).enumerate() {
            let start = x + width * (y + n % down + height * (z + n / down));
            copy_strided(
                &row[channel * size..],
                stride,
                size,
                &mut voxels[start * size..][..across * size],
            );
            is_filled[start..][..*across].fill(true);
        }
    }
    if is_filled.contains(&false) { Err(gap()) } else { Ok(voxels) }
}
