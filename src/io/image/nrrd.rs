//! NRRD, with its voxels after the header or in files of their own.

use std::io::{BufRead, Read};
use std::path::Path;

use super::Opened;
use super::array::{Array, Encoding, Part};
use super::store::{LONGEST_SKIP, Store};
use crate::image::{Frame, Layout, SampleType};
use crate::io::input::Input;
use crate::io::text::{Tokens, parse_float, quoted, text_of};
use crate::{Error, Result};

const HEADER_BYTES: usize = 4 << 20;

/// Every field of the format, without the spaces in its name, which are optional.
const FIELDS: &str = "dimension type sizes encoding endian datafile lineskip byteskip spacings axismins axismaxs \
    centers centerings kinds spacedirections spaceorigin space spacedimension spaceunits measurementframe \
    thicknesses labels units content min max oldmin oldmax number blocksize sampleunits";

struct Field {
    key: String,
    value: String,
    line: usize,
}

struct Header {
    fields: Vec<Field>,
    /// The lines after `data file: LIST`.
    list: Vec<String>,
    /// Where attached voxels start.
    end: u64,
}

pub(super) fn open(store: Store) -> Result<Opened> {
    let store = decoded(store)?;
    let header = Header::parse(&store.head(HEADER_BYTES)?)?;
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
    let axes = header.spatial_axes(&all)?;
    let encoding = header.encoding()?;
    let sample = header.sample()?;
    let sample = if encoding == Encoding::Text { SampleType::F64 } else { sample };
    let layout = Layout::new(&axes.iter().map(|&axis| all[axis]).collect::<Vec<_>>(), sample)?;
    let big_endian = sample.size() > 1 && encoding != Encoding::Text && header.big_endian()?;
    let files = match header.field("datafile") {
        Some(field) => {
            header.files(field, &store.name, &all)?.into_iter().map(|file| (file, 0)).collect()
        }
        None => vec![(store, header.end)],
    };
    let part_bytes = layout.bytes() / files.len() as u64;
    let locate = |(mut store, start): (Store, u64)| {
        // The encoding describes a data file as it is on disk, unless that was gzipped later.
        let raw = encoding == Encoding::Raw && store.size == part_bytes;
        store.gzipped &= start > 0 || !(raw || encoding == Encoding::Gzip);
        header.skip(store, start, encoding, part_bytes)
    };
    let array = Array::new(
        files.into_iter().map(locate).collect::<Result<_>>()?,
        encoding,
        layout,
        big_endian,
        false,
    )?;
    Ok(Opened { frame: header.frame(&all, &axes)?, ..Opened::new(layout, array) })
}

/// The file in UTF-8, if an editor saved it in UTF-16 or UTF-32.
fn decoded(store: Store) -> Result<Store> {
    if !store.head(8)?.contains(&0) {
        return Ok(store);
    }
    let bytes = store.head(64 * HEADER_BYTES)?;
    let mut input = Input { path: store.name.clone(), stored: bytes.len(), bytes };
    input.decode()?;
    Store::copy_of(&store.name, &input.bytes[..])
}

impl Field {
    fn error(&self, cause: impl Into<String>) -> Error {
        Error::parse(format!("line {}", self.line), cause.into())
    }

    fn expected(&self, what: &str, found: &str) -> Error {
        self.error(format!("expected {what}, found {}", quoted(found.as_bytes())))
    }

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

impl Header {
    fn parse(head: &[u8]) -> Result<Self> {
        let mut tokens = Tokens::new(head);
        if !text_of(tokens.line())
            .trim_start_matches('\u{feff}')
            .to_uppercase()
            .starts_with("NRRD00")
        {
            return Err(Error::parse("line 1", "an NRRD file starts with `NRRD000` and a digit"));
        }
        let (mut header, mut listing) =
            (Self { fields: Vec::new(), list: Vec::new(), end: 0 }, false);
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
        Ok(Self { end: tokens.offset() as u64, ..header })
    }

    fn field(&self, key: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.key == key)
    }

    fn required(&self, key: &str) -> Result<&Field> {
        let missing =
            format!("the field `{key}` is missing; the header ends at its first empty line");
        self.field(key).ok_or_else(|| Error::parse("the header", missing))
    }

