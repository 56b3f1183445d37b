//! The compressions of DICOM frames. Each checks the size that its stream states before it decodes.

use super::elements::SYNTAX;
use super::jpeg_ls;
use super::storage::Storage;
use crate::io::text::quoted;
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Codec {
    RunLength,
    /// Lossy of 8 or 12 bits, or lossless.
    Jpeg,
    JpegLs,
    Jpeg2000,
}

impl Codec {
    /// None if the pixels are not compressed.
    pub fn of_syntax(syntax: Option<&[u8]>) -> Result<Option<Self>> {
        let Some(syntax) = syntax else { return Ok(None) };
        let name = match syntax.strip_prefix(b"1.2.840.10008.1.2").unwrap_or(b"?") {
            b"" | b".1" | b".1.99" | b".2" => return Ok(None),
            b".5" => return Ok(Some(Self::RunLength)),
            b".4.50" | b".4.51" | b".4.53" | b".4.55" | b".4.57" | b".4.70" => {
                return Ok(Some(Self::Jpeg));
            }
            b".4.80" | b".4.81" => return Ok(Some(Self::JpegLs)),
            b".4.90" | b".4.91" => return Ok(Some(Self::Jpeg2000)),
            b".4.201" | b".4.202" | b".4.203" => "High-Throughput JPEG 2000".into(),
            b".4.110" | b".4.111" | b".4.112" => "JPEG XL".into(),
            _ => quoted(syntax),
        };
        Err(SYNTAX.error(format!(
            "{name} is not read; unpack the series first, as `gdcmconv --raw` does"
        )))
    }

    /// A word for each sample: pixel by pixel from JPEG, and colour by colour from the others.
    pub fn decode(self, bytes: &[u8], storage: &Storage) -> Result<Vec<u64>> {
        match self {
            Self::RunLength => run_length(bytes, storage),
            Self::Jpeg => jpeg(bytes, storage),
            Self::JpegLs => {
                let scan = jpeg_ls::Scan::parse(bytes)?;
                check_size(storage, scan.width, scan.height, 1)?;
                scan.decode()
            }
            Self::Jpeg2000 => jpeg_2000(bytes, storage),
        }
    }
}

fn check_size(storage: &Storage, width: usize, height: usize, channels: usize) -> Result<()> {
    let [columns, rows] = storage.size;
    let samples = storage.samples.count;
    if [width, height, channels] == [columns, rows, samples] {
        return Ok(());
    }
    Err(Error::invalid(format!(
        "it holds {width} × {height} × {channels} samples, but the file promises {columns} × {rows} × {samples}"
    )))
}

/// PS3.5 annex G: a segment of PackBits for each byte of each sample, the most significant first.
fn run_length(bytes: &[u8], storage: &Storage) -> Result<Vec<u64>> {
    let fault = |cause: &str| Error::invalid(format!("the run-length data {cause}"));
    let header = bytes.get(..64).ok_or_else(|| fault("ends in its header"))?;
    let header =
        Vec::from_iter(header.as_chunks().0.iter().map(|&n| u32::from_le_bytes(n) as usize));
    let size = storage.allocated / 8;
    let segments = size * storage.samples.count;
    if segments == 0 || header[0] != segments {
        return Err(fault(&format!("has {} segments, and the pixels need {segments}", header[0])));
    }
    let mut words = arrays::zeroed::<u64>(storage.len())?;
    let pixels = storage.len() / storage.samples.count;
    for n in 0..segments {
        let end = if n + 1 == segments { bytes.len() } else { header[n + 2] };
        let mut segment =
            bytes.get(header[n + 1]..end).ok_or_else(|| fault("has a segment outside it"))?;
        let mut rest = &mut words[n / size * pixels..][..pixels];
        while !rest.is_empty() {
            let (length, stored) = match segment.split_off_first().map(|&code| usize::from(code)) {
                Some(code @ ..128) => (code + 1, code + 1),
                Some(128) => continue,
                Some(code) => (257 - code, 1),
                None => return Err(fault("ends early")),
            };
            let run = segment.split_off(..stored).ok_or_else(|| fault("ends early"))?;
            // A segment may be padded by one byte.
            let length = if length == rest.len() + 1 { rest.len() } else { length };
            let own = rest.split_off_mut(..length).ok_or_else(|| fault("holds too many pixels"))?;
            for (word, &byte) in own.iter_mut().zip(run.iter().cycle()) {
                *word = *word << 8 | u64::from(byte);
            }
        }
    }
    Ok(words)
}

fn jpeg(bytes: &[u8], storage: &Storage) -> Result<Vec<u64>> {
    use oxiarc_jpeg::{DecodeOptions, Decoder};
    let fault = |cause| Error::invalid(format!("the JPEG data is damaged: {cause}"));
    // The file says whether the colours need converting, where the stream may not.
    let options = if storage.is_ybr { DecodeOptions::default() } else { DecodeOptions::raw() };
    let mut decoder = Decoder::with_options(bytes, options);
    let info = decoder.read_info().map_err(fault)?;
    check_size(storage, info.width.into(), info.height.into(), info.num_components.into())?;
    let mut samples = arrays::zeroed(storage.len())?;
    decoder.decode_into_u16(&mut samples).map_err(fault)?;
    if decoder.was_truncated() {
        return Err(Error::invalid("the JPEG data ends early"));
    }
    samples.into_iter().map(u64::from).try_vec()
}

fn jpeg_2000(bytes: &[u8], storage: &Storage) -> Result<Vec<u64>> {
    use hayro_jpeg2000::{DecodeSettings, DecoderContext, Image};
    let fault = |cause| Error::invalid(format!("the JPEG 2000 data is damaged: {cause}"));
    // The standard asks for a bare codestream, but some programs wrap it in boxes.
    let start = memchr::memmem::find(bytes, b"\xff\x4f\xff\x51");
    let Some((stream, head)) = start.and_then(|at| Some((&bytes[at..], bytes.get(at..at + 45)?)))
    else {
        return Err(Error::invalid("it holds no JPEG 2000 codestream"));
    };
    let field = |n: usize| u32::from_be_bytes(head[8..].as_chunks().0[n]) as usize;
    let channels = u16::from_be_bytes([head[40], head[41]]);
    check_size(
        storage,
        field(0).saturating_sub(field(2)),
        field(1).saturating_sub(field(3)),
        channels.into(),
    )?;
    let tiles =
        field(0).div_ceil(field(4).max(1)).saturating_mul(field(1).div_ceil(field(5).max(1)));
    let bits = usize::from(head[42] & 0x7f) + 1;
    // Each tile has a header of 14 bytes. The decoder computes in single precision.
    if tiles > stream.len() / 14 || bits > 24 {
        return Err(Error::invalid(format!(
            "JPEG 2000 data of {tiles} tiles and {bits} bits is not read"
        )));
    }
    let settings = DecodeSettings { strict: true, ..DecodeSettings::default() };
    let image = Image::from_codestream(stream, channels as u8, &settings).map_err(fault)?;
    let mut context = DecoderContext::default();
    let decoded = image.decode(&mut context).map_err(fault)?;
    // The decoder adds half the range to signed numbers too.
    let shift = if head[42] & 0x80 == 0 { 0 } else { 1 << (bits - 1) };
    let word = |&sample: &f32| ((sample.round() as i64).clamp(0, (1 << bits) - 1) - shift) as u64;
    let mut words = Vec::new();
    for component in decoded.components() {
        words.try_extend(component.samples().iter().map(word))?;
    }
    if words.len() != storage.len() {
        return Err(Error::invalid("JPEG 2000 data with channels of lower resolution is not read"));
    }
    Ok(words)
}
