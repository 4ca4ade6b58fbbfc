//! Products over a prime field, computed over the integers through several NTT primes.

use super::{Liftable, defaults};

/// The product of two polynomials.
pub fn multiply_lifted<F: Liftable>(a: &[F], b: &[F]) -> Vec<F> {
    defaults::multiply(a, b)
}
