//! The adapter for Plonky3's fields.

use num_bigint::BigUint;
use p3_field::{BasedVectorSpace, PrimeCharacteristicRing, PrimeField};

use super::group::{prime_root_of_unity, prime_two_adicity};
use super::kronecker::unit_vectors;
use super::lifted::multiply_prime_field;
use super::{ExtensionField, Field, Liftable, Lifting, ring_operators};
use super::{multiply_cyclic_kronecker, multiply_cyclic_lifted, multiply_kronecker};

/// The fields that [`Plonky3`] takes: the prime fields, and those with a basis over their prime field.
pub trait Plonky3Field: p3_field::Field + BasedVectorSpace<Self::Prime> {
    /// The prime field.
    type Prime: PrimeField<PrimeSubfield = Self::Prime>;
}

impl<F, P> Plonky3Field for F
where
    F: p3_field::Field<PrimeSubfield = P> + BasedVectorSpace<P>,
    P: PrimeField<PrimeSubfield = P>,
{
    type Prime = P;
}

/// A field of Plonky3 as a [`Field`], behind the feature `plonky3`.
///
/// Products go through NTT primes, as in [`multiply_lifted`](super::multiply_lifted), and over an extension
/// first through [`multiply_kronecker`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Plonky3<F: Plonky3Field>(pub F);

ring_operators!([F: Plonky3Field] Plonky3<F>, |a, b|
    add: Self(a.0 + b.0), sub: Self(a.0 - b.0), mul: Self(a.0 * b.0),
    zero: Self(F::ZERO), one: Self(F::ONE), is_zero: a.0.is_zero());
crate::field_operators!([F: Plonky3Field] Plonky3<F>);

impl<F: Plonky3Field> Plonky3<F> {
    const IS_PRIME: bool = <F as BasedVectorSpace<F::Prime>>::DIMENSION == 1;

    /// The element of the prime field that this is, if any.
    fn in_prime_field(&self) -> Option<F::Prime> {
        let (first, rest) =
            BasedVectorSpace::<F::Prime>::as_basis_coefficients_slice(&self.0).split_first()?;
        rest.iter().all(|x| *x == F::Prime::ZERO).then_some(*first)
    }
}

impl<F: Plonky3Field> Field for Plonky3<F> {
    fn characteristic() -> BigUint {
        // Plonky3 may depend on another version of the big integers.
        BigUint::new(<F::Prime as p3_field::Field>::order().to_u32_digits())
    }

    fn from_u64(value: u64) -> Self {
        Self(F::from_u64(value))
    }

    fn inverse(&self) -> Option<Self> {
        self.0.try_inverse().map(Self)
    }

    fn name() -> String {
        let power = if Self::IS_PRIME { String::new() } else { format!("^{}", Self::degree()) };
        format!("F({}{power})", Self::characteristic())
    }

    /// The declared generator, and then that plus 1, 2 and so on. No order is claimed for it.
    fn large_order_element(attempt: u32) -> Self {
        Self(F::GENERATOR + F::from_u32(attempt))
    }

    fn two_adicity() -> u32 {
        prime_two_adicity::<Self>()
    }

    fn root_of_unity() -> Self {
        prime_root_of_unity(None)
    }

    fn prefers_transforms() -> bool {
        false
    }

    fn prime_field_basis() -> Vec<Self> {
        unit_vectors()
    }

    fn multiply(a: &[Self], b: &[Self]) -> Vec<Self> {
        if Self::IS_PRIME { multiply_prime_field(a, b) } else { multiply_kronecker(a, b) }
    }

    fn multiply_cyclic(a: &[Self], b: &[Self], len: usize) -> Vec<Self> {
        if Self::IS_PRIME { multiply_cyclic_lifted(a, b, len) } else { multiply_cyclic_kronecker(a, b, len) }
    }

    fn lifting() -> Option<Lifting<Self>> {
        Self::IS_PRIME.then(Lifting::new)
    }
}

impl<F: Plonky3Field> ExtensionField for Plonky3<F> {
    type Base = Plonky3<F::Prime>;

    fn degree() -> usize {
        <F as BasedVectorSpace<F::Prime>>::DIMENSION
    }

    fn to_coordinates(&self, coordinates: &mut [Self::Base]) {
        coordinates.iter_mut().zip(self.0.as_basis_coefficients_slice()).for_each(|(x, y)| x.0 = *y);
    }

    /// # Panics
    /// If there are fewer than `degree` coordinates.
    fn from_coordinates(coordinates: &[Self::Base]) -> Self {
        Self(F::from_basis_coefficients_fn(|axis| coordinates[axis].0))
    }
}

impl<F: Plonky3Field> Liftable for Plonky3<F> {
    fn lift(&self) -> Option<BigUint> {
        Some(BigUint::new(self.in_prime_field()?.as_canonical_biguint().to_u32_digits()))
    }

    fn lift_words(&self, words: &mut [u64]) -> bool {
        let Some(element) = self.in_prime_field() else { return false };
        words.iter_mut().zip(element.as_canonical_biguint().iter_u64_digits()).for_each(|(x, y)| *x = y);
        true
    }
}
