//! What one field of a table holds: an id, a number in some notation, a date, a name or nothing.

use smallvec::SmallVec;

use crate::io::text::{is, parse_float, parse_integer};

/// A whole number of 64 bits with either sign, also as `7.0` or `7e0`.
pub(crate) fn id(field: &[u8]) -> Option<i128> {
    if !matches!(field.first()?, b'0'..=b'9' | b'-' | b'+') {
        return None;
    }
    let plain = std::str::from_utf8(field).ok()?.parse::<i128>().ok();
    // Only as a program prints a whole number: `12E3` and `704.10` are names.
    let printed = || {
        field.windows(2).any(|pair| matches!(pair, [b'e' | b'E' | b'd' | b'D', b'+' | b'-']))
            || !field.iter().any(u8::is_ascii_alphabetic)
    };
    plain.or_else(|| parse_integer(field).filter(|_| printed()).map(i128::from))
}

/// Whether a field is a number in either [`Notation`].
pub(crate) fn is_number(field: &[u8]) -> bool {
    field.iter().any(u8::is_ascii_digit)
        && [Notation::Point, Notation::Comma].iter().any(|notation| notation.parse(field).is_some())
}

/// Whether a field is empty, or what R, pandas, a database or a spreadsheet writes for no value.
pub(crate) fn is_missing(field: &[u8]) -> bool {
    ["", "na", "nan", "null", "\\n", "n/a", "#n/a", "<na>", "none"]
        .iter()
        .any(|word| is(field, word))
}

/// Whether a field is what spreadsheets, pandas or R call a row of sums.
pub(crate) fn is_total(field: &[u8]) -> bool {
    ["total", "totals", "grand total", "sum", "all", "summe", "gesamt"]
        .iter()
        .any(|word| is(field, word))
}

/// The error of a spreadsheet's formula that `text` starts with.
pub(crate) fn leading_error(text: &[u8]) -> Option<&'static str> {
    const ERRORS: [&str; 10] = [
        "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#NV", "#BEZUG!",
        "#WERT!",
    ];
    let ends_field = |rest: &[u8]| rest.first().is_none_or(|next| b",;|\t\r\n".contains(next));
    let rest = text.strip_prefix(b"#")?;
    ERRORS
        .into_iter()
        .find(|error| rest.strip_prefix(&error.as_bytes()[1..]).is_some_and(ends_field))
}

/// The decimal mark of a column. The other mark may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Point,
    Comma,
}

impl Notation {
    /// The number in a field. A mark that cannot group thousands is a decimal mark in any notation.
    #[inline]
    pub fn parse(self, field: &[u8]) -> Option<f64> {
        if self == Self::Point
            && let Some(value) = parse_float(field)
        {
            return Some(value);
        }
        self.parse_typed(field)
    }

    /// A number as a person or a spreadsheet shows it.
    fn parse_typed(self, field: &[u8]) -> Option<f64> {
        let field =
            field.strip_prefix(b"np.float64(").map_or(Some(field), |f| f.strip_suffix(b")"))?;
        let mut spelled = SmallVec::<[u8; 32]>::new();
        let mut rest = field;
        if let Some(magnitude) = field.strip_prefix("\u{2212}".as_bytes()) {
            spelled.push(b'-');
            rest = magnitude;
        }
        let percent = rest.strip_suffix(b"%");
        let rest = percent.unwrap_or(rest);
        let (decimal, thousands) = if self == Self::Point { (b'.', b',') } else { (b',', b'.') };
        let whole = rest.split(|&byte| byte == decimal).next()?;
        let is_grouped = is_grouped(whole, thousands);
        for (k, &byte) in rest.iter().enumerate() {
            match byte {
                _ if byte == thousands && is_grouped && k < whole.len() => {}
                b',' => spelled.push(b'.'),
                _ => spelled.push(byte),
            }
        }
        parse_float(&spelled).map(|value| if percent.is_some() { value / 100.0 } else { value })
    }

