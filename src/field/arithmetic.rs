//! The operators beyond those that [`Field`] requires: one bound to use them, and one macro to get them.

use std::fmt::{self, Debug, Display, Formatter};
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Sub, SubAssign};

use super::traits::{Field, Liftable};

/// Declares a trait that stands for its supertraits.
macro_rules! alias {
    ($(#[$doc:meta])* $name:ident: $($bounds:tt)*) => {
        $(#[$doc])*
        pub trait $name: $($bounds)* {}

        impl<F: $($bounds)*> $name for F {}
    };
}

alias! {
    /// A [`Field`] with every operator. The fields of this crate have it, and
    /// [`field_operators!`](crate::field_operators) gives it to yours.
    ///
    /// In generic code the right operand may be a reference. The left one may too where the type is known.
    ///
    /// # Panics
    /// `/` panics if the divisor is zero. [`Field::inverse`] returns `None` instead.
    ///
    /// ```
    /// use starshift::prelude::*;
    ///
    /// fn variance<F: Arithmetic>(values: &[F]) -> F {
    ///     let count = F::from(values.len() as u64);
    ///     let mean = values.iter().sum::<F>() / &count;
    ///     let mut total = F::zero();
    ///     for value in values {
    ///         total += (-mean.clone() + value).pow(2);
    ///     }
    ///     total / count
    /// }
    ///
    /// assert_eq!(variance(&[1, 5].map(Ntt63::from)).to_string(), "4");
    /// assert_eq!(variance(&[1, 5].map(Goldilocks::from)).to_string(), "4");
    /// ```
    Arithmetic: Field + Display + From<u64>
        + Div<Output = Self> + AddAssign + SubAssign + MulAssign + DivAssign + Sum + Product
        + for<'a> Add<&'a Self, Output = Self> + for<'a> Sub<&'a Self, Output = Self>
        + for<'a> Mul<&'a Self, Output = Self> + for<'a> Div<&'a Self, Output = Self>
        + for<'a> AddAssign<&'a Self> + for<'a> SubAssign<&'a Self>
        + for<'a> MulAssign<&'a Self> + for<'a> DivAssign<&'a Self>
        + for<'a> Sum<&'a Self> + for<'a> Product<&'a Self>
}

/// Makes a [`Field`](crate::field::Field) an [`Arithmetic`](crate::field::Arithmetic): it gets `/`, the
/// assigning operators, operators on references, `Sum`, `Product`, `From<u64>` and `Display`.
///
/// | Call | For |
/// |---|---|
/// | `field_operators!(Mine)` | A plain type |
/// | `field_operators!([const P: u64] Mine<P>)` | A generic one, with its parameters in square brackets |
/// | `field_operators!(Mine, without Display)` | Either, if it has a `Display` of its own |
///
/// `From<u64>` is `from_u64`. An element is displayed as the integer that it
/// [lifts](crate::field::Liftable) to, and by `Debug` if there is none.
#[macro_export]
macro_rules! field_operators {
    (@each $what:ident $generics:tt $type:ty, $($operator:ident $method:ident $detail:tt),*) => {
        $($crate::field_operators!(@one $what $generics $type, $operator $method $detail);)*
    };
    (@one assign [$($generics:tt)*] $type:ty, $operator:ident $method:ident $sign:tt) => {
        impl<$($generics)*> ::std::ops::$operator for $type {
            #[inline]
            fn $method(&mut self, other: Self) {
                *self = Self::clone(self) $sign other;
            }
        }

        impl<$($generics)*> ::std::ops::$operator<&Self> for $type {
            #[inline]
            fn $method(&mut self, other: &Self) {
                *self = Self::clone(self) $sign Self::clone(other);
            }
        }
    };
    (@one borrow $generics:tt $type:ty, $operator:ident $method:ident $sign:tt) => {
        $crate::field_operators!(@borrow $generics $type, $type, &$type, $operator $method $sign);
        $crate::field_operators!(@borrow $generics $type, &$type, $type, $operator $method $sign);
        $crate::field_operators!(@borrow $generics $type, &$type, &$type, $operator $method $sign);
    };
    (@borrow [$($generics:tt)*] $type:ty, $left:ty, $right:ty, $operator:ident $method:ident $sign:tt) => {
        impl<$($generics)*> ::std::ops::$operator<$right> for $left {
            type Output = $type;

            #[inline]
            fn $method(self, other: $right) -> $type {
                <$type>::clone(&self) $sign <$type>::clone(&other)
            }
        }
    };
    (@one fold [$($generics:tt)*] $type:ty, $trait:ident $method:ident ($start:path, $sign:tt)) => {
        impl<$($generics)*> ::std::iter::$trait for $type {
            fn $method<Items: Iterator<Item = Self>>(items: Items) -> Self {
                items.fold($start(), |total: Self, item| total $sign item)
            }
        }

        impl<'item, $($generics)*> ::std::iter::$trait<&'item Self> for $type {
            fn $method<Items: Iterator<Item = &'item Self>>(items: Items) -> Self {
                items.cloned().$method()
            }
        }
    };
    // What follows from the four operators on values.
    (@compound $generics:tt $type:ty) => {
        $crate::field_operators!(@each assign $generics $type,
            AddAssign add_assign +, SubAssign sub_assign -, MulAssign mul_assign *, DivAssign div_assign /);
        $crate::field_operators!(@each fold $generics $type,
            Sum sum ($crate::field::Zero::zero, +), Product product ($crate::field::One::one, *));
    };
    (@operators [$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> ::std::ops::Div for $type {
            type Output = Self;

            #[allow(clippy::suspicious_arithmetic_impl)]
            #[track_caller]
            fn div(self, other: Self) -> Self {
                self * $crate::field::Field::inverse(&other).expect("division by zero")
            }
        }

        impl<$($generics)*> ::std::ops::Neg for &$type {
            type Output = $type;

            #[inline]
            fn neg(self) -> $type {
                -<$type>::clone(self)
            }
        }

        $crate::field_operators!(@each borrow [$($generics)*] $type, Add add +, Sub sub -, Mul mul *, Div div /);
        $crate::field_operators!(@compound [$($generics)*] $type);
    };
    (@from [$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> ::std::convert::From<u64> for $type {
            #[inline]
            fn from(value: u64) -> Self {
                $crate::field::Field::from_u64(value)
            }
        }
    };
    ([$($generics:tt)*] $type:ty, without Display) => {
        $crate::field_operators!(@operators [$($generics)*] $type);
        $crate::field_operators!(@from [$($generics)*] $type);
    };
    ([$($generics:tt)*] $type:ty) => {
        $crate::field_operators!([$($generics)*] $type, without Display);

        impl<$($generics)*> ::std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                #[allow(unused_imports)]
                use $crate::field::ShownByDebug as _;
                $crate::field::Shown(self).show(formatter)
            }
        }
    };
    ($type:ty $(, $($option:ident)+)?) => {
        $crate::field_operators!([] $type $(, $($option)+)?);
    };
}

/// Lets the macro display an element by its lift: an inherent method hides a trait's where it applies.
#[derive(Debug)]
pub struct Shown<'a, F>(pub &'a F);

impl<F: Liftable> Shown<'_, F> {
    #[doc(hidden)]
    pub fn show(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self.0.lift() {
            Some(integer) => Display::fmt(&integer, formatter),
            None => self.0.fmt(formatter),
        }
    }
}

/// What [`Shown`] does for a field that is not [`Liftable`].
pub trait ShownByDebug {
    #[doc(hidden)]
    fn show(&self, formatter: &mut Formatter<'_>) -> fmt::Result;
}

impl<F: Debug> ShownByDebug for Shown<'_, F> {
    fn show(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
