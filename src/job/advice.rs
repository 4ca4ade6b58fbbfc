//! What a search has found and proved, and what to try when it finds nothing.

use super::note::{Note, NoteKind};
use super::request::Request;
use super::search::Found;
use crate::geometry::{Answer, Placement, Warning};

/// The warnings about the rows in a `scene`, and for `--best` the verdict. After a stop, that ends with the `outlook` for
/// the rest of the proof.
pub fn on_rows(request: &Request, scene: &str, found: &Found, outlook: Option<String>) -> Vec<Note> {
    let Found::Placements(answer) = found else { return Vec::new() };
    let warning = |warning: &Warning| {
        let remedy = match warning {
            Warning::SharedPartners { .. } => "To give each point a partner of its own, pass --one-to-one",
        };
        Note::warning(scene, format_args!("{warning}. {remedy}"))
    };
    let remarks = verdict(answer, outlook);
    let is_wanted = request.has("best") && !remarks.is_empty() && !(request.is_quiet && answer.complete);
    let verdict = is_wanted.then(|| NoteKind::Report.note(format!("{scene}: {}", remarks.join("; "))));
    answer.warnings.iter().map(warning).chain(verdict).collect()
}

/// The best row beside what chance would give, and after a stop how much has been ruled out.
fn verdict(answer: &Answer, outlook: Option<String>) -> Vec<String> {
    let mut remarks = Vec::from_iter(answer.placements.first().map(|row| {
        let pairs = format!("pairs {} of {} points", pair_count(row), row.pairs.len());
        match answer.complete {
            true => format!("the best placement {pairs}"),
            false => format!("the best placement so far {pairs} and misses a weight of {}", row.missing),
        }
    }));
    match answer.least_missing {
        _ if answer.complete && !answer.placements.is_empty() => {}
        0 if answer.complete => {}
        0 => remarks.push("nothing has been ruled out yet".to_owned()),
        least => remarks.push(format!("every placement that misses a weight below {least} is ruled out")),
    }
    remarks.extend(answer.chance.map(|pairs| format!("chance alone would pair about {pairs}")));
    remarks.extend(outlook.filter(|_| !answer.complete));
    remarks
}

pub fn pair_count(row: &Placement) -> usize {
    row.pairs.iter().flatten().count()
}

/// What follows an answer with no match. `guesses` are the columns that were guessed.
pub fn after_no_match(request: &Request, guesses: &[String]) -> Vec<Note> {
    let columns = (!guesses.is_empty()).then(|| {
        format!(
            "no match with the guessed columns {}. \
             Choose others with --columns, or with --pattern-columns and --scene-columns",
            guesses.join(", and ")
        )
    });
    let best = (!request.has("best") && !request.has("cover") && !request.is_quiet).then(|| {
        let instead = if request.has("mismatches") { " in place of -k" } else { "" };
        format!("to find the placement that misses the least, pass --best{instead}")
    });
    columns.into_iter().chain(best).map(|text| NoteKind::Advice.note(text)).collect()
}
