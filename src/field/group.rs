//! The multiplicative group of a finite field: the factors of its order, an element of large order, and roots of unity.

use std::cell::RefCell;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use super::traits::Field;
use crate::kernel::prime_factors;

/// A number of more than a word is searched for factors below this, which takes a few milliseconds.
const TRIAL_DIVISORS: u64 = 1 << 18;

/// The generators that a thread keeps.
const KEPT_GENERATORS: usize = 16;

/// The prime factors of a positive number that are easy to find, ascending and each as often as it divides, and the
/// quotient by them. That is 1 for a word, and otherwise has no factor below [`TRIAL_DIVISORS`].
pub(crate) fn easy_factors(number: &BigUint) -> (Vec<u64>, BigUint) {
    let (mut factors, mut rest) = (Vec::new(), number.clone());
    for divisor in std::iter::once(2).chain((3..TRIAL_DIVISORS).step_by(2)) {
        if rest.bits() <= 64 {
            break;
        }
        while (&rest % divisor).is_zero() {
            factors.push(divisor);
            rest /= divisor;
        }
    }
    let Some(word) = rest.to_u64() else { return (factors, rest) };
    factors.extend(prime_factors(word));
    (factors, BigUint::ONE)
}

/// The least integer that no easy factor of p - 1 shows not to be a primitive root modulo the `prime` p, and a proven
/// lower bound on its order. If p - 1 has only easy factors, those are the least primitive root and p - 1.
pub(super) fn generator(prime: &BigUint) -> (u64, BigUint) {
    thread_local!(static FOUND: RefCell<Vec<(BigUint, (u64, BigUint))>> = const { RefCell::new(Vec::new()) });
    FOUND.with_borrow_mut(|found| {
        if let Some((_, known)) = found.iter().find(|(known, _)| known == prime) {
            return known.clone();
        }
        let order = prime - 1u8;
        let (factors, rest) = easy_factors(&order);
        let mut divisors: Vec<_> = factors.into_iter().map(BigUint::from).collect();
        divisors.extend(Some(rest.clone()).filter(|rest| !rest.is_one()));
        divisors.dedup();
        let suits = |&candidate: &u64| {
            divisors
                .iter()
                .all(|divisor| !BigUint::from(candidate).modpow(&(&order / divisor), prime).is_one())
        };
        let candidate = (1..u64::MAX).find(suits).expect("a prime has a primitive root");
        // The order has all the easy factors, and some factor of the rest.
        let proven = if rest.is_one() { order.clone() } else { &order / rest * TRIAL_DIVISORS };
        found.truncate(KEPT_GENERATORS - 1);
        found.insert(0, (prime.clone(), (candidate, proven.clone())));
        (candidate, proven)
    })
}

/// The largest k for which 2^k divides one less than the characteristic, which is positive.
pub(super) fn prime_two_adicity<F: Field>() -> u32 {
    (F::characteristic() - 1u8).trailing_zeros().unwrap_or(0) as u32
}

/// A root of unity of order 2^`F::two_adicity()` in the prime field. It is the `declared` one, if that has this order.
pub(super) fn prime_root_of_unity<F: Field>(declared: Option<F>) -> F {
    let log_order = F::two_adicity();
    let has_order =
        |root: &F| (1..log_order).fold(root.clone(), |power, _| power.clone() * power) == -F::one();
    declared.filter(has_order).unwrap_or_else(|| {
        let prime = F::characteristic();
        let base = BigUint::from(generator(&prime).0);
        F::from_integer(&base.modpow(&((&prime - 1u8) >> log_order), &prime).into())
    })
}
