//! A set of motions around a central one, with a bound on how far they can displace each point.
//!
//! The size of a rotation is measured by its *chord*: the distance by which it moves a unit vector, which is
//! 2 sin(θ/2) for an angle θ. The *displacement bound* of a point limits the distance between its image under
//! the central motion and its image under any other motion of the set.

use smallvec::smallvec;

use super::pose::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{Matrix, Vector, dot, identity, length, minus, times, unrolled, zeros};

/// No rotation moves a unit vector farther than this.
const LONGEST_CHORD: f64 = 2.0;

/// A bound on the rounding error of an angle. A margin.
const ANGLE_NOISE: f64 = 256.0 * f64::EPSILON;

/// The motions that put the pattern point `pivot` within `shift_radius` of where `pose` puts it, and whose
/// rotation differs from that of `pose` by one of `rotations`.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub(crate) pose: Pose,
    pub(crate) pivot: Vector,
    pub(crate) shift_radius: f64,
    /// `None` if all the motions have the rotation of `pose`.
    pub(crate) rotations: Option<Rotations>,
    /// `None` if all have its scale.
    pub(crate) scales: Option<Scales>,
}

/// The scales of a region.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scales {
    pub(crate) range: (f64, f64),
    /// No motion, with its rotation and scale together, puts a unit vector farther than this from where the pose does.
    pub(crate) spread: f64,
    /// In a region from a least-squares fit: the change of scale that would use up all its slack.
    pub(crate) stretch: Option<f64>,
}

/// A set of proper rotations, which are applied to the pattern before the pose of a region.
#[derive(Clone, Debug)]
pub(crate) struct Rotations {
    /// An orthonormal basis, as rows. The axis that can move least comes first.
    pub(crate) axes: Matrix,
    /// For each axis but the last, how far it can move, in rising order. The last of these chords holds for
    /// every unit vector.
    pub(crate) chords: Vector,
    /// Whether the shift and the rotation are limited by one sum of squares, as in a region from a
    /// least-squares fit. They then cannot both be at their limits, and their displacements add in
    /// quadrature.
    pub(crate) shares_slack: bool,
}

impl Region {
    /// The motions that put the pivot within `shift_radius` of where `pose` does, and turn and scale each unit vector
    /// to within `spread` of where it does.
    pub(crate) fn ball(
        problem: &Problem,
        pose: Pose,
        pivot: Vector,
        (shift_radius, spread): (f64, f64),
    ) -> Self {
        let side = pivot.len();
        let range =
            |(least, most): (f64, f64)| (least.max(pose.scale - spread), most.min(pose.scale + spread));
        let scales = problem.scales.map(|scales| Scales { range: range(scales), spread, stretch: None });
        // Scales s and t, and a chord c, put a unit vector √((s - t)² + s t c²) apart.
        let chord = scales.map_or(spread, |scales| spread / (scales.range.0 * pose.scale).sqrt());
        let rotations =
            || Rotations { axes: identity(side), chords: smallvec![chord; side - 1], shares_slack: false };
        Self { rotations: problem.rotates().then(rotations), scales, pose, pivot, shift_radius }
    }

    /// If the pose is limited, a region for each orientation. Together they hold every allowed motion that matches a point.
    pub(crate) fn within_limits(problem: &Problem) -> Option<Vec<Self>> {
        let (limits, side, (least, most)) =
            (problem.limits.as_ref()?, problem.dimensions, problem.scale_range());
        // The scene is centred, and the centroid cannot land far from it.
        let around_scene =
            length(problem.scene.bounds().1) + most * problem.pattern_radius + 2.0 * problem.radii.delta;
        let (centre, radius) = if limits.radius() < around_scene {
            (limits.home.clone(), limits.radius() + problem.radii.noise)
        } else {
            (zeros(side), around_scene)
        };
        let region = |&mirrored: &bool| {
            // In space a reflection by a small angle may be in any plane.
            let is_any = !problem.rotates() || mirrored && side > 2;
            let chord = if is_any { LONGEST_CHORD } else { 2.0 * (limits.angle / 2.0).sin() + ANGLE_NOISE };
            let mut matrix = identity(side);
            matrix[side * side - 1] = if mirrored { -1.0 } else { 1.0 };
            let pose = if problem.rigid || problem.scales.is_some() {
                Pose::scaled(matrix, least.midpoint(most), mirrored, &zeros(side), &centre)
            } else {
                Pose::through(Matrix::new(), false, &zeros(side), &centre)
            };
            let spread = (most - least) / 2.0 + if problem.rotates() { most * chord } else { 0.0 };
            Self::ball(problem, pose, zeros(side), (radius, spread))
        };
        Some(problem.orientations.iter().map(region).collect())
    }

