//! Large allocations: counted against the call's budget, fallible, and aligned for SIMD.

use super::error::{Error, ErrorKind, Result};
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

const CACHE_LINE: usize = 64;
/// Below this much the machine's memory is not looked up, which keeps small calls free of system calls.
const ALWAYS_AVAILABLE: usize = 64 << 20;

/// The bytes that one call may hold at a time.
pub struct Budget {
    requested: Option<usize>,
    machine: OnceLock<usize>,
    used: AtomicUsize,
}

impl Budget {
    pub fn new(limit: Option<usize>) -> Arc<Self> {
        Arc::new(Self { requested: limit, machine: OnceLock::new(), used: AtomicUsize::new(0) })
    }

    fn limit(&self, wanted: usize) -> usize {
        match self.requested {
            Some(limit) => limit,
            None if wanted <= ALWAYS_AVAILABLE => ALWAYS_AVAILABLE,
            None => *self.machine.get_or_init(|| machine_memory() / 4 * 3),
        }
    }
}

/// Physical memory, or the container's share of it.
fn machine_memory() -> usize {
    #[cfg(unix)]
    // SAFETY: `sysconf` only reads system settings.
    let (pages, page) = unsafe { (libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE)) };
    #[cfg(not(unix))]
    let (pages, page) = (0, 0);
    let physical = if pages > 0 && page > 0 { (pages as usize).saturating_mul(page as usize) } else { usize::MAX };
    ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"]
        .iter()
        .filter_map(|path| std::fs::read_to_string(path).ok()?.trim().parse().ok())
        .fold(physical, usize::min)
}

fn out_of_memory(wanted: usize, cause: &str) -> Error {
    let message = format!("memory limit: the computation needs at least {} MiB, {cause}", wanted.div_ceil(1 << 20));
    Error::new(ErrorKind::MemoryLimit, message)
}

/// Bytes counted against a budget until this is dropped.
pub struct Charge {
    budget: Arc<Budget>,
    bytes: usize,
}

impl Charge {
    pub fn new(budget: &Arc<Budget>, bytes: usize) -> Result<Self> {
        let mut charge = Self { budget: Arc::clone(budget), bytes: 0 };
        charge.raise_to(bytes)?;
        Ok(charge)
    }

    pub fn raise_to(&mut self, bytes: usize) -> Result<()> {
        let extra = bytes.saturating_sub(self.bytes);
        let wanted = self.budget.used.load(Relaxed).saturating_add(extra);
        let limit = self.budget.limit(wanted);
        if wanted > limit {
            return Err(out_of_memory(wanted, &format!("and may have {} MiB", limit >> 20)));
        }
        self.budget.used.fetch_add(extra, Relaxed);
        self.bytes += extra;
        Ok(())
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.budget.used.fetch_sub(self.bytes, Relaxed);
    }
}

/// A slice that starts on a cache line.
pub struct Buffer<T> {
    items: Vec<T>,
    start: usize,
    _charge: Charge,
}

impl<T: Copy + Default> Buffer<T> {
    pub fn zeroed(budget: &Arc<Budget>, len: usize) -> Result<Self> {
        let slack = if len == 0 { 0 } else { CACHE_LINE / size_of::<T>() };
        let bytes = len.saturating_mul(size_of::<T>());
        let charge = Charge::new(budget, bytes)?;
        let mut items: Vec<T> = Vec::new();
        items.try_reserve_exact(len.saturating_add(slack)).map_err(|_| out_of_memory(bytes, "which was refused"))?;
        prefer_huge_pages(items.as_mut_ptr().cast(), bytes);
        let start = items.as_ptr().align_offset(CACHE_LINE).min(slack);
        items.resize(start + len, T::default());
        Ok(Self { items, start, _charge: charge })
    }
}

/// The kernels stride through large buffers, where small pages overflow the TLB.
#[cfg(target_os = "linux")]
fn prefer_huge_pages(start: *mut u8, bytes: usize) {
    const HUGE_PAGE: usize = 2 << 20;
    let skip = start.align_offset(HUGE_PAGE);
    let length = bytes.saturating_sub(skip) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range lies inside our own allocation, and this advice changes no contents.
        unsafe { libc::madvise(start.add(skip).cast(), length, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_huge_pages(_start: *mut u8, _bytes: usize) {}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items[self.start..]
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[self.start..]
    }
}
