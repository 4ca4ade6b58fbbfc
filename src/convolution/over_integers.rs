//! Convolutions and sumsets over the integers.

use num_bigint::BigInt;
use num_traits::Zero;

use super::blueprint::{Blueprint, Side};
use super::driver::Driver;
use super::integers::Integers;
use super::key::{Key, with_key};
use super::options::{Engine, Options};
use super::partial::{Partial, WANTED};
use super::run::Run;
use super::sumset::{Outcome, Summands, Sumset};
use super::support::{Support, Wrap, joint_span};
use super::sweep::merge_repeats;
use super::triple::{Layout, Triple, contract_on, values_fit};
use crate::error::Result;

/// Each sum a + b, ascending, with its number of pairs. Repeated elements count once.
///
/// Takes time near the size of the answer.
///
/// # Errors
/// An index of 2^125 or more in magnitude, or a limit or cancellation from `options`.
///
/// ```
/// use starshift::{Options, convolution};
///
/// assert_eq!(convolution::sumset(&[0, 10], &[-10, 0], &Options::new())?, [(-10, 1), (0, 2), (10, 1)]);
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn sumset(a: &[i128], b: &[i128], options: &Options) -> Result<Vec<(i128, u64)>> {
    let (run, a, b) = (Run::new(options), Support::of(a)?, Support::of(b)?);
    with_key!(joint_span(&[&a, &b]).bits(), K => {
        let (left, right) = (a.keys(), b.keys());
        let found = Summands::new([&left, &right], run.max_terms(0)).find(run.algebra_engine(), &run)?;
        let Sumset { sums, counts } = found.ok_or_else(|| run.too_many_terms(0))?;
        Ok(sums.into_iter().map(|sum: K| a.low() + b.low() + sum.to_u128() as i128).zip(counts).collect())
    })
}

/// The non-zero entries of x * y, by ascending index. The values of repeated indices add up.
///
/// Takes time near the size of the sumset of the supports, for each word of the values.
///
/// # Errors
/// As for [`sumset`], and [`FieldTooSmall`](crate::Error::FieldTooSmall) from a family of your own.
///
/// ```
/// use starshift::{BigInt, Options, convolution};
///
/// // (1 + X^1000) (1 - X^1000)
/// let product = convolution::convolve(&[(0, 1), (1000, 1)], &[(0, 1), (1000, -1)], &Options::new())?;
/// assert_eq!(product, [(0, BigInt::from(1)), (2000, BigInt::from(-1))]);
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn convolve<V: Clone + Into<BigInt>>(
    x: &[(i128, V)],
    y: &[(i128, V)],
    options: &Options,
) -> Result<Vec<(i128, BigInt)>> {
    product(&Vector::new(x, Wrap::NONE)?, &Vector::new(y, Wrap::NONE)?, &Run::new(options))
}

/// [`convolve`] with all indices taken into `0..modulus`.
///
/// # Errors
/// As for [`convolve`], and a modulus of 0.
///
/// ```
/// use starshift::{BigInt, Options, convolution};
///
/// let product = convolution::convolve_cyclic(&[(3, 2)], &[(4, 5), (-1, 1)], 5, &Options::new())?;
/// assert_eq!(product, [(2, BigInt::from(12))]);
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn convolve_cyclic<V: Clone + Into<BigInt>>(
    x: &[(i128, V)],
    y: &[(i128, V)],
    modulus: u64,
    options: &Options,
) -> Result<Vec<(i128, BigInt)>> {
    let wrap = Wrap::modulo(modulus)?;
    let mut terms = product(&Vector::new(x, wrap)?, &Vector::new(y, wrap)?, &Run::new(options))?;
    terms.iter_mut().for_each(|(index, _)| *index = wrap.reduce(*index));

    merge_repeats(&mut terms);
    terms.retain(|(_, value)| !value.is_zero());
    Ok(terms)
}

/// Partial convolution: the entry of x * y at each `wanted` index, in the order given.
///
/// With supports A and B and wanted indices C, it takes time near the size of the input plus the
/// smallest of C - B, C - A and A + B.
///
/// # Errors
/// As for [`convolve`].
///
/// ```
/// use starshift::{BigInt, Options, convolution};
///
/// let x = [(0, 1), (1000, 2)];
/// assert_eq!(convolution::convolve_at(&x, &x, &[1000, 7], &Options::new())?, [4, 0].map(BigInt::from));
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn convolve_at<V: Clone + Into<BigInt>>(
    x: &[(i128, V)],
    y: &[(i128, V)],
    wanted: &[i128],
    options: &Options,
) -> Result<Vec<BigInt>> {
    at(x, y, wanted, None, Wrap::NONE, options)
}

/// [`convolve_at`] with all indices taken modulo `modulus`.
///
/// # Errors
/// As for [`convolve_cyclic`].
///
/// ```
/// use starshift::{BigInt, Options, convolution};
///
/// let entries = convolution::convolve_cyclic_at(&[(3, 2)], &[(4, 5)], &[2, -3, 0], 5, &Options::new())?;
/// assert_eq!(entries, [10, 10, 0].map(BigInt::from));
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn convolve_cyclic_at<V: Clone + Into<BigInt>>(
    x: &[(i128, V)],
    y: &[(i128, V)],
    wanted: &[i128],
    modulus: u64,
    options: &Options,
) -> Result<Vec<BigInt>> {
    at(x, y, wanted, None, Wrap::modulo(modulus)?, options)
}

