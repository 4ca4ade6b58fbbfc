//! `find --tolerance`.

use starshift::geometry::Placement;
use starshift::job::Found;
use starshift::job::advice::{self, pair_count};

use super::output::Output;
use super::placements::{self, Report};
use super::search::{Answer, Search};
use super::turn::Turn;
use crate::failure::Failure;

pub fn answer<'a>(mut search: Search<'a>, turn: &mut Turn) -> Result<Answer<'a>, Failure> {
    let (request, watch, mut count) = (search.request(), &search.job.watch, 0_u64);
    let mut show = |latest: &Placement| {
        count += 1;
        watch.show(&match count {
            _ if request.has("best") => format!("best row so far: {} pairs", pair_count(latest)),
            1 => "1 row so far".to_owned(),
            _ => format!("{count} rows so far"),
        });
    };
    let is_shown = watch.has_bar() && search.args.scenes.len() == 1;
    let found =
        search.pattern.search(request, &search.scene, &turn.options, is_shown.then_some(&mut show))?;
    turn.say(&advice::on_rows(request, &search.scene.input.table.name, &found, watch.outlook()));
    search.scene.forget_index();
    Ok(Box::new(move |output| {
        match &found {
            Found::Placements(answer) => print(&search, &answer.placements, output),
            Found::Shifts(found) => placements::print_shifts(&search, &found.shifts, output),
            _ => {}
        }
        match found.is_complete() {
            true => search.explain_no_match(output),
            false if search.job.watch.is_stopped() => return Err(Failure::Stopped),
            false => output.is_unproved = true,
        }
        Ok(())
    }))
}

fn print(search: &Search, found: &[Placement], output: &mut Output) {
    let found = &found[..found.len().min(output.room().try_into().unwrap_or(usize::MAX))];
    let [(_, pattern), (_, scene)] = search.sides();
    let report = Report::new(search, found);
    output.begin(report.header());
    let sides = output.sides(search.sides());
    for placement in found {
        match (output.admit(), &sides) {
            (false, _) => {}
            (true, None) => output.row(|fields| report.print(placement, fields)),
            (true, Some(sides)) => output.pairs(sides, &placement.pairs, |fields, [point, partner]| {
                report.print_residual(placement, pattern.point(point), scene.point(partner), fields);
            }),
        }
    }
    if let Some(plot) = &mut output.plot {
        if let Some(first) = found.first().filter(|_| search.request().fit.is_some()) {
            plot.residuals = placements::residuals(first, pattern, scene);
        }
        placements::draw(plot, scene, found.iter().map(|row| placements::marks(row, pattern)), pattern.len());
    }
}
