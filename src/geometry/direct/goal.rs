//! What a search for candidate regions is for, which says what becomes of the fits that it meets.

use crate::geometry::meter::Meter;
use crate::geometry::motion::Pose;
use crate::geometry::problem::Problem;
use crate::geometry::results::{Findings, Row};
use crate::runtime::Attempt;

/// Gets the fits of one step of the search. Returns the most weight that a fit may miss from now on, or `None` to end
/// the search.
pub(crate) type Collect<'a> = &'a mut dyn FnMut(Vec<Row>, &mut Meter) -> Attempt<Option<u128>>;

/// Turns poses into fits, on any thread.
pub(crate) struct Fitter<'a, 'b> {
    /// With the mismatches that a fit may have.
    pub(crate) problem: Problem,
    /// Is told of each fit at once.
    pub(crate) findings: Option<&'a Findings<'b>>,
}

impl Fitter<'_, '_> {
    pub(crate) fn fit(&self, pose: &Pose, meter: &mut Meter) -> Attempt<Option<Row>> {
        let fit = Row::refine(&self.problem, pose, meter)?;
        self.findings.zip(fit.as_ref()).map_or(Ok(()), |(findings, fit)| findings.add(fit)).map(|()| fit)
    }
}

pub(crate) struct Goal<'a, 'b> {
    /// What progress is reported as.
    pub(crate) task: &'static str,
    pub(crate) fitter: Fitter<'a, 'b>,
    pub(crate) collect: Collect<'a>,
    /// Whether the bounds by correlation are known to be quicker than the search for anchors.
    pub(crate) prefers_bounds: bool,
    /// Whether `collect` has ended the search.
    pub(crate) is_ended: bool,
}

impl<'a, 'b> Goal<'a, 'b> {
    pub(crate) fn new(
        task: &'static str,
        problem: &Problem,
        findings: Option<&'a Findings<'b>>,
        collect: Collect<'a>,
    ) -> Self {
        Self {
            task,
            fitter: Fitter { problem: problem.clone(), findings },
            collect,
            prefers_bounds: false,
            is_ended: false,
        }
    }

    /// Hands over some fits, and returns what `collect` does.
    pub(crate) fn offer(&mut self, fits: Vec<Row>, meter: &mut Meter) -> Attempt<Option<u128>> {
        let most = (self.collect)(fits, meter)?;
        (self.fitter.problem.mismatches, self.is_ended) = (most.unwrap_or(0), most.is_none());
        Ok(most)
    }
}
