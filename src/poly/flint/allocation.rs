//! Makes a failed allocation end the process with a chosen status. Left alone, Rust, GMP and FLINT
//! each abort, which cannot be told from any other fault.

use flint3_sys as ffi;
use gmp_mpfr_sys::gmp;
use nix::libc;
use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_void;
use std::sync::OnceLock;

static STATUS: OnceLock<u8> = OnceLock::new();

/// To be called before any other thread starts, and before any number is made.
/// It covers Rust's own allocations if [`Allocator`] is the global allocator.
pub fn exit_when_memory_runs_out(status: u8) {
    STATUS.get_or_init(|| status);
    // SAFETY: these use the C library's heap, as the functions that they replace do.
    unsafe {
        gmp::set_memory_functions(Some(allocate), Some(reallocate_for_gmp), None);
        ffi::__flint_set_all_memory_functions(
            Some(allocate),
            Some(allocate_zeroed),
            Some(reallocate),
            Some(libc::free),
            Some(allocate_aligned),
            Some(libc::free),
        );
    }
}

/// Lets the heap keep some freed memory. One matrix after the other is built and freed, and the
/// system would take back and clear its pages each time.
pub fn keep_freed_memory() {
    // SAFETY: these only set thresholds of the C library's heap.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 4 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 16 << 20);
    }
}

/// Ends the process in the same way if this much cannot be mapped. Stacks come from no allocator.
pub fn require_room(bytes: usize) {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let kind = libc::MAP_PRIVATE | libc::MAP_ANON;
    // SAFETY: the mapping is new, and is removed without having been used.
    unsafe {
        match libc::mmap(std::ptr::null_mut(), bytes, access, kind, -1, 0) {
            libc::MAP_FAILED => give_up(),
            block => _ = libc::munmap(block, bytes),
        }
    }
}

#[cold]
fn give_up() {
    if let Some(&status) = STATUS.get() {
        // SAFETY: it has no precondition. Unlike `exit`, it runs no handler that could allocate.
        unsafe { libc::_exit(status.into()) }
    }
}

#[inline]
fn checked<T>(block: *mut T) -> *mut T {
    if block.is_null() {
        give_up();
    }
    block
}

extern "C" fn allocate(size: usize) -> *mut c_void {
    // SAFETY: any size is allowed. For zero, the result could be null without a failure.
    checked(unsafe { libc::malloc(size.max(1)) })
}

extern "C" fn allocate_zeroed(count: usize, size: usize) -> *mut c_void {
    // SAFETY: any sizes are allowed.
    checked(unsafe { libc::calloc(count.max(1), size.max(1)) })
}

extern "C" fn allocate_aligned(alignment: usize, size: usize) -> *mut c_void {
    // SAFETY: FLINT passes a power of two, and a multiple of it.
    checked(unsafe { libc::aligned_alloc(alignment, size.max(alignment)) })
}

unsafe extern "C" fn reallocate(block: *mut c_void, size: usize) -> *mut c_void {
    // SAFETY: the caller's block is live, and came from the functions above.
    checked(unsafe { libc::realloc(block, size.max(1)) })
}

unsafe extern "C" fn reallocate_for_gmp(
    block: *mut c_void,
    _old: usize,
    size: usize,
) -> *mut c_void {
    // SAFETY: as for `reallocate`.
    unsafe { reallocate(block, size) }
}

/// The C library aligns to this by itself. Its aligned allocation is several times slower, and every
/// vector of lanes would need that.
const NATURAL_ALIGNMENT: usize = 16;

/// The aligned part of a block that is `alignment` larger than needed. The block's address stands before it.
///
/// # Safety
/// `block` is null or fresh from the C library, and `alignment` is a power of two above the natural one.
unsafe fn aligned_in(block: *mut c_void, alignment: usize) -> *mut u8 {
    if checked(block).is_null() {
        return block.cast();
    }
    // SAFETY: the offset is at least the natural alignment, which holds an address, and at most the excess.
    unsafe {
        let part = block.byte_add(alignment - block.addr() % alignment);
        part.cast::<*mut c_void>().sub(1).write(block);
        part.cast()
    }
}

