//! Asking for huge pages. On Linux, first touching a buffer in small pages can cost more than
//! transforming it.

/// The first `len` items, in huge pages if they are many and the system has them.
pub(crate) fn in_huge_pages<T>(items: impl Iterator<Item = T>, len: usize) -> Vec<T> {
    let mut vector = Vec::<T>::with_capacity(len);
    advise(vector.as_mut_ptr().cast(), len * size_of::<T>());
    vector.extend(items.take(len));
    vector
}

/// Zeros in huge pages, which the system clears when they are first touched.
pub(super) fn zero_words(len: usize) -> Vec<u64> {
    let mut words = vec![0; len];
    advise(words.as_mut_ptr().cast(), size_of_val(&words[..]));
    words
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
