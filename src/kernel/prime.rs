//! A prime's roots of unity and twiddle tables, built on first use.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::backend::Backend;
use super::factors::prime_factors;
use super::modulus::{Modulus, is_prime};
use super::slices::{Arithmetic, SHARED_WORDS};

/// Tables by the logarithm of their length.
type Tables = [OnceLock<Vec<u64>>; Modulus::BITS as usize];

/// An odd prime below 2^50.
pub(crate) struct Prime {
    pub(crate) modulus: Modulus,
    /// The smallest primitive root.
    pub(crate) generator: u64,
    /// By back end, then for the roots and for their inverses.
    tables: [[Tables; 2]; Backend::COUNT],
    /// The records that [`get`](Self::get) shares form a list that is read without a lock.
    next: OnceLock<Box<Prime>>,
}

impl Prime {
    /// The record of `value` that the whole process shares.
    #[inline]
    pub(crate) fn get(value: u64) -> &'static Self {
        static FIRST: OnceLock<Box<Prime>> = OnceLock::new();
        let mut link = &FIRST;
        loop {
            let prime = link.get_or_init(|| Box::new(Self::new(value)));
            if prime.modulus.value == value {
                return prime;
            }
            link = &prime.next;
        }
    }

    /// Number `index` of the primes between 2^49 and 2^50, in a fixed order: first those that are 1 modulo 2^32,
    /// descending, of which there are over 7,000. Then come the others that are 1 modulo 2^31, and so on.
    pub(crate) fn nth(index: usize) -> u64 {
        const TOP: u64 = (1 << Modulus::BITS) + 1;
        static FOUND: Mutex<Vec<u64>> = Mutex::new(Vec::new());
        let mut found = FOUND.lock().unwrap_or_else(PoisonError::into_inner);
        let mut candidate = found.last().copied().unwrap_or(TOP);
        while found.len() <= index {
            let step = 1 << (candidate - 1).trailing_zeros().min(32);
            candidate -= if step == 1 << 32 { step } else { 2 * step };
            if candidate <= TOP / 2 + 1 {
                candidate = TOP - step / 2;
            }
            found.extend(is_prime(candidate).then_some(candidate));
        }
        found[index]
    }

    /// Shared records of the first `count` primes of [`nth`](Self::nth).
    pub(crate) fn sequence(count: usize) -> Vec<Arc<Self>> {
        static RECORDS: Mutex<Vec<Arc<Prime>>> = Mutex::new(Vec::new());
        let mut records = RECORDS.lock().unwrap_or_else(PoisonError::into_inner);
        let known = records.len();
        records.extend((known..count).map(|index| Arc::new(Self::new(Self::nth(index)))));
        records[..count].to_vec()
    }

    /// A record of its own, whose tables are freed with it. `value` must be an odd prime below 2^50.
    #[cold]
    pub(crate) fn new(value: u64) -> Self {
        let modulus = Modulus::new(value);
        let mut factors = prime_factors(value - 1);
        factors.dedup();
        let mut generator = 2;
        while factors.iter().any(|factor| modulus.pow(generator, (value - 1) / factor) == 1) {
            generator += 1;
        }
        let tables =
            [const { [const { [const { OnceLock::new() }; Modulus::BITS as usize] }; 2] }; Backend::COUNT];
        Self { modulus, generator, tables, next: OnceLock::new() }
    }

    /// Slice arithmetic on the active back end.
    pub(crate) fn arithmetic(&self) -> Arithmetic<'_> {
        self.modulus.arithmetic()
    }

    /// A root of unity of order 2^`log_order`, which must divide p - 1. Each is the square of the next.
    pub(crate) fn root(&self, log_order: u32) -> u64 {
        self.modulus.pow(self.generator, (self.modulus.value - 1) >> log_order)
    }

    /// At least `len` twiddles: the powers of the roots, or of their inverses, in bit-reversed order.
    pub(super) fn table(&self, backend: Backend, inverted: bool, len: usize) -> &[u64] {
        let log = len.max(Backend::MAX_WIDTH).next_power_of_two().ilog2() as usize;
        let long_enough = &self.tables[backend.index()][usize::from(inverted)][log..];
        long_enough
            .iter()
            .find_map(OnceLock::get)
            .unwrap_or_else(|| long_enough[0].get_or_init(|| self.build_table(backend, inverted, log as u32)))
    }

    /// Keeps to slices too short to share: a pool that stole other work here could wait on this very table.
    #[cold]
    fn build_table(&self, backend: Backend, inverted: bool, log: u32) -> Vec<u64> {
        let arithmetic = Arithmetic { modulus: &self.modulus, backend };
        let mut table = Vec::with_capacity(1 << log);
        table.push(1);
        for level in 0..log.min(self.modulus.two_adicity() - 1) {
            let root = self.root(level + 2);
            table.extend_from_within(..);
            let factor = if inverted { self.modulus.inverse(root) } else { root };
            table[1 << level..].chunks_mut(SHARED_WORDS / 2).for_each(|part| arithmetic.scale(part, factor));
        }
        // Whole vectors only: a back end cannot read another's encoding.
        table.resize(1 << log, 1);
        table.chunks_mut(SHARED_WORDS / 2).for_each(|part| arithmetic.encode(part));
        table
    }
}
