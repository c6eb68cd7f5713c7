//! How to fit a power law.

use super::image_format;
use crate::{Error, Result};
use powerlaw::{Kind, Method, Rounding};
use report::ImageFormat;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// Which end of signed values to fit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Tail {
    /// The positive values.
    Upper,
    /// The sizes of the negative ones.
    Lower,
    /// All sizes.
    Both,
}

/// How to fit a power law. By default whole numbers are discrete, and x_min is searched.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FitSettings {
    /// In a file, the column to fit, by its heading or its place from 1.
    pub column: Option<String>,
    /// In a file, rows are value and count.
    pub counts: bool,
    /// Each value is a bin's lower edge, and comes with its count.
    pub bins: bool,
    /// The values are a series in time, and may depend on each other.
    pub ordered: bool,
    /// Which end to fit, if the values are signed.
    pub tail: Option<Tail>,
    /// How the lognormal rival is rounded to whole numbers.
    pub lognormal_rounding: Rounding,
    /// Treats the data as whole numbers.
    pub discrete: bool,
    /// Treats the data as real numbers.
    pub continuous: bool,
    /// Fixes x_min.
    pub x_min: Option<f64>,
    /// Searches x_min within this range only.
    pub x_min_range: Option<(f64, f64)>,
    /// Ends the law here, and sets larger values aside.
    pub x_max: Option<f64>,
    /// Tests the power law against its rivals.
    pub compare: bool,
    /// Adds bootstrap intervals.
    pub intervals: bool,
    /// Draws the fit to this .svg, .pdf or .png file.
    pub plot: Option<PathBuf>,
}

impl FitSettings {
    /// Checks the settings, and gives the method and the picture's format.
    pub(crate) fn checked(&self) -> Result<(Method, Option<ImageFormat>)> {
        let clashes = [
            (self.discrete && self.continuous, "the data cannot be both discrete and continuous"),
            (
                self.x_min.is_some() && self.x_min_range.is_some(),
                "x_min is either fixed or searched in a range",
            ),
            (self.ordered && (self.counts || self.bins), "counts and bins have no order in time"),
            (
                self.bins && (self.discrete || self.x_max.is_some() || self.tail.is_some()),
                "bins cannot be discrete, bounded or signed",
            ),
        ];
        if let Some((_, cause)) = clashes.into_iter().find(|(applies, _)| *applies) {
            return Err(Error::setting(cause));
        }
        let mut method = Method::default().rounding(self.lognormal_rounding);
        if self.discrete || self.continuous {
            method = method.kind(if self.discrete { Kind::Discrete } else { Kind::Continuous });
        }
        if let Some(x_min) = self.x_min {
            method = method.x_min(x_min);
        }
        if let Some((low, high)) = self.x_min_range {
            method = method.x_min_between(low, high);
        }
        if let Some(x_max) = self.x_max {
            method = method.x_max(x_max);
        }
        Ok((method, self.plot.as_deref().map(image_format).transpose()?))
    }
}
