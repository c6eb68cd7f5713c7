//! The formats of a figure.

use crate::Error;

/// A format for figures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImageFormat {
    /// SVG.
    Svg,
    /// PDF, with its font embedded.
    Pdf,
    /// PNG.
    Png,
}

impl ImageFormat {
    pub(crate) const ALL: [(&str, Self); 3] =
        [("svg", Self::Svg), ("pdf", Self::Pdf), ("png", Self::Png)];

    /// The format with this file ending.
    pub fn from_ending(ending: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(ending))
            .map(|(_, format)| format)
    }

    /// Whether this build can write it.
    pub(crate) fn is_available(self) -> bool {
        self == Self::Svg || cfg!(feature = "images")
    }

    pub(crate) fn convert(self, svg: &str) -> Result<Vec<u8>, Error> {
        match self {
            Self::Svg => Ok(svg.into()),
            #[cfg(feature = "images")]
            Self::Pdf => super::images::pdf(svg),
            #[cfg(feature = "images")]
            Self::Png => super::images::png(svg),
            #[cfg(not(feature = "images"))]
            Self::Pdf | Self::Png => Err(Error::of("PDF and PNG need the feature `images`")),
        }
    }
}
