//! Products modulo a prime with its own roots of unity.

use super::backend::Backend;
use super::convolver::SHORTEST_BLOCK;
use super::method::Method;
use super::modulus::Modulus;
use super::pages::with_scratch;
use super::pairing::paired_len;
use super::prime::Prime;
use super::rows::Rows;

/// A product of up to this many words is made in scratch space. Copying it within the cache is quicker than clearing and
/// aligning a fresh vector.
const COPIED_WORDS: usize = 1 << 15;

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
        let Some(backend) = backend.for_pairs(&self.modulus) else {
            let room = method.room(operands[0].len(), operands[1].len());
            if room > COPIED_WORDS {
                let mut product = Rows::new(1, room);
                self.multiply(backend, method, operands, product.row_mut(0));
                return product.into_first(len);
            }
            return with_scratch(room, |product| {
                self.multiply(backend, method, operands, product);
                product[..len].to_vec()
            });
        };
        let [a_len, b_len] = operands.map(|operand| paired_len(operand.len()));
        with_scratch(a_len + b_len + method.room(a_len, b_len), |scratch| {
            let (a, rest) = scratch.split_at_mut(a_len);
            let (b, product) = rest.split_at_mut(b_len);
            backend.pack(&self.modulus, operands[0], a);
            backend.pack(&self.modulus, operands[1], b);
            self.multiply(backend, method, [a, b], product);
            backend.unpacked(&self.modulus, product, len)
        })
    }
}
