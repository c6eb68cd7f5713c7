//! A queue of one alarm per node, made for times that only move forward.
//!
//! The [`Calendar`] hands over a page of alarms at a time, which is sorted and then read in order.
//! The work per alarm therefore does not depend on N.

use super::calendar::{Alarm, Calendar};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Buckets per alarm in the sort. With few alarms in a bucket, little is left for insertion.
const BUCKETS_EACH: usize = 2;
const CANCELLED: u32 = u32::MAX;
const NEVER: Alarm = Alarm { time: f64::INFINITY, node: 0 };

/// How far a cascade has got.
#[derive(Clone, Copy)]
pub(super) struct Front {
    /// Alarms before this go off.
    pub(super) stress: f64,
    pub(super) waves: usize,
    /// Alarms before this belong to the latest wave. Positive floats order as their bits do, which compare faster.
    wave_end: u64,
    /// The stress that each failure adds.
    unit: f64,
}

impl Front {
    #[inline]
    pub(super) fn new(stress: f64, seeds: usize, unit: f64) -> Self {
        Self { stress: stress + seeds as f64 * unit, waves: seeds.min(1), wave_end: 0, unit }
    }

    #[inline(always)]
    pub(super) fn add_failure(&mut self, time: f64) {
        let starts_wave = time.to_bits() >= self.wave_end;
        self.waves += usize::from(starts_wave);
        self.wave_end =
            std::hint::select_unpredictable(starts_wave, self.stress.to_bits(), self.wave_end);
        self.stress += self.unit;
    }
}

#[derive(Clone)]
pub(super) struct Schedule {
    calendar: Calendar,
    /// The current page, sorted, and then [`NEVER`].
    due: Vec<Alarm>,
    next: usize,
    /// The end of the current page.
    horizon: f64,
    /// Alarms set on the current page after it was sorted. Positive floats order as their bits do.
    /// An entry that disagrees with the calendar was cancelled.
    late: BinaryHeap<Reverse<(u64, u32)>>,
    /// The earlier of the horizon and the first late alarm.
    interruption: f64,
    unsorted: Vec<Alarm>,
    bucket_ends: Vec<u32>,
}

impl Schedule {
    pub(super) fn new(calendar: Calendar) -> Self {
        Self {
            calendar,
            due: vec![NEVER],
            next: 0,
            horizon: 0.0,
            late: BinaryHeap::new(),
            interruption: 0.0,
            unsorted: Vec::new(),
            bucket_ends: Vec::new(),
        }
    }

    /// Sets alarms for nodes that have none.
    #[inline(always)]
    pub(super) fn set(&mut self, nodes: &[u32], times: &[f64]) {
        let end = self.calendar.end();
        for (&node, &time) in nodes.iter().zip(times) {
            self.calendar.times[node as usize] = time;
            if time < end {
                self.set_soon(Alarm { time, node });
            }
        }
    }

    /// Removes an alarm that has not gone off.
    #[inline]
    pub(super) fn cancel(&mut self, node: u32) {
        let time = std::mem::replace(&mut self.calendar.times[node as usize], f64::INFINITY);
        if time < self.horizon {
            let pending = &mut self.due[self.next..];
            let first = pending.partition_point(|alarm| alarm.time < time);
            let same_time = pending[first..].iter_mut().take_while(|alarm| alarm.time == time);
            same_time.filter(|alarm| alarm.node == node).for_each(|alarm| alarm.node = CANCELLED);
        } else if time < self.calendar.end() {
            self.calendar.strike_out(Alarm { time, node });
        }
    }

    /// Takes up to `most` sorted alarms for as long as they lie before the front, which each one moves on.
    /// This is the engine's inner loop, and it reads memory only in order.
    #[inline(always)]
    pub(super) fn take_run(
        &mut self,
        front: &mut Front,
        most: usize,
    ) -> impl ExactSizeIterator<Item = u32> {
        let pending = &self.due[self.next..];
        let mut taken = 0;
        for alarm in &pending[..most.min(pending.len())] {
            if alarm.time >= front.stress
                || alarm.time >= self.interruption
                || alarm.node == CANCELLED
            {
                break;
            }
            front.add_failure(alarm.time);
            taken += 1;
        }
        self.next += taken;
        pending[..taken].iter().map(|alarm| alarm.node)
    }

