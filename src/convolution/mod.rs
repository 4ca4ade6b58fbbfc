//! Sparse convolution, by visiting all pairs.

pub(crate) mod family;
pub(crate) mod options;
pub(crate) mod run;

use crate::{BigInt, Options, Result};
use std::collections::BTreeMap;

/// The non-zero entries of x * y, by index. Repeated indices add up.
pub fn convolve<V: Clone + Into<BigInt>>(
    x: &[(i128, V)],
    y: &[(i128, V)],
    options: &Options,
) -> Result<Vec<(i128, BigInt)>> {
    convolve_cyclic(x, y, 0, options)
}

/// The same with indices taken into 0..modulus.
pub fn convolve_cyclic<V: Clone + Into<BigInt>>(
    x: &[(i128, V)],
    y: &[(i128, V)],
    modulus: u64,
    _options: &Options,
) -> Result<Vec<(i128, BigInt)>> {
    let mut sums: BTreeMap<i128, BigInt> = BTreeMap::new();
    for (a, u) in x {
        for (b, v) in y {
            *sums.entry(wrap(a + b, modulus)).or_default() += u.clone().into() * v.clone().into();
        }
    }
    Ok(sums.into_iter().filter(|(_, v)| *v != BigInt::ZERO).collect())
}

fn wrap(index: i128, modulus: u64) -> i128 {
    if modulus == 0 { index } else { index.rem_euclid(modulus.into()) }
}

/// The entry of x * y at each wanted index, in the order given (repeats allowed).
pub fn convolve_at<V: Clone + Into<BigInt>>(
    x: &[(i128, V)],
    y: &[(i128, V)],
    wanted: &[i128],
    options: &Options,
) -> Result<Vec<BigInt>> {
    convolve_cyclic_at(x, y, wanted, 0, options)
}

/// The same with all indices taken mod `modulus`.
pub fn convolve_cyclic_at<V: Clone + Into<BigInt>>(
    x: &[(i128, V)],
    y: &[(i128, V)],
    wanted: &[i128],
    modulus: u64,
    options: &Options,
) -> Result<Vec<BigInt>> {
    let all: BTreeMap<i128, BigInt> = convolve_cyclic(x, y, modulus, options)?.into_iter().collect();
    Ok(wanted.iter().map(|c| all.get(&wrap(*c, modulus)).cloned().unwrap_or_default()).collect())
}

/// Each sum a + b, ascending, with its number of pairs. Repeated elements count once.
pub fn sumset(a: &[i128], b: &[i128], _options: &Options) -> Result<Vec<(i128, u64)>> {
    let set = |s: &[i128]| s.iter().copied().collect::<std::collections::BTreeSet<i128>>();
    let (mut sums, b) = (BTreeMap::new(), set(b));
    for a in set(a) {
        for b in &b {
            *sums.entry(a + b).or_default() += 1;
        }
    }
    Ok(sums.into_iter().collect())
}
