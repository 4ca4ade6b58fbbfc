//! The operators of [`Polynomial`].

use std::iter::{Product, Sum};
use std::ops::{Add, Mul, Neg};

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

/// Implements an operator of `$type<T>` on values and references, and its assigning form, from its body on two references.
macro_rules! operator {
    ($type:ident: $bound:ident, $operator:ident $method:ident, $assign:ident $assign_method:ident, |$a:ident, $b:ident| $body:expr) => {
        impl<T: $bound> std::ops::$operator for &$type<T> {
            type Output = $type<T>;

            fn $method(self, $b: Self) -> $type<T> {
                let $a = self;
                $body
            }
        }

        operator!(@one $type: $bound, $operator $method, $type<T>, $type<T>);
        operator!(@one $type: $bound, $operator $method, $type<T>, &$type<T>);
        operator!(@one $type: $bound, $operator $method, &$type<T>, $type<T>);
        operator!(@assign $type: $bound, $operator $method, $assign $assign_method, $type<T>);
        operator!(@assign $type: $bound, $operator $method, $assign $assign_method, &$type<T>);
    };
    (@one $type:ident: $bound:ident, $operator:ident $method:ident, $left:ty, $right:ty) => {
        impl<T: $bound> std::ops::$operator<$right> for $left {
            type Output = $type<T>;

            fn $method(self, other: $right) -> $type<T> {
                <&$type<T> as std::ops::$operator>::$method(&self, &other)
            }
        }
    };
    (@assign $type:ident: $bound:ident, $operator:ident $method:ident, $assign:ident $assign_method:ident, $right:ty) => {
        impl<T: $bound> std::ops::$assign<$right> for $type<T> {
            fn $assign_method(&mut self, other: $right) {
                *self = <&$type<T> as std::ops::$operator>::$method(self, &other);
            }
        }
    };
}

pub(crate) use operator;

operator!(Polynomial: Field, Add add, AddAssign add_assign, |a, b| termwise(a, b, T::add_slices));
operator!(Polynomial: Field, Sub sub, SubAssign sub_assign, |a, b| termwise(a, b, T::sub_slices));
operator!(Polynomial: Field, Mul mul, MulAssign mul_assign, |a, b| Polynomial::new(T::multiply(a.coefficients(), b.coefficients())));
operator!(Polynomial: Field, Div div, DivAssign div_assign, |a, b| a.quotient(b).expect("division by zero"));
operator!(Polynomial: Field, Rem rem, RemAssign rem_assign, |a, b| a.div_rem(b).expect("division by zero").1);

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
