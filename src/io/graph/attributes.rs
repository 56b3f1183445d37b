//! Attributes that a file gives by name to some of its edges or vertices. Those with numbers are kept.

use rustc_hash::FxHashMap;

use super::columns::{Columns, MOST_COLUMNS};
use crate::Result;
use crate::io::text::table::Notation;
use crate::io::text::{is, quoted, text_of};

/// The most names that a warning lists.
const MOST_NAMED: usize = 8;

#[derive(Default)]
pub(super) struct Attributes {
    columns: Columns,
    /// The column of each name, or nothing once it is left out.
    known: FxHashMap<Vec<u8>, Option<usize>>,
    left_out: Vec<String>,
}

impl Attributes {
    /// Gives an item a value. One that is no number makes its attribute text, which is left out.
    pub fn set(&mut self, name: &[u8], item: usize, value: &[u8]) -> Result<()> {
        let truth = ["false", "true"].iter().position(|word| is(value, word));
        let number = || Notation::Point.parse(value).filter(|_| !value.contains(&b','));
        let Some(value) = truth.map(|truth| truth as f64).or_else(number) else {
            if !value.is_empty() && value != b"None" {
                self.leave_out(name);
            }
            return Ok(());
        };
        let column = match self.known.get(name) {
            Some(&column) => column,
            None if self.columns.names.len() == MOST_COLUMNS => {
                self.leave_out(name);
                None
            }
            None => {
                let column = self.columns.names.len();
                self.columns.names.push(text_of(name).into());
                self.columns.values.push(Vec::new());
                self.known.insert(name.into(), Some(column));
                Some(column)
            }
        };
        column.map_or(Ok(()), |column| self.columns.set(column, item, value))
    }

    pub fn leave_out(&mut self, name: &[u8]) {
        match self.known.get(name) {
            Some(None) => return,
            Some(&Some(column)) => self.columns.values[column] = Vec::new(),
            None => {}
        }
        self.known.insert(name.into(), None);
        self.left_out.push(quoted(name));
    }

    /// The columns. A warning names the attributes of these `items` that were left out.
    pub fn finish(mut self, items: &str, warnings: &mut Vec<String>) -> Columns {
        if self.left_out.len() > MOST_NAMED {
            self.left_out.splice(MOST_NAMED.., ["…".into()]);
        }
        if !self.left_out.is_empty() {
            warnings.push(format!(
                "of the {items}, only attributes that are numbers are kept, up to {MOST_COLUMNS}; left out: {}",
                self.left_out.join(", ")
            ));
        }
        self.columns
    }
}
