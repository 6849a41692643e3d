//! Lending parts of one array to several threads.
//!
//! The parts are disjoint for two reasons. [`Pool::deal`] gives out each piece's number once, and
//! each task's number to one thread, since `Tasks::run` starts no task twice. And each kind of
//! part is a one-to-one function of such a number: a range, a range of columns, or a task's room.
//! A pass borrows its arrays exclusively, and a safe loop cannot keep a task after it returns.

use core::cell::Cell;
use core::marker::PhantomData;
use core::ops::Range;
use core::slice;

use super::pool::{MOST_RUNS, Pool, Scratch, Tally, is_large, portion};
use crate::config::MAX_COMPONENTS;
use crate::features;
use crate::simd::{Columns, MAX_LANES, Packed};
use crate::slices::{divide, groups, item, part};
use crate::workspace::Arena;

/// The scalars from `offset` on that one call of a visitor may write. No two blocks of a pass that
/// are on different threads overlap.
pub struct Block {
    offset: usize,
    len: usize,
    /// It stays on the thread that it was given to.
    thread: PhantomData<Cell<()>>,
}

impl Block {
    fn new(offset: usize, len: usize) -> Self {
        Self { offset, len, thread: PhantomData }
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn range(&self) -> Range<usize> {
        self.offset..self.offset + self.len
    }

    /// As much as it has of the `len` scalars from its own `start`-th.
    pub fn part(&self, start: usize, len: usize) -> Self {
        let start = start.min(self.len);
        Self::new(self.offset + start, len.min(self.len - start))
    }

    /// This block of an array that is only read.
    pub fn of<'a, T>(&self, array: &'a [T]) -> &'a [T] {
        part(array, self.offset, self.len)
    }
}

/// An array that all tasks of a pass write, each within its own block.
pub struct Shared<'a, T> {
    start: *mut T,
    len: usize,
    /// With the arrays that follow it, `len` apart.
    whole_len: usize,
    array: PhantomData<&'a mut [T]>,
}

// SAFETY: a thread reaches only the items of its own part.
unsafe impl<T: Send> Sync for Shared<'_, T> {}

impl<'a, T> Shared<'a, T> {
    pub fn new(array: &'a mut [T]) -> Self {
        Self::several(array, usize::MAX)
    }

    /// The first of the arrays that lie a `stride` apart in `slab`.
    pub fn several(slab: &'a mut [T], stride: usize) -> Self {
        let len = if features::COMPONENTS { stride.min(slab.len()) } else { slab.len() };
        Self { start: slab.as_mut_ptr(), len, whole_len: slab.len(), array: PhantomData }
    }

    /// Any of those. It is apart from the rest, so blocks still are.
    #[inline(always)]
    pub fn nth(&self, index: usize) -> Shared<'_, T> {
        if !features::COMPONENTS || index == 0 {
            return Shared { ..*self };
        }
        let offset = index.saturating_mul(self.len).min(self.whole_len);
        let len = self.len.min(self.whole_len - offset);
        Shared { start: self.start.wrapping_add(offset), len, whole_len: len, array: PhantomData }
    }

    /// As much of `block` as the array has. They are cells, so one may be read as it is written.
    pub fn cells<'b>(&'b self, block: &'b Block) -> &'b [Cell<T>] {
        let (start, len) = self.clip(block.offset, block.len);
        // SAFETY: no other thread's block overlaps this one, and cells cannot leave this thread.
        unsafe { slice::from_raw_parts(start.cast(), len) }
    }

    /// # Safety
    /// Nothing else reaches these items while the result lives.
    pub unsafe fn take(&self, offset: usize, len: usize) -> &'a mut [T] {
        let (start, len) = self.clip(offset, len);
        // SAFETY: the caller vouches for it.
        unsafe { slice::from_raw_parts_mut(start, len) }
    }

    /// The part of a range that is inside the array.
    fn clip(&self, offset: usize, len: usize) -> (*mut T, usize) {
        let offset = offset.min(self.len);
        (self.start.wrapping_add(offset), len.min(self.len - offset))
    }
}

