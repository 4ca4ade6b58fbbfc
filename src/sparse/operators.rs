//! The operators of [`SparsePolynomial`].

use std::iter::{Product, Sum};
use std::ops::{Mul, Neg};

use num_traits::{One, Zero};

use super::coefficient::Coefficient;
use super::polynomial::SparsePolynomial;
use crate::crt::Integers;
use crate::options::Options;
use crate::poly::operator;

/// The sum of some polynomials, from one sort of all their terms.
fn total<C: Coefficient>(summands: Vec<SparsePolynomial<C>>) -> SparsePolynomial<C> {
    let grids = summands.iter().map(|summand| summand.grid.clone());
    let Some(grid) = grids.reduce(|all, next| all.union(&next)) else { return SparsePolynomial::zero() };
    let (mut keys, mut coefficients) = (Integers::default(), Vec::new());
    for summand in summands {
        keys = match (keys, summand.grid.keys_in(&summand.keys, &grid)) {
            (Integers::Small(mut words), Integers::Small(more)) => {
                words.extend(more);
                words.into()
            }
            (keys, more) => {
                let mut keys = keys.into_big();
                keys.extend(more.into_big());
                Integers::Big(keys)
            }
        };
        coefficients.extend(summand.coefficients);
    }
    SparsePolynomial::merged(grid, keys, coefficients)
}

operator!(SparsePolynomial: Coefficient, Add add, AddAssign add_assign, |a, b| total(vec![a.clone(), b.clone()]));
operator!(SparsePolynomial: Coefficient, Sub sub, SubAssign sub_assign, |a, b| total(vec![a.clone(), -b]));
operator!(SparsePolynomial: Coefficient, Mul mul, MulAssign mul_assign, |a, b| {
    a.multiply(b, &Options::new()).unwrap_or_else(|error| panic!("{error}"))
});

impl<C: Coefficient> Mul<C> for SparsePolynomial<C> {
    type Output = Self;

    fn mul(self, factor: C) -> Self {
        &self * factor
    }
}

impl<C: Coefficient> Mul<C> for &SparsePolynomial<C> {
    type Output = SparsePolynomial<C>;

    fn mul(self, factor: C) -> SparsePolynomial<C> {
        self.map(|coefficient| coefficient.clone() * factor.clone())
    }
}

impl<C: Coefficient> Neg for SparsePolynomial<C> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { coefficients: self.coefficients.into_iter().map(C::neg).collect(), ..self }
    }
}

impl<C: Coefficient> Neg for &SparsePolynomial<C> {
    type Output = SparsePolynomial<C>;

    fn neg(self) -> SparsePolynomial<C> {
        -self.clone()
    }
}

impl<C: Coefficient> Zero for SparsePolynomial<C> {
    fn zero() -> Self {
        Self::default()
    }

    fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }
}

impl<C: Coefficient> One for SparsePolynomial<C> {
    fn one() -> Self {
        C::one().into()
    }
}

impl<C: Coefficient> Sum for SparsePolynomial<C> {
    fn sum<I: Iterator<Item = Self>>(summands: I) -> Self {
        total(summands.collect())
    }
}

impl<C: Coefficient> Product for SparsePolynomial<C> {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::one(), Mul::mul)
    }
}
