//! The self-contained page, and the files beside it.

mod blocks;
mod explorer;

use crate::csv_file::to_csv;
use crate::document::Block;
use crate::numbers::{slug, with_subscripts};
use crate::sections::{self, answers, findings};
use crate::{Error, figures};
use base64::prelude::{BASE64_STANDARD, Engine};
use blocks::{Files, show, show_all};
use minijinja::{Environment, HtmlEscape, Value, context};
use sha2::{Digest, Sha256};
use study::{DataTable, Results};

const SCRIPT: &str = include_str!("page.js");

/// The report's files by relative path: each figure in four forms, `tables` as CSV, and last the page.
///
/// The page also links to `results.json` and to a Parquet copy of each table, which the caller writes.
///
/// # Errors
/// If a figure or the page cannot be made.
pub fn render(results: &Results, tables: &[DataTable]) -> Result<Files, Error> {
    let (mut files, market) = (Files::new(), results.market.as_ref());
    let timeline = market
        .map(|(analysis, details)| {
            show(&Block::Figure(figures::market::timeline(analysis, details)))
        })
        .transpose()?;
    let timeline = timeline.map(|(shown, beside)| {
        files.extend(beside);
        shown
    });
    let (sections, mut parts) = (sections::all(results), Vec::new());
    for section in &sections {
        let (blocks, beside) = show_all(&section.blocks)?;
        files.extend(beside);
        parts.push(context! { id => slug(section.title), title => section.title, blocks });
    }
    for table in tables {
        files.push((format!("tables/{}.csv", table.name), to_csv(table)?));
    }
    let with_link = |answer: answers::Answer| {
        let id = sections
            .iter()
            .any(|section| section.title == answer.section)
            .then(|| slug(answer.section));
        context! { id, ..Value::from_serialize(answer) }
    };

    let mut templates = Environment::new();
    templates.set_trim_blocks(true);
    templates.set_lstrip_blocks(true);
    templates.add_filter("typeset", |text: &str| {
        Value::from_safe_string(with_subscripts(&HtmlEscape(text).to_string(), |part| {
            format!("<sub>{part}</sub>")
        }))
    });
    // The name's ending turns on HTML escaping.
    let template = templates
        .template_from_named_str("page.html", include_str!("page.html"))
        .map_err(Error::of)?;
    // A checkout may have changed the line ends, and browsers hash a script without carriage returns.
    let script = SCRIPT.replace('\r', "");
    let page = template.render(context! {
        title => title(results),
        lead => market.map(|(analysis, _)| findings::falls(analysis)),
        warnings => market.map(|(analysis, _)| sections::gravest_warnings(&analysis.inspection)).unwrap_or_default(),
        answers => answers::all(results).into_iter().map(with_link).collect::<Vec<Value>>(),
        summary => market.map(|_| sections::summary::table(results.summary())),
        has_sectors => market.is_some_and(|(analysis, _)| analysis.sectors.is_some()),
        timeline,
        sections => parts,
        explorer => explorer::of(tables),
        tables => tables.iter().map(|table| &table.name).collect::<Vec<&String>>(),
        style => Value::from_safe_string(include_str!("page.css").to_owned()),
        script_hash => Value::from_safe_string(BASE64_STANDARD.encode(Sha256::digest(&script))),
        script => Value::from_safe_string(script),
        has_calibration => results.calibration.is_some(),
        has_images => cfg!(feature = "images"),
        has_parquet => cfg!(feature = "parquet"),
        is_bundled => results.is_bundled || (market.is_none() && results.beyond.market.is_some()),
        version => env!("CARGO_PKG_VERSION"),
    });
    let page = crate::harmless(&page.map_err(Error::of)?.replace('\r', ""));
    files.push(("index.html".to_owned(), page.into_bytes()));
    Ok(files)
}

fn title(results: &Results) -> &'static str {
    if results.market.is_some() {
        "How stocks crash together"
    } else if sections::beyond::sections(results).iter().any(|section| !section.blocks.is_empty()) {
        "The cascade model, beyond the paper"
    } else {
        "Runs of the cascade model"
    }
}

/// JSON that can stand inside a script element, since it holds nothing that could end one.
fn embedded(data: &impl serde::Serialize) -> Value {
    let json = serde_json::json!(data).to_string();
    Value::from_safe_string(
        json.replace('<', "\\u003c").replace('>', "\\u003e").replace('&', "\\u0026"),
    )
}
