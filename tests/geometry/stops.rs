//! Rows that are shown as they are found, and kept when a search is stopped.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use starshift::geometry::{Answer, Placement, Query};
use starshift::{Error, Monitor, Options, Progress};

use crate::contract::Case;
use crate::space::{Dice, Motion, add, lattice};

#[derive(Default)]
struct Switch(AtomicBool);

impl Monitor for Switch {
    fn progress(&self, _: &Progress) -> ControlFlow<()> {
        if self.0.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// The answer, and the rows that were shown on the way. If it `stops`, the search does so at the first.
fn followed(case: &Case, query: &Query, stops: bool) -> (Answer, Vec<Placement>) {
    let ((pattern, scene), switch, mut shown) =
        (case.prepared().unwrap(), Arc::new(Switch::default()), vec![]);
    let answer = scene.find_each(&pattern, query, &Options::new().monitor(switch.clone()), |row| {
        switch.0.store(stops, Ordering::Relaxed);
        shown.push(row.clone());
    });
    let answer = answer.unwrap();
    answer.placements.iter().chain(&shown).for_each(|row| drop(case.measure(row)));
    (answer, shown)
}

/// The noise is as large as the tolerance, so the proof is long.
fn noisy_copy() -> Case {
    let mut dice = Dice(4);
    let pattern = dice.cloud(20, 3, 1000.0);
    let turned = dice.turn(Motion::shift(&[1.0, 2.0, 3.0]), 3.0).points(&pattern);
    let scene: Vec<_> = turned.iter().map(|point| add(point, &dice.offset(3, 1.3))).collect();
    Case { mismatches: 14, ..Case::rigid(&pattern, &scene, 1.0) }
}

#[test]
fn a_stopped_search_keeps_its_sound_rows() {
    let case = noisy_copy();
    for query in [case.query(), case.query().best(Some(14))] {
        let (answer, shown) = followed(&case, &query, true);
        assert!(!answer.complete && answer.placements[0].missing <= shown[0].missing, "{answer:?}");
    }
    let stopped = Options::new().monitor(Arc::new(Switch(AtomicBool::new(true))));
    assert_eq!(case.run(stopped), Err(Error::Cancelled));
}

#[test]
fn each_occurrence_is_shown_once_and_the_answer_stays_the_same() {
    let case = Case::shifted(&lattice(&[2, 2], 10.0), &lattice(&[6, 5], 10.0), 1.0);
    let (answer, shown) = followed(&case, &case.query(), false);
    assert_eq!((answer.complete, shown.len(), answer.placements), (true, 20, case.check(&[])));
}

#[test]
fn each_best_row_that_is_shown_improves_on_the_one_before() {
    let mut dice = Dice(2);
    let case =
        Case { mismatches: 29, ..Case::shifted(&dice.cloud(30, 2, 40.0), &dice.cloud(60, 2, 60.0), 1.0) };
    let (answer, shown) = followed(&case, &case.query().best(Some(29)), false);
    assert!(shown.is_sorted_by(|a, b| (a.missing, a.rms) >= (b.missing, b.rms)));
    assert_eq!(shown.last().unwrap().missing, answer.placements[0].missing);
}
