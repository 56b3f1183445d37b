//! The layers that show where the answers of a report come from.

use super::layer::{CellValues, Colouring, Layer, NAMED_CLASSES, Scale};
use crate::report::words::grouped;
use crate::report::{Checks, Evidence};
use crate::{Backend, Complex, Error, ErrorKind, Homology, HomologyOptions, Result};

/// The most generators of one dimension that become layers.
const GENERATORS: usize = 1000;
/// More loops than this would hide each other, so they start switched off.
const LOOPS_AT_FIRST: usize = 16;

/// A layer for each kind of cell that the checks of a complex of dimension `top` found.
pub(super) fn defect_layers(top: usize, checks: &Checks, evidence: &Evidence) -> Vec<Layer> {
    let boundary = CellValues::of_cells(top.saturating_sub(1), evidence.boundary.clone());
    let mut ring = evidence.one_sided_ring.clone();
    ring.sort_unstable();
    ring.dedup();
    let findings = [
        ("Invalid cells", true, CellValues::of_set(&checks.invalid_cells)),
        // The boundary of a solid is all that one sees of it.
        ("Boundary", top < 3, vec![boundary]),
        // A graph branches as a rule.
        ("Non-manifold", top > 1, CellValues::of_set(&evidence.nonmanifold)),
        ("One-sided ring", false, vec![CellValues::of_cells(top, ring)]),
    ];
    findings
        .into_iter()
        .filter(|(_, _, parts)| parts.iter().any(|part| !part.cells.is_empty()))
        .map(|(name, on, parts)| Layer::new("Findings", name, on, parts))
        .collect()
}

/// A colour for each of `count` components, from the component of each vertex.
pub(super) fn component_colouring<B: Backend>(
    complex: &Complex<B>,
    count: usize,
    mut labels: Vec<usize>,
) -> Result<Colouring> {
    // A cell is in the component of any of its facets. The page colours a cell that lies in
    // another by that one, so only those that lie in none are listed.
    let mut parts = Vec::new();
    let facets = complex.facet_rows()?;
    for p in 0..facets.len() {
        let mut covered = vec![false; labels.len()];
        let mut above = Vec::new();
        if let Some(rows) = facets.get(p + 1) {
            rows.indices.iter().for_each(|&facet| covered[facet] = true);
            let label = |cell| rows.row(cell).first().map_or(0, |&facet| labels[facet]);
            above.extend((0..rows.len()).map(label));
        }
        let free = (0..labels.len()).filter(|&cell| !covered[cell]);
        parts.push(CellValues::of_terms(p, free.map(|cell| (cell, labels[cell] as f64)).collect()));
        labels = above;
    }
    let classes = (0..count.min(NAMED_CLASSES)).map(|n| format!("Component {n}")).collect();
    Ok(Colouring {
        name: "Components".into(),
        classes,
        count,
        scale: Scale::Classes,
        dimension: None,
        parts,
    })
}

/// Whether an error is about the complex, so that a page can state it and do without the answer.
pub(super) fn can_be_stated(error: &Error) -> bool {
    !matches!(error.kind(), ErrorKind::Cancelled | ErrorKind::OutOfMemory | ErrorKind::Internal)
}

/// The groups. If there is a picture, each generator is added as a layer, or else a note says why not.
pub(super) fn homology_layers<B: Backend>(
    complex: &Complex<B>,
    layers: &mut Vec<Layer>,
    notes: &mut Vec<String>,
) -> Result<Homology> {
    if complex.points().is_none() {
        return complex.homology();
    }
    let basis = complex.homology_basis(&HomologyOptions::new())?;
    // Loops are what people look for, so they come first.
    for p in (1..=complex.dimension()).chain([0]) {
        let group = format!("Generators of {}", group_name(p));
        let generators = match basis.generators(p) {
            Ok(generators) => generators,
            Err(reason) if can_be_stated(&reason) => {
                notes.push(format!("{group} are left out: {reason}."));
                continue;
            }
            Err(error) => return Err(error),
        };
        if generators.len() > GENERATORS {
            notes.push(format!(
                "{group}: the first {} of {} are listed; `topoblas homology` writes all.",
                grouped(GENERATORS),
                grouped(generators.len())
            ));
        }
        let kind = ["Piece", "Loop", "Shell"].get(p).unwrap_or(&"Cycle");
        let on = p == 1 && generators.len() <= LOOPS_AT_FIRST;
        for (n, generator) in generators.iter().take(GENERATORS).enumerate() {
            let name = match &generator.order {
                Some(order) => format!("{kind} {n}, of order {order}"),
                None => format!("{kind} {n}"),
            };
            layers.push(Layer::new(&group, name, on, vec![CellValues::of_chain(&generator.cycle)]));
        }
    }
    Ok(basis.homology().clone())
}

/// Hₚ, with its index as a subscript.
pub(super) fn group_name(p: usize) -> String {
    let subscript = |digit: u8| char::from_u32(0x2080 + u32::from(digit - b'0'));
    format!("H{}", String::from_iter(p.to_string().bytes().filter_map(subscript)))
}
