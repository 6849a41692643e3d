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

/// The same for a visitor that knows how many arrays it asked for.
pub trait Visitor<T, const N: usize>: Fn(&Block, [&mut [T]; N], &mut Tally) + Sync {}
impl<T, const N: usize, F: Fn(&Block, [&mut [T]; N], &mut Tally) + Sync> Visitor<T, N> for F {}

#[inline(always)]
pub fn counted<T, const N: usize>(
    visit: impl Visitor<T, N>,
) -> impl Fn(&Block, Arrays<T>, &mut Tally) + Sync {
    move |block, arrays, tally| visit(block, arrays.split(), tally)
}
