//! The lines of a deck that start with a star: a keyword and its parameters.

use std::path::{Path, PathBuf};

use crate::io::linked::resolve;
use crate::io::text::{Tokens, text_of};

pub(super) struct Keyword {
    /// In lower case and without spaces, as are the names of the parameters.
    pub name: String,
    parameters: Vec<(String, String)>,
}

impl Keyword {
    /// Reads the line at the cursor, and those that continue it.
    pub fn read(tokens: &mut Tokens) -> Self {
        let mut line = text_of(&tokens.line()[1..]).into_owned();
        let continues = |tokens: &mut Tokens| {
            tokens.more()
                && tokens.rest()[0].is_ascii_alphabetic()
                && tokens.clone().line().contains(&b'=')
        };
        while line.ends_with(',') && continues(tokens) {
            line += &text_of(tokens.line());
        }
        let plain = |word: &str| word.replace(char::is_whitespace, "").to_ascii_lowercase();
        let mut parts = entries(line.as_bytes()).map(text_of);
        let name = plain(&parts.next().unwrap_or_default());
        let parameter = |part: std::borrow::Cow<str>| {
            let (key, value) = part.split_once('=').unwrap_or((&part, ""));
            (plain(key), value.trim().replace('"', ""))
        };
        Self { name, parameters: parts.map(parameter).collect() }
    }

    pub fn get(&self, parameter: &str) -> Option<&str> {
        self.parameters.iter().find(|entry| entry.0 == parameter).map(|entry| entry.1.as_str())
    }

    /// Whether a parameter has this value, in any letter case.
    pub fn has(&self, parameter: &str, value: &str) -> bool {
        self.get(parameter).is_some_and(|found| found.eq_ignore_ascii_case(value))
    }
}

/// The entries of a line, without the commas at its end. A comma in quotes separates nothing.
pub(super) fn entries(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let is_filler = |byte: &u8| *byte == b',' || byte.is_ascii_whitespace();
    let length = line.iter().rposition(|byte| !is_filler(byte)).map_or(0, |last| last + 1);
    let mut in_quotes = false;
    let separates = move |&byte: &u8| {
        in_quotes ^= byte == b'"';
        byte == b',' && !in_quotes
    };
    line[..length].split(separates).map(<[u8]>::trim_ascii)
}

/// Whether `head`, the start of a file, has only comments before a keyword that opens a deck.
pub(crate) fn looks_like(head: &[u8]) -> bool {
    let mut tokens = Tokens::new(head);
    while tokens.more() && tokens.rest().starts_with(b"**") {
        tokens.skip_line();
    }
    tokens.rest().starts_with(b"*") && {
        let name = Keyword::read(&mut tokens).name;
        ["heading", "node", "part", "preprint", "include"].contains(&name.as_str())
    }
}

/// The files that the deck at `path`, with these `bytes`, names.
pub(crate) fn included(path: &Path, bytes: &[u8]) -> Vec<PathBuf> {
    let mut tokens = Tokens::new(bytes);
    let mut files = Vec::new();
    while let Some(star) = memchr::memchr(b'*', tokens.rest()) {
        tokens.seek(tokens.offset() + star);
        let keyword = Keyword::read(&mut tokens);
        files.extend(keyword.get("input").and_then(|name| resolve(path, name).ok()));
    }
    files
}
