//! #AllNumbers3SUM.

use crate::{Options, Result, convolution::sumset};
use std::collections::{BTreeMap, BTreeSet};

/// For each of the three sets, its distinct elements in ascending order, each with its number of
/// triples a + b + c = 0.
pub fn count(a: &[i128], b: &[i128], c: &[i128], options: &Options) -> Result<[Vec<(i128, u64)>; 3]> {
    let one = |own: &[i128], x: &[i128], y: &[i128]| -> Result<Vec<(i128, u64)>> {
        let sums: BTreeMap<i128, u64> = sumset(x, y, options)?.into_iter().collect();
        Ok(own
            .iter()
            .collect::<BTreeSet<_>>()
            .into_iter()
            .map(|z| (*z, sums.get(&-z).copied().unwrap_or(0)))
            .collect())
    };
    Ok([one(a, b, c)?, one(b, a, c)?, one(c, a, b)?])
}