/// [`convolve_at`], or with a modulus [`convolve_cyclic_at`], given the paper's T ⊇ C - B.
/// Takes time near |A| + |T|, whether or not the promise holds.
///
/// # Errors
/// As for those, and [`InvalidInput`](crate::Error::InvalidInput) if `superset` lacks a difference.
///
/// ```
/// use starshift::{BigInt, Options, convolution::convolve_at_with_superset};
///
/// let (x, options) = ([(0, 1), (10, 2)], Options::new());
/// assert_eq!(convolve_at_with_superset(&x, &x, &[10], &[0, 10], None, &options)?, [BigInt::from(4)]);
/// assert!(convolve_at_with_superset(&x, &x, &[10], &[0, 11], None, &options).is_err());
/// # Ok::<(), starshift::Error>(())
/// ```
pub fn convolve_at_with_superset<V: Clone + Into<BigInt>>(
    x: &[(i128, V)],
    y: &[(i128, V)],
    wanted: &[i128],
    superset: &[i128],
    modulus: Option<u64>,
    options: &Options,
) -> Result<Vec<BigInt>> {
    at(x, y, wanted, Some(superset), modulus.map_or(Ok(Wrap::NONE), Wrap::modulo)?, options)
}

/// A sparse vector, with one value for each index of its support.
struct Vector {
    support: Support,
    values: Integers,
}

impl Vector {
    fn new<V: Clone + Into<BigInt>>(terms: &[(i128, V)], wrap: Wrap) -> Result<Self> {
        let support = wrap.support(terms.iter().map(|(index, _)| *index))?;
        let values = Integers::from_big(terms.iter().map(|(_, value)| value.clone().into()).collect());
        Ok(Self { values: values.scatter(&support.places, support.len()), support })
    }

    /// The keys with a value other than zero, and those values.
    fn nonzero<K: Key>(&self) -> (Vec<K>, Integers) {
        let places: Vec<_> = (0..self.support.len() as u32)
            .filter(|&place| !self.values.get(place as usize).is_zero())
            .collect();
        let keys = self.support.keys();
        (places.iter().map(|&place| keys[place as usize]).collect(), self.values.gather(&places))
    }
}

fn product(x: &Vector, y: &Vector, run: &Run) -> Result<Vec<(i128, BigInt)>> {
    let low = x.support.low() + y.support.low();
    with_key!(joint_span(&[&x.support, &y.support]).bits(), K => product_of_keys::<K>(x.nonzero(), y.nonzero(), low, run))
}

fn product_of_keys<K: Key>(
    (a, x): (Vec<K>, Integers),
    (b, y): (Vec<K>, Integers),
    low: i128,
    run: &Run,
) -> Result<Vec<(i128, BigInt)>> {
    let (engine, value_bytes) = (run.algebra_engine(), x.product_bound(&y).bits() as usize / 8);
    let summands = Summands::new([&a, &b], run.max_terms(value_bytes));
    let index = |sum: K| low + sum.to_u128() as i128;
    let mut terms = Vec::new();
    let outcome = match (&x, &y) {
        (Integers::Small(x), Integers::Small(y)) if values_fit(x, y) => {
            let term = |i, j| i128::from(x[i]) * i128::from(y[j]);
            summands.by_pairs(engine, run, term, |(sum, value)| terms.push((index(sum), value.into())))?
        }
        _ => summands.by_pairs(
            engine,
            run,
            |i, j| x.get(i) * y.get(j),
            |(sum, value)| terms.push((index(sum), value)),
        )?,
    };
    let sumset = match outcome {
        Outcome::Found(()) => return Ok(terms),
        Outcome::TooMany => None,
        Outcome::GaveUp => summands.by_algebra(engine, run)?,
    };
    let sums = sumset.ok_or_else(|| run.too_many_terms(value_bytes))?.sums;
    let mut driver = Driver::new(Blueprint::sparse(&a, &b, &sums, engine, run)?, run);
    let values = driver.solve(Side::Sums, [&x, &y])?.into_big();
    run.report("convolution", || driver.describe());
    Ok(sums.into_iter().map(index).zip(values).filter(|(_, value)| !value.is_zero()).collect())
}

fn at<V: Clone + Into<BigInt>>(
    x: &[(i128, V)],
    y: &[(i128, V)],
    wanted: &[i128],
    superset: Option<&[i128]>,
    wrap: Wrap,
    options: &Options,
) -> Result<Vec<BigInt>> {
    let (x, y) = (Vector::new(x, wrap)?, Vector::new(y, wrap)?);
    entries(
        &Partial::new(x.support, y.support, wanted, wrap)?,
        [&x.values, &y.values],
        superset,
        &Run::new(options),
    )
}

fn entries(
    indices: &Partial,
    [x, y]: [&Integers; 2],
    superset: Option<&[i128]>,
    run: &Run,
) -> Result<Vec<BigInt>> {
    let (engine, values) = (run.algebra_engine(), [x, y, &Integers::ones(0)]);
    let results = if superset.is_some() {
        let (layout, blueprint) = indices.lay_out(superset, engine, run)?;
        contract_on(&layout, blueprint, values, &[WANTED], run)?
    } else {
        with_key!(indices.bits(), K => indices.with_triple(|triple: &Triple<K>| triple.contract(values, &[WANTED], engine, run)))?
    };
    let turns = indices.wanted_places().map(|places| results[0].gather(places).into_big());
    let add = |sum: Vec<BigInt>, turn| sum.into_iter().zip(turn).map(|(a, b)| a + b).collect();
    Ok(turns.reduce(add).unwrap_or_default())
}
