//! Choosing the columns that hold a point's coordinates.

use super::angle::SkyAxis;
use super::column::{Counting, MAX_VECTOR};
use super::names::{axis, could_be_sky, is_attribute, numbered_axis, sky_axis, spectrum_axis};
use super::opening::Table;
use crate::runtime::Error;

/// The coordinate columns of a table, in the order of the axes.
#[derive(Clone, Default)]
pub struct Choice {
    pub columns: Vec<usize>,
    /// Whether the user chose them.
    pub is_given: bool,
    /// Whether their order may no longer change.
    pub is_settled: bool,
    /// Whether they were guessed, and other columns could have been.
    pub has_rivals: bool,
    /// Why the guess may be wrong.
    pub doubts: Vec<String>,
}

/// A column that counts fewer rows than this may well be an axis of a small pattern.
const LONG_COUNT: usize = 5;

/// The number of an axis, and a column whose name stands for it.
type Named = (usize, usize);

impl Choice {
    fn guessed(columns: Vec<usize>) -> Self {
        Self { columns, ..Self::default() }
    }

    fn doubting(mut self, doubt: Option<String>) -> Self {
        self.doubts.extend(doubt.map(|doubt| doubt + ". To settle it, choose with --columns"));
        self
    }
}

#[doc(hidden)]
impl Table {
    /// The coordinates: the columns `keys`, else those with the best-known names, else all numeric columns.
    /// The columns in `reserved`, such as the weights, are never guessed to be coordinates.
    pub fn coordinates(
        &self,
        keys: &[String],
        reserved: &[usize],
        prefers_sky: bool,
    ) -> Result<Choice, Error> {
        let choice = if self.is_void() || !keys.is_empty() {
            let columns = if self.is_void() { Vec::new() } else { self.given(keys)? };
            Choice { columns, is_given: true, is_settled: true, ..Choice::default() }
        } else {
            let mut numeric = self.numeric();
            numeric.retain(|column| !reserved.contains(column));
            let choice = match self.by_name(reserved, prefers_sky)? {
                Some(columns) => {
                    let has_rivals = numeric.iter().any(|column| !columns.contains(column));
                    Choice { has_rivals, ..Choice::guessed(columns) }
                }
                None => Choice { has_rivals: numeric.len() > 1, ..self.by_content(numeric, reserved) },
            };
            let choice = choice.doubting(self.doubt_of_arrays());
            choice.doubting(self.rows.as_text().and_then(|text| text.layout.doubt_of_names.clone()))
        };
        match choice.columns.len() {
            0 if !self.is_void() => {
                Err(self.error("no column is left for coordinates. Choose with --columns"))
            }
            count if count > MAX_VECTOR => Err(self.error(format_args!(
                "{count} coordinates are over the limit on dimensions, {MAX_VECTOR}. \
                 Choose fewer with --columns, or transpose the table to a row per point"
            ))),
            _ => Ok(choice),
        }
    }

    /// Some files hold all their points in one row, with an array for each axis.
    fn doubt_of_arrays(&self) -> Option<String> {
        let is_axis =
            |name: &str| axis(name).is_some() || sky_axis(name).is_some() || spectrum_axis(name).is_some();
        let arrays = self.select(|column| {
            column.unread.is_some()
                && (is_axis(&column.name) || numbered_axis(&format!("{}0", column.name)).is_some())
                || !column.vector.is_empty() && is_axis(&column.vector)
        });
        (!arrays.is_empty()).then(|| {
            format!(
                "the columns {} are named as coordinates, but hold arrays. Only a row per point is read",
                self.list(&arrays)
            )
        })
    }

    /// The name that guesses go by. There is none if the header may be a line of prose.
    pub(crate) fn trusted_name(&self, column: usize) -> &str {
        let is_prose = self.rows.as_text().is_some_and(|text| text.layout.names_may_be_prose);
        if is_prose { "" } else { &self.columns[column].name }
    }

    /// The free columns whose names `parse` knows, grouped by the rank of their spelling, best first. Within
    /// a group they are sorted by axis.
    fn spellings<A: Ord + Copy>(
        &self,
        reserved: &[usize],
        parse: impl Fn(&str) -> Option<(usize, A)>,
    ) -> Vec<Vec<(A, usize)>> {
        let mut known: Vec<_> = (0..self.columns.len())
            .filter(|column| !reserved.contains(column) && self.columns[*column].unread.is_none())
            .filter(|column| !self.trusted_name(*column).is_empty())
            .filter_map(|column| parse(self.trusted_name(column)).map(|(rank, axis)| (rank, axis, column)))
            .collect();
        known.sort_unstable();
        let group =
            |same: &[(usize, A, usize)]| same.iter().map(|(_, axis, column)| (*axis, *column)).collect();
        known.chunk_by(|a, b| a.0 == b.0).map(group).collect()
    }

