//! Which columns of a table hold what.

use super::correspond::{check_units, correspond};
use super::request::{Request, Selection, Side};
use super::values::{Keep, Where};
use crate::runtime::{Result, ensure};
use crate::table::{Choice, Table};

#[derive(Clone, Default)]
pub struct Roles {
    pub(super) axes: Choice,
    /// Whether the axes are RA and Dec, to be projected.
    pub is_sky: bool,
    /// Whether `--sky` applies to this table.
    may_be_sky: bool,
    /// Whether `--columns` chose the axes, as it does in both tables alike.
    is_shared: bool,
    pub(super) weight: Option<usize>,
    pub(super) labels: Vec<usize>,
    /// The rows to keep, and the column that ranks them.
    pub(super) keep: Option<(Keep, usize)>,
    /// The columns of `--where`, each with its values.
    pub(super) conditions: Vec<(usize, Vec<String>)>,
}

impl Roles {
    /// The roles in the pattern, as far as they can be told without a scene.
    pub fn of_pattern(request: &Request, table: &Table) -> Result<Self> {
        if table.is_void() {
            return Err(table.error("the pattern is empty"));
        }
        let weight = request.weight.as_deref().map(|key| table.column(key)).transpose()?;
        Ok(Self { weight, ..Self::new(request, Side::Pattern, table, weight)? })
    }

    /// The roles in a scene, whose axes follow the pattern's. The pattern's roles, `theirs`, are settled by the first scene.
    pub fn of_scene(request: &Request, table: &Table, pattern: &Table, theirs: &mut Self) -> Result<Self> {
        let weight = theirs.weight.map(|column| pattern.label(column));
        let mut roles = Self::beside_weights(request, table, weight.as_deref())?;
        let is_named = roles.is_sky;
        roles.is_sky |= roles.implies_sky(table, pattern.sky_among(&theirs.axes.columns).is_some());
        theirs.is_sky |= theirs.implies_sky(pattern, is_named);
        Self::pair(request, [pattern, table], [theirs, &mut roles], Side::Scene)?;
        Ok(roles)
    }

    /// The roles in a scene that is read before any pattern is known, as in Python.
    pub fn of_leading_scene(request: &Request, table: &Table) -> Result<Self> {
        let mut roles = Self::beside_weights(request, table, request.weight.as_deref())?;
        roles.is_sky |= roles.implies_sky(table, false);
        roles.axes.is_settled = true;
        Ok(roles)
    }

    /// The roles in a pattern whose axes follow those of such a scene. If the user chose the scene's axes alone, and the
    /// pattern has columns of those names, they are its axes too.
    pub fn of_following_pattern(
        request: &Request,
        table: &Table,
        scene: &Table,
        theirs: &Self,
    ) -> Result<Self> {
        let names = Vec::from_iter(theirs.axes().iter().map(|column| scene.columns()[*column].name.as_str()));
        let has_all = !names.is_empty() && names.iter().all(|name| matches!(table.named(name), Ok(Some(_))));
        let mut roles =
            if theirs.axes.is_given && has_all && request.selection(Side::Pattern).columns.is_empty() {
                Self::of_pattern(&request.clone().set_parts("pattern-columns", &names)?, table)?
            } else {
                Self::of_pattern(request, table)?
            };
        roles.is_sky |= roles.implies_sky(table, scene.sky_among(theirs.axes()).is_some());
        Self::pair(request, [table, scene], [&mut roles, &mut theirs.clone()], Side::Pattern)?;
        Ok(roles)
    }

    /// The roles in a scene. If the pattern was cut from the scene's table, the scene has the pattern's column of weights
    /// too. That column must not be taken for a coordinate.
    fn beside_weights(request: &Request, table: &Table, weight: Option<&str>) -> Result<Self> {
        Self::new(request, Side::Scene, table, weight.map(|name| table.named(name)).transpose()?.flatten())
    }

