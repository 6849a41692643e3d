//! Moving between the grid's points and the modes that diagonalise −Δ.
//!
//! A scheme sees flat arrays of points and of modes, in an order that it need not know, and it
//! visits them block by block on their way through a transform. Padding holds zeros.

mod census;
mod chirp;
mod copying;
mod host;
mod layout;
mod mean_row;
mod micro;
mod order;
mod planner;
mod sizes;
mod tables;
#[cfg(test)]
mod tests;
mod tiled;
mod untangle;

pub use self::census::Census;
use self::chirp::Chirp;
use self::host::Host;
pub use self::host::{HostOperator, Reduction, agree};
use self::layout::{Algorithm, Layout};
pub use self::planner::Design;
pub use self::sizes::{Modes, Sizes};
use self::tables::tabulate_modes;
use self::tiled::Tiled;
use crate::config::Config;
use crate::features;
use crate::fft::Direction;
pub use crate::fft::Leg;
use crate::parallel::{Arrays, Block, Pool, Shared, Tally, Visit, Visitor, counted};
use crate::simd::{Float, Path};
use crate::slices::{copy, part, put};
use crate::status::{Error, Result, require};
use crate::units::Scale;
use crate::workspace::Arena;

/// Says that a field was left on its way to the points. It lapses by itself as soon as the work
/// arrays are used again, also by a use that never finishes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Ticket(u64);

