//! The butterfly loops of the transform.
//!
//! Block number j holds a polynomial modulo X^n - w², where w is entry j of the twiddle table. One
//! layer of Cooley-Tukey butterflies *spreads* it into blocks 2j and 2j + 1, modulo X^(n/2) -+ w.
//! Gentleman-Sande butterflies, their transposes, *gather* two blocks into one.

use super::lanes::{Lanes, Pair};

/// What a layer does besides its butterflies.
#[derive(Clone, Copy)]
pub(super) enum Edge {
    /// Nothing: it lies inside a transform.
    Inner,
    /// It is the widest layer, where canonical values enter (spreading) or leave (gathering).
    Outer,
    /// It is the widest layer, and also multiplies by this factor.
    Scaled(u64),
}

/// What all the loops of one transform share.
#[derive(Clone, Copy)]
pub(super) struct Network<'a> {
    pub(super) table: &'a [u64],
    pub(super) spreading: bool,
}

#[inline(always)]
pub(super) fn load_pairs<L: Lanes, const PAIRS: usize>(lanes: L, group: &[u64]) -> [Pair<L>; PAIRS] {
    let mut pairs = [(lanes.splat(0), lanes.splat(0)); PAIRS];
    for (pair, words) in pairs.iter_mut().zip(group.chunks_exact(2 * L::WIDTH)) {
        *pair = (lanes.load(words), lanes.load(&words[L::WIDTH..]));
    }
    pairs
}

#[inline(always)]
pub(super) fn store_pairs<L: Lanes, const PAIRS: usize>(
    lanes: L,
    group: &mut [u64],
    pairs: [Pair<L>; PAIRS],
) {
    for (&(x, y), words) in pairs.iter().zip(group.chunks_exact_mut(2 * L::WIDTH)) {
        lanes.store(words, x);
        lanes.store(&mut words[L::WIDTH..], y);
    }
}

/// Pairs of vectors that the narrow layers work on at once, to hide the latency of their shuffles.
pub(super) const INTERLEAVED_PAIRS: usize = 4;

