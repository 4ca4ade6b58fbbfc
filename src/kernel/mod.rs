//! Vector arithmetic and the number-theoretic transform for primes below 2^50.
//!
//! Each algorithm is written once, over the [`lanes::Lanes`] trait, and compiled for every back end.
//! Slices hold canonical residues, in `0..p`, on entry and on exit. This is the crate's only `unsafe`.
#![allow(unsafe_code)]

#[cfg(feature = "cli")]
pub(crate) mod allocator;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
mod butterflies;
mod lanes;
mod modulus;
mod portable;
mod prime;
mod slices;
#[cfg(test)]
mod tests;
mod transform;
mod word;

pub use backend::Backend;
pub(crate) use modulus::is_prime;
pub(crate) use prime::Prime;
pub(crate) use slices::Arithmetic;
pub use transform::Direction;
pub use word::Ntt;

/// Whether `items` units of work of about a nanosecond each are worth sharing between threads.
///
/// Small jobs never start the thread pool, which keeps tiny searches quick.
pub(crate) fn worth_sharing(items: usize) -> bool {
    /// Waking a thread takes some 20 µs; the `ntt` benchmark gains from two threads above this size.
    const SHARED_ITEMS: usize = 1 << 16;
    items >= SHARED_ITEMS && rayon::current_num_threads() > 1
}

/// Runs both closures, in parallel if their `items` are [`worth_sharing`].
pub(crate) fn join<A: Send, B: Send>(
    items: usize,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if worth_sharing(items) { rayon::join(first, second) } else { (first(), second()) }
}

/// Calls `visit` with the offset and contents of each `chunk` of `data`, in parallel if that pays.
///
/// The visitor is a trait object so that rayon's machinery is compiled once per element type.
pub(crate) fn for_chunks<T: Send>(data: &mut [T], chunk: usize, visit: &(dyn Fn(usize, &mut [T]) + Sync)) {
    fn halve<T: Send>(offset: usize, data: &mut [T], chunk: usize, visit: &(dyn Fn(usize, &mut [T]) + Sync)) {
        if data.len() <= chunk {
            return visit(offset, data);
        }
        let middle: usize = data.len().div_ceil(chunk) / 2 * chunk;
        let (left, right): (&mut [T], &mut [T]) = data.split_at_mut(middle);
        rayon::join(|| halve(offset, left, chunk, visit), || halve(offset + middle, right, chunk, visit));
    }
    if worth_sharing(data.len()) {
        return halve(0, data, chunk, visit);
    }
    for (number, part) in data.chunks_mut(chunk).enumerate() {
        visit(number * chunk, part);
    }
}
