//! Whole transforms: depth first, so that most layers run in the cache.

use super::backend::Backend;
use super::butterflies::{Edge, Network, quarters};
use super::lanes::Job;
use super::modulus::Modulus;
use super::passes::{Blocks, Quarters};
use super::prime::Prime;
use crate::runtime::{both, for_chunks, worth_sharing};

/// Words that are transformed layer by layer. Two such blocks fill a 32 KiB first-level cache.
pub(super) const CACHED_WORDS: usize = 1 << 11;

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
            for_chunks(data, CACHED_WORDS, &|_, blocks| plan.blocks(blocks, len, index, edge));
        }
    }

    /// The plan for block `index`, and what its widest layer does.
    pub(super) fn plan(
        &self,
        backend: Backend,
        len: usize,
        index: usize,
        direction: Direction,
    ) -> (Plan<'_>, Edge) {
        let backend = if len < 2 * Backend::MAX_WIDTH { Backend::PORTABLE } else { backend };
        let table = self.table(backend, direction.inverts(), (index + 1) * len / 2);
        let edge = if direction.inverts() {
            Edge::Scaled(self.modulus.inverse_of_power_of_two(len))
        } else {
            Edge::Outer
        };
        let network = Network { table, spreading: direction.spreads() };
        (Plan { modulus: &self.modulus, backend, network }, edge)
    }
}

/// What the passes of one transform share.
pub(super) struct Plan<'a> {
    pub(super) modulus: &'a Modulus,
    pub(super) backend: Backend,
    pub(super) network: Network<'a>,
}

impl Plan<'_> {
    pub(super) fn run(&self, job: impl Job) {
        self.backend.run(self.modulus, job);
    }

    fn blocks(&self, data: &mut [u64], len: usize, index: usize, edge: Edge) {
        self.run(Blocks { network: self.network, data, len, index, edge });
    }

    /// Two layers across the four `rows`.
    pub(super) fn across(&self, rows: [&mut [u64]; 4], index: usize, edge: Edge) {
        if !worth_sharing(rows[0].len()) {
            return self.run(Quarters { network: self.network, rows, index, edge });
        }
        let [a, b, c, d] = rows.map(|row| row.split_at_mut(row.len() / 2));
        both(&mut || self.across([&mut *a.0, b.0, c.0, d.0], index, edge), &mut || {
            self.across([&mut *a.1, b.1, c.1, d.1], index, edge)
        });
    }

    fn recurse(&self, block: &mut [u64], index: usize, edge: Edge) {
        let len = block.len();
        if len <= CACHED_WORDS {
            return self.blocks(block, len, index, edge);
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
}
