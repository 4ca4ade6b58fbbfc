//! Discrete logarithms in a finite field, where the exponent is known to lie in a range.
//!
//! Pohlig and Hellman's method finds one digit of the exponent for each small factor of the group's order. Shanks's baby
//! steps and giant steps find each digit, and at last whatever is left of the range.

use std::hash::Hash;
use std::iter::successors;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use crate::field::Field;
use crate::field::group::easy_factors;
use crate::runtime::{Result, ensure};

/// The most baby steps that are kept, and the most giant steps for all the logarithms together.
const MAX_BABY_STEPS: u128 = 1 << 23;
const MAX_GIANT_STEPS: u128 = 1 << 32;

/// A range is not divided further once it has at most this many exponents for each logarithm.
const SHORT_RANGE: usize = 1 << 10;

/// The logarithms to one base. The digits come lowest first.
pub(super) struct Logarithm<F>(Vec<Digit<F>>);

/// One digit of an exponent. Let g be the base to the power of the digit's weight.
struct Digit<F> {
    radix: u64,
    /// Raising to this power removes the higher digits.
    projection: BigInt,
    /// The inverse of g.
    inverse: F,
    /// The first powers of the projection of g, with their exponents, and the inverse of the next power.
    baby_steps: FxHashMap<F, u64>,
    giant_step: F,
}

impl<F: Field + Eq + Hash> Logarithm<F> {
    /// Prepares for about `count` logarithms below `range`, in a group of this `order`. `None` if the powers of `base`
    /// repeat within the range.
    pub(super) fn new(
        mut base: F,
        mut order: BigUint,
        mut range: BigUint,
        count: usize,
    ) -> Result<Option<Self>> {
        let power = |base: &F, exponent: &BigUint| base.pow_integer(&exponent.clone().into());
        if base.is_zero() {
            return Ok(None);
        }
        ensure!(
            power(&base, &order) == Some(F::one()),
            "{} is larger than its `prime_field_basis` says",
            F::name()
        );
        let mut digits = Vec::new();
        for prime in easy_factors(&order).0 {
            if range <= BigUint::from(prime).max(SHORT_RANGE.saturating_mul(count).into()) {
                break;
            }
            order /= prime;
            if power(&base, &order) != Some(F::one()) {
                digits.push(Digit::new(&base, order.clone().into(), &prime.into(), count)?);
                (base, range) = (base.pow(prime), range.div_ceil(&prime.into()));
            }
        }
        if base.is_one() && range > BigUint::ONE {
            return Ok(None);
        }
        let last = Digit::new(&base, 1.into(), &range, count)?;
        // The inverse of an element is the last of its powers before they repeat.
        let repeats = last.find(last.inverse.clone()).is_some_and(|exponent| exponent + 1 < last.radix);
        digits.push(last);
        Ok((!repeats).then_some(Self(digits)))
    }

    /// An exponent that gives `element`. There is at most one in the range, and if so, this is it.
    pub(super) fn of(&self, mut element: F) -> Option<BigUint> {
        let (mut exponent, mut weight) = (BigUint::ZERO, BigUint::ONE);
        for digit in &self.0 {
            let value = digit.find(element.pow_integer(&digit.projection)?)?;
            element = element * digit.inverse.pow(value);
            exponent += &weight * value;
            weight *= digit.radix;
        }
        Some(exponent)
    }
}

impl<F: Field + Eq + Hash> Digit<F> {
    fn new(base: &F, projection: BigInt, radix: &BigUint, count: usize) -> Result<Self> {
        let total = (radix * count.max(1)).to_u128().unwrap_or(u128::MAX);
        let len = total.isqrt().clamp(1, MAX_BABY_STEPS);
        ensure!(
            total / len <= MAX_GIANT_STEPS,
            "discrete logarithms in {} are out of reach for these degrees: {radix} exponents are left after the small factors of its order",
            F::name()
        );
        let (radix, inverse) = (radix.to_u64().unwrap_or(u64::MAX), base.inverse().unwrap_or_else(F::zero));
        let (len, step) = (radix.min(len as u64), base.pow_integer(&projection).unwrap_or_else(F::zero));
        let mut baby_steps = FxHashMap::default();
        for (exponent, power) in
            (0..len).zip(successors(Some(F::one()), |power| Some(power.clone() * step.clone())))
        {
            baby_steps.entry(power).or_insert(exponent);
        }
        let giant_step = step.pow(baby_steps.len() as u64).inverse().unwrap_or_else(F::zero);
        Ok(Self { radix, projection, inverse, baby_steps, giant_step })
    }

    /// The least exponent, if that is below the radix.
    fn find(&self, element: F) -> Option<u64> {
        let steps = successors(Some(element), |rest| Some(rest.clone() * self.giant_step.clone()));
        let mut starts = (0..self.radix).step_by(self.baby_steps.len()).zip(steps);
        starts
            .find_map(|(start, rest)| Some(start + self.baby_steps.get(&rest)?))
            .filter(|&exponent| exponent < self.radix)
    }
}
