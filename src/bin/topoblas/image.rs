//! Images on the command line: their options, and the commands' work on them.

use std::path::{Path, PathBuf};

use topoblas::image::{self, Image, SampleType, Selection};
use topoblas::io::image::{ImageFormat, ImageOptions, open};
use topoblas::{Backend, Cells, Error, Points, Result};

use crate::report::{Evidence, Summary};
use crate::run::{Run, Stage, grouped};

#[derive(clap::Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Images")]
pub struct ImageArgs {
    /// Keep the voxels whose value is at least T; a mask of two values needs no selection
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = number, group = "selection")]
    threshold: Option<f64>,
    /// Keep the voxels whose value is from LOW to HIGH, both included
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = range, group = "selection")]
    range: Option<[f64; 2]>,
    /// Keep the voxels that have one of these values
    #[arg(
        long,
        value_name = "N,…",
        allow_hyphen_values = true,
        value_delimiter = ',',
        group = "selection"
    )]
    label: Vec<i128>,
    /// Smooth the surface by N steps of Taubin's method (boundary and view)
    #[arg(long, value_name = "N")]
    smooth: Option<u16>,
    /// The size of a voxel, in place of the file's
    #[arg(long, value_name = "X,Y,Z", value_parser = spacing)]
    spacing: Option<[f64; 3]>,
    /// Read a raw volume of this shape, such as 500x500x150; x comes first and runs fastest
    #[arg(long, value_name = "XxYxZ", value_parser = shape, requires = "sample")]
    shape: Option<Box<[usize]>>,
    /// The type of a raw volume's voxels: u8, i8, u16, i16, u32, i32, u64, i64, f16, f32 or f64
    #[arg(long = "type", value_name = "TYPE", requires = "shape")]
    sample: Option<SampleType>,
    /// A raw volume has its most significant bytes first
    #[arg(long, requires = "shape")]
    big_endian: bool,
    /// A raw volume starts after this many bytes
    #[arg(long, value_name = "N", requires = "shape")]
    header_bytes: Option<u64>,
}

fn number(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|n: &f64| !n.is_nan())
        .ok_or(format!("{text:?} is not a number"))
}

fn range(text: &str) -> Result<[f64; 2], String> {
    match text.split([',', ':']).map(number).collect::<Result<Vec<_>, _>>()?[..] {
        [low, high] if low <= high => Ok([low, high]),
        _ => Err("give the lower bound and then the upper, as in 300,1500".into()),
    }
}

fn spacing(text: &str) -> Result<[f64; 3], String> {
    let sizes = text.split([',', 'x']).map(number).collect::<Result<Vec<_>, _>>()?;
    match sizes[..] {
        _ if sizes.iter().any(|size| !(size.is_normal() && *size > 0.0)) => {
            Err("a size must be positive".into())
        }
        [size] => Ok([size; 3]),
        [x, y] => Ok([x, y, 1.0]),
        [x, y, z] => Ok([x, y, z]),
        _ => Err("give one size, or one for each axis, as in 0.5,0.5,2".into()),
    }
}

fn shape(text: &str) -> Result<Box<[usize]>, String> {
    let sizes = text.split([',', 'x', 'X', '×']).map(|size| size.trim().parse());
    sizes.collect::<Result<_, _>>().map_err(|_| "give whole numbers, as in 500x500x150".into())
}

/// The selected voxels of an image whose header has been read.
pub struct Solid {
    pub image: Image<'static>,
    pub selection: Selection,
    pub smooth: Option<u16>,
    pub name: PathBuf,
}

impl ImageArgs {
    /// Whether any of these options was given.
    pub fn given(&self) -> bool {
        *self != Self::default()
    }

    /// Whether `path` is to be read as an image. `format` is the value of `--format`.
    pub fn is_image(&self, path: &Path, format: Option<&str>) -> bool {
        match format {
            Some(name) => name.parse::<ImageFormat>().is_ok(),
            None => self.shape.is_some() || path.is_dir() || ImageFormat::of(path).is_some(),
        }
    }

    /// Opens an image, in the stage `read`, and settles which of its voxels are solid.
    pub fn open(&self, path: &Path, format: Option<&str>, run: &mut Run) -> Result<Solid> {
        run.enter(Stage::Read);
        let mut options = ImageOptions::new().header_bytes(self.header_bytes.unwrap_or(0));
        if let Some(format) = format {
            options = options.format(format.parse()?);
        }
        if let Some((shape, sample)) = self.shape.as_ref().zip(self.sample) {
            options = options.raw(shape, sample);
        }
        if self.big_endian {
            options = options.big_endian();
        }
        if let Some(spacing) = self.spacing {
            options = options.spacing(spacing);
        }
        let image = open(path, &options)?;
        let name = if path == "-" { Path::new("standard input") } else { path }.to_owned();
        let selection = self.selection(&image).map_err(|error| error.in_file(&name))?;
        Ok(Solid { image, selection, smooth: self.smooth, name })
    }

