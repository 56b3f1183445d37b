//! NRRD, with its voxels after the header or in files of their own.

use std::io::{BufRead, Read};
use std::path::Path;

use super::Opened;
use super::array::{Array, Encoding, Part};
use super::axes::{Axis, Volume, unnamed};
use super::data_files::{Pattern, beside};
use super::request::{Extra, Request};
use super::store::{LONGEST_SKIP, Store};
use super::text_header::{Field, HEADER_BYTES, Header};
use super::units;
use crate::image::{Frame, SampleType};
use crate::io::compression::Codec;
use crate::io::text::{Tokens, parse_float, quoted, text_of};
use crate::{Error, Result};

/// Every field of the format, without the spaces in its name, which are optional.
const FIELDS: &str = "dimension type sizes encoding endian datafile lineskip byteskip spacings axismins axismaxs \
    centers centerings kinds spacedirections spaceorigin space spacedimension spaceunits measurementframe \
    thicknesses labels units content min max oldmin oldmax number blocksize sampleunits";

pub(super) fn open(store: Store, request: &mut Request) -> Result<Opened> {
    let store = store.in_utf8()?;
    let header = Nrrd::parse(&store.head(HEADER_BYTES)?)?;
    let sizes = header.required("sizes")?;
    let all: Vec<usize> = sizes.words().map(|word| sizes.integer(word)).collect::<Result<_>>()?;
    let dimension = header.required("dimension")?;
    if dimension.integer::<usize>(&dimension.value)? != all.len() {
        return Err(sizes.error(format!(
            "there are {} sizes for dimension {}",
            all.len(),
            dimension.value
        )));
    }
    if !(1..=16).contains(&all.len()) {
        return Err(dimension.expected("a dimension from 1 to 16", &dimension.value));
    }
    let axes = header.axes(&all, request)?;
    let encoding = header.encoding()?;
    let sample = header.sample()?;
    let sample = if encoding == Encoding::Text { SampleType::F64 } else { sample };
    let volume = Volume::new(&axes, sample, request)?;
    let big_endian = sample.size() > 1 && encoding != Encoding::Text && header.big_endian()?;
    let files = match header.0.field("datafile") {
        Some(field) => {
            header.files(field, &store.name, &all)?.into_iter().map(|file| (file, 0)).collect()
        }
        None if header.is_bzip2() => {
            vec![(store.unpacked(|| Codec::Bzip2.decoder(store.reader_at(header.0.end)?))?, 0)]
        }
        None => vec![(store, header.0.end)],
    };
    let part_bytes = volume.array_bytes / files.len() as u64;
    let locate = |(mut store, start): (Store, u64)| {
        // The encoding describes a data file as it is on disk, unless that was gzipped later.
        let raw = encoding == Encoding::Raw && store.size == part_bytes;
        if start == 0 && (raw || encoding == Encoding::Gzip) {
            store.take_as_stored();
        }
        header.skip(store, start, encoding, part_bytes)
    };
    let array = Array::new(
        files.into_iter().map(locate).collect::<Result<_>>()?,
        encoding,
        volume,
        big_endian,
        false,
    )?;
    let spatial = Vec::from_iter((0..all.len()).filter(|&axis| axes[axis].extra.is_none()));
    let frame = header.frame(&all, &spatial, request)?;
    Ok(Opened { frame, ..Opened::new(volume.layout, array) })
}

/// The values of NRRD.
impl Field {
    /// The words of the value. A vector in parentheses is one word.
    fn words(&self) -> impl Iterator<Item = &str> {
        let mut rest = self.value.as_str();
        std::iter::from_fn(move || {
            let end = if rest.starts_with('(') {
                rest.find(')').map(|n| n + 1)
            } else {
                rest.find(char::is_whitespace)
            };
            let (word, after) = rest.split_at(end.unwrap_or(rest.len()));
            rest = after.trim_start();
            (!word.is_empty()).then_some(word)
        })
    }

    fn integer<T: std::str::FromStr>(&self, word: &str) -> Result<T> {
        word.parse().map_err(|_| self.expected("a whole number in range", word))
    }

