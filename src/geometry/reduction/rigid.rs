//! Rigid motion in 2 and 3 dimensions, by fixing anchors until only one angle remains.
//!
//! This is the paper's lemma *Approximate Rigid Motions to Constellation*, extended to weighted mismatches.
//! With the paper's algorithm for exact matching it gives the corollary *Approximate Point Pattern Matching
//! with Rigid Motions*.
//!
//! A first anchor is put at each grid position near a scene point. In 3D, the matched point farthest from it
//! is then put in each direction of a net on the sphere. The remaining angle is found by exact matching, in
//! [`Rings`]. Rounding the position, the direction and the angle moves a matched point by at most εδ in all,
//! so each placement that holds has a sound member of the net near it. Other members may not be sound, so all
//! are measured before they are used.

use std::f64::consts::{PI, SQRT_2};
use std::ops::ControlFlow;

use smallvec::smallvec;

use super::lattice::cells_near;
use super::rings::{Polar, Rings};
use crate::geometry::meter::{Meter, PROBE};
use crate::geometry::motion::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::results::NetSize;
use crate::geometry::spatial::{
    Matrix, Neighbourhood, Vector, distance, identity, largest, length, minus, plus_times, times,
    times_transpose, transpose, zeros,
};
use crate::index::StableSort;
use crate::runtime::Attempt;

/// The fixed cost of an instance, in cells.
const INSTANCE_CELLS: f64 = 50.0;

/// How many scene points are sampled to estimate the number of cells.
const SAMPLE: usize = 8;

/// How far each of the three roundings may move a point. εδ is divided among them in proportion to the number
/// of coordinates that they round.
struct Errors {
    position: f64,
    direction: f64,
    angle: f64,
}

impl Errors {
    fn new(problem: &Problem) -> Self {
        let fine = problem.radii.mesh;
        if problem.dimensions == 2 {
            Self { position: fine * 2.0 / 3.0, direction: 0.0, angle: fine / 3.0 }
        } else {
            Self { position: fine / 2.0, direction: fine / 3.0, angle: fine / 6.0 }
        }
    }

    /// The grid positions to try for the first anchor.
    fn positions(&self, problem: &Problem) -> Neighbourhood {
        let spacing = 2.0 * self.position / (problem.dimensions as f64).sqrt();
        Neighbourhood { spacing, radius: problem.radii.delta, margin: 0.5 }
    }
}

/// The placements whose first matched point, in a fixed order, is `first`. In 3D, their matched point
/// farthest from it is `second`, which is `None` if they match no other.
struct Case {
    first: u32,
    second: Option<u32>,
    /// The other points that they may match.
    others: Vec<u32>,
    /// The weight that may be missing among `others`.
    spare: u128,
}

/// The pattern's points, the most central first. A central anchor keeps the other points near, so their rings
/// have fewer steps.
fn central_first(problem: &Problem) -> Vec<u32> {
    let mut points: Vec<_> = problem.pattern.indices().collect();
    points.stable_sort_by(|&a, &b| {
        length(problem.pattern.point(a)).total_cmp(&length(problem.pattern.point(b)))
    });
    points
}

/// The cases that have this first anchor.
fn cases(problem: &Problem, (first, others, spare): (u32, &[u32], u128)) -> Vec<Case> {
    if problem.dimensions == 2 {
        return vec![Case { first, second: None, others: others.to_vec(), spare }];
    }
    let apart = |point: &u32| distance(problem.pattern.point(*point), problem.pattern.point(first));
    let mut others = others.to_vec();
    others.stable_sort_by(|a, b| apart(b).total_cmp(&apart(a)));
    let case = |(second, rest, spare)| Case { first, second: Some(second), others: Vec::from(rest), spare };
    let mut cases: Vec<_> = problem.first_matches(&others, spare).map(case).collect();
    if problem.weight_of(&others) <= spare {
        cases.push(Case { first, second: None, others: Vec::new(), spare: 0 });
    }
    cases
}

