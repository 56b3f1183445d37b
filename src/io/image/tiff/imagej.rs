//! ImageJ's description of a stack: lines of `key=value`.

use std::str::FromStr;

use super::super::axes::Axis;
use super::super::request::{Extra, Request};
use super::super::units;
use super::calibration::Calibration;
use super::pages::Page;
use crate::image::{Frame, SampleType};
use crate::{Error, Result};

pub(super) struct ImageJ<'a>(&'a str);

impl<'a> ImageJ<'a> {
    /// Fiji's SCIFIO writes the same keys.
    pub fn parse(description: &'a str) -> Option<Self> {
        ["ImageJ=", "SCIFIO="]
            .iter()
            .any(|key| description.starts_with(key))
            .then_some(Self(description))
    }

    fn text(&self, key: &str) -> Option<&'a str> {
        self.0.lines().find_map(|line| Some(line.strip_prefix(key)?.strip_prefix('=')?.trim()))
    }

    fn number<T: FromStr>(&self, key: &str) -> Option<T> {
        self.text(key)?.parse().ok()
    }

    /// What the pages run along, fastest first.
    pub fn axes(&self, pages: usize) -> Result<Vec<Axis>> {
        let images = self.number("images").unwrap_or(pages);
        let [channels, frames] =
            ["channels", "frames"].map(|key| self.number(key).unwrap_or(1usize).max(1));
        let volumes = channels.saturating_mul(frames);
        if images == 0 || !images.is_multiple_of(volumes) {
            let cause =
                format!("{images} images are not {channels} channels at {frames} time points");
            return Err(Error::parse("the description", cause));
        }
        let slices = (images > volumes).then(|| Axis::space(images / volumes));
        let channels = Axis::along(Extra::Channel, channels);
        Ok([channels].into_iter().chain(slices).chain([Axis::along(Extra::Time, frames)]).collect())
    }

    /// In the unit of x.
    pub fn frame(&self, [x, y]: [Option<f64>; 2], request: &mut Request) -> Frame {
        let names = ["unit", "yunit", "zunit"].map(|key| self.text(key).unwrap_or_default());
        let factors = units::factors(names, request);
        let sizes = [x, y, self.number("spacing").map(f64::abs)];
        let sizes: [f64; 3] = std::array::from_fn(|n| {
            sizes[n].filter(|size| size.is_normal()).unwrap_or(1.0) * factors[n]
        });
        // ImageJ gives the pixel that lies at the origin.
        let origin = std::array::from_fn(|n| {
            0.0 - self.number(["xorigin", "yorigin", "zorigin"][n]).unwrap_or(0.0) * sizes[n]
        });
        Frame::new(origin, Frame::spaced(sizes).axes())
    }

    /// ImageJ calibrates grey pixels of 8 and 16 bits only.
    pub fn calibration(&self, page: Page) -> Result<Option<Calibration>> {
        let is_calibrated =
            matches!(page.sample_type, SampleType::U8 | SampleType::U16) && page.samples.count == 1;
        let Some(function) = self.number("cf").filter(|_| is_calibrated) else { return Ok(None) };
        let coefficients = (0..5).map_while(|n| self.number(&format!("c{n}"))).collect();
        let clips = self.text("zeroclip") == Some("true");
        Calibration::new(function, coefficients, clips, page.inverted)
    }
}
