//! A null that keeps each day's n_F and each stock's total.
//!
//! Turbulent spells survive in it, so what is left to find is a stock's own memory.

use crate::RepeatTest;
use failures::Failures;
use rand::RngExt;
use rand::distr::Uniform;
use rayon::prelude::*;
use std::hint::select_unpredictable;
use streams::{Generator, stream};

/// Attempted swaps per failure between the data and a draw from the null.
const SWEEPS: usize = 10;

/// Tests "given who fails how often, and how many fail each day, it is chance who fails when".
///
/// The draws come from a chain of swaps. They all start from one state that was itself reached
/// from the data, which makes the p-value exact however slowly the chain mixes (Besag and Clifford).
pub fn test_with_margins_fixed(
    record: &Failures,
    replicates: usize,
    seed: u64,
) -> Option<RepeatTest> {
    let mut hub = Grid::of(record);
    let observed = hub.repeats();
    hub.mix(record, &mut stream(seed, "margin hub", 0));
    let replicate = |index: usize| {
        let mut grid = hub.clone();
        grid.mix(record, &mut stream(seed, "margins", index as u64));
        grid.repeats()
    };
    RepeatTest::against(
        observed,
        &(0..replicates).into_par_iter().map(replicate).collect::<Vec<u64>>(),
    )
}

/// The failures as a list of (stock, day), and as one bit a cell.
#[derive(Clone)]
struct Grid {
    failures: Vec<(u32, u32)>,
    bits: Vec<u64>,
    row_length: usize,
}

impl Grid {
    fn of(record: &Failures) -> Self {
        // One spare day a row, so that the last day has a next one to look at.
        let row_length = record.days() + 1;
        let bits = vec![0; (record.stocks() * row_length).div_ceil(64)];
        let mut grid = Self { failures: Vec::new(), bits, row_length };
        for (day, failed) in (0..).zip(record.iter()) {
            for &stock in failed {
                grid.failures.push((stock, day));
                grid.flip_if(true, stock, day);
            }
        }
        grid
    }

    fn cell(&self, stock: u32, day: u32) -> (usize, u64) {
        let index = stock as usize * self.row_length + day as usize;
        (index / 64, 1 << (index % 64))
    }

    fn failed(&self, stock: u32, day: u32) -> bool {
        let (word, bit) = self.cell(stock, day);
        self.bits[word] & bit != 0
    }

    fn flip_if(&mut self, is_wanted: bool, stock: u32, day: u32) {
        let (word, bit) = self.cell(stock, day);
        self.bits[word] ^= bit * u64::from(is_wanted);
    }

    /// Lets pairs of failures trade days. A refused swap counts as a step, which keeps the null uniform.
    fn mix(&mut self, record: &Failures, rng: &mut Generator) {
        let (count, coverage) = (self.failures.len(), record.coverage());
        let stocks = coverage.stocks();
        let Ok(places) = Uniform::new(0, count as u32) else { return };
        for _ in 0..SWEEPS * count {
            let (i, j) = (rng.sample(places) as usize, rng.sample(places) as usize);
            let ((a, day_a), (b, day_b)) = (self.failures[i], self.failures[j]);
            let is_observed = |stock: u32, day: u32| {
                coverage.stocks_on(day as usize) as usize == stocks
                    || coverage.observes(stock as usize, day as usize)
            };
            // No branch could foresee whether the cells are free, so a refused swap flips nothing.
            let swaps = (is_observed(a, day_b) && is_observed(b, day_a))
                & !(self.failed(a, day_b) | self.failed(b, day_a));
            for (stock, day) in [(a, day_a), (b, day_b), (a, day_b), (b, day_a)] {
                self.flip_if(swaps, stock, day);
            }
            self.failures[i].1 = select_unpredictable(swaps, day_b, day_a);
            self.failures[j].1 = select_unpredictable(swaps, day_a, day_b);
        }
    }

    fn repeats(&self) -> u64 {
        self.failures.iter().filter(|&&(stock, day)| self.failed(stock, day + 1)).count() as u64
    }
}
