//! The JSON Schema of a case file, for editors.
//!
//! Each paragraph of `keys.txt` is a table: its name and those whose keys it takes in, then a line
//! for each key with its type and its description. No key is required, as a sweep may supply any.

use crate::check::FORMULAS;
use serde_json::{Map, Value, json};

const KEYS: &str = include_str!("keys.txt");

/// `[T]` is a list, `{T}` a table with any keys, `'word'` that word, and `A|B` either.
fn of_type(name: &str) -> Value {
    let within = |open, close| name.strip_prefix(open)?.strip_suffix(close);
    match name {
        "text" => json!({ "type": "string" }),
        "flag" => json!({ "type": "boolean" }),
        "quantity" => json!({ "type": ["number", "string"] }),
        "vector" => of_type("[quantity]"),
        "series" => of_type("quantity|vector|spacing"),
        "face" => of_type("'absorber'|'electric'|'magnetic'|'periodic'"),
        "model" => of_type("'meshed'|'surface'"),
        "formula" => json!({ "enum": Vec::from_iter(FORMULAS.iter().map(|formula| formula.id)) }),
        _ if name.starts_with('\'') => {
            json!({ "enum": Vec::from_iter(name.split('|').map(|word| word.trim_matches('\''))) })
        }
        _ => match (within('[', ']'), within('{', '}')) {
            (Some(item), _) => json!({ "type": "array", "items": of_type(item) }),
            (_, Some(entry)) => json!({ "type": "object", "additionalProperties": of_type(entry) }),
            _ if name.contains('|') => {
                json!({ "anyOf": Vec::from_iter(name.split('|').map(of_type)) })
            }
            // Draft 7 ignores a description that stands beside a reference.
            _ => json!({ "allOf": [{ "$ref": format!("#/definitions/{name}") }] }),
        },
    }
}

fn first_word(line: &str) -> (&str, &str) {
    line.split_once(' ').map_or((line, ""), |(word, rest)| (word, rest.trim_start()))
}

fn property(line: &str) -> (String, Value) {
    let (key, rest) = first_word(line);
    let (kind, description) = first_word(rest);
    let mut schema = of_type(kind);
    schema["description"] = description.into();
    (key.into(), schema)
}

pub(crate) fn of_case() -> Value {
    let lines: Vec<&str> = KEYS.lines().collect();
    let mut tables = Map::<String, Value>::new();
    for paragraph in lines.split(|line| line.is_empty()) {
        let (name, included) = first_word(paragraph[0]);
        let mut keys: Map<_, _> = paragraph[1..].iter().copied().map(property).collect();
        for earlier in included.split_whitespace() {
            keys.extend(tables[earlier]["properties"].as_object().cloned().unwrap_or_default());
        }
        let table = json!({ "type": "object", "properties": keys, "additionalProperties": false });
        tables.insert(name.into(), table);
    }
    // A dotted key without quotes makes nested tables.
    let swept = json!({ "anyOf": [{ "type": "array" }, of_type("sweep_range"), of_type("sweep")] });
    tables.insert("sweep".into(), json!({ "type": "object", "additionalProperties": swept }));
    let mut schema = tables.shift_remove("case").expect("the case has a paragraph");
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "Zenneck case".into();
    schema["definitions"] = tables.into();
    schema
}
