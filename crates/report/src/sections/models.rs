//! The models' names and colours.

/// A model that has a scorecard.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Known {
    Independent,
    Paper,
    Market,
    OwnVolatility,
    MarketFactor,
    SectorFactors,
}

impl Known {
    /// From its name in JSON.
    pub(crate) fn named(name: &str) -> Self {
        match name {
            "independent" => Self::Independent,
            "memory" => Self::Paper,
            "own_volatility" => Self::OwnVolatility,
            "market_factor" => Self::MarketFactor,
            "sector_factors" => Self::SectorFactors,
            _ => Self::Market,
        }
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Independent => "Independent failures",
            Self::Paper => "The paper's model",
            Self::Market => "The market model",
            Self::OwnVolatility => "Own volatility",
            Self::MarketFactor => "With a market factor",
            Self::SectorFactors => "With sector factors too",
        }
    }

    /// For a legend.
    pub(crate) fn short(self) -> &'static str {
        match self {
            Self::Independent => "independent",
            Self::Paper => "paper's model",
            Self::Market => "market model",
            Self::OwnVolatility => "own volatility",
            Self::MarketFactor => "market factor",
            Self::SectorFactors => "sector factors",
        }
    }

    pub(crate) fn colour(self) -> usize {
        match self {
            Self::Independent => 6,
            Self::Paper => 1,
            Self::Market => 0,
            Self::OwnVolatility => 4,
            Self::MarketFactor => 2,
            Self::SectorFactors => 3,
        }
    }
}