    /// A field with a word for each of `rank` axes.
    fn per_axis(&self, key: &str, rank: usize) -> Result<Option<(&Field, Vec<&str>)>> {
        match self.field(key).map(|field| (field, field.words().collect::<Vec<_>>())) {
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

    fn encoding(&self) -> Result<Encoding> {
        let field = self.required("encoding")?;
        match field.value.to_lowercase().as_str() {
            "raw" => Ok(Encoding::Raw),
            "gz" | "gzip" => Ok(Encoding::Gzip),
            "txt" | "text" | "ascii" => Ok(Encoding::Text),
            "hex" => Ok(Encoding::Hex),
            other => Err(field.expected("the encoding raw, gzip, ascii or hex", other)),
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

    /// The axes that span space. The others, such as colour and time, must have size 1.
    fn spatial_axes(&self, sizes: &[usize]) -> Result<Vec<usize>> {
        let mut axes: Vec<usize> = (0..sizes.len()).collect();
        let directions = self.per_axis("spacedirections", sizes.len())?;
        let directed = directions.is_some();
        if let Some((field, words)) =
            directions.map_or_else(|| self.per_axis("kinds", sizes.len()), |d| Ok(Some(d)))?
        {
            let spatial = |axis: usize| match directed {
                true => words[axis].starts_with('('),
                false => ["domain", "space", "none", "???"]
                    .contains(&words[axis].to_lowercase().as_str()),
            };
            if let Some(axis) =
                axes.iter().copied().find(|&axis| !spatial(axis) && sizes[axis] != 1)
            {
                let cause = format!(
                    "axis {} holds {} values for each voxel; an image has one",
                    axis + 1,
                    sizes[axis]
                );
                return Err(field.error(cause + ", and no fourth dimension"));
            }
            axes.retain(|&axis| spatial(axis));
        }
        while let Some(single) =
            axes.iter().rposition(|&axis| sizes[axis] == 1).filter(|_| axes.len() > 3)
        {
            axes.remove(single);
        }
        Ok(axes)
    }

    fn frame(&self, sizes: &[usize], axes: &[usize]) -> Result<Frame> {
        let number = |key: &str, axis: usize| match self.per_axis(key, sizes.len())? {
            Some((field, words)) => field.real(words[axis]).map(|n| (!n.is_nan()).then_some(n)),
            None => Ok(None),
        };
        let directions = self.per_axis("spacedirections", sizes.len())?;
        let centers =
            self.per_axis("centers", sizes.len())?.or(self.per_axis("centerings", sizes.len())?);
        let (mut origin, mut steps) = ([0.0; 3], Frame::default().axes());
        for (n, &axis) in axes.iter().enumerate() {
            if let Some((field, words)) = &directions {
                steps[n] = field.vector(words[axis])?;
                continue;
            }
            // The extent of a node-centred axis runs from centre to centre; otherwise from wall to wall.
            let node =
                centers.as_ref().is_some_and(|(_, words)| words[axis].eq_ignore_ascii_case("node"));
            let (min, max) = (number("axismins", axis)?, number("axismaxs", axis)?);
            let spread = min
                .zip(max)
                .map(|(min, max)| (max - min) / (sizes[axis] - usize::from(node)) as f64);
            steps[n][n] = number("spacings", axis)?.or(spread).unwrap_or(1.0);
            origin[n] = min.map_or(0.0, |min| if node { min } else { min + steps[n][n] / 2.0 });
        }
        if let Some(field) =
            self.field("spaceorigin").filter(|field| !field.value.eq_ignore_ascii_case("none"))
        {
            origin = field.vector(&field.value)?.map(|x| if x.is_nan() { 0.0 } else { x });
        }
        Ok(Frame::new(origin, steps))
    }

    /// The detached files: one name, a list, or a pattern with its first number, last number and step.
    fn files(&self, field: &Field, header: &Path, sizes: &[usize]) -> Result<Vec<Store>> {
        let open = |name: &str| Store::file(&header.parent().unwrap_or(Path::new("")).join(name));
        let check = |count: usize, rest: &[&str]| {
            let rank = rest.first().map_or(Ok(sizes.len() - 1), |word| field.integer(word))?;
            let outer = sizes.get(rank..).unwrap_or_default().iter().product::<usize>();
            let slabs = rank == sizes.len() && sizes[rank - 1].is_multiple_of(count);
            let cause =
                format!("{count} data files do not fit the sizes {sizes:?}; some may be missing");
            if count == outer || slabs { Ok(()) } else { Err(field.error(cause)) }
        };
        match field.value.split_whitespace().collect::<Vec<_>>()[..] {
            ["LIST", ref rest @ ..] => {
                check(self.list.len(), rest)?;
                self.list.iter().map(|name| open(name)).collect()
            }
            [pattern, first, last, step, ref rest @ ..] if pattern.contains('%') => {
                let [first, last, step] =
                    [first, last, step].map(|word| field.integer::<i32>(word).map(i64::from));
                let (first, last, step) = (first?, last?, step?);
                let count = (last - first).checked_div(step).map_or(0, |steps| (steps + 1).max(0));
                check(count as usize, rest)?;
                let name = |n| {
                    numbered(pattern, first + n * step)
                        .ok_or_else(|| field.expected("a pattern with %d", pattern))
                };
                (0..count).map(|n| open(&name(n)?)).collect()
            }
            _ => Ok(vec![open(&field.value)?]),
        }
    }

    /// Where the `bytes` of voxels start, after `line skip` and `byte skip`.
    fn skip(&self, store: Store, mut start: u64, encoding: Encoding, bytes: u64) -> Result<Part> {
        if let Some(field) = self.field("lineskip") {
            let mut reader = store.reader_at(start)?.take(LONGEST_SKIP);
            for _ in 0..field.integer::<u16>(&field.value)? {
                start += reader.skip_until(b'\n')? as u64;
            }
        }
        let mut part = Part::at(store, start);
        let skip = match self.field("byteskip") {
            // The voxels are the last bytes of the data.
            Some(field)
                if field.value == "-1" && matches!(encoding, Encoding::Raw | Encoding::Gzip) =>
            {
                part.length(encoding, bytes + LONGEST_SKIP)?.saturating_sub(bytes)
            }
            Some(field) => field.integer(&field.value)?,
            None => 0,
        };
        match encoding {
            Encoding::Gzip => part.unpacked_start = skip,
            _ => part.start = start.saturating_add(skip),
        }
        Ok(part)
    }
}

/// What C's `printf` makes of a pattern such as `slice%03d.raw`.
fn numbered(pattern: &str, number: i64) -> Option<String> {
    let (before, rest) = pattern.split_once('%')?;
    let (digits, after) = rest.split_once(['d', 'i'])?;
    let width = if digits.is_empty() { 0 } else { usize::from(digits.parse::<u8>().ok()?) };
    Some(match digits.starts_with('0') {
        true => format!("{before}{number:0width$}{after}"),
        false => format!("{before}{number:width$}{after}"),
    })
}
