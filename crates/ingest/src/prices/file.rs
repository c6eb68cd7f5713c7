//! Reading one file of prices.

use super::layout::{Content, Origin};
use super::paths::PathFacts;
use super::rows::{self, FileRead};
use super::{conventions, header, recognise, wrds};
use crate::table::Table;
use crate::{Error, Options, Source, limits};

pub(super) struct PriceFile {
    pub(super) source: Source,
    pub(super) path: PathFacts,
}

/// How a file was read, or why it was not.
pub(super) struct Attempt<'a> {
    pub(super) file: &'a PriceFile,
    /// Its headings, if they did not say where the prices are.
    pub(super) unknown_headings: Option<Vec<String>>,
    pub(super) origin: Option<Origin>,
    pub(super) result: Result<FileRead, Error>,
}

impl PriceFile {
    pub(super) fn read(&self, options: &Options) -> Attempt<'_> {
        let (mut headings, mut origin) = (None, None);
        let result = self.read_noting(options, &mut headings, &mut origin);
        let unknown_headings = headings.filter(|_| origin != Some(Origin::Named));
        Attempt { file: self, unknown_headings, origin, result }
    }

    /// Leaves the `headings` and the `origin` of the prices as far as it gets.
    fn read_noting(
        &self,
        options: &Options,
        headings: &mut Option<Vec<String>>,
        origin: &mut Option<Origin>,
    ) -> Result<FileRead, Error> {
        let mut table = Table::open(&self.source, options)?;
        // One column holds the dates.
        let mut lines = table.first_lines_within(header::LINES_NEEDED, limits::STOCKS + 1)?;
        if header::runs_across(&lines) {
            table.transpose()?;
            table.notes.push(
                "dates run across the page, so the line numbers in messages count columns"
                    .to_owned(),
            );
            lines = table.first_lines_within(header::LINES_NEEDED, limits::STOCKS + 1)?;
        }
        wrds::labels_to_codes(&mut lines, options);
        let header =
            header::find(&lines, options, &self.source, self.path.day).map_err(|error| {
                let is_skippable = error.is_skippable() || crate::sector_file::has_heading(&lines);
                error.skippable_if(is_skippable)
            })?;
        *headings = header.rows.last().map(|line| line.cells.clone());
        let layout = recognise::recognise(&header, &table, options)?;
        *origin = Some(layout.origin);
        let scale_free = layout.content == Content::Prices;
        let conventions =
            conventions::settle(&table, &header, &layout.value_columns(), scale_free, options)?;
        rows::read(&table, layout, &conventions, &self.path.ticker, options)
    }
}
