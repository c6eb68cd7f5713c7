//! An exchange's limit on a day's move, found from the returns that pile up against it.

use chrono::NaiveDate;
use panel::Returns;
use rayon::prelude::*;
use std::ops::Range;

/// Returns are counted in bins of a tenth of a percent, up to 40%.
const BINS_IN_ONE: f64 = 1000.0;
const BINS: usize = 400;
/// Rounding to the tick scatters limit moves over this many bins on each side.
const SCATTER: usize = 3;
/// A move this far past the limit is no matter of rounding.
const SLACK: f64 = 0.005;
const FEWEST_AT_LIMIT: u32 = 20;
/// Fewer falls than this can end near one size by chance, on a single bad day.
const FEWEST_IN_A_PERIOD: u32 = 5;
/// Limits change, so a fall is judged by the days within half a year of it.
const NEIGHBOURHOOD: usize = 125;

/// A limit may hold for some years only, so the returns are counted in runs of this many days.
const QUARTER: usize = 63;

/// In a few months, coarse ticks alone can pile the moves up at a smaller size than this.
const LEAST_PASSING_LIMIT: f64 = 0.04;

/// A daily limit, and the falls that end on it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PriceLimit {
    /// The largest fall allowed, as a fraction.
    pub limit: f64,
    /// Falls within rounding of it.
    pub falls_at_limit: u32,
    /// The first and the last of them, if the limit shows in only a part of the panel.
    pub period: Option<(NaiveDate, NaiveDate)>,
}

/// The moves of one sign at a limit, and in equally wide bands just inside and outside it.
#[derive(Clone, Copy)]
struct Bands {
    inside: u32,
    at: u32,
    outside: u32,
}

impl Bands {
    fn around(bin: usize, histogram: &[u32]) -> Self {
        let band = |centre: usize| histogram[centre - SCATTER..centre + SCATTER].iter().sum();
        Self { inside: band(bin - 2 * SCATTER), at: band(bin), outside: band(bin + 2 * SCATTER) }
    }

    /// Without a limit, counts fall smoothly from one band to the next.
    fn is_pile(self, fewest: u32) -> bool {
        self.at >= fewest && self.at >= 2 * self.inside && self.at >= 5 * self.outside
    }
}

struct Histogram {
    falls: [u32; BINS],
    rises: [u32; BINS],
}

impl Default for Histogram {
    fn default() -> Self {
        Self { falls: [0; BINS], rises: [0; BINS] }
    }
}

impl Histogram {
    fn of(returns: &Returns, days: Range<usize>) -> Self {
        let mut histogram = Self::default();
        for stock in returns.stocks() {
            let span = stock.span();
            let place = |day: usize| day.clamp(span.start, span.end) - span.start;
            let changes = &stock.values()[place(days.start)..place(days.end)];
            let one_tick = coarse_tick(changes);
            for &change in changes.iter().filter(|change| !one_tick.contains(&change.abs())) {
                histogram.count(change);
            }
        }
        histogram
    }

    fn count(&mut self, change: f64) {
        let side = if change < 0.0 { &mut self.falls } else { &mut self.rises };
        if let Some(count) = side.get_mut((change.abs() * BINS_IN_ONE) as usize) {
            *count += 1;
        }
    }

    fn sum(parts: &[Self]) -> Self {
        let mut sum = Self::default();
        for (part, bin) in parts.iter().flat_map(|part| (0..BINS).map(move |bin| (part, bin))) {
            sum.falls[bin] += part.falls[bin];
            sum.rises[bin] += part.rises[bin];
        }
        sum
    }

    /// The limit with the largest pile, among whole and half percentages from 2% to 35%.
    fn limit(&self) -> Option<PriceLimit> {
        let Self { falls, rises } = self;
        let candidates = (20..=350).step_by(5).filter_map(|bin| {
            let (down, up) = (Bands::around(bin, falls), Bands::around(bin, rises));
            let both_ways = down.is_pile(5) && up.is_pile(5) && down.at + up.at >= FEWEST_AT_LIMIT;
            // Falls of one exact size, with none a little smaller, are made up and not cut off.
            let downwards = down.is_pile(2 * FEWEST_AT_LIMIT) && down.inside >= 5;
            // Coarse ticks also favour round returns, but leave many moves further out.
            let further = |side: &[u32]| side[bin + SCATTER..].iter().sum::<u32>();
            let stops_rises = further(rises) <= down.at + up.at;
            let stops_falls_alone =
                down.is_pile(FEWEST_AT_LIMIT) && down.inside >= 3 && 5 * further(falls) <= down.at;
            // And a limit is the exception: most moves stay well within it.
            let nearer: u32 = rises[..bin - SCATTER].iter().chain(&falls[..bin - SCATTER]).sum();
            // They also pile up at each smaller tick.
            let is_only_pile = (bin.saturating_sub(30).max(20)..bin.saturating_sub(2 * SCATTER))
                .all(|nearer| Bands::around(nearer, falls).at < down.at);
            let is_wall =
                ((both_ways || downwards) && stops_rises) || (stops_falls_alone && is_only_pile);
            (is_wall && nearer >= 3 * (down.at + up.at)).then_some((down.at + up.at, bin, down.at))
        });
        let (_, bin, falls_at_limit) = candidates.max()?;
        Some(PriceLimit { limit: bin as f64 / BINS_IN_ONE, falls_at_limit, period: None })
    }
}

