//! The passes over memory that a transform is made of, each a job for any back end.

use super::butterflies::{Edge, INTERLEAVED_PAIRS, Network, load_pairs, store_pairs};
use super::lanes::{Job, Lanes, Pair};

/// Two layers on (a part of) the four quarters of block `index`.
pub(super) struct Quarters<'a> {
    pub(super) network: Network<'a>,
    pub(super) rows: [&'a mut [u64]; 4],
    pub(super) index: usize,
    pub(super) edge: Edge,
}

/// All layers of each run of `len` words, each taken as block `index`. A run has two vectors or more.
/// At the narrow end, values are canonical.
pub(super) struct Blocks<'a> {
    pub(super) network: Network<'a>,
    pub(super) data: &'a mut [u64],
    pub(super) len: usize,
    pub(super) index: usize,
    pub(super) edge: Edge,
    /// If not, the layers narrower than a vector are left to a [`Core`], and values stay in working form.
    pub(super) whole: bool,
}

/// The middle of a product, in registers: the narrow layers of both operands of block `index`, their
/// pointwise product, and the narrow layers back into `block`.
pub(super) struct Core<'a> {
    pub(super) tables: [&'a [u64]; 2],
    pub(super) block: &'a mut [u64],
    pub(super) other: &'a [u64],
    pub(super) index: usize,
}

/// The first two layers for a polynomial whose upper half is zero, so that the first is a mere copy.
/// Reads (a part of) its two lower quarters, and writes that part of all four.
pub(super) struct Fan<'a> {
    pub(super) table: &'a [u64],
    pub(super) sources: [&'a [u64]; 2],
    pub(super) rows: [&'a mut [u64]; 4],
}

/// Repeats `$body` with constants for the direction and the edge, so that no inner loop tests them.
macro_rules! specialize {
    ($network:ident, $edge:ident, $body:expr) => {
        match $edge {
            Edge::Inner => specialize!($network, {
                let $edge = Edge::Inner;
                $body
            }),
            Edge::Outer => specialize!($network, {
                let $edge = Edge::Outer;
                $body
            }),
            Edge::Scaled(factor) => specialize!($network, {
                let $edge = Edge::Scaled(factor);
                $body
            }),
        }
    };
    ($network:ident, $body:expr) => {
        if $network.spreading {
            let $network = Network { spreading: true, ..$network };
            $body
        } else {
            let $network = Network { spreading: false, ..$network };
            $body
        }
    };
}

impl Job for Quarters<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { network, rows, index, edge } = self;
        specialize!(network, edge, network.two_layers(lanes, rows, index, edge));
    }
}

impl Job for Blocks<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { network, data, len, index, edge, whole } = self;
        // The layers wider than a vector go in twos. If they are odd in number, the widest goes alone.
        let wide_layers = (len / L::WIDTH).ilog2();
        let first_pass = 2 - wide_layers % 2;
        let passes = wide_layers.div_ceil(2);
        for step in 0..=passes {
            let pass = if network.spreading { step } else { passes - step };
            if pass == passes {
                if whole {
                    specialize!(network, network.narrow_layers(lanes, data, len, index));
                }
            } else if pass > 0 {
                let depth = first_pass + 2 * (pass - 1);
                specialize!(network, {
                    for (number, block) in data.chunks_exact_mut(len >> depth).enumerate() {
                        let index = (index << depth) + (number & ((1 << depth) - 1));
                        network.two_layers(lanes, quarters(block), index, Edge::Inner);
                    }
                });
            } else {
                specialize!(network, edge, {
                    for block in data.chunks_exact_mut(len) {
                        match first_pass {
                            1 => network.one_layer(lanes, block, index, edge),
                            _ => network.two_layers(lanes, quarters(block), index, edge),
                        }
                    }
                });
            }
        }
    }
}

impl Job for Core<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let forward = Network { table: self.tables[0], spreading: true };
        let inverse = Network { table: self.tables[1], spreading: false };
        let (step, base) = (INTERLEAVED_PAIRS * 2 * L::WIDTH, self.index * self.block.len() / (2 * L::WIDTH));
        for (number, (group, other)) in
            self.block.chunks_exact_mut(step).zip(self.other.chunks_exact(step)).enumerate()
        {
            let numbering = [base, number * INTERLEAVED_PAIRS, usize::MAX];
            let mut factors: [Pair<L>; INTERLEAVED_PAIRS] = load_pairs(lanes, other);
            forward.all_narrow_layers(lanes, &mut factors, numbering);
            let mut pairs: [Pair<L>; INTERLEAVED_PAIRS] = load_pairs(lanes, group);
            forward.all_narrow_layers(lanes, &mut pairs, numbering);
            for (pair, factor) in pairs.iter_mut().zip(factors) {
                *pair = (lanes.loose_product(pair.0, factor.0), lanes.loose_product(pair.1, factor.1));
            }
            inverse.all_narrow_layers(lanes, &mut pairs, numbering);
            store_pairs(lanes, group, pairs);
        }
    }
}

impl Job for Fan<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let quarter_turn = Network { table: self.table, spreading: true }.twiddle(lanes, 1);
        let [first, second, third, fourth] = self.rows;
        for start in (0..first.len()).step_by(L::WIDTH) {
            let x = lanes.enter(lanes.load(&self.sources[0][start..]));
            let y = lanes.enter(lanes.load(&self.sources[1][start..]));
            let turned = lanes.times(y, quarter_turn);
            lanes.store(&mut first[start..], lanes.sum(x, y));
            lanes.store(&mut second[start..], lanes.difference(x, y));
            lanes.store(&mut third[start..], lanes.sum(x, turned));
            lanes.store(&mut fourth[start..], lanes.difference(x, turned));
        }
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
