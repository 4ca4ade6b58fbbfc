//! Products modulo a prime with its own roots of unity.

use super::backend::Backend;
use super::convolver::SHORTEST_BLOCK;
use super::method::Method;
use super::modulus::Modulus;
use super::pairing::paired_len;
use super::prime::Prime;
use super::rows::Rows;

impl Modulus {
    /// How to multiply polynomials of these lengths, neither 0, if the prime has the roots of unity for it.
    pub(crate) fn product_method(&self, backend: Backend, a: usize, b: usize) -> Option<Method> {
        let longest = 1 << self.two_adicity().min(usize::BITS - 1);
        match backend.for_pairs(self) {
            // The upper halves of two words multiply into the next word, as if one operand were a word longer.
            Some(_) => Method::cheapest(paired_len(a) + 1, paired_len(b), longest),
            None => Method::cheapest(a, b, longest),
        }
    }

    /// How to multiply modulo X^len - 1, for a power of two that divides p - 1, unless that is too short.
    pub(crate) fn cyclic_method(&self, backend: Backend, len: usize) -> Option<Method> {
        let words = if backend.for_pairs(self).is_some() { len / 2 } else { len };
        (words >= SHORTEST_BLOCK).then_some(Method::Truncated(words))
    }
}

impl Prime {
    /// The first `len` coefficients that `method` gives, which the modulus chose for this back end.
    pub(crate) fn product(
        &self,
        backend: Backend,
        method: Method,
        operands: [&[u64]; 2],
        len: usize,
    ) -> Vec<u64> {
        let multiply = |backend, [a, b]: [&[u64]; 2]| {
            let mut product = Rows::new(1, method.room(a.len(), b.len()));
            self.multiply(backend, method, [a, b], product.row_mut(0));
            product
        };
        let Some(backend) = backend.for_pairs(&self.modulus) else {
            return multiply(backend, operands).into_first(len);
        };
        let [a, b] = operands.map(|operand| backend.paired(&self.modulus, operand));
        let product = multiply(backend, [&a, &b]);
        drop((a, b));
        backend.unpaired(&self.modulus, product.row(0), len)
    }
}
