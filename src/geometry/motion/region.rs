//! A set of motions around one of them, with a bound on how far each point can stray.

use smallvec::smallvec;

use super::pose::Pose;
use crate::geometry::spatial::vector::{Matrix, Vector, dot, identity, length, minus, times, unrolled};

/// No rotation moves a unit vector farther than this.
pub(crate) const LONGEST_CHORD: f64 = 2.0;

/// The motions that put the pivot within `drift` of where `pose` puts it, and turn about it within `turn`.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub(crate) pose: Pose,
    pub(crate) pivot: Vector,
    pub(crate) shift_radius: f64,
    pub(crate) rotations: Option<Rotations>,
}

/// The rotations of a region, as proper rotations of the pattern that precede its pose.
#[derive(Clone, Debug)]
pub(crate) struct Rotations {
    /// Orthonormal rows, the best constrained first.
    pub(crate) axes: Matrix,
    /// How far each axis but the last can move, in rising order. The last chord bounds every unit vector.
    pub(crate) chords: Vector,
    /// Whether drift and turn draw on one sum of squares, so that they cannot both be at their limit.
    pub(crate) shares_slack: bool,
}

impl Region {
    /// The motions within a drift of `pose` at the pivot, and within a chord of its rotation.
    pub(crate) fn ball(pose: Pose, pivot: Vector, (shift_radius, chord): (f64, f64)) -> Self {
        let side = pivot.len();
        let rotations =
            || Rotations { axes: identity(side), chords: smallvec![chord; side - 1], shares_slack: false };
        Self { rotations: (pose.rotation.len() > 1).then(rotations), pose, pivot, shift_radius }
    }

    /// A bound on how far the rotations move a unit vector.
    pub(crate) fn chord(&self) -> f64 {
        let Some(Rotations { chords, .. }) = &self.rotations else { return 0.0 };
        chords[chords.len() - 1].min(LONGEST_CHORD)
    }

    /// The image of a pattern point under `pose`, and its play.
    #[inline]
    pub(crate) fn locate(&self, point: &[f64]) -> (Vector, f64) {
        unrolled(
            point.len(),
            #[inline(always)]
            |dimensions| (self.pose.apply(&point[..dimensions]), self.displacement(&point[..dimensions])),
        )
    }

    /// The play of a pattern point: a bound on its distance, under any of the motions, from its image under
    /// `pose`.
    #[inline(always)]
    pub(crate) fn displacement(&self, point: &[f64]) -> f64 {
        let Some(rotations) = &self.rotations else { return self.shift_radius };
        let offset = minus(point, &self.pivot);
        let squared = dot(&offset, &offset);
        // `swing` scales with the slack that the turn takes. `capped` also knows that chords are short.
        let (uncapped, capped) = match *rotations.chords {
            [chord] => (chord * squared.sqrt(), chord.min(LONGEST_CHORD) * squared.sqrt()),
            [tilt, twist] => {
                let along = dot(&rotations.axes[..3], &offset);
                let across = (squared - along * along).max(0.0) + 8.0 * f64::EPSILON * squared;
                let uncapped = (tilt * tilt * squared + (twist * twist - tilt * tilt) * across).sqrt();
                (uncapped, if twist <= LONGEST_CHORD { uncapped } else { self.by_axes(rotations, &offset) })
            }
            ref chords => (chords[chords.len() - 1] * squared.sqrt(), self.by_axes(rotations, &offset)),
        };
        let (shift, sum) = (self.shift_radius, self.shift_radius + capped);
        if rotations.shares_slack { sum.min((shift * shift + uncapped * uncapped).sqrt()) } else { sum }
    }

    /// A bound on how far the rotations move an offset: its first parts by their axes, the rest as a whole.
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
