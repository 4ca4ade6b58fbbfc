//! The law suite on the fields that we ship, and on fields as users write them.

use std::ops::{Add, Mul, Neg, Sub};

use num_rational::BigRational;
use proptest::prelude::*;
use starshift::field::ark::{Bls381Scalar, Bn254Scalar, Goldilocks};
use starshift::field::typenum::{U6, U30};
use starshift::field::{Binary64, Cheng, Field, Ntt63, Ntt207, Ntt247, One, TestField, Zero};
use starshift::{BigUint, field_laws};

// The two forms in the macro's documentation, whose doctest cannot run them.
field_laws!(any_elements, TestField);
field_laws!(small_elements, TestField, (0..100u64).prop_map(TestField::from_u64));

field_laws!(ntt63, Ntt63);
field_laws!(ntt207, Ntt207);
field_laws!(ntt247, Ntt247);
field_laws!(cheng7, Cheng<U6>);
field_laws!(cheng31, Cheng<U30>);
field_laws!(binary64, Binary64, any::<u64>().prop_map(Binary64));
field_laws!(four, starshift::laws::F4);
field_laws!(f243, starshift::laws::F243);
field_laws!(f256, starshift::laws::F256);
field_laws!(goldilocks, Goldilocks);
field_laws!(bn254, Bn254Scalar);
field_laws!(bls381, Bls381Scalar);
field_laws!(
    rationals,
    Rational,
    (-9..=9i8, 1..=3u8).prop_map(|(n, d)| Rational(BigRational::new(n.into(), d.into())))
);

/// Characteristic 0, on the heap and not `Copy`, with the required methods alone.
#[derive(Clone, Debug, PartialEq)]
struct Rational(BigRational);

macro_rules! forward {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Rational {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}

forward!(Add add, Sub sub, Mul mul);

impl Neg for Rational {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Zero for Rational {
    fn zero() -> Self {
        Self(BigRational::zero())
    }

    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

impl One for Rational {
    fn one() -> Self {
        Self(BigRational::one())
    }
}

impl Field for Rational {
    fn characteristic() -> BigUint {
        BigUint::ZERO
    }

    fn from_u64(value: u64) -> Self {
        Self(BigRational::from_integer(value.into()))
    }

    fn inverse(&self) -> Option<Self> {
        (!self.is_zero()).then(|| Self(self.0.recip()))
    }
}
