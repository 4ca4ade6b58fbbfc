//! The options of one search, parsed and checked.

use super::distance::{Distance, Tolerance};
use super::grid::Step;
use super::options::{OPTIONS, OptionSpec};
use super::values::{self, Keep, Mismatches, Parsed, Where, one_of};
use crate::geometry::{Mirror, Model, Query};
use crate::runtime::{Error, Result, ensure};
use crate::sky::TangentPlane;

/// What to look for, in the words of `starshift find`. The [module's page](super) has an example.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The options that are set. A flag is nothing more than its name here.
    given: Vec<&'static str>,
    mismatches: Option<Mismatches>,
    pub(super) weight: Option<String>,
    /// For the pattern alone, for the scene alone, and for both.
    selections: [Selection; 3],
    grid: Vec<Step>,
    pub(super) tolerance: Option<Tolerance>,
    epsilon: Option<f64>,
    #[doc(hidden)]
    pub scale: Option<(f64, f64)>,
    mirror: Mirror,
    max_shift: Option<Distance>,
    /// In degrees.
    max_angle: Option<f64>,
    #[doc(hidden)]
    pub fit: Option<Model>,
    /// The one table that is on the sky, if the user said which.
    pub(super) sky_side: Option<Side>,
    pub(super) centre: Option<TangentPlane>,
    pub(super) radius: Option<Distance>,
    /// Whether notes of the kind `Report` are left out, which saves counting the distinct points.
    #[doc(hidden)]
    pub is_quiet: bool,
    /// Whether every cell of the rows that are read is kept, to be printed with the pairs.
    #[doc(hidden)]
    pub keeps_cells: bool,
}

/// One of the two tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Pattern,
    Scene,
}

/// The options that choose the columns and rows of a table.
#[derive(Clone, Debug, Default)]
pub(super) struct Selection {
    pub(super) columns: Vec<String>,
    pub(super) labels: Vec<String>,
    pub(super) keep: Option<Keep>,
    pub(super) conditions: Vec<Where>,
}

impl Request {
    /// Asks for every exact placement, with the columns guessed.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets an option of `starshift find`, by its name without the dashes and its value as the command takes it. A flag takes
    /// `yes` or `no`, and `sky` also `pattern` or `scene`, to project that table alone. Columns, labels, conditions and the
    /// steps of a grid add to those that are set already.
    ///
    /// The options for reading belong to [`Settings`](crate::table::Settings), and those for running to
    /// [`Options`](crate::Options).
    ///
    /// # Errors
    /// An unknown option, or a value that the option does not take.
    ///
    /// ```
    /// use starshift::job::Request;
    ///
    /// let request = Request::new().set("where", "atom=CA,CB")?.set("tolerance", "0.5")?.set("rigid", "yes")?;
    /// assert!(request.set("scale", "2:1").is_err());
    /// # Ok::<(), starshift::Error>(())
    /// ```
    pub fn set(self, option: &str, value: &str) -> Result<Self> {
        let split = |mark| value.split_once(mark).map_or(vec![value], |(first, rest)| vec![first, rest]);
        let parts = match spec(option)?.value {
            "A,B" | "STEP" | "RA,DEC" => value.split(',').collect(),
            "COL=A,B" => match value.split_once('=') {
                Some((column, values)) => [column].into_iter().chain(values.split(',')).collect(),
                None => Vec::new(),
            },
            "MIN:MAX" if !value.contains(':') => vec![value; 2],
            "MIN:MAX" | "N:COL" => split(':'),
            _ => vec![value],
        };
        self.assign(option, &parts, value)
    }

    /// [`set`](Self::set) for a value that is split already, so that its parts may hold commas and colons.
    #[doc(hidden)]
    pub fn set_parts(self, option: &str, parts: &[&str]) -> Result<Self> {
        self.assign(option, parts, &parts.join(", "))
    }

    fn assign(mut self, option: &str, parts: &[&str], shown: &str) -> Result<Self> {
        let spec = spec(option)?;
        let is_set = self.parse(spec, parts);
        self.given.retain(|name| *name != option);
        let refusal = |expected| Error::invalid(format!("--{option} cannot be {shown:?}: {expected}"));
        self.given.extend(is_set.map_err(refusal)?.then_some(spec.name));
        Ok(self)
    }

    /// Stores the value, and returns whether the option now counts as given.
    fn parse(&mut self, spec: &OptionSpec, parts: &[&str]) -> Parsed<bool> {
        let (selection, name) = match spec.name.split_once('-') {
            Some(("pattern", name)) => (&mut self.selections[0], name),
            Some(("scene", name)) => (&mut self.selections[1], name),
            _ => (&mut self.selections[2], spec.name),
        };
        let texts = parts.iter().map(|part| (*part).to_owned());
        match (name, parts) {
            ("columns", [_, ..]) => selection.columns.extend(texts),
            ("label", [_, ..]) => selection.labels.extend(texts),
            ("where", _) => selection.conditions.push(Where::new(parts)?),
            ("keep", _) => selection.keep = Some(Keep::new(parts)?),
            ("grid", [_, ..]) => {
                parts.iter().try_for_each(|step| step.parse().map(|step| self.grid.push(step)))?
            }
            ("tolerance", _) => self.tolerance = Some(Tolerance::new(parts)?),
            ("scale", _) => self.scale = Some(values::scales(parts)?),
            ("centre", _) => self.centre = Some(values::centre(parts)?),
            ("mismatches", [value]) => self.mismatches = Some(value.parse()?),
            ("weight", [value]) => self.weight = Some((*value).to_owned()),
            ("epsilon", [value]) => self.epsilon = Some(values::positive(value)?),
            ("radius", [value]) => self.radius = Some(value.parse()?),
            ("max-shift", [value]) => self.max_shift = Some(Distance::or_zero(value)?),
            ("max-angle", [value]) => self.max_angle = Some(values::not_negative(value)?),
            ("fit", [value]) => self.fit = Some(values::model(value)?),
            ("mirror", [value]) => {
                self.mirror =
                    one_of(value, [("no", Mirror::No), ("allow", Mirror::Allow), ("only", Mirror::Only)])?;
            }
            ("sky", [value]) => {
                let sides = [
                    ("yes", None),
                    ("no", None),
                    ("pattern", Some(Side::Pattern)),
                    ("scene", Some(Side::Scene)),
                ];
                self.sky_side = one_of(value, sides)?;
                return Ok(*value != "no");
            }
            (_, [value]) => return one_of(value, [("yes", true), ("no", false)]),
            _ => return Err(format!("it does not take {} values", parts.len())),
        }
        Ok(true)
    }

