//! The rows of an answer: one for each occurrence, shown by its best fit.
//!
//! A proof of completeness refers to rows, so no row is removed during one. If a proof turns up a better fit
//! for some row, the rows are merged again and the proof starts over.

use super::buckets::Buckets;
use super::meter::{Meter, Metered, PROBE, STEP};
use super::pose::{Pose, Vector, bounds, compare, distance, largest, plus_times, zeros};
use super::problem::Problem;
use super::row::Row;

/// How often a proof may start over for the sake of better fits.
const RESTARTS: usize = 2;

/// A set of placements that one row may account for, point by point.
pub(super) trait Claim {
    /// How many pattern points need accounting for.
    fn len(&self) -> usize;
    /// Roughly where the point of this index lands.
    fn position(&self, index: usize) -> &[f64];
    /// How far from any position the image of an accounting row can be.
    fn margin(&self) -> f64;
    /// Whether the row accounts for the point of this index.
    fn is_met(&self, index: usize, row: &Row) -> bool;
}

/// Whether the row puts some pattern point within `radius` of `position`. It is most likely `point`.
pub(super) fn lands_near(problem: &Problem, row: &Row, point: u32, position: &[f64], radius: f64) -> bool {
    distance(&row.pose.apply(problem.pattern.point(point)), position) <= radius
        || (radius > 0.0 && problem.pattern.reaches(&row.pose.undo(position), radius))
}

/// The paired points of a placement, which a row absorbs if it comes within the merging distance of each.
struct Image<'a> {
    problem: &'a Problem,
    points: Vec<(u32, Vector)>,
}

impl Claim for Image<'_> {
    fn len(&self) -> usize {
        self.points.len()
    }

    fn position(&self, index: usize) -> &[f64] {
        &self.points[index].1
    }

    fn margin(&self) -> f64 {
        self.problem.radii.merge
    }

    fn is_met(&self, index: usize, row: &Row) -> bool {
        lands_near(self.problem, row, self.points[index].0, self.position(index), self.margin())
    }
}

/// Rows of which none absorbs a later one.
pub(super) struct Occurrences<'a> {
    problem: &'a Problem,
    rows: Vec<Row>,
    /// The rows by where the centroid lands.
    buckets: Buckets,
    /// Fits that were absorbed by a worse row.
    better: Vec<Row>,
}

impl<'a> Occurrences<'a> {
    /// Merges the candidates, and lets `complete` add what they leave out.
    pub(super) fn settle(
        problem: &'a Problem,
        mut candidates: Vec<Row>,
        meter: &mut Meter,
        complete: impl Fn(&mut Self, &mut Meter) -> Metered<()>,
    ) -> Metered<Vec<Row>> {
        let proposed: usize = candidates.len();
        let mut found: Self = Self::merge(problem, candidates, meter)?;
        let mut proofs: usize = 0;
        loop {
            let merged: usize = found.rows.len();
            complete(&mut found, meter)?;
            proofs += 1;
            if proofs > RESTARTS || (found.rows.len() == merged && found.better.is_empty()) {
                break;
            }
            let (count, improved): (usize, bool) = (found.rows.len(), !found.better.is_empty());
            candidates = found.rows;
            candidates.append(&mut found.better);
            found = Self::merge(problem, candidates, meter)?;
            if found.rows.len() == count && !improved {
                break;
            }
        }
        meter.flush()?;
        meter.run.report("merging", || {
            format!("{proposed} fits, {} occurrences, passes of proof: {proofs}", found.rows.len())
        });
        Ok(found.rows)
    }

    fn merge(problem: &'a Problem, candidates: Vec<Row>, meter: &mut Meter) -> Metered<Self> {
        // With the whole pattern matched under translation, an absorbing row has nearly the same shift.
        let roaming: f64 = if problem.rigid || problem.mismatches > 0 { problem.pattern_radius } else { 0.0 };
        let buckets: Buckets = Buckets::new(&problem.scene, roaming.max(4.0 * problem.radii.reach));
        let mut found: Self = Self { problem, rows: candidates, buckets, better: Vec::new() };
        found.rows.sort_unstable_by(|a: &Row, b: &Row| {
            a.rank(problem).cmp(&b.rank(problem)).then_with(|| compare(&a.pose.shift, &b.pose.shift))
        });
        let mut kept: usize = 0;
        for index in 0..found.rows.len() {
            if found.absorber(&found.rows[index], meter)?.is_none() {
                found.buckets.push(&found.rows[index].pose.shift);
                found.rows.swap(kept, index);
                kept += 1;
            }
        }
        found.rows.truncate(kept);
        Ok(found)
    }

