//! Runs a search and measures its rows against the contract.

use std::cmp::Reverse;
use std::f64::consts::PI;
use std::sync::Arc;

use starshift::geometry::{Answer, Mirror, Pattern, Placement, Query, Scene, find};
use starshift::{Engine, Labels, Options, Result};

use crate::log::Log;
use crate::space::{Motion, Point, distance, gap};

pub const ENGINES: [Engine; 4] = [Engine::Auto, Engine::Direct, Engine::Folded, Engine::Scaling];

/// What the tests' own rounding may add to a distance, as a share of it.
const ROUNDING: f64 = 1e-13;

#[derive(Clone, Debug)]
pub struct Case {
    pub pattern: Vec<Point>,
    pub scene: Vec<Point>,
    pub weights: Option<Vec<u64>>,
    pub tolerance: f64,
    pub epsilon: f64,
    pub mismatches: u128,
    pub rigid: bool,
    pub mirror: Mirror,
    pub cover: bool,
    pub engine: Engine,
    pub scales: Option<(f64, f64)>,
    /// A label for each point of the pattern, and for each of the scene.
    pub labels: Option<[Vec<&'static str>; 2]>,
    pub one_to_one: bool,
    pub max_shift: Option<f64>,
    pub max_angle: Option<f64>,
    /// The family and the switches.
    pub options: Options,
    /// The counted work that one search may take.
    pub budget: u64,
    /// Whether a search may pass the budget. Its rows must then still be sound.
    pub may_stop: bool,
}

impl Case {
    pub fn shifted(pattern: &[Point], scene: &[Point], tolerance: f64) -> Self {
        Self {
            pattern: pattern.to_vec(),
            scene: scene.to_vec(),
            weights: None,
            tolerance,
            epsilon: Query::DEFAULT_EPSILON,
            mismatches: 0,
            rigid: false,
            mirror: Mirror::No,
            cover: false,
            engine: Engine::Auto,
            scales: None,
            labels: None,
            one_to_one: false,
            max_shift: None,
            max_angle: None,
            options: Options::new(),
            budget: 20_000_000_000,
            may_stop: false,
        }
    }

    pub fn rigid(pattern: &[Point], scene: &[Point], tolerance: f64) -> Self {
        Self { rigid: true, ..Self::shifted(pattern, scene, tolerance) }
    }

    pub fn query(&self) -> Query {
        let mut query = Query::new(self.tolerance).epsilon(self.epsilon).mismatches(self.mismatches);
        if let Some(weights) = &self.weights {
            query = query.weights(weights);
        }
        if let Some((least, most)) = self.scales {
            query = query.scale(least, most);
        }
        let query = self.max_shift.into_iter().fold(query, Query::max_shift);
        let query = self.max_angle.into_iter().fold(query, Query::max_angle);
        query.rigid(self.rigid).mirror(self.mirror).cover(self.cover).one_to_one(self.one_to_one)
    }

    pub fn prepared(&self) -> Result<(Pattern, Scene)> {
        let dimensions = self.pattern[0].len();
        let pattern = Pattern::new(&self.pattern.concat(), dimensions)?;
        let scene = Scene::new(&self.scene.concat(), dimensions)?;
        let Some([own, other]) = &self.labels else { return Ok((pattern, scene)) };
        Ok((pattern.labelled(Labels::new(own, 1)?)?, scene.labelled(Labels::new(other, 1)?)?))
    }

    pub fn answer(&self, query: &Query, options: Options) -> Result<Answer> {
        let (pattern, scene) = self.prepared()?;
        scene.find(&pattern, query, &options.engine(self.engine))
    }

    pub fn run(&self, options: Options) -> Result<Vec<Placement>> {
        if self.labels.is_some() {
            return Ok(self.answer(&self.query(), options)?.placements);
        }
        let (pattern, scene) = (self.pattern.concat(), self.scene.concat());
        find(&pattern, &scene, self.pattern[0].len(), &self.query(), &options.engine(self.engine))
    }

