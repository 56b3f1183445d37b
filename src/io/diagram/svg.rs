//! A diagram and its barcode as a picture, whose size does not grow with the number of pairs.

use std::collections::BTreeMap;
use std::io::Write;

use crate::Result;
use crate::persistence::words::{bar, rounded};
use crate::persistence::{Diagram, Interval};
use crate::report::words::grouped;

/// The colours of Okabe and Ito, which the colour-blind can tell apart.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
/// The side of a panel, the room at its left, and that above it.
const SIDE: f64 = 400.0;
const LEFT: f64 = 76.0;
const TOP: f64 = 64.0;
/// The strip at the end of an axis for the classes that never die.
const NEVER: f64 = 18.0;
/// Points of one dimension in one square of this side are drawn as one, darker if they are many.
const GRAIN: f64 = 2.0;
/// So many of the longest of each dimension are drawn by themselves, and have a title.
const NAMED: usize = 40;
/// The most bars in all.
const BARS: usize = 150;

/// What a picture shows.
#[derive(Clone, Copy)]
pub(crate) enum Panels<'a> {
    DiagramAndBarcode,
    /// The diagram alone. Each of these intervals, with its dimension, is a point that has its
    /// position here as the attribute `data-pair`.
    Choices(&'a [(usize, Interval)]),
}

impl Diagram {
    /// Writes the diagram and the barcode as SVG. Points that crowd are merged and darkened, and of
    /// many bars the longest are drawn, so any number of pairs stays readable. Costs a sort.
    pub fn write_svg(&self, mut out: impl Write) -> Result<()> {
        Ok(out.write_all(draw(self, Panels::DiagramAndBarcode).as_bytes())?)
    }
}

/// The scale of both axes. It runs in the order in which values enter.
struct Scale {
    start: f64,
    end: f64,
}

impl Scale {
    fn new(diagram: &Diagram) -> Self {
        let intervals = (0..diagram.dimensions()).flat_map(|p| diagram.intervals(p));
        let values = intervals.flat_map(|own| [own.0, own.1.unwrap_or(own.0)]);
        let least = values.clone().reduce(f64::min).unwrap_or(0.0);
        let most = values.reduce(f64::max).filter(|&most| most > least);
        let most = most.unwrap_or(least + least.abs().max(1.0));
        let [start, end] = if diagram.is_superlevel() { [most, least] } else { [least, most] };
        Self { start, end }
    }

    /// How far along a panel a value lies. Halves keep the differences finite.
    fn place(&self, value: Option<f64>) -> f64 {
        let share =
            |value: f64| (value / 2.0 - self.start / 2.0) / (self.end / 2.0 - self.start / 2.0);
        value.map_or(SIDE - NEVER / 2.0, |value| 10.0 + share(value) * (SIDE - NEVER - 22.0))
    }

    /// A few round values, with their texts.
    fn ticks(&self) -> Vec<(f64, String)> {
        let [least, most] = [self.start.min(self.end), self.start.max(self.end)];
        let long = rounded(most, most - least).len() > 7;
        let rough = (most / 2.0 - least / 2.0) / if long { 1.5 } else { 3.0 };
        let unit = 10_f64.powf(rough.log10().floor());
        let step = unit
            * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * unit >= rough).unwrap_or(10.0);
        let values = (0..8).map(|k| ((least / step).ceil() + f64::from(k)) * step);
        values
            .filter(|&value| value <= most)
            .map(|value| (value, rounded(value, 10.0 * step)))
            .collect()
    }
}

fn colour(p: usize) -> &'static str {
    COLOURS[p % COLOURS.len()]
}

fn life(own: &Interval) -> f64 {
    own.1.map_or(f64::INFINITY, |death| (death - own.0).abs())
}

