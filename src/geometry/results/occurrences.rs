//! The rows of an answer: one for each occurrence, shown by its best fit.
//!
//! A proof of completeness refers to rows, so no row is removed during one. If a proof turns up a better fit
//! for some row, the rows are merged again and the proof starts over.

use super::row::Row;
use crate::geometry::meter::{Meter, Metered, PROBE, STEP};
use crate::geometry::motion::pose::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::spatial::hash_grid::HashGrid;
use crate::geometry::spatial::vector::{bounds, distance, largest, plus_times, squared_distance, zeros};

/// How often a proof may start over for the sake of better fits.
const RESTARTS: usize = 1;

/// A set of placements that one row may account for, point by point.
pub(crate) trait PlacementSet {
    /// Roughly where the points land that need accounting for, one after another.
    fn positions(&self) -> &[f64];
    /// How far from any position the image of an accounting row can be.
    fn margin(&self) -> f64;
    /// Whether the row accounts for the point of this index.
    fn is_accounted_for(&self, index: usize, position: &[f64], row: &Row) -> bool;
}

/// Whether the row puts some pattern point within `radius` of `position`. The likeliest lands on `own`.
#[inline]
pub(crate) fn lands_near(problem: &Problem, row: &Row, own: &[f64], position: &[f64], radius: f64) -> bool {
    distance(own, position) <= radius
        || (radius > 0.0 && problem.pattern.any_within(&row.pose.apply_inverse(position), radius))
}

/// The paired points of a placement, which a row absorbs if it comes within the merging distance of each.
struct Image<'a> {
    problem: &'a Problem,
    points: Vec<u32>,
    positions: Vec<f64>,
}

impl PlacementSet for Image<'_> {
    fn positions(&self) -> &[f64] {
        &self.positions
    }

    fn margin(&self) -> f64 {
        self.problem.radii.merge
    }

    fn is_accounted_for(&self, index: usize, position: &[f64], row: &Row) -> bool {
        let own = row.pose.apply(self.problem.pattern.point(self.points[index]));
        lands_near(self.problem, row, &own, position, self.margin())
    }
}

/// What settled the last claims of a search, and is tried first on the next.
#[derive(Default)]
pub(crate) struct Hint {
    /// The row that last met a claim.
    row: usize,
    /// The index of the point that a row last failed at.
    witness: usize,
}

/// Rows of which none absorbs a later one.
pub(crate) struct Occurrences<'a> {
    problem: &'a Problem,
    rows: Vec<Row>,
    /// The rows by where the centroid lands.
    grid: HashGrid,
    /// Fits that were absorbed by a worse row.
    better: Vec<Row>,
}

