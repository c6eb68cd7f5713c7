//! What a call is given.

use cascades::ingest::Source;
use cascades::settings::{fill, fill_run, names_of};
use cascades::{Dataset, Error, MarketSettings, Progress, Result, RunSpec, SavedCalibration};
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use std::collections::HashMap;
use std::path::PathBuf;

/// A call's options and data. Each part is taken out as it is used, so that what remains is known to be unknown.
#[pyclass(from_py_object, module = "cascades._native")]
#[derive(Clone)]
pub(crate) struct Request {
    options: Map<String, Value>,
    /// The keys that the command has asked for.
    known: Vec<&'static str>,
    paths: HashMap<String, Vec<PathBuf>>,
    /// Data by its role, each with the name that messages give it.
    data: HashMap<String, (String, std::sync::Arc<[u8]>)>,
}

#[pymethods]
impl Request {
    #[new]
    fn new(options: &str) -> PyResult<Self> {
        let options = serde_json::from_str(options)
            .map_err(|error| crate::errors::SettingError::new_err(error.to_string()))?;
        Ok(Self { options, known: Vec::new(), paths: HashMap::new(), data: HashMap::new() })
    }

    fn add_path(&mut self, role: String, path: PathBuf) {
        self.paths.entry(role).or_default().push(path);
    }

    fn add_data(&mut self, role: String, name: String, bytes: &[u8]) {
        self.data.insert(role, (name, bytes.into()));
    }
}

pub(crate) fn saved(json: &str) -> Result<SavedCalibration> {
    serde_json::from_str(json)
        .map_err(|error| Error::Setting(format!("this is not a usable calibration: {error}")))
}

impl Request {
    fn take_keys<Settings: DeserializeOwned>(&mut self) -> Map<String, Value> {
        let names = names_of::<Settings>();
        self.known.extend(names);
        names.iter().filter_map(|name| self.options.remove_entry(*name)).collect()
    }

    /// The settings of this type.
    pub(crate) fn take<Settings: DeserializeOwned>(&mut self) -> Result<Settings> {
        fill(&self.take_keys::<Settings>())
    }

    pub(crate) fn take_run(&mut self, seed: u64) -> Result<RunSpec> {
        fill_run(&self.take_keys::<RunSpec>(), seed)
    }

    /// Refuses the options that `reason` leaves without effect: those of this type, but for `allowed`.
    pub(crate) fn refuse<Settings: DeserializeOwned>(
        &self,
        allowed: &[&str],
        reason: &str,
    ) -> Result<()> {
        match names_of::<Settings>().iter().find(|name| self.has(name) && !allowed.contains(name)) {
            Some(name) => Err(Error::Setting(format!("`{name}` cannot be used with {reason}"))),
            None => Ok(()),
        }
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.options.contains_key(key)
            || self.paths.contains_key(key)
            || self.data.contains_key(key)
    }

    /// Refuses any option that was not taken.
    pub(crate) fn finish(&self) -> Result<()> {
        match self.options.keys().next() {
            Some(key) => Err(Error::Setting(format!(
                "unknown option `{key}`, expected one of {}",
                self.known.join(", ")
            ))),
            None => Ok(()),
        }
    }

    pub(crate) fn path(&mut self, role: &str) -> Option<PathBuf> {
        self.paths.remove(role)?.pop()
    }

    pub(crate) fn source(&mut self, role: &str) -> Option<Source> {
        self.data.remove(role).map(|(name, bytes)| Source::from_bytes(&name, bytes.to_vec()))
    }

    /// An array of 64-bit floats.
    pub(crate) fn numbers(&mut self, role: &str) -> Option<Vec<f64>> {
        let (_, bytes) = self.data.remove(role)?;
        Some(bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect())
    }

    pub(crate) fn calibration(&mut self) -> Result<Option<SavedCalibration>> {
        self.data
            .remove("calibration")
            .map(|(_, bytes)| saved(&String::from_utf8_lossy(&bytes)))
            .transpose()
    }

    /// Reads the prices. It comes last, since it refuses the options that remain.
    pub(crate) fn dataset(
        &mut self,
        adjust: impl FnOnce(MarketSettings) -> MarketSettings,
    ) -> Result<Dataset> {
        let mut settings = adjust(self.take()?);
        self.finish()?;
        settings.prices = self.paths.remove("prices").unwrap_or_default();
        settings.sectors = self.path("sectors");
        Dataset::from_sources(
            self.source("prices").into_iter().collect(),
            self.source("sectors"),
            &settings,
        )
    }

    /// The same, and says what looks wrong.
    pub(crate) fn announced(
        &mut self,
        progress: &dyn Progress,
        adjust: impl FnOnce(MarketSettings) -> MarketSettings,
    ) -> Result<Dataset> {
        self.dataset(adjust).inspect(|data| data.announce(progress))
    }
}