/// The longest intervals. At most half of them never die, if there are enough others.
fn longest(intervals: &[Interval], count: usize) -> Vec<Interval> {
    let mut all = intervals.to_vec();
    all.sort_by(|a, b| life(b).total_cmp(&life(a)));
    let lasting = all.partition_point(|own| own.1.is_none());
    let room = (count / 2).max(count.saturating_sub(all.len() - lasting));
    all.drain(room.min(lasting)..lasting);
    all.truncate(count);
    all
}

/// The text of an SVG document.
pub(crate) fn draw(diagram: &Diagram, panels: Panels<'_>) -> String {
    let scale = Scale::new(diagram);
    let dimensions =
        Vec::from_iter((0..diagram.dimensions()).filter(|&p| !diagram.intervals(p).is_empty()));
    let both = matches!(panels, Panels::DiagramAndBarcode);
    let width = if both { 2.0 * (LEFT + SIDE) + 36.0 } else { LEFT + SIDE + 24.0 };
    let height = TOP + SIDE + 52.0;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"sans-serif\" font-size=\"12\" fill=\"#222\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n"
    );
    let columns = if both { 6 } else { 3 };
    for (k, &p) in dimensions.iter().enumerate().take(2 * columns) {
        let x = LEFT + 140.0 * (k % columns) as f64;
        let y = 18.0 + 16.0 * (k / columns) as f64;
        let count = grouped(diagram.intervals(p).len());
        svg += &format!(
            "<circle cx=\"{}\" cy=\"{}\" r=\"4\" fill=\"{}\"/>",
            x + 4.0,
            y - 4.0,
            colour(p)
        );
        svg += &format!("<text x=\"{}\" y=\"{y}\">H{p}: {count}</text>\n", x + 13.0);
    }
    svg += &panel(LEFT, "Diagram", "birth", &scale, &points(diagram, &dimensions, &scale, panels));
    if both {
        svg += &panel(
            2.0 * LEFT + SIDE,
            "Barcode",
            "value",
            &scale,
            &bars(diagram, &dimensions, &scale),
        );
    }
    svg + "</svg>\n"
}

/// A frame with a heading and a horizontal axis, round some content.
fn panel(left: f64, heading: &str, axis: &str, scale: &Scale, content: &str) -> String {
    let mut svg = format!(
        "<g transform=\"translate({left} {TOP})\">\n<text y=\"-8\" font-weight=\"bold\">{heading}</text>\n"
    );
    for (value, text) in scale.ticks() {
        let x = scale.place(Some(value));
        svg += &format!("<path d=\"M{x:.1} 0V{SIDE}\" stroke=\"#e8e8e8\"/>");
        svg += &format!(
            "<text x=\"{x:.1}\" y=\"{}\" text-anchor=\"middle\">{text}</text>\n",
            SIDE + 16.0
        );
    }
    svg += &format!(
        "<text x=\"{}\" y=\"{}\" text-anchor=\"middle\">{axis}</text>\n",
        SIDE / 2.0,
        SIDE + 38.0
    );
    svg + &format!(
        "<rect width=\"{SIDE}\" height=\"{SIDE}\" fill=\"none\" stroke=\"#888\"/>\n{content}</g>\n"
    )
}

