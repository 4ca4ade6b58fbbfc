//! The boilerplate that the fields of this crate share.

/// Implements the operators that [`Field`](super::Field) requires, with `Zero` and `One`, from an expression
/// for each. The generic parameters go in square brackets.
macro_rules! ring_operators {
    ([$($generics:tt)*] $type:ty, |$a:ident, $b:ident|
        add: $add:expr, sub: $sub:expr, mul: $mul:expr, zero: $zero:expr, one: $one:expr, is_zero: $is_zero:expr $(,)?
    ) => {
        ring_operators!(@binary [$($generics)*] $type, Add, add, |$a, $b| $add);
        ring_operators!(@binary [$($generics)*] $type, Sub, sub, |$a, $b| $sub);
        ring_operators!(@binary [$($generics)*] $type, Mul, mul, |$a, $b| $mul);

        impl<$($generics)*> std::ops::Neg for $type {
            type Output = Self;

            #[inline]
            fn neg(self) -> Self {
                $zero - self
            }
        }

        impl<$($generics)*> num_traits::Zero for $type {
            #[inline]
            fn zero() -> Self {
                $zero
            }

            #[inline]
            fn is_zero(&self) -> bool {
                let $a = self;
                $is_zero
            }
        }

        impl<$($generics)*> num_traits::One for $type {
            #[inline]
            fn one() -> Self {
                $one
            }
        }
    };
    (@binary [$($generics:tt)*] $type:ty, $operator:ident, $method:ident, |$a:ident, $b:ident| $body:expr) => {
        impl<$($generics)*> std::ops::$operator for $type {
            type Output = Self;

            #[inline]
            #[allow(clippy::suspicious_arithmetic_impl)]
            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $body
            }
        }
    };
}

/// All that `$name<const P: $word>`, a wrapper of a canonical residue, needs besides its `Field`.
macro_rules! word_field {
    ($name:ident, $word:ty, |$a:ident, $b:ident| add: $add:expr, sub: $sub:expr, mul: $mul:expr) => {
        ring_operators!([const P: $word] $name<P>, |$a, $b|
            add: $add, sub: $sub, mul: $mul, zero: Self(0), one: Self(1), is_zero: $a.0 == 0);
        $crate::field_operators!([const P: $word] $name<P>, without Display);

        impl<const P: $word> $name<P> {
            /// The residue, in `0..P`.
            #[inline]
            pub fn value(self) -> $word {
                self.0
            }
        }

        impl<const P: $word> $crate::field::Liftable for $name<P> {
            #[inline]
            fn lift(&self) -> Option<num_bigint::BigUint> {
                Some(self.0.into())
            }

            #[inline]
            fn lift_words(&self, words: &mut [u64]) -> bool {
                words.iter_mut().take(1).for_each(|word| *word = self.0.into());
                true
            }
        }

        impl<const P: $word> std::fmt::Display for $name<P> {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(&self.0, formatter)
            }
        }

        impl<const P: $word> std::fmt::Debug for $name<P> {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, formatter)
            }
        }
    };
}

pub(crate) use {ring_operators, word_field};
