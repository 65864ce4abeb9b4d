//! Allocations whose size a file decides. Each is counted against the job's budget first, and may fail.

use super::{Code, Error, Job, Limit, Result, spare};
use bytemuck::Pod;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[derive(Default)]
pub struct Budget(AtomicU64);

/// A share of the budget, given back on drop.
#[derive(Default)]
pub struct Lease(Option<(Arc<Budget>, u64)>);

impl Drop for Lease {
    fn drop(&mut self) {
        if let Some((budget, bytes)) = &self.0 {
            budget.0.fetch_sub(*bytes, Relaxed);
        }
    }
}

/// Memory under a lease.
pub struct Buffer<T> {
    items: Vec<T>,
    _lease: Lease,
}

impl Job {
    pub fn lease(&self, bytes: u64, what: &str) -> Result<Lease> {
        self.limits.check(Limit::Memory, bytes, what)?;
        self.expect_brief(bytes <= 2 << 20)?;
        let held = self.budget.0.fetch_add(bytes, Relaxed).saturating_add(bytes);
        let lease = Lease(Some((self.budget.clone(), bytes)));
        self.limits.check(Limit::Memory, held, what)?;
        Ok(lease)
    }

    /// Memory for a result. It may hold an earlier result, so the caller must write every item.
    pub fn alloc_result<T: Pod>(&self, count: u64, what: &str) -> Result<Buffer<T>> {
        self.alloc_from(count, what, spare::take)
    }

    pub fn alloc<T: Pod>(&self, count: u64, what: &str) -> Result<Buffer<T>> {
        self.alloc_from(count, what, |_| None)
    }

    fn alloc_from<T: Pod>(&self, count: u64, what: &str, used: fn(usize) -> Option<Vec<T>>) -> Result<Buffer<T>> {
        let bytes = count.saturating_mul(size_of::<T>() as u64);
        let lease = self.lease(bytes, what)?;
        let refused = || {
            let advice = "set limits.memory to what the machine has";
            Error::new(Code::Limit, format!("{what} needs {bytes} bytes, which the system refused; {advice}"))
        };
        let count = usize::try_from(count).map_err(|_| refused())?;
        if let Some(mut items) = used(count) {
            items.resize(count, T::zeroed());
            return Ok(Buffer { items, _lease: lease });
        }
        let mut items = bytemuck::allocation::try_zeroed_vec(count).map_err(|()| refused())?;
        prefer_huge_pages(bytemuck::cast_slice_mut(&mut items));
        Ok(Buffer { items, _lease: lease })
    }
}

/// Faulting a large picture in 4 KB at a time costs more than decoding it.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn prefer_huge_pages(bytes: &mut [u8]) {
    const HUGE_PAGE: usize = 2 << 20;
    let skip = bytes.as_ptr().align_offset(HUGE_PAGE);
    if let Some(aligned) = bytes.get_mut(skip..).filter(|aligned| aligned.len() >= HUGE_PAGE) {
        let length = aligned.len() / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range lies inside memory that we own, and this advice changes no contents.
        unsafe { libc::madvise(aligned.as_mut_ptr().cast(), length, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_huge_pages(_: &mut [u8]) {}

impl<T: Pod> Buffer<T> {
    /// Hands the memory on to an owner that outlives the job.
    pub fn into_vec(self) -> Vec<T> {
        self.items
    }

    /// Makes room for `count` items in a buffer that is reused. What it held is not kept.
    pub fn fit(&mut self, job: &Job, count: usize, what: &str) -> Result<&mut [T]> {
        if self.items.len() < count {
            *self = Self::default();
            *self = job.alloc(count as u64, what)?;
        }
        Ok(&mut self.items[..count])
    }
}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Self { items: Vec::new(), _lease: Lease::default() }
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl AsRef<[u8]> for Buffer<u8> {
    fn as_ref(&self) -> &[u8] {
        &self.items
    }
}

#[cfg(test)]
mod tests {
    use crate::base::{Code, Job, Limits};

    #[test]
    fn the_budget_counts_what_is_held_at_once() {
        let job = Job::new(Limits { memory: 100, ..Limits::default() }, false);
        let first = job.alloc::<u16>(30, "first").unwrap();
        assert_eq!(job.alloc::<u8>(41, "second").err().unwrap().code(), Code::Limit);
        drop(first);
        assert_eq!(job.alloc::<u8>(100, "third").unwrap().len(), 100);
    }

    #[test]
    fn huge_page_advice_leaves_memory_zeroed() {
        assert!(*Job::default().alloc::<u8>(9 << 20, "large").unwrap() == *vec![0; 9 << 20]);
    }
}