    /// The columns of the first family of well-known names that the table has.
    fn by_name(&self, reserved: &[usize], prefers_sky: bool) -> Result<Option<Vec<usize>>, Error> {
        let family = |parse: &dyn Fn(&str) -> Option<(usize, usize)>, test: &dyn Fn(&[Named]) -> bool| {
            self.spellings(reserved, parse).into_iter().find(|same| test(same))
        };
        let letter = |name: &str| axis(name).map(|(rank, letter)| (rank, letter as usize - 'x' as usize));
        let has_several = |same: &[Named]| same.len() > 1;
        let has_first = |same: &[Named]| same[0].0 == 0;
        let sky = || {
            let parse = |name: &str| sky_axis(name).map(|(rank, is_ra)| (rank, usize::from(!is_ra)));
            family(&parse, &|same| has_first(same) && same[same.len() - 1].0 == 1)
        };
        // Without an x, the columns `y` and `z` are more likely the photometric bands of a catalogue.
        let best = (prefers_sky.then(sky).flatten())
            .or_else(|| family(&letter, &|same| has_several(same) && has_first(same)))
            .or_else(|| family(&numbered_axis, &has_several))
            .or_else(sky)
            .or_else(|| family(&|name| spectrum_axis(name).map(|axis| (0, axis)), &has_first))
            .or_else(|| family(&letter, &has_several));
        best.map(|best| self.one_per_axis(best)).transpose()
    }

    /// Of columns such as `X`, `x` and `y`, keeps those that are written in one case.
    fn one_per_axis(&self, mut named: Vec<Named>) -> Result<Vec<usize>, Error> {
        let columns = |named: &[Named]| named.iter().map(|(_, column)| *column).collect::<Vec<_>>();
        let is_upper = |column: usize| self.columns[column].name.starts_with(char::is_uppercase);
        let refusal = self.error(format_args!(
            "the columns {} name an axis twice. Choose with --columns",
            self.list(&columns(&named))
        ));
        let groups: Vec<_> = named.chunk_by(|a, b| a.0 == b.0).map(<[_]>::to_vec).collect();
        let case = groups.iter().find(|same| same.len() == 1).map(|once| is_upper(once[0].1));
        named.clear();
        for mut same in groups {
            if same.len() > 1 {
                same.retain(|(_, column)| Some(is_upper(*column)) == case);
            }
            let [only] = same[..] else { return Err(refusal) };
            named.push(only);
        }
        Ok(columns(&named))
    }

    /// The coordinates of a table with no family of well-known names, whose free numeric columns are `numeric`.
    fn by_content(&self, mut numeric: Vec<usize>, reserved: &[usize]) -> Choice {
        if let [only] = &self.spellings(reserved, axis)[..]
            && let [('x', x)] = only[..]
        {
            return self.around_lone_x(x, numeric);
        }
        let name = self.name.to_lowercase();
        if name.ends_with(".xyz") || name.ends_with(".xyz.gz") {
            // Colours, normals or intensities follow the coordinates of a point cloud.
            numeric.truncate(3);
        }
        let numbers_rows = |column| {
            column == 0
                && matches!(self.columns[0].counting, Counting::ByOne(LONG_COUNT..))
                && numeric.len() > 2
        };
        let mut odd = numeric.clone();
        odd.retain(|column| is_attribute(self.trusted_name(*column)) || numbers_rows(*column));
        let doubt = (!odd.is_empty() && numeric.len() > 1)
            .then(|| format!("every numeric column was taken for a coordinate, even {}", self.list(&odd)));
        let mut texts = self.select(|column| column.has_numbers_as_text && !is_attribute(&column.name));
        texts.retain(|column| !reserved.contains(column));
        let of_texts = (!texts.is_empty()).then(|| {
            format!(
                "the numbers in {} are stored as text, and were not taken for coordinates",
                self.list(&texts)
            )
        });
        Choice::guessed(numeric).doubting(doubt).doubting(of_texts)
    }

    /// A lone x is the only coordinate, unless it is the `X` that R calls a first column of row numbers.
    fn around_lone_x(&self, x: usize, mut numeric: Vec<usize>) -> Choice {
        let is_first = numeric.first() == Some(&x);
        numeric.retain(|column| *column != x);
        let mut rivals = numeric.clone();
        rivals.retain(|column| !is_attribute(self.trusted_name(*column)));
        let numbers_rows = match self.columns[x].counting {
            Counting::No => false,
            Counting::WithGaps => rivals.len() > 1,
            Counting::ByOne(_) => !rivals.is_empty(),
        };
        let own = self.describe(x);
        if is_first && numbers_rows && self.columns[x].name == "X" {
            let doubt = format!(
                "column {own} was taken for row numbers, and {} for coordinates",
                self.list(&numeric)
            );
            return Choice::guessed(numeric).doubting(Some(doubt));
        }
        let doubt = (!rivals.is_empty()).then(|| {
            format!("column {own} was taken for the only coordinate, without {}", self.list(&rivals))
        });
        Choice::guessed(vec![x]).doubting(doubt)
    }

    /// The two of `columns` that are named as RA and Dec, in that order.
    pub fn sky_among(&self, columns: &[usize]) -> Option<[usize; 2]> {
        let mut pairs = columns.iter().flat_map(|ra| columns.iter().map(|dec| [*ra, *dec]));
        pairs.find(|[ra, dec]| could_be_sky(self.trusted_name(*ra), self.trusted_name(*dec)))
    }

    /// Whether one of `columns` is named as x, y or z.
    pub fn names_flat_axis(&self, columns: &[usize]) -> bool {
        columns.iter().any(|column| axis(self.trusted_name(*column)).is_some())
    }

    /// The readers of these two columns as RA and Dec.
    pub fn sky_axes(&self, [ra, dec]: [usize; 2]) -> [SkyAxis; 2] {
        [SkyAxis::new(ra, &self.columns[ra], true), SkyAxis::new(dec, &self.columns[dec], false)]
    }
}