/// The system's allocator, for the `rsl` program. In a worker process a failure ends that.
pub struct Allocator;

// SAFETY: each method passes its call on to `System` or, by the alignment alone, to `aligned_in`. None unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract, and a layout's size leaves room to add its alignment.
        unsafe {
            match layout.align() {
                ..=NATURAL_ALIGNMENT => checked(System.alloc(layout)),
                alignment => aligned_in(libc::malloc(layout.size() + alignment), alignment),
            }
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for `alloc`.
        unsafe {
            match layout.align() {
                ..=NATURAL_ALIGNMENT => checked(System.alloc_zeroed(layout)),
                alignment => aligned_in(libc::calloc(layout.size() + alignment, 1), alignment),
            }
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract, and both blocks hold what is copied.
        unsafe {
            if layout.align() <= NATURAL_ALIGNMENT {
                return checked(System.realloc(block, layout, size));
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract, so an aligned block came from `aligned_in`.
        unsafe {
            match layout.align() {
                ..=NATURAL_ALIGNMENT => System.dealloc(block, layout),
                _ => libc::free(block.cast::<*mut c_void>().sub(1).read()),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::hint::black_box;
    use std::process::Command;

    const TOO_MUCH: usize = 1 << 60;
    const CHOICE: &str = "RSL_TEST_ALLOCATION";

    /// Runs itself again in a process of its own for each way to allocate.
    #[test]
    fn each_failed_allocation_exits_with_the_status() {
        // SAFETY: each block is fresh or null, and each call fails before anything is written.
        let attempts: [fn(); 8] = unsafe {
            [
                || _ = black_box(Allocator.alloc(Layout::array::<u8>(TOO_MUCH).unwrap())),
                || _ = ffi::flint_malloc(TOO_MUCH),
                || _ = ffi::flint_calloc(TOO_MUCH, 1),
                || _ = ffi::flint_realloc(ffi::flint_malloc(8), TOO_MUCH),
                || _ = ffi::flint_aligned_alloc(64, TOO_MUCH),
                || _ = gmp_functions().0.unwrap()(TOO_MUCH),
                || _ = gmp_functions().1.unwrap()(allocate(8), 8, TOO_MUCH),
                || require_room(TOO_MUCH),
            ]
        };
        if let Ok(choice) = std::env::var(CHOICE) {
            exit_when_memory_runs_out(42);
            return attempts[choice.parse::<usize>().unwrap()]();
        }
        for choice in 0..attempts.len() {
            let output = Command::new(std::env::current_exe().unwrap())
                .arg("each_failed_allocation_exits_with_the_status")
                .env(CHOICE, choice.to_string())
                .output();
            assert_eq!(output.unwrap().status.code(), Some(42), "attempt {choice}");
        }
    }

    #[test]
    fn blocks_are_aligned_and_keep_their_contents_when_they_grow() {
        for alignment in [8, 32, 64, 4096] {
            let layout = |size| Layout::from_size_align(size, alignment).unwrap();
            // SAFETY: each block is used within its size, and freed with its layout.
            unsafe {
                let block = Allocator.alloc_zeroed(layout(100));
                block.add(99).write(7);
                let grown = Allocator.realloc(block, layout(100), 1 << 20);
                assert_eq!((block.addr() % alignment, grown.addr() % alignment), (0, 0));
                assert_eq!(std::slice::from_raw_parts(grown, 100)[97..], [0, 0, 7]);
                Allocator.dealloc(grown, layout(1 << 20));
            }
        }
    }

    fn gmp_functions() -> (gmp::allocate_function, gmp::reallocate_function) {
        let mut functions = (None, None);
        // SAFETY: GMP writes through the pointers that are not null.
        unsafe {
            gmp::get_memory_functions(&mut functions.0, &mut functions.1, std::ptr::null_mut())
        };
        functions
    }
}
