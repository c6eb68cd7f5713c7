//! The readers, on files written the way vendors and people write them.

mod bars;
mod downloads;
mod fuzz;
mod inferred;
mod joins;
mod layouts;
mod market;
mod more_layouts;
mod networks;
mod other_files;
mod rules;
mod saved_ways;
mod wrong_input;
