//! The rules, on made-up observations.

use std::vec::Vec;

use super::limits::{self, Drive, Drives};
use super::*;
use crate::Error;
use crate::config::MAX_COMPONENTS;

const GOAL: Goal = Goal {
    rtol: 1e-6,
    atol: 0.0,
    span: 10.0,
    accuracy: Accuracy { order: 4, constant: 2e-3, rounding: 0.0, lacks_drive_term: false },
    epsilon: f64::EPSILON,
    underflow: f64::MIN_POSITIVE,
    may_jump: false,
    is_damped: false,
    components: 1,
};

const fn parts(difference: f64, size: f64) -> [Part; MAX_COMPONENTS] {
    [Part { difference, size, response: 0.0 }; MAX_COMPONENTS]
}

/// An oscillator of size 1 and frequency 1.
const CALM: Observation = Observation {
    parts: parts(0.0, 1.0),
    frequency: 0.0,
    rate: 1.0,
    largest_rate: 1.0,
    pace: 1.0,
    limit: f64::MAX,
};

/// The steps that are kept on the way to the end, each with its start, and the number of rejections.
/// `observe` is given the start and the h of a check.
fn run(goal: &Goal, observe: impl Fn(f64, f64) -> Observation) -> (Vec<(f64, Plan)>, usize) {
    let mut controller = Controller::start(0.0, goal, &observe(0.0, 0.0));
    let (mut t, mut kept, mut rejections) = (0.0, Vec::new(), 0);
    loop {
        let plan = controller.plan(goal, goal.span - t, f64::MAX);
        if !plan.is_checked() {
            controller.pass(goal, plan);
        } else if !controller.judge(goal, plan, &observe(t, 0.5 * plan.length)) {
            assert!(controller.plan(goal, goal.span - t, f64::MAX).length < plan.length);
            rejections += 1;
            continue;
        }
        kept.push((t, plan));
        t += plan.length;
        if plan.lands {
            assert!((t - goal.span).abs() < 1e-9 && controller.is_sound());
            return (kept, rejections);
        }
    }
}

/// Two steps of h make the error `constant` · h⁵.
fn with_error(constant: f64, h: f64) -> Observation {
    Observation { parts: parts(15.0 * constant * h.powi(5), 1.0), ..CALM }
}

fn piece((_, plan): &(f64, Plan)) -> f64 {
    plan.length / plan.pieces as f64
}

#[test]
fn the_errors_of_all_steps_add_up_to_a_good_part_of_the_tolerance() {
    for constant in [1e-5, 1e-2, 10.0] {
        let (kept, rejections) = run(&GOAL, |_, h| with_error(constant, h));
        let each = kept.iter().map(|step| 0.5 * constant * piece(step).powi(4) * step.1.length);
        let total = each.sum::<f64>() / GOAL.rtol;
        assert!((0.05..0.5).contains(&total) && rejections < 3, "{total}, {rejections}");
    }
}

#[test]
fn the_step_holds_through_an_error_that_comes_and_goes() {
    let goal = Goal { span: 50.0, ..GOAL };
    let (kept, rejections) = run(&goal, |t, h| with_error(1e-3 * (1.01 + (3.0 * t).cos()), h));
    let steps = || kept.iter().filter(|step| step.0 > 5.0).map(piece);
    assert!(steps().fold(0.0, f64::max) < 1.25 * steps().fold(1.0, f64::min) && rejections < 2);
}

#[test]
fn a_stretch_is_a_radian_32_steps_or_the_time_so_far() {
    for (pace, constant) in [(4.0, 1e-2), (0.1, 1e-2)] {
        let (kept, _) = run(&GOAL, |_, h| Observation { pace, ..with_error(constant, h) });
        let mut longest = 0f64;
        for stretch in kept.split(|step| step.1.is_checked()).filter(|plain| !plain.is_empty()) {
            let (start, h) = (stretch[0].0, piece(&stretch[0]));
            let length = h * stretch.len() as f64;
            assert!(length <= (1.0 / pace).min(33.0 * h).min(start + 1e-12));
            longest = longest.max(length / (1.0 / pace).min(32.0 * h));
        }
        assert!(longest > 0.8, "{longest}");
    }
}

#[test]
fn no_step_is_plain_where_some_point_would_be_unstable() {
    let (kept, _) = run(&GOAL, |_, h| Observation { largest_rate: 100.0, ..with_error(1e-3, h) });
    assert!(kept.iter().all(|step| step.1.is_checked()));
}

#[test]
fn a_limit_rejects_a_step_that_has_no_error() {
    let limit = |t: f64| if t < 5.0 { 1.0 } else { 0.01 };
    let (kept, rejections) = run(&GOAL, |t, h| Observation { limit: limit(t + 2.0 * h), ..CALM });
    let mut checks = kept.iter().filter(|step| step.1.is_checked());
    assert!(checks.all(|step| 0.85 * piece(step) <= limit(step.0 + step.1.length)));
    assert!(rejections > 0 && piece(&kept[kept.len() - 1]) > 0.009);
}

