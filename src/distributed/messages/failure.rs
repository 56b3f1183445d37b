//! An error on its way from one rank to the others, which get its message and its kind.

use std::any::Any;
use std::io;

use serde_json::{Value, json};

use crate::{Error, ErrorKind};

/// The error that all ranks have agreed on.
pub(super) struct Failure {
    /// The lowest rank that failed.
    pub rank: usize,
    pub encoded: Vec<u8>,
}

impl Failure {
    pub fn error(&self) -> Error {
        from_json(&serde_json::from_slice(&self.encoded).unwrap_or_default())
    }
}

pub(super) fn of_panic(rank: usize, panic: &(dyn Any + Send)) -> Error {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason was given");
    Error::Internal(format!("rank {rank} panicked: {text}"))
}

pub(super) fn encode(error: &Error) -> Vec<u8> {
    to_json(error).to_string().into_bytes()
}

/// A list of the variant's name and its fields.
fn to_json(error: &Error) -> Value {
    let message = error.to_string();
    match (error, error.kind()) {
        (Error::File { path, cause }, _) => json!(["file", path.to_string_lossy(), to_json(cause)]),
        (Error::Parse { place, cause }, _) => json!(["parse", place, cause]),
        (Error::Cell { dimension, cell, cause }, _) => json!(["cell", cause, dimension, cell]),
        (_, ErrorKind::OutOfMemory) => json!(["out of memory"]),
        (Error::Io(cause), ErrorKind::Io) => json!(["io", message, cause.raw_os_error()]),
        (_, ErrorKind::Io | ErrorKind::Parse) => json!(["damaged", message]),
        (_, ErrorKind::Invalid | ErrorKind::Cell) => json!(["invalid", message]),
        (_, ErrorKind::Limit) => json!(["limit", message]),
        (_, ErrorKind::Unsupported) => json!(["unsupported", message]),
        (_, ErrorKind::Cancelled) => json!(["cancelled"]),
        (_, ErrorKind::Internal) => json!(["internal", message]),
    }
}

fn from_json(fields: &Value) -> Error {
    let text = |k: usize| fields[k].as_str().unwrap_or_default().to_owned();
    let number = |k: usize| fields[k].as_u64().unwrap_or_default() as usize;
    match text(0).as_str() {
        "file" => from_json(&fields[2]).in_file(text(1)),
        "parse" => Error::parse(text(1), text(2)),
        "cell" => Error::cell(number(2), number(3), text(1)),
        "out of memory" => Error::OutOfMemory,
        "io" if fields[2].is_null() => io::Error::other(text(1)).into(),
        "io" => io::Error::from_raw_os_error(number(2) as i32).into(),
        "damaged" => io::Error::new(io::ErrorKind::InvalidData, text(1)).into(),
        "invalid" => Error::Invalid(text(1)),
        "limit" => Error::Limit(text(1)),
        "unsupported" => Error::Unsupported(text(1)),
        "cancelled" => Error::Cancelled,
        _ => Error::Internal(text(1)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_error_keeps_its_kind_its_file_and_its_message() {
        let errors = [
            Error::parse("line 3", "a \"word\""),
            Error::cell(2, 7, "it has a hole"),
            Error::invalid("cancelled"),
            Error::limit("too many"),
            Error::unsupported("not here"),
            Error::Cancelled,
            Error::OutOfMemory,
            Error::Internal("a panic".into()),
            crate::grb::Error::OutOfMemory.into(),
            crate::grb::Error::Invalid("no such row".into()).into(),
            io::Error::from_raw_os_error(libc::ENOENT).into(),
            io::Error::other("a pipe").into(),
            io::Error::from(io::ErrorKind::UnexpectedEof).into(),
        ];
        for error in errors.map(|error| error.in_file("a.obj")) {
            let received = Failure { rank: 0, encoded: encode(&error) }.error();
            assert_eq!(received.kind(), error.kind());
            assert_eq!(received.path(), error.path());
            assert_eq!(received.to_string(), error.to_string());
        }
    }
}
