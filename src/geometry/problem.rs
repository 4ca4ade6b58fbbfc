//! A checked query, with its points made distinct, centred and indexed.

use std::borrow::Cow;
use std::f64::consts::PI;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use smallvec::smallvec;

use super::checks::{check_pattern, check_points, check_query, check_resolution};
use super::limits::PoseLimits;
use super::meter::{PROBE, STEP};
use super::points::{SceneIndex, Table};
use super::query::{Mirror, Query};
use super::spatial::{
    Distinct, KdTree, Near, NearTable, Vector, distance, length, mean, minus, plus, squared_distance,
};
use crate::context::Context;
use crate::index::Agreement;
use crate::runtime::{Heuristic, Switches, default_most_missing, ensure};
use crate::{Error, Result};

/// The [`NearTable`] may take one part in this many of the spare memory. A margin.
const NEAR_TABLE_SHARE: u64 = 8;

/// The distances of the contract. Each is moved by the rounding error in the direction that keeps its
/// promise.
#[derive(Clone, Copy, Debug)]
pub(super) struct Radii {
    /// A bound on the rounding error of a distance from a placed point.
    pub(super) noise: f64,
    /// δ: a placement that holds at this distance must be found.
    pub(super) delta: f64,
    /// (1 + ε)δ: a row pairs a pattern point with a scene point up to this distance away.
    pub(super) sound: f64,
    /// εδ: a net must have a member within this distance of every placement that holds.
    pub(super) mesh: f64,
    /// 2(1 + ε)δ: a placement within this distance of a row is merged into it.
    pub(super) merge: f64,
    /// (2 + 3ε)δ: every placement that holds must have a row within this distance, which *accounts for* it.
    pub(super) complete: f64,
}

impl Radii {
    fn new(query: &Query, noise: f64) -> Self {
        let (delta, slack) = (query.tolerance, query.epsilon * query.tolerance);
        Self {
            noise,
            delta: delta + noise,
            sound: delta + slack - noise,
            mesh: slack - 3.0 * noise,
            merge: 2.0 * (delta + slack) + noise,
            complete: 2.0 * delta + 3.0 * slack - noise,
        }
    }
}

/// Which points may be paired: the class of each pattern point, that of each scene point, and which classes agree.
struct Kinds(Vec<u32>, Vec<u32>, Agreement);

/// A pattern with more points than this around one of its own is taken to let them all share a partner.
const MOST_SHARING: usize = 64;

/// The input of the engines. A point is identified by its index in the pattern's or the scene's k-d tree.
#[derive(Clone)]
pub(super) struct Problem {
    pub(super) dimensions: usize,
    pub(super) radii: Radii,
    pub(super) mismatches: u128,
    pub(super) rigid: bool,
    pub(super) cover: bool,
    pub(super) best: bool,
    /// In a proof that no placement beats a row, the weight that this row misses at each point.
    pub(super) rival: Option<Arc<[u128]>>,
    pub(super) one_to_one: bool,
    pub(super) limits: Option<PoseLimits>,
    /// The least and the greatest scale, if it is not fixed at 1.
    pub(super) scales: Option<(f64, f64)>,
    /// The power of two that the pattern has been multiplied by, to bring the scales near 1.
    pub(super) magnification: f64,
    /// What each axis of both sets has been divided by.
    pub(super) units: Vector,
    pub(super) switches: Switches,
    kinds: Option<Arc<Kinds>>,
    /// Whether the two sets have changed places since `kinds` was made.
    is_reversed: bool,
    /// The values of `mirrored` to search: without a reflection, with one, or both.
    pub(super) orientations: &'static [bool],
    /// The pattern, relative to its centroid.
    pub(super) pattern: Arc<KdTree>,
    pub(super) pattern_origin: Vector,
    /// The largest distance of a pattern point from the centroid.
    pub(super) pattern_radius: f64,
    /// No two pattern points are nearer than this. It is 0 for a large pattern.
    pub(super) pattern_gap: f64,
    /// For each input row of the pattern, the index of its point. Repeated rows share one.
    pub(super) pattern_points: Arc<[u32]>,
    pub(super) weights: Arc<[u128]>,
    pub(super) total_weight: u128,
    /// The scene, relative to the centre of its bounding box.
    pub(super) scene: Arc<KdTree>,
    pub(super) scene_origin: Vector,
    /// The first input row of each scene point.
    pub(super) scene_rows: Arc<[u32]>,
    /// The side of the cube that a typical scene point has to itself.
    pub(super) spacing: f64,
    /// Answers most queries of the scene for balls up to the merging distance.
    pub(super) near: Arc<NearTable>,
}

