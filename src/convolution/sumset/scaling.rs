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
    let [a, b]: [&[K]; 2] = summands.sets;
    let largest: K = top(a).plus(top(b));
    let first: u32 = first_level(a.len().max(b.len()), largest, run);
    run.reserve(1 << first, 64)?;
    let ladder = |set: &[K]| -> Ladder<K> {
        Ladder::new(&set.iter().map(|&key: &K| (key, 1)).collect::<Vec<(K, i128)>>(), first)
    };
    let (mut left, mut right): (Ladder<K>, Ladder<K>) = (ladder(a), ladder(b));

    let mut driver: Driver = Driver::new(Blueprint::Cyclic(1 << first), run);
    let dense: Integers = driver
        .solve(Side::Sums, [&left.dense().into_iter().collect(), &right.dense().into_iter().collect()])?;
    let entry = |index: usize| -> (K, i128) { (K::from_u64(index as u64), dense.count(index)) };
    let (mut sums, mut counts): (Vec<K>, Vec<i128>) =
        (0..dense.len()).map(entry).filter(|(_, count): &(K, i128)| *count > 0).unzip();
    let (mut choice, mut base): (String, Base<K>) = (driver.describe(), Base::default());

    for level in first..largest.bits() {
        if sums.len() > summands.limit {
            break;
        }
        run.progress("scaling sumset", (level - first).into(), (largest.bits() - first).into())?;
        let (x, y): (Halves<K>, Halves<K>) = (left.climb(), right.climb());
        let mut circuit: Level = Level::new([&x.residues, &y.residues, &sums], level, &mut base, run)?;
        // The even part is the counts of the level below.
        let odd: Integers = circuit.convolve(Parity::Odd, &x.entries, &y.entries)?;
        let entries: Vec<[i128; 2]> =
            (0..sums.len()).map(|sum: usize| from_parts(counts[sum], odd.count(sum))).collect();
        (sums, counts) = lifted(&sums, &entries, level, |count: i128| count > 0);
        choice = circuit.driver.describe();
    }
    run.report("scaling sumset", || {
        format!("{} sums after moduli 2^{first} to 2^{}; last a {choice}", sums.len(), largest.bits())
    });
    let counts: Vec<u64> = counts.into_iter().map(|count: i128| count as u64).collect();
    Ok((sums.len() <= summands.limit).then_some(Sumset { sums, counts }))
}