    fn real(&self, word: &str) -> Result<f64> {
        parse_float(word.trim().as_bytes()).ok_or_else(|| self.expected("a number", word))
    }

    /// A vector such as `(1,0,0)`, in three dimensions.
    fn vector(&self, word: &str) -> Result<[f64; 3]> {
        let inside = word.strip_prefix('(').and_then(|word| word.strip_suffix(')'));
        let numbers =
            inside.ok_or_else(|| self.expected("a vector such as (1,0,0)", word))?.split(',');
        match numbers.map(|number| self.real(number)).collect::<Result<Vec<_>>>()?[..] {
            [x, y] => Ok([x, y, 0.0]),
            // A fourth coordinate is time.
            [x, y, z] | [x, y, z, _] => Ok([x, y, z]),
            _ => Err(self.expected("a vector in the plane or in space", word)),
        }
    }
}

/// A header, as NRRD reads it.
struct Nrrd(Header);

impl Nrrd {
    fn parse(head: &[u8]) -> Result<Self> {
        let mut tokens = Tokens::new(head);
        if !text_of(tokens.line())
            .trim_start_matches('\u{feff}')
            .to_uppercase()
            .starts_with("NRRD00")
        {
            return Err(Error::parse("line 1", "an NRRD file starts with `NRRD000` and a digit"));
        }
        let mut header = Header::default();
        let mut listing = false;
        for line in 2.. {
            let text = text_of(tokens.line());
            let fault = |cause: &str| {
                Error::parse(format!("line {line}"), format!("{} {cause}", quoted(text.as_bytes())))
            };
            if tokens.offset() == HEADER_BYTES {
                return Err(Error::limit(format!(
                    "the header is longer than the limit of {HEADER_BYTES} bytes"
                )));
            }
            match text.split_once(':') {
                _ if text.is_empty() => break,
                _ if listing => header.list.push(text.into_owned()),
                _ if text.starts_with('#') => {}
                Some((name, value)) => {
                    let key: String = name.to_lowercase().split_whitespace().collect();
                    let known = FIELDS.split_whitespace().any(|field| field == key);
                    if value.starts_with('=') || !known && value.contains(":=") {
                        continue;
                    } else if !known {
                        return Err(fault("is not a field of NRRD"));
                    } else if header.field(&key).is_some() {
                        return Err(fault("repeats a field"));
                    }
                    listing = key == "datafile" && value.split_whitespace().next() == Some("LIST");
                    header.fields.push(Field { key, value: value.trim().to_owned(), line });
                }
                None => return Err(fault("is not of the form `field: value`")),
            }
        }
        Ok(Self(Header { end: tokens.offset() as u64, ..header }))
    }

    fn required(&self, key: &str) -> Result<&Field> {
        let missing =
            format!("the field `{key}` is missing; the header ends at its first empty line");
        self.0.field(key).ok_or_else(|| Error::parse("the header", missing))
    }

    /// A field with a word for each of `rank` axes.
    fn per_axis(&self, key: &str, rank: usize) -> Result<Option<(&Field, Vec<&str>)>> {
        match self.0.field(key).map(|field| (field, field.words().collect::<Vec<_>>())) {
            Some((field, words)) if words.len() != rank => {
                Err(field.error(format!("there are {} values for {rank} axes", words.len())))
            }
            found => Ok(found),
        }
    }

    fn sample(&self) -> Result<SampleType> {
        let field = self.required("type")?;
        let name = field.value.to_lowercase();
        let unsigned = name.starts_with('u');
        let bare = ["unsigned", "signed", "u"]
            .iter()
            .find_map(|prefix| name.strip_prefix(prefix))
            .unwrap_or(&name);
        let size = match bare.split_whitespace().collect::<String>().trim_end_matches("_t") {
            "char" | "int8" => 1,
            "short" | "shortint" | "int16" => 2,
            "int" | "int32" => 4,
            "longlong" | "longlongint" | "int64" => 8,
            "float" if bare == name => return Ok(SampleType::F32),
            "double" if bare == name => return Ok(SampleType::F64),
            _ => 0,
        };
        SampleType::of(if unsigned { 'u' } else { 'i' }, size)
            .ok_or_else(|| field.expected("a type of number", &name))
    }

