//! Room in the workspace for the closures that wrap C callbacks, which the solver then borrows.

use core::mem::MaybeUninit;
use core::ptr;

use crate::features;
use crate::workspace::Arena;
use crate::{Config, Error, ProfileId, Result, TermId};

/// Enough for a C callback and its `Caller`.
type Slot = MaybeUninit<[usize; 3]>;

#[derive(Clone, Copy, PartialEq)]
pub enum LawOwner {
    Profile(ProfileId),
    Field(TermId),
}

pub struct LawSlot {
    closure: Slot,
    owner: Option<LawOwner>,
}

/// Raw pointers, since the solver borrows some slots while others are written.
#[derive(Clone, Copy)]
pub struct Slots {
    /// One for each term, and then one for the threads.
    fixed: *mut [MaybeUninit<Slot>],
    /// One for each possible owner, and a spare: a law serves until its successor is accepted.
    laws: *mut [MaybeUninit<LawSlot>],
}

impl Slots {
    pub fn new(arena: &mut Arena<'static>, config: &Config) -> Self {
        let fixed = config.max_terms.saturating_add(features::THREADS.into());
        let owners = [config.max_profiles, config.max_uniform_profiles, config.max_fields];
        let laws = owners.into_iter().fold(1, usize::saturating_add);
        let laws = arena.reserve(if features::FORCES { laws } else { 0 });
        if features::FORCES {
            laws.fill_with(|| MaybeUninit::new(LawSlot { closure: Slot::uninit(), owner: None }));
        }
        Self { fixed: ptr::from_mut(arena.reserve(fixed)), laws: ptr::from_mut(laws) }
    }

    /// For a term that is about to be added.
    pub unsafe fn keep_term<F: Copy>(self, term: usize, closure: F) -> Result<&'static F> {
        let is_in_range = term + usize::from(features::THREADS) < self.fixed.len();
        if is_in_range { Ok(self.keep(term, closure)) } else { Err(Error::TermsFull) }
    }

    /// The solver must have let go of the last one.
    pub unsafe fn keep_parallel_for<F: Copy>(self, closure: F) -> Result<&'static F> {
        let last = self.fixed.len().checked_sub(1).filter(|_| features::THREADS);
        last.map(|last| self.keep(last, closure)).ok_or(Error::FeatureDisabled)
    }

    /// In a free slot, which stays free until `assign_law`.
    pub unsafe fn keep_law<F: Copy>(self, closure: F) -> Result<(&'static F, *mut LawSlot)> {
        let free =
            self.laws().find(|&slot| (*slot).owner.is_none()).ok_or(Error::FeatureDisabled)?;
        Ok((store(&raw mut (*free).closure, closure), free))
    }

    /// Frees the slot of the owner's earlier law, which the solver has let go of.
    pub unsafe fn assign_law(self, slot: *mut LawSlot, owner: LawOwner) {
        self.laws().filter(|&old| (*old).owner == Some(owner)).for_each(|old| (*old).owner = None);
        (*slot).owner = Some(owner);
    }

    fn laws(self) -> impl Iterator<Item = *mut LawSlot> {
        (0..self.laws.len()).map(move |index| self.laws.cast::<LawSlot>().wrapping_add(index))
    }

    unsafe fn keep<F: Copy>(self, index: usize, closure: F) -> &'static F {
        store(self.fixed.cast::<Slot>().add(index), closure)
    }
}

unsafe fn store<F: Copy>(slot: *mut Slot, closure: F) -> &'static F {
    const { assert!(size_of::<F>() <= size_of::<Slot>() && align_of::<F>() <= align_of::<Slot>()) };
    let slot = slot.cast::<F>();
    slot.write(closure);
    &*slot
}
