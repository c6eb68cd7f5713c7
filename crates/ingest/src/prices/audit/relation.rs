//! The ways in which another column can state a stock's return.

/// The paper's threshold, since a reader does not know the user's. As for a failure, a millionth is left for rounding.
pub(super) const FALL: f64 = -0.100_001;

/// Two closes in a row, and what an unused column holds beside them.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    /// The stock, and the place of the later close in its history.
    pub(super) stock: usize,
    pub(super) place: usize,
    /// The return as it was read.
    pub(super) change: f64,
    /// NaN where returns were read, and no prices.
    pub(super) close: f64,
    pub(super) other_before: f64,
    pub(super) other: f64,
    /// What the two columns are rounded to.
    pub(super) close_tick: f64,
    pub(super) other_tick: f64,
    /// Whether no trading day of the panel lies between the closes, and whether no weekday does.
    pub(super) is_adjacent: bool,
    pub(super) skips_no_weekday: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Relation {
    /// A price on another basis, such as an adjusted close.
    #[default]
    Price,
    /// The return since some first day.
    CumulativeReturn,
    PreviousClose,
    /// The close less the previous close.
    Difference,
    /// `unit` is 1, 100 for a percentage, or 10,000 for basis points.
    Return {
        unit: f64,
    },
    LogReturn {
        unit: f64,
    },
    GrossReturn,
    /// The close is to be multiplied by it, raised to `power`, which is 1 or -1.
    Factor {
        power: i32,
    },
    /// The same for one day's return. It is 0 or 1 on ordinary days.
    SplitRatio {
        power: i32,
    },
}

impl Relation {
    /// Those that follow the price from day to day.
    pub(super) const MOVING: [Self; 10] = [
        Self::Price,
        Self::CumulativeReturn,
        Self::PreviousClose,
        Self::Difference,
        Self::Return { unit: 1.0 },
        Self::Return { unit: 100.0 },
        Self::Return { unit: 10_000.0 },
        Self::LogReturn { unit: 1.0 },
        Self::LogReturn { unit: 100.0 },
        Self::GrossReturn,
    ];
    /// Those that stand still but for payouts and splits.
    pub(super) const STILL: [Self; 4] = [
        Self::Factor { power: 1 },
        Self::Factor { power: -1 },
        Self::SplitRatio { power: 1 },
        Self::SplitRatio { power: -1 },
    ];

    /// Whether it speaks of one trading day, and not of any two closes.
    pub(super) fn covers_one_day(self) -> bool {
        Self::MOVING[2..].contains(&self)
    }

    pub(super) fn is_still(self) -> bool {
        Self::STILL.contains(&self)
    }

    /// Whether the column shows no adjustment at all on this day.
    pub(super) fn is_nil(self, step: &Step) -> bool {
        match self {
            Self::Price => (step.other / step.close - 1.0).abs() < 1e-4,
            Self::Factor { .. } => step.other == 1.0,
            _ => false,
        }
    }

    /// Whether two returns for this step are well beyond rounding of each other.
    pub(super) fn differs(self, step: &Step, a: f64, b: f64) -> bool {
        (a - b).abs() > 2.0 * self.slack(step) * (1.0 + b.max(0.0))
    }

    /// The return that the column states, if it states one.
    pub(super) fn implied(self, step: &Step) -> Option<f64> {
        let Step { change, close, other, other_before, .. } = *step;
        let gross = match self {
            _ if self.covers_one_day() && !step.is_adjacent => return None,
            // A day's row that was saved again on a holiday states that day's return once more.
            _ if self.covers_one_day() && change == 0.0 && other == other_before => 1.0,
            // CRSP's minus sign marks a quote.
            Self::Price if close.is_nan() => (other / other_before).abs(),
            Self::Price => other.max(0.0) / other_before,
            Self::CumulativeReturn => (1.0 + other) / (1.0 + other_before),
            Self::PreviousClose => close / other,
            Self::Difference => close / (close - other),
            Self::Return { unit } => 1.0 + other / unit,
            Self::LogReturn { unit } => (other / unit).exp(),
            Self::GrossReturn => other,
            Self::Factor { power } => (1.0 + change) * (other / other_before).powi(power),
            Self::SplitRatio { .. } if other == 0.0 => 1.0 + change,
            Self::SplitRatio { power } => (1.0 + change) * other.powi(power),
        };
        (gross > 0.0 && gross.is_finite()).then_some(gross - 1.0)
    }

    /// How far rounding alone can put that from the return as read.
    pub(super) fn slack(self, step: &Step) -> f64 {
        const LEAST: f64 = 1e-3;
        let of_close = (step.close_tick / step.close).max(0.0);
        LEAST
            + match self {
                Self::Price => of_close + step.other_tick / step.other.abs(),
                Self::Return { unit } | Self::LogReturn { unit } => 0.5 * step.other_tick / unit,
                Self::GrossReturn => 0.5 * step.other_tick,
                _ => 0.0,
            }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Price => "the price or a multiple of it",
            Self::CumulativeReturn => "the cumulative return",
            Self::PreviousClose => "the previous close",
            Self::Difference => "the day's change in price",
            Self::Return { .. } | Self::LogReturn { .. } | Self::GrossReturn => "the day's return",
            Self::Factor { .. } => "an adjustment factor",
            Self::SplitRatio { .. } => "the ratio of a split",
        }
    }
}

/// The power of ten that the first of `values` are rounded to, or 0 if they have over four decimals.
pub(super) fn tick(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let is_multiple = |value: f64, tick: f64| (value / tick - (value / tick).round()).abs() < 1e-3;
    let values = values.filter(|value| value.is_finite()).take(30);
    let ticks = [1.0, 0.1, 0.01, 0.001, 0.0001];
    ticks
        .into_iter()
        .find(|&tick| values.clone().all(|value| is_multiple(value, tick)))
        .unwrap_or(0.0)
}
