//! Products term by term, for operands too short for a transform.

use super::backend::Backend;
use super::lanes::{Job, Lanes};
use super::modulus::Modulus;
use super::pages::with_scratch;
use super::slices::Arithmetic;

/// Vectors of the product that are summed side by side, to hide the latency of each sum.
const VECTORS: usize = 4;
/// Zeros on either side of the long operand, so that its ends need no special case.
const MARGIN: usize = VECTORS * Backend::MAX_WIDTH;
/// Products are summed as plain integers if a word holds at least this many.
const FEWEST_PER_WORD: u64 = 4;

impl Modulus {
    /// Whether [`Arithmetic::schoolbook`] seldom reduces, which makes it about three times as fast.
    #[inline]
    pub(super) fn has_short_products(&self) -> bool {
        self.products_per_word >= FEWEST_PER_WORD
    }

    /// The most terms of the shorter operand for which that beats transforms in the peers' `dense` race: the prime's
    /// own, or those of the primes that stand in for it if it is `lifted`.
    pub(crate) fn schoolbook_len(&self, lifted: bool) -> usize {
        match (self.has_short_products(), lifted) {
            (true, false) => 48,
            (true, true) => 160,
            (false, false) => 28,
            (false, true) => 100,
        }
    }
}

impl Arithmetic<'_> {
    /// The product of two polynomials: none if either is empty.
    pub(crate) fn schoolbook(self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        if short.is_empty() {
            return Vec::new();
        }
        let len = a.len() + b.len() - 1;
        let mut product = Vec::with_capacity(len + MARGIN);
        with_scratch(long.len() + 2 * MARGIN, |padded| {
            padded[..MARGIN].fill(0);
            padded[MARGIN..][..long.len()].copy_from_slice(long);
            padded[MARGIN + long.len()..].fill(0);
            self.backend.run(
                self.modulus,
                Schoolbook { modulus: self.modulus, short, padded, product: &mut product },
            );
        });
        product.truncate(len);
        product
    }
}

struct Schoolbook<'a> {
    modulus: &'a Modulus,
    short: &'a [u64],
    /// The long operand between its margins.
    padded: &'a mut [u64],
    /// Is extended by the product, and then by some zeros.
    product: &'a mut Vec<u64>,
}

impl Job for Schoolbook<'_> {
    const ON_PAIRS: bool = false;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { modulus, short, padded, product } = self;
        let (long_len, span) = (padded.len() - 2 * MARGIN, VECTORS * L::WIDTH);
        let as_integers = modulus.has_short_products();
        if !as_integers {
            for words in padded.chunks_exact_mut(L::WIDTH) {
                lanes.store(words, lanes.enter(lanes.load(words)));
            }
        }
        let two_to_32 = lanes.twiddle(lanes.encode(lanes.splat(modulus.two_to_32)));
        let mut start = 0;
        while start < long_len + short.len() - 1 {
            // These terms of the short operand reach the span, each with a window of the long one.
            let (first, end) = ((start + 1).saturating_sub(long_len), short.len().min(start + span));
            let (terms, reached) =
                (&short[first..end], &padded[MARGIN + start + 1 - end..MARGIN + start + span - first]);
            let totals = if as_integers {
                sum_as_integers(lanes, terms, reached, modulus.products_per_word, two_to_32)
            } else {
                sum_as_residues(lanes, terms, reached)
            };
            let mut words = [0; MARGIN];
            for (words, total) in words.chunks_exact_mut(L::WIDTH).zip(totals) {
                lanes.store(words, total);
            }
            product.extend_from_slice(&words[..span]);
            start += span;
        }
    }
}

/// The canonical sums of the last term times the first window of `reached`, the one before it times the next, and
/// so on. `reached` is in working form.
#[inline(always)]
fn sum_as_residues<L: Lanes>(lanes: L, terms: &[u64], reached: &[u64]) -> [L::Vector; VECTORS] {
    let mut totals = [lanes.enter(lanes.splat(0)); VECTORS];
    for (number, (&term, window)) in terms.iter().rev().zip(reached.windows(VECTORS * L::WIDTH)).enumerate() {
        let term = lanes.enter(lanes.splat(term));
        for (total, words) in totals.iter_mut().zip(window.chunks_exact(L::WIDTH)) {
            *total = lanes.sum(*total, lanes.product(lanes.load(words), term));
        }
        // A lazy back end has room for a small value and four such products.
        if !L::LAZY || number % 4 == 3 {
            for total in &mut totals {
                *total = lanes.shrink(*total);
            }
        }
    }
    for total in &mut totals {
        *total = lanes.leave(lanes.shrink(*total));
    }
    totals
}

/// The same for a canonical `reached`, and a prime so small that a word holds a residue and `per_word` products.
#[inline(always)]
fn sum_as_integers<L: Lanes>(
    lanes: L,
    terms: &[u64],
    reached: &[u64],
    per_word: u64,
    two_to_32: L::Twiddle,
) -> [L::Vector; VECTORS] {
    let (mut totals, mut done) = ([lanes.splat(0); VECTORS], 0);
    for terms in terms.rchunks(per_word.min(terms.len() as u64) as usize) {
        for (&term, window) in terms.iter().rev().zip(reached[done..].windows(VECTORS * L::WIDTH)) {
            for (total, words) in totals.iter_mut().zip(window.chunks_exact(L::WIDTH)) {
                *total = lanes.add_short_product(*total, lanes.load(words), lanes.splat(term));
            }
        }
        for total in &mut totals {
            *total = lanes.reduce(*total, two_to_32);
        }
        done += terms.len();
    }
    totals
}
