//! Buffers for the kernel. On Linux, first touching one in small pages can cost more than transforming it, so long
//! ones ask for huge pages, and scratch is kept.

use std::cell::RefCell;

use super::backend::Backend;
use crate::runtime::for_chunks;

/// An empty vector with room for `len` items, in huge pages if they are many and the system has them.
pub(crate) fn with_room<T>(len: usize) -> Vec<T> {
    let mut vector = Vec::<T>::with_capacity(len);
    advise(vector.as_mut_ptr().cast(), len * size_of::<T>());
    vector
}

/// Such a vector of `len` items, which `from` gives from any place on. Threads share the writing, and so the page faults.
fn in_huge_pages<T: Send, I: Iterator<Item = T>>(len: usize, from: impl Fn(usize) -> I + Sync) -> Vec<T> {
    /// The most items per task: a huge page of words.
    const CHUNK: usize = 1 << 18;
    let mut vector = with_room(len);
    for_chunks(&mut vector.spare_capacity_mut()[..len], CHUNK.min(len / 2 + 1), &|offset, slots| {
        let written = slots.iter_mut().zip(from(offset)).map(|(slot, item)| _ = slot.write(item)).count();
        assert!(written == slots.len(), "there is an item for each place");
    });
    // SAFETY: the chunks cover the first `len` slots, and each was written in full.
    unsafe { vector.set_len(len) };
    vector
}

/// Applies a cheap `convert` to each item, [`in_huge_pages`].
pub(crate) fn map_all<T: Sync, U: Send>(items: &[T], convert: impl Fn(&T) -> U + Sync) -> Vec<U> {
    in_huge_pages(items.len(), |start| items[start..].iter().map(&convert))
}

/// `len` copies of `item`, [`in_huge_pages`].
pub(crate) fn copies<T: Clone + Send + Sync>(item: T, len: usize) -> Vec<T> {
    in_huge_pages(len, |_| std::iter::repeat(item.clone()))
}

/// Zeros in huge pages, which the system clears when they are first touched.
pub(crate) fn zero_words(len: usize) -> Vec<u64> {
    let mut words = vec![0; len];
    advise(words.as_mut_ptr().cast(), size_of_val(&words[..]));
    words
}

/// Appends an item. Now and then it has the system map the next pages of the vector's room in one go, which takes a
/// fraction of the time of a fault for each. Huge pages would be quicker still, but some virtual machines take seconds to
/// find fresh ones.
#[inline]
pub(crate) fn push_mapped<T>(vector: &mut Vec<T>, item: T) {
    #[cfg(target_os = "linux")]
    const AHEAD: usize = 1 << 13;
    vector.push(item);
    #[cfg(target_os = "linux")]
    if vector.len().is_multiple_of(AHEAD)
        && let Some(room) = vector.spare_capacity_mut().get_mut(..AHEAD)
    {
        let (start, skew) = (room.as_mut_ptr().cast::<u8>(), room.as_ptr().addr() % 4096);
        // SAFETY: the advice changes no contents, and failure (as with a kernel before 5.14) is harmless.
        unsafe {
            libc::madvise(
                start.wrapping_sub(skew).cast(),
                size_of_val(room) + skew,
                libc::MADV_POPULATE_WRITE,
            )
        };
    }
}

/// The longest scratch buffer that a thread keeps, 16 MiB. Allocators tend to hand two freed buffers back
/// to the system, and touching their pages anew makes a product up to twice as slow.
const KEPT_WORDS: usize = 1 << 21;

/// The scratch buffers that a thread keeps: one for a product's result, and one for its second operand.
const KEPT_BUFFERS: usize = 2;

/// Lends `work` a buffer of `len` words, with any contents.
pub(super) fn with_scratch<R>(len: usize, work: impl FnOnce(&mut [u64]) -> R) -> R {
    thread_local!(static KEPT: RefCell<Vec<Vec<u64>>> = const { RefCell::new(Vec::new()) });
    let mut scratch = KEPT.with_borrow_mut(Vec::pop).unwrap_or_default();
    if scratch.len() < len + Backend::MAX_WIDTH {
        drop(scratch);
        scratch = zero_words(len + Backend::MAX_WIDTH);
    }
    let start = to_cache_line(&scratch);
    let result = work(&mut scratch[start..start + len]);
    KEPT.with_borrow_mut(|kept| {
        kept.extend((len <= KEPT_WORDS && kept.len() < KEPT_BUFFERS).then_some(scratch))
    });
    result
}

/// The words to skip, at most [`Backend::MAX_WIDTH`], so that no vector straddles two cache lines. That would cost
/// about a twentieth of a product's time.
pub(super) fn to_cache_line(words: &[u64]) -> usize {
    words.as_ptr().align_offset(size_of::<[u64; Backend::MAX_WIDTH]>()).min(Backend::MAX_WIDTH)
}

/// Advises that an allocated block be backed by huge pages.
#[inline]
pub(super) fn advise(_block: *mut u8, _size: usize) {
    #[cfg(target_os = "linux")]
    if _size >= 2 << 20 {
        let skew = _block.addr() % 4096;
        // SAFETY: the advice changes no contents, and failure (as with larger base pages) is harmless.
        unsafe { libc::madvise(_block.wrapping_sub(skew).cast(), _size + skew, libc::MADV_HUGEPAGE) };
    }
}
