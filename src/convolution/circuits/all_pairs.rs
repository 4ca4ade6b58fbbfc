//! The convolution circuit with a product for each pair. It is quadratic, but works for any indices over any field.

use std::sync::Arc;

use crate::circuit::{Builder, Graph, NOWHERE};
use crate::field::Field;
use crate::index::Key;
use crate::index::key::Wide;
use crate::runtime::{Result, Run, check_allocation};

/// A, B and T ⊇ A + B, at one width so that the circuit is compiled once for each field.
pub(super) struct AllPairs([Vec<Wide>; 3]);

impl AllPairs {
    pub(super) const INDEX_BYTES: usize = size_of::<Wide>();
    /// The tables for so many take 3 GB.
    const MOST: u64 = 1 << 28;

    pub(super) fn new<K: Key>([a, b]: [&[K]; 2], sums: &[K]) -> Self {
        let widened =
            |key: &K| (0..K::WORDS).map(|place| Wide::from(key.word(place)) << (64 * place as u32)).sum();
        Self([a, b, sums].map(|keys| keys.iter().map(widened).collect()))
    }

    pub(super) fn are_few(&self) -> bool {
        self.0[0].len() as u64 * self.0[1].len() as u64 <= Self::MOST
    }

    pub(super) fn circuit<F: Field>(&self, run: &Run) -> Result<Graph<F>> {
        let [a, b, sums] = &self.0;
        let (count, bytes) = (a.len() * b.len(), 3 * size_of::<u32>() + 2 * size_of::<F>());
        run.reserve(count, bytes)?;
        check_allocation::<u8>(count.saturating_mul(bytes))?;
        run.report("all pairs", || {
            format!("a circuit of {count} products, since the nodes collide in {}", F::name())
        });
        let table = |entry: &dyn Fn(usize, usize) -> u32| {
            Arc::new(Vec::from_iter((0..count).map(|pair| entry(pair / b.len(), pair % b.len()))))
        };
        let mut builder = Builder::new();
        let (x, y) = (builder.input(a.len()), builder.input(b.len()));
        let rows = builder.gather_shared(x, &table(&|i, _| i as u32))?;
        let columns = builder.gather_shared(y, &table(&|_, j| j as u32))?;
        let products = builder.mul(rows, columns)?;
        let places =
            table(&|i, j| sums.binary_search(&a[i].plus(b[j])).map_or(NOWHERE, |place| place as u32));
        let z = builder.scatter_shared(products, &places, sums.len())?;
        builder.finish(&[z])
    }
}
