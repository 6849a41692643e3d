//! Making a callback fail at a chosen call.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[derive(Default)]
pub struct Fuse(AtomicUsize);

impl Fuse {
    /// Makes the `call`-th call from now, counted from 1, the one that fails.
    pub fn arm(&self, call: usize) {
        self.0.store(call, Relaxed);
    }

    pub fn disarm(&self) {
        self.arm(0);
    }

    /// Counts a call, and tells whether it is to fail.
    pub fn blows(&self) -> bool {
        let left = self.0.load(Relaxed);
        self.0.store(left.saturating_sub(1), Relaxed);
        left == 1
    }
}
