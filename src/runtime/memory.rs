//! The account of a call's memory. It adds up the stages' estimates, and asks no allocator.

use std::sync::atomic::{AtomicU64, Ordering};

use super::error::{Limit, Result};

/// A limit in bytes, and how much of it is held.
#[derive(Debug)]
pub(crate) struct Memory {
    limit: u64,
    held: AtomicU64,
}

/// Memory that counts towards the limit until this is dropped.
#[derive(Debug)]
#[must_use = "the memory counts only while this is kept"]
pub(crate) struct Held<'a> {
    memory: &'a Memory,
    bytes: u64,
}

impl Memory {
    pub(super) fn new(limit: u64) -> Self {
        Self { limit, held: AtomicU64::new(0) }
    }

    /// The bytes that are not held.
    pub(crate) fn spare(&self) -> u64 {
        self.limit.saturating_sub(self.held.load(Ordering::Relaxed))
    }

    /// Refuses `bytes` more, if that is over the limit.
    pub(super) fn check(&self, bytes: u128) -> Result<()> {
        Limit::Memory.check(bytes + u128::from(self.held.load(Ordering::Relaxed)), self.limit.into())
    }

    /// A share of no bytes, to [grow](Held::resize) later.
    pub(crate) fn share(&self) -> Held<'_> {
        Held { memory: self, bytes: 0 }
    }
}

impl Held<'_> {
    /// Holds `count` items of `bytes` each from now on, unless that is over the limit.
    pub(crate) fn resize(&mut self, count: usize, bytes: usize) -> Result<()> {
        let wanted = count as u128 * bytes as u128;
        self.memory.check(wanted.saturating_sub(self.bytes.into()))?;
        // The difference may be negative, and the addition wraps likewise.
        self.memory.held.fetch_add((wanted as u64).wrapping_sub(self.bytes), Ordering::Relaxed);
        self.bytes = wanted as u64;
        Ok(())
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.memory.held.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_add_up_until_they_are_dropped() {
        let memory = Memory::new(100);
        let (mut first, mut second) = (memory.share(), memory.share());
        assert!(first.resize(6, 10).is_ok() && second.resize(5, 10).is_err() && memory.spare() == 40);
        assert!(first.resize(5, 10).is_ok() && second.resize(5, 10).is_ok() && memory.check(1).is_err());
        drop(first);
        assert!(second.resize(usize::MAX, usize::MAX).is_err() && memory.spare() == 50);
    }
}
