//! The self-organized cascade model of Gualdi, Medo and Zhang, with its variants and its theory.
//!
//! ```
//! use model::{Parameters, Run, Theory};
//!
//! let mut parameters = Parameters::new(1000, 0.01, 0.1);
//! parameters.network = "ba:10".parse()?;
//! let outcome = parameters.build(1)?.run(&Run::new(50_000, 1), &|_| {})?;
//! let expected = Theory::new(1000, 0.01, 0.1)?.failure_probability();
//! assert!((outcome.p_f / expected - 1.0).abs() < 0.02);
//! # Ok::<(), model::Error>(())
//! ```

mod cascade;
mod coupling;
mod error;
mod fast;
mod literal;
mod network;
mod notation;
mod outcome;
mod parameters;
mod run;
mod simulation;
mod theory;
mod trigger;
mod update;

pub use coupling::{Coupling, Strength};
pub use error::Error;
pub use network::{Graph, Network, NetworkSummary};
pub use outcome::{Errors, Outcome, Snapshot};
pub use parameters::{Initial, Model, Parameters};
pub use run::Run;
pub use simulation::{Engine, Simulation, Step};
pub use theory::Theory;
pub use trigger::{News, Targets, Triggers};
pub use update::Update;
