//! A simulation's steps, as files that `fit` and `analyze` read.

use crate::settings::image_format;
use crate::{Error, Result, SimulationResults, folder};
use chrono::{Datelike, NaiveDate};
use rand::RngExt;
use std::fmt::Write;
use std::path::Path;
use study::Trace;

const MOST_STEPS: u64 = 100_000_000;
/// Weekdays from 2000 to about 2190.
const MOST_DAYS: u64 = 50_000;
const MOST_CLOSES: u64 = 100_000_000;
const MOST_TRACED: f64 = 1e7;
const USUAL_CLOSE: f64 = 100.0;

/// Names of one length, which sort as the nodes do.
pub(crate) fn made_up_tickers(nodes: usize) -> impl Iterator<Item = String> {
    let width = nodes.to_string().len();
    (1..=nodes).map(move |node| format!("N{node:0width$}"))
}

pub(crate) fn check_series(steps: u64) -> Result<()> {
    if steps > MOST_STEPS {
        return Err(Error::setting("a series holds at most 1e8 steps"));
    }
    Ok(())
}

pub(crate) fn check_prices(steps: u64, nodes: usize) -> Result<()> {
    let most = MOST_DAYS.min(MOST_CLOSES / nodes as u64);
    if steps > most {
        return Err(Error::setting(format_args!(
            "prices of {nodes} nodes hold at most {most} steps, so simulate fewer steps"
        )));
    }
    Ok(())
}

/// Refuses a trace that would be too long to hold.
pub(crate) fn check_trace(steps: u64, mean_size: f64) -> Result<()> {
    let most = (MOST_TRACED / mean_size.max(1.0)) as u64;
    if steps > most {
        return Err(Error::setting(format_args!(
            "a trace holds at most 1e7 failures, so simulate at most about {most} steps"
        )));
    }
    Ok(())
}

impl SimulationResults {
    /// Draws P(S), and the mean size for each duration, as .svg, .pdf or .png.
    ///
    /// # Errors
    /// If the name has another ending, or the file cannot be written.
    pub fn save_plot(&self, path: impl AsRef<Path>) -> Result<()> {
        let picture = report::plot_simulation(
            &self.outcome,
            self.network.nodes,
            image_format(path.as_ref())?,
        )?;
        folder::write_file(path.as_ref(), &picture)
    }

    /// Who toppled whom, in the very steps or trials that were counted.
    pub(crate) fn trace(&self) -> Result<Trace> {
        let ((model, run), mut steps) = (&self.source, Vec::new());
        check_trace(run.steps, self.outcome.mean_size)?;
        let done = if self.started.is_empty() {
            model.replay(run, |step| steps.push(step.trace.to_vec()))
        } else {
            model.replay_trials(run, &self.started, |fallen| steps.push(fallen.to_vec()))
        };
        done.map_err(Error::setting)?;
        Ok(Trace { names: self.names.all(), steps })
    }

    /// Writes who toppled whom, as CSV or Parquet: `step`, `wave`, `node` and `toppled_by`.
    ///
    /// # Errors
    /// If a whole run's engine was not `traced`, there are over 10^7 failures, or the file cannot be written.
    pub fn save_trace(&self, path: impl AsRef<Path>) -> Result<()> {
        if self.started.is_empty() && self.source.1.engine != model::Engine::Traced {
            return Err(Error::setting("only the engine `traced` keeps who toppled whom"));
        }
        crate::save_table(&self.trace()?.table(), path)
    }

    /// The model and its run, whose steps follow one another unless they are trials.
    fn whole_run(&self) -> Result<&(model::Model, model::Run)> {
        if self.started.is_empty() {
            Ok(&self.source)
        } else {
            Err(Error::setting("trials from a start are no series in time"))
        }
    }

    /// Writes the size of each measured step as CSV, one chain after another.
    ///
    /// # Errors
    /// If there are over 10^8 steps, or the file cannot be written.
    pub fn save_series(&self, path: impl AsRef<Path>) -> Result<()> {
        let (model, run) = self.whole_run()?;
        check_series(run.steps)?;
        let mut text = "size\n".to_owned();
        model
            .replay(run, |step| _ = writeln!(text, "{}", step.failed.len()))
            .map_err(Error::setting)?;
        folder::write_file(path.as_ref(), text.as_bytes())
    }

    /// Writes made-up closes as CSV, a weekday for each step. A failure is a fall of 12% to 18%, and no other fall reaches 2%.
    ///
    /// # Errors
    /// If there are over 50,000 steps or 10^8 closes, or the file cannot be written.
    pub fn save_prices(&self, path: impl AsRef<Path>) -> Result<()> {
        let ((model, run), nodes) = (self.whole_run()?, self.network.nodes);
        check_prices(run.steps, nodes)?;
        let start = NaiveDate::from_ymd_opt(2000, 1, 3).unwrap_or_default();
        let mut dates = start.iter_days().filter(|date| date.weekday().number_from_monday() < 6);
        let mut text =
            format!("date,{}", made_up_tickers(nodes).collect::<Vec<String>>().join(","));
        let mut write_day = |closes: &[f64]| {
            _ = write!(text, "\n{}", dates.next().unwrap_or(start));
            closes.iter().for_each(|close| _ = write!(text, ",{close:.4e}"));
        };
        let (mut closes, mut rng) =
            (vec![USUAL_CLOSE; nodes], streams::stream(run.seed, "made-up prices", 0));
        write_day(&closes);
        let day = |step: model::Step<'_>| {
            let before = closes.clone();
            // Prices drift back to where they began, or they would soon underflow.
            let recovery = |close: f64| (USUAL_CLOSE / close).powf(0.02).max(0.995);
            closes
                .iter_mut()
                .for_each(|close| *close *= recovery(*close) * rng.random_range(0.99..1.01));
            step.failed.iter().for_each(|&node| {
                closes[node as usize] = before[node as usize] * rng.random_range(0.82..0.88)
            });
            write_day(&closes);
        };
        model.replay(run, day).map_err(Error::setting)?;
        folder::write_file(path.as_ref(), (text + "\n").as_bytes())
    }
}
