//! The format as docs/checkpoints.md gives it, in code that shares nothing with the kernel.

use kg3::Method;

use crate::support::*;

const HEADER_LEN: usize = 24;

fn crc32(bytes: &[u8]) -> [u8; 4] {
    let shift = |crc: u32, _| (crc >> 1) ^ (0xedb8_8320 * (crc & 1));
    (!bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))).to_le_bytes()
}

pub fn body(checkpoint: &[u8]) -> &[u8] {
    &checkpoint[HEADER_LEN..checkpoint.len() - 4]
}

/// A checkpoint with sound checksums around any body.
pub fn framed(version: u32, body: &[u8]) -> Vec<u8> {
    let len = (HEADER_LEN + body.len() + 4) as u64;
    let header = [&b"kg3ckpt\n"[..], &version.to_le_bytes(), &len.to_le_bytes()].concat();
    [&header[..], &crc32(&header), body, &crc32(body)].concat()
}

/// What a checkpoint says of the run.
pub struct Run {
    pub state: State,
    /// Whether error control has started.
    pub has_control: bool,
    pub previous_step: f64,
    /// Steps, rejections and transforms.
    pub statistics: [u64; 3],
    pub form: u64,
    pub previous_rate: Vec<f64>,
}

struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    fn take<const N: usize>(&mut self) -> [u8; N] {
        self.0.split_off(..N).unwrap().try_into().unwrap()
    }

    fn integers<const N: usize>(&mut self) -> [u64; N] {
        [(); N].map(|()| u64::from_le_bytes(self.take()))
    }

    fn numbers<const N: usize>(&mut self) -> [f64; N] {
        self.integers().map(f64::from_bits)
    }

    fn array(&mut self, len: u64, width: u64) -> Vec<f64> {
        let value = |_| match width {
            4 => f32::from_le_bytes(self.take()).into(),
            _ => f64::from_le_bytes(self.take()),
        };
        (0..len).map(value).collect()
    }

    fn check_fingerprint<T: Precision>(&mut self, values: &[f64]) {
        let peak = values.iter().fold(0f64, |peak, value| peak.max(value.abs()));
        let projection = |which: u32| {
            (0..)
                .zip(values)
                .map(|(j, value)| value / peak.max(f64::MIN_POSITIVE) * scatter(2 * j + which))
                .sum::<f64>()
        };
        for (found, expected) in
            self.numbers::<3>().iter().zip([peak, projection(0), projection(1)])
        {
            assert_below((found - expected).abs(), 256.0 * T::ULP, "fingerprint");
        }
    }
}

fn scatter(index: u32) -> f64 {
    let a = (index + 1).wrapping_mul(0x9e37_79b9);
    let b = (a ^ (a >> 16)).wrapping_mul(0x85eb_ca6b);
    f64::from(((b ^ (b >> 13)) | 1) as i32) / 2f64.powi(31)
}

/// Reads every byte of `checkpoint`, and checks that it describes `problem`.
pub fn parse<T: Precision>(checkpoint: &[u8], problem: &Problem, method: Method) -> Run {
    let version = u32::from(checkpoint[8]);
    assert!(framed(version, body(checkpoint)) == checkpoint);
    let mut fields = Fields(body(checkpoint));

    let [width, scheme, dimensions, hosted, points, profiles, terms] = fields.integers();
    assert_eq!(
        scheme,
        match method {
            Method::Xi3 => 1,
            Method::Split4 => 2,
            _ => 3,
        }
    );
    assert_eq!(
        [width, dimensions, points, profiles, terms].map(|count| count as usize),
        [
            size_of::<T>(),
            problem.grid.0.len(),
            problem.grid.size(),
            problem.profiles.len(),
            problem.terms.len()
        ]
    );
    for axis in 0..3 {
        let ([points, boundary], [length]) = (fields.integers(), fields.numbers());
        let expected = problem.grid.0.get(axis).copied().unwrap_or((1, 1.0, BOUNDARIES[0]));
        assert_eq!((points as usize, length, BOUNDARIES[boundary as usize]), expected);
    }
    assert_eq!(fields.numbers(), [problem.rest_mass, problem.wave_speed]);
    if hosted == 1 {
        let eigenvalues: Vec<f64> = problem.grid.modes().iter().map(|m| m.eigenvalue).collect();
        fields.check_fingerprint::<T>(&eigenvalues);
    }
    problem.profiles.iter().for_each(|profile| fields.check_fingerprint::<T>(profile));
    for term in &problem.terms {
        let kind = if term.field.is_some() { 2 } else { term.envelope.is_some().into() };
        assert_eq!(fields.integers(), [kind, term.profile as u64]);
        assert_eq!(fields.numbers(), [term.omega, term.cos, term.sin]);
    }
    if version > 1 {
        assert_eq!(fields.numbers(), [problem.damping]);
        for law in problem.laws.iter().chain(problem.terms.iter().map(|term| &term.law)) {
            let expected = match *law {
                Law::Power(power) => ([0], [power.into()]),
                Law::Sine(scale) => ([1], [scale]),
                Law::Custom(_) => ([2], [0.0]),
            };
            assert_eq!((fields.integers(), fields.numbers()), expected);
        }
    }

    let [time, rest_of_time] = fields.numbers();
    // From version 3, error control rounds its times down, so that a late jump lies where it should.
    let is_floored = version >= 3 && (0.0..time.next_up() - time).contains(&rest_of_time);
    assert!(time + rest_of_time == time || is_floored, "{time} + {rest_of_time}");
    let mut has_control = version < 3 && fields.numbers::<3>()[0] > 0.0;
    let [previous_step, _growth] = fields.numbers();
    let (statistics, [form, modes, owed]) = (fields.integers(), fields.integers());
    if version > 1 {
        let _exponents = fields.numbers::<4>();
        let _old_controller = fields.array(if version == 2 { 15 } else { 0 }, 8);
        let _max_step = fields.numbers::<1>();
    }
    if version > 2 {
        let (_first_step, [_kind, words]) = (fields.numbers::<1>(), fields.integers());
        has_control = fields.array(words, 8).iter().any(|&word| word != 0.0);
    }
    let history = if method == Method::Xi3 { points } else { 0 };
    let [psi, dpsi, _, _, _, previous_rate] =
        [points, points, modes, modes, owed, history].map(|len| fields.array(len, width));
    assert!(fields.0.is_empty());
    let state = State { time, psi, dpsi };
    Run { state, has_control, previous_step, statistics, form, previous_rate }
}

