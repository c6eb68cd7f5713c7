//! `calibrate`.

use crate::flags::Common;
use crate::input::{MarketFlags, read_text};
use crate::progress::Meter;
use crate::{console, folder, json, usage, values};
use anyhow::{Result, bail};
use clap::Args;
use ingest::Error;
use serde_json::Value;
use std::path::{Path, PathBuf};
use study::{CalibrationResults, CalibrationSettings, ModelChoice, SavedCalibration};

#[derive(Args)]
pub(crate) struct Flags {
    /// A P(F|F) to match, in place of prices
    #[arg(long, value_name = "P", value_parser = values::share, conflicts_with_all = ["prices", "using", "sectors", "threshold", "horizon", "from", "to", "universe", "exclude_suspects"])]
    target: Option<f64>,
    #[command(flatten)]
    settings: SettingFlags,
    /// Save the model, for `cascades simulate`
    #[arg(long, visible_alias = "out", value_name = "FILE")]
    save: Option<PathBuf>,
    /// Score a saved model on these prices, and fit nothing
    #[arg(long, value_name = "FILE", conflicts_with_all = ["model", "nodes", "beta", "lambda", "quick"])]
    using: Option<PathBuf>,
    #[command(flatten)]
    market: MarketFlags,
}

#[derive(Args)]
pub(crate) struct SettingFlags {
    /// The paper's model, or the market model as well [default: memory]
    #[arg(long, value_name = "memory|market", value_parser = values::model)]
    model: Option<ModelChoice>,
    /// N of the paper's model, when solving for α [default: 1e4]
    #[arg(long, value_name = "N", value_parser = values::count::<usize>)]
    nodes: Option<usize>,
    /// β of the paper's model [default: 0.01]
    #[arg(long, value_name = "B", allow_negative_numbers = true)]
    beta: Option<f64>,
    /// λ of both models [default: 0.1]
    #[arg(long, value_name = "L", allow_negative_numbers = true)]
    lambda: Option<f64>,
    /// Simulated histories behind each scorecard, at least 40 [default: 1000]
    #[arg(long, value_name = "K", value_parser = values::resamples)]
    histories: Option<usize>,
    /// Fit the market model roughly, in a tenth of the time
    #[arg(long)]
    quick: bool,
}

impl SettingFlags {
    pub(crate) fn settings(&self) -> Result<CalibrationSettings, calibrate::Error> {
        let mut settings = CalibrationSettings::default();
        settings.model = self.model.unwrap_or(settings.model);
        settings.nodes = self.nodes.unwrap_or(settings.nodes);
        settings.beta = self.beta.unwrap_or(settings.beta);
        settings.lambda = self.lambda.unwrap_or(settings.lambda);
        settings.histories = self.histories.unwrap_or(settings.histories);
        settings.quick = self.quick;
        settings.memory_model().map(|_| settings)
    }
}

pub(super) fn run(flags: &Flags, common: Common) -> Result<()> {
    let settings = flags.settings.settings().map_err(usage)?;
    let (resamples, seed) = (common.resamples(), common.seed());
    let results = match flags.target {
        Some(_) if settings.model == ModelChoice::Market => {
            return Err(usage("the market model is fitted to prices, not to a --target"));
        }
        Some(target) => CalibrationResults::for_target(target, &settings, seed, &Meter)?,
        None => {
            let saved = flags.using.as_deref().map(load).transpose()?;
            let mut market = flags.market.clone();
            market.horizon =
                market.horizon.or(saved.as_ref().and_then(|saved| saved.horizon().try_into().ok()));
            let input = market.read()?;
            input.announce();
            match saved {
                Some(saved) => {
                    input.market.judge(saved, settings.histories, resamples, seed, &Meter)?
                }
                None => input.market.calibrate(&settings, resamples, seed, &Meter)?,
            }
        }
    };
    console::answer(common.json, &results, || report::terminal::calibration(&results))?;
    flags.save.as_ref().map_or(Ok(()), |path| {
        folder::write_file(path, json::document(&results.calibration)?.as_bytes())
    })
}

/// Reads a saved calibration, or finds one in the output of `calibrate --json` or in a `results.json`.
pub(super) fn load(path: &Path) -> Result<SavedCalibration> {
    let fault = |cause: &dyn std::fmt::Display| {
        Error::new(path.display(), format_args!("this is not a usable calibration: {cause}"))
    };
    let whole: Value = serde_json::from_str(&read_text(path)?).map_err(|error| fault(&error))?;
    let mut part = &whole;
    while let Some(inner) = part.get("calibration") {
        part = inner;
    }
    if let Some(format) =
        part["format"].as_u64().filter(|&format| format != u64::from(SavedCalibration::FORMAT))
    {
        bail!(fault(&format_args!(
            "it has format {format}, and this release reads format {}",
            SavedCalibration::FORMAT
        )));
    }
    let saved: SavedCalibration =
        serde_json::from_value(part.clone()).map_err(|error| fault(&error))?;
    saved.calibration.build(0).map_err(|error| fault(&error))?;
    Ok(saved)
}
