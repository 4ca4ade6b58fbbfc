//! The default product takes quasi-linearly many field operations.

use std::cell::Cell;
use std::ops::{Add, Mul, Neg, Sub};

use starshift::BigUint;
use starshift::field::{Field, One, Zero};

thread_local!(static OPERATIONS: Cell<u64> = const { Cell::new(0) });

/// The integers modulo `P`, or for `P` = 0 the dyadic rationals that a double holds exactly.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Counted<const P: u8>(f64);

impl<const P: u8> Counted<P> {
    fn result(value: f64) -> Self {
        OPERATIONS.set(OPERATIONS.get() + 1);
        Self(if P == 0 { value } else { (value as i64).rem_euclid(P.into()) as f64 })
    }
}

macro_rules! count {
    ($($operator:ident $method:ident),*) => {$(
        impl<const P: u8> $operator for Counted<P> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self::result(self.0.$method(other.0))
            }
        }
    )*};
}

count!(Add add, Sub sub, Mul mul);

impl<const P: u8> Neg for Counted<P> {
    type Output = Self;

    fn neg(self) -> Self {
        Self::result(-self.0)
    }
}

impl<const P: u8> Zero for Counted<P> {
    fn zero() -> Self {
        Self(0.0)
    }

    fn is_zero(&self) -> bool {
        self.0 == 0.0
    }
}

impl<const P: u8> One for Counted<P> {
    fn one() -> Self {
        Self(1.0)
    }
}

impl<const P: u8> Field for Counted<P> {
    fn characteristic() -> BigUint {
        P.into()
    }

    fn from_u64(value: u64) -> Self {
        Self::result(value as f64)
    }

    /// Modulo 2 and 3, each unit is its own inverse.
    fn inverse(&self) -> Option<Self> {
        (!self.is_zero()).then(|| if P == 0 { Self(self.0.recip()) } else { *self })
    }
}

/// The operations in a product of two polynomials of ones, whose result is checked too.
fn operations<F: Field>(n: usize, m: usize) -> f64 {
    OPERATIONS.set(0);
    let product = F::multiply(&vec![F::one(); n], &vec![F::one(); m]);
    let count = OPERATIONS.get();
    assert!(product.into_iter().eq((1..n + m).map(|i| F::from_u64(i.min(n + m - i).min(n.min(m)) as u64))));
    count as f64
}

/// The length grows 32-fold here, which would multiply the operations by 243 for Karatsuba's method and by
/// 32 for a linear one.
fn check<F: Field>() {
    let base = operations::<F>(3000, 3000);
    let balanced = operations::<F>(96_000, 96_000) / base;
    let unbalanced = operations::<F>(96_000, 3000) / base;
    assert!(balanced < 96.0 && unbalanced < 40.0, "{balanced} and {unbalanced}");
}

#[test]
fn characteristic_zero() {
    check::<Counted<0>>();
}

#[test]
fn characteristic_two() {
    check::<Counted<2>>();
}

#[test]
fn characteristic_three() {
    check::<Counted<3>>();
}
