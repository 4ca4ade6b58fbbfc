//! All sums of two sets, in ascending windows, so that memory stays small however many pairs there are.

use std::ops::{AddAssign, ControlFlow, Range};

use num_traits::Zero;

use super::key::Key;
use super::sorted::{by_key, gallop};
use crate::runtime::{Held, Result, Run, map_tasks, thread_count, worth_sharing};

/// Cutting a window looks at every row, so a window holds at least this many pairs per row.
const PAIRS_PER_ROW: usize = 8;
/// A table with a bit for each key in a window's range is used if it has at most this many words for each pair. From
/// Pearce's product in the peers' `sparse` race.
const WORDS_PER_PAIR: usize = 2;
/// What the tables of a window take for each pair.
const TABLE_BYTES: usize = 12 * WORDS_PER_PAIR;
/// Windows for more than one thread may take one part in this many of the spare memory.
const BATCH_SHARE: u64 = 8;

/// The sums `rows[i] + columns[j]`, cut into windows of about equally many pairs.
pub(crate) struct Sweep<'a, K> {
    rows: &'a [K],
    columns: &'a [K],
    /// For each row, the first column that is in no window yet.
    cursors: Vec<usize>,
    /// The most columns that one row may give to the next window.
    stride: usize,
    target: usize,
    /// The windows that are processed at a time, and their memory.
    batch: usize,
    _held: Held<'a>,
}

/// All the pairs whose sums lie from `low` to `high`.
pub(crate) struct Window<'a, K> {
    rows: &'a [K],
    columns: &'a [K],
    spans: Vec<(usize, Range<usize>)>,
    pub(crate) low: K,
    pub(crate) high: K,
    pub(crate) pairs: usize,
}

impl<'a, K: Key> Sweep<'a, K> {
    /// The sweep over the sums from `from` on. `columns` must ascend, and `rows` should be the shorter.
    pub(crate) fn new(rows: &'a [K], columns: &'a [K], from: K, run: &'a Run) -> Result<Self> {
        let target = run.tuning.window_pairs.max(PAIRS_PER_ROW * rows.len());
        let pairs = rows.len().saturating_mul(columns.len());
        let window_bytes = (2 * target).min(pairs) * (size_of::<(K, u128)>() + TABLE_BYTES) + 32 * rows.len();
        let shared = worth_sharing(pairs) && target <= 1 << 20;
        let affordable = (run.memory.spare() / BATCH_SHARE / window_bytes.max(1) as u64).max(1);
        let batch = if shared { affordable.min(2 * thread_count() as u64) as usize } else { 1 };
        let _held = run.hold(batch, window_bytes)?;
        let start = |&row: &K| columns.partition_point(|&column| row.plus(column) < from);
        let cursors = rows.iter().map(start).collect();
        Ok(Self { rows, columns, cursors, stride: target / rows.len().max(1), target, batch, _held })
    }

    /// Applies `process` to the windows, several at a time if threads pay, and hands the results to
    /// `consume` in order until it breaks.
    pub(crate) fn process<T: Send, B>(
        mut self,
        process: impl Fn(&Window<K>) -> Result<T> + Sync,
        mut consume: impl FnMut(&Window<K>, T) -> Result<ControlFlow<B>>,
    ) -> Result<ControlFlow<B>> {
        let batch = self.batch;
        loop {
            let windows: Vec<_> = std::iter::from_fn(|| self.next_window()).take(batch).collect();
            if windows.is_empty() {
                return Ok(ControlFlow::Continue(()));
            }
            for (window, result) in windows.iter().zip(map_tasks(&windows, &process)) {
                if let ControlFlow::Break(reason) = consume(window, result?)? {
                    return Ok(ControlFlow::Break(reason));
                }
            }
        }
    }

    fn next_window(&mut self) -> Option<Window<'a, K>> {
        let mut window = self.cut();
        while window.pairs > 2 * self.target {
            self.stride = (self.stride * self.target / window.pairs).max(1);
            window = self.cut();
        }
        if window.pairs < self.target / 2 {
            self.stride = self.target.min(2 * self.stride);
        }
        window.spans.iter().for_each(|(row, span)| self.cursors[*row] = span.end);
        (window.pairs > 0).then_some(window)
    }

    /// The window that ends where the first row has given `stride` columns.
    fn cut(&self) -> Window<'a, K> {
        let (rows, columns) = (self.rows, self.columns);
        let reach = |(row, cursor): (&K, &usize)| Some(row.plus(*columns.get(cursor + self.stride)?));
        let end = rows.iter().zip(&self.cursors).filter_map(reach).min().unwrap_or(K::MAX);
        let mut window =
            Window { rows, columns, spans: Vec::new(), low: K::MAX, high: K::default(), pairs: 0 };
        for (number, (&row, &cursor)) in rows.iter().zip(&self.cursors).enumerate() {
            if columns.get(cursor).is_some_and(|&column| row.plus(column) < end) {
                let stop = gallop(columns, cursor + 1, end.minus(row));
                window.low = window.low.min(row.plus(columns[cursor]));
                window.high = window.high.max(row.plus(columns[stop - 1]));
                window.pairs += stop - cursor;
                window.spans.push((number, cursor..stop));
            }
        }
        window
    }
}

