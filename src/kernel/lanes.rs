//! The small vector trait that every kernel algorithm is written against.

/// A few residues side by side. A value of this type proves that the processor has its instructions.
///
/// Between [`enter`](Self::enter) and [`leave`](Self::leave), residues are in a working form of the
/// back end's choosing, in which a value is *small* or *loose*. The sum or difference of two small
/// values is loose. Implementations are `#[inline(always)]`, and callers keep them out of closures,
/// because only inlined code is compiled with the back end's instructions.
pub(super) trait Lanes: Copy {
    /// Residues per vector: a power of two.
    const WIDTH: usize;
    /// Whether the working form has room to skip [`shrink`](Self::shrink) on every second layer.
    const LAZY: bool;

    type Vector: Copy;
    /// A factor with what speeds up multiplying by it.
    type Twiddle: Copy;

    /// Reads the first `WIDTH` words.
    fn load(self, words: &[u64]) -> Self::Vector;
    /// Writes the first `WIDTH` words.
    fn store(self, words: &mut [u64], vector: Self::Vector);
    fn splat(self, word: u64) -> Self::Vector;

    /// Canonical to small.
    fn enter(self, canonical: Self::Vector) -> Self::Vector;
    /// Small, as [`shrink`](Self::shrink) or a product leaves it, to canonical.
    fn leave(self, small: Self::Vector) -> Self::Vector;
    /// Loose to small.
    fn shrink(self, loose: Self::Vector) -> Self::Vector;
    fn sum(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn difference(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The small product of two freshly entered values.
    fn product(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// The canonical sum of two canonical values.
    #[inline(always)]
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.leave(self.shrink(self.sum(self.enter(a), self.enter(b))))
    }

    /// The canonical difference of two canonical values.
    #[inline(always)]
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.leave(self.shrink(self.difference(self.enter(a), self.enter(b))))
    }

    /// The small product of two loose values, divided by the back end's `product_divisor`.
    #[inline(always)]
    fn loose_product(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.product(self.enter(self.leave(self.shrink(a))), self.enter(self.leave(self.shrink(b))))
    }

    /// The [`loose_product`](Self::loose_product)s of the values at the nodes `_node` and of those at their negatives.
    #[inline(always)]
    fn products_at_nodes(self, a: Pair<Self>, b: Pair<Self>, _node: Self::Twiddle) -> Pair<Self> {
        (self.loose_product(a.0, b.0), self.loose_product(a.1, b.1))
    }

    /// The word under which a table keeps a non-zero canonical factor.
    fn encode(self, canonical: Self::Vector) -> Self::Vector;
    fn twiddle(self, encoded: Self::Vector) -> Self::Twiddle;
    /// The small product of a factor and a loose value, or any entered value below 2^50.
    fn times(self, loose: Self::Vector, twiddle: Self::Twiddle) -> Self::Vector;

    /// The lower and the upper 32 bits of each word.
    fn halves(self, words: Self::Vector) -> Pair<Self>;
    /// `total + a * b` as plain integers, for a and b below 2^32 and a result below 2^64.
    fn add_short_product(self, total: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// The canonical residue of any word.
    #[inline(always)]
    fn reduce(self, words: Self::Vector, two_to_32: Self::Twiddle) -> Self::Vector {
        let (low, high) = self.halves(words);
        let one = self.twiddle(self.encode(self.splat(1)));
        self.leave(
            self.shrink(self.sum(self.times(self.enter(low), one), self.times(self.enter(high), two_to_32))),
        )
    }

    /// Splits each of the `blocks` blocks that two vectors hold between them, so that lower halves
    /// lie in the first and upper halves in the second. At first, each vector is one block.
    fn split(self, pair: Pair<Self>, blocks: usize) -> Pair<Self>;
    /// Undoes [`split`](Self::split).
    fn unsplit(self, pair: Pair<Self>, blocks: usize) -> Pair<Self>;
    /// Puts each of `words` into the lanes of its block, after a split of that many blocks.
    fn per_block(self, words: &[u64]) -> Self::Vector;
    /// Interleaves two vectors, which restores the order of memory after the last split.
    fn zip(self, pair: Pair<Self>) -> Pair<Self>;
    /// Undoes [`zip`](Self::zip).
    fn unzip(self, pair: Pair<Self>) -> Pair<Self>;
}

/// Two vectors of a back end.
pub(super) type Pair<L> = (<L as Lanes>::Vector, <L as Lanes>::Vector);

/// A piece of work to be compiled for every back end.
pub(super) trait Job {
    /// Whether products with two residues to a word need it. If not, it is not compiled for their back ends.
    const ON_PAIRS: bool = true;

    /// Must be `#[inline(always)]`.
    fn run<L: Lanes>(self, lanes: L);
}
