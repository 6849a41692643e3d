//! The operator G² = −c²Δ + m₀², through the transform that diagonalises it.
//!
//! A scheme sees flat arrays of points and of modes, in an order that it need not know, and it
//! visits them block by block on their way through a transform. Padding holds zeros.

mod chirp;
mod drift;
mod host;
mod layout;
mod mean_row;
mod micro;
mod planner;
mod tables;
#[cfg(test)]
mod tests;
mod tiled;
mod untangle;

use self::chirp::Chirp;
pub use self::drift::{Dispersion, Drift};
use self::host::Host;
pub use self::host::{HostOperator, Reduction, agree};
use self::layout::{Algorithm, Layout};
use self::tables::{paired_index, tabulate_eigenvalues};
use self::tiled::Tiled;
use crate::config::{Config, Transform};
pub use crate::fft::Leg;
use crate::fft::{Direction, Visit};
use crate::real::{Float, peak};
use crate::simd::{MAX_LANES, Path, Simd};
use crate::slices::{copy, groups, item, part, part_mut, set_item, tail_mut};
use crate::status::{Error, Result, require};
use crate::workspace::Arena;

enum Engine<'a, T> {
    Tiled(Tiled<'a, T>),
    Chirp(Chirp<'a, T>),
    Microfft,
    /// `None` while the workspace is being measured.
    Host(Option<Host<'a, T>>),
}

pub struct Operator<'a, T> {
    pub dispersion: Dispersion<'a, T>,
    pub sizes: Sizes,
    /// Real transforms since the solver last collected this count.
    pub transforms: u64,
    /// Set by a scheme that has left its field on the way to the points; cleared by any other use
    /// of the work arrays.
    pub has_field_underway: bool,
    engine: Engine<'a, T>,
    /// `None` for the host's transform, whose arrays are in the caller's order.
    layout: Option<Layout>,
    /// The arrays in transit between a visit to the points and a visit to the modes.
    work: [&'a mut [T]; 2],
    /// The points of the engines that transform whole arrays.
    points: [&'a mut [T]; 2],
}

/// Lengths of arrays, in scalars.
#[derive(Clone, Copy)]
pub struct Sizes {
    /// The caller's arrays.
    pub caller: usize,
    pub points: usize,
    pub modes: usize,
    pub eigenvalues: usize,
}

impl Sizes {
    /// An array that holds points or modes.
    pub fn either(self) -> usize {
        self.points.max(self.modes)
    }
}

/// One real coefficient of the transform.
pub struct Mode {
    pub slot: usize,
    /// Of −Δ.
    pub eigenvalue: f64,
    /// The mean square of a field is the sum of `weight` times each coefficient squared.
    pub weight: f64,
    /// How many of the grid's degrees of freedom it stands for.
    pub count: f64,
}

impl<'a, T: Float> Operator<'a, T> {
    pub fn path(config: &Config) -> Result<Path> {
        let detect = |simd| Path::detect(simd).ok_or(Error::SimdUnavailable);
        if config.simd == Simd::Auto && config.transform == Transform::Microfft {
            return detect(Simd::Portable);
        }
        let path = detect(config.simd)?;
        // A tile has 2·lanes lines, and a line's modes are padded to whole vectors. On a small
        // grid the widest vectors would be half empty.
        let lanes = path.lanes::<T>();
        let is_too_wide = path.simd() == Simd::Avx512 && config.total_points() < 8 * lanes * lanes;
        if config.simd == Simd::Auto && is_too_wide {
            detect(Simd::Avx2).or(Ok(path))
        } else {
            Ok(path)
        }
    }

    /// An operator that transforms up to `arrays` (1 or 2) arrays at a time.
    pub fn new(
        arena: &mut Arena<'a>,
        config: &Config,
        path: Path,
        arrays: usize,
        host: Option<&'a mut dyn HostOperator<T>>,
    ) -> Result<Self> {
        let is_hosted = cfg!(feature = "host-operator") && config.transform == Transform::Host;
        require(is_hosted || config.transform != Transform::Host, Error::FeatureDisabled)?;
        require(is_hosted == host.is_some() || arena.is_measuring(), Error::TransformUnsupported)?;
        let layout = if is_hosted { None } else { Some(Layout::choose::<T>(config, path)?) };
        let is_paired = layout.is_some_and(|layout| layout.is_paired());

        let pair = 2 * path.lanes::<T>();
        let (caller, points, modes, work_len) = match &layout {
            Some(layout) => {
                (config.total_points(), layout.point_len(), layout.mode_len(), layout.work_len())
            }
            None => {
                let padded = |len| groups(len, pair) * pair;
                let (points, modes) = (padded(config.host_points), padded(config.host_modes));
                (config.host_points, points, modes, points.max(modes))
            }
        };
        let sizes = Sizes { caller, points, modes, eigenvalues: modes >> u32::from(is_paired) };
        let is_tiled = layout.is_some_and(|layout| layout.algorithm == Algorithm::Tiled);
        let mut allot = |len| [0, 1].map(|index| arena.array(if index < arrays { len } else { 0 }));
        let (work, points) = (allot(work_len), allot(if is_tiled { 0 } else { points }));

        let eigenvalues = arena.array(sizes.eigenvalues);
        let engine = match &layout {
            Some(layout) => {
                if !arena.is_measuring() {
                    tabulate_eigenvalues(layout, eigenvalues);
                }
                match layout.algorithm {
                    Algorithm::Chirp if cfg!(feature = "bluestein") => {
                        Engine::Chirp(Chirp::new(arena, layout, path))
                    }
                    Algorithm::Tiled if cfg!(feature = "builtin-fft") => {
                        Engine::Tiled(Tiled::new(arena, layout, path, arrays))
                    }
                    _ => Engine::Microfft,
                }
            }
            None => {
                let weights = arena.table(config.host_modes, |_| T::from_f64(1.0));
                let host = host.map(|operator| {
                    let mut host = Host::adopt(operator, caller, eigenvalues, weights)?;
                    host.calibrate(config.total_points(), points[0], work[0])?;
                    Ok(host)
                });
                Engine::Host(host.transpose()?)
            }
        };

        let dispersion = Dispersion {
            path,
            eigenvalues,
            is_paired,
            speed_squared: config.wave_speed * config.wave_speed,
            rest_squared: config.rest_mass * config.rest_mass,
            highest: 0.0,
        };
        let mut operator = Self {
            dispersion,
            sizes,
            transforms: 0,
            has_field_underway: false,
            engine,
            layout,
            work,
            points,
        };
        let mut largest = [peak(dispersion.eigenvalues)];
        operator.reduce(Reduction::Max, &mut largest);
        operator.dispersion.highest = libm::sqrt(dispersion.frequency_squared(largest[0]));
        operator.agree(Ok(()))?;
        Ok(operator)
    }

    /// Visits the points of the first `N` work arrays.
    pub fn visit_points<const N: usize>(&mut self, leg: Leg, visit: Visit<T, N>) {
        self.has_field_underway = false;
        self.transforms += N as u64 * (u64::from(leg.arrives()) + u64::from(leg.departs()));
        if let Engine::Tiled(tiled) = &mut self.engine
            && cfg!(feature = "builtin-fft")
        {
            let len = self.work[0].len();
            return tiled.visit_points(first(&mut self.work, len), leg, visit);
        }
        if leg.arrives() {
            self.transform_whole(Direction::Inverse, N);
        }
        visit(0, first(&mut self.points, self.sizes.points));
        if leg.departs() {
            self.transform_whole(Direction::Forward, N);
        }
    }

    /// Visits the modes of the first `N` work arrays.
    pub fn visit_modes<const N: usize>(&mut self, leg: Leg, visit: Visit<T, N>) {
        self.has_field_underway = false;
        let work = first(&mut self.work, self.sizes.modes);
        match &mut self.engine {
            Engine::Tiled(tiled) if cfg!(feature = "builtin-fft") => {
                tiled.visit_modes(work, leg, visit)
            }
            _ => visit(0, work),
        }
    }

    fn transform_whole(&mut self, direction: Direction, arrays: usize) {
        for (points, modes) in self.points.iter_mut().zip(&mut self.work).take(arrays) {
            match &mut self.engine {
                Engine::Chirp(chirp) if cfg!(feature = "bluestein") => {
                    chirp.transform(direction, points, modes);
                }
                Engine::Microfft if cfg!(feature = "microfft") => {
                    micro::transform(direction, points, modes);
                }
                Engine::Host(Some(host)) if cfg!(feature = "host-operator") => {
                    host.transform(direction, points, modes);
                }
                _ => {}
            }
        }
    }

    /// Sends `points` on their way to the modes.
    pub fn send_points(&mut self, points: &[T]) {
        self.visit_points(Leg::Depart, &mut |at, [tile]| copy(part(points, at, tile.len()), tile));
    }

    pub fn receive_modes(&mut self, modes: &mut [T]) {
        self.visit_modes(Leg::Arrive, &mut |at, [block]| copy(block, tail_mut(modes, at)));
    }

    /// Sends `modes` on their way to the points.
    pub fn send_modes(&mut self, modes: &[T]) {
        self.visit_modes(Leg::Depart, &mut |at, [block]| copy(part(modes, at, block.len()), block));
    }

    pub fn receive_points(&mut self, points: &mut [T]) {
        self.visit_points(Leg::Arrive, &mut |at, [tile]| copy(tile, tail_mut(points, at)));
    }

    /// Calls `visit(slot, index in the caller's array, whether a field's sign is flipped there)`.
    pub fn for_each_point(&self, visit: impl FnMut(usize, usize, bool)) {
        for_each_point(&self.layout, self.sizes.caller, visit);
    }

    /// Stores a field whose value at each of the caller's indices is `value(index)`.
    pub fn import_field(&self, points: &mut [T], mut value: impl FnMut(usize) -> T) {
        points.fill(T::ZERO);
        self.for_each_point(|slot, index, flip| {
            let value = value(index);
            set_item(points, slot, if flip { -value } else { value });
        });
    }

    /// The reverse of [`Self::import_field`].
    pub fn export_field(&self, points: &[T], mut take: impl FnMut(usize, T)) {
        self.for_each_point(|slot, index, flip| {
            let value = item(points, slot);
            take(index, if flip { -value } else { value });
        });
    }

    /// Reorders, in place, a function that multiplies fields and so keeps its sign.
    pub fn import_factor(&mut self, values: &mut [T]) {
        self.has_field_underway = false;
        let original = &mut *self.work[0];
        copy(values, original);
        values.fill(T::ZERO);
        for_each_point(&self.layout, self.sizes.caller, |slot, index, _| {
            set_item(values, slot, item(original, index));
        });
    }

    pub fn for_each_mode(&self, mut visit: impl FnMut(Mode)) {
        let Dispersion { eigenvalues, is_paired, .. } = self.dispersion;
        let eigenvalue = |index| item(eigenvalues, index).to_f64();
        if let Engine::Host(Some(host)) = &self.engine {
            for (slot, weight) in host.weights.iter().map(|weight| weight.to_f64()).enumerate() {
                let (weight, count) = (weight * host.power_scale, weight * host.count_scale);
                visit(Mode { slot, eigenvalue: eigenvalue(slot), weight, count });
            }
        }
        let Some(layout) = &self.layout else { return };
        let weight = 1.0 / self.sizes.caller as f64;
        for line in 0..layout.lines() {
            layout.for_each_mode(line, |real, _, count| {
                for slot in [real, real + layout.lanes] {
                    let index = if is_paired { paired_index(real, layout.lanes) } else { slot };
                    visit(Mode { slot, eigenvalue: eigenvalue(index), weight, count });
                }
            });
        }
    }

    pub fn is_hosted(&self) -> bool {
        cfg!(feature = "host-operator") && self.layout.is_none()
    }

    /// Combines `values` over all processes. A failure shows at the next [`Self::agree`].
    pub fn reduce(&mut self, reduction: Reduction, values: &mut [f64]) {
        if let Engine::Host(Some(host)) = &mut self.engine
            && cfg!(feature = "host-operator")
        {
            host.reduce(reduction, values);
        }
    }

    /// The outcome on which all processes agree. Whatever transforms or reduces ends with this.
    #[inline]
    pub fn agree(&mut self, outcome: Result) -> Result {
        match &mut self.engine {
            Engine::Host(Some(host)) if cfg!(feature = "host-operator") => host.agree(outcome),
            _ => outcome,
        }
    }
}

fn for_each_point(layout: &Option<Layout>, len: usize, mut visit: impl FnMut(usize, usize, bool)) {
    match layout {
        // Targets without vectors are short of flash, and share one copy of the loop.
        Some(layout) if MAX_LANES == 1 => {
            layout.for_each_point(&mut visit as &mut dyn FnMut(_, _, _))
        }
        Some(layout) => layout.for_each_point(visit),
        None if cfg!(feature = "host-operator") => {
            (0..len).for_each(|index| visit(index, index, false))
        }
        None => {}
    }
}

/// The first `len` scalars of the first `N` arrays.
#[inline(always)]
fn first<'s, T, const N: usize>(arrays: &'s mut [&mut [T]; 2], len: usize) -> [&'s mut [T]; N] {
    let mut arrays = arrays.iter_mut();
    core::array::from_fn(|_| arrays.next().map_or(&mut [][..], |array| part_mut(array, 0, len)))
}