impl<K: Key> Window<'_, K> {
    /// Calls `visit` with each pair's sum, row and column.
    #[inline]
    pub(crate) fn for_each(&self, mut visit: impl FnMut(K, usize, usize)) {
        for (row, span) in &self.spans {
            let offset = self.rows[*row];
            for (column, &key) in span.clone().zip(&self.columns[span.clone()]) {
                visit(offset.plus(key), *row, column);
            }
        }
    }

    /// Whether an array over the window's range is no larger than its pairs.
    pub(crate) fn is_dense(&self) -> bool {
        self.high.minus(self.low).saturated() / 2 < self.pairs
    }

    /// Each sum, ascending, with the total of `term` over its pairs, unless that total is zero.
    /// A pair for which `term` gives `None` is left out.
    #[inline]
    pub(crate) fn totals<V: Clone + Zero + AddAssign>(
        &self,
        term: impl Fn(K, usize, usize) -> Option<V>,
    ) -> Vec<(K, V)> {
        let mut totals = Vec::with_capacity(self.pairs);
        if self.spans.len() == 1 {
            self.for_each(|sum, row, column| totals.extend(term(sum, row, column).map(|value| (sum, value))));
        } else if self.is_dense() {
            let mut array = vec![V::zero(); self.high.minus(self.low).saturated() + 1];
            self.for_each(|sum, row, column| {
                if let Some(value) = term(sum, row, column) {
                    array[sum.minus(self.low).word(0) as usize] += value;
                }
            });
            let sums = (0..).map(|offset| self.low.plus(K::from_u64(offset)));
            totals.extend(sums.zip(array).filter(|(_, total)| !total.is_zero()));
        } else if self.high.minus(self.low).saturated() / (64 * WORDS_PER_PAIR) < self.pairs {
            self.totals_by_rank(term, &mut totals);
        } else {
            // A slot remembers the last sum that hashed to it, and is never probed past. That merges
            // most repeats, and sorting merges the rest, so no choice of keys costs more than a sort.
            let slot_bits = self.pairs.ilog2() + 1;
            let mut slots = vec![u32::MAX; 1 << slot_bits];
            self.for_each(|sum, row, column| {
                let Some(value) = term(sum, row, column) else { return };
                let slot = &mut slots[(sum.hashed() >> (64 - slot_bits)) as usize];
                match totals.get_mut(*slot as usize) {
                    Some((key, total)) if *key == sum => *total += value,
                    _ => {
                        *slot = totals.len() as u32;
                        totals.push((sum, value));
                    }
                }
            });
            merge_repeats(&mut totals);
        }
        totals.retain(|(_, total)| !total.is_zero());
        totals
    }

    /// One pass marks the sums in a table of bits, which lists them in order. A second adds each term at the rank of its sum.
    #[inline]
    fn totals_by_rank<V: Clone + Zero + AddAssign>(
        &self,
        term: impl Fn(K, usize, usize) -> Option<V>,
        totals: &mut Vec<(K, V)>,
    ) {
        let offset = |sum: K| sum.minus(self.low).word(0) as usize;
        let mut marks = vec![0u64; offset(self.high) / 64 + 1];
        self.for_each(|sum, _, _| marks[offset(sum) / 64] |= 1 << (offset(sum) % 64));
        let mut firsts = vec![0; marks.len()];
        for (number, (&word, first)) in
            marks.iter().zip(&mut firsts).enumerate().filter(|(_, (word, _))| **word != 0)
        {
            *first = totals.len() as u32;
            let rests =
                std::iter::successors(Some(word), |rest| Some(rest & (rest - 1)).filter(|rest| *rest != 0));
            let sum =
                |rest: u64| self.low.plus(K::from_u64(64 * number as u64 + u64::from(rest.trailing_zeros())));
            rests.for_each(|rest| totals.push((sum(rest), V::zero())));
        }
        self.for_each(|sum, row, column| {
            if let Some(value) = term(sum, row, column) {
                let (number, bit) = (offset(sum) / 64, offset(sum) % 64);
                let rank = firsts[number] + (marks[number] & ((1 << bit) - 1)).count_ones();
                totals[rank as usize].1 += value;
            }
        });
    }
}

/// Sorts by key, and adds up the values of equal keys.
pub(crate) fn merge_repeats<K: Ord, V: Zero + AddAssign>(items: &mut Vec<(K, V)>) {
    items.sort_unstable_by(by_key);
    items.dedup_by(|later, first| {
        let repeated = later.0 == first.0;
        if repeated {
            first.1 += std::mem::replace(&mut later.1, V::zero());
        }
        repeated
    });
}
