//! Progress with time left: a bar on a terminal, and a line every so often in a log.

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use std::sync::Mutex;
use std::time::{Duration, Instant};

const QUIET_START: Duration = Duration::from_millis(400);
const LOG_EVERY: Duration = Duration::from_secs(5);

struct Task {
    label: String,
    total: u64,
    done: u64,
    began: Instant,
    logged: Instant,
    bar: Option<ProgressBar>,
}

static TASK: Mutex<Option<Task>> = Mutex::new(None);

fn with_task<T>(work: impl FnOnce(&mut Option<Task>) -> T) -> T {
    work(&mut TASK.lock().unwrap_or_else(|poisoned| poisoned.into_inner()))
}

pub(crate) fn begin(label: &str, total: u64) {
    end();
    let now = Instant::now();
    let started = Task {
        label: label.to_owned(),
        total: total.max(1),
        done: 0,
        began: now,
        logged: now,
        bar: None,
    };
    with_task(|task| *task = Some(started));
}

pub(crate) fn advance(units: u64) {
    with_task(|task| task.iter_mut().for_each(|task| task.advance(units)));
}

impl Task {
    fn advance(&mut self, units: u64) {
        self.done = self.done.saturating_add(units).min(self.total);
        let elapsed = self.began.elapsed();
        if elapsed < QUIET_START || self.done == 0 {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{prefix} {wide_bar} {percent}%, {msg} left")
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            ProgressBar::new(self.total).with_style(style).with_prefix(self.label.clone())
        });
        let share = self.done as f64 / self.total as f64;
        let left = HumanDuration(
            Duration::try_from_secs_f64(elapsed.as_secs_f64() * (1.0 - share) / share)
                .unwrap_or_default(),
        );
        if !bar.is_hidden() {
            bar.set_position(self.done);
            bar.set_message(left.to_string());
        } else if self.logged.elapsed() > LOG_EVERY {
            self.logged = Instant::now();
            let line = format!("{}: {:.0}%, {left} left\n", self.label, 100.0 * share);
            let _ = std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes());
        }
    }
}

/// Clears the bar.
pub(crate) fn end() {
    with_task(|task| task.take().and_then(|task| task.bar).inspect(ProgressBar::finish_and_clear));
}

/// Prints without tearing the bar.
pub(crate) fn aside(print: impl FnOnce()) {
    with_task(|task| match task.as_ref().and_then(|task| task.bar.as_ref()) {
        Some(bar) => bar.suspend(print),
        None => print(),
    });
}
