//! Merges placements into the rows of an answer: one for each occurrence, shown by its best fit.
//!
//! A placement is *merged into* a row if each of its paired points lands within 2(1 + ε)δ of some point of
//! the row's image. The engine then proves that the rows are complete, and adds rows where they are not. That
//! proof relies on the rows it has seen, so none is removed while it runs. If it finds a better fit for some
//! row, the rows are merged again and the proof starts over.

use super::row::Row;
use crate::geometry::meter::{Meter, PROBE, STEP};
use crate::geometry::motion::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{HashGrid, bounds, distance, largest, plus_times, squared_distance, zeros};
use crate::runtime::Attempt;

/// How often the proof of completeness may start over in order to show better fits.
const RESTARTS: usize = 1;

/// A set of placements that one row may account for. The row must pass a test for each point that the
/// placements may match.
pub(crate) trait PlacementSet {
    /// The approximate images of those points, with their coordinates one after another.
    fn positions(&self) -> &[f64];
    /// If a row accounts for the set, its image has a point within this distance of each position.
    fn margin(&self) -> f64;
    /// Whether the row passes the test for the point with this index and position.
    fn is_accounted_for(&self, index: usize, position: &[f64], row: &Row) -> bool;
}

/// Whether the row puts some pattern point within `radius` of `position`. `own` is the row's image of the
/// most likely point, and is tried first to save a query of the pattern's tree.
#[inline]
pub(crate) fn lands_near(problem: &Problem, row: &Row, own: &[f64], position: &[f64], radius: f64) -> bool {
    distance(own, position) <= radius
        || (radius > 0.0 && problem.pattern.any_within(&row.pose.apply_inverse(position), radius))
}

/// The paired points of a single placement. A row accounts for it if the placement can be merged into the
/// row.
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

/// Remembers the outcome of earlier queries. Successive queries are about nearby placements, so the same row
/// or the same point often decides the next one.
#[derive(Default)]
pub(crate) struct Hint {
    /// The row that last accounted for a set.
    row: usize,
    /// The index of the point at which a row last failed.
    witness: usize,
}

/// A list of rows in which none can be merged into an earlier one.
pub(crate) struct Occurrences<'a> {
    problem: &'a Problem,
    rows: Vec<Row>,
    /// An index of the rows by the image of the pattern's centroid, which is their shift.
    grid: HashGrid,
    /// Fits that are better than the row that they merge into. They compete with it at the next merge.
    better: Vec<Row>,
}

impl<'a> Occurrences<'a> {
    /// Merges the candidates, and calls `complete` to prove the rows complete and add any that are lacking.
    pub(crate) fn build(
        problem: &'a Problem,
        mut candidates: Vec<Row>,
        meter: &mut Meter,
        complete: impl Fn(&mut Self, &mut Meter) -> Attempt<()>,
    ) -> Attempt<Vec<Row>> {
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

    /// Goes through the candidates from best to worst, and keeps those that merge into no row kept so far.
    fn merge(problem: &'a Problem, candidates: Vec<Row>, meter: &mut Meter) -> Attempt<Self> {
        // The buckets should be about as wide as a query. Under translation with no mismatches, a placement
        // merges only into a row with nearly the same shift. Otherwise the centroids can be about the
        // pattern's radius apart.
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

    /// Finds a row that accounts for the whole set.
    pub(crate) fn find_accounting(
        &self,
        set: &impl PlacementSet,
        hint: &mut Hint,
        meter: &mut Meter,
    ) -> Attempt<Option<&Row>> {
        let problem = self.problem;
        let positions = || set.positions().chunks_exact(problem.dimensions);
        let count = positions().len();
        let (low, high) = bounds(positions(), problem.dimensions);
        // The row's image must come near all the positions, which confines its centroid to a box.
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
            // Most rows fail, so the likeliest failures are tested first: the point that failed last, and
            // then the point farthest from the row's centroid, which a neighbouring occurrence tends to miss.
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

    /// Finds a row that `row` can be merged into.
    pub(crate) fn merge_target(
        &self,
        row: &Row,
        hint: &mut Hint,
        meter: &mut Meter,
    ) -> Attempt<Option<&Row>> {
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

    /// Whether some row puts every pattern point within the merging distance of where `pose` puts it. This
    /// compares only the motions, so it is quick, but it may miss a row that `pose` merges into.
    pub(crate) fn has_row_near(&self, pose: &Pose) -> bool {
        let merge = self.problem.radii.merge;
        let is_near = |item: usize| {
            let other = &self.rows[item].pose;
            distance(&other.shift, &pose.shift) + other.chord_to(pose) * self.problem.pattern_radius <= merge
        };
        self.grid.find((&pose.shift, &pose.shift), merge, is_near).is_some()
    }

    /// Refines `row`, which merges into no row, and adds the fit unless that merges into one. Returns whether
    /// it was added. A fit that is better than the row it merges into is kept for the next merge.
    pub(crate) fn add_fit(&mut self, row: &Row, meter: &mut Meter) -> Attempt<bool> {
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

    /// Makes sure that the sound placement `row` merges into some row. If none serves, its refined fit is
    /// tried, and as a last resort `row` itself is added.
    pub(crate) fn insert(&mut self, row: Row, meter: &mut Meter) -> Attempt<()> {
        if self.merge_target(&row, &mut Hint::default(), meter)?.is_some()
            || (self.add_fit(&row, meter)? && self.merge_target(&row, &mut Hint::default(), meter)?.is_some())
        {
            return Ok(());
        }
        self.add(row, meter)
    }

    fn add(&mut self, row: Row, meter: &Meter) -> Attempt<()> {
        meter.run.reserve(self.rows.len() + 1, self.problem.row_bytes())?;
        self.grid.push(&row.pose.shift);
        self.rows.push(row);
        Ok(())
    }
}