impl Problem {
    /// What a point of either set takes, with its share of the trees.
    pub(super) fn point_bytes(dimensions: usize) -> usize {
        64 + 32 * dimensions
    }

    /// Checks and prepares the input. An empty scene gives `None`. `kept` holds the scene's index between calls.
    pub(super) fn new(
        [pattern, scene]: [Table; 2],
        kept: &OnceLock<SceneIndex>,
        query: &Query,
        run: &Context,
    ) -> Result<Option<Self>> {
        let dimensions = pattern.dimensions;
        check_query(query, dimensions)?;
        let units = query.units.as_deref().map_or_else(|| smallvec![1.0; dimensions], Vector::from_slice);
        let (least, most) = query.scales.unwrap_or((1.0, 1.0));
        let magnification = (least * most).sqrt().log2().round().exp2();
        let (mut points, scene_points) = (pattern.in_units(&units), scene.in_units(&units));
        let magnitude = most * check_points("pattern", &points, dimensions)?
            + check_points("scene", &scene_points, dimensions)?;
        check_pattern(query, pattern.rows())?;
        let agreement = match (pattern.labels, scene.labels) {
            (Some(own), Some(other)) => Some(Agreement::new(own, other)?),
            (None, None) => None,
            _ => return Err(Error::invalid("the pattern and the scene must both have labels, or neither")),
        };
        let rows = pattern.rows() + scene.rows();
        run.reserve(rows, Self::point_bytes(dimensions))?;
        run.progress("indexing", 0, 0)?;

        if magnification != 1.0 {
            points = Cow::from_iter(points.iter().map(|value| value * magnification));
        }
        let distinct = Distinct::new(&points, dimensions, pattern.classes());
        let pattern_origin = mean(distinct.points(), dimensions);
        let (tree, runs) = distinct.index(&pattern_origin);
        let mut pattern_points = vec![0; pattern.rows()];
        let mut weights = Vec::with_capacity(runs.len());
        for (point, &run) in tree.indices().zip(&runs) {
            let rows = || distinct.rows(run);
            rows().for_each(|row| pattern_points[row] = point);
            let sum = |given: &Vec<u64>| rows().map(|row| u128::from(given[row])).sum();
            weights.push(query.weights.as_ref().map_or(1, sum));
        }
        let total = weights.iter().sum();
        let k = query.best.map_or(query.mismatches, |most| most.unwrap_or(default_most_missing(total)));
        ensure!(k < total, "the mismatches ({k}) must be below the pattern's total weight ({total})");
        let noise = check_resolution(query, dimensions, magnitude)?;
        if scene.rows() == 0 {
            return Ok(None);
        }

        run.charge((rows * PROBE) as u64)?;
        // It is built outside the lock, since a thread that waits for rayon may be handed work that needs it.
        let index = kept.get().filter(|_| query.units.is_none()).cloned();
        let index = index.unwrap_or_else(|| SceneIndex::new(&scene_points, dimensions, scene.classes()));
        if query.units.is_none() {
            kept.get_or_init(|| index.clone());
        }
        run.charge((2 * rows * PROBE) as u64)?;
        run.report("indexing", || {
            format!("{} distinct pattern points, {} distinct scene points", tree.len(), index.tree.len())
        });
        let kinds = agreement.map(|agreement| {
            let own = runs.iter().map(|&run| pattern.classes()[distinct.first_row(run) as usize]).collect();
            Arc::new(Kinds(
                own,
                index.rows.iter().map(|&row| scene.classes()[row as usize]).collect(),
                agreement,
            ))
        });
        let radii = Radii::new(query, noise);
        let spacing = index.tree.spacing(radii.sound);
        let near = near_table(&index.tree, spacing, &radii, run);
        let pattern_radius = tree.points().map(length).fold(0.0, f64::max);
        let limits = (query.max_shift.is_some() || query.max_angle.is_some()).then(|| PoseLimits {
            home: pattern_origin
                .iter()
                .zip(&index.origin)
                .map(|(own, other)| own / magnification - other)
                .collect(),
            shift: query.max_shift.unwrap_or(f64::INFINITY),
            angle: query.max_angle.map_or(PI, |angle| angle.min(PI)),
            units: units.clone(),
            slack: (radii.mesh, radii.mesh / (pattern_radius * most / magnification)),
        });
        Ok(Some(Self {
            limits,
            dimensions,
            radii,
            spacing,
            near,
            mismatches: k,
            rigid: query.rigid,
            cover: query.cover,
            best: query.best.is_some(),
            rival: None,
            one_to_one: query.one_to_one,
            scales: Some((least / magnification, most / magnification))
                .filter(|&scales| scales != (1.0, 1.0)),
            magnification,
            units,
            switches: run.tuning.switches,
            kinds,
            is_reversed: false,
            orientations: match query.mirror {
                Mirror::No => &[false],
                Mirror::Allow => &[false, true],
                Mirror::Only => &[true],
            },
            pattern_radius,
            pattern_gap: least_gap(&tree),
            pattern: tree.into(),
            pattern_origin,
            pattern_points: pattern_points.into(),
            weights: weights.into(),
            total_weight: total,
            scene: index.tree,
            scene_origin: index.origin,
            scene_rows: index.rows,
        }))
    }

