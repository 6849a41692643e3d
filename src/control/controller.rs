//! Planning each step, and judging the checked ones.

use super::goal::{Goal, NOISE};
use crate::config::MAX_COMPONENTS;
use crate::number::{power, ratio, root};
use crate::status::{Error, Result, require};

/// A step is this much of what its error allows, and is rejected if a limit is below this much of it.
const SAFETY: f64 = 0.85;
/// The factors by which a step changes at most, and grows at least.
const MOST_SHRINKAGE: f64 = 0.1;
const MOST_GROWTH: f64 = 3.0;
const LEAST_GROWTH: f64 = 1.2;
/// The held error falls by this factor at each check, and is at most so many times the measured one.
const FADING: f64 = 0.9;
const MOST_HELD: f64 = 1000.0;
/// The most steps in a stretch.
const LONGEST_STRETCH: f64 = 32.0;
/// The largest h √|∂F/∂ψ| of a plain step. The schemes are stable up to about π.
const STABLE: f64 = 2.5;
/// Where sources grow, this much of the field that they are about to add counts as size already.
const FORESIGHT: f64 = 1e-3;

/// In ε: the tightest tolerance, and a phase's error in a radian.
const TIGHTEST: f64 = 32.0;
const PHASE_ERROR: f64 = 0.1;
/// How many tolerances round-off may add up to.
const MOST_ROUNDING: f64 = 10.0;
/// Steps that differ by less than this much of their length differ by rounding.
const ROUNDED: f64 = 1e-7;
/// How much of its allowance a step may spend on such a difference.
const HARMLESS: f64 = 0.1;

/// All that one step leaves for the next. Errors are relative to the field's size, which is that of
/// its largest component.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Controller {
    /// When the run began, and how many steps it has tried.
    pub origin: f64,
    tries: f64,
    /// The h that it wants; zero before the start.
    step: f64,
    /// The half length of the last accepted check, and the error that is held for it.
    checked: f64,
    error: f64,
    /// What that check saw: the size and the response of each component, and the frequency.
    parts: [[f64; 2]; MAX_COMPONENTS],
    frequency: f64,
    /// The time that is left for plain steps, and that since the start or the last rejection.
    stretch: f64,
    calm: f64,
    /// The round-off so far.
    rounding: f64,
    /// The length of step for which the scheme has tables.
    prepared: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plan {
    pub length: f64,
    /// In how many equal pieces it is taken. With more than one it is checked.
    pub pieces: usize,
    /// Whether it ends the call.
    pub lands: bool,
}

impl Plan {
    pub fn is_checked(self) -> bool {
        self.pieces > 1
    }
}

/// What was seen of one component.
#[derive(Clone, Copy, Debug, Default)]
pub struct Part {
    /// The size of the whole step's difference from its pieces.
    pub difference: f64,
    /// Its own size, and that of the field that the sources would sustain as they are now.
    pub size: f64,
    pub response: f64,
}

/// What was seen at the start of a run, or at the end of a checked step. The rates are those of the
/// fastest component.
#[derive(Clone, Copy, Debug, Default)]
pub struct Observation {
    pub parts: [Part; MAX_COMPONENTS],
    /// The root mean square of G.
    pub frequency: f64,
    /// √|∂F/∂ψ|: its mean where the field is, and its largest value.
    pub rate: f64,
    pub largest_rate: f64,
    /// The radians in a unit of time by which the force that the field feels moves on.
    pub pace: f64,
    /// The shortest of the [limits](super::limits).
    pub limit: f64,
}

impl Controller {
    /// The words in the memory of a field with so many `components`.
    pub fn word_count(components: usize) -> usize {
        10 + 2 * components
    }

    pub fn start(origin: f64, goal: &Goal, seen: &Observation) -> Self {
        let new = Self {
            origin,
            parts: seen.parts.map(|part| [part.size, part.response]),
            ..Self::default()
        };
        let step = goal.guess(new.size(goal), seen.frequency, seen.rate).min(seen.limit);
        Self { step: step.max(f64::MIN_POSITIVE), ..new }
    }

    fn size(&self, goal: &Goal) -> f64 {
        self.parts.iter().take(goal.components).map(|part| part[0]).fold(0.0, f64::max)
    }

    pub fn has_started(&self) -> bool {
        self.step > 0.0
    }

