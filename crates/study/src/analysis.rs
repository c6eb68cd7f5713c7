//! The statistics of the paper's section 2, with intervals and valid tests beside them.

use crate::{Inspection, SummaryRow, TailSummary};
use calibrate::Statistic;
use chrono::NaiveDate;
use conditional::{Estimate, Probabilities, RepeatTest, Resistance, StockTests};
use failures::CoMovement;
use sectors::Concentration;
use serde::{Deserialize, Serialize};

/// One day's failures.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Event {
    /// The day.
    pub date: NaiveDate,
    /// n_F.
    pub size: usize,
    /// The stocks that failed, the deepest fall first.
    pub stocks: Vec<String>,
}

/// How many stocks fail, and when.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FailureSummary {
    /// H. With `sigmas`, it is the fall that those are for a typical stock.
    pub threshold: f64,
    /// If set, a failure is a fall of this many times the stock's own past volatility.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sigmas: Option<f64>,
    /// All failures.
    pub count: usize,
    /// The share of days without one.
    pub quiet_share: Option<f64>,
    /// The largest event.
    pub largest: Option<Event>,
    /// The ten largest.
    pub largest_events: Vec<Event>,
    /// Each n_F with its number of days.
    pub sizes: Vec<(u64, u64)>,
    /// The same at H = 0.
    pub sizes_at_zero: Vec<(u64, u64)>,
    /// The median share of the stocks observed on a day that fall at all.
    #[serde(default)]
    pub median_share_at_zero: Option<f64>,
}

impl FailureSummary {
    /// What counts as a failure.
    pub fn rule(&self) -> failures::Threshold {
        self.sigmas.map_or(failures::Threshold::Loss(self.threshold), failures::Threshold::Sigmas)
    }
}

/// What follows a failure.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Conditional {
    /// P(F), pooled.
    pub p_f: Option<f64>,
    /// P(F|N), pooled.
    pub p_f_given_n: Option<f64>,
    /// P(F|F).
    pub p_f_given_f: Estimate,
    /// All five probabilities by both estimators.
    pub estimates: Probabilities,
    /// The paper's classes.
    pub resistance: Resistance,
    /// The highest P(F|F) of a stock classed as prone.
    pub highest_p_f_given_f: Option<f64>,
    /// The share of those stocks whose P(F|F) rounds to 0.3 or more.
    #[serde(default)]
    pub share_of_prone_at_0_3: Option<f64>,
    /// Whether the classes mean anything.
    pub tests: MemoryTests,
}

/// Tests of whether a failure changes a stock's next day.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MemoryTests {
    /// The paper's classes with the days shuffled.
    pub shuffled_classes: Option<Resistance>,
    /// Exact tests, stock by stock.
    pub by_stock: StockTests,
    /// All repeats, against shuffled days.
    pub pooled: Option<RepeatTest>,
    /// All repeats, against a null that keeps each day's n_F and each stock's total.
    pub fixed_margins: Option<RepeatTest>,
}

/// Lag-1 autocorrelations.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Autocorrelations {
    /// Of n_F.
    pub failures: Option<f64>,
    /// Of |r|, as the mean over stocks.
    pub abs_returns: Option<f64>,
    /// The standard error of that mean across stocks, which holds the period fixed.
    pub abs_returns_error: Option<f64>,
}

/// A statistic with its 95% interval.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Interval {
    /// The statistic.
    pub name: Statistic,
    /// Its value.
    pub value: Option<f64>,
    /// Its interval.
    pub interval: Option<[f64; 2]>,
}

/// The main figures, for comparing one treatment of the data with another.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Headline {
    /// Failures.
    pub count: usize,
    /// The largest n_F.
    pub largest: u64,
    /// The exponent.
    pub exponent: Option<f64>,
    /// n_min.
    pub x_min: Option<f64>,
    /// The days that the exponent rests on.
    #[serde(default)]
    pub n_tail: u64,
    /// P(F).
    pub p_f: Option<f64>,
    /// P(F|F), as the mean over stocks.
    pub p_f_given_f: Option<f64>,
    /// The lag-1 autocorrelation of n_F.
    pub autocorrelation: Option<f64>,
}

/// All that `cascades analyze` finds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Analysis {
    /// P(F), P(F|F) and the exponent, each with the interval to quote.
    #[serde(default)]
    pub summary: Vec<SummaryRow>,
    /// The panel, and what looks wrong in it.
    #[serde(flatten)]
    pub inspection: Inspection,
    /// The failures.
    pub failures: FailureSummary,
    /// The fit to the sizes.
    pub power_law: Option<TailSummary>,
    /// Whether its x_min was given, and not chosen from the data.
    #[serde(default)]
    pub x_min_is_fixed: bool,
    /// The conditional probabilities.
    pub conditional: Conditional,
    /// Whether failing spreads. Only results that were stored without it have none.
    #[serde(default)]
    pub contagion: Option<contagion::Contagion>,
    /// The chance of failing, by the days since the stock's last failure.
    #[serde(default)]
    pub hazard: Vec<forecast::HazardBin>,
    /// Volatility clustering.
    pub autocorrelation: Autocorrelations,
    /// Co-failing pairs against all pairs.
    pub correlation: CoMovement,
    /// e(S) against e'(S).
    pub sectors: Option<Vec<Concentration>>,
    /// Each statistic with its interval, made as in the summary.
    pub intervals: Vec<Interval>,
    /// The mean number of days that a copy of the jackknife leaves out.
    pub block_length: usize,
    /// The main figures with the suspects in, if there are any.
    pub with_suspects: Option<Headline>,
    /// The same with them left out.
    pub without_suspects: Option<Headline>,
    /// Why something is missing.
    pub notes: Vec<String>,
}

impl Analysis {
    /// A statistic's interval.
    pub fn interval(&self, name: Statistic) -> Option<[f64; 2]> {
        self.intervals.iter().find(|row| row.name == name)?.interval
    }
}
