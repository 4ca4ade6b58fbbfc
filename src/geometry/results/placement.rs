//! The rows of an answer, in the caller's coordinates and row numbers.

use nalgebra::DMatrix;

use super::row::{Row, UNPAIRED};
use crate::Result;
use crate::geometry::limits::angle_of;
use crate::geometry::map::Map;
use crate::geometry::problem::Problem;
use crate::geometry::spatial::{distance, dot, mean, minus, plus, plus_times, times, zeros};
use crate::index::StableSort;
use crate::runtime::ensure;

/// A placement of the pattern in the scene: scene ≈ `scale` · `rotation` · pattern + `shift`.
///
/// ```
/// use starshift::{Options, geometry::{Query, find}};
///
/// let found = find(&[0.0, 4.0], &[20.0, 14.1, 9.9], 1, &Query::new(0.2), &Options::new())?;
/// assert_eq!(found[0].pairs, [Some(2), Some(1)]);
/// assert_eq!(found[0].apply(&[100.0])?[0].round(), 110.0);
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// What is added after the rotation.
    pub shift: Vec<f64>,
    /// An orthogonal matrix, row after row. The identity unless the query is rigid.
    pub rotation: Vec<f64>,
    /// 1, unless the query has a range of scales.
    pub scale: f64,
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
    /// With labels it is the nearest that agrees, and with distinct partners one within (1 + ε)δ.
    /// A repeated scene point goes by its first row.
    pub pairs: Vec<Option<usize>>,
    /// Where the mean of the distinct pattern points lands.
    pub centroid: Vec<f64>,
    /// The map of a [`fit`](crate::geometry::Query::fit) that is richer than a similarity. The pairs, residuals and centroid
    /// are then that map's, and the shift, rotation and scale are only those of the nearest motion.
    pub map: Option<Map>,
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
        angle_of(&self.rotation, 1.0, self.mirrored)
    }

    /// Where the placement puts any points of the pattern's space, given as the pattern's were.
    ///
    /// # Errors
    /// Coordinates that do not make whole points.
    pub fn apply(&self, coordinates: &[f64]) -> Result<Vec<f64>> {
        let (count, dimensions) = (coordinates.len(), self.shift.len());
        let is_whole = dimensions != 0
            && count.is_multiple_of(dimensions)
            && self.rotation.len() == dimensions * dimensions;
        ensure!(is_whole, "{count} coordinates do not make points of {dimensions} dimensions");
        let place = |point| match &self.map {
            Some(map) => map.image(point),
            None => plus_times(&self.shift, self.scale, &times(&self.rotation, point)),
        };
        Ok(coordinates.chunks_exact(dimensions).flat_map(place).collect())
    }

    pub(in crate::geometry) fn new(problem: &Problem, row: &Row) -> Self {
        let pose = &row.pose;
        let centroid = plus(&pose.shift, &problem.scene_origin);
        let scene_row = |&point| {
            let partner = row.partners[point as usize];
            (partner != UNPAIRED).then(|| problem.scene_rows[partner as usize] as usize)
        };
        Self {
            shift: problem.in_units(&row.shift(problem)),
            rotation: pose.matrix().iter().map(|entry| entry + 0.0).collect(),
            scale: pose.scale * problem.magnification,
            mirrored: pose.mirrored,
            undetermined: problem.rotates() && leaves_rotation_open(problem, row),
            missing: row.missing,
            rms: row.rms,
            max_residual: row.max_residual,
            pairs: problem.pattern_points.iter().map(scene_row).collect(),
            centroid: problem.in_units(&centroid),
            map: None,
        }
    }

    /// Gives the placement a `map` between the problem's centred coordinates, as one between the caller's.
    pub(in crate::geometry) fn with_map(mut self, problem: &Problem, mut map: Map) -> Self {
        self.centroid =
            problem.in_units(&plus(&map.image(&zeros(problem.dimensions)), &problem.scene_origin));
        let unscaled = |values: &[f64]| {
            problem.in_units(values).iter().map(|value| value / problem.magnification).collect()
        };
        (map.origin, map.unit) = (unscaled(&plus(&map.origin, &problem.pattern_origin)), unscaled(&map.unit));
        let terms = map.coefficients.len() / problem.dimensions;
        for (axis, row) in map.coefficients.chunks_mut(terms).enumerate() {
            // Adding a constant to the image adds that multiple of the denominator to the numerator.
            let denominator = [1.0].into_iter().chain(map.perspective.iter().copied());
            row.iter_mut()
                .zip(denominator)
                .for_each(|(entry, part)| *entry += part * problem.scene_origin[axis]);
            row.iter_mut().for_each(|entry| *entry *= problem.units[axis]);
        }
        Self { map: Some(map), ..self }
    }
}

/// Whether the paired points lie within δ of their least-squares flat of dimension d - 2. A rotation about
/// such a flat hardly moves them, so they do not determine it.
fn leaves_rotation_open(problem: &Problem, row: &Row) -> bool {
    let (dimensions, reach) = (problem.dimensions, problem.radii.delta / row.pose.scale);
    let paired = || row.paired().map(|point| problem.pattern.point(point));
    let centre = mean(paired(), dimensions);
    if dimensions == 2 {
        return paired().all(|point| distance(point, &centre) <= reach);
    }
    let scatter = DMatrix::<f64>::from_fn(dimensions, dimensions, |a, b| {
        paired().map(|point| (point[a] - centre[a]) * (point[b] - centre[b])).sum()
    });
    let eigen = scatter.symmetric_eigen();
    // The two eigenvectors with the least scatter span the directions across the flat.
    let mut thinnest: Vec<_> = (0..dimensions).collect();
    thinnest.stable_sort_by(|&a, &b| eigen.eigenvalues[a].total_cmp(&eigen.eigenvalues[b]));
    paired().all(|point| {
        let offset = minus(point, &centre);
        let along = |rank| dot(eigen.eigenvectors.column(thinnest[rank]).as_slice(), &offset);
        along(0).hypot(along(1)) <= reach
    })
}
