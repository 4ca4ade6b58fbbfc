//! Whole transforms and cyclic products: depth first, so that most layers run in the cache.

use std::borrow::Cow;
use std::cell::Cell;

use super::backend::Backend;
use super::butterflies::{Edge, Network};
use super::modulus::Modulus;
use super::pages::zero_words;
use super::passes::{Blocks, Core, Fan, Quarters, quarters};
use super::prime::Prime;
use super::slices::Arithmetic;
use crate::runtime::{both, for_chunks, join, worth_sharing};

/// Two blocks of one length. Their product replaces the first.
type Operands<'a> = [&'a mut [u64]; 2];

/// Words that are transformed layer by layer. Two such blocks fill a 32 KiB first-level cache.
const CACHED_WORDS: usize = 1 << 11;

/// The shortest block that fills the registers of a [`Core`] on every back end.
const FUSED_WORDS: usize = 64;
/// Words of each quarter that are loaded at a time. It divides a quarter of any uncached block.
const FANNED_WORDS: usize = CACHED_WORDS / 2;

/// The longest scratch buffer that a thread keeps, 16 MiB. Allocators tend to hand two freed buffers back
/// to the system, and touching their pages anew makes a product up to twice as slow.
const KEPT_WORDS: usize = 1 << 21;

thread_local! {
    static SCRATCH: Cell<Vec<u64>> = const { Cell::new(Vec::new()) };
}

/// Which of a transform's four matrices to apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From coefficients to values.
    Forward,
    /// From values to coefficients.
    Inverse,
    /// The transpose of [`Forward`](Self::Forward).
    ForwardTransposed,
    /// The transpose of [`Inverse`](Self::Inverse).
    InverseTransposed,
}

impl Direction {
    /// The direction whose matrix is the transpose of this one's.
    #[must_use]
    pub fn transposed(self) -> Self {
        match self {
            Self::Forward => Self::ForwardTransposed,
            Self::Inverse => Self::InverseTransposed,
            Self::ForwardTransposed => Self::Forward,
            Self::InverseTransposed => Self::Inverse,
        }
    }

    /// Whether the layers run from the widest to the narrowest.
    pub(crate) fn spreads(self) -> bool {
        matches!(self, Self::Forward | Self::InverseTransposed)
    }

    /// Whether the roots are inverted and the result divided by the length.
    pub(crate) fn inverts(self) -> bool {
        matches!(self, Self::Inverse | Self::InverseTransposed)
    }
}

impl Prime {
    /// Transforms each run of `len` words, modulo X^len + 1 if `negacyclic` and X^len - 1 if not.
    /// `len` is a power of two that divides the data's length, and the prime has the roots for it.
    pub(crate) fn transform(
        &self,
        backend: Backend,
        data: &mut [u64],
        len: usize,
        negacyclic: bool,
        direction: Direction,
    ) {
        if len == 1 {
            return;
        }
        let index = negacyclic.into();
        let (plan, edge) = self.plan(backend, len, index, direction);
        if len > CACHED_WORDS {
            for_chunks(data, len, &|_, block| plan.recurse(block, index, edge));
        } else {
            for_chunks(data, CACHED_WORDS, &|_, blocks| plan.blocks(blocks, len, index, edge, true));
        }
    }

    /// The product of `a` and `b` modulo X^len - 1. `len` is a power of two, at least 2 and at least
    /// as long as either, and the prime has a root of that order.
    pub(crate) fn cyclic_product(&self, backend: Backend, a: &[u64], b: &[u64], len: usize) -> Vec<u64> {
        let plan = |direction| self.plan(backend, len, 0, direction);
        let ((forward, entry), (inverse, exit)) =
            join(len / 16, || plan(Direction::Forward), || plan(Direction::Inverse));
        let exit = match exit {
            Edge::Scaled(scale) if len >= FUSED_WORDS => {
                Edge::Scaled(self.modulus.mul(scale, backend.product_divisor(&self.modulus)))
            }
            unfused => unfused,
        };
        if len <= CACHED_WORDS {
            let (mut product, mut other) = (padded(a, len), padded(b, len));
            forward.convolve(&inverse, [&mut product, &mut other], 0, [entry, exit]);
            return product;
        }
        let mut scratch = SCRATCH.take();
        if scratch.len() < len + Backend::MAX_WIDTH {
            scratch = Vec::new();
        }
        let mut product = Vec::new();
        let grow = || {
            if scratch.is_empty() {
                scratch = zero_words(len + Backend::MAX_WIDTH)
            }
        };
        join(len, || product = zero_words(len), grow);
        // Vectors that straddle cache lines cost about a twentieth. Only the scratch is ours to place.
        let start =
            scratch.as_ptr().align_offset(size_of::<[u64; Backend::MAX_WIDTH]>()).min(Backend::MAX_WIDTH);
        let other = &mut scratch[start..start + len];
        join(len, || forward.load(a, &mut product), || forward.load(b, other));
        forward.convolve_quarters(&inverse, [&mut product, other], 0, exit);
        if len <= KEPT_WORDS {
            SCRATCH.set(scratch);
        }
        product
    }

