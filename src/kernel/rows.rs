//! Rows of words in one allocation, each at the start of a cache line.

use super::backend::Backend;
use super::pages::{to_cache_line, zero_words};

/// Equally long rows. An allocator keeps one large block for the next product, where it would hand several back to
/// the system.
#[derive(Clone, Debug)]
pub(crate) struct Rows {
    words: Vec<u64>,
    start: usize,
    stride: usize,
    count: usize,
    len: usize,
}

impl Rows {
    /// `count` rows of `len` zeros.
    pub(crate) fn new(count: usize, len: usize) -> Self {
        let stride = len.max(1).next_multiple_of(Backend::MAX_WIDTH);
        let words = zero_words(count * stride + Backend::MAX_WIDTH);
        Self { start: to_cache_line(&words), words, stride, count, len }
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// The length of each row.
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Shortens each row.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    pub(crate) fn row(&self, number: usize) -> &[u64] {
        &self.words[self.start + number * self.stride..][..self.len]
    }

    pub(crate) fn row_mut(&mut self, number: usize) -> &mut [u64] {
        &mut self.words[self.start + number * self.stride..][..self.len]
    }

    /// The first `len` words of the first row.
    pub(super) fn into_first(mut self, len: usize) -> Vec<u64> {
        self.words.truncate(self.start + len);
        self.words.drain(..self.start);
        self.words
    }
}