    fn is_bzip2(&self) -> bool {
        let name = self.0.field("encoding").map(|field| field.value.to_lowercase());
        matches!(name.as_deref(), Some("bz2" | "bzip2"))
    }

    /// That of the data once bzip2 is taken off, which is done as a file is opened.
    fn encoding(&self) -> Result<Encoding> {
        let field = self.required("encoding")?;
        match field.value.to_lowercase().as_str() {
            "raw" => Ok(Encoding::Raw),
            _ if self.is_bzip2() => match self.0.field("lineskip").filter(|skip| skip.value != "0")
            {
                Some(skip) => Err(skip.error("lines before data in bzip2 are not skipped")),
                None => Ok(Encoding::Raw),
            },
            "gz" | "gzip" => Ok(Encoding::Gzip),
            "txt" | "text" | "ascii" => Ok(Encoding::Text),
            "hex" => Ok(Encoding::Hex),
            other => Err(field.expected("the encoding raw, gzip, bzip2, ascii or hex", other)),
        }
    }

    fn big_endian(&self) -> Result<bool> {
        let field = self.required("endian")?;
        match field.value.to_lowercase().as_str() {
            "big" => Ok(true),
            "little" => Ok(false),
            other => Err(field.expected("`little` or `big`", other)),
        }
    }

    /// What each axis runs along. Without a kind or a direction, it is that of an array.
    fn axes(&self, sizes: &[usize], request: &Request) -> Result<Vec<Axis>> {
        let directions = self.per_axis("spacedirections", sizes.len())?;
        let kinds = self.per_axis("kinds", sizes.len())?;
        let extra = |axis: usize| {
            let kind =
                kinds.as_ref().map_or("none".into(), |(_, words)| words[axis].to_lowercase());
            let is_directed = directions.as_ref().map(|(_, words)| words[axis].starts_with('('));
            match (kind.as_str(), is_directed) {
                ("time", _) => Some(Extra::Time),
                (_, Some(true)) | ("domain" | "space" | "none" | "???", None) => None,
                // A list may be of time points, of layers or of anything else.
                ("list" | "none" | "???" | "domain", _) if request.wants(Extra::Time) => {
                    Some(Extra::Time)
                }
                _ => Some(Extra::Channel),
            }
        };
        let mut axes =
            Vec::from_iter((0..sizes.len()).map(|n| Axis { size: sizes[n], extra: extra(n) }));
        let spatial = |axes: &[Axis]| axes.iter().filter(|axis| axis.extra.is_none()).count();
        while let Some(single) =
            axes.iter().rposition(|axis| axis.size == 1 && axis.extra.is_none())
            && spatial(&axes) > 3
        {
            axes[single].extra = Some(Extra::Time);
        }
        if spatial(&axes) > 3 {
            let mut free =
                Vec::from_iter(axes.iter_mut().rev().filter(|axis| axis.extra.is_none()));
            let roles = unnamed(&Vec::from_iter(free.iter().map(|axis| axis.size)), 3, request)?;
            free.iter_mut().zip(roles).for_each(|(axis, role)| **axis = role);
        }
        Ok(axes)
    }

    /// The factors that bring the three coordinates to one unit.
    fn unit_factors(&self, axes: &[usize], request: &mut Request) -> [f64; 3] {
        let names = |key| {
            self.0.field(key).map(|field| Vec::from_iter(field.value.split('"').skip(1).step_by(2)))
        };
        let units = match (names("spaceunits"), names("units")) {
            (Some(names), _) => [0, 1, 2].map(|n| names.get(n).copied()),
            (_, Some(names)) if self.0.field("spacedirections").is_none() => {
                [0, 1, 2].map(|n| names.get(*axes.get(n)?).copied())
            }
            _ => [None; 3],
        };
        units::factors(units.map(Option::unwrap_or_default), request)
    }

