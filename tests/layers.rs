//! The shape of `src/`: files import each other in no circle, and layers import only from earlier ones.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::Path;

/// The library's folders and top-level files, from the bottom up. Those in one row are independent.
/// `lib.rs` re-exports from the rows before its own, so only the rows after it may import through it.
const LAYERS: [&[&str]; 14] = [
    &["runtime"],
    &["kernel"],
    &["field"],
    &["poly"],
    &["circuit"],
    &["crt", "series"],
    &["index"],
    &["options"],
    &["context"],
    &["convolution"],
    &["search"],
    &["lib"],
    &["geometry", "wildcard", "three_sum", "sparse", "pairs", "sky", "laws", "prelude", "table"],
    &["job"],
];

/// For each file, the other files that it imports. Names are relative to `src/`.
type Graph = BTreeMap<String, BTreeSet<String>>;

#[test]
fn no_files_outside_field_import_each_other_in_a_circle() {
    let graph = imports();
    let circles: Vec<_> = graph
        .keys()
        .filter(|file| layer(file) != "field")
        .filter_map(|file| circle_through(&graph, file))
        .map(|circle| circle.join(" -> "))
        .collect();
    assert!(circles.is_empty(), "circles of imports:\n{}", circles.join("\n"));
}

#[test]
fn layers_import_only_from_earlier_ones() {
    let rank = |name| LAYERS.iter().position(|row| row.contains(&name));
    let graph = imports();
    let mut faults = Vec::new();
    for (file, imported) in graph.iter().filter(|(file, _)| layer(file) != "bin") {
        let from = layer(file);
        if rank(from).is_none() {
            faults.push(format!("{file} is in no layer"));
            continue;
        }
        for other in imported.iter().filter(|other| layer(other) != from) {
            let to = layer(other);
            if rank(to).is_none()
                || rank(to) >= rank(from)
                || from == "index" && !["runtime", "kernel"].contains(&to)
            {
                faults.push(format!("{file} imports {other}"));
            }
        }
    }
    assert!(faults.is_empty(), "against the order of the layers:\n{}", faults.join("\n"));
}

#[test]
fn a_circle_is_found_where_there_is_one() {
    let graph = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "b")]
        .map(|(from, to)| (from.to_owned(), BTreeSet::from([to.to_owned()])))
        .into();
    assert_eq!(circle_through(&graph, "b"), Some(vec!["b", "c", "d", "b"]));
    assert_eq!(circle_through(&graph, "a"), None);
}

#[test]
fn paths_are_read_from_code_alone() {
    let source = r##"
        use crate::{a::{self, B as C},
            d::*}; // crate::comment
        #[cfg(test)]
        mod tests { use super::*; }
        pub(in crate::scope) fn f<'a>() { g('"', '\'', "\" // crate::text", r#"" crate::raw"#, super::e::h()) }
        /* crate::comment */"##;
    let found: Vec<_> = paths(&tokens(source)).iter().map(|path| path.join("::")).collect();
    assert_eq!(found, ["crate::a::self", "crate::a::B", "crate::d::*", "super::e::h"]);
}

/// The top-level folder or file that holds `file`.
fn layer(file: &str) -> &str {
    file.split(['/', '.']).next().unwrap()
}

/// A shortest chain of imports from `start` back to itself, by breadth-first search.
fn circle_through<'a>(graph: &'a Graph, start: &'a str) -> Option<Vec<&'a str>> {
    let (mut chains, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(chain) = chains.pop_front() {
        for next in graph[chain[chain.len() - 1]].iter().filter(|next| seen.insert(*next)) {
            let longer = [&chain[..], &[next]].concat();
            if next == start {
                return Some(longer);
            }
            chains.push_back(longer);
        }
    }
    None
}

fn imports() -> Graph {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let files = files_in(&src, "");
    let modules: BTreeMap<_, _> = files.iter().map(|file| (module_of(file), file)).collect();
    let imported_by = |file: &String| {
        let source = fs::read_to_string(src.join(file)).unwrap();
        let named = paths(&tokens(&source)).into_iter().map(|path| resolve(file, &path, &modules));
        named.filter(|other| *other != file).cloned().collect()
    };
    files.iter().map(|file| (file.clone(), imported_by(file))).collect()
}

/// The Rust files under a folder of `src`, without those that hold only tests or their support.
fn files_in(src: &Path, folder: &str) -> Vec<String> {
    let mut files = Vec::new();
    for entry in fs::read_dir(src.join(folder)).unwrap().map(Result::unwrap) {
        match entry.file_name().to_str().unwrap() {
            "tests" | "tests.rs" | "testing" | "testing.rs" => {}
            name if entry.path().is_dir() => files.extend(files_in(src, &format!("{folder}{name}/"))),
            name if name.ends_with(".rs") => files.push(format!("{folder}{name}")),
            _ => {}
        }
    }
    files
}

/// The module that a file defines, as a path from `src/`: `[a, b]` for both `a/b.rs` and `a/b/mod.rs`.
fn module_of(file: &str) -> Vec<&str> {
    file.trim_end_matches(".rs").split('/').filter(|name| !["mod", "lib", "main"].contains(name)).collect()
}

/// The file of the last module on a `path` that is written in `file`. The path may start at a child
/// module. One that starts at another crate or at a type gives `file` itself.
fn resolve<'a>(file: &str, path: &[&str], modules: &BTreeMap<Vec<&str>, &'a String>) -> &'a String {
    let mut module = module_of(file);
    for &name in path {
        match name {
            // The command's root is `bin/starshift`.
            "crate" => module.truncate(if layer(file) == "bin" { 2 } else { 0 }),
            "super" => module.truncate(module.len() - 1),
            "self" => {}
            _ if modules.contains_key(&[&module[..], &[name]].concat()) => module.push(name),
            _ => break,
        }
    }
    modules[&module]
}

