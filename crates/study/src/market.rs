//! From a panel as read to the failures that are studied.

use crate::account::{
    Holes, ReturnAccount, doubtful_closures, falls_on_closed_days, known_returns, steps,
};
use crate::warnings;
use chrono::NaiveDate;
use failures::{Failures, Threshold, Volatility};
use panel::{ClosedDay, LeftOut, Loss, Panel, PanelError, Returns, Tally, Universe, Warning};
use powerlaw::Method;
use screening::{DeadStock, Screening, Suspect, screen};
use sectors::Sectors;
use serde::{Deserialize, Serialize};
use std::num::NonZeroUsize;

/// Which returns count, and which of them are failures. The default is the paper's.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Selection {
    /// H, as a fraction. With `sigmas`, a market sets it to the fall that those are for a typical stock.
    pub threshold: f64,
    /// If set, a failure is a fall of this many times the stock's own past volatility.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sigmas: Option<f64>,
    /// Δt, in trading days.
    pub horizon: NonZeroUsize,
    /// The first close.
    pub from: Option<NaiveDate>,
    /// The last close.
    pub to: Option<NaiveDate>,
    /// Which stocks.
    pub universe: Universe,
    /// Whether suspect returns count as missing.
    pub exclude_suspects: bool,
    /// Whether to correlate all pairs of stocks, which is the slow part on a large market.
    pub pair_correlations: bool,
    /// The n_F at which the power law starts, if it is not to be chosen from the data.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub x_min: Option<NonZeroUsize>,
}

impl Default for Selection {
    fn default() -> Self {
        Self {
            threshold: 0.1,
            sigmas: None,
            horizon: NonZeroUsize::MIN,
            from: None,
            to: None,
            universe: Universe::Complete,
            exclude_suspects: false,
            pair_correlations: true,
            x_min: None,
        }
    }
}

impl Selection {
    /// Sets what counts as a failure.
    pub fn set_threshold(&mut self, threshold: Threshold) {
        self.sigmas = None;
        if let Threshold::Loss(share) = threshold {
            self.threshold = share;
        } else if let Threshold::Sigmas(count) = threshold {
            self.sigmas = Some(count);
        }
    }

    /// How the sizes are fitted.
    pub(crate) fn method(&self) -> Method {
        self.x_min.map_or(Method::default(), |x_min| Method::default().x_min(x_min.get() as f64))
    }

    pub(crate) fn rule(&self) -> Threshold {
        self.sigmas.map_or(Threshold::Loss(self.threshold), Threshold::Sigmas)
    }
}

/// The size of what is studied.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PanelSummary {
    /// Stocks in the universe.
    pub stocks: usize,
    /// Days, or periods of Δt, with a return.
    pub days: usize,
    /// The first close.
    pub first_date: NaiveDate,
    /// The last close.
    pub last_date: NaiveDate,
    /// Δt, in trading days.
    pub horizon: usize,
}

/// What was set aside, and what looks wrong.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Inspection {
    /// What remains.
    pub panel: PanelSummary,
    /// What changes how the figures should be read, the gravest first.
    #[serde(default)]
    pub warnings: Vec<Warning>,
    /// Whether the prices as a whole look unadjusted for splits.
    pub unadjusted: bool,
    /// Falls that may be errors.
    pub suspects: Vec<Suspect>,
    /// Whether they count as missing.
    pub suspects_excluded: bool,
    /// Dates whose falls are suspect as a whole.
    pub corrupt_dates: Vec<NaiveDate>,
    /// Stocks padded with their last price.
    pub dead_stocks: Vec<DeadStock>,
    /// Dates in the window that are no trading days.
    pub closed_days: Vec<ClosedDay>,
    /// Stocks outside the universe.
    pub left_out: Vec<LeftOut>,
    /// Stocks without a sector, if sectors were given.
    pub without_sector: Vec<String>,
}

/// A market, ready to be measured.
pub struct Market {
    pub(crate) panel: Panel,
    pub(crate) selection: Selection,
    pub(crate) screening: Screening,
    pub(crate) returns: Returns,
    pub(crate) record: Failures,
    pub(crate) sectors: Option<Sectors>,
    closed_days: Vec<ClosedDay>,
    left_out: Vec<LeftOut>,
    without_sector: Vec<String>,
    warnings: Vec<Warning>,
    /// Up to the holes; the rest is counted on request.
    account: ReturnAccount,
}