fn points(diagram: &Diagram, dimensions: &[usize], scale: &Scale, panels: Panels<'_>) -> String {
    let at = |own: &Interval| [scale.place(Some(own.0)), SIDE - scale.place(own.1)];
    let mut svg = String::new();
    let ticks = scale.ticks().into_iter().map(|(value, text)| (Some(value), text));
    for (value, text) in ticks.chain([(None, "never".into())]) {
        let y = SIDE - scale.place(value);
        let stroke = if value.is_some() { "#e8e8e8\"" } else { "#888\" stroke-dasharray=\"4 3\"" };
        svg += &format!("<path d=\"M0 {y:.1}H{SIDE}\" stroke=\"{stroke}/>");
        svg += &format!("<text x=\"-5\" y=\"{:.1}\" text-anchor=\"end\">{text}</text>\n", y + 4.0);
    }
    svg += &format!(
        "<text transform=\"translate({} {}) rotate(-90)\" text-anchor=\"middle\">death</text>\n",
        14.0 - LEFT,
        SIDE / 2.0
    );
    svg += &format!("<path d=\"M0 {SIDE}L{} {NEVER}\" stroke=\"#888\"/>\n", SIDE - NEVER);
    // The most numerous lie underneath.
    let mut order = dimensions.to_vec();
    order.sort_by_key(|&p| std::cmp::Reverse(diagram.intervals(p).len()));
    for &p in &order {
        let mut crowds = BTreeMap::<[i32; 2], u32>::new();
        for own in diagram.intervals(p) {
            *crowds.entry(at(own).map(|x| (x / GRAIN).round() as i32)).or_default() += 1;
        }
        let mut shades = [const { String::new() }; 4];
        for (square, count) in &crowds {
            let [x, y] = square.map(|index| f64::from(index) * GRAIN);
            shades[(count.ilog(5) as usize).min(3)] += &format!("M{x} {y}h0");
        }
        let size = if crowds.len() > 2000 { 2.4 } else { 4.0 };
        for (path, opacity) in
            shades.iter().zip([0.4, 0.6, 0.8, 1.0]).filter(|own| !own.0.is_empty())
        {
            svg += &format!(
                "<path d=\"{path}\" stroke=\"{}\" stroke-width=\"{size}\" stroke-linecap=\"round\" opacity=\"{opacity}\"/>\n",
                colour(p)
            );
        }
    }
    let circle = |p: usize, own: &Interval, attributes: &str| {
        let [x, y] = at(own);
        format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" fill=\"{}\" stroke=\"#fff\" stroke-width=\"0.6\" {attributes}><title>H{p}: {}</title></circle>\n",
            colour(p),
            bar(own.0, own.1)
        )
    };
    match panels {
        Panels::Choices(choices) => {
            let each = choices.iter().enumerate().rev();
            svg.extend(
                each.map(|(k, (p, own))| circle(*p, own, &format!("r=\"5\" data-pair=\"{k}\""))),
            );
        }
        Panels::DiagramAndBarcode => {
            for &p in &order {
                svg.extend(
                    longest(diagram.intervals(p), NAMED)
                        .iter()
                        .map(|own| circle(p, own, "r=\"3.2\"")),
                );
            }
        }
    }
    svg
}

fn bars(diagram: &Diagram, dimensions: &[usize], scale: &Scale) -> String {
    const HEADING: f64 = 20.0;
    let dimensions = &dimensions[..dimensions.len().min(12)];
    let most = BARS / dimensions.len().max(1);
    let rows: usize = dimensions.iter().map(|&p| diagram.intervals(p).len().min(most)).sum();
    let pitch = ((SIDE - 6.0 - HEADING * dimensions.len() as f64) / rows.max(1) as f64).min(12.0);
    let mut svg = String::new();
    let mut y = 0.0;
    for &p in dimensions {
        let all = diagram.intervals(p);
        let mut shown = longest(all, most);
        shown.sort_by(|a, b| scale.place(Some(a.0)).total_cmp(&scale.place(Some(b.0))));
        let note = if shown.len() < all.len() {
            format!(": {} long ones of {}", shown.len(), grouped(all.len()))
        } else {
            String::new()
        };
        y += HEADING;
        svg += &format!("<text x=\"5\" y=\"{:.1}\">H{p}{note}</text>\n", y - 5.0);
        for own in &shown {
            let start = scale.place(Some(own.0));
            let end = own.1.map_or(SIDE, |death| scale.place(Some(death)));
            svg += &format!(
                "<rect x=\"{start:.1}\" y=\"{y:.1}\" width=\"{:.1}\" height=\"{:.1}\" fill=\"{}\"><title>{}</title></rect>\n",
                (end - start).max(1.0),
                0.7 * pitch,
                colour(p),
                bar(own.0, own.1)
            );
            y += pitch;
        }
    }
    svg
}
