//! tifffile's description of an array, which the first page of each holds: `{"shape": [9, 64, 64]}`.

use super::super::axes::{Axis, unnamed};
use super::super::request::{Extra, Request};
use super::pages::TiffFile;
use crate::Result;

/// The axes of an array that its pages run along, slowest first.
struct PageAxes {
    sizes: Vec<usize>,
    /// A letter for each, if it names them.
    letters: Vec<char>,
    /// Whether its channels are the samples of a pixel.
    has_samples: bool,
}

/// The pages of the wanted array, and what they run along, fastest first. Pages that are described
/// one by one, or not at all, are the slices of one array.
pub(super) fn series<'a>(
    file: &mut TiffFile,
    pages: &'a [usize],
    request: &mut Request,
) -> Result<(&'a [usize], Vec<Axis>)> {
    let mut arrays = Vec::<(std::ops::Range<usize>, Option<PageAxes>)>::new();
    let mut at = 0;
    let mut is_described = true;
    while at < pages.len() {
        let axes = if is_described { PageAxes::of(file, pages[at])? } else { None };
        is_described &= at > 0 || axes.is_some();
        let axes = axes.filter(|axes| axes.count() > 1);
        let end = pages.len().min(at.saturating_add(axes.as_ref().map_or(1, PageAxes::count)));
        match (arrays.last_mut(), axes) {
            (Some((slices, None)), None) => slices.end = end,
            (_, axes) => arrays.push((at..end, axes)),
        }
        at = end;
    }
    let names = arrays.iter().map(|(own, _)| format!("pages {} to {}", own.start + 1, own.end));
    let (own, axes) = arrays.swap_remove(request.pick_series(names)?);
    let axes = axes.map_or_else(|| Ok(vec![Axis::space(own.len())]), |axes| axes.roles(request))?;
    Ok((&pages[own], axes))
}

impl PageAxes {
    /// Those in the description of a page, unless it has none that fits the page.
    fn of(file: &mut TiffFile, number: usize) -> Result<Option<Self>> {
        let description = file.description(number)?;
        let Ok(page) = file.page(number) else { return Ok(None) };
        let parse = || {
            let json: serde_json::Value = serde_json::from_str(&description).ok()?;
            let shape = json["shape"].as_array().filter(|shape| shape.len() <= 64)?.iter();
            let mut sizes: Vec<usize> =
                shape.map(|size| size.as_u64()?.try_into().ok()).collect::<Option<_>>()?;
            let letters = Vec::from_iter(json["axes"].as_str().unwrap_or_default().chars());
            let letters = if letters.len() == sizes.len() { letters } else { Vec::new() };
            let wanted = page.width * page.height * page.samples.count;
            let mut values = 1usize;
            while values < wanted {
                values = values.checked_mul(sizes.pop()?)?;
            }
            (values == wanted).then_some(Self {
                sizes,
                letters,
                has_samples: page.samples.count > 1,
            })
        };
        Ok(parse())
    }

    fn count(&self) -> usize {
        self.sizes.iter().fold(1, |count, &size| count.saturating_mul(size))
    }

    /// Fastest first.
    fn roles(&self, request: &Request) -> Result<Vec<Axis>> {
        let named = self.sizes.iter().zip(&self.letters).filter(|(size, _)| **size > 1);
        let mut axes =
            Vec::from_iter(named.map(|(&size, letter)| match letter.to_ascii_uppercase() {
                'T' => Axis::along(Extra::Time, size),
                'C' | 'S' | 'E' => Axis::along(Extra::Channel, size),
                'R' | 'M' => Axis::along(Extra::Series, size),
                _ => Axis::space(size),
            }));
        if axes.is_empty() || axes.iter().filter(|axis| axis.extra.is_none()).count() > 1 {
            let mut request = request.clone();
            request.answered[Extra::Channel as usize] |= self.has_samples;
            axes = unnamed(&self.sizes, 1, &request)?;
        }
        axes.reverse();
        Ok(axes)
    }
}
