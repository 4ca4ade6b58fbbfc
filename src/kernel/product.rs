//! Polynomial products, at a cost that grows smoothly with their length.
//!
//! Costs here are in *layers*: one layer of all three transforms of a product, for one word. The prices were set
//! with the peers' `dense` race.

use super::backend::Backend;
use super::convolver::{Convolver, SHORTEST_BLOCK};
use super::modulus::Modulus;
use super::pages::{to_cache_line, with_scratch, zero_words};
use super::pairing::paired_len;
use super::prime::Prime;
use super::slices::Arithmetic;
use crate::runtime::for_chunks;

/// Loading, multiplying pointwise and storing, for each word of a block.
const BLOCK_LAYERS: usize = 3;
/// Setting up one block, whatever its length.
const SETUP_LAYERS: usize = 300;
/// A product is rounded up to a multiple of at least this fraction of a power of two.
const FINEST_FRACTION: usize = 64;
/// The windows that one thread takes, which share one transform of the short operand.
const WINDOWS_PER_TASK: usize = 32;

/// How to multiply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    /// Modulo one polynomial for each binary digit of this length. For a power of two n, that is X^n - 1.
    Truncated(usize),
    /// The long operand in overlapping windows of this length.
    Windows(usize),
}

impl Modulus {
    /// Whether the prime has the roots of unity for any [`Prime::product`].
    pub(crate) fn has_products(&self) -> bool {
        self.two_adicity() >= SHORTEST_BLOCK.ilog2()
    }
}

impl Prime {
    /// The product of two polynomials that are not empty, or `None` if it needs roots of unity that the prime lacks.
    pub(crate) fn product(&self, backend: Backend, a: &[u64], b: &[u64]) -> Option<Vec<u64>> {
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        let backend_for_pairs = backend.for_pairs(&self.modulus);
        let words = |len| if backend_for_pairs.is_some() { paired_len(len) } else { len };
        // The upper halves of two words multiply into the next word, as if one operand were a word longer.
        let short_words = words(short.len()) + usize::from(backend_for_pairs.is_some());
        let method = Method::cheapest(short_words, words(long.len()), self.longest_transform())?;
        Some(self.multiply(backend, method, [short, long], a.len() + b.len() - 1))
    }

    /// The product modulo X^len - 1. `len` is a power of two, and the prime has a root of that order.
    pub(crate) fn cyclic_product(&self, backend: Backend, a: &[u64], b: &[u64], len: usize) -> Vec<u64> {
        let words = if backend.for_pairs(&self.modulus).is_some() { len / 2 } else { len };
        if words >= SHORTEST_BLOCK {
            return self.multiply(backend, Method::Truncated(words), [a, b], len);
        }
        let arithmetic = Arithmetic { modulus: &self.modulus, backend };
        let mut product = vec![0; len];
        for run in arithmetic.schoolbook(a, b).chunks(len) {
            arithmetic.add(&mut product[..run.len()], run);
        }
        product
    }

    fn longest_transform(&self) -> usize {
        1 << self.modulus.two_adicity().min(usize::BITS - 1)
    }

    /// The first `len` coefficients that `method` gives, with two to a word if the back end can do that.
    pub(super) fn multiply(
        &self,
        backend: Backend,
        method: Method,
        operands: [&[u64]; 2],
        len: usize,
    ) -> Vec<u64> {
        let Some(backend) = backend.for_pairs(&self.modulus) else {
            let mut product = self.multiply_words(backend, method, operands);
            product.truncate(len);
            return product;
        };
        let [short, long] = operands.map(|operand| backend.paired(&self.modulus, operand));
        let product = self.multiply_words(backend, method, [&short, &long]);
        drop((short, long));
        backend.unpaired(&self.modulus, &product, len)
    }

    fn multiply_words(&self, backend: Backend, method: Method, [short, long]: [&[u64]; 2]) -> Vec<u64> {
        match method {
            Method::Truncated(len) => self.truncated(backend, [short, long], len),
            Method::Windows(window) => self.by_windows(backend, [short, long], window),
        }
    }