    /// Whether an option is given.
    #[doc(hidden)]
    pub fn has(&self, option: &str) -> bool {
        debug_assert!(spec(option).is_ok());
        self.given.contains(&option)
    }

    /// Refuses options that do not go together.
    #[doc(hidden)]
    pub fn check(&self) -> Result<()> {
        for OptionSpec { name, needs, excludes, .. } in OPTIONS.iter().filter(|spec| self.has(spec.name)) {
            ensure!(
                needs.is_empty() || needs.iter().any(|other| self.has(other)),
                "--{name} needs --{}",
                needs.join(" or --")
            );
            if let Some(other) = excludes.iter().find(|other| self.has(other)) {
                return Err(Error::invalid(format!("--{name} cannot be used with --{other}")));
            }
        }
        ensure!(self.mirror == Mirror::No || self.has("rigid"), "--mirror needs --rigid");
        ensure!(
            self.has("sky") || self.tolerance.as_ref().and_then(Tolerance::angle).is_none(),
            "--tolerance is an angle, which needs --sky. Add that, or give a bare number"
        );
        ensure!(
            self.has("sky") || !self.max_shift.is_some_and(Distance::is_angle),
            "--max-shift is an angle, which needs --sky. Add that, or give a bare number"
        );
        let [own, other] = [Side::Pattern, Side::Scene].map(|side| self.selection(side).labels.len());
        ensure!(
            own == other,
            "the pattern has {own} columns of labels, and the scene {other}. \
             Give --label, or as many columns in --pattern-label as in --scene-label"
        );
        Ok(())
    }

    /// The options that apply to one table. Its own take the place of the shared ones, except that all conditions hold.
    pub(super) fn selection(&self, side: Side) -> Selection {
        let (own, shared) = (&self.selections[side as usize], &self.selections[2]);
        let either =
            |own: &[String], shared: &[String]| if own.is_empty() { shared.to_vec() } else { own.to_vec() };
        Selection {
            columns: either(&own.columns, &shared.columns),
            labels: either(&own.labels, &shared.labels),
            keep: own.keep.clone().or(shared.keep.clone()),
            conditions: [&shared.conditions[..], &own.conditions].concat(),
        }
    }

    /// The step of each axis, or none without a grid.
    pub(super) fn steps(&self, dimensions: usize) -> Result<Vec<Step>> {
        let count = self.grid.len();
        ensure!(
            count <= 1 || count == dimensions || dimensions == 0,
            "--grid has {count} steps for {dimensions} coordinates. Give one, or one each"
        );
        Ok(self.grid.iter().cycle().take(dimensions).cloned().collect())
    }

    /// The weight that a pattern of this `total` weight may miss, if that is given.
    pub(super) fn mismatches_of(&self, total: impl FnOnce() -> u128) -> Result<Option<u128>> {
        self.mismatches.as_ref().map(|given| given.of(total())).transpose().map_err(Error::invalid)
    }

    /// The part of the query that does not depend on the pattern's points.
    pub(super) fn query(&self, tolerances: &[f64]) -> Query {
        let query = match *tolerances {
            [tolerance] => Query::new(tolerance),
            _ => Query::per_axis(tolerances),
        };
        let query = query.epsilon(self.epsilon.unwrap_or(Query::DEFAULT_EPSILON)).mirror(self.mirror);
        let query =
            query.rigid(self.has("rigid")).cover(self.has("cover")).one_to_one(self.has("one-to-one"));
        let angle = self.tolerance.as_ref().and_then(Tolerance::angle);
        let query = self.scale.into_iter().fold(query, |query, (least, most)| query.scale(least, most));
        let query = self
            .max_shift
            .into_iter()
            .fold(query, |query, shift| query.max_shift(shift.or_unit_of(angle).value()));
        let query =
            self.max_angle.into_iter().fold(query, |query, degrees| query.max_angle(degrees.to_radians()));
        self.fit.into_iter().fold(query, Query::fit)
    }

    /// Whether the row is grown from small patches, and so is not proved best.
    pub(super) fn grows_patches(&self) -> bool {
        self.has("best") && self.fit.is_some_and(|model| model != Model::Same)
    }
}

fn spec(option: &str) -> Result<&'static OptionSpec> {
    let spec = OPTIONS.iter().find(|spec| spec.name == option);
    spec.ok_or_else(|| Error::invalid(format!("there is no option --{option}")))
}
