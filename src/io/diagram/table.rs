//! Pairs as comma-separated values.

use std::io::Write;

use crate::Result;
use crate::io::text::Output;
use crate::persistence::Pair;

/// The labels of the cell of a birth, and of that of the death.
type PairLabels = (Vec<String>, Option<Vec<String>>);

/// Writes a line for each pair. A class that never dies has no death and no cell for it.
pub(crate) fn write_csv(
    sink: &mut dyn Write,
    rows: impl Iterator<Item = Result<(Pair, PairLabels)>>,
) -> Result<()> {
    let mut out = Output::new(sink);
    out.text("dimension,birth,death,birth_cell,death_cell\n");
    for row in rows {
        let (pair, (birth, death)) = row?;
        out.integer(pair.dimension).text(",").float(pair.birth).text(",");
        if let Some(death) = pair.death {
            out.float(death);
        }
        out.text(",").text(&field(&birth)).text(",").text(&field(&death.unwrap_or_default()));
        out.text("\n").spill()?;
    }
    out.finish()
}

/// Labels with spaces between them, as one field that a spreadsheet takes for text. A label with a
/// space or a quote of its own is quoted within the field.
fn field(labels: &[String]) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    let own =
        |label: &String| if label.contains([' ', '"']) { quoted(label) } else { label.clone() };
    let mut text = Vec::from_iter(labels.iter().map(own)).join(" ");
    let are_numbers = || labels.iter().all(|label| label.parse::<f64>().is_ok());
    if text.starts_with(['=', '+', '-', '@', '\t', '\r']) && !are_numbers() {
        text.insert(0, '\'');
    }
    if text.contains([',', ';', '"', '\t', '\r', '\n']) { quoted(&text) } else { text }
}
