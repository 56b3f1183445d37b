//! Which volume of a file is wanted, and what the reader has to tell about it.

use super::ImageOptions;
use crate::{Error, Result};

/// A way in which one file holds several volumes. They are never stacked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extra {
    Channel,
    Time,
    Series,
}

impl Extra {
    const ALL: [Self; 3] = [Self::Channel, Self::Time, Self::Series];

    fn flag(self) -> &'static str {
        ["--channel", "--time", "--series"][self as usize]
    }

    fn counted(self, count: usize) -> String {
        let (one, many) =
            [("channel", "channels"), ("time point", "time points"), ("series", "series")]
                [self as usize];
        if count == 1 { format!("is one {one}") } else { format!("are {count} {many}") }
    }
}

/// How many series a message lists by name.
const LISTED: usize = 12;

#[derive(Clone)]
pub(super) struct Request<'a> {
    pub options: &'a ImageOptions,
    /// Whether the option for each [`Extra`] has picked one of several.
    pub answered: [bool; 3],
    warnings: Vec<String>,
}

impl<'a> Request<'a> {
    pub fn new(options: &'a ImageOptions) -> Self {
        Self { options, answered: [false; 3], warnings: Vec::new() }
    }

    /// Whether the option is given, and has picked nothing so far.
    pub fn wants(&self, extra: Extra) -> bool {
        self.options.picks[extra as usize].is_some() && !self.answered[extra as usize]
    }

    /// The one of `count` that is wanted, from 0.
    pub fn pick(&mut self, extra: Extra, count: usize) -> Result<usize> {
        self.pick_described(extra, count, "")
    }

    /// [`pick`](Self::pick) of a series, where a message lists the `names`.
    pub fn pick_series(&mut self, names: impl ExactSizeIterator<Item = String>) -> Result<usize> {
        let count = names.len();
        let names = (1..).zip(names).take(LISTED).map(|(n, name)| format!("{n} is {name}"));
        let more = if count > LISTED { "; …" } else { "" };
        let listing = format!(" ({}{more})", Vec::from_iter(names).join("; "));
        self.pick_described(Extra::Series, count, &listing)
    }

    /// [`pick`](Self::pick), where `remark` follows the count in a message.
    pub fn pick_described(&mut self, extra: Extra, count: usize, remark: &str) -> Result<usize> {
        if count == 1 {
            return Ok(0);
        }
        let flag = extra.flag();
        let there = format!("there {}{remark}", extra.counted(count));
        let cause = match self.options.picks[extra as usize] {
            _ if count == 0 => there,
            Some(_) if self.answered[extra as usize] => {
                format!("in what {flag} picks, {there} again; save one volume alone")
            }
            Some(number) if (1..=count).contains(&number) => {
                self.answered[extra as usize] = true;
                return Ok(number - 1);
            }
            Some(number) => format!("{flag} {number} is not from 1 to {count}: {there}"),
            None => format!(
                "{there}; pick one with {flag} N, from 1 to {count}, \
                 since a fourth dimension is never stacked into a solid"
            ),
        };
        Err(Error::invalid(cause))
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        let text = text.into();
        if !self.warnings.contains(&text) {
            self.warnings.push(text);
        }
    }

    /// A warning about the size of the voxels, unless the user has given that.
    pub fn warn_of_spacing(&mut self, text: &str) {
        if self.options.spacing.is_none() {
            self.warn(format!("{text}; --spacing X,Y,Z gives the size of a voxel"));
        }
    }

    /// The warnings. Fails if an option asks for a volume that the file does not have.
    pub fn finish(self) -> Result<Vec<String>> {
        for extra in Extra::ALL.into_iter().filter(|&extra| self.wants(extra)) {
            if let Some(number @ (0 | 2..)) = self.options.picks[extra as usize] {
                let cause =
                    format!("{} {number} is given, but there {}", extra.flag(), extra.counted(1));
                return Err(Error::invalid(cause));
            }
        }
        Ok(self.warnings)
    }
}
