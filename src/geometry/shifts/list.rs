//! Sound shifts, no two of which are within 2(1 + ε)δ of each other.

use crate::context::Context;
use crate::geometry::motion::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::results::Zone;
use crate::geometry::spatial::{HashGrid, Matrix, Vector, distance};
use crate::runtime::{Held, Result};

/// What a shift takes here and in the answer, besides its coordinates. Counted.
const SHIFT_BYTES: usize = 256;

pub(in crate::geometry) struct ShiftList<'a> {
    problem: &'a Problem,
    shifts: Vec<Vector>,
    grid: HashGrid,
    zone: Zone<'a>,
    held: Held<'a>,
}

/// The translation by a shift.
pub(super) fn pose_of(shift: &[f64]) -> Pose {
    Pose { rotation: Matrix::new(), scale: 1.0, shift: Vector::from_slice(shift), mirrored: false }
}

impl<'a> ShiftList<'a> {
    pub(in crate::geometry) fn new(problem: &'a Problem, run: &'a Context) -> Self {
        let zone = Zone::new(problem);
        let grid = HashGrid::new(&problem.scene, 2.0 * zone.radius);
        Self { problem, shifts: Vec::new(), grid, zone, held: run.memory.share() }
    }

    pub(in crate::geometry) fn shifts(&self) -> &[Vector] {
        &self.shifts
    }

    pub(super) fn has_within(&self, shift: &[f64], radius: f64) -> bool {
        self.grid.find_near(shift, radius, |item| distance(&self.shifts[item], shift) <= radius).is_some()
    }

    /// Whether a shift would merge into one of the list's.
    pub(super) fn has_near(&self, shift: &[f64]) -> bool {
        self.has_within(shift, self.problem.radii.merge)
    }

    /// Whether one shift of the list accounts for all those within `radius` of `centre`.
    pub(super) fn accounts_for(&self, centre: &[f64], radius: f64) -> bool {
        let is_around =
            |item: usize| self.zone.holds(&self.shifts[item], distance(&self.shifts[item], centre) + radius);
        radius <= self.zone.radius
            && self.grid.find_near(centre, self.zone.radius - radius, is_around).is_some()
    }

    /// Adds a sound shift, unless it merges into another or is beyond the limit.
    pub(super) fn admit(&mut self, shift: &[f64]) -> Result<()> {
        if !self.has_near(shift) && pose_of(shift).is_allowed(self.problem) {
            self.held.grow(SHIFT_BYTES + 3 * size_of_val(shift))?;
            self.grid.push(shift);
            self.shifts.push(Vector::from_slice(shift));
        }
        Ok(())
    }
}
