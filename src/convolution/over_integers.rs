//! Convolutions and sumsets over the integers.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::indices::Indices;
use super::partial::{partial_convolution, with_superset};
use super::product::integer_product;
use super::sumset::{Summands, Sumset};
use super::triple::{Set, Triple};
use crate::context::Context;
use crate::crt::Integers;
use crate::index::{Key, Support, Wrap, joint_span, merge_repeats, with_key};
use crate::options::Options;
use crate::runtime::Result;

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
    let (context, a, b) = (Context::new(options), Support::of(a)?, Support::of(b)?);
    with_key!(joint_span(&[&a, &b]).bits(), K => {
        let _inputs = Support::hold::<K>(&[&a, &b], &context)?;
        let (left, right) = (a.keys(), b.keys());
        let found = Summands::new([&left, &right], context.max_terms(0)).find(context.strategy.convolution, &context)?;
        let Sumset { sums, counts } = found.ok_or_else(|| context.too_many_terms(0))?;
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
    product(&Vector::new(x, Wrap::NONE)?, &Vector::new(y, Wrap::NONE)?, &Context::new(options))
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
    convolve_cyclic_wide(x, y, modulus.into(), options)
}

/// [`convolve_cyclic`] for a modulus of up to 2^125.
///
/// # Errors
/// As for [`convolve_cyclic`], and a larger modulus.
pub fn convolve_cyclic_wide<V: Clone + Into<BigInt>>(
    x: &[(i128, V)],
    y: &[(i128, V)],
    modulus: u128,
    options: &Options,
) -> Result<Vec<(i128, BigInt)>> {
    let wrap = Wrap::modulo(modulus)?;
    let mut terms = product(&Vector::new(x, wrap)?, &Vector::new(y, wrap)?, &Context::new(options))?;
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
    convolve_cyclic_wide_at(x, y, wanted, modulus.into(), options)
}

/// [`convolve_cyclic_at`] for a modulus of up to 2^125.
///
/// # Errors
/// As for [`convolve_cyclic_wide`].
pub fn convolve_cyclic_wide_at<V: Clone + Into<BigInt>>(
    x: &[(i128, V)],
    y: &[(i128, V)],
    wanted: &[i128],
    modulus: u128,
    options: &Options,
) -> Result<Vec<BigInt>> {
    at(x, y, wanted, None, Wrap::modulo(modulus)?, options)
}

/// [`convolve_at`], or with a modulus [`convolve_cyclic_at`], given the paper's T ⊇ C - B.
/// Takes time near |A| + |T|, whether or not the promise holds. Checking it finds C - B itself, and the
/// circuit is built on that.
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
        let given = terms.iter().map(|(_, value)| value.clone().into());
        let words = given.clone().map(|value: BigInt| value.to_i64()).collect::<Option<_>>();
        let values = words.map_or_else(|| Integers::Big(given.collect()), Integers::Small);
        let is_in_order = support.places.is_sorted_by(|a, b| a < b);
        Ok(Self {
            values: if is_in_order { values } else { values.scatter(&support.places, support.len()) },
            support,
        })
    }

    /// The keys with a value other than zero, and those values.
    fn nonzero<K: Key>(&self) -> (Vec<K>, Cow<'_, Integers>) {
        let is_kept = |&place: &u32| match &self.values {
            Integers::Small(values) => values[place as usize] != 0,
            Integers::Big(values) => !values[place as usize].is_zero(),
        };
        let (places, keys) =
            (Vec::from_iter((0..self.support.len() as u32).filter(is_kept)), self.support.keys());
        if places.len() == keys.len() {
            return (keys, Cow::Borrowed(&self.values));
        }
        (places.iter().map(|&place| keys[place as usize]).collect(), Cow::Owned(self.values.gather(&places)))
    }
}

fn product(x: &Vector, y: &Vector, context: &Context) -> Result<Vec<(i128, BigInt)>> {
    let low = x.support.low() + y.support.low();
    // The values are held twice: as given, and without the zeros.
    let _values = context.hold(2, x.values.bytes() + y.values.bytes())?;
    with_key!(joint_span(&[&x.support, &y.support]).bits(), K => {
        let _inputs = Support::hold::<K>(&[&x.support, &y.support], context)?;
        let (x, y) = (x.nonzero::<K>(), y.nonzero());
        integer_product([(&x.0, &x.1), (&y.0, &y.1)], |sum| low + sum.to_u128() as i128, context)
    })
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
    let indices = Indices::new(x.support, y.support, wanted, wrap)?;
    entries(&indices, [&x.values, &y.values, &Integers::default()], superset, &Context::new(options))
}

fn entries(
    indices: &Indices,
    values: [&Integers; 3],
    superset: Option<&[i128]>,
    context: &Context,
) -> Result<Vec<BigInt>> {
    let _values = context.hold(values.iter().map(|values| values.bytes()).sum(), 1)?;
    let on_c = with_key!(indices.bits(), K => indices.with_triple(context, |triple: &Triple<K>| {
        let Some(superset) = superset else { return partial_convolution(triple, values, &[Set::C], context) };
        let differences = indices.differences_within(triple, superset, context)?;
        with_superset(triple, differences, values, &[Set::C], context.strategy.convolution, context)
    }))?;
    let turns = indices.wanted_places().map(|places| Vec::from_iter(on_c[0].gather(places).iter()));
    Ok(turns.reduce(|sum, turn| sum.into_iter().zip(turn).map(|(a, b)| a + b).collect()).unwrap_or_default())
}
