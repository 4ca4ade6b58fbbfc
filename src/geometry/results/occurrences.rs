//! The rows of an answer while it is being made: one for each occurrence, shown by its best fit.
//!
//! A placement is *merged into* a row if each of its paired points lands within 2(1 + ε)δ of some point of
//! the row's image. With distinct partners, a row has to go only if its partners are all among a better row's.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap as HashMap;

use super::accounting::{Image, PlacementSet};
use super::row::Row;
use super::zone::Zone;
use crate::geometry::meter::{Meter, PROBE, STEP};
use crate::geometry::motion::{Pose, Region};
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{HashGrid, bounds, distance, largest, plus_times, squared_distance, zeros};
use crate::index::StableSort;
use crate::runtime::Attempt;

/// A pattern of up to this many points can have so many rows with nearly one centroid that they are better found by
/// their points.
const INDEXED_POINTS: usize = 8;

/// Names a row for as long as the search lasts.
pub(crate) type RowId = usize;

/// Is told of each row that a proof adds.
type Publish<'a> = &'a (dyn Fn(&Row) -> Attempt<()> + Sync);

/// Remembers the outcome of earlier queries. Successive queries are about nearby placements, so the same row
/// or the same point often decides the next one.
#[derive(Default)]
pub(crate) struct Hint {
    /// The row that last accounted for a set.
    row: usize,
    /// The index of the point at which a row last failed.
    witness: usize,
    relied_on: BTreeSet<RowId>,
    /// Whether trying the pairings one by one has failed to settle a set.
    pub(crate) needs_boxes: bool,
}

impl Hint {
    /// The rows that a proof has relied on.
    pub(crate) fn into_relied_on(self) -> Vec<RowId> {
        Vec::from_iter(self.relied_on)
    }
}

/// A list of rows, with indexes to find those near a placement.
pub(crate) struct Occurrences<'a> {
    problem: &'a Problem,
    rows: Vec<Row>,
    ids: Vec<RowId>,
    /// For each id so far, whether its row is in the list.
    is_listed: Vec<bool>,
    /// An index of the rows by the image of the pattern's centroid, which is their shift.
    grid: HashGrid,
    /// For a pattern of few points, an index of all the points of all the images, row after row.
    images: Option<HashGrid>,
    /// With distinct partners, the rows that pair each scene point, ascending.
    by_partner: HashMap<u32, Vec<usize>>,
    /// Fits that are better than the row that they merge into.
    better: Vec<Row>,
    publish: Publish<'a>,
}