    /// `axes` are the numbers of those that span space.
    fn frame(&self, sizes: &[usize], axes: &[usize], request: &mut Request) -> Result<Frame> {
        let number = |key: &str, axis: usize| match self.per_axis(key, sizes.len())? {
            Some((field, words)) => field.real(words[axis]).map(|n| (!n.is_nan()).then_some(n)),
            None => Ok(None),
        };
        let directions = self.per_axis("spacedirections", sizes.len())?;
        let centers =
            self.per_axis("centers", sizes.len())?.or(self.per_axis("centerings", sizes.len())?);
        let mut origin = [0.0; 3];
        let mut steps = Frame::default().axes();
        for (n, &axis) in axes.iter().enumerate() {
            if let Some((field, words)) = &directions {
                steps[n] = field.vector(words[axis])?;
                continue;
            }
            // The extent of a node-centred axis runs from centre to centre; otherwise from wall to wall.
            let node =
                centers.as_ref().is_some_and(|(_, words)| words[axis].eq_ignore_ascii_case("node"));
            let min = number("axismins", axis)?;
            let max = number("axismaxs", axis)?;
            let spread = min
                .zip(max)
                .map(|(min, max)| (max - min) / (sizes[axis] - usize::from(node)) as f64);
            steps[n][n] = number("spacings", axis)?.or(spread).unwrap_or(1.0);
            origin[n] = min.map_or(0.0, |min| if node { min } else { min + steps[n][n] / 2.0 });
        }
        if let Some(field) =
            self.0.field("spaceorigin").filter(|field| !field.value.eq_ignore_ascii_case("none"))
        {
            origin = field.vector(&field.value)?.map(|x| if x.is_nan() { 0.0 } else { x });
        }
        let factors = self.unit_factors(axes, request);
        let in_one_unit = |vector: [f64; 3]| std::array::from_fn(|n| vector[n] * factors[n]);
        Ok(Frame::new(in_one_unit(origin), steps.map(in_one_unit)))
    }

    /// The detached files: one name, a list, or a pattern with its first number, last number and step.
    fn files(&self, field: &Field, header: &Path, sizes: &[usize]) -> Result<Vec<Store>> {
        let open = |name: &str| beside(header, name);
        let check = |count: usize, rest: &[&str]| {
            let rank = rest.first().map_or(Ok(sizes.len() - 1), |word| field.integer(word))?;
            let outer = sizes.get(rank..).unwrap_or_default().iter().product::<usize>();
            let slabs = rank == sizes.len() && sizes[rank - 1].is_multiple_of(count);
            if count == outer || slabs { Ok(()) } else { Err(field.wrong_file_count(count, sizes)) }
        };
        match field.value.split_whitespace().collect::<Vec<_>>()[..] {
            ["LIST", ref rest @ ..] => {
                check(self.0.list.len(), rest)?;
                self.0.list.iter().map(|name| open(name)).collect()
            }
            [pattern, first, last, step, ref rest @ ..] if pattern.contains('%') => {
                let [first, last, step] = [first, last, step].map(|word| field.integer(word));
                let names = Pattern::new(pattern, [first?, last?, step?])
                    .ok_or_else(|| field.expected("a pattern with %d", pattern))?;
                check(names.count, rest)?;
                names.files(header)
            }
            _ => Ok(vec![open(&field.value)?]),
        }
    }

    /// Where the `bytes` of voxels start, after `line skip` and `byte skip`.
    fn skip(&self, store: Store, mut start: u64, encoding: Encoding, bytes: u64) -> Result<Part> {
        if let Some(field) = self.0.field("lineskip") {
            let mut reader = store.reader_at(start)?.take(LONGEST_SKIP);
            for _ in 0..field.integer::<u16>(&field.value)? {
                start += reader.skip_until(b'\n')? as u64;
            }
        }
        let mut part = Part::at(store, start);
        match self.0.field("byteskip") {
            // The voxels are the last bytes of the data.
            Some(field)
                if field.value == "-1" && matches!(encoding, Encoding::Raw | Encoding::Gzip) =>
            {
                part.keep_last(encoding, bytes)?;
            }
            Some(field) => part.skip(encoding, field.integer(&field.value)?),
            None => {}
        }
        Ok(part)
    }
}
