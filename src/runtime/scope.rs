//! Values that are visible to everything that a closure calls, on every thread that shares its work.
//!
//! The methods of a field take no context, so a field that is chosen at run time is found here.

use std::any::Any;
use std::cell::RefCell;
use std::sync::Arc;

/// The values in scope, innermost first.
#[derive(Clone, Default)]
pub(crate) struct Scope(Option<Arc<Frame>>);

struct Frame {
    value: Box<dyn Any + Send + Sync>,
    outer: Scope,
}

thread_local!(static CURRENT: RefCell<Scope> = const { RefCell::new(Scope(None)) });

/// Runs `body` with `value` in scope. It hides any outer value of its type.
pub(crate) fn with<T: Any + Send + Sync, R>(value: T, body: impl FnOnce() -> R) -> R {
    Scope(Some(Arc::new(Frame { value: Box::new(value), outer: Scope::current() }))).enter(body)
}

/// The innermost value of type `T`.
pub(crate) fn get<T: Any + Clone>() -> Option<T> {
    CURRENT.with_borrow(|scope| {
        std::iter::successors(scope.0.as_deref(), |frame| frame.outer.0.as_deref())
            .find_map(|frame| frame.value.downcast_ref().cloned())
    })
}

impl Scope {
    pub(crate) fn current() -> Self {
        CURRENT.with_borrow(Self::clone)
    }

    /// Runs `body` in this scope instead of the thread's own, which returns even after a panic.
    pub(crate) fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        struct Restore(Scope);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(std::mem::take(&mut self.0));
            }
        }
        let _restore = Restore(CURRENT.replace(self));
        body()
    }
}
