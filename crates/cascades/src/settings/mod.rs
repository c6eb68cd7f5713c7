//! Settings, and how they are filled from keys and values.
//!
//! A setting's field is its key in a pipeline file, its keyword in Python and, with dashes, its flag. These types are
//! therefore a stored format: add fields, and never rename one.

mod fit;
mod forecast;
mod keys;
mod market;
mod values;

pub use crate::error::without_flags;
pub use fit::{FitSettings, Tail};
pub use forecast::ForecastSettings;
pub use keys::names_of;
pub(crate) use keys::{KeyError, from_table, from_value};
pub use market::{MarketSettings, TextSettings};
pub use values::{count, share};

use crate::{Error, Result, RunSpec};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Fills a settings type from a map or a struct, whose values may be written as users do: `1e4`, `"10%"` or `"Tab"`.
///
/// # Errors
/// If a key is unknown, or a value does not fit it.
pub fn fill<Settings: DeserializeOwned>(keys: &impl Serialize) -> Result<Settings> {
    from_table(&table(keys)?).map_err(Error::setting)
}

/// The same for a simulation. If its network is a file and `nodes` is not given, the file decides.
///
/// # Errors
/// As for [`fill`].
pub fn fill_run(keys: &impl Serialize, seed: u64) -> Result<RunSpec> {
    run_from_table(&table(keys)?, seed).map_err(Error::setting)
}

pub(crate) fn run_from_table(
    keys: &toml::Table,
    seed: u64,
) -> std::result::Result<RunSpec, KeyError> {
    let mut spec: RunSpec = from_table(keys)?;
    if !keys.contains_key("seed") {
        spec.seed = seed;
    }
    if !keys.contains_key("nodes") && spec.network.parse::<model::Network>().is_err() {
        spec.nodes = 0;
    }
    Ok(spec)
}

fn table(keys: &impl Serialize) -> Result<toml::Table> {
    toml::Table::try_from(keys).map_err(Error::setting)
}

pub(crate) fn image_format(path: &std::path::Path) -> Result<report::ImageFormat> {
    let format =
        path.extension().and_then(|ending| report::ImageFormat::from_ending(ending.to_str()?));
    format.ok_or_else(|| Error::setting("the name for --plot must end in .svg, .pdf or .png"))
}
