//! `simulate`.

use super::calibrate::load;
use crate::flags::Common;
use crate::input::TextFlags;
use crate::progress::Meter;
use crate::simulation::Simulation;
use crate::{console, usage, values};
use anyhow::Result;
use calibrate::{Fitted, Forecast};
use clap::Args;
use model::{NetworkSummary, Outcome};
use serde::Serialize;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use study::{Progress, RunSpec};

#[derive(Args)]
pub(crate) struct Flags {
    /// A file from `cascades calibrate --save`, in place of the model's flags
    #[arg(value_name = "CALIBRATION", conflicts_with_all = ["nodes", "beta", "lambda", "alpha", "network", "directed", "weights", "coupling", "update", "anneal", "initial", "triggers", "targets"])]
    calibration: Option<PathBuf>,
    /// With a calibration: ask how likely a day with this many failures is
    #[arg(long, value_name = "K", requires = "calibration", value_parser = values::positive::<usize>)]
    at_least: Option<usize>,
    /// The period of that question, in trading days
    #[arg(long, value_name = "DAYS", default_value = "252", requires = "at_least", value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    within: u64,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    text: TextFlags,
}

#[derive(Args)]
pub(crate) struct ModelFlags {
    /// N [default: 1e4, or as many as a file of edges names]
    #[arg(long, value_name = "N", value_parser = values::count::<usize>)]
    pub(crate) nodes: Option<usize>,
    /// How fast healthy nodes grow fragile [default: 0.01]
    #[arg(long, value_name = "B", allow_negative_numbers = true)]
    beta: Option<f64>,
    /// What a failure leaves of a fragility [default: 0.1]
    #[arg(long, value_name = "L", allow_negative_numbers = true)]
    lambda: Option<f64>,
    /// The chance that a failed node stays failed [default: 0]
    #[arg(long, value_name = "A", allow_negative_numbers = true)]
    alpha: Option<f64>,
    /// Steps to measure [default: 1e6]
    #[arg(long, value_name = "T", value_parser = values::count::<u64>)]
    steps: Option<u64>,
    /// Steps to discard first [default: 1e4, or more if β is small]
    #[arg(long, value_name = "T", value_parser = values::count::<u64>)]
    burn_in: Option<u64>,
    /// complete, er:P, ba:I, neighbours:K or a file of edges [default: complete]
    #[arg(long)]
    network: Option<String>,
    /// Let the edges in that file go one way only
    #[arg(long)]
    directed: bool,
    /// Divide that file's weights by the largest, or make each 1 [default: keep]
    #[arg(long, value_name = "keep|scale|ignore", value_parser = values::weights)]
    pub(crate) weights: Option<ingest::Weights>,
    /// A number, uniform:LOW:HIGH, bernoulli:P or blocks:COUNT/WITHIN/BETWEEN [default: 1]
    #[arg(long)]
    coupling: Option<String>,
    /// multiplicative or additive [default: multiplicative]
    #[arg(long, value_name = "RULE")]
    update: Option<String>,
    /// Vary β and ln λ at random by up to this share [default: 0]
    #[arg(long, value_name = "SHARE", value_parser = values::share)]
    anneal: Option<f64>,
    /// uniform, or one fragility for all nodes [default: uniform]
    #[arg(long)]
    initial: Option<String>,
    /// A count, share:W, chance:P, poisson:MEAN or news:MEAN:SLOW_SD:PERSISTENCE:DAILY_SD [default: 1]
    #[arg(long)]
    triggers: Option<String>,
    /// uniform or degree: which nodes the triggers hit [default: uniform]
    #[arg(long)]
    targets: Option<String>,
    /// fast, literal, or portable (fast without vector instructions) [default: fast]
    #[arg(long)]
    engine: Option<String>,
    /// Record the fragilities at these steps, counted from the start of the burn-in
    #[arg(long, value_name = "T,T,...", value_delimiter = ',', value_parser = values::count::<u64>)]
    snapshots: Vec<u64>,
}

impl ModelFlags {
    pub(crate) fn spec(&self, seed: u64) -> RunSpec {
        let mut spec = RunSpec::default();
        macro_rules! take {
            ($($field:ident),*) => { $(if let Some(value) = self.$field.clone() { spec.$field = value; })* };
        }
        take!(
            nodes, beta, lambda, alpha, steps, network, coupling, update, anneal, initial,
            triggers, targets, engine
        );
        (spec.burn_in, spec.directed, spec.snapshots, spec.seed) =
            (self.burn_in, self.directed, self.snapshots.clone(), seed);
        spec.weights = self
            .weights
            .filter(|&rule| rule != ingest::Weights::Keep)
            .map(|rule| format!("{rule:?}").to_lowercase());
        spec
    }
}

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    outcome: Outcome,
    network: NetworkSummary,
    forecast: Option<Forecast>,
    parameters: Value,
    notes: Vec<String>,
}

pub(super) fn run(flags: &Flags, common: Common) -> Result<()> {
    let mut answer = match &flags.calibration {
        Some(path) => calibrated(path, flags, common.seed())?,
        None => {
            let simulation =
                Simulation::new(&flags.model, common.seed(), Path::new(""), &flags.text.options())?;
            Meter.begin("simulating", simulation.cost());
            Answer {
                outcome: simulation.run()?,
                network: simulation.network,
                forecast: None,
                parameters: json!(simulation.spec),
                notes: Vec::new(),
            }
        }
    };
    let outcome = &answer.outcome;
    let gaps = [
        (
            outcome.p_f_given_f.is_none(),
            "No failure was followed by another step, so P(F|F) is unknown.",
        ),
        (
            outcome.autocorrelation.is_none(),
            "The size never varied or the run is too short, so there is no autocorrelation.",
        ),
        (outcome.chains == 1, "The run was one chain, so there are no standard errors."),
    ];
    answer
        .notes
        .extend(gaps.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.to_owned()));
    console::answer(common.json, &answer, || {
        report::terminal::simulation(&answer.outcome, answer.forecast.as_ref(), &answer.notes)
    })
}

fn calibrated(path: &Path, flags: &Flags, seed: u64) -> Result<Answer> {
    let saved = load(path)?;
    let run = flags.model.spec(seed).run().map_err(usage)?;
    let model = saved.calibration.build(seed)?;
    Meter.begin("simulating", model.work(&run).map_err(usage)?);
    let outcome = model.run(&run, &|steps| Meter.advance(steps))?;
    let forecast = flags
        .at_least
        .map(|size| saved.forecast(size, flags.within, run.steps, seed))
        .transpose()?;
    let mut notes = vec![
        "These are long-run figures of a model. It knows nothing of today's market, and the errors leave out the uncertainty of its parameters.".to_owned(),
    ];
    if saved.fitted_to.is_some() {
        notes.push("It was fitted to one past period, perhaps of survivors only; days beyond the largest seen then are extrapolation.".to_owned());
    }
    if saved.horizon() > 1 {
        notes.push(format!("Each step is a period of {} trading days.", saved.horizon()));
    }
    if !matches!(saved.calibration.model, Fitted::Market(_)) {
        notes.push("The paper's model has no common shocks, and is not fitted to the sizes of crashes. For risk, calibrate with --model market.".to_owned());
    }
    Ok(Answer {
        outcome,
        network: model.network(),
        forecast,
        parameters: json!({ "calibration": saved, "seed": seed }),
        notes,
    })
}
