//! ITK's MetaImage: `.mha` with its voxels after the header, or `.mhd` with them in other files.

use std::str::FromStr;

use super::Opened;
use super::array::{Array, Encoding, Part};
use super::axes::{Axis, Volume};
use super::data_files::{Pattern, beside};
use super::request::{Extra, Request};
use super::store::Store;
use super::text_header::{Field, HEADER_BYTES, Header};
use crate::image::{Frame, SampleType};
use crate::io::text::{Tokens, parse_float, quoted, text_of};
use crate::{Error, Result};

pub(super) fn open(store: Store, request: &mut Request) -> Result<Opened> {
    let store = store.in_utf8()?;
    let header = MetaImage::parse(&store.head(HEADER_BYTES)?)?;
    if let Some(field) = header.field(&["ObjectType"])
        && !field.value.eq_ignore_ascii_case("image")
    {
        return Err(field.is_not("`Image`"));
    }
    let rank = header.required("NDims")?;
    let rank = match rank.integers::<usize>(1)?[0] {
        count @ 2..=4 => count,
        _ => return Err(rank.is_not("2, 3 or 4 dimensions")),
    };
    let sizes = header.required("DimSize")?.integers(rank)?;
    let channels = header.field(&["ElementNumberOfChannels"]);
    let channels = channels.map_or(Ok(1), |field| field.integers(1).map(|count| count[0]))?;
    let mut axes = vec![Axis::along(Extra::Channel, channels)];
    axes.extend(sizes.iter().take(3).map(|&size| Axis::space(size)));
    axes.extend(sizes.get(3).map(|&size| Axis::along(Extra::Time, size)));

    let encoding = match (header.flag(&["BinaryData"])?, header.flag(&["CompressedData"])?) {
        (_, Some(true)) => Encoding::Zlib,
        (Some(false), _) => Encoding::Text,
        _ => Encoding::Raw,
    };
    let sample = header.sample()?;
    let sample = if encoding == Encoding::Text { SampleType::F64 } else { sample };
    let volume = Volume::new(&axes, sample, request)?;
    let big_endian = header.flag(&["BinaryDataByteOrderMSB", "ElementByteOrderMSB"])?;
    let parts = header.parts(store, &sizes, encoding, volume.array_bytes)?;
    let array = Array::new(parts, encoding, volume, big_endian.unwrap_or(false), false)?;

    let slope = header.reals(&["ElementToIntensityFunctionSlope"], 1)?;
    let offset = header.reals(&["ElementToIntensityFunctionOffset"], 1)?;
    if slope.is_some_and(|slope| slope[0] != 1.0) || offset.is_some_and(|offset| offset[0] != 0.0) {
        request
            .warn("the values are the stored ones, as in ITK, without ElementToIntensityFunction");
    }
    Ok(Opened { frame: header.frame(rank)?, ..Opened::new(volume.layout, array) })
}

/// The values of MetaImage.
impl Field {
    fn is_not(&self, what: &str) -> Error {
        self.expected(what, &self.value)
    }

    fn numbers<T>(&self, count: usize, parse: impl Fn(&str) -> Option<T>) -> Option<Vec<T>> {
        let numbers: Option<Vec<T>> = self.value.split_whitespace().map(parse).collect();
        numbers.filter(|numbers| numbers.len() == count)
    }

    fn integers<T: FromStr>(&self, count: usize) -> Result<Vec<T>> {
        let what =
            if count == 1 { "a whole number".into() } else { format!("{count} whole numbers") };
        self.numbers(count, |word| word.parse().ok()).ok_or_else(|| self.is_not(&what))
    }
}

/// A header, as MetaImage reads it. Its last field is `ElementDataFile`.
struct MetaImage(Header);

impl MetaImage {
    fn parse(head: &[u8]) -> Result<Self> {
        let mut tokens = Tokens::new(head);
        let mut fields = Vec::new();
        for line in 1.. {
            if tokens.rest().is_empty() {
                let cause = "the header ends without `ElementDataFile`; it may be cut";
                return Err(Error::parse(format!("line {line}"), cause));
            }
            let text = text_of(tokens.line());
            let text = text.trim_start_matches('\u{feff}');
            if text.is_empty() || text.starts_with('#') || text.starts_with("//") {
                continue;
            }
            let Some((key, value)) = text.split_once(['=', ':']) else {
                let cause = format!("{} is not of the form `Key = value`", quoted(text.as_bytes()));
                return Err(Error::parse(format!("line {line}"), cause));
            };
            let key = key.trim().to_lowercase();
            let is_last = key == "elementdatafile";
            fields.push(Field { key, value: value.trim().to_owned(), line });
            if is_last {
                break;
            }
        }
        let mut header = Self(Header { fields, list: Vec::new(), end: tokens.offset() as u64 });
        if header.required("ElementDataFile")?.value.split_whitespace().next() == Some("LIST") {
            while !tokens.rest().is_empty() {
                let name = text_of(tokens.line());
                header.0.list.extend((!name.is_empty()).then(|| name.into_owned()));
            }
        }
        Ok(header)
    }

    /// The field with the first of these names that there is.
    fn field(&self, names: &[&str]) -> Option<&Field> {
        names.iter().find_map(|name| self.0.field(name))
    }

    fn required(&self, name: &str) -> Result<&Field> {
        let missing = format!("`{name}` is missing; the header ends at `ElementDataFile`");
        self.field(&[name]).ok_or_else(|| Error::parse("the header", missing))
    }

    fn flag(&self, names: &[&str]) -> Result<Option<bool>> {
        let parse = |field: &Field| match field.value.to_lowercase().as_str() {
            "true" | "t" | "1" => Ok(true),
            "false" | "f" | "0" => Ok(false),
            _ => Err(field.is_not("`True` or `False`")),
        };
        self.field(names).map(parse).transpose()
    }