    /// Takes the first alarm, if it is earlier than `limit`. `spent` are the nodes whose alarms went off and are not set again.
    #[inline(always)]
    pub(super) fn take_one(&mut self, limit: f64, spent: &[u32]) -> Option<(u32, f64)> {
        loop {
            let Alarm { time, node, .. } = self.due[self.next];
            if time < limit && time < self.interruption {
                self.next += 1;
                if node != CANCELLED {
                    return Some((node, time));
                }
            } else if self.interruption >= limit {
                return None;
            } else if let Some(late) = self.take_late_or_turn(spent) {
                return Some(late);
            }
        }
    }

    #[cold]
    fn set_soon(&mut self, alarm: Alarm) {
        if alarm.time < self.horizon {
            self.late.push(Reverse((alarm.time.to_bits(), alarm.node)));
            self.interruption = self.interruption.min(alarm.time);
        } else {
            self.calendar.file(alarm);
        }
    }

    #[cold]
    fn take_late_or_turn(&mut self, spent: &[u32]) -> Option<(u32, f64)> {
        let taken = self.late.pop().map(|Reverse((bits, node))| (node, f64::from_bits(bits)));
        if taken.is_none() {
            let start;
            (start, self.horizon) = self.calendar.turn(&mut self.unsorted, spent);

            self.sort_page(start);
        }
        self.interruption = self.late.peek().map_or(self.horizon, |late| f64::from_bits(late.0.0));
        taken.filter(|&(node, time)| self.calendar.times[node as usize] == time)
    }

    /// The times are spread almost evenly from `start`, so a counting sort nearly orders them.
    fn sort_page(&mut self, start: f64) {
        let count = self.unsorted.len();
        let per_time = (BUCKETS_EACH * count) as f64 / (self.horizon - start);
        // Adding 2^52 leaves the nearest whole number in the low bits, for less than a cast costs.
        let bucket = |alarm: &Alarm| {
            ((alarm.time - start) * per_time + 2_f64.powi(52)).to_bits() as u32 as usize
        };
        self.bucket_ends.clear();
        self.bucket_ends.resize(BUCKETS_EACH * count + 1, 0);
        let ends = &mut self.bucket_ends[..];
        self.unsorted.iter().for_each(|alarm| ends[bucket(alarm)] += 1);
        let mut total = 0;
        for end in ends.iter_mut() {
            total += *end;
            *end = total;
        }
        self.due.resize(count + 1, NEVER);
        let due = &mut self.due[..];
        due[count] = NEVER;
        for alarm in &self.unsorted {
            let end = &mut ends[bucket(alarm)];
            *end -= 1;
            due[*end as usize] = *alarm;
        }
        for sorted in 1..count {
            if due[sorted - 1].time > due[sorted].time {
                let (alarm, mut place) = (due[sorted], sorted);
                while place > 0 && due[place - 1].time > alarm.time {
                    due[place] = due[place - 1];
                    place -= 1;
                }
                due[place] = alarm;
            }
        }
        self.next = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    #[test]
    fn alarms_go_off_as_a_plain_search_would_find_them() {
        let mut rng = streams::stream(1, "schedule", 0);
        for nodes in [1, 50, 40_000] {
            let mut times: Vec<f64> = (0..nodes).map(|_| rng.random()).collect();
            let mut schedule = Schedule::new(Calendar::new(times.clone(), f64::from(nodes), true));
            let mut now = 0.0;
            for _ in 0..500 {
                let trigger = rng.random_range(0..nodes);
                schedule.cancel(trigger);
                now += 0.2 * rng.random::<f64>().powi(12);
                let mut spent = vec![trigger];
                spent.extend(schedule.take_run(&mut Front::new(now, 0, 0.0), 5));
                while let Some((node, _)) = schedule.take_one(now, &spent) {
                    spent.push(node);
                }
                assert!(spent[1..].is_sorted_by_key(|&node| times[node as usize]));
                spent.sort_unstable();
                assert_eq!(
                    spent,
                    (0..nodes)
                        .filter(|&node| node == trigger || times[node as usize] < now)
                        .collect::<Vec<_>>()
                );
                for node in spent {
                    times[node as usize] = now + rng.random::<f64>().powi(2);
                    schedule.set(&[node], &[times[node as usize]]);
                }
            }
        }
    }
}