/// An array of which each of a pass's equal blocks owns every `blocks`-th run of `run` items.
pub struct Interleaved<'a, T> {
    array: Shared<'a, T>,
    block_len: usize,
    blocks: usize,
    run: usize,
}

impl<'a, T> Interleaved<'a, T> {
    pub fn new(array: &'a mut [T], block_len: usize, blocks: usize, run: usize) -> Self {
        Self { array: Shared::new(array), block_len, blocks, run }
    }

    /// The runs of `block`, each with its offset.
    #[inline(always)]
    pub fn runs<'b>(&'b self, block: &'b Block) -> impl Iterator<Item = (usize, &'b [Cell<T>])> {
        let (index, rest) = divide(block.offset, self.block_len);
        let owns_some = index < self.blocks && rest == 0 && block.len > 0;
        let offsets = index * self.run..if owns_some { self.array.len } else { 0 };
        offsets.step_by((self.blocks * self.run).max(1)).map(|offset| {
            let (start, len) = self.array.clip(offset, self.run);
            // SAFETY: only one thread has the block that starts here, and so this index.
            (offset, unsafe { slice::from_raw_parts(start.cast(), len) })
        })
    }
}

/// Some arrays of one length, a stride apart. As an iterator it yields each.
pub struct Arrays<'a, T> {
    start: *mut T,
    count: usize,
    stride: usize,
    len: usize,
    arrays: PhantomData<&'a mut [T]>,
}

// SAFETY: it stands for exclusive references.
unsafe impl<T: Send> Send for Arrays<'_, T> {}
// SAFETY: a shared reference to it reaches no item, except by the unsafe `lend`.
unsafe impl<T: Send> Sync for Arrays<'_, T> {}

impl<'a, T> Arrays<'a, T> {
    /// The first `len` items of each of the first `count` strides of `slab`; none if it is too short.
    pub fn new(slab: &'a mut [T], count: usize, stride: usize, len: usize) -> Self {
        let last = count.saturating_sub(1).saturating_mul(stride);
        let fits = count == 0 || len <= stride && last.saturating_add(len) <= slab.len();
        debug_assert!(fits);
        let count = if fits { count } else { 0 };
        Self { start: slab.as_mut_ptr(), count, stride, len, arrays: PhantomData }
    }

    /// `count` arrays of `len` zeros.
    pub fn carve(arena: &mut Arena<'a>, count: usize, len: usize) -> Self
    where
        T: Default,
    {
        let stride = Arena::staggered::<T>(len);
        let slab = arena.array(count.saturating_mul(stride));
        // Empty arrays count too: a process without points takes part in their transforms.
        let count = if slab.len() < stride { 0 } else { count };
        Self::new(slab, count, stride, len)
    }

    pub fn one(array: &'a mut [T]) -> Self {
        let len = array.len();
        Self::new(array, 1, len, len)
    }

    pub fn number(&self) -> usize {
        self.count
    }

    /// The length of each.
    pub fn len(&self) -> usize {
        self.len
    }

    /// As much as they have of the `len` items from `start`.
    pub fn part(&mut self, start: usize, len: usize) -> Arrays<'_, T> {
        // SAFETY: the result borrows all of `self`.
        unsafe { self.lend(start, len) }
    }

    pub fn all(&mut self) -> Arrays<'_, T> {
        Arrays { ..*self }
    }

    /// At most the first `count` of them.
    pub fn first(&mut self, count: usize) -> Arrays<'_, T> {
        Arrays { count: count.min(self.count), ..*self }
    }

    /// The first half of them, and the second.
    pub fn halves(self) -> [Self; 2] {
        let count = self.count / 2;
        [Self { count, ..self }, Self { start: self.start_of(count), count, ..self }]
    }

    /// Each with the number of its component. A build that has only one needs no loop.
    #[inline(always)]
    pub fn components(self) -> impl Iterator<Item = (usize, &'a mut [T])> {
        (0..MAX_COMPONENTS).zip(self)
    }

    /// The first `N`, for a visitor that knows how many it asked for.
    #[inline(always)]
    pub fn split<const N: usize>(mut self) -> [&'a mut [T]; N] {
        core::array::from_fn(|_| self.next().unwrap_or_default())
    }

    fn start_of(&self, array: usize) -> *mut T {
        self.start.wrapping_add(array * self.stride)
    }

    /// # Safety
    /// Nothing else reaches these items while the result lives.
    unsafe fn lend(&self, start: usize, len: usize) -> Self {
        let start = start.min(self.len);
        Self { start: self.start.wrapping_add(start), len: len.min(self.len - start), ..*self }
    }
}

