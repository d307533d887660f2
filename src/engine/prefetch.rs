//! Asking for memory ahead of its use.
//!
//! Propagation follows lists that lie all over memory, and in a large model most of its time goes into waiting
//! for them. The next few are known in advance, so those waits can overlap.

/// A hint to load the cache line at this address. It has no other effect, whatever the address.
#[inline(always)]
pub(super) fn prefetch<T: ?Sized>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the instruction never faults, and every x86-64 processor has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
