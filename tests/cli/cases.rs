//! The cases of `tests/cases.json`, through the library and the command. Python's tests run the same file.

use serde_json::Value;
use starshift::Options;
use starshift::job::{Found, NoteKind, Request};
use starshift::table::{Settings, Table};

use super::Folder;

/// The shifts, rounded to integers, and the warnings; or else the refusal.
type Outcome = Result<(Vec<Vec<i64>>, String), String>;

/// Each option with its value as the command spells it.
fn options(case: &Value) -> Vec<(&str, String)> {
    fn spell(value: &Value, separator: &str) -> String {
        match value {
            Value::Bool(_) => "yes".to_owned(),
            Value::String(text) => text.clone(),
            Value::Array(parts) => Vec::from_iter(parts.iter().map(|part| spell(part, ""))).join(separator),
            Value::Object(conditions) => {
                conditions.iter().map(|(column, values)| format!("{column}={}", spell(values, ","))).collect()
            }
            number => number.to_string(),
        }
    }
    let separator = |name: &str| if name.ends_with("keep") || name == "scale" { ":" } else { "," };
    case["options"]
        .as_object()
        .unwrap()
        .iter()
        .map(|(name, value)| (name.as_str(), spell(value, separator(name))))
        .collect()
}

fn check_all(search: impl Fn([&str; 2], &[(&str, String)]) -> Outcome) {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../cases.json")).unwrap();
    assert!(!cases.is_empty());
    for case in cases {
        let (name, words) = (&case["name"], |key: &str| case[key].as_str());
        match search(["pattern", "scene"].map(|side| words(side).unwrap()), &options(&case)) {
            Ok((shifts, warnings)) => {
                assert_eq!(Value::from(shifts), case["shifts"], "{name}");
                assert!(
                    words("warning").map_or(warnings.is_empty(), |words| warnings.contains(words)),
                    "{name}: {warnings}"
                );
            }
            Err(refusal) => {
                assert!(words("refusal").is_some_and(|words| refusal.contains(words)), "{name}: {refusal}")
            }
        }
    }
}

#[test]
fn the_library_meets_every_case() {
    check_all(|tables, options| {
        let [pattern, scene] = tables.map(|text| Table::from_bytes("table", text, Settings::new()).unwrap());
        let request =
            options.iter().fold(Request::new(), |request, (name, value)| request.set(name, value).unwrap());
        let answer = request.find(pattern, scene, &Options::new()).map_err(|error| error.to_string())?;
        let shifts = match answer.found {
            Found::Exact(rows) => {
                rows.iter().map(|row| row.shift.iter().map(|value| *value as i64).collect()).collect()
            }
            Found::Placements(found) => found
                .placements
                .iter()
                .map(|row| row.shift.iter().map(|value| value.round() as i64).collect())
                .collect(),
            other => panic!("{other:?}"),
        };
        let warnings = answer.notes.into_iter().filter(|note| note.kind == NoteKind::Warning);
        Ok((shifts, warnings.map(|note| note.text).collect()))
    });
}

#[test]
fn the_command_meets_every_case() {
    check_all(|[pattern, scene], options| {
        let spell = |(name, value): &(&str, String)| format!(" --{name}={value}").replace("=yes", "");
        let line = format!("find p q --format jsonl{}", String::from_iter(options.iter().map(spell)));
        let run = Folder::with(&[("p", pattern), ("q", scene)]).run(&line);
        if run.status == 2 {
            return Err(run.err);
        }
        let whole = |value: &Value| value.as_i64().unwrap_or_else(|| value.as_f64().unwrap().round() as i64);
        let shift = |row| {
            serde_json::from_str::<Value>(row).unwrap()["shift"]
                .as_array()
                .unwrap()
                .iter()
                .map(whole)
                .collect()
        };
        Ok((
            run.out.lines().map(shift).collect(),
            run.err.lines().filter(|line| line.starts_with("warning")).collect(),
        ))
    });
}
