//! The sparsity plot of a boundary matrix.

use serde_json::{Value, json};

use super::buffers::Buffers;
use crate::backend::Rows;
use crate::report::words::grouped;

/// The most pixels along a side. A smaller matrix has one for each entry.
const PIXELS: usize = 140;

/// The plot of ∂p, from the rows of its transpose. Linear in the entries.
pub(super) fn plot(facets: Rows<'_, i8>, buffers: &mut Buffers) -> crate::Result<Value> {
    let rows = facets.columns.max(1);
    let columns = facets.len().max(1);
    let [height, width] =
        [rows, columns].map(|n| (n * PIXELS).div_ceil(rows.max(columns)).max(PIXELS / 4).min(n));
    let mut counts = vec![[0u64; 2]; width * height];
    for column in 0..facets.len() {
        let x = column * width / columns;
        for (row, sign) in facets.entries(column) {
            counts[row * height / rows * width + x][usize::from(sign < 0)] += 1;
        }
    }
    // A lone entry must show beside a dense diagonal.
    let most = counts.iter().flatten().copied().max().unwrap_or(1) as f64;
    let shade = |count: u64| {
        [if count == 0 { 0 } else { (40.0 + 87.0 * (count as f64 / most).sqrt()) as u8 }]
    };
    let [plus, minus] =
        [0, 1].map(|sign| buffers.array("i8", counts.iter().map(|pixel| shade(pixel[sign]))));
    let rows = grouped(facets.columns);
    let columns = grouped(facets.len());
    let entries = grouped(facets.indices.len());
    let caption = format!("{rows} × {columns}\n{entries} entries");
    Ok(
        json!({ "caption": caption, "width": width, "height": height, "plus": plus?, "minus": minus? }),
    )
}
