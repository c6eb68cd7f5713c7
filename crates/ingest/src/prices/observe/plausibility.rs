//! Refusing returns that pose as prices or as another kind of return, and leaving out what is no price.

use super::history::History;
use super::reader::Reader;
use super::values::{IMPOSSIBLE_PRICES, IMPOSSIBLE_RETURNS};
use crate::error::quoted;
use crate::headings::looks_like_ticker;
use crate::prices::concerns::{self, Concerns};
use crate::prices::plan::layout::{Content, Origin, Shape};
use crate::prices::profile::{Behaviour, behaviour, median};
use crate::{Error, ReturnKind};
use options::Hint;

/// A change that a real stock seldom makes in a day.
const LEAP: f64 = 0.5;
/// Fewer leaps than this may be a short file with a few bad values.
const LEAST_LEAPS: usize = 20;
const RETURNS_AS_PRICES: &str = "these look like returns, not prices: many are negative, and the rest lie near zero or leap from day to day";
const NAME_THE_KIND: &str = "say how a fall of 5% is written: [returns=simple] (-0.05), log (-0.0513), gross (0.95) or percent (-5)";

impl Reader<'_> {
    pub(crate) fn require_plausible(&mut self, concerns: &mut Concerns) -> Result<(), Error> {
        self.refuse_indicators()?;
        self.require_few_leaps()?;
        match self.layout.content {
            Content::Returns(kind) => {
                self.keep_returns(concerns)?;
                if let Some((count, _)) = self.remarks.get(IMPOSSIBLE_RETURNS) {
                    let file = self.table.source.stem();
                    concerns.add(concerns::TOTAL_LOSSES, format!("{count} in {file}"));
                }
                self.require_kind(kind)
            }
            Content::Prices if self.layout.origin == Origin::Assumed => self.keep_prices(concerns),
            _ => Ok(()),
        }
    }

    /// A table that marks failures with 1 would pass for stocks that seldom trade.
    fn refuse_indicators(&self) -> Result<(), Error> {
        let mut closes = self.histories.iter().flat_map(|history| &history.observations);
        if let Some(&(_, line)) = self.remarks.get(IMPOSSIBLE_PRICES)
            && self.counts.closes > 0
            && closes.all(|close| close.value == 1.0 || close.value.is_nan())
        {
            let error = self
                .table
                .source
                .error("these are no prices: apart from any below zero, they are only 0 and 1");
            return Err(error
                .at(line)
                .hint("give the closes, and Cascades finds the failures")
                .skippable_if(true));
        }
        Ok(())
    }

    /// Impossible values alone prove nothing, since vendors fill gaps with them. The rest must leap about too.
    fn require_few_leaps(&self) -> Result<(), Error> {
        let percentages = "these returns look like percentages: some are below -1, and over a quarter are beyond ±0.5";
        for (remark, cause) in
            [(IMPOSSIBLE_PRICES, RETURNS_AS_PRICES), (IMPOSSIBLE_RETURNS, percentages)]
        {
            if let Some(&(impossible, line)) = self.remarks.get(remark)
                && matches!(self.layout.content, Content::Prices | Content::CrspReturns)
                && 20 * impossible > self.counts.closes
                && let leaps = self.histories.iter().map(leaps).sum::<usize>()
                && leaps >= LEAST_LEAPS
                && 4 * leaps as u64 > self.counts.closes
            {
                let error = self.table.source.error(cause).at(line).hint(NAME_THE_KIND);
                return Err(error.skippable_if(self.layout.origin == Origin::Assumed));
            }
        }
        Ok(())
    }

    /// Leaves out the columns of a wide table that are levels, running totals or rates of interest.
    fn keep_returns(&mut self, concerns: &mut Concerns) -> Result<(), Error> {
        let are_all_levels = self.histories.iter().all(is_level);
        if are_all_levels && self.counts.closes >= 30 {
            let cause = "these are not daily returns of the kind stated: they keep one sign, or wander like running totals";
            let error = self.table.source.error(cause);
            let hint =
                Hint::from("add 1 to cumulative returns and pass them as prices; otherwise ");
            return Err(error.hint(hint.then(NAME_THE_KIND)));
        }
        if matches!(self.layout.shape, Shape::Columns(_)) && !are_all_levels {
            for history in self.histories.extract_if(.., |history| is_level(history)) {
                concerns.add(concerns::NOT_RETURNS, quoted(&history.ticker.text));
            }
        }
        Ok(())
    }

    /// Read as the wrong kind, returns are a hundred times too large or too small, or nearly all of one sign.
    fn require_kind(&self, kind: ReturnKind) -> Result<(), Error> {
        let changes = || {
            self.histories
                .iter()
                .flat_map(|history| &history.observations)
                .map(|change| change.value)
        };
        let stride = (self.counts.closes as usize / 100_000).max(1);
        let typical = median(changes().step_by(stride).map(f64::abs).filter(|&size| size > 0.0));
        let impossible = self.remarks.get(IMPOSSIBLE_RETURNS).map_or(0, |&(count, _)| count);
        let cause = match typical {
            None if impossible > 0 => "every one is a loss of 100% or more".to_owned(),
            Some(size) if size > 0.25 && self.counts.closes >= 5 => {
                format!("the typical one would be a move of {:.0}%", 100.0 * size)
            }
            Some(size)
                if kind == ReturnKind::Percent && size < 5e-4 && self.counts.closes >= 20 =>
            {
                format!("the typical one would be a move of only {:.3}%", 100.0 * size)
            }
            _ => return Ok(()),
        };
        let error = self
            .table
            .source
            .error(format_args!("these are not daily returns of the kind stated: {cause}"));
        Err(error.hint(NAME_THE_KIND))
    }

    /// Judges columns that no heading vouches for. In a wide table, those that are no prices are left out.
    fn keep_prices(&mut self, concerns: &mut Concerns) -> Result<(), Error> {
        let judge = |history: &History| {
            let closes: Vec<f64> = history.observations.iter().map(|close| close.value).collect();
            match behaviour(&closes, history.context.negatives.len()) {
                // A price in whole yen or won can stand still.
                Behaviour::Label if looks_like_ticker(&history.ticker.text) => Behaviour::Price,
                found => found,
            }
        };
        let found: Vec<Behaviour> = self.histories.iter().map(judge).collect();
        let count = |wanted: Behaviour| found.iter().filter(|&&found| found == wanted).count();
        let error = |cause: &str| self.table.source.error(cause).at(self.layout.first_line);
        let is_wide = matches!(self.layout.shape, Shape::Columns(_));
        if matches!(&self.layout.shape, Shape::Columns(quotes) if quotes.is_empty()) {
            let hint = Hint::from(
                "if each column is a stock's close, pass [wide=true]; if they are returns, ",
            );
            let error = error("no column is headed as a stock's prices are, or holds any");
            return Err(error.hint(hint.then(NAME_THE_KIND)).skippable_if(true));
        }
        if 2 * count(Behaviour::Changes) > found.len() {
            let hint = if count(Behaviour::Price) > 0 {
                Hint::from("if one column is a close, name it with [price_column]; otherwise ")
                    .then(NAME_THE_KIND)
            } else {
                NAME_THE_KIND.into()
            };
            return Err(error(RETURNS_AS_PRICES).hint(hint).skippable_if(true));
        }
        if 2 * count(Behaviour::GrossReturns) > found.len() {
            let error = error(
                "these look like gross returns, not prices: they scatter around 1 and go nowhere",
            );
            return Err(error.hint(
                "pass [returns=gross]; only if they are prices, [wide=true] or [price_column]",
            ));
        }
        if count(Behaviour::Price) == 0 || (!is_wide && 2 * count(Behaviour::Price) < found.len()) {
            let error = error(
                "no column moves like daily prices: the values leap about like volumes, or are codes",
            );
            return Err(error
                .hint("if one is a close, name it with [price_column]")
                .skippable_if(true));
        }
        let mut found = found.into_iter();
        self.histories.retain(|history| {
            let is_price = found.next() == Some(Behaviour::Price) || !is_wide;
            if !is_price {
                concerns.add(concerns::NOT_PRICES, quoted(&history.ticker.text));
            }
            is_price
        });
        Ok(())
    }
}

/// Whether stated returns keep one sign, or stay near the day before's, as those of a stock do not.
fn is_level(history: &History) -> bool {
    let values = || history.observations.iter().map(|change| change.value);
    let days = history.observations.len();
    let (rises, falls) = (
        values().filter(|&value| value > 0.0).count(),
        values().filter(|&value| value < 0.0).count(),
    );
    let is_one_sided = 50 * rises.min(falls) < rises.max(falls) && 2 * rises.max(falls) > days;
    let steps: f64 =
        values().zip(values().skip(1)).map(|(before, after)| (after - before).abs()).sum();
    // For a stock's returns the ratio is about √2.
    let wanders = steps < 0.5 * values().map(f64::abs).sum::<f64>();
    (days >= 30 && (is_one_sided || wanders)) || (days >= 3 && median(values()) > Some(LEAP))
}

fn leaps(history: &History) -> usize {
    (1..history.observations.len()).filter(|&place| history.change_at(place).abs() > LEAP).count()
}
