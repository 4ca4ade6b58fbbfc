//! Choosing a table's columns by name, by number or by role.

use super::column::Column;
use super::names::{PANDAS_INDEX, simplify};
use super::opening::Table;
use crate::runtime::Error;

#[doc(hidden)]
impl Table {
    pub(super) fn select(&self, test: impl Fn(&Column) -> bool) -> Vec<usize> {
        (0..self.columns.len()).filter(|column| test(&self.columns[*column])).collect()
    }

    /// The column with this name, written exactly so or else in any case and with any unit. Failing
    /// that, the column that has it as a further name.
    pub fn named(&self, name: &str) -> Result<Option<usize>, Error> {
        let simple = simplify(name);
        let mut found = self.select(|column| column.name == name && !name.is_empty());
        if found.is_empty() && !simple.is_empty() {
            found = self.select(|column| simplify(&column.name) == simple);
        }
        if found.is_empty() && !simple.is_empty() {
            found = self.select(|column| column.aliases.iter().any(|alias| simplify(alias) == simple));
        }
        match found[..] {
            [_, _, ..] => {
                Err(self
                    .error(format_args!("{name:?} fits the columns {}. Choose by number", self.list(&found))))
            }
            _ => Ok(found.pop()),
        }
    }

    /// The column with this name or number. A data frame may have numbers for names, so in memory a name comes first.
    pub fn column(&self, key: &str) -> Result<usize, Error> {
        let is_named =
            |column: &Column| column.name == key || column.aliases.iter().any(|alias| alias == key);
        let by_name = self.columns.iter().position(is_named).filter(|_| self.is_in_memory());
        let by_number =
            key.trim().parse::<usize>().ok().and_then(|number| number.checked_sub(self.first_number()));
        let found = match by_name.or(by_number.filter(|column| *column < self.columns.len())) {
            None => self.named(key.trim())?,
            found => found,
        };
        if let Some(column) = found
            && let Some(kind) = &self.columns[column].unread
        {
            let column = self.describe(column);
            return Err(self.error(format_args!(
                "column {column} holds {kind}, which is not read. Save it as float64 or int64"
            )));
        }
        found.ok_or_else(|| match self.list(&self.select(|_| true)).as_str() {
            "" => self.error(format_args!("there is no column {key:?}: the file is empty")),
            all => {
                self.error(format_args!("there is no column {key:?}. Choose by name or number from {all}"))
            }
        })
    }

    pub(crate) fn given(&self, keys: &[String]) -> Result<Vec<usize>, Error> {
        let mut columns = Vec::new();
        for key in keys {
            // The name of a vector stands for its elements.
            match self.select(|column| !key.is_empty() && column.vector == *key) {
                elements if elements.is_empty() => columns.push(self.column(key)?),
                elements => columns.extend(elements),
            }
        }
        match (0..columns.len()).find(|at| columns[..*at].contains(&columns[*at])) {
            Some(at) => {
                Err(self.error(format_args!("column {} is chosen twice", self.describe(columns[at]))))
            }
            None => Ok(columns),
        }
    }

    /// The columns that hold data: not the blank ones, nor the unnamed row numbers of pandas, R and ImageJ.
    fn filled(&self) -> Vec<usize> {
        let mut filled = self.select(|column| !column.is_blank && !column.name.starts_with(PANDAS_INDEX));
        let is_named = |column: &usize| !self.columns[*column].name.is_empty();
        if let [first, rest @ ..] = &filled[..]
            && !is_named(first)
            && !rest.is_empty()
            && rest.iter().all(is_named)
            && !self.is_in_memory()
        {
            filled.remove(0);
        }
        filled
    }

    pub(super) fn numeric(&self) -> Vec<usize> {
        self.filled().into_iter().filter(|column| self.columns[*column].is_numeric).collect()
    }

    /// A column for each role, such as `index` and `value`: the columns `keys`, else those named after
    /// the roles, else the rest in order if there are just enough. The first role is a number.
    pub fn roles<const N: usize>(&self, keys: &[String], roles: [&str; N]) -> Result<[usize; N], Error> {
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
