//! Whether two markets, or two periods of one, differ.

use crate::{CalibrationSettings, Market, PanelSummary, Progress, Quantity, Threshold};
use calibrate::{Error, Gap, MemoryModel, Observed, Pair, Statistic};
use failures::{Failures, Volatility};
use panel::{Warning, WarningKind};
use serde::Serialize;
use std::collections::HashMap;

/// A comparison is called unfair from these ratios on.
const UNEQUAL_STOCKS: f64 = 1.5;
const UNEQUAL_DAYS: f64 = 2.0;
/// Large falls go as about the third power of volatility, so this ratio alone makes them half as frequent again.
const UNEQUAL_VOLATILITY: f64 = 1.15;
/// Closer than this in P(F|F), two simulated values of α do not show the slope between them.
const LEAST_SPAN_FOR_SLOPE: f64 = 0.005;
/// About how many simulations the two solutions for α take.
const TRIALS: u64 = 4;

/// All that `cascades compare` finds.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// P(F), P(F|F), the exponent and α.
    pub differences: Vec<Difference>,
    /// The first market.
    pub first: Compared,
    /// The second.
    pub second: Compared,
    /// What counts as a failure.
    pub threshold: Threshold,
    /// The n_F from which both exponents are fitted.
    pub x_min: Option<f64>,
    /// Whether they have 60 days in the same stretch of time, so that the errors allow for shared crises.
    pub shares_dates: bool,
    /// What makes the comparison unfair.
    pub warnings: Vec<Unfairness>,
    /// Why something is missing, and how to read the rest.
    pub notes: Vec<String>,
}

/// One of the two markets.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Compared {
    /// Its stocks and days.
    #[serde(flatten)]
    pub panel: PanelSummary,
    /// Its failures.
    pub failures: usize,
    /// The volatility of a typical stock's return.
    pub volatility: Option<f64>,
    /// The n_F from which it would be fitted alone.
    pub x_min: Option<f64>,
    /// What looks wrong in its prices.
    pub warnings: Vec<Warning>,
}

/// One figure in both markets.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The figure.
    pub name: Quantity,
    /// Its value in the first market.
    pub first: Option<f64>,
    /// In the second.
    pub second: Option<f64>,
    /// The second less the first.
    pub difference: Option<f64>,
    /// The lower end of that difference's 95% interval.
    pub low: Option<f64>,
    /// The upper end.
    pub high: Option<f64>,
    /// The two-sided p-value of no difference.
    pub p_value: Option<f64>,
}

/// A way in which the two differ that moves the figures by itself.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Unfairness {
    /// Which.
    pub kind: UnfairnessKind,
    /// What it does, and the remedy.
    pub message: String,
}

/// The kinds of [`Unfairness`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum UnfairnessKind {
    /// One has many more stocks.
    Stocks,
    /// One has many more days.
    Days,
    /// An exchange limits a day's fall.
    PriceLimit,
    /// One is more volatile, and the threshold is a fixed loss.
    Volatility,
}

impl Difference {
    fn new(name: Quantity, [first, second]: [Option<f64>; 2], gap: Option<Gap>) -> Self {
        Self {
            name,
            first,
            second,
            difference: second.zip(first).map(|(second, first)| second - first),
            low: gap.map(|gap| gap.interval[0]),
            high: gap.map(|gap| gap.interval[1]),
            p_value: gap.map(|gap| gap.p_value),
        }
    }

    /// α rises with P(F|F) and depends on nothing else in the data, so the test is the same and the interval is rescaled.
    fn of_alpha(alphas: [Option<f64>; 2], repeats: &Self) -> Self {
        let gap = || {
            let (change, rise) = (alphas[1]? - alphas[0]?, repeats.difference?);
            // A node that stays failed has failed again, so the slope is near 1.
            let slope = if rise.abs() < LEAST_SPAN_FOR_SLOPE { 1.0 } else { change / rise };
            let interval = [repeats.low?, repeats.high?].map(|end| change + slope * (end - rise));
            Some(Gap { interval, p_value: repeats.p_value? })
        };
        Self::new(Quantity::Alpha, alphas, gap())
    }
}

