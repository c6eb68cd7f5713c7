//! Working on another thread, while Python's own stays free to show progress and to notice Ctrl-C.

use crate::errors::{CascadesError, to_python};
use crate::request::Request;
use cascades::settings::without_flags;
use cascades::{Error, Progress, Study};
use pyo3::prelude::*;
use serde::Deserialize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

const LOOK_EVERY: Duration = Duration::from_millis(50);
const MOST_THREADS: usize = 1024;

/// The options that every call has.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Common {
    seed: Option<u64>,
    resamples: Option<usize>,
    threads: Option<usize>,
}

#[derive(Default)]
struct Shared {
    task: Mutex<(String, u64)>,
    done: AtomicU64,
    /// Each with the name of the listener's method that takes it.
    messages: Mutex<Vec<(&'static str, String)>>,
    is_cancelled: AtomicBool,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

impl Progress for Shared {
    fn begin(&self, label: &str, total: u64) {
        *locked(&self.task) = (label.to_owned(), total);
        self.done.store(0, Relaxed);
    }

    fn advance(&self, units: u64) {
        self.done.fetch_add(units, Relaxed);
    }

    fn tell(&self, message: &str) {
        locked(&self.messages).push(("tell", without_flags(message)));
    }

    fn warn(&self, message: &str) {
        locked(&self.messages).push(("warn", without_flags(message)));
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }
}

impl Shared {
    fn report_to(&self, listener: &Bound<'_, PyAny>) -> PyResult<()> {
        listener.py().check_signals()?;
        let messages = std::mem::take(&mut *locked(&self.messages));
        for (method, message) in messages {
            listener.call_method1(method, (message,))?;
        }
        let (label, total) = locked(&self.task).clone();
        listener
            .call_method1(
                "show",
                (label, (self.done.load(Relaxed) as f64 / total.max(1) as f64).min(1.0)),
            )
            .map(drop)
    }
}

/// If Python raises meanwhile, that is passed on at once, and the job ends at its next report of progress.
pub(crate) fn work<T: Send + 'static>(
    mut request: Request,
    listener: &Bound<'_, PyAny>,
    job: impl FnOnce(&mut Request, &Study, &dyn Progress) -> cascades::Result<T> + Send + 'static,
) -> PyResult<T> {
    let common: Common = request.take().map_err(to_python)?;
    if common.threads.is_some_and(|threads| !(1..=MOST_THREADS).contains(&threads)) {
        return Err(to_python(Error::Setting(format!("threads must be from 1 to {MOST_THREADS}"))));
    }
    let shared = Arc::new(Shared::default());
    let mut study = Study::new().with_progress(shared.clone());
    if let Some(seed) = common.seed {
        study = study.with_seed(seed);
    }
    if let Some(resamples) = common.resamples {
        study = study.with_resamples(resamples);
    }
    // A pool for each call, since a global one would not survive a fork.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(common.threads.unwrap_or(0)).build();
    let pool = pool.map_err(|error| CascadesError::new_err(error.to_string()))?;
    let ((sender, mut receiver), progress) = (mpsc::channel(), shared.clone());
    pool.spawn(move || {
        _ = sender.send(catch_unwind(AssertUnwindSafe(|| job(&mut request, &study, &*progress))))
    });
    loop {
        let waiting = &mut receiver;
        let received = listener.py().detach(move || waiting.recv_timeout(LOOK_EVERY));
        shared.report_to(listener).inspect_err(|_| shared.is_cancelled.store(true, Relaxed))?;
        match received {
            Ok(Ok(result)) => return result.map_err(to_python),
            Err(RecvTimeoutError::Timeout) => {}
            Ok(Err(_)) | Err(RecvTimeoutError::Disconnected) => {
                return Err(CascadesError::new_err(
                    "Cascades met a fault of its own; please report it, with the call",
                ));
            }
        }
    }
}
