//! The tokenizer of every text format.
//!
//! It takes LF, CRLF and CR as line ends, spaces and tabs as separators, and numbers as C and
//! Fortran print them. Lines are counted only when an error needs its place.

use std::fmt::Display;

use super::numbers::{leading_digits, parse_float, parse_integer};
use super::scalar::Endian;
use super::words::{is, line_number, quoted};
use crate::progress::Progress;
use crate::{Error, Result};

/// How many bytes pass between two reports of progress.
const STEP: usize = 4 << 20;

/// What a byte is to the tokenizer. All but the first end a word.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Word,
    Blank,
    LineEnd,
    Comment,
}

/// A cursor in a file. Words and numbers come from the current line, unless it is `free`.
#[derive(Clone)]
pub(crate) struct Tokens<'a> {
    bytes: &'a [u8],
    at: usize,
    /// Where the last word or number began: the place of an error.
    start: usize,
    classes: [Class; 256],
    free: bool,
    continuations: bool,
    /// The byte order of the numbers, in a binary file. Places are then bytes and not lines.
    pub binary: Option<Endian>,
    progress: Progress,
    next_report: usize,
    /// The word that each record starts with, if there is one.
    pub(super) opening: &'static str,
    /// Whether errors are thrown away, so that they need no place.
    on_trial: bool,
}

impl<'a> Tokens<'a> {
    /// A cursor at the start of `bytes`, with no comments.
    pub fn new(bytes: &'a [u8]) -> Self {
        let mut classes = [Class::Word; 256];
        // 0x1a is the end-of-file mark of DOS.
        for blank in [b' ', b'\t', 0x0b, 0x0c, 0x1a] {
            classes[usize::from(blank)] = Class::Blank;
        }
        classes[usize::from(b'\n')] = Class::LineEnd;
        classes[usize::from(b'\r')] = Class::LineEnd;
        let progress = Progress::current();
        Self {
            bytes,
            at: 0,
            start: 0,
            classes,
            free: false,
            continuations: false,
            binary: None,
            progress,
            next_report: STEP,
            opening: "",
            on_trial: false,
        }
    }

    /// Each of `marks` starts a comment that runs to the end of its line.
    pub fn comments(self, marks: &[u8]) -> Self {
        self.classed(marks, Class::Comment)
    }

    /// Each of `marks` separates words, as a space does.
    pub fn separators(self, marks: &[u8]) -> Self {
        self.classed(marks, Class::Blank)
    }

    /// Line ends separate words like any other space.
    pub fn free(mut self) -> Self {
        self.free = true;
        self
    }

    /// A backslash at the end of a line joins the next line to it.
    pub fn continuations(mut self) -> Self {
        self.continuations = true;
        self
    }

    /// Records take several lines, and the first of them starts with `keyword`.
    pub fn records_open_with(mut self, keyword: &'static str) -> Self {
        self.opening = keyword;
        self
    }

    /// A cursor at the first word from `offset` on, which reports nothing and places no error.
    pub(super) fn on_trial(&self, offset: usize) -> Self {
        let mut tokens = Self { next_report: usize::MAX, on_trial: true, ..self.clone() };
        tokens.seek(offset);
        tokens.more();
        tokens
    }

