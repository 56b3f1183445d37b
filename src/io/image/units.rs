//! Units of length, so that all axes of an image are measured in one.

use super::request::Request;
use crate::io::text::quoted;

/// The spellings of each unit, and its length in picometres.
const UNITS: [(&[&str], f64); 11] = [
    (&["pm", "picometer", "picometre"], 1.0),
    (&["å", "a", "\\u00c5", "angstrom", "ångström"], 1e2),
    (&["nm", "nanometer", "nanometre"], 1e3),
    (&["µm", "μm", "um", "\\u00b5m", "micron", "micrometer", "micrometre"], 1e6),
    (&["mm", "millimeter", "millimetre"], 1e9),
    (&["cm", "centimeter", "centimetre"], 1e10),
    (&["in", "inch", "inche"], 2.54e10),
    (&["dm", "decimeter", "decimetre"], 1e11),
    (&["ft", "foot", "feet"], 3.048e11),
    (&["m", "meter", "metre"], 1e12),
    (&["km", "kilometer", "kilometre"], 1e15),
];

fn picometres(unit: &str) -> Option<f64> {
    let name = unit.trim().to_lowercase();
    // `ms` is no plural.
    let name = name.strip_suffix('s').filter(|name| name.len() > 3).unwrap_or(&name);
    UNITS.iter().find(|unit| unit.0.contains(&name)).map(|unit| unit.1)
}

/// What turns a length along each axis into the unit of the first. An empty name is that unit too.
pub(super) fn factors(units: [&str; 3], request: &mut Request) -> [f64; 3] {
    units.map(|unit| match (picometres(unit), picometres(units[0])) {
        (Some(own), Some(first)) => own / first,
        _ if unit == units[0] || unit.is_empty() => 1.0,
        _ => {
            let [first, own] = [units[0], unit].map(|name| quoted(name.as_bytes()));
            request.warn_of_spacing(&format!("the units {first} and {own} were taken as equal"));
            1.0
        }
    })
}
