//! Finding A + B in time near its size: by all pairs, by certified folds, or by scaling.
//!
//! The paper takes this step from Bringmann, Fischer and Nakos's deterministic sparse convolution.

mod certificate;
mod certified;
pub(crate) mod cost;
mod estimate;
mod masked;
mod moments;
mod pairs;
mod round;
mod runs;
mod scaling;
mod screen;
mod summands;

pub(crate) use cost::Terms;
pub(crate) use pairs::values_fit;
pub(crate) use summands::{Summands, Sumset};

use crate::context::Context;
use crate::index::{Key, Support};
use crate::options::Engine;
use crate::runtime::{Error, GiveUp, Result, split_stop};

impl<K: Key> Summands<'_, K> {
    /// The sumset, or `None` if it has more than `limit` sums.
    pub(crate) fn find(&self, engine: Engine, context: &Context) -> Result<Option<Sumset<K>>> {
        let mut found = Sumset::default();
        let keep = |(sum, count)| {
            found.sums.push(sum);
            found.counts.push(count);
        };
        match split_stop(self.by_pairs(engine, Terms::Counts, context, |_, _| 1, keep))? {
            Ok(()) => Ok(Some(found)),
            Err(GiveUp::TooMany) => Ok(None),
            Err(_) => {
                drop(found);
                context.or_leaner(engine, self.by_algebra(engine, context), || {
                    self.find(Engine::Direct, context)
                })
            }
        }
    }

    /// [`find`](Self::find) without the all-pairs method.
    pub(crate) fn by_algebra(&self, engine: Engine, context: &Context) -> Result<Option<Sumset<K>>> {
        if engine == Engine::Scaling {
            return self.by_scaling(context);
        }
        match split_stop(self.by_folds(context))? {
            Ok(sumset) => Ok(Some(sumset)),
            Err(GiveUp::TooMany) => Ok(None),
            Err(_) => self.by_scaling(context),
        }
    }

    /// The sums, if a caller's `superset` holds the `index` of each. The check is no part of the algorithm that
    /// was asked for, so it takes the automatic choice of method.
    pub(crate) fn find_within(
        &self,
        superset: &Support,
        index: impl Fn(K) -> i128,
        context: &Context,
    ) -> Result<Vec<K>> {
        let too_small = || Error::invalid("the superset is smaller than the set that it must hold");
        let sums = self.find(context.strategy.automatic, context)?.ok_or_else(too_small)?.sums;
        match sums.iter().map(|&sum| index(sum)).find(|index| superset.indices.binary_search(index).is_err())
        {
            Some(absent) => Err(Error::invalid(format!("the superset lacks {absent}"))),
            None => Ok(sums),
        }
    }
}