    /// Whether every motion of the region is certainly outside the limits on the shift and the angle.
    #[inline]
    pub(crate) fn is_beyond_limits(&self, problem: &Problem) -> bool {
        problem.limits.as_ref().is_some_and(|limits| {
            let shift = &self.pose.shift;
            let radius = self.displacement(&zeros(shift.len())) + problem.radii.noise;
            !limits.may_allow(
                (shift, radius),
                (self.pose.angle(), 2.0 * (self.chord() / 2.0).asin() + ANGLE_NOISE),
            )
        })
    }

    /// About in proportion to the number of boxes that the region splits into.
    pub(crate) fn volume(&self) -> f64 {
        let dimensions = self.pivot.len();
        let angles = if self.rotations.is_some() { dimensions * (dimensions - 1) / 2 } else { 0 };
        let turns = angles + usize::from(self.scales.is_some());
        self.shift_radius.powi(dimensions as i32) * self.spread().powi(turns as i32)
    }

    /// A bound on how far the rotations and scales together move a unit vector.
    pub(crate) fn spread(&self) -> f64 {
        let Some(scales) = self.scales else { return self.chord() };
        scales.spread.min(self.change_of_scale(scales) + self.pose.scale * self.chord())
    }

    fn change_of_scale(&self, Scales { range: (least, most), .. }: Scales) -> f64 {
        (self.pose.scale - least).max(most - self.pose.scale)
    }

    /// A bound on how far the rotations move a unit vector.
    pub(crate) fn chord(&self) -> f64 {
        let Some(Rotations { chords, .. }) = &self.rotations else { return 0.0 };
        chords[chords.len() - 1].min(LONGEST_CHORD)
    }

    /// The image of a pattern point under `pose`, and its displacement bound.
    #[inline]
    pub(crate) fn locate(&self, point: &[f64]) -> (Vector, f64) {
        unrolled(
            point.len(),
            #[inline(always)]
            |dimensions| (self.pose.apply(&point[..dimensions]), self.displacement(&point[..dimensions])),
        )
    }

    /// The displacement bound of a pattern point: no motion of the region puts it farther than this from its
    /// image under `pose`.
    #[inline(always)]
    pub(crate) fn displacement(&self, point: &[f64]) -> f64 {
        let (shift, offset) = (self.shift_radius, || minus(point, &self.pivot));
        let Some(scales) = self.scales else {
            let Some(rotations) = &self.rotations else { return shift };
            let (uncapped, capped) = self.by_rotations(rotations, &offset());
            let sum = shift + capped;
            return if rotations.shares_slack {
                sum.min((shift * shift + uncapped * uncapped).sqrt())
            } else {
                sum
            };
        };
        let (offset, scale) = (offset(), self.pose.scale);
        let (uncapped, capped) =
            self.rotations.as_ref().map_or((0.0, 0.0), |them| self.by_rotations(them, &offset));
        let arm = length(&offset);
        let sum = shift + (self.change_of_scale(scales) * arm + scale * capped).min(scales.spread * arm);
        // A change of scale and a rotation displace in quadrature and share the slack, so the larger bounds both.
        scales.stretch.map_or(sum, |stretch| {
            sum.min((shift * shift + (stretch * arm).max(scale * uncapped).powi(2)).sqrt())
        })
    }

    /// Two bounds on how far the rotations move an offset from the pivot.
    #[inline(always)]
    fn by_rotations(&self, rotations: &Rotations, offset: &[f64]) -> (f64, f64) {
        let squared = dot(offset, offset);
        // The first, `uncapped`, is proportional to the square root of the slack that the rotation uses, so it may be
        // added to the shift in quadrature. The second
        // also uses that no chord is longer than 2, so it may only be added plainly.
        match *rotations.chords {
            [chord] => (chord * squared.sqrt(), chord.min(LONGEST_CHORD) * squared.sqrt()),
            [tilt, twist] => {
                let along = dot(&rotations.axes[..3], offset);
                let across = (squared - along * along).max(0.0) + 8.0 * f64::EPSILON * squared;
                let uncapped = (tilt * tilt * squared + (twist * twist - tilt * tilt) * across).sqrt();
                (uncapped, if twist <= LONGEST_CHORD { uncapped } else { self.by_axes(rotations, offset) })
            }
            ref chords => (chords[chords.len() - 1] * squared.sqrt(), self.by_axes(rotations, offset)),
        }
    }

    /// A bound on how far the rotations move an offset. Its first few components are bounded one by one, by
    /// the chords of their axes, and the rest together by the longest chord. The best such split is returned.
    fn by_axes(&self, rotations: &Rotations, offset: &[f64]) -> f64 {
        let parts = times(&rotations.axes, offset);
        let (mut best, mut leading) = (f64::INFINITY, 0.0);
        for (axis, chord) in rotations.chords.iter().enumerate() {
            best = best.min(leading + self.chord() * length(&parts[axis..]));
            leading += chord.min(LONGEST_CHORD) * parts[axis].abs();
        }
        best
    }
}
