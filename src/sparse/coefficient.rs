//! The rings that a sparse polynomial may be over.

use std::fmt::Debug;
use std::ops::{Neg, Sub};

use num_bigint::{BigInt, Sign};
use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

use crate::context::Context;
use crate::convolution::product::{field_product, integer_product};
use crate::convolution::{convolve_at, field_entries};
use crate::crt::Integers;
use crate::field::Field;
use crate::index::Key;
use crate::options::Options;
use crate::runtime::{Error, Result, check_allocation, ensure};

/// The convolutions take keys of up to this many bits.
pub(super) const KEY_BITS: u64 = 123;

/// [`BigInt`], or any [`Field`]. No other type can implement this.
pub trait Coefficient:
    Clone + Debug + PartialEq + Zero + One + Sub<Output = Self> + Neg<Output = Self> + Ring
{
}

impl Coefficient for BigInt {}
impl<F: Field> Coefficient for F {}

/// Values on ascending keys, which are not negative.
pub type Keyed<'a, C> = (&'a Integers, &'a [C]);

/// What differs between the integers and a field. Users cannot name this trait, which seals [`Coefficient`].
pub trait Ring: Sized {
    /// The terms of the product that are not zero, for keys of up to [`KEY_BITS`].
    fn keyed_product(factors: [Keyed<Self>; 2], options: &Options) -> Result<(Integers, Vec<Self>)>;

    /// The entries of the product at the `wanted` indices.
    fn product_entries(
        factors: [(&[i128], &[Self]); 2],
        wanted: &[i128],
        options: &Options,
    ) -> Result<Vec<Self>>;

    fn checked_power(&self, exponent: &BigInt) -> Result<Self>;
}

/// Evaluates `$body` with `$keys` as the factors' keys in the narrower type that holds their sums. It gives the keys and
/// values of a product.
macro_rules! with_keys {
    ($factors:expr, $keys:ident => $body:expr) => {
        if $factors.iter().all(|(keys, _)| keys.shape().bits < 62) {
            let $keys = $factors.map(|(keys, _)| narrowed::<u64>(keys));
            $body.map(|(sums, values): (Vec<u64>, _)| {
                (Vec::from_iter(sums.into_iter().map(|sum| sum as i64)).into(), values)
            })
        } else {
            let $keys = $factors.map(|(keys, _)| narrowed::<u128>(keys));
            $body.map(|(sums, values): (Vec<u128>, _)| {
                (Integers::of_counts(sums.iter().map(|&sum| sum as i128)), values)
            })
        }
    };
}

fn narrowed<K: Key>(keys: &Integers) -> Vec<K> {
    (0..keys.len()).map(|index| K::from_u128(keys.count(index) as u128)).collect()
}

impl Ring for BigInt {
    fn keyed_product(factors: [Keyed<Self>; 2], options: &Options) -> Result<(Integers, Vec<Self>)> {
        let (context, [x, y]) =
            (Context::new(options), factors.map(|(_, values)| Integers::of_slice(values)));
        with_keys!(factors, keys => integer_product([(&keys[0], &x), (&keys[1], &y)], |sum| sum, &context))
    }

    fn product_entries(
        factors: [(&[i128], &[Self]); 2],
        wanted: &[i128],
        options: &Options,
    ) -> Result<Vec<Self>> {
        let [x, y] =
            factors.map(|(keys, values)| Vec::from_iter(keys.iter().copied().zip(values.iter().cloned())));
        convolve_at(&x, &y, wanted, options)
    }

    fn checked_power(&self, exponent: &BigInt) -> Result<Self> {
        match (self.magnitude().bits(), exponent.sign()) {
            (_, Sign::NoSign) => Ok(Self::one()),
            (0, Sign::Minus) => Err(Error::DivisionByZero),
            (0 | 1, _) => Ok(if exponent.bit(0) { self.clone() } else { self.abs() }),
            (bits, sign) => {
                ensure!(sign == Sign::Plus, "{self} to the power {exponent} is no integer");
                let words = (exponent * bits / 64u8).to_usize().unwrap_or(usize::MAX);
                let too_large =
                    |_| Error::invalid(format!("{self} to the power {exponent} is too large for any memory"));
                check_allocation::<u64>(words).map_err(too_large)?;
                Ok(Pow::pow(self, exponent.magnitude()))
            }
        }
    }
}

impl<F: Field> Ring for F {
    fn keyed_product(factors: [Keyed<Self>; 2], options: &Options) -> Result<(Integers, Vec<Self>)> {
        let (context, [(_, x), (_, y)]) = (Context::new(options), factors);
        with_keys!(factors, keys => field_product([(&keys[0], x), (&keys[1], y)], &context))
    }

    fn product_entries(
        factors: [(&[i128], &[Self]); 2],
        wanted: &[i128],
        options: &Options,
    ) -> Result<Vec<Self>> {
        field_entries(factors, wanted, options)
    }

    fn checked_power(&self, exponent: &BigInt) -> Result<Self> {
        self.pow_integer(exponent).ok_or(Error::DivisionByZero)
    }
}
