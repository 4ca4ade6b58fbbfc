//! Branch and bound over the intervals of angles, with one correlation as the bound of each.
//!
//! Within an interval, a term moves by its arm times half the interval's width. So a wide interval counts only the terms
//! with short arms, and takes the others to be matched. If those few already miss too much in every box, the interval is
//! refuted, and otherwise it is halved. With few mismatches nearly all angles go while the intervals are wide.
//!
//! Without rotation there is one interval for each orientation, and it is never halved.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::TAU;

use smallvec::smallvec;

use super::correlation::{Correlator, Counts, digit_width};
use super::counted::{Counted, Term};
use super::grid::Cell;
use super::plan::{Plan, digits_per_word};
use crate::geometry::meter::{Meter, PROBE};
use crate::geometry::motion::{Pose, Region};
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{Matrix, Vector, minus};
use crate::runtime::{Attempt, GiveUp};

/// A run of `count` of the finest intervals, from number `first` on. The order is that in which intervals are taken:
/// the least missing weight first, and then the narrowest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Interval {
    /// A lower bound on the weight of the terms that any placement at these angles misses.
    missing: i64,
    count: u64,
    first: u64,
    mirrored: bool,
}

/// A box of shifts at one of the finest intervals, which its bound does not refute.
#[derive(Clone, Copy)]
pub(super) struct Survivor {
    pub(super) missing: i64,
    cell: Cell,
    angle: u64,
    mirrored: bool,
}

/// What a sweep reports to.
pub(super) trait Observer {
    /// The most weight of the terms that a wanted placement misses.
    fn allowed(&self) -> i64;
    /// Whether [`propose`](Self::propose) should be shown a box with this bound.
    fn wants_proposal(&mut self, missing: i64) -> bool;
    fn propose(&mut self, region: &Region, meter: &mut Meter) -> Attempt<()>;
    /// Is given the survivors of each interval.
    fn keep(&mut self, survivors: Vec<Survivor>, meter: &mut Meter) -> Attempt<()>;
}

pub(super) struct Sweep<'a> {
    problem: &'a Problem,
    counted: &'a Counted,
    plan: &'a Plan,
    angles: u64,
    /// The weight of the first 0, 1, 2 and more terms, which come by rising arm.
    sums: Vec<i64>,
}

impl<'a> Sweep<'a> {
    /// With rotations, the terms must come by rising arm.
    pub(super) fn new(problem: &'a Problem, counted: &'a Counted, plan: &'a Plan) -> Self {
        let mut sums = vec![0];
        counted.terms.iter().for_each(|term| sums.push(sums[sums.len() - 1] + term.weight));
        Self { problem, counted, plan, angles: plan.angles(problem, counted), sums }
    }

    /// The matrix at the middle of an interval. A mirrored one first negates the last axis.
    fn matrix(&self, &Interval { first, count, mirrored, .. }: &Interval) -> Matrix {
        let sign = if mirrored { -1.0 } else { 1.0 };
        if !self.problem.rotates() {
            return Matrix::from_iter(self.problem.rigid.then_some(sign));
        }
        let (sin, cos) = ((first as f64 + count as f64 / 2.0) * TAU / self.angles as f64).sin_cos();
        smallvec![cos, -sign * sin, sin, sign * cos]
    }

    /// Half the width of `count` intervals. An arc is longer than its chord, so no unit vector moves farther.
    fn half_width(&self, count: u64) -> f64 {
        if self.problem.rotates() { count as f64 * TAU / 2.0 / self.angles as f64 } else { 0.0 }
    }

    /// How many terms move by no more than the slack within the interval.
    fn inner(&self, interval: &Interval) -> usize {
        let half_width = self.half_width(interval.count);
        self.counted.terms.partition_point(|term| term.arm * half_width <= self.plan.grid.slack)
    }

