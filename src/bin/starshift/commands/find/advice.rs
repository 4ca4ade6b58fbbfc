//! What to try next, when a search is refused or finds nothing.

use starshift::geometry;

use super::scenes::Scenes;
use crate::args::Find;
use crate::failure::Failure;
use crate::read::plain::Reals;

/// Ends the refusal of a coordinate that is not an integer.
pub const FOR_FRACTIONS: &str = "Snap to a step with --grid, or match within a distance with --tolerance";

/// The scene's spacing over the tolerance that is suggested. Few points then have a partner by chance.
const SPACING_PER_TOLERANCE: f64 = 10.0;

/// If `failure` is about real numbers in exact matching, adds a tolerance that suits these `columns` of a scene.
pub fn with_tolerance(failure: Failure, scenes: &Scenes, scene: usize, columns: &[usize]) -> Failure {
    let spacing = || {
        let coordinates = scenes.reopen(scene)?.read_fast(columns, &Reals, &mut |row, coordinates| {
            columns.iter().try_for_each(|column| row.real(*column).map(|value| coordinates.push(value)))
        });
        geometry::Scene::new(&coordinates.ok()?, columns.len()).ok()?.spacing()
    };
    match failure {
        Failure::Refused(message) if message.ends_with(FOR_FRACTIONS) => Failure::Refused(match spacing() {
            Some(spacing) => format!(
                "{message}. The scene's points lie about {} apart, so try --tolerance {} --best",
                rounded(spacing, 2),
                rounded(spacing / SPACING_PER_TOLERANCE, 1)
            ),
            None => message,
        }),
        other => other,
    }
}

fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// The lines that follow an answer with no match. `guesses` are the columns that were guessed.
pub fn after_no_match(args: &Find, guesses: &[String]) -> Vec<String> {
    let columns = (!guesses.is_empty()).then(|| {
        format!(
            "no match with the guessed columns {}. \
             Choose others with --columns, or with --pattern-columns and --scene-columns",
            guesses.join(", and ")
        )
    });
    let best = (!args.best && !args.tolerant.cover && !args.common.quiet).then(|| {
        let instead = if args.mismatches.is_some() { " in place of -k" } else { "" };
        format!("to find the placement that misses the least, pass --best{instead}")
    });
    columns.into_iter().chain(best).collect()
}