enum Engine<'a, T> {
    Tiled(Tiled<'a, T>),
    Chirp(Chirp<'a, T>),
    Microfft,
    /// `None` while the workspace is being measured.
    Host(Option<Host<'a, T>>),
}

pub struct Transformer<'a, T> {
    pub path: Path,
    pub sizes: Sizes,
    pub modes: Modes<'a, T>,
    pub pool: Pool<'a>,
    /// Real transforms since the solver last collected this count.
    pub transforms: u64,
    engine: Engine<'a, T>,
    /// `None` for the host's transform, whose arrays are in the caller's order.
    layout: Option<Layout>,
    /// The arrays in transit, and their points if the engine transforms whole arrays.
    work: Arrays<'a, T>,
    points: Arrays<'a, T>,
    /// Of their latest use, and of the one that left the field waiting in `points`.
    ticket: Ticket,
    arrival: Ticket,
}

impl<'a, T: Float> Transformer<'a, T> {
    /// Transforms up to so many `arrays` of each component at a time.
    pub fn new(
        arena: &mut Arena<'a>,
        config: &Config,
        design: &Design,
        arrays: usize,
        host: Option<&'a mut dyn HostOperator<T>>,
    ) -> Result<Self> {
        let Design { path, ref layout } = *design;
        let is_hosted = layout.is_none();
        require(is_hosted == host.is_some() || arena.is_measuring(), Error::TransformUnsupported)?;
        let sizes = Sizes::new::<T>(config, layout.as_ref(), path.lanes::<T>());
        let is_tiled = layout.as_ref().is_some_and(|layout| layout.algorithm == Algorithm::Tiled);
        let count = arrays * sizes.components();
        let mut work =
            Arrays::carve(arena, count, layout.as_ref().map_or(sizes.either(), Layout::work_len));
        let mut points = Arrays::carve(arena, count, if is_tiled { 0 } else { sizes.points });
        let mut pool = Pool::new(arena, config.threads.into(), sizes.either());

        let (engine, modes) = match layout {
            Some(layout) => {
                let modes = tabulate_modes(arena, layout, sizes, config.is_lattice());
                let engine = match layout.algorithm {
                    Algorithm::Chirp if features::BLUESTEIN => {
                        Engine::Chirp(Chirp::new(arena, &mut pool, layout, path))
                    }
                    Algorithm::Tiled if features::BUILTIN_FFT => Engine::Tiled(Tiled::new(
                        arena,
                        &pool,
                        layout,
                        path,
                        [arrays, sizes.components()],
                    )),
                    _ => Engine::Microfft,
                };
                (engine, modes)
            }
            None => {
                let [eigenvalues, weights, counts] = [(); 3].map(|()| arena.array(sizes.modes));
                let host = host.filter(|_| features::HOST_OPERATOR).map(|operator| {
                    let ([points], [work]) = (points.all().split(), work.all().split());
                    let mut host = Host::adopt(operator, config, &mut pool, eigenvalues, weights)?;
                    host.calibrate(config.total_points(), points, work)?;
                    host.count_modes(config.total_points(), eigenvalues, counts, points, work)?;
                    Ok(host)
                });
                let host = host.transpose()?;
                let (weight, weights) =
                    host.as_ref().map_or((0.0, &[][..]), |host| (host.power_scale, host.weights));
                let modes = Modes { eigenvalues, weight, weights, ..Modes::default() };
                (Engine::Host(host), modes)
            }
        };
        let (ticket, arrival) = (Ticket(1), Ticket(0));
        Ok(Self {
            path,
            sizes,
            modes,
            pool,
            transforms: 0,
            engine,
            layout: *layout,
            work,
            points,
            ticket,
            arrival,
        })
    }

    /// Begins a use of the work arrays, and tells whether the last left the field in `points`.
    fn claim(&mut self) -> bool {
        let next = Ticket(self.ticket.0.wrapping_add(1));
        core::mem::replace(&mut self.ticket, next) == self.arrival
    }

    /// Visits the points of the first `count` work arrays.
    pub fn visit_points(&mut self, count: usize, leg: Leg, visit: Visit<T>) -> Tally {
        self.transforms += count as u64 * (u64::from(leg.arrives()) + u64::from(leg.departs()));
        let has_arrived = self.claim();
        if let Some(tiled) = self.engine.tiled() {
            return tiled.visit_points(&mut self.pool, self.work.first(count), leg, visit);
        }
        if leg.arrives() && !has_arrived {
            self.transform_whole(count, Direction::Inverse);
        }
        let tally = sweep_whole(&mut self.pool, self.points.first(count), visit);
        if leg.departs() {
            self.transform_whole(count, Direction::Forward);
        }
        tally
    }

    /// Visits a copy of the points of the field that is on its way there, and leaves it on its way.
    /// The transform is counted when the field arrives for good.
    pub fn peek_points(&mut self, visit: Visit<T>) -> Tally {
        let (has_arrived, count) = (self.claim(), self.sizes.components());
        if let Some(tiled) = self.engine.tiled() {
            return tiled.visit_points(&mut self.pool, self.work.first(count), Leg::Arrive, visit);
        }
        if !has_arrived {
            self.transform_whole(count, Direction::Inverse);
        }
        for ((_, points), spare) in self.points.first(count).components().zip(self.work.all()) {
            copy(points, spare);
        }
        let mut spare = self.work.first(count);
        let tally = sweep_whole(&mut self.pool, spare.part(0, self.sizes.points), visit);
        self.arrival = self.ticket;
        tally
    }

    /// Visits the modes of the first `count` work arrays.
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    pub fn visit_modes(&mut self, count: usize, leg: Leg, visit: Visit<T>) -> Tally {
        self.claim();
        let mut work = self.work.first(count);
        let work = work.part(0, self.sizes.modes);
        match self.engine.tiled() {
            Some(tiled) => tiled.visit_modes(&mut self.pool, work, leg, visit),
            None => sweep_whole(&mut self.pool, work, visit),
        }
    }

    fn transform_whole(&mut self, count: usize, direction: Direction) {
        for (points, modes) in self.points.first(count).zip(self.work.all()) {
            match &mut self.engine {
                Engine::Chirp(chirp) if features::BLUESTEIN => {
                    chirp.transform(&mut self.pool, direction, points, modes);
                }
                Engine::Microfft if features::MICROFFT => {
                    micro::transform(direction, points, modes)
                }
                other => other
                    .host()
                    .into_iter()
                    .for_each(|host| host.transform(direction, points, modes)),
            }
        }
    }

    /// Those visits, for a visitor of `N` arrays.
    pub fn at_points<const N: usize>(&mut self, leg: Leg, visit: impl Visitor<T, N>) -> Tally {
        self.visit_points(N, leg, &counted(visit))
    }

    pub fn at_modes<const N: usize>(&mut self, leg: Leg, visit: impl Visitor<T, N>) -> Tally {
        self.visit_modes(N, leg, &counted(visit))
    }

    /// The ticket of what has just been sent on its way to the points. It is still on its way for
    /// as long as this returns the same.
    pub fn ticket(&self) -> Ticket {
        self.ticket
    }

    /// Those visits, for one array of each component.
    pub fn field_at_points(&mut self, leg: Leg, visit: Visit<T>) -> Tally {
        self.visit_points(self.sizes.components(), leg, visit)
    }

    pub fn field_at_modes(&mut self, leg: Leg, visit: Visit<T>) -> Tally {
        self.visit_modes(self.sizes.components(), leg, visit)
    }

    /// Sends a slab of `points` on its way to the modes.
    pub fn send_points(&mut self, points: &[T]) {
        self.field_at_points(Leg::Depart, &load(self.sizes, points));
    }

    pub fn receive_modes(&mut self, modes: &mut [T]) {
        self.field_at_modes(Leg::Arrive, &unload(self.sizes.shared(modes)));
    }

    /// Sends a slab of `modes` on its way to the points.
    pub fn send_modes(&mut self, modes: &[T]) {
        self.field_at_modes(Leg::Depart, &load(self.sizes, modes));
    }

    pub fn receive_points(&mut self, points: &mut [T]) {
        self.field_at_points(Leg::Arrive, &unload(self.sizes.shared(points)));
    }

    /// The order of its modes and points, for use on any thread.
    pub fn census(&self) -> Census<'a, T> {
        let counts = self.host().map_or(&[][..], |host| host.counts);
        Census { layout: self.layout, modes: self.modes, counts, caller: self.sizes.caller }
    }

    /// The stored eigenvalues are in the square of this unit.
    pub fn wavenumber_unit(&self) -> Scale {
        self.host().map_or(Scale::ONE, |host| host.wavenumber_unit)
    }

    pub fn is_hosted(&self) -> bool {
        self.host().is_some()
    }

    fn host(&self) -> Option<&Host<'a, T>> {
        match &self.engine {
            Engine::Host(host) if features::HOST_OPERATOR => host.as_ref(),
            _ => None,
        }
    }

    /// Combines `values` over all processes. A failure shows at the next [`Self::agree`].
    pub fn reduce(&mut self, reduction: Reduction, values: &mut [f64]) {
        if let Some(host) = self.engine.host() {
            host.reduce(reduction, values);
        }
    }

    /// The outcome on which all processes agree. Whatever transforms or reduces ends with this.
    pub fn agree(&mut self, outcome: Result) -> Result {
        let outcome = require(!self.pool.take_failure(), Error::CallbackFailed).and(outcome);
        self.engine.host().map_or(outcome, |host| host.agree(outcome))
    }
}

