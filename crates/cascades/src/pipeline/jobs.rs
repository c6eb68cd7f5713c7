//! Running a pipeline's jobs through the cache.

use super::{Destination, Pipeline, Report, SweepPoint, publish};
use crate::cache::{self, Cache};
use crate::folder::ReportFolder;
use crate::reading::Fingerprint;
use crate::{
    CalibrationResults, CalibrationSettings, Dataset, ForecastResults, ForecastSettings,
    ModelChoice, Progress, Result, Study,
};
use model::Outcome;
use serde_json::json;
use std::collections::BTreeMap;
use std::path::Path;
use study::{ModelRun, Results};

/// Beyond this many failures, the market model takes over ten minutes.
const MOST_FAILURES_UNASKED: usize = 50_000;
/// Beyond this many returns, a forecast takes gigabytes.
const MOST_RETURNS_UNASKED: usize = 20_000_000;
/// The page shows this many notes on how the files were read, and `results.json` all.
const NOTES_ON_THE_PAGE: usize = 40;

impl Study {
    /// Runs a pipeline and writes its report.
    ///
    /// # Errors
    /// If its prices cannot be read, or the report cannot be written.
    pub fn run(&self, pipeline: &Pipeline, destination: &Destination) -> Result<Report> {
        self.work(|progress| {
            let folder = pipeline.folder(destination)?;
            let data = pipeline.market.as_ref().map(Dataset::read).transpose()?;
            data.iter().for_each(|data| data.announce(progress));
            pipeline.report(
                data.as_ref(),
                &folder,
                &Cache::new(destination.cache.clone(), progress),
                progress,
            )
        })
    }

    /// Writes the standard report on a market. Without a `model`, the market model is fitted unless the data are too many.
    ///
    /// # Errors
    /// If the report cannot be written.
    pub fn report(
        &self,
        data: &Dataset,
        model: Option<ModelChoice>,
        destination: &Destination,
    ) -> Result<Report> {
        let pipeline = Pipeline::of_market(self, &data.settings, data.is_bundled, model);
        self.work(|progress| {
            let cache = Cache::new(destination.cache.clone(), progress);
            pipeline.report(Some(data), &pipeline.folder(destination)?, &cache, progress)
        })
    }
}

impl Pipeline {
    fn folder(&self, destination: &Destination) -> Result<ReportFolder> {
        ReportFolder::open(
            destination.folder.clone().unwrap_or_else(|| Path::new("reports").join(&self.name)),
        )
    }

    fn report(
        &self,
        data: Option<&Dataset>,
        folder: &ReportFolder,
        cache: &Cache<'_>,
        progress: &dyn Progress,
    ) -> Result<Report> {
        let mut results = Results::default();
        let (mut tables, mut inputs, mut accounts) = (Vec::new(), Vec::new(), Vec::new());
        if let Some(data) = data {
            inputs = data.fingerprints()?;
            let identity = cache::key(&(&inputs, &data.settings, self.seed, self.resamples));
            MarketJobs { pipeline: self, data, identity, cache, progress }.run(&mut results)?;
            results.is_bundled = data.is_bundled;
            results.reading = data.reading(NOTES_ON_THE_PAGE);
            tables = data.market().tables();
            tables.extend(
                results
                    .forecast
                    .iter()
                    .flat_map(|forecast| &forecast.backtest)
                    .map(|backtest| backtest.table()),
            );
            accounts = data.reading(usize::MAX);
        }
        results.runs = simulate(&self.points, cache, progress)?;
        let networks: BTreeMap<&str, &Fingerprint> = (self.points.iter())
            .filter_map(|point| Some((point.job.spec.network.as_str(), point.job.edges.as_ref()?)))
            .collect();
        inputs.extend(networks.into_values().cloned());
        if !results.runs.is_empty() {
            tables.push(study::runs_table(&results.runs));
        }
        if self.checks_claims {
            results.claims = study::check_claims(&results);
            tables.push(study::claims_table(&results.claims));
        }
        let inputs = json!({ "files": inputs, "reading": accounts });
        let document = publish::results_json(self, data, inputs, &results);
        folder.replace(&publish::files(&results, &tables, &document)?)?;
        let (cached, computed) = cache.jobs.get();
        Ok(Report { page: folder.path().join("index.html"), results, document, computed, cached })
    }
}

/// The jobs on one market.
struct MarketJobs<'a> {
    pipeline: &'a Pipeline,
    data: &'a Dataset,
    /// A hash of all that these jobs share.
    identity: String,
    cache: &'a Cache<'a>,
    progress: &'a dyn Progress,
}

