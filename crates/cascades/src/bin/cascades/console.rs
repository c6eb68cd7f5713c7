//! Results go to stdout and everything else to stderr. A closed pipe is no error.

use anyhow::{Context, Result};
use serde::Serialize;
use std::fmt::Display;
use std::io::{self, Write};

pub(crate) fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    crate::progress::end();
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Prints `results` as JSON, or else the `text` for them.
pub(crate) fn answer(
    as_json: bool,
    results: &impl Serialize,
    text: impl FnOnce() -> String,
) -> Result<()> {
    print(if as_json { cascades::to_json(results) } else { text() })
}

/// Paths and tickers come from other people's files, and must not command the terminal.
pub(crate) fn tell(message: impl Display) {
    let message = message.to_string().replace(|c: char| c.is_control() && c != '\n', "\u{fffd}");
    crate::progress::aside(|| _ = writeln!(io::stderr(), "{message}"));
}

/// Shows progress and warnings on stderr.
pub(crate) struct Console;

impl cascades::Progress for Console {
    fn begin(&self, label: &str, total: u64) {
        crate::progress::begin(label, total);
    }

    fn advance(&self, units: u64) {
        crate::progress::advance(units);
    }

    fn tell(&self, message: &str) {
        tell(message);
    }

    fn warn(&self, message: &str) {
        tell(format_args!("warning: {message}"));
    }
}
