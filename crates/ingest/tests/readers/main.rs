//! The readers, on files written the way vendors and people write them.

mod bars;
mod calendars;
mod downloads;
mod fuzz;
mod inferred;
mod joins;
mod json;
mod layouts;
mod losses;
mod market;
mod more_layouts;
mod networks;
mod non_stocks;
mod not_daily_prices;
mod other_files;
mod renamed_headings;
mod rules;
mod saved_ways;
mod separate_stocks;
mod sheets;
mod stages;
mod true_sentences;
mod unused_columns;
mod wrong_input;
