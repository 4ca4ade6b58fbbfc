//! `--sky`: from RA and Dec to the tangent plane.

use super::chosen::Chosen;
use super::distance::Tolerance;
use super::request::Request;
use crate::runtime::Result;
use crate::sky::TangentPlane;
use crate::table::Table;
use crate::table::unit::{Unit, unit_of};

const ARCSECONDS_PER_DEGREE: f64 = 3600.0;

/// The plane that the pattern and one scene share.
#[derive(Clone)]
pub(super) struct Projection {
    plane: TangentPlane,
}

impl Projection {
    /// The plane about `--centre`, or else about these `points` of a table.
    pub(super) fn new(request: &Request, table: &Table, points: &Chosen) -> Result<Self> {
        let plane =
            request.centre.clone().map_or_else(|| TangentPlane::around(points.reals.as_chunks().0), Ok);
        let plane =
            plane.map_err(|error| table.error(format_args!("{error}. Give --centre and --radius")))?;
        Ok(Self { plane })
    }

    pub(super) fn centre(&self) -> [f64; 2] {
        self.plane.centre()
    }

    /// The points within `--radius`, and a remark for the report.
    pub(super) fn near(&self, request: &Request, mut points: Chosen) -> (Chosen, String) {
        let [ra, dec] = self.centre();
        let mut remark = format!("projected about RA {ra:.8}, Dec {dec:.8}");
        if let Some(radius) = request.radius {
            let angle = request.tolerance.as_ref().and_then(Tolerance::angle);
            let radius = radius.or_unit_of(angle).value() / ARCSECONDS_PER_DEGREE;
            let positions = points.reals.as_chunks().0;
            let is_near =
                |row: &usize| self.plane.separation(positions[*row]).is_ok_and(|angle| angle <= radius);
            let near: Vec<_> = (0..points.len()).filter(is_near).collect();
            remark += &format!(" with {} within --radius", near.len());
            points = points.select(&near);
        }
        (points, remark)
    }

    pub(super) fn project(&self, table: &Table, points: &mut Chosen) -> Result<()> {
        for position in points.reals.as_chunks_mut().0 {
            *position = self.plane.project(*position).map_err(|error| {
                table.error(format_args!("{error}. Choose a patch of the sky with --centre and --radius"))
            })?;
        }
        Ok(())
    }
}

/// What is wrong with the unit that a column of RA or Dec declares, if that is no known unit of angle.
pub(super) fn doubt_of_unit(table: &Table, column: usize) -> Option<String> {
    let unit = unit_of(&table.columns()[column]);
    // Catalogues write the layout of a sexagesimal number, or the equinox, where the unit belongs.
    let is_no_unit = unit.contains(':')
        || ["", "hms", "dms", "j2000", "2000", "icrs"].contains(&unit.to_lowercase().as_str());
    (!is_no_unit && Unit::parse(unit).and_then(Unit::degrees).is_none()).then(|| {
        format!("the unit {unit:?} of column {} is not known as one of angle", table.list(&[column]))
    })
}