fn check_written<T: Precision>(problem: &Problem, method: Method, mut solver: kg3::Solver<T>) {
    solver.step(0.1).unwrap();
    let earlier = State::of(&mut solver);
    solver.step(0.2).unwrap();
    let run = parse::<T>(&saved(&mut solver), problem, method);
    assert_eq!(run.state, State::of(&mut solver));
    assert_eq!((run.statistics, run.has_control), ([2, 0, solver.statistics().transforms], false));
    if method == Method::Xi3 {
        assert_eq!((run.form, run.previous_step, run.previous_rate), (0, 0.2, earlier.dpsi));
    } else if method == Method::Split6 {
        assert_eq!((run.form, run.previous_step), (0, 0.0));
    } else {
        let has_fields = problem.terms.iter().any(|term| term.field.is_some());
        assert_eq!((run.form, run.previous_step), (if has_fields { 3 } else { 2 }, 0.0));
    }
}

#[test]
fn a_checkpoint_without_a_working_state_starts_from_its_points() {
    let problem = cases::every_kind(Grid::periodic(6, 6.0));
    let mut solver = problem.solver::<f64>(Method::Split4);
    let problem_len = 8 * (18 + 3 * problem.profiles.len() + 5 * problem.terms.len());
    let state = State { time: 2.5, ..problem.start.scaled(-3.0) };

    let mut data = body(&saved(&mut solver))[..problem_len].to_vec();
    data.extend([state.time, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0].map(f64::to_le_bytes).concat());
    data.extend([0u64; 6].map(u64::to_le_bytes).concat());
    data.extend(state.psi.iter().chain(&state.dpsi).flat_map(|value| value.to_le_bytes()));
    solver.restore(&framed(1, &data)).unwrap();
    solver.advance(3.0, 4).unwrap();
    assert_eq!(State::of(&mut solver), problem.starting_from(state).solved(Method::Split4, 3.0, 4));
}

#[test]
fn the_memory_of_another_controller_is_dropped() {
    let problem = cases::rough(Grid::periodic(6, 6.0));
    let mut solver = problem.solver::<f64>(Method::Split4);
    solver.integrate(0.5, 1e-8, 0.0).unwrap();
    let (state, ours) = (State::of(&mut solver), saved(&mut solver));
    let block = 8 * (19 + 5 * problem.profiles.len() + 7 * problem.terms.len() + 16);
    let (before, [_kind, words]) =
        (&body(&ours)[..block], Fields(&body(&ours)[block..]).integers());
    let foreign = [99, 2, (-7f64).to_bits(), 0].map(u64::to_le_bytes).concat();
    let after = &body(&ours)[block + 8 * (2 + words as usize)..];

    solver.restore(&framed(3, &[before, &foreign, after].concat())).unwrap();
    assert_eq!(State::of(&mut solver), state);
    assert!(!parse::<f64>(&saved(&mut solver), &problem, Method::Split4).has_control);
    solver.integrate(1.0, 1e-8, 0.0).unwrap();
    assert_below(State::of(&mut solver).error(&problem.reference(1.0)), 2e-8, "afresh");
}

#[test]
fn what_is_saved_today_follows_the_description() {
    for problem in Grid::assortment().skip(1).flat_map(|grid| cases::both_masses(&grid)) {
        for method in METHODS {
            let problem = problem.suiting(method);
            check_written::<f64>(&problem, method, problem.solver(method));
            check_written::<f32>(&problem, method, problem.solver(method));
            if GENERAL_METHODS.contains(&method) {
                check_written::<f64>(&problem, method, crate::host::dense_solver(&problem, method));
            }
        }
    }
}
