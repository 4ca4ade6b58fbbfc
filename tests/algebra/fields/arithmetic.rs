//! The operators, inverses and powers of every field, and the operators that the macro gives a user's.

use std::cell::Cell;
use std::ops::{Add, Mul, Neg, Sub};

use proptest::collection::vec;
use proptest::prelude::*;
use starshift::field::{Binary64, Cheng, batch_inverse, multiply_lifted, typenum::U6};
use starshift::laws::{Verdict, elements};
use starshift::prelude::*;
use starshift::{Error, across_fields};

/// Checks every operator of the bound against those that `Field` requires.
fn check_operators<F: Arithmetic>(a: F, b: F) {
    let assigned = |change: &dyn Fn(&mut F)| {
        let mut value = a.clone();
        change(&mut value);
        value
    };
    let (sum, difference, product) = (a.clone() + b.clone(), a.clone() - b.clone(), a.clone() * b.clone());
    let all_equal = |want: &F, forms: &[F]| assert!(forms.iter().all(|form| form == want), "{forms:?}");
    let pair = [a.clone(), b.clone()];
    all_equal(
        &sum,
        &[a.clone() + &b, assigned(&|x| *x += &b), assigned(&|x| *x += b.clone()), pair.iter().sum()],
    );
    all_equal(&difference, &[a.clone() - &b, assigned(&|x| *x -= &b), assigned(&|x| *x -= b.clone())]);
    all_equal(
        &product,
        &[
            a.clone() * &b,
            assigned(&|x| *x *= &b),
            assigned(&|x| *x *= b.clone()),
            pair.into_iter().product(),
        ],
    );
    if let Some(inverse) = b.inverse() {
        let forms =
            [a.clone() / b.clone(), a.clone() / &b, assigned(&|x| *x /= &b), assigned(&|x| *x /= b.clone())];
        all_equal(&(a.clone() * inverse), &forms);
    }
    assert_eq!(
        (F::from(u64::MAX), F::one().to_string().trim_start_matches("0x")),
        (F::from_u64(u64::MAX), "1")
    );
}

#[test]
fn operators_agree_with_the_required_ones() -> Verdict {
    across_fields!(F, (a in elements::<F>(), b in elements::<F>()) => {
        prop_assert_eq!([&a + &b, &a - b.clone(), -&a], [a.clone() + b.clone(), a.clone() - &b, -a.clone()]);
        check_operators(a, b);
    })
}

#[test]
fn a_batch_is_inverted_as_its_elements_are() -> Verdict {
    across_fields!(F, (values in vec(elements::<F>(), 0..40)) => {
        let inverses = |values: &[F]| values.iter().map(|x| x.inverse().ok_or(Error::DivisionByZero)).collect::<Result<Vec<_>, _>>();
        prop_assert_eq!(batch_inverse(&values), inverses(&values));
        let units: Vec<_> = values.into_iter().filter(|value| !value.is_zero()).collect();
        prop_assert_eq!(batch_inverse(&units), inverses(&units));
    })
}

#[test]
fn exponents_have_any_size_and_sign() -> Verdict {
    across_fields!(F, cases = 8, (x in elements::<F>(), a in any::<u64>(), b in 1..u64::MAX) => {
        let (exponent, power) = (BigInt::from(a | 1) * b, x.pow(a | 1).pow(b));
        prop_assert_eq!(x.pow_integer(&-&exponent), power.inverse());
        prop_assert_eq!(x.pow_integer(&exponent), Some(power));
        prop_assert_eq!(x.pow_integer(&BigInt::ZERO), Some(F::one()));
    })
}

#[test]
fn elements_are_displayed_as_integers_where_they_are_such() {
    assert_eq!(format!("{:>8}|{}", -TestField::one(), Goldilocks::from(5)), " 1000002|5");
    assert_eq!(Cheng::<U6>::from_coefficients(&[1, 0, 3]).to_string(), "[1, 0, 3]");
}

#[test]
fn x_generates_the_binary_field() {
    let x = Binary64::large_order_element(0);
    assert_eq!((x.pow(64), x.pow(u64::MAX)), (Binary64(0b11011), Binary64(1)));
    let prime_factors = [3, 5, 17, 257, 641, 65_537, 6_700_417];
    assert_eq!(prime_factors.iter().product::<u64>(), u64::MAX);
    assert!(prime_factors.iter().all(|factor| x.pow(u64::MAX / factor) != Binary64(1)));
}

thread_local!(static PRIME: Cell<u64> = const { Cell::new(101) });

/// A user's field that keeps its own modulus, which may change between uses.
#[derive(Clone, Debug, PartialEq)]
struct Mine(u64);

#[rustfmt::skip]
mod required {
    use super::*;

    fn reduced(value: u128) -> Mine { Mine((value % u128::from(PRIME.get())) as u64) }

    impl Zero for Mine { fn zero() -> Self { Self(0) } fn is_zero(&self) -> bool { self.0 == 0 } }
    impl One for Mine { fn one() -> Self { Self(1) } }
    impl Neg for Mine { type Output = Self; fn neg(self) -> Self { reduced((PRIME.get() - self.0).into()) } }
    impl Add for Mine { type Output = Self; fn add(self, b: Self) -> Self { reduced(self.0 as u128 + b.0 as u128) } }
    impl Sub for Mine { type Output = Self; fn sub(self, b: Self) -> Self { self + -b } }
    impl Mul for Mine { type Output = Self; fn mul(self, b: Self) -> Self { reduced(self.0 as u128 * b.0 as u128) } }
    impl Liftable for Mine { fn lift(&self) -> Option<BigUint> { Some(self.0.into()) } }
    impl Field for Mine {
        fn characteristic() -> BigUint { PRIME.get().into() }
        fn from_u64(value: u64) -> Self { reduced(value.into()) }
        fn inverse(&self) -> Option<Self> { (self.0 != 0).then(|| self.pow(PRIME.get() - 2)) }
    }
}

starshift::field_operators!(Mine);

#[test]
fn one_macro_call_gives_a_users_field_the_operators() -> Verdict {
    across_fields!(F in [Mine], (a in elements::<F>(), b in elements::<F>()) => check_operators(a, b))
}

#[test]
fn lifted_products_follow_a_characteristic_that_changes() {
    for prime in [101, u64::MAX - 58, 1_000_003, 101] {
        PRIME.set(prime);
        let minus_ones = vec![-Mine(1); 500];
        let counts: Vec<_> = (1..1000).map(|power| Mine::from(power.min(1000 - power))).collect();
        assert_eq!(multiply_lifted(&minus_ones, &minus_ones), counts);
    }
}
