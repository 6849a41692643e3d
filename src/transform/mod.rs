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
mod work;

pub use self::census::Census;
use self::chirp::Chirp;
use self::host::Host;
pub use self::host::{HostOperator, Reduction, agree};
use self::layout::{Algorithm, Layout};
pub use self::planner::Design;
pub use self::sizes::{Modes, Padding, Sizes};
use self::tables::tabulate_eigenvalues;
use self::tiled::Tiled;
pub use self::work::Ticket;
use self::work::{Claim, Work, first};
use crate::config::Config;
use crate::fft::Direction;
pub use crate::fft::Leg;
use crate::parallel::{Pool, Shared, Tally, Visit};
use crate::simd::{Float, Path};
use crate::slices::{copy, divide, groups, put};
use crate::status::{Error, Result, require};
use crate::units::Scale;
use crate::workspace::Arena;

/// Whether any engine but the tiled one is built. Those transform whole arrays at once.
const HAS_WHOLE: bool =
    cfg!(any(feature = "bluestein", feature = "microfft", feature = "host-operator"));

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
    work: Work<'a, T>,
}

impl<'a, T: Float> Transformer<'a, T> {
    /// Transforms up to `arrays` (1 or 2) arrays at a time.
    pub fn new(
        arena: &mut Arena<'a>,
        config: &Config,
        design: &Design,
        arrays: usize,
        host: Option<&'a mut dyn HostOperator<T>>,
    ) -> Result<Self> {
        let (path, layout) = (design.path, design.layout::<T>(config));
        let is_hosted = layout.is_none();
        require(is_hosted == host.is_some() || arena.is_measuring(), Error::TransformUnsupported)?;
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
        let tiled = layout.filter(|layout| layout.algorithm == Algorithm::Tiled);
        let padding = match tiled {
            Some(layout) => {
                let (tiles, used) = divide(layout.lines(), pair);
                Padding { start: tiles * layout.rows * pair, row: pair, used }
            }
            None => Padding { start: caller, row: 1, used: 0 },
        };
        let eigenvalues = modes >> u32::from(is_paired);
        let (sizes, is_tiled) =
            (Sizes { caller, points, modes, eigenvalues, padding }, tiled.is_some());
        let mut allot = |len| [0, 1].map(|index| arena.array(if index < arrays { len } else { 0 }));
        let (work, points) = (allot(work_len), allot(if is_tiled { 0 } else { points }));

        let mut pool = Pool::new(arena, config.threads.into(), sizes.either());
        let eigenvalues = arena.array(sizes.eigenvalues);
        let engine =
            match &layout {
                Some(layout) => {
                    if !arena.is_measuring() {
                        tabulate_eigenvalues(layout, eigenvalues);
                    }
                    match layout.algorithm {
                        Algorithm::Chirp if cfg!(feature = "bluestein") => Engine::Chirp(
                            Chirp::new(arena, &mut pool, layout, &design.convolution(layout), path),
                        ),
                        Algorithm::Tiled if cfg!(feature = "builtin-fft") => {
                            Engine::Tiled(Tiled::new(arena, &pool, layout, path, arrays))
                        }
                        _ => Engine::Microfft,
                    }
                }
                None if !cfg!(feature = "host-operator") => Engine::Host(None),
                None => {
                    let [weights, counts] = [(); 2].map(|()| arena.array(modes));
                    let host = host.map(|operator| {
                        let mut host = Host::adopt(operator, config, eigenvalues, weights)?;
                        host.calibrate(config.total_points(), points[0], work[0])?;
                        host.count_modes(
                            config.total_points(),
                            eigenvalues,
                            counts,
                            points[0],
                            work[0],
                        )?;
                        Ok(host)
                    });
                    Engine::Host(host.transpose()?)
                }
            };

        let (weight, weights) = match &engine {
            Engine::Host(Some(host)) => (host.power_scale, host.weights),
            _ => (1.0 / caller.max(1) as f64, &[][..]),
        };
        Ok(Self {
            path,
            sizes,
            modes: Modes { eigenvalues, is_paired, weight, weights },
            pool,
            transforms: 0,
            engine,
            layout,
            work: Work::new(work, points),
        })
    }

    /// Visits the points of the first `N` work arrays.
    pub fn visit_points<const N: usize>(&mut self, leg: Leg, visit: Visit<T, N>) -> Tally {
        self.transforms += N as u64 * (u64::from(leg.arrives()) + u64::from(leg.departs()));
        let mut work = self.work.claim();
        if let Engine::Tiled(tiled) = &mut self.engine
            && cfg!(feature = "builtin-fft")
        {
            let len = work.modes[0].len();
            return tiled.visit_points(&mut self.pool, first(work.modes, len), leg, visit);
        } else if !HAS_WHOLE {
            return Tally::default();
        }
        if leg.arrives() && !work.has_arrived {
            self.engine.transform_whole(&mut self.pool, Direction::Inverse, &mut work, N);
        }
        let len = self.sizes.points;
        let tally = self.pool.sweep_arrays(len, first(work.points, len), visit);
        if leg.departs() {
            self.engine.transform_whole(&mut self.pool, Direction::Forward, &mut work, N);
        }
        tally
    }

