//! The numbers of a file: accessors, into views, into buffers.

use std::borrow::Cow;
use std::path::Path;

use base64::Engine;
use base64::prelude::BASE64_STANDARD_NO_PAD;
use rustc_hash::FxHashMap;

use super::json::Json;
use super::{COMPONENT_TYPES, TUPLE_TYPES};
use crate::Result;
use crate::field::Values;
use crate::io::linked::Linked;
use crate::io::mesh::legend::unescape;
use crate::io::text::{Endian, Scalar};
use crate::primitives::{TryCollect, arrays};

/// What one accessor holds.
pub(super) struct Tuples {
    pub values: Values,
    pub components: usize,
    /// Whether integers stand for fractions of their greatest value.
    pub is_normalized: bool,
}

impl Tuples {
    pub fn len(&self) -> usize {
        self.values.len() / self.components
    }

    /// The numbers that are meant.
    pub fn reals(&self) -> Result<Vec<f64>> {
        let full = match self.values.scalar() {
            _ if !self.is_normalized => None,
            Scalar::I8 => Some(127.0),
            Scalar::U8 => Some(255.0),
            Scalar::I16 => Some(32767.0),
            Scalar::U16 => Some(65535.0),
            _ => None,
        };
        let meant = |x: f64| full.map_or(x, |full: f64| (x / full).max(-1.0));
        self.values.reals()?.iter().map(|&x| meant(x)).try_vec()
    }
}

pub(super) struct Accessors<'a> {
    root: Json<'a>,
    path: &'a Path,
    binary_chunk: Option<&'a [u8]>,
    /// Those that were needed so far.
    buffers: FxHashMap<usize, Cow<'a, [u8]>>,
    pub linked: Linked<'a>,
}

impl<'a> Accessors<'a> {
    pub fn new(
        root: Json<'a>,
        path: &'a Path,
        binary_chunk: Option<&'a [u8]>,
        linked: Linked<'a>,
    ) -> Self {
        Self { root, path, binary_chunk, buffers: FxHashMap::default(), linked }
    }

    /// The accessor that `index` refers to, unless it holds matrices.
    pub fn read(&mut self, index: &Json) -> Result<Option<Tuples>> {
        let accessor = self.root.item("accessors", index)?;
        let kind = accessor.require("type")?;
        let Some(position) = TUPLE_TYPES.iter().position(|name| kind.value == name) else {
            return Ok(None);
        };
        let components = position + 1;
        let scalar = scalar_of(&accessor)?;
        let size = components * scalar.size();
        let count = accessor.require("count")?.count()?;
        let mut bytes = if accessor.get("bufferView").is_some() {
            self.records(&accessor, count, size)?
        } else {
            self.spend(&accessor, count, size)?;
            arrays::zeroed(count * size)?
        };
        if let Some(sparse) = accessor.get("sparse") {
            let changed = sparse.require("count")?.count()?;
            let indices = sparse.require("indices")?;
            let index = scalar_of(&indices)?;
            let positions = self.records(&indices, changed, index.size())?;
            let values = self.records(&sparse.require("values")?, changed, size)?;
            for (position, value) in positions.chunks(index.size()).zip(values.chunks(size)) {
                let position = index.index(position, Endian::Little);
                if position >= count {
                    return Err(
                        indices.error(format!("{position} is out of range of {count} tuples"))
                    );
                }
                bytes[position * size..][..size].copy_from_slice(value);
            }
        }
        let values = Values::decode(&bytes, scalar, Endian::Little)?;
        let is_normalized = accessor.value["normalized"] == true;
        Ok(Some(Tuples { values, components, is_normalized }))
    }

    /// Every number may become a double.
    fn spend(&mut self, user: &Json, count: usize, size: usize) -> Result<()> {
        let bytes = count.saturating_mul(size).saturating_mul(4);
        self.linked.spend(bytes).map_err(|error| error.placed(&user.place))
    }

    /// The `count` records of `size` bytes in the view of `user`, without the gaps between them.
    fn records(&mut self, user: &Json, count: usize, size: usize) -> Result<Vec<u8>> {
        let view = self.root.item("bufferViews", &user.require("bufferView")?)?;
        let stride = view.count_or("byteStride", 0)?.max(size);
        let start = view.count_or("byteOffset", 0)?;
        let range = start..start.saturating_add(view.require("byteLength")?.count()?);
        let offset = user.count_or("byteOffset", 0)?;
        let needed =
            count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
        if offset.saturating_add(needed) > range.len() {
            let length = range.len();
            return Err(user.error(format!(
                "it promises {count} tuples, but its view has only {length} bytes"
            )));
        }
        let buffer = self.load(&view.require("buffer")?)?;
        let length = self.buffers[&buffer].len();
        if range.end > length {
            let cause = format!(
                "it promises bytes up to {}, but its buffer has {length}; the file may be cut",
                range.end
            );
            return Err(view.error(cause));
        }
        self.spend(user, count, size)?;
        let source = &self.buffers[&buffer][start + offset..][..needed];
        if stride == size {
            return arrays::copied(source);
        }
        source.chunks(stride).flat_map(|record| &record[..size]).copied().try_vec()
    }

    /// Reads the buffer that `index` refers to, if that is not done yet, and gives its number.
    fn load(&mut self, index: &Json) -> Result<usize> {
        let number = index.count()?;
        if self.buffers.contains_key(&number) {
            return Ok(number);
        }
        let buffer = self.root.item("buffers", index)?;
        let bytes = match buffer.text("uri") {
            None => self.binary_chunk.ok_or_else(|| buffer.error("it has no `uri`"))?.into(),
            Some(uri) if uri.starts_with("data:") => {
                let letters = uri.split_once(";base64,").map(|parts| parts.1.trim_end_matches('='));
                let mut bytes = arrays::with_capacity(uri.len() / 4 * 3 + 3)?;
                let decoded = letters.and_then(|letters| {
                    BASE64_STANDARD_NO_PAD.decode_vec(letters, &mut bytes).ok()
                });
                decoded.ok_or_else(|| buffer.error("its data is not base64"))?;
                bytes.into()
            }
            Some(uri) => {
                let input = self.linked.open_below(self.path, &unescape(uri));
                input.map_err(|error| error.placed(&buffer.place))?.bytes.into()
            }
        };
        self.buffers.insert(number, bytes);
        Ok(number)
    }
}

fn scalar_of(user: &Json) -> Result<Scalar> {
    let kind = user.require("componentType")?;
    let code = kind.count()?;
    let found = COMPONENT_TYPES.iter().find(|entry| entry.0 == code);
    found.map(|entry| entry.1).ok_or_else(|| kind.error(format!("{code} is no type of components")))
}
