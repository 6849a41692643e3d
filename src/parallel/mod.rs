//! Sharing a pass over the grid among the host's threads.
//!
//! A pass calls its visitor once for each [`Block`]. The blocks, and the order in which their
//! [`Tally`]s are added up, depend on the grid alone, and so do the bits of the result.

mod disjoint;
mod pool;
mod sweep;
mod tasks;

pub use self::disjoint::{Arrays, Block, Cut, Interleaved, Piece, Shared, Strip};
pub use self::pool::{Pool, Scratch, Tally, is_large};
pub use self::sweep::BLOCK_LEN;
pub use self::tasks::ParallelFor;

/// Is given a block, that block of each of the arrays in transit, and a tally to add to.
pub type Visit<'v, T> = &'v (dyn Fn(&Block, Arrays<T>, &mut Tally) + Sync);

/// The same with one array, and with two.
pub trait VisitOne<T>: Fn(&Block, &mut [T], &mut Tally) + Sync {}
impl<T, F: Fn(&Block, &mut [T], &mut Tally) + Sync> VisitOne<T> for F {}
pub trait VisitTwo<T>: Fn(&Block, [&mut [T]; 2], &mut Tally) + Sync {}
impl<T, F: Fn(&Block, [&mut [T]; 2], &mut Tally) + Sync> VisitTwo<T> for F {}

#[inline(always)]
pub fn one<T>(visit: impl VisitOne<T>) -> impl Fn(&Block, Arrays<T>, &mut Tally) + Sync {
    move |block, mut arrays, tally| visit(block, arrays.next().unwrap_or_default(), tally)
}

#[inline(always)]
pub fn two<T>(visit: impl VisitTwo<T>) -> impl Fn(&Block, Arrays<T>, &mut Tally) + Sync {
    move |block, arrays, tally| visit(block, arrays.split(), tally)
}
