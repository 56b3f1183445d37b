//! Fields in the formats that have only columns of single numbers. `flow` is `flow_0`, `flow_1`, ….

use super::legend::{escape, unescape};
use crate::field::Field;
use crate::io::text::text_of;

/// The names of the columns of a field, each one word.
pub(super) fn column_names(field: &Field) -> Vec<String> {
    let name = word_for(field.name());
    match field.components() {
        1 => vec![name],
        count => (0..count).map(|k| format!("{name}_{k}")).collect(),
    }
}

/// A name as one word, which starts no comment and holds no separator.
pub(super) fn word_for(name: &str) -> String {
    let word = escape(name, true).replace('#', "%23").replace(',', "%2C");
    if word.is_empty() { "_".to_owned() } else { word }
}

/// The name and the components of the field that starts with the first of these columns.
pub(super) fn first_field<'a>(names: impl IntoIterator<Item = &'a str>) -> (String, usize) {
    let mut names = names.into_iter();
    let first = names.next().unwrap_or_default();
    let Some(stem) = first.strip_suffix("_0") else { return (unescape(first), 1) };
    let more = names.zip(1..).take_while(|&(name, k)| name == format!("{stem}_{k}")).count();
    (unescape(if more == 0 { first } else { stem }), 1 + more)
}

/// The comment that names the columns in a format which has no names of its own.
pub(super) fn names_comment(key: &str, names: &[String]) -> String {
    if names.is_empty() { String::new() } else { format!("# {key}: {}\n", names.join(" ")) }
}

/// The names in such a comment, if it is among those that open `text` and has `count` of them.
pub(super) fn commented_names(text: &[u8], key: &str, count: usize) -> Option<Vec<String>> {
    let start = format!("# {key}: ");
    let lines = text.split(|byte| b"\r\n".contains(byte)).take(32);
    let line = lines.filter_map(|line| line.strip_prefix(start.as_bytes())).next()?;
    let names: Vec<_> = text_of(line).split_whitespace().map(str::to_owned).collect();
    (names.len() == count).then_some(names)
}