impl<'a> Occurrences<'a> {
    /// Merges the candidates, and lets `complete` add what they leave out.
    pub(crate) fn build(
        problem: &'a Problem,
        mut candidates: Vec<Row>,
        meter: &mut Meter,
        complete: impl Fn(&mut Self, &mut Meter) -> Metered<()>,
    ) -> Metered<Vec<Row>> {
        let proposed = candidates.len();
        let mut found = Self::merge(problem, candidates, meter)?;
        let mut proofs = 0;
        loop {
            let merged = found.rows.len();
            complete(&mut found, meter)?;
            proofs += 1;
            if proofs > RESTARTS || (found.rows.len() == merged && found.better.is_empty()) {
                break;
            }
            let (count, improved) = (found.rows.len(), !found.better.is_empty());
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
        let spread = if problem.rigid || problem.mismatches > 0 { problem.pattern_radius } else { 0.0 };
        let grid = HashGrid::new(&problem.scene, spread.max(4.0 * problem.radii.complete));
        let mut found = Self { problem, rows: candidates, grid, better: Vec::new() };
        found.rows.sort_by_cached_key(|row| row.rank(problem));
        let mut kept = 0;
        for index in 0..found.rows.len() {
            if found.merge_target(&found.rows[index], &mut Hint::default(), meter)?.is_none() {
                found.grid.push(&found.rows[index].pose.shift);
                found.rows.swap(kept, index);
                kept += 1;
            }
        }
        found.rows.truncate(kept);
        Ok(found)
    }

    /// A row that meets the claim.
    pub(crate) fn find_accounting(
        &self,
        set: &impl PlacementSet,
        hint: &mut Hint,
        meter: &mut Meter,
    ) -> Metered<Option<&Row>> {
        let problem = self.problem;
        let positions = || set.positions().chunks_exact(problem.dimensions);
        let count = positions().len();
        let (low, high) = bounds(positions(), problem.dimensions);
        // The row's image must span the positions, which confines its centroid to a box.
        let (least, most) = if problem.rigid {
            let mut radius = zeros(low.len());
            radius.fill(problem.pattern_radius);
            (plus_times(&high, -1.0, &radius), plus_times(&low, 1.0, &radius))
        } else {
            let (first, last) = problem.pattern.bounds();
            (plus_times(&high, -1.0, last), plus_times(&low, -1.0, first))
        };
        let margin = set.margin() + problem.radii.noise;
        let mut work = 2 * PROBE + STEP * count;
        let witness = &mut hint.witness;
        let mut test = |item: usize| {
            let row = &self.rows[item];
            let centroid = &row.pose.shift;
            work += STEP;
            if (0..centroid.len()).any(|a| centroid[a] < least[a] - margin || centroid[a] > most[a] + margin)
            {
                return false;
            }
            // The point that failed last is likely to fail again. Failing that, a neighbouring occurrence
            // most likely fails at the point farthest from it.
            let accounts = |index| {
                set.is_accounted_for(index, &set.positions()[index * centroid.len()..][..centroid.len()], row)
            };
            work += PROBE;
            if *witness < count && !accounts(*witness) {
                return false;
            }
            work += 2 * STEP * count;
            let farthest = largest(positions().map(|position| squared_distance(position, centroid)));
            let failed = std::iter::once(farthest).chain(0..count).find(|&index| !accounts(index));
            *witness = failed.unwrap_or(*witness);
            failed.is_none()
        };
        let hinted = Some(hint.row).filter(|&item| item < self.grid.len() && test(item));
        let found = hinted.or_else(|| self.grid.find((&least, &most), margin, test));
        hint.row = found.unwrap_or(hint.row);
        meter.count(work)?;
        Ok(found.map(|item| &self.rows[item]))
    }

    /// A row within the merging distance of the paired points of `row`.
    pub(crate) fn merge_target(
        &self,
        row: &Row,
        hint: &mut Hint,
        meter: &mut Meter,
    ) -> Metered<Option<&Row>> {
        let mut image = Image {
            problem: self.problem,
            points: Vec::with_capacity(row.partners.len()),
            positions: Vec::with_capacity(row.partners.len() * self.problem.dimensions),
        };
        for point in row.paired() {
            image.points.push(point);
            image.positions.extend_from_slice(&row.pose.apply(self.problem.pattern.point(point)));
        }
        self.find_accounting(&image, hint, meter)
    }

    /// Whether some row puts every pattern point within the merging distance of where `pose` puts it.
    pub(crate) fn has_row_near(&self, pose: &Pose) -> bool {
        let merge = self.problem.radii.merge;
        let is_near = |item: usize| {
            let other = &self.rows[item].pose;
            distance(&other.shift, &pose.shift) + other.chord_to(pose) * self.problem.pattern_radius <= merge
        };
        self.grid.find((&pose.shift, &pose.shift), merge, is_near).is_some()
    }

    /// Adds the best fit near an unabsorbed `row`, unless a row absorbs that fit. Says whether it did.
    pub(crate) fn add_fit(&mut self, row: &Row, meter: &mut Meter) -> Metered<bool> {
        let Some(fit) = Row::refine(self.problem, &row.pose, meter)? else { return Ok(false) };
        let quality = |row: &Row| (row.rank(self.problem).0, row.rank(self.problem).1);
        match self.merge_target(&fit, &mut Hint::default(), meter)? {
            None => return self.add(fit, meter).map(|()| true),
            Some(merge_target) if quality(&fit) < quality(merge_target) => {
                meter.run.reserve(self.rows.len() + self.better.len(), self.problem.row_bytes())?;
                self.better.push(fit);
            }
            Some(_) => {}
        }
        Ok(false)
    }

    /// Makes sure that a row absorbs the sound placement `row`, by a best fit if one does.
    pub(crate) fn insert(&mut self, row: Row, meter: &mut Meter) -> Metered<()> {
        if self.merge_target(&row, &mut Hint::default(), meter)?.is_some()
            || (self.add_fit(&row, meter)? && self.merge_target(&row, &mut Hint::default(), meter)?.is_some())
        {
            return Ok(());
        }
        self.add(row, meter)
    }

    fn add(&mut self, row: Row, meter: &Meter) -> Metered<()> {
        meter.run.reserve(self.rows.len() + 1, self.problem.row_bytes())?;
        self.grid.push(&row.pose.shift);
        self.rows.push(row);
        Ok(())
    }
}
