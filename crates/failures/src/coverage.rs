//! On which days each stock's return is known.

use std::ops::Range;
use std::sync::Arc;

/// The observed days of each stock. Cloning is cheap.
#[derive(Debug, Clone)]
pub struct Coverage {
    runs: Arc<[Vec<Range<u32>>]>,
    stocks_by_day: Arc<[u32]>,
}

impl Coverage {
    /// Every stock is observed on every day.
    pub fn complete(stocks: usize, days: usize) -> Self {
        let whole = 0..days as u32;
        Self::from_runs(vec![Vec::from_iter((days > 0).then_some(whole)); stocks], days)
    }

    pub(crate) fn from_runs(runs: Vec<Vec<Range<u32>>>, days: usize) -> Self {
        let mut change = vec![0_i64; days + 1];
        for run in runs.iter().flatten() {
            change[run.start as usize] += 1;
            change[run.end as usize] -= 1;
        }
        let by_day = change[..days].iter().scan(0, |observed, step| {
            *observed += step;
            Some(*observed as u32)
        });
        Self { stocks_by_day: by_day.collect(), runs: runs.into() }
    }

    /// The number of stocks.
    #[inline]
    pub fn stocks(&self) -> usize {
        self.runs.len()
    }

    /// The number of days.
    pub fn days(&self) -> usize {
        self.stocks_by_day.len()
    }

    /// The unbroken runs of days on which `stock` is observed, in order.
    #[inline]
    pub fn runs(&self, stock: usize) -> &[Range<u32>] {
        &self.runs[stock]
    }

    /// How many stocks are observed on `day`.
    #[inline]
    pub fn stocks_on(&self, day: usize) -> u32 {
        self.stocks_by_day[day]
    }

    /// Whether the return of `stock` on `day` is known.
    pub fn observes(&self, stock: usize, day: usize) -> bool {
        let runs = &self.runs[stock];
        let index = runs.partition_point(|run| run.end as usize <= day);
        runs.get(index).is_some_and(|run| run.start as usize <= day)
    }

    pub(crate) fn spliced(&self, blocks: &[Range<usize>]) -> Self {
        let splice = |runs: &Vec<Range<u32>>| {
            let mut spliced = Vec::new();
            let mut offset = 0;
            for block in blocks {
                let (start, end) = (block.start as u32, block.end as u32);
                let first = runs.partition_point(|run| run.end <= start);
                for run in runs[first..].iter().take_while(|run| run.start < end) {
                    let piece =
                        run.start.max(start) - start + offset..run.end.min(end) - start + offset;
                    extend(&mut spliced, piece);
                }
                offset += end - start;
            }
            spliced
        };
        Self::from_runs(self.runs.iter().map(splice).collect(), blocks.iter().map(Range::len).sum())
    }
}

/// Adds days to a stock's runs, joining them to the last run if they touch it.
pub(crate) fn extend(runs: &mut Vec<Range<u32>>, days: Range<u32>) {
    match runs.last_mut() {
        _ if days.is_empty() => {}
        Some(last) if last.end == days.start => last.end = days.end,
        _ => runs.push(days),
    }
}