impl Market {
    /// Finds the trading days, narrows the panel, screens it and finds the failures.
    ///
    /// # Errors
    /// If no stock or no return remains.
    pub fn new(mut panel: Panel, mut selection: Selection) -> Result<Self, PanelError> {
        let Selection { from, to, .. } = selection;
        let mut found = panel.weekday_warnings();
        let mut account = ReturnAccount::open(&panel);
        let as_read = panel.clone();
        let mut closed_days = panel.drop_closed_days();
        account.remain(steps(&panel, None, None), Loss::ClosedDay);
        account.remain(steps(&panel, from, to), Loss::OutsideWindow);
        closed_days.retain(|day| {
            from.is_none_or(|from| from <= day.date) && to.is_none_or(|to| day.date <= to)
        });
        let left_out = panel.restrict(from, to, selection.universe)?;
        if panel.dates().len() <= selection.horizon.get() {
            return Err(PanelError::HorizonTooLong(panel.dates().len()));
        }
        let in_universe = steps(&panel, None, None);
        account.remain(in_universe, Loss::OutsideUniverse);
        found.extend(panel.break_at_holes());
        let screening = screen(&panel);
        found.extend(warnings::small_universe(&panel, &left_out, &selection));
        found.extend(warnings::price_limit(&screening, &selection));
        found.extend(warnings::unit_changes(&screening));
        let returns = panel.returns(
            selection.horizon,
            if selection.exclude_suspects { &screening.exclusions } else { &[] },
        );
        let (stale, record) = rayon::join(
            || warnings::stale_prices(&returns, &selection),
            || Failures::beyond(&returns, selection.rule()),
        );
        found.extend(stale);
        if let Some(count) = selection.sigmas {
            selection.threshold =
                count * Volatility::typical(&returns).ok_or(PanelError::NoVolatility)?;
        }
        let holes = Holes::find(&panel, selection.threshold);
        account.remain(in_universe - holes.count, Loss::AcrossHole);
        found.extend(warnings::lost_returns(
            &panel,
            &holes,
            in_universe,
            record.count(),
            &selection,
        ));
        let hidden_on = |dates: &[NaiveDate]| {
            falls_on_closed_days(&as_read, dates, &panel, selection.threshold)
        };
        let hidden = hidden_on(&Vec::from_iter(closed_days.iter().map(|day| day.date)));
        let elsewhere = hidden_on(&doubtful_closures(&as_read, &closed_days, 2));
        found.extend(
            warnings::hidden_falls(hidden, record.count(), &returns, &selection).or_else(|| {
                warnings::falls_of_other_calendars(elsewhere, record.count(), &selection)
            }),
        );
        let doubtful = doubtful_closures(&as_read, &closed_days, 1);
        found.extend(warnings::falls_over_two_days(&doubtful, &record, &returns, &selection));
        found.extend(warnings::stocks_without_returns(&returns));
        found.sort_by_key(|warning| warning.kind.gravity());
        Ok(Self {
            account,
            panel,
            selection,
            screening,
            returns,
            record,
            sectors: None,
            closed_days,
            left_out,
            without_sector: Vec::new(),
            warnings: found,
        })
    }

    /// Adds the warnings that came with the prices, so that all results carry them.
    pub fn add_warnings(&mut self, warnings: Vec<Warning>) {
        self.warnings.extend(warnings);
        self.warnings.sort_by_key(|warning| warning.kind.gravity());
    }

    /// The stocks in the universe, in order.
    pub fn tickers(&self) -> impl Iterator<Item = &str> {
        self.panel.stocks().iter().map(|series| series.ticker())
    }

    /// The date of each return.
    pub fn dates(&self) -> &[NaiveDate] {
        self.returns.dates()
    }

    /// The returns that are studied.
    pub fn returns(&self) -> &Returns {
        &self.returns
    }

    /// Who failed on which day. Stocks and days are numbered as in [`tickers`](Self::tickers) and [`dates`](Self::dates).
    pub fn failures(&self) -> &Failures {
        &self.record
    }

    /// Which returns count, and which are failures.
    pub fn selection(&self) -> Selection {
        self.selection
    }

    /// Gives the stocks their sectors, which must have been assigned to [`tickers`](Self::tickers).
    pub fn set_sectors(&mut self, sectors: Sectors) {
        let unknown =
            self.tickers().zip(sectors.of_stocks()).filter(|(_, sector)| sector.is_none());
        self.without_sector = unknown.map(|(ticker, _)| ticker.to_owned()).collect();
        self.sectors = Some(sectors).filter(|sectors| !sectors.names().is_empty());
    }

    /// What was set aside, and what looks wrong.
    pub fn inspection(&self) -> Inspection {
        Inspection {
            panel: self.panel_summary(),
            warnings: self.warnings.clone(),
            unadjusted: self.screening.unadjusted,
            suspects: self.screening.suspects.clone(),
            suspects_excluded: self.selection.exclude_suspects,
            corrupt_dates: self.screening.corrupt_dates.clone(),
            dead_stocks: self.screening.dead_stocks.clone(),
            closed_days: self.closed_days.clone(),
            left_out: self.left_out.clone(),
            without_sector: self.without_sector.clone(),
        }
    }

    /// What became of the daily returns of the panel as it was read.
    pub fn account_of_returns(&self) -> Tally {
        let mut account = self.account.clone();
        let daily = |without_suspects: bool| {
            // The studied returns are at hand, and a large market should not work them out twice.
            let Selection { horizon, exclude_suspects, .. } = self.selection;
            if horizon.get() == 1 && without_suspects == exclude_suspects {
                return known_returns(&self.returns);
            }
            let excluded = if without_suspects { &self.screening.exclusions[..] } else { &[] };
            known_returns(&self.panel.returns(NonZeroUsize::MIN, excluded))
        };
        account.remain(daily(false), Loss::NotComparable);
        if self.selection.exclude_suspects {
            account.remain(daily(true), Loss::Suspect);
        }
        account.tally()
    }

    pub(crate) fn panel_summary(&self) -> PanelSummary {
        let dates = self.panel.dates();
        PanelSummary {
            stocks: self.record.stocks(),
            days: self.record.sizes().days() as usize,
            first_date: dates[0],
            last_date: dates[dates.len() - 1],
            horizon: self.selection.horizon.get(),
        }
    }

    /// `wanted` replicates, or on a very large market as few as 100, if each costs `passes` over the failures.
    pub(crate) fn affordable(&self, wanted: usize, passes: usize) -> usize {
        const BUDGET: usize = 200_000_000;
        wanted.min(
            (BUDGET / (passes * self.record.count() + self.record.days() + self.record.stocks()))
                .max(100),
        )
    }
}
