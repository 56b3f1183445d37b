//! A table with the label of a vertex and its value on each line.

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::graph::Labels;
use crate::io::ReadOptions;
use crate::io::input::{Input, shown};
use crate::io::text::quoted;
use crate::io::text::table::{Content, Fault, Record, Table, TableOptions, id, is_number};
use crate::primitives::arrays;
use crate::{Error, Result};

/// The value of each of `count` vertices, and the number of lines that name none of them. Without
/// labels the vertices go by their numbers.
pub(crate) fn read_vertex_values(
    path: &Path,
    count: usize,
    labels: Option<&Labels>,
) -> Result<(Vec<f64>, usize)> {
    let read = || {
        let mut input = Input::open(path, &ReadOptions::new())?;
        input.decode()?;
        parse(&input.bytes, count, labels)
    };
    read().map_err(|error| error.in_file(shown(path)))
}

fn parse(bytes: &[u8], count: usize, labels: Option<&Labels>) -> Result<(Vec<f64>, usize)> {
    let label = |vertex: usize| match labels.and_then(|labels| labels.get(vertex)) {
        Some(label) => label.into_owned().into_bytes(),
        None => vertex.to_string().into_bytes(),
    };
    let mut vertices = FxHashMap::default();
    vertices.try_reserve(count)?;
    vertices.extend((0..count).map(|vertex| (label(vertex), vertex)));
    let options = TableOptions::new().header(false);
    let table = Table::sample(bytes, Content::Edges, &options)?;
    let start = table.start("vertex")?;
    let (notation, _) = table.notation(&[1], &options);
    let mut tokens = table.dialect.tokens_at(bytes, start);
    let mut record = Record::default();
    let mut values = arrays::filled(f64::NAN, count)?;
    let mut unused = 0;
    while table.dialect.next(&mut tokens, &mut record).map_err(|fault| fault.locate(bytes))? {
        let fault = |cause: String| Err(Fault::new(record.start, cause).locate(bytes));
        let name = record.field(0);
        let by_number = || vertices.get(id(name)?.to_string().as_bytes());
        let vertex = vertices.get(name).or_else(by_number);
        if record.start == start && vertex.is_none() && !is_number(record.field(1)) {
            // A header.
            continue;
        }
        let value = notation.parse(record.field(1)).filter(|value| !value.is_nan());
        let Some(value) = value.filter(|_| record.filled().count() == 2) else {
            return fault("expected the label of a vertex and one number".into());
        };
        match vertex {
            Some(&vertex) if values[vertex].is_nan() => values[vertex] = value,
            Some(_) => return fault(format!("the vertex {} has a value already", quoted(name))),
            None => unused += 1,
        }
    }
    match values.iter().position(|value| value.is_nan()) {
        Some(vertex) => {
            Err(Error::invalid(format!("the vertex {} has no value", quoted(&label(vertex)))))
        }
        None => Ok((values, unused)),
    }
}
