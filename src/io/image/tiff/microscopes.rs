//! What the pages of a microscope's own TIFF file run along: Zeiss LSM, MetaMorph STK, Olympus
//! FluoView, ScanImage and PerkinElmer's QPI. Each has a tag of its own on the first page.

use ::tiff::tags::Tag;

use super::super::axes::Axis;
use super::super::request::{Extra, Request};
use super::super::units;
use super::pages::TiffFile;
use crate::image::Frame;
use crate::io::text::text_of;
use crate::{Error, Result};

const LSM_INFO: Tag = Tag::Unknown(34412);
const FLUOVIEW_HEADER: Tag = Tag::Unknown(34361);
/// `UIC2`, which has six numbers for each plane.
const STK_PLANES: Tag = Tag::Unknown(33629);
const STK_PLANE_BYTES: usize = 24;

pub(super) struct Recording {
    /// What the pages run along, fastest first.
    pub axes: Vec<Axis>,
    pub frame: Frame,
}

impl Recording {
    fn unscaled(axes: Vec<Axis>) -> Self {
        Self { axes, frame: Frame::default() }
    }

    /// A size that is not known is 1.
    fn scaled(axes: Vec<Axis>, sizes: [f64; 3]) -> Self {
        let known = |size: f64| if size.is_normal() { size.abs() } else { 1.0 };
        Self { axes, frame: Frame::spaced(sizes.map(known)) }
    }
}

/// What a microscope says of the so many `pages` of its file, unless another program wrote it.
pub(super) fn recording(
    file: &mut TiffFile,
    description: &str,
    pages: usize,
    request: &mut Request,
) -> Result<Option<Recording>> {
    if let Some(info) = file.records(0, LSM_INFO, 1)? {
        return lsm(Record(&info)).map(Some);
    }
    if let Some(header) = file.records(0, FLUOVIEW_HEADER, 1)? {
        return Ok(Some(fluoview(&header, request)));
    }
    if let Some(planes) = file.records(0, STK_PLANES, STK_PLANE_BYTES as u64)?
        && planes.len() > STK_PLANE_BYTES
    {
        return Ok(Some(stk(&planes, request)));
    }
    if description.contains("<PerkinElmer-QPI-ImageDescription") {
        return Ok(Some(Recording::unscaled(vec![Axis::along(Extra::Channel, pages)])));
    }
    let software = file.text(0, Tag::Software)?;
    let is_scan_image = |text: &&str| {
        text.starts_with("SI.") || text.starts_with("state.") || text.contains("scanimage.SI")
    };
    let settings = [&software, description].into_iter().find(is_scan_image);
    settings.filter(|_| pages > 1).map(|settings| scan_image(settings, pages)).transpose()
}

/// Little-endian numbers at fixed places. Those past its end, which an older version lacks, are 0.
#[derive(Clone, Copy)]
struct Record<'a>(&'a [u8]);

impl Record<'_> {
    fn bytes<const N: usize>(self, place: usize) -> [u8; N] {
        self.0.get(place..).and_then(<[u8]>::first_chunk).copied().unwrap_or([0; N])
    }

    fn count(self, place: usize) -> usize {
        u32::from_le_bytes(self.bytes(place)) as usize
    }

    fn real(self, place: usize) -> f64 {
        f64::from_le_bytes(self.bytes(place))
    }

    fn text(self, place: usize, length: usize) -> String {
        let bytes = self.0[place..][..length].split(|&byte| byte == 0).next();
        text_of(bytes.unwrap_or_default()).trim().to_owned()
    }
}

/// Channels are the samples of a page. Lengths become micrometres, as Zeiss's programs show them.
fn lsm(info: Record) -> Result<Recording> {
    let info = Record(&info.0[..info.count(4).min(info.0.len())]);
    let [slices, times, positions, tiles] = [16, 24, 264, 268].map(|at| info.count(at).max(1));
    let [x, y, z] = [40, 48, 56].map(|at| 1e6 * info.real(at));
    let (slices, sizes) = match u16::from_le_bytes(info.bytes(88)) {
        0 | 3 | 6 | 7 => (slices, [x, y, z]),
        // The rows of a page lie along z.
        1 | 4 | 8 | 9 => (1, [x, z, y]),
        _ => {
            let cause =
                "the rows of this scan are time points, which are never stacked into a solid";
            return Err(Error::parse("the LSM header", cause));
        }
    };
    let series = Axis::along(Extra::Series, positions.saturating_mul(tiles));
    Ok(Recording::scaled(vec![Axis::space(slices), Axis::along(Extra::Time, times), series], sizes))
}

