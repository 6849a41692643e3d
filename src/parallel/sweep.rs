//! Passes over flat arrays.

use super::{Arrays, Block, Cut, Piece, Pool, Scratch, Tally, Visitor, counted};
use crate::simd::MAX_LANES;
use crate::slices::groups;

/// The scalars in a block: several arrays' worth fit in the first cache. Half of it is still whole
/// pairs of the widest vectors. Targets without vectors have no cache, and take one block.
pub const BLOCK_LEN: usize = if MAX_LANES > 1 { 1024 } else { usize::MAX };

impl Pool<'_> {
    /// Visits `len` scalars, in blocks that are whole pairs of vectors if `len` is.
    pub fn sweep(&mut self, len: usize, visit: &(dyn Fn(&Block, &mut Tally) + Sync)) -> Tally {
        self.sweep_arrays(len, Arrays::<u8>::one(&mut []), |block, _, tally| visit(block, tally))
    }

    /// The same over all of one array, with its block.
    #[inline(always)]
    pub fn sweep_array<T: Send>(&mut self, array: &mut [T], visit: impl Visitor<T, 1>) -> Tally {
        self.sweep_arrays(array.len(), Arrays::one(array), counted(visit))
    }

    /// The same, with that block of each of `arrays`, which are `len` long.
    #[inline(always)]
    pub fn sweep_arrays<T: Send>(
        &mut self,
        len: usize,
        arrays: Arrays<T>,
        visit: impl Fn(&Block, Arrays<T>, &mut Tally) + Sync,
    ) -> Tally {
        let count = if MAX_LANES > 1 { groups(len, BLOCK_LEN).max(1) } else { 1 };
        let cut = Cut { count, len, block_len: BLOCK_LEN, stride: BLOCK_LEN };
        self.cut(cut, arrays, &mut Scratch::none(), |Piece { block, arrays, .. }, tally| {
            visit(&block, arrays, tally);
        })
    }
}