    fn new(request: &Request, side: Side, table: &Table, weight: Option<usize>) -> Result<Self> {
        let Selection { columns: keys, labels, keep, conditions } = request.selection(side);
        let may_be_sky = request.has("sky") && request.sky_side.is_none_or(|only| only == side);
        if table.is_void() {
            return Ok(Self { axes: table.coordinates(&keys, &[], false)?, ..Self::default() });
        }
        let labels = labels.iter().map(|key| table.column(key)).collect::<Result<Vec<_>>>()?;
        let mut axes = table.coordinates(&keys, &[weight.as_slice(), &labels].concat(), may_be_sky)?;
        let sky = table.sky_among(&axes.columns).filter(|_| may_be_sky && axes.columns.len() == 2);
        if let Some(sky) = sky {
            axes.columns = sky.into();
        }
        // An array has no names that could say so. In memory, `--sky` therefore projects all but x and y.
        let is_flat = table.names_flat_axis(&axes.columns)
            || axes
                .columns
                .iter()
                .any(|column| table.columns()[*column].name.starts_with(['x', 'y', 'X', 'Y']));
        let is_sky =
            sky.is_some() || may_be_sky && (request.sky_side.is_some() || table.is_in_memory() && !is_flat);
        let count = axes.columns.len();
        if is_sky && count != 2 {
            return Err(table.error(format_args!(
                "it has {count} coordinates, but the sky has RA and Dec. Choose with --columns"
            )));
        }
        let condition = |Where { column, values }| Ok((table.column(&column)?, values));
        Ok(Self {
            axes,
            is_sky,
            may_be_sky,
            is_shared: !request.has(["pattern-columns", "scene-columns"][side as usize]),
            weight: None,
            labels,
            keep: keep.map(|keep| table.column(&keep.column).map(|column| (keep, column))).transpose()?,
            conditions: conditions.into_iter().map(condition).collect::<Result<_>>()?,
        })
    }

    /// Makes the axes of the pattern and the scene correspond. The `follower` is reordered if need be, and gets the doubts.
    fn pair(
        request: &Request,
        tables: [&Table; 2],
        [pattern, scene]: [&mut Self; 2],
        follower: Side,
    ) -> Result<()> {
        if tables[1].is_void() {
            pattern.axes.is_settled = true;
            return Ok(());
        }
        ensure!(
            !request.has("sky")
                || pattern.is_sky
                || scene.is_sky
                || tables.iter().any(|table| table.is_in_memory()),
            "--sky found no pair of RA and Dec among the coordinates of {} or {}. Choose them with --columns, RA first",
            tables[0].name,
            tables[1].name
        );
        let mut doubts = Vec::from_iter(correspond(tables, [&mut pattern.axes, &mut scene.axes], follower)?);
        pattern.axes.is_settled = true;
        if !request.has("scale") {
            doubts
                .extend(check_units(tables, [&*pattern, &*scene].map(|roles| (roles.axes(), roles.is_sky)))?);
        }
        if follower == Side::Pattern { pattern } else { scene }.axes.doubts.extend(doubts);
        Ok(())
    }

    /// The columns of the coordinates.
    pub fn axes(&self) -> &[usize] {
        &self.axes.columns
    }

    /// Whether two columns that the user chose are RA and Dec although their names do not say so: `--sky`
    /// can mean no others, or the same option chose those of the other table.
    fn implies_sky(&self, table: &Table, other_names_sky: bool) -> bool {
        let Choice { columns, is_given, .. } = &self.axes;
        self.may_be_sky
            && *is_given
            && !table.is_in_memory()
            && columns.len() == 2
            && !table.names_flat_axis(columns)
            && (self.is_shared || !other_names_sky)
    }

    /// Why these may be the wrong coordinates.
    pub(super) fn doubts(&self, table: &Table) -> Vec<String> {
        let columns = self.axes();
        let flat = match table.sky_among(columns) {
            _ if self.is_sky || table.is_void() => None,
            Some(sky) => Some(format!(
                "the columns {} are matched as flat numbers, which distorts the sky. \
                 To project them, pass --sky and --tolerance, and match no other column",
                table.list(&sky)
            )),
            None => {
                (self.may_be_sky && !table.is_in_memory() && !table.names_flat_axis(columns)).then(|| {
                    format!(
                        "--sky leaves the columns {} as they are. If they hold RA and Dec, name them so",
                        table.list(columns)
                    )
                })
            }
        };
        self.axes.doubts.iter().cloned().chain(flat).collect()
    }

    /// The columns, if they were guessed. Under `--quiet` or `--best`, that is worth saying only if others could have been.
    pub fn guess(&self, request: &Request, table: &Table) -> Option<String> {
        let is_worth_saying =
            self.axes.has_rivals || !request.is_quiet && !request.has("best") && table.columns().len() > 1;
        let is_array =
            table.is_in_memory() && self.axes().iter().all(|column| table.columns()[*column].name.is_empty());
        (!self.axes.is_given && is_worth_saying && !is_array)
            .then(|| format!("{} of {}", table.list(self.axes()), table.name))
    }
}
