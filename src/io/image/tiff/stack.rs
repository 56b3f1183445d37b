//! The pages that are the slices of one volume.

use super::super::Opened;
use super::super::slices::{DecodeSlice, Sample, Slices, unpack_bits};
use super::super::store::{Store, resize};
use super::pages::{Page, PageReader, TiffFile};
use crate::image::Layout;
use crate::{Error, Result};

/// No compression that TIFF has packs more bytes into one.
const RATIO: u64 = 4096;

pub(super) struct Stack {
    files: Vec<Store>,
    /// The file and the page of each slice.
    slices: Vec<(usize, usize)>,
    page: Page,
    sample: Sample,
}

#[derive(Default)]
pub(super) struct OpenFile {
    reader: Option<(usize, PageReader)>,
    stored: Vec<u8>,
}

impl Stack {
    /// A stack of no slices, each of which must be like `page`.
    pub fn new(page: Page, sample: Sample) -> Self {
        Self { files: Vec::new(), slices: Vec::new(), page, sample }
    }

    pub fn len(&self) -> usize {
        self.slices.len()
    }

    /// Puts some pages of a file on top.
    pub fn add(&mut self, file: &TiffFile, pages: impl Iterator<Item = usize>) -> Result<()> {
        for (count, number) in (1..).zip(pages) {
            self.check(file.page(number)?, number)?;
            // Pages can share their data, so the bound is on all of them together.
            if self.page.stored_bytes() as u64 * count > file.store.size.saturating_mul(RATIO) {
                let cause = format!("the file is too small for pages of {}", self.page);
                return Err(Error::parse(format!("page {}", number + 1), cause));
            }
            self.slices.push((self.files.len(), number));
        }
        self.files.push(file.store.clone());
        Ok(())
    }

    pub fn append(&mut self, other: Self) -> Result<()> {
        self.check(other.page, other.slices[0].1)?;
        let shift = self.files.len();
        self.slices.extend(other.slices.iter().map(|&(file, page)| (file + shift, page)));
        self.files.extend(other.files);
        Ok(())
    }

    fn check(&self, page: Page, number: usize) -> Result<()> {
        let cause = || format!("this slice has {page}, but the first has {}", self.page);
        if page == self.page {
            Ok(())
        } else {
            Err(Error::parse(format!("page {}", number + 1), cause()))
        }
    }

    pub fn open(self) -> Result<Opened> {
        let Page { width, height, sample_type, .. } = self.page;
        let layout = Layout::of_slices(width, height, self.len(), sample_type)?;
        Ok(Opened::new(layout, Slices::new(self, &layout)))
    }

    fn read(&self, slice: usize, open: &mut OpenFile, voxels: &mut [u8]) -> Result<()> {
        let (file, number) = self.slices[slice];
        let reader = match &mut open.reader {
            Some((own, reader)) if *own == file => reader,
            other => &mut other.insert((file, PageReader::open(&self.files[file])?)).1,
        };
        let Page { width, bits, samples, sample_type, .. } = self.page;
        if bits >= 8 && samples.count == 1 {
            return reader.read(number, voxels);
        }
        resize(&mut open.stored, self.page.stored_bytes())?;
        reader.read(number, &mut open.stored)?;
        if bits < 8 {
            unpack_bits(&open.stored, bits, width, voxels);
            return Ok(());
        }
        self.sample.extract(samples, sample_type.size(), &open.stored, voxels)
    }
}

impl DecodeSlice for Stack {
    type Scratch = OpenFile;

    fn decode(&self, slice: usize, open: &mut OpenFile, voxels: &mut [u8]) -> Result<()> {
        let name = &self.files[self.slices[slice].0].name;
        self.read(slice, open, voxels).map_err(|error| error.in_file(name))
    }
}