    fn plan(&self, backend: Backend, len: usize, index: usize, direction: Direction) -> (Plan<'_>, Edge) {
        let backend = if len < 2 * Backend::MAX_WIDTH { Backend::PORTABLE } else { backend };
        let table = self.table(backend, direction.inverts(), (index + 1) * len / 2);
        let Modulus { value: prime, .. } = self.modulus;
        let edge = if direction.inverts() {
            Edge::Scaled(prime - ((prime - 1) >> len.ilog2()))
        } else {
            Edge::Outer
        };
        let network = Network { table, spreading: direction.spreads() };
        (Plan { modulus: &self.modulus, backend, network }, edge)
    }
}

fn padded(words: &[u64], len: usize) -> Vec<u64> {
    let mut buffer = vec![0; len];
    buffer[..words.len()].copy_from_slice(words);
    buffer
}

struct Plan<'a> {
    modulus: &'a Modulus,
    backend: Backend,
    network: Network<'a>,
}

impl Plan<'_> {
    fn blocks(&self, data: &mut [u64], len: usize, index: usize, edge: Edge, whole: bool) {
        self.backend.run(self.modulus, Blocks { network: self.network, data, len, index, edge, whole });
    }

    /// Two layers across the four `rows`.
    fn across(&self, rows: [&mut [u64]; 4], index: usize, edge: Edge) {
        if !worth_sharing(rows[0].len()) {
            return self.backend.run(self.modulus, Quarters { network: self.network, rows, index, edge });
        }
        let [a, b, c, d] = rows.map(|row| row.split_at_mut(row.len() / 2));
        both(&mut || self.across([&mut *a.0, b.0, c.0, d.0], index, edge), &mut || {
            self.across([&mut *a.1, b.1, c.1, d.1], index, edge)
        });
    }

    fn recurse(&self, block: &mut [u64], index: usize, edge: Edge) {
        let len = block.len();
        if len <= CACHED_WORDS {
            return self.blocks(block, len, index, edge, true);
        }
        if self.network.spreading {
            self.across(quarters(block), index, edge);
        }
        for_chunks(block, len / 4, &|offset, quarter| {
            self.recurse(quarter, 4 * index + offset / (len / 4), Edge::Inner);
        });
        if !self.network.spreading {
            self.across(quarters(block), index, edge);
        }
    }

    /// Replaces `block` by its product with `other`. Each part is spread, multiplied and gathered
    /// again while it is in the cache.
    fn convolve(&self, inverse: &Plan, [block, other]: Operands, index: usize, [entry, exit]: [Edge; 2]) {
        let len = block.len();
        if len <= CACHED_WORDS {
            let fused = len >= FUSED_WORDS;
            self.blocks(block, len, index, entry, !fused);
            self.blocks(other, len, index, entry, !fused);
            if fused {
                let tables = [self.network.table, inverse.network.table];
                self.backend.run(self.modulus, Core { tables, block, other, index });
            } else {
                Arithmetic { modulus: self.modulus, backend: self.backend }.mul(block, other);
            }
            return inverse.blocks(block, len, index, exit, !fused);
        }
        self.across(quarters(block), index, entry);
        self.across(quarters(other), index, entry);
        self.convolve_quarters(inverse, [block, other], index, exit);
    }

    /// Writes the first two layers of `source`'s transform to `block`.
    fn load(&self, source: &[u64], block: &mut [u64]) {
        let quarter = block.len() / 4;
        if source.len() > 2 * quarter {
            block[..source.len()].copy_from_slice(source);
            block[source.len()..].fill(0);
            return self.across(quarters(block), 0, Edge::Outer);
        }
        let mut rows = quarters(block);
        for start in (0..quarter).step_by(FANNED_WORDS) {
            let part = |start: usize| {
                let rest = &source[start.min(source.len())..];
                rest.get(..FANNED_WORDS).map_or_else(|| padded(rest, FANNED_WORDS).into(), Cow::Borrowed)
            };
            let rows = rows.each_mut().map(|row| &mut row[start..start + FANNED_WORDS]);
            let sources = [&*part(start), &*part(quarter + start)];
            self.backend.run(self.modulus, Fan { table: self.network.table, sources, rows });
        }
    }

    /// [`convolve`](Self::convolve), once both operands are spread into quarters.
    fn convolve_quarters(&self, inverse: &Plan, [block, other]: Operands, index: usize, exit: Edge) {
        let len = block.len();
        let ([a, b, c, d], [e, f, g, h]) = (quarters(block), quarters(other));
        let part = |block: &mut [u64], other: &mut [u64], number| {
            self.convolve(inverse, [block, other], 4 * index + number, [Edge::Inner; 2]);
        };
        join(len, || (part(a, e, 0), part(b, f, 1)), || (part(c, g, 2), part(d, h, 3)));
        inverse.across(quarters(block), index, exit);
    }
}
