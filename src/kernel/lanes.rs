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

    /// The small product of two loose values, divided by the back end's `product_divisor`.
    #[inline(always)]
    fn loose_product(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.product(self.enter(self.leave(self.shrink(a))), self.enter(self.leave(self.shrink(b))))
    }

    /// The word under which a table keeps a non-zero canonical factor.
    fn encode(self, canonical: Self::Vector) -> Self::Vector;
    fn twiddle(self, encoded: Self::Vector) -> Self::Twiddle;
    /// The small product of a loose value and a factor.
    fn times(self, loose: Self::Vector, twiddle: Self::Twiddle) -> Self::Vector;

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
    /// Must be `#[inline(always)]`.
    fn run<L: Lanes>(self, lanes: L);
}
