//! Limits on the shift and the angle of a placement, for a pose that is roughly known.

use super::spatial::Vector;

/// The motions that move the pattern's centroid by at most `shift`, and turn by at most `angle`.
#[derive(Clone, Debug)]
pub(super) struct PoseLimits {
    /// Where the centroid lies if it is not moved, in the scene's centred coordinates.
    pub(super) home: Vector,
    /// In the caller's units. It may be infinite.
    pub(super) shift: f64,
    /// In radians, at most π.
    pub(super) angle: f64,
    /// What each axis has been divided by.
    pub(super) units: Vector,
    /// How far a row may exceed each limit: by as much as moves a point by εδ.
    pub(super) slack: (f64, f64),
}

impl PoseLimits {
    /// Whether the limits may allow a motion that puts the centroid within `radius` of `centroid`, and turns by an angle
    /// within `turn` of `angle`.
    pub(super) fn may_allow(
        &self,
        (centroid, radius): (&[f64], f64),
        (angle, turn): (Option<f64>, f64),
    ) -> bool {
        let moves =
            centroid.iter().zip(&self.home).zip(&self.units).map(|((to, from), unit)| (to - from) * unit);
        let largest_unit = self.units.iter().copied().fold(0.0, f64::max);
        moves.fold(0.0, f64::hypot) <= self.shift + radius * largest_unit
            && angle.is_none_or(|angle| angle.abs() <= self.angle + turn)
    }

    /// The radius of a ball around `home`, in the centred coordinates, that holds every allowed image of the centroid.
    pub(super) fn radius(&self) -> f64 {
        self.shift / self.units.iter().copied().fold(f64::INFINITY, f64::min)
    }
}

/// The angle of an orthogonal matrix in 2 or 3 dimensions, which has been multiplied by `scale`.
pub(super) fn angle_of(rotation: &[f64], scale: f64, mirrored: bool) -> Option<f64> {
    match *rotation {
        [cos, _, sin, _] => Some(sin.atan2(cos)),
        [xx, xy, xz, yx, yy, yz, zx, zy, zz] => {
            let along_axis = if mirrored { -scale } else { scale };
            Some((zy - yz).hypot(xz - zx).hypot(yx - xy).atan2(xx + yy + zz - along_axis))
        }
        _ => None,
    }
}
