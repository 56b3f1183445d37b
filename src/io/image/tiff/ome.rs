//! OME-TIFF's description: XML that lists images, and the file and the page of each of their planes.

use std::collections::BTreeMap;
use std::str::FromStr;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::super::axes::{Axis, Picked};
use super::super::data_files::beside;
use super::super::format::ImageFormat;
use super::super::request::{Extra, Request};
use super::super::slices::Sample;
use super::super::units;
use super::pages::{DESCRIPTION_BYTES, TiffFile};
use super::stack::Stack;
use crate::image::{Frame, Layout};
use crate::io::text::{quoted, text_of};
use crate::{Error, Result};

#[derive(Default)]
pub(super) struct Ome {
    /// That of the file which holds this description.
    uuid: Option<String>,
    images: Vec<OmeImage>,
    /// The file that holds the description in place of this one.
    described_in: Option<String>,
}

struct OmeImage {
    name: String,
    pixels: Attributes,
    runs: Vec<PageRun>,
}

/// A `TiffData` element: consecutive pages that are consecutive planes.
struct PageRun {
    attributes: Attributes,
    file: Option<String>,
    uuid: Option<String>,
}

struct Attributes(BTreeMap<String, String>);

fn fault(cause: impl std::fmt::Display) -> Error {
    Error::parse("the OME description", cause)
}

impl Attributes {
    /// Entities other than XML's own stay as they are written.
    fn of(element: &BytesStart) -> Result<Self> {
        let mut attributes = BTreeMap::new();
        for attribute in element.attributes().with_checks(false) {
            let attribute = attribute.map_err(fault)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            let value = value.unwrap_or_else(|_| attribute.value.clone());
            attributes.insert(attribute.key.0.to_owned(), value.trim().to_owned());
        }
        Ok(Self(attributes))
    }

    fn text(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    fn number<T: FromStr>(&self, name: &str) -> Result<Option<T>> {
        let parse = |text: &str| {
            text.parse()
                .map_err(|_| fault(format!("`{name}` cannot be {}", quoted(text.as_bytes()))))
        };
        self.text(name).map(parse).transpose()
    }
}

impl Ome {
    /// Unless the text is no OME XML.
    pub fn parse(text: &str) -> Result<Option<Self>> {
        if !(text.trim_start().starts_with('<')
            && (text.contains("<OME") || text.contains(":OME ")))
        {
            return Ok(None);
        }
        let mut ome = Self::default();
        let mut reader = Reader::from_str(text);
        let mut name = String::new();
        let mut in_uuid = false;
        loop {
            let event = reader
                .read_event()
                .map_err(|cause| fault(format!("the XML is broken ({cause})")))?;
            let run = ome.images.last_mut().and_then(|image| image.runs.last_mut());
            let element = match &event {
                Event::Start(element) | Event::Empty(element) => element,
                Event::Text(uuid) if in_uuid => {
                    run.into_iter().for_each(|run| run.uuid = Some(uuid.trim().to_owned()));
                    continue;
                }
                Event::Eof => return Ok(Some(ome)),
                _ => {
                    in_uuid = false;
                    continue;
                }
            };
            let attributes = Attributes::of(element)?;
            let owned = |name: &str| attributes.text(name).map(str::to_owned);
            let tag = element.name().0.rsplit(':').next().unwrap_or_default();
            in_uuid = tag == "UUID" && matches!(event, Event::Start(_));
            match (tag, run) {
                ("OME", _) => ome.uuid = owned("UUID"),
                ("BinaryOnly", _) => ome.described_in = owned("MetadataFile"),
                ("Image", _) => name = owned("Name").unwrap_or_default(),
                ("UUID", Some(run)) => run.file = owned("FileName"),
                ("Pixels", _) => ome.images.push(OmeImage {
                    name: std::mem::take(&mut name),
                    pixels: attributes,
                    runs: Vec::new(),
                }),
                ("TiffData", _) => {
                    let run = PageRun { attributes, file: None, uuid: None };
                    ome.images
                        .last_mut()
                        .ok_or_else(|| fault("`TiffData` is outside `Pixels`"))?
                        .runs
                        .push(run);
                }
                _ => {}
            }
        }
    }

