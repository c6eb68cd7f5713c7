//! An exchange's limit on a day's move, found from the returns that pile up against it.

use panel::Returns;

/// Returns are counted in bins of a tenth of a percent, up to 40%.
const BINS_IN_ONE: f64 = 1000.0;
const BINS: usize = 400;
/// Rounding to the tick scatters limit moves over this many bins on each side.
const SCATTER: usize = 3;
/// A move this far past the limit is no matter of rounding.
const SLACK: f64 = 0.005;
const FEWEST_AT_LIMIT: u32 = 20;
/// Limits change, so a fall is judged by the days within half a year of it.
const NEIGHBOURHOOD: usize = 125;

/// A daily limit, and the falls that end on it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PriceLimit {
    /// The largest fall allowed, as a fraction.
    pub limit: f64,
    /// Falls within rounding of it.
    pub falls_at_limit: u32,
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

impl PriceLimit {
    /// The limit with the largest pile, among whole and half percentages from 2% to 35%.
    pub(crate) fn find(returns: &Returns) -> Option<Self> {
        let (mut falls, mut rises) = (vec![0; BINS], vec![0; BINS]);
        for &change in returns.stocks().iter().flat_map(|stock| stock.values()) {
            let side = if change < 0.0 { &mut falls } else { &mut rises };
            if let Some(count) = side.get_mut((change.abs() * BINS_IN_ONE) as usize) {
                *count += 1;
            }
        }
        let candidates = (20..=350).step_by(5).filter_map(|bin| {
            let (down, up) = (Bands::around(bin, &falls), Bands::around(bin, &rises));
            let both_ways = down.is_pile(5) && up.is_pile(5) && down.at + up.at >= FEWEST_AT_LIMIT;
            // Falls of one exact size, with none a little smaller, are made up and not cut off.
            let downwards = down.is_pile(2 * FEWEST_AT_LIMIT) && down.inside >= 5;
            // Coarse ticks also favour round returns, but leave many moves further out.
            let further: u32 = rises[bin + SCATTER..].iter().sum();
            let nearer: u32 = rises[..bin - SCATTER].iter().chain(&falls[..bin - SCATTER]).sum();
            // And a limit is the exception: most moves stay well within it.
            let is_wall = further <= down.at + up.at && nearer >= 3 * (down.at + up.at);
            ((both_ways || downwards) && is_wall).then_some((down.at + up.at, bin, down.at))
        });
        let (_, bin, falls_at_limit) = candidates.max()?;
        Some(Self { limit: bin as f64 / BINS_IN_ONE, falls_at_limit })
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
            for day in stock.span().filter(|&day| stock.on(day) < -beyond) {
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
