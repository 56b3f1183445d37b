//! The objects, arrays and strings of JSON, as all parts of the format read and write them.

use std::cell::Cell;

use serde::de::{self, IgnoredAny, MapAccess};

use crate::io::text::Output;
use crate::{Error, ErrorKind, Result};

/// Visits the keys of an object in lower case, refusing repeats of those that `value` knows.
pub(super) fn each_key<'de, A: MapAccess<'de>>(
    mut map: A,
    mut value: impl FnMut(&str, &str, &mut A) -> Result<bool, A::Error>,
) -> Result<Vec<String>, A::Error> {
    let mut known = Vec::new();
    while let Some(spelled) = map.next_key::<String>()? {
        let key = spelled.trim().to_ascii_lowercase();
        if known.contains(&key) {
            return Err(de::Error::custom(format!("the key `{spelled}` comes twice")));
        } else if value(&key, &spelled, &mut map)? {
            known.push(key);
        } else {
            map.next_value::<IgnoredAny>()?;
        }
    }
    Ok(known)
}

pub(super) fn require<E: de::Error>(known: &[String], keys: &[&'static str]) -> Result<(), E> {
    keys.iter()
        .find(|&key| !known.iter().any(|known| known == key))
        .map_or(Ok(()), |key| Err(E::missing_field(key)))
}

pub(super) fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub(super) fn array(
    out: &mut Output,
    count: usize,
    item: impl Fn(&mut Output, usize) + Sync,
) -> Result<()> {
    out.text("[").each(count, |out, i| item(out.text(if i == 0 { "" } else { "," }), i))?;
    out.text("]");
    Ok(())
}

thread_local! {
    /// Whether memory ran out during the latest parse. The parser's own errors carry only text.
    pub(super) static LACKED_MEMORY: Cell<bool> = const { Cell::new(false) };
}

/// An error of ours as one of the parser.
#[cold]
pub(super) fn passed_on<E: de::Error>(error: Error) -> E {
    LACKED_MEMORY.set(error.kind() == ErrorKind::OutOfMemory);
    E::custom(error)
}