impl<'a, T> Iterator for Arrays<'a, T> {
    type Item = &'a mut [T];

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let start = self.start;
        (self.count, self.start) = (self.count.checked_sub(1)?, start.wrapping_add(self.stride));
        // SAFETY: it lies in the slab, apart from the others, and is yielded once.
        Some(unsafe { slice::from_raw_parts_mut(start, self.len) })
    }
}

/// How a pass is cut into `count` pieces. The last takes all that is left.
#[derive(Clone, Copy)]
pub struct Cut {
    pub count: usize,
    /// The scalars in all the blocks, and in one.
    pub len: usize,
    pub block_len: usize,
    /// The scalars that a piece takes of each array.
    pub stride: usize,
}

pub struct Piece<'p, T> {
    pub index: usize,
    pub block: Block,
    pub arrays: Arrays<'p, T>,
    pub scratch: &'p mut [T],
}

/// The same range of columns in every row of an array.
pub struct Strip<'a, T> {
    start: *mut T,
    len: usize,
    /// The scalars in a row, and the strip's range of them. `None` takes in the whole array.
    window: Option<(usize, Range<usize>)>,
    array: PhantomData<&'a mut [T]>,
}

impl<'a, T> Strip<'a, T> {
    pub fn whole(array: &'a mut [T]) -> Self {
        Self { start: array.as_mut_ptr(), len: array.len(), window: None, array: PhantomData }
    }

    /// Reads the array as a series of matrices of `X`, and yields each range of columns that the
    /// strip has in them, with the number of its first. `width` spans whole rows of the array.
    #[inline(always)]
    pub fn column_ranges<X: Packed<Scalar = T>>(
        &mut self,
        height: usize,
        width: usize,
    ) -> impl Iterator<Item = (usize, Columns<'_, X>)> {
        let (start, size) = (self.start.cast::<X>(), size_of::<X>() / size_of::<T>());
        let (row, first, end, fits) = match self.window.clone().filter(|_| features::THREADS) {
            Some((row, Range { start, end })) => {
                let fits = row >= size && row % size == 0 && width.is_multiple_of(row / size);
                (row / size, start.div_ceil(size), end / size, fits)
            }
            None => (width, 0, width, true),
        };
        debug_assert!(fits);
        let area = height.saturating_mul(width);
        let len = if fits && area > 0 { self.len / size } else { 0 };
        let (mut matrix, mut column) = (0, 0);
        core::iter::from_fn(move || {
            if column == width {
                (matrix, column) = (matrix + area, 0);
            }
            (area > 0 && len - matrix >= area).then_some(())?;
            let left = column + first;
            column += row;
            // SAFETY: the matrix is inside the array, and each of its rows starts with one of the
            // array's, so these columns lie in the window. They are yielded once.
            Some((left, unsafe {
                Columns::from_raw(
                    start.add(matrix + left),
                    height,
                    end.saturating_sub(first),
                    width,
                )
            }))
        })
    }
}

