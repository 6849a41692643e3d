//! The kinds of pass. Each combines items that are a stride apart, within blocks.

use super::Direction;
use super::bluestein::BluesteinPass;
use super::fold::FoldPass;
use super::radix::RadixPass;
use crate::features;
use crate::parallel::{Arrays, Strip};
use crate::simd::{Float, Path};

pub enum Pass<'a, T> {
    Radix(RadixPass<'a, T>),
    Bluestein(BluesteinPass<'a, T>),
    Fold(FoldPass<'a, T>),
}

impl<T: Float> Pass<'_, T> {
    /// Applies it to each array, which is whole blocks.
    #[inline(always)]
    pub fn run(&self, path: Path, direction: Direction, arrays: Arrays<T>, scratch: &mut [T]) {
        match self {
            Self::Radix(pass) => pass.run(path, direction, arrays),
            _ if features::BLUESTEIN || features::WALLS => {
                for array in arrays {
                    self.run_strip(path, direction, &mut Strip::whole(array), scratch);
                }
            }
            _ => {}
        }
    }

    #[inline(never)]
    pub fn run_strip(
        &self,
        path: Path,
        direction: Direction,
        strip: &mut Strip<T>,
        scratch: &mut [T],
    ) {
        match self {
            Self::Radix(pass) if features::THREADS => pass.run_strip(path, direction, strip),
            Self::Bluestein(pass) if features::BLUESTEIN => {
                pass.run(path, direction, strip, scratch)
            }
            Self::Fold(pass) if features::WALLS => pass.run(path, direction, strip),
            _ => {}
        }
    }
}
