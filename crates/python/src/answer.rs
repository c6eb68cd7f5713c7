//! What a call gives back.

use crate::errors::{CascadesError, to_python};
use cascades::report;
use cascades::study::{DataTable, Datum};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use serde::Serialize;
use std::panic::{AssertUnwindSafe, catch_unwind};

type Later<T> = Box<dyn Fn() -> T + Send + Sync>;

/// A command's results. Its tables and its figure are made only if they are asked for.
#[pyclass(frozen, module = "cascades._native")]
pub(crate) struct Answer {
    /// What the command prints with `--json`.
    #[pyo3(get)]
    json: String,
    /// What it prints without.
    #[pyo3(get)]
    text: String,
    /// The page, if a report was written.
    #[pyo3(get)]
    pub(crate) page: Option<std::path::PathBuf>,
    pub(crate) tables: Later<Vec<DataTable>>,
    pub(crate) figure: Later<Result<Option<String>, report::Error>>,
}

impl Answer {
    pub(crate) fn new(results: &impl Serialize, text: String) -> Self {
        Self {
            json: cascades::to_json(results),
            text: cascades::settings::without_flags(&text),
            page: None,
            tables: Box::new(Vec::new),
            figure: Box::new(|| Ok(None)),
        }
    }
}

fn guarded<T: Send>(py: Python<'_>, make: &Later<T>) -> PyResult<T> {
    py.detach(|| catch_unwind(AssertUnwindSafe(make)).ok()).ok_or_else(|| {
        CascadesError::new_err("Cascades met a fault of its own; please report it, with the call")
    })
}

#[pymethods]
impl Answer {
    /// The main figure as SVG, if there is one.
    fn figure(&self, py: Python<'_>) -> PyResult<Option<String>> {
        guarded(py, &self.figure)?.map_err(|error| to_python(error.into()))
    }

    /// Each tidy table as its columns. Dates are ISO text.
    fn tables<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let tables = PyDict::new(py);
        for table in guarded(py, &self.tables)? {
            let columns = PyDict::new(py);
            for (index, name) in table.columns.iter().enumerate() {
                let cell = |row: &Vec<Datum>| match &row[index] {
                    Datum::Text(text) => text.into_bound_py_any(py),
                    Datum::Date(date) => date.to_string().into_bound_py_any(py),
                    Datum::Integer(number) => number.into_bound_py_any(py),
                    Datum::Number(number) => number.unwrap_or(f64::NAN).into_bound_py_any(py),
                };
                columns.set_item(
                    name,
                    PyList::new(py, table.rows.iter().map(cell).collect::<PyResult<Vec<_>>>()?)?,
                )?;
            }
            tables.set_item(&table.name, columns)?;
        }
        Ok(tables)
    }
}
