//! The boilerplate that the word-sized prime fields share.

/// Implements the operators and formatting for `$name<const P: $word>`, a wrapper of a canonical residue.
macro_rules! prime_field_operators {
    ($name:ident, $word:ty, |$a:ident, $b:ident| add: $add:expr, sub: $sub:expr, mul: $mul:expr) => {
        prime_field_operators!(@binary $name, $word, Add, add, |$a, $b| $add);
        prime_field_operators!(@binary $name, $word, Sub, sub, |$a, $b| $sub);
        prime_field_operators!(@binary $name, $word, Mul, mul, |$a, $b| $mul);

        impl<const P: $word> $name<P> {
            /// The residue, in `0..P`.
            #[inline]
            pub fn value(self) -> $word {
                self.0
            }
        }

        impl<const P: $word> std::ops::Neg for $name<P> {
            type Output = Self;

            #[inline]
            fn neg(self) -> Self {
                Self(0) - self
            }
        }

        impl<const P: $word> num_traits::Zero for $name<P> {
            #[inline]
            fn zero() -> Self {
                Self(0)
            }

            #[inline]
            fn is_zero(&self) -> bool {
                self.0 == 0
            }
        }

        impl<const P: $word> num_traits::One for $name<P> {
            #[inline]
            fn one() -> Self {
                Self(1)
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
    (@binary $name:ident, $word:ty, $operator:ident, $method:ident, |$a:ident, $b:ident| $body:expr) => {
        impl<const P: $word> std::ops::$operator for $name<P> {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.0, other.0);
                Self($body)
            }
        }
    };
}

pub(super) use prime_field_operators;