    /// The next step, with this much time `left`. None is longer than `longest`.
    pub fn plan(&self, goal: &Goal, left: f64, longest: f64) -> Plan {
        // Where round-off would hide the error, the whole step of a check spans more pieces.
        let is_hidden = goal.share(self.size(goal), self.step, self.tries) < goal.least_error();
        let most = if is_hidden && goal.accuracy.rounding == 0.0 { 4.0 } else { 2.0 };
        // The rest of the way in equal steps, so that none is a sliver and all share their tables.
        let wanted = (self.step * (2.0 / most)).min(longest).max(f64::MIN_POSITIVE);
        let count = libm::ceil(left / wanted * (1.0 - 8.0 * f64::EPSILON)).clamp(1.0, f64::MAX);
        let h = if count < 1.0 / f64::EPSILON { left / count } else { wanted };

        if self.vouches_for(goal, h) {
            return Plan { length: h, pieces: 1, lands: count == 1.0 };
        }
        let steps = count.min(most).min(libm::floor(longest / h)).max(1.0);
        let lands = steps == count;
        Plan {
            length: if lands { left } else { steps * h },
            pieces: steps.max(2.0) as usize,
            lands,
        }
    }

    fn vouches_for(&self, goal: &Goal, h: f64) -> bool {
        h <= self.stretch
            && h <= (2.0 + ROUNDED) * self.checked
            && self.held_error(goal, h) <= self.allowed(goal, h)
    }

    /// The error that two steps of `h` may make.
    pub fn allowed(&self, goal: &Goal, h: f64) -> f64 {
        goal.allowed(self.size(goal), h, self.tries)
    }

    fn held_error(&self, goal: &Goal, h: f64) -> f64 {
        self.error * power(ratio(h, self.checked).min(1e20), goal.accuracy.order + 1)
    }

    /// Gives a plain step the length that has tables, if only rounding sets the two apart. A step
    /// that lands must then skip the gap, which at the `fastest` drive has to be harmless.
    pub fn reuse_tables(&self, goal: &Goal, plan: Plan, fastest: f64) -> Plan {
        let gap = (plan.length - self.prepared).abs();
        let is_harmless = !plan.lands
            || gap * self.frequency.max(fastest) <= HARMLESS * self.allowed(goal, plan.length);
        let is_reused = !plan.is_checked() && gap <= ROUNDED * plan.length && is_harmless;
        Plan { length: if is_reused { self.prepared } else { plan.length }, ..plan }
    }

    /// Leaves at most this much `time` for plain steps.
    pub fn shorten_stretch(&mut self, time: f64) {
        self.stretch = self.stretch.min(time);
    }

    /// The problem or the field has changed unseen, so the last check says nothing of the next step.
    pub(super) fn doubt(&mut self) {
        self.stretch = 0.0;
        self.parts.iter_mut().for_each(|[size, _]| *size = size.min(f64::MIN_POSITIVE));
    }

    /// Notes a plain step.
    pub fn pass(&mut self, goal: &Goal, plan: Plan) {
        self.stretch = (self.stretch - plan.length).max(0.0);
        self.count(goal, plan);
    }

    /// Tells whether a checked step is accepted, and chooses the next.
    pub fn judge(&mut self, goal: &Goal, plan: Plan, seen: &Observation) -> bool {
        let (h, accuracy) = (0.5 * plan.length, goal.accuracy);
        let (allowed, difference, is_met) = self.weigh(goal, plan, seen);
        let error = difference / accuracy.gain();
        let factor_for = |error: f64| SAFETY * root(allowed / error, accuracy.order);
        if !is_met || SAFETY * h > seen.limit {
            self.reject(plan, factor_for(error).min(ratio(seen.limit, h)));
            return false;
        }

        let held = self.hold(goal, h, difference).min(allowed);
        // A check that was cut short is no reason to shorten the step.
        let (ideal, most) = (factor_for(held) * h, self.step.max(MOST_GROWTH * h));
        let step = ideal.min(most).min(seen.limit).clamp(f64::MIN_POSITIVE, f64::MAX);
        let grows = step >= LEAST_GROWTH * self.step;
        if step < self.step || grows {
            self.step = step;
        }

        // A step that is still growing has seen no peak of the error to hold.
        (self.checked, self.error) = (h, if ideal > most { held.min(error) } else { held });
        self.parts = seen.parts.map(|part| [part.size, part.response]);
        self.frequency = seen.frequency.max(seen.rate);
        self.count(goal, plan);
        let is_stable = self.step.min(plan.length) * seen.largest_rate < STABLE;
        let stretch = ratio(1.0, seen.pace).min(LONGEST_STRETCH * self.step).min(self.calm);
        self.stretch = if is_stable && !grows { stretch } else { 0.0 };
        true
    }

