//! Choosing a table's columns: as the user says, by well-known names, or by what they hold.

use std::path::Path;

use super::column::Column;
use super::error::ReadError;
use super::names::{axis, meaning, simplify};
use super::table::Table;

/// The coordinate columns of a table, in the order of the axes.
pub struct Choice {
    pub columns: Vec<usize>,
    /// Whether the user chose them.
    is_given: bool,
}

impl Table {
    fn select(&self, test: impl Fn(&Column) -> bool) -> Vec<usize> {
        (0..self.columns.len()).filter(|column| test(&self.columns[*column])).collect()
    }

    /// The column with this name, written exactly so or else in any case and with any unit.
    pub fn named(&self, name: &str) -> Result<Option<usize>, ReadError> {
        let simple = simplify(name);
        let mut found = self.select(|column| column.name == name && !name.is_empty());
        if found.is_empty() && !simple.is_empty() {
            found = self.select(|column| simplify(&column.name) == simple);
        }
        match found[..] {
            [_, _, ..] => {
                Err(self
                    .error(format_args!("{name:?} fits the columns {}. Choose by number", self.list(&found))))
            }
            _ => Ok(found.pop()),
        }
    }

    /// The column with this name or 1-based number.
    pub fn column(&self, key: &str) -> Result<usize, ReadError> {
        let found = match key.trim().parse::<usize>() {
            Ok(number) if (1..=self.columns.len()).contains(&number) => Some(number - 1),
            _ => self.named(key.trim())?,
        };
        found.ok_or_else(|| match self.list(&self.select(|_| true)).as_str() {
            "" => self.error(format_args!("there is no column {key:?}: the file is empty")),
            all => {
                self.error(format_args!("there is no column {key:?}. Choose by name or number from {all}"))
            }
        })
    }

    fn given(&self, keys: &[String]) -> Result<Vec<usize>, ReadError> {
        let columns: Vec<_> = keys.iter().map(|key| self.column(key)).collect::<Result<_, _>>()?;
        match (0..columns.len()).find(|at| columns[..*at].contains(&columns[*at])) {
            Some(at) => {
                Err(self.error(format_args!("column {} is chosen twice", self.describe(columns[at]))))
            }
            None => Ok(columns),
        }
    }

    /// The columns that hold data: not the blank ones, nor the unnamed row numbers of pandas, R and ImageJ.
    fn filled(&self) -> Vec<usize> {
        let mut filled = self.select(|column| !column.is_blank);
        let is_named = |column: &usize| !self.columns[*column].name.is_empty();
        if matches!(&filled[..], [0, rest @ ..] if !is_named(&0) && !rest.is_empty() && rest.iter().all(is_named))
        {
            filled.remove(0);
        }
        filled
    }

    fn numeric(&self) -> Vec<usize> {
        self.filled().into_iter().filter(|column| self.columns[*column].is_numeric).collect()
    }

    /// The coordinates: the columns `keys`, else the best-known names of axes, else all numeric columns.
    /// The columns in `reserved`, such as the weights, are never guessed to be coordinates.
    pub fn coordinates(&self, keys: &[String], reserved: &[usize]) -> Result<Choice, ReadError> {
        if self.is_void() || !keys.is_empty() {
            return Ok(Choice {
                columns: if self.is_void() { Vec::new() } else { self.given(keys)? },
                is_given: true,
            });
        }
        let mut axes: Vec<_> = (0..self.columns.len())
            .filter(|column| !reserved.contains(column))
            .filter_map(|column| {
                axis(&self.columns[column].name).map(|(rank, letter)| (rank, letter, column))
            })
            .collect();
        axes.sort_unstable();
        let spellings = || axes.chunk_by(|a, b| a.0 == b.0);
        let lone_x = || spellings().next().filter(|first| axes.len() == 1 && first[0].1 == 'x');
        if let Some(best) = spellings().find(|same| same.len() > 1).or_else(lone_x) {
            let columns: Vec<_> = best.iter().map(|(.., column)| *column).collect();
            if best.windows(2).any(|pair| pair[0].1 == pair[1].1) {
                return Err(self.error(format_args!(
                    "the columns {} name an axis twice. Choose with --columns",
                    self.list(&columns)
                )));
            }
            return Ok(Choice { columns, is_given: false });
        }
        let mut columns = self.numeric();
        columns.retain(|column| !reserved.contains(column));
        if Path::new(&self.name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xyz")) {
            // Colours, normals or intensities follow the coordinates of a point cloud.
            columns.truncate(3);
        }
        if columns.is_empty() {
            return Err(self.error("no column is left for coordinates. Choose with --columns"));
        }
        Ok(Choice { columns, is_given: false })
    }

