//! The gnomonic projection, which turns a patch of the sky into points of a plane.
//!
//! Right ascension and declination are not flat coordinates: a degree of RA shrinks with cos Dec, and RA
//! wraps at 360°. Two star lists that are projected onto one [`TangentPlane`] can be matched with
//! [`geometry::find`](crate::geometry::find).

use nalgebra::Vector3;

use crate::runtime::{Result, ensure};

const ARCSECONDS_PER_RADIAN: f64 = 3600.0 * 180.0 / std::f64::consts::PI;

/// The plane that touches the sky at a centre. Its x points east and its y north, both in arcseconds.
///
/// Positions on the sky are `[ra, dec]` in degrees. At an angle θ from the centre, the plane stretches
/// distances by up to 1 / cos² θ: by 0.03% at 1°, and by 3% at 10°.
///
/// ```
/// use starshift::sky::TangentPlane;
///
/// // At Dec 60°, a degree of RA is only half a degree wide.
/// let stars = [[359.999, 60.0], [0.001, 60.0]];
/// let [x, y] = TangentPlane::around(&stars)?.project(stars[1])?;
/// assert!((x - 1.8).abs() < 1e-6 && y.abs() < 1e-6);
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TangentPlane {
    centre: [f64; 2],
    /// Unit vectors: to the centre, and from there to the east and the north.
    towards: Vector3<f64>,
    east: Vector3<f64>,
    north: Vector3<f64>,
}

impl TangentPlane {
    /// The furthest that a projected position may lie from the centre, in degrees. Distances are stretched
    /// fourfold there, and without bound towards 90°.
    pub const MAX_SEPARATION: f64 = 60.0;

    /// The plane with this centre.
    ///
    /// # Errors
    /// An RA that is not finite, or a Dec outside −90° to 90°.
    pub fn new(centre: [f64; 2]) -> Result<Self> {
        let towards = direction(centre)?;
        let (sin, cos) = centre[0].to_radians().sin_cos();
        let east = Vector3::new(-sin, cos, 0.0);
        Ok(Self { centre, towards, east, north: towards.cross(&east) })
    }

    /// The plane whose centre is the mean direction of `positions`.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or positions that have no mean direction: none, or some that cancel out.
    pub fn around(positions: &[[f64; 2]]) -> Result<Self> {
        /// A mean vector shorter than this would owe its direction to rounding errors.
        const SHORTEST_MEAN: f64 = 1e-9;
        let sum: Vector3<f64> = positions.iter().map(|position| direction(*position)).sum::<Result<_>>()?;
        ensure!(sum.norm() > SHORTEST_MEAN * positions.len() as f64, "the positions have no mean direction");
        let ra = sum.y.atan2(sum.x).to_degrees().rem_euclid(360.0);
        Self::new([ra, sum.z.atan2(sum.x.hypot(sum.y)).to_degrees()])
    }

    /// The centre's RA and Dec.
    pub fn centre(&self) -> [f64; 2] {
        self.centre
    }

    /// The angle on the sky between the centre and `position`, in degrees.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn separation(&self, position: [f64; 2]) -> Result<f64> {
        Ok(self.degrees_to(&direction(position)?))
    }

    /// The point of the plane that lies in the direction of `position`.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or a position beyond [`MAX_SEPARATION`](Self::MAX_SEPARATION).
    pub fn project(&self, position: [f64; 2]) -> Result<[f64; 2]> {
        let ray = direction(position)?;
        let ([ra, dec], separation, most) = (position, self.degrees_to(&ray), Self::MAX_SEPARATION);
        ensure!(
            separation <= most,
            "RA {ra}, Dec {dec} is {separation:.2}° from the centre, over the limit of {most}°"
        );
        let scale = ARCSECONDS_PER_RADIAN / ray.dot(&self.towards);
        Ok([scale * ray.dot(&self.east), scale * ray.dot(&self.north)])
    }

    /// The arctangent keeps its precision at small angles, where the arccosine of a dot product loses it.
    fn degrees_to(&self, ray: &Vector3<f64>) -> f64 {
        ray.cross(&self.towards).norm().atan2(ray.dot(&self.towards)).to_degrees()
    }
}

/// The unit vector towards a position.
fn direction([ra, dec]: [f64; 2]) -> Result<Vector3<f64>> {
    ensure!(ra.is_finite() && dec.abs() <= 90.0, "RA {ra}, Dec {dec} is not a position on the sky");
    let ((sin_ra, cos_ra), (sin_dec, cos_dec)) = (ra.to_radians().sin_cos(), dec.to_radians().sin_cos());
    Ok(Vector3::new(cos_dec * cos_ra, cos_dec * sin_ra, sin_dec))
}
