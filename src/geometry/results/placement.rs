//! The rows of an answer, in the caller's coordinates and row numbers.

use std::cmp::Ordering;

use nalgebra::DMatrix;

use super::row::{Row, UNPAIRED};
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{compare, distance, dot, mean, minus, plus};

/// A placement of the pattern in the scene: scene ≈ `rotation` · pattern + `shift`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// What is added after the rotation.
    pub shift: Vec<f64>,
    /// An orthogonal matrix, row after row. The identity unless the query is rigid.
    pub rotation: Vec<f64>,
    /// Whether `rotation` reflects, that is, has determinant -1.
    pub mirrored: bool,
    /// Whether the paired points leave the rotation open: they lie within δ of one point in 2D, of a line
    /// in 3D, of a flat of dimension d - 2 in general. `rotation` is then one of many that fit.
    pub undetermined: bool,
    /// The weight of the pattern points with no scene point within (1 + ε)δ.
    pub missing: u128,
    /// The root mean square distance from the distinct paired points to their partners, unweighted.
    pub rms: f64,
    /// The largest of those distances.
    pub max_residual: f64,
    /// For each pattern row, the row of its nearest scene point, counted from 0, or `None` if it is missing.
    /// A repeated scene point goes by its first row.
    pub pairs: Vec<Option<usize>>,
    /// Where the mean of the distinct pattern points lands.
    pub centroid: Vec<f64>,
}

impl Placement {
    /// The angle of the rotation in radians, or `None` outside 2 and 3 dimensions.
    ///
    /// In 2D it is counterclockwise, from -π to π. In 3D it is the angle about the rotation's axis, from 0
    /// to π. A mirrored placement first negates y in 2D, and in 3D reflects in the plane across that axis.
    ///
    /// ```
    /// use starshift::{Options, geometry::{Query, find}};
    ///
    /// let (pattern, scene) = ([0.0, 0.0, 4.0, 0.0, 0.0, 1.0], [0.0, 0.0, 0.0, 4.0, -1.0, 0.0]);
    /// let found = find(&pattern, &scene, 2, &Query::new(0.01).rigid(true), &Options::new())?;
    /// assert_eq!(found[0].angle().map(|angle| angle.to_degrees().round()), Some(90.0));
    /// # Ok::<(), starshift::Error>(())
    /// ```
    pub fn angle(&self) -> Option<f64> {
        match *self.rotation {
            [cos, _, sin, _] => Some(sin.atan2(cos)),
            [xx, xy, xz, yx, yy, yz, zx, zy, zz] => {
                let along_axis = if self.mirrored { -1.0 } else { 1.0 };
                Some((zy - yz).hypot(xz - zx).hypot(yx - xy).atan2(xx + yy + zz - along_axis))
            }
            _ => None,
        }
    }

    pub(in crate::geometry) fn new(problem: &Problem, row: &Row) -> Self {
        let pose = &row.pose;
        let centroid = plus(&pose.shift, &problem.scene_origin);
        // Adding zero turns -0 into 0.
        let tidy = |values: &[f64]| values.iter().map(|value| value + 0.0).collect();
        let scene_row = |&point| {
            let partner = row.partners[point as usize];
            (partner != UNPAIRED).then(|| problem.scene_rows[partner as usize] as usize)
        };
        Self {
            shift: tidy(&minus(&centroid, &pose.rotate(&problem.pattern_origin))),
            rotation: tidy(&pose.matrix()),
            mirrored: pose.mirrored,
            undetermined: problem.rotates() && leaves_rotation_open(problem, row),
            missing: row.missing,
            rms: row.rms,
            max_residual: row.max_residual,
            pairs: problem.pattern_points.iter().map(scene_row).collect(),
            centroid: tidy(&centroid),
        }
    }

    /// The order of an answer: least missing weight first, then lowest rms. The motion itself breaks ties.
    pub(in crate::geometry) fn order(&self, other: &Self) -> Ordering {
        (self.missing.cmp(&other.missing))
            .then(self.rms.total_cmp(&other.rms))
            .then_with(|| compare(&self.shift, &other.shift))
            .then_with(|| compare(&self.rotation, &other.rotation))
    }
}

/// Whether the paired points lie within δ of their least-squares flat of dimension d - 2. A rotation about
/// such a flat hardly moves them, so they do not determine it.
fn leaves_rotation_open(problem: &Problem, row: &Row) -> bool {
    let dimensions = problem.dimensions;
    let paired = || row.paired().map(|point| problem.pattern.point(point));
    let centre = mean(paired(), dimensions);
    if dimensions == 2 {
        return paired().all(|point| distance(point, &centre) <= problem.radii.delta);
    }
    let scatter = DMatrix::<f64>::from_fn(dimensions, dimensions, |a, b| {
        paired().map(|point| (point[a] - centre[a]) * (point[b] - centre[b])).sum()
    });
    let eigen = scatter.symmetric_eigen();
    // The two eigenvectors with the least scatter span the directions across the flat.
    let mut thinnest: Vec<_> = (0..dimensions).collect();
    thinnest.sort_by(|&a, &b| eigen.eigenvalues[a].total_cmp(&eigen.eigenvalues[b]));
    paired().all(|point| {
        let offset = minus(point, &centre);
        let along = |rank| dot(eigen.eigenvectors.column(thinnest[rank]).as_slice(), &offset);
        along(0).hypot(along(1)) <= problem.radii.delta
    })
}
