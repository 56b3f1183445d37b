//! The page of a model or of some files.

use super::builder::Page;
use super::drawn::check_size;
use crate::files::{Files, Outcome, Remarks, SelectedVoxels};
use crate::io::{Model, Region};
use crate::{Backend, CellSet, Complex, Field, Fields, Report, ReportOptions, Result, Stage};

/// The most voxels that are drawn as solids. Of more, the surface is found without building them.
const MOST_VOXELS: u64 = 100_000;
/// The most regions of lower cells that become layers. More become one way to colour.
const MOST_REGION_LAYERS: usize = 200;
/// The most values of fields that a page holds unasked.
const MOST_FIELD_VALUES: usize = 1_000_000;

impl<B: Backend> Files<B> {
    /// The page that `topoblas view --no-homology` writes, with the names of the files as its title.
    /// Of one image with over 100,000 selected voxels, or a smoothed one, it shows the boundary.
    pub fn page(&self) -> Result<Outcome<Page<B>>> {
        self.page_coloured(None)
    }

    /// [`page`](Self::page), coloured by the field with this name, as for [`Model::field`].
    pub fn page_of_field(&self, name: &str) -> Result<Outcome<Page<B>>> {
        self.page_coloured(Some(name))
    }

    fn page_coloured(&self, field: Option<&str>) -> Result<Outcome<Page<B>>> {
        let mut remarks = self.remarks();
        let page = match self.voxels()? {
            Some(_) if let Some(name) = field => return Err(Fields::new().unknown(name)),
            Some(voxels) => Page::of_voxels(&voxels, &mut remarks)?,
            None => {
                let model = self.model(&mut remarks)?;
                let field = field.map(|name| model.field(name)).transpose()?;
                Page::of_model_and_field(&model, field.as_ref())?
            }
        };
        Ok(remarks.with(page.title(self.title())))
    }

    /// The names of the files, as the title of their page.
    pub(crate) fn title(&self) -> String {
        let names = self.paths.iter().map(|path| match path.file_name() {
            _ if path == "-" => "Standard input".into(),
            name => name.unwrap_or(path.as_os_str()).to_string_lossy(),
        });
        Vec::from_iter(names).join(", ")
    }
}

impl<B: Backend> Page<B> {
    /// [`Page::new`], with the regions of the model as colours and layers, and its fields as colours,
    /// as long as those have no more than a million values together.
    pub fn of_model(model: &Model<B>) -> Result<Self> {
        Self::of_model_and_field(model, None)
    }

    fn of_model_and_field(model: &Model<B>, chosen: Option<&Field>) -> Result<Self> {
        let mut page = Self::new(model.complex())?;
        if let Some(field) = chosen {
            page = page.field(field)?;
        }
        let is_chosen = |field: &Field| {
            chosen.is_some_and(|chosen| {
                chosen.name() == field.name() && chosen.site() == field.site()
            })
        };
        let mut room = MOST_FIELD_VALUES;
        let mut unshown = Vec::new();
        for field in model.fields().iter().filter(|field| !is_chosen(field)) {
            match room.checked_sub(field.len()) {
                Some(left) => {
                    room = left;
                    page = page.optional_field(field)?;
                }
                None => unshown.push(field.description()),
            }
        }
        if !unshown.is_empty() {
            page = page.note(format!(
                "These fields are left out for their size; --field shows one: {}.",
                unshown.join(", ")
            ));
        }
        let regions = Vec::from_iter(model.regions().iter());
        // Meshers number the regions of each dimension apart.
        for array in regions.chunk_by(|a, b| a.array == b.array && a.dimension == b.dimension) {
            page = page.region_array(array, model.complex().dimension())?;
        }
        Ok(page)
    }

    /// Adds the regions of one array and one dimension.
    fn region_array(self, regions: &[Region], top: usize) -> Result<Self> {
        let Region { array, dimension, .. } = &regions[0];
        let mut sets = regions.iter().map(|region| {
            let name = region.name.clone().unwrap_or_else(|| format!("{array} {}", region.id));
            (name, CellSet::new(region.dimension, region.cells.iter().copied()))
        });
        let lower = ["vertices", "edges", "faces"].get(*dimension).filter(|_| *dimension < top);
        match lower {
            // They lie in the top cells, so they are marked on those.
            Some(kind) if regions.len() <= MOST_REGION_LAYERS => {
                let group = format!("{array}: {kind}");
                sets.try_fold(self, |page, (name, cells)| page.optional_cells(&group, name, &cells))
            }
            Some(kind) => self.regions(format!("By {array} of {kind}"), sets),
            None => self.regions(format!("By {array}"), sets),
        }
    }

    fn of_voxels(voxels: &SelectedVoxels, remarks: &mut Remarks) -> Result<Self> {
        let image = &voxels.image;
        let summary = voxels.in_stage(Stage::Build, || image.summary(&voxels.selection))?;
        let report = Report::of_voxels(image, &summary, &ReportOptions::new().homology(false));
        let facets = summary.boundary_facets as usize;
        match image.dimension() {
            2 => check_size(0, facets, 0)?,
            _ => check_size(0, 0, 2 * facets)?,
        }
        let whole = summary.voxels <= MOST_VOXELS && voxels.smooth.is_none();
        let (points, cells) =
            if whole { voxels.cells(remarks)? } else { voxels.surface::<B>(remarks)? };
        Stage::Build.enter();
        let mut page = Self::new(&Complex::from_cells_in(points, &cells, B::default())?)?;
        for line in report.measure_lines() {
            page = page.row(line.label, line.text);
        }
        if whole {
            return Ok(page);
        }
        let betti = Vec::from_iter(summary.betti.iter().map(u64::to_string)).join(", ");
        Ok(page.note(format!(
            "The page shows the boundary only, and reports on that. The voxels have the Betti numbers {betti}."
        )))
    }
}