    /// The error that a check may have, the difference that it found, and whether that will do.
    ///
    /// Each component is held to its own size, down to the round-off that the largest could pass to
    /// it in this step. A smaller one's difference is weighted up to the allowance of the largest.
    fn weigh(&self, goal: &Goal, plan: Plan, seen: &Observation) -> (f64, f64, bool) {
        let h = 0.5 * plan.length;
        let parts = || {
            seen.parts.iter().zip(&self.parts).take(goal.components).map(
                |(now, &[size, response])| {
                    (
                        now.difference,
                        size,
                        size.max(now.size).max(FORESIGHT * (now.response - response)),
                    )
                },
            )
        };
        let largest = parts().map(|(.., size)| size).fold(0.0, f64::max);
        let allowed = goal.allowed(largest, h, self.tries);
        let noise = goal.epsilon * (h * seen.frequency.max(seen.rate)).min(1.0).max(goal.epsilon);

        let (mut worst, mut is_met) = (0f64, true);
        for (difference, earlier_size, size) in parts() {
            let mut weighted = ratio(difference, largest);
            if MAX_COMPONENTS > 1 && size < largest {
                let own = goal.allowed(size, h, self.tries) * (size / largest);
                weighted = weighted.min(1e100) * (allowed / own.max(noise)).max(1.0);
            }
            // From zeros the relative error need not fall with h. But the first digit must be right.
            let is_birth = earlier_size == 0.0
                && plan.length <= goal.instant()
                && ratio(difference, size) < 0.5;
            is_met &= weighted / goal.accuracy.gain() <= allowed || is_birth;
            worst = worst.max(weighted);
        }
        (allowed, worst, is_met)
    }

    /// The error to reckon with after a check found this `difference`. Errors come and go with the
    /// field's phase, and holding their peaks keeps the step from swinging with them.
    fn hold(&self, goal: &Goal, h: f64, difference: f64) -> f64 {
        let (error, faded) = (difference / goal.accuracy.gain(), FADING * self.held_error(goal, h));
        if difference > NOISE * goal.epsilon {
            return error.max(faded.min(MOST_HELD * error));
        }
        // Round-off hides the error, so the step grows, and faster each time that this recurs.
        let most = faded.min(self.error).min(goal.least_error());
        most * power(SAFETY / LEAST_GROWTH, goal.accuracy.order + 1)
    }

    /// Throws a step away, and shortens the next by `factor`.
    pub fn reject(&mut self, plan: Plan, factor: f64) {
        let step = 0.5 * plan.length * factor.clamp(MOST_SHRINKAGE, SAFETY);
        self.step = step.min(self.step).max(f64::MIN_POSITIVE);
        (self.stretch, self.calm, self.tries) = (0.0, 0.0, self.tries + 1.0);
    }

    fn count(&mut self, goal: &Goal, Plan { length, pieces, .. }: Plan) {
        let radians = if goal.is_damped { 0.0 } else { length * self.frequency };
        // A check takes the state to the modes and back once more.
        let trips = if pieces > 1 { pieces + 1 } else { 1 };
        let rounding = goal.accuracy.rounding * trips as f64 + PHASE_ERROR * radians;
        self.rounding = (self.rounding + rounding * goal.epsilon).min(f64::MAX);
        (self.calm, self.tries) = ((self.calm + length).min(f64::MAX), self.tries + 1.0);
        self.prepared = length / pieces as f64;
    }

    /// Refuses a tolerance that round-off exceeds, in one step or in all so far.
    pub fn require_reachable(&self, goal: &Goal) -> Result {
        let least = (TIGHTEST * goal.epsilon).max(self.rounding / MOST_ROUNDING);
        require(goal.tolerance(self.size(goal)) >= least, Error::ToleranceUnreachable)
    }

    /// Whether a step moves the field by so little that its length cannot be why it failed.
    pub fn is_blameless(&self, goal: &Goal, plan: Plan) -> bool {
        plan.length * self.frequency.max(1.0 / goal.span) <= libm::sqrt(goal.epsilon)
    }

    /// All that it holds. The words of components that the field lacks come last.
    pub fn words(&mut self) -> impl Iterator<Item = &mut f64> {
        let [[size, response], others @ ..] = &mut self.parts;
        let words = [
            &mut self.origin,
            &mut self.tries,
            &mut self.step,
            &mut self.checked,
            &mut self.error,
            size,
            response,
            &mut self.frequency,
            &mut self.stretch,
            &mut self.calm,
            &mut self.rounding,
            &mut self.prepared,
        ];
        words.into_iter().chain(others.as_flattened_mut())
    }

    /// Whether a run could have left it so.
    pub fn is_sound(mut self) -> bool {
        self.words().skip(1).all(|word| *word >= 0.0)
    }
}