/// A visitor that fills the arrays in transit from `slab`.
fn load<T: Float>(sizes: Sizes, slab: &[T]) -> impl Fn(&Block, Arrays<T>, &mut Tally) + Sync {
    let stride = sizes.stride();
    move |block, arrays, _| {
        for (component, array) in arrays.components() {
            copy(part(slab, component * stride + block.offset(), block.len()), array);
        }
    }
}

/// One that copies them to `slab`.
fn unload<T: Float>(slab: Shared<T>) -> impl Fn(&Block, Arrays<T>, &mut Tally) + Sync {
    move |block, arrays, _| {
        arrays.components().for_each(|(j, array)| put(array, slab.nth(j).cells(block)));
    }
}

/// A visit by an engine that transforms whole arrays at once, if any is built.
#[cfg_attr(not(target_pointer_width = "64"), inline(never))]
fn sweep_whole<T: Float>(pool: &mut Pool, arrays: Arrays<T>, visit: Visit<T>) -> Tally {
    let is_built = features::BLUESTEIN || features::MICROFFT || features::HOST_OPERATOR;
    if is_built { pool.sweep_arrays(arrays.len(), arrays, visit) } else { Tally::default() }
}

impl<'a, T: Float> Engine<'a, T> {
    #[inline(always)]
    fn tiled(&mut self) -> Option<&mut Tiled<'a, T>> {
        match self {
            Self::Tiled(tiled) if features::BUILTIN_FFT => Some(tiled),
            _ => None,
        }
    }

    #[inline(always)]
    fn host(&mut self) -> Option<&mut Host<'a, T>> {
        match self {
            Self::Host(host) if features::HOST_OPERATOR => host.as_mut(),
            _ => None,
        }
    }
}
