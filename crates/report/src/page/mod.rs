//! The self-contained page, and the files beside it.

use crate::chart::Figure;
use crate::csv_file::to_csv;
use crate::document::Block;
use crate::{Error, ImageFormat, sections};
use minijinja::{Environment, Value, context};
use rayon::prelude::*;
use study::{DataTable, Results};

type Files = Vec<(String, Vec<u8>)>;

/// The report's files by relative path: each figure in four forms, `tables` as CSV, and last the page.
///
/// The page also links to `results.json` and to a Parquet copy of each table, which the caller writes.
///
/// # Errors
/// If a figure or the page cannot be made.
pub fn render(results: &Results, tables: &[DataTable]) -> Result<Files, Error> {
    let mut files = Files::new();
    let mut parts = Vec::new();
    for section in sections::all(results) {
        let shown: Vec<(Value, Files)> =
            section.blocks.par_iter().map(show).collect::<Result<_, _>>()?;
        let (blocks, beside): (Vec<Value>, Vec<Files>) = shown.into_iter().unzip();
        files.extend(beside.into_iter().flatten());
        let words =
            section.title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        parts.push(context! { id => words.collect::<Vec<&str>>().join("-").to_lowercase(), title => section.title, blocks });
    }
    for table in tables {
        files.push((format!("tables/{}.csv", table.name), to_csv(table)?));
    }
    let mut templates = Environment::new();
    templates.set_trim_blocks(true);
    // The name's ending turns on HTML escaping.
    let template = templates
        .template_from_named_str("page.html", include_str!("page.html"))
        .map_err(Error::of)?;
    let page = template.render(context! {
        sections => parts,
        tables => tables.iter().map(|table| &table.name).collect::<Vec<&String>>(),
        has_calibration => results.calibration.is_some(),
        has_images => cfg!(feature = "images"),
        has_parquet => cfg!(feature = "parquet"),
        is_bundled => results.is_bundled,
        version => env!("CARGO_PKG_VERSION"),
    });
    files.push(("index.html".to_owned(), page.map_err(Error::of)?.into_bytes()));
    Ok(files)
}

fn show(block: &Block) -> Result<(Value, Files), Error> {
    match block {
        Block::Text(text) => Ok((context! { text }, Files::new())),
        Block::Table(table) => Ok((context! { table }, Files::new())),
        Block::Figure(figure) => show_figure(figure),
    }
}

fn show_figure(figure: &Figure) -> Result<(Value, Files), Error> {
    let svg = figure.svg()?;
    let mut files = vec![(format!("figures/{}.csv", figure.name), to_csv(&figure.table())?)];
    for (ending, format) in ImageFormat::ALL.into_iter().filter(|(_, format)| format.is_available())
    {
        files.push((format!("figures/{}.{ending}", figure.name), format.convert(&svg)?));
    }
    Ok((
        context! { figure => figure.name, caption => figure.caption, svg => Value::from_safe_string(svg) },
        files,
    ))
}
