//! Each command of `docs/recipes.md` shows what the page says that it does.

use std::path::Path;
use std::process::Command;

use crate::terminal::shown_by;

#[test]
fn the_recipes_work() {
    let page = include_str!("../../docs/recipes.md");
    let recipes: Vec<_> =
        page.split("```console\n$ ").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert!(recipes.len() >= 5);
    for recipe in recipes {
        let recipe = recipe.replace("\\\n", "");
        let (line, expected) = recipe.split_once('\n').unwrap();
        let mut shell = Command::new("sh");
        shell.current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/data"));
        shell.args(["-c", &line.replacen("starshift", "\"$0\"", 1), env!("CARGO_BIN_EXE_starshift")]);
        let (rows, notes) = shown_by(shell);
        assert_eq!(notes + &rows, expected, "{line}");
    }
}
