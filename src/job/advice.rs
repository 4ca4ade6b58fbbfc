//! What a search has found and proved, and what to try when it finds nothing.

use super::note::{Note, NoteKind};
use super::pattern::{PatternInput, PreparedPattern};
use super::request::Request;
use super::scene::PreparedScene;
use super::search::Found;
use crate::geometry::{Answer, Placement, Warning};
use crate::runtime::default_most_missing;

/// The warnings about the rows in a `scene`, and for `--best` the verdict. After a stop, that ends with the `outlook` for
/// the rest of the proof.
pub fn on_rows(request: &Request, scene: &str, found: &Found, outlook: Option<String>) -> Vec<Note> {
    let Found::Placements(answer) = found else { return Vec::new() };
    let warning = |warning: &Warning| {
        let (kind, remedy) = match warning {
            Warning::SharedPartners { .. } => {
                (NoteKind::Warning, "To give each point a partner of its own, pass --one-to-one")
            }
            Warning::Drifted { .. } => (NoteKind::Warning, "For the accurate transform, pass --fit same"),
            Warning::NotDetermined { .. } => (NoteKind::Warning, "Choose a simpler model for --fit"),
            Warning::NoPatch => (
                NoteKind::Advice,
                "Most points of a patch must have partners, so use --keep to make both lists equally deep. \
                 Check --rigid, --mirror, --scale and -k too, or raise --tolerance",
            ),
        };
        kind.note(format!("{scene}: {warning}. {remedy}"))
    };
    let remarks =
        if request.grows_patches() { verdict_on_patches(answer) } else { verdict(request, answer, outlook) };
    let is_settled = answer.complete && !request.grows_patches();
    let is_wanted = request.has("best") && !remarks.is_empty() && !(request.is_quiet && is_settled);
    let verdict = is_wanted.then(|| NoteKind::Report.note(format!("{scene}: {}", remarks.join("; "))));
    answer.warnings.iter().map(warning).chain(verdict).collect()
}

fn verdict_on_patches(answer: &Answer) -> Vec<String> {
    let Some((row, chance)) = answer.placements.first().zip(answer.chance) else { return Vec::new() };
    vec![
        format!("the fitted map pairs {} of {} points", pair_count(row), row.pairs.len()),
        "it is sound, but not proved best".to_owned(),
        format!("chance alone would pair about {chance}"),
    ]
}

/// The best row beside what chance would give, and after a stop how much has been ruled out.
fn verdict(request: &Request, answer: &Answer, outlook: Option<String>) -> Vec<String> {
    let mut remarks = Vec::from_iter(answer.placements.first().map(|row| {
        let pairs = format!("pairs {} of {} points", pair_count(row), row.pairs.len());
        let best = if request.fit.is_some() { "the fit of the best placement" } else { "the best placement" };
        match answer.complete {
            true => format!("{best} {pairs}"),
            false => format!("{best} so far {pairs} and misses a weight of {}", row.missing),
        }
    }));
    match answer.least_missing {
        _ if answer.complete => {}
        0 => remarks.push("nothing has been ruled out yet".to_owned()),
        least => remarks.push(format!("every placement that misses a weight below {least} is ruled out")),
    }
    if remarks.is_empty() {
        return remarks;
    }
    remarks.extend(answer.chance.map(|pairs| format!("chance alone would pair about {pairs}")));
    remarks.extend(outlook.filter(|_| !answer.complete));
    remarks
}

pub fn pair_count(row: &Placement) -> usize {
    row.pairs.iter().flatten().count()
}

/// What a complete search without a match has ruled out, in pairs, and under `--best` the options that could help.
pub fn ruled_out(
    request: &Request,
    input: &PatternInput,
    pattern: &PreparedPattern,
    scene: &PreparedScene,
) -> Option<Note> {
    let (is_best, name) = (request.has("best"), &scene.input.table.name);
    if request.is_quiet && !is_best || scene.point_count == 0 {
        return None;
    }
    let total = pattern.total_weight(&input.input);
    let given = request.mismatches_of(|| total).ok()?;
    let needed = total - given.unwrap_or(if is_best { default_most_missing(total) } else { 0 });
    let pairs = match request.weight {
        Some(_) => format!("a weight of {needed} or more, out of the pattern's {total}"),
        None if needed == total => format!("all {total} points of the pattern"),
        None => format!("{needed} or more of the pattern's {total} points"),
    };
    let within = if request.has("max-shift") || request.has("max-angle") {
        " within the limits on the pose"
    } else {
        ""
    };
    let ceiling =
        if given.is_none() && is_best { "That is the tenth which --best asks for by default. " } else { "" };
    let remedies = [
        (needed > 1)
            .then(|| format!("{ceiling}If fewer are shared, raise -k, which may be up to {}", total - 1)),
        (total > scene.point_count as u128)
            .then(|| "Swap the files, so that the smaller is the pattern".to_owned()),
        Some("If one list goes deeper than the other, cut it with --keep".to_owned()),
        (request.has("tolerance"))
            .then(|| "If the images are distorted, try --fit affine or --fit polynomial:3".to_owned()),
    ];
    let sentences = [format!("{name}: no placement{within} pairs {pairs}")].into_iter();
    Some(
        NoteKind::Advice.note(
            Vec::from_iter(sentences.chain(remedies.into_iter().flatten().filter(|_| is_best))).join(". "),
        ),
    )
}

/// What else follows an answer with no match. `guesses` are the columns that were guessed.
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
