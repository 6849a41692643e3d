//! The time-stepping schemes. They know neither the grid's shape nor the width of a vector.

mod equation;
mod kick;
mod range;
mod split4;
mod split6;
mod state;
mod weights;
mod xi3;

pub use equation::Equation;
pub use kick::table_len;
pub use split4::Split4;
pub use split6::{MAX_PROFILES, Split6};
pub use state::{Form, State};
pub use xi3::Xi3;

use crate::config::{Config, Method};
use crate::control::Accuracy;
use crate::force::Interval;
use crate::simd::Float;
use crate::status::{Error, Result};
use crate::transform::Sizes;
use crate::workspace::Arena;

pub enum Scheme<'a, T> {
    Xi3(Xi3<'a, T>),
    Split4(Split4<'a, T>),
    /// In the workspace, so that other solvers need no room for it; `None` while that is measured.
    Split6(Option<&'a mut Split6<'a, T>>),
}

impl Method {
    /// The arrays that it transforms at once.
    pub(crate) fn arrays(self) -> usize {
        if self == Self::Split4 { 1 } else { 2 }
    }

    /// The times at which it samples the amplitudes at once.
    pub(crate) fn nodes(self) -> usize {
        if self == Self::Xi3 { xi3::NODES.len() } else { crate::filon::LOBATTO_NODES.len() }
    }
}

impl<'a, T: Float> Scheme<'a, T> {
    pub fn new(arena: &mut Arena<'a>, config: &Config, sizes: Sizes) -> Self {
        match config.method {
            Method::Xi3 => Self::Xi3(Xi3::new(arena, config, sizes)),
            Method::Split4 => Self::Split4(Split4::new(arena, config, sizes.eigenvalues)),
            Method::Split6 if cfg!(feature = "split6") => {
                let mut room = arena.list(1);
                room.push(Split6::new(arena, config, sizes));
                Self::Split6(room.into_slice().first_mut())
            }
            Method::Split6 => Self::Split6(None),
        }
    }

    /// `None` for a scheme without error control.
    pub fn accuracy(&self) -> Option<Accuracy> {
        match self {
            Self::Xi3(_) => None,
            Self::Split4(_) => Some(split4::ACCURACY),
            Self::Split6(_) => Some(split6::ACCURACY),
        }
    }

    /// Steps from `from` into `to`, or within `to` if there is no `from`. Ξ\[3\] cannot: it needs
    /// the step before.
    pub fn step(
        &mut self,
        equation: &mut Equation<T>,
        interval: Interval,
        from: Option<&mut State<T>>,
        to: &mut State<T>,
    ) -> Result {
        match self {
            Self::Xi3(_) => Err(Error::MethodWithoutControl),
            Self::Split4(split4) => split4.step(equation, interval, from, to),
            Self::Split6(Some(split6)) if cfg!(feature = "split6") => {
                split6.step(equation, interval, from, to)
            }
            Self::Split6(_) => Err(Error::FeatureDisabled),
        }
    }
}
