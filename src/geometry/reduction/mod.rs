//! The paper's reductions to exact matching. Each yields an εδ-net of the placements that hold.
//!
//! [`translation`] follows the lemma *Approximate Translations with Mismatches to Constellation*, and
//! [`rigid`] the lemma *Approximate Rigid Motions to Constellation*. A *cell* is one integer point of an
//! instance of exact matching, and the number of cells measures the size of a reduction.

mod lattice;
mod rigid;
mod rings;
mod translation;

use self::lattice::CELL_BYTES;
use crate::context::Context;
use crate::geometry::meter::Meter;
use crate::geometry::motion::Pose;
use crate::geometry::problem::Problem;
use crate::runtime::{Attempt, ensure};
use crate::{Limit, Result};

/// The most cells in the one instance of a translation, which must fit in memory.
const MAX_TRANSLATION_CELLS: u128 = 1 << 26;

/// The most cells in all the instances of a rigid motion together: about ten minutes of work.
const MAX_RIGID_CELLS: u128 = 1 << 31;

/// The work of making one cell and searching it.
const CELL_WORK: u64 = 400;

/// A reduction whose estimated size is within the limits.
pub(super) struct Reduction<'a> {
    problem: &'a Problem,
    cells: u128,
}

impl<'a> Reduction<'a> {
    /// Estimates the reduction's size, and refuses one that is too large before any of it is built.
    pub(super) fn plan(problem: &'a Problem, run: &Context) -> Result<Self> {
        ensure!(
            problem.scales.is_none(),
            "the folded and scaling engines do not search for a scale: use the direct engine"
        );
        ensure!(
            !problem.rotates() || problem.dimensions <= 3,
            "the folded and scaling engines search rigid motions in at most 3 dimensions, not {}: use the direct engine",
            problem.dimensions
        );
        ensure!(
            !problem.rotates() || problem.limits.is_none(),
            "the folded and scaling engines do not limit the shift or angle of a rotation: use the direct engine"
        );
        let (cells, allowed) = if problem.rotates() {
            (rigid::estimate(problem), MAX_RIGID_CELLS)
        } else {
            (translation::estimate(problem), MAX_TRANSLATION_CELLS)
        };
        Limit::Cells.check(cells as u128, allowed)?;
        if !problem.rotates() {
            run.reserve(cells as usize, CELL_BYTES + 16 * problem.dimensions)?;
        }
        Ok(Self { problem, cells: cells as u128 })
    }

    /// The estimated work.
    pub(super) fn work(&self) -> u64 {
        self.cells as u64 * CELL_WORK
    }

    /// Builds the net by exact matching, and hands it to `finish`.
    pub(super) fn with_net<T>(
        &self,
        meter: &mut Meter,
        finish: impl FnOnce(&[Pose], &mut Meter) -> Attempt<T>,
    ) -> Attempt<T> {
        let problem = self.problem;
        let members =
            if problem.rotates() { rigid::net(problem, meter)? } else { translation::net(problem, meter)? };
        meter.flush()?;
        let _net = meter.run.hold(size_of_val(&members[..]), 1)?;
        meter.run.report("reduction", || {
            let fields = Vec::from_iter(meter.run.fields().clone()).join(", ");
            let family = meter.run.strategy.family.name();
            format!("an estimated {} cells, a net of {}, over {family} [{fields}]", self.cells, members.len())
        });
        finish(&members, meter)
    }
}