    /// A product of at most `len` words, from its remainders.
    ///
    /// Write `len` as n₀ + n₁ + ..., with descending powers of two. The moduli are Mᵢ = X^nᵢ + 1, but X^nᵢ - 1 for
    /// the last. Each is 2 modulo all the later ones. So if the product is U₀ + M₀/2 (U₁ + M₁/2 (U₂ + ...)), then Uᵢ
    /// is its remainder modulo Mᵢ, less the remainders of the earlier U.
    fn truncated(&self, backend: Backend, [a, b]: [&[u64]; 2], len: usize) -> Vec<u64> {
        let mut buffer = zero_words(len + Backend::MAX_WIDTH);
        let (skipped, mut start) = (to_cache_line(&buffer), 0);
        let product = &mut buffer[skipped..][..len];
        for size in binary_digits(len) {
            let convolver = Convolver::new(self, backend, size, start + size < len);
            let (earlier, rest) = product.split_at_mut(start);
            convolver.multiply(a, b, &mut rest[..size]);
            convolver.subtract(&mut rest[..size], earlier);
            start += size;
        }
        let arithmetic = Arithmetic { modulus: &self.modulus, backend };
        for size in binary_digits(len).rev() {
            start -= size;
            let (outer, inner) = product[start..].split_at_mut(size);
            if !inner.is_empty() {
                arithmetic.scale(inner, self.modulus.inverse_of_power_of_two(2));
                arithmetic.add(&mut outer[..inner.len()], inner);
            }
        }
        buffer.drain(..skipped);
        buffer
    }

    /// The method of *overlap-save*: in the cyclic product with a window of `long`, wrapping around spoils only as
    /// many of the first words as `short` has.
    fn by_windows(&self, backend: Backend, [short, long]: [&[u64]; 2], window: usize) -> Vec<u64> {
        let (convolver, step) = (Convolver::new(self, backend, window, false), window - short.len());
        let mut product = zero_words(short.len() + long.len());
        for_chunks(&mut product, WINDOWS_PER_TASK * step, &|offset, parts| {
            with_scratch(2 * window, |scratch| {
                let (block, spectrum) = scratch.split_at_mut(window);
                for (start, part) in (offset..).step_by(step).zip(parts.chunks_mut(step)) {
                    let first = start.saturating_sub(short.len());
                    let source = &long[first..long.len().min(start + step)];
                    convolver.multiply_again([source, short], [block, spectrum], start == offset);
                    part.copy_from_slice(&block[start - first..][..part.len()]);
                }
            });
        });
        product
    }
}

impl Method {
    /// For operands of these numbers of words, with no transform longer than `longest`.
    pub(super) fn cheapest(short: usize, long: usize, longest: usize) -> Option<Self> {
        let len = (short + long - 1).max(SHORTEST_BLOCK);
        let block = |size: usize| size * (size.ilog2() as usize + BLOCK_LAYERS) + SETUP_LAYERS;
        let (whole, mut best) = (len.next_power_of_two(), None);
        let mut offer = |cost, method| {
            if best.is_none_or(|(least, _)| cost < least) {
                best = Some((cost, method));
            }
        };
        let mut unit = whole;
        while whole <= longest && unit >= SHORTEST_BLOCK.max(whole / FINEST_FRACTION) {
            let rounded = (len + unit - 1) & !(unit - 1);
            // Each further remainder reads both operands and the earlier remainders.
            let folds = (rounded.count_ones() as usize - 1) * len / 2;
            offer(binary_digits(rounded).map(block).sum::<usize>() + folds, Self::Truncated(rounded));
            unit /= 2;
        }
        let mut window = (2 * short).next_power_of_two().max(SHORTEST_BLOCK);
        while window < whole && window <= longest.min(FINEST_FRACTION * short) {
            // Two transforms of the three for each window, one for the short operand, and the copying.
            let windows = (len + 1).div_ceil(window - short);
            offer((2 * windows + 1) * block(window) / 3 + windows * window, Self::Windows(window));
            window *= 2;
        }
        best.map(|(_, method)| method)
    }
}

/// The powers of two that add up to `number`, descending.
fn binary_digits(number: usize) -> impl DoubleEndedIterator<Item = usize> {
    (number.trailing_zeros()..=number.ilog2())
        .rev()
        .map(|place| 1 << place)
        .filter(move |digit| number & digit != 0)
}
