//! The coarse level of the schedule: the next share of all alarms, on pages small enough for the cache.

use super::scan::indices_below;

/// One alarm in this many is gathered by a pass over all of them.
const BATCH_DIVISOR: usize = 12;
const ALARMS_A_PAGE: usize = 1024;
/// The pass goes block by block, so that the times it finds are still in the cache.
const BLOCK: usize = 2048;

#[derive(Debug, Clone, Copy)]
pub(super) struct Alarm {
    pub(super) time: f64,
    pub(super) node: u32,
}

#[derive(Clone)]
pub(super) struct Calendar {
    /// Each node's alarm.
    pub(super) times: Vec<f64>,
    pages: Vec<Vec<Alarm>>,
    /// Page k holds the alarms from `edges[k]` up to `edges[k + 1]`.
    edges: Vec<f64>,
    turned: usize,
    batch: f64,
    reach: f64,
    vectorised: bool,
    found: Vec<u32>,
}

impl Calendar {
    /// `rate` is the number of alarms expected in a unit of time at the start.
    pub(super) fn new(times: Vec<f64>, rate: f64, vectorised: bool) -> Self {
        let batch = (times.len() / BATCH_DIVISOR).max(16).min(times.len().div_ceil(2));
        let count = batch.div_ceil(ALARMS_A_PAGE);
        let (pages, edges, batch) = (vec![Vec::new(); count], vec![0.0; count + 1], batch as f64);
        Self {
            times,
            pages,
            edges,
            turned: count,
            batch,
            reach: batch / rate,
            vectorised,
            found: Vec::new(),
        }
    }

    /// Alarms from here on are on no page yet.
    #[inline]
    pub(super) fn end(&self) -> f64 {
        self.edges[self.pages.len()]
    }

    /// Files an alarm that lies before the end, and after the pages already turned.
    #[inline]
    pub(super) fn file(&mut self, alarm: Alarm) {
        self.page_of(alarm.time).push(alarm);
    }

    /// Removes an alarm that was filed.
    pub(super) fn strike_out(&mut self, alarm: Alarm) {
        let page = self.page_of(alarm.time);
        if let Some(place) = page.iter().position(|filed| filed.node == alarm.node) {
            page.swap_remove(place);
        }
    }

    #[inline]
    fn page_of(&mut self, time: f64) -> &mut Vec<Alarm> {
        let guess = (time - self.edges[0]) / (self.edges[1] - self.edges[0]);
        let mut page = (guess as u32 as usize).min(self.pages.len() - 1);
        // Rounding can miss by a page.
        while time < self.edges[page] {
            page -= 1;
        }
        while time >= self.edges[page + 1] {
            page += 1;
        }
        &mut self.pages[page]
    }

    /// Swaps the next page into `page`, and returns its first and last time.
    ///
    /// `spent` are the nodes whose alarms went off and have not been set again.
    pub(super) fn turn(&mut self, page: &mut Vec<Alarm>, spent: &[u32]) -> (f64, f64) {
        if self.turned == self.pages.len() {
            spent.iter().for_each(|&node| self.times[node as usize] = f64::INFINITY);
            self.gather();
        }
        page.clear();
        std::mem::swap(page, &mut self.pages[self.turned]);
        self.turned += 1;
        (self.edges[self.turned - 1], self.edges[self.turned])
    }

    fn gather(&mut self) {
        let (start, step) = (self.end(), self.reach / self.pages.len() as f64);
        self.edges
            .iter_mut()
            .enumerate()
            .for_each(|(page, edge)| *edge = start + page as f64 * step);
        let (end, mut total) = (self.end(), 0);
        for first in (0..self.times.len()).step_by(BLOCK) {
            let block = &self.times[first..self.times.len().min(first + BLOCK)];
            let count = indices_below(block, end, &mut self.found, self.vectorised);
            total += count;
            let alarm = |times: &[f64], index: u32| Alarm {
                time: times[first + index as usize],
                node: first as u32 + index,
            };
            if let [only] = &mut self.pages[..] {
                only.extend(self.found[..count].iter().map(|&index| alarm(&self.times, index)));
            } else {
                (0..count).for_each(|place| self.file(alarm(&self.times, self.found[place])));
            }
        }
        self.reach *= (self.batch / total as f64).clamp(0.5, 4.0);
        self.turned = 0;
    }
}
