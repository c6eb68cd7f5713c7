//! What the test finds. These types are the JSON.

use serde::{Deserialize, Serialize};

/// The one verdict, at an overall level of 5%.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Finding {
    /// The other stocks' fate steps for the worse at the threshold.
    Found,
    /// It does not, and a step of some size would have shown.
    NotFound,
    /// These prices cannot tell.
    NotTestable,
}

/// Why prices cannot tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Obstacle {
    /// The exchange limits a day's fall, to near the threshold or less.
    PriceLimit,
    /// Too few falls lie near the threshold, on one side of it or both.
    TooFewFalls,
    /// Falls pile up at one size near the threshold, as under a limit for some stocks or years.
    PileOfFalls,
    /// Too few rises are as large, so the test cannot be checked on them.
    TooFewRises,
    /// Rises show a step too, where contagion by failure gives none.
    StepInRises,
    /// No step is seen, but contagion could cause over half of the failures unseen.
    TooLittlePower,
}

/// How much an outcome is higher just past the threshold than just short of it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// The step.
    pub step: f64,
    /// Its standard error, clustered by day.
    pub error: f64,
    /// The one-sided p-value of this step alone, in the direction that contagion would give.
    pub p_value: f64,
}

/// What may step.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// The number of other stocks that fail that day.
    OtherFailures,
    /// The peers' return that day.
    PeersThatDay,
    /// Their return on the next.
    PeersNextDay,
}

/// The step in the peers' mean return beyond the market's part, as a fraction. Contagion makes it negative.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PeerStep {
    /// 0 for the day of the fall, and 1 for the next.
    pub days_later: usize,
    /// The step.
    #[serde(flatten)]
    pub step: Step,
}

/// Who a stock's peers are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PeerGroup {
    /// The rest of its sector.
    Sector,
    /// The 4 to 32 stocks most correlated with it, beyond the market's part.
    MostCorrelated,
}

/// The same test on rises, where there should be no step.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rises {
    /// The step in the number of other stocks that rise past the threshold.
    pub step: Option<f64>,
    /// Its standard error.
    pub error: Option<f64>,
    /// The steps in the peers' returns, turned over as the rises are.
    pub peers: Vec<PeerStep>,
    /// The overall two-sided p-value, of this step and those in the peers' returns.
    pub p_value: f64,
}

/// The step in other failures at another threshold.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ThresholdStep {
    /// The threshold, as a fraction or in sigmas, like the one that is tested.
    pub threshold: f64,
    /// The step.
    pub step: Option<f64>,
    /// Its standard error.
    pub error: Option<f64>,
    /// The lower end of an interval so wide that those of all thresholds hold together, at 95%.
    pub low: Option<f64>,
    /// Its upper end.
    pub high: Option<f64>,
    /// Why there is no step.
    pub reason: Option<Obstacle>,
}

/// The falls of about one size.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bin {
    /// Their mean size, in the threshold's unit.
    pub fall: f64,
    /// The mean number of other stocks that fail with them, counted up to 3. Crowded days are weighted down.
    pub others: f64,
    /// Its standard error, clustered by day. The end of a line has none.
    pub error: Option<f64>,
}

/// Other failures against the size of a stock's own fall.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Profile {
    /// The binned means.
    pub bins: Vec<Bin>,
    /// The ends of the line that is fitted short of the threshold.
    pub short: [Bin; 2],
    /// The ends of the line that is fitted past it.
    pub past: [Bin; 2],
}

/// The same market with contagion of the paper's kind laid on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LaidOn {
    /// The share of its failures that this causes.
    pub share: f64,
    /// Its step in other failures.
    #[serde(flatten)]
    pub step: Step,
    /// Its profile.
    pub profile: Profile,
}

/// Whether failing spreads.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Contagion {
    /// The verdict.
    pub verdict: Finding,
    /// Why it is not testable.
    pub reason: Option<Obstacle>,
    /// The step in the number of other stocks that fail that day, counted up to 3. Contagion makes it positive.
    pub step: Option<f64>,
    /// Its standard error, clustered by day.
    pub error: Option<f64>,
    /// The overall p-value, of this step and those of the peers. There is none if the verdict is not testable.
    pub p_value: Option<f64>,
    /// Where contagion is found, the outcome with the strongest evidence.
    pub found_in: Option<Outcome>,
    /// The largest share of failures that contagion of the paper's kind could have caused without a larger step. There is none
    /// where the peers give the verdict, since that is contagion of another kind.
    ///
    /// It is for contagion among these stocks, at this threshold, that is as strong on calm days as in crashes.
    pub share_at_most: Option<f64>,
    /// The test on rises.
    pub rises: Option<Rises>,
    /// The steps in the peers' returns.
    pub peers: Vec<PeerStep>,
    /// Who those are.
    pub peer_group: PeerGroup,
    /// The step at 5% to 15%, or at a half to one and a half times a threshold in sigmas.
    pub thresholds: Vec<ThresholdStep>,
    /// The falls near the threshold that are short of it, and those past it. The first 60 days do not count.
    pub falls: [usize; 2],
    /// The stocks that are left out, as near copies of others.
    pub twins: Vec<String>,
    /// What the step is measured on.
    pub profile: Option<Profile>,
    /// What contagion would look like here.
    pub laid_on: Option<LaidOn>,
}
