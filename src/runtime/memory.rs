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
    bytes: AtomicU64,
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
        Held { memory: self, bytes: AtomicU64::new(0) }
    }
}

impl Held<'_> {
    /// Holds `count` items of `bytes` each from now on, unless that is over the limit.
    pub(crate) fn resize(&mut self, count: usize, bytes: usize) -> Result<()> {
        let wanted = count as u128 * bytes as u128;
        let bytes = self.bytes.get_mut();
        self.memory.check(wanted.saturating_sub((*bytes).into()))?;
        // The difference may be negative, and the addition wraps likewise.
        self.memory.held.fetch_add((wanted as u64).wrapping_sub(*bytes), Ordering::Relaxed);
        *bytes = wanted as u64;
        Ok(())
    }

    /// Holds `bytes` more, from any thread, and fails if the limit is then passed. While all threads only add, whether
    /// one of them fails does not depend on their order.
    pub(crate) fn grow(&self, bytes: usize) -> Result<()> {
        self.bytes.fetch_add(bytes as u64, Ordering::Relaxed);
        let before = self.memory.held.fetch_add(bytes as u64, Ordering::Relaxed);
        Limit::Memory.check(u128::from(before) + bytes as u128, self.memory.limit.into())
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.memory.held.fetch_sub(*self.bytes.get_mut(), Ordering::Relaxed);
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
        assert!(second.grow(50).is_ok() && second.grow(1).is_err());
        drop(second);
        assert_eq!(memory.spare(), 100);
    }
}
