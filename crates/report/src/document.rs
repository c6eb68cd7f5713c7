//! The parts of a document, which the page and the terminal both show.

use crate::chart::Figure;
use serde::Serialize;
use std::fmt::{self, Display};

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Table {
    pub(crate) caption: String,
    pub(crate) headings: Vec<String>,
    pub(crate) rows: Vec<Vec<String>>,
    /// On the page it is folded away under this title.
    pub(crate) fold: Option<String>,
}

impl Table {
    pub(crate) fn new<Row: Into<Vec<String>>>(
        caption: impl Into<String>,
        headings: &[&str],
        rows: impl IntoIterator<Item = Row>,
    ) -> Self {
        Self {
            caption: caption.into(),
            headings: headings.iter().map(ToString::to_string).collect(),
            rows: rows.into_iter().map(Into::into).collect(),
            fold: None,
        }
    }

    pub(crate) fn folded(self, title: impl Into<String>) -> Self {
        Self { fold: Some(title.into()), ..self }
    }

    /// The characters in the widest cell of each column.
    pub(crate) fn widths(&self) -> Vec<usize> {
        let lines = || std::iter::once(&self.headings).chain(&self.rows);
        let width = |column: usize| {
            lines().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max()
        };
        (0..self.headings.len()).map(|column| width(column).unwrap_or(0)).collect()
    }
}

impl Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widths = self.widths();
        writeln!(f, "{}", self.caption)?;
        for row in std::iter::once(&self.headings).chain(&self.rows) {
            let cells: String = row
                .iter()
                .zip(&widths)
                .map(|(cell, &width)| {
                    format!("  {cell}{}", " ".repeat(width - cell.chars().count()))
                })
                .collect();
            writeln!(f, "{}", cells.trim_end())?;
        }
        Ok(())
    }
}

pub(crate) enum Block {
    Text(String),
    /// What the symbols of a section mean. Only the page shows it.
    Legend(&'static str),
    Table(Table),
    Figure(Figure),
}

impl From<String> for Block {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<Table> for Block {
    fn from(table: Table) -> Self {
        Self::Table(table)
    }
}

impl From<Figure> for Block {
    fn from(figure: Figure) -> Self {
        Self::Figure(figure)
    }
}

pub(crate) struct Section {
    pub(crate) title: &'static str,
    pub(crate) blocks: Vec<Block>,
}

impl Section {
    pub(crate) fn new(title: &'static str) -> Self {
        Self { title, blocks: Vec::new() }
    }

    /// Puts the meaning of its symbols first, if it has anything to show.
    pub(crate) fn explained(mut self, legend: &'static str) -> Self {
        if !self.blocks.is_empty() {
            self.blocks.insert(0, Block::Legend(legend));
        }
        self
    }

    /// Adds whatever there is. A table without rows and a figure without points are nothing.
    pub(crate) fn with<T: Into<Block>>(mut self, blocks: impl IntoIterator<Item = T>) -> Self {
        self.blocks.extend(blocks.into_iter().map(Into::into).filter(|block| match block {
            Block::Text(text) => !text.is_empty(),
            Block::Legend(_) => true,
            Block::Table(table) => !table.rows.is_empty(),
            Block::Figure(figure) => figure.has_data(),
        }));
        self
    }
}