    /// The whole text.
    #[inline]
    pub fn text(&self) -> &'a [u8] {
        self.bytes
    }

    fn classed(mut self, marks: &[u8], class: Class) -> Self {
        for &mark in marks {
            self.classes[usize::from(mark)] = class;
        }
        self
    }

    /// The number of bytes before the cursor.
    #[inline]
    pub fn offset(&self) -> usize {
        self.at
    }

    /// Moves the cursor to `offset`, which is then the place of an error.
    #[inline]
    pub fn seek(&mut self, offset: usize) {
        self.at = offset.min(self.bytes.len());
        self.start = self.at;
    }

    /// The bytes after the cursor.
    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    #[inline]
    fn class(&self, at: usize) -> Class {
        self.bytes.get(at).map_or(Class::LineEnd, |&byte| self.classes[usize::from(byte)])
    }

    /// Where the next line starts, if a continuation mark stands at `at`.
    #[inline]
    fn continued(&self, at: usize) -> Option<usize> {
        if !self.continuations || self.bytes.get(at) != Some(&b'\\') {
            return None;
        }
        let end = (at + 1..).find(|&at| self.class(at) != Class::Blank)?;
        (self.class(end) == Class::LineEnd).then(|| self.after_line_end(end))
    }

    #[inline]
    fn ends_word(&self, at: usize) -> bool {
        self.class(at) != Class::Word || self.continued(at).is_some()
    }

    fn after_line_end(&self, at: usize) -> usize {
        if self.bytes[at..].starts_with(b"\r\n") { at + 2 } else { (at + 1).min(self.bytes.len()) }
    }

    fn line_end(&self) -> usize {
        memchr::memchr2(b'\n', b'\r', self.rest())
            .map_or(self.bytes.len(), |length| self.at + length)
    }

    /// Whether another word follows on this line.
    #[inline]
    pub fn more_on_line(&mut self) -> bool {
        loop {
            match self.class(self.at) {
                Class::Blank => self.at += 1,
                Class::Word => match self.continued(self.at) {
                    Some(next) => self.at = next,
                    None => return true,
                },
                Class::LineEnd | Class::Comment => return false,
            }
        }
    }

    /// Whether another word follows on this line or a later one; the cursor moves to it.
    #[inline]
    pub fn more(&mut self) -> bool {
        while !self.more_on_line() {
            match self.class(self.at) {
                Class::Comment => self.at = self.line_end(),
                _ if self.at == self.bytes.len() => return false,
                _ => self.at += 1,
            }
        }
        true
    }

    /// [`more`](Self::more), with a report of progress. Call it once for each record of a file.
    #[inline]
    pub fn next_record(&mut self) -> Result<bool> {
        self.tick()?;
        let more = self.more();
        self.start = self.at;
        Ok(more)
    }

    /// Reports progress if enough bytes have passed. It fails if the user cancels.
    #[inline]
    pub fn tick(&mut self) -> Result<()> {
        if self.at >= self.next_report {
            self.next_report = self.at + STEP;
            self.progress.report("parsing", self.at, self.bytes.len())?;
        }
        Ok(())
    }

    /// Moves past the end of this line, and of those that continue it.
    #[inline]
    pub fn skip_line(&mut self) {
        while self.continuations && self.more_on_line() {
            self.at += 1;
        }
        if self.bytes.get(self.at) == Some(&b'\n') {
            self.at += 1;
        } else {
            self.at = self.after_line_end(self.line_end());
        }
    }

    /// The rest of this line as it stands, comments included, without spaces at its ends.
    /// The cursor moves to the next line.
    pub fn line(&mut self) -> &'a [u8] {
        let end = self.line_end();
        let line = &self.bytes[self.at..end];
        self.start = self.at;
        self.at = self.after_line_end(end);
        line.trim_ascii()
    }

    /// Fails if another word follows on this line.
    #[inline]
    pub fn end_line(&mut self, after: &str) -> Result<()> {
        if self.more_on_line() {
            Err(self.expected(&format!("the end of the line after {after}")))
        } else {
            Ok(())
        }
    }

    /// Fails if the file goes on after all that its header `promised`. Binary data may be padded with zeros.
    pub fn end_file(&mut self, promised: &str) -> Result<()> {
        let padding = |byte: &u8| *byte == 0 || byte.is_ascii_whitespace();
        let ended =
            if self.binary.is_some() { self.rest().iter().all(padding) } else { !self.more() };
        if ended {
            return Ok(());
        }
        Err(self.error_at(
            self.at,
            format!("more data follows, although the header promises only {promised}"),
        ))
    }

    #[inline]
    fn seek_word(&mut self) -> bool {
        let found = if self.free { self.more() } else { self.more_on_line() };
        self.start = self.at;
        found
    }

    /// The next word.
    #[inline]
    pub fn word(&mut self) -> Option<&'a [u8]> {
        self.seek_word().then(|| self.word_of_at_least(0))
    }

    /// The word at the cursor, of which `length` bytes are known.
    #[inline]
    pub fn word_of_at_least(&mut self, length: usize) -> &'a [u8] {
        self.start = self.at;
        self.at += length;
        while !self.ends_word(self.at) {
            self.at += 1;
        }
        &self.bytes[self.start..self.at]
    }

    /// The next word, which must be there. `what` describes it in the error.
    pub fn name(&mut self, what: &str) -> Result<&'a [u8]> {
        self.word().ok_or_else(|| self.expected(what))
    }

    /// Moves past the next word if it is `keyword`, in any letter case.
    #[inline]
    pub fn accept(&mut self, keyword: &str) -> bool {
        let before = self.at;
        let found = self.seek_word()
            && self
                .rest()
                .get(..keyword.len())
                .is_some_and(|word| word == keyword.as_bytes() || is(word, keyword))
            && self.ends_word(self.at + keyword.len());
        self.at = if found { self.at + keyword.len() } else { before };
        found
    }

    /// Moves past the next word, which must be `keyword` in any letter case.
    #[inline]
    pub fn expect(&mut self, keyword: &str) -> Result<()> {
        if self.accept(keyword) { Ok(()) } else { Err(self.expected(&format!("`{keyword}`"))) }
    }

    /// The next word as a number, which may be infinite or NaN.
    #[inline]
    pub fn float(&mut self, what: &str) -> Result<f64> {
        if self.seek_word()
            && let Ok((value, length)) = fast_float2::parse_partial(self.rest())
            && self.ends_word(self.at + length)
        {
            self.at += length;
            return Ok(value);
        }
        self.slowly(what, parse_float)
    }

    /// The next word as a finite number.
    #[inline]
    pub fn coordinate(&mut self) -> Result<f64> {
        let value = self.float("a coordinate")?;
        if value.is_finite() { Ok(value) } else { Err(self.not_finite(value)) }
    }

    /// The next word as an integer. `3.0` and `3e0` count as 3.
    #[inline]
    pub fn integer(&mut self, what: &str) -> Result<i64> {
        if self.seek_word() {
            let (value, length) = leading_digits(self.rest());
            if length > 0 && self.ends_word(self.at + length) {
                self.at += length;
                return Ok(value);
            }
        }
        self.slowly(what, parse_integer)
    }

    /// The next word as an integer that is not negative.
    #[inline]
    pub fn count(&mut self, what: &str) -> Result<usize> {
        let value = self.integer(what)?;
        usize::try_from(value).map_err(|_| self.error(format!("expected {what}, found {value}")))
    }

    #[inline(never)]
    fn slowly<T>(&mut self, what: &str, parse: fn(&[u8]) -> Option<T>) -> Result<T> {
        let before = self.at;
        self.word().and_then(parse).ok_or_else(|| {
            self.at = before;
            self.expected(what)
        })
    }

    /// Fails unless the rest of the file can hold `count` items of at least `bytes` bytes each.
    /// After that, memory may be reserved for them.
    pub fn check_room(&self, count: usize, bytes: usize, items: &str) -> Result<()> {
        // The last item of a text needs no separator.
        let slack = usize::from(self.binary.is_none());
        let left = self.rest().len();
        if count.checked_mul(bytes).is_some_and(|needed| needed <= left + slack) {
            return Ok(());
        }
        Err(self.error(format!(
            "the header promises {count} {items}, but only {left} bytes follow; the file may be cut"
        )))
    }

    /// The next `length` bytes.
    #[inline]
    pub fn take(&mut self, length: usize, what: &str) -> Result<&'a [u8]> {
        self.start = self.at;
        let bytes = self.rest().get(..length).ok_or_else(|| self.cut(what))?;
        self.at += length;
        Ok(bytes)
    }

    /// An error at the last word or number.
    #[cold]
    pub fn error(&self, cause: impl Display) -> Error {
        self.error_at(self.start, cause)
    }

    /// An error at `offset`.
    #[cold]
    pub fn error_at(&self, offset: usize, cause: impl Display) -> Error {
        Error::parse(self.place(offset), cause.to_string())
    }

    /// `line N` or, in a binary file, `byte N`. It costs a pass over the bytes before `offset`.
    pub fn place(&self, offset: usize) -> String {
        if self.binary.is_some() || self.on_trial {
            format!("byte {offset}")
        } else {
            format!("line {}", line_number(self.bytes, offset))
        }
    }

    /// The error for a coordinate that is infinite or NaN.
    #[cold]
    pub fn not_finite(&self, value: f64) -> Error {
        self.error(format!("the coordinate {value} is not a finite number"))
    }

    /// The error for a file that ends before `what`.
    #[cold]
    pub fn cut(&self, what: &str) -> Error {
        let end = if self.binary.is_some() {
            self.bytes.len()
        } else {
            self.bytes.trim_ascii_end().len()
        };
        self.error_at(end, format!("expected {what}, found the end of the file; it may be cut"))
    }

    /// The error for finding the next word, or none, in place of `what`.
    #[cold]
    pub fn expected(&self, what: &str) -> Error {
        let mut ahead = self.clone();
        match ahead.word() {
            Some(word) => {
                let comma = word.contains(&b',')
                    && word.iter().all(|byte| b"0123456789,+-eE".contains(byte));
                let hint = if comma {
                    "; numbers need a decimal point, and spaces between them"
                } else {
                    ""
                };
                ahead.error(format!("expected {what}, found {}{hint}", quoted(word)))
            }
            None if ahead.more() => {
                ahead.error(format!("expected {what}, found the end of the line"))
            }
            None => self.cut(what),
        }
    }
}