    /// Visits a copy of the points of the field that is on its way there, and leaves it on its way.
    /// The transform is counted when the field arrives for good.
    pub fn peek_points(&mut self, visit: Visit<T, 1>) -> Tally {
        let mut work = self.work.claim();
        if let Engine::Tiled(tiled) = &mut self.engine
            && cfg!(feature = "builtin-fft")
        {
            let len = work.modes[0].len();
            return tiled.visit_points(&mut self.pool, first(work.modes, len), Leg::Arrive, visit);
        } else if !HAS_WHOLE {
            return Tally::default();
        }
        if !work.has_arrived {
            self.engine.transform_whole(&mut self.pool, Direction::Inverse, &mut work, 1);
        }
        let (len, points) = (self.sizes.points, &*work.points[0]);
        let tally = self.pool.sweep_arrays(len, first(work.modes, len), |block, [spare], tally| {
            copy(block.of(points), spare);
            visit(block, [spare], tally);
        });
        self.work.note_arrival();
        tally
    }

    /// Visits the modes of the first `N` work arrays.
    pub fn visit_modes<const N: usize>(&mut self, leg: Leg, visit: Visit<T, N>) -> Tally {
        let work = first(self.work.claim().modes, self.sizes.modes);
        match &mut self.engine {
            Engine::Tiled(tiled) if cfg!(feature = "builtin-fft") => {
                tiled.visit_modes(&mut self.pool, work, leg, visit)
            }
            _ if HAS_WHOLE => self.pool.sweep_arrays(self.sizes.modes, work, visit),
            _ => Tally::default(),
        }
    }

    /// The ticket of what has just been sent on its way to the points. It is still on its way for
    /// as long as this returns the same.
    pub fn ticket(&self) -> Ticket {
        self.work.ticket()
    }

    /// Sends `points` on their way to the modes.
    pub fn send_points(&mut self, points: &[T]) {
        self.visit_points(Leg::Depart, &|block, [tile], _| copy(block.of(points), tile));
    }

    pub fn receive_modes(&mut self, modes: &mut [T]) {
        let to = Shared::new(modes);
        self.visit_modes(Leg::Arrive, &|block, [modes], _| put(modes, to.cells(block)));
    }

    /// Sends `modes` on their way to the points.
    pub fn send_modes(&mut self, modes: &[T]) {
        self.visit_modes(Leg::Depart, &|block, [work], _| copy(block.of(modes), work));
    }

    pub fn receive_points(&mut self, points: &mut [T]) {
        let to = Shared::new(points);
        self.visit_points(Leg::Arrive, &|block, [tile], _| put(tile, to.cells(block)));
    }

    /// The order of its modes and points, for use on any thread.
    pub fn census(&self) -> Census<'a, T> {
        let counts = match &self.engine {
            Engine::Host(Some(host)) => host.counts,
            _ => &[],
        };
        Census { layout: self.layout, modes: self.modes, counts, caller: self.sizes.caller }
    }

    /// The stored eigenvalues are in the square of this unit.
    pub fn wavenumber_unit(&self) -> Scale {
        match &self.engine {
            Engine::Host(Some(host)) => host.wavenumber_unit,
            _ => Scale::ONE,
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
        let outcome = require(!self.pool.take_failure(), Error::CallbackFailed).and(outcome);
        match &mut self.engine {
            Engine::Host(Some(host)) if cfg!(feature = "host-operator") => host.agree(outcome),
            _ => outcome,
        }
    }
}

impl<T: Float> Engine<'_, T> {
    fn transform_whole(
        &mut self,
        pool: &mut Pool,
        direction: Direction,
        work: &mut Claim<T>,
        arrays: usize,
    ) {
        for (points, modes) in work.points.iter_mut().zip(work.modes.iter_mut()).take(arrays) {
            match self {
                Self::Chirp(chirp) if cfg!(feature = "bluestein") => {
                    chirp.transform(pool, direction, points, modes);
                }
                Self::Microfft if cfg!(feature = "microfft") => {
                    micro::transform(direction, points, modes);
                }
                Self::Host(Some(host)) if cfg!(feature = "host-operator") => {
                    host.transform(direction, points, modes);
                }
                _ => {}
            }
        }
    }
}
