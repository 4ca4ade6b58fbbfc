//! Products modulo X^n - 1 and X^n + 1. Each part is spread, multiplied and gathered again while it is in the
//! cache.

use std::ops::Range;

use super::backend::Backend;
use super::butterflies::{Edge, quarters};
use super::pages::with_scratch;
use super::passes::{Core, Entry, Siblings};
use super::prime::Prime;
use super::slices::Arithmetic;
use super::transform::{CACHED_WORDS, Direction, Plan};
use crate::runtime::join;

/// The shortest block that fills the registers of a [`Core`] on every back end.
pub(super) const SHORTEST_BLOCK: usize = 64;

/// Two blocks of one length. Their product replaces the first.
type Operands<'a> = [&'a mut [u64]; 2];

/// Multiplies modulo X^len - 1, or modulo X^len + 1.
pub(super) struct Convolver<'a> {
    forward: Plan<'a>,
    inverse: Plan<'a>,
    exit: Edge,
    len: usize,
    negacyclic: bool,
}

impl<'a> Convolver<'a> {
    /// `len` is a power of two, at least [`SHORTEST_BLOCK`], and the prime has the roots for it.
    pub(super) fn new(prime: &'a Prime, backend: Backend, len: usize, negacyclic: bool) -> Self {
        let plan = |direction| prime.plan(backend, len, negacyclic.into(), direction).0;
        let (forward, inverse) = join(len / 16, || plan(Direction::Forward), || plan(Direction::Inverse));
        let modulus = &prime.modulus;
        let scale = modulus.mul(modulus.inverse_of_power_of_two(len), backend.product_divisor(modulus));
        Self { forward, inverse, exit: Edge::Scaled(scale), len, negacyclic }
    }

    /// Writes the product of `a` and `b`, of any lengths, to `product`.
    pub(super) fn multiply(&self, a: &[u64], b: &[u64], product: &mut [u64]) {
        with_scratch(self.len, |other| {
            join(self.len, || self.load(a, product), || self.load(b, other));
            self.convolve_quarters([product, other], self.negacyclic.into(), self.exit, true);
        });
    }

    /// Writes `a` times a factor to `product`. The first call is `fresh`, and leaves in `spectrum` what later calls
    /// use in place of the factor.
    pub(super) fn multiply_again(
        &self,
        [a, factor]: [&[u64]; 2],
        [product, spectrum]: Operands,
        fresh: bool,
    ) {
        if fresh {
            self.load(factor, spectrum);
        }
        self.load(a, product);
        self.convolve_quarters([product, spectrum], self.negacyclic.into(), self.exit, fresh);
    }

    /// Subtracts the remainder of `source` from `block`.
    pub(super) fn subtract(&self, block: &mut [u64], source: &[u64]) {
        self.fold(block, source, true);
    }

    /// Adds the remainder of `source` to `block`, or its negative. Modulo X^len + 1 the sign changes every `len` words.
    fn fold(&self, block: &mut [u64], source: &[u64], mut negated: bool) {
        let arithmetic = Arithmetic { modulus: self.forward.modulus, backend: self.forward.backend };
        for run in source.chunks(self.len) {
            let target = &mut block[..run.len()];
            if negated {
                arithmetic.sub(target, run)
            } else {
                arithmetic.add(target, run)
            }
            negated ^= self.negacyclic;
        }
    }

    /// Writes to `block` the first two layers of the transform of `source`'s remainder.
    fn load(&self, source: &[u64], block: &mut [u64]) {
        const WIDTH: usize = Backend::MAX_WIDTH;
        let (network, index, quarter) = (self.forward.network, self.negacyclic.into(), self.len / 4);
        if source.len() > self.len {
            block.copy_from_slice(&source[..self.len]);
            self.fold(block, &source[self.len..], self.negacyclic);
            return self.forward.across(quarters(block), index, Edge::Outer);
        }
        let mut rows = quarters(block);
        let mut enter = |columns: Range<usize>, sources: &[&[u64]]| {
            let rows = rows.each_mut().map(|row| &mut row[columns.clone()]);
            match sources {
                _ if columns.is_empty() => {}
                [] => rows.into_iter().for_each(|row| row.fill(0)),
                _ => self.forward.run(Entry { network, sources, rows, index }),
            }
        };
        let from = |column| [0, 1, 2, 3].map(|row| source.get(row * quarter + column..).unwrap_or_default());
        // The source ends in one of the quarters. The columns before its end have a row more than those after it.
        let (row, mut column) = (source.len() / quarter, source.len() % quarter / WIDTH * WIDTH);
        if column > 0 {
            enter(0..column, &from(0)[..=row]);
        }
        if !source.len().is_multiple_of(WIDTH) {
            let (mut last, mut ragged) = ([0; WIDTH], from(column));
            last[..ragged[row].len()].copy_from_slice(ragged[row]);
            ragged[row] = &last;
            enter(column..column + WIDTH, &ragged[..=row]);
            column += WIDTH;
        }
        enter(column..quarter, &from(column)[..row]);
    }

    /// Replaces block `index` by its product with `other`, once both are spread into quarters. Unless `other` is
    /// `fresh`, an earlier product has spread it further.
    fn convolve_quarters(&self, [block, other]: Operands, index: usize, exit: Edge, fresh: bool) {
        let len = block.len();
        if len <= CACHED_WORDS {
            self.convolve_cached([block, other], len / 4, 4 * index, fresh);
        } else {
            let ([a, b, c, d], [e, f, g, h]) = (quarters(block), quarters(other));
            let part = |block: &mut [u64], other: &mut [u64], number| {
                self.convolve([block, other], 4 * index + number, fresh);
            };
            join(len, || (part(a, e, 0), part(b, f, 1)), || (part(c, g, 2), part(d, h, 3)));
        }
        self.inverse.across(quarters(block), index, exit);
    }

    fn convolve(&self, [block, other]: Operands, index: usize, fresh: bool) {
        let len = block.len();
        if len <= CACHED_WORDS {
            return self.convolve_cached([block, other], len, index, fresh);
        }
        if fresh {
            self.forward.across(quarters(other), index, Edge::Inner);
        }
        self.forward.across(quarters(block), index, Edge::Inner);
        self.convolve_quarters([block, other], index, Edge::Inner, fresh);
    }

    /// Multiplies consecutive blocks of `len` words, of which the first is block `index`.
    fn convolve_cached(&self, [block, other]: Operands, len: usize, index: usize, fresh: bool) {
        let (forward, inverse) = (self.forward.network, self.inverse.network);
        if fresh {
            self.forward.run(Siblings { network: forward, data: other, len, index });
        }
        self.forward.run(Siblings { network: forward, data: block, len, index });
        self.forward.run(Core { tables: [forward.table, inverse.table], block, other, offset: index * len });
        self.inverse.run(Siblings { network: inverse, data: block, len, index });
    }
}
