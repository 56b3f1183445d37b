//! Some files, and how they become one complex.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::outcome::{Remarks, WarningCallback};
use crate::field::Merge;
use crate::graph::CliqueOptions;
use crate::io::image::{ImageFormat, ImageOptions};
use crate::io::{Contents, Model, ReadOptions};
use crate::{Backend, Error, GraphBlas, Result, Selection};

/// Meshes, graphs or images that lie side by side in one complex. `-` is standard input.
///
/// Nothing is read until an answer is asked for. The files are then welded, cut down to their
/// regions and filled with cliques, in that order, if any of that was asked for.
#[derive(Clone, Debug)]
#[must_use]
pub struct Files<B: Backend = GraphBlas> {
    pub(crate) paths: Vec<PathBuf>,
    /// What stands for the one path, which is then only a name.
    pub(super) listed: Option<Arc<Contents>>,
    /// What stands in place of any path.
    pub(super) models: Vec<Model<B>>,
    pub(crate) read: ReadOptions,
    pub(crate) image: Option<ImageOptions>,
    pub(crate) selection: Option<Selection>,
    pub(crate) smooth: Option<usize>,
    pub(crate) weld: Option<f64>,
    pub(crate) merge: Merge,
    pub(crate) regions: Vec<String>,
    pub(crate) cliques: Option<(usize, CliqueOptions)>,
    pub(crate) directed: bool,
    on_warning: Option<WarningCallback>,
}

impl Files {
    /// These files, each in the format that its content or its extension shows.
    pub fn new(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self::new_in(paths, GraphBlas)
    }

    /// One file that has been read, or [that a program lists](Contents::from_cells). Messages call it
    /// `input`.
    pub fn of_contents(contents: Contents) -> Self {
        Self::of_contents_in(contents, GraphBlas)
    }
}

impl<B: Backend> Files<B> {
    /// [`new`](Files::new) on a chosen backend.
    pub fn new_in(paths: impl IntoIterator<Item = impl AsRef<Path>>, _backend: B) -> Self {
        Self {
            paths: paths.into_iter().map(|path| path.as_ref().to_owned()).collect(),
            listed: None,
            models: Vec::new(),
            read: ReadOptions::new(),
            image: None,
            selection: None,
            smooth: None,
            weld: None,
            merge: Merge::Mean,
            regions: Vec::new(),
            cliques: None,
            directed: false,
            on_warning: None,
        }
    }

    /// [`of_contents`](Files::of_contents) on a chosen backend.
    pub fn of_contents_in(contents: Contents, backend: B) -> Self {
        Self { listed: Some(Arc::new(contents)), ..Self::new_in(["input"], backend) }
    }