impl Network<'_> {
    /// A `lazy` butterfly skips its reduction where the back end has room for that.
    #[inline(always)]
    fn butterfly<L: Lanes>(self, lanes: L, (x, y): Pair<L>, twiddle: L::Twiddle, lazy: bool) -> Pair<L> {
        let skip = lazy && L::LAZY;
        if self.spreading {
            let x = if skip { x } else { lanes.shrink(x) };
            let y = lanes.times(y, twiddle);
            (lanes.sum(x, y), lanes.difference(x, y))
        } else {
            let sum = lanes.sum(x, y);
            (if skip { sum } else { lanes.shrink(sum) }, lanes.times(lanes.difference(x, y), twiddle))
        }
    }

    /// A butterfly of a block's widest layer, with the factors from [`Self::edge_factors`].
    #[inline(always)]
    fn wide_butterfly<L: Lanes>(
        self,
        lanes: L,
        (x, y): Pair<L>,
        factors: [L::Twiddle; 2],
        edge: Edge,
        lazy: bool,
    ) -> Pair<L> {
        let [scale, twiddle] = factors;
        match (edge, self.spreading) {
            (Edge::Inner, _) => self.butterfly(lanes, (x, y), twiddle, lazy),
            (_, true) => {
                let x = lanes.enter(x);
                let x = if let Edge::Outer = edge { x } else { lanes.times(x, scale) };
                let y = lanes.times(lanes.enter(y), twiddle);
                (lanes.sum(x, y), lanes.difference(x, y))
            }
            (_, false) => {
                let sum = lanes.sum(x, y);
                let sum = if let Edge::Outer = edge { lanes.shrink(sum) } else { lanes.times(sum, scale) };
                (lanes.leave(sum), lanes.leave(lanes.times(lanes.difference(x, y), twiddle)))
            }
        }
    }

    #[inline(always)]
    pub(super) fn twiddle<L: Lanes>(self, lanes: L, index: usize) -> L::Twiddle {
        lanes.twiddle(lanes.splat(self.table[index]))
    }

    /// The edge's scale, and the block's twiddle times that scale.
    #[inline(always)]
    fn edge_factors<L: Lanes>(self, lanes: L, index: usize, edge: Edge) -> [L::Twiddle; 2] {
        let twiddle = self.twiddle(lanes, index);
        let Edge::Scaled(factor) = edge else { return [twiddle; 2] };
        let both = lanes.leave(lanes.times(lanes.enter(lanes.splat(factor)), twiddle));
        [lanes.twiddle(lanes.encode(lanes.splat(factor))), lanes.twiddle(lanes.encode(both))]
    }

    #[inline(always)]
    pub(super) fn one_layer<L: Lanes>(self, lanes: L, block: &mut [u64], index: usize, edge: Edge) {
        let factors = self.edge_factors(lanes, index, edge);
        let (low, high) = block.split_at_mut(block.len() / 2);
        for (low, high) in low.chunks_exact_mut(L::WIDTH).zip(high.chunks_exact_mut(L::WIDTH)) {
            let (x, y) =
                self.wide_butterfly(lanes, (lanes.load(low), lanes.load(high)), factors, edge, false);
            lanes.store(low, x);
            lanes.store(high, y);
        }
    }

    #[inline(always)]
    pub(super) fn two_layers<L: Lanes>(
        self,
        lanes: L,
        [first, second, third, fourth]: [&mut [u64]; 4],
        index: usize,
        edge: Edge,
    ) {
        let factors = self.edge_factors(lanes, index, edge);
        let (high, low) = (self.twiddle(lanes, 2 * index + 1), self.twiddle(lanes, 2 * index));
        let rows = [
            first.chunks_exact_mut(L::WIDTH),
            second.chunks_exact_mut(L::WIDTH),
            third.chunks_exact_mut(L::WIDTH),
            fourth.chunks_exact_mut(L::WIDTH),
        ];
        let [first, second, third, fourth] = rows;
        for (((first, second), third), fourth) in first.zip(second).zip(third).zip(fourth) {
            let (mut a, mut b) = (lanes.load(first), lanes.load(second));
            let (mut c, mut d) = (lanes.load(third), lanes.load(fourth));
            if self.spreading {
                (a, c) = self.wide_butterfly(lanes, (a, c), factors, edge, false);
                (b, d) = self.wide_butterfly(lanes, (b, d), factors, edge, true);
            }
            (a, b) = self.butterfly(lanes, (a, b), low, true);
            (c, d) = self.butterfly(lanes, (c, d), high, true);
            if !self.spreading {
                (a, c) = self.wide_butterfly(lanes, (a, c), factors, edge, false);
                (b, d) = self.wide_butterfly(lanes, (b, d), factors, edge, false);
            }
            lanes.store(first, a);
            lanes.store(second, b);
            lanes.store(third, c);
            lanes.store(fourth, d);
        }
    }

    /// The layers narrower than a vector, done in registers.
    #[inline(always)]
    pub(super) fn narrow_layers<L: Lanes>(self, lanes: L, data: &mut [u64], len: usize, index: usize) {
        let pairs = len / (2 * L::WIDTH);
        let mut groups = data.chunks_exact_mut(INTERLEAVED_PAIRS * 2 * L::WIDTH);
        let mut done = 0;
        for group in &mut groups {
            self.narrow_group::<L, INTERLEAVED_PAIRS>(lanes, group, index * pairs, done, pairs - 1);
            done += INTERLEAVED_PAIRS;
        }
        for pair in groups.into_remainder().chunks_exact_mut(2 * L::WIDTH) {
            self.narrow_group::<L, 1>(lanes, pair, index * pairs, done, pairs - 1);
            done += 1;
        }
    }

    /// Pair i of `group` is block number `base + ((done + i) & mask)`.
    #[inline(always)]
    fn narrow_group<L: Lanes, const PAIRS: usize>(
        self,
        lanes: L,
        group: &mut [u64],
        base: usize,
        done: usize,
        mask: usize,
    ) {
        let mut pairs: [Pair<L>; PAIRS] = load_pairs(lanes, group);
        if !self.spreading {
            for pair in &mut pairs {
                *pair = lanes.unzip((lanes.enter(pair.0), lanes.enter(pair.1)));
            }
        }
        self.all_narrow_layers(lanes, &mut pairs, [base, done, mask]);
        if self.spreading {
            for pair in &mut pairs {
                *pair = lanes.zip((lanes.leave(lanes.shrink(pair.0)), lanes.leave(lanes.shrink(pair.1))));
            }
        }
        store_pairs(lanes, group, pairs);
    }

    /// Spelled out rather than looped, so that each layer's shuffles are constants.
    #[inline(always)]
    pub(super) fn all_narrow_layers<L: Lanes, const PAIRS: usize>(
        self,
        lanes: L,
        pairs: &mut [Pair<L>; PAIRS],
        numbering: [usize; 3],
    ) {
        self.narrow_layer(lanes, pairs, 0, numbering);
        self.narrow_layer(lanes, pairs, 1, numbering);
        self.narrow_layer(lanes, pairs, 2, numbering);
    }

    #[inline(always)]
    fn narrow_layer<L: Lanes, const PAIRS: usize>(
        self,
        lanes: L,
        pairs: &mut [Pair<L>; PAIRS],
        step: u32,
        [base, done, mask]: [usize; 3],
    ) {
        let layers = L::WIDTH.ilog2();
        if step >= layers {
            return;
        }
        let layer = if self.spreading { step } else { layers - 1 - step };
        let blocks = 2 << layer;
        for (number, pair) in pairs.iter_mut().enumerate() {
            let first = (base + ((done + number) & mask)) * blocks;
            let twiddle = lanes.twiddle(lanes.per_block(&self.table[first..first + blocks]));
            *pair = if self.spreading {
                self.butterfly(lanes, lanes.split(*pair, blocks), twiddle, layer == 1)
            } else {
                lanes.unsplit(self.butterfly(lanes, *pair, twiddle, layer == 1), blocks)
            };
        }
    }
}
