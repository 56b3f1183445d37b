//! Words of a file, as a reader compares them and as a message shows them.

use std::borrow::Cow;

/// Whether `word` is `keyword`, in any letter case.
#[inline]
pub(crate) fn is(word: &[u8], keyword: &str) -> bool {
    word.eq_ignore_ascii_case(keyword.as_bytes())
}

/// `word` in lower case, to match on. Only its start is kept if it is longer than any keyword.
pub(crate) fn lower(word: &[u8]) -> String {
    String::from_utf8_lossy(&word[..word.len().min(64)]).to_ascii_lowercase()
}

/// `word` as a message shows it: short, in backticks, and without control characters.
pub(crate) fn quoted(word: &[u8]) -> String {
    const LONGEST: usize = 40;
    let text = text_of(&word[..word.len().min(LONGEST)]);
    let text: String =
        text.chars().map(|letter| if letter.is_control() { '\u{fffd}' } else { letter }).collect();
    format!("`{text}{}`", if word.len() > LONGEST { "…" } else { "" })
}

/// The line, from 1, that holds the byte at `offset`.
pub(crate) fn line_number(bytes: &[u8], offset: usize) -> usize {
    let ends = memchr::memchr2_iter(b'\n', b'\r', &bytes[..offset.min(bytes.len())]);
    1 + ends.filter(|&at| !bytes[at..].starts_with(b"\r\n")).count()
}

/// A name from a file: UTF-8 where it is valid as such, and elsewhere Latin-1 as Windows extends it.
pub(crate) fn text_of(bytes: &[u8]) -> Cow<'_, str> {
    let latin = |bytes| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0;
    match std::str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => bytes
            .utf8_chunks()
            .flat_map(|chunk| [chunk.valid().into(), latin(chunk.invalid())])
            .collect::<String>()
            .into(),
    }
}
