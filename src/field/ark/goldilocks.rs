//! Montgomery arithmetic modulo 2^64 - 2^32 + 1, with no branch on a value.
//!
//! The prime leaves no spare bit, so every second sum carries. arkworks' derived code branches on that, and the
//! processor cannot predict it.

use std::hint::select_unpredictable;

use ark_ff::{BigInt, Fp64, MontBackend, MontConfig, MontFp};

use crate::kernel::{ProductSum, inverse_modulo};

/// The modulus and generator of [`Goldilocks`](super::Goldilocks).
pub struct GoldilocksConfig;

/// Holds its value times R = 2^64.
type Element = Fp64<MontBackend<GoldilocksConfig, 1>>;

const PRIME: u64 = u64::MAX - (1 << 32) + 2;
/// 1/p modulo R.
const INVERSE: u64 = (1 << 32) + 1;
const R_SQUARED: u64 = GoldilocksConfig::R2.0[0];

#[inline(always)]
fn word(element: &Element) -> u64 {
    element.0.0[0]
}

#[inline(always)]
fn element(word: u64) -> Element {
    Element::new_unchecked(BigInt([word]))
}

/// a - b modulo p, for a below p and b at most p.
#[inline(always)]
fn difference(a: u64, b: u64) -> u64 {
    let (difference, borrow) = a.overflowing_sub(b);
    difference.wrapping_add(select_unpredictable(borrow, PRIME, 0))
}

/// `wide` / R modulo p, for `wide` below pR.
#[inline(always)]
fn reduce(wide: u128) -> u64 {
    let multiple = u128::from((wide as u64).wrapping_mul(INVERSE)) * u128::from(PRIME);
    difference((wide >> 64) as u64, (multiple >> 64) as u64)
}

#[inline(always)]
fn product(a: u64, b: u64) -> u64 {
    reduce(u128::from(a) * u128::from(b))
}

/// Operands of up to this many terms are multiplied by [`dot`] products. It was set with the peers' `dense` race.
pub(super) const TERMWISE_LEN: usize = 48;

/// The sum of the products, with one reduction.
#[inline(always)]
pub(super) fn dot<'a>(pairs: impl Iterator<Item = (&'a Element, &'a Element)>) -> Element {
    let ProductSum { low, high } = ProductSum::of(pairs.map(|(x, y)| (word(x), word(y))));
    // The upper two words are divided by R and multiplied again, which brings them below p.
    let upper = product(reduce(u128::from(high) << 64 | low >> 64), R_SQUARED);
    element(reduce(u128::from(upper) << 64 | u128::from(low as u64)))
}

impl MontConfig<1> for GoldilocksConfig {
    const MODULUS: BigInt<1> = BigInt([PRIME]);
    const GENERATOR: Element = MontFp!("7");
    /// The generator to the power (p - 1) / 2^32.
    const TWO_ADIC_ROOT_OF_UNITY: Element = MontFp!("1753635133440165772");

    #[inline(always)]
    fn add_assign(a: &mut Element, b: &Element) {
        *a = element(difference(word(a), PRIME - word(b)));
    }

    #[inline(always)]
    fn sub_assign(a: &mut Element, b: &Element) {
        *a = element(difference(word(a), word(b)));
    }

    #[inline(always)]
    fn mul_assign(a: &mut Element, b: &Element) {
        *a = element(product(word(a), word(b)));
    }

    #[inline(always)]
    fn square_in_place(a: &mut Element) {
        *a = element(product(word(a), word(a)));
    }

    fn inverse(a: &Element) -> Option<Element> {
        (word(a) != 0).then(|| element(product(inverse_modulo(reduce(word(a).into()), PRIME), R_SQUARED)))
    }

    #[inline(always)]
    fn from_bigint(BigInt([value]): BigInt<1>) -> Option<Element> {
        (value < PRIME).then(|| element(product(value, R_SQUARED)))
    }

    #[inline(always)]
    fn into_bigint(a: Element) -> BigInt<1> {
        BigInt([reduce(word(&a).into())])
    }

    #[inline(always)]
    fn sum_of_products<const M: usize>(a: &[Element; M], b: &[Element; M]) -> Element {
        dot(a.iter().zip(b))
    }
}

#[cfg(test)]
mod tests {
    use ark_ff::{FftField, Field, PrimeField};

    use super::*;
    use crate::testing::words;

    #[test]
    fn it_agrees_with_wide_integers() {
        let edges = [0, 1, 2, u32::MAX.into(), 1 << 32, 1 << 63, PRIME - 2, PRIME - 1];
        // Both the values and the words that hold them reach the edges.
        let values: Vec<_> =
            edges.into_iter().chain(words(1).take(40)).map(Element::from).chain(edges.map(element)).collect();
        let (integer, prime) = (|x: Element| u128::from(x.into_bigint().0[0]), u128::from(PRIME));
        assert_eq!(edges.map(|x| integer(x.into())), edges.map(u128::from));
        for (&x, &y) in values.iter().flat_map(|x| values.iter().map(move |y| (x, y))) {
            let (a, b) = (integer(x), integer(y));
            assert_eq!(
                [x + y, x - y, x * y, x.square()].map(integer),
                [a + b, a + prime - b, a * b, a * a].map(|n| n % prime)
            );
            assert_eq!(integer(Element::sum_of_products(&[x; 7], &[y; 7])), a * b % prime * 7 % prime);
            assert_eq!(x.inverse().map(|inverse| integer(inverse * x)), (a != 0).then_some(1));
        }
        assert_eq!(Element::from_bigint(BigInt([PRIME])), None);
        assert_eq!(Element::GENERATOR.pow([(PRIME - 1) >> 32]), Element::TWO_ADIC_ROOT_OF_UNITY);
    }
}
