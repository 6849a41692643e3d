//! Room in the workspace for the closures that wrap C callbacks, which the solver then borrows.

use core::mem::MaybeUninit;

use crate::workspace::Arena;
use crate::{Config, Error, Result, features};

/// What a callback serves. An id that does not fit is refused before it is used here.
#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Term(u16),
    LawOfProfile(u16),
    LawOfTerm(u16),
    Threads,
}

struct Slot {
    /// Enough for a C callback and its `Caller`.
    closure: MaybeUninit<[usize; 3]>,
    owner: Option<Owner>,
}

/// One for each possible owner, and a spare: a callback serves until its successor is accepted.
/// A raw pointer, since the solver borrows some slots while others are written.
#[derive(Clone, Copy)]
pub struct Slots(*mut [Slot]);

impl Slots {
    pub fn new(arena: &mut Arena<'static>, config: &Config) -> Self {
        let laws = config.max_profiles + config.max_uniform_profiles + config.max_fields;
        let count = usize::from(features::CALLBACKS) * config.max_terms
            + usize::from(features::FORCES) * laws
            + usize::from(features::THREADS);
        Self(arena.table(count + 1, |_| Slot { closure: MaybeUninit::uninit(), owner: None }))
    }

    /// Offers `closure` to the solver by `adopt`. If that succeeds, the solver must have let go of
    /// the owner's earlier one.
    pub unsafe fn offer<F: Copy + 'static, R>(
        self,
        owner: Owner,
        closure: F,
        adopt: impl FnOnce(&'static F) -> Result<R>,
    ) -> Result {
        const { assert!(size_of::<F>() <= size_of::<[usize; 3]>()) };
        const { assert!(align_of::<F>() <= align_of::<usize>()) };
        let slots = || (0..self.0.len()).map(|index| self.0.cast::<Slot>().add(index));
        let free = slots().find(|&slot| (*slot).owner.is_none()).ok_or(Error::FeatureDisabled)?;
        let room = (&raw mut (*free).closure).cast::<F>();
        room.write(closure);
        adopt(&*room)?;
        slots().filter(|&old| (*old).owner == Some(owner)).for_each(|old| (*old).owner = None);
        (*free).owner = Some(owner);
        Ok(())
    }
}