    fn reals(&self, names: &[&str], count: usize) -> Result<Option<Vec<f64>>> {
        let parse = |field: &Field| {
            let numbers = field.numbers(count, |word| parse_float(word.as_bytes()));
            numbers.ok_or_else(|| field.is_not(&format!("{count} numbers with decimal points")))
        };
        self.field(names).map(parse).transpose()
    }

    fn sample(&self) -> Result<SampleType> {
        let field = self.required("ElementType")?;
        Ok(match field.value.to_uppercase().trim_end_matches("_ARRAY") {
            "MET_UCHAR" => SampleType::U8,
            "MET_CHAR" => SampleType::I8,
            "MET_USHORT" => SampleType::U16,
            "MET_SHORT" => SampleType::I16,
            // A `long` has four bytes in these files, whatever it has in C.
            "MET_UINT" | "MET_ULONG" => SampleType::U32,
            "MET_INT" | "MET_LONG" => SampleType::I32,
            "MET_ULONG_LONG" => SampleType::U64,
            "MET_LONG_LONG" => SampleType::I64,
            "MET_FLOAT" => SampleType::F32,
            "MET_DOUBLE" => SampleType::F64,
            _ => return Err(field.is_not("a type of number, such as MET_SHORT")),
        })
    }

    /// Row n of the matrix is the direction of axis n.
    fn frame(&self, rank: usize) -> Result<Frame> {
        let spacing = self.reals(&["ElementSpacing", "ElementSize"], rank)?;
        let offset = self.reals(&["Offset", "Position", "Origin"], rank)?;
        let matrix = self.reals(&["TransformMatrix", "Rotation", "Orientation"], rank * rank)?;
        // Older programs write zeros for no matrix.
        let matrix = matrix.filter(|matrix| matrix.iter().any(|&entry| entry != 0.0));
        let mut origin = [0.0; 3];
        let mut axes = Frame::default().axes();
        for n in 0..rank.min(3) {
            origin[n] = offset.as_ref().map_or(0.0, |offset| offset[n]);
            if let Some(matrix) = &matrix {
                axes[n][..rank.min(3)].copy_from_slice(&matrix[n * rank..][..rank.min(3)]);
            }
            axes[n] = axes[n].map(|x| x * spacing.as_ref().map_or(1.0, |spacing| spacing[n]));
        }
        Ok(Frame::new(origin, axes))
    }

    /// The files that hold the `bytes` of an array of these `sizes`, and where in them.
    fn parts(
        &self,
        own: Store,
        sizes: &[usize],
        encoding: Encoding,
        bytes: u64,
    ) -> Result<Vec<Part>> {
        let field = self.required("ElementDataFile")?;
        let is_local = field.value.eq_ignore_ascii_case("local");
        let files =
            if is_local { vec![own] } else { Self::files(field, &own, &self.0.list, sizes)? };
        let bytes = bytes / files.len() as u64;
        let skip = self.field(&["HeaderSize"]);
        let locate = |mut store: Store| {
            if !is_local && (encoding == Encoding::Zlib || store.size == bytes) {
                store.take_as_stored();
            }
            let mut part = Part::at(store, if is_local { self.0.end } else { 0 });
            match skip
                .map(|field| Ok::<_, Error>((field, field.integers::<i64>(1)?[0])))
                .transpose()?
            {
                None | Some((_, 0)) => {}
                Some((_, start @ 1..)) => part.start = start as u64,
                Some((_, -1)) if encoding == Encoding::Raw => part.keep_last(encoding, bytes)?,
                Some((field, _)) => return Err(field.is_not("a size, or -1 for plain data")),
            }
            Ok(part)
        };
        files.into_iter().map(locate).collect()
    }

    /// One name, a list, or a pattern with its first number, last number and step.
    fn files(field: &Field, own: &Store, list: &[String], sizes: &[usize]) -> Result<Vec<Store>> {
        let check = |count: usize, rank_of_file: usize| {
            let wanted = sizes.get(rank_of_file..).unwrap_or_default().iter().product::<usize>();
            if count == wanted { Ok(()) } else { Err(field.wrong_file_count(count, sizes)) }
        };
        let words = Vec::from_iter(field.value.split_whitespace());
        match words[..] {
            [] => Err(field.is_not("the name of a file, or `LOCAL`")),
            ["LIST", ref rest @ ..] => {
                let rank = rest.first().and_then(|word| word.trim_end_matches('D').parse().ok());
                check(list.len(), rank.unwrap_or(sizes.len() - 1))?;
                list.iter().map(|name| beside(&own.name, name)).collect()
            }
            _ if field.value.contains('%') => {
                let count =
                    words.iter().rev().take(3).take_while(|w| w.parse::<i32>().is_ok()).count();
                let (name, numbers) = words.split_at(words.len() - count);
                let number = |n: usize| numbers.get(n).and_then(|word| word.parse::<i32>().ok());
                let first = number(0).unwrap_or(1);
                let last = first.saturating_add((sizes[sizes.len() - 1] as i32).saturating_sub(1));
                let name = name.join(" ");
                let numbers = [first, number(1).unwrap_or(last), number(2).unwrap_or(1)];
                match Pattern::new(&name, numbers) {
                    Some(pattern) => check(pattern.count, sizes.len() - 1)
                        .and_then(|()| pattern.files(&own.name)),
                    None => Ok(vec![beside(&own.name, &field.value)?]),
                }
            }
            _ => Ok(vec![beside(&own.name, &field.value)?]),
        }
    }
}
