//! Alternates between merging rows and proving them complete, until both hold at once.
//!
//! A proof adds rows where the others do not suffice. One of those may be better than an older row, which then merges
//! into it and must go. What relied on the older row has to be proved again, and so on. A row goes only for a better
//! one, so the list improves in lexicographic order with every pass, and the passes end.

use super::findings::Findings;
use super::occurrences::Occurrences;
use super::row::Row;
use crate::geometry::meter::Meter;
use crate::geometry::problem::Problem;
use crate::runtime::Attempt;

/// Merges the `fits`, and calls `complete` to prove the rows complete and add any that are lacking.
pub(crate) fn merged_and_complete(
    problem: &Problem,
    fits: Vec<Row>,
    findings: &Findings,
    meter: &mut Meter,
    mut complete: impl FnMut(&mut Occurrences, &mut Meter) -> Attempt<()>,
) -> Attempt<Vec<Row>> {
    let (proposed, publish) = (fits.len(), |row: &Row| findings.add(row));
    let mut found = Occurrences::of_fits(problem, fits, &publish, meter)?;
    let mut passes = 0;
    loop {
        complete(&mut found, meter)?;
        passes += 1;
        // Only the first pass may swap rows for fits that it has come across.
        let swapped = passes == 1 && found.take_better_fits(meter)?;
        if !(found.remove_repeats(meter)? || swapped) {
            break;
        }
    }
    meter.flush()?;
    let rows = found.into_rows();
    meter.run.report("merging", || {
        format!("{proposed} fits, {} occurrences, passes of proof: {passes}", rows.len())
    });
    Ok(rows)
}
