//! Reads the structured data sets of legacy VTK.

use super::attributes::Along;
use super::grid::{GHOSTS, Grid, hidden_warning};
use super::legacy_sections::{Reader, check_arrays};
use super::piece::Piece;
use crate::Result;
use crate::io::Contents;
use crate::io::mesh::elements::Elements;
use crate::io::mesh::transform::Transform;
use crate::io::text::{Tokens, lower};

pub(super) const KINDS: [&str; 3] = ["structured_points", "rectilinear_grid", "structured_grid"];

/// What a file says of its grid. The reader keeps the arrays.
pub(super) struct Sections {
    pub grid: Grid,
    pub frame: Transform,
    axes: [Option<Vec<f64>>; 3],
    points: Option<Vec<f64>>,
    /// Where the sizes are stated.
    place: usize,
}

impl Sections {
    pub fn read(reader: &mut Reader) -> Result<Self> {
        let mut grid = None;
        let mut spacing = [1.0; 3];
        let mut frame = Transform::IDENTITY;
        let mut axes = [None, None, None];
        let mut points = None;
        let mut place = reader.tokens.offset();
        while let Some(word) = reader.tokens.word() {
            let tokens = &mut reader.tokens;
            match lower(word).as_str() {
                "dimensions" => {
                    let mut size = || tokens.count("a number of points");
                    grid = Some(Grid { start: [0; 3], sizes: [size()?, size()?, size()?] });
                    place = tokens.offset();
                }
                "extent" => {
                    grid = Some(extent(tokens)?);
                    place = tokens.offset();
                }
                "origin" => frame.origin = vector(tokens)?,
                "spacing" | "aspect_ratio" => spacing = vector(tokens)?,
                "direction" => frame.axes = direction(tokens)?,
                "points" => points = Some(reader.coordinates(3)?),
                "x_coordinates" => axes[0] = Some(reader.coordinates(1)?),
                "y_coordinates" => axes[1] = Some(reader.coordinates(1)?),
                "z_coordinates" => axes[2] = Some(reader.coordinates(1)?),
                _ => reader.attribute(word)?,
            }
        }

        let tokens = &reader.tokens;
        let grid = grid.ok_or_else(|| tokens.cut("`DIMENSIONS`"))?;
        check_arrays(&reader.arrays, grid.points(), grid.cells(), tokens)?;
        Ok(Self { grid, frame: frame.scaled(spacing), axes, points, place })
    }
}

/// Reads what follows the `kind` of data set, which is in lower case. `limit` is the most cells.
pub(super) fn read(mut reader: Reader, kind: &str, limit: usize) -> Result<Contents> {
    let Sections { grid, frame, axes, points, place } = Sections::read(&mut reader)?;
    let tokens = &reader.tokens;
    let fault = |cause: String| tokens.error_at(place, cause);
    grid.check_size(0, points.is_some() || !reader.arrays.is_empty(), limit).map_err(fault)?;
    let coordinates = match (kind, points, axes) {
        ("structured_points", ..) => grid.uniform(&frame),
        ("rectilinear_grid", _, [Some(x), Some(y), Some(z)]) => grid.rectilinear(&[x, y, z]),
        ("structured_grid", Some(points), _) if points.len() / 3 == grid.points() => Ok(points),
        ("structured_grid", Some(points), _) => {
            let found = points.len() / 3;
            return Err(fault(format!(
                "the header promises {} points, but there are {found}",
                grid.points()
            )));
        }
        _ => return Err(tokens.cut("the coordinates")),
    };
    let coordinates = coordinates.map_err(|error| error.placed(&tokens.place(place)))?;

    let mut elements = Elements::default();
    let mut piece = Piece::new(&mut elements, &coordinates, 0);
    let ghosts = [Along::Points, Along::Cells].map(|along| {
        let found =
            reader.arrays.iter().find(|array| array.along == along && array.field.name() == GHOSTS);
        found.map(|array| &array.field)
    });
    let hidden = grid.add_to(&mut piece, ghosts).map_err(|cause| cause.placed(fault))?;
    for array in reader.arrays {
        reader.attributes.add(&piece, array.along, array.key.as_deref(), array.field)?;
    }
    let mut contents = reader.attributes.finish(elements, coordinates)?;
    contents.warnings.extend(hidden_warning(hidden));
    Ok(contents)
}

pub(super) fn vector(tokens: &mut Tokens) -> Result<[f64; 3]> {
    Ok([tokens.coordinate()?, tokens.coordinate()?, tokens.coordinate()?])
}

/// The columns of a matrix that is written by rows.
pub(super) fn direction(tokens: &mut Tokens) -> Result<[[f64; 3]; 3]> {
    let rows = [vector(tokens)?, vector(tokens)?, vector(tokens)?];
    Ok([0, 1, 2].map(|column| rows.map(|row| row[column])))
}

/// The first and the last index along each axis.
pub(super) fn extent(tokens: &mut Tokens) -> Result<Grid> {
    let mut grid = Grid { start: [0; 3], sizes: [0; 3] };
    for axis in 0..3 {
        grid.start[axis] = tokens.integer("an index of the extent")?;
        let span = tokens.integer("an index of the extent")?.saturating_sub(grid.start[axis]);
        grid.sizes[axis] = usize::try_from(span).map_or(0, |span| span + 1);
    }
    Ok(grid)
}
