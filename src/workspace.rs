//! Carving the caller's buffer into the solver's arrays.
//!
//! A solver is built twice by the same code: on a measuring arena, which hands out empty slices
//! and adds up the requests, and then on the real buffer. The two cannot disagree about the size.

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::{Deref, DerefMut};
use core::ptr::{self, NonNull};
use core::slice;

use crate::features;

/// Whether the target is big enough to have caches that are worth some padding.
const HAS_CACHES: bool = usize::BITS >= 64;

/// The alignment of grid arrays: a cache line, which is also the widest vector.
const ALIGNMENT: usize = if HAS_CACHES || crate::simd::MAX_VECTOR_BYTES > 8 { 64 } else { 8 };

pub struct Arena<'a> {
    /// Aligned to `ALIGNMENT`; null when measuring.
    base: *mut u8,
    capacity: usize,
    used: usize,
    buffer: PhantomData<&'a mut [MaybeUninit<u8>]>,
}

impl<'a> Arena<'a> {
    pub fn measuring() -> Self {
        Self { base: ptr::null_mut(), capacity: 0, used: 0, buffer: PhantomData }
    }

    pub fn new(buffer: &'a mut [MaybeUninit<u8>]) -> Self {
        let misalignment = buffer.as_ptr().addr().wrapping_neg() % ALIGNMENT;
        match buffer.get_mut(misalignment..) {
            Some(aligned) => Self {
                capacity: aligned.len(),
                base: aligned.as_mut_ptr().cast(),
                ..Self::measuring()
            },
            None => Self::measuring(),
        }
    }

    pub fn is_measuring(&self) -> bool {
        self.base.is_null()
    }

    /// The size of a buffer of any alignment that holds all requests so far, if there can be one.
    pub fn required_bytes(&self) -> Option<usize> {
        self.used.checked_add(ALIGNMENT - 1).filter(|&bytes| bytes <= isize::MAX as usize)
    }

    /// Room for `len` items, or for none when the arena is measuring or exhausted.
    pub fn reserve<X>(&mut self, len: usize) -> &'a mut [MaybeUninit<X>] {
        const { assert!(align_of::<X>() <= ALIGNMENT) };
        let Some(start) = self.claim(len, size_of::<X>(), align_of::<X>()) else { return &mut [] };
        // SAFETY: the range is inside the buffer, aligned for X, and never handed out again.
        unsafe { slice::from_raw_parts_mut(start.as_ptr().cast(), len) }
    }

    /// The part of that which all types share.
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    fn claim(&mut self, len: usize, size: usize, alignment: usize) -> Option<NonNull<u8>> {
        let start = self.align(alignment);
        self.used = start.saturating_add(len.saturating_mul(size));
        let fits = !self.is_measuring() && self.used <= self.capacity;
        NonNull::new(self.base.wrapping_add(start)).filter(|_| fits)
    }

    /// `len` items, the i-th being `make(i)`.
    pub fn table<X>(&mut self, len: usize, mut make: impl FnMut(usize) -> X) -> &'a mut [X] {
        let slots = self.reserve::<X>(len);
        for (index, slot) in slots.iter_mut().enumerate() {
            slot.write(make(index));
        }
        // SAFETY: every slot has just been written.
        unsafe { &mut *(ptr::from_mut(slots) as *mut [X]) }
    }

    pub fn zeros<X: Default>(&mut self, len: usize) -> &'a mut [X] {
        self.table(len, |_| X::default())
    }

    /// Zeros that are aligned for any vector.
    pub fn array<X: Default>(&mut self, len: usize) -> &'a mut [X] {
        if len == 0 {
            return &mut [];
        }
        self.align(ALIGNMENT);
        let array = self.zeros(Self::staggered::<X>(len));
        array.get_mut(..len).unwrap_or_default()
    }

    /// `len`, padded if arrays of that length would compete for the same sets of the cache.
    pub fn staggered<X>(len: usize) -> usize {
        const PAGE: usize = 4096;
        // A whole number of the widest pairs of vectors.
        const STAGGER: usize = 10 * ALIGNMENT;
        let bytes = len.saturating_mul(size_of::<X>());
        let collides = HAS_CACHES && bytes >= PAGE / 2 && bytes.is_multiple_of(PAGE / 4);
        len.saturating_add(if collides { STAGGER / size_of::<X>() } else { 0 })
    }

    /// Moves `item` in; `None` when the arena is measuring.
    pub fn place<X>(&mut self, item: X) -> Option<&'a mut X> {
        self.reserve(1).first_mut().map(|slot| slot.write(item))
    }

    pub fn list<X>(&mut self, capacity: usize) -> List<'a, X> {
        List { slots: self.reserve(capacity), len: 0 }
    }

    fn align(&mut self, alignment: usize) -> usize {
        self.used = self.used.checked_next_multiple_of(alignment).unwrap_or(usize::MAX);
        self.used
    }
}

