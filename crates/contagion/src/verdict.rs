//! From the steps and their guards to one verdict.

use crate::falls::{self, Day, Direction, size_of};
use crate::peers::{self, LAGS, Peers};
use crate::regression::Gap;
use crate::window::{self, FEWEST_DAYS, Window};
use crate::{Contagion, Finding, Obstacle, PeerStep, Rises, Step, bound, thresholds};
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

    /// The least level at which any step would count, given its share of it (Bonferroni).
    fn p_value(&self, of_one: impl Fn(Step) -> f64) -> f64 {
        let share_of_each_lag = (1.0 - SHARE_OF_FAILURES) / LAGS.len() as f64;
        let of_failures = self.in_failures.map(|gap| of_one(gap.upward()) / SHARE_OF_FAILURES);
        let of_peers = self.in_peers.iter().map(|own| of_one(own.step) / share_of_each_lag);
        of_peers.chain(of_failures).fold(1.0, f64::min)
    }
}

/// Tests whether failing spreads. Only the bound and the market with contagion laid on depend on `seed`.
pub fn test(subject: &Subject<'_>, seed: u64) -> Contagion {
    let threshold = size_of(subject.threshold);
    let least = window::reach(threshold.min(thresholds::range(subject.threshold)[0]))[0];
    let falls = falls::by_day(subject.returns, subject.threshold, Direction::Falls, least);
    let window = Window::new(&falls, threshold);
    let mut found = Contagion {
        verdict: Finding::NotTestable,
        reason: subject.obstacle(&window),
        step: None,
        error: None,
        p_value: None,
        share_at_most: None,
        rises: None,
        peers: Vec::new(),
        peer_group: peers::group(subject.sectors),
        thresholds: thresholds::steps(subject, &falls),
        falls: window.near_counts(),
        profile: None,
        laid_on: None,
    };
    if found.reason.is_some() {
        return found;
    }

    let peers = Peers::new(subject.returns, subject.sectors);
    let steps = Steps::new(&window, &falls, &peers, Direction::Falls);
    let p_value = steps.p_value(|step| step.p_value);
    let mut bound = None;
    if let Some(gap) = &steps.in_failures {
        (found.step, found.error) = (Some(gap.size()), Some(gap.error));
        found.profile = Some(window.profile(gap));
        found.laid_on = bound::laid_on(&window, seed);
        bound = bound::share_at_most(&window, gap, SHARE_OF_FAILURES * LEVEL, seed);
    }
    found.peers = steps.in_peers;

    let rises = test_rises(subject, &peers);
    found.rises = rises.ok();
    found.reason = match rises {
        Err(obstacle) => Some(obstacle),
        Ok(rises) if rises.p_value <= LEVEL_OF_RISES => Some(Obstacle::StepInRises),
        Ok(_) if p_value > LEVEL && bound.is_none_or(|share| share > WIDEST_BOUND) => {
            Some(Obstacle::TooLittlePower)
        }
        Ok(_) => None,
    };
    if found.reason.is_none() {
        found.verdict = if p_value <= LEVEL { Finding::Found } else { Finding::NotFound };
        found.p_value = Some(p_value);
        let failures_step =
            steps.in_failures.is_some_and(|gap| gap.upward().p_value <= SHARE_OF_FAILURES * LEVEL);
        if found.verdict == Finding::NotFound || failures_step {
            found.share_at_most = bound;
        }
    }
    found
}

fn test_rises(subject: &Subject<'_>, peers: &Peers<'_>) -> Result<Rises, Obstacle> {
    let threshold = size_of(subject.threshold);
    let least = window::reach(threshold)[0];
    let rises = falls::by_day(subject.returns, subject.threshold, Direction::Rises, least);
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
    })
}