impl Market {
    /// Compares this market with a `second`, which must have the same threshold and horizon. Without `settings` there is no α.
    ///
    /// # Errors
    /// If N, β or λ is out of range.
    #[doc(hidden)]
    pub fn compare(
        &self,
        second: &Self,
        settings: Option<&CalibrationSettings>,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Comparison, Error> {
        let markets = [self, second];
        let sides = markets.map(Self::compared);
        let mut notes = Vec::new();
        let x_min = common_start(markets, &mut notes);
        let observed = [0, 1].map(|side| {
            let start = x_min.filter(|_| sides[side].x_min.is_some());
            Observed::new(&markets[side].record, None, start, 0, seed)
        });
        let pair = Pair::new([&observed[0], &observed[1]], markets.map(Self::dates));
        let row = |name: Quantity, statistic: Statistic| {
            let values = observed.each_ref().map(|market| market.value(statistic));
            Difference::new(name, values, pair.gap(statistic))
        };
        let repeats = row(Quantity::PFGivenF, Statistic::PFGivenFStockMean);
        let mut alphas = [None, None];
        if let Some(settings) = settings {
            alphas = solve_alphas(settings.memory_model()?, &repeats, seed, progress, &mut notes)?;
        }
        let alpha = Difference::of_alpha(alphas, &repeats);
        let warnings = unfairness(markets, &sides);
        let [first, second] = sides;
        Ok(Comparison {
            differences: vec![
                row(Quantity::PF, Statistic::PF),
                repeats,
                row(Quantity::Exponent, Statistic::Exponent),
                alpha,
            ],
            first,
            second,
            threshold: self.selection.rule(),
            x_min,
            shares_dates: pair.shares_dates(),
            warnings,
            notes,
        })
    }

    /// Makes this the period right after `earlier`. A threshold in sigmas then holds from its first day, and it warns of failures
    /// between that period's last close and its own first.
    #[doc(hidden)]
    pub fn follow(&mut self, earlier: &Self) {
        let (rule, last) = (self.selection.rule(), earlier.panel.dates().len() - 1);
        let places: HashMap<&str, usize> = earlier.tickers().zip(0..).collect();
        let (mut volatilities, mut between) = (Vec::new(), 0);
        for series in self.panel.stocks() {
            let mut volatility = Volatility::default();
            if let Some(&place) = places.get(series.ticker()) {
                volatility = Volatility::after(earlier.returns.stocks()[place].values());
                if self.selection.horizon.get() == 1 {
                    let change = series.on(0) / earlier.panel.stocks()[place].on(last) - 1.0;
                    between += usize::from(rule.is_met(change, volatility.sigma()));
                    volatility.observe(change);
                }
            }
            volatilities.push(volatility);
        }
        self.record = Failures::beyond_after(&self.returns, rule, |stock| volatilities[stock]);
        if 100 * between > self.record.count() {
            let (day_before, day) = (earlier.panel.dates()[last], self.panel.dates()[0]);
            let message = format!(
                "Its returns start from the close of {day}, so the {between} failure(s) of that day are in neither period. \
                To count them here, pass --split {day_before}."
            );
            self.add_warnings(vec![Warning::new(WarningKind::LostReturns, message)]);
        }
    }

    fn compared(&self) -> Compared {
        Compared {
            panel: self.panel_summary(),
            failures: self.record.count(),
            volatility: Volatility::typical(&self.returns),
            x_min: self.x_min(),
            warnings: self.inspection().warnings,
        }
    }
}

const SIDES: [&str; 2] = ["first", "second"];

/// The lower of the two markets' own starts, which both can be fitted from.
fn common_start(markets: [&Market; 2], notes: &mut Vec<String>) -> Option<f64> {
    let mut starts = Vec::new();
    for (market, side) in markets.iter().zip(SIDES) {
        match market.tail_fit() {
            Ok(fit) => starts.push(fit.x_min()),
            Err(cause) => notes.push(format!("No power law was fitted to the {side}: {cause}.")),
        }
    }
    let [first, second] = starts[..] else { return starts.pop() };
    if first != second {
        notes.push(format!(
            "Alone, the exponents would be fitted from {first} and from {second} failures a day. Both are fitted from {} here, so \
            they are slopes over the same sizes, whether or not a power law holds there. --x-min sets another start.",
            first.min(second)
        ));
    }
    Some(first.min(second))
}

fn solve_alphas(
    model: MemoryModel,
    repeats: &Difference,
    seed: u64,
    progress: &dyn Progress,
    notes: &mut Vec<String>,
) -> Result<[Option<f64>; 2], Error> {
    progress.begin("solving for α", TRIALS);
    let mut alphas = [None, None];
    for (side, target) in [repeats.first, repeats.second].into_iter().enumerate() {
        let Some(target) = target else { continue };
        match model.alpha_for(target, seed, &|| progress.advance(1)) {
            Ok(alpha) => alphas[side] = Some(alpha),
            Err(cause @ Error::Unreachable { .. }) => {
                notes.push(format!("The {} has no α: {cause}.", SIDES[side]));
            }
            Err(cause) => return Err(cause),
        }
    }
    if alphas.iter().any(Option::is_some) {
        notes.push(format!(
            "α restates P(F|F) in the paper's model at N = {}, β = {} and λ = {}, so the two are one test. Spells of volatility \
            raise both, without any contagion; `cascades analyze` tests a market for that.",
            model.nodes, model.beta, model.lambda
        ));
    }
    Ok(alphas)
}

fn unfairness(markets: [&Market; 2], [first, second]: &[Compared; 2]) -> Vec<Unfairness> {
    let ratio = |a: f64, b: f64| a.max(b) / a.min(b);
    let mut found = Vec::new();
    let mut warn = |kind: UnfairnessKind, message: String| found.push(Unfairness { kind, message });
    for (market, side) in markets.iter().zip(SIDES) {
        if let Some(limit) = market.screening.price_limit {
            let message = format!(
                "In the {side}, the exchange seems to limit a day's fall to {}. A limit hides the deepest falls and \
                carries them into the next day, which can move every figure here.",
                crate::warnings::limit_in_words(limit)
            );
            warn(UnfairnessKind::PriceLimit, message);
        }
    }
    if let (Some(a), Some(b), None) =
        (first.volatility, second.volatility, markets[0].selection.sigmas)
        && ratio(a, b) >= UNEQUAL_VOLATILITY
    {
        let message = format!(
            "A typical stock's volatility is {:.2}% in the first and {:.2}% in the second, so the same loss is not equally \
            extreme in both. That alone moves every figure here; --threshold 4sigma takes it out.",
            100.0 * a,
            100.0 * b
        );
        warn(UnfairnessKind::Volatility, message);
    }
    // The stocks on a mean day, since a ragged panel lists many more than ever trade together.
    let [a, b] = markets.map(|market| {
        let days = 0..market.record.days();
        let returns: f64 = days.map(|day| f64::from(market.record.coverage().stocks_on(day))).sum();
        returns / (market.record.sizes().days() as f64).max(1.0)
    });
    if ratio(a, b) >= UNEQUAL_STOCKS {
        let message = format!(
            "The first has {a:.0} stocks on a mean day, and the second {b:.0}. More stocks give more failures a day, which \
            alone moves the exponent."
        );
        warn(UnfairnessKind::Stocks, message);
    }
    let (a, b) = (first.panel.days, second.panel.days);
    if ratio(a as f64, b as f64) >= UNEQUAL_DAYS {
        let message = format!(
            "The first has {a} returns a stock, and the second {b}. The shorter may have missed the crises that rule these \
            figures, and with few failures a stock its P(F|F) runs low."
        );
        warn(UnfairnessKind::Days, message);
    }
    found
}