/// An item for each component of the field. The first needs no room in the workspace.
pub struct Each<'a, X> {
    first: X,
    others: &'a mut [X],
}

impl<'a, X> Each<'a, X> {
    pub fn new(
        arena: &mut Arena<'a>,
        count: usize,
        mut make: impl FnMut(&mut Arena<'a>) -> X,
    ) -> Self {
        let (first, mut others) = (make(arena), &mut [][..]);
        if features::COMPONENTS && count > 1 {
            let mut list = arena.list(count - 1);
            (1..count).for_each(|_| list.push(make(arena)));
            others = list.into_slice();
        }
        Self { first, others }
    }

    #[inline(always)]
    pub fn get(&self, component: usize) -> &X {
        let other = self.others.get(component.wrapping_sub(1));
        other.filter(|_| features::COMPONENTS).unwrap_or(&self.first)
    }

    #[inline(always)]
    pub fn get_mut(&mut self, component: usize) -> &mut X {
        let other = self.others.get_mut(component.wrapping_sub(1));
        other.filter(|_| features::COMPONENTS).unwrap_or(&mut self.first)
    }

    /// Combines a `value` of each.
    #[inline(always)]
    pub fn reduce(&self, value: impl Fn(&X) -> f64, combine: fn(f64, f64) -> f64) -> f64 {
        let others = if features::COMPONENTS { &*self.others } else { &[] };
        others.iter().map(&value).fold(value(&self.first), combine)
    }
}

/// A growing list whose capacity is fixed at run time, which `heapless::Vec` cannot offer.
/// Its items are never dropped.
pub struct List<'a, X> {
    slots: &'a mut [MaybeUninit<X>],
    len: usize,
}

impl<'a, X> List<'a, X> {
    /// Does nothing to a full list: callers that must report it check its capacity first.
    pub fn push(&mut self, item: X) {
        if let Some(slot) = self.slots.get_mut(self.len) {
            slot.write(item);
            self.len += 1;
        }
    }

    pub fn capacity(&self) -> usize {
        self.slots.len()
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn into_slice(self) -> &'a mut [X] {
        // SAFETY: the first `len` slots are initialised.
        unsafe { slice::from_raw_parts_mut(self.slots.as_mut_ptr().cast(), self.len) }
    }
}

impl<X> Default for List<'_, X> {
    fn default() -> Self {
        Self { slots: &mut [], len: 0 }
    }
}

impl<X> Deref for List<'_, X> {
    type Target = [X];

    fn deref(&self) -> &[X] {
        // SAFETY: the first `len` slots are initialised.
        unsafe { slice::from_raw_parts(self.slots.as_ptr().cast(), self.len) }
    }
}

impl<X> DerefMut for List<'_, X> {
    fn deref_mut(&mut self) -> &mut [X] {
        // SAFETY: the first `len` slots are initialised.
        unsafe { slice::from_raw_parts_mut(self.slots.as_mut_ptr().cast(), self.len) }
    }
}
