//! The facets that lie in exactly one top cell, written facing outward.

use std::path::Path;

use super::outcome::{Outcome, Remarks};
use super::request::Files;
use crate::io::{self, Encoding, Format, WriteOptions, Written};
use crate::{Backend, Result, Stage};

/// What [`Files::write_boundary`] wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BoundaryFile {
    /// The dimension of the facets.
    pub dimension: usize,
    /// How many there are.
    pub facets: usize,
    /// How the file differs from them.
    pub written: Written,
}

impl<B: Backend> Files<B> {
    /// Writes the [boundary](crate::io::Model::boundary) with its labels and fields, and warns if it has
    /// no outward orientation. That of one image goes to its file with no complex built.
    pub fn write_boundary(
        &self,
        output: impl AsRef<Path>,
        options: &WriteOptions,
    ) -> Result<Outcome<BoundaryFile>> {
        let format = self.check_output(&output, options)?;
        let mut remarks = self.remarks();
        if let Some(voxels) = self.voxels()? {
            let is_binary_ply = format == Format::Ply && options.encoding != Some(Encoding::Text);
            let keeps_squares = voxels.smooth.is_none() && options.triangulate != Some(true);
            if is_binary_ply && voxels.image.dimension() == 3 && keeps_squares {
                let surface =
                    voxels.in_stage(Stage::Surface, || voxels.image.surface(&voxels.selection))?;
                let facets = surface.squares();
                voxels.warn_if_empty(facets == 0, &mut remarks);
                Stage::Write.enter();
                let written = io::write_surface(output.as_ref(), &surface)?;
                return Ok(remarks.with(BoundaryFile { dimension: 2, facets, written }));
            }
            let (points, facets) = voxels.surface::<B>(&mut remarks)?;
            Stage::Write.enter();
            let options = voxel_surface_options(format, options);
            let written = io::write_cells(output.as_ref(), &points, &facets, &options)?;
            let dimension = voxels.image.dimension() - 1;
            return Ok(remarks.with(BoundaryFile { dimension, facets: facets.len(), written }));
        }

        let model = self.model(&mut remarks)?;
        let complex = model.complex();
        Stage::Check.enter();
        complex.validate()?;
        Stage::Surface.enter();
        let boundary = complex.boundary_complex()?;
        // A solid in its own space always has an outside.
        let fills_space =
            complex.points().is_some_and(|points| points.dimension() == complex.dimension());
        let evident = fills_space || boundary.complex.count(0) == 0;
        let orientable = if evident { Some(true) } else { complex.is_orientable()? };
        remarks.warn_of_orientation(boundary.coherent, orientable);

        let dimension = complex.dimension().saturating_sub(1);
        let facets = boundary.complex.count(dimension);
        let labelled = model.on_boundary(boundary)?;
        Stage::Write.enter();
        let written = io::write_with(output, labelled, options)?;
        Ok(remarks.with(BoundaryFile { dimension, facets, written }))
    }
}

impl Remarks {
    /// Tells if a boundary is not `coherent`, or has no outside since the whole is not `orientable`.
    pub fn warn_of_orientation(&mut self, coherent: bool, orientable: Option<bool>) {
        self.warn(match orientable {
            _ if !coherent => "the boundary cannot be oriented coherently",
            Some(false) => {
                "the complex is not orientable, so its boundary has no outward orientation"
            }
            None => {
                "some facets lie in more than two cells, so the boundary has no outward orientation"
            }
            Some(true) => return,
        });
    }
}

/// Voxels are far coarser than single precision, and STL as text would be five times the size.
pub(crate) fn voxel_surface_options(format: Format, options: &WriteOptions) -> WriteOptions {
    match (format, options.encoding) {
        (Format::Stl, None) => options.clone().encoding(Encoding::Binary),
        _ => options.clone(),
    }
}