    /// The answer within the budget, and the record of the search.
    pub fn logged(&self, query: &Query) -> (Answer, Arc<Log>) {
        let (options, log) = Log::attach(self.options.clone(), self.budget);
        let answer = self.answer(query, options).unwrap();
        assert!(answer.complete || self.may_stop, "over the budget after\n{}", log.stages());
        (answer, log)
    }

    /// The shifts alone, and the record of their search.
    pub fn shifts(&self) -> (Vec<Point>, Arc<Log>) {
        let (options, log) = Log::attach(self.options.clone().engine(self.engine), self.budget);
        let (pattern, scene) = self.prepared().unwrap();
        let found = scene.find_shifts(&pattern, &self.query(), &options).unwrap();
        assert!(found.complete, "over the budget after\n{}", log.stages());
        (found.shifts, log)
    }

    /// The shifts alone, once they are found sound, ascending and apart, and to account for the known motions.
    pub fn check_shifts(&self, known: &[Motion]) -> Vec<Point> {
        let (shifts, slack) = (self.shifts().0, self.epsilon * self.tolerance);
        let loose = Self { tolerance: self.tolerance + slack, ..self.clone() };
        for (number, shift) in shifts.iter().enumerate() {
            assert!(loose.matched(&Motion::shift(shift)).is_some(), "{shift:?} is not sound");
            assert!(self.allows(&Motion::shift(shift), slack), "{shift:?} is beyond the limit");
            assert!(gap(shift, &shifts[..number]) > 2.0 * loose.tolerance, "{shift:?} repeats another");
        }
        assert!(shifts.is_sorted(), "out of order");
        for motion in known {
            assert!(gap(&motion.shift, &shifts) <= 2.0 * self.tolerance + 3.0 * slack, "missed {motion:?}");
        }
        shifts
    }

    fn is_first(&self, row: usize) -> bool {
        let label = |row: usize| self.labels.as_ref().map(|[own, _]| own[row]);
        !(0..row).any(|other| self.pattern[other] == self.pattern[row] && label(other) == label(row))
    }

    fn agrees(&self, row: usize, partner: usize) -> bool {
        let accepts = |own: &str, other| own.split('|').any(|choice| choice == "*" || choice == other);
        self.labels.as_ref().is_none_or(|[own, other]| accepts(own[row], other[partner]))
    }

    /// The distance from `image` to each scene point that agrees with a row of the pattern.
    fn distances(&self, row: usize, image: &[f64]) -> impl Iterator<Item = (usize, f64)> {
        let agreeing = (0..self.scene.len()).filter(move |&partner| self.agrees(row, partner));
        agreeing.map(|partner| (partner, distance(image, &self.scene[partner])))
    }

    fn weight(&self, row: usize) -> u128 {
        self.weights.as_ref().map_or(self.is_first(row).into(), |weights| weights[row].into())
    }

    /// The weight that the motion misses at the tolerance, and the images that it matches.
    pub fn outcome(&self, motion: &Motion) -> (u128, Vec<Point>) {
        let image = motion.points(&self.pattern);
        // A point planted at exactly the tolerance is off by the rounding of its coordinates.
        let rounding = |point: &[f64]| {
            2.0 * f64::EPSILON * point.iter().fold(self.tolerance, |most, value| value.abs().max(most))
        };
        let near = |(row, point): (usize, &Point)| -> Vec<_> {
            let reach = self.tolerance + rounding(point);
            self.distances(row, point).filter(|near| near.1 <= reach).map(|near| near.0).collect()
        };
        let near: Vec<_> = image.iter().enumerate().map(near).collect();
        // Serving the heaviest first gives a matching of the greatest weight.
        let mut rows: Vec<_> = (0..image.len()).collect();
        rows.sort_by_key(|&row| Reverse(self.weight(row)));
        let mut owners = vec![None; self.scene.len()];
        let (found, unmatched): (Vec<_>, Vec<_>) = rows.into_iter().partition(|&row| match self.one_to_one {
            true => assign(row, &near, &mut owners, &mut vec![]),
            false => !near[row].is_empty(),
        });
        (
            unmatched.into_iter().map(|row| self.weight(row)).sum(),
            found.into_iter().map(|row| image[row].clone()).collect(),
        )
    }

