//! Sharing work between threads.
//!
//! Everything goes through [`both`], which takes trait objects. Each instance of rayon's machinery takes a
//! noticeable time to compile, and generic callers would need one per field and closure.

use super::scope::Scope;

/// Waking a thread takes some 20 µs; the `ntt` benchmark gains from two threads above this size.
const SHARED_ITEMS: usize = 1 << 16;

/// The threads of the current pool. Asking starts it.
pub(crate) fn thread_count() -> usize {
    rayon::current_num_threads()
}

/// Whether `items` units of work of about a nanosecond each are worth sharing between threads.
///
/// Small jobs never start the thread pool, which keeps tiny searches quick.
pub(crate) fn worth_sharing(items: usize) -> bool {
    items >= SHARED_ITEMS && thread_count() > 1
}

/// Runs each task once, in the caller's scope, and in parallel if a thread is free.
#[inline(never)]
pub(crate) fn both(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    let scope = Scope::current();
    // While it waits, this thread may be handed unrelated work, which must not see the caller's scope.
    Scope::default().enter(|| rayon::join(|| scope.enter(first), || scope.enter(second)));
}

/// The results of both tasks, run in parallel if their `items` are [`worth_sharing`].
pub(crate) fn join<T: Send>(
    items: usize,
    mut first: impl FnMut() -> T + Send,
    mut second: impl FnMut() -> T + Send,
) -> (T, T) {
    if !worth_sharing(items) {
        return (first(), second());
    }
    let (mut a, mut b) = (None, None);
    both(&mut || a = Some(first()), &mut || b = Some(second()));
    a.zip(b).expect("both tasks have run")
}

/// Calls `visit` with the offset and contents of each `chunk` of `data`, in parallel if that pays.
pub(crate) fn for_chunks<T: Send>(data: &mut [T], chunk: usize, visit: &(dyn Fn(usize, &mut [T]) + Sync)) {
    fn halve<T: Send>(offset: usize, data: &mut [T], chunk: usize, visit: &(dyn Fn(usize, &mut [T]) + Sync)) {
        if data.len() <= chunk {
            return visit(offset, data);
        }
        let middle = data.len().div_ceil(chunk) / 2 * chunk;
        let (left, right) = data.split_at_mut(middle);
        both(&mut || halve(offset, left, chunk, visit), &mut || halve(offset + middle, right, chunk, visit));
    }
    if worth_sharing(data.len()) {
        return halve(0, data, chunk, visit);
    }
    for (number, part) in data.chunks_mut(chunk).enumerate() {
        visit(number * chunk, part);
    }
}

/// The result of `run` for each task, in order. Each task is large enough for a thread of its own.
pub(crate) fn map_tasks<T: Sync, U: Send>(tasks: &[T], run: &(dyn Fn(&T) -> U + Sync)) -> Vec<U> {
    if tasks.len() < 2 {
        return tasks.iter().map(run).collect();
    }
    let (first, second) = tasks.split_at(tasks.len() / 2);
    let (mut results, rest) = join(usize::MAX, || map_tasks(first, run), || map_tasks(second, run));
    results.extend(rest);
    results
}
