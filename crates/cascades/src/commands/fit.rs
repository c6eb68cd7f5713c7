//! `fit`.

use crate::flags::Common;
use crate::input::TextFlags;
use crate::progress::Meter;
use crate::{console, folder, usage, values};
use anyhow::Result;
use clap::{Args, ValueEnum};
use ingest::{Error, Source};
use powerlaw::{Kind, Method, Rounding, Sample};
use report::ImageFormat;
use std::path::{Path, PathBuf};
use study::FitResults;

#[derive(Clone, Copy, ValueEnum)]
enum Tail {
    Upper,
    Lower,
    Both,
}

#[derive(Clone, Copy, ValueEnum)]
enum RoundingFlag {
    Nearest,
    Down,
}

#[derive(Args)]
pub(crate) struct Flags {
    /// Numbers, one a line or in a column; `-` is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// The column to fit, by its heading or its place from 1
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// Rows are value and count
    #[arg(long)]
    counts: bool,
    /// Rows are a bin's lower edge and its count; the last bin has no upper edge
    #[arg(long, visible_alias = "binned", conflicts_with_all = ["discrete", "x_max", "tail", "ordered"])]
    bins: bool,
    /// The values are a series in time, and may depend on each other
    #[arg(long, conflicts_with = "counts")]
    ordered: bool,
    /// For signed values: fit the positive ones, the sizes of the negative ones, or all sizes
    #[arg(long)]
    tail: Option<Tail>,
    /// How the lognormal rival is rounded to whole numbers
    #[arg(long, default_value = "nearest")]
    lognormal_rounding: RoundingFlag,
    /// Treat the data as whole numbers [default: if all are]
    #[arg(long, conflicts_with = "continuous")]
    discrete: bool,
    /// Treat the data as real numbers
    #[arg(long)]
    continuous: bool,
    /// Fix x_min [default: the value with the least KS distance]
    #[arg(long, value_name = "X", conflicts_with = "x_min_range")]
    x_min: Option<f64>,
    /// Search x_min within this range only
    #[arg(long, value_name = "LOW:HIGH", value_parser = values::span)]
    x_min_range: Option<(f64, f64)>,
    /// End the law here, and set larger values aside
    #[arg(long, value_name = "X")]
    x_max: Option<f64>,
    /// Test the power law against its rivals
    #[arg(long)]
    compare: bool,
    /// Bootstrap intervals for the exponent, x_min and the size of the tail
    #[arg(long)]
    intervals: bool,
    /// Draw the fit, its rivals and the KS distances, as .svg, .pdf or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    text: TextFlags,
}

impl Flags {
    fn method(&self) -> Method {
        let kind =
            self.discrete.then_some(Kind::Discrete).or(self.continuous.then_some(Kind::Continuous));
        let method = kind.into_iter().fold(Method::default(), Method::kind);
        let method = self.x_min.into_iter().fold(method, Method::x_min);
        let method = self.x_min_range.map_or(method, |(low, high)| method.x_min_between(low, high));
        let rounding = match self.lognormal_rounding {
            RoundingFlag::Nearest => Rounding::Nearest,
            RoundingFlag::Down => Rounding::Down,
        };
        self.x_max.into_iter().fold(method.rounding(rounding), Method::x_max)
    }
}

pub(super) fn run(flags: &Flags, common: Common) -> Result<()> {
    let format_of = |path: &Path| {
        path.extension().and_then(|ending| ImageFormat::from_ending(ending.to_str()?))
    };
    let format = flags
        .plot
        .as_deref()
        .map(|path| {
            format_of(path)
                .ok_or_else(|| usage("--plot needs a name that ends in .svg, .pdf or .png"))
        })
        .transpose()?;
    let source = Source::open(&flags.file)?;
    let mut options = flags.text.options();
    options.signed = flags.tail.is_some();
    let numbers = ingest::read_numbers(
        &source,
        flags.column.as_deref(),
        flags.counts || flags.bins,
        &options,
    )?;
    numbers.notes.iter().for_each(|note| console::warn(format_args!("{}: {note}", source.name())));
    let size_of = |value: f64| match flags.tail {
        None | Some(Tail::Upper) => value.max(0.0),
        Some(Tail::Lower) => (-value).max(0.0),
        Some(Tail::Both) => value.abs(),
    };
    let counts: Vec<(f64, u64)> =
        numbers.counts.iter().map(|&(value, count)| (size_of(value), count)).collect();
    let series: Vec<f64> = counts.iter().map(|&(value, _)| value).collect();
    let fault = |error: powerlaw::Error| match error {
        powerlaw::Error::InvalidBounds => usage(error),
        _ => Error::new(source.name(), error).into(),
    };
    let (resamples, seed, wants_rivals) =
        (common.resamples(), common.seed(), flags.compare || format.is_some());
    let (mut results, picture) = if flags.bins {
        let fit = flags.method().fit_bins(counts).map_err(fault)?;
        let rivals = if wants_rivals { fit.comparisons() } else { Vec::new() };
        let picture = format.map(|format| report::plot_binned_fit(&fit, &rivals, format));
        (FitResults::of_bins(&fit, &rivals, resamples, flags.intervals, seed, &Meter), picture)
    } else if flags.ordered {
        let fit = flags.method().fit_ordered(&series).map_err(fault)?;
        let rivals = if wants_rivals { fit.fit().comparisons() } else { Vec::new() };
        let picture = format.map(|format| report::plot_fit(fit.fit(), &rivals, format));
        (FitResults::of_series(&fit, &rivals, resamples, seed, &Meter), picture)
    } else {
        let fit = Sample::from_counts(counts)
            .and_then(|sample| flags.method().fit(sample))
            .map_err(fault)?;
        let rivals = if wants_rivals { fit.comparisons() } else { Vec::new() };
        let picture = format.map(|format| report::plot_fit(&fit, &rivals, format));
        let alternatives = rivals.iter().map(|rival| rival.outcome().clone()).collect();
        let mut results =
            FitResults::new(&fit, alternatives, resamples, flags.intervals, seed, &Meter);
        if let Some(correlation) =
            (!flags.counts).then(|| powerlaw::clear_dependence(&series)).flatten()
        {
            let warning = format!(
                "Neighbouring values depend on each other (rank correlation {correlation:.2}), and the errors and p-values assume that they do not. If they are a series in time, pass --ordered."
            );
            console::warn(&warning);
            results.verdict = format!("If the values were independent: {}", results.verdict);
            results.notes.push(warning);
        }
        (results, picture)
    };
    if matches!(flags.tail, Some(Tail::Upper | Tail::Lower)) {
        results.notes.push("Values of the other sign count among the zeros.".to_owned());
    }
    if let Some((path, picture)) = flags.plot.as_ref().zip(picture) {
        folder::write_file(path, &picture?)?;
    }
    console::answer(common.json, &results, || report::terminal::fit(&results))
}
