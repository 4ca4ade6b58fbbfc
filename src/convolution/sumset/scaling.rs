//! The sumset that cannot give up: know it modulo M, lift it to 2M, and filter by a sparse convolution.

use super::{Summands, Sumset};
use crate::convolution::blueprint::{Blueprint, Side};
use crate::convolution::driver::Driver;
use crate::convolution::integers::Integers;
use crate::convolution::key::Key;
use crate::convolution::lifting::{Halves, Ladder, Level, Parity, first_level, from_parts, lifted};
use crate::convolution::run::Run;
use crate::convolution::sorted::top;
use crate::convolution::wrapped::Base;
use crate::error::Result;

/// The sumset, or `None` if it is over the limit, in O(t log² t) operations per bit of the sums.
pub(super) fn find<K: Key>(summands: &Summands<K>, run: &Run) -> Result<Option<Sumset<K>>> {
    let [a, b] = summands.sets;
    let largest = top(a).plus(top(b));
    let first = first_level(a.len().max(b.len()), largest, run);
    run.reserve(1 << first, 64)?;
    let ladder = |set: &[K]| Ladder::new(&set.iter().map(|&key| (key, 1)).collect::<Vec<(K, i128)>>(), first);
    let (mut left, mut right) = (ladder(a), ladder(b));

    let mut driver = Driver::new(Blueprint::Cyclic(1 << first), run);
    let dense = driver
        .solve(Side::Sums, [&left.dense().into_iter().collect(), &right.dense().into_iter().collect()])?;
    let entry = |index| (K::from_u64(index as u64), dense.count(index));
    let (mut sums, mut counts): (Vec<_>, Vec<_>) =
        (0..dense.len()).map(entry).filter(|(_, count)| *count > 0).unzip();
    let (mut choice, mut base) = (driver.describe(), Base::default());

    for level in first..largest.bits() {
        if sums.len() > summands.limit {
            break;
        }
        run.progress("scaling sumset", (level - first).into(), (largest.bits() - first).into())?;
        let (x, y) = (left.climb(), right.climb());
        let mut circuit = Level::new([&x.residues, &y.residues, &sums], level, &mut base, run)?;
        // The even part is the counts of the level below.
        let odd = circuit.convolve(Parity::Odd, &x.entries, &y.entries)?;
        let entries: Vec<_> = (0..sums.len()).map(|sum| from_parts(counts[sum], odd.count(sum))).collect();
        (sums, counts) = lifted(&sums, &entries, level, |count| count > 0);
        choice = circuit.driver.describe();
    }
    run.report("scaling sumset", || {
        format!("{} sums after moduli 2^{first} to 2^{}; last a {choice}", sums.len(), largest.bits())
    });
    let counts: Vec<_> = counts.into_iter().map(|count| count as u64).collect();
    Ok((sums.len() <= summands.limit).then_some(Sumset { sums, counts }))
}
