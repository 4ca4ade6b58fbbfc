//! Polynomial products from cyclic ones, at a cost that grows smoothly with their length.
//!
//! Costs here are in *layers*: one layer of all three transforms of a product, for one word. The prices were set
//! with the peers' `dense` race.

use super::backend::Backend;
use super::convolver::{Convolver, SHORTEST_BLOCK};
use super::pages::with_scratch;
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
pub(crate) enum Method {
    /// Modulo one polynomial for each binary digit of this length. For a power of two n, that is X^n - 1.
    Truncated(usize),
    /// The long operand in overlapping windows of this length.
    Windows(usize),
}

impl Prime {
    /// Writes the product of two operands to a slice that has the method's [`room`](Method::room).
    pub(crate) fn multiply(
        &self,
        backend: Backend,
        method: Method,
        [a, b]: [&[u64]; 2],
        product: &mut [u64],
    ) {
        let operands = if a.len() < b.len() { [a, b] } else { [b, a] };
        match method {
            Method::Truncated(_) => self.truncated(backend, operands, product),
            Method::Windows(window) => self.by_windows(backend, operands, window, product),
        }
    }

    /// A product that fits into `product`, from its remainders.
    ///
    /// Write its length as n₀ + n₁ + ..., with descending powers of two. The moduli are Mᵢ = X^nᵢ + 1, but X^nᵢ - 1 for
    /// the last. Each is 2 modulo all the later ones. So if the product is U₀ + M₀/2 (U₁ + M₁/2 (U₂ + ...)), then Uᵢ
    /// is its remainder modulo Mᵢ, less the remainders of the earlier U.
    fn truncated(&self, backend: Backend, [a, b]: [&[u64]; 2], product: &mut [u64]) {
        let (len, mut start) = (product.len(), 0);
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
    }

    /// The method of *overlap-save*: in the cyclic product with a window of `long`, wrapping around spoils only as
    /// many of the first words as `short` has.
    fn by_windows(&self, backend: Backend, [short, long]: [&[u64]; 2], window: usize, product: &mut [u64]) {
        let (convolver, step) = (Convolver::new(self, backend, window, false), window - short.len());
        for_chunks(product, WINDOWS_PER_TASK * step, &|offset, parts| {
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
    }
}

impl Method {
    /// The shortest transform.
    pub(crate) const SHORTEST: usize = SHORTEST_BLOCK;

    /// The words that it writes, for operands of these numbers of words.
    pub(crate) fn room(self, a: usize, b: usize) -> usize {
        match self {
            Self::Truncated(len) => len,
            Self::Windows(_) => a + b,
        }
    }

    /// For operands of these numbers of words, with no transform longer than `longest`.
    pub(crate) fn cheapest(a: usize, b: usize, longest: usize) -> Option<Self> {
        let short = a.min(b);
        let len = (a + b - 1).max(SHORTEST_BLOCK);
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
            // Each further modulus reads both operands and the earlier remainders, for a layer and a half.
            let folds = (rounded.count_ones() as usize - 1) * len * 3 / 2;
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
