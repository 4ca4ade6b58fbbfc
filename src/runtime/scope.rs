//! Values that are visible to everything that a closure calls, on every thread that shares its work.
//!
//! The methods of a field take no context, so a field that is chosen at run time is found here.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// The fields that are chosen on a thread: the primes of [`ModP`](crate::field::ModP) and
/// [`BigModP`](crate::field::BigModP), and the field that a [`Blueprint`](crate::crt::Blueprint) is being built over.
///
/// A thread or a rayon task of your own does not inherit those. Take the [`current`](Self::current) scope before the
/// parallel loop, and [`enter`](Self::enter) it in each task.
///
/// ```
/// use rayon::prelude::*;
/// use starshift::{field::Scope, prelude::*};
///
/// let squares = ModP::with(7, || {
///     let scope = Scope::current();
///     let square = |x| scope.enter(|| ModP::from(x).pow(2).value());
///     [2, 3, 4].into_par_iter().map(square).collect::<Vec<_>>()
/// })?;
/// assert_eq!(squares, [4, 2, 2]);
/// # Ok::<(), starshift::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Scope(Option<Arc<Frame>>);

/// The innermost value in scope, and those around it.
struct Frame {
    value: Box<dyn Any + Send + Sync>,
    outer: Scope,
}

thread_local!(static CURRENT: RefCell<Scope> = const { RefCell::new(Scope(None)) });
// Grows whenever the scope of this thread changes.
thread_local!(static CHANGES: Cell<u64> = const { Cell::new(1) });

/// How often [`required`] has failed, on any thread.
static MISSES: AtomicU64 = AtomicU64::new(0);

/// Runs `body` with `value` in scope. It hides any outer value of its type.
pub(crate) fn with<T: Any + Send + Sync, R>(value: T, body: impl FnOnce() -> R) -> R {
    Scope(Some(Arc::new(Frame { value: Box::new(value), outer: Scope::current() }))).enter(body)
}

/// The innermost value of type `T`.
///
/// # Panics
/// With the `complaint`, if there is none.
pub(crate) fn required<T: Any + Clone>(complaint: &str) -> T {
    let value = CURRENT.with_borrow(|scope| {
        std::iter::successors(scope.0.as_deref(), |frame| frame.outer.0.as_deref())
            .find_map(|frame| frame.value.downcast_ref().cloned())
    });
    value.unwrap_or_else(|| {
        MISSES.fetch_add(1, Ordering::SeqCst);
        panic!("{complaint}; `Scope::current()` and `enter` carry a field to another thread")
    })
}

/// The result of `body`, or `None` if it panics because some thread lacks a value in its scope.
pub(crate) fn unless_missing<R>(body: impl FnOnce() -> R) -> Option<R> {
    let before = MISSES.load(Ordering::SeqCst);
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(body)) {
        Err(panic) if MISSES.load(Ordering::SeqCst) == before => std::panic::resume_unwind(panic),
        outcome => outcome.ok(),
    }
}

/// A thread's copy of something in its scope, for arithmetic that cannot afford to look it up each time.
pub(crate) struct Cached<T> {
    value: Cell<T>,
    /// The thread's count of changes when the copy was made.
    changes: Cell<u64>,
}

impl<T: Copy> Cached<T> {
    /// The `placeholder` is never returned.
    pub(crate) const fn new(placeholder: T) -> Self {
        Self { value: Cell::new(placeholder), changes: Cell::new(0) }
    }

    #[inline(always)]
    pub(crate) fn get(&self, look_up: fn() -> T) -> T {
        if self.changes.get() != CHANGES.get() {
            self.refresh(look_up);
        }
        self.value.get()
    }

    #[cold]
    fn refresh(&self, look_up: fn() -> T) {
        self.value.set(look_up());
        self.changes.set(CHANGES.get());
    }
}

impl Scope {
    /// The scope of this thread.
    pub fn current() -> Self {
        CURRENT.with_borrow(Self::clone)
    }

    /// Runs `body` in this scope instead of the thread's own, which returns even after a panic.
    pub fn enter<R>(&self, body: impl FnOnce() -> R) -> R {
        struct Restore(Scope);
        impl Drop for Restore {
            fn drop(&mut self) {
                std::mem::take(&mut self.0).install();
            }
        }
        let _restore = Restore(self.clone().install());
        body()
    }

    /// Makes this the thread's scope, and returns the one before.
    fn install(self) -> Self {
        CHANGES.set(CHANGES.get() + 1);
        CURRENT.replace(self)
    }
}

impl fmt::Debug for Scope {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Scope")
    }
}