    /// A row that meets the claim.
    pub(super) fn meeting(&self, claim: &impl Claim, meter: &mut Meter) -> Metered<Option<&Row>> {
        let problem: &Problem = self.problem;
        let positions = || (0..claim.len()).map(|index: usize| claim.position(index));
        let (low, high): (Vector, Vector) = bounds(positions(), problem.dimensions);
        // The row's image must span the positions, which confines its centroid to a box.
        let (least, most): (Vector, Vector) = if problem.rigid {
            let radius: Vector = zeros(low.len()).iter().map(|_: &f64| problem.pattern_radius).collect();
            (plus_times(&high, -1.0, &radius), plus_times(&low, 1.0, &radius))
        } else {
            let (first, last): (&[f64], &[f64]) = problem.pattern.bounds();
            (plus_times(&high, -1.0, last), plus_times(&low, -1.0, first))
        };
        let margin: f64 = claim.margin() + problem.radii.noise;
        let mut work: usize = 2 * PROBE + STEP * claim.len();
        let found: Option<usize> = self.buckets.find((&least, &most), margin, |item: usize| {
            let row: &Row = &self.rows[item];
            let centroid: &[f64] = &row.pose.shift;
            work += STEP;
            if (0..centroid.len())
                .any(|a: usize| centroid[a] < least[a] - margin || centroid[a] > most[a] + margin)
            {
                return false;
            }
            // A neighbouring occurrence most likely fails at the point farthest from it.
            let farthest: usize = largest(positions().map(|position: &[f64]| distance(position, centroid)));
            work += PROBE + STEP * claim.len();
            claim.is_met(farthest, row) && (0..claim.len()).all(|index: usize| claim.is_met(index, row))
        });
        meter.count(work)?;
        Ok(found.map(|item: usize| &self.rows[item]))
    }

    /// A row within the merging distance of the paired points of `row`.
    pub(super) fn absorber(&self, row: &Row, meter: &mut Meter) -> Metered<Option<&Row>> {
        let image = |point: u32| (point, row.pose.apply(self.problem.pattern.point(point)));
        self.meeting(&Image { problem: self.problem, points: row.paired().map(image).collect() }, meter)
    }

    /// Whether some row puts every pattern point within the merging distance of where `pose` puts it.
    pub(super) fn shadows(&self, pose: &Pose) -> bool {
        let merge: f64 = self.problem.radii.merge;
        let is_near = |item: usize| {
            let other: &Pose = &self.rows[item].pose;
            distance(&other.shift, &pose.shift) + other.chord_to(pose) * self.problem.pattern_radius <= merge
        };
        self.buckets.find((&pose.shift, &pose.shift), merge, is_near).is_some()
    }

    /// Adds the best fit near an unabsorbed `row`, unless a row absorbs that fit. Says whether it did.
    pub(super) fn add_fit(&mut self, row: &Row, meter: &mut Meter) -> Metered<bool> {
        let Some(fit) = Row::polish(self.problem, &row.pose, meter)? else { return Ok(false) };
        let quality = |row: &Row| -> (u128, u64) { (row.rank(self.problem).0, row.rank(self.problem).1) };
        match self.absorber(&fit, meter)? {
            None => return self.add(fit, meter).map(|()| true),
            Some(absorber) if quality(&fit) < quality(absorber) => {
                meter.run.reserve(self.rows.len() + self.better.len(), self.problem.row_bytes())?;
                self.better.push(fit);
            }
            Some(_) => {}
        }
        Ok(false)
    }

    /// Makes sure that a row absorbs the sound placement `row`, by a best fit if one does.
    pub(super) fn absorb(&mut self, row: Row, meter: &mut Meter) -> Metered<()> {
        if self.absorber(&row, meter)?.is_some()
            || (self.add_fit(&row, meter)? && self.absorber(&row, meter)?.is_some())
        {
            return Ok(());
        }
        self.add(row, meter)
    }

    fn add(&mut self, row: Row, meter: &Meter) -> Metered<()> {
        meter.run.reserve(self.rows.len() + 1, self.problem.row_bytes())?;
        self.buckets.push(&row.pose.shift);
        self.rows.push(row);
        Ok(())
    }
}
