//! Refusing lengths that no memory can hold, before an allocation aborts the process.

use super::error::{Limit, Result, ensure};

/// The most entries in one vector. Small multiples of it do not overflow.
const MAX_LEN: u128 = 1 << if usize::BITS < 64 { 28 } else { 38 };

/// Smaller vectors are not worth asking the system about.
const LARGE_BYTES: usize = 1 << 28;

/// Refuses an absurd length.
pub(crate) fn check_len(len: usize) -> Result<()> {
    Limit::Length.check(len as u128, MAX_LEN)
}

/// Refuses a vector of `len` items that is absurd, or for which the system would not give the memory.
pub(crate) fn check_allocation<T>(len: usize) -> Result<()> {
    check_len(len)?;
    let bytes = len.saturating_mul(size_of::<T>());
    if bytes >= LARGE_BYTES {
        // The block is never touched, so this costs a system call and no memory.
        let mut trial = Vec::<u8>::new();
        let granted = trial.try_reserve_exact(bytes).is_ok();
        std::hint::black_box(&trial);
        ensure!(granted, "a vector of {len} entries needs {bytes} bytes, which the system refuses");
    }
    Ok(())
}