    pub fn names_other_files(&self) -> bool {
        let mut names = self.images.iter().flat_map(|image| &image.runs).map(|run| &run.file);
        let first = names.next();
        self.described_in.is_some() || names.any(|name| Some(name) != first)
    }

    /// The description in another file: XML, or a TIFF file that holds it.
    fn of_companion(file: &TiffFile, name: &str) -> Result<Self> {
        let companion = beside(&file.store.name, name)?;
        let text = match ImageFormat::of_content(&companion.head(8)?) {
            Some(_) => TiffFile::open(&companion)?.description(0)?,
            None => text_of(&companion.head(DESCRIPTION_BYTES as usize)?).into_owned(),
        };
        let ome = Self::parse(text.trim_start_matches('\u{feff}'));
        let ome = ome.and_then(|ome| ome.ok_or_else(|| fault("it is missing")));
        ome.map(|ome| Self { uuid: None, ..ome }).map_err(|error| error.in_file(&companion.name))
    }

    /// The wanted volume of the image that `file` holds or is part of.
    pub fn stack(self, file: TiffFile, request: &mut Request) -> Result<(Stack, Frame)> {
        let is_one_file = !self.names_other_files();
        let ome = match &self.described_in {
            Some(name) => Self::of_companion(&file, name)?,
            None => self,
        };
        let picked = request.pick_series(ome.images.iter().map(OmeImage::describe))?;
        let image = &ome.images[picked];
        let mut planes = image.planes_in_files(ome.images.len())?;
        // A file knows itself by its UUID, even if it has been renamed.
        for run in &mut planes {
            run.file = run.file.filter(|_| {
                !is_one_file && (run.uuid.is_none() || run.uuid != ome.uuid.as_deref())
            });
        }
        let open = |name: Option<&str>| match name {
            Some(name) => beside(&file.store.name, name).and_then(|other| {
                TiffFile::open(&other).map(Some).map_err(|error| error.in_file(&other.name))
            }),
            None => Ok(None),
        };

        let first = open(planes[0].file)?;
        let page = first.as_ref().unwrap_or(&file).page(planes[0].page)?;
        let (axes, sample) = image.axes(page.samples.count, request)?;
        let sample = sample.map_or_else(|| page.sample(request), Ok)?;
        let wanted = axes.pages(&mut planes)?;
        Layout::of_slices(page.width, page.height, wanted.len(), page.sample_type)?;
        let pages = file.slices().len() as u64;
        if ome.images.len() == 1
            && pages > axes.total
            && planes.iter().all(|run| run.file.is_none())
        {
            request.warn(format!(
                "the OME description names {} of the {pages} pages, and the others were left out",
                axes.total
            ));
        }
        let mut stack = Stack::new(page, sample);
        for part in wanted.chunk_by(|a, b| a.0 == b.0) {
            let other = open(part[0].0)?;
            let own = other.as_ref().unwrap_or(&file);
            stack
                .add(own, part.iter().map(|plane| plane.1))
                .map_err(|e| e.in_file(&own.store.name))?;
        }
        Ok((stack, image.frame(wanted.len(), request)?))
    }
}

/// A [`PageRun`] in numbers.
struct Planes<'a> {
    /// The channel, slice and time point of the first.
    first: [u64; 3],
    count: u64,
    page: usize,
    file: Option<&'a str>,
    uuid: Option<&'a str>,
}

/// The order of the planes of an image, and those that are wanted.
struct PlaneAxes {
    /// From one plane to the next channel, slice and time point.
    strides: [u64; 3],
    first: u64,
    depth: usize,
    total: u64,
}

impl PlaneAxes {
    /// The file and the page of each wanted plane.
    fn pages<'a>(&self, runs: &mut [Planes<'a>]) -> Result<Vec<(Option<&'a str>, usize)>> {
        let start = |run: &Planes| {
            let terms =
                run.first.iter().zip(self.strides).map(|(n, stride)| n.saturating_mul(stride));
            terms.fold(0, u64::saturating_add)
        };
        runs.sort_by_key(start);
        let locate = |z: usize| {
            let plane = self.first + z as u64 * self.strides[1];
            let run = runs[..runs.partition_point(|run| start(run) <= plane)].last();
            let run = run.filter(|run| plane - start(run) < run.count);
            let run = run.ok_or_else(|| fault(format!("no page is named for slice {}", z + 1)))?;
            Ok((run.file, run.page.saturating_add((plane - start(run)) as usize)))
        };
        (0..self.depth).map(locate).collect()
    }
}