    /// Whether a motion is within the limits on the pose, or exceeds them by what moves a point by at most `slack`.
    pub fn allows(&self, motion: &Motion, slack: f64) -> bool {
        let distinct = Vec::from_iter(
            (0..self.pattern.len()).filter(|&row| self.is_first(row)).map(|row| &self.pattern[row]),
        );
        let mean = |axis| distinct.iter().map(|point| point[axis] / distinct.len() as f64).sum();
        let centroid = Vec::from_iter((0..motion.shift.len()).map(mean));
        let radius =
            distinct.iter().map(|point| distance(point, &centroid)).fold(0.0, f64::max) * motion.scale;
        let trace: f64 = motion.rows.iter().enumerate().map(|(axis, row)| row[axis]).sum();
        let cosine = match centroid.len() {
            2 => motion.rows[0][0],
            3 => (trace - motion.determinant()) / 2.0,
            _ => 1.0,
        };
        self.max_shift.is_none_or(|most| distance(&motion.point(&centroid), &centroid) <= most + slack)
            && self.max_angle.is_none_or(|most| cosine >= (most + slack / radius).min(PI).cos())
    }

    /// The images that the motion matches, if it holds at the tolerance.
    pub fn matched(&self, motion: &Motion) -> Option<Vec<Point>> {
        let (missing, images) = self.outcome(motion);
        (missing <= self.mismatches).then_some(images)
    }

    /// The best row, once it is found sound and at least as good as each of the motions.
    pub fn check_best(&self, motions: &[Motion]) -> Option<Placement> {
        let mut answer = self.logged(&self.query().best(Some(self.mismatches))).0;
        assert!(answer.placements.len() <= 1);
        let best = answer.placements.pop().inspect(|row| drop(self.measure(row)));
        let missing = best.as_ref().map_or(self.mismatches + 1, |row| row.missing);
        assert!(answer.least_missing >= missing || !answer.complete, "not proved: {answer:?}");
        for motion in motions {
            assert!(self.outcome(motion).0 >= answer.least_missing, "{motion:?} beats {best:?}");
        }
        best
    }

    /// The rows, once they are found sound, ordered and merged, and to account for the known motions. Under translation
    /// the shifts alone are checked too.
    pub fn check(&self, known: &[Motion]) -> Vec<Placement> {
        if !self.rigid && self.scales.is_none() && !self.cover {
            self.check_shifts(known);
        }
        let Answer { placements: rows, complete, .. } = self.logged(&self.query()).0;
        let images: Vec<_> = rows.iter().map(|row| self.measure(row)).collect();
        assert!(rows.is_sorted_by_key(|row| (row.missing, row.rms)), "out of order");
        if !complete {
            return rows;
        }
        let is_within =
            |points: &[Point], image, reach| points.iter().all(|point| gap(point, image) <= reach);
        let reach = self.tolerance * if self.cover { self.epsilon } else { 2.0 + 3.0 * self.epsilon };
        for motion in known {
            let matched = self.matched(motion).expect("a known motion must hold");
            assert!(images.iter().any(|image| is_within(&matched, image, reach)), "missed {motion:?}");
        }
        let merges = |later: usize, earlier: usize| {
            let merging = 2.0 * (1.0 + self.epsilon) * self.tolerance;
            images[later].iter().zip(&rows[later].pairs).all(|(point, pair)| match self.one_to_one {
                true => pair.is_none() || rows[earlier].pairs.contains(pair),
                false => pair.is_none() || gap(point, &images[earlier]) <= merging,
            })
        };
        for later in 0..if self.cover { 0 } else { rows.len() } {
            assert!(!(0..later).any(|earlier| merges(later, earlier)), "row {later} repeats another");
        }
        rows
    }

