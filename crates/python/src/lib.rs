//! The native part of the Python package: a shell over the `cascades` crate, with no rule of its own.
//!
//! Python sends a [`request::Request`], whose settings are JSON and whose tables are bytes. A [`worker`] thread gives back an
//! [`answer::Answer`].

mod answer;
mod commands;
mod errors;
mod request;
mod stepping;
mod worker;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::{
        answer::Answer,
        errors::{CascadesError, DataError, SettingError},
        request::Request,
        stepping::Stepper,
    };

    use crate::errors::to_python;
    use cascades::Dataset;
    use pyo3::prelude::*;
    use std::path::PathBuf;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn start(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        cascades::ingest::silence_caught_panics();
        Ok(())
    }

    /// Runs a command.
    #[pyfunction]
    fn run(command: String, request: Request, listener: &Bound<'_, PyAny>) -> PyResult<Answer> {
        crate::worker::work(request, listener, move |request, study, progress| {
            crate::commands::run(&command, request, study, progress)
        })
    }

    /// The bundled prices and their sectors, as the bytes of their files.
    #[pyfunction]
    fn bundled() -> (&'static [u8], &'static [u8]) {
        (Dataset::BUNDLED_PRICES, Dataset::BUNDLED_SECTORS)
    }

    /// The calibration in a file, as JSON.
    #[pyfunction]
    fn load_calibration(path: PathBuf) -> PyResult<String> {
        Ok(cascades::to_json(&cascades::load_calibration(path).map_err(to_python)?))
    }

    /// Writes a calibration that is given as JSON.
    #[pyfunction]
    fn save_calibration(json: &str, path: PathBuf) -> PyResult<()> {
        crate::request::saved(json)
            .and_then(|saved| cascades::save_calibration(&saved, path))
            .map_err(to_python)
    }
}