    /// A column for each role, such as `index` and `value`: the columns `keys`, else those named after
    /// the roles, else the rest in order if there are just enough. The first role is a number.
    pub fn roles<const N: usize>(&self, keys: &[String], roles: [&str; N]) -> Result<[usize; N], ReadError> {
        let mismatch = |found: &[usize]| {
            self.error(format_args!(
                "the columns must be {}, but they are {}. Choose with --columns",
                roles.join(","),
                self.list(found)
            ))
        };
        if self.is_void() {
            return Ok(std::array::from_fn(|role| role));
        }
        if !keys.is_empty() {
            let given = self.given(keys)?;
            return given[..].try_into().map_err(|_| mismatch(&given));
        }
        let named: Vec<_> = roles.iter().map(|role| self.named(role)).collect::<Result<_, _>>()?;
        let open = named.iter().filter(|column| column.is_none()).count();
        let unnamed = |mut columns: Vec<usize>| {
            columns.retain(|column| !named.contains(&Some(*column)));
            (open == 0 || columns.len() == open).then_some(columns)
        };
        let mut rest = unnamed(self.filled())
            .or_else(|| unnamed(self.numeric()))
            .ok_or_else(|| mismatch(&self.filled()))?;
        rest.sort_by_key(|column| !self.columns[*column].is_numeric);
        Ok(std::array::from_fn(|role| named[role].unwrap_or_else(|| rest.remove(0))))
    }
}

/// Makes the coordinates of two tables correspond, x with x. Columns that the user chose keep their order.
pub fn correspond(tables: [&Table; 2], choices: [&mut Choice; 2]) -> Result<(), ReadError> {
    if tables[1].is_void() {
        return Ok(());
    }
    let meanings: [Vec<_>; 2] = [0, 1].map(|side| {
        choices[side].columns.iter().map(|column| meaning(&tables[side].columns[*column].name)).collect()
    });
    let [first, second] = [0, 1].map(|side| {
        format!(
            "{} has {} (columns {})",
            tables[side].name,
            choices[side].columns.len(),
            tables[side].list(&choices[side].columns)
        )
    });
    let refusal = |problem| {
        ReadError(format!(
            "the coordinates {problem}: {first}, and {second}. \
                 Choose with --columns, or with --pattern-columns and --scene-columns"
        ))
    };
    if meanings[0].len() != meanings[1].len() {
        return Err(refusal("differ in number"));
    }
    let Some(free) = [1, 0].into_iter().find(|side| !choices[*side].is_given) else { return Ok(()) };
    let (own, other) = (&meanings[free], &meanings[1 - free]);
    let place = |name: &String| own.iter().position(|candidate| candidate == name && !name.is_empty());
    let places: Vec<_> = other.iter().filter_map(place).collect();
    if (0..own.len()).all(|at| places.contains(&at)) {
        choices[free].columns = places.iter().map(|at| choices[free].columns[*at]).collect();
        return Ok(());
    }
    let is_axis = |name: &String| axis(name).is_some();
    let clash = |(a, b)| a != b && (place(b).is_some() || is_axis(a) && is_axis(b));
    if !choices[1 - free].is_given && own.iter().zip(other).any(clash) {
        Err(refusal("differ in meaning"))
    } else {
        Ok(())
    }
}
