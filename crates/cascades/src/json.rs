//! JSON that people can read too: one key a line, and lists of numbers on one line.

use serde::Serialize;
use serde_json::{Map, Value};

/// The version of every JSON document. Keys are added under it, and never removed or changed.
const SCHEMA: u32 = 1;

/// Any result of this crate as the JSON that the command line prints, which starts with the schema and the version.
pub fn to_json(results: &impl Serialize) -> String {
    let mut fields = Map::from_iter([
        ("schema".to_owned(), SCHEMA.into()),
        ("version".to_owned(), env!("CARGO_PKG_VERSION").into()),
    ]);
    if let Ok(Value::Object(rest)) = serde_json::to_value(results) {
        fields.extend(rest);
    }
    layout(&Value::Object(fields), 0) + "\n"
}

fn layout(value: &Value, depth: usize) -> String {
    let block = |open: char, items: Vec<String>, close: char| {
        let indent = "  ".repeat(depth);
        format!("{open}\n{indent}  {}\n{indent}{close}", items.join(&format!(",\n{indent}  ")))
    };
    match value {
        Value::Object(fields) if !fields.is_empty() => block(
            '{',
            fields
                .iter()
                .map(|(key, value)| {
                    format!("{}: {}", Value::from(key.as_str()), layout(value, depth + 1))
                })
                .collect(),
            '}',
        ),
        Value::Array(items) if items.iter().any(Value::is_object) => {
            block('[', items.iter().map(|item| layout(item, depth + 1)).collect(), ']')
        }
        _ => value.to_string(),
    }
}
