//! One array of VTK's image data, with no points or cells made: `.vti`, and legacy structured points.

use super::array_source::Decoded;
use super::attributes::Along;
use super::grid::{GHOSTS, Grid};
use super::legacy_grid::Sections;
use super::{legacy, legacy_sections};
use crate::field::Field;
use crate::io::ReadOptions;
use crate::io::input::Input;
use crate::io::mesh::transform::Transform;
use crate::io::text::Tokens;
use crate::{Error, Result};

/// Values on a grid, of which x runs fastest.
pub(crate) struct ImageData {
    pub sizes: [usize; 3],
    /// The place of the first value, and the steps to the next along each axis.
    pub origin: [f64; 3],
    pub axes: [[f64; 3]; 3],
    /// Boxes of values, each with its first position and its sizes. They may overlap.
    pub pieces: Vec<([usize; 3], [usize; 3], Field)>,
    /// Whether the file marks some points or cells as hidden or as copies.
    pub has_ghosts: bool,
}

/// Given the names of the arrays and the place of the active scalars, chooses one.
pub(crate) type PickArray<'a> = &'a mut dyn FnMut(&[&str], Option<usize>) -> Result<usize>;

/// Whether a file with this start holds image data.
pub(crate) fn looks_like(head: &[u8]) -> bool {
    let holds = |text: &str| memchr::memmem::find(head, text.as_bytes()).is_some();
    legacy::header(&mut Tokens::new(head).free()).is_ok_and(|kind| kind == "structured_points")
        || holds("<VTKFile") && holds("<ImageData")
}

pub(crate) fn read(input: &Input, options: &ReadOptions, pick: PickArray) -> Result<ImageData> {
    if legacy::looks_like(&input.bytes) {
        return read_legacy(&input.bytes, pick);
    }
    #[cfg(feature = "vtk-xml")]
    return super::xml::with_document(input, options, |document, arrays| {
        xml::read(document, arrays, pick)
    });
    #[cfg(not(feature = "vtk-xml"))]
    {
        let _ = options;
        Err(Error::unsupported("VTI needs the feature `vtk-xml`"))
    }
}

fn no_array() -> Error {
    Error::invalid("the grid has no array of numbers on its points or cells")
}

/// The number of points or of cells along each axis.
fn sizes(grid: &Grid, along: Along) -> [usize; 3] {
    grid.sizes.map(|size| if along == Along::Cells && size > 1 { size - 1 } else { size })
}

impl ImageData {
    /// With no pieces yet. A value lies at its point, or in the middle of its cell.
    fn new(grid: &Grid, frame: &Transform, along: Along, has_ghosts: bool) -> Self {
        let sizes = sizes(grid, along);
        let first = |n: usize| grid.start[n] as f64 + (grid.sizes[n] - sizes[n]) as f64 / 2.0;
        let origin = frame.point(std::array::from_fn(first));
        Self { sizes, origin, axes: frame.axes, pieces: Vec::new(), has_ghosts }
    }
}

fn read_legacy(bytes: &[u8], pick: PickArray) -> Result<ImageData> {
    let mut tokens = Tokens::new(bytes).free();
    if legacy::header(&mut tokens)? != "structured_points" {
        return Err(tokens.error("only `STRUCTURED_POINTS` are an image"));
    }
    let mut reader = legacy_sections::Reader::new(tokens, Decoded);
    let Sections { grid, frame, .. } = Sections::read(&mut reader)?;
    let mut arrays = reader.arrays;
    let has_ghosts = arrays.extract_if(.., |array| array.field.name() == GHOSTS).count() > 0;
    if arrays.is_empty() {
        return Err(no_array());
    }
    let picked = pick(&Vec::from_iter(arrays.iter().map(|array| array.field.name())), None)?;
    let array = arrays.swap_remove(picked);
    let mut image = ImageData::new(&grid, &frame, array.along, has_ghosts);
    image.pieces.push(([0; 3], image.sizes, array.field));
    Ok(image)
}

#[cfg(feature = "vtk-xml")]
mod xml {
    use super::super::arrays::Arrays;
    use super::super::document::{Document, Tag};
    use super::super::legacy_grid::extent;
    use super::super::xml_piece::Reader;
    use super::{Along, GHOSTS, ImageData, PickArray, no_array, sizes};
    use crate::Result;
    use crate::io::text::quoted;

    pub(super) fn read(document: &Document, arrays: &Arrays, pick: PickArray) -> Result<ImageData> {
        let readers =
            document.pieces.iter().map(|(tag, members)| Reader { document, arrays, tag, members });
        let readers = Vec::from_iter(readers);
        let Some(first) = readers.first().filter(|_| document.root.has("type", "ImageData")) else {
            return Err(
                document.error(document.root.offset, "an image is `ImageData` with a `Piece`")
            );
        };
        let name = |array: &'_ Tag| array.get("Name").unwrap_or_default().to_owned();
        let is_listed = |tag: &&Tag| {
            tag.name == "dataarray" && matches!(&*tag.parent, "pointdata" | "celldata")
        };
        let mut listed = Vec::from_iter(first.members.iter().filter(is_listed));
        let has_ghosts = listed.extract_if(.., |array| name(array) == GHOSTS).count() > 0;
        if listed.is_empty() {
            return Err(no_array());
        }
        let active = first.members.iter().find_map(|list| {
            let scalars = list.get("Scalars")?;
            listed.iter().position(|array| array.parent == list.name && name(array) == scalars)
        });
        let names =
            Vec::from_iter(listed.iter().map(|array| array.get("Name").unwrap_or_default()));
        let picked = pick(&names, active)?;
        let on_cells = listed[picked].parent == "celldata";
        let along = if on_cells { Along::Cells } else { Along::Points };

        let whole = first.numbers(&document.data_set, "WholeExtent", extent)?;
        let whole = whole
            .ok_or_else(|| document.error(document.data_set.offset, "`WholeExtent` is missing"))?;
        let mut image = ImageData::new(&whole, &first.frame()?, along, has_ghosts);
        for reader in &readers {
            let fault = |cause: String| document.error(reader.tag.offset, cause);
            let grid = reader.numbers(reader.tag, "Extent", extent)?.unwrap_or(whole);
            if grid.points() == 0 {
                continue;
            }
            let own = sizes(&grid, along);
            let start = |n: usize| {
                let start = usize::try_from(grid.start[n].checked_sub(whole.start[n])?).ok()?;
                (start.checked_add(own[n])? <= image.sizes[n]).then_some(start)
            };
            let [Some(x), Some(y), Some(z)] = [0, 1, 2].map(start) else {
                return Err(fault("the piece lies outside `WholeExtent`".into()));
            };
            let missing = || {
                fault(format!("the piece has no numbers for {}", quoted(names[picked].as_bytes())))
            };
            let field = reader.array(&grid, on_cells, names[picked])?.ok_or_else(missing)?;
            image.pieces.push(([x, y, z], own, field));
        }
        Ok(image)
    }
}