    /// The notation that some fields show. Without one, the first field that reads differently in
    /// the two, if there is any.
    pub fn of<'f>(fields: impl Iterator<Item = &'f [u8]>) -> Result<Self, Option<&'f [u8]>> {
        let mut doubtful = None;
        for field in fields.filter(|field| is_number(field)) {
            let Some(&last) = field.iter().rfind(|byte| matches!(byte, b',' | b'.')) else {
                continue;
            };
            let (own, other) =
                if last == b',' { (Self::Comma, Self::Point) } else { (Self::Point, Self::Comma) };
            if !is_grouped(field, last) {
                return Ok(own);
            }
            if field.iter().filter(|&&byte| byte == last).count() > 1 {
                return Ok(other);
            }
            doubtful = doubtful.or((last == b',').then_some(field));
        }
        Err(doubtful)
    }
}

/// Whether these are digits in groups of three, as in `12,345,678`.
fn is_grouped(number: &[u8], mark: u8) -> bool {
    let mut groups = number.strip_prefix(b"-").unwrap_or(number).split(|&byte| byte == mark);
    let are_digits = |group: &[u8]| group.iter().all(u8::is_ascii_digit);
    let first = groups.next().unwrap_or_default();
    first.len() < number.len()
        && matches!(first, [b'1'..=b'9', ..] if first.len() <= 3 && are_digits(first))
        && groups.all(|group| group.len() == 3 && are_digits(group))
}

/// What a field holds, or nearly all fields of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Missing,
    Integer,
    Real,
    Date,
    Text,
}

impl Kind {
    pub fn of(field: &[u8]) -> Self {
        match field {
            _ if id(field).is_some() => Self::Integer,
            _ if is_missing(field) => Self::Missing,
            _ if is_date(field) => Self::Date,
            _ if is_number(field) || parse_float(field).is_some() => Self::Real,
            _ => Self::Text,
        }
    }

    /// The kind of a column. A few stray words do not make numbers text.
    pub fn of_all<'f>(fields: impl Iterator<Item = &'f [u8]>) -> Self {
        let mut counts = [0; 5];
        fields.for_each(|field| counts[Self::of(field) as usize] += 1);
        let [_, integers, reals, dates, texts] = counts;
        match integers + reals {
            0 if dates + texts == 0 => Self::Missing,
            numbers if numbers >= 3 * (dates + texts) && reals == 0 => Self::Integer,
            numbers if numbers >= 3 * (dates + texts) => Self::Real,
            numbers if dates >= 3 * (numbers + texts) => Self::Date,
            _ => Self::Text,
        }
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Integer | Self::Real)
    }
}

/// Whether a field starts with a date in any usual order, or with a time of day.
fn is_date(field: &[u8]) -> bool {
    let first = field.split(|byte| matches!(byte, b' ' | b'T')).next().unwrap_or_default();
    let Some(&mark) = first.iter().find(|byte| b"-/.:".contains(byte)) else { return false };
    let parts: SmallVec<[&[u8]; 4]> = first.split(|&byte| byte == mark).take(4).collect();
    let digits = |part: &[u8], least, most| {
        (least..=most).contains(&part.len()) && part.iter().all(u8::is_ascii_digit)
    };
    let is_year = |part: &[u8]| digits(part, 4, 4) && matches!(part[0], b'1' | b'2');
    match (mark, &parts[..]) {
        (b':', [hour, minute] | [hour, minute, _]) => digits(hour, 1, 2) && digits(minute, 2, 2),
        (b'-', [year, month]) => is_year(year) && digits(month, 2, 2),
        (_, [first, month, last]) => {
            let is_named = month.len() == 3 && month.iter().all(u8::is_ascii_alphabetic);
            let is_short = (mark == b'/' || is_named) && digits(last, 2, 2);
            (is_named || digits(month, 1, 2))
                && (is_year(first) && digits(last, 1, 2)
                    || digits(first, 1, 2) && (is_year(last) || is_short))
        }
        _ => false,
    }
}