#[test]
fn a_jump_passes_and_the_step_recovers() {
    let (kept, rejections) = run(&Goal { may_jump: true, ..GOAL }, |t, h| {
        let jump = if (t..t + 2.0 * h).contains(&3.3) { 0.1 * h } else { 0.0 };
        let difference = jump + with_error(1e-3, h).parts[0].difference;
        Observation { parts: parts(difference, 1.0), pace: f64::MAX, ..CALM }
    });
    let (_, across) = kept.iter().find(|(t, plan)| t + plan.length > 3.3).unwrap();
    assert!(across.length < 1e-6 && kept.len() + rejections < 170, "{}", kept.len() + rejections);
}

#[test]
fn round_off_does_not_hold_the_step_down() {
    for order in [4, 6] {
        let accuracy = Accuracy { order, constant: 1e30, ..GOAL.accuracy };
        let goal = Goal { epsilon: f32::EPSILON.into(), rtol: 1e-5, accuracy, ..GOAL };
        let noise = Observation { parts: parts(10.0 * goal.epsilon, 1.0), ..CALM };
        assert!(run(&goal, |_, _| noise).0.len() < 150);
    }
}

#[test]
fn from_zeros_a_brief_step_needs_only_its_first_digit() {
    let start = Controller::start(0.0, &GOAL, &Observation { parts: parts(0.0, 0.0), ..CALM });
    let is_accepted = |length, difference| {
        let plan = Plan { length, pieces: 2, lands: false };
        { start }.judge(&GOAL, plan, &Observation { parts: parts(difference, 1.0), ..CALM })
    };
    assert!(is_accepted(1e-9, 0.1) && !is_accepted(1e-7, 0.1) && !is_accepted(1e-9, 1.0));
}

#[test]
fn a_small_component_is_held_to_its_own_size_down_to_the_round_off_of_the_largest() {
    let is_accepted = |size, difference| {
        let (goal, mut seen) = (Goal { components: 2, ..GOAL }, CALM);
        seen.parts[1] = Part { difference, size, response: 0.0 };
        let plan = Plan { length: 0.2, pieces: 2, lands: false };
        Controller::start(0.0, &goal, &seen).judge(&goal, plan, &seen)
    };
    assert!(is_accepted(1.0, 1e-7) && !is_accepted(1.0, 1e-6));
    assert!(is_accepted(1e-7, 1e-14) && !is_accepted(1e-7, 1e-13));
    assert!(is_accepted(1e-16, 1e-16) && !is_accepted(1e-16, 1e-15));
}

#[test]
fn a_check_that_is_cut_short_leaves_the_step_alone() {
    let mut controller = Controller::start(0.0, &GOAL, &CALM);
    let before = controller.plan(&GOAL, 10.0, f64::MAX);
    assert!(controller.judge(&GOAL, controller.plan(&GOAL, 1e-200, f64::MAX), &CALM));
    assert_eq!(controller.plan(&GOAL, 10.0, f64::MAX), before);
}

#[test]
fn a_tolerance_below_round_off_is_unreachable() {
    let controller = Controller::start(0.0, &GOAL, &CALM);
    let outcome = |rtol, atol| controller.require_reachable(&Goal { rtol, atol, ..GOAL });
    assert_eq!([outcome(1e-14, 0.0), outcome(0.0, 1e-14)], [Ok(()); 2]);
    assert_eq!(outcome(1e-15, 1e-15), Err(Error::ToleranceUnreachable));
}

#[test]
fn only_the_drives_that_are_to_blame_are_resolved() {
    let limit = |omegas: &[f64], tolerance| {
        // Each is a mass of amplitude ω, which leaves the force 2/ω².
        let each = omegas.iter().map(|&omega| Drive { omega, ripple: 1.0 / omega });
        let missed = each.clone().map(|drive| 2.0 * drive.ripple.powi(2)).sum();
        Drives { each, missed, h: 0.5, frequency: 1.0, span: 1.0, tolerance }.plateau()
    };
    assert_eq!(limit(&[1e3, 1e7], 1e-5), f64::MAX);
    assert_eq!(limit(&[1e3, 1e7], 1e-7), 1.9e-3);
    assert_eq!(limit(&[1e3, 2.7e3], 1e-5), f64::MAX);
    assert!(limit(&[1e3, 2e3], 1e-5) < 2e-3, "ω + ω − 2ω is steady");
    assert_eq!([limits::stability(4.0), limits::resolution(8.0)], [0.25, 0.125]);
}

#[test]
fn a_call_gives_up_when_it_is_hopeless_and_sooner_in_noise() {
    let tries = |step: f64, is_noisy: bool| {
        let mut progress = Progress::new(DEFAULT_STEP_LIMIT);
        (0u32..).find_map(|tries| {
            let outcome = progress.begin_try(1.0 - f64::from(tries) * step);
            if is_noisy && tries % 3 == 0 {
                progress.note_rejection();
            }
            outcome.err().map(|error| (tries, error))
        })
    };
    assert_eq!(tries(1e-7, false), Some((1_000_000, Error::StepLimit)));
    assert_eq!([tries(1e-9, false), tries(1e-7, true)], [Some((8192, Error::StepsTooShort)); 2]);
}