    /// Checks every field of a row, and returns its image.
    pub fn measure(&self, row: &Placement) -> Vec<Point> {
        let motion = Motion::of(row);
        for (a, first) in motion.rows.iter().enumerate() {
            for (b, second) in motion.rows.iter().enumerate() {
                let product: f64 = first.iter().zip(second).map(|(x, y)| x * y).sum();
                assert!((product - f64::from(a == b)).abs() < 1e-12, "not orthogonal: {row:?}");
                assert!(self.rigid || first[b] == f64::from(a == b), "a translation turns: {row:?}");
            }
        }
        assert!(self.allows(&motion, self.epsilon * self.tolerance), "beyond the limits: {row:?}");
        let (least, most) = self.scales.unwrap_or((1.0, 1.0));
        assert!((least..=most).contains(&row.scale), "the scale is out of range: {row:?}");
        assert_eq!(motion.determinant() < 0.0, row.mirrored);
        assert_ne!(self.mirror, if row.mirrored { Mirror::No } else { Mirror::Only });

        let (image, sound) = (motion.points(&self.pattern), (1.0 + self.epsilon) * self.tolerance);
        let size = [&self.pattern, &self.scene]
            .into_iter()
            .flatten()
            .flatten()
            .fold(sound, |most, value| value.abs().max(most));
        let close = |a: f64, b: f64| (a - b).abs() <= ROUNDING * size;
        let (mut missing, mut residuals) = (0, vec![]);
        assert_eq!(row.pairs.len(), image.len());
        for (index, (point, pair)) in image.iter().zip(&row.pairs).enumerate() {
            let is_free = |partner| !self.one_to_one || !row.pairs.contains(&Some(partner));
            let free = self.distances(index, point).filter(|near| is_free(near.0));
            let nearest = free.map(|near| near.1).fold(f64::INFINITY, f64::min);
            if let Some(partner) = *pair {
                let residual = distance(point, &self.scene[partner]);
                assert!(residual <= sound && self.agrees(index, partner), "unsound: {residual} in {row:?}");
                assert!(self.one_to_one || close(residual, nearest), "not the nearest: {row:?}");
                assert!(!self.one_to_one || !row.pairs[..index].contains(pair), "a shared partner: {row:?}");
                residuals.extend(self.is_first(index).then_some(residual));
            } else {
                assert!(nearest > sound - 10.0 * ROUNDING * size, "left unpaired at {nearest}: {row:?}");
                missing += self.weight(index);
            }
        }
        assert!(missing == row.missing && missing <= self.mismatches, "missing {missing}: {row:?}");
        assert!(close(row.max_residual, residuals.iter().copied().fold(0.0, f64::max)));
        assert!(close(
            row.rms,
            (residuals.iter().map(|r| r * r).sum::<f64>() / residuals.len() as f64).sqrt()
        ));
        let distinct: Vec<_> =
            (0..image.len()).filter(|&index| self.is_first(index)).map(|index| &image[index]).collect();
        for (axis, &centroid) in row.centroid.iter().enumerate() {
            assert!(close(centroid, distinct.iter().map(|point| point[axis] / distinct.len() as f64).sum()));
        }
        assert!(
            row.apply(&self.pattern.concat()).unwrap().iter().zip(image.concat()).all(|(a, b)| close(*a, b))
        );
        image
    }
}

/// Gives a row one of the scene points `near` it, and moves other rows if need be.
fn assign(row: usize, near: &[Vec<usize>], owners: &mut [Option<usize>], seen: &mut Vec<usize>) -> bool {
    for &partner in &near[row] {
        if !seen.contains(&partner) {
            seen.push(partner);
            if owners[partner].is_none_or(|owner| assign(owner, near, owners, seen)) {
                owners[partner] = Some(row);
                return true;
            }
        }
    }
    false
}
