//! The best row so far.

use super::findings::Findings;
use super::row::Row;
use crate::geometry::problem::Problem;
use crate::runtime::Attempt;

pub(crate) struct BestRow<'a, 'b> {
    pub(crate) problem: &'a Problem,
    pub(crate) findings: &'a Findings<'b>,
    pub(crate) row: Option<Row>,
}

impl BestRow<'_, '_> {
    /// The most weight that a better placement can miss, unless there can be none.
    pub(crate) fn to_beat(&self) -> Option<u128> {
        let most = self.row.as_ref().map_or(Some(self.problem.mismatches), |row| row.missing.checked_sub(1));
        most.filter(|&most| most >= self.findings.least_missing())
    }

    pub(crate) fn offer(&mut self, row: &Row) -> Attempt<()> {
        if self.row.as_ref().is_none_or(|best| row.rank(self.problem) < best.rank(self.problem)) {
            self.findings.add(row)?;
            self.row = Some(row.clone());
        }
        Ok(())
    }
}
