//! The tests' outcome in plain words.

use crate::{Alternative, BinnedFit, Fit, Goodness};

/// The level that Clauset, Shalizi and Newman use for both kinds of test.
const LEVEL: f64 = 0.1;
/// A rival that gives the largest value less of a chance than this is ruled out.
const RULED_OUT: f64 = 1e-3;
/// A steeper tail loses five decades of probability in one of size, and cannot be told from an exponential.
const STEEPEST: f64 = 6.0;

impl Alternative {
    /// The rival's name as it reads in a sentence.
    pub fn label(&self) -> &str {
        match self.name.as_str() {
            "stretched_exponential" => "stretched exponential",
            "poisson" => "Poisson",
            "cutoff" => "power law with cut-off",
            name => name,
        }
    }

    /// The law that the test favours, at the 10% level.
    pub fn winner(&self) -> Winner {
        match (self.p_value < LEVEL, self.ratio > 0.0) {
            (true, true) => Winner::PowerLaw,
            (true, false) => Winner::Rival,
            (false, _) => Winner::Neither,
        }
    }

    /// Whether the likelihood test is undecided, though the rival could not have given the largest value.
    ///
    /// Vuong's test has no power there: the few values that the rival misses by far make its error as large as its ratio.
    pub fn is_ruled_out(&self) -> bool {
        self.winner() == Winner::Neither
            && self.ratio > 0.0
            && self.chance_of_largest.is_some_and(|chance| chance < RULED_OUT)
    }

    /// The [`winner`](Self::winner) in words: `power law`, `rival` or `neither`.
    pub fn favours(&self) -> &'static str {
        match self.winner() {
            Winner::PowerLaw => "power law",
            Winner::Rival => "rival",
            Winner::Neither => "neither",
        }
    }
}

/// The outcome of a test between the power law and a rival.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Winner {
    /// The power law fits significantly better.
    PowerLaw,
    /// The rival does.
    Rival,
    /// This test cannot tell them apart.
    Neither,
}

/// How much of the data a tail covers, and how steep it is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extent {
    share: f64,
    decades: f64,
    exponent: f64,
}

impl Fit {
    /// How much of the data the tail covers.
    pub fn extent(&self) -> Extent {
        let share = self.n_tail() as f64 / self.sample().size() as f64;
        Extent {
            share,
            decades: (self.largest() / self.x_min()).log10(),
            exponent: self.exponent(),
        }
    }
}

impl BinnedFit {
    /// How much of the data the tail covers, up to the lower edge of its last filled bin.
    pub fn extent(&self) -> Extent {
        let largest =
            self.bins().filter(|&(_, count)| count > 0).map(|(edge, _)| edge).fold(0.0, f64::max);
        let share = self.n_tail() as f64 / self.bins().map(|(_, count)| count as f64).sum::<f64>();
        Extent { share, decades: (largest / self.x_min()).log10(), exponent: self.exponent() }
    }
}

impl Extent {
    /// Why a power law means nothing on this tail, if it does not: the end of almost any distribution would pass.
    pub fn objection(&self) -> Option<String> {
        let share = match 100.0 * self.share {
            ..0.95 => "under 1%".to_owned(),
            percent => format!("{percent:.0}%"),
        };
        let narrow = (self.decades < 1.0 - 1e-9).then(|| {
            let far = if self.decades < 0.5 { "far " } else { "" };
            format!(
                "too narrow, {far}under a decade wide (a factor of {:.1})",
                (10.0 * 10_f64.powf(self.decades)).floor() / 10.0
            )
        });
        let steep = (self.exponent > STEEPEST)
            .then(|| format!("too steep (exponent {:.1})", self.exponent));
        let faults: Vec<String> = narrow.into_iter().chain(steep).collect();
        let faults = Some(faults.join(", and ")).filter(|faults| !faults.is_empty())?;
        Some(format!(
            "The tail is {share} of the data. It is {faults}, so it is no evidence of a power law."
        ))
    }

    /// As [`verdict`], but a tail that is too narrow or too steep is not called consistent with anything.
    pub fn verdict(&self, goodness: Option<&Goodness>, alternatives: &[Alternative]) -> String {
        let lead = match (self.objection(), goodness.and_then(|goodness| goodness.p_value)) {
            (None, p_value) => test_sentence(p_value),
            (Some(objection), Some(p)) if p <= LEVEL => {
                format!("{objection} {}", test_sentence(Some(p)))
            }
            (Some(objection), _) => objection,
        };
        with_rivals(lead, alternatives)
    }
}

/// What the tests allow one to say. No test can show that data follow a power law.
///
/// It knows nothing of the tail's width, so prefer [`Extent::verdict`].
pub fn verdict(goodness: Option<&Goodness>, alternatives: &[Alternative]) -> String {
    with_rivals(test_sentence(goodness.and_then(|goodness| goodness.p_value)), alternatives)
}

fn test_sentence(p_value: Option<f64>) -> String {
    match p_value {
        Some(p) if p > LEVEL => format!("The tail is consistent with a power law (p = {p:.2})."),
        Some(p) if p > 0.0 => {
            format!("A power law is rejected at the 10% level (p = {:.3}).", p.max(0.001))
        }
        Some(_) => {
            "A power law is rejected at the 10% level (no resample fitted as badly).".to_owned()
        }
        None => "The goodness of fit was not tested.".to_owned(),
    }
}

fn with_rivals(mut text: String, alternatives: &[Alternative]) -> String {
    for (side, is_ruled_out, lead) in [
        (Winner::PowerLaw, false, "It fits better than"),
        (Winner::Rival, false, "It fits worse than"),
        (Winner::Neither, true, "The largest value is far too large for"),
        (Winner::Neither, false, "The likelihood test, which can lack power, cannot tell it from"),
    ] {
        let names: Vec<&str> = alternatives
            .iter()
            .filter(|rival| rival.winner() == side && rival.is_ruled_out() == is_ruled_out)
            .map(Alternative::label)
            .collect();
        if let Some((last, others)) = names.split_last() {
            let others = if others.is_empty() {
                String::new()
            } else {
                format!("the {} and ", others.join(", the "))
            };
            text += &format!(" {lead} {others}the {last}.");
        }
    }
    text
}
