//! What the engines have in common: one trait, and one place to put their matches.

use std::ops::ControlFlow;

use super::problem::Candidate;
use crate::index::Key;
use crate::runtime::Attempt;

/// A method of finding the matches of one [`Problem`](super::problem::Problem).
pub(super) trait SearchEngine<K> {
    /// Delivers the matches that are still open, in ascending order. An engine that gives up leaves
    /// `matches` ready for the next one to go on with.
    fn search(&self, matches: &mut Matches<K>) -> Attempt<()>;
}

/// The caller's end of a search.
pub(super) struct Matches<'a, K> {
    /// All the matches below this sum have been delivered.
    pub(super) open_from: K,
    /// Takes each match, as its sum and missing weight, until it breaks.
    pub(super) visit: &'a mut dyn FnMut(K, u128) -> ControlFlow<()>,
}

impl<K: Key> Matches<'_, K> {
    /// Passes on those of the ascending matches that are still open, and says whether more are wanted.
    pub(super) fn deliver(&mut self, found: impl IntoIterator<Item = Candidate<K>>) -> ControlFlow<()> {
        let mut open = found.into_iter().filter(|(sum, _)| *sum >= self.open_from);
        open.try_for_each(|(sum, missing)| (self.visit)(sum, missing))
    }

    /// [`deliver`](Self::deliver) for the last matches of a search.
    pub(super) fn finish(&mut self, found: impl IntoIterator<Item = Candidate<K>>) -> Attempt<()> {
        let _ = self.deliver(found);
        Ok(())
    }
}