    /// The same problem with another number of mismatches.
    pub(super) fn allowing(&self, mismatches: u128) -> Self {
        Self { mismatches, ..self.clone() }
    }

    /// The same problem, in which any pose that pairs a point is sound.
    pub(super) fn allowing_any(&self) -> Self {
        Self { mismatches: self.total_weight - 1, limits: None, ..self.clone() }
    }

    /// The search for the scene's points in the pattern, without weights and with shared partners allowed. Its poses are
    /// the inverses of this problem's, which must have no scale.
    pub(super) fn reversed(&self, mismatches: u128, run: &Context) -> Self {
        let (pattern, scene) = (Arc::clone(&self.scene), Arc::clone(&self.pattern));
        let spacing = scene.spacing(self.radii.sound);
        Self {
            mismatches,
            rival: None,
            one_to_one: false,
            limits: None,
            is_reversed: !self.is_reversed,
            pattern_radius: pattern.points().map(length).fold(0.0, f64::max),
            pattern_gap: 0.0,
            weights: vec![1; pattern.len()].into(),
            total_weight: pattern.len() as u128,
            near: near_table(&scene, spacing, &self.radii, run),
            spacing,
            pattern,
            scene,
            ..self.clone()
        }
    }

    /// A bound on the weight of the pattern points that a row without a scale can pair with one scene point.
    pub(super) fn heaviest_sharing(&self) -> u128 {
        let around = |centre| {
            let (mut weight, mut count) = (0, 0);
            let outcome = self.pattern.ball(centre, self.radii.merge, |point| {
                (weight, count) = (weight + self.weight(point), count + 1);
                if count > MOST_SHARING { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            if outcome.is_break() { self.total_weight } else { weight }
        };
        self.pattern.points().map(around).fold(1, u128::max)
    }

    /// A number that pattern points share if they have the same labels.
    pub(super) fn class(&self, point: u32) -> u32 {
        let classes =
            |kinds: &Kinds| if self.is_reversed { kinds.1[point as usize] } else { kinds.0[point as usize] };
        self.kinds.as_deref().map_or(0, classes)
    }

    /// The translation between the two sets that is this `shift` once they are centred.
    pub(super) fn uncentred(&self, shift: &[f64]) -> Vector {
        minus(&plus(shift, &self.scene_origin), &self.pattern_origin)
    }

    /// A vector in the caller's units.
    pub(super) fn in_units(&self, values: &[f64]) -> Vec<f64> {
        // Adding zero turns -0 into 0.
        values.iter().zip(&self.units).map(|(value, unit)| value * unit + 0.0).collect()
    }

    pub(super) fn scale_range(&self) -> (f64, f64) {
        self.scales.unwrap_or((1.0, 1.0))
    }

    /// Whether two motions of one orientation move all points alike, as they do with no rotation and no scale.
    pub(super) fn is_translation(&self) -> bool {
        !self.rotates() && self.scales.is_none()
    }

    /// How many pairs determine a motion.
    pub(super) fn determining(&self) -> usize {
        if self.rotates() { self.dimensions } else { 1 + usize::from(self.scales.is_some()) }
    }

    /// The middle and the half width of the lengths that the scales give to one of the pattern.
    #[inline]
    pub(super) fn scaled(&self, length: f64) -> (f64, f64) {
        self.scales.map_or((length, 0.0), |(least, most)| {
            (least.midpoint(most) * length, (most - least) / 2.0 * length)
        })
    }

    pub(super) fn has_labels(&self) -> bool {
        self.kinds.is_some()
    }

    /// Whether the labels let a pattern point be paired with a scene point.
    #[inline(always)]
    pub(super) fn agrees(&self, point: u32, partner: u32) -> bool {
        self.kinds.is_none() || self.labels_agree(point, partner)
    }

    fn labels_agree(&self, point: u32, partner: u32) -> bool {
        self.kinds.as_deref().is_none_or(|Kinds(own, other, agreement)| {
            let (point, partner) = if self.is_reversed { (partner, point) } else { (point, partner) };
            agreement.holds(own[point as usize], other[partner as usize])
        })
    }

    /// Visits the scene points within `radius` of `image` that agree with a pattern point, until `visit` breaks.
    #[inline]
    pub(super) fn candidates(
        &self,
        point: u32,
        image: &[f64],
        radius: f64,
        mut visit: impl FnMut(u32) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut if_agreeing =
            |partner| if self.agrees(point, partner) { visit(partner) } else { ControlFlow::Continue(()) };
        match self.near.near(image, radius) {
            Near::Only(only) if squared_distance(self.scene.point(only), image) <= radius * radius => {
                if_agreeing(only)
            }
            Near::Only(_) | Near::None => ControlFlow::Continue(()),
            Near::Unknown => self.scene.ball(image, radius, if_agreeing),
        }
    }

    /// Whether a scene point within `radius` of `image` agrees with a pattern point.
    #[inline]
    pub(super) fn has_candidate(&self, point: u32, image: &[f64], radius: f64) -> bool {
        self.candidates(point, image, radius, |_| ControlFlow::Break(())).is_break()
    }

    /// The nearest such scene point, and its squared distance.
    #[inline(always)]
    pub(super) fn nearest(&self, point: u32, image: &[f64], radius: f64) -> Option<(u32, f64)> {
        match self.near.near(image, radius) {
            Near::None => None,
            Near::Only(only) => {
                let partner = &self.scene.coordinates()[only as usize * image.len()..][..image.len()];
                let squared = squared_distance(partner, image);
                (squared <= radius * radius && self.agrees(point, only)).then_some((only, squared))
            }
            Near::Unknown => self.scene.nearest(image, radius, |partner| self.agrees(point, partner)),
        }
    }

    /// The work of one such query.
    pub(super) fn probe_work(&self, radius: f64) -> usize {
        if self.near.reaches(radius) { STEP } else { PROBE }
    }

    /// Whether there are rotations to search. In one dimension there are none, even under rigid motion.
    pub(super) fn rotates(&self) -> bool {
        self.rigid && self.dimensions > 1
    }

    pub(super) fn weight(&self, point: u32) -> u128 {
        self.weights[point as usize]
    }

    /// Counts a point as missing: subtracts its weight from `spare`, the weight that may still be missing.
    /// Returns false, and leaves `spare` alone, if the point is too heavy.
    pub(super) fn spend(&self, spare: &mut u128, point: u32) -> bool {
        spare.checked_sub(self.weight(point)).map(|rest| *spare = rest).is_some()
    }

    /// Splits the placements into cases by the first of `points` that they match, given that a weight of
    /// `spare` may be missing.
    ///
    /// Yields that point, the points after it, and what is left of `spare` when all points before it are
    /// missing.
    pub(super) fn first_matches<'a>(
        &self,
        points: &'a [u32],
        spare: u128,
    ) -> impl Iterator<Item = (u32, &'a [u32], u128)> {
        (0..points.len()).scan(Some(spare), move |spare, index| {
            let before = (*spare)?;
            *spare = before.checked_sub(self.weight(points[index]));
            Some((points[index], &points[index + 1..], before))
        })
    }

    pub(super) fn weight_of(&self, points: &[u32]) -> u128 {
        points.iter().map(|&point| self.weight(point)).sum()
    }

    /// The memory that a fit takes in a growing list, with its copy among the findings.
    pub(super) fn fit_bytes(&self) -> usize {
        640 + 4 * self.pattern.len() + 16 * self.dimensions * self.dimensions
    }

    /// The memory that one row of the answer takes, from its discovery to its return.
    pub(super) fn row_bytes(&self) -> usize {
        1024 + 8 * self.pattern.len()
            + 16 * self.pattern_points.len()
            + 32 * self.dimensions * self.dimensions
    }
}

fn near_table(scene: &KdTree, spacing: f64, radii: &Radii, run: &Context) -> Arc<NearTable> {
    let switches = &run.tuning.switches;
    let room = if switches.is_on(Heuristic::NearTable) { run.memory.spare() / NEAR_TABLE_SHARE } else { 0 };
    let spacing =
        if switches.is_eager(Heuristic::NearTable) { spacing.max(2.0 * radii.complete) } else { spacing };
    NearTable::new(scene, spacing, radii.complete, room).into()
}

/// The least distance between two points, if they are few enough to try all pairs.
fn least_gap(tree: &KdTree) -> f64 {
    const MOST_POINTS: usize = 256;
    let pairs = tree.indices().flat_map(|a| (0..a).map(move |b| distance(tree.point(a), tree.point(b))));
    if tree.len() <= MOST_POINTS { pairs.fold(f64::MAX, f64::min) } else { 0.0 }
}