/// The cells of all instances together, estimated from the first anchor and a sample of the scene.
pub(super) fn estimate(problem: &Problem) -> f64 {
    let Problem { pattern, scene, radii, dimensions, .. } = problem;
    let errors = Errors::new(problem);
    let order = central_first(problem);
    let anchors = problem.first_matches(&order, problem.mismatches).count() as f64;
    let apart = |point| distance(point, pattern.point(order[0]));
    let extent = pattern.points().map(apart).fold(0.0, f64::max);
    let neighbours = |radius, slack| scene.mean_count(radius, slack, SAMPLE);
    let width = 2.0 * radii.sound / errors.angle;
    let near = neighbours(0.0, extent + 2.0 * radii.sound);
    // On each ring of the pattern that passes near it, a scene point makes an arc of cells. The arc appears
    // twice, because the circle is laid out twice.
    let rings = (pattern.len() as f64 * (2.0 * radii.sound / extent).min(1.0))
        .min(width.powi(*dimensions as i32 - 1));
    let mut cells = INSTANCE_CELLS + near * (1.0 + rings * width);
    if *dimensions == 3 {
        let directions = 2.0 * PI * (radii.sound / errors.direction).powi(2);
        cells *= anchors * directions * neighbours(extent, 2.0 * radii.delta).max(1.0);
    }
    let positions = errors.positions(problem).size(*dimensions);
    cells * anchors * problem.orientations.len() as f64 * positions * scene.len() as f64
}

/// The members of the net, from every case, orientation and position of the first anchor.
pub(super) fn net(problem: &Problem, meter: &mut Meter) -> Attempt<Vec<Pose>> {
    let errors = Errors::new(problem);
    let grid = errors.positions(problem);
    let _cells = meter.run.hold(grid.size(problem.dimensions) as usize * problem.scene.len(), 64)?;
    let cells = cells_near(&grid, &problem.scene, meter)?;
    let mut positions: Vec<_> = cells.chunks_exact(problem.dimensions).collect();
    positions.sort_unstable();
    positions.dedup();
    let (mut members, size) = (Vec::new(), NetSize::default());
    let order = central_first(problem);
    for (done, anchor) in problem.first_matches(&order, problem.mismatches).enumerate() {
        meter.run.progress("reduction", done as u64, 0)?;
        for case in cases(problem, anchor) {
            for &mirrored in problem.orientations {
                let sweep = Sweep::new(problem, &case, mirrored)?;
                members.extend(meter.gather_chunks(&positions, 16, |cell, members, meter| {
                    let position: Vector = cell.iter().map(|&steps| steps as f64 * grid.spacing).collect();
                    let before = members.len();
                    sweep.at(&position, members, meter)?;
                    Ok((before..members.len()).try_for_each(|_| size.grow(problem, meter.run))?)
                })?);
            }
        }
    }
    Ok(members)
}

/// One case in one orientation, prepared so that it can be tried at every position of the first anchor.
struct Sweep<'a> {
    problem: &'a Problem,
    case: &'a Case,
    mirrored: bool,
    errors: Errors,
    /// The orthogonal matrix that takes offsets from the first anchor to coordinates in which the second
    /// anchor lies on the last axis. It includes the reflection, if there is one.
    frame: Matrix,
    /// The distance from the first anchor to the farthest point that may be matched.
    extent: f64,
    rings: Rings,
}

impl<'a> Sweep<'a> {
    fn new(problem: &'a Problem, case: &'a Case, mirrored: bool) -> Attempt<Self> {
        let offset = |point: &u32| minus(problem.pattern.point(*point), problem.pattern.point(case.first));
        let mut frame =
            case.second.map_or_else(|| identity(problem.dimensions), |second| frame_along(&offset(&second)));
        if mirrored {
            frame[..problem.dimensions].iter_mut().for_each(|value| *value = -*value);
        }
        let errors = Errors::new(problem);
        let polar = |point| (Polar::new(&times(&frame, &offset(point))), problem.weight(*point));
        let rings = Rings::new(case.others.iter().map(polar), errors.angle)?;
        let extent =
            case.others.iter().chain(&case.second).map(|point| length(&offset(point))).fold(0.0, f64::max);
        Ok(Self { problem, case, mirrored, errors, frame, extent, rings })
    }

