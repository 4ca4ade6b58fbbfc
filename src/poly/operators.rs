//! The operators of [`Polynomial`].

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, RemAssign, Sub, SubAssign};

use num_traits::{One, Zero};

use super::polynomial::Polynomial;
use super::slices::padded;
use crate::field::Field;

/// Applies a slice method to the coefficients of two polynomials.
fn termwise<F: Field>(a: &Polynomial<F>, b: &Polynomial<F>, method: fn(&mut [F], &[F])) -> Polynomial<F> {
    let mut coefficients = padded(a.coefficients(), a.len().max(b.len()));
    method(&mut coefficients, b.coefficients());
    Polynomial::new(coefficients)
}

/// Implements an operator on values and references, and its assigning form, from its body on two references.
macro_rules! operator {
    ($operator:ident $method:ident, $assign:ident $assign_method:ident, |$a:ident, $b:ident| $body:expr) => {
        operator!(@one $operator $method, Polynomial<F>, Polynomial<F>, |$a, $b| $body);
        operator!(@one $operator $method, Polynomial<F>, &Polynomial<F>, |$a, $b| $body);
        operator!(@one $operator $method, &Polynomial<F>, Polynomial<F>, |$a, $b| $body);
        operator!(@one $operator $method, &Polynomial<F>, &Polynomial<F>, |$a, $b| $body);
        operator!(@assign $assign $assign_method $method, Polynomial<F>);
        operator!(@assign $assign $assign_method $method, &Polynomial<F>);
    };
    (@one $operator:ident $method:ident, $left:ty, $right:ty, |$a:ident, $b:ident| $body:expr) => {
        impl<F: Field> $operator<$right> for $left {
            type Output = Polynomial<F>;

            fn $method(self, other: $right) -> Polynomial<F> {
                let ($a, $b): (&Polynomial<F>, &Polynomial<F>) = (&self, &other);
                $body
            }
        }
    };
    (@assign $assign:ident $assign_method:ident $method:ident, $right:ty) => {
        impl<F: Field> $assign<$right> for Polynomial<F> {
            fn $assign_method(&mut self, other: $right) {
                *self = (&*self).$method(other);
            }
        }
    };
}

operator!(Add add, AddAssign add_assign, |a, b| termwise(a, b, F::add_slices));
operator!(Sub sub, SubAssign sub_assign, |a, b| termwise(a, b, F::sub_slices));
operator!(Mul mul, MulAssign mul_assign, |a, b| Polynomial::new(F::multiply(a.coefficients(), b.coefficients())));
operator!(Div div, DivAssign div_assign, |a, b| a.quotient(b).expect("division by zero"));
operator!(Rem rem, RemAssign rem_assign, |a, b| a.div_rem(b).expect("division by zero").1);

impl<F: Field> Mul<F> for Polynomial<F> {
    type Output = Self;

    fn mul(self, factor: F) -> Self {
        self.scaled(&factor)
    }
}

impl<F: Field> Mul<F> for &Polynomial<F> {
    type Output = Polynomial<F>;

    fn mul(self, factor: F) -> Polynomial<F> {
        self.clone() * factor
    }
}

impl<F: Field> Neg for Polynomial<F> {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

impl<F: Field> Neg for &Polynomial<F> {
    type Output = Polynomial<F>;

    fn neg(self) -> Polynomial<F> {
        Polynomial::zero() - self
    }
}

impl<F: Field> Zero for Polynomial<F> {
    fn zero() -> Self {
        Self::default()
    }

    fn is_zero(&self) -> bool {
        self.len() == 0
    }
}

impl<F: Field> One for Polynomial<F> {
    fn one() -> Self {
        F::one().into()
    }
}

impl<F: Field> Sum for Polynomial<F> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::zero(), Add::add)
    }
}

/// Neighbours are multiplied in pairs, so n linear factors take O(M(n) log n).
impl<F: Field> Product for Polynomial<F> {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        let mut factors = Vec::from_iter(factors);
        while factors.len() > 1 {
            factors = factors
                .chunks(2)
                .map(|pair| pair.get(1).map_or_else(|| pair[0].clone(), |b| &pair[0] * b))
                .collect();
        }
        factors.pop().unwrap_or_else(Self::one)
    }
}
