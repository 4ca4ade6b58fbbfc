//! A prime's roots of unity and twiddle tables, built on first use.

use std::sync::{Mutex, OnceLock, PoisonError};

use super::backend::Backend;
use super::modulus::{Modulus, is_prime};
use super::slices::{Arithmetic, SHARED_WORDS};

/// Tables by the logarithm of their length.
type Tables = [OnceLock<Vec<u64>>; Modulus::BITS as usize];

/// An odd prime below 2^50. There is one of these per prime and process.
pub(crate) struct Prime {
    pub(crate) modulus: Modulus,
    /// The smallest primitive root.
    pub(crate) generator: u64,
    /// By back end, then for the roots and for their inverses.
    tables: [[Tables; 2]; Backend::COUNT],
    /// The primes in use form a list that is read without a lock.
    next: OnceLock<Box<Prime>>,
}

impl Prime {
    /// The shared record of `value`, which must be an odd prime below 2^50.
    #[inline]
    pub(crate) fn get(value: u64) -> &'static Self {
        static FIRST: OnceLock<Box<Prime>> = OnceLock::new();
        let mut link = &FIRST;
        loop {
            let prime = link.get_or_init(|| Self::new(value));
            if prime.modulus.value == value {
                return prime;
            }
            link = &prime.next;
        }
    }

    /// The largest primes c * 2^32 + 1 below 2^50, descending. The first 5,000 all exceed 2^49.
    pub(crate) fn sequence(count: usize) -> Vec<&'static Self> {
        const STEP: u64 = 1 << 32;
        static FOUND: Mutex<Vec<&'static Prime>> = Mutex::new(Vec::new());
        let mut found = FOUND.lock().unwrap_or_else(PoisonError::into_inner);
        let mut candidate = found.last().map_or((1 << Modulus::BITS) + 1, |last| last.modulus.value);
        while found.len() < count {
            candidate -= STEP;
            if is_prime(candidate) {
                found.push(Self::get(candidate));
            }
        }
        found[..count].to_vec()
    }

    #[cold]
    fn new(value: u64) -> Box<Self> {
        let modulus = Modulus::new(value);
        let factors = prime_factors(value - 1);
        let mut generator = 2;
        while factors.iter().any(|factor| modulus.pow(generator, (value - 1) / factor) == 1) {
            generator += 1;
        }
        let tables =
            [const { [const { [const { OnceLock::new() }; Modulus::BITS as usize] }; 2] }; Backend::COUNT];
        Box::new(Self { modulus, generator, tables, next: OnceLock::new() })
    }

    /// Slice arithmetic on the active back end.
    pub(crate) fn arithmetic(&self) -> Arithmetic<'_> {
        Arithmetic { modulus: &self.modulus, backend: Backend::active() }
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

fn prime_factors(mut number: u64) -> Vec<u64> {
    let mut factors = Vec::new();
    let mut divisor = 2;
    while divisor * divisor <= number {
        if number.is_multiple_of(divisor) {
            factors.push(divisor);
            while number.is_multiple_of(divisor) {
                number /= divisor;
            }
        }
        divisor += 1;
    }
    factors.extend((number > 1).then_some(number));
    factors
}
