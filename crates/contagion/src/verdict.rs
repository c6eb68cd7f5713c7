//! From the steps and their guards to one verdict.

use crate::falls::{self, Day, Direction, size_of};
use crate::peers::{self, LAGS, Peers};
use crate::regression::Gap;
use crate::window::{self, FEWEST_DAYS, Window};
use crate::{
    Contagion, Finding, Obstacle, Outcome, PeerStep, Rises, Step, bound, thresholds, twins,
};
use failures::Threshold;
use panel::Returns;
use sectors::Sectors;

const LEVEL: f64 = 0.05;
/// The share of the level that goes to the step in other failures. The peers' two steps have the rest in halves.
const SHARE_OF_FAILURES: f64 = 0.5;
/// The level of the test on rises. Each false alarm there costs a verdict.
const LEVEL_OF_RISES: f64 = 0.01;
/// A wider bound than this says nothing.
const WIDEST_BOUND: f64 = 0.5;
/// Rounding to the tick scatters falls at a limit this far.
const TICK_SCATTER: f64 = 0.005;

/// A market that is to be tested.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Subject<'a> {
    /// Its returns.
    pub returns: &'a Returns,
    /// What counts as a failure.
    pub threshold: Threshold,
    /// The stocks' sectors. Without them, peers are the most correlated stocks.
    pub sectors: Option<&'a Sectors>,
    /// The largest fall that the exchange allows in a day, if there is such a limit.
    pub price_limit: Option<f64>,
}

impl<'a> Subject<'a> {
    /// A market without sectors or a price limit.
    pub fn new(returns: &'a Returns, threshold: Threshold) -> Self {
        Self { returns, threshold, sectors: None, price_limit: None }
    }

    /// What would make a step in `window` mean nothing.
    pub(crate) fn obstacle(&self, window: &Window) -> Option<Obstacle> {
        // In sigmas, a limit is near the threshold of some stocks whatever that is.
        let is_near = |limit: f64| {
            matches!(self.threshold, Threshold::Sigmas(_))
                || limit - TICK_SCATTER < window::reach(window.threshold)[1]
        };
        if self.price_limit.is_some_and(is_near) {
            Some(Obstacle::PriceLimit)
        } else {
            window.obstacle()
        }
    }
}

/// The three steps of falls, or of rises. One whose outcome never varies is missing.
struct Steps {
    in_failures: Option<Gap>,
    in_peers: Vec<PeerStep>,
}

impl Steps {
    fn new(window: &Window, falls: &[Day], peers: &Peers<'_>, direction: Direction) -> Self {
        let mut in_peers = Vec::new();
        for (days_later, gap) in
            LAGS.into_iter().zip(peers.gaps(falls, window.threshold, direction))
        {
            if let Some(gap) = gap {
                in_peers.push(PeerStep { days_later, step: gap.downward() });
            }
        }
        Self { in_failures: Gap::of(&window.points()), in_peers }
    }

    /// The outcome that would count at the least overall level, given its share of that (Bonferroni), and that level.
    fn strongest(&self, p_value: impl Fn(Step) -> f64) -> Option<(Outcome, f64)> {
        let mut levels = Vec::new();
        if let Some(gap) = self.in_failures {
            levels.push((Outcome::OtherFailures, p_value(gap.upward()) / SHARE_OF_FAILURES));
        }
        for own in &self.in_peers {
            let outcome =
                if own.days_later == 0 { Outcome::PeersThatDay } else { Outcome::PeersNextDay };
            levels
                .push((outcome, p_value(own.step) * LAGS.len() as f64 / (1.0 - SHARE_OF_FAILURES)));
        }
        levels.into_iter().min_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn p_value(&self, of_one: impl Fn(Step) -> f64) -> f64 {
        self.strongest(of_one).map_or(1.0, |(_, level)| level.min(1.0))
    }
}

/// Tests whether failing spreads. Only the bound and the market with contagion laid on depend on `seed`.
pub fn test(subject: &Subject<'_>, seed: u64) -> Contagion {
    let threshold = size_of(subject.threshold);
    let least = window::reach(threshold.min(thresholds::range(subject.threshold)[0]))[0];
    let stocks = subject.returns.stocks();
    let mut falls = falls::by_day(subject, &vec![false; stocks.len()], Direction::Falls, least);
    let is_twin = twins::find(subject.returns, &falls);
    if is_twin.contains(&true) {
        falls = falls::by_day(subject, &is_twin, Direction::Falls, least);
    }
    let twins = stocks.iter().zip(&is_twin).filter(|(_, is_twin)| **is_twin);
    let window = Window::new(&falls, threshold);
    let mut found = Contagion {
        verdict: Finding::NotTestable,
        reason: subject.obstacle(&window),
        step: None,
        error: None,
        p_value: None,
        found_in: None,
        share_at_most: None,
        rises: None,
        peers: Vec::new(),
        peer_group: peers::group(subject.sectors),
        thresholds: thresholds::steps(subject, &falls),
        falls: window.near_counts(),
        twins: twins.map(|(stock, _)| stock.ticker().to_owned()).collect(),
        profile: None,
        laid_on: None,
    };
    if found.reason.is_some() {
        return found;
    }

    let peers = Peers::new(subject.returns, &is_twin, subject.sectors);
    let steps = Steps::new(&window, &falls, &peers, Direction::Falls);
    let p_value = steps.p_value(|step| step.p_value);
    let mut bound = None;
    if let Some(gap) = &steps.in_failures {
        (found.step, found.error) = (Some(gap.size()), Some(gap.error));
        found.profile = Some(window.profile(gap));
        found.laid_on = bound::laid_on(&window, seed);
        bound = bound::share_at_most(&window, gap, SHARE_OF_FAILURES * LEVEL, seed);
    }
    found.peers = steps.in_peers.clone();

    let rises = test_rises(subject, &is_twin, &peers);
    found.reason = match &rises {
        Err(obstacle) => Some(*obstacle),
        Ok(rises) if rises.p_value <= LEVEL_OF_RISES => Some(Obstacle::StepInRises),
        Ok(_) if p_value > LEVEL && bound.is_none_or(|share| share > WIDEST_BOUND) => {
            Some(Obstacle::TooLittlePower)
        }
        Ok(_) => None,
    };
    found.rises = rises.ok();
    if found.reason.is_some() {
        return found;
    }

    (found.verdict, found.p_value, found.share_at_most) = (Finding::NotFound, Some(p_value), bound);
    if p_value <= LEVEL {
        found.verdict = Finding::Found;
        found.found_in = steps.strongest(|step| step.p_value).map(|(outcome, _)| outcome);
        if found.found_in != Some(Outcome::OtherFailures) {
            found.share_at_most = None;
        }
    }
    found
}

fn test_rises(
    subject: &Subject<'_>,
    is_twin: &[bool],
    peers: &Peers<'_>,
) -> Result<Rises, Obstacle> {
    let threshold = size_of(subject.threshold);
    let least = window::reach(threshold)[0];
    let rises = falls::by_day(subject, is_twin, Direction::Rises, least);
    let window = Window::new(&rises, threshold);
    // Contagion itself makes falls the more common, so fewer rises will do.
    if !window.has_enough(FEWEST_DAYS / 2) {
        return Err(Obstacle::TooFewRises);
    }
    let steps = Steps::new(&window, &rises, peers, Direction::Rises);
    Ok(Rises {
        step: steps.in_failures.map(|gap| gap.size()),
        error: steps.in_failures.map(|gap| gap.error),
        p_value: steps.p_value(|step| 2.0 * step.p_value.min(1.0 - step.p_value)),
        peers: steps.in_peers,
    })
}
