//! `--sky`: from RA and Dec to the tangent plane.

use starshift::sky::TangentPlane;

use super::file::PointFile;
use super::points::Points;
use crate::args::{Find, Tolerance};
use crate::failure::Failure;

const ARCSECONDS_PER_DEGREE: f64 = 3600.0;

/// The plane that the pattern and one scene share.
pub struct Projection {
    plane: TangentPlane,
    /// In degrees.
    radius: Option<f64>,
}

impl Projection {
    /// The plane about `--centre`, or else about the first of `files` that has points on the sky. If none
    /// has, there is nothing to project.
    pub fn choose(args: &Find, files: [(&PointFile, &Points<f64>); 2]) -> Result<Option<Self>, Failure> {
        let Some((file, points)) =
            files.into_iter().find(|(file, points)| file.roles.is_sky && points.len() > 0)
        else {
            return Ok(None);
        };
        let plane = args.tolerant.centre.clone().map_or_else(|| TangentPlane::around(positions(points)), Ok);
        let plane =
            plane.map_err(|error| file.table.error(format_args!("{error}. Give --centre and --radius")))?;
        let angle = args.tolerance.as_ref().and_then(Tolerance::angle);
        let radius = args.tolerant.radius.map(|radius| radius.or_unit_of(angle));
        Ok(Some(Self { plane, radius: radius.map(|radius| radius.value() / ARCSECONDS_PER_DEGREE) }))
    }

    /// Applies `--radius` and `--keep` to a file's positions, and projects those that are left. Also returns
    /// a remark for the report.
    pub fn apply(&self, file: &PointFile, mut points: Points<f64>) -> Result<(Points<f64>, String), Failure> {
        let [ra, dec] = self.plane.centre();
        let mut remark = format!("projected about RA {ra:.8}, Dec {dec:.8}");
        if let Some(radius) = self.radius {
            let is_near = |row: &usize| {
                self.plane.separation(positions(&points)[*row]).is_ok_and(|angle| angle <= radius)
            };
            let near: Vec<_> = (0..points.len()).filter(is_near).collect();
            remark += &format!(" with {} within --radius", near.len());
            points = points.select(&near);
        }
        let mut points = file.keep(points);
        for position in points.coordinates.as_chunks_mut().0 {
            *position = self.plane.project(*position).map_err(|error| {
                file.table
                    .error(format_args!("{error}. Choose a patch of the sky with --centre and --radius"))
            })?;
        }
        Ok((points, remark))
    }
}

fn positions(points: &Points<f64>) -> &[[f64; 2]] {
    points.coordinates.as_chunks().0
}
