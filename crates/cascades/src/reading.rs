//! Saying what was read.

use crate::{Dataset, Inspected, Progress, Result};
use ingest::{Adjustment, FileAccount, Source};
use serde::Serialize;
use std::collections::BTreeMap;
use std::path::Path;

/// Items named in a warning. An inspection names many more.
const BRIEFLY: usize = 8;

/// A file's name without its folder, which would differ from machine to machine, and its hash.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Fingerprint {
    name: String,
    sha256: String,
}

impl Fingerprint {
    pub(crate) fn of(source: &Source) -> Result<Self> {
        Ok(Self { name: base_name(source.name()), sha256: source.sha256()? })
    }
}

pub(crate) fn read_text(path: &Path, progress: &dyn Progress) -> Result<String> {
    let (text, is_guess) = ingest::read_text(&Source::open(path)?)?;
    if is_guess {
        progress.warn(&format!("{} is not UTF-8, and was read as Windows-1252", path.display()));
    }
    Ok(text)
}

pub(crate) fn base_name(path: &str) -> String {
    Path::new(path).file_name().map_or(path.to_owned(), |name| name.to_string_lossy().into_owned())
}

impl Dataset {
    /// How the files were read, with files that were read alike in one sentence, and at most `most` notes.
    pub fn reading(&self, most: usize) -> Vec<String> {
        let mut alike: BTreeMap<(&str, &str), Vec<&FileAccount>> = BTreeMap::new();
        self.files
            .iter()
            .for_each(|file| alike.entry((&file.layout, &file.column)).or_default().push(file));
        let mut sentences: Vec<String> = alike.values().map(|files| describe(files)).collect();
        sentences.extend(self.checks.iter().take(most).cloned());
        let notes = notes(&self.files).into_iter();
        let skipped = self.skipped.iter().map(|name| {
            format!("{} was skipped, and no prices were taken from it.", base_name(name))
        });
        let notes: Vec<String> = notes.chain(skipped).collect();
        let more = (notes.len() > most)
            .then(|| format!("`cascades inspect` shows {} more notes.", notes.len() - most));
        sentences.extend(notes.into_iter().take(most).chain(more));
        sentences
    }

    /// Tells `progress` what was read and what looks wrong, the gravest first.
    pub fn announce(&self, progress: &dyn Progress) {
        let inspection = self.market().inspection();
        report::gravest_warnings(&inspection).iter().for_each(|warning| progress.warn(warning));
        self.reading(BRIEFLY).iter().for_each(|sentence| progress.tell(sentence));
        report::lesser_warnings(&inspection, BRIEFLY)
            .iter()
            .for_each(|warning| progress.warn(warning));
    }
}

impl Inspected {
    /// The output of `cascades inspect`, for the `data` that this came from.
    pub fn text(&self, data: &Dataset) -> String {
        let account = &self.account;
        let tallies = [
            ("Files", &account.reading.files),
            ("Rows", &account.reading.rows),
            ("Closes", &account.reading.closes),
            ("Stocks", &account.reading.stocks),
            ("Daily returns", &account.returns),
        ];
        report::terminal::inspection(&self.inspection, &data.reading(usize::MAX))
            + "\n"
            + &report::terminal::account(&tallies)
    }
}

/// The files' notes. Of those that differ only in their numbers, the first few stand for the rest.
fn notes(files: &[FileAccount]) -> Vec<String> {
    let mut kinds: Vec<Vec<String>> = Vec::new();
    let mut places: BTreeMap<String, usize> = BTreeMap::new();
    for file in files {
        for note in &file.notes {
            let words = note.replace(|c: char| c.is_ascii_digit(), "");
            let place = *places.entry(words).or_insert(kinds.len());
            kinds.resize(places.len(), Vec::new());
            kinds[place].push(format!("{}: {note}.", base_name(&file.name)));
        }
    }
    for alike in kinds.iter_mut().filter(|alike| alike.len() > 2 * BRIEFLY) {
        let more = alike.drain(BRIEFLY..).count();
        alike[BRIEFLY - 1] +=
            &format!(" {more} more notes are like this; `inspect --json` has them all.");
    }
    kinds.concat()
}

fn describe(files: &[&FileAccount]) -> String {
    let first = files[0];
    let total = |read: fn(&FileAccount) -> u64| files.iter().map(|file| read(file)).sum::<u64>();
    let subject =
        if files.len() == 1 { base_name(&first.name) } else { format!("{} files", files.len()) };
    let adjustment = match first.adjustment {
        Adjustment::Full => "adjusted for splits and dividends",
        Adjustment::Splits => "adjusted for splits but not dividends",
        Adjustment::None => "as traded, so splits can look like crashes",
        _ => "which may or may not be adjusted",
    };
    format!(
        "Read {subject}, layout: {}; column: {}, {adjustment}. {} rows, {} missing values, {} zero, negative or infinite, {} duplicates.",
        first.layout,
        first.column,
        total(|file| file.rows),
        total(|file| file.missing),
        total(|file| file.invalid),
        total(|file| file.duplicates)
    )
}
