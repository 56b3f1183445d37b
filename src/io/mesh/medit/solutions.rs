//! The sections of values: for each vertex or element of one shape, a record with all its fields.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::field::Field;
use crate::io::Format;
use crate::io::format::extension;
use crate::io::mesh::components::commented_names;
use crate::io::mesh::legend::unescape;
use crate::io::text::{Scalar, Tokens};
use crate::primitives::TryCollect;

/// What the comment that names the fields of a section starts with.
pub(super) const NAMES: &str = "fields";

/// The components of a scalar, a vector, a symmetric matrix and a full one, whose types are 1 to 4.
pub(super) fn sizes(dimension: usize) -> [usize; 4] {
    [1, dimension, dimension * (dimension + 1) / 2, dimension * dimension]
}

/// The file of solutions beside a mesh, if there is one, and else the name that it would have.
pub(crate) fn companion(path: &Path) -> Option<PathBuf> {
    Format::of_path(path).filter(|&format| format == Format::Medit)?;
    let is_packed =
        path.extension().is_some_and(|last| !last.eq_ignore_ascii_case(extension(path)));
    let base = if is_packed { path.with_extension("") } else { path.to_owned() };
    let names = if extension(path) == "meshb" { ["solb", "sol"] } else { ["sol", "solb"] };
    let [usual, other] = names.map(|name| base.with_extension(name));
    Some(if !usual.is_file() && other.is_file() { other } else { usual })
}

/// Reads what follows the keyword of a section.
pub(super) fn read(
    tokens: &mut Tokens,
    integer: Scalar,
    real: Scalar,
    dimension: usize,
) -> Result<Vec<Field>> {
    let before = &tokens.text()[..tokens.offset()];
    let count = tokens.natural(integer, "the number of solutions")?;
    let types = tokens.natural(Scalar::I32, "the number of fields")?;
    tokens.check_room(types, 2, "fields")?;
    let mut components = Vec::new();
    for _ in 0..types {
        let kind = tokens.natural(Scalar::I32, "the type of a field")?;
        let size = sizes(dimension).get(kind.wrapping_sub(1)).copied();
        components.push(size.ok_or_else(|| tokens.error("the type of a field must be 1 to 4"))?);
    }
    let stride: usize = components.iter().sum();
    let real = if tokens.binary.is_some() { real } else { Scalar::F64 };
    let values = tokens.typed_values(real, count.saturating_mul(stride))?;

    let mut lines = before.rsplit(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty());
    let line_above = lines.nth(1).unwrap_or_default();
    let names = commented_names(line_above, NAMES, types);
    let mut start = 0;
    let field = |(k, &size): (usize, &usize)| {
        let name = match (&names, k) {
            (Some(names), _) => unescape(&names[k]),
            (None, 0) => "solution".to_owned(),
            (None, _) => format!("solution{}", k + 1),
        };
        let own =
            (0..count).flat_map(|i| (start..start + size).map(move |k| (i * stride + k) as u32));
        let own = own.try_vec()?;
        start += size;
        Field::new(name, 0, size, values.pick(1, &own)?)
    };
    components.iter().enumerate().map(field).collect()
}
