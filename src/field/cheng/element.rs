//! All that Cheng's fields share, whether their degree is fixed by a type or chosen at run time.

use num_bigint::BigUint;

use super::extension::Extension;
use crate::field::kronecker::Substitution;
use crate::field::product::{by_length, by_pieces, schoolbook, wrapped};
use crate::field::{Field, Ntt, Ntt63};

/// Operands up to this length are multiplied faster term by term.
const SCHOOLBOOK_LEN: usize = 3;

/// An element, as p - 1 residues with the lowest power first.
pub(super) trait Element: Field {
    fn extension() -> &'static Extension;
    fn zeros() -> Self;
    fn residues(&self) -> &[u16];
    fn residues_mut(&mut self) -> &mut [u16];

    fn changed(mut self, change: impl FnOnce(&Extension, &mut [u16])) -> Self {
        change(Self::extension(), self.residues_mut());
        self
    }

    /// The element with these integers as its first coefficients.
    fn with_coefficients(coefficients: impl IntoIterator<Item = u64>) -> Self {
        Self::zeros().changed(|extension, residues| {
            residues
                .iter_mut()
                .zip(coefficients)
                .for_each(|(x, y)| *x = (y % u64::from(extension.prime)) as u16);
        })
    }

    /// The integer whose image this is.
    fn constant(&self) -> Option<u16> {
        self.residues()[1..].iter().all(|&x| x == 0).then(|| self.residues()[0])
    }
}

/// The coefficients are taken as integers. Their sums of products stay below the prime of [`Ntt63`].
impl<F: Element> Substitution<F> for Extension {
    type Base = Ntt63;

    fn degree(&self) -> usize {
        self.degree()
    }

    fn pack(&self, element: &F, slot: &mut [Ntt63]) {
        slot.iter_mut().zip(element.residues()).for_each(|(x, &y)| *x = Ntt(y.into()));
    }

    fn unpack(&self, slot: &[Ntt63]) -> F {
        F::zeros().changed(|extension, residues| extension.unpack(slot, residues))
    }
}

/// The product of two polynomials, with no more than `capacity` terms summed in one word.
pub(super) fn multiply<F: Element>(a: &[F], b: &[F], capacity: usize) -> Vec<F> {
    let (short, long) = by_length(a, b);
    if short.len() <= SCHOOLBOOK_LEN {
        schoolbook(a, b)
    } else if short.len() > capacity {
        by_pieces(short, capacity, &|piece| multiply(piece, long, capacity))
    } else {
        Substitution::multiply(F::extension(), a, b)
    }
}

pub(super) fn multiply_cyclic<F: Element>(a: &[F], b: &[F], len: usize) -> Vec<F> {
    let fits = (SCHOOLBOOK_LEN + 1..=F::extension().capacity()).contains(&a.len().min(b.len()));
    let product = if fits { F::extension().multiply_cyclic(a, b, len) } else { None };
    product.unwrap_or_else(|| wrapped(&F::multiply(a, b), len))
}

/// X + 1, and then that plus X² times the polynomial whose coefficients are the digits of `attempt`.
pub(super) fn large_order_element<F: Element>(attempt: u32) -> F {
    let prime = u64::from(F::extension().prime);
    let digits = std::iter::successors(Some(u64::from(attempt)), |rest| Some(rest / prime));
    F::with_coefficients([1, 1].into_iter().chain(digits))
}

pub(super) fn proven_order<F: Element>() -> BigUint {
    BigUint::ONE << F::extension().prime
}

/// Implements `Field` and its companions for an [`Element`]. `$scratch` makes zeros for one product.
macro_rules! cheng_field {
    ([$($generics:tt)*] $type:ty, scratch: $scratch:expr) => {
        ring_operators!([$($generics)*] $type, |a, b|
            add: a.changed(|extension, a| extension.add(a, &b.0)),
            sub: a.changed(|extension, a| extension.sub(a, &b.0)),
            mul: a.changed(|extension, a| extension.multiply(a, &b.0, $scratch)),
            zero: Self::zeros(), one: Self::from_u64(1), is_zero: a.constant() == Some(0));

        impl<$($generics)*> Field for $type {
            fn characteristic() -> BigUint {
                Self::extension().prime.into()
            }

            fn from_u64(value: u64) -> Self {
                Self::with_coefficients([value])
            }

            fn inverse(&self) -> Option<Self> {
                let mut inverse = self.clone();
                Self::extension().invert(&mut inverse.0).map(|()| inverse)
            }

            fn name() -> String {
                format!("F({}^{})", Self::extension().prime, Self::extension().degree())
            }

            /// X + 1, and then that plus multiples of X².
            fn large_order_element(attempt: u32) -> Self {
                element::large_order_element(attempt)
            }

            fn proven_order() -> BigUint {
                element::proven_order::<Self>()
            }

            fn add_slices(target: &mut [Self], other: &[Self]) {
                let extension = Self::extension();
                target.iter_mut().zip(other).for_each(|(x, y)| extension.add(&mut x.0, &y.0));
            }

            fn sub_slices(target: &mut [Self], other: &[Self]) {
                let extension = Self::extension();
                target.iter_mut().zip(other).for_each(|(x, y)| extension.sub(&mut x.0, &y.0));
            }

            fn multiply(a: &[Self], b: &[Self]) -> Vec<Self> {
                element::multiply(a, b, Self::extension().capacity())
            }

            fn multiply_cyclic(a: &[Self], b: &[Self], len: usize) -> Vec<Self> {
                element::multiply_cyclic(a, b, len)
            }
        }

        impl<$($generics)*> Liftable for $type {
            fn lift(&self) -> Option<BigUint> {
                self.constant().map(BigUint::from)
            }

            fn lift_words(&self, words: &mut [u64]) -> bool {
                words.iter_mut().take(1).for_each(|word| *word = self.0[0].into());
                self.constant().is_some()
            }
        }

        /// The coefficients, lowest first, up to the last that is not zero.
        impl<$($generics)*> std::fmt::Debug for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0[..=self.0.iter().rposition(|&x| x != 0).unwrap_or(0)].fmt(formatter)
            }
        }
    };
}

pub(super) use cheng_field;
