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
    /// The pass has the widest layer, where canonical values enter (spreading) or leave (gathering).
    Outer,
    /// The pass has the widest layer, and also multiplies by this factor.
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

#[inline(always)]
pub(super) fn quarters(block: &mut [u64]) -> [&mut [u64]; 4] {
    let quarter = block.len() / 4;
    let (first, rest) = block.split_at_mut(quarter);
    let (second, rest) = rest.split_at_mut(quarter);
    let (third, fourth) = rest.split_at_mut(quarter);
    [first, second, third, &mut fourth[..quarter]]
}

/// The words of one vector from each row, from the rows' start to their end.
#[inline(always)]
fn columns<L: Lanes>([a, b, c, d]: [&mut [u64]; 4]) -> impl Iterator<Item = [&mut [u64]; 4]> {
    let (upper, lower) = (
        a.chunks_exact_mut(L::WIDTH).zip(b.chunks_exact_mut(L::WIDTH)),
        c.chunks_exact_mut(L::WIDTH).zip(d.chunks_exact_mut(L::WIDTH)),
    );
    upper.zip(lower).map(|((a, b), (c, d))| [a, b, c, d])
}

/// Pairs of vectors that the narrow layers work on at once, to hide the latency of their shuffles.
pub(super) const INTERLEAVED_PAIRS: usize = 4;