impl MarketJobs<'_> {
    fn run(&self, results: &mut Results) -> Result<()> {
        let (market, &Pipeline { resamples, seed, .. }) = (self.data.market(), self.pipeline);
        let analysis =
            self.cached("analysis", || market.analyse(resamples, seed, self.progress))?;
        let details = self.cached("details", || market.details(resamples, seed, self.progress))?;
        if let Some(settings) = self.pipeline.calibration {
            results.calibration = self.best_calibration(settings, &mut results.notes)?;
        }
        if let Some(settings) = self.pipeline.forecast {
            match self.forecast(settings)? {
                Ok(forecast) => results.forecast = Some(forecast),
                Err(cause) => results.notes.push(format!("There is no forecast: {cause}.")),
            }
        }
        results.market = Some((analysis, details));
        Ok(())
    }

    /// The forecast, or why there is none.
    fn forecast(
        &self,
        settings: ForecastSettings,
    ) -> Result<std::result::Result<ForecastResults, String>> {
        let returns: usize =
            self.data.market().returns().stocks().iter().map(|stock| stock.values().len()).sum();
        if self.pipeline.may_skip_slow_work && returns > MOST_RETURNS_UNASKED {
            return Ok(Err(
                "it is slow with over 20 million returns; `cascades forecast` makes it anyway"
                    .to_owned(),
            ));
        }
        let schedule = Some(settings.checked()?).filter(|_| !settings.no_backtest);
        // The daily forecasts are no part of the JSON, so they are cached beside it.
        let compute = || {
            let made = self.data.past()?.forecast(
                settings.within,
                schedule,
                self.pipeline.seed,
                self.progress,
            );
            Ok(made.map_err(|cause| cause.to_string()).map(|forecast| {
                (forecast.backtest.as_ref().map(|backtest| backtest.daily.clone()), forecast)
            }))
        };
        let stored =
            self.cache.get_or(&cache::key(&(&self.identity, "forecast", settings)), compute)?;
        Ok(stored.map(|(daily, mut forecast)| {
            if let Some((backtest, daily)) = forecast.backtest.as_mut().zip(daily) {
                backtest.daily = daily;
            }
            forecast
        }))
    }

    /// The market model if it is asked for and can be fitted, or else the paper's.
    fn best_calibration(
        &self,
        mut settings: CalibrationSettings,
        notes: &mut Vec<String>,
    ) -> Result<Option<CalibrationResults>> {
        let (market, &Pipeline { resamples, seed, .. }) = (self.data.market(), self.pipeline);
        let calibrate = |settings: CalibrationSettings| {
            self.cached(settings, || {
                market
                    .calibrate(&settings, resamples, seed, self.progress)
                    .map_err(|error| error.to_string())
            })
        };
        if settings.model == ModelChoice::Market {
            let attempt = if self.pipeline.may_skip_slow_work
                && market.failures().count() > MOST_FAILURES_UNASKED
            {
                Err("it is slow with over 50,000 failures; --model market runs it anyway"
                    .to_owned())
            } else {
                calibrate(settings)?
            };
            match attempt {
                Ok(calibration) => return Ok(Some(calibration)),
                Err(cause) => notes.push(format!("The market model was not fitted: {cause}.")),
            }
        }
        settings.model = ModelChoice::Memory;
        let attempt = calibrate(settings)?;
        if let Err(cause) = &attempt {
            notes.push(format!("α was not calibrated: {cause}."));
        }
        Ok(attempt.ok())
    }

    fn cached<T: serde::Serialize + serde::de::DeserializeOwned>(
        &self,
        name: impl serde::Serialize,
        compute: impl FnOnce() -> T,
    ) -> Result<T> {
        self.cache.get_or(&cache::key(&(&self.identity, name)), || Ok(compute()))
    }
}

/// One job at a time, since each spreads its chains over all threads. Equal points are run once.
fn simulate(
    points: &[SweepPoint],
    cache: &Cache<'_>,
    progress: &dyn Progress,
) -> Result<Vec<ModelRun>> {
    let keys: Vec<String> =
        points.iter().map(|point| cache::key(&(&point.job.spec, &point.job.edges))).collect();
    let distinct: BTreeMap<&String, &SweepPoint> = keys.iter().zip(points).collect();
    let pending = distinct.iter().filter(|(key, _)| cache.find::<Outcome>(key).is_none());
    progress.begin(
        "simulations",
        pending.map(|(_, point)| point.job.cost()).fold(0, u64::saturating_add),
    );
    let mut done: BTreeMap<&String, Outcome> = BTreeMap::new();
    let mut runs = Vec::new();
    for (key, point) in keys.iter().zip(points) {
        if !done.contains_key(key) {
            done.insert(key, cache.get_or(key, || point.job.run(progress))?);
        }
        runs.push(ModelRun::new(
            point.sweep.clone(),
            point.figure,
            point.job.spec.clone(),
            done[key].clone(),
        ));
    }
    Ok(runs)
}
