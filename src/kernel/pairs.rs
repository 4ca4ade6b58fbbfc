//! The back ends for products modulo a prime below 2^31, with two residues to a word.
//!
//! A word holds two neighbouring coefficients, so a polynomial in X is read as one in Y = X² whose coefficients
//! are a + bX. A transform in Y treats both halves of a word alike, and only the product at a node mixes them.
//!
//! Small values are below p and loose ones below 2p. If p is below 2^30 there is room for twice that, and a product needs no
//! correction (Harvey, 2014). A *factor* is one residue, in the lower half of its word.

use super::lanes::{Job, Lanes, Pair};
use super::modulus::Modulus;

/// Arithmetic on the 32-bit halves of a vector's words. Sums, differences and products wrap.
pub(super) trait Halves: Lanes {
    fn add_halves(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub_halves(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul_halves(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min_halves(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Each word's lower half, copied to both its halves.
    fn lower(self, words: Self::Vector) -> Self::Vector;
    /// Each word's upper half, copied to both its halves.
    fn upper(self, words: Self::Vector) -> Self::Vector;
    /// The lower halves of `low` with the upper halves of `high`.
    fn blend(self, low: Self::Vector, high: Self::Vector) -> Self::Vector;

    /// The upper 32 bits of the product of each half of `a` with the same half of `b`. Both halves of a word of `b` are equal.
    #[inline(always)]
    fn high_products(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        let even = self.add_short_product(self.splat(0), a, b);
        self.blend(self.upper(even), self.add_short_product(self.splat(0), self.upper(a), b))
    }
}

/// Runs a job on pairs, with the instructions of `words`.
#[inline(always)]
pub(super) fn run<J: Job>(modulus: &Modulus, words: impl Halves, job: J) {
    if !J::ON_PAIRS {
        unreachable!("only products run on pairs");
    } else if modulus.bits <= 30 {
        job.run(Pairs::<_, true>::new(modulus, words));
    } else {
        job.run(Pairs::<_, false>::new(modulus, words));
    }
}

/// `ROOMY` says that 4p fits 32 bits.
#[derive(Clone, Copy)]
struct Pairs<'a, W: Halves, const ROOMY: bool> {
    modulus: &'a Modulus,
    /// The back end whose instructions are used.
    words: W,
    prime: W::Vector,
    /// What small values are below: p or 2p.
    bound: W::Vector,
    /// -1/p modulo 2^32.
    negated_inverse: W::Vector,
}

impl<'a, W: Halves, const ROOMY: bool> Pairs<'a, W, ROOMY> {
    #[inline(always)]
    fn new(modulus: &'a Modulus, words: W) -> Self {
        let prime = words.lower(words.splat(modulus.value));
        let bound = if ROOMY { words.add_halves(prime, prime) } else { prime };
        Self {
            modulus,
            words,
            prime,
            bound,
            negated_inverse: words.lower(words.splat(modulus.negated_inverse)),
        }
    }

    /// Brings values below 2p into `0..p`.
    #[inline(always)]
    fn canonical(self, values: W::Vector) -> W::Vector {
        self.words.min_halves(values, self.words.sub_halves(values, self.prime))
    }

    /// The whole products of the lower halves.
    #[inline(always)]
    fn wide_product(self, a: W::Vector, b: W::Vector) -> W::Vector {
        self.add_short_product(self.splat(0), a, b)
    }

    /// The upper halves of two words, as one word.
    #[inline(always)]
    fn upper_halves(self, first: W::Vector, second: W::Vector) -> W::Vector {
        self.words.blend(self.words.upper(first), second)
    }

    /// Montgomery's reduction of a sum of two products of small values. Its upper half becomes the loose quotient by 2^32.
    #[inline(always)]
    fn montgomery(self, words: W::Vector) -> W::Vector {
        self.add_short_product(words, self.wide_product(words, self.negated_inverse), self.prime)
    }

    /// (a₀ + a₁X)(b₀ + b₁X) / 2^32, given what X² a₁ is in the upper halves of `turned`. That may equal the bound.
    #[inline(always)]
    fn product_at_node(self, a: W::Vector, turned: W::Vector, b: W::Vector) -> W::Vector {
        let (a, b) = (self.shrink(a), self.shrink(b));
        let (a_upper, b_upper) = (self.words.upper(a), self.words.upper(b));
        let even = self.add_short_product(self.wide_product(a, b), self.words.upper(turned), b_upper);
        let odd = self.add_short_product(self.wide_product(a, b_upper), a_upper, b);
        self.shrink(self.upper_halves(self.montgomery(even), self.montgomery(odd)))
    }
}

impl<W: Halves, const ROOMY: bool> Lanes for Pairs<'_, W, ROOMY> {
    const WIDTH: usize = W::WIDTH;
    const LAZY: bool = false;

    type Vector = W::Vector;
    /// A factor w in both halves, and w * 2^32 / p rounded down. A table keeps the two in one word.
    type Twiddle = Pair<W>;

    #[inline(always)]
    fn load(self, words: &[u64]) -> W::Vector {
        self.words.load(words)
    }

    #[inline(always)]
    fn store(self, words: &mut [u64], vector: W::Vector) {
        self.words.store(words, vector);
    }

    #[inline(always)]
    fn splat(self, word: u64) -> W::Vector {
        self.words.splat(word)
    }

    #[inline(always)]
    fn enter(self, canonical: W::Vector) -> W::Vector {
        canonical
    }

    #[inline(always)]
    fn leave(self, small: W::Vector) -> W::Vector {
        if ROOMY { self.canonical(small) } else { small }
    }

    #[inline(always)]
    fn shrink(self, loose: W::Vector) -> W::Vector {
        self.words.min_halves(loose, self.words.sub_halves(loose, self.bound))
    }

    #[inline(always)]
    fn sum(self, a: W::Vector, b: W::Vector) -> W::Vector {
        self.words.add_halves(a, b)
    }

    #[inline(always)]
    fn difference(self, a: W::Vector, b: W::Vector) -> W::Vector {
        self.words.sub_halves(self.sum(a, self.bound), b)
    }

    /// Both residues of `a`, times the factor `b`.
    #[inline(always)]
    fn product(self, a: W::Vector, b: W::Vector) -> W::Vector {
        self.times(a, self.twiddle(self.encode(b)))
    }

    #[inline(always)]
    fn products_at_nodes(self, a: Pair<Self>, b: Pair<Self>, node: Self::Twiddle) -> Pair<Self> {
        let negated = self.words.sub_halves(self.bound, self.times(a.1, node));
        (self.product_at_node(a.0, self.times(a.0, node), b.0), self.product_at_node(a.1, negated, b.1))
    }

    #[inline(always)]
    fn encode(self, canonical: W::Vector) -> W::Vector {
        // With r = w * 2^32 mod p, the quotient is (w * 2^32 - r) / p, which is -r/p modulo 2^32.
        let scaled = self.montgomery(self.wide_product(canonical, self.splat(self.modulus.two_to_64)));
        self.words.blend(canonical, self.words.mul_halves(self.canonical(scaled), self.negated_inverse))
    }

    #[inline(always)]
    fn twiddle(self, encoded: W::Vector) -> Self::Twiddle {
        (self.words.lower(encoded), self.words.upper(encoded))
    }

    /// Shoup's multiplication.
    #[inline(always)]
    fn times(self, loose: W::Vector, (factor, quotient): Self::Twiddle) -> W::Vector {
        let words = self.words;
        let multiple = words.mul_halves(words.high_products(loose, quotient), self.prime);
        let product = words.sub_halves(words.mul_halves(loose, factor), multiple);
        if ROOMY { product } else { self.canonical(product) }
    }

    #[inline(always)]
    fn halves(self, words: W::Vector) -> Pair<Self> {
        self.words.halves(words)
    }

    #[inline(always)]
    fn add_short_product(self, total: W::Vector, a: W::Vector, b: W::Vector) -> W::Vector {
        self.words.add_short_product(total, a, b)
    }

    #[inline(always)]
    fn split(self, pair: Pair<Self>, blocks: usize) -> Pair<Self> {
        self.words.split(pair, blocks)
    }

    #[inline(always)]
    fn unsplit(self, pair: Pair<Self>, blocks: usize) -> Pair<Self> {
        self.words.unsplit(pair, blocks)
    }

    #[inline(always)]
    fn per_block(self, words: &[u64]) -> W::Vector {
        self.words.per_block(words)
    }

    #[inline(always)]
    fn zip(self, pair: Pair<Self>) -> Pair<Self> {
        self.words.zip(pair)
    }

    #[inline(always)]
    fn unzip(self, pair: Pair<Self>) -> Pair<Self> {
        self.words.unzip(pair)
    }
}
