//! Which columns of a file hold what.

use crate::args::{Find, Keep, Where};
use crate::failure::Failure;
use crate::read::{self, Choice, Table};

#[derive(Clone)]
pub struct Roles {
    pub axes: Choice,
    /// Whether the axes are RA and Dec, to be projected.
    pub is_sky: bool,
    /// Whether `--columns` chose the axes, as it does in both files alike.
    is_shared: bool,
    pub weight: Option<usize>,
    pub labels: Vec<usize>,
    /// The rows to keep, and the column that ranks them.
    pub keep: Option<(Keep, usize)>,
    /// The columns of `--where`, each with its values.
    pub conditions: Vec<(usize, Vec<String>)>,
}

/// The options for the pattern alone, or for the scenes alone.
struct Own<'a> {
    columns: &'a [String],
    labels: &'a [String],
    keep: &'a Option<Keep>,
    conditions: &'a [Where],
}

impl Roles {
    pub fn of_pattern(args: &Find, table: &Table) -> Result<Self, Failure> {
        if table.is_void() {
            return Err(table.error("the pattern is empty").into());
        }
        let weight = args.weight.as_deref().map(|key| table.column(key)).transpose()?;
        let own = Own {
            columns: &args.pattern_columns,
            labels: args.labels()[0],
            keep: &args.pattern_keep,
            conditions: &args.pattern_where,
        };
        Ok(Self { weight, ..Self::new(args, &own, table, weight)? })
    }

    /// The roles in a scene. Those in the pattern are fitted to them, unless they are settled.
    pub fn of_scene(args: &Find, table: &Table, pattern: &Table, theirs: &mut Self) -> Result<Self, Failure> {
        // If the pattern was cut from the scene's table, the scene has the column of weights too. It must not
        // be taken for a coordinate.
        let weight = theirs.weight.map(|column| table.named(&pattern.label(column))).transpose()?.flatten();
        let own = Own {
            columns: &args.scene_columns,
            labels: args.labels()[1],
            keep: &args.scene_keep,
            conditions: &args.scene_where,
        };
        let mut roles = Self::new(args, &own, table, weight)?;
        if args.tolerant.sky {
            let is_named = roles.is_sky;
            roles.is_sky |= roles.implies_sky(table, pattern.sky_among(&theirs.axes.columns).is_some());
            theirs.is_sky |= theirs.implies_sky(pattern, is_named);
            if !roles.is_sky && !theirs.is_sky && !table.is_void() {
                return Err(Failure::refused(format!(
                    "--sky found no pair of RA and Dec among the coordinates of {} or {}. \
                     Choose them with --columns, RA first",
                    pattern.name, table.name
                )));
            }
        }
        read::correspond([pattern, table], [&mut theirs.axes, &mut roles.axes])?;
        theirs.axes.is_settled = true;
        Ok(roles)
    }

    fn new(args: &Find, own: &Own, table: &Table, weight: Option<usize>) -> Result<Self, Failure> {
        let is_shared = own.columns.is_empty();
        let keys = if is_shared { &args.columns } else { own.columns };
        let labels = own.labels.iter().filter(|_| !table.is_void()).map(|key| table.column(key));
        let labels = labels.collect::<Result<Vec<_>, _>>()?;
        let mut axes = table.coordinates(keys, &[weight.as_slice(), &labels].concat(), args.tolerant.sky)?;
        let sky = table.sky_among(&axes.columns).filter(|_| args.tolerant.sky && axes.columns.len() == 2);
        if let Some(sky) = sky {
            axes.columns = sky.into();
        }
        let mut roles = Self {
            axes,
            is_sky: sky.is_some(),
            is_shared,
            weight: None,
            labels,
            keep: None,
            conditions: Vec::new(),
        };
        if table.is_void() {
            return Ok(roles);
        }
        if let Some(keep) = own.keep.as_ref().or(args.keep.as_ref()) {
            roles.keep = Some((keep.clone(), table.column(&keep.column)?));
        }
        for Where { column, values } in args.shared_where.iter().chain(own.conditions) {
            roles.conditions.push((table.column(column)?, values.clone()));
        }
        Ok(roles)
    }

    /// Whether two columns that the user chose are RA and Dec although their names do not say so: `--sky`
    /// can mean no others, or the same option chose those of the other file.
    fn implies_sky(&self, table: &Table, other_names_sky: bool) -> bool {
        let Choice { columns, is_given, .. } = &self.axes;
        *is_given
            && columns.len() == 2
            && !table.names_flat_axis(columns)
            && (self.is_shared || !other_names_sky)
    }

    /// Why these may be the wrong coordinates.
    pub fn doubts(&self, args: &Find, table: &Table) -> Vec<String> {
        let columns = &self.axes.columns;
        let flat = match table.sky_among(columns) {
            _ if self.is_sky || table.is_void() => None,
            Some(sky) => Some(format!(
                "the columns {} are matched as flat numbers, which distorts the sky. \
                 To project them, pass --sky and --tolerance, and match no other column",
                table.list(&sky)
            )),
            None => (args.tolerant.sky && !table.names_flat_axis(columns)).then(|| {
                format!(
                    "--sky leaves the columns {} as they are. If they hold RA and Dec, name them so",
                    table.list(columns)
                )
            }),
        };
        self.axes.doubts.iter().cloned().chain(flat).collect()
    }

    /// The columns, if they were guessed. Under `--quiet` that is worth saying only if others could have been.
    pub fn guess(&self, args: &Find, table: &Table) -> Option<String> {
        let is_worth_saying = self.axes.has_rivals || !args.common.quiet && table.columns().len() > 1;
        (!self.axes.is_given && is_worth_saying)
            .then(|| format!("{} of {}", table.list(&self.axes.columns), table.name))
    }
}