    /// The terms that an interval counts, with the cells that they are rounded to.
    fn cells(&self, interval: &Interval) -> impl Iterator<Item = (Cell, &'a Term)> + use<'a> {
        let Self { problem, counted, plan, .. } = *self;
        let pose = Pose::through(self.matrix(interval), interval.mirrored, &counted.pivot, &counted.pivot);
        counted.terms[..self.inner(interval)].iter().map(move |term| {
            (plan.grid.cell(&pose.rotate(&minus(problem.pattern.point(term.point), &counted.pivot))), term)
        })
    }

    /// A region that contains the placements of a survivor.
    pub(super) fn region(&self, &Survivor { cell, angle, mirrored, missing }: &Survivor) -> Region {
        let (problem, pivot, step) = (self.problem, &self.counted.pivot, self.plan.grid.step());
        let centre: Vector = cell[..problem.dimensions].iter().map(|&steps| steps as f64 * step).collect();
        let matrix = self.matrix(&Interval { missing, count: 1, first: angle, mirrored });
        let radius = step * (problem.dimensions as f64).sqrt() / 2.0 + problem.radii.noise;
        Region::ball(
            problem,
            Pose::through(matrix, mirrored, pivot, &centre),
            pivot.clone(),
            (radius, self.half_width(1)),
        )
    }

    /// Bounds every box of a tile at every angle. `progress` is told what share of the angles is settled. Returns the
    /// number of correlations.
    pub(super) fn run(
        &self,
        (tile, correlator): (Cell, &mut Correlator),
        observer: &mut dyn Observer,
        progress: &dyn Fn(f64) -> crate::Result<()>,
        meter: &mut Meter,
    ) -> Attempt<usize> {
        let mut open: BinaryHeap<_> = self.widest_useful(observer.allowed()).map(Reverse).collect();
        let (all, mut settled, mut correlations) =
            (self.problem.orientations.len() as u64 * self.angles, 0, 0);
        loop {
            progress(settled as f64 / all as f64)?;
            let (batch, width) = self.next_batch(&mut open, observer.allowed(), meter);
            if batch.is_empty() {
                return Ok(correlations);
            }
            let counts =
                correlator.counts(batch.iter().map(|interval| self.cells(interval)), width, meter)?;
            correlations += 1;
            for (digit, (interval, (highest, entry))) in batch.iter().zip(counts.highest()).enumerate() {
                let missing = interval.missing.max(self.sums[self.inner(interval)] - highest);
                let interval = Interval { missing, ..*interval };
                if interval.count == 1 {
                    self.report((tile, &interval), (&counts, digit, entry), observer, meter)?;
                }
                if interval.count > 1 && missing <= observer.allowed() {
                    open.extend(halves(interval).map(Reverse));
                } else {
                    settled += interval.count;
                }
            }
        }
    }

    /// All the angles, in the widest intervals that have enough terms to be refuted.
    fn widest_useful(&self, allowed: i64) -> impl Iterator<Item = Interval> {
        let weight = self.plan.refuting_weight(self.counted, allowed as f64);
        let last =
            self.sums.partition_point(|&sum| (sum as f64) < weight).clamp(1, self.counted.terms.len()) - 1;
        let count = (self.plan.grid.slack / (self.counted.terms[last].arm * self.half_width(1))) as u64;
        let (angles, count) = (self.angles, count.clamp(1, self.angles));
        self.problem.orientations.iter().flat_map(move |&mirrored| {
            let from =
                move |first| Interval { missing: 0, count: count.min(angles - first), first, mirrored };
            (0..angles).step_by(count as usize).map(from)
        })
    }

    /// As many of the most promising intervals as one correlation has digits for, and the width of those.
    fn next_batch(
        &self,
        open: &mut BinaryHeap<Reverse<Interval>>,
        allowed: i64,
        meter: &Meter,
    ) -> (Vec<Interval>, u32) {
        let (mut batch, mut width) = (Vec::new(), 1);
        while let Some(Reverse(interval)) = open.pop().filter(|next| next.0.missing <= allowed) {
            let wider = width.max(digit_width(self.sums[self.inner(&interval)]));
            if batch.len() >= digits_per_word(wider, meter.run) as usize {
                open.push(Reverse(interval));
                break;
            }
            batch.push(interval);
            width = wider;
        }
        (batch, width)
    }

    /// Shows the observer the boxes of one of the finest intervals. `entry` has the highest count.
    fn report(
        &self,
        (tile, interval): (Cell, &Interval),
        (counts, digit, entry): (&Counts, usize, usize),
        observer: &mut dyn Observer,
        meter: &mut Meter,
    ) -> Attempt<()> {
        let (grid, total) = (&self.plan.grid, self.sums[self.inner(interval)]);
        let survivor = |cell, count| Survivor {
            missing: total - count,
            cell,
            angle: interval.first,
            mirrored: interval.mirrored,
        };
        if observer.wants_proposal(interval.missing) {
            let mut highest = Vec::new();
            counts.each_box(
                (grid, grid.boxes_of(tile)),
                (digit, total - interval.missing),
                meter,
                |cell, count| {
                    highest.extend((grid.entry(&cell) == entry).then(|| survivor(cell, count)));
                    Ok(())
                },
            )?;
            highest.iter().try_for_each(|survivor| observer.propose(&self.region(survivor), meter))?;
        }
        if interval.missing > observer.allowed() {
            return Ok(());
        }
        let mut terms: Vec<_> = self.cells(interval).map(|(cell, term)| (cell, term.weight)).collect();
        meter.count(PROBE * terms.len())?;
        let (boxes, mut survivors) =
            (grid.overlapping(self.problem, tile, &mut terms, observer.allowed()), Vec::new());
        let run = meter.run;
        counts.each_box((grid, boxes), (digit, total - observer.allowed()), meter, |cell, count| {
            survivors.push(survivor(cell, count));
            run.reserve(survivors.capacity(), size_of::<Survivor>()).map_err(|_| GiveUp::TooMany.into())
        })?;
        observer.keep(survivors, meter)
    }
}

fn halves(interval: Interval) -> [Interval; 2] {
    let lower = interval.count / 2;
    [
        Interval { count: lower, ..interval },
        Interval { first: interval.first + lower, count: interval.count - lower, ..interval },
    ]
}
