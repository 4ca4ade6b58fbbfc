//! Roots in a finite field, with no random choice.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::polynomial::Polynomial;
use crate::field::{Field, Liftable};
use crate::runtime::{Result, ensure};

impl<F: Liftable> Polynomial<F> {
    /// The distinct roots. Those in the prime field come first, ascending as integers.
    ///
    /// In a prime field the roots r are parted by whether r + a is a square, for a = 0, 1, 2 and so on. In an
    /// extension the same is done to the traces of b r, for each b of [`Field::prime_field_basis`] in turn. In a field
    /// of q elements one such round takes O(M(n) (log q + log n)). Roots in general position are all apart after about
    /// 2 log₂ n rounds. The answer is always right and p rounds for each b always suffice, but no bound that is
    /// polynomial in log p has been proved.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::Error::InvalidInput) for the zero polynomial, in characteristic 0, and if a coefficient
    /// shows that the field is larger than its `prime_field_basis` says.
    ///
    /// ```
    /// use starshift::{field::SmallPrime, prelude::*};
    ///
    /// let square_roots_of_two = Polynomial::new([5, 0, 1].map(SmallPrime::<7>::from).into()).roots()?;
    /// assert_eq!(square_roots_of_two, [3, 4].map(SmallPrime::from));
    /// # Ok::<(), starshift::Error>(())
    /// ```
    pub fn roots(&self) -> Result<Vec<F>> {
        let basis = finite_basis::<F>()?;
        let (size, monic) = (F::characteristic().pow(basis.len() as u32).into(), self.monic());
        let is_spanned = |x: &F| x.lift().is_some() || x.pow_integer(&size).as_ref() == Some(x);
        ensure!(
            monic.coefficients().iter().all(is_spanned),
            "{} has more than {size} elements, so it must override `large_order_element` or `prime_field_basis`",
            F::name()
        );
        let mut roots = monic.roots_in_span(&basis)?;
        roots
            .sort_by_cached_key(|root| root.lift().map_or((true, BigUint::ZERO), |integer| (false, integer)));
        Ok(roots)
    }
}

/// The basis of a field that must be finite.
pub(crate) fn finite_basis<F: Field>() -> Result<Vec<F>> {
    ensure!(!F::characteristic().is_zero(), "roots are found only in a positive characteristic");
    Ok(F::prime_field_basis())
}

impl<F: Field> Polynomial<F> {
    /// The distinct roots in the finite field that has this `basis`, in no particular order.
    pub(crate) fn roots_in_span(&self, basis: &[F]) -> Result<Vec<F>> {
        ensure!(!self.is_zero(), "every element is a root of the zero polynomial");
        let prime = F::characteristic();
        // X^q - X is the product of X - r over the whole field.
        let linear_factors =
            self.gcd(&(power_modulo(&Self::x(), &prime.pow(basis.len() as u32), self) - Self::x()));
        // Euler's criterion: the squares other than 0 are the roots of X^((p - 1) / 2) - 1. For p = 2 that is X - 1.
        let half = &prime >> 1;
        // Each factor has a trace, whose values at the factor's roots lie in the prime field, and the unused basis.
        let (mut pending, mut roots) = (vec![(linear_factors, Self::zero(), basis, 0)], Vec::new());
        while let Some((factor, trace, unused, shift)) = pending.pop() {
            let trace = trace % &factor;
            match (factor.coefficients(), unused) {
                ([] | [_], _) => {}
                ([constant, _], _) => roots.push(-constant.clone()),
                _ if trace.len() > 1 => {
                    let shifted = &trace + Self::from(F::from_u64(shift));
                    let squares = factor.gcd(&(power_modulo(&shifted, &half, &factor) - Self::one()));
                    pending.extend(
                        [&factor / &squares, squares].map(|part| (part, trace.clone(), unused, shift + 1)),
                    );
                }
                // The trace is the same at all the roots. Any two roots differ in the trace of some element of the basis.
                (_, unused) => {
                    ensure!(!unused.is_empty(), "the `prime_field_basis` of {} is no basis", F::name());
                    let first = Self::x() * unused[0].clone();
                    let conjugate = |(sum, last): (Self, Self), _| {
                        let next = power_modulo(&last, &prime, &factor);
                        (sum + &next, next)
                    };
                    let (trace, _) = (1..basis.len()).fold((first.clone(), first), conjugate);
                    pending.push((factor, trace, &unused[1..], 0));
                }
            }
        }
        Ok(roots)
    }
}

/// `base` to the power `exponent`, modulo a polynomial that is not zero.
fn power_modulo<F: Field>(
    base: &Polynomial<F>,
    exponent: &BigUint,
    modulus: &Polynomial<F>,
) -> Polynomial<F> {
    (0..exponent.bits()).rev().fold(Polynomial::one(), |power, bit| {
        let square = &power * &power;
        (if exponent.bit(bit) { square * base } else { square }) % modulus
    })
}
