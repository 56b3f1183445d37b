//! The selected voxels of an image file, and the work on them that needs no complex.

use std::path::{Path, PathBuf};

use super::outcome::Remarks;
use super::request::Files;
use crate::image::{self, Image, Selection, Summary};
use crate::io::image::open;
use crate::io::input::shown;
use crate::report::words::figure;
use crate::{Backend, Cells, Error, Points, Report, ReportOptions, Result, Stage};

/// An image whose header has been read, and the voxels of it that are solid.
pub(crate) struct SelectedVoxels {
    pub image: Image<'static>,
    pub selection: Selection,
    pub smooth: Option<usize>,
    name: PathBuf,
}

impl<B: Backend> Files<B> {
    /// The selected voxels, if the input is one image on which nothing needs a complex first.
    pub(crate) fn voxels(&self) -> Result<Option<SelectedVoxels>> {
        let plain = self.weld.is_none()
            && self.regions.is_empty()
            && self.cliques.is_none()
            && !self.is_directed();
        match &self.paths[..] {
            [path] if plain && self.is_image(path) => self.open_image(path).map(Some),
            _ => Ok(None),
        }
    }

    pub(crate) fn open_image(&self, path: &Path) -> Result<SelectedVoxels> {
        Stage::Read.enter();
        let mut options = self.image.clone().unwrap_or_default();
        options.limits = self.read.clone();
        let image = open(path, &options)?;
        let name = shown(path).to_owned();
        let selection = match &self.selection {
            Some(selection) => selection.clone(),
            None => evident_selection(&image).map_err(|error| error.in_file(&name))?,
        };
        Ok(SelectedVoxels { image, selection, smooth: self.smooth, name })
    }
}

/// The higher value of a mask. Any other image needs to be told.
fn evident_selection(image: &Image) -> Result<Selection> {
    let values = image.values()?;
    if values.binary {
        return Ok(Selection::at_least(values.threshold));
    }
    Err(Error::invalid(format!(
        "the values run from {} to {}, so say which voxels are solid: try --threshold {}, or use --range or --label",
        figure(values.min),
        figure(values.max),
        values.threshold
    )))
}

impl SelectedVoxels {
    /// Does `work` in `stage`, but for its reading. An error names the file.
    pub fn in_stage<T>(&self, stage: Stage, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.image.in_stage(stage, work).map_err(|error| error.in_file(&self.name))
    }

    /// Passes on the warnings of the reader, and adds one if the result is `empty`.
    pub fn warn_if_empty(&self, empty: bool, remarks: &mut Remarks) {
        self.image.warnings().iter().for_each(|text| remarks.warn_about(&self.name, text));
        if empty {
            remarks.warn_about(&self.name, "no voxel is selected, so the result is empty");
        }
    }

    pub fn refuse_smoothing(&self) -> Result<()> {
        let cause =
            "--smooth moves the surface alone; use it with `boundary` or `view`, on one image";
        if self.smooth.is_some() { Err(Error::invalid(cause)) } else { Ok(()) }
    }

    /// The voxels as cells.
    pub fn cells(&self, remarks: &mut Remarks) -> Result<(Points, Cells)> {
        self.refuse_smoothing()?;
        let (points, cells) = self.in_stage(Stage::Build, || self.image.cells(&self.selection))?;
        self.warn_if_empty(cells.is_empty(), remarks);
        Ok((points, cells))
    }

    /// The outward boundary, smoothed if that was asked for.
    pub fn surface<B: Backend>(&self, remarks: &mut Remarks) -> Result<(Points, Cells)> {
        let (points, cells) =
            self.in_stage(Stage::Surface, || self.image.boundary(&self.selection))?;
        self.warn_if_empty(cells.is_empty(), remarks);
        let points = image::smooth_in(&points, &cells, self.smooth.unwrap_or(0), B::default())?;
        Ok((points, cells))
    }

    /// The report, from the summary that `summarise` gives.
    pub fn report(
        &self,
        summarise: impl FnOnce(&Image, &Selection) -> Result<Summary>,
        options: &ReportOptions,
        remarks: &mut Remarks,
    ) -> Result<Report> {
        self.refuse_smoothing()?;
        let summary = self.in_stage(Stage::Build, || summarise(&self.image, &self.selection))?;
        self.warn_if_empty(summary.voxels == 0, remarks);
        Ok(Report::of_voxels(&self.image, &summary, options))
    }
}
