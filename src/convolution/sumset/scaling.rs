//! The sumset that cannot give up: know it modulo M, lift it to 2M, and filter by a sparse convolution.

use std::convert::identity;

use super::summands::{Summands, Sumset};
use crate::context::Context;
use crate::convolution::circuits::{Cyclic, TreeCache};
use crate::convolution::doubling::{Level, Parity, Reduced, dense_driver, first_level, from_parts, lifted};
use crate::index::{Key, top};
use crate::runtime::Result;

impl<K: Key> Summands<'_, K> {
    /// The sumset, or `None` if it is over the limit, in O(t log² t) operations per bit of the sums.
    pub(super) fn by_scaling(&self, context: &Context) -> Result<Option<Sumset<K>>> {
        let [a, b] = self.sets;
        let largest = top(a).plus(top(b));
        let (first, last) = (first_level(a.len().max(b.len()), largest, context), largest.bits());
        let _vectors = context.hold((1 << first) + 2 * (a.len() + b.len()), 32 + size_of::<K>())?;
        let [mut left, mut right] = self.sets.map(|set| Reduced::new(set.iter().map(|&key| (key, 1)), first));

        let mut driver = dense_driver(first, context);
        let dense =
            driver.evaluate_output(Cyclic::WRAPPED, &[&left.dense(identity), &right.dense(identity)])?;
        let entries = (0..dense.len()).map(|index| (K::from_u64(index as u64), dense.count(index)));
        let (mut sums, mut counts): (Vec<_>, Vec<_>) = entries.filter(|(_, count)| *count > 0).unzip();
        let (mut method, mut cache) = (format!("dense circuit {driver}"), TreeCache::default());

        for level in first..last {
            if sums.len() > self.limit {
                break;
            }
            context.progress("scaling sumset", (level - first).into(), (last - first).into())?;
            let ((a, x), (b, y)) = (left.double(), right.double());
            let mut circuit = Level::new([&a, &b, &sums], level, &mut cache, context)?;
            // The even part is the counts of the level below.
            let odd = circuit.convolve(Parity::Odd, &x, &y)?;
            let z: Vec<_> = (0..sums.len()).map(|sum| from_parts(counts[sum], odd.count(sum))).collect();
            (sums, counts) = lifted(&sums, &z, level).filter(|(_, count)| *count > 0).unzip();
            method = circuit.to_string();
        }
        context.report("scaling sumset", || {
            format!("{} sums after moduli 2^{first} to 2^{last}; last a {method}", sums.len())
        });
        let counts = counts.into_iter().map(|count| count as u64).collect();
        Ok((sums.len() <= self.limit).then_some(Sumset { sums, counts }))
    }
}
