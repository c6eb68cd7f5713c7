//! The files of a folder or an archive that are not read, and whether that could matter.

use super::concerns::{self, Concerns};
use super::profile::paths;
use crate::source::file_name;
use crate::table::foreign;
use crate::{Error, Source};
use panel::{Loss, Tally};

/// Endings of archives and databases that are not opened.
const PACKED: [&str; 9] = ["7z", "rar", "tar", "tgz", "bz2", "xz", "ods", "db", "sqlite"];

/// Each file, with its kind of loss and the cause.
#[derive(Default)]
pub(super) struct Skipped(Vec<(Loss, Error)>);

impl Skipped {
    /// `files` are not named as tables are.
    pub(super) fn for_their_names(files: &[Source]) -> Self {
        let judge = |file: &Source| {
            let head = file.head(2000).unwrap_or_default();
            let ending = file.name().rsplit('.').next().unwrap_or_default().to_lowercase();
            let may_hold_prices = file.is_full_of_digits() || PACKED.contains(&ending.as_str());
            match foreign::refuse(file, &head) {
                Err(error) => (Loss::NotRecognised, error),
                Ok(()) => {
                    let loss =
                        if may_hold_prices { Loss::NotRecognised } else { Loss::OtherContent };
                    (loss, file.error("its name does not end as a table's does"))
                }
            }
        };
        Self(files.iter().map(judge).collect())
    }

    /// The `files` but those that a folder has beside its closes, for the highs, the lows and so on.
    pub(super) fn without_other_fields(&mut self, files: Vec<Source>) -> Vec<Source> {
        let is_other = paths::other_fields(&files);
        let mut kept = Vec::new();
        for (file, is_other) in files.into_iter().zip(is_other) {
            if is_other && file.found {
                self.0.push((
                    Loss::NotRecognised,
                    file.error("named for another field than the close that was read"),
                ));
            } else {
                kept.push(file);
            }
        }
        kept
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    /// Passes `error` on, unless the user did not name the file and it shows no prices.
    pub(super) fn excuse(&mut self, file: &Source, error: Error) -> Result<(), Error> {
        match error.skip() {
            Some(loss) if file.found => self.0.push((loss, error)),
            None if file.found => {
                return Err(
                    error.note("if this file is not needed, take it out or name the others")
                );
            }
            _ => return Err(error),
        }
        Ok(())
    }

    /// Returns the files' names.
    pub(super) fn count_in(self, files: &mut Tally, concerns: &mut Concerns) -> Vec<String> {
        for (loss, error) in &self.0 {
            files.lose(*loss, 1);
            if *loss == Loss::NotRecognised {
                concerns.add(concerns::SKIPPED_FILES, with_cause(error));
            }
        }
        self.0.iter().map(|(_, error)| error.file().to_owned()).collect()
    }

    /// The fault of the first file that may hold prices, or else that none does.
    pub(super) fn nothing_found(self, input: &str) -> Error {
        let doubtful = self.0.into_iter().find(|(loss, _)| *loss == Loss::NotRecognised);
        doubtful.map_or_else(|| Error::new(input, "found no prices"), |(_, error)| error)
    }
}

fn with_cause(error: &Error) -> String {
    const LONGEST: usize = 70;
    let name = file_name(error.file());
    let cause: String = error.cause().chars().take(LONGEST).collect();
    format!("{name} ({cause}{})", if cause.len() < error.cause().len() { "…" } else { "" })
}
