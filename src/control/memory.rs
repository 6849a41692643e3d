//! Where a solver keeps its controller between steps.

use super::Controller;
use crate::workspace::Arena;

/// Only the words that the field's components need, so that one component pays for no more.
pub struct Memory<'a> {
    words: &'a mut [f64],
    is_doubted: bool,
}

impl<'a> Memory<'a> {
    /// Unless it `is_wanted` it has no room, and keeps nothing.
    pub fn new(arena: &mut Arena<'a>, is_wanted: bool, components: usize) -> Self {
        let len = if is_wanted { Controller::word_count(components) } else { 0 };
        Self { words: arena.zeros(len), is_doubted: false }
    }

    pub fn load(&self) -> Controller {
        let mut controller = Controller::default();
        controller.words().zip(&*self.words).for_each(|(word, &kept)| *word = kept);
        if self.is_doubted {
            controller.doubt();
        }
        controller
    }

    pub fn store(&mut self, mut controller: Controller) {
        self.words.iter_mut().zip(controller.words()).for_each(|(kept, word)| *kept = *word);
        self.is_doubted = false;
    }

    /// [Doubts](Controller::doubt) it when it is next loaded, which costs a fixed step nothing.
    pub fn doubt(&mut self) {
        self.is_doubted = true;
    }

    pub fn forget(&mut self) {
        self.words.fill(0.0);
    }
}