    fn selection(&self, image: &Image) -> Result<Selection> {
        if let Some(threshold) = self.threshold {
            return Ok(Selection::at_least(threshold));
        } else if let Some([low, high]) = self.range {
            return Ok(Selection::between(low, high));
        } else if !self.label.is_empty() {
            return Ok(Selection::labels(self.label.iter().copied()));
        }
        let values = image.values()?;
        if values.binary {
            return Ok(Selection::at_least(values.threshold));
        }
        Err(Error::invalid(format!(
            "the values run from {} to {}, so say which voxels are solid: try --threshold {}, or use --range or --label",
            figure(values.min),
            figure(values.max),
            values.threshold
        )))
    }
}

impl Solid {
    /// Does `work` in `stage`, but for the reading that it alternates with.
    pub fn timed<T>(
        &self,
        stage: Stage,
        run: &mut Run,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let before = self.image.reading_time();
        run.enter(stage);
        let result = work().map_err(|error| error.in_file(&self.name));
        run.transfer(Stage::Read, self.image.reading_time() - before);
        result
    }

    fn warn_if(&self, empty: bool, run: &Run) {
        if empty {
            run.warn(format_args!(
                "{}: no voxel is selected, so the result is empty",
                self.name.display()
            ));
        }
    }

    fn refuse_smoothing(&self) -> Result<()> {
        let cause =
            "--smooth moves the surface alone; use it with `boundary` or `view`, on one image";
        if self.smooth.is_some() { Err(Error::invalid(cause)) } else { Ok(()) }
    }

    /// The voxels as cells, in the stage `build`.
    pub fn cells(&self, run: &mut Run) -> Result<(Points, Cells)> {
        self.refuse_smoothing()?;
        let (points, cells) =
            self.timed(Stage::Build, run, || self.image.cells(&self.selection))?;
        self.warn_if(cells.is_empty(), run);
        Ok((points, cells))
    }

    /// The outward boundary, smoothed if that was asked for, in the stage `surface`.
    pub fn surface<B: Backend>(&self, run: &mut Run) -> Result<(Points, Cells)> {
        let (points, cells) =
            self.timed(Stage::Surface, run, || self.image.boundary(&self.selection))?;
        self.warn_if(cells.is_empty(), run);
        Ok((
            image::smooth_in(&points, &cells, self.smooth.unwrap_or(0).into(), B::default())?,
            cells,
        ))
    }

    /// The summary, in the stage `build`, but for the labelling of components, which is in `labelling`.
    pub fn summary(&self, labelling: Stage, run: &mut Run) -> Result<image::Summary> {
        let summary = self.timed(Stage::Build, run, || self.image.summary(&self.selection))?;
        run.transfer(labelling, summary.homology_time);
        Ok(summary)
    }

    /// The names and values of the sizes of the solid and of its boundary.
    pub fn measures(&self, summary: &image::Summary) -> [(&'static str, f64); 2] {
        match self.image.dimension() {
            2 => [("Area", summary.volume), ("Perimeter", summary.area)],
            _ => [("Volume", summary.volume), ("Area", summary.area)],
        }
    }

    /// Adds the report of `info`, without building the complex.
    pub fn report(&self, homology: bool, run: &mut Run) -> Result<()> {
        self.refuse_smoothing()?;
        let summary = self.summary(if homology { Stage::Homology } else { Stage::Check }, run)?;
        self.add_report(&summary, homology, run);
        Ok(())
    }

    /// Adds the keys and lines of a summary of this solid.
    pub fn add_report(&self, summary: &image::Summary, homology: bool, run: &mut Run) {
        self.warn_if(summary.voxels == 0, run);
        let counts =
            |counts: &[u64]| counts.iter().map(|&count| count as usize).collect::<Vec<_>>();
        let betti = counts(&summary.betti);
        let report = Summary {
            cells: counts(&summary.cells),
            valid: true,
            components: betti[0],
            boundary_facets: summary.boundary_facets as usize,
            nonmanifold_facets: 0,
            manifold: Some(summary.manifold),
            orientable: Some(true),
        };
        let nonmanifold =
            "voxels, or the gaps between them, meet at an edge or a corner alone".into();
        report.add_to(run, &Evidence { nonmanifold, ..Evidence::default() });
        if homology {
            run.line(
                "Betti",
                betti.iter().map(|&count| grouped(count)).collect::<Vec<_>>().join("  "),
            );
            run.key("betti", betti.clone());
            run.key("betti_z2", betti.clone());
            run.key("torsion", vec![Vec::<u64>::new(); betti.len()]);
        }
        let all = self.image.shape().iter().map(|&size| size as f64).product::<f64>();
        let share = 100.0 * summary.voxels as f64 / all;
        run.key("voxels", summary.voxels);
        run.line(
            "Voxels",
            format_args!("{}, {share:.2}% of the image", grouped(summary.voxels as usize)),
        );
        for (label, measure) in self.measures(summary) {
            run.key(&label.to_lowercase(), measure);
            run.line(label, figure(measure));
        }
    }
}

/// A number for a person: whole, or with eight digits.
pub fn figure(number: f64) -> String {
    let rounded =
        format!("{number:.7e}").parse().ok().filter(|_| number.fract() != 0.0).unwrap_or(number);
    format!("{rounded:?}").trim_end_matches(".0").to_owned()
}
