//! The widest vector in plain Rust, so that any CPU can test the layouts that AVX-512 uses.

use core::array::from_fn;

use super::{MAX_LANES, Packed, Vector, transpose_by_zips};
use crate::real::Float;

#[derive(Clone, Copy, Default)]
#[repr(transparent)]
pub struct Emulated<T>([T; MAX_LANES]);

// SAFETY: it is an array of scalars.
unsafe impl<T: Float> Packed for Emulated<T> {
    type Scalar = T;
}

macro_rules! lane_wise {
    ($method:ident($($argument:ident),*)) => {
        fn $method(self $(, $argument: Self)*) -> Self {
            Self(from_fn(|lane| self.0[lane].$method($($argument.0[lane]),*)))
        }
    };
    ($operator:ident, $($method:tt)*) => {
        impl<T: Float> core::ops::$operator for Emulated<T> {
            type Output = Self;
            lane_wise!($($method)*);
        }
    };
}

lane_wise!(Add, add(other));
lane_wise!(Sub, sub(other));
lane_wise!(Mul, mul(other));
lane_wise!(Div, div(other));
lane_wise!(Neg, neg());

impl<T: Float> Vector for Emulated<T> {
    type Square = [Self; MAX_LANES];

    unsafe fn enable<R>(kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    fn splat(value: T) -> Self {
        Self([value; MAX_LANES])
    }

    lane_wise!(add_product(a, b));
    lane_wise!(sub_product(a, b));
    lane_wise!(abs());
    lane_wise!(sqrt());
    lane_wise!(round());
    lane_wise!(max(other));

    fn transpose(rows: Self::Square) -> Self::Square {
        transpose_by_zips(rows, |a, b| {
            [0, MAX_LANES / 2].map(|half| Self(from_fn(|i| [a, b][i % 2].0[half + i / 2])))
        })
    }
}