    /// Models in place of files, so that every command works on what a program has built.
    ///
    /// ```
    /// use topoblas::{Complex, Files};
    ///
    /// let square = Complex::cuboidal_grid(&[1, 1])?;
    /// let beside = square.affine(&[1.0, 0.0, 0.0, 1.0], &[1.0, 0.0])?;
    /// assert_eq!(Files::of_models([&square, &beside]).weld(0.0).report()?.cells, [6, 7, 2]);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn of_models(models: impl IntoIterator<Item = impl Into<Model<B>>>) -> Self {
        let models = models.into_iter().map(Into::into).collect();
        Self { models, ..Self::new_in(Vec::<PathBuf>::new(), B::default()) }
    }

    /// How to read the meshes and graphs. If this names a format, no file is taken for an image.
    pub fn read_options(self, read: ReadOptions) -> Self {
        Self { read, ..self }
    }

    /// How to read the images. If this names a format, every file is taken for an image.
    pub fn image_options(self, options: ImageOptions) -> Self {
        Self { image: Some(options), ..self }
    }

    /// The voxels that are solid. An image of two values needs no selection.
    pub fn select(self, selection: Selection) -> Self {
        Self { selection: Some(selection), ..self }
    }

    /// Smooths the surface of one image by this many steps of Taubin's method, for
    /// [`write_boundary`](Self::write_boundary) or a page.
    pub fn smooth(self, steps: usize) -> Self {
        Self { smooth: Some(steps), ..self }
    }

    /// Merges points at most this far apart, and the cells that then coincide.
    pub fn weld(self, tolerance: f64) -> Self {
        Self { weld: Some(tolerance), ..self }
    }

    /// The value that a field has where a weld has merged cells. The default is the mean, which
    /// labels never take.
    pub fn merge(self, merge: Merge) -> Self {
        Self { merge, ..self }
    }

    /// Keeps only the cells with these labels, written as for [`Model::region`](crate::io::Model::region).
    pub fn regions(self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { regions: labels.into_iter().map(Into::into).collect(), ..self }
    }

    /// Fills in the cliques of a graph, up to this dimension.
    pub fn cliques(self, dimension: usize, options: CliqueOptions) -> Self {
        Self { cliques: Some((dimension, options)), ..self }
    }

    /// An edge runs from its first end to its second. Opposite edges are then two cells, and
    /// [`cliques`](Self::cliques) gives the directed flag complex.
    pub fn directed(self, directed: bool) -> Self {
        Self { directed, ..self }
    }

    /// Whether any of the options asks for directions.
    pub(crate) fn is_directed(&self) -> bool {
        let cliques = self.cliques.as_ref().is_some_and(|(_, options)| options.directed);
        self.directed || self.read.directed || cliques
    }

    /// The dimension up to which cliques are filled in, and how.
    pub(crate) fn clique_request(&self) -> Option<(usize, CliqueOptions)> {
        let (dimension, options) = self.cliques.clone()?;
        Some((dimension, options.directed(self.is_directed())))
    }

    /// Hands each warning to `callback` as it arises, in place of listing it in the result.
    pub fn on_warning(self, callback: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { on_warning: Some(WarningCallback(Arc::new(callback))), ..self }
    }

    /// Fails if writing `output` would replace one of these files, under whatever name.
    pub fn protect(&self, output: impl AsRef<Path>) -> Result<()> {
        Contents::written_with(output.as_ref()).iter().try_for_each(|file| self.protect_from(file))
    }

    fn protect_from(&self, output: &Path) -> Result<()> {
        let Some(target) = output.canonicalize().ok().filter(|target| target.is_file()) else {
            return Ok(());
        };
        for path in self.paths.iter().filter(|_| self.listed.is_none()) {
            // Standard input may be redirected from the file.
            let path = if path == "-" { Path::new("/dev/stdin") } else { path };
            let is_target = |input: &PathBuf| input.canonicalize().is_ok_and(|it| it == target);
            if Contents::files(path).iter().any(is_target) {
                let cause = "the output would replace an input; choose another name";
                return Err(Error::invalid(cause).in_file(output));
            }
        }
        Ok(())
    }

    pub(crate) fn remarks(&self) -> Remarks {
        Remarks::new(self.on_warning.clone())
    }

    pub(crate) fn is_image(&self, path: &Path) -> bool {
        let named = self.image.as_ref().is_some_and(|options| options.format.is_some());
        let fits = |format| format != ImageFormat::Vti || self.has_image_options();
        self.read.format.is_none()
            && self.listed.is_none()
            && (named || path.is_dir() || ImageFormat::of(path).is_some_and(fits))
    }

    fn has_image_options(&self) -> bool {
        self.image.is_some() || self.selection.is_some() || self.smooth.is_some()
    }

    /// Fails if there are options for images, and `is_image` holds for no file.
    pub(crate) fn check_image_options(&self, is_image: impl Fn(&Path) -> bool) -> Result<()> {
        if self.has_image_options() && !self.paths.iter().any(|path| is_image(path)) {
            return Err(Error::invalid("an option for images was given, but no file is an image"));
        }
        Ok(())
    }
}
