//! What a search within a tolerance has found and proved, in words.

use starshift::geometry::{Answer, Placement, Warning};

use crate::args::Find;

/// For the progress bar, once `count` rows have been found, of which `latest` is the last.
pub fn so_far(args: &Find, count: u64, latest: &Placement) -> String {
    match count {
        _ if args.best => format!("best row so far: {} pairs", pairs(latest)),
        1 => "1 row so far".to_owned(),
        _ => format!("{count} rows so far"),
    }
}

/// For `--best`: the row beside what chance would give, and after a stop how much has been ruled out, with the
/// `outlook` for the rest.
pub fn verdict(args: &Find, scene: &str, answer: &Answer, outlook: Option<String>) -> Option<String> {
    let mut remarks = Vec::new();
    match (answer.placements.first(), answer.complete) {
        (Some(row), true) => {
            remarks.push(format!("the best placement pairs {} of {} points", pairs(row), row.pairs.len()))
        }
        (Some(row), false) => remarks.push(format!(
            "the best placement so far pairs {} of {} points and misses a weight of {}",
            pairs(row),
            row.pairs.len(),
            row.missing
        )),
        (None, _) => {}
    }
    match answer.least_missing {
        _ if answer.complete && !answer.placements.is_empty() => {}
        0 if answer.complete => {}
        0 => remarks.push("nothing has been ruled out yet".to_owned()),
        least => remarks.push(format!("every placement that misses a weight below {least} is ruled out")),
    }
    remarks.extend(answer.chance.map(|pairs| format!("chance alone would pair about {pairs}")));
    remarks.extend(outlook.filter(|_| !answer.complete));
    let is_wanted = args.best && !remarks.is_empty() && !(args.common.quiet && answer.complete);
    is_wanted.then(|| format!("{scene}: {}", remarks.join("; ")))
}

pub fn warning(scene: &str, warning: &Warning) -> String {
    let advice = match warning {
        Warning::SharedPartners { .. } => ". To give each point a partner of its own, pass --one-to-one",
        _ => "",
    };
    format!("warning: {scene}: {warning}{advice}")
}

fn pairs(row: &Placement) -> usize {
    row.pairs.iter().flatten().count()
}
