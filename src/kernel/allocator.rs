//! The command's allocator: it keeps freed memory, and ends the process cleanly when there is none.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

/// The system's allocator, tuned for large buffers that come and go.
///
/// A fresh page costs more than several passes of a transform over it, so with glibc freed memory is
/// kept for reuse and large blocks ask for huge pages. A failed allocation exits with status 2.
#[derive(Debug)]
pub struct Allocator;

// SAFETY: every block comes from `System` and returns to it with the same layout.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        tune();
        // SAFETY: the caller upholds the contract of `alloc`.
        after(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller upholds the contract of `dealloc`.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller upholds the contract of `realloc`.
        after(unsafe { System.realloc(block, layout, size) }, size)
    }
}

/// Takes effect at the first allocation, before any thread could reserve an arena of its own.
#[inline]
fn tune() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        static TUNED: std::sync::Once = std::sync::Once::new();
        // SAFETY: `mallopt` takes the allocator's own lock, and touches no block.
        TUNED.call_once(|| unsafe {
            libc::mallopt(libc::M_ARENA_MAX, 1);
            libc::mallopt(libc::M_MMAP_MAX, 0);
            libc::mallopt(libc::M_TRIM_THRESHOLD, -1);
        });
    }
}

#[inline]
fn after(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        out_of_memory(size);
    }
    super::pages::advise(block, size);
    block
}

#[cold]
fn out_of_memory(size: usize) -> ! {
    // Standard error is unbuffered, so this allocates nothing.
    let _ = writeln!(
        std::io::stderr(),
        "starshift: over the limit on memory: the system refused {size} more bytes"
    );
    // SAFETY: `_exit` only ends the process. Unlike `exit`, it runs no handler that could allocate.
    unsafe { libc::_exit(2) }
}