/// The header lists ten dimensions, each with a name, a size, an origin, a step and a unit.
fn fluoview(header: &[u8], request: &mut Request) -> Recording {
    let dimensions = header.get(284..).unwrap_or_default().chunks_exact(100).take(10).map(Record);
    let mut axes = Vec::new();
    let mut sizes = [1.0; 3];
    let mut names = [const { String::new() }; 3];
    for (k, dimension) in dimensions.enumerate().filter(|(_, own)| own.count(16) > 1) {
        let size = dimension.count(16);
        let name = dimension.text(0, 16).to_uppercase();
        if k < 2 || name == "Z" {
            sizes[k.min(2)] = dimension.real(28);
            names[k.min(2)] = dimension.text(36, 64);
        }
        match name.as_str() {
            _ if k < 2 => {}
            "Z" if axes.iter().all(|axis: &Axis| axis.extra.is_some()) => {
                axes.push(Axis::space(size))
            }
            "T" | "TIME" => axes.push(Axis::along(Extra::Time, size)),
            "CH" | "WAVELENGTH" => axes.push(Axis::along(Extra::Channel, size)),
            _ => axes.push(Axis::along(Extra::Series, size)),
        }
    }
    let factors = units::factors(names.each_ref().map(String::as_str), request);
    Recording::scaled(axes, std::array::from_fn(|n| sizes[n] * factors[n]))
}

/// All planes follow the one page. They are slices if each states its distance to the next.
fn stk(planes: &[u8], request: &mut Request) -> Recording {
    let count = planes.len() / STK_PLANE_BYTES;
    let mut between = planes.chunks(STK_PLANE_BYTES).take(count - 1).skip(usize::from(count > 2));
    if between.any(|plane| Record(plane).count(0) == 0) {
        return Recording::unscaled(vec![Axis::along(Extra::Time, count)]);
    }
    request.warn_of_spacing("MetaMorph's calibration is not read, so a voxel is a unit cube");
    Recording::unscaled(vec![Axis::space(count)])
}

/// The `settings` are lines such as `SI.hChannels.channelSave = [1;2]`. Channels alternate.
fn scan_image(settings: &str, pages: usize) -> Result<Recording> {
    let value = |names: &[&str]| {
        names.iter().find_map(|name| {
            let mut pairs = settings.split(['\n', '\r']).filter_map(|line| line.split_once('='));
            pairs.find(|(key, _)| key.trim_end().ends_with(name)).map(|(_, value)| value.trim())
        })
    };
    let number = |names: &[&str]| value(names).and_then(|text| text.parse::<usize>().ok());
    let saved = value(&[".channelSave", ".channelsSave"])
        .map(|list| list.split(|c: char| !c.is_ascii_digit()).filter(|n| !n.is_empty()).count());
    let channels = saved.or(number(&[".numberOfChannelsSave"])).unwrap_or(1).max(1);
    let slices = number(&[".actualNumSlices", ".numSlices", ".stackNumSlices", ".numberOfZSlices"])
        .filter(|_| value(&[".hStackManager.enable"]) != Some("false"));
    let frames = match slices.unwrap_or(1) {
        0 | 1 => Axis::along(Extra::Time, pages / channels),
        slices if slices == pages / channels => Axis::space(slices),
        slices => {
            let cause = format!(
                "its {pages} pages repeat {slices} slices in time, which is never stacked into a \
                 solid; save it from Fiji as a hyperstack"
            );
            return Err(Error::parse("ScanImage's settings", cause));
        }
    };
    Ok(Recording::unscaled(vec![Axis::along(Extra::Channel, channels), frames]))
}