impl OmeImage {
    fn describe(&self) -> String {
        let sizes = ["SizeX", "SizeY", "SizeZ"]
            .map(|key| self.pixels.number(key).ok().flatten().unwrap_or(1u64));
        format!("{}, {} × {} × {}", quoted(self.name.as_bytes()), sizes[0], sizes[1], sizes[2])
    }

    fn planes_in_files(&self, images: usize) -> Result<Vec<Planes<'_>>> {
        if self.runs.is_empty() {
            let all = Planes { first: [0; 3], count: u64::MAX, page: 0, file: None, uuid: None };
            return if images == 1 {
                Ok(vec![all])
            } else {
                Err(fault("the image names no pages"))
            };
        }
        let mut planes = Vec::new();
        for run in &self.runs {
            let [c, z, t] = ["FirstC", "FirstZ", "FirstT"].map(|key| run.attributes.number(key));
            let page = run.attributes.number("IFD")?;
            let count =
                run.attributes.number("PlaneCount")?.or(run.attributes.number("NumPlanes")?);
            planes.push(Planes {
                first: [c?, z?, t?].map(Option::unwrap_or_default),
                count: count.unwrap_or(if page.is_some() { 1 } else { u64::MAX }),
                page: page.unwrap_or(0),
                file: run.file.as_deref(),
                uuid: run.uuid.as_deref(),
            });
        }
        Ok(planes)
    }

    /// The wanted planes, and the sample too if channels run over both pages and their `samples`.
    fn axes(&self, samples: usize, request: &mut Request) -> Result<(PlaneAxes, Option<Sample>)> {
        let [channels, depth, times] =
            ["SizeC", "SizeZ", "SizeT"].map(|key| self.pixels.number(key));
        let [channels, depth, times] =
            [channels?, depth?, times?].map(|size| size.unwrap_or(1usize));
        if !(1..=1 << 20).contains(&depth) {
            return Err(fault(format!("`SizeZ` must be from 1 to 2^20, and is {depth}")));
        }
        let sizes = [channels.div_ceil(samples), depth, times];
        let channel = if sizes[0] == 1 { 0 } else { request.pick(Extra::Channel, channels)? };
        let order = self.pixels.text("DimensionOrder").unwrap_or("XYCZT");
        let places = ['C', 'Z', 'T'].map(|letter| order.find(letter).filter(|_| order.len() == 5));
        let mut axes = [Axis::space(1); 3];
        let [Some(c @ 2..5), Some(z @ 2..5), Some(t @ 2..5)] = places else {
            return Err(fault(format!("{} is no order of dimensions", quoted(order.as_bytes()))));
        };
        let places = [c, z, t].map(|place| place - 2);
        places.iter().zip(sizes).for_each(|(&place, size)| axes[place].size = size);
        let time = request.pick(Extra::Time, times)?;
        let all = Picked::new(&axes, request)?;
        let strides = places.map(|place| all.space[place].1);
        let first = (channel / samples) as u64 * strides[0] + time as u64 * strides[2];
        let sample = (sizes[0] > 1).then_some(Sample::Picked(channel % samples));
        Ok((PlaneAxes { strides, first, depth, total: all.total }, sample))
    }

    /// In the unit of x.
    fn frame(&self, depth: usize, request: &mut Request) -> Result<Frame> {
        let [x, y, z] =
            ["X", "Y", "Z"].map(|axis| self.pixels.number(&format!("PhysicalSize{axis}")));
        let sizes = [x?, y?, z?].map(|size| size.filter(|size: &f64| size.is_normal()));
        if depth > 1 && sizes[0].is_some() && sizes[2].is_none() {
            request
                .warn_of_spacing("the file gives no distance between slices, so it is taken as 1");
        }
        let unit = |axis| self.pixels.text(&format!("PhysicalSize{axis}Unit")).unwrap_or("µm");
        let factors = units::factors(["X", "Y", "Z"].map(unit), request);
        Ok(Frame::spaced(std::array::from_fn(|n| sizes[n].map_or(1.0, |size| size * factors[n]))))
    }
}