impl<'a> Occurrences<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        // The buckets should be about as wide as a query. Under translation the centroids of merging placements are about
        // as far apart as the strip of the pattern that may be missing is wide. Otherwise they can be the pattern's radius
        // apart.
        let missing = problem.mismatches as f64 / problem.total_weight as f64;
        let share = if problem.rigid || problem.scales.is_some() { 1.0 } else { missing };
        let spread = share * problem.pattern_radius * problem.scale_range().1;
        let grid = HashGrid::new(&problem.scene, spread.max(4.0 * problem.radii.complete));
        let has_few_points = problem.pattern.len() <= INDEXED_POINTS && spread > 0.0;
        let images = has_few_points.then(|| HashGrid::new(&problem.scene, 2.0 * problem.radii.complete));
        let (rows, ids, is_listed, by_partner, better) = Default::default();
        Self { problem, rows, ids, is_listed, grid, images, by_partner, better, publish: &|_| Ok(()) }
    }

    /// Goes through the fits from best to worst, and keeps those that merge into no row kept so far.
    pub(super) fn of_fits(
        problem: &'a Problem,
        fits: Vec<Row>,
        publish: Publish<'a>,
        meter: &mut Meter,
    ) -> Attempt<Self> {
        let mut found = Self { better: fits, publish, ..Self::new(problem) };
        found.merge_with_better(meter)?;
        Ok(found)
    }

    pub(super) fn into_rows(self) -> Vec<Row> {
        self.rows
    }

    pub(crate) fn has_all(&self, ids: &[RowId]) -> bool {
        ids.iter().all(|&id| self.is_listed[id])
    }

    /// Lets the better fits that a proof has met compete with the rows. Returns whether there were any.
    pub(super) fn take_better_fits(&mut self, meter: &mut Meter) -> Attempt<bool> {
        // With distinct partners, merging again would also drop the near twins that pairings have just added.
        let has_any = !self.better.is_empty() && !self.problem.one_to_one;
        if has_any {
            self.merge_with_better(meter)?;
        }
        Ok(has_any)
    }

    fn merge_with_better(&mut self, meter: &mut Meter) -> Attempt<()> {
        let mut rows = self.take_rows();
        rows.extend(self.better.drain(..).zip(self.is_listed.len()..));
        self.is_listed.resize(self.is_listed.len() + rows.len(), false);
        rows.sort_by_cached_key(|(row, _)| row.rank(self.problem));
        for (row, id) in rows {
            if self.merge_target(&row, &mut Hint::default(), meter)?.is_none() {
                self.push(row, id);
            }
        }
        Ok(())
    }

    /// Removes each row that repeats one which comes before it in the answer. Returns whether there was any.
    pub(super) fn remove_repeats(&mut self, meter: &mut Meter) -> Attempt<bool> {
        // Merging by shift is symmetric, and no row was added that merges into another.
        if merges_by_shift(self.problem) && !self.problem.one_to_one {
            return Ok(false);
        }
        let mut rows = self.take_rows();
        let count = rows.len();
        rows.stable_sort_by(|a, b| a.0.order(&b.0, self.problem));
        for (row, id) in rows {
            let is_repeat = if self.problem.one_to_one {
                self.has_row_with(
                    row.paired().map(|point| row.partners[point as usize]),
                    &mut Hint::default(),
                )
            } else {
                self.merge_target(&row, &mut Hint::default(), meter)?.is_some()
            };
            if !is_repeat {
                self.push(row, id);
            }
        }
        Ok(self.rows.len() < count)
    }

    fn take_rows(&mut self) -> Vec<(Row, RowId)> {
        self.is_listed.fill(false);
        self.grid.clear();
        self.images.iter_mut().for_each(HashGrid::clear);
        self.by_partner.clear();
        self.rows.drain(..).zip(self.ids.drain(..)).collect()
    }

    /// Notes that a proof relies on the row that the last successful query with this hint found.
    pub(crate) fn rely_on_last(&self, hint: &mut Hint) {
        hint.relied_on.insert(self.ids[hint.row]);
    }

    /// Notes that it relies on the row that was added last.
    pub(crate) fn rely_on_newest(&self, hint: &mut Hint) {
        hint.relied_on.insert(self.is_listed.len() - 1);
    }

    /// With distinct partners, whether one row pairs all these scene points.
    pub(crate) fn has_row_with(&self, partners: impl Iterator<Item = u32>, hint: &mut Hint) -> bool {
        let Some(lists) = partners.map(|partner| self.by_partner.get(&partner)).collect::<Option<Vec<_>>>()
        else {
            return false;
        };
        let shortest = lists.iter().min_by_key(|list| list.len()).map_or(&[][..], |list| list);
        let found = shortest.iter().find(|row| lists.iter().all(|list| list.binary_search(row).is_ok()));
        found.map(|&row| hint.row = row).is_some()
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
        let (least, most) = if problem.rigid || problem.scales.is_some() {
            let mut radius = zeros(low.len());
            radius.fill(problem.pattern_radius * problem.scale_range().1);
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
        let found = hinted.or_else(|| match &self.images {
            Some(images) => {
                let ((centre, radius), points) = (set.landmark(), problem.pattern.len());
                images
                    .find_near(centre, radius + problem.radii.noise, |item| test(item / points))
                    .map(|item| item / points)
            }
            None => self.grid.find((&least, &most), margin, test),
        });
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
        if merges_by_shift(self.problem) {
            meter.count(2 * PROBE)?;
            return Ok(self.has_row_near(&row.pose, hint).then(|| &self.rows[hint.row]));
        }
        self.find_accounting(&Image::of_row(self.problem, row), hint, meter)
    }

    /// Whether some row puts every pattern point within the merging distance of where `pose` puts it. This
    /// compares only the motions, so it is quick, but it may miss a row that `pose` merges into.
    pub(crate) fn has_row_near(&self, pose: &Pose, hint: &mut Hint) -> bool {
        let merge = self.problem.radii.merge;
        let is_near =
            |item: usize| self.rows[item].pose.distance_to(pose, self.problem.pattern_radius) <= merge;
        self.grid.find((&pose.shift, &pose.shift), merge, is_near).map(|row| hint.row = row).is_some()
    }

    /// Under translation, relies on a row whose zone contains the whole region, and says whether there is one.
    pub(crate) fn rely_on_zone(&self, region: &Region, zone: &Zone, hint: &mut Hint) -> bool {
        let (centre, margin) = (&region.pose.shift, zone.radius - region.shift_radius);
        let is_around = |item: usize| {
            let pose = &self.rows[item].pose;
            pose.mirrored == region.pose.mirrored
                && zone.holds(&pose.shift, distance(&pose.shift, centre) + region.shift_radius)
        };
        margin >= 0.0
            && self
                .grid
                .find_near(centre, margin, is_around)
                .map(|row| hint.relied_on.insert(self.ids[row]))
                .is_some()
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

    /// Adds a copy of `row` unless it merges into a row, and says whether it did.
    pub(super) fn admit(&mut self, row: &Row, meter: &mut Meter) -> Attempt<bool> {
        let is_new = self.merge_target(row, &mut Hint::default(), meter)?.is_none();
        if is_new {
            self.add(row.clone(), meter)?;
        }
        Ok(is_new)
    }

    pub(crate) fn add(&mut self, row: Row, meter: &Meter) -> Attempt<()> {
        meter.run.reserve(self.rows.len() + 1, self.problem.row_bytes())?;
        (self.publish)(&row)?;
        self.is_listed.push(false);
        self.push(row, self.is_listed.len() - 1);
        Ok(())
    }

    fn push(&mut self, row: Row, id: RowId) {
        if self.problem.one_to_one {
            for point in row.paired() {
                self.by_partner.entry(row.partners[point as usize]).or_default().push(self.rows.len());
            }
        }
        self.grid.push(&row.pose.shift);
        if let Some(images) = &mut self.images {
            self.problem.pattern.points().for_each(|point| images.push(&row.pose.apply(point)));
        }
        self.is_listed[id] = true;
        self.ids.push(id);
        self.rows.push(row);
    }
}

/// Whether placements merge exactly if their shifts are close, as under translation with no mismatches.
fn merges_by_shift(problem: &Problem) -> bool {
    !problem.rigid && problem.scales.is_none() && problem.mismatches == 0
}
