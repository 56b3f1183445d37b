//! The slices of one volume among the pictures of a folder, by the numbers in their names.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::request::{Extra, Request};
use crate::io::text::quoted;
use crate::{Error, Result};

/// A file's name, as numbers and the words before, between and after them.
struct Numbered {
    path: PathBuf,
    words: Vec<String>,
    numbers: Vec<u128>,
}

impl Numbered {
    fn new(path: PathBuf) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let name = name.replace(".tiff", ".tif");
        let mut words = vec![String::new()];
        let mut numbers = Vec::new();
        for run in name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
            let run = String::from_utf8_lossy(run);
            match run.parse().ok().filter(|_| !run.starts_with('+')) {
                Some(number) => {
                    numbers.push(number);
                    words.push(String::new());
                }
                None => words[numbers.len()].push_str(&run),
            }
        }
        Self { path, words, numbers }
    }

    fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The letters just before a number, such as `ch` in `cell_ch02`.
    fn label(&self, place: usize) -> &str {
        let word = self.words[place].trim_end_matches(['_', '-', ' ', '=', '.']);
        word.rsplit(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default()
    }
}

/// The slices of the wanted volume, in the order of their numbers, which must step evenly.
pub(super) fn slices(files: Vec<PathBuf>, request: &mut Request) -> Result<Vec<PathBuf>> {
    let mut files = of_one_name(files, request)?;
    files.sort_by(|a, b| a.numbers.cmp(&b.numbers));
    for place in varying(&files) {
        let extra = match files[0].label(place) {
            "c" | "ch" | "chan" | "channel" | "w" => Extra::Channel,
            "t" | "tp" | "time" | "timepoint" => Extra::Time,
            _ => continue,
        };
        let numbers = Vec::from_iter(BTreeSet::from_iter(files.iter().map(|f| f.numbers[place])));
        let remark = format!(", by the `{}` in the names of the files", files[0].label(place));
        let number = numbers[request.pick_described(extra, numbers.len(), &remark)?];
        files.retain(|file| file.numbers[place] == number);
    }

    let places = varying(&files);
    // A number that no two files share counts the slices, and any others, such as a date, go with it.
    let is_unique = |&place: &usize| {
        BTreeSet::from_iter(files.iter().map(|f| f.numbers[place])).len() == files.len()
    };
    let labelled = places.iter().copied().find(|&p| matches!(files[0].label(p), "z" | "slice"));
    let place = labelled.or(places.iter().copied().find(is_unique)).or(places.last().copied());
    if let Some(place) = place {
        if !is_unique(&place) {
            let others =
                |file: &Numbered| [&file.numbers[..place], &file.numbers[place + 1..]].concat();
            files = pick_group(groups(files, others), request)?;
        }
        files.sort_by_key(|file| file.numbers[place]);
        check_steps(&files, place)?;
    } else if let [a, b, ..] = &files[..] {
        return Err(same_number(a, b));
    }
    Ok(files.into_iter().map(|file| file.path).collect())
}

/// The wanted files, whose names differ in their numbers only.
fn of_one_name(files: Vec<PathBuf>, request: &mut Request) -> Result<Vec<Numbered>> {
    let files = files.into_iter().map(Numbered::new).collect();
    let mut groups = groups(files, |file| file.words.clone());
    let stacks = Vec::from_iter((0..groups.len()).filter(|&n| groups[n].len() > 1));
    match stacks[..] {
        // Scanners leave a preview or two beside the slices.
        [stack] if groups.len() > 1 && !request.wants(Extra::Series) => {
            let slices = groups.remove(stack);
            let more = match groups.len() - 1 {
                0 => String::new(),
                others => format!(" and {others} more"),
            };
            request.warn(format!(
                "left out {}{more}, not named like the slices, such as {}; --series N picks another",
                groups[0][0].name(),
                slices[0].name()
            ));
            Ok(slices)
        }
        _ => pick_group(groups, request),
    }
}

fn groups<K: Ord>(files: Vec<Numbered>, key: impl Fn(&Numbered) -> K) -> Vec<Vec<Numbered>> {
    let mut groups = BTreeMap::<K, Vec<Numbered>>::new();
    for file in files {
        groups.entry(key(&file)).or_default().push(file);
    }
    groups.into_values().collect()
}

fn pick_group(mut groups: Vec<Vec<Numbered>>, request: &mut Request) -> Result<Vec<Numbered>> {
    let describe = |group: &Vec<Numbered>| match (group.len(), quoted(group[0].name().as_bytes())) {
        (1, name) => name,
        (count, name) => format!("{count} files like {name}"),
    };
    let picked = request.pick_series(groups.iter().map(describe))?;
    Ok(groups.swap_remove(picked))
}

/// The places of the numbers that are not the same in all names.
fn varying(files: &[Numbered]) -> Vec<usize> {
    let first = &files[0].numbers;
    (0..first.len()).filter(|&p| files.iter().any(|file| file.numbers[p] != first[p])).collect()
}

fn check_steps(files: &[Numbered], place: usize) -> Result<()> {
    let step = |pair: &[Numbered]| pair[1].numbers[place] - pair[0].numbers[place];
    if let Some([a, b]) = files.windows(2).find(|pair| step(pair) == 0) {
        return Err(same_number(a, b));
    }
    let least = files.windows(2).map(step).min();
    match files.windows(2).find(|pair| Some(step(pair)) != least) {
        Some([a, b]) => Err(Error::invalid(format!(
            "the series has a gap between {} and {}",
            a.name(),
            b.name()
        ))),
        _ => Ok(()),
    }
}

fn same_number(a: &Numbered, b: &Numbered) -> Error {
    Error::invalid(format!("{} and {} have the same number", a.name(), b.name()))
}