    /// Adds the members that put the first anchor at `position`.
    fn at(&self, position: &[f64], members: &mut Vec<Pose>, meter: &mut Meter) -> Attempt<()> {
        let Problem { pattern, scene, radii, dimensions, .. } = self.problem;
        let radius = radii.delta + self.errors.position + self.errors.direction;
        let mut offsets = Vec::new();
        let _ = scene.ball(position, self.extent + radius, |point| {
            offsets.push(minus(scene.point(point), position));
            ControlFlow::Continue(())
        });
        let mut frames = Vec::new();
        if self.case.second.is_some() {
            for face in 0..6 {
                self.directions(position, (face, [0.0, 0.0], 1.0), &mut frames, meter)?;
            }
        } else {
            frames.push(identity(*dimensions));
        }
        for frame in frames {
            let polar: Vec<_> = offsets.iter().map(|offset| Polar::new(&times(&frame, offset))).collect();
            // The instances are too many to report to the monitor, so each gets a run without one.
            let run = meter.run.unwatched();
            let mut own = Meter::new(&run, u64::MAX);
            let angles = self.rings.angles(&polar, radius, self.case.spare, &mut own)?;
            own.flush()?;
            meter.count(run.work() as usize + PROBE * angles.len())?;
            for angle in angles {
                let (sin, cos) = angle.sin_cos();
                let mut back = identity(*dimensions);
                (back[0], back[1], back[*dimensions], back[dimensions + 1]) = (cos, sin, -sin, cos);
                let rotation =
                    times_transpose(&times_transpose(&transpose(&frame), &back), &transpose(&self.frame));
                let anchor = pattern.point(self.case.first);
                members.push(Pose::through(rotation, self.mirrored, anchor, position));
            }
        }
        Ok(())
    }

    /// Adds a frame for each direction of the net in which the second anchor may be matched, within one
    /// square on a face of the cube [-1, 1]³.
    ///
    /// The square is split as a quadtree until the scene rules it out or its centre is accurate enough.
    /// Projecting the cube onto the unit sphere shortens all distances, so the size of a square bounds the
    /// error of its centre.
    fn directions(
        &self,
        position: &[f64],
        (face, centre, half): (usize, [f64; 2], f64),
        frames: &mut Vec<Matrix>,
        meter: &mut Meter,
    ) -> Attempt<()> {
        meter.count(PROBE)?;
        let mut direction: Vector = smallvec![if face < 3 { 1.0 } else { -1.0 }, centre[0], centre[1]];
        direction.rotate_right(face % 3);
        // No point of the square is nearer to the origin than this, so the projection shortens distances by
        // at least this factor.
        let nearest = length(&[1.0, (centre[0].abs() - half).max(0.0), (centre[1].abs() - half).max(0.0)]);
        let error = self.extent * half * SQRT_2 / nearest;
        let image = plus_times(position, self.extent / length(&direction), &direction);
        if !self.problem.scene.any_within(&image, self.problem.radii.delta + self.errors.position + error) {
            return Ok(());
        }
        if error <= self.errors.direction {
            frames.push(frame_along(&direction));
            return Ok(());
        }
        for (u, v) in [(-0.5, -0.5), (-0.5, 0.5), (0.5, -0.5), (0.5, 0.5)] {
            let quarter = (face, [centre[0] + u * half, centre[1] + v * half], half / 2.0);
            self.directions(position, quarter, frames, meter)?;
        }
        Ok(())
    }
}

/// The rows of a proper rotation of space that takes `direction` to the last axis.
fn frame_along(direction: &[f64]) -> Matrix {
    if !length(direction).powi(2).is_normal() {
        return identity(3);
    }
    let unit = |vector| plus_times(&zeros(3), 1.0 / length(vector), vector);
    let cross = |a: &[f64], b: &[f64]| -> Vector {
        (0..3).map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]).collect()
    };
    let last = unit(direction);
    let mut aside = zeros(3);
    aside[largest(last.iter().map(|value| -value.abs()))] = 1.0;
    let first = unit(&cross(&aside, &last));
    [&first, &cross(&last, &first), &last].into_iter().flatten().copied().collect()
}
