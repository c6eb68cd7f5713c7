//! Fitting a power law to any numbers.

use crate::{Error, FitResults, FitSettings, Progress, Result, Study, Tail, TextSettings, folder};
use ingest::Source;
use powerlaw::{Comparison, Sample};
use std::path::Path;

/// Names numbers that come from no file, in errors.
const IN_MEMORY: &str = "the values";

impl Study {
    /// Fits a power law to `values`.
    ///
    /// # Errors
    /// If the settings clash, or the values are too few, negative or not finite.
    pub fn fit(&self, values: &[f64], settings: &FitSettings) -> Result<FitResults> {
        if settings.bins || settings.counts {
            return Err(Error::setting("bins and counts need a count with each value"));
        }
        let counts = values.iter().map(|&value| (value, 1)).collect();
        self.work(|progress| self.fit_named(IN_MEMORY, counts, settings, progress))
    }

    /// Fits a power law to pairs of value and count, or with `bins` to pairs of lower edge and count.
    ///
    /// # Errors
    /// As for [`fit`](Self::fit).
    pub fn fit_counts(&self, counts: &[(f64, u64)], settings: &FitSettings) -> Result<FitResults> {
        let settings = FitSettings { counts: true, ..settings.clone() };
        self.work(|progress| self.fit_named(IN_MEMORY, counts.to_vec(), &settings, progress))
    }

    /// Fits a power law to the numbers in a file; `-` is standard input.
    ///
    /// # Errors
    /// As for [`fit`](Self::fit), or if the file cannot be read.
    pub fn fit_file(
        &self,
        path: impl AsRef<Path>,
        settings: &FitSettings,
        text: &TextSettings,
    ) -> Result<FitResults> {
        settings.checked()?;
        let mut options = text.options()?;
        options.signed = settings.tail.is_some();
        let source = Source::open(path.as_ref())?;
        let has_counts = settings.counts || settings.bins;
        let numbers =
            ingest::read_numbers(&source, settings.column.as_deref(), has_counts, &options)?;
        self.work(|progress| {
            numbers
                .notes
                .iter()
                .for_each(|note| progress.warn(&format!("{}: {note}", source.name())));
            self.fit_named(source.name(), numbers.counts, settings, progress)
        })
    }

    fn fit_named(
        &self,
        name: &str,
        mut counts: Vec<(f64, u64)>,
        settings: &FitSettings,
        progress: &dyn Progress,
    ) -> Result<FitResults> {
        let (method, format) = settings.checked()?;
        for (value, _) in counts.iter_mut().filter(|(value, _)| value.is_finite()) {
            *value = match settings.tail {
                None => *value,
                Some(Tail::Upper) => value.max(0.0),
                Some(Tail::Lower) => (-*value).max(0.0),
                Some(Tail::Both) => value.abs(),
            };
        }
        let series: Vec<f64> = counts.iter().map(|&(value, _)| value).collect();
        let fault = |error: powerlaw::Error| match error {
            powerlaw::Error::InvalidBounds => Error::setting(error),
            _ => ingest::Error::new(name, error).into(),
        };
        let rivals_from = |compare: &dyn Fn() -> Vec<Comparison>| {
            if settings.compare || format.is_some() { compare() } else { Vec::new() }
        };
        let (resamples, seed) = (self.resamples(), self.seed());
        let (mut results, picture) = if settings.bins {
            let fit = method.fit_bins(counts).map_err(fault)?;
            let rivals = rivals_from(&|| fit.comparisons());
            let picture = format.map(|format| report::plot_binned_fit(&fit, &rivals, format));
            (
                FitResults::of_bins(&fit, &rivals, resamples, settings.intervals, seed, progress),
                picture,
            )
        } else if settings.ordered {
            let fit = method.fit_ordered(&series).map_err(fault)?;
            let rivals = rivals_from(&|| fit.fit().comparisons());
            let picture = format.map(|format| report::plot_fit(fit.fit(), &rivals, format));
            (FitResults::of_series(&fit, &rivals, resamples, seed, progress), picture)
        } else {
            let fit =
                Sample::from_counts(counts).and_then(|sample| method.fit(sample)).map_err(fault)?;
            let rivals = rivals_from(&|| fit.comparisons());
            let picture = format.map(|format| report::plot_fit(&fit, &rivals, format));
            let alternatives = rivals.iter().map(|rival| rival.outcome().clone()).collect();
            let mut results =
                FitResults::new(&fit, alternatives, resamples, settings.intervals, seed, progress);
            if !settings.counts {
                warn_of_dependence(&series, &mut results, progress);
            }
            (results, picture)
        };
        if matches!(settings.tail, Some(Tail::Upper | Tail::Lower)) {
            results.notes.push("Values of the other sign count among the zeros.".to_owned());
        }
        if let Some((path, picture)) = settings.plot.as_ref().zip(picture) {
            folder::write_file(path, &picture?)?;
        }
        Ok(results)
    }
}

fn warn_of_dependence(series: &[f64], results: &mut FitResults, progress: &dyn Progress) {
    let Some(correlation) = powerlaw::clear_dependence(series) else { return };
    let warning = format!(
        "Neighbouring values depend on each other (rank correlation {correlation:.2}), and the errors and p-values assume that they do not. If they are a series in time, pass --ordered."
    );
    progress.warn(&warning);
    results.verdict = format!("If the values were independent: {}", results.verdict);
    results.notes.push(warning);
}
