//! The digits that several liftings owe together. Digits differ much in cost, so no fixed shares would end together.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// At multiples of this a digit comes with a large block of products.
const DEAR: usize = 32;

pub struct Quota {
    left: AtomicUsize,
    /// The liftings at work that must be waited for.
    busy: AtomicUsize,
}

impl Quota {
    pub fn new(digits: usize) -> Self {
        Self { left: AtomicUsize::new(digits), busy: AtomicUsize::new(0) }
    }

    /// Others go on with cheap digits meanwhile.
    pub fn while_busy<T>(&self, work: impl FnOnce() -> T) -> T {
        self.busy.fetch_add(1, Relaxed);
        let result = work();
        self.busy.fetch_sub(1, Relaxed);
        result
    }

    /// Does the work for this digit, if it is owed or if there is time to spare.
    pub fn offer<T>(&self, digit: usize, work: impl FnOnce() -> T) -> Option<T> {
        if self.left.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_ok() {
            return Some(self.while_busy(work));
        }
        (self.busy.load(Relaxed) > 0 && !digit.is_multiple_of(DEAR)).then(work)
    }
}