/// Every path of two or more names outside test modules, with `use` groups multiplied out.
fn paths<'a>(mut tokens: &[&'a str]) -> Vec<Vec<&'a str>> {
    let mut found = Vec::new();
    loop {
        tokens = match tokens {
            [] => return found,
            ["#", "[", "cfg", "(", "test", ")", "]", "mod", _, "{", rest @ ..] => after("{", "}", rest),
            // An exported macro is named from the root, and a macro's own paths matter where it is called.
            ["crate", "::", _, "!", rest @ ..] | ["$", "crate", rest @ ..] => rest,
            ["pub", "(", rest @ ..] => after("(", ")", rest),
            [name, "::", ..] if name.starts_with(is_in_name) => read_path(tokens, Vec::new(), &mut found),
            [_, rest @ ..] => rest,
        };
    }
}

/// Adds to `found` the paths that `tokens` start with, each after `prefix`. Returns the remaining tokens.
fn read_path<'t, 'a>(
    tokens: &'t [&'a str],
    mut prefix: Vec<&'a str>,
    found: &mut Vec<Vec<&'a str>>,
) -> &'t [&'a str] {
    match tokens {
        ["{", group @ ..] => {
            let mut rest = group;
            loop {
                rest = match rest {
                    ["}", rest @ ..] => return rest,
                    [",", rest @ ..] | ["as", _, rest @ ..] => rest,
                    _ => read_path(rest, prefix.clone(), found),
                };
            }
        }
        [name, "::", rest @ ..] => {
            prefix.push(name);
            read_path(rest, prefix, found)
        }
        _ => {
            prefix.push(tokens[0]);
            found.push(prefix);
            &tokens[1..]
        }
    }
}

/// The tokens after the bracket that closes one that was just opened.
fn after<'t, 'a>(open: &str, close: &str, tokens: &'t [&'a str]) -> &'t [&'a str] {
    let mut depth = 1;
    let end = tokens.iter().position(|token| {
        depth += i32::from(*token == open) - i32::from(*token == close);
        depth == 0
    });
    &tokens[end.unwrap() + 1..]
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Splits Rust into names, literals, `::` and single marks, and drops comments and spaces.
fn tokens(source: &str) -> Vec<&str> {
    let (mut rest, mut tokens) = (source.trim_start(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let through =
            |from: usize, end: &str| rest[from..].find(end).map_or(rest.len(), |at| from + at + end.len());
        let length = match rest.as_bytes() {
            [b'/', b'/', ..] => through(2, "\n"),
            [b'/', b'*', ..] => through(2, "*/"),
            [b'r', b'"', ..] => through(2, "\""),
            [b'r', b'#', b'"', ..] => through(3, "\"#"),
            [b'"', text @ ..] => {
                let mut at = 0;
                while text[at] != b'"' {
                    at += if text[at] == b'\\' { 2 } else { 1 };
                }
                at + 2
            }
            [b'\'', b'\\', ..] => through(3, "'"),
            [b'\'', _, b'\'', ..] => 3,
            [b':', b':', ..] => 2,
            _ if is_in_name(first) => rest.find(|letter| !is_in_name(letter)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        if !rest.starts_with("//") && !rest.starts_with("/*") {
            tokens.push(&rest[..length]);
        }
        rest = rest[length..].trim_start();
    }
    tokens
}