/// A twiddle for each pair of vectors in each narrow layer, the widest first. No back end has more than three.
pub(super) type NarrowTwiddles<L, const PAIRS: usize> = [[<L as Lanes>::Twiddle; PAIRS]; 3];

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

    /// The twiddles of the two halves of block `index`.
    #[inline(always)]
    pub(super) fn of_halves<L: Lanes>(self, lanes: L, index: usize) -> [L::Twiddle; 2] {
        [self.twiddle(lanes, 2 * index), self.twiddle(lanes, 2 * index + 1)]
    }

    /// The edge's scale, and the block's twiddle times that scale.
    #[inline(always)]
    pub(super) fn edge_factors<L: Lanes>(self, lanes: L, index: usize, edge: Edge) -> [L::Twiddle; 2] {
        let twiddle = self.twiddle(lanes, index);
        let Edge::Scaled(factor) = edge else { return [twiddle; 2] };
        let both = lanes.leave(lanes.times(lanes.enter(lanes.splat(factor)), twiddle));
        [lanes.twiddle(lanes.encode(lanes.splat(factor))), lanes.twiddle(lanes.encode(both))]
    }

    #[inline(always)]
    pub(super) fn one_layer<L: Lanes>(
        self,
        lanes: L,
        block: &mut [u64],
        factors: [L::Twiddle; 2],
        edge: Edge,
    ) {
        let (low, high) = block.split_at_mut(block.len() / 2);
        for (low, high) in low.chunks_exact_mut(L::WIDTH).zip(high.chunks_exact_mut(L::WIDTH)) {
            let (x, y) =
                self.wide_butterfly(lanes, (lanes.load(low), lanes.load(high)), factors, edge, false);
            lanes.store(low, x);
            lanes.store(high, y);
        }
    }

    /// Spreads the canonical `sources`, and zeros for the quarters after them, into `rows`.
    #[inline(always)]
    pub(super) fn enter<L: Lanes, const GIVEN: usize>(
        self,
        lanes: L,
        sources: [&[u64]; GIVEN],
        rows: [&mut [u64]; 4],
        index: usize,
    ) {
        let whole = self.twiddle(lanes, index);
        let [low, high] = self.of_halves(lanes, index);
        for (column, [first, second, third, fourth]) in columns::<L>(rows).enumerate() {
            let mut values = [lanes.splat(0); 4];
            for (value, source) in values.iter_mut().zip(sources) {
                *value = lanes.enter(lanes.load(&source[column * L::WIDTH..]));
            }
            // A butterfly whose second input is zero gives its first twice.
            let [a, b, c, d] = values;
            let (a, c) = if GIVEN > 2 { self.butterfly(lanes, (a, c), whole, true) } else { (a, a) };
            let (b, d) = if GIVEN > 3 { self.butterfly(lanes, (b, d), whole, true) } else { (b, b) };
            let (a, b) = if GIVEN > 1 { self.butterfly(lanes, (a, b), low, true) } else { (a, a) };
            let (c, d) = if GIVEN > 1 { self.butterfly(lanes, (c, d), high, true) } else { (c, c) };
            lanes.store(first, a);
            lanes.store(second, b);
            lanes.store(third, c);
            lanes.store(fourth, d);
        }
    }

    /// Two inner layers on consecutive blocks of `len` words, from block `index` on.
    #[inline(always)]
    pub(super) fn two_layers_of_each<L: Lanes>(self, lanes: L, data: &mut [u64], len: usize, index: usize) {
        // The shortest blocks are the most, and with a constant length they need no inner loop.
        if len == 4 * L::WIDTH {
            self.sweep_blocks(lanes, data, 4 * L::WIDTH, index);
        } else {
            self.sweep_blocks(lanes, data, len, index);
        }
    }

    #[inline(always)]
    fn sweep_blocks<L: Lanes>(self, lanes: L, mut data: &mut [u64], len: usize, index: usize) {
        for (&whole, &[low, high]) in self.table[index..].iter().zip(self.table[2 * index..].as_chunks().0) {
            let Some((block, rest)) = data.split_at_mut_checked(len) else { break };
            let halves = [lanes.twiddle(lanes.splat(low)), lanes.twiddle(lanes.splat(high))];
            self.two_layers(
                lanes,
                quarters(block),
                [lanes.twiddle(lanes.splat(whole)); 2],
                halves,
                Edge::Inner,
            );
            data = rest;
        }
    }

    /// With the block's `factors`, and the twiddles [`of_halves`](Self::of_halves).
    #[inline(always)]
    pub(super) fn two_layers<L: Lanes>(
        self,
        lanes: L,
        rows: [&mut [u64]; 4],
        factors: [L::Twiddle; 2],
        [low, high]: [L::Twiddle; 2],
        edge: Edge,
    ) {
        for [first, second, third, fourth] in columns::<L>(rows) {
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

    /// The layers narrower than a vector, done in registers, on each run of `len` words.
    #[inline(always)]
    pub(super) fn narrow_layers<L: Lanes>(self, lanes: L, data: &mut [u64], len: usize, index: usize) {
        let (pair, group) = (2 * L::WIDTH, INTERLEAVED_PAIRS * 2 * L::WIDTH);
        for run in data.chunks_exact_mut(len) {
            let first = index * len / pair;
            if len < group {
                for (number, words) in run.chunks_exact_mut(pair).enumerate() {
                    self.narrow_group::<L, 1>(lanes, words, first + number);
                }
            }
            for (number, words) in run.chunks_exact_mut(group).enumerate() {
                self.narrow_group::<L, INTERLEAVED_PAIRS>(lanes, words, first + number * INTERLEAVED_PAIRS);
            }
        }
    }

    /// The first pair of `group` is block `index`.
    #[inline(always)]
    fn narrow_group<L: Lanes, const PAIRS: usize>(self, lanes: L, group: &mut [u64], index: usize) {
        let twiddles = self.narrow_twiddles(lanes, index);
        let mut pairs: [Pair<L>; PAIRS] = load_pairs(lanes, group);
        if !self.spreading {
            for pair in &mut pairs {
                *pair = lanes.unzip((lanes.enter(pair.0), lanes.enter(pair.1)));
            }
        }
        self.all_narrow_layers(lanes, &mut pairs, &twiddles);
        if self.spreading {
            for pair in &mut pairs {
                *pair = lanes.zip((lanes.leave(lanes.shrink(pair.0)), lanes.leave(lanes.shrink(pair.1))));
            }
        }
        store_pairs(lanes, group, pairs);
    }

    /// The twiddles for pairs of vectors, the first of which is block `index`.
    #[inline(always)]
    pub(super) fn narrow_twiddles<L: Lanes, const PAIRS: usize>(
        self,
        lanes: L,
        index: usize,
    ) -> NarrowTwiddles<L, PAIRS> {
        [
            self.layer_twiddles(lanes, index, 2),
            self.layer_twiddles(lanes, index, 4),
            self.layer_twiddles(lanes, index, 8),
        ]
    }

    /// Those of the layer in which each pair is this many `blocks`. They are arbitrary if there is no such layer.
    #[inline(always)]
    fn layer_twiddles<L: Lanes, const PAIRS: usize>(
        self,
        lanes: L,
        index: usize,
        blocks: usize,
    ) -> [L::Twiddle; PAIRS] {
        let mut twiddles = [lanes.twiddle(lanes.splat(0)); PAIRS];
        if blocks <= L::WIDTH {
            let words = &self.table[index * blocks..][..PAIRS * blocks];
            for (twiddle, words) in twiddles.iter_mut().zip(words.chunks_exact(blocks)) {
                *twiddle = lanes.twiddle(lanes.per_block(words));
            }
        }
        twiddles
    }

    /// Spelled out rather than looped, so that each layer's shuffles are constants.
    #[inline(always)]
    pub(super) fn all_narrow_layers<L: Lanes, const PAIRS: usize>(
        self,
        lanes: L,
        pairs: &mut [Pair<L>; PAIRS],
        twiddles: &NarrowTwiddles<L, PAIRS>,
    ) {
        self.narrow_layer(lanes, pairs, 0, twiddles);
        self.narrow_layer(lanes, pairs, 1, twiddles);
        self.narrow_layer(lanes, pairs, 2, twiddles);
    }

    #[inline(always)]
    fn narrow_layer<L: Lanes, const PAIRS: usize>(
        self,
        lanes: L,
        pairs: &mut [Pair<L>; PAIRS],
        step: usize,
        twiddles: &NarrowTwiddles<L, PAIRS>,
    ) {
        let layers = L::WIDTH.ilog2() as usize;
        if step >= layers {
            return;
        }
        let layer = if self.spreading { step } else { layers - 1 - step };
        let blocks = 2 << layer;
        for (pair, &twiddle) in pairs.iter_mut().zip(&twiddles[layer]) {
            *pair = if self.spreading {
                self.butterfly(lanes, lanes.split(*pair, blocks), twiddle, layer == 1)
            } else {
                lanes.unsplit(self.butterfly(lanes, *pair, twiddle, layer == 1), blocks)
            };
        }
    }
}
