//! Roots in a prime field, with no random choice.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::polynomial::Polynomial;
use crate::field::{Field, Liftable};
use crate::runtime::{Result, ensure};

impl<F: Liftable> Polynomial<F> {
    /// The distinct roots, ascending as integers. Over an extension field, those that lie in its prime field.
    ///
    /// The roots r are parted by whether r + a is a square, for a = 0, 1, 2 and so on. One such round takes
    /// O(M(n) (log p + log n)). Roots in general position are all apart after about 2 log₂ n rounds. The answer
    /// is always right and fewer than p rounds always suffice, but no bound that is polynomial in log p has
    /// been proved.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::Error::InvalidInput) for the zero polynomial, and in characteristic 0.
    ///
    /// ```
    /// use starshift::{field::SmallPrime, prelude::*};
    ///
    /// let square_roots_of_two = Polynomial::new([5, 0, 1].map(SmallPrime::<7>::from).into()).roots()?;
    /// assert_eq!(square_roots_of_two, [3, 4].map(SmallPrime::from));
    /// # Ok::<(), starshift::Error>(())
    /// ```
    pub fn roots(&self) -> Result<Vec<F>> {
        let prime = F::characteristic();
        ensure!(!self.is_zero(), "every element is a root of the zero polynomial");
        ensure!(!prime.is_zero(), "roots are found only in a positive characteristic");
        if prime.bits() == 2 {
            let elements = (0..3).filter(|&x| prime > BigUint::from(x)).map(F::from_u64);
            return Ok(elements.filter(|x| self.evaluate(x).is_zero()).collect());
        }
        // X^p - X is the product of X - r over the whole prime field.
        let linear_factors = self.gcd(&(power_modulo(&Self::x(), &prime, self) - Self::x()));
        let (mut pending, mut roots) = (vec![(linear_factors, 0)], Vec::new());
        while let Some((factor, shift)) = pending.pop() {
            match factor.coefficients() {
                [] | [_] => {}
                [constant, _] => roots.push(-constant.clone()),
                _ => {
                    // Euler's criterion: the squares other than 0 are the roots of X^((p - 1) / 2) - 1.
                    let shifted = Self::new(vec![F::from_u64(shift), F::one()]);
                    let squares =
                        factor.gcd(&(power_modulo(&shifted, &(&prime >> 1), &factor) - Self::one()));
                    pending.extend([(&factor / &squares, shift + 1), (squares, shift + 1)]);
                }
            }
        }
        roots.sort_by_cached_key(F::lift);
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
