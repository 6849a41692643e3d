"""Finding the times at which functions of the state pass through zero."""

import copy
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from ._inputs import Array, count, number
from ._record import require_callable
from ._solver import Solver

Event: TypeAlias = Callable[[float, Array, Array], float]

# The share of the field that may turn by more than a radian between two looks at the events.
_UNSEEN = 1e-3


class State(NamedTuple):
    t: float
    psi: Array
    dpsi: Array


@dataclass
class Watch:
    """One event, and the times at which it has happened."""

    name: str
    function: Event
    seen: Callable[[Array], Array]
    direction: float
    terminal: int
    states: list[State] = field(default_factory=list)

    def __call__(self, state: State) -> float:
        psi, dpsi = self.seen(state.psi.copy()), self.seen(state.dpsi.copy())
        return number(self.name, self.function(state.t, psi, dpsi))

    def passes(self, before: float, after: float, *, is_first: bool) -> bool:
        """A zero belongs to the step that ends on it, or else to the first step."""
        if before == 0 and not is_first:
            return False
        rises, falls = before <= 0 <= after, after <= 0 <= before
        return before != after and (rises and self.direction >= 0 or falls and self.direction <= 0)


def watches(events: Event | Iterable[Event], seen: Callable[[Array], Array]) -> list[Watch]:
    """`seen` gives an array of the solver as users see it."""
    found = []
    for index, event in enumerate([events] if callable(events) else events):
        name = f"events[{index}]"
        require_callable(name, event)
        direction = number(f"{name}.direction", getattr(event, "direction", 0))
        terminal = count(f"{name}.terminal", int(getattr(event, "terminal", 0) or 0))
        found.append(Watch(name, event, seen, direction, terminal))
    return found


class Search:
    """Looks for events within each step of a run.

    No interpolant can follow a fast drive, so a second solver steps to the times in question. The
    run's own steps stay as they would be without events.
    """

    def __init__(self, solver: Solver, watched: list[Watch], read: Callable[[], State]) -> None:
        self._solver, self._watched, self._read = solver, watched, read
        self._scout: Solver | None = None
        self._last = read()
        self._start = self._last.t
        self._values = [watch(self._last) for watch in watched]

    def after_step(self) -> State | None:
        """Returns the state at a terminal event, if there was one."""
        begin, end = self._last.t, self._read()
        # A free field's step may span many of its periods.
        pieces = 1
        while self._solver._resolution((begin - end.t) / pieces).unresolved > _UNSEEN:
            pieces *= 2
        for piece in range(1, pieces):
            stop = self._move_to(self._state_at(begin + (end.t - begin) * piece / pieces))
            if stop is not None:
                return stop
        return self._move_to(end)

    def _move_to(self, state: State) -> State | None:
        values, is_first = [watch(state) for watch in self._watched], self._last.t == self._start
        found = [
            (self._locate(watch, before, state, after), watch)
            for watch, before, after in zip(self._watched, self._values, values, strict=True)
            if watch.passes(before, after, is_first=is_first)
        ]
        for root, watch in sorted(found, key=lambda pair: abs(pair[0].t - self._last.t)):
            watch.states.append(root)
            if len(watch.states) == watch.terminal:
                return root
        self._last, self._values = state, values
        return None

    def _state_at(self, t: float) -> State:
        if self._scout is None:
            self._scout = copy.copy(self._solver)
        self._scout.set_state(self._last.psi, self._last.dpsi, self._last.t)
        # Error control, too, keeps the result of two half steps.
        self._scout.advance(t, 2)
        return State(t, *self._scout.get_state())

    def _locate(self, watch: Watch, before: float, end: State, after: float) -> State:
        """False position, with the Illinois rule, and halving wherever that is slow."""
        (old, old_value), (new, new_value) = (self._last, before), (end, after)
        if before == 0:
            return old
        width = abs(new.t - old.t)
        resolution = 4 * sys.float_info.epsilon * max(abs(old.t), abs(new.t))
        while new_value != 0 and abs(new.t - old.t) > resolution:
            is_slow = abs(new.t - old.t) > 4 * width
            share = 0.5 if is_slow else new_value / (new_value - old_value)
            least = 0.5 * resolution / abs(new.t - old.t)
            trial = self._state_at(new.t + (old.t - new.t) * min(max(share, least), 1 - least))
            value = watch(trial)
            if (value > 0) == (new_value > 0):
                old_value /= 2
            else:
                old, old_value = new, new_value
            new, new_value, width = trial, value, width * 0.7
        return new
