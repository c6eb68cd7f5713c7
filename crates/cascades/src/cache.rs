//! Finished jobs, filed under a hash of their inputs, parameters and code.

use crate::{Progress, Result, folder};
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};
use std::cell::Cell;
use std::fs;
use std::path::PathBuf;

/// A hash of all the code that computes results.
const CODE: &str = env!("CODE_HASH");

pub(crate) struct Cache<'a> {
    progress: &'a dyn Progress,
    folder: Option<PathBuf>,
    has_warned: Cell<bool>,
    /// Jobs found, and jobs computed.
    pub(crate) jobs: Cell<(usize, usize)>,
}

fn sha256(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

pub(crate) fn key(parts: &impl Serialize) -> String {
    sha256(&format!("{CODE}{}", serde_json::json!(parts)))
}

impl<'a> Cache<'a> {
    pub(crate) fn new(folder: Option<PathBuf>, progress: &'a dyn Progress) -> Self {
        Self { progress, folder, has_warned: Cell::new(false), jobs: Cell::new((0, 0)) }
    }

    /// An entry starts with the hash of its key and body, so a damaged or misplaced one is not found.
    pub(crate) fn find<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        let entry = fs::read_to_string(self.folder.as_ref()?.join(key)).ok()?;
        let (_, body) = entry
            .split_once('\n')
            .filter(|(check, body)| *check == sha256(&format!("{key}{body}")))?;
        serde_json::from_str(body).ok()
    }

    /// A cache that cannot be written costs only time, so that is a warning.
    pub(crate) fn get_or<T: Serialize + DeserializeOwned>(
        &self,
        key: &str,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let (found, computed) = self.jobs.get();
        if let Some(result) = self.find(key) {
            self.jobs.set((found + 1, computed));
            return Ok(result);
        }
        let result = compute()?;
        self.jobs.set((found, computed + 1));
        if let Some(folder) = &self.folder {
            let body = serde_json::json!(result).to_string();
            let entry = format!("{}\n{body}", sha256(&format!("{key}{body}")));
            if let Err(error) = folder::write_file(&folder.join(key), entry.as_bytes())
                && !self.has_warned.replace(true)
            {
                self.progress.warn(&format!("results are not being cached: {error}"));
            }
        }
        Ok(result)
    }
}