impl PriceLimit {
    /// The limit with the largest pile, over all days or else within half a year, one year or three.
    pub(crate) fn find(returns: &Returns) -> Option<Self> {
        let starts = (0..returns.dates().len()).into_par_iter().step_by(QUARTER);
        let quarters: Vec<Histogram> =
            starts.map(|start| Histogram::of(returns, start..start + QUARTER)).collect();
        let windows = [2, 4, 12].into_iter().flat_map(|length| quarters.windows(length));
        let passing = windows
            .filter_map(|window| Histogram::sum(window).limit())
            .filter(|found| found.limit >= LEAST_PASSING_LIMIT);
        let overall = Histogram::sum(&quarters).limit();
        let found = overall.or_else(|| passing.max_by_key(|found| found.falls_at_limit))?;

        // For each day, the falls at the limit and those beyond it.
        let mut counts = vec![(0, 0); returns.dates().len()];
        for stock in returns.stocks() {
            for (day, &change) in stock.span().zip(stock.values()) {
                counts[day].0 +=
                    u32::from((change + found.limit).abs() <= SCATTER as f64 / BINS_IN_ONE);
                counts[day].1 += u32::from(change < -found.limit - SLACK);
            }
        }
        let Some(days) = best_run(&counts) else { return overall };
        let beyond = |days: &[(u32, u32)]| days.iter().map(|day| day.1).sum::<u32>();
        let (inside, all) = (beyond(&counts[days.clone()]), beyond(&counts));
        if overall.is_some() && all - inside <= inside.max(FEWEST_AT_LIMIT) {
            return overall;
        }
        let period = Some((returns.dates()[days.start], returns.dates()[days.end - 1]));
        let falls_at_limit = counts[days].iter().map(|day| day.0).sum();
        if falls_at_limit < FEWEST_IN_A_PERIOD {
            return overall;
        }
        Some(Self { falls_at_limit, period, ..found })
    }

    pub(crate) fn holds_on(self, date: NaiveDate) -> bool {
        self.period.is_none_or(|(first, last)| (first..=last).contains(&date))
    }

    /// Each stock and day with a fall that the limit would have stopped.
    ///
    /// Payouts and splits give only falls. So a rise past the limit shows that a stock, or a period, is free of it.
    pub(crate) fn breaches(self, returns: &Returns) -> Vec<(usize, usize)> {
        let beyond = self.limit + SLACK;
        // For each day, the moves at the limit less the rises past it.
        let mut balance = vec![0_i64; returns.dates().len()];
        for stock in returns.stocks() {
            for (day, &change) in stock.span().zip(stock.values()) {
                balance[day] += i64::from((change.abs() - self.limit).abs() <= SLACK);
                balance[day] -= i64::from(change > beyond);
            }
        }
        let mut breaches = Vec::new();
        for (index, stock) in returns.stocks().iter().enumerate() {
            for day in stock
                .span()
                .filter(|&day| stock.on(day) < -beyond && self.holds_on(returns.dates()[day]))
            {
                let near =
                    day.saturating_sub(NEIGHBOURHOOD)..(day + NEIGHBOURHOOD).min(balance.len());
                let is_free = near.clone().any(|other| stock.on(other) > beyond);
                if !is_free && balance[near].iter().sum::<i64>() > 0 {
                    breaches.push((index, day));
                }
            }
        }
        breaches
    }
}

/// The sizes of a move by one tick, if a stock is so cheap that it either stands still or moves by over a percent.
///
/// Such moves pile up as those at a limit do. A payout or two may give smaller ones.
fn coarse_tick(changes: &[f64]) -> Range<f64> {
    let sizes = || changes.iter().map(|change| change.abs());
    let count = |range: Range<f64>| sizes().filter(|size| range.contains(size)).count();
    if count(0.0..1e-4) < 10 || count(1e-4..0.01) > 2 {
        return 0.0..0.0;
    }
    let least = sizes().filter(|&size| size >= 0.01).fold(f64::INFINITY, f64::min);
    least..1.6 * least
}

/// The run of days in which the falls at a limit most outnumber those beyond it.
fn best_run(counts: &[(u32, u32)]) -> Option<Range<usize>> {
    let (mut start, mut lead, mut best) = (0, 0, (0, None));
    for (day, &(at, beyond)) in counts.iter().enumerate() {
        if lead <= 0 {
            (start, lead) = (day, 0);
        }
        lead += i64::from(at) - i64::from(beyond);
        if lead > best.0 {
            best = (lead, Some(start..day + 1));
        }
    }
    best.1
}
