//! A value in the JSON of a file, which knows its place for errors.

use std::fmt::Display;

use serde_json::Value;

use crate::{Error, Result};

#[derive(Clone)]
pub(super) struct Json<'a> {
    pub value: &'a Value,
    /// Such as `meshes[0].primitives[1]`.
    pub place: String,
}

impl<'a> Json<'a> {
    pub fn root(value: &'a Value) -> Self {
        Self { value, place: String::new() }
    }

    pub fn error(&self, cause: impl Display) -> Error {
        Error::parse(if self.place.is_empty() { "the document" } else { &self.place }, cause)
    }

    pub fn get(&self, key: &str) -> Option<Self> {
        let value = self.value.get(key).filter(|value| !value.is_null())?;
        let dot = if self.place.is_empty() { "" } else { "." };
        Some(Self { value, place: format!("{}{dot}{}", self.place, key.escape_debug()) })
    }

    pub fn require(&self, key: &str) -> Result<Self> {
        self.get(key).ok_or_else(|| self.error(format!("`{key}` is missing")))
    }

    /// The items of the array under `key`, which may be missing.
    pub fn items(&self, key: &str) -> Result<Vec<Self>> {
        let Some(array) = self.get(key) else { return Ok(Vec::new()) };
        let items = array.value.as_array().ok_or_else(|| array.error("expected an array"))?;
        let item = |(i, value)| Self { value, place: format!("{}[{i}]", array.place) };
        Ok(items.iter().enumerate().map(item).collect())
    }

    /// The item of the array under `key` that `index` refers to.
    pub fn item(&self, key: &str, index: &Self) -> Result<Self> {
        let i = index.count()?;
        let value = self.value.get(key).and_then(|array| array.get(i));
        let value = value.ok_or_else(|| index.error(format!("{i} is out of range of `{key}`")))?;
        Ok(Self { value, place: format!("{key}[{i}]") })
    }

    pub fn count(&self) -> Result<usize> {
        let count = self.value.as_f64().filter(|x| x.fract() == 0.0 && *x >= 0.0);
        count.map(|x| x as usize).ok_or_else(|| self.error("expected a whole number, 0 or more"))
    }

    pub fn count_or(&self, key: &str, default: usize) -> Result<usize> {
        self.get(key).map_or(Ok(default), |number| number.count())
    }

    pub fn text(&self, key: &str) -> Option<&'a str> {
        self.value.get(key)?.as_str().filter(|text| !text.is_empty())
    }

    /// The array of N numbers under `key`, if there is that key.
    pub fn numbers<const N: usize>(&self, key: &str) -> Result<Option<[f64; N]>> {
        let Some(array) = self.get(key) else { return Ok(None) };
        let numbers = array.value.as_array().and_then(|items| {
            items.iter().map(Value::as_f64).collect::<Option<Vec<_>>>()?.try_into().ok()
        });
        numbers.map(Some).ok_or_else(|| array.error(format!("expected {N} numbers")))
    }
}
