//! Runs a search and measures its rows against the contract.

use starshift::geometry::{Mirror, Placement, Query, find};
use starshift::{Engine, Options, Result};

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
        }
    }

    pub fn rigid(pattern: &[Point], scene: &[Point], tolerance: f64) -> Self {
        Self { rigid: true, ..Self::shifted(pattern, scene, tolerance) }
    }

    pub fn run(&self, options: Options) -> Result<Vec<Placement>> {
        let mut query = Query::new(self.tolerance).epsilon(self.epsilon).mismatches(self.mismatches);
        if let Some(weights) = &self.weights {
            query = query.weights(weights);
        }
        let query = query.rigid(self.rigid).mirror(self.mirror).cover(self.cover);
        find(
            &self.pattern.concat(),
            &self.scene.concat(),
            self.pattern[0].len(),
            &query,
            &options.engine(self.engine),
        )
    }

    fn is_first(&self, row: usize) -> bool {
        !self.pattern[..row].contains(&self.pattern[row])
    }

    fn weight(&self, row: usize) -> u128 {
        self.weights.as_ref().map_or(self.is_first(row).into(), |weights| weights[row].into())
    }

    /// The images that the motion matches, if it holds at the tolerance.
    pub fn matched(&self, motion: &Motion) -> Option<Vec<Point>> {
        let image = motion.points(&self.pattern);
        // A point planted at exactly the tolerance is off by the rounding of its coordinates.
        let rounding = |point: &[f64]| {
            2.0 * f64::EPSILON * point.iter().fold(self.tolerance, |most, value| value.abs().max(most))
        };
        let is_matched =
            |row: &usize| gap(&image[*row], &self.scene) <= self.tolerance + rounding(&image[*row]);
        let (found, unmatched): (Vec<_>, Vec<_>) = (0..image.len()).partition(is_matched);
        let missing: u128 = unmatched.into_iter().map(|row| self.weight(row)).sum();
        (missing <= self.mismatches).then(|| found.into_iter().map(|row| image[row].clone()).collect())
    }

    /// The rows, once they are found sound, ordered and merged, and to account for the known motions.
    pub fn check(&self, known: &[Motion]) -> Vec<Placement> {
        let rows = self.run(Options::new()).unwrap();
        let images: Vec<_> = rows.iter().map(|row| self.measure(row)).collect();
        assert!(rows.is_sorted_by_key(|row| (row.missing, row.rms)), "out of order");
        let is_within =
            |points: &[Point], image, reach| points.iter().all(|point| gap(point, image) <= reach);
        let reach = self.tolerance * if self.cover { self.epsilon } else { 2.0 + 3.0 * self.epsilon };
        for motion in known {
            let matched = self.matched(motion).expect("a known motion must hold");
            assert!(images.iter().any(|image| is_within(&matched, image, reach)), "missed {motion:?}");
        }
        let merges = |a: usize, b: usize| {
            let merging = 2.0 * (1.0 + self.epsilon) * self.tolerance;
            images[b]
                .iter()
                .zip(&rows[b].pairs)
                .all(|(point, pair)| pair.is_none() || gap(point, &images[a]) <= merging)
        };
        for later in 0..if self.cover { 0 } else { rows.len() } {
            assert!(
                !(0..later).any(|row| merges(row, later) && merges(later, row)),
                "row {later} repeats another"
            );
        }
        rows
    }

    /// Checks every field of a row, and returns its image.
    fn measure(&self, row: &Placement) -> Vec<Point> {
        let motion = Motion::of(row);
        for (a, first) in motion.rows.iter().enumerate() {
            for (b, second) in motion.rows.iter().enumerate() {
                let product: f64 = first.iter().zip(second).map(|(x, y)| x * y).sum();
                assert!((product - f64::from(a == b)).abs() < 1e-12, "not orthogonal: {row:?}");
                assert!(self.rigid || first[b] == f64::from(a == b), "a translation turns: {row:?}");
            }
        }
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
            let nearest = gap(point, &self.scene);
            if let Some(partner) = *pair {
                assert!(nearest <= sound, "unsound: {nearest} in {row:?}");
                assert!(close(distance(point, &self.scene[partner]), nearest), "not the nearest: {row:?}");
                residuals.extend(self.is_first(index).then_some(nearest));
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
        image
    }
}