impl Pool<'_> {
    /// Visits the pieces of `arrays`, each with its task's room in `scratch`.
    #[inline(always)]
    pub fn cut<T: Send>(
        &mut self,
        cut: Cut,
        arrays: Arrays<T>,
        scratch: &mut Scratch<T>,
        visit: impl Fn(Piece<T>, &mut Tally) + Sync,
    ) -> Tally {
        let (most, each) = (scratch.tasks, scratch.each);
        let rooms = Shared::new(scratch.rooms);
        self.deal(
            cut.count,
            cut.len,
            most,
            #[inline(always)]
            |task, index, tally| {
                let offset = index * cut.block_len;
                let (len, stride) = match index + 1 < cut.count {
                    true => (cut.block_len, cut.stride),
                    false => (cut.len.saturating_sub(offset), usize::MAX),
                };
                // SAFETY: the ranges of different pieces, and the rooms of different tasks, are apart.
                let (arrays, scratch) = unsafe {
                    (arrays.lend(index * cut.stride, stride), rooms.take(task * each, each))
                };
                visit(Piece { index, block: Block::new(offset, len), arrays, scratch }, tally);
            },
        )
    }

    /// Reads each array as rows of `columns` groups of `group` scalars, cuts it into `count` strips,
    /// and visits each with its task's room in `scratch`.
    pub fn strips<T: Send>(
        &mut self,
        arrays: Arrays<T>,
        [columns, group, count]: [usize; 3],
        scratch: &mut Scratch<T>,
        visit: &(dyn Fn(&mut Strip<T>, &mut [T]) + Sync),
    ) {
        let (most, each) = (scratch.tasks, scratch.each);
        let rooms = Shared::new(scratch.rooms);
        self.deal(count, arrays.len(), most, |task, index, _| {
            let Range { start, end } = portion(columns, count, index);
            for array in 0..arrays.number() {
                let (top, len) = (arrays.start_of(array), arrays.len());
                let window = Some((columns * group, start * group..end * group));
                let mut strip = Strip { start: top, len, window, array: PhantomData };
                // SAFETY: the rooms of different tasks are apart.
                visit(&mut strip, unsafe { rooms.take(task * each, each) });
            }
        });
    }

    /// Calls `visit(index of the first, items)` on runs of `items`, whose bounds may depend on the
    /// number of threads. All of it costs about as much as a pass over `work` scalars.
    pub fn share<X: Send>(
        &mut self,
        items: &mut [X],
        work: usize,
        visit: &(dyn Fn(usize, &mut [X]) + Sync),
    ) {
        let count = self.tasks(work).min(items.len());
        if count <= 1 {
            return visit(0, items);
        }
        let items = Shared::new(items);
        self.deal(count, work, count, |_, index, _| {
            let range = portion(items.len, count, index);
            // SAFETY: the portions are apart.
            visit(range.start, unsafe { items.take(range.start, range.len()) });
        });
    }

    /// Calls `visit(task, piece, tally)` once for each of `count` pieces, in at most `most` tasks.
    #[inline(always)]
    fn deal(
        &mut self,
        count: usize,
        work: usize,
        most: usize,
        visit: impl Fn(usize, usize, &mut Tally) + Sync,
    ) -> Tally {
        // Targets without vectors have no flash for a second copy of `visit`.
        if const { features::THREADS && MAX_LANES == 1 } || is_large(work) {
            return self.deal_runs(count, self.tasks(work).min(most), &visit);
        }
        let mut tally = Tally::default();
        for piece in 0..count {
            visit(0, piece, &mut tally);
        }
        tally
    }

    fn deal_runs(
        &mut self,
        pieces: usize,
        tasks: usize,
        visit: &(dyn Fn(usize, usize, &mut Tally) + Sync),
    ) -> Tally {
        let len = groups(pieces, MOST_RUNS).max(1);
        let (runs, zero) = (groups(pieces, len), Tally::default());
        let tasks = tasks.min(runs);
        let tally = |task, run: usize| {
            let mut tally = zero;
            (run * len..pieces.min((run + 1) * len))
                .for_each(|piece| visit(task, piece, &mut tally));
            tally
        };
        let Some(crew) = self.crew().filter(|_| tasks > 1) else {
            return (0..runs).map(|run| tally(0, run)).fold(zero, Tally::plus);
        };
        let tallies = Shared::new(crew.tallies);
        crew.tasks.run(tasks, &|task| {
            let own = portion(runs, tasks, task);
            let block = Block::new(own.start, own.len());
            own.zip(tallies.cells(&block)).for_each(|(run, slot)| slot.set(tally(task, run)));
        });
        (0..runs).map(|run| item(crew.tallies, run)).fold(zero, Tally::plus)
    }
}
