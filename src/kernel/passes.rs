//! The passes over memory that a transform is made of, each a job for any back end.

use super::butterflies::{Edge, INTERLEAVED_PAIRS, Network, load_pairs, quarters, store_pairs};
use super::lanes::{Job, Lanes};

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
}

/// The layers wider than a vector, on consecutive blocks of `len` words from block `index` on. Values stay in working
/// form, and the other layers are left to a [`Core`].
pub(super) struct Siblings<'a> {
    pub(super) network: Network<'a>,
    pub(super) data: &'a mut [u64],
    pub(super) len: usize,
    pub(super) index: usize,
}

/// The middle of a product: the narrow layers of both operands, their pointwise product, and the
/// narrow layers back into `block`.
pub(super) struct Core<'a> {
    pub(super) tables: [&'a [u64]; 2],
    pub(super) block: &'a mut [u64],
    pub(super) other: &'a [u64],
    /// The block's index times its length.
    pub(super) offset: usize,
}

/// The first two layers of block `index`, from (a part of) the quarters of a polynomial to that part of the block's.
pub(super) struct Entry<'a> {
    pub(super) network: Network<'a>,
    /// One to four quarters. The others are zero, and cost less.
    pub(super) sources: &'a [&'a [u64]],
    pub(super) rows: [&'a mut [u64]; 4],
    pub(super) index: usize,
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
        specialize!(network, edge, {
            let factors = network.edge_factors(lanes, index, edge);
            network.two_layers(lanes, rows, factors, network.of_halves(lanes, index), edge);
        });
    }
}

impl Job for Blocks<'_> {
    const ON_PAIRS: bool = false;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { network, data, len, index, edge } = self;
        // The layers wider than a vector go in twos. If they are odd in number, the widest goes alone.
        let wide_layers = (len / L::WIDTH).ilog2();
        let first_pass = 2 - wide_layers % 2;
        let passes = wide_layers.div_ceil(2);
        for step in 0..=passes {
            let pass = if network.spreading { step } else { passes - step };
            if pass == passes {
                specialize!(network, network.narrow_layers(lanes, data, len, index));
            } else if pass > 0 {
                let depth = first_pass + 2 * (pass - 1);
                specialize!(network, {
                    for run in data.chunks_exact_mut(len) {
                        network.two_layers_of_each(lanes, run, len >> depth, index << depth);
                    }
                });
            } else {
                specialize!(network, edge, {
                    let factors = network.edge_factors(lanes, index, edge);
                    for block in data.chunks_exact_mut(len) {
                        match first_pass {
                            1 => network.one_layer(lanes, block, factors, edge),
                            _ => network.two_layers(
                                lanes,
                                quarters(block),
                                factors,
                                network.of_halves(lanes, index),
                                edge,
                            ),
                        }
                    }
                });
            }
        }
    }
}

impl Job for Siblings<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { network, data, len, index } = self;
        // As in `Blocks`, a layer that is left over is the widest.
        let layers = (len / L::WIDTH).ilog2();
        let passes = layers.div_ceil(2);
        specialize!(network, {
            for step in 0..passes {
                let pass = if network.spreading { step } else { passes - 1 - step };
                if let Some(depth) = (2 * pass).checked_sub(layers % 2) {
                    network.two_layers_of_each(lanes, data, len >> depth, index << depth);
                } else {
                    for (index, block) in (index..).zip(data.chunks_exact_mut(len)) {
                        network.one_layer(lanes, block, [network.twiddle(lanes, index); 2], Edge::Inner);
                    }
                }
            }
        });
    }
}

impl Job for Core<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let forward = Network { table: self.tables[0], spreading: true };
        let inverse = Network { table: self.tables[1], spreading: false };
        let (step, first) = (INTERLEAVED_PAIRS * 2 * L::WIDTH, self.offset / (2 * L::WIDTH));
        let groups = self.block.chunks_exact_mut(step).zip(self.other.chunks_exact(step));
        for (number, (group, other)) in groups.enumerate() {
            let twiddles =
                forward.narrow_twiddles::<L, INTERLEAVED_PAIRS>(lanes, first + number * INTERLEAVED_PAIRS);
            let (mut pairs, mut factors) = (load_pairs(lanes, group), load_pairs(lanes, other));
            forward.all_narrow_layers(lanes, &mut factors, &twiddles);
            forward.all_narrow_layers(lanes, &mut pairs, &twiddles);
            // The nodes are the twiddles of the last layer.
            let nodes = twiddles[L::WIDTH.ilog2().saturating_sub(1) as usize];
            for ((pair, factor), node) in pairs.iter_mut().zip(factors).zip(nodes) {
                *pair = lanes.products_at_nodes(*pair, factor, node);
            }
            store_pairs(lanes, group, pairs);
        }
        for (number, group) in self.block.chunks_exact_mut(step).enumerate() {
            let twiddles =
                inverse.narrow_twiddles::<L, INTERLEAVED_PAIRS>(lanes, first + number * INTERLEAVED_PAIRS);
            let mut pairs = load_pairs(lanes, group);
            inverse.all_narrow_layers(lanes, &mut pairs, &twiddles);
            store_pairs(lanes, group, pairs);
        }
    }
}

impl Job for Entry<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { network, sources, rows, index } = self;
        let network = Network { spreading: true, ..network };
        match *sources {
            [a] => network.enter(lanes, [a], rows, index),
            [a, b] => network.enter(lanes, [a, b], rows, index),
            [a, b, c] => network.enter(lanes, [a, b, c], rows, index),
            _ => network.enter(lanes, [sources[0], sources[1], sources[2], sources[3]], rows, index),
        }
    }
}
